"""Solving a prepared foundation under one set of loads, and checking the answer."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radier_solver.arrays import Floats, Ints
from radier_solver.contact.bounded import AT_LOWER, AT_UPPER, FREE, BoundedProblem
from radier_solver.contact.capacity import Collapse, find_collapse
from radier_solver.contact.strength import Strength
from radier_solver.contact.system import HeldSystem, Step
from radier_solver.contact.yielding import Slipped
from radier_solver.errors import CollapseError, MechanismError, SelfCheckError
from radier_solver.foundation.bodies import ALONG_X, ALONG_Y, DOWN
from radier_solver.foundation.coupling import Coupling
from radier_solver.foundation.limits import bounds_of, strength_of

REFINEMENTS = 3
SETTLED = 1e-10  # mismatch, as a share of the largest settlement, that needs no refinement
COMPATIBLE = 1e-5  # and the most that is accepted
BALANCED = 1e-8
SLIDES = "slides: its contact with the ground is smooth, and no pile holds it in plan"
TIPS = (
    "tips over: its piles stand in one line or at one point, their heads are pinned, and the "
    "load's resultant lies off them"
)


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """`bending` is the unit plate's state. `movement` holds the rigid modes, times the ground's
    modulus. `sides` marks the forces at a bound."""

    forces: Floats
    movement: Floats
    bending: Floats
    sides: Ints
    system: HeldSystem
    error: float


@dataclass(frozen=True, eq=False)
class LoadedFoundation:
    """`moved` is the share of the ground's own movement that has happened. `earlier` is the size
    of a load that has come and gone, against which what it left is checked."""

    coupling: Coupling
    intensities: Floats
    moved: float = 1.0
    earlier: float = 0.0

    def solve(self) -> Equilibrium:
        """As if loaded in proportion, with nothing unloading on the way."""
        self.check_stands()
        system = self.coupling.system
        if self.bounds is None:
            sides = np.full(len(self._start), FREE)
            return self._settle(sides, HeldSystem(system, np.flatnonzero(sides)), np.empty(0))
        problem = BoundedProblem(system, self.elastic_forces, *self.bounds)
        trial = problem.solve()
        return self._settle(trial.sides, trial.system, problem.bound(trial.sides))

    def after(self, slipped: Slipped) -> Equilibrium:
        """With the slip that a history of loading has left. Forces that stand on their own bounds
        are put there exactly."""
        strength, system = self.strength, self.coupling.system
        opening = (slipped.slip - slipped.lasting != 0) | (strength.lower == strength.upper)
        held = HeldSystem(system, np.flatnonzero(opening))
        slip = np.where(opening, slipped.lasting, slipped.slip)
        state = self._settle(AT_LOWER * opening, held, strength.lower[opening], slip)
        beyond = strength.lengths(state.forces / strength.capacity) / slipped.reach - 1
        if not beyond.max(initial=0.0) <= COMPATIBLE:
            raise SelfCheckError(f"a shaft passes its strength by {beyond.max():.1e} of it")
        state.sides[(state.forces >= (1 - COMPATIBLE) * strength.upper) & ~opening] = AT_UPPER
        return state

    def check_stands(self) -> None:
        links, total = self.coupling.links, self.applied.sum(axis=0)
        loose = self.coupling.raft and links.free.shape[1] < len(total)
        if loose and self._relative(left := total - links.free @ (total @ links.free)) > BALANCED:
            body, way = divmod(int(np.abs(left).argmax()), links.bodies.freedoms)
            cap = f"part {body} of the raft" if len(links.bodies.sizes) > 1 else "the cap"
            raise MechanismError(f"{cap} {SLIDES if way >= ALONG_X else TIPS}")
        if self.load_factor <= 1 + 1e-9:
            raise CollapseError(self._collapse_reason(), self.load_factor)

    @cached_property
    def bounds(self) -> tuple[Floats, Floats] | None:
        """On each unknown; None if the problem is linear."""
        return bounds_of(self.coupling)

    @cached_property
    def strength(self) -> Strength:
        return strength_of(self.coupling, self.bounds)

    @cached_property
    def collapse(self) -> Collapse:
        modes, foundation = self.coupling.links.modes, self.coupling.foundation
        if self.bounds is None:
            return Collapse.never(modes)
        if foundation.ground.interface and not foundation.searching:
            return self.strength.collapse(modes, self._resultant)
        return find_collapse(modes, self._resultant, *self.bounds)

    @property
    def load_factor(self) -> float:
        """The greatest multiple of the load that can be carried."""
        return self.collapse.load_factor

    @property
    def collapse_load(self) -> float:
        """The size of the resultant force at that multiple."""
        by_body = self.applied.sum(axis=0).reshape(-1, self.coupling.links.bodies.freedoms)
        forces = by_body.sum(axis=0)[np.isin(range(by_body.shape[1]), (DOWN, ALONG_X, ALONG_Y))]
        size = float(np.linalg.norm(forces))
        return size * self.load_factor if size or self.load_factor < np.inf else np.inf

    @cached_property
    def applied(self) -> Floats:
        """(load, movement of a body): the work of each load."""
        return self.intensities[:, None] * self.coupling.links.work_of_loads

    @property
    def gross_load(self) -> float:
        return float(np.abs(self.applied).sum(axis=0).max())

    @property
    def downward(self) -> Floats:
        """Each load's force."""
        return np.asarray(self.applied[:, :: self.coupling.links.bodies.freedoms].sum(axis=1))

    @cached_property
    def port_loads(self) -> Floats:
        loads, ports = self.coupling.links.loaded_ports
        forces = np.zeros(len(self.coupling.ports))
        forces[ports] = self.intensities[loads]
        return forces

    @cached_property
    def elastic_forces(self) -> Floats:
        """Those that there would be with no limits."""
        return self._start + self.coupling.system.solve(*self._unmet)[0]

    @cached_property
    def _resultant(self) -> Floats:
        """The work of the load on each rigid mode."""
        return self.coupling.links.on_modes(self.applied.sum(axis=0))

    @cached_property
    def _start(self) -> Floats:
        """Forces that meet each pressure where it acts."""
        forces = np.zeros(len(self.coupling.links.modes))
        if bedded := self.coupling.bedded:
            forces[: self.coupling.patch_count] = self.intensities @ bedded.loads.on_patches
        return forces

    @cached_property
    def _unmet(self) -> tuple[Floats, Floats]:
        """The mismatch and the unbalanced load that the starting forces leave."""
        mismatch = self._mismatch(np.zeros(len(self._start)), np.zeros(len(self._resultant)))[0]
        return mismatch, self._resultant - self._start @ self.coupling.links.modes

    @cached_property
    def _plate_load(self) -> Floats:
        """What the starting forces leave for the plate to carry, as work on its state."""
        raft = self.coupling.raft
        assert raft

        def build() -> Floats:
            load = raft.loads.on_plate @ self.intensities
            if not raft.touches_ground:
                load += (self.intensities @ raft.loads.on_patches) @ raft.meshed.patch_means
            if raft.offset:
                load += self.port_loads @ self.coupling.port_rows
            return np.asarray(load @ raft.plate.coefficients)

        loading = (self.coupling.foundation.loads, self.intensities.tobytes())
        key = (raft.plate_key, raft.touches_ground, raft.offset, loading)
        return raft.on_mesh("plate load", key, build)

    def _settle(
        self, sides: Ints, held: HeldSystem, values: Floats, slip: Floats | float = 0.0
    ) -> Equilibrium:
        start, modes, (mismatch, unbalanced) = self._start, held.system.modes, self._unmet
        # The unknown is the change from the start, which stays precise under the softest raft.
        step = held.solve(mismatch - slip, unbalanced, values - start[held.held])
        for remaining in range(REFINEMENTS, -1, -1):
            mismatch, bending, scale = self._mismatch(step.forces, step.movement)
            mismatch += step.gaps - slip
            missing = (values - start[held.held]) - step.forces[held.held]
            on_bounds = np.abs(missing).sum() <= SETTLED * np.abs(start + step.forces).sum() / 100
            if not remaining or (on_bounds and np.abs(mismatch).max() <= SETTLED * scale):
                break
            more = held.solve(mismatch, unbalanced - step.forces @ modes, missing)
            step = Step(*(old + new for old, new in zip(step, more, strict=True)))
        forces = start + step.forces
        forces[held.held] = values
        scale = max(
            scale, np.abs(slip).max(), self.earlier / self.coupling.links.bodies.sizes.max()
        )
        bounds = (self.strength.lower, self.strength.upper) if np.ndim(slip) else self.bounds
        self._check_compatible(np.abs(mismatch).max(), scale, forces, sides * step.gaps, bounds)
        return Equilibrium(forces, step.movement, bending, sides, held, self._imbalance(forces))

    def _mismatch(self, change: Floats, movement: Floats) -> tuple[Floats, Floats, float]:
        """How far the structure settles beyond the soil at each unknown, the plate's state, and
        the soil's greatest settlement."""
        coupling, raft, bending = self.coupling, self.coupling.raft, np.empty(0)
        soil = coupling.settlement_under(self._start)
        if changed := change.any():
            soil = soil + coupling.soil_settlement(change)
        scale = np.abs(soil).max()
        if self.moved and coupling.foundation.ground_moves:
            soil = soil + self.moved * coupling.free_field
            scale += np.abs(coupling.free_field).max()
        mismatch = coupling.links.modes @ movement - soil
        if raft:
            load = self._plate_load - coupling.plate_load(change) if changed else self._plate_load
            if load.any():
                bending = raft.plate.factor.solve(load)
                mismatch += raft.compliance * coupling.plate_deflection(bending)
            else:
                bending = np.zeros(len(load))
        if coupling.stretching is not None:
            stretch = coupling.stretching @ (self.port_loads - coupling.port_forces(change))
            mismatch[coupling.patch_count :] += coupling.links.transfer @ stretch
        return mismatch, bending, scale

    @cached_property
    def _locked_in(self) -> float:
        """A force that stands for the load where the ground's own movement is all there is."""
        if not self.coupling.foundation.ground_moves:
            return 0.0
        return float(
            np.abs(self.coupling.free_field).max() * self.coupling.links.bodies.sizes.max()
        )

    def _relative(self, unbalanced: Floats, besides: float = 0.0) -> float:
        total = max(self.gross_load, self.earlier) or besides + self._locked_in
        return float(np.abs(unbalanced).max() / total) if total else 0.0

    def _imbalance(self, forces: Floats) -> float:
        """From the loads' own geometry and the forces' positions, not from the equations."""
        links = self.coupling.links
        unbalanced = self.applied.sum(axis=0) - forces @ links.work
        unbalanced = unbalanced if self.coupling.raft else unbalanced @ links.free
        error = self._relative(unbalanced, np.abs(forces).sum())
        if not error <= BALANCED:
            raise SelfCheckError(f"equilibrium is out by {error:.1e} of the load")
        return error

    def _check_compatible(
        self,
        mismatch: float,
        scale: float,
        forces: Floats,
        opened: Floats,
        bounds: tuple[Floats, Floats] | None,
    ) -> None:
        """`opened` holds the gaps, signed so that each should be positive."""
        if bounds is not None:
            lower, upper = bounds
            mismatch = max(mismatch, np.max(-opened * (lower < upper)))
            excess = np.abs(forces - np.clip(forces, lower, upper)).max()
            if not excess <= COMPATIBLE * (np.abs(forces).max() + 1e-6 * scale):
                raise SelfCheckError(f"a contact force passes its limit by {excess:.2g} kN")
        if not mismatch <= COMPATIBLE * max(scale, np.abs(opened).max()):
            raise SelfCheckError(
                f"raft and soil disagree by {mismatch / scale:.1e} of the settlement: "
                "their stiffnesses are too far apart"
            )

    def _collapse_reason(self) -> str:
        if self.downward.sum() < 0:
            cause = "the net load is upward, and more than can be held down"
        elif self.load_factor < 1e-9:
            cause = "the load's resultant lies off the area that can bear it"
        else:
            cause = "the load is beyond the foundation's capacity"
        if self.load_factor >= 1e-9 and self.collapse_load:
            cause += f": the collapse load is {self.collapse_load:,.5g} kN"
        return f"{cause}; the greatest load factor that can be carried is {self.load_factor:.4g}"
