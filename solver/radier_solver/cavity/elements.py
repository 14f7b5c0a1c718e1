"""Curved 8-node quadrilaterals, and rules for integrating over one as seen from a point.

    ∫ f dS = Σ wᵢ f(xᵢ) |∂x/∂a × ∂x/∂b|,    with x = Σ Nₙ(a, b) xₙ

The element is halved into cells until Gauss's rule serves on each. A cell with the singular point
at a corner is integrated by Duffy's transformation.

Corners come first, anticlockwise, and then the middles of the sides. A 6-node triangle is a
quadrilateral whose third side has shrunk to a point.
"""

import math

import numpy as np

from radier_solver.arrays import Bools, Floats, Ints, gauss
from radier_solver.jit import kernel, subroutine

PLACES = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (0, -1), (1, 0), (0, 1), (-1, 0)], float)
MAX_ORDER = 8
SMALLEST_CELL = 1e-6  # in the element's own coordinates
# The columns of a table of samples. The normal is a unit vector.
POINT, NORMAL, SHAPES, WEIGHT = slice(0, 3), slice(3, 6), slice(6, 14), 14

_GAUSS = np.zeros((MAX_ORDER + 1, 2, MAX_ORDER))
for _order in range(1, MAX_ORDER + 1):
    _GAUSS[_order, :, :_order] = gauss(_order)

Vector = tuple[float, float, float]
# From (a, b), with signed extents and Gauss orders. Order 0: the singular point is at (a, b).
# Tables of cells are made outside the kernels, since lists would double the time to compile.
Cell = tuple[float, float, float, float, float, float]
WHOLE = (-1.0, -1.0, 2.0, 2.0, 1.0, 1.0)
HIGHEST = float(MAX_ORDER)
USUAL_CELLS = 4096
MOST_WAITING = 64  # cells: one for each halving, each way, down to the smallest


@subroutine
def _fill_shapes(triangle: bool, a: float, b: float, out: Floats) -> None:
    """Fill `out` with the shape functions at (a, b): (value, slope in a, slope in b; node)."""
    for node in range(8):
        p, q = PLACES[node, 0], PLACES[node, 1]
        s, t = 1 + a * p, 1 + b * q
        if node < 4:
            value = s * t * (s + t - 3) / 4
            along, across = p * t * (2 * s + t - 3) / 4, q * s * (s + 2 * t - 3) / 4
        elif p == 0:
            value, along, across = (1 - a * a) * t / 2, -a * t, (1 - a * a) * q / 2
        else:
            value, along, across = (1 - b * b) * s / 2, (1 - b * b) * p / 2, -b * s
        if triangle and (node < 2 or node == 4):  # this bubble makes it exactly quadratic
            share = 0.125 if node < 2 else -0.25
            value += share * (1 - a * a) * (1 - b * b)
            along -= share * 2 * a * (1 - b * b)
            across -= share * 2 * b * (1 - a * a)
        out[0, node], out[1, node], out[2, node] = value, along, across


@subroutine
def _combined(shares: Floats, nodes: Floats) -> Vector:
    x = y = z = 0.0
    for node in range(8):
        share = shares[node]
        x, y, z = x + share * nodes[node, 0], y + share * nodes[node, 1], z + share * nodes[node, 2]
    return x, y, z


@subroutine
def _dot(u: Vector, v: Vector) -> float:
    return u[0] * v[0] + u[1] * v[1] + u[2] * v[2]


@subroutine
def _less(u: Vector, v: Vector) -> Vector:
    return u[0] - v[0], u[1] - v[1], u[2] - v[2]


@kernel
def shapes_at(triangles: Bools, places: Floats) -> Floats:
    """The shape functions at each place, as (place; value, slope in a, slope in b; node)."""
    shapes = np.empty((len(places), 3, 8))
    for index in range(len(places)):
        _fill_shapes(triangles[index], places[index, 0], places[index, 1], shapes[index])
    return shapes


