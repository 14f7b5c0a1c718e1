"""The actions on an assembled foundation, and the residual that any forces leave under them.

    residual = C m + Σ scale × B u − (ground + piles and springs) q − free field,

where each structure deforms by u = K⁻¹ (f − Bᵀ q) under its share f of the loads.
"""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.contact.collapse import Collapse
from radier_solver.foundation.assembly.assembly import Assembly
from radier_solver.foundation.assembly.bodies import ALONG_X, ALONG_Y, DOWN
from radier_solver.foundation.assembly.ports import in_plan
from radier_solver.foundation.assembly.raft import RaftModel
from radier_solver.foundation.assembly.terms.reloading import Memory
from radier_solver.foundation.assembly.unit_loads import UnitLoads
from radier_solver.linalg.condensed import CondensedTerm
from radier_solver.linalg.operator import Block


class Stage(NamedTuple):
    """A multiple of a combination's load, a share of the ground's own movement, and a share of the
    heave that comes after the foundation is built."""

    load: float
    movement: float = 0.0
    heave: float = 0.0


LOADED = Stage(1.0, 0.0)


class Residual(NamedTuple):
    """How far the structure moves beyond the ground at each unknown, each structure's deformation
    by its term's name, and the size of the ground's movement, against which to judge the first."""

    values: Floats
    deformations: dict[str, Floats]
    scale: float


