"""A descent in which piles may fade, by sequential linear programming.

Each step solves a linear programme in the rows' slopes, within move limits that shrink where a
variable turns back. A growing charge on half-present piles then makes each one stay or go.
"""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csr_array, hstack, vstack

from radier.engines.optimise.layout.selection.linearised import Lineariser, Quantities, Rows
from radier.engines.optimise.layout.selection.spare_sites import promising
from radier.engines.optimise.layout.space.layouts import COLUMNS, PRESENCE, SIZES, Layout, X
from radier.engines.optimise.layout.space.rules import Rules
from radier.engines.optimise.layout.space.sites import crowded_pairs
from radier.engines.optimise.layout.space.sizes import in_classes
from radier.engines.optimise.layout.space.starts import MARGIN
from radier.engines.optimise.layout.space.variables import Clearances, Variables
from radier.engines.optimise.layout.subproblem import PENALTY, Subproblem
from radier.errors import NoSolutionError
from radier_solver.arrays import Floats

# The first move limits: of the mean spacing, of a size's range, and of a whole pile.
POSITION_MOVE, SIZE_MOVE, PRESENCE_MOVE = 0.15, 0.15, 0.25
SHRINK, GROW, LAST_MOVE = 0.6, 1.25, 0.15
CHARGED_FROM, CLASSED_FROM = 0.2, 0.65  # as shares of the descent
STEADY = 3e-4  # of the objective; after a step that changes it less, the descent hurries on
GREATEST_CHARGE = 1.5  # times what a mean pile does to the objective


