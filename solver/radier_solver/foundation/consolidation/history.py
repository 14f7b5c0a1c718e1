"""A foundation's states in time, as its loads go on and the ground consolidates."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.errors import CollapseError
from radier_solver.foundation.analysis import equilibrium
from radier_solver.foundation.analysis.checks import check_stands
from radier_solver.foundation.analysis.driver import Analysis, independent
from radier_solver.foundation.analysis.equilibrium import State
from radier_solver.foundation.analysis.loading import Loading, Residual
from radier_solver.foundation.assembly.assembly import Assembly
from radier_solver.foundation.consolidation.basis import Basis
from radier_solver.foundation.consolidation.creep import Creep
from radier_solver.foundation.consolidation.march import March, Moment
from radier_solver.foundation.consolidation.samples import Samples
from radier_solver.foundation.consolidation.slip import Slip, advance
from radier_solver.foundation.consolidation.timeline import Timeline
from radier_solver.foundation.model import Consolidation, Foundation
from radier_solver.linalg.system import Step

FIRST_GUESS = 1e-2  # the tolerance of a basis that is found without the limits, to start from
RAMP_STEPS = 4  # of a whole load, where nothing can slip


@dataclass(frozen=True, eq=False)
class Course:
    """What acts in one combination, as columns: their starting forces, their drained `steps` from
    those, and their `lags`. `shares` are each load history's of the columns."""

    samples: Samples
    shares: Floats
    start: Floats
    steps: Step
    lags: Floats

    def sizes(self, way: Timeline) -> Floats:
        """(moment, column)."""
        return way.shares @ self.shares

    def weights(self, way: Timeline, moment: int) -> Floats:
        return way.remembered(moment)

    def memory(self, way: Timeline) -> list[Floats]:
        return way.memory

    def moved(self, sizes: Floats) -> Floats | float:
        """Any movement that the columns impose on the ground, at each unknown."""
        return 0.0

    def moved_at(self, points: Floats, way: Timeline) -> Floats | float:
        """The same at these points of the surface, at the end of this way."""
        return 0.0


class Past(NamedTuple):
    """The way to one state: the forces at each of the timeline's moments, as columns, and the slip
    after each if there are limits."""

    history: "History"
    timeline: Timeline
    forces: Floats
    slips: list[Slip]
    course: Course

    @property
    def share_to_come(self) -> float:
        """About how much of the movement under the last forces is still held back, in first
        loading."""
        samples = Samples(self.history.assembly, creep_of(self.history.assembly))
        way = replace(self.timeline, creep=samples.creep)
        held = self.forces @ way.remembered(len(way.times) - 1)
        lag = samples.drained.apply(held.sum(axis=1))
        lag -= sum(samples.term(k).apply(each) for k, each in enumerate(held.T))
        whole = np.abs(samples.drained.apply(self.forces[:, -1])).max()
        return float(min(np.abs(lag).max() / whole, 1.0)) if whole else 0.0


@dataclass(frozen=True, eq=False)
class LoadingInTime(Loading):
    """A combination with its loads at these `shares`, by history. Pore water holds the ground back
    by the `lag`, which follows from the `past`."""

    shares: Floats = field(default_factory=lambda: np.ones(1))
    lag: Floats | float = 0.0
    past: Past | None = None

    @cached_property
    def intensities(self) -> Floats:
        foundation = self.assembly.foundation
        own = self.shares[list(_consolidation(self.assembly).history_of)]
        return np.asarray(self.stage.load * own * foundation.intensities[self.combination])

    def residual(self, change: Floats, movement: Floats) -> Residual:
        drained = super().residual(change, movement)
        return drained._replace(values=drained.values + self.lag)

    def held_back(self, points: Floats) -> Floats:
        assert self.past
        way, course = self.past.timeline, self.past.course
        held = self.past.forces @ course.weights(way, len(way.times) - 1)
        return course.samples.lag_at(points, held) - course.moved_at(points, way)


