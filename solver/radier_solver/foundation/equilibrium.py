"""Solving a prepared foundation under one set of loads, and checking the answer."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radier_solver.arrays import Floats, Ints
from radier_solver.contact.bounded import FREE, BoundedProblem
from radier_solver.contact.capacity import Collapse, find_collapse
from radier_solver.contact.system import HeldSystem, Step
from radier_solver.errors import CollapseError, MechanismError, SelfCheckError
from radier_solver.foundation.coupling import Coupling, with_ones
from radier_solver.foundation.loading import resultant
from radier_solver.foundation.model import ColumnLoad

REFINEMENTS = 3
SETTLED = 1e-10  # mismatch, as a share of the largest settlement, that needs no refinement
COMPATIBLE = 1e-5  # and the most that is accepted
BALANCED = 1e-8


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """`bending` is the unit plate's state. `movement` holds the raft's rigid modes, or the heads
    of piles with no cap, times the ground's modulus. `sides` marks the forces at a bound."""

    forces: Floats
    movement: Floats
    bending: Floats
    sides: Ints
    system: HeldSystem
    error: float


@dataclass(frozen=True, eq=False)
class LoadedFoundation:
    coupling: Coupling
    intensities: Floats

    def solve(self) -> Equilibrium:
        self._check_mechanism()
        if self.load_factor <= 1 + 1e-9:
            raise CollapseError(self._collapse_reason(), self.load_factor)
        system, start = self.coupling.system, self._start
        mismatch = self._mismatch(np.zeros(len(start)), np.zeros(len(self._resultant)))[0]
        unbalanced = self._resultant - start @ system.modes
        sides, held, values = self._find_held(mismatch, unbalanced)
        # The unknown is the change from the start, which stays precise under the softest raft.
        step = held.solve(mismatch, unbalanced, values - start[held.held])
        for remaining in range(REFINEMENTS, -1, -1):
            mismatch, bending, scale = self._mismatch(step.forces, step.movement)
            mismatch += step.gaps
            missing = (values - start[held.held]) - step.forces[held.held]
            on_bounds = np.abs(missing).sum() <= SETTLED * np.abs(start + step.forces).sum() / 100
            if not remaining or (on_bounds and np.abs(mismatch).max() <= SETTLED * scale):
                break
            more = held.solve(mismatch, unbalanced - step.forces @ system.modes, missing)
            step = Step(*(old + new for old, new in zip(step, more, strict=True)))
        forces = start + step.forces
        forces[held.held] = values
        self._check_compatible(np.abs(mismatch).max(), scale, forces, step.gaps, sides)
        return Equilibrium(forces, step.movement, bending, sides, held, self._imbalance(forces))

    @cached_property
    def bounds(self) -> tuple[Floats, Floats] | None:
        """On each unknown; None if the problem is linear."""
        supports, bedded = self.coupling.supports, self.coupling.bedded
        lifts = bedded is not None and bedded.raft.contact == "unilateral"
        if not (lifts or supports.limited or (bedded and bedded.raft.bearing_limit < math.inf)):
            return None
        lower, upper = supports.limits
        if bedded:
            areas = bedded.meshed.patches.areas
            lower = np.concatenate([np.full(len(areas), 0.0 if lifts else -math.inf), lower])
            upper = np.concatenate([areas * bedded.raft.bearing_limit, upper])
        return (lower, upper) if lifts or np.isfinite(upper).any() else None

    @cached_property
    def collapse(self) -> Collapse:
        if self.bounds is None:
            return Collapse.never(self.coupling.system.modes)
        return find_collapse(self.coupling.system.modes, self._resultant, *self.bounds)

    @property
    def load_factor(self) -> float:
        """The greatest multiple of the load that can be carried."""
        return self.collapse.load_factor

    @cached_property
    def applied(self) -> Floats:
        """(load, force and its first moments in x and y)."""
        if self.coupling.raft:
            return self.intensities[:, None] * self.coupling.raft.loads.resultants
        units = [resultant(load, None) for load in self.coupling.foundation.loads]
        return self.intensities[:, None] * np.array(units)

    @cached_property
    def _resultant(self) -> Floats:
        """The work of the load on each rigid mode."""
        if self.coupling.raft:
            return np.asarray(self.applied.sum(axis=0) @ self.coupling.planes)
        heads = self.coupling.supports.heads[:, :2]
        places = [
            load.at for load in self.coupling.foundation.loads if isinstance(load, ColumnLoad)
        ]
        nearest = [np.hypot(*(heads - place).T).argmin() for place in places]
        return np.asarray(np.bincount(nearest, self.intensities, len(heads)), dtype=float)

    @cached_property
    def _start(self) -> Floats:
        """Forces that meet each pressure where it acts."""
        forces = np.zeros(len(self.coupling.positions))
        if bedded := self.coupling.bedded:
            forces[: self.coupling.patch_count] = self.intensities @ bedded.loads.on_patches
        return forces

    @cached_property
    def _plate_load(self) -> Floats:
        """What the starting forces leave for the plate to carry."""
        raft = self.coupling.raft
        assert raft
        load = raft.loads.on_plate @ self.intensities
        if not raft.touches_ground:
            load += (self.intensities @ raft.loads.on_patches) @ raft.meshed.patch_means
        return np.asarray(load)

    def _mismatch(self, change: Floats, movement: Floats) -> tuple[Floats, Floats, float]:
        """How far the structure settles beyond the soil at each unknown, the plate's state, and
        the soil's greatest settlement."""
        coupling, raft, bending = self.coupling, self.coupling.raft, np.empty(0)
        soil = coupling.settlement_under(self._start)
        if change.any():
            soil = soil + coupling.soil_settlement(change)
        mismatch = coupling.system.modes @ movement - soil
        if raft:
            load = (
                self._plate_load - coupling.plate_load(change) if change.any() else self._plate_load
            )
            if load.any():
                bending = raft.plate.bend(load)
                mismatch += raft.compliance * coupling.plate_deflection(
                    raft.plate.coefficients @ bending
                )
            else:
                bending = np.zeros(raft.plate.coefficients.shape[1])
        return mismatch, bending, np.abs(soil).max()

    def _find_held(self, mismatch: Floats, unbalanced: Floats) -> tuple[Ints, HeldSystem, Floats]:
        system = self.coupling.system
        if self.bounds is None:
            sides = np.full(len(mismatch), FREE)
            return sides, HeldSystem(system, np.flatnonzero(sides)), np.empty(0)
        unbounded = self._start + system.solve(mismatch, unbalanced)[0]
        problem = BoundedProblem(system, unbounded, *self.bounds)
        trial = problem.solve()
        return trial.sides, trial.system, problem.bound(trial.sides)

    @cached_property
    def _lever(self) -> Floats:
        """Divides a force and its moments down to comparable forces."""
        raft = self.coupling.foundation.raft
        size = math.sqrt(raft.outline.area) if raft else np.abs(self.coupling.positions).max() + 1
        return np.array([1, size, size])

    def _relative(self, unbalanced: Floats) -> float:
        total = np.abs(self.applied / self._lever).sum(axis=0).max()
        return float(np.abs(unbalanced / self._lever).max() / total) if total else 0.0

    def _imbalance(self, forces: Floats) -> float:
        """From the loads' own geometry and the forces' positions, not from the equations."""
        error = self._relative(
            self.applied.sum(axis=0) - forces @ with_ones(self.coupling.positions)
        )
        if not error <= BALANCED:
            raise SelfCheckError(f"equilibrium is out by {error:.1e} of the load")
        return error

    def _check_mechanism(self) -> None:
        if not self.coupling.raft or self.coupling.planes.shape[1] == 3:
            return
        reactions = with_ones(self.coupling.positions).T
        modes = self.coupling.system.modes
        forces = modes @ np.linalg.solve(modes.T @ modes, self._resultant)
        if self._relative(self.applied.sum(axis=0) - reactions @ forces) > BALANCED:
            raise MechanismError(
                "the cap tips over: its piles stand in one line or at one point, their heads are "
                "pinned, and the load's resultant lies off them"
            )

    def _check_compatible(
        self, mismatch: float, scale: float, forces: Floats, gaps: Floats, sides: Ints
    ) -> None:
        if self.bounds is not None:
            lower, upper = self.bounds
            mismatch = max(mismatch, np.max(-sides * gaps * (lower < upper)))
            excess = np.abs(forces - np.clip(forces, lower, upper)).max()
            if not excess <= COMPATIBLE * np.abs(forces).max():
                raise SelfCheckError(f"a contact force passes its limit by {excess:.2g} kN")
        if not mismatch <= COMPATIBLE * max(scale, np.abs(gaps).max()):
            raise SelfCheckError(
                f"raft and soil disagree by {mismatch / scale:.1e} of the settlement: "
                "their stiffnesses are too far apart"
            )

    def _collapse_reason(self) -> str:
        if self.applied[:, 0].sum() < 0:
            cause = "the net load is upward, and more than can be held down"
        elif self.load_factor < 1e-9:
            cause = "the load's resultant lies off the area that can bear it"
        else:
            cause = "the load is beyond the foundation's capacity"
        return f"{cause}; the greatest load factor that can be carried is {self.load_factor:.4g}"
