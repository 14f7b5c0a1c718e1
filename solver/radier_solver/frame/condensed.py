"""A frame's stiffness at its bases, by static condensation.

    K* = K_bb − K_bf K_ff⁻¹ K_fb

b stands for the movements of the bases, and f for the free movements of the other nodes.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radier_solver.arrays import Floats, Ints, Sparse, sparse
from radier_solver.frame.model import Frame
from radier_solver.frame.response import Response
from radier_solver.linalg.sparse_cholesky import symmetric_lu

# Of the diagonal. A movement that strains nothing, as a plane frame's out of its plane, then drops
# out without being held to the ground.
SHIFT = 1e-13
BAND = 256  # supports' movements that are followed at once


@dataclass(frozen=True, eq=False)
class Condensed:
    """A frame whose `bases` are given movements, in the directions in which they are fixed."""

    frame: Frame
    bases: Ints

    @cached_property
    def stiffness(self) -> Floats:
        """The condensed stiffness K*, over all six movements of each base."""
        unknowns = (6 * self.bases[:, None] + np.arange(6)).ravel()
        joined, whole = self.frame.fixed.ravel()[unknowns], self.frame.stiffness
        rows, matrix = whole[unknowns], np.zeros((len(unknowns),) * 2)
        for band in np.array_split(np.flatnonzero(joined), 1 + joined.sum() // BAND):
            moved = np.zeros((whole.shape[0], len(band)))
            moved[unknowns[band], np.arange(len(band))] = 1.0
            matrix[:, band] = joined[:, None] * (rows @ self._followed(moved))
        return (matrix + matrix.T) / 2

    def moved(self, fixed: Response, movements: Floats) -> Response:
        """The response on `fixed` bases, with the effect of their `movements` (base, 6) added."""
        moved: Floats = np.zeros(self.frame.fixed.shape)
        moved[self.bases] = movements
        moved = self._followed((moved * self.frame.fixed).reshape(-1, 1)).reshape(-1, 6)
        forces = fixed.basic_forces + self.frame.basic_forces(moved)
        return Response(fixed.loading, fixed.movements + moved, forces)

    def _followed(self, moved: Floats) -> Floats:
        """The given movements, with the free ones that keep every free node in balance."""
        free = ~self.frame.fixed.ravel()
        for _ in range(2 if free.any() else 0):  # the second pass takes out the shift's effect
            moved[free] -= self._substitute((self.frame.stiffness @ moved)[free])
        return moved

    @cached_property
    def _substitute(self) -> Callable[[Floats], Floats]:
        free = np.flatnonzero(~self.frame.fixed)
        matrix, each = self.frame.stiffness[free][:, free], np.arange(len(free))
        node = self.frame.stiffness.diagonal().reshape(-1, 3).max(axis=1).repeat(3)[free]
        shift = sparse(np.where(node > 0, SHIFT * node, 1.0), each, each, matrix.shape)
        return symmetric_lu(Sparse(matrix + shift)).solve
