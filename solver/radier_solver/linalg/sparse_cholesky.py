"""A sparse Cholesky factorisation that is quick with thousands of right-hand sides.

It works in blocks of 3 × 3, which are a plate's unknowns at one node.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
import scipy.sparse
from numpy.typing import NDArray
from scipy.sparse.linalg import SuperLU, splu

from radier_solver import parallel
from radier_solver.arrays import Bools, Floats, Ints, Sparse
from radier_solver.errors import SelfCheckError
from radier_solver.jit import kernel, subroutine
from radier_solver.linalg.elimination import Elimination

TILE = 32  # right-hand sides solved together; a tile of a usual raft stays in cache
BAND = 500_000  # blocks of the factor times tiles, which one thread takes at a time
Y, Z = TILE, 2 * TILE  # where a node's second and third unknowns start in its row of a tile
Block = tuple[float, ...]
# Compressed rows or columns. Unsigned indices spare the kernels a test for negative ones.
Rows = tuple[NDArray[np.uint32], NDArray[np.uint32], Floats]


def symmetric_lu(matrix: Sparse) -> "SuperLU[np.float64]":
    options = {"SymmetricMode": True}
    return splu(matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options=options)


@dataclass(frozen=True, eq=False)
class SparseFactor:
    """L Lᵀ of a positive definite matrix whose unknown i stands at `position[i]`.

    `lower` holds L by columns of blocks, each block as nine values row by row.
    """

    position: Ints
    lower: Rows

    @classmethod
    def of(cls, matrix: Sparse) -> "SparseFactor":
        size = matrix.shape[0]
        padded = scipy.sparse.block_diag([matrix, np.eye(-size % 3)]).tobsr((3, 3))
        count = len(padded.indptr) - 1
        rows = np.repeat(np.arange(count), np.diff(padded.indptr))
        order = Elimination.of(rows, padded.indices.astype(np.int64), count)
        factor = cls.of_blocks(order, np.asarray(padded.data, dtype=float))
        return cls(factor.position[:size], factor.lower)

    @classmethod
    def of_blocks(cls, elimination: Elimination, blocks: Floats) -> "SparseFactor":
        values = np.ascontiguousarray(elimination.gather @ blocks.reshape(-1, 9))
        lower = elimination.first.astype(np.uint32), elimination.rows.astype(np.uint32), values
        _factorise(lower)
        if not np.isfinite(values).all():
            raise SelfCheckError(
                "the plate is singular to rounding: its stiffnesses are too far apart"
            )
        return cls((3 * elimination.position[:, None] + np.arange(3)).ravel(), lower)

    def solve(self, right: Floats) -> Floats:
        work = np.zeros(3 * (len(self.lower[0]) - 1))
        work[self.position] = right
        _solve(self.lower, work.reshape(-1, 3))
        return work[self.position]

    def flexibility(self, loads: Sparse, others: Sparse | None = None) -> tuple[Floats, Floats]:
        """loads · A⁻¹ · loadsᵀ and loads · A⁻¹ · othersᵀ, without the dense middle product."""
        others, count = loads[:0] if others is None else others, loads.shape[0]
        own, across = np.zeros((count, count)), np.zeros((count, others.shape[0]))
        work = partial(_flexibility, self.lower, self._rows(loads), self._rows(others), own, across)
        parallel.in_bands(work, count, TILE * (1 + BAND // len(self.lower[1])))
        return own, across

    def _rows(self, matrix: Sparse) -> Rows:
        columns = self.position[matrix.indices].astype(np.uint32)
        return matrix.indptr.astype(np.uint32), columns, matrix.data


@kernel
def _factorise(lower: Rows) -> None:
    first, rows, blocks = lower
    for j in range(len(first) - 1):
        start, end = first[j], first[j + 1]
        for c in range(3):
            inverse = 1 / math.sqrt(blocks[start, 4 * c])
            for k in range(start, end):
                for r in range(3):
                    blocks[k, 3 * r + c] *= inverse
            for later in range(c + 1, 3):
                share = blocks[start, 3 * later + c]
                for k in range(start, end):
                    for r in range(3):
                        blocks[k, 3 * r + later] -= share * blocks[k, 3 * r + c]
        for k in range(start + np.uint32(1), end):
            target = np.uint64(first[rows[k]])
            a, b, d, e, f, g, h, p, q = _block(blocks, k)
            for m in range(k, np.uint64(end)):
                while rows[target] != rows[m]:
                    target += np.uint64(1)
                for r in range(3):
                    x, y, z = blocks[m, 3 * r], blocks[m, 3 * r + 1], blocks[m, 3 * r + 2]
                    blocks[target, 3 * r] -= x * a + y * b + z * d
                    blocks[target, 3 * r + 1] -= x * e + y * f + z * g
                    blocks[target, 3 * r + 2] -= x * h + y * p + z * q


@subroutine
def _block(blocks: Floats, k: int | np.uint64) -> Block:
    b = blocks
    return b[k, 0], b[k, 1], b[k, 2], b[k, 3], b[k, 4], b[k, 5], b[k, 6], b[k, 7], b[k, 8]


@kernel
def _solve(lower: Rows, work: Floats) -> None:
    first, rows, blocks = lower
    for j in range(len(work)):
        x, y, z = _forward(_block(blocks, np.uint64(first[j])), work[j, 0], work[j, 1], work[j, 2])
        work[j, 0], work[j, 1], work[j, 2] = x, y, z
        for k in range(first[j] + np.uint32(1), first[j + 1]):
            for r in range(3):
                work[rows[k], r] -= (
                    blocks[k, 3 * r] * x + blocks[k, 3 * r + 1] * y + blocks[k, 3 * r + 2] * z
                )
    for j in range(len(work) - 1, -1, -1):
        x, y, z = work[j, 0], work[j, 1], work[j, 2]
        for k in range(first[j] + np.uint32(1), first[j + 1]):
            for r in range(3):
                known = work[rows[k], r]
                x -= blocks[k, 3 * r] * known
                y -= blocks[k, 3 * r + 1] * known
                z -= blocks[k, 3 * r + 2] * known
        work[j, 0], work[j, 1], work[j, 2] = _backward(_block(blocks, np.uint64(first[j])), x, y, z)


@subroutine
def _forward(diagonal: Block, x: float, y: float, z: float) -> tuple[float, float, float]:
    x *= 1 / diagonal[0]
    y = (y - diagonal[3] * x) * (1 / diagonal[4])
    return x, y, (z - diagonal[6] * x - diagonal[7] * y) * (1 / diagonal[8])


@subroutine
def _backward(diagonal: Block, x: float, y: float, z: float) -> tuple[float, float, float]:
    z *= 1 / diagonal[8]
    y = (y - diagonal[7] * z) * (1 / diagonal[4])
    return (x - diagonal[3] * y - diagonal[6] * z) * (1 / diagonal[0]), y, z


@subroutine
def _solve_tile(lower: Rows, tile: Floats, loaded: Bools) -> None:
    """A row of the tile is a node's three unknowns, each for every right-hand side."""
    first, rows, blocks = lower
    for j in range(len(tile)):
        if not loaded[j]:  # going forward, a load spreads to few of the nodes
            continue
        own, diagonal = tile[j], _block(blocks, np.uint64(first[j]))
        for c in range(TILE):
            own[c], own[Y + c], own[Z + c] = _forward(diagonal, own[c], own[Y + c], own[Z + c])
        for k in range(first[j] + np.uint32(1), first[j + 1]):
            loaded[rows[k]] = True
            _subtract(tile[rows[k]], _block(blocks, k), own)
    for j in range(len(tile) - 1, -1, -1):
        own, diagonal = tile[j], _block(blocks, np.uint64(first[j]))
        for k in range(first[j] + np.uint32(1), first[j + 1]):
            b = _block(blocks, k)
            _subtract(own, (b[0], b[3], b[6], b[1], b[4], b[7], b[2], b[5], b[8]), tile[rows[k]])
        for c in range(TILE):
            own[c], own[Y + c], own[Z + c] = _backward(diagonal, own[c], own[Y + c], own[Z + c])


