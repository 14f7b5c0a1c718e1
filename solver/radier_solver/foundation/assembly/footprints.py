"""Spreading concentrated forces over the plate, so that moments under them converge."""

import math
from dataclasses import dataclass

import numpy as np

from radier_solver.arrays import Floats, Point, Sparse, composite_gauss, even_rows, gauss, steps_in
from radier_solver.mesh.mesh import Mesh
from radier_solver.mesh.outline import Outline
from radier_solver.structures.plate.shapes import deflection_at

RINGS, SPOKES_PER_RING = 4, 3
MOST_RINGS, MOST_ACROSS, MOST_ALONG = 24, 48, 2000  # steps of a quadrature


@dataclass(frozen=True, eq=False)
class Footprints:
    """(footprint, point) arrays. `force` weights give a unit force exactly at each centre;
    `couples` give no force and a unit first moment along x or y."""

    points: Floats
    force: Floats
    couples: Floats

    @classmethod
    def around(
        cls, outline: Outline, centres: Floats, offsets: Floats, weights: Floats
    ) -> "Footprints":
        """What overhangs the raft is folded back over its edge, and the resultant then restored.

        Left on the edge, it would be a point force at a corner, whose moments do not converge.
        """
        spread = (centres[:, None] + offsets).reshape(-1, 2)
        folded = outline.nearest(2 * outline.nearest(spread) - spread)
        points = folded.reshape(len(centres), len(weights), 2)
        mean = weights @ points
        arms = points - mean[:, None]
        weighted = weights[:, None] * arms
        couples = weighted @ np.linalg.inv(arms.transpose(0, 2, 1) @ weighted)
        return cls(points, weights + np.einsum("fpx,fx->fp", couples, centres - mean), couples)

    def rows(self, mesh: Mesh, components: list[int], offset: float = 0.0) -> Sparse:
        """Rows over the deflection shapes for these of the six movements, each for every footprint
        in turn. The movements are those at `offset` below the plate's middle plane."""
        x, y = np.moveaxis(self.couples, -1, 0)
        weights = np.array([self.force, -y, x, -offset * x, -offset * y, 0 * x])
        return weighted_deflection(mesh, self.points, weights[components])


def weighted_deflection(mesh: Mesh, points: Floats, weights: Floats) -> Sparse:
    """One row over the deflection shapes for each set of weighted points."""
    return Sparse(weighted_sums(weights) @ deflection_at(mesh, points.reshape(-1, 2)))


def weighted_sums(weights: Floats) -> Sparse:
    """From values at every footprint's points to their sums with (..., footprint, point)
    weights."""
    count, each = weights.shape[-2:]
    columns = np.arange(weights.size) % (count * each)
    return even_rows(weights.reshape(-1, each), columns, count * each)


def discs(outline: Outline, centres: Floats, radii: Floats, rings: int = RINGS) -> Footprints:
    (squares, weights), spokes = gauss(rings), SPOKES_PER_RING * rings
    turn = (np.arange(spokes) + np.arange(rings)[:, None] % 2 / 2) / spokes
    unit = (np.sqrt(squares)[:, None] * np.exp(2j * math.pi * turn)).ravel()
    offsets = radii[:, None, None] * (np.column_stack([unit.real, unit.imag]) @ outline.axes)
    return Footprints.around(outline, centres, offsets, np.repeat(weights, spokes) / spokes)


def column(mesh: Mesh, centre: Point, size: Point | None) -> Footprints:
    """Its points are closer than the nodes under it, or each would raise a peak of its own."""
    spacing = least_side(mesh, np.array([centre]))
    if size is None:
        radius = nominal_column_radius(mesh.outline)
        rings = min(max(RINGS, 4 * round(radius / spacing / 1.2137 - 0.5)), MOST_RINGS)
        return discs(mesh.outline, np.array([centre]), np.array([radius]), rings)
    return _rectangle(mesh, centre, size, spacing)


def least_side(mesh: Mesh, points: Floats) -> float:
    """The shortest side of the triangles at these points, before any morphing."""
    mesh = mesh.like or mesh
    return float(np.hypot(*mesh.sides[mesh.locate(mesh.outline.nearest(points))[0]].T).min())


def _rectangle(mesh: Mesh, centre: Point, size: Point, spacing: float) -> Footprints:
    step = min(min(size) / 4, mesh.size / 4, spacing)
    step = max(step, min(size) / MOST_ACROSS, math.sqrt(math.prod(size) / MOST_ALONG / 4))
    counts = (min(steps_in(side / step), MOST_ALONG) for side in size)
    (x, along_x), (y, along_y) = map(composite_gauss, counts)
    offsets = (np.stack(np.meshgrid(x, y), axis=-1).reshape(1, -1, 2) - 0.5) * size
    weights = np.outer(along_y, along_x).ravel()
    return Footprints.around(mesh.outline, np.array([centre]), offsets, weights)


def nominal_column_radius(outline: Outline) -> float:
    """For a column with no size: 0.3 m across, or less on a small raft."""
    return min(0.3, math.sqrt(outline.area) / 40) / 2
