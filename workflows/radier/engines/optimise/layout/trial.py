"""One trial on a few piles that move or grow freely: start, descend, round and confirm."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from radier.engines.optimise.goal import Assessment, Goal
from radier.engines.optimise.layout.descent import DescentPass
from radier.engines.optimise.layout.evaluation import DIFFERENTIABLE, Term
from radier.engines.optimise.layout.rounding import rounded_sizes
from radier.engines.optimise.layout.space.compliance import misses, study_values
from radier.engines.optimise.layout.space.layouts import LENGTH, MILLIMETRE, SIZES, Layout, X, Y
from radier.engines.optimise.layout.space.placement import set_out
from radier.engines.optimise.layout.space.rules import Rules
from radier.engines.optimise.layout.space.sizes import in_classes, largest
from radier.engines.optimise.layout.space.starts import Start
from radier.engines.optimise.layout.space.variables import Variables
from radier.engines.optimise.layout.subproblem import Subproblem
from radier.errors import InputError, NoSolutionError
from radier.kinds.foundation.study import Study
from radier.study.optimise_settings import Optimise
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
        task, diameter = self.task, self.task.start.diameter
        picked = {"": diameter} if diameter else {}
        return Rules(task.base.with_values(task.picked), task.settings, picked)

    @cached_property
    def subproblem(self) -> Subproblem:
        task, aims = self.task, (self.task.leading, self.task.caps, self.task.deadline)
        whole = Subproblem.of(self.rules, task.goal, self.workspace, *aims)
        subproblem = whole.keeping({*DIFFERENTIABLE} - {"pile_count"})
        # The count does not change within a trial, so its piles are made as short as can be.
        if subproblem.terms[0].name == "pile_count":
            subproblem.terms = [Term("pile_length_total"), *subproblem.terms[1:]]
        return subproblem

    @cached_property
    def sizes(self) -> list[int]:
        return [column for column in SIZES if self.rules.span(column)]

    @cached_property
    def columns(self) -> list[int]:
        return [X, Y] * self.rules.varies("position") + self.sizes

    def assessment(self) -> Assessment:
        layout, merits = self._stable(self.task.start.layout(self.rules)), []
        start = layout.replacing(layout.piles.copy())
        subproblem = self.subproblem
        own, quicker = subproblem.scenarios, subproblem.vertical(layout, self.workspace)
        vertical = quicker.scenarios if quicker else ()
        limited = any(term.is_solved(own) for term in subproblem.terms[1:])
        for index, settings in enumerate(PASSES):
            subproblem.scenarios = vertical if vertical and index < VERTICAL_PASSES else own
            if switched := bool(vertical) and index == VERTICAL_PASSES:
                layout = self._stable(layout)
            if limited and (index == 1 or switched) and not subproblem.is_late:
                self._calibrate(layout, self._confirm(layout))
            layout = self._descend(layout, self.columns, *settings, False)
            merits.append(subproblem.merit(layout))
            if merits[-1] > (*self.task.thresholds, *[math.inf] * len(PASSES))[index]:
                return Assessment(self._values(layout), merits=merits, pruned=True)
        assessment = self._finish(layout)
        missed = {b.name for b in self.task.goal.bounds if assessment.misses[b.label] > 0}
        blind = missed - {*DIFFERENTIABLE}
        if missed and (
            blind or subproblem.is_late or missed & subproblem.evaluate(layout).without_gradient()
        ):
            assessment = min(
                [assessment, *self._retreat(layout, start)], key=lambda each: each.rank
            )
        return replace(assessment, merits=merits)

    def _retreat(self, end: Layout, start: Layout) -> Iterator[Assessment]:
        """Assessments on the way back towards the start, to meet limits with no gradient.

        The descent cannot see a limit that has no gradient. If its start meets them all, as it is
        or with the largest piles, the last layout on the way that does is found by halving. A
        descent that has run out of time falls back on those largest piles.
        """

        def judged(layout: Layout) -> Assessment:
            layout = set_out(self.rules, layout) if self.rules.varies("position") else layout
            if self.sizes:
                variables = Variables.of(
                    self.rules, in_classes(self.rules, layout), self.sizes, True
                )
                layout = rounded_sizes(self.subproblem, variables)
            try:
                return self._confirm(layout)
            except (NoSolutionError, InputError) as error:
                return Assessment({}, failure=str(error))

        anchors = [start, largest(self.rules, start)][: 1 + bool(self.sizes)]
        for anchor in anchors[-1:] if self.subproblem.is_late else anchors:
            yield (assessment := judged(anchor))
            if assessment.feasible:
                met, missed = anchor.piles, end.piles
                for _ in range(RETREATS):
                    if self.subproblem.is_late:
                        break
                    yield (assessment := judged(end.replacing(middle := (met + missed) / 2)))
                    met, missed = (middle, missed) if assessment.feasible else (met, middle)
                return

    def _finish(self, layout: Layout) -> Assessment:
        """Round the layout to buildable values.

        While the full model then misses a limit, descend again with that limit tightened.
        """
        assessments = []
        if self.rules.classes(LENGTH):
            layout = self._descend(in_classes(self.rules, layout), self.columns, *PASSES[-1], True)
        for safety in (*SAFETIES, None):
            layout = self._buildable(layout)
            assessments.append(assessment := self._confirm(layout))
            hopeless = len(assessments) > 1 and assessment.shortfall > FAR_FROM_FEASIBLE
            hopeless |= len(assessments) > 1 and self.subproblem.is_late
            if assessment.feasible or hopeless or not self.columns or safety is None:
                break
            self._calibrate(layout, assessment, safety)
            layout = self._descend(layout, self.columns, *POLISH, True)
        return min(assessments, key=lambda assessment: assessment.rank)

    def _stable(self, layout: Layout) -> Layout:
        """The starting layout, with the largest piles allowed if it would otherwise collapse."""
        try:
            self.subproblem.evaluate(layout).exact()
        except NoSolutionError:
            return largest(self.rules, layout)
        return layout

    def _descend(
        self, layout: Layout, columns: list[int], smoothing: float, iterations: int, classed: bool
    ) -> Layout:
        variables = Variables.of(self.rules, layout, columns, classed)
        if not len(variables.columns) or self.subproblem.is_late:
            return layout
        return DescentPass(self.subproblem, variables, smoothing).run(iterations)

    def _buildable(self, layout: Layout) -> Layout:
        rules = self.rules
        if rules.varies("position"):
            layout = set_out(rules, layout)
            if rules.step(X) > 10 * MILLIMETRE:
                layout = self._descend(layout, self.sizes, *POLISH, True)
        if not self.sizes:
            return layout
        return rounded_sizes(self.subproblem, Variables.of(rules, layout, self.sizes, True))

    def _values(self, layout: Layout) -> dict[str, Any]:
        return self.task.picked | study_values(self.rules, layout)

    def _confirm(self, layout: Layout) -> Assessment:
        assessment = self.task.goal.assess(self.task.base, self._values(layout), Workspace())
        return replace(assessment, misses=assessment.misses | misses(self.rules, layout))

    def _calibrate(self, layout: Layout, assessment: Assessment, safety: float = 0.001) -> None:
        self.subproblem.calibrate(self.subproblem.evaluate(layout).exact(), assessment, safety)
