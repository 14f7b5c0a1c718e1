"""The walls by themselves: their strains, and the forces on upright cuts through them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse

from radier_solver.arrays import Floats, Sparse, diagonal, even_rows, sparse
from radier_solver.structures.walls import elements
from radier_solver.structures.walls.elements import BENDING, SHEAR, STRAINS, STRETCH, SWELLING
from radier_solver.structures.walls.linework import Wall
from radier_solver.structures.walls.mesh import WallMesh


@dataclass(frozen=True, eq=False)
class Shells:
    """Their movements are six at the foot of each station, and then six at each node above.

    `moduli` has one for each wall, in the unit in which the plate's rigidity is 1.
    """

    mesh: WallMesh
    walls: Sequence[Wall]
    moduli: Floats
    poisson: float

    @cached_property
    def thickness(self) -> Floats:
        """Of each strip."""
        return np.array([wall.thickness for wall in self.walls])[self.mesh.walls]

    @cached_property
    def strains(self) -> Sparse:
        """(rectangle × strain, movement)."""
        mesh, (strip, _, nodes) = self.mesh, self.mesh.elements
        values = elements.strains(mesh.tangents[strip], mesh.lengths[strip], self._rises)
        columns = np.repeat((6 * nodes[..., None] + np.arange(6)).reshape(-1, 24), STRAINS, axis=0)
        ties = scipy.sparse.kron(scipy.sparse.hstack(mesh.ties(self._heights)), scipy.sparse.eye(6))
        return Sparse(even_rows(values.reshape(-1, 24), columns, ties.shape[0]) @ ties)

    @cached_property
    def stiffnesses(self) -> Floats:
        """The stiffness that goes with each strain."""
        strip = self.mesh.elements[0]
        areas, moduli = self.mesh.lengths[strip] * self._rises, self.moduli[self.mesh.walls[strip]]
        return elements.stiffnesses(areas, self.thickness[strip], moduli, self.poisson).ravel()

    @cached_property
    def stresses(self) -> Sparse:
        return Sparse(diagonal(self.stiffnesses) @ self.strains)

    @cached_property
    def stiffness(self) -> Sparse:
        return Sparse(self.strains.T @ self.stresses)

    @cached_property
    def section_forces(self) -> Sparse:
        """(force × strip, movement), on a cut through the middle of each strip: the tension along
        the wall, the vertical shear, and the sagging moment about mid-height."""
        mesh, strip = self.mesh, self.mesh.elements[0]
        arms = mesh.spans(self._heights).mean(axis=1) - self._heights[mesh.walls[strip]] / 2
        weights = np.zeros((3, len(strip), BENDING + 1))
        weights[0, :, SWELLING] = weights[0, :, STRETCH] = weights[1, :, SHEAR] = 1.0
        weights[2, :, SWELLING] = weights[2, :, STRETCH] = -arms
        weights[2, :, BENDING] = -self._rises / 2
        rows = len(mesh.strips) * np.arange(3)[:, None, None] + strip[:, None]
        columns = STRAINS * np.arange(len(strip))[:, None] + np.arange(BENDING + 1)
        shape = (3 * len(mesh.strips), STRAINS * len(strip))
        return Sparse(
            sparse(weights / mesh.lengths[strip, None], rows, columns, shape) @ self.stresses
        )

    @cached_property
    def _heights(self) -> Floats:
        return np.array([wall.height for wall in self.walls])

    @cached_property
    def _rises(self) -> Floats:
        return np.asarray(np.diff(self.mesh.spans(self._heights))[:, 0])