@kernel
def nearest_places(nodes: Floats, triangles: Bools, points: Floats) -> Floats:
    """The place (a, b) on each element that is nearest to its point, by Gauss–Newton steps."""
    places, shapes = np.empty((len(points), 2)), np.empty((3, 8))
    for pair in range(len(points)):
        own, a, b = nodes[pair], 0.0, 0.0
        top = 1 - SMALLEST_CELL if triangles[pair] else 1.0
        for _ in range(30):
            _fill_shapes(triangles[pair], a, b, shapes)
            gap = _less(
                (points[pair, 0], points[pair, 1], points[pair, 2]), _combined(shapes[0], own)
            )
            u, v = _combined(shapes[1], own), _combined(shapes[2], own)
            uu, uv, vv, gu, gv = _dot(u, u), _dot(u, v), _dot(v, v), _dot(gap, u), _dot(gap, v)
            da = min(max(a + (vv * gu - uv * gv) / (uu * vv - uv * uv), -1.0), 1.0) - a
            db = min(max(b + (gv - uv * da) / vv, -1.0), top) - b
            da = min(max(a + (gu - uv * db) / uu, -1.0), 1.0) - a
            a, b = a + da, b + db
            if abs(da) + abs(db) < 1e-10:
                break
        places[pair, 0], places[pair, 1] = a, b
    return places


@subroutine
def _survey(
    nodes: Floats, triangle: bool, cell: Cell, shapes: Floats, grid: Floats
) -> tuple[float, float]:
    """Fill a 3 × 3 grid of points on the cell, and give its lengths each way."""
    for index in range(9):
        a, b = cell[0] + cell[2] * (index % 3) / 2, cell[1] + cell[3] * (index // 3) / 2
        _fill_shapes(triangle, a, b, shapes)
        grid[index, 0], grid[index, 1], grid[index, 2] = _combined(shapes[0], nodes)
    along = across = 0.0
    for line in range(3):
        first = second = 0.0
        for axis in range(3):
            first += (grid[3 * line + 2, axis] - grid[3 * line, axis]) ** 2
            second += (grid[line + 6, axis] - grid[line, axis]) ** 2
        along, across = max(along, first), max(across, second)
    return math.sqrt(along), math.sqrt(across)


@subroutine
def _orders(
    grid: Floats, lengths: tuple[float, float], point: Vector, reach: Floats, distorted: bool
) -> tuple[int, int]:
    """Each way, the least order whose `reach` the point is beyond; MAX_ORDER + 1 if none."""
    nearest = np.inf
    for index in range(9):
        gap = _less((grid[index, 0], grid[index, 1], grid[index, 2]), point)
        nearest = min(nearest, _dot(gap, gap))
    distance = math.sqrt(max(nearest - (lengths[0] ** 2 + lengths[1] ** 2) / 16, 0.0))
    along = across = 2 + distorted
    while along <= MAX_ORDER and distance < reach[along] * lengths[0]:
        along += 1
    while across <= MAX_ORDER and distance < reach[across] * lengths[1]:
        across += 1
    return along, across


@subroutine
def _cell(table: Floats, row: int) -> Cell:
    return table[row, 0], table[row, 1], table[row, 2], table[row, 3], table[row, 4], table[row, 5]


@subroutine
def _added(table: Floats, count: int, cell: Cell) -> int:
    """Add a cell to the table, and return the new count.

    A full table goes on counting, so that its maker learns the size needed.
    """
    for column in range(6 if count < len(table) else 0):
        table[count, column] = cell[column]
    return count + 1


@kernel
def _fill_cells(
    nodes: Floats,
    triangle: bool,
    points: Floats,
    places: Floats,
    reach: Floats,
    cells: Floats,
    ranges: Ints,
) -> int:
    """Halve cells until each is far enough from the point, or has it at a corner and is squat.

    Gives the count of cells, and fills the range of them for each point. Far points share theirs.
    """
    shapes, grid, whole = np.empty((3, 8)), np.empty((9, 3)), np.empty((9, 3))
    todo, shared = np.empty((MOST_WAITING, 6)), np.empty((MAX_ORDER + 1, MAX_ORDER + 1))
    shared.fill(-1.0)
    size = _survey(nodes, triangle, WHOLE, shapes, whole)
    count = waiting = len(points[:0])  # a literal 0 would compile each callee twice
    for index in range(len(points)):
        point = (points[index, 0], points[index, 1], points[index, 2])
        a, b, ranges[index, 0] = places[index, 0], places[index, 1], count
        if math.isnan(a):
            along, across = _orders(whole, size, point, reach, triangle)
            if max(along, across) <= MAX_ORDER:
                if shared[along, across] < 0:
                    shared[along, across] = count
                    count = _added(cells, count, (*WHOLE[:4], float(along), float(across)))
                ranges[index, 0] = shared[along, across]
                ranges[index, 1] = ranges[index, 0] + 1
                continue
            waiting = _added(todo, waiting, WHOLE)
        elif triangle and b == 1:  # the shrunken side already cancels the singularity
            for strip in range(4):
                count = _added(cells, count, (strip / 2 - 1, -1.0, 0.5, 2.0, HIGHEST, HIGHEST))
        else:
            for corner in range(4):
                da, db = PLACES[corner, 0] - a, PLACES[corner, 1] - b
                if da != 0 and db != 0:
                    waiting = _added(todo, waiting, (a, b, da, db, 0.0, 0.0))
        while waiting:
            waiting -= 1
            a, b, da, db, regular, _ = cell = _cell(todo, waiting)
            lengths = _survey(nodes, triangle, cell, shapes, grid)
            along = across = 0
            ready = max(lengths[0], lengths[1]) < 1.5 * min(lengths[0], lengths[1])
            if regular:
                along, across = _orders(grid, lengths, point, reach, regular > 0)
                ready = max(along, across) <= MAX_ORDER
            if ready or min(abs(da), abs(db)) < SMALLEST_CELL:
                cell = (a, b, da, db, min(along, HIGHEST), min(across, HIGHEST))
                count = _added(cells, count, cell)
                continue
            p, q = (da / 2, 0.0) if lengths[0] > lengths[1] else (0.0, db / 2)
            waiting = _added(todo, waiting, (a, b, da - p, db - q, regular, regular))
            waiting = _added(todo, waiting, (a + p, b + q, da - p, db - q, 1.0, 1.0))
        ranges[index, 1] = count
    return count


@subroutine
def _gauss_point(cell: Cell, index: int) -> Vector:
    """The place and the weight of one of a cell's Gauss points.

    A singular cell is two triangles, each a square with one side shrunk onto the singular point.
    """
    a, b, da, db = cell[:4]
    along, across, singular = int(cell[4]), int(cell[5]), cell[4] == 0
    if singular:
        along = across = MAX_ORDER
    i, j = index % along, index // along % across
    s, t = _GAUSS[along, 0, i], _GAUSS[across, 0, j]
    weight = _GAUSS[along, 1, i] * _GAUSS[across, 1, j] * abs(da * db)
    if singular:
        weight *= s
        s, t = (s, s * t) if index < along * across else (s * t, s)
    return a + s * da, b + t * db, weight


@kernel
def _samples(nodes: Floats, triangle: bool, cells: Floats, starts: Ints) -> Floats:
    samples, shapes = np.empty((starts[-1], WEIGHT + 1)), np.empty((3, 8))
    for index in range(len(cells)):
        for row in range(starts[index], starts[index + 1]):
            a, b, weight = _gauss_point(_cell(cells, index), row - starts[index])
            _fill_shapes(triangle, a, b, shapes)
            x = _combined(shapes[0], nodes)
            u, v = _combined(shapes[1], nodes), _combined(shapes[2], nodes)
            n = (u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0])
            area = math.sqrt(_dot(n, n))
            for axis in range(3):
                samples[row, axis], samples[row, 3 + axis] = x[axis], n[axis] / area
            for node in range(8):
                samples[row, 6 + node] = shapes[0, node]
            samples[row, WEIGHT] = weight * area
    return samples


