"""Pairs of patches that are too near for their moments, and are integrated round their boundaries.

Most borders bound two patches, so the integral along two borders serves up to four pairs.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from radier_solver import parallel
from radier_solver.arrays import Bools, Floats, Ints, Sparse
from radier_solver.jit import kernel
from radier_solver.mesh.patches import Patches

PAIRS_AT_ONCE, MOST_PARTS = 2000, 15

Integrate = Callable[[Floats, Ints, Ints], Floats]
"""From the `lines` and `starts` of `Borders`, and (row, two borders), to (row, field): the
double integrals along them."""


class Borders(NamedTuple):
    """A border is all the segments between two patches, or all of one's that have no twin.

    Border b is `lines[starts[b]:starts[b + 1]]`, each a segment's middle and its vector. It runs
    anticlockwise round `sides[b, 0]`, and clockwise round `sides[b, 1]` unless that is −1. Patch i
    has `own[first[i]:first[i + 1]]`, each of which is 2 b plus the side that it is on.
    """

    lines: Floats
    starts: Ints
    sides: Ints
    first: Ints
    own: Ints

    @classmethod
    def of(cls, patches: Patches) -> "Borders":
        count, twin = len(patches.areas), patches.twin
        owner = np.repeat(np.arange(count), np.diff(patches.first))
        (kept,) = np.nonzero(twin >= np.arange(len(twin)))
        keys = (count + 1) * owner[kept] + np.where(twin[kept] > kept, owner[twin[kept]] + 1, 0)
        order = np.argsort(keys, kind="stable")
        starts = np.flatnonzero(np.diff(keys[order], prepend=-1, append=-1))
        sides = np.column_stack(np.divmod(keys[order[starts[:-1]]], count + 1)) - [0, 1]
        own = np.argsort(sides.ravel(), kind="stable")
        first = np.searchsorted(sides.ravel()[own], np.arange(count + 1))
        start, end = np.hsplit(patches.segments[kept[order]], 2)
        return cls(np.hstack([(start + end) / 2, end - start]), starts, sides, first, own)


def near_pairs(near: Bools, patches: Patches, integrate: Integrate) -> tuple[Ints, Ints, Floats]:
    """The pairs that the lower triangle of `near` marks, and their means as (pair, field)."""
    one, other = np.divmod(np.flatnonzero(near), len(near))
    borders, first = Borders.of(patches), np.searchsorted(one, np.arange(len(near) + 1))

    def part(ends: tuple[int, int]) -> Floats:
        both, served, rows = _border_pairs(borders, first, other, *ends)
        integrals = integrate(borders.lines, borders.starts, both)
        sums = np.asarray(Sparse(rows, shape=(len(served), len(both))) @ integrals)
        return np.column_stack([np.bincount(served, field, len(one)) for field in sums.T])

    count = 2 + min(len(one) // PAIRS_AT_ONCE, MOST_PARTS)
    cuts = np.linspace(0, len(borders.sides), count).astype(int).tolist()
    totals = sum(parallel.each(part, pairwise(cuts)))
    return one, other, totals / (patches.areas[one] * patches.areas[other])[:, None]


def with_near_pairs(means: Floats, near: Bools, patches: Patches, integrate: Integrate) -> Floats:
    """Replace the means of the pairs that the lower triangle of `near` marks."""
    one, other, found = near_pairs(near, patches, integrate)
    means[one, other] = means[other, one] = found[:, 0]
    return means


@kernel
def _border_pairs(
    borders: Borders, first: Ints, others: Ints, start: int, end: int
) -> tuple[Ints, Ints, tuple[Floats, Ints, Ints]]:
    """Each of these borders with each of those near it, where patch i is near those in
    `others[first[i]:first[i + 1]]`. With them come compressed rows that sum their integrals round
    one of those others, and the pair of patches that each row serves."""
    _, _, sides, its_first, own = borders
    rows = entries = 0
    for patch in sides[start:end].ravel():
        for pair in range(first[patch], first[patch + 1] if patch >= 0 else 0):
            rows, entries = (
                rows + 1,
                entries + its_first[others[pair] + 1] - its_first[others[pair]],
            )
    both, served = np.empty((entries + 1, 2), np.int64), np.empty(rows, np.int64)
    signs, columns, ends = (
        np.empty(entries),
        np.empty(entries, np.int64),
        np.zeros(rows + 1, np.int64),
    )
    listed, count, row, entry = np.full(len(sides), -1), 0, 0, 0
    for border in range(start, end):
        since = count
        for side in range(1 + (sides[border, 1] >= 0)):
            for pair in range(first[sides[border, side]], first[sides[border, side] + 1]):
                for each in own[its_first[others[pair]] : its_first[others[pair] + 1]]:
                    near = np.uint64(each >> 1)
                    new = listed[near] < since  # a branch on this would be mispredicted
                    both[count, 0], both[count, 1] = border, near
                    listed[near] += new * (count - listed[near])
                    signs[entry], columns[entry] = 2.0 * ((each & 1) ^ side) - 1, listed[near]
                    count, entry = count + new, entry + 1
                served[row], ends[row + 1], row = pair, entry, row + 1
    return both[:count], served, (signs, columns, ends)
