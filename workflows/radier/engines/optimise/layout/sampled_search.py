"""Optuna's own samplers on every pile, with no gradients. Each draw is mended to obey the rules."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from radier.engines.optimise.goal import Assessment, Goal, miss
from radier.engines.optimise.layout.gradient_search import evaluation_seconds
from radier.engines.optimise.layout.models import search_settings
from radier.engines.optimise.layout.picks import pick_diameters, pick_grid
from radier.engines.optimise.layout.space.compliance import misses, own_misses, study_values
from radier.engines.optimise.layout.space.layouts import DIAMETER, LENGTH, PRESENCE, Layout, X, Y
from radier.engines.optimise.layout.space.placement import set_out
from radier.engines.optimise.layout.space.rules import Rules
from radier.engines.optimise.layout.space.sites import Grid, mended, sites_of, spacing_steps
from radier.engines.optimise.layout.space.variables import Variables
from radier.engines.optimise.strategy import Attempt, RangeSearch
from radier.kinds.foundation.adapter import FoundationKind
from radier.kinds.foundation.study import Study
from radier.study.optimise_settings import Optimise
from radier_solver.workspace import Workspace

if TYPE_CHECKING:
    import optuna

REACH = 1.5  # mean spacings that a pile may move along each axis
_NAMES = {X: "dx", Y: "dy", LENGTH: "length", DIAMETER: "diameter", PRESENCE: "presence"}
KEPT_FROM = 0.3  # a drawn presence from which a pile is built, so that most are at first


@dataclass(frozen=True)
class Draw:
    """One trial of a sampler with no gradients.

    `numbers` holds, by column, a move or a size for each group of piles in turn.
    """

    base: Study
    settings: Optimise
    goal: Goal
    picked: dict[str, Any]
    diameters: dict[str, float]
    grid: Grid | None
    count: int | None
    numbers: dict[int, list[float]]
    bias: Mapping[str, float]

    @property
    def identity(self) -> str:
        choices = sorted(self.picked.items()), self.diameters, self.grid, self.count
        return repr((*choices, self.numbers))

    def __call__(self, workspace: Workspace) -> Assessment:
        rules = Rules(self.base.with_values(self.picked), self.settings, self.diameters)
        variables = Variables.of(rules, sites_of(rules, self.grid, self.count), list(self.numbers))
        numbers = variables.numbers.copy()
        for column, drawn in self.numbers.items():
            own = variables.columns == column
            numbers[own] = np.resize(drawn, own.sum()) + numbers[own] * (column in (X, Y))
        numbers[variables.columns == PRESENCE] += 0.5 - KEPT_FROM
        layout = mended(rules, variables.layout_for(numbers)).built
        layout = self._shortened(rules, set_out(rules, layout) if X in self.numbers else layout)
        values = self.picked | study_values(rules, layout)
        assessment = self.goal.assess(self.base, values, workspace, _coarse(rules))
        missed = {
            bound.label: miss(bound, assessment.held_to(bound) + self.bias.get(bound.label, 0.0))
            for bound in self.goal.bounds
        }
        return replace(assessment, misses=missed | misses(rules, layout))

    def _shortened(self, rules: Rules, layout: Layout) -> Layout:
        """With all piles shortened alike to meet a limit on their total, and rounded down."""
        variables = Variables.of(rules, layout, [LENGTH], classed=True)
        most = [b.value for b in self.goal.bounds if b.name == "pile_length_total" and b.sign > 0]
        if not (most and len(variables.columns)):
            return layout
        least, step = variables.bounds(0.0)[0], rules.step(LENGTH)
        shortest, total = (
            each.piles[:, LENGTH].sum() for each in (variables.layout_for(least), layout)
        )
        share = np.clip((min(most) - shortest) / max(total - shortest, 1e-9), 0, 1)
        lengths = least + share * (variables.numbers - least)
        return variables.layout_for(np.maximum(np.floor(lengths / step + 1e-9) * step, least))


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
        return self.keys.own_misses() | own_misses(self.rules)

    def waits_for(self, number: int) -> bool:
        return False

    def presets(self, number: int) -> Mapping[str, Any]:
        return {}

    def propose(
        self, trial: "optuna.Trial", history: Sequence[Assessment], deadline: float
    ) -> Attempt:
        rules, settings = self.rules, self.rules.settings
        count = trial.suggest_int("count", *settings.count) if settings.count else None
        choices = pick_diameters(trial, rules), pick_grid(trial, rules), count
        numbers = {
            column: [
                trial.suggest_float(f"{_NAMES[column]}_{k}", *span) for k in range(self._groups)
            ]
            for column, span in self._spans.items()
        }
        picked, bias = self.keys.pick(trial), self._bias(history)
        return Draw(rules.study, settings, self.keys.goal, picked, *choices, numbers, bias)

    @cached_property
    def _most(self) -> int:
        """About the most piles that a trial can have."""
        rules, settings = self.rules, self.rules.settings
        if settings.grid_spacing:
            return math.ceil(rules.outline.area / spacing_steps(rules)[0] ** 2)
        return settings.count[1] if settings.count else len(rules.own.piles)

    @cached_property
    def _groups(self) -> int:
        free = max(self._most - len(set(self.rules.settings.fixed)), 1)
        return math.ceil(free / math.sqrt(len(self.rules.mirrors)))

    @cached_property
    def _spans(self) -> dict[int, tuple[float, float]]:
        """Of what is drawn for each pile. A size spans what any group allows."""
        rules, reach = self.rules, REACH * math.sqrt(self.rules.outline.area / self._most)
        spans = {column: (-reach, reach) for column in (X, Y) if rules.varies("position")}
        listed = bool(rules.settings.diameter_classes)
        sizes = {
            LENGTH: [end for each in rules.freedoms for end in each.length or ()],
            DIAMETER: [end for f in rules.freedoms for end in f.diameter or f.diameters * listed],
        }
        spans |= {column: (min(ends), max(ends)) for column, ends in sizes.items() if ends}
        return spans | ({PRESENCE: (0.0, 1.0)} if rules.varies("presence") else {})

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