@dataclass(frozen=True, eq=False)
class History:
    """Every combination and every time shares the drained factorisation and the samples."""

    analysis: Analysis

    @property
    def assembly(self) -> Assembly:
        return self.analysis.assembly

    @cached_property
    def samples(self) -> Samples:
        return Samples(self.assembly, creep_of(self.assembly))

    @cached_property
    def timeline(self) -> Timeline:
        return timeline_of(self.assembly)

    @cached_property
    def rigid(self) -> Floats:
        return np.asarray(np.linalg.qr(self.assembly.kinematics.modes)[0])

    @property
    def tolerance(self) -> float:
        settings = self.assembly.settings
        if self.assembly.unknowns.size > settings.most_timed_finely:
            return settings.lag_tolerances[1]
        # The steps themselves follow slip less closely than they do the lag.
        return settings.lag_tolerances[0] * (10 if self.assembly.limits else 1)

    def run(self, combination: int = 0) -> Iterator[State]:
        """The state at each of the foundation's times."""
        timeline, limits = self.timeline, self.assembly.limits
        earlier = self._check_path(combination)
        course = self.course(combination)
        march = March(
            self.analysis.system, self._basis, course.start + course.steps.forces, course.lags
        )
        memory, sizes = course.memory(timeline), course.sizes(timeline)
        if limits:  # each combination slips in patterns of its own
            march = replace(march, system=march.system.for_many_steps())
            march = replace(march, basis=Basis(self.samples, self.rigid))
            march.run(memory, sizes, FIRST_GUESS)
            march = replace(march, contact=lambda _, *step: advance(limits, *step))
        moments = march.run(memory, sizes, self.tolerance)
        for time in _consolidation(self.assembly).times:
            way = timeline.until(time, _consolidation(self.assembly).histories)
            weights, sizes = course.weights(way, len(way.times) - 1), course.sizes(way)
            passed = moments[: timeline.times.searchsorted(time, side="right")]
            if len(passed) < len(way.times):
                passed = [*passed, march.step(passed, weights, sizes)]
            past = Past(
                self, way, march.forces(passed, sizes), [each.record for each in passed], course
            )
            loading = LoadingInTime(
                self.assembly, combination, earlier=earlier, shares=way.shares[-1], past=past
            )
            yield self._state(march, passed, weights, sizes, loading)

    def as_rigid(self, movements: Floats) -> Floats:
        """The amounts of the rigid modes that come nearest to these movements."""
        return np.asarray(np.linalg.solve(self._on_rigid, self.rigid.T @ movements))

    def course(self, combination: int) -> Course:
        shares, start, steps, lags = self._drained
        return Course(self.samples, shares[combination], start, steps, lags)

    def _state(
        self,
        march: March,
        way: list[Moment],
        weights: Floats,
        sizes: Floats,
        loading: LoadingInTime,
    ) -> State:
        """The lag's rigid part moves no force, so the basis leaves it out."""
        modes, basis, last = self.assembly.kinematics.modes, march.basis, way[-1]
        missed = march.missed(way, [weights], sizes)[:, 0]
        rigid = self.as_rigid(missed)
        assert loading.past
        course, lag = loading.past.course, basis.movements @ last.amounts + modes @ rigid
        loading = replace(loading, lag=lag - course.moved(sizes[-1]))
        if last.record:
            return equilibrium.after_slip(march.system, loading, last.record.plastic)
        forces, movements, gaps = course.steps
        change = forces @ sizes[-1] + basis.forces @ last.amounts
        step = Step(change, movements @ sizes[-1] - rigid, gaps)
        return equilibrium.proportional(march.system, loading, step)

    @cached_property
    def _on_rigid(self) -> Floats:
        return np.asarray(self.rigid.T @ self.assembly.kinematics.modes)

    @cached_property
    def _basis(self) -> Basis:
        return Basis(self.samples, self.rigid)

    @cached_property
    def _drained(self) -> tuple[Floats, Floats, Step, Floats]:
        """The loads of each history in each combination are a sum of a few such. This gives their
        shares of those, by (combination, history, one of the few), and then those's starting
        forces, drained solutions and lags."""
        assembly, timed = self.assembly, _consolidation(self.assembly)
        units = [
            LoadingInTime(assembly, combination, shares=unit)
            for combination in range(len(assembly.foundation.intensities))
            for unit in np.eye(len(timed.histories))
        ]
        chosen, shares = independent(np.array([unit.intensities for unit in units]))
        sides = zip(*(units[k].initial for k in chosen), strict=True)
        forces, movements = self.analysis.system.solve(*map(np.column_stack, sides))
        start = np.column_stack([units[k].start for k in chosen])
        shares = shares.reshape(-1, len(timed.histories), len(chosen))
        steps = Step(forces, movements, np.zeros(len(start)))
        return shares, start, steps, self.samples.lags(start + forces)

    def _check_path(self, combination: int) -> float:
        """Raise unless the foundation stands throughout. Returns the size of the greatest load."""
        timeline, greatest = self.timeline, 0.0
        for moment in timeline.corners:
            loading = LoadingInTime(self.assembly, combination, shares=timeline.shares[moment])
            with _at(timeline.times[moment]):
                check_stands(loading)
            greatest = max(greatest, loading.gross_load)
        return greatest


def creep_of(
    assembly: Assembly, change: Callable[[Foundation], Foundation] = lambda same: same
) -> Creep:
    """For its foundation after any `change`. A varied one has the samples of the one it is like."""
    if assembly.like:
        return creep_of(assembly.like, change)
    settings, foundation = assembly.settings, change(assembly.foundation)
    fine, *coarser = settings.creep_tolerances
    for tolerance in coarser if assembly.unknowns.size > settings.most_timed_finely else [fine]:
        if len((creep := Creep.of(foundation, tolerance)).rates) <= settings.most_samples:
            break
    return creep


def timeline_of(assembly: Assembly, creep: Creep | None = None) -> Timeline:
    foundation, steps = assembly.foundation, assembly.settings.load_steps
    # An interface's direction of slip turns even while the load only grows.
    by_path = foundation.ground.interface and assembly.settings.follows_slip
    counts = (
        steps if foundation.has_limits or foundation.reloading else RAMP_STEPS,
        steps if by_path else 1,
    )
    return Timeline.of(creep or creep_of(assembly), _consolidation(assembly).histories, *counts)


def _consolidation(assembly: Assembly) -> Consolidation:
    assert assembly.foundation.consolidation
    return assembly.foundation.consolidation


@contextmanager
def _at(time: float) -> Iterator[None]:
    try:
        yield
    except CollapseError as error:
        raise CollapseError(f"at {time:g} days, {error}", error.load_factor) from None
