"""The cubic that gives deflection inside an element.

With area coordinates λ, its nine shapes are λi for each corner, then λi λj and λi λj (λj − λi)
for each side. Operators here act on the coefficients of those shapes, so they hold for any element
and thickness.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from radier_solver.arrays import Floats, Ints, Sparse, even_rows, gauss
from radier_solver.jit import kernel
from radier_solver.mesh.mesh import FOLLOWING, Mesh


def _shapes(coordinates: Floats) -> Floats:
    following = coordinates[..., FOLLOWING]
    product = coordinates * following
    return np.concatenate([coordinates, product, product * (following - coordinates)], axis=-1)


def deflection_at(mesh: Mesh, points: Floats) -> Sparse:
    triangle, coordinates = mesh.locate(points)
    columns = 9 * triangle[:, None] + np.arange(9)
    return even_rows(_shapes(coordinates), columns, 9 * len(mesh.triangles))


@dataclass(frozen=True, eq=False)
class Located:
    """Points in a mesh. For many of them this is quicker to make and to read than a matrix."""

    triangles: Ints
    coordinates: Floats

    def deflection(self, coefficients: Floats) -> Floats:
        """Equal to `deflection_at(mesh, points) @ coefficients`."""
        return _deflection(self.triangles, self.coordinates, coefficients.reshape(-1, 9))


@kernel
def _deflection(triangles: Ints, coordinates: Floats, coefficients: Floats) -> Floats:
    values = np.empty(len(triangles))
    for point in range(len(triangles)):
        t, total = np.uint64(triangles[point]), 0.0
        for i in range(3):
            own, following = coordinates[point, i], coordinates[point, (i + 1) % 3]
            side = coefficients[t, 3 + i] + (following - own) * coefficients[t, 6 + i]
            total += own * (coefficients[t, i] + following * side)
        values[point] = total
    return values


def nodal_values_at(mesh: Mesh, points: Floats) -> Sparse:
    """Linear interpolation of a field given at the nodes."""
    triangle, coordinates = mesh.locate(points)
    return even_rows(coordinates, mesh.triangles[triangle], len(mesh.nodes))


def deflection_over_patches(mesh: Mesh) -> Sparse:
    """The mean deflection of each contact patch."""
    patch_areas = np.bincount(mesh.triangles.ravel(), np.repeat(mesh.areas, 3))
    share = mesh.areas[:, None] / patch_areas[mesh.triangles]
    order, counts = (
        np.argsort(mesh.triangles.ravel(), kind="stable"),
        np.bincount(mesh.triangles.ravel()),
    )
    values = (share[..., None] * _corner_means()).reshape(-1, 9).take(order, axis=0)
    columns = (order // 3 * 9).astype(np.int32)[:, None] + np.arange(9, dtype=np.int32)
    first = 9 * np.append(0, counts.cumsum()).astype(np.int32)
    return Sparse((values.ravel(), columns.ravel(), first), (len(mesh.nodes), 9 * len(mesh.areas)))


@cache
def _corner_means() -> Floats:
    """(corner, shape): means over the quadrilateral that a corner's patch takes from a triangle."""
    points, weights = gauss(3)
    s, t = (grid[..., None] for grid in np.meshgrid(points, points))
    vertices = np.array([[1, 0, 0], [1 / 2, 1 / 2, 0], [1 / 3, 1 / 3, 1 / 3], [1 / 2, 0, 1 / 2]])
    blend = np.concatenate([(1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t], axis=-1)
    weight = np.outer(weights, weights)[..., None] * (3 - s - t) / 2
    means = [(weight * _shapes(np.roll(blend @ vertices, k, -1))).sum((0, 1)) for k in range(3)]
    return np.array(means)
