"""Array types and Gauss rules."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import block_diag, csr_array, diags_array, vstack

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Sparse = csr_array
Point = tuple[float, float]

TILE = 200


@cache
def gauss(count: int) -> tuple[Floats, Floats]:
    """Gauss–Legendre points and weights on 0..1."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


def composite_gauss(pieces: int) -> tuple[Floats, Floats]:
    """Two Gauss points on each of `pieces` equal parts of 0..1."""
    points, weights = gauss(2)
    return (np.arange(pieces)[:, None] + points).ravel() / pieces, np.tile(weights, pieces) / pieces


def steps_in(ratio: float) -> int:
    """The ratio rounded up, such that rounding error cannot add a step to a whole number."""
    return max(1, int(np.ceil(ratio - 1e-5)))


def with_ones(points: Floats) -> Floats:
    """Rows of (1, x, y)."""
    return np.column_stack([np.ones(len(points)), points])


def sparse(values: Floats, rows: Ints, columns: Ints, shape: tuple[int, int]) -> Sparse:
    """A sparse matrix from arrays that broadcast together; repeated entries add up."""
    data, row, column = np.broadcast_arrays(values, rows, columns)
    return csr_array((data.ravel(), (row.ravel(), column.ravel())), shape=shape)


def block_diagonal(blocks: Sequence[Floats | Sparse]) -> Sparse:
    dense = [block for block in blocks if isinstance(block, np.ndarray)]
    if len(dense) < len(blocks):
        return Sparse(block_diag(blocks))
    heights, widths = np.array([block.shape for block in dense], dtype=np.int32).T
    counts, lefts = np.repeat(widths, heights), np.repeat(widths.cumsum() - widths, heights)
    first = np.append(0, counts.cumsum()).astype(np.int32)
    columns = np.arange(first[-1], dtype=np.int32)
    columns += np.repeat((lefts - first[:-1]).astype(np.int32), counts)
    values = np.concatenate([block.ravel() for block in dense])
    return csr_array((values, columns, first), shape=(len(counts), widths.sum()))


def mirror(matrix: NDArray[Any]) -> None:
    """Copy a square matrix's lower triangle onto its upper one, in tiles that stay in cache."""
    for start in range(0, len(matrix), TILE):
        own = np.s_[start : start + TILE]
        for left in range(0, start, TILE):
            matrix[left : left + TILE, own] = matrix[own, left : left + TILE].T
        matrix[own, own] = np.tril(matrix[own, own]) + np.tril(matrix[own, own], -1).T


def diagonal(values: Floats) -> Sparse:
    return Sparse(diags_array(values))


def stacked(blocks: Sequence[Sparse]) -> Sparse:
    """One above the other."""
    return Sparse(vstack(blocks)) if len(blocks) > 1 else blocks[0]


def even_rows(values: Floats, columns: Ints | NDArray[np.int32], width: int) -> Sparse:
    """A sparse matrix with the same number of entries in every row, which needs no sorting."""
    count, each = values.shape
    parts = (
        values.ravel(),
        columns.astype(np.int32).ravel(),
        each * np.arange(count + 1, dtype=np.int32),
    )
    return csr_array(parts, shape=(count, width))


def components(first: Ints, second: Ints, count: int) -> Ints:
    """A label for each of `count` things, the same for all that these pairs connect."""
    from scipy.sparse.csgraph import connected_components  # slow to import, and seldom needed

    links = sparse(np.ones(1), first, second, (count, count))
    return np.asarray(connected_components(links, directed=False)[1], dtype=np.int64)
