"""Smooth results of a layout on the search model, with their gradients."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from radier.kinds.foundation.fields import Rates
from radier.kinds.foundation.model import Model
from radier.kinds.foundation.one_pile import pile_volume, solver_pile, whole_length
from radier.kinds.foundation.results import READINGS
from radier.kinds.foundation.schema import Study
from radier.kinds.foundation.solution import Solution, translated_errors
from radier.optimise.layout.rules import Layout
from radier_solver.arrays import Floats
from radier_solver.foundation.coupling import Coupling
from radier_solver.foundation.measures import MEASURES, Measure, soft_max
from radier_solver.foundation.model import Pile
from radier_solver.foundation.response import Response, respond
from radier_solver.foundation.sensitivity import DIAMETER, LENGTH, STEP, Sensitivity
from radier_solver.workspace import Workspace

QUANTITIES = ("pile_count", "pile_length_total", "concrete_volume", "cost", "carbon")
_OF_SETTLEMENT = ("settlement_max", "settlement_min", "settlement_differential", "tilt")
ADDED = {
    f"added_{name}": name for name in (*_OF_SETTLEMENT, "angular_distortion", "deflection_ratio")
}
DIFFERENTIABLE = (*MEASURES, *ADDED, *QUANTITIES)


class Term(NamedTuple):
    """`sign` × a result, at its greatest over the combinations; then over the scenarios, unless
    `averaged`."""

    name: str
    sign: int = 1
    averaged: bool = False


@dataclass(frozen=True, eq=False)
class Scenario:
    """A study whose piles can be swapped without reading it again."""

    model: Model
    workspace: Workspace

    @classmethod
    def of(cls, study: Study, workspace: Workspace) -> "Scenario":
        return cls(Model(study, searching=True, vertical=True), workspace)

    def sized(self, layout: Layout) -> list[dict[str, float | None]]:
        rows = zip(layout.sources, layout.piles[:, LENGTH:].tolist(), strict=True)
        return [self.model.pile_values[i] | {"length": a, "diameter": b} for i, (a, b) in rows]

    def piles(self, layout: Layout) -> tuple[Pile, ...]:
        study = self.model.study
        assert study.piles
        rows = zip(layout.piles[:, :2].tolist(), self.sized(layout), strict=True)
        return tuple(solver_pile(study.piles, study.soil, x, y, values) for (x, y), values in rows)

    def quantity(self, name: str, layout: Layout) -> tuple[float, Floats]:
        """The raft's part, and each pile's."""
        study = self.model.study
        assert study.piles
        rates = _UNIT_RATES.get(name) or getattr(study, name)
        sized = self.sized(layout)
        volumes = np.array([pile_volume(study.piles, values) for values in sized])
        each = rates.pile_volume * volumes + rates.pile_length * np.array(
            [*map(whole_length, sized)]
        )
        return rates.raft_volume * self.model.raft_volume, each + rates.pile_count


_UNIT_RATES = {
    "pile_count": Rates(pile_count=1),
    "pile_length_total": Rates(pile_length=1),
    "concrete_volume": Rates(raft_volume=1, pile_volume=1),
}


@dataclass(frozen=True, eq=False)
class Solved:
    """A layout in one scenario."""

    scenario: Scenario
    layout: Layout

    @cached_property
    def coupling(self) -> Coupling:
        foundation = replace(self.scenario.model.foundation, piles=self.scenario.piles(self.layout))
        return Coupling(foundation, self.scenario.workspace)

    @cached_property
    def responses(self) -> list[Response]:
        with translated_errors():
            return [respond(self.coupling, loads) for loads in self.scenario.model.intensities]

    @cached_property
    def before(self) -> list[Response]:
        """The same, before the ground moves."""
        with translated_errors():
            return [respond(self.coupling, loads, 0.0) for loads in self.scenario.model.intensities]

    @cached_property
    def added(self) -> list[Response]:
        return list(map(Response.since, self.responses, self.before))

    def exact(self, name: str) -> list[float]:
        if name in QUANTITIES:
            raft, piles = self.scenario.quantity(name, self.layout)
            return [raft + piles.sum()]
        read = READINGS[ADDED.get(name, name)].read
        responses = self.added if name in ADDED else self.responses
        return [read(Solution(self.scenario.model, response)) for response in responses]

    def quantity_gradient(self, name: str) -> Floats:
        gradient = np.zeros(self.layout.piles.shape)
        _, before = self.scenario.quantity(name, self.layout)
        for column in (LENGTH, DIAMETER):
            _, after = self.scenario.quantity(name, self._nudged(column, STEP))
            gradient[:, column] = (after - before) / STEP
        return gradient

    def sensitivity(self, columns: Collection[int]) -> Sensitivity:
        return Sensitivity(
            self.coupling, lambda *how: self.scenario.piles(self._nudged(*how)), columns
        )

    def _nudged(self, column: int, steps: Floats | float) -> Layout:
        piles = self.layout.piles.copy()
        piles[:, column] += steps
        return self.layout.replacing(piles)


class Evaluation:
    """`values` has one entry for each term, smoothed over its width."""

    def __init__(
        self, scenarios: Sequence[Scenario], layout: Layout, terms: Sequence[Term]
    ) -> None:
        self.terms = terms
        self._solved = [Solved(scenario, layout) for scenario in scenarios]
        self._measures: list[list[list[Measure]]] = []
        self._weights: list[list[Floats]] = []

    def exact(self) -> Floats:
        """Each term with no smoothing."""
        worst = [
            [max(term.sign * v for v in s.exact(term.name)) for s in self._solved]
            for term in self.terms
        ]
        return np.array(
            [(np.mean if t.averaged else np.max)(w) for t, w in zip(self.terms, worst, strict=True)]
        )

    def smoothed(self, widths: Floats) -> Floats:
        self._measures, self._weights, totals = [], [], []
        for term, width in zip(self.terms, widths, strict=True):
            measures = [_measures(solved, term.name, width) for solved in self._solved]
            # An unlimited factor of safety is large, and has no gradient.
            values = [
                np.clip([term.sign * m.value for m in each], -1e9 * width, 1e9 * width)
                for each in measures
            ]
            worst, within = zip(*(soft_max(each, width) for each in values), strict=True)
            if term.averaged:
                total, across = float(np.mean(worst)), np.full(len(worst), 1 / len(worst))
            else:
                total, across = soft_max(np.array(worst), width)
            totals.append(total)
            self._measures.append(measures)
            self._weights.append([term.sign * a * w for a, w in zip(across, within, strict=True)])
        return np.array(totals)

    def gradients(self, columns: Collection[int]) -> Floats:
        """(term, pile, column), of the values last smoothed."""
        total = np.zeros((len(self.terms), *self._solved[0].layout.piles.shape))
        mechanical = [k for k, term in enumerate(self.terms) if term.name not in QUANTITIES]
        for s, solved in enumerate(self._solved):
            for k, term in enumerate(self.terms):
                if k not in mechanical:
                    total[k] += self._weights[k][s][0] * solved.quantity_gradient(term.name)
            sensitivity = solved.sensitivity(columns)
            for c, response in enumerate(solved.responses if mechanical else ()):
                counted = [k for k in mechanical if abs(self._weights[k][s][c]) > 1e-9]
                if counted:
                    total[counted] += self._weighted(sensitivity, response, counted, s, c)
                if added := [k for k in counted if self.terms[k].name in ADDED]:
                    total[added] -= self._weighted(sensitivity, solved.before[c], added, s, c)
        return total

    def _weighted(
        self, by: Sensitivity, response: Response, terms: list[int], scenario: int, combination: int
    ) -> Floats:
        gradients = by.gradients(
            response, [self._measures[k][scenario][combination] for k in terms]
        )
        weights = np.array([self._weights[k][scenario][combination] for k in terms])
        return np.asarray(weights[:, None, None] * gradients)


def _measures(solved: Solved, name: str, width: float) -> list[Measure]:
    if name in QUANTITIES:
        return [Measure(value) for value in solved.exact(name)]
    responses = solved.added if name in ADDED else solved.responses
    return [MEASURES[ADDED.get(name, name)](response, width) for response in responses]
