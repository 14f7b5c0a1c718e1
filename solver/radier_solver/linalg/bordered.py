"""The dense solver: one factor of the patches' block of H, bordered by the supports.

    H = [ A   B ] = [ L   0 ] [ Lᵀ  X  ]        X = L⁻¹ B,    M Mᵀ = D − Xᵀ X.
        [ Bᵀ  D ]   [ Xᵀ  M ] [ 0   Mᵀ ]

L serves every layout of piles, and X every stiffness of them.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import blas

from radier_solver.arrays import Floats, Sparse
from radier_solver.linalg import cholesky
from radier_solver.linalg.cholesky import BorderedFactor, Panels, Product, factorise
from radier_solver.linalg.common_basis import CommonBasis, SubstitutedBasis
from radier_solver.linalg.operator import Block, Operator, Term
from radier_solver.linalg.reduced import Shapes
from radier_solver.linalg.system import System
from radier_solver.workspace import Workspace

BAND = 512  # rows that are expanded at once, to spare memory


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


@dataclass(frozen=True, eq=False)
class BorderedSolver:
    """With `shapes`, the border's unknowns are the supports' work on them."""

    operator: Operator
    workspace: Workspace
    basis: CommonBasis | None = None
    shapes: Shapes | None = None

    def system(self, local: Sparse, modes: Floats) -> System:
        """`local` is the sparse part of D, which is added last."""
        operator, first, cached = self.operator, self._first, self.workspace.cached
        transfers = tuple(term.transfer_key for _, term, _ in operator.terms_with(Block.SUPPORTS))
        key = (self._first_key, operator.key(Block.COUPLING, Block.SUPPORTS), transfers)
        link, condensed = cached(
            "border", (key, len(modes), self.basis), lambda: self._border(local.shape[0])
        )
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
            return factorise(total)

        return self.workspace.cached("patch factor", self._first_key, build)

    @property
    def _panels(self) -> Panels:
        return self.workspace.cached("panels", self._first_key, lambda: Panels.of(self._first))

    def _border(self, order: int) -> tuple[Floats | Product, Floats]:
        """X, and D − Xᵀ X without D's sparse part."""
        own = np.zeros((order, order))
        for block, weight, transfer in self._summed(Block.SUPPORTS):
            if transfer is None:
                _add(own, block, weight)
                continue
            half = transfer @ (weight * block)
            for start in range(0, order, BAND):
                own[start : start + BAND] += (transfer @ half[start : start + BAND].T).T
        if self.basis:
            return self._border_in_basis(self.basis, own)
        coupling = np.zeros((order, len(self._first)))
        for block, weight, transfer in self._summed(Block.COUPLING):
            _add(coupling, _expanded(block, transfer).T, weight)
        link = self._panels.substitute(coupling.T)
        return link, cholesky.condense(own, link)

    def _border_in_basis(self, basis: CommonBasis, own: Floats) -> tuple[Product, Floats]:
        """Only the basis, and the blocks that lie outside it, pass through the factor."""
        inside, outside = np.zeros((basis.columns.shape[1], len(own))), []
        for weight, term, block in self.operator.terms_with(Block.COUPLING):
            if (known := basis.coordinates.get(term.keys[block])) is None:
                outside.append((weight, term))
            else:
                inside += weight * _expanded(known, self._transfer(term))

        def build() -> SubstitutedBasis:
            blocks = [weight * term.block(Block.COUPLING) for weight, term in outside]
            return SubstitutedBasis.of(self._panels, np.hstack([basis.columns, *blocks]))

        key = (basis, self._first_key, *((w, t.keys[Block.COUPLING]) for w, t in outside))
        transfers = (self._transfer(term) for _, term in outside)
        coordinates = [np.eye(len(own)) if each is None else each.toarray().T for each in transfers]
        substituted = self.workspace.cached("substituted basis", key, build)
        return substituted.border(own, np.vstack([inside, *coordinates]))

    def _summed(self, block: Block) -> Iterator[tuple[Floats, float, Sparse | None]]:
        """Blocks with their weights and transfers. Those that share a transfer are added first."""
        groups: dict[Hashable, list[tuple[float, Term]]] = {}
        for weight, term, _ in self.operator.terms_with(block):
            groups.setdefault(term.transfer_key or term.name, []).append((weight, term))
        for (weight, term), *others in groups.values():
            total = term.block(block)
            for other_weight, other in others:
                total = total + other_weight / weight * other.block(block)
            yield total, weight, self._transfer(term)

    def _transfer(self, term: Term) -> Sparse | None:
        """From a term's own coordinates to the border's unknowns."""
        shapes, transfer = self.shapes, term.transfer
        if shapes is None or transfer is shapes.matrix:
            return transfer if shapes is None else None
        return shapes.projection if transfer is None else Sparse(shapes.projection @ transfer)


def _expanded(block: Floats, transfer: Sparse | None) -> Floats:
    return block if transfer is None else np.asarray(transfer @ block.T).T


def _add(total: Floats, block: Floats | Sparse, weight: float) -> None:
    """total += weight × block, with no temporary array of that size if it can be helped."""
    if isinstance(block, Sparse):
        rows = np.repeat(np.arange(len(total)), np.diff(block.indptr))
        total[rows, block.indices] += weight * block.data
    elif block.size and block.flags.c_contiguous:
        blas.daxpy(block.ravel(), total.ravel(), a=weight)
    else:
        for start in range(0, len(total), BAND):
            total[start : start + BAND] += weight * block[start : start + BAND]
