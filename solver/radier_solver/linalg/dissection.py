"""Cholesky's factorisation by nested dissection (George 1973), in dense fronts.

A large space frame fills its factor with dense blocks, on which LAPACK is many times quicker than
a general sparse solver.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import blas, cholesky

from radier_solver.arrays import Bools, Floats, Ints, Sparse

LEAF = 192  # unknowns that are not worth dividing


class Front(NamedTuple):
    """The factor's columns for the unknowns `own`: their own rows, and those of `border`."""

    own: slice
    border: Ints
    diagonal: Floats
    below: Floats


@dataclass(frozen=True, eq=False)
class DissectedFactor:
    order: Ints
    fronts: list[Front]

    @classmethod
    def of(cls, matrix: Sparse, places: Floats) -> "DissectedFactor":
        """`places` are the unknowns' coordinates. LinAlgError if it is not positive definite."""
        parts = list(_dissect(abs(matrix), places, np.arange(len(places))))
        order = np.concatenate([unknowns for unknowns, _ in parts])
        ordered, fronts, start = Sparse(matrix[order][:, order]), [], 0
        ordered.eliminate_zeros()
        left_over: list[tuple[Ints, Floats]] = []
        for unknowns, halves in parts:
            own = slice(start, start + len(unknowns))
            border, dense = _gathered(ordered, own, [left_over.pop() for _ in range(halves)])
            count, start = len(unknowns), own.stop
            rest = dense[count:, count:]
            if count:  # two halves that do not touch have nothing between them
                diagonal = cholesky(dense[:count, :count], lower=True, check_finite=False)
                below = blas.dtrsm(1.0, diagonal, dense[count:, :count], side=1, lower=1, trans_a=1)
                fronts.append(Front(own, border, diagonal, below))
                rest = blas.dsyrk(-1.0, below, 1.0, rest, lower=1) if len(border) else rest
            left_over.append((border, rest))
        return cls(order, fronts)

    def solve(self, right: Floats) -> Floats:
        work, found = right[self.order], np.empty(len(right))
        for own, border, diagonal, below in self.fronts:
            work[own] = blas.dtrsv(diagonal, work[own], lower=1)
            work[border] -= below @ work[own]
        for own, border, diagonal, below in reversed(self.fronts):
            work[own] = blas.dtrsv(diagonal, work[own] - work[border] @ below, lower=1, trans=1)
        found[self.order] = work
        return found


def _dissect(links: Sparse, places: Floats, unknowns: Ints) -> Iterator[tuple[Ints, int]]:
    """Two halves and then the unknowns that part them, each with its own number of halves."""
    if len(unknowns) <= LEAF:
        yield unknowns, 0
        return
    first, parting = min(_cuts(links, places[unknowns]), key=lambda cut: cut[1].sum())
    for half in (first & ~parting, ~first & ~parting):
        yield from _dissect(Sparse(links[half][:, half]), places, unknowns[half])
    yield unknowns[parting], 2


def _cuts(links: Sparse, places: Floats) -> Iterator[tuple[Bools, Bools]]:
    """Across each axis: a half, and those of its unknowns that touch the other."""
    for along in places.T:
        low = np.zeros(len(along), bool)
        low[np.argsort(along, kind="stable")[: len(along) // 2]] = True
        for half in (low, ~low):
            yield half, half & (links @ ~half > 0)


def _gathered(
    matrix: Sparse, own: slice, left_over: list[tuple[Ints, Floats]]
) -> tuple[Ints, Floats]:
    """A front's border, and its lower triangle with what its halves left over added in."""
    first = matrix.indptr[own.start : own.stop + 1]
    rows, values = (part[first[0] : first[-1]] for part in (matrix.indices, matrix.data))
    columns, later = np.repeat(np.arange(len(first) - 1), np.diff(first)), rows >= own.start
    reached = [np.arange(own.start, own.stop), rows[later], *(border for border, _ in left_over)]
    unknowns = np.unique(np.concatenate(reached))
    dense = np.zeros((len(unknowns), len(unknowns)), order="F")
    dense[np.searchsorted(unknowns, rows[later]), columns[later]] = values[later]
    for border, rest in left_over:
        at = np.searchsorted(unknowns, border)
        # By runs of columns, as slices are far quicker than indexing both ways.
        starts = np.flatnonzero(np.diff(at, prepend=-2) > 1)
        for start, end in zip(starts, [*starts[1:], len(at)], strict=False):
            dense[at[start:], at[start] : at[start] + end - start] += rest[start:, start:end]
    return unknowns[len(first) - 1 :], dense
