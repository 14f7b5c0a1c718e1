"""A checked [optimise] section, and the strategy that it calls for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from radier.engines.optimise.goal import Assessment, Goal, read_goal
from radier.engines.optimise.layout.checks import checked_rules
from radier.engines.optimise.layout.evaluation import DIFFERENTIABLE, QUANTITIES
from radier.engines.optimise.layout.gradient_search import GradientSearch
from radier.engines.optimise.layout.sampled_search import SampledSearch
from radier.engines.optimise.layout.selection.review import Review
from radier.engines.optimise.layout.selection.strategy import SelectionSearch, needs_selection
from radier.engines.optimise.layout.selection.trial import Effort
from radier.engines.optimise.layout.space.rules import Rules
from radier.engines.optimise.ranges import KeyRange, read_ranges
from radier.engines.optimise.strategy import RangeSearch, Strategy
from radier.errors import InputError
from radier.kinds.limit_states import check_limits
from radier.kinds.registry import kind_of
from radier.study.base import BaseStudy, model_only
from radier.study.keys import split, value_at
from radier.study.optimise_settings import Optimise
from radier.study.section import drafting, plain

_SET_BY_SOIL = {"raft.stiffness_ratio": "raft.thickness", "piles.stiffness_ratio": "piles.modulus"}
_LAYOUT_RULES = (
    "min_spacing",
    "edge_distance",
    "no_go",
    "fixed",
    "symmetry",
    "position_step",
    "groups",
)
_PLACING = ("grid", "positions", "rings")


@dataclass(frozen=True, eq=False)
class Problem:
    study: BaseStudy
    base: BaseStudy
    settings: Optimise
    goal: Goal
    ranges: Sequence[KeyRange]
    strategy: Strategy

    @property
    def trials(self) -> int:
        return self.settings.trials or self.strategy.default_trials

    @property
    def seconds(self) -> float:
        """The estimated time of the whole search on one core."""
        return self.trials * self.strategy.trial_seconds

    @property
    def memory(self) -> float:
        return 2 * len(self.goal.scenarios) * kind_of(self.base).estimate(self.base).memory

    @property
    def is_reviewed(self) -> bool:
        return isinstance(self.strategy, GradientSearch) and len(self.goal.objectives) == 1

    def review(self, design: Assessment, deadline: float, trimming: bool) -> Review | None:
        """Only the design of a gradient search is looked at again. A descent leaves nothing to trim
        unless it minimises a quantity."""
        strategy, rounded = self.strategy, set(self.goal.objectives) <= set(QUANTITIES)
        if not isinstance(strategy, GradientSearch):
            return None
        if trimming and not (rounded or isinstance(strategy, SelectionSearch)):
            return None
        picked = {r.key: design.values[r.key] for r in self.ranges if r.key in design.values}
        rules = Rules(strategy.rules.study.with_values(picked), self.settings)
        return Review(rules, self.goal, design, Effort.at(strategy.evaluation_times[1]), deadline)


def problem_of(study: BaseStudy, objective: Callable[..., Any] | None = None) -> Problem:
    kind_of(study)
    settings, base = study.optimise, model_only(study)
    if settings is None:
        raise InputError(
            'is missing; add it, with at least minimise = "settlement_max"', "optimise"
        )
    check_limits(kind_of(study), study)
    goal, ranges = read_goal(base, settings, objective), read_ranges(base, settings.ranges)
    for each in ranges:
        if settings.grid_spacing and split(each.key)[:2] in [("piles", key) for key in _PLACING]:
            raise InputError(
                "is replaced by the grid of grid_spacing; keep one", f'optimise.ranges."{each.key}"'
            )
        if split(each.key)[:2] in [("piles", name) for name in settings.varied]:
            raise InputError("is in vary too; keep one", f'optimise.ranges."{each.key}"')
    _check_scenarios(base, goal, ranges)
    smooth = not objective and all(name in DIFFERENTIABLE for name in goal.objectives)
    method = settings.method or _default_method(settings, smooth)
    if method == "gradient" and not (settings.changes_layout and smooth):
        problem = (
            f'"gradient" needs piles to vary, and an objective among {", ".join(DIFFERENTIABLE)}'
        )
        raise InputError(problem, "optimise.method")
    keys = RangeSearch(base, goal, ranges, method)
    if not settings.changes_layout:
        for key in settings._given(*_LAYOUT_RULES):
            raise InputError(
                "applies to a layout search; say in vary what it may change", f"optimise.{key}"
            )
        return Problem(study, base, settings, goal, ranges, keys)
    rules = checked_rules(base, settings, goal)
    descending = SelectionSearch if needs_selection(rules) else GradientSearch
    strategy: Strategy = (
        descending(keys, rules) if method == "gradient" else SampledSearch(keys, rules, method)
    )
    return Problem(study, base, settings, goal, ranges, strategy)


def _check_scenarios(base: BaseStudy, goal: Goal, ranges: Sequence[KeyRange]) -> None:
    """Refuse a scenario that changes the design, since all must assess the same one."""
    picks = [(each.key, v) for each in ranges for v in each.choices or (each.low, each.high)]
    ratios = [key for key in _SET_BY_SOIL if value_at(base, key) or key in dict(picks)]
    for index, scenario in enumerate(goal.scenarios):
        where = f"optimise.scenarios.{index}"
        for key, value in picks:
            with drafting():
                kept = value_at(base.with_values({key: value}).with_values(scenario), key)
            if plain(kept) != value:
                raise InputError(f"replaces {key}, which is in ranges; keep one", where)
        if ratios and any(split(key)[0] == "soil" for key in scenario):
            problem = f"changes the soil, so {ratios[0]} would change the design"
            raise InputError(f"{problem}; give {_SET_BY_SOIL[ratios[0]]} instead", where)


def _default_method(settings: Optimise, smooth: bool) -> str:
    if not settings.changes_layout:
        return "tpe"
    if smooth:
        return "gradient"
    return "nsga2" if len(settings.minimise) > 1 else "cmaes"
