"""The dense solver: one factor of the patches' block of H, bordered by the supports.

    H = [ A   B ] = [ L   0 ] [ Lᵀ  X  ]        X = L⁻¹ B,    M Mᵀ = D − Xᵀ X.
        [ Bᵀ  D ]   [ Xᵀ  M ] [ 0   Mᵀ ]

L serves every layout of piles, and X every stiffness of them.
"""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import count

import numpy as np
from scipy.sparse import csc_array, hstack

from radier_solver import parallel
from radier_solver.arrays import Floats, Sparse, diagonal
from radier_solver.jit import kernel
from radier_solver.linalg import cholesky
from radier_solver.linalg.cholesky import BorderedFactor, Product, factorise
from radier_solver.linalg.common_basis import CommonBasis, SubstitutedBasis
from radier_solver.linalg.compact import Compact
from radier_solver.linalg.condensed import MOST_KEPT
from radier_solver.linalg.operator import Block, Operator, Term
from radier_solver.linalg.reduced import Shapes
from radier_solver.linalg.sparse_cholesky import Rows
from radier_solver.linalg.system import System
from radier_solver.workspace import Workspace

BAND = 500_000  # entries that one thread adds at a time
ALWAYS_KEPT = 1_000_000  # entries of a border


class DenseSystem(System):
    """`factor` is of H / `scale`. `top` is L⁻¹ times the patches' rows of the modes, if known."""

    def __init__(
        self, factor: BorderedFactor, modes: Floats, scale: float = 1.0, top: Floats | None = None
    ) -> None:
        super().__init__(modes)
        self._factor, self._scale = factor, scale
        self._reduced = factor.forward(modes, top)
        self._mode_factor = factorise(self._reduced.T @ self._reduced)

    def solve(self, residual: Floats, resultant: Floats) -> tuple[Floats, Floats]:
        reduced = self._factor.forward(residual / self._scale)
        movement = cholesky.cholesky_solve(self._mode_factor, resultant - self._reduced.T @ reduced)
        return self._factor.backward(reduced + self._reduced @ movement), self._scale * movement

    def forward(self, gaps: Floats) -> Floats:
        """The first half of a solve with no resultant. `backward` is its transpose."""
        reduced = self._factor.forward(gaps)
        rigid = cholesky.cholesky_solve(self._mode_factor, self._reduced.T @ reduced)
        reduced -= (rigid.T @ self._reduced.T).T
        reduced /= self._scale**0.5
        return reduced

    def backward(self, reduced: Floats) -> Floats:
        """The forces, from what `forward` gave."""
        return self._factor.backward(reduced / self._scale**0.5)