@subroutine
def _subtract(target: Floats, block: Block, source: Floats) -> None:
    for c in range(TILE):
        x, y, z = source[c], source[Y + c], source[Z + c]
        target[c] -= block[0] * x + block[1] * y + block[2] * z
        target[Y + c] -= block[3] * x + block[4] * y + block[5] * z
        target[Z + c] -= block[6] * x + block[7] * y + block[8] * z


@subroutine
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
def _flexibility(
    lower: Rows, loads: Rows, others: Rows, own: Floats, across: Floats, begin: int, end: int
) -> None:
    """Fill these rows of both results, and of `own` half by symmetry."""
    count, total = len(lower[0]) - 1, np.empty(TILE)
    (first, columns, values), tile = loads, np.empty((3 * count, TILE))
    for start in range(begin, end, TILE):
        width, loaded = min(TILE, end - start), np.zeros(count, dtype=np.bool_)
        if first[start] == first[start + width]:
            continue
        tile[:] = 0.0
        for c in range(width):
            for k in range(first[start + c], first[start + c + 1]):
                tile[columns[k], c] += values[k]
                loaded[columns[k] // 3] = True
        _solve_tile(lower, tile.reshape(count, 3 * TILE), loaded)
        for i in range(start, len(own)):
            _dot_tile(loads, i, tile, total)
            for c in range(width):
                own[start + c, i] = total[c]
            for c in range(width if i >= start + width else 0):
                own[i, start + c] = total[c]
        for i in range(across.shape[1]):
            _dot_tile(others, i, tile, total)
            for c in range(width):
                across[start + c, i] = total[c]
