"""From loose elements to a surface that is closed, sound and the right way out."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial import KDTree

from radier_solver.arrays import Bools, Floats, Ints, components
from radier_solver.cavity.crossings import crossings
from radier_solver.cavity.elements import PLACES
from radier_solver.cavity.surface import Surface
from radier_solver.errors import SolverError, TooLargeError

MAX_NODES = 6000
SAME_POINT = 1e-7  # of the size of the whole
# Where a cell with so many points has each of the eight nodes: halfway between these two.
_NODES_OF = {
    3: [(0, 0), (1, 1), (2, 2), (2, 2), (0, 1), (1, 2), (2, 2), (2, 0)],
    4: [(0, 0), (1, 1), (2, 2), (3, 3), (0, 1), (1, 2), (2, 3), (3, 0)],
    6: [(node, node) for node in (0, 1, 2, 2, 3, 4, 2, 5)],
    8: [(node, node) for node in range(8)],
}
CELL_SIZES = tuple(_NODES_OF)


class MeshError(SolverError):
    """The elements do not make a closed surface. `point` is near the fault."""

    def __init__(self, problem: str, point: Floats) -> None:
        super().__init__(problem)
        self.point = point


def check_size(nodes: int) -> None:
    if nodes > MAX_NODES:
        raise TooLargeError(f"the mesh needs {nodes:,} nodes, and the limit is {MAX_NODES:,}")


def cell_coordinates(points: Floats, cells: Sequence[Sequence[int]]) -> Floats:
    """The eight nodes of each triangle or quadrilateral, flat or curved."""
    pairs = np.array([np.take(cell, _NODES_OF[len(cell)]) for cell in cells])
    return np.asarray(points[pairs].mean(axis=2))


def welded(coordinates: Floats, parts: Ints) -> Surface:
    """Elements, as (element, node, axis), joined where they touch. Normals point inward."""
    points, inverse = np.unique(coordinates.reshape(-1, 3), axis=0, return_inverse=True)
    reach = SAME_POINT * np.ptp(points, axis=0).max()
    pairs = KDTree(points).query_pairs(reach, output_type="ndarray")
    labels = components(pairs[:, 0], pairs[:, 1], len(points))
    nodes = points[np.unique(labels, return_index=True)[1]]
    check_size(len(nodes))
    surface = Surface(nodes, labels[inverse].reshape(-1, 8), parts)
    _check_elements(surface)
    surface = surface.flipped(_against_neighbours(surface))
    shells = shells_of(surface)
    volumes = np.bincount(shells, surface.volumes)
    areas = np.bincount(shells[surface.quadrature[0].elements], surface.quadrature[1])
    _refuse(surface, (np.abs(volumes) < 1e-6 * areas**1.5)[shells], "encloses no volume")
    return surface.flipped(volumes[shells] > 0)


def check_clear(surface: Surface) -> None:
    _refuse(surface, crossings(surface), "crosses or touches itself")


def shells_of(surface: Surface) -> Ints:
    """For each element, the separate closed surface that it belongs to."""
    first = surface.elements[:, 4]
    return components(first.repeat(8), surface.elements.ravel(), len(surface.nodes))[first]


def _refuse(surface: Surface, faulty: Bools, problem: str) -> None:
    if faulty.any():
        raise MeshError(problem, surface.coordinates[faulty.argmax()].mean(axis=0))


def _check_elements(surface: Surface) -> None:
    distinct = 1 + np.count_nonzero(np.diff(np.sort(surface.elements, axis=1)), axis=1)
    repeated = distinct != np.where(surface.triangles, 6, 8)
    _refuse(surface, repeated, "has a degenerate element, whose nodes coincide")
    areas = surface.on_each(np.vstack([[0, 0], 0.98 * PLACES])).areas.reshape(-1, 9, 3)
    facing = np.einsum("epi,ei->ep", areas, areas[:, 0])
    flat = facing[:, 0] < (1e-4 * surface.spans[:, 1] ** 2) ** 2
    _refuse(surface, flat, "has a degenerate element, with next to no area")
    _refuse(surface, facing.min(axis=1) <= 0, "has a degenerate element, folded over itself")


def _against_neighbours(surface: Surface) -> Bools:
    """The elements to flip, so that neighbours run along their common side in opposite ways."""
    count, corners = len(surface.elements), surface.elements[:, :4]
    starts, ends = corners.ravel(), np.roll(corners, -1, axis=1).ravel()
    real = np.flatnonzero(starts != ends)
    middles = surface.elements[:, 4:].ravel()
    sides = np.column_stack([np.minimum(starts, ends), np.maximum(starts, ends), middles])[real]
    _, side, uses = np.unique(sides, axis=0, return_inverse=True, return_counts=True)
    for faulty, problem in (
        (uses[side] == 1, "is open: a side of an element has no neighbour"),
        (uses[side] > 2, "has a side that more than two elements share"),
    ):
        if faulty.any():
            raise MeshError(problem, surface.nodes[middles[real[faulty.argmax()]]])
    one, other = real[np.argsort(side, kind="stable")].reshape(-1, 2).T
    _check_not_pinched(surface, np.column_stack([starts, ends, middles]), one, other)
    # Each element appears as it is and flipped, linked to the versions that agree with it.
    clash = count * (starts[one] == starts[other])
    first = np.concatenate([one // 4, one // 4 + count])
    second = np.concatenate([other // 4 + clash, other // 4 + count - clash])
    kept, flipped = components(first, second, 2 * count).reshape(2, count)
    _refuse(surface, kept == flipped, "has no inside and outside")
    return np.asarray(flipped < kept)


def _check_not_pinched(surface: Surface, sides: Ints, one: Ints, other: Ints) -> None:
    """Refuse a surface that touches itself at a node.

    The elements round a node must make one fan, each joined to the next along a side.
    """
    nodes = np.concatenate([sides[one], sides[other]])
    keys = nodes * len(surface.elements) + np.concatenate([one, other])[:, None] // 4
    uses, places = np.unique(np.sort(keys, axis=1).ravel(), return_inverse=True)
    first, second = places.reshape(2, -1)
    fans = np.unique(components(first, second, len(uses)), return_index=True)[1]
    counts = np.bincount(uses[fans] // len(surface.elements))
    if counts.max() > 1:
        raise MeshError("crosses or touches itself", surface.nodes[counts.argmax()])
