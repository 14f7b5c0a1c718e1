"""Optuna's own samplers on every pile, with no gradients. Each draw is mended to obey the rules."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from radier.engines.optimise.goal import Assessment, Goal, miss
from radier.engines.optimise.layout.gradient_search import (
    evaluation_seconds,
    pick_count_and_diameter,
)
from radier.engines.optimise.layout.models import search_settings
from radier.engines.optimise.layout.placement import set_out
from radier.engines.optimise.layout.rounding import length_classes
from radier.engines.optimise.layout.rules import DIAMETER, LENGTH, Layout, Rules, X, Y
from radier.engines.optimise.layout.starts import Start
from radier.engines.optimise.layout.variables import Variables
from radier.engines.optimise.strategy import Attempt, RangeSearch
from radier.kinds.foundation.adapter import FoundationKind
from radier.kinds.foundation.study import Study
from radier.study.optimise_settings import Optimise
from radier_solver.workspace import Workspace

if TYPE_CHECKING:
    import optuna

REACH = 1.5  # mean spacings that a pile may move along each axis
_NAMES = {X: "dx", Y: "dy", LENGTH: "length", DIAMETER: "diameter"}


@dataclass(frozen=True)
class Draw:
    """One trial of a sampler with no gradients.

    `numbers` holds, by column, a move or a size for each group of piles in turn.
    """

    base: Study
    settings: Optimise
    goal: Goal
    picked: dict[str, Any]
    start: Start
    numbers: dict[int, list[float]]
    bias: Mapping[str, float]

    @property
    def identity(self) -> str:
        return repr((sorted(self.picked.items()), self.start, self.numbers))

    def __call__(self, workspace: Workspace) -> Assessment:
        rules = Rules(self.base.with_values(self.picked), self.settings)
        variables = Variables.of(rules, self.start.layout(rules), list(self.numbers))
        numbers = variables.numbers.copy()
        for column, drawn in self.numbers.items():
            own = variables.columns == column
            numbers[own] = np.resize(drawn, own.sum()) + numbers[own] * (column in (X, Y))
        layout = variables.layout_for(numbers)
        layout = self._sized(rules, set_out(rules, layout) if X in self.numbers else layout)
        values, coarse = self.picked | rules.values(layout), _coarse(rules)
        assessment = self.goal.assess(self.base, values, workspace, coarse)
        misses = {
            bound.label: miss(bound, assessment.held_to(bound) + self.bias.get(bound.label, 0.0))
            for bound in self.goal.bounds
        }
        return replace(assessment, misses=misses | rules.misses(layout))

    def _sized(self, rules: Rules, layout: Layout) -> Layout:
        """Shorten all piles alike to meet a limit on their total, and round down."""
        columns = [column for column in (LENGTH, DIAMETER) if column in self.numbers]
        variables = Variables.of(rules, layout, columns, length_classes(rules, layout))
        if not columns:
            return layout
        numbers, (least, greatest) = variables.numbers.copy(), variables.bounds(0.0)
        lengths = variables.columns == LENGTH
        for bound in self.goal.bounds:
            if bound.name == "pile_length_total" and bound.sign > 0 and lengths.any():
                shortest = variables.layout_for(least).piles[:, LENGTH].sum()
                total = variables.layout_for(numbers).piles[:, LENGTH].sum()
                share = np.clip((bound.value - shortest) / max(total - shortest, 1e-9), 0, 1)
                numbers[lengths] = (least + share * (numbers - least))[lengths]
        steps = np.array([rules.step(column) for column in variables.columns])
        return variables.layout_for(
            np.clip(np.floor(numbers / steps + 1e-9) * steps, least, greatest)
        )


@dataclass(frozen=True, eq=False)
class SampledSearch:
    keys: RangeSearch
    rules: Rules
    sampler: str
    default_trials: int = 500

    @cached_property
    def trial_seconds(self) -> float:
        return evaluation_seconds(self.rules.study, self.keys)

    def own_misses(self) -> dict[str, float]:
        return self.keys.own_misses() | self.rules.misses(self.rules.own)

    def waits_for(self, number: int) -> bool:
        return False

    def presets(self, number: int) -> Mapping[str, Any]:
        return {}

    def propose(
        self, trial: "optuna.Trial", history: Sequence[Assessment], deadline: float
    ) -> Attempt:
        rules, settings = self.rules, self.rules.settings
        count, diameter = pick_count_and_diameter(trial, rules)
        most = settings.count[1] if settings.count else count
        groups = math.ceil((most - len(set(settings.fixed))) / math.sqrt(len(rules.mirrors)))
        reach = REACH * math.sqrt(rules.outline.area / most)
        spans = {column: (-reach, reach) for column in (X, Y) if rules.varies("position")}
        spans |= {column: span for column in (LENGTH, DIAMETER) if (span := rules.span(column))}
        numbers = {
            column: [trial.suggest_float(f"{_NAMES[column]}_{k}", *span) for k in range(groups)]
            for column, span in spans.items()
        }
        start = Start("own", count, 0, diameter)
        picked, bias = self.keys.pick(trial), self._bias(history)
        return Draw(rules.study, settings, self.keys.goal, picked, start, numbers, bias)

    def _bias(self, history: Sequence[Assessment]) -> dict[str, float]:
        """What the full model adds to each limited result, as seen on the study's own layout."""
        own, bounds = history[0], self.keys.goal.bounds
        if not own.complete or not bounds:
            return {}
        return {
            b.label: float(np.nan_to_num(own.held_to(b) - self._on_search_model.held_to(b)))
            for b in bounds
        }

    @cached_property
    def _on_search_model(self) -> Assessment:
        return self.keys.goal.assess(self.rules.study, {}, Workspace(), _coarse(self.rules))


def _coarse(rules: Rules) -> FoundationKind:
    return FoundationKind(search_settings(rules.study))
