"""Smooth nodal moments and shears from the elements' discontinuous moments."""

from dataclasses import dataclass

import numpy as np

from radier_solver.arrays import Floats, Sparse, sparse
from radier_solver.mesh.mesh import Mesh


@dataclass(frozen=True, eq=False)
class Recovery:
    to_nodes: Sparse
    along_x: Sparse
    along_y: Sparse

    @classmethod
    def of(cls, mesh: Mesh) -> "Recovery":
        nodes, count = len(mesh.nodes), len(mesh.triangles)
        around = np.bincount(mesh.triangles.ravel(), np.repeat(mesh.areas, 3))
        weight = mesh.areas[:, None] / around[mesh.triangles]
        corners = np.arange(3 * count).reshape(-1, 3)
        to_nodes = sparse(weight, mesh.triangles, corners, (nodes, 3 * count))
        rows, columns = mesh.triangles[..., None], mesh.triangles[:, None]
        x, y = (
            sparse(weight[..., None] * mesh.gradients[:, None, :, k], rows, columns, (nodes, nodes))
            for k in range(2)
        )
        return cls(to_nodes, x, y)

    def moments(self, at_corners: Floats) -> Floats:
        """(node, xx yy xy)."""
        return self.to_nodes @ at_corners.reshape(-1, 3)

    def shears(self, moments: Floats) -> Floats:
        """(node, x y): the divergence of the nodal moments."""
        return self.along_x @ moments[:, [0, 2]] + self.along_y @ moments[:, [2, 1]]
