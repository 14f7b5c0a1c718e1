"""Smooth moments and shears from the elements' discontinuous moments.

A quadratic is fitted to the elements round each node (Zienkiewicz and Zhu 1992), and its value is
the nodal moment. Shear is the gradient of a second fit, to those smooth moments: that of the first
keeps an error however fine the mesh.
"""

import math
from dataclasses import dataclass

import numpy as np

from radier_solver.arrays import Floats, Ints, Sparse, sparse
from radier_solver.jit import kernel, subroutine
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
        first = np.searchsorted(node, np.arange(len(mesh.nodes) + 1))
        fits = _fits(first, triangle, mesh.nodes, SAMPLES @ mesh.corners, mesh.areas)
        columns = (3 * triangle[:, None] + np.arange(3)).ravel().astype(np.int32)
        rows, shape = 3 * first.astype(np.int32), (len(mesh.nodes), 3 * len(mesh.areas))
        value, along_x, along_y = (Sparse((fit.ravel(), columns, rows), shape) for fit in fits)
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


@kernel
def _fits(first: Ints, triangles: Ints, nodes: Floats, samples: Floats, areas: Floats) -> Floats:
    """(value, slope along x or along y; triangle; corner): the weights of each node's fit, which
    is to `triangles[first[node]:first[node + 1]]`."""
    fits, terms = np.zeros((3, len(triangles), 3)), np.empty((len(triangles), 3, 6))
    normal = np.empty((6, 6))
    for node in range(len(nodes)):
        own, area = range(first[node], first[node + 1]), 0.0
        for k in own:
            area += areas[triangles[k]]
        over = 1 / math.sqrt(area / math.pi / 2)
        for i in range(36):
            normal[i // 6, i % 6] = DAMPING[i // 6, i % 6]
        for k in own:
            for point in range(3):
                x = (samples[triangles[k], point, 0] - nodes[node, 0]) * over
                y = (samples[triangles[k], point, 1] - nodes[node, 1]) * over
                plain, weight = (1.0, x, y, x * x, 2 * x * y, y * y), areas[triangles[k]] / area / 3
                for i in range(6):
                    terms[k, point, i] = weight * plain[i]
                    for j in range(6):
                        normal[i, j] += weight * plain[i] * plain[j]
        _invert(normal)
        for k in own:
            for point in range(3):
                for i in range(3):
                    value = 0.0
                    for j in range(6):
                        value += normal[i, j] * terms[k, point, j]
                    for corner in range(3):
                        fits[i, k, corner] += value * (over if i else 1.0) * SAMPLES[point, corner]
    return fits


@subroutine
def _invert(matrix: Floats) -> None:
    """In place, by Gauss and Jordan. It is positive definite, so it needs no pivoting."""
    for k in range(len(matrix)):
        inverse, matrix[k, k] = 1 / matrix[k, k], 1.0
        for j in range(len(matrix)):
            matrix[k, j] *= inverse
        for i in range(len(matrix)):
            if i != k:
                share, matrix[i, k] = matrix[i, k], 0.0
                for j in range(len(matrix)):
                    matrix[i, j] -= share * matrix[k, j]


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
