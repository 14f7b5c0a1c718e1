"""A layout's terms as rows, each with its slopes by every pile.

A term is the greatest of its rows. They are the places that govern it or soon might: each pile for
a result of the piles, and a spread of places for a result of the raft.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

import numpy as np

from radier.engines.optimise.layout.evaluation import PRICED, Solved, Term
from radier.engines.optimise.layout.space.layouts import COLUMNS, PRESENCE, SIZES, Layout
from radier.engines.optimise.layout.space.placement import family_heads
from radier.engines.optimise.layout.space.rules import Rules
from radier.engines.optimise.layout.subproblem import Subproblem
from radier.kinds.foundation.results.slopes import Slopes
from radier_solver.arrays import Floats, Ints
from radier_solver.foundation.adjoint import has_adjoint
from radier_solver.foundation.results.differentiable import Measure
from radier_solver.foundation.results.response import Response

BANDS = (0.08, 0.3)  # of a limit; places within each of these of it are sampled
PLACES_IN_A_BAND, MOST_REMEMBERED, MOST_PILES = 5, 8, 70
PILE_BAND = 0.45
# A pile that fades is held to its limits less and less, or it could never leave (Cheng and Guo
# 1997).
LENIENCE = 0.1
LARGE = 1e6  # times a term's size, in place of infinity
PRICE_STEP = 1e-4  # m
FORCES = re.compile("pile_(load|moment|shear)_")


class Rows(NamedTuple):
    """They are in the order of their `terms`. `owners` is the pile that each is about, or −1.

    `slopes` is shaped (row, pile, column), and leaves out what `Quantities` gives.
    """

    terms: Ints
    values: Floats
    owners: Ints
    slopes: Floats

    @property
    def starts(self) -> Ints:
        """The first row of each term."""
        return np.flatnonzero(np.diff(self.terms, prepend=-1))

    @property
    def peaks(self) -> Floats:
        """The value of each term."""
        return np.asarray(np.maximum.reduceat(self.values, self.starts))


class _Output(NamedTuple):
    """One entry of a measure, with the weight that it has in a row."""

    scenario: int
    response: Response
    measure: Measure
    entry: int
    weight: float


class _Row(NamedTuple):
    value: float
    outputs: tuple[_Output, ...] = ()
    owner: int = -1
    by_own_presence: float = 0.0  # the part of that slope which the outputs leave out


@dataclass(eq=False)
class Quantities:
    """What each pile adds to the terms that are totals, such as cost. It needs no solution."""

    subproblem: Subproblem
    _known: dict[tuple[float, ...], Floats] = field(default_factory=dict)

    def of(self, layout: Layout) -> Floats:
        """(term, pile), as if each pile were wholly present."""
        terms, scenario = self.subproblem.terms, self.subproblem.scenarios[0]
        keys = list(map(tuple, np.column_stack([layout.sources, layout.piles[:, SIZES]]).tolist()))
        if new := list({key: k for k, key in enumerate(keys) if key not in self._known}.values()):
            model = scenario.with_piles(Layout(layout.piles[new], layout.sources[new]))
            parts = np.zeros((len(terms), len(new)))
            for row, term in zip(parts, terms, strict=True):
                row += term.sign * PRICED[term.name].parts(model)[:-1] if term.name in PRICED else 0
            self._known.update(zip((keys[k] for k in new), parts.T, strict=True))
        return np.reshape([self._known[key] for key in keys], (-1, len(terms))).T

    def slopes(self, layout: Layout) -> Floats:
        """(term, pile, column)."""
        here = self.of(layout)
        slopes = np.zeros((*here.shape, len(COLUMNS)))
        slopes[..., PRESENCE] = here
        for column in SIZES:
            more = self.of(layout.with_column(column, layout.piles[:, column] + PRICE_STEP))
            slopes[..., column] = layout.piles[:, PRESENCE] * (more - here) / PRICE_STEP
        return slopes


@dataclass(eq=False)
class Lineariser:
    """It remembers the places that have governed, since they are likely to again."""

    subproblem: Subproblem
    rules: Rules
    _governed: defaultdict[tuple[int, ...], dict[int, None]] = field(
        default_factory=lambda: defaultdict(dict)
    )

    def at(self, layout: Layout, columns: Collection[int]) -> Rows:
        """Every pile of the layout must have some presence."""
        subproblem, heads = self.subproblem, family_heads(self.rules, layout)
        heads = np.where(heads < 0, np.arange(len(heads)), heads)
        solved = [Solved(scenario, layout, fading=True) for scenario in subproblem.scenarios]
        found = [
            (k, row) for k in range(len(subproblem.terms)) for row in self._rows(k, solved, heads)
        ]
        terms, owners = np.array([(k, row.owner) for k, row in found]).T
        slopes = np.zeros((len(found), *layout.piles.shape))
        for index, one in enumerate(solved):
            used = [(r, o) for r, (_, row) in enumerate(found) for o in row.outputs]
            _add_slopes(slopes, one, [each for each in used if each[1].scenario == index], columns)
        rows = Rows(terms, np.array([row.value for _, row in found]), owners, np.nan_to_num(slopes))
        for index, (_, row) in enumerate(found):
            rows.slopes[index, row.owner, PRESENCE] += row.by_own_presence
        sizes = subproblem.sizes(rows.peaks)[terms]
        return rows._replace(values=np.clip(rows.values, -LARGE * sizes, LARGE * sizes))

    def _rows(self, k: int, solved: list[Solved], heads: Ints) -> list[_Row]:
        term = self.subproblem.terms[k]
        each = [self._in_scenario(k, index, one, heads) for index, one in enumerate(solved)]
        if not term.averaged or len(each) == 1:
            return [row for rows in each for row in rows]
        ranked = zip(*(sorted(rows, key=lambda row: -row.value) for rows in each), strict=False)
        return [_sum(rows, 1 / len(each)) for rows in ranked]

    def _in_scenario(self, k: int, index: int, solved: Solved, heads: Ints) -> list[_Row]:
        term = self.subproblem.terms[k]
        cases = solved.measures(term, 0.0)
        if term.name in PRICED or not cases:
            outputs = tuple(_Output(index, *each, 0, term.sign) for each in solved.steel(term))
            return [_Row(max(term.sign * value for value in solved.exact(term)), outputs)]
        values = np.array([term.sign * float(measure.value) for _, measure in cases])
        ceiling = self.subproblem.ceilings[k - 1] - self.subproblem.bias[k] if k else values.max()
        size = abs(ceiling) or float(np.abs(values).max()) or 1.0
        parts = [_parts(term, measure) for _, measure in cases]
        if term.name.removeprefix("added_").startswith("pile_") and all(
            np.shape(each[0][1].value)[:1] == heads.shape for each in parts
        ):
            presence = solved.layout.piles[:, PRESENCE]
            is_force = bool(FORCES.search(term.name))
            whole = [(response, *each[0]) for (response, _), each in zip(cases, parts, strict=True)]
            return list(_of_piles(index, whole, presence, is_force, heads, ceiling, size))
        rows = []
        floors = [min(ceiling - band * size, values.max()) for band in BANDS]
        for case in np.flatnonzero(values >= floors[-1]).tolist():
            # Each part may fall this far below its peak before the place stops mattering.
            depths = [values[case] - floor for floor in floors]
            sampled = [
                [
                    _Row(value, (_Output(index, cases[case][0], entries, entry, sign),))
                    for entry, value in self._places((k, index, case, p), entries, sign, depths)
                ]
                for p, (sign, entries) in enumerate(parts[case])
            ]
            rows += [_sum(pair, 1.0) for pair in product(*sampled)]
        return rows

    def _places(
        self, key: tuple[int, ...], entries: Measure, sign: int, depths: list[float]
    ) -> list[tuple[int, float]]:
        """Entries near the peak. Their order follows the mesh, so runs of them lie together."""
        values, governed = sign * np.ravel(entries.value), self._governed[key]
        peak = int(values.argmax())
        governed[peak] = governed.pop(peak, None)
        floors = [values[peak] - depth for depth in depths]
        earlier = list(governed)[-MOST_REMEMBERED:]
        chosen = {peak, *(k for k in earlier if k < len(values) and values[k] >= floors[-1])}
        for floor in floors:
            runs = np.array_split(np.flatnonzero(values >= floor), PLACES_IN_A_BAND)
            chosen |= {int(run[values[run].argmax()]) for run in runs if len(run)}
        return [(entry, float(values[entry])) for entry in sorted(chosen)]


def _parts(term: Term, measure: Measure) -> tuple[tuple[int, Measure], ...]:
    peaks = measure.peaks
    return peaks.parts if peaks and peaks.sense == term.sign else ((term.sign, measure),)


def _of_piles(
    scenario: int,
    cases: list[tuple[Response, int, Measure]],
    presence: Floats,
    is_force: bool,
    heads: Ints,
    ceiling: float,
    size: float,
) -> Iterator[_Row]:
    """A row for each family of piles that is near the limit: its worst pile, in its worst case.

    A fading pile carries only its share of a force, and is judged by what a whole one would.
    """
    values = np.array([sign * each.value.reshape(len(heads), -1) for _, sign, each in cases])
    shares = presence**is_force
    whole = values.max(axis=(0, 2)) / shares
    worst = whole - size * LENIENCE * (1 / presence - 1)
    rates = size * LENIENCE / presence**2 - is_force * whole / presence
    order = np.argsort(-worst, kind="stable")
    order = order[np.sort(np.unique(heads[order], return_index=True)[1])][:MOST_PILES]
    for pile in order[worst[order] >= min(ceiling - PILE_BAND * size, worst.max())].tolist():
        case, place = divmod(int(values[:, pile].argmax()), values.shape[2])
        response, sign, entries = cases[case]
        entry = pile * values.shape[2] + place
        output = _Output(scenario, response, entries, entry, sign / shares[pile])
        yield _Row(float(worst[pile]), (output,), pile, float(rates[pile]))


def _sum(rows: Collection[_Row], share: float) -> _Row:
    outputs = (o._replace(weight=share * o.weight) for row in rows for o in row.outputs)
    return _Row(share * sum(row.value for row in rows), tuple(outputs))


def _add_slopes(
    slopes: Floats, solved: Solved, used: list[tuple[int, _Output]], columns: Collection[int]
) -> None:
    """Each entry needs one adjoint, however many rows it is in. Where the adjoint does not reach,
    the slopes stay 0 and only the values of other layouts tell the search anything."""
    numbers: dict[tuple[int, int], int] = {}
    measures: list[tuple[Response, Measure]] = []
    links = []
    for row, (_, response, measure, entry, weight) in used:
        if (key := (id(measure.value), entry)) not in numbers:
            shape = np.shape(measure.value)
            one = measure.take(np.unravel_index(entry, shape)) if shape else measure
            if not (np.isfinite(one.value) and has_adjoint(response, one)):
                continue
            numbers[key] = len(measures)
            measures.append((response, one))
        links.append((row, numbers[key], weight))
    adjoint = Slopes(solved.model, measures) if measures else None
    for column in columns if adjoint else ():
        assert adjoint
        by_pile = adjoint.by_piles(COLUMNS[column])
        for row, number, weight in links:
            slopes[row, :, column] += weight * by_pile[number]
