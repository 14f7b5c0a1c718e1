"""Optuna picks the grid, the diameters and any other keys, and a selection finishes each pick."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from radier.engines.optimise.goal import Assessment
from radier.engines.optimise.layout.descent import FEW_PILES
from radier.engines.optimise.layout.gradient_search import GradientSearch
from radier.engines.optimise.layout.picks import catalogues, diameter_key, pick_diameters, pick_grid
from radier.engines.optimise.layout.selection.trial import STARTS, Effort, Selection
from radier.engines.optimise.layout.space.layouts import DIAMETER, gaps
from radier.engines.optimise.layout.space.rules import Rules
from radier.engines.optimise.layout.space.sites import spacing_steps
from radier.engines.optimise.strategy import Attempt

if TYPE_CHECKING:
    import optuna

BUDGET = 250.0  # seconds on one core that the default number of trials aims at
FEWEST_TRIALS, MOST_TRIALS = 4, 8  # besides the study's own design, and with nothing to pick
OPENING = ("own", "full", "lean", "scattered")
EVALUATIONS_IN_A_STEP, EVALUATIONS_IN_A_ROUND = 2.5, 5.0


def needs_selection(rules: Rules) -> bool:
    """Whether a search is one for this package. Otherwise a few piles move or grow freely."""
    settings = rules.settings
    stepped = (settings.length_step or settings.length_classes) and not rules.varies("position")
    many = max([len(rules.own.piles), *(settings.count or ())]) > FEW_PILES
    own_keys = settings.groups or settings.grid_spacing or settings.diameter_classes
    return bool(rules.varies("presence") or stepped or many or own_keys)


@dataclass(frozen=True, eq=False)
class SelectionSearch(GradientSearch):
    @cached_property
    def efforts(self) -> tuple[Effort, Effort]:
        vertical, own = self.evaluation_times
        return Effort.at(vertical or own), Effort.at(own)

    @cached_property
    def trial_seconds(self) -> float:
        (vertical, own), (first, last) = self.evaluation_times, self.efforts
        relaxing = first.steps * EVALUATIONS_IN_A_STEP * (1 + 2 * self.rules.varies("position"))
        seconds = (relaxing + first.rounds * EVALUATIONS_IN_A_ROUND) * (vertical or own)
        return seconds + (bool(vertical) * last.rounds + 3) * EVALUATIONS_IN_A_ROUND * own

    @property
    def default_trials(self) -> int:
        affordable = min(max(BUDGET / self.trial_seconds, FEWEST_TRIALS), MOST_TRIALS)
        return 1 + 2 * round(affordable / 2) + 4 * (self._choices + self._objectives - 1)

    def waits_for(self, number: int) -> bool:
        """The first trial that reworks the best layout must know it."""
        reworks = number == len(OPENING) + 1 and self._objectives == 1
        return reworks or super().waits_for(number)

    def presets(self, number: int) -> Mapping[str, Any]:
        """The first two trials keep as much of the study as they can. If that is not enough, the
        third has the most pile allowed."""
        presets: dict[str, Any] = {"start": self._start(number)}
        rules, settings = self.rules, self.rules.settings
        own = rules.own.piles
        if number <= 2:
            presets |= {each.key: each.own(self.keys.base) for each in self.keys.ranges}
        for name, sizes in catalogues(rules).items() if number <= 3 else ():
            members = (m for f, m in rules.by_freedom(rules.own) if f.catalogue == name)
            usual = np.median(own[next(members), DIAMETER]) if number <= 2 else max(sizes)
            presets[diameter_key(name)] = min(sizes, key=lambda size: abs(size - usual))
        if settings.grid_spacing and number <= 3:
            low, high, step = spacing_steps(rules)
            usual = np.median(gaps(own[:, :2])) if number <= 2 and len(own) > 1 else rules.spacing
            steps = np.ceil((np.clip(max(usual, rules.spacing), low, high) - low) / step - 1e-6)
            presets["grid_spacing"] = round(float(low + step * steps), 8)
        return {name: value for name, value in presets.items() if value is not None}

    def propose(
        self, trial: "optuna.Trial", history: Sequence[Assessment], deadline: float
    ) -> Attempt:
        rules, settings, picked = self.rules, self.rules.settings, self.keys.pick(trial)
        start = trial.suggest_categorical("start", STARTS)
        most = start in ("lean", "scattered")
        count = max(len(rules.own.piles), settings.count[most]) if settings.count else None
        choices = picked, pick_diameters(trial, rules), pick_grid(trial, rules), count
        leading, caps = self._target(trial.number, history)
        parent = self._best_layout(history, leading, caps) if start == "from_best" else ()
        variant = trial.number if start in ("scattered", "from_best") else 0
        task = rules.study, settings, self.keys.goal, *choices, start, variant, self.efforts
        return Selection(*task, parent, leading, caps, deadline)

    @property
    def _choices(self) -> int:
        settings = self.rules.settings
        picked = (len(sizes) > 1 for sizes in catalogues(self.rules).values())
        diameters = 0 if settings.diameter_classes else sum(picked)
        return len(self.keys.ranges) + bool(settings.grid_spacing) + diameters

    def _start(self, number: int) -> str:
        if self._objectives > 1:
            return "full"
        if number <= len(OPENING):
            varied = number <= 2 or not self._choices or self.rules.settings.count
            return OPENING[number - 1] if varied else "full"
        return ("full", "from_best")[number % 2] if self._choices else STARTS[3 + (number % 4 != 0)]
