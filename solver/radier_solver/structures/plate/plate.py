"""A free plate in bending, K u = f."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radier_solver.arrays import Floats, Ints, Sparse, even_rows, sparse
from radier_solver.linalg.elimination import Elimination
from radier_solver.linalg.sparse_cholesky import SparseFactor
from radier_solver.mesh.mesh import Mesh
from radier_solver.structures.plate.elements import Elements


@dataclass(frozen=True, eq=False)
class Plate:
    """A plate propped at three nodes of each part, which carry nothing under a load that balances.

    Its deformation holds every node's unknowns. `coefficients` takes that to the deflection
    shapes, and `moments` to (triangle, corner, xx yy xy).
    """

    coefficients: Sparse
    moments: Sparse
    mesh: Mesh
    element_stiffness: Floats

    @classmethod
    def assemble(cls, mesh: Mesh, elements: Elements) -> "Plate":
        unknowns, size = element_unknowns(mesh), 3 * len(mesh.nodes)
        element, prop = np.nonzero(np.isin(unknowns, 3 * mesh.props))
        stiffness = elements.stiffness.copy()
        stiffness[element, prop] = stiffness[element, :, prop] = 0.0
        stiffness[element, prop, prop] = 1.0
        columns = np.repeat(unknowns.astype(np.int32), 9, axis=0)

        def by_element(values: Floats) -> Sparse:
            data = values.reshape(-1, 9, 9).copy()
            data[element, :, prop] = 0.0
            matrix = even_rows(data.reshape(-1, 9), columns, size)
            matrix.eliminate_zeros()
            return matrix

        coefficients, moments = by_element(elements.coefficients), by_element(elements.moments)
        return cls(coefficients, moments, mesh, stiffness)

    def factorised(self, order: Elimination) -> SparseFactor:
        """`order` is `elimination_of(mesh)`, which every plate on the mesh can share."""
        blocks = self.element_stiffness.reshape(-1, 3, 3, 3, 3).swapaxes(2, 3)
        return SparseFactor.of_blocks(order, blocks)

    @cached_property
    def stiffness(self) -> Sparse:
        return stiffness_matrix(self.mesh, self.element_stiffness)

    def stiffness_change(self, varied: "Plate", left: Floats, right: Floats) -> Floats:
        """leftᵀ (varied − self) right for each pair of columns, in a part for each node."""
        return self.by_node(left * ((varied.stiffness - self.stiffness) @ right))

    def by_node(self, values: Floats) -> Floats:
        """From a row for each unknown to their sum at each node."""
        return np.asarray(values.reshape(-1, 3, *values.shape[1:]).sum(axis=1))


def element_unknowns(mesh: Mesh) -> Ints:
    return (3 * mesh.triangles[..., None] + np.arange(3)).reshape(-1, 9)


def elimination_of(mesh: Mesh) -> Elimination:
    rows, columns = np.broadcast_arrays(mesh.triangles[..., None], mesh.triangles[:, None])
    return Elimination.of(rows.ravel(), columns.ravel(), len(mesh.nodes))


def stiffness_matrix(mesh: Mesh, by_element: Floats) -> Sparse:
    unknowns, size = element_unknowns(mesh), 3 * len(mesh.nodes)
    return sparse(by_element, unknowns[..., None], unknowns[:, None], (size, size))
