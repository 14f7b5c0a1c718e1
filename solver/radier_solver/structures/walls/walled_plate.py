"""A plate with walls on it, as one sparse structure.

The walls stand on the plate's top, so as they bend they also stretch it, and it is their flange.
After the plate's own unknowns come those of that membrane, then the walls' nodes above their feet,
and last the spin of each foot. No load acts on the walls themselves.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse

from radier_solver.arrays import Floats, Sparse, block_diagonal, diagonal, sparse
from radier_solver.linalg.elimination import Elimination
from radier_solver.linalg.sparse_cholesky import SparseFactor
from radier_solver.structures.plate.membrane import Membrane
from radier_solver.structures.plate.plate import Plate, stiffness_matrix
from radier_solver.structures.walls.joint import Joint
from radier_solver.structures.walls.shells import Shells

SPREAD = 1.5  # the side of the joint's squares, in thicknesses of the plate


@dataclass(frozen=True, eq=False)
class WalledPlate(Plate):
    """`sampling` takes its deformation to the joint's samples, followed by the walls' own unknowns.
    `spreading` takes those to the shells' movements. `flange` is the membrane's stiffness."""

    joint: Joint
    shells: Shells
    flange: Sparse
    sampling: Sparse
    spreading: Sparse

    @classmethod
    def of(
        cls, plate: Plate, membrane: Membrane, stretching: float, shells: Shells, offsets: Floats
    ) -> "WalledPlate":
        """`stretching` scales the membrane to the plate's unit rigidity. `offsets` are the heights
        of the stations' feet above the plate's middle plane."""
        widths = SPREAD * 2 * offsets[shells.mesh.strips[:, 0]]
        joint, count = Joint(plate.mesh, shells.mesh, widths), len(offsets)
        # The factor works in threes, so each of the membrane's nodes has an idle third unknown.
        widen = Sparse(scipy.sparse.kron(scipy.sparse.eye(len(plate.mesh.nodes)), np.eye(2, 3)))
        flange = stretching * widen.T @ membrane.stiffness @ widen + diagonal(1 - widen.sum(axis=0))
        above = diagonal(np.ones(shells.strains.shape[1] - 6 * count))
        spins = sparse(np.ones(1), 6 * np.arange(count) + 5, np.arange(count), (6 * count, count))
        blocks = [[joint.feet(offsets), None, spins], [None, above, None]]
        samples = joint.sampling(plate.coefficients, np.asarray(membrane.loose @ widen))
        sampling = block_diagonal([samples, diagonal(np.ones(above.shape[0] + count))])
        coefficients, moments = (
            Sparse((rows.data, rows.indices, rows.indptr), shape=(rows.shape[0], sampling.shape[1]))
            for rows in (plate.coefficients, plate.moments)
        )
        walls = joint, shells, Sparse(flange), sampling, Sparse(scipy.sparse.block_array(blocks))
        return cls(coefficients, moments, plate.mesh, plate.element_stiffness, *walls)

    def factorised(self, order: Elimination) -> SparseFactor:
        """The walls join nodes that the mesh does not, so the mesh's order is of no use."""
        return SparseFactor.of(self.stiffness)

    @cached_property
    def stiffness(self) -> Sparse:
        walls = self.movements.T @ self.shells.stiffness @ self.movements
        return Sparse(self._slab + (walls + walls.T) / 2)

    @cached_property
    def movements(self) -> Sparse:
        """From the deformation to the shells' movements."""
        return Sparse(self.spreading @ self.sampling)

    @cached_property
    def stretch(self) -> Sparse:
        """From the deformation to the membrane's: each node's movements along x and y."""
        count = len(self.mesh.nodes)
        rows, shape = np.arange(2 * count), (2 * count, self.sampling.shape[1])
        return sparse(np.ones(1), rows, 3 * (count + rows // 2) + rows % 2, shape)

    def resisting(self, deformation: Floats) -> Floats:
        """The forces that hold the walls so deformed, on the samples and their own unknowns."""
        return np.asarray(
            self.spreading.T @ (self.shells.stiffness @ (self.movements @ deformation))
        )

    def stiffness_change(self, varied: Plate, left: Floats, right: Floats) -> Floats:
        """The joint's share goes to a corner of the triangle in which each sample is taken, since
        it changes as that triangle does."""
        assert isinstance(varied, WalledPlate)
        change = self.by_node(left * ((varied._slab - self._slab) @ right))
        moved = varied.sampling - self.sampling
        joint = (moved @ left) * self.resisting(right) + (moved @ right) * self.resisting(left)
        corners = self.mesh.triangles[self.mesh.locate(self.joint.places)[0], 0]
        np.add.at(change, corners, joint[: len(corners)])
        change[0] += self._change_of_shells(varied, left, right)
        return change

    def by_node(self, values: Floats) -> Floats:
        """The rows of the walls' own unknowns are left out."""
        count = len(self.mesh.nodes)
        return np.asarray(values[: 6 * count].reshape(2, count, 3, *values.shape[1:]).sum((0, 2)))

    def _change_of_shells(self, varied: "WalledPlate", left: Floats, right: Floats) -> Floats:
        """By the product rule, since a stiff wall's energy has a large second derivative."""
        v, u, varied_v, varied_u = (
            each.shells.strains @ (each.spreading @ (self.sampling @ side))
            for each in (self, varied)
            for side in (left, right)
        )
        before, after = self.shells.stiffnesses, varied.shells.stiffnesses
        return np.asarray(
            (after - before) @ (v * u) + before @ ((varied_v - v) * u + v * (varied_u - u))
        )

    @cached_property
    def _slab(self) -> Sparse:
        """The stiffness without the walls'."""
        rest = self.sampling.shape[1] - 6 * len(self.mesh.nodes)
        bending = stiffness_matrix(self.mesh, self.element_stiffness)
        return block_diagonal([bending, self.flange, Sparse((rest, rest))])