@dataclass(eq=False)
class Relaxation:
    """`until` is the time by which it must end, which may leave it fewer steps."""

    subproblem: Subproblem
    rules: Rules
    columns: Sequence[int]
    steps: int
    until: float

    def run(self, layout: Layout) -> Layout:
        return [layout, *self.layouts(layout)][-1]

    def layouts(self, layout: Layout) -> Iterator[Layout]:
        """The layout after each step, less the sites that are no longer worth following."""
        rules, began = self.rules, time.time()
        lineariser, quantities = Lineariser(self.subproblem, rules), Quantities(self.subproblem)
        widest = self._first_limits(layout)
        limits, last, stood, classed = widest.copy(), np.zeros(widest.shape), None, False
        step, before = 0, np.nan
        while True:
            progress = max(step / self.steps, (time.time() - began) / max(self.until - began, 1e-9))
            if progress >= 1:
                break
            step += 1
            if progress >= CLASSED_FROM and not classed:
                layout, classed = in_classes(rules, layout), True
            variables = Variables.of(rules, layout, self.columns, classed)
            if not len(variables.columns):
                break
            layout = variables.layout_for(np.clip(variables.numbers, *variables.bounds(0.0)))
            try:
                rows = lineariser.at(layout, set(variables.columns.tolist()))
            except NoSolutionError:
                if stood is None:
                    raise
                layout, limits = stood.replacing((stood.piles + layout.piles) / 2), limits / 2
                continue
            steady = abs(rows.peaks[0] - before) < STEADY * abs(before)
            settled = steady and self.subproblem.excess(rows.peaks).max(initial=0.0) < 10 * STEADY
            step, before = step + 2 * settled, rows.peaks[0]
            kept = promising(self.subproblem, rules, layout, rows, 2) | (progress < CHARGED_FROM)
            rows = rows._replace(slopes=rows.slopes + quantities.slopes(layout)[rows.terms])
            limits = np.minimum(limits, widest * (1 - (1 - LAST_MOVE) * progress**2))
            variables = Variables(rules, layout, variables.index, variables.signs)
            stood, layout = layout, self._stepped(variables, rows, limits, progress)
            change = layout.piles - stood.piles
            limits, last = limits * np.where(change * last < -1e-12, SHRINK, GROW), change
            kept |= layout.piles[:, PRESENCE] > stood.piles[:, PRESENCE] + 1e-9
            layout, stood = layout.only(kept), stood.only(kept)
            widest, limits, last = widest[kept], limits[kept], last[kept]
            yield layout

    def _first_limits(self, layout: Layout) -> Floats:
        limits = np.zeros((len(layout.piles), len(COLUMNS)))
        limits[:, :2] = POSITION_MOVE * np.sqrt(self.rules.outline.area / len(limits))
        limits[:, PRESENCE] = PRESENCE_MOVE
        for freedom, own in self.rules.by_freedom(layout):
            for column in filter(freedom.varies, SIZES):
                limits[own, column] = SIZE_MOVE * np.ptp(freedom.span(column))
        return limits

    def _stepped(self, variables: Variables, rows: Rows, limits: Floats, progress: float) -> Layout:
        """The programme's unknowns are the changes of the free numbers, as shares of their limits,
        and then the objective and the excess over each limit."""
        subproblem, numbers, units = self.subproblem, variables.numbers, variables.least(limits)
        units, count = np.maximum(units, 1e-9), len(subproblem.terms)
        sizes = subproblem.sizes(rows.peaks)[rows.terms]
        zeros = np.append(rows.peaks[0], subproblem.ceilings - subproblem.bias[1:])[rows.terms]
        slopes = variables.gather(rows.slopes) / sizes[:, None]
        rates, slack = self._clearances(variables, float(limits[:, X].max()))
        matrix = vstack(
            [
                csr_array(np.hstack([slopes * units, -np.eye(count)[rows.terms]])),
                hstack([csr_array(rates * units), csr_array((len(rates), count))]),
            ]
        )
        governing = slopes[rows.values[rows.terms == 0].argmax()]
        charges = _charges(variables, governing, progress)
        changes = np.clip((variables.bounds(np.inf) - numbers) / units, -1, 1).T.tolist()
        solver: Any = linprog
        found = solver(
            np.concatenate([charges * units, [1.0], np.full(count - 1, PENALTY)]) * len(numbers),
            matrix,
            np.append((zeros - rows.values) / sizes, slack),
            bounds=[*changes, (None, None), *[(0, None)] * (count - 1)],
        )
        return variables.layout_for(numbers + (units * found.x[:-count] if found.success else 0))

    def _clearances(self, variables: Variables, reach: float) -> tuple[Floats, Floats]:
        """Rates and slack, such that rates × change ≤ slack.

        Piles that move keep their distances, and of two that are too close only one is present.
        """
        layout, numbers = variables.layout, variables.numbers
        if X in self.columns:
            margin = max(MARGIN, self.rules.step(X))  # for rounding
            distances, rates = Clearances.within(variables, reach, margin).at(numbers)
            return -rates, np.maximum(distances, 0.0)
        pairs = crowded_pairs(self.rules, layout)
        pairs = pairs[(variables.index[pairs, PRESENCE] >= 0).any(axis=1)]
        rates = np.zeros((len(pairs), len(numbers) + 1))  # the last column takes what is not free
        np.add.at(rates, (np.arange(len(pairs))[:, None], variables.index[pairs, PRESENCE]), 1.0)
        spare = 1 - layout.piles[pairs, PRESENCE].sum(axis=1)
        return rates[:, :-1], np.maximum(spare, 0.0)


def _charges(variables: Variables, objective: Floats, progress: float) -> Floats:
    """The slope of a charge in proportion to s (1 − s), where s is a pile's presence."""
    fades, index = variables.columns == PRESENCE, variables.index[:, PRESENCE]
    if not fades.any():
        return np.zeros(len(fades))
    members = np.bincount(index[index >= 0], minlength=len(fades))
    rate = GREATEST_CHARGE * np.clip((progress - CHARGED_FROM) / (0.85 - CHARGED_FROM), 0, 1)
    worth = np.abs(objective[fades]).sum() / members.sum()
    return np.asarray(rate * worth * members * (1 - 2 * variables.numbers))
