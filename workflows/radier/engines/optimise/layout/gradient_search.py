"""Optuna picks what is discrete or global, and a descent finishes each pick."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from radier.engines.optimise.goal import Assessment, nondominated
from radier.engines.optimise.layout.evaluation import QUANTITIES
from radier.engines.optimise.layout.models import search_settings, vertical_version
from radier.engines.optimise.layout.space.compliance import own_misses
from radier.engines.optimise.layout.space.layouts import DIAMETER
from radier.engines.optimise.layout.space.rules import Rules
from radier.engines.optimise.layout.space.starts import PATTERNS, Start
from radier.engines.optimise.layout.trial import PASSES, VERTICAL_PASSES, Descent
from radier.engines.optimise.strategy import Attempt, RangeSearch
from radier.kinds.foundation.analysis import cost
from radier.kinds.foundation.analysis.model import Model
from radier.kinds.foundation.analysis.solution import assembled
from radier.kinds.foundation.study import Study
from radier_solver.workspace import Workspace

if TYPE_CHECKING:
    import optuna

BUDGET = 80.0  # seconds on one core that the default number of trials aims at
TRIALS_BEFORE_PRUNING = 3
PRUNING_MARGINS = (0.01, 0.003)  # above the median, after each pass but the last
OPENING = ("own", "under_loads", "central", "even")


@dataclass(frozen=True, eq=False)
class GradientSearch:
    keys: RangeSearch
    rules: Rules
    sampler: str = "tpe"

    @cached_property
    def evaluation_times(self) -> tuple[float | None, float]:
        """Of one layout: on the vertical model, if that can stand in, and on the study's own."""
        goal, study = self.keys.goal, self.rules.study
        vertical = vertical_version(study, [*goal.objectives, *(b.name for b in goal.bounds)])
        quick = evaluation_seconds(vertical, self.keys) if vertical else None
        return quick, evaluation_seconds(study, self.keys)

    @cached_property
    def trial_seconds(self) -> float:
        (vertical, own), steps = self.evaluation_times, [iterations for _, iterations in PASSES]
        first = sum(steps[:VERTICAL_PASSES]) * (vertical or own)
        return 3 * (first + sum(steps[VERTICAL_PASSES:]) * own)

    @property
    def default_trials(self) -> int:
        settings = self.rules.settings
        choices = len(self.keys.ranges) + bool(settings.count) + bool(settings.diameters)
        choices += self._objectives - 1
        if not choices and not self.rules.varies("position"):
            return 4
        affordable = min(max(BUDGET / self.trial_seconds, 3), 20)
        return round(affordable * (1 + min(choices, 2) / 2)) + 4 * choices

    def own_misses(self) -> dict[str, float]:
        return self.keys.own_misses() | own_misses(self.rules)

    def waits_for(self, number: int) -> bool:
        """Whether this trial needs all earlier ones to have finished.

        A front is spanned by the best of each objective alone, so those come first.
        """
        return self._objectives > 1 and number == self._objectives + 1

    def presets(self, number: int) -> Mapping[str, Any]:
        presets: dict[str, Any] = {}
        if self.rules.varies("position") and number <= len(OPENING):
            presets["pattern"] = OPENING[number - 1]
        if number == 1:
            presets |= {each.key: each.own(self.keys.base) for each in self.keys.ranges}
            own, settings = self.rules.own.piles, self.rules.settings
            if settings.count:
                presets["count"] = int(np.clip(len(own), *settings.count))
            if settings.diameters:
                presets["diameter"] = min(
                    settings.diameters, key=lambda size: abs(size - own[-1, DIAMETER])
                )
        if number == 2:  # the most pile allowed, which is the likeliest to meet the limits
            settings = self.rules.settings
            presets["count"] = settings.count and settings.count[1]
            presets["diameter"] = settings.diameters and max(settings.diameters)
        return {name: value for name, value in presets.items() if value is not None}

    def propose(
        self, trial: "optuna.Trial", history: Sequence[Assessment], deadline: float
    ) -> Attempt:
        settings, picked, pattern = self.rules.settings, self.keys.pick(trial), "own"
        if self.rules.varies("position"):
            pattern = trial.suggest_categorical("pattern", PATTERNS)
        count, diameter = pick_count_and_diameter(trial, self.rules)
        leading, caps = self._target(trial.number, history)
        # With nothing continuous to descend, a start is all there is, and needs no variants.
        continuous = self.rules.varies("position") or settings.length or settings.diameter
        start = Start(pattern, count, trial.number - 1 if continuous else 0, diameter)
        if pattern == "from_best":
            start = replace(start, parent=self._best_layout(history, leading, caps))
        thresholds = _thresholds(history) if self._objectives == 1 and self._prunes else ()
        task = (self.rules.study, settings, self.keys.goal, picked, start)
        return Descent(*task, leading, caps, thresholds, deadline)

    @property
    def _objectives(self) -> int:
        return len(self.keys.goal.objectives)

    @property
    def _prunes(self) -> bool:
        """Whether poor trials may be stopped early.

        A descent's merit does not show the count, if that is the objective.
        """
        return self.keys.goal.objectives != ("pile_count",)

    def _target(self, number: int, history: Sequence[Assessment]) -> tuple[int, tuple[float, ...]]:
        """The objective that a trial minimises, and the caps on the others.

        Along a front, one objective is minimised with the others capped at evenly spread levels
        between their best and worst (the ε-constraint method).
        """
        names = self.keys.goal.objectives
        found = np.array([assessment.objectives for assessment in history if assessment.feasible])
        if len(names) == 1 or number <= len(names) or len(found) < 2:
            return (number - 1) % len(names), ()
        from scipy.stats import qmc  # slow to import

        front = found[nondominated(found)]
        leading = next((k for k, name in enumerate(names) if name not in QUANTITIES), 0)
        shares = qmc.Halton(len(names) - 1, scramble=False).random(number - len(names) + 1)[-1]
        caps = front.min(axis=0) + np.insert(shares, leading, 0) * np.ptp(front, axis=0)
        caps[leading] = math.inf
        return leading, tuple(caps.tolist())

    def _best_layout(
        self, history: Sequence[Assessment], leading: int, caps: Sequence[float]
    ) -> list[list[float]]:
        def rank(assessment: Assessment) -> tuple[float, ...]:
            over = any(value > cap for value, cap in zip(assessment.objectives, caps, strict=False))
            return assessment.shortfall, over, assessment.objectives[leading]

        best = min(
            (assessment for assessment in history if assessment.complete), key=rank, default=None
        )
        study = self.rules.study.with_values(best.values if best else {})
        return list(Rules(study, self.rules.settings).given.piles.tolist())


