"""Equations in which groups of forces reach each other only through a few shapes.

With V the shapes and D each group's own flexibility, H = D + V C Vᵀ. The work of the forces on the
shapes, Vᵀ q, then obeys equations of the same form and far smaller, with (Vᵀ D⁻¹ V)⁻¹ for D.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Floats, Ints, Sparse, block_diagonal
from radier_solver.linalg.cholesky import factorise, substitute
from radier_solver.linalg.system import System

ROUNDING = 1e-11  # of the greatest entry in a column


@dataclass(frozen=True, eq=False)
class Shapes:
    """For each group in turn, two matrices of (unknown, shape). Alike groups share the same arrays.

    Each of its `loads` does unit work on one of its `shapes`, and none on the others.
    """

    shapes: Sequence[Floats]
    loads: Sequence[Floats]
    _projected: list[Sparse] = field(default_factory=list, init=False)

    @cached_property
    def matrix(self) -> Sparse:
        """V, as (unknown, shape)."""
        return block_diagonal(self.shapes)

    @cached_property
    def transposed(self) -> Sparse:
        return block_diagonal([each.T for each in self.shapes])

    @cached_property
    def projection(self) -> Sparse:
        """(shape, unknown): how much of each shape there is in a movement."""
        return block_diagonal([each.T for each in self.loads])

    def projected(self, transfer: Sparse) -> Sparse:
        """`projection` times a transfer, less the entries that only rounding leaves."""
        if not self._projected or self._projected[0] is not transfer:
            product = Sparse(self.projection @ transfer)
            greatest = np.zeros(product.shape[1])
            np.maximum.at(greatest, product.indices, np.abs(product.data))
            product.data[np.abs(product.data) < ROUNDING * greatest[product.indices]] = 0.0
            product.eliminate_zeros()
            self._projected[:] = transfer, product
        return self._projected[1]


class _Alike(NamedTuple):
    """Groups with the same shapes and D, with the numbers of each one's `unknowns` and `amounts`.

    `flexibility` is (Vᵀ D⁻¹ V)⁻¹, `spreading` the forces for unit work on each shape, and `rest`
    takes a residual to the forces that do no such work.
    """

    unknowns: Ints
    amounts: Ints
    flexibility: Floats
    spreading: Floats
    rest: Floats


class Reduction(NamedTuple):
    """All the groups, and the `flexibility` that stands for D in the smaller equations."""

    shapes: Shapes
    alike: list[_Alike]
    flexibility: Sparse

    @classmethod
    def of(cls, shapes: Shapes, local: Sequence[tuple[float, Sparse]], first: int) -> "Reduction":
        """D is the sum of the `local` matrices times their scales. The groups come last, after so
        many other unknowns."""
        starts = np.cumsum([(0, 0), *(each.shape for each in shapes.shapes)], axis=0)
        sorts: dict[Hashable, list[int]] = {}
        for group, (start, end) in enumerate(zip(starts[:-1, 0], starts[1:, 0], strict=True)):
            key = id(shapes.shapes[group]), *(_entries(part, start, end) for _, part in local)
            sorts.setdefault(key, []).append(group)
        alike, blocks = [], list(shapes.shapes)
        for groups in sorts.values():
            own, each = slice(*starts[groups[0] : groups[0] + 2, 0]), shapes.shapes[groups[0]]
            rows, amounts = (
                first + starts[groups, k, None] + np.arange(each.shape[k]) for k in (0, 1)
            )
            whole = np.asarray(sum(scale * part[own, own].toarray() for scale, part in local))
            alike.append(_Alike(rows, amounts, *_reduced(whole, each)))
            for group in groups:
                blocks[group] = alike[-1].flexibility
        return cls(shapes, alike, block_diagonal(blocks))


class ReducedSystem(System):
    """`solver` makes the smaller system from the matrix that stands for D there, and its modes."""

    def __init__(
        self, reduction: Reduction, modes: Floats, solver: Callable[[Sparse, Floats], System]
    ) -> None:
        super().__init__(modes)
        shapes, self._alike, flexibility = reduction
        self._first = first = len(modes) - shapes.projection.shape[1]
        self.smaller = solver(
            flexibility, np.vstack([modes[:first], shapes.projection @ modes[first:]])
        )

    def as_matrices(self) -> tuple[Sparse, Sparse]:
        """`spreading` and `rest` for all the unknowns. Those before the groups are their own."""
        by_start = {start: each for each in self._alike for start in each.unknowns[:, 0].tolist()}
        groups, first = [by_start[start] for start in sorted(by_start)], self._first
        spreading = block_diagonal([np.ones((1, 1))] * first + [each.spreading for each in groups])
        return spreading, block_diagonal([np.zeros((1, 1))] * first + [g.rest for g in groups])

    def solve(self, residual: Floats, resultant: Floats) -> tuple[Floats, Floats]:
        first, columns = self._first, residual.reshape(len(residual), -1)
        felt, forces = (
            np.empty((len(self.smaller.modes), columns.shape[1])),
            np.empty(columns.shape),
        )
        felt[:first] = columns[:first]
        for unknowns, amounts, _, spreading, rest in self._alike:
            own = columns[unknowns]
            felt[amounts], forces[unknowns] = spreading.T @ own, rest @ own if own.any() else 0.0
        work, movement = self.smaller.solve(felt.reshape(-1, *residual.shape[1:]), resultant)
        work = work.reshape(felt.shape)
        forces[:first] = work[:first]
        for unknowns, amounts, _, spreading, _ in self._alike:
            forces[unknowns] += spreading @ work[amounts]
        return forces.reshape(residual.shape), movement


def _entries(matrix: Sparse, start: int, end: int) -> tuple[bytes, ...]:
    """Equal for diagonal blocks that are equal."""
    first = matrix.indptr[start : end + 1]
    own = slice(first[0], first[-1])
    places = (matrix.indices[own] - int(start)).tobytes()
    return matrix.data[own].tobytes(), places, (first - first[0]).tobytes()


def _reduced(own: Floats, shapes: Floats) -> tuple[Floats, Floats, Floats]:
    """By an orthogonal split, which keeps its precision however stiff or soft the pile is."""
    factor, count = factorise(own), shapes.shape[1]
    turn, sizes = np.linalg.qr(substitute(factor, shapes), "complete")
    forces, inverse = substitute(factor, turn, backward=True), np.linalg.inv(sizes[:count])
    rest = forces[:, count:]
    return inverse @ inverse.T, forces[:, :count] @ inverse.T, rest @ rest.T
