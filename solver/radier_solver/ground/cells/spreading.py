"""How forces on patches and on piles are shared among the points of a grid.

Each share is the mean, over the loaded area or length, of a function that is 1 at its point and
falls straight to 0 at the next. The shares therefore change smoothly as a load moves, and read the
load's mean movement from the grid's. Matrices are (force, direction × slice × y × x).
"""

import math

import numpy as np

from radier_solver.arrays import Floats, Ints, Sparse, sparse
from radier_solver.ground.cells.grid import Grid
from radier_solver.mesh.patches import Patches
from radier_solver.structures.pile.group import PileGroup

PIECE, MOST_PIECES = 0.4137, 200  # of a cell, along a patch's side; round sizes are far from a step
ROUNDING = 1e-13
BASE_HEIGHT = 0.1  # of its radius


def of_patches(grid: Grid, patches: Patches, components: int = 1) -> Sparse:
    """A force down on each patch and, with three components, one along x and then one along y."""
    (_, y, x), count = grid.middles, len(patches.areas)
    starts, sides = patches.segments[:, :2], patches.segments[:, 2:] - patches.segments[:, :2]
    pieces = 1 + np.minimum(np.hypot(*(sides / grid.widths).T) / PIECE, MOST_PIECES).astype(int)
    side = np.repeat(np.arange(len(sides)), pieces)
    owner, step = np.repeat(np.arange(count), np.diff(patches.first))[side], sides[side]
    step /= pieces[side, None]
    start = starts[side] + (np.arange(len(side)) - side.searchsorted(side))[:, None] * step
    # Green's theorem: ∫ f(x) g(y) dA = ∮ (∫ f dx) g dy, round each patch.
    along_x = _integrals(x, patches.centroids[owner, 0], start[:, 0] + step[:, 0] / 2)
    along_y = _integrals(y, start[:, 1], start[:, 1] + step[:, 1]) / patches.areas[owner, None]
    shares = _crossed(along_y, along_x, owner, count).tocoo()
    kept, way = np.abs(shares.data) > ROUNDING, np.arange(components)[:, None]
    rows, columns = shares.row[kept] + count * way, shares.col[kept] + math.prod(grid.shape) * way
    return sparse(shares.data[kept], rows, columns, (components * count, _size(grid)))


def of_points(grid: Grid, points: Floats) -> Sparse:
    """A force down at each of these points of the surface."""
    return _widened(_in_plan(grid, points, 1e-3 * grid.widths), _size(grid))


def of_piles(grid: Grid, piles: PileGroup) -> Sparse:
    """Each site's forces. They are spread over at least a cell in plan, so the ground at a pile's
    wall is left out, and so are the couples, whose stresses reach no further."""
    segments, owner = piles.segments, piles.segments.owner
    if not len(owner):
        return Sparse((0, _size(grid)))
    radii, heights = segments.radii[owner], segments.lengths
    radii[segments.bases] = segments.base_radii
    heights[segments.bases] = BASE_HEIGHT * segments.base_radii
    axes, middles = piles.axes[owner], piles.points_at(owner, piles.middles)
    spans = heights[:, None] * axes[:, 0]
    widths = np.sqrt(grid.widths**2 + 4 * radii[:, None] ** 2 + spans[:, :2] ** 2)
    levels = _means(grid.depths, -middles[:, 2], -spans[:, 2])[:, :-1]  # the base holds the last
    shares = _crossed(levels, _in_plan(grid, middles[:, :2], widths))
    directions = np.zeros((len(owner), 6, 3))
    directions[:, :3] = axes[..., [2, 0, 1]] * [-1, 1, 1]
    each = np.repeat(np.arange(len(owner)), piles.components)
    return _crossed(directions[:, : piles.components].reshape(-1, 3), shares[each])


def _size(grid: Grid) -> int:
    return 3 * math.prod(grid.shape)


def _widened(matrix: Sparse, width: int) -> Sparse:
    return Sparse((matrix.data, matrix.indices, matrix.indptr), shape=(matrix.shape[0], width))


def _in_plan(grid: Grid, middles: Floats, widths: Floats) -> Sparse:
    _, y, x = grid.middles
    return _crossed(
        _means(y, middles[:, 1], widths[..., 1]), _means(x, middles[:, 0], widths[..., 0])
    )


def _means(points: Floats, middles: Floats, widths: Floats) -> Floats:
    starts, ends = middles - widths / 2, middles + widths / 2
    return _integrals(points, starts, ends) / (ends - starts)[:, None]


def _integrals(points: Floats, starts: Floats, ends: Floats) -> Floats:
    """(interval, point): the integral of each point's function. The two at the ends stay 1 beyond
    their points. Each is the difference of two ramps, and is exactly 0 away from its point."""
    lows, highs, start, end = points[:-1], points[1:], starts[:, None], ends[:, None]
    first, last = (np.clip(at, lows, highs) - lows for at in (start, end))
    ramps = (last - first) * (last + first) / (2 * (highs - lows))
    ramps += np.maximum(end, highs) - np.maximum(start, highs)
    return -np.diff(ramps, prepend=end - start, append=0.0)


def _crossed(
    outer: Floats, inner: Floats | Sparse, owner: Ints | None = None, count: int = 0
) -> Sparse:
    """The flattened outer product of each pair of rows, summed over those of each of `count`
    owners if there are any."""
    owner, count = (np.arange(len(outer)), len(outer)) if owner is None else (owner, count)
    (rows, columns), width = outer.nonzero(), outer.shape[1]
    shape = (count * width, len(outer))
    product = sparse(outer[rows, columns], owner[rows] * width + columns, rows, shape) @ Sparse(
        inner
    )
    return Sparse(product.reshape(count, -1))