@dataclass(frozen=True, eq=False)
class Loading:
    """One combination at one stage. `earlier` is the size of a load that has come and gone, against
    which what it left is checked. `imposed` is a movement of the ground at each unknown that a law
    adds to the linear one, and `memory` what earlier loading has left in that law."""

    assembly: Assembly
    combination: int = 0
    stage: Stage = LOADED
    earlier: float = 0.0
    imposed: Floats | None = None
    memory: Memory | None = None

    def then(self, stage: Stage) -> "Loading":
        """The same combination at a later stage."""
        return Loading(self.assembly, self.combination, stage, self.gross_load * (stage.load != 1))

    def held_back(self, points: Floats) -> Floats | None:
        """How much of the settlement at these points of the surface is still to come, if any."""
        return None

    @cached_property
    def intensities(self) -> Floats:
        return np.asarray(self.stage.load * self.assembly.foundation.intensities[self.combination])

    @cached_property
    def applied(self) -> Floats:
        """(load, movement of a body): the work of each load."""
        return self.intensities[:, None] * self.assembly.kinematics.work_of_loads

    @cached_property
    def resultant(self) -> Floats:
        """The work of the loads on each rigid mode."""
        return self.assembly.kinematics.on_modes(self.applied.sum(axis=0))

    @property
    def gross_load(self) -> float:
        return float(np.abs(self.applied).sum(axis=0).max())

    @property
    def downward(self) -> Floats:
        """The downward force of each load."""
        return np.asarray(self.applied[:, :: self.assembly.kinematics.bodies.freedoms].sum(axis=1))

    @property
    def collapse(self) -> Collapse:
        return self.assembly.collapse(self.resultant)

    @property
    def force(self) -> float:
        """The size of the loads' resultant force."""
        by_body = self.applied.sum(axis=0).reshape(-1, self.assembly.kinematics.bodies.freedoms)
        forces = by_body.sum(axis=0)[np.isin(range(by_body.shape[1]), (DOWN, ALONG_X, ALONG_Y))]
        return float(np.linalg.norm(forces))

    @cached_property
    def start(self) -> Floats:
        """Forces that meet each pressure where it acts. Solving for the change from these stays
        precise under the softest raft."""
        assembly, forces = self.assembly, np.zeros(self.assembly.unknowns.size)
        if assembly.raft and (count := self._met_directly):
            forces[:count] = self.intensities @ self._unit_loads(assembly.raft).on_patches
        return forces

    @property
    def _met_directly(self) -> int:
        """How many patches meet pressures where they act: those of the nodes, or none."""
        contact = self.assembly.contact
        return contact.count if contact and not contact.tiles else 0

    @cached_property
    def structure_loads(self) -> dict[str, Floats]:
        """What the starting forces leave for each structure to carry, by its term's name."""
        return {term.name: self._load_on(term) for term in self.assembly.structures}

    @cached_property
    def whole_loads(self) -> dict[str, Floats]:
        """f for each structure: its `structure_loads`, and the pressures that `start` meets."""
        loads, terms = self.structure_loads, self.assembly.structures
        return {term.name: loads[term.name] + term.load_of(self.start) for term in terms}

    @cached_property
    def initial(self) -> tuple[Floats, Floats]:
        """The residual and the unbalanced load that the starting forces leave."""
        residual = self.residual(np.zeros(len(self.start)), np.zeros(len(self.resultant)))
        return residual.values, self.resultant - self.start @ self.assembly.kinematics.modes

    def residual(self, change: Floats, movement: Floats) -> Residual:
        """With the forces at `start` + `change`, and this much of each rigid mode."""
        assembly, changed, deformations = self.assembly, change.any(), {}
        values, ground = assembly.kinematics.modes @ movement, self._under_start.copy()
        for term in assembly.operator.terms:
            if isinstance(term, CondensedTerm):
                load = self.structure_loads[term.name]
                unbalanced = load - term.load_of(change) if changed else load
                deformations[term.name] = term.deform(unbalanced)
                values += term.scale * term.read(deformations[term.name])
            elif changed:
                ground += term.apply(change)
        scale = np.abs(ground).max()
        if self.stage.movement and assembly.foundation.ground_moves:
            ground += self.stage.movement * assembly.free_field
            scale += np.abs(assembly.free_field).max()
        if self.stage.heave:
            ground += self.stage.heave * assembly.heave
            scale += np.abs(assembly.heave).max()
        if self.imposed is not None:
            ground += self.imposed
        return Residual(values - ground, deformations, scale)

    @cached_property
    def _under_start(self) -> Floats:
        """The ground's movement under the starting forces, which many cases of a sweep share."""
        moved, start = np.zeros(len(self.start)), self.start
        for term in self.assembly.operator.terms if self._met_directly else ():
            if not isinstance(term, CondensedTerm) and term.keys.keys() != {Block.LOCAL}:
                key, unit = (*term.keys.values(), start.tobytes()), partial(term.product, start)
                product = term.workspace.cached(f"{term.name} start", key, unit, term.keep)
                moved += term.scale * product
        return moved

    def _unit_loads(self, raft: RaftModel) -> UnitLoads:
        loads, meshed = self.assembly.foundation.loads, raft.meshed
        return raft.on_mesh(
            "loads", loads, lambda: UnitLoads.of(loads, meshed.mesh, meshed.patches)
        )

    def _load_on(self, term: CondensedTerm) -> Floats:
        assembly, ports = self.assembly, self.assembly.kinematics.ports
        load, raft = np.zeros(term.readings.rows.shape[1]), assembly.raft
        if sideways := list(in_plan(assembly.foundation)):
            at_ports, end = np.zeros(len(ports)), ports.first_column + len(ports.columns)
            at_ports[end - len(sideways) : end] = self.intensities[sideways]
            load += term.load_at_ports(at_ports)
        if raft and term is assembly.plate:
            key = (raft.plate_key, self._met_directly, assembly.foundation.loads)
            sized = (key, self.intensities.tobytes())
            load += raft.on_mesh("plate load", sized, lambda: self._bending_load(raft))
        return load

    def _bending_load(self, raft: RaftModel) -> Floats:
        loads = self._unit_loads(raft)
        load = loads.on_plate @ self.intensities
        if not self._met_directly:
            load += (self.intensities @ loads.on_patches) @ raft.meshed.patch_means
        return np.asarray(load @ raft.plate.coefficients)
