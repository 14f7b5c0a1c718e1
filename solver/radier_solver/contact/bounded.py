"""Finding the active set: which forces stand at their bounds.

The forces minimise ½ qᵀ H q − qᵀ residual, subject to Cᵀ q = resultant and lower ≤ q ≤ upper.
That is a strictly convex quadratic programme, so it has one answer. Block pivoting (Júdice
and Pires 1994) usually reaches it in a few exchanges. If that stalls, the dual method of Goldfarb
and Idnani (1983) takes over; it raises the energy at every step, so it always ends. Both work on
responses of the one factorised system.
"""

from dataclasses import dataclass

import numpy as np

from radier_solver.arrays import Bools, Floats, Ints
from radier_solver.errors import SelfCheckError
from radier_solver.linalg.system import ConstrainedSystem, System

AT_LOWER, FREE, AT_UPPER = 1, 0, -1  # each is the sign that its gap must have
TOLERANCE = 1e-10  # of the largest force or gap
PATIENCE = 6  # exchanges without progress before the sure method takes over


@dataclass(frozen=True, eq=False)
class Trial:
    """The exact solution for one active set, which marks each force AT_LOWER, FREE or AT_UPPER."""

    active: Ints
    system: ConstrainedSystem
    forces: Floats
    gaps: Floats


@dataclass(frozen=True, eq=False)
class BoundedProblem:
    """`unbounded` is the solution without bounds. Some forces within them must balance the load."""

    system: System
    unbounded: Floats
    lower: Floats
    upper: Floats

    def solve(self, patience: int = PATIENCE, start: Ints | None = None) -> Trial:
        """`start` is an active set to try first, on which the foundation can stand."""
        start = np.zeros(len(self.lower), np.int64) if start is None else start
        trial = self._exchange_blocks(self._hold(start), patience)
        while (wrong := self._wrong_gaps(trial)).any():
            trial = self._hold(np.where(wrong, FREE, trial.active))
        while (excess := self._excess(trial)).any():
            trial = self._enforce(trial, int(np.abs(excess).argmax()))
        return trial

    def bound(self, active: Ints) -> Floats:
        """The values of the held forces."""
        return np.asarray(np.where(active == AT_LOWER, self.lower, self.upper)[active != FREE])

    def _hold(self, active: Ints) -> Trial:
        system = ConstrainedSystem(self.system, np.flatnonzero(active))
        gaps = np.zeros(len(active))
        gaps[system.held] = system.gaps_for(self.bound(active) - self.unbounded[system.held])
        return Trial(active, system, self.unbounded + self.system.relief(gaps), gaps)

    def _excess(self, trial: Trial) -> Floats:
        return _excess(self.lower, self.upper, trial.active, trial.forces)

    def _wrong_gaps(self, trial: Trial) -> Bools:
        return _wrong_gaps(self.lower, self.upper, trial.active, trial.gaps)

    def _exchange_blocks(self, trial: Trial, patience: int) -> Trial:
        best, fewest, stalled = trial, np.inf, 0
        while stalled < patience:
            excess, wrong = self._excess(trial), self._wrong_gaps(trial)
            faults = int(np.count_nonzero(excess) + np.count_nonzero(wrong))
            if faults == 0:
                return trial
            stalled += 1
            if faults < fewest:
                best, fewest, stalled = trial, faults, 0
            state = trial.active, trial.forces, trial.gaps
            trial = self._hold(exchanged(self.system, self.lower, self.upper, *state))
        return best

    def _enforce(self, trial: Trial, place: int) -> Trial:
        """Open a gap at `place` until its force is on the bound, freeing any gap that closes."""
        side = AT_LOWER if trial.forces[place] < self.lower[place] else AT_UPPER
        shortfall = abs(self._excess(trial)[place])
        response = self.system.relief(np.eye(1, len(self.lower), place)[0])
        active, gaps, system = trial.active.copy(), trial.gaps.copy(), trial.system
        active[place] = side
        while True:
            held = system.held
            rates = -side * system.gaps_for(response[held])
            stands = self.system.stands_on(active == FREE)
            stiffness = response[place] + side * rates @ response[held] if stands else 0.0
            closing = (active[held] * rates < 0) & (self.lower[held] < self.upper[held])
            steps = np.maximum(-gaps[held][closing] / rates[closing], 0.0)
            step = steps.min(initial=np.inf)
            if stiffness > 0 and shortfall <= stiffness * step:
                return self._hold(active)
            if not len(steps):
                raise SelfCheckError("the load is at the point of collapse, to rounding")
            shortfall -= stiffness * step
            gaps[held] += step * rates
            closed = held[closing][steps.argmin()]
            active[closed] = FREE
            system = ConstrainedSystem(self.system, held[held != closed])


def exchanged(
    system: System, lower: Floats, upper: Floats, active: Ints, forces: Floats, gaps: Floats
) -> Ints:
    """The next active set: forces beyond their bounds are held, as far as the rest can still stand,
    and those whose gaps have closed are freed."""
    excess, wrong = _excess(lower, upper, active, forces), _wrong_gaps(lower, upper, active, gaps)
    active = np.where(wrong, FREE, active) + np.sign(excess).astype(np.int64)
    worst = np.argsort(-np.abs(excess))[: np.count_nonzero(excess)]
    while len(worst) and not system.stands_on(active == FREE):
        active[worst[len(worst) // 2 :]] = FREE
        worst = worst[: len(worst) // 2]
    return active


def _excess(lower: Floats, upper: Floats, active: Ints, forces: Floats) -> Floats:
    """The change that would bring each free force within its bounds."""
    change = np.clip(forces, lower, upper) - forces
    counts = np.abs(change) > TOLERANCE * np.abs(forces).max()
    return np.where(counts & (active == FREE), change, 0.0)


def _wrong_gaps(lower: Floats, upper: Floats, active: Ints, gaps: Floats) -> Bools:
    return np.asarray((active * gaps < -TOLERANCE * np.abs(gaps).max()) & (lower < upper))