@dataclass(frozen=True, eq=False)
class BorderedSolver:
    """With `shapes`, the border's unknowns are the supports' work on them."""

    operator: Operator
    workspace: Workspace
    basis: CommonBasis | None = None
    shapes: Shapes | None = None

    def system(self, local: Sparse, modes: Floats) -> DenseSystem:
        """`local` is the sparse part of D, which is added last."""
        operator, first, cached = self.operator, self._first, self.workspace.cached
        transfers = tuple(term.transfer_key for _, term, _ in operator.terms_with(Block.SUPPORTS))
        key = (self._first_key, operator.key(Block.COUPLING, Block.SUPPORTS), transfers)
        order, whole_key = local.shape[0], (key, len(modes), self.basis)
        # A large border is slow to copy, so it is kept only once it has been wanted again.
        again = next(cached("border wanted", whole_key, count))
        if order**2 > (MOST_KEPT if again else ALWAYS_KEPT):
            self.workspace.forget("border")
            link, last = self._border(order)
        else:
            link, condensed = cached("border", whole_key, partial(self._border, order))
            last = condensed.copy("F")
        _add(last, local, 1 / operator.scale)
        on_patches = modes[: len(first)]
        key_of_modes = (self._first_key, modes.shape[1], on_patches.tobytes())
        top = cached("modes", key_of_modes, lambda: cholesky.substitute(first, on_patches))
        return DenseSystem(BorderedFactor(first, link, factorise(last)), modes, operator.scale, top)

    @cached_property
    def _first_key(self) -> Hashable:
        return self.operator.key(Block.PATCHES, Block.BED)

    @cached_property
    def _first(self) -> Floats:
        def build() -> Floats:
            total = np.zeros((self.operator.unknowns.patch_count,) * 2)
            for weight, term, block in self.operator.terms_with(Block.PATCHES, Block.BED):
                _add(total, term.block(block), weight)
                term.release()
            return factorise(total)

        return self.workspace.cached("patch factor", self._first_key, build)

    def _border(self, order: int) -> tuple[Floats | Product, Floats]:
        """X, and D − Xᵀ X without D's sparse part."""
        own = np.zeros((order, order))
        coupling = np.zeros((order, 0 if self.basis else len(self._first)))
        for weight, term, _ in self.operator.terms_with(Block.SUPPORTS):
            transfer = self._transfer(term)
            _add(own, term.block(Block.SUPPORTS), weight, transfer, transfer)
            if Block.COUPLING in term.keys and not self.basis:
                _add(coupling, term.block(Block.COUPLING).T, weight, transfer)
            term.release()
        if self.basis:
            return self._border_in_basis(self.basis, own)
        link = cholesky.substitute(self._first, coupling.T, spare=True)
        return link, cholesky.condense(own, link)

    def _border_in_basis(self, basis: CommonBasis, own: Floats) -> tuple[Product, Floats]:
        """Only the basis, and the blocks that lie outside it, pass through the factor."""
        coupled = self.operator.terms_with(Block.COUPLING)
        inside = [(w, t) for w, t, block in coupled if t.keys[block] in basis.coordinates]
        outside = [(w, t) for w, t, block in coupled if t.keys[block] not in basis.coordinates]

        def substitute() -> SubstitutedBasis:
            blocks = [weight * term.block(Block.COUPLING) for weight, term in outside]
            return SubstitutedBasis.of(self._first, np.hstack([basis.columns, *blocks]))

        def combine() -> tuple[csc_array, Sparse]:
            """(column of the substituted basis, unknown), and the transpose."""
            total = Sparse((len(own), basis.columns.shape[1]))
            for weight, term in inside:
                known, transfer = basis.coordinates[term.keys[Block.COUPLING]], self._transfer(term)
                total = Sparse(total + weight * (known if transfer is None else transfer @ known))
            transfers, same = (
                (self._transfer(term) for _, term in outside),
                diagonal(np.ones(len(own))),
            )
            rows = Sparse(hstack([total, *(same if each is None else each for each in transfers)]))
            return rows.T, rows

        key = (basis, self._first_key, *((w, t.keys[Block.COUPLING]) for w, t in outside))
        substituted = self.workspace.cached("substituted basis", key, substitute)
        within = tuple((w, t.keys[Block.COUPLING]) for w, t in inside)
        placing = (basis, self.shapes, within, *(term.transfer_key for _, term, _ in coupled))
        coordinates, rows = self.workspace.cached(
            "coordinates", placing, combine, len(basis.coordinates)
        )
        _add(own, substituted.products, -1.0, rows, rows)
        return Product(substituted.columns, coordinates, rows), own.T

    def _transfer(self, term: Term) -> Sparse | None:
        """From a term's own coordinates to the border's unknowns."""
        shapes, transfer = self.shapes, term.transfer
        if shapes is None or transfer is shapes.matrix:
            return transfer if shapes is None else None
        return shapes.projection if transfer is None else shapes.projected(transfer)


def _add(
    total: Floats,
    block: Floats | Sparse | Compact,
    weight: float,
    left: Sparse | None = None,
    right: Sparse | None = None,
) -> None:
    """total += weight × left block rightᵀ, with no temporary array. With `right`, the block is
    symmetric, and only the upper triangle of the total is sure to be added to."""
    if isinstance(block, Sparse):
        rows = np.repeat(np.arange(len(total)), np.diff(block.indptr))
        total[rows, block.indices] += weight * block.data
        return
    if isinstance(block, Compact):
        block.add_to(total, weight)
        return
    block = np.ascontiguousarray(block)
    work = partial(_add_product, total, block, weight, _rows(left, len(total)), _rows(right, 0))
    parallel.in_bands(work, len(total), 1 + BAND // max(total.shape[1], 1))


def _rows(matrix: Sparse | None, size: int) -> Rows:
    """None is the identity of this size."""
    if matrix is None:
        return np.arange(size + 1, dtype=np.uint32), np.arange(size, dtype=np.uint32), np.ones(size)
    return matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), matrix.data


@kernel
def _add_product(
    total: Floats, block: Floats, weight: float, left: Rows, right: Rows, start: int, end: int
) -> None:
    """A `right` with no rows stands for the identity."""
    (first, columns, values), (its_first, its_columns, its_values) = left, right
    spare, plain = np.empty(block.shape[1]), len(its_first) == 1
    for i in range(start, end):
        if first[i] == first[i + 1]:
            continue
        spare[:] = 0.0
        row = total[i] if plain else spare
        for k in range(first[i], first[i + 1]):
            factor, source = weight * values[k], block[columns[k]]
            for j in range(len(row)):
                row[j] += factor * source[j]
        for j in range(np.uint64(i), np.uint64(len(its_first) - 1)):
            value = 0.0
            for k in range(its_first[j], its_first[j + 1]):
                value += its_values[k] * row[its_columns[k]]
            total[i, j] += value
