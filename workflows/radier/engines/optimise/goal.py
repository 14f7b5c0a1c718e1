"""What a search is after, and how any one design is judged against it."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

import numpy as np

from radier.errors import InputError
from radier.kinds.kind import COMBINATION, TIME, Kind, scalars
from radier.kinds.limit_states import checked_bounds, limits_of, why_absent
from radier.kinds.registry import kind_of
from radier.study.base import BaseStudy
from radier.study.keys import flatten
from radier.study.limits import Bound, check_names, subject_of
from radier.study.optimise_settings import Optimise
from radier.study.times import check_times, is_among
from radier.study.values import at_key
from radier_solver.workspace import Workspace

CUSTOM = "objective"
ROUNDING = 1e-12  # of a limit: a total that equals it must not fail by its last digit


@dataclass(frozen=True)
class Assessment:
    """How one design does against the objectives and the limits.

    It holds only what JSON can, because it is stored with its trial.

    `values` turn the study into the design. `extremes` are each scalar's least and greatest over
    the combinations and scenarios, and under a limit's subject those over its own combinations.
    `misses` say, for each limit and rule, how far it is broken as a share of itself; at or below 0
    it is met. `confirmed` figures come from the full model.
    """

    values: dict[str, Any]
    objectives: list[float] = field(default_factory=list)
    extremes: dict[str, list[float]] = field(default_factory=dict)
    misses: dict[str, float] = field(default_factory=dict)
    confirmed: bool = False
    merits: list[float] = field(default_factory=list)
    pruned: bool = False
    failure: str = ""

    @property
    def complete(self) -> bool:
        return not self.failure and not self.pruned

    @property
    def shortfall(self) -> float:
        return sum(max(0.0, miss) for miss in self.misses.values()) if self.complete else math.inf

    @property
    def feasible(self) -> bool:
        return self.shortfall == 0

    @property
    def rank(self) -> tuple[float, ...]:
        return (self.shortfall, *self.objectives)

    def held_to(self, bound: Bound) -> float:
        """The figure that a limit applies to."""
        return self.extremes[bound.subject][bound.sign > 0]


@dataclass(frozen=True)
class Goal:
    """The objectives, limits and scenarios of a search.

    `scenarios` always holds at least one set of values, which may be empty. `judged_in` has
    the combinations of each objective that is not taken in all.
    """

    objectives: tuple[str, ...]
    bounds: tuple[Bound, ...]
    scenarios: tuple[Mapping[str, Any], ...]
    averaged: bool
    units: Mapping[str, str]
    custom: Callable[..., Any] | None = None
    judged_in: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    def assess(
        self,
        base: BaseStudy,
        values: dict[str, Any],
        workspace: Workspace,
        coarse: Kind | None = None,
    ) -> Assessment:
        """Solve the design in every scenario. With a `coarse` solver, it is not confirmed."""
        study = base.with_values(values)
        runs = [
            self._narrowed(case, self._scalars(case, own_workspace(workspace, index), coarse))
            for index, case in enumerate(map(study.with_values, self.scenarios))
        ]
        return self._judged(values, runs, confirmed=not coarse)

    def assess_solved(self, base: BaseStudy, result: Mapping[Any, Any]) -> Assessment:
        """The study's own design, from its result, where there are no other scenarios."""
        run = self._narrowed(base, {name: np.asarray(result[name]) for name in self.units})
        return self._judged({}, [run], confirmed=True)

    def _judged(
        self, values: dict[str, Any], runs: list[dict[str, Any]], confirmed: bool
    ) -> Assessment:
        extremes = {
            name: [float(pick([pick(run[name]) for run in runs])) for pick in (np.min, np.max)]
            for name in runs[0]
        }
        across = np.mean if self.averaged else np.max
        names = [subject_of(name, self.judged_in.get(name, ())) for name in self.objectives]
        names = names or [name for name in runs[0] if name.startswith(CUSTOM)]
        objectives = [float(across([np.max(run[name]) for run in runs])) for name in names]
        misses = {b.label: miss(b, extremes[b.subject][b.sign > 0]) for b in self.bounds}
        failure = "" if np.isfinite(objectives).all() else "an objective is not a finite number"
        return Assessment(values, objectives, extremes, misses, confirmed, failure=failure)

    def _narrowed(self, study: BaseStudy, values: dict[str, Any]) -> dict[str, Any]:
        """The values, and those of each objective and limit in its own combinations and times."""
        wanted = [(name, named, ()) for name, named in self.judged_in.items()]
        bounds = [(b.name, b.combinations, times) for b in self.bounds for times in ((), b.times)]
        for name, combinations, times in (each for each in (*wanted, *bounds) if any(each[1:])):
            labels = kind_of(study).coordinates(study)
            rows = [not combinations or c in combinations for c in labels.get(COMBINATION, [""])]
            columns = [not times or is_among(time, times) for time in labels.get(TIME, [0.0])]
            chosen = np.outer(rows, columns).ravel()
            every = np.broadcast_to(np.ravel(values[name]), len(chosen))
            values[subject_of(name, combinations, times)] = every[chosen]
        return values

    def _scalars(
        self, study: BaseStudy, workspace: Workspace, coarse: Kind | None
    ) -> dict[str, Any]:
        kind = coarse or kind_of(study)
        if not self.custom:
            needed = sorted({*self.objectives, *(bound.name for bound in self.bounds)})
            return kind.solve(study, workspace, needed if coarse else self.units).values
        from radier.io.formats.datasets import solved_dataset  # which imports xarray

        outcome = kind.solve(study, workspace, [r.name for r in kind.results(study)])
        own = np.asarray(self.custom(solved_dataset(kind, study, outcome)), dtype=float).ravel()
        known = {name: outcome.values[name] for name in self.units if name in outcome.values}
        return known | dict(zip(custom_names(len(own)), own, strict=True))


