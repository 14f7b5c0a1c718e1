"""One trial of the gradient search: start, descend, round, and confirm on the full model."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from radier.engines.optimise.goal import Assessment, Goal, own_workspace
from radier.engines.optimise.layout.descent import FEW_PILES, DescentPass, Subproblem
from radier.engines.optimise.layout.evaluation import DIFFERENTIABLE, QUANTITIES, Scenario, Term
from radier.engines.optimise.layout.models import vertical_version
from radier.engines.optimise.layout.placement import set_out
from radier.engines.optimise.layout.rounding import length_classes, rounded_sizes
from radier.engines.optimise.layout.rules import DIAMETER, LENGTH, MILLIMETRE, Layout, Rules, X, Y
from radier.engines.optimise.layout.starts import Start
from radier.engines.optimise.layout.variables import Variables
from radier.errors import InputError, NoSolutionError
from radier.kinds.foundation.study import Study
from radier.study.limits import subject_of
from radier.study.optimise_settings import Optimise
from radier_solver.arrays import Ints
from radier_solver.workspace import Workspace

PASSES = ((0.02, 30), (0.005, 35), (0.0015, 35))  # smoothing, and iterations
VERTICAL_PASSES = 2  # of those, on the vertical version of a study that has one
POLISH = (0.0015, 12)
SAFETIES = (0.002, 0.005, 0.012, 0.03)  # of a limit, each time that the full model misses one
FAR_FROM_FEASIBLE = 0.05
RETREATS = 6  # halvings of the way back to a layout that meets a limit with no gradient


@dataclass(frozen=True)
class Descent:
    """One trial of the gradient search.

    It minimises objective number `leading`, with the others under `caps` where those are finite.

    A trial whose merit after a pass is above that pass's threshold is pruned.
    """

    base: Study
    settings: Optimise
    goal: Goal
    picked: dict[str, Any]
    start: Start
    leading: int = 0
    caps: tuple[float, ...] = ()
    thresholds: tuple[float, ...] = ()
    deadline: float = math.inf

    @property
    def identity(self) -> str:
        return repr((sorted(self.picked.items()), self.start, self.leading, self.caps))

    def __call__(self, workspace: Workspace) -> Assessment:
        return _Run(self, workspace).assessment()


@dataclass(eq=False)
class _Run:
    task: Descent
    workspace: Workspace

    @cached_property
    def rules(self) -> Rules:
        return Rules(self.task.base.with_values(self.task.picked), self.task.settings)

    @cached_property
    def subproblem(self) -> Subproblem:
        task, goal = self.task, self.task.goal
        scenarios = [
            Scenario.of(self.rules.study.with_values(values), own_workspace(self.workspace, index))
            for index, values in enumerate(goal.scenarios)
        ]
        objectives = [Term(n, 1, goal.averaged, goal.judged_in.get(n, ())) for n in goal.objectives]
        limited = [
            (Term(b.name, b.sign, False, b.combinations), b.sign * b.value) for b in goal.bounds
        ]
        limited += [pair for pair in zip(objectives, task.caps, strict=False) if pair[1] < math.inf]
        movable = set(DIFFERENTIABLE) - {"pile_count"}
        limited = [pair for pair in limited if pair[0].name in movable]
        leading = objectives[task.leading]
        # The count does not change within a trial, so its piles are made as short as can be.
        leading = Term("pile_length_total") if leading.name == "pile_count" else leading
        terms = [leading, *(term for term, _ in limited)]
        ceilings = np.array([ceiling for _, ceiling in limited])
        return Subproblem(scenarios, terms, ceilings, np.zeros(len(terms)), task.deadline)

    @cached_property
    def sizes(self) -> list[int]:
        return [column for column in (LENGTH, DIAMETER) if self.rules.span(column)]

    @cached_property
    def columns(self) -> list[int]:
        return [X, Y] * self.rules.varies("position") + self.sizes

    def assessment(self) -> Assessment:
        layout, merits = self._stable(self.task.start.layout(self.rules)), []
        start = layout.replacing(layout.piles.copy())
        subproblem = self.subproblem
        own, vertical = subproblem.scenarios, self._vertical_scenarios(layout)
        limited = any(term.name not in QUANTITIES for term in subproblem.terms[1:])
        for index, settings in enumerate(PASSES):
            subproblem.scenarios = vertical if vertical and index < VERTICAL_PASSES else own
            if switched := bool(vertical) and index == VERTICAL_PASSES:
                layout = self._stable(layout)
            if limited and (index == 1 or switched):
                self._calibrate(layout, self._confirm(layout))
            layout = self._descend(layout, self.columns, *settings)
            merits.append(subproblem.merit(layout))
            if merits[-1] > (*self.task.thresholds, *[math.inf] * len(PASSES))[index]:
                return Assessment(self._values(layout), merits=merits, pruned=True)
        assessment = self._finish(layout)
        missed = {b.name for b in self.task.goal.bounds if assessment.misses[b.label] > 0}
        if missed and (
            missed - {*DIFFERENTIABLE} or missed & subproblem.evaluate(layout).without_gradient()
        ):
            assessment = min(
                [assessment, *self._retreat(layout, start)], key=lambda each: each.rank
            )
        return replace(assessment, merits=merits)

    def _vertical_scenarios(self, layout: Layout) -> list[Scenario]:
        """Those of the first passes. There are none unless the layout stands in every one."""
        subproblem, scenarios = self.subproblem, []
        names = [term.name for term in subproblem.terms]
        workspace = self.workspace.cached("vertical version", None, Workspace)
        for index, own in enumerate(subproblem.scenarios):
            if not (study := vertical_version(own.model.study, names)):
                return []
            scenarios.append(Scenario.of(study, own_workspace(workspace, index)))
        try:
            replace(subproblem, scenarios=scenarios).evaluate(layout).exact()
        except (NoSolutionError, InputError):
            return []
        return scenarios

    def _retreat(self, end: Layout, start: Layout) -> Iterator[Assessment]:
        """Assessments on the way back towards the start, to meet limits with no gradient.

        The descent cannot see a limit that has no gradient. If its start meets them all, as it is
        or with the largest piles, the last layout on the way that does is found by halving.
        """

        def judged(layout: Layout) -> Assessment:
            layout = set_out(self.rules, layout) if self.rules.varies("position") else layout
            if self.sizes:
                classes = length_classes(self.rules, layout)
                variables = Variables.of(self.rules, layout, self.sizes, classes)
                layout = rounded_sizes(self.subproblem, variables)
            try:
                return self._confirm(layout)
            except (NoSolutionError, InputError) as error:
                return Assessment({}, failure=str(error))

        for anchor in [start, self._largest(start)][: 1 + bool(self.sizes)]:
            yield (assessment := judged(anchor))
            if assessment.feasible:
                met, missed = anchor.piles, end.piles
                for _ in range(RETREATS):
                    yield (assessment := judged(end.replacing(middle := (met + missed) / 2)))
                    met, missed = (middle, missed) if assessment.feasible else (met, middle)
                return

    def _finish(self, layout: Layout) -> Assessment:
        """Round the layout to buildable values.

        While the full model then misses a limit, descend again with that limit tightened.
        """
        classes, assessments = length_classes(self.rules, layout), []
        if classes is not None:
            layout = self._descend(layout, self.columns, *PASSES[-1], classes)
        for safety in (*SAFETIES, None):
            layout = self._buildable(layout, classes)
            assessments.append(assessment := self._confirm(layout))
            hopeless = len(assessments) > 1 and assessment.shortfall > FAR_FROM_FEASIBLE
            if assessment.feasible or hopeless or not self.columns or safety is None:
                break
            self._calibrate(layout, assessment, safety)
            self.subproblem.deadline = max(self.subproblem.deadline, time.time() + 5)
            layout = self._descend(layout, self.columns, *POLISH, classes)
        return min(assessments, key=lambda assessment: assessment.rank)

    def _stable(self, layout: Layout) -> Layout:
        """The starting layout, with the largest piles allowed if it would otherwise collapse."""
        try:
            self.subproblem.evaluate(layout).exact()
        except NoSolutionError:
            return self._largest(layout)
        return layout

    def _largest(self, layout: Layout) -> Layout:
        piles = layout.piles.copy()
        for column in self.sizes:
            piles[~self.rules.is_fixed(layout), column] = max(self.rules.span(column) or ())
        return layout.replacing(piles)

    def _descend(
        self,
        layout: Layout,
        columns: list[int],
        smoothing: float,
        iterations: int,
        classes: Ints | None = None,
    ) -> Layout:
        variables = Variables.of(self.rules, layout, columns, classes)
        if not len(variables.columns):
            return layout
        # Many piles move only a short way in a pass, so they take more and shorter passes.
        repeats = 1 if len(layout.piles) <= FEW_PILES or X not in columns else 2
        for _ in range(repeats):
            layout = DescentPass(self.subproblem, variables, smoothing).run(
                math.ceil(iterations / repeats)
            )
            variables = Variables.of(self.rules, layout, columns, classes)
        return layout

    def _buildable(self, layout: Layout, classes: Ints | None) -> Layout:
        rules = self.rules
        if rules.varies("position"):
            layout = set_out(rules, layout)
            if rules.step(X) > 10 * MILLIMETRE:
                layout = self._descend(layout, self.sizes, *POLISH, classes)
        if not self.sizes:
            return layout
        return rounded_sizes(self.subproblem, Variables.of(rules, layout, self.sizes, classes))

    def _values(self, layout: Layout) -> dict[str, Any]:
        return self.task.picked | self.rules.values(layout)

    def _confirm(self, layout: Layout) -> Assessment:
        assessment = self.task.goal.assess(self.task.base, self._values(layout), Workspace())
        return replace(assessment, misses=assessment.misses | self.rules.misses(layout))

    def _calibrate(self, layout: Layout, assessment: Assessment, safety: float = 0.001) -> None:
        """Shift each limit by what the full model adds to the search model at this layout."""
        subproblem = self.subproblem
        coarse = subproblem.evaluate(layout).exact()
        for k, term in enumerate(subproblem.terms):
            extremes = assessment.extremes[subject_of(term.name, term.combinations)]
            full = term.sign * extremes[term.sign > 0]
            solved = term.name not in QUANTITIES and not term.averaged
            if k and solved and math.isfinite(full - coarse[k]):
                subproblem.bias[k] = full - coarse[k] + safety * subproblem.sizes(coarse)[k]
