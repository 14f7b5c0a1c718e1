"""A closed surface of curved elements, and its geometry."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from radier_solver.arrays import Bools, Floats, Ints, gauss
from radier_solver.cavity.elements import PLACES, SMALLEST_CELL, nearest_places, shapes_at

SMOOTH = np.cos(np.radians(30))  # elements whose normals differ by more meet at a sharp edge


class SurfacePoints(NamedTuple):
    """Points on elements. `shapes` and `frame` hold a value and then its two slopes."""

    elements: Ints
    shapes: Floats
    frame: Floats

    @property
    def points(self) -> Floats:
        return self.frame[:, 0]

    @property
    def areas(self) -> Floats:
        """The vector area at each point, per unit area of the element's own coordinates."""
        return np.cross(self.frame[:, 1], self.frame[:, 2])

    @property
    def normals(self) -> Floats:
        areas = self.areas
        return np.asarray(areas / np.linalg.norm(areas, axis=1, keepdims=True))

    def where(self, chosen: Bools) -> "SurfacePoints":
        return SurfacePoints(self.elements[chosen], self.shapes[chosen], self.frame[chosen])


class Projections(NamedTuple):
    """The nearest points of a surface to some others, whose indices are `owners`.

    A point that is nearest to an edge or a node has several.
    """

    owners: Ints
    spots: SurfacePoints
    distances: Floats


@dataclass(frozen=True, eq=False)
class Surface:
    """A closed surface of 8-node elements.

    Normals point out of the ground. Loads and supports are the same all over one part.
    """

    nodes: Floats
    elements: Ints
    parts: Ints

    @cached_property
    def key(self) -> bytes:
        arrays = (self.nodes, self.elements, self.parts)
        return hashlib.sha256(b"".join(array.tobytes() for array in arrays)).digest()

    @cached_property
    def triangles(self) -> Bools:
        return np.asarray(self.elements[:, 2] == self.elements[:, 3])

    @cached_property
    def coordinates(self) -> Floats:
        return self.nodes[self.elements]

    @cached_property
    def spans(self) -> Floats:
        """Each element's width and length."""
        middles = self.coordinates[:, 4:]
        return np.sort(np.linalg.norm(middles[:, :2] - middles[:, 2:], axis=2), axis=1)

    @cached_property
    def at_nodes(self) -> SurfacePoints:
        """The eight nodes of each element in turn, as points on it."""
        return self.on_each(PLACES)

    @cached_property
    def node_normals(self) -> Floats:
        total = np.zeros_like(self.nodes)
        np.add.at(total, self.elements.ravel(), self.at_nodes.normals)
        return np.asarray(total / np.linalg.norm(total, axis=1, keepdims=True).clip(1e-12))

    @cached_property
    def sharp(self) -> Bools:
        """The nodes on sharp edges."""
        nodes = self.elements.ravel()
        cosines = np.einsum("ij,ij->i", self.at_nodes.normals, self.node_normals[nodes])
        return np.isin(np.arange(len(self.nodes)), nodes[2 * cosines**2 - 1 < SMOOTH])

    @cached_property
    def edge_points(self) -> Floats:
        """Points close together along the sharp edges."""
        element, side = np.nonzero(self.sharp[self.elements[:, 4:]])
        steps = np.linspace(0, 1, 33)[:, None]
        places = PLACES[side, None] * (1 - steps) + PLACES[(side + 1) % 4, None] * steps
        return self.spots(element.repeat(len(steps)), places.reshape(-1, 2)).points

    @cached_property
    def top(self) -> float:
        """The greatest z, to which an element may bulge between its nodes."""
        return float(self.on_each(grid_places(9)).points[:, 2].max())

    @cached_property
    def quadrature(self) -> tuple[SurfacePoints, Floats]:
        """Gauss points for smooth integrals, and the area that each stands for."""
        points, weights = gauss(3)
        spots = self.on_each(2 * np.stack(np.meshgrid(points, points), -1).reshape(-1, 2) - 1)
        shares = np.tile(4 * np.outer(weights, weights).ravel(), len(self.elements))
        return spots, shares * np.linalg.norm(spots.areas, axis=1)

    @cached_property
    def volumes(self) -> Floats:
        """Each element's share of the volume behind the surface; negative for an opening."""
        spots, areas = self.quadrature
        heights = np.einsum("ij,ij->i", spots.points - self.nodes.mean(axis=0), spots.normals)
        return np.bincount(spots.elements, heights * areas / 3).astype(float)

    def spots(self, elements: Ints, places: Floats) -> SurfacePoints:
        triangles, places = self.triangles[elements], np.array(places, dtype=float, order="C")
        # A triangle has no slope along its shrunken side.
        places[triangles, 1] = places[triangles, 1].clip(max=1 - SMALLEST_CELL)
        shapes = shapes_at(triangles, places)
        return SurfacePoints(elements, shapes, shapes @ self.coordinates[elements])

    def on_each(self, places: Floats) -> SurfacePoints:
        count = len(self.elements)
        return self.spots(np.arange(count).repeat(len(places)), np.tile(places, (count, 1)))

    def project(self, points: Floats) -> Projections:
        """The projections of those points that are within about half an element of the surface."""
        centres = self.coordinates.mean(axis=1)
        radii = np.linalg.norm(self.coordinates - centres[:, None], axis=2).max(axis=1)
        found = KDTree(points).query_ball_point(centres, radii + self.spans[:, 0] / 2)
        elements = np.arange(len(centres)).repeat([len(near) for near in found])
        owners = np.concatenate(list(found)).astype(np.int64)
        own = self.coordinates[elements], self.triangles[elements]
        spots = self.spots(elements, nearest_places(*own, points[owners]))
        distances = np.linalg.norm(spots.points - points[owners], axis=1)
        least = np.full(len(points), np.inf)
        np.minimum.at(least, owners, distances)
        tied = distances <= least[owners] + 1e-5 * self.spans[elements, 0]
        return Projections(owners[tied], spots.where(tied), distances[tied])

    def moved(self, shift: Floats) -> "Surface":
        return Surface(self.nodes + shift, self.elements, self.parts)

    def flipped(self, which: Bools | bool = True) -> "Surface":
        """The surface with the normals of these elements reversed."""
        mirrored = self.elements[:, [1, 0, 3, 2, 4, 7, 6, 5]]
        elements = np.where(np.reshape(which, (-1, 1)), mirrored, self.elements)
        return Surface(self.nodes, np.ascontiguousarray(elements), self.parts)


def grid_places(count: int) -> Floats:
    """Places spread evenly over an element, `count` of them each way."""
    lines = np.linspace(-1, 1, count)
    return np.stack(np.meshgrid(lines, lines), axis=-1).reshape(-1, 2)


def joined(surfaces: Sequence[Surface]) -> Surface:
    """The surfaces as one. Nodes and parts are numbered on from one surface to the next."""
    nodes = np.cumsum([0, *(len(surface.nodes) for surface in surfaces)])
    parts = np.cumsum([0, *(surface.parts.max() + 1 for surface in surfaces)])
    return Surface(
        np.concatenate([surface.nodes for surface in surfaces]),
        np.concatenate([surface.elements + nodes[i] for i, surface in enumerate(surfaces)]),
        np.concatenate([surface.parts + parts[i] for i, surface in enumerate(surfaces)]),
    )


def mean_by(owners: Ints, values: Floats, count: int) -> Floats:
    """The mean of the rows that each owner has; 0 if it has none."""
    total = np.zeros((count, *values.shape[1:]))
    np.add.at(total, owners, values)
    return np.asarray((total.T / np.bincount(owners, minlength=count).clip(1)).T)
