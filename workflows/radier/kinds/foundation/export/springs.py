"""Uncoupled springs that stand for the piles and the ground in a structural model.

Each is a secant: the force on a support over its movement, in one load combination. Where that is
negative or undefined there is no spring, and the force is put on the raft as a load instead.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr

from radier.kinds.foundation.analysis.model import Model
from radier.kinds.foundation.study import Study
from radier.kinds.frame.parts import ACTIONS, MOVEMENTS
from radier_solver.arrays import Bools, Floats
from radier_solver.mesh.mesh import Mesh

UP = MOVEMENTS.index("uz")
STILL = 1e-3  # of the greatest movement; a secant over less than this is undefined
NO_FORCE = 1e-9  # of the greatest force
# What a corner takes from the third of a triangle that is its own patch, and from each other third.
_OWN, _OTHER = 22 / 108, 7 / 108


@dataclass(frozen=True, eq=False)
class Supports:
    """The supports of one `kind`: piles, springs or ground.

    `forces` act on them; like `movements`, they are (support, axis).
    """

    kind: str
    places: Floats
    forces: Floats
    movements: Floats

    @cached_property
    def _defined(self) -> Bools:
        sizes = np.abs(self.movements)
        greatest = np.repeat([sizes[:, :3].max(), sizes[:, 3:].max()], 3)
        return np.asarray(sizes > STILL * greatest)

    @cached_property
    def stiffnesses(self) -> Floats:
        secants = np.divide(self.forces, self.movements, out=0 * self.forces, where=self._defined)
        return np.maximum(secants, 0.0) + 0.0

    @cached_property
    def extra_loads(self) -> Floats:
        """The loads on the raft that stand in for the springs that are left out."""
        return np.where(self.stiffnesses > 0, 0.0, -self.forces) + 0.0

    @property
    def notes(self) -> list[str]:
        """For each support that has no vertical spring, the reason."""
        whys = [self.stiffnesses[:, UP] > 0, self.forces[:, UP] == 0, self._defined[:, UP]]
        return list(map(str, np.select(whys, ["", "no force", "negative"], "undefined")))


def supports_of(study: Study, result: xr.Dataset) -> Iterator[Supports]:
    """The supports of each kind, from the `result` of one combination."""
    if study.piles:
        yield _piles(study, result)
    if study.springs:
        places = np.array([spring.at for spring in study.springs])
        yield _vertical("spring", places, result.spring_load, result.spring_settlement)
    if study.raft and study.raft.contact != "none":
        places = np.column_stack([result.node_x, result.node_y])
        yield _vertical("ground", places, _nodal_forces(study, result), result.settlement)


def mesh_in(study: Study, result: xr.Dataset) -> Mesh:
    """The mesh that a result holds, about the plan's own origin."""
    plan = Model(study).plan
    assert plan.outline
    nodes = np.column_stack([result.node_x, result.node_y]) - plan.origin
    return Mesh(plan.outline, nodes, result.triangle_nodes.to_numpy().astype(np.int64), 0.0)


def _nodal_forces(study: Study, result: xr.Dataset) -> Floats:
    """The ground's forces at the nodes, with the patches' resultant and moments.

    Pressure times area would put the high pressure along an edge too far out, which bends a thin
    raft.
    """
    mesh = mesh_in(study, result)
    pressures = result.contact_pressure.to_numpy()[mesh.triangles]
    shares = (_OWN - _OTHER) * pressures + _OTHER * pressures.sum(axis=1, keepdims=True)
    return np.asarray(np.bincount(mesh.triangles.ravel(), (mesh.areas[:, None] * shares).ravel()))


def _vertical(kind: str, places: Floats, loads: Any, settlements: Any) -> Supports:
    down = -np.eye(6)[UP]
    return Supports(kind, places, np.outer(loads, down), np.outer(settlements, down))


def _piles(study: Study, result: xr.Dataset) -> Supports:
    places, model = np.column_stack([result.pile_x, result.pile_y]), Model(study)
    if "pile_fx" not in result:
        return _vertical("pile", places, result.pile_load, result.pile_settlement)
    result = result.assign(pile_uz=-result.pile_settlement)
    forces, movements = (
        np.column_stack([result[f"pile_{name}"] for name in names])
        for names in (ACTIONS, MOVEMENTS)
    )
    # The heads are below a shell's middle plane, so the piles' thrust on each other bends it.
    thrust = forces[:, :2] - forces[:, :2].mean(axis=0)
    forces[:, 3:5] += (model.thickness or 0.0) / 2 * thrust[:, ::-1] * [1, -1]
    forces[np.abs(forces) < NO_FORCE * np.abs(forces).max()] = 0.0
    if study.raft and study.piles and study.piles.head == "pinned":
        movements[:, 3:5] = 0.0  # the raft does not turn with the heads
    return Supports("pile", places, forces, movements)
