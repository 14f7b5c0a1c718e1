"""A raft in its own plane, K u = f, by constant-strain triangles in plane stress."""

from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Floats, Sparse, even_rows, sparse
from radier_solver.linalg.elimination import Elimination
from radier_solver.linalg.sparse_cholesky import SparseFactor
from radier_solver.mesh.mesh import Mesh
from radier_solver.plane.elements import Elasticity, strain_matrices


class Membrane(NamedTuple):
    """Its unknowns are each node's movements along x and y. Each part is held in three of them,
    which carry nothing under a load that balances; `loose` is 0 for those and 1 for the rest.
    `forces` takes them to each triangle's forces per metre: xx, yy and xy."""

    stiffness: Sparse
    loose: Floats
    forces: Sparse
    element_stiffness: Floats

    @classmethod
    def assemble(cls, mesh: Mesh, poisson: float, thickness: Floats) -> "Membrane":
        """For a unit modulus, and a thickness for each triangle."""
        unknowns = (2 * mesh.triangles[..., None] + np.arange(2)).reshape(-1, 6)
        loose = np.ones(size := 2 * len(mesh.nodes))
        for first, second, _ in mesh.props:
            across = np.abs(mesh.nodes[second] - mesh.nodes[first]).argmin()
            loose[[2 * first, 2 * first + 1, 2 * second + across]] = 0.0
        strains = strain_matrices(mesh.corners)[0][:, 0] * loose[unknowns][:, None]
        forces = thickness[:, None, None] * (
            Elasticity.plane_stress(1.0, poisson).pointwise @ strains
        )
        elements = mesh.areas[:, None, None] * (strains.mT @ forces)
        element, held = np.nonzero(loose[unknowns] == 0)
        elements[element, held, held] = 1.0
        matrix = sparse(elements, unknowns[..., None], unknowns[:, None], (size, size))
        rows = even_rows(forces.reshape(-1, 6), unknowns.repeat(3, axis=0), size)
        return cls(matrix, loose, rows, elements)

    def factorised(self, order: Elimination) -> SparseFactor:
        """`order` is the plate's. Each node is given an idle third unknown, to fill its blocks."""
        blocks = np.zeros((len(self.element_stiffness), 3, 3, 3, 3))
        blocks[..., :2, :2] = self.element_stiffness.reshape(-1, 3, 2, 3, 2).swapaxes(2, 3)
        blocks[..., 2, 2] = np.eye(3)
        factor = SparseFactor.of_blocks(order, blocks)
        return SparseFactor(factor.position.reshape(-1, 3)[:, :2].ravel(), factor.lower)
