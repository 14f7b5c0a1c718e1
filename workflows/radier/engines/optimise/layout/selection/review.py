"""Looking again at a search's best design: trimming it, and pricing its limits.

Its piles stay where they are, unless nothing else about them may change.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from radier.engines.optimise.goal import Assessment, Goal
from radier.engines.optimise.layout.selection.local_search import LocalSearch
from radier.engines.optimise.layout.selection.relaxation import Relaxation
from radier.engines.optimise.layout.selection.trial import Effort
from radier.engines.optimise.layout.space.compliance import broken, rules_of_design, study_values
from radier.engines.optimise.layout.space.layouts import DIAMETER, Layout, X, Y
from radier.engines.optimise.layout.space.rules import Rules
from radier.engines.optimise.layout.space.sites import mended
from radier.engines.optimise.layout.subproblem import Subproblem
from radier.errors import RadierError
from radier.kinds.foundation.study import Study
from radier.study.limits import Bound
from radier_solver.workspace import Workspace

LEAST_GAIN = 2e-4  # of the objective, where lengths have no step
LEAST_SCREEN = 0.03  # of a limit; a move that is predicted to break it by less is always tried
STEPS_OF_POSITIONS = 10


@dataclass(frozen=True, eq=False)
class Review:
    """`rules` are those of the design's own trial, and `design` is its verdict on the full
    model."""

    rules: Rules
    goal: Goal
    design: Assessment
    effort: Effort
    deadline: float = math.inf

    def trimmed(self, workspace: Workspace) -> Assessment:
        """The design once no single pile can be dropped or resized to advantage."""
        search = self._search(self.goal, workspace)
        if not (tried := search.visit(self._rules.own)):
            return self.design
        search.confirm(tried)
        if self._rules.varies("length") and not self._rules.settings.length_step:
            search.trim(tried, LEAST_SCREEN, 2, LEAST_GAIN)
        else:  # where layouts are quick to solve, every move is tried
            most = self.effort.confirmations
            search.trim(tried, LEAST_SCREEN * (most / 3) ** 2, most, 1e-9)
        return min(search.confirmed.values(), key=search.subproblem.rank)

    def saving(self, relaxed: dict[Bound, Bound], workspace: Workspace) -> float | None:
        """How much less the objective is found to be with a limit relaxed, on the search model.

        None if there is no time to find out.
        """
        bounds = tuple(relaxed.get(bound, bound) for bound in self.goal.bounds)
        search, rules = self._search(replace(self.goal, bounds=bounds), workspace), self._rules
        subproblem, rounds = search.subproblem, 2 + self.effort.rounds // 5
        if subproblem.is_late or not (start := search.visit(rules.own)):
            return None
        search.confirm(start)
        if rules.settings.varied == ("position",):
            descent = Relaxation(subproblem, rules, [X, Y], STEPS_OF_POSITIONS, self.deadline)
            for layout in descent.layouts(rules.own):
                search.visit(mended(rules, layout))
        search.improve(rounds, rounds, hopeful=0)
        best = search.best or start
        saved = max(float(start.values[0] - best.values[0]), 0.0)
        return None if subproblem.is_late and not saved else saved

    @cached_property
    def _study(self) -> Study:
        return self.rules.study.with_values(self.design.values)

    @cached_property
    def _rules(self) -> Rules:
        """A catalogue that gives one diameter to all has given it."""
        rules = rules_of_design(self.rules, self._study)
        piles = ((f, rules.own.piles[own, DIAMETER]) for f, own in rules.by_freedom(rules.own))
        return replace(rules, picked={f.catalogue: float(d.max()) for f, d in piles if f.diameters})

    def _search(self, goal: Goal, workspace: Workspace) -> LocalSearch:
        subproblem = Subproblem.of(self._rules, goal, workspace, deadline=self.deadline)
        return LocalSearch(subproblem, self._rules, self._judge, {self._rules.own.key: self.design})

    def _judge(self, layout: Layout) -> Assessment:
        """The rules keep the names that they have in the design's own verdict."""
        if rules := broken(self._rules, layout):
            return Assessment({}, failure=f"it breaks {', '.join(sorted(rules))}")
        values: dict[str, Any] = self.design.values | study_values(self._rules, layout)
        try:
            assessment = self.goal.assess(self.rules.study, values, Workspace())
        except RadierError as error:
            return Assessment({}, failure=str(error))
        misses = self.design.misses | assessment.misses
        return replace(assessment, misses=misses, merits=self.design.merits)
