"""Equations in which groups of forces reach each other only through a few shapes.

With V the shapes and D each group's own flexibility, H = D + V C Vᵀ. The work of the forces on the
shapes, Vᵀ forces, then obeys equations of the same form and far smaller, with (Vᵀ D⁻¹ V)⁻¹ for D.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import scipy.sparse

from radier_solver.arrays import Floats, Sparse
from radier_solver.contact.system import System, factorise, substitute


class Reduction(NamedTuple):
    """`flexibility` stands for D. The forces are `spreading` times their work on the shapes, plus
    `local` times the mismatch, which does no such work."""

    flexibility: Sparse
    spreading: Sparse
    local: Sparse

    @classmethod
    def of(cls, groups: Iterable[tuple[Floats, Floats]]) -> "Reduction":
        """From each group's D, which is overwritten, and its V."""
        blocks = []
        for own, shapes in groups:
            factor, count = factorise(own), shapes.shape[1]
            turn, sizes = np.linalg.qr(substitute(factor, shapes), "complete")
            forces, inverse = substitute(factor, turn, backward=True), np.linalg.inv(sizes[:count])
            rest = forces[:, count:]
            blocks.append((inverse @ inverse.T, forces[:, :count] @ inverse.T, rest @ rest.T))
        return cls(*(Sparse(scipy.sparse.block_diag(each)) for each in zip(*blocks, strict=True)))


class ReducedSystem(System):
    """The groups come last. In `smaller`, their work on the shapes stands for them."""

    def __init__(self, smaller: System, reduction: Reduction, modes: Floats) -> None:
        super().__init__(modes)
        self._smaller, self._reduction = smaller, reduction

    def solve(self, mismatch: Floats, resultant: Floats) -> tuple[Floats, Floats]:
        _, spreading, local = self._reduction
        first = len(mismatch) - local.shape[0]
        felt = np.concatenate([mismatch[:first], spreading.T @ mismatch[first:]])
        forces, movement = self._smaller.solve(felt, resultant)
        grouped = spreading @ forces[first:] + local @ mismatch[first:]
        return np.concatenate([forces[:first], grouped]), movement