def nondominated(objectives: np.ndarray) -> np.ndarray:
    """The rows that no other matches in every column and beats in one; of equals, the first."""
    keep = np.ones(len(objectives), dtype=bool)
    for index in np.lexsort(objectives.T[::-1]):
        if keep[index]:
            keep &= (objectives < objectives[index]).any(axis=1)
            keep[index] = True
    return keep


def custom_names(count: int) -> list[str]:
    return [CUSTOM] if count == 1 else [f"{CUSTOM}_{index}" for index in range(count)]


def own_workspace(workspace: Workspace, scenario: int) -> Workspace:
    """The workspace of one scenario, so that each keeps its own factorised raft."""
    return workspace.cached("scenario", scenario, Workspace, keep=50)


def scale_of(bound: Bound) -> float:
    return abs(bound.value) or 1.0


def miss(bound: Bound, value: float) -> float:
    share = bound.sign * (value - bound.value) / scale_of(bound) - ROUNDING
    return 1e6 if math.isnan(share) else min(max(share, -1e6), 1e6)


def read_goal(base: BaseStudy, settings: Optimise, custom: Callable[..., Any] | None) -> Goal:
    kind = kind_of(base)
    results = scalars(kind, base)
    units = {name: result.unit for name, result in results.items()}
    if custom and settings.combination:
        problem = "must go; an objective function is given every combination to choose from"
        raise InputError(problem, "optimise.combination")
    if custom and settings.minimise:
        raise InputError("must go when an objective function is given", "optimise.minimise")
    if not (custom or settings.minimise):
        raise InputError("is missing; name a result", "optimise.minimise")
    for key, names in (("minimise", settings.minimise), ("limits", settings.limits)):
        for name in (name for name in names if name not in units):
            raise InputError(f"{name}: {why_absent(kind, name, units)}", f"optimise.{key}")
    scenarios = _scenarios(base, settings.scenarios)
    bounds, averaged = search_bounds(base, settings), settings.across_scenarios == "mean"
    judged = {name: settings.combination or results[name].judged_in for name in settings.minimise}
    named = set(chain(*judged.values(), *(bound.combinations for bound in bounds)))
    times = [time for bound in bounds for time in bound.times]
    for index, scenario in enumerate(scenarios if named or times else ()):
        own, key = kind.coordinates(base.with_values(scenario)), f"optimise.scenarios.{index}"
        check_names(sorted(named), own.get(COMBINATION, ()), key)
        check_times(times, own.get(TIME, ()), key)
    return Goal(settings.minimise, bounds, scenarios, averaged, units, custom, judged)


def search_bounds(study: BaseStudy, settings: Optimise) -> tuple[Bound, ...]:
    """The limits of [optimise], and those of [design], which any design must meet."""
    kind, designed = kind_of(study), limits_of(study)["design.limits"]
    tables = {"optimise.limits": settings.limits, "design.limits": designed}
    bounds = (checked_bounds(kind, own, scalars(kind, study), key) for key, own in tables.items())
    return tuple(dict.fromkeys(chain(*bounds)))


def _scenarios(base: BaseStudy, tables: Sequence[Mapping[str, Any]]) -> tuple[dict[str, Any], ...]:
    scenarios = tuple(flatten(table, lambda _: False) for table in tables)
    for index, values in enumerate(scenarios):
        at_key(f"optimise.scenarios.{index}", base.with_values, values)
    return scenarios or ({},)
