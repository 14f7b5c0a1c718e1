"""Smooth moments and shears from the elements' discontinuous moments.

A quadratic is fitted to the elements round each node (Zienkiewicz and Zhu 1992), and its value is
the nodal moment. Shear is the gradient of a second fit, to those smooth moments: that of the first
keeps an error however fine the mesh.
"""

from dataclasses import dataclass

import numpy as np

from radier_solver.arrays import Floats, Ints, Sparse, sparse
from radier_solver.mesh.mesh import Mesh

SAMPLES = (1 + 3 * np.eye(3)) / 6  # area coordinates of the three Gauss points
# Keeps the fit well posed where the samples lie nearly on a conic.
DAMPING = 1e-3 * np.diag([0, 0, 0, 1, 2, 1])


@dataclass(frozen=True, eq=False)
class Recovery:
    """Each operator takes a field at the triangles' corners to the nodes."""

    values: Sparse
    along_x: Sparse
    along_y: Sparse
    corner_nodes: Ints

    @classmethod
    def of(cls, mesh: Mesh) -> "Recovery":
        node, triangle = _neighbourhoods(mesh)
        first = np.searchsorted(node, np.arange(len(mesh.nodes)))
        area = np.add.reduceat(mesh.areas[triangle], first)
        size = np.sqrt(area / np.pi / 2)[node, None, None]
        samples = SAMPLES @ mesh.corners
        x, y = (
            (samples[triangle, :, k] - mesh.nodes[node, k, None]) / size[:, 0] for k in range(2)
        )
        terms = np.stack([np.ones_like(x), x, y, x * x, 2 * x * y, y * y], axis=1)
        weighted = terms * (mesh.areas[triangle] / area[node] / 3)[:, None, None]
        sums = Sparse((np.ones(len(node)), np.arange(len(node)), np.append(first, len(node))))
        products = weighted @ terms.transpose(0, 2, 1).copy()
        normal = (sums @ products.reshape(-1, 36)).reshape(-1, 6, 6) + DAMPING
        by_corner = (weighted.reshape(-1, 3) @ SAMPLES).reshape(-1, 6, 3)
        fits = np.linalg.inv(normal)[node, :3] @ by_corner
        fits[:, 1:] /= size
        columns = (3 * triangle[:, None] + np.arange(3)).ravel()
        rows = 3 * np.append(first, len(node))
        shape = (len(area), 3 * len(mesh.areas))
        value, along_x, along_y = (
            Sparse((fits[:, k].ravel(), columns, rows), shape=shape) for k in range(3)
        )
        return cls(value, along_x, along_y, mesh.triangles.ravel())

    def at(self, mesh: Mesh, points: Floats) -> Sparse:
        """The same to any points. Half of each node's gradient makes it exact for a quadratic."""
        triangle, coordinates = mesh.locate(points)
        nodes, rows = mesh.triangles[triangle], np.arange(len(points))[:, None]
        halves = coordinates[..., None] * (points[:, None] - mesh.nodes[nodes]) / 2
        value, x, y = (
            sparse(weights, rows, nodes, (len(points), len(mesh.nodes)))
            for weights in (coordinates, halves[..., 0], halves[..., 1])
        )
        return Sparse(value @ self.values + x @ self.along_x + y @ self.along_y)

    def shears(self, corner_moments: Floats) -> Floats:
        """(node, x y): the divergence of moments given as (corner, xx yy xy)."""
        smooth = (self.values @ corner_moments)[self.corner_nodes]
        return np.asarray(self.along_x @ smooth[:, [0, 2]] + self.along_y @ smooth[:, [2, 1]])


def _neighbourhoods(mesh: Mesh) -> tuple[Ints, Ints]:
    """Pairs of a node and a triangle round it; two rings of them where one has too few."""
    count = len(mesh.triangles)
    ring = sparse(np.ones(1), mesh.triangles, np.arange(count)[:, None], (len(mesh.nodes), count))
    few = np.bincount(mesh.triangles.ravel()) < 5
    few[mesh.triangles[mesh.on_edge]] = True
    wider = np.flatnonzero(few)
    chosen = sparse(np.ones(1), wider, wider, (len(few), len(few)))
    node, triangle = (ring + chosen @ ring @ ring.T @ ring).nonzero()
    return node.astype(np.int64), triangle.astype(np.int64)
