"""The ground's flexibility between given sets of loads on piles that bend.

Between two upright piles of given sizes it is smooth in the logarithm of their distance, and a
series of order 2 in their bearing. So a small table serves all such pairs.
"""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from radier_solver import parallel
from radier_solver.arrays import Bools, Floats, Ints, even_rows
from radier_solver.ground.protocol import Continuum
from radier_solver.jit import kernel
from radier_solver.structures.pile.group import PileGroup

STEP = 0.1  # in log distance; a cubic through four entries then errs by about 1e-6
BEARINGS = 2 * math.pi * np.arange(5) / 5
ENTRIES_AT_ONCE = 250_000
CUBICS = np.linalg.inv(np.vander(np.arange(-1.0, 3.0), increasing=True))


class Blocks(NamedTuple):
    """For each pair of a row's pile and a column's: (load on the first, load on the second)."""

    rows: Ints
    columns: Ints
    values: Floats


def between(
    soil: Continuum, piles: PileGroup, pairs: Bools, loads: Sequence[Floats], common: Bools
) -> Iterator[Blocks]:
    """For the marked pairs of different piles, in any order.

    Pairs of `common` piles come from tables. Alike ones should have the same array of `loads`.
    """
    tabled = pairs & common & common[:, None]
    yield from _from_tables(soil, piles, tabled, loads) if tabled.any() else ()
    direct = pairs & ~tabled
    for pile, strip in soil.pile_flexibility(piles, direct):
        half, start = loads[pile].T @ strip, 0
        others = np.flatnonzero(direct[pile])
        widths = np.array([loads[other].shape[1] for other in others])
        blocks = [half[:, start : (start := start + len(loads[k]))] @ loads[k] for k in others]
        for width in np.unique(widths):
            (alike,) = np.nonzero(widths == width)
            values = np.array([blocks[k] for k in alike])
            yield Blocks(np.full(len(alike), pile), others[alike], values)


def turned(values: Floats, bearing: float) -> Floats:
    """Rows for an upright pile's unknowns, turned anticlockwise about its axis."""
    cosine, sine = math.cos(bearing), math.sin(bearing)
    turn = np.array([[1, 0, 0], [0, cosine, -sine], [0, sine, cosine]])
    return (turn @ values.reshape(-1, 3, values.shape[1])).reshape(values.shape)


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


def _from_tables(
    soil: Continuum, piles: PileGroup, pairs: Bools, loads: Sequence[Floats]
) -> Iterator[Blocks]:
    sorts = np.column_stack([piles.kinds[0], [id(each) for each in loads]])
    _, first, sort = np.unique(sorts, axis=0, return_index=True, return_inverse=True)
    members, centres = (
        [np.flatnonzero(sort == k) for k in range(len(first))],
        piles.segments.centres,
    )
    for one, other in product(members, repeat=2):
        rows, columns = np.nonzero(pairs[np.ix_(one, other)])
        if len(rows):
            rows, columns = one[rows], other[columns]
            offsets = (centres[rows] - centres[columns]) @ np.array([1, 1j])
            below = np.floor(np.log(np.abs(offsets)) / STEP)
            entries = np.unique(np.unique(below)[:, None] + np.arange(-1, 3))
            table = _table(soil, piles, (one[0], other[0]), loads, np.exp(STEP * entries))
            count = max(ENTRIES_AT_ONCE // table[0].size, 1)
            bands = (np.s_[start : start + count] for start in range(0, len(rows), count))
            tasks = ((rows[band], columns[band], offsets[band]) for band in bands)
            yield from parallel.each(partial(_interpolated, table, entries), tasks)


def _table(
    soil: Continuum, piles: PileGroup, pair: tuple[int, int], loads: Sequence[Floats], apart: Floats
) -> Floats:
    """(distance and bearing of the first pile from the second, its load, the second's load)."""
    places = np.outer(np.append(0, -apart), [1, 0])
    line = piles.copies(np.repeat(pair, [1, len(apart)]), places)
    pairs = np.zeros((len(line), len(line)), dtype=bool)
    pairs[0, 1:] = True
    ((_, strip),) = soil.pile_flexibility(line, pairs)
    blocks = strip.reshape(len(strip), len(apart), -1).swapaxes(0, 1)
    left, right = (np.array([turned(loads[pile], -b) for b in BEARINGS]) for pile in pair)
    table = left.mT @ (blocks[:, None] @ right)
    return table.reshape(-1, *table.shape[2:])


def _interpolated(table: Floats, entries: Floats, task: tuple[Ints, Ints, Floats]) -> Blocks:
    rows, columns, offsets = task
    below, t = np.divmod(np.log(np.abs(offsets)) / STEP, 1)
    turns = np.angle(offsets)[:, None] - BEARINGS
    round_pile = (1 + 2 * np.cos(turns) + 2 * np.cos(2 * turns)) / len(BEARINGS)
    weights = (np.vander(t, 4, increasing=True) @ CUBICS)[..., None] * round_pile[:, None]
    first = len(BEARINGS) * entries.searchsorted(np.clip(below, entries[1], entries[-3]) - 1)
    taps = first[:, None] + np.arange(weights[0].size)
    values = even_rows(weights.reshape(taps.shape), taps, len(table)) @ table.reshape(
        len(table), -1
    )
    return Blocks(rows, columns, values.reshape(-1, *table.shape[1:]))
