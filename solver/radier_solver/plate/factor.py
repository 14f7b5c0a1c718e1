"""A sparse symmetric factorisation that is quick with thousands of right-hand sides."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.linalg import SuperLU, splu

from radier_solver.arrays import Floats, Ints, Sparse
from radier_solver.jit import kernel

TILE = 32  # right-hand sides solved together; a tile of a usual raft stays in cache
# Compressed rows. Unsigned indices spare the kernels a test for negative ones.
Rows = tuple[NDArray[np.uint32], NDArray[np.uint32], Floats]


def symmetric_lu(matrix: Sparse) -> "SuperLU[np.float64]":
    options = {"SymmetricMode": True}
    return splu(matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options=options)


@dataclass(frozen=True, eq=False)
class SparseFactor:
    """L D Lᵀ of a positive definite matrix whose unknown i stands at `position[i]`."""

    position: Ints
    lower: Rows
    upper: Rows
    pivots: Floats

    @classmethod
    def of(cls, matrix: Sparse) -> "SparseFactor":
        factor = symmetric_lu(matrix)
        upper = Sparse(factor.L.T)
        row = np.repeat(np.arange(matrix.shape[0]), np.diff(upper.indptr))
        upper.data[upper.indices == row] = 0
        position = factor.perm_c.astype(np.int64)
        return cls(position, _rows(Sparse(upper.T)), _rows(upper), factor.U.diagonal())

    def solve(self, right: Floats) -> Floats:
        work = np.zeros(len(right))
        work[self.position] = right
        _substitute(self.upper, self.pivots, work)
        return work[self.position]

    def between(self, readings: Sparse, loads: Sparse) -> Floats:
        """readings · A⁻¹ · loadsᵀ, without ever holding the dense middle product."""
        result = np.zeros((readings.shape[0], loads.shape[0]))
        rows = [_rows(matrix, self.position) for matrix in (readings, loads)]
        _between(self.lower, self.upper, self.pivots, rows[0], rows[1], result)
        return result


def _rows(matrix: Sparse, position: Ints | None = None) -> Rows:
    columns = matrix.indices if position is None else position[matrix.indices]
    return matrix.indptr.astype(np.uint32), columns.astype(np.uint32), matrix.data


@kernel
def _dot(rows: Rows, row: int, vector: Floats) -> float:
    first, columns, values = rows
    total = 0.0
    for k in range(first[row], first[row + 1]):
        total += values[k] * vector[columns[k]]
    return total


@kernel
def _substitute(upper: Rows, pivots: Floats, work: Floats) -> None:
    """Both ways with one copy of the factor, which is then still in cache on the way back."""
    first, columns, values = upper
    for i in range(len(work)):
        known = work[i]
        for k in range(first[i], first[i + 1]):
            work[columns[k]] -= values[k] * known
    for i in range(len(work) - 1, -1, -1):
        work[i] = work[i] / pivots[i] - _dot(upper, i, work)


@kernel
def _dot_tile(rows: Rows, row: int, tile: Floats, total: Floats) -> None:
    first, columns, values = rows
    width = len(total)
    for c in range(width):
        total[c] = 0.0
    k, end = np.int64(first[row]), np.int64(first[row + 1])
    while k + 3 < end:  # four at a time, to load and store the total less often
        a, b, d, e = values[k], values[k + 1], values[k + 2], values[k + 3]
        p, q, r, s = columns[k], columns[k + 1], columns[k + 2], columns[k + 3]
        for c in range(width):
            total[c] += a * tile[p, c] + b * tile[q, c] + d * tile[r, c] + e * tile[s, c]
        k += 4
    for last in range(k, end):
        a, p = values[last], columns[last]
        for c in range(width):
            total[c] += a * tile[p, c]


@kernel
def _between(
    lower: Rows, upper: Rows, pivots: Floats, readings: Rows, loads: Rows, result: Floats
) -> None:
    size, total = len(pivots), np.empty(TILE)
    first, columns, values = loads
    for start in range(0, result.shape[1], TILE):
        width = min(TILE, result.shape[1] - start)
        tile, reached = np.zeros((size, TILE)), np.zeros(size, dtype=np.bool_)
        for c in range(width):
            for k in range(first[start + c], first[start + c + 1]):
                tile[columns[k], c] += values[k]
                reached[columns[k]] = True
        for i in range(size):
            if not reached[i]:  # going forward, a load spreads to few of the unknowns
                continue
            for k in range(upper[0][i], upper[0][i + 1]):
                reached[upper[1][k]] = True
            _dot_tile(lower, i, tile, total)
            for c in range(TILE):
                tile[i, c] -= total[c]
        for i in range(size - 1, -1, -1):
            _dot_tile(upper, i, tile, total)
            for c in range(TILE):
                tile[i, c] = tile[i, c] / pivots[i] - total[c]
        for i in range(len(result)):
            _dot_tile(readings, i, tile, total)
            for c in range(width):
                result[i, start + c] = total[c]
