"""An assembled, factorised free plate."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csc_array

from radier_solver.arrays import Floats, Ints, Sparse, even_rows, sparse
from radier_solver.mesh.mesh import Mesh
from radier_solver.plate.elements import Elements
from radier_solver.plate.factor import SparseFactor


@dataclass(frozen=True, eq=False)
class Plate:
    """A plate propped at three nodes of each part, which carry nothing under a load that balances.

    Its state holds every node's unknowns. `coefficients` takes that to the deflection
    shapes, and `moments` to (triangle, corner, xx yy xy).
    """

    coefficients: Sparse
    moments: Sparse
    stiffness: Sparse
    factor: SparseFactor

    @classmethod
    def assemble(cls, mesh: Mesh, elements: Elements) -> "Plate":
        unknowns, size = element_unknowns(mesh), 3 * len(mesh.nodes)
        props = 3 * mesh.props.ravel()
        loose = ~np.isin(unknowns, props)[:, None]
        stiffness = stiffness_matrix(mesh, elements.stiffness * loose * loose.transpose(0, 2, 1))
        stiffness = Sparse(stiffness + sparse(np.ones(1), props, props, (size, size)))

        def by_element(values: Floats) -> Sparse:
            data, columns = np.broadcast_arrays(values.reshape(-1, 9, 9) * loose, unknowns[:, None])
            matrix = even_rows(data.reshape(-1, 9), columns.reshape(-1, 9), size)
            matrix.eliminate_zeros()
            return matrix

        coefficients, moments = by_element(elements.coefficients), by_element(elements.moments)
        return cls(coefficients, moments, stiffness, SparseFactor.of(stiffness))

    def bend(self, load: Floats) -> Floats:
        """The state under a load given as work on the deflection shapes."""
        return self.factor.solve(self._transposed @ load)

    @cached_property
    def _transposed(self) -> csc_array:
        return self.coefficients.T

    def flexibility(self, readings: Sparse, loads: Sparse) -> Floats:
        """Deflection of each reading under each unit load; both are rows over the shapes."""
        return self.factor.between(readings @ self.coefficients, loads @ self.coefficients)


def element_unknowns(mesh: Mesh) -> Ints:
    return (3 * mesh.triangles[..., None] + np.arange(3)).reshape(-1, 9)


def stiffness_matrix(mesh: Mesh, by_element: Floats) -> Sparse:
    unknowns, size = element_unknowns(mesh), 3 * len(mesh.nodes)
    return sparse(by_element, unknowns[..., None], unknowns[:, None], (size, size))
