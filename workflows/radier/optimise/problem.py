"""A checked [optimise] section, and the strategy that it calls for."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from radier.errors import InputError
from radier.kinds.registry import kind_of
from radier.optimise.goal import Goal, read_goal
from radier.optimise.layout.checks import checked_rules
from radier.optimise.layout.evaluation import DIFFERENTIABLE
from radier.optimise.layout.gradient_search import GradientSearch
from radier.optimise.layout.sampled_search import SampledSearch
from radier.optimise.ranges import read_ranges
from radier.optimise.strategy import RangeSearch, Strategy
from radier.study.base import BaseStudy, model_only
from radier.study.keys import split
from radier.study.optimise_settings import Optimise

_LAYOUT_RULES = ("min_spacing", "edge_distance", "no_go", "fixed", "symmetry", "position_step")


@dataclass(frozen=True, eq=False)
class Problem:
    study: BaseStudy
    base: BaseStudy
    settings: Optimise
    goal: Goal
    strategy: Strategy

    @property
    def trials(self) -> int:
        return self.settings.trials or self.strategy.default_trials

    @property
    def seconds(self) -> float:
        """On one core."""
        return self.trials * self.strategy.trial_seconds

    @property
    def memory(self) -> float:
        return 2 * len(self.goal.scenarios) * kind_of(self.base).estimate(self.base).memory


def pose(study: BaseStudy, objective: Callable[..., Any] | None = None) -> Problem:
    kind_of(study)
    settings, base = study.optimise, model_only(study)
    if settings is None:
        raise InputError(
            'is missing; add it, with at least minimise = "settlement_max"', "optimise"
        )
    goal, ranges = read_goal(base, settings, objective), read_ranges(base, settings.ranges)
    for each in ranges:
        if split(each.key)[:2] in [("piles", name) for name in settings.varied]:
            raise InputError("is in vary too; keep one", f'optimise.ranges."{each.key}"')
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
        return Problem(study, base, settings, goal, keys)
    rules = checked_rules(base, settings, goal)
    strategy: Strategy = (
        GradientSearch(keys, rules) if method == "gradient" else SampledSearch(keys, rules, method)
    )
    return Problem(study, base, settings, goal, strategy)


def _default_method(settings: Optimise, smooth: bool) -> str:
    if not settings.varied:
        return "tpe"
    if smooth:
        return "gradient"
    return "nsga2" if len(settings.minimise) > 1 else "cmaes"
