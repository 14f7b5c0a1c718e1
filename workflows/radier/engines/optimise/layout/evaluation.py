"""Smooth results of a layout on the search model, with their gradients."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from radier.engines.optimise.layout.models import search_settings
from radier.engines.optimise.layout.space.layouts import COLUMNS, PRESENCE, Layout
from radier.kinds.foundation.analysis.model import Model
from radier.kinds.foundation.analysis.solution import Solution, assembled, solutions
from radier.kinds.foundation.results import READINGS
from radier.kinds.foundation.results.reading import Measured, Priced
from radier.kinds.foundation.results.slopes import Slopes, priced_by_piles
from radier.kinds.foundation.schema.fields import Rates
from radier.kinds.foundation.study import Study
from radier.study.limits import Bound, subject_of
from radier.study.times import is_among
from radier_solver.arrays import Floats, Point
from radier_solver.foundation.adjoint import has_adjoint
from radier_solver.foundation.analysis.driver import Analysis
from radier_solver.foundation.results.differentiable import Measure, soft_max
from radier_solver.foundation.results.response import Response
from radier_solver.workspace import Workspace

_SCALARS = {name: each.read for name, each in READINGS.items() if not each.result.dimensions}
PRICED = {name: read for name, read in _SCALARS.items() if isinstance(read, Priced)}
PRICED["pile_count"] = Priced(lambda study: Rates(pile_count=1))
_MEASURED = {name: read for name, read in _SCALARS.items() if isinstance(read, Measured)}
QUANTITIES = tuple(PRICED)
DIFFERENTIABLE = (*_MEASURED, *QUANTITIES)


class Term(NamedTuple):
    """An objective or a limit: `sign` × a result, at its greatest over `combinations` and `times`.

    With none, all count. Over the scenarios it is the greatest too, unless it is `averaged`.
    """

    name: str
    sign: int = 1
    averaged: bool = False
    combinations: tuple[str, ...] = ()
    times: tuple[float, ...] = ()

    @classmethod
    def of(cls, bound: Bound) -> "Term":
        return cls(bound.name, bound.sign, False, bound.combinations, bound.times)

    @property
    def subject(self) -> str:
        return subject_of(self.name, self.combinations, self.times)

    def is_solved(self, scenarios: "Sequence[Scenario]") -> bool:
        """Whether it needs a solution, and so differs between the search model and the full one."""
        priced = PRICED.get(self.name)
        return not priced or any(priced.steel_rate(each.model.study) for each in scenarios)


@dataclass(frozen=True, eq=False)
class Scenario:
    """A study whose piles can be swapped without reading it again.

    `centre` is the origin of layouts, from the raft's middle.
    """

    model: Model
    workspace: Workspace
    centre: Point = (0.0, 0.0)

    @classmethod
    def of(cls, study: Study, workspace: Workspace, centre: Point = (0.0, 0.0)) -> "Scenario":
        return cls(Model(study), workspace, centre)

    def with_piles(self, layout: Layout, fading: bool = False) -> Model:
        """The model with all these piles. Unless they are `fading`, each is wholly present."""
        own, keys = self.model.pile_values, COLUMNS[: PRESENCE + fading]
        rows = (layout.piles + np.pad(self.centre, (0, len(COLUMNS) - 2)))[:, : len(keys)].tolist()
        pairs = zip(layout.sources, rows, strict=True)
        values = [own[source] | dict(zip(keys, row, strict=True)) for source, row in pairs]
        return replace(self.model, layout=values)


@dataclass(frozen=True, eq=False)
class Solved:
    """A layout in one scenario."""

    scenario: Scenario
    layout: Layout
    fading: bool = False

    @cached_property
    def model(self) -> Model:
        return self.scenario.with_piles(self.layout, self.fading)

    @cached_property
    def solutions(self) -> list[Solution]:
        """The layout's solution under each combination."""
        # The adjoint does not go back through a history of slip, so each stage is taken whole.
        settings = replace(search_settings(self.model.study), follows_slip=False)
        assembly = assembled(self.model, self.scenario.workspace, settings)
        return solutions(self.model, Analysis(assembly))

    def exact(self, term: Term) -> list[float]:
        if priced := PRICED.get(term.name):
            solved = priced.steel_rate(self.model.study)
            return [priced.over(self.solutions) if solved else priced.total(self.model)]
        return [float(_SCALARS[term.name](solution)) for solution in self._judged(term)]

    def steel(self, term: Term) -> list[tuple[Response, Measure]]:
        """Measures that add up to the steel that a term prices, if it prices any."""
        priced = PRICED.get(term.name)
        return priced.measures(self.solutions) if priced and term.is_solved([self.scenario]) else []

    def measures(self, term: Term, width: float) -> list[tuple[Response, Measure]]:
        """A term's measure under each of its combinations.

        There are none for a quantity such as volume, nor for a result with no derivative.
        """
        if term.name not in _MEASURED:
            return []
        return [_MEASURED[term.name].measure(solution, width) for solution in self._judged(term)]

    def _judged(self, term: Term) -> list[Solution]:
        named, times = term.combinations, term.times
        chosen = (each for each in self.solutions if not named or each.combination in named)
        return [each for each in chosen if not times or is_among(each.time or 0.0, times)]


