"""A checked [optimise] section, and the strategy that it calls for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from radier.engines.optimise.goal import Goal, read_goal
from radier.engines.optimise.layout.checks import checked_rules
from radier.engines.optimise.layout.evaluation import DIFFERENTIABLE
from radier.engines.optimise.layout.gradient_search import GradientSearch
from radier.engines.optimise.layout.sampled_search import SampledSearch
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
_LAYOUT_RULES = ("min_spacing", "edge_distance", "no_go", "fixed", "symmetry", "position_step")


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
        if split(each.key)[:2] in [("piles", name) for name in settings.varied]:
            raise InputError("is in vary too; keep one", f'optimise.ranges."{each.key}"')
    _check_scenarios(base, goal, ranges)
    smooth = not objective and all(name in DIFFERENTIABLE for name in goal.objectives)
    method = settings.method or _default_method(settings, smooth)
    if method == "gradient" and not (settings.varied and smooth):
        problem = (
            f'"gradient" needs piles to vary, and an objective among {", ".join(DIFFERENTIABLE)}'
        )
        raise InputError(problem, "optimise.method")
    keys = RangeSearch(base, goal, ranges, method)
    if not settings.varied:
        for key in settings._given(*_LAYOUT_RULES):
            raise InputError(
                "applies to a layout search; say in vary what it may change", f"optimise.{key}"
            )
        return Problem(study, base, settings, goal, ranges, keys)
    rules = checked_rules(base, settings, goal)
    strategy: Strategy = (
        GradientSearch(keys, rules) if method == "gradient" else SampledSearch(keys, rules, method)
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
    if not settings.varied:
        return "tpe"
    if smooth:
        return "gradient"
    return "nsga2" if len(settings.minimise) > 1 else "cmaes"