def reach_for(tolerance: float) -> Floats:
    """For each Gauss order n, the least distance over length that keeps within the tolerance.

    After Lachat and Watson (1976), whose bound (length / 4 distance)²ⁿ this tends to far away.
    """
    ellipse = tolerance ** (-0.5 / np.arange(MAX_ORDER + 1).clip(1))
    return np.asarray((ellipse - 1 / ellipse) / 4)


def rules(
    nodes: Floats, triangle: bool, points: Floats, places: Floats, reach: Floats
) -> tuple[Floats, Ints]:
    """Samples of one element, and the range of them that integrates it as seen from each point.

    `places` says where on the element a point lies, and is NaN for a point that is off it.
    """
    own, ranges = (nodes, bool(triangle)), np.empty((len(points), 2), dtype=np.int64)
    cells = np.empty((USUAL_CELLS, 6))
    while (count := _fill_cells(*own, points, places, reach, cells, ranges)) > len(cells):
        cells = np.empty((count, 6))
    sizes = (cells[:count, 4] * cells[:count, 5]).astype(np.int64)
    starts = np.zeros(count + 1, dtype=np.int64)
    np.where(sizes, sizes, 2 * MAX_ORDER**2).cumsum(out=starts[1:])
    return _samples(*own, cells[:count], starts), starts[ranges]
