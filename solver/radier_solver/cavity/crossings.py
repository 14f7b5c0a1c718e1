"""Where a surface passes through itself."""

import numpy as np

from radier_solver.arrays import Bools, Floats
from radier_solver.cavity.surface import Surface

# An element as flat facets between its nodes, and as the straight lines round it.
_FACETS = [(0, 4, 7), (1, 5, 4), (2, 6, 5), (3, 7, 6), (4, 5, 7), (5, 6, 7)]
_LINES = [(0, 4), (4, 1), (1, 5), (5, 2), (2, 6), (6, 3), (3, 7), (7, 0)]
MARGIN = 1e-9


def crossings(surface: Surface) -> Bools:
    """The elements that another, with no node in common, passes through."""
    coordinates, elements = surface.coordinates, surface.elements
    lows, highs = coordinates.min(axis=1), coordinates.max(axis=1)
    crossed = np.zeros(len(elements), dtype=bool)
    for index, own in enumerate(coordinates):
        near = np.flatnonzero(((lows <= highs[index]) & (highs >= lows[index])).all(axis=1))
        near = near[~(elements[near, :, None] == elements[index]).any(axis=(1, 2))]
        if len(near):
            crossed[index] = _pierced(own[_FACETS,], coordinates[near][:, _LINES].reshape(-1, 2, 3))
    return crossed


def _pierced(facets: Floats, lines: Floats) -> bool:
    """Whether any line meets any facet. Those in a facet's own plane do not."""
    systems = np.empty((len(lines), len(facets), 3, 3))
    systems[..., :2] = (facets[:, 1:] - facets[:, :1]).transpose(0, 2, 1)
    systems[..., 2] = (lines[:, 0] - lines[:, 1])[:, None]
    skew = np.abs(np.linalg.det(systems)) > 1e-6 * np.linalg.norm(systems, axis=2).prod(axis=2)
    gaps = lines[:, None, 0] - facets[:, 0]
    a, b, along = np.linalg.solve(systems[skew], gaps[skew][..., None])[..., 0].T
    return bool((np.min([a, b, 1 - a - b, along, 1 - along], axis=0) > -MARGIN).any())
