"""The wanted distance between nodes, as a function of position, and lines divided to suit it."""

import math
from collections.abc import Callable

import numpy as np
from scipy.spatial import KDTree

from radier_solver.arrays import Floats, steps_in

Spacing = Callable[[Floats], Floats]
Candidates = tuple[Floats, Floats]  # points, and the element size at each


def growing_from(sources: Floats, growth: float, greatest: float) -> Spacing:
    """Each source is its x, its y and the spacing there, which grows with the distance from it."""
    if not len(sources):
        return lambda points: np.full(len(points), greatest)
    tree = KDTree(sources[:, :2])
    nearest = list(range(1, min(len(sources), 12) + 1))

    def spacing(points: Floats) -> Floats:
        distance, which = tree.query(points, nearest)
        wanted = (sources[which, 2] + growth * distance).min(axis=1)
        return np.asarray(np.minimum(wanted, greatest))

    return spacing


def divide_side(start: Floats, end: Floats, spacing: Spacing) -> Floats:
    """Points from `start` up to `end`, with an equal share of ∫ ds / spacing between each two."""
    along = np.linspace(0, 1, 65)
    length = math.dist(start, end)
    while True:
        density = length / spacing(start + along[:, None] * (end - start))
        steps = np.diff(along) * (density[1:] + density[:-1]) / 2
        coarse = steps > 0.3137
        if not coarse.any():
            break
        along = np.sort(np.concatenate([along, (along[1:] + along[:-1])[coarse] / 2]))
    total = np.concatenate([[0], np.cumsum(steps)])
    count = steps_in(total[-1])
    chosen = np.interp(np.arange(count) * total[-1] / count, total, along)
    return np.asarray(start + chosen[:, None] * (end - start))
