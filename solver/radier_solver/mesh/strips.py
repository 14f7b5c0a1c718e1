"""Means of a nodal field along short lines that run along x or y."""

import numpy as np
from scipy.sparse import coo_array

from radier_solver.arrays import Floats, Ints
from radier_solver.jit import kernel
from radier_solver.mesh.mesh import Mesh


def strip_means(mesh: Mesh, points: Floats, axis: int, width: float, borders: Floats) -> coo_array:
    """(point, node): the exact mean of a field that is linear on each triangle, along a line of
    this width and axis that is centred on each point. The line stops at any of the `borders`
    (x0, y0, x1, y1), which must include the mesh's edge."""
    swap = [1 - axis, axis]
    order = np.argsort(points[:, swap[0]])
    across, along = np.ascontiguousarray(points[order][:, swap].T)
    sides = np.ascontiguousarray(borders.reshape(-1, 2, 2)[..., swap])
    low, high = _ends(across, along, sides, width / 2)
    corners = mesh.corners[..., swap]
    ranks = np.argsort(corners[..., 0], axis=1)
    corners = np.ascontiguousarray(np.take_along_axis(corners, ranks[..., None], axis=1))
    rows, triangles, weights = _crossings(corners, across, low, high)
    columns = np.take_along_axis(mesh.triangles, ranks, axis=1)[triangles].ravel()
    weights /= np.bincount(rows, weights.sum(axis=1))[rows, None]
    shape = len(points), len(mesh.nodes)
    return coo_array((weights.ravel(), (np.repeat(order[rows], 3), columns)), shape=shape)


@kernel
def _ends(x: Floats, y: Floats, sides: Floats, reach: float) -> tuple[Floats, Floats]:
    """`x` is sorted."""
    low, high = y - reach, y + reach
    for k in range(len(sides)):
        x0, y0, x1, y1 = sides[k, 0, 0], sides[k, 0, 1], sides[k, 1, 0], sides[k, 1, 1]
        for p in range(np.searchsorted(x, min(x0, x1)), np.searchsorted(x, max(x0, x1))):
            crossing = y0 + (y1 - y0) * (x[p] - x0) / (x1 - x0)
            if crossing > y[p]:
                high[p] = min(high[p], crossing)
            else:
                low[p] = max(low[p], crossing)
    return low, high


@kernel
def _crossings(corners: Floats, x: Floats, low: Floats, high: Floats) -> tuple[Ints, Ints, Floats]:
    """Each line and triangle that meet, with the integrals of its area coordinates along the line.
    The lines, and each triangle's corners, are sorted by x."""
    rows, triangles, weights = np.empty(0, np.int64), np.empty(0, np.int64), np.empty((0, 3))
    for filling in range(2):
        n = 0
        for t in range(len(corners)):
            (ax, ay), (bx, by), (cx, cy) = corners[t, 0], corners[t, 1], corners[t, 2]
            bottom, top = min(ay, by, cy), max(ay, by, cy)
            for p in range(np.searchsorted(x, ax), np.searchsorted(x, cx)):
                if high[p] <= bottom or low[p] >= top:
                    continue
                long = ay + (cy - ay) * (x[p] - ax) / (cx - ax)
                if x[p] < bx:
                    short = ay + (by - ay) * (x[p] - ax) / (bx - ax)
                else:
                    short = by + (cy - by) * (x[p] - bx) / (cx - bx)
                start, end = max(min(long, short), low[p]), min(max(long, short), high[p])
                if end > start and filling:
                    dx, dy = x[p] - ax, (start + end) / 2 - ay
                    scale = (end - start) / ((bx - ax) * (cy - ay) - (by - ay) * (cx - ax))
                    weights[n, 1] = scale * (dx * (cy - ay) - dy * (cx - ax))
                    weights[n, 2] = scale * ((bx - ax) * dy - (by - ay) * dx)
                    weights[n, 0] = end - start - weights[n, 1] - weights[n, 2]
                    rows[n], triangles[n] = p, t
                n += end > start
        if not filling:
            rows, triangles = np.empty(n, np.int64), np.empty(n, np.int64)
            weights = np.empty((n, 3))
    return rows, triangles, weights