def pick_count_and_diameter(trial: "optuna.Trial", rules: Rules) -> tuple[int, float | None]:
    """A trial's number of piles, and its diameter if that comes from a catalogue."""
    span, catalogue = rules.settings.count, rules.settings.diameters
    count = trial.suggest_int("count", *span) if span else len(rules.own.piles)
    return count, trial.suggest_categorical("diameter", catalogue) if catalogue else None


def evaluation_seconds(study: Study, keys: RangeSearch) -> float:
    """The estimated time to evaluate one layout on the search model."""
    model = Model(study)
    assembly = assembled(model, Workspace(), search_settings(study))
    phases = cost.estimate(model, assembly).seconds_by_phase
    return len(keys.goal.scenarios) * (sum(phases[cost.PILES :]) + 2e-4 * len(model.piles))


def _thresholds(history: Sequence[Assessment]) -> tuple[float, ...]:
    """The merits above which a trial is pruned, by the median rule.

    A trial goes on only while it does about as well as half of those before.
    """
    finished = [
        assessment.merits for assessment in history if assessment.feasible and assessment.merits
    ]
    if len(finished) < TRIALS_BEFORE_PRUNING:
        return ()
    medians = np.median(finished, axis=0)
    return tuple(
        float(m + margin * abs(m)) for m, margin in zip(medians, PRUNING_MARGINS, strict=False)
    )
