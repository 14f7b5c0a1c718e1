"""The ground's flexibility between given sets of loads on piles that bend.

Between two upright piles of given sizes it is smooth in the logarithm of their distance, and a
series of order 2 in their bearing. So a small table serves all such pairs.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from radier_solver import parallel
from radier_solver.arrays import Bools, Floats, Ints, even_rows
from radier_solver.ground.protocol import Continuum
from radier_solver.jit import kernel
from radier_solver.structures.pile.group import PileGroup

STEP = 0.1  # in log distance; a cubic through four entries then errs by about 1e-6
BEARINGS = 2 * math.pi * np.arange(5) / 5
ENTRIES_AT_ONCE = 100_000
CUBICS = np.linalg.inv(np.vander(np.arange(-1.0, 3.0), increasing=True))


class Blocks(NamedTuple):
    """For each pair of a row's pile and a column's: (load on the first, load on the second)."""

    rows: Ints
    columns: Ints
    values: Floats


@dataclass(frozen=True, eq=False)
class PilePairs:
    """Pairs of `common` piles come from tables. Alike ones should share their `loads`."""

    soil: Continuum
    piles: PileGroup
    loads: Sequence[Floats]
    common: Bools
    _tables: dict[tuple[int, int], "_Table"] = field(default_factory=dict, init=False)

    def blocks(self, pairs: Bools) -> Iterator[Blocks]:
        """For the marked pairs of different piles, in any order."""
        tabled, loads = pairs & self.common & self.common[:, None], self.loads
        for one, other in product(self._sorts, repeat=2) if tabled.any() else ():
            rows, columns = np.nonzero(tabled[np.ix_(one, other)])
            if len(rows):
                yield from self._from_table(self._table(one, other), one[rows], other[columns])
        direct = pairs & ~tabled
        for pile, strip in self.soil.pile_flexibility(self.piles, direct) if direct.any() else ():
            half, others = loads[pile].T @ strip, np.flatnonzero(direct[pile])
            theirs = [loads[other] for other in others.tolist()]
            widths = np.array([each.shape[1] for each in theirs])
            blocks = list(
                map(np.matmul, np.hsplit(half, np.cumsum([*map(len, theirs)])[:-1]), theirs)
            )
            for width in np.unique(widths):
                (alike,) = np.nonzero(widths == width)
                values = np.array([blocks[k] for k in alike])
                yield Blocks(np.full(len(alike), pile), others[alike], values)

    @cached_property
    def _sorts(self) -> list[Ints]:
        """The common piles, by their kinds and their loads."""
        keys = np.column_stack([self.piles.kinds[0], [id(each) for each in self.loads]])
        sort = np.unique(keys, axis=0, return_inverse=True)[1]
        return [np.flatnonzero(sort == each) for each in np.unique(sort[self.common])]

    @cached_property
    def _centres(self) -> Any:
        return self.piles.segments.centres @ np.array([1, 1j])

    def _table(self, one: Ints, other: Ints) -> "_Table":
        if (pair := (one[0], other[0])) not in self._tables:
            apart = np.abs(self._centres[one, None] - self._centres[other])
            # A pile and its own varied copy are no pair.
            below = np.floor(np.log(apart[apart > self.piles.segments.radii[one[0]] / 2]) / STEP)
            entries = np.unique(np.unique(below)[:, None] + np.arange(-1, 3))
            self._tables[pair] = _Table(entries, self._in_line(pair, np.exp(STEP * entries)))
        return self._tables[pair]

    def _in_line(self, pair: tuple[int, int], apart: Floats) -> Floats:
        places = np.outer(np.append(0, -apart), [1, 0])
        line = self.piles.copies(np.repeat(pair, [1, len(apart)]), places)
        pairs = np.zeros((len(line), len(line)), dtype=bool)
        pairs[0, 1:] = True
        ((_, strip),) = self.soil.pile_flexibility(line, pairs)
        blocks = strip.reshape(len(strip), len(apart), -1).swapaxes(0, 1)
        left, right = (np.array([turned(self.loads[pile], -b) for b in BEARINGS]) for pile in pair)
        table = left.mT @ (blocks[:, None] @ right)
        return np.asarray(table.reshape(-1, *table.shape[2:]))

    def _from_table(self, table: "_Table", rows: Ints, columns: Ints) -> Iterator[Blocks]:
        def band(start: int) -> Blocks:
            one, other = rows[start : start + count], columns[start : start + count]
            return Blocks(one, other, table.at(self._centres[one] - self._centres[other]))

        count = max(ENTRIES_AT_ONCE // table.values[0].size, 1)
        return parallel.each(band, range(0, len(rows), count))


class _Table(NamedTuple):
    """`values` are (entry and bearing of the first pile from the second, its load, the other's).
    The logarithm of an entry's distance is its number times `STEP`."""

    entries: Floats
    values: Floats

    def at(self, offsets: Any) -> Floats:
        """For offsets given as complex numbers."""
        below = np.floor(place := np.log(np.abs(offsets)) / STEP)
        turns, (entries, values) = np.angle(offsets)[:, None] - BEARINGS, self
        round_pile = (1 + 2 * np.cos(turns) + 2 * np.cos(2 * turns)) / len(BEARINGS)
        weights = (np.vander(place - below, 4, increasing=True) @ CUBICS)[..., None] * round_pile[
            :, None
        ]
        taps = len(BEARINGS) * entries.searchsorted(below - 1)[:, None] + np.arange(weights[0].size)
        rows = even_rows(weights.reshape(taps.shape), taps, len(values))
        return np.reshape(rows @ values.reshape(len(values), -1), (-1, *values.shape[1:]))


def turned(values: Floats, bearing: float) -> Floats:
    """Rows for an upright pile's unknowns, turned anticlockwise about its axis."""
    cosine, sine = math.cos(bearing), math.sin(bearing)
    turn = np.array([[1, 0, 0], [0, cosine, -sine], [0, sine, cosine]])
    return np.asarray(turn @ values.reshape(-1, 3, values.shape[1])).reshape(values.shape)


@kernel
def place(band: Floats, top: int, starts: Ints, blocks: Blocks) -> None:
    """Put blocks into the rows of a matrix that run from `top`. Each pile has its start."""
    rows, columns, values = blocks
    for pair in range(len(rows)):
        for i in range(values.shape[1]):
            row, source = (
                band[starts[rows[pair]] - top + i, starts[columns[pair]] :],
                values[pair, i],
            )
            for j in range(len(source)):
                row[j] = source[j]
