"""Vertical cuts through solved ground, as triangles with values at their corners."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import Delaunay, KDTree

from radier.kinds.cavity.geometry import geometry_of, heading_of, tunnel_of
from radier.kinds.cavity.ground import Ground
from radier.kinds.cavity.schema import CavityStudy
from radier.kinds.cavity.shapes import extent_of
from radier_solver.arrays import Floats, Ints
from radier_solver.cavity.surface import Surface, grid_places

GRID = 24  # points along the longer side
MARGIN = 1.25  # of the opening's least extent
FACETS = 4  # along each side of an element
UP = np.array([0.0, 0.0, 1.0])


class Cut(NamedTuple):
    """A vertical plane through a point, in local coordinates. It is shown from `start` on."""

    name: str
    where: str
    axis: str
    through: Floats
    heading: Floats
    start: float = -np.inf


class Slice(NamedTuple):
    """The ground's state on a cut.

    `points` are local. `places` and the ends in `outline` are (distance along, z).
    """

    points: Floats
    places: Floats
    triangles: Ints
    outline: Floats
    displacements: Floats
    stresses: Floats


def cuts_of(study: CavityStudy) -> list[Cut]:
    geometry, tunnel = geometry_of(study), tunnel_of(study)
    nodes = (geometry.opening or geometry.surface).nodes
    centre = (nodes.min(axis=0) + nodes.max(axis=0)) / 2
    if not tunnel:
        return [
            Cut(f"{axis}z", f"along {axis}, through the centre", axis, centre, heading)
            for axis, heading in zip("xy", np.eye(3), strict=False)
        ]
    ahead, (diameter, length) = heading_of(tunnel), extent_of(tunnel)
    start, right = float(centre @ ahead) + length / 2 - 2.5 * diameter, np.cross(ahead, UP)
    return [
        Cut("across", "halfway along the tunnel", _named(right, "distance across"), centre, right),
        Cut("along", "through the face", _named(ahead, "distance along"), centre, ahead, start),
    ]


def sliced(ground: Ground, cut: Cut) -> Slice:
    """The ground's state on a cut, at a grid of points.

    More points lie on the wall and just behind it, where stress changes fastest.
    """
    geometry, frame = ground.geometry, np.array([cut.heading, UP])
    base = cut.through - cut.through @ frame.T @ frame
    outline = _outline(geometry.surface, cut) @ frame.T
    low, high = _window(ground, cut, frame)
    step = (high - low).max() / GRID
    lines = (np.linspace(a, b, int((b - a) / step) + 2) for a, b in zip(low, high, strict=True))
    grid = np.stack(np.meshgrid(*lines), axis=-1).reshape(-1, 2)
    wall = _thinned(_divided(outline, step / 3), step / 4)
    round_wall = wall[:, None] + step / 3 * np.array([(1, 0), (0, 1), (-1, 0), (0, -1)])
    others = np.concatenate([grid, _thinned(round_wall.reshape(-1, 2), step / 2)])
    places = np.concatenate([wall, others[KDTree(wall).query(others)[0] > step / 5]])
    places = places[((places >= low - 1e-9) & (places <= high + 1e-9)).all(axis=1)]

    def in_space(flat: Floats) -> Floats:
        return np.asarray(base + flat @ frame + geometry.origin)

    displacements, stresses = ground.displacements_and_stresses(in_space(places))
    triangles = Delaunay(places).simplices.astype(np.int64)
    triangles = triangles[~ground.inside(in_space(places[triangles].mean(axis=1)))]
    shift = geometry.origin @ frame.T
    return Slice(
        base + places @ frame, places + shift, triangles, outline + shift, displacements, stresses
    )


def _named(heading: Floats, otherwise: str) -> str:
    return next((name for name, share in zip("xyz", heading, strict=True) if share == 1), otherwise)


def _window(ground: Ground, cut: Cut, frame: Floats) -> tuple[Floats, Floats]:
    geometry = ground.geometry
    flat = geometry.surface.nodes @ frame.T
    margin = 0.0 if ground.study.body else MARGIN * np.ptp(flat, axis=0).min()
    low, high = flat.min(axis=0) - margin, flat.max(axis=0) + margin
    low[0] = max(low[0], cut.start)
    if geometry.domain == "half-space" and high[1] > -3 * margin:
        high[1] = 0.0
    return low, high


def _outline(surface: Surface, cut: Cut) -> Floats:
    """The segments in which the plane meets small flat facets of the surface."""
    places = grid_places(FACETS + 1)
    points = surface.on_each(places).points.reshape(len(surface.elements), -1, 3)
    corners = points[:, Delaunay(places).simplices].reshape(-1, 3, 3)
    # A plane of symmetry runs along the sides of elements, so it is moved off them.
    heights = (corners - cut.through) @ np.cross(cut.heading, UP) - 1e-7 * surface.spans.min()
    following, next_heights = np.roll(corners, -1, axis=1), np.roll(heights, -1, axis=1)
    crossed = (heights > 0) != (next_heights > 0)
    shares = heights[crossed] / (heights - next_heights)[crossed]
    ends = corners[crossed] + shares[:, None] * (following - corners)[crossed]
    return np.asarray(ends.reshape(-1, 2, 3))


def _divided(segments: Floats, spacing: float) -> Floats:
    counts = 2 + (np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1) / spacing).astype(int)
    points = [np.linspace(a, b, count) for (a, b), count in zip(segments, counts, strict=True)]
    return np.concatenate([np.zeros((0, 2)), *points])


def _thinned(points: Floats, spacing: float) -> Floats:
    """One point from each square of this size."""
    return points[np.unique(np.floor(points / spacing), axis=0, return_index=True)[1]]