class Evaluation:
    """The terms of one layout in every scenario: exact, smoothed, and their gradients."""

    def __init__(
        self, scenarios: Sequence[Scenario], layout: Layout, terms: Sequence[Term]
    ) -> None:
        self.terms = terms
        self._solved = [Solved(scenario, layout) for scenario in scenarios]
        self._measures: list[list[list[tuple[Response, Measure]]]] = []
        self._weights: list[list[Floats]] = []

    def exact(self) -> Floats:
        """The value of each term, with no smoothing."""
        worst = [
            [max(term.sign * v for v in s.exact(term)) for s in self._solved] for term in self.terms
        ]
        return np.array(
            [(np.mean if t.averaged else np.max)(w) for t, w in zip(self.terms, worst, strict=True)]
        )

    def without_gradient(self) -> set[str]:
        """The terms that have none here, such as a factor of safety against sliding."""
        pairs = ((term, solved) for term in self.terms for solved in self._solved)
        return {t.name for t, s in pairs if not all(has_adjoint(*m) for m in s.measures(t, 0.0))}

    def smoothed(self, widths: Floats) -> Floats:
        self._measures, self._weights, totals = [], [], []
        for term, width in zip(self.terms, widths, strict=True):
            measures = [solved.measures(term, width) for solved in self._solved]
            values = [
                [measure.value for _, measure in each] or solved.exact(term)
                for solved, each in zip(self._solved, measures, strict=True)
            ]
            # An unlimited factor of safety is large, and has no gradient.
            signed = [np.clip(term.sign * np.array(v), -1e9 * width, 1e9 * width) for v in values]
            worst, within = zip(*(soft_max(each, width) for each in signed), strict=True)
            if term.averaged:
                total, across = float(np.mean(worst)), np.full(len(worst), 1 / len(worst))
            else:
                total, across = soft_max(np.array(worst), width)
            totals.append(total)
            self._measures.append(measures)
            self._weights.append([term.sign * a * w for a, w in zip(across, within, strict=True)])
        return np.array(totals)

    def gradients(self, columns: Collection[int]) -> Floats:
        """The gradients of the values last smoothed, shaped (term, pile, column)."""
        total = np.zeros((len(self.terms), *self._solved[0].layout.piles.shape))
        for s, solved in enumerate(self._solved):
            # A combination that is far from governing has no weight, and needs no adjoint.
            counted = [
                (k, weight, measure)
                for k in range(len(self.terms))
                for weight, measure in zip(self._weights[k][s], self._measures[k][s], strict=False)
                if abs(weight) > 1e-9 and has_adjoint(*measure)
            ]
            for k, term in enumerate(self.terms):
                counted += [(k, self._weights[k][s][0], each) for each in solved.steel(term)]
            slopes = Slopes(solved.model, [measure for *_, measure in counted]) if counted else None
            for column in columns:
                by_pile = slopes.by_piles(COLUMNS[column]) if slopes else ()
                for (k, weight, _), row in zip(counted, by_pile, strict=True):
                    total[k, :, column] += weight * row
                for k, term in enumerate(self.terms):
                    if term.name in PRICED:
                        row = priced_by_piles(solved.model, PRICED[term.name], COLUMNS[column])
                        total[k, :, column] += self._weights[k][s][0] * row
        return total
