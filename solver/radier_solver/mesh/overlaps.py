"""Exact integrals over the part that two polygons share, for many pairs at once.

A polygon is the signed sum of what lies below each of its sides. So the overlap of two is a sum
over pairs of sides, which needs no clipping and holds for any shape, with or without holes.
"""

from typing import Any, NamedTuple

import numpy as np
import shapely

from radier_solver.arrays import Floats, Ints, Sparse
from radier_solver.jit import kernel, subroutine

Geometries = Any
"""An array of Shapely's geometries."""

ARC_SIDES = 12  # that stand for a quarter of a circle
_GAUSS = 0.5 / 3**0.5


class Shapes(NamedTuple):
    """Shape i lies to the left of `segments[first[i]:first[i + 1]]` (x0, y0, x1, y1), which may
    come in any order. `boxes` hold each shape's least x and y, then its greatest."""

    first: Ints
    segments: Floats
    boxes: Floats

    @classmethod
    def of(cls, polygons: Geometries) -> "Shapes":
        """Anything that is not a polygon, such as a stray line from a clipping, is left out."""
        parts, whole = shapely.get_parts(shapely.orient_polygons(polygons), return_index=True)
        rings, part = shapely.get_rings(parts, return_index=True)
        segments, ring = segments_of(rings)
        return cls.bounded_by(
            np.searchsorted(whole[part[ring]], range(len(polygons) + 1)), segments
        )

    @classmethod
    def bounded_by(cls, first: Ints, segments: Floats) -> "Shapes":
        boxes, some = np.zeros((len(first) - 1, 4)), np.flatnonzero(np.diff(first))
        boxes[some, :2] = np.minimum.reduceat(segments[:, :2], first[some])
        boxes[some, 2:] = np.maximum.reduceat(segments[:, :2], first[some])
        return cls(np.asarray(first, dtype=np.int64), np.ascontiguousarray(segments), boxes)

    @property
    def middles(self) -> Floats:
        return (self.boxes[:, :2] + self.boxes[:, 2:]) / 2

    @property
    def moments(self) -> Floats:
        """(shape, 3, 3): the integrals of the products of 1, x and y, about each one's middle."""
        return np.asarray(_whole(self)[:, [[0, 1, 2], [1, 3, 4], [2, 4, 5]]])


def segments_of(lines: Geometries) -> tuple[Floats, Ints]:
    """The straight pieces (x0, y0, x1, y1) of some lines, and the line that each belongs to."""
    parts, whole = shapely.get_parts(lines, return_index=True)
    points, part = shapely.get_coordinates(parts, return_index=True)
    joined = (part[1:] == part[:-1]) & (points[1:] != points[:-1]).any(axis=1)
    return np.hstack([points[:-1], points[1:]])[joined], whole[part[1:][joined]]


def resultants_within(regions: Shapes, shapes: Shapes, pressures: Floats) -> list[Sparse]:
    """Three matrices (region, shape): the force in each region from the pressure on each shape, and
    its first moments in x and y. `pressures` hold the value at a shape's middle, its two slopes,
    and two first moments on each unit of area that come with no force."""
    first, columns, values = _overlaps(regions, shapes, _whole(shapes), pressures)
    size = len(regions.boxes), len(shapes.boxes)
    return [
        Sparse((each[: first[-1]].copy(), columns[: first[-1]], first), size) for each in values
    ]


@kernel
def _whole(shapes: Shapes) -> Floats:
    sums = np.zeros((len(shapes.boxes), 6))
    for s in range(len(sums)):
        x = (shapes.boxes[s, 0] + shapes.boxes[s, 2]) / 2
        y = (shapes.boxes[s, 1] + shapes.boxes[s, 3]) / 2
        for k in range(shapes.first[s], shapes.first[s + 1]):
            x0, y0 = shapes.segments[k, 0] - x, shapes.segments[k, 1] - y
            x1, y1 = shapes.segments[k, 2] - x, shapes.segments[k, 3] - y
            _add_below(sums, s, x0, y0, x1, y1, -1.0)
    return sums


@kernel
def _overlaps(
    regions: Shapes, shapes: Shapes, whole: Floats, pressures: Floats
) -> tuple[Ints, Ints, Floats]:
    most, boxes, count = 0, shapes.boxes, len(regions.boxes)
    for r in range(count):
        for s in range(len(boxes)):
            most += _meet(regions.boxes, r, boxes, s)
    first, columns = np.zeros(count + 1, dtype=np.int64), np.empty(most, dtype=np.int64)
    values, sums, n = np.empty((3, most)), np.zeros((1, 6)), 0
    for r in range(count):
        for s in range(len(boxes)):
            if _meet(regions.boxes, r, boxes, s) and _shared(regions, r, shapes, s, whole, sums):
                p, px, py = pressures[s, 0], pressures[s, 1], pressures[s, 2]
                force = p * sums[0, 0] + px * sums[0, 1] + py * sums[0, 2]
                along_x = p * sums[0, 1] + px * sums[0, 3] + py * sums[0, 4]
                along_y = p * sums[0, 2] + px * sums[0, 4] + py * sums[0, 5]
                along_x += pressures[s, 3] * sums[0, 0]
                along_y += pressures[s, 4] * sums[0, 0]
                values[0, n], columns[n] = force, s
                values[1, n] = along_x + force * (boxes[s, 0] + boxes[s, 2]) / 2
                values[2, n] = along_y + force * (boxes[s, 1] + boxes[s, 3]) / 2
                n += 1
        first[r + 1] = n
    return first, columns, values


@subroutine
def _meet(a: Floats, i: int, b: Floats, j: int) -> bool:
    across = (a[i, 0] < b[j, 2]) & (b[j, 0] < a[i, 2])
    return across & (a[i, 1] < b[j, 3]) & (b[j, 1] < a[i, 3])  # type: ignore[no-any-return]


@subroutine
def _shared(regions: Shapes, r: int, shapes: Shapes, s: int, whole: Floats, sums: Floats) -> bool:
    """Puts the moments of the overlap in `sums`; false if there is plainly none."""
    sides, box = regions.segments, shapes.boxes
    left, bottom, right, top = box[s, 0], box[s, 1], box[s, 2], box[s, 3]
    x, y, winding, cut = (left + right) / 2, (bottom + top) / 2, 0, False
    for k in range(regions.first[r], regions.first[r + 1]):
        x0, y0, x1, y1 = sides[k, 0], sides[k, 1], sides[k, 2], sides[k, 3]
        if max(x0, x1) > left and min(x0, x1) < right and max(y0, y1) > bottom:
            cut |= min(y0, y1) < top
            winding += int(x0 > x) - int(x1 > x)
    for m in range(6):
        sums[0, m] = 0.0 if cut else winding * whole[s, m]
    if not cut:
        return winding != 0
    for k in range(regions.first[r], regions.first[r + 1]):
        x0, y0, x1, y1 = sides[k, 0], sides[k, 1], sides[k, 2], sides[k, 3]
        if max(x0, x1) > left and min(x0, x1) < right and max(y0, y1) > bottom:
            for j in range(shapes.first[s], shapes.first[s + 1]):
                own = shapes.segments
                one = (own[j, 0] - x, own[j, 1] - y, own[j, 2] - x, own[j, 3] - y)
                _add_below_both(sums, one, (x0 - x, y0 - y, x1 - x, y1 - y))
    return True


@subroutine
def _add_below_both(sums: Floats, a: tuple[float, ...], b: tuple[float, ...]) -> None:
    start, end = max(min(a[0], a[2]), min(b[0], b[2])), min(max(a[0], a[2]), max(b[0], b[2]))
    if end <= start:
        return
    sign = 1.0 if (a[2] > a[0]) == (b[2] > b[0]) else -1.0
    rise_a, rise_b = (a[3] - a[1]) / (a[2] - a[0]), (b[3] - b[1]) / (b[2] - b[0])
    a0, a1 = a[1] + rise_a * (start - a[0]), a[1] + rise_a * (end - a[0])
    b0, b1 = b[1] + rise_b * (start - b[0]), b[1] + rise_b * (end - b[0])
    low = min(a0, b0)
    if (a0 - b0) * (a1 - b1) < 0:
        share = (a0 - b0) / ((a0 - b0) - (a1 - b1))
        x, y = start + share * (end - start), a0 + share * (a1 - a0)
        _add_below(sums, 0, start, low, x, y, sign)
        start, low = x, y
    _add_below(sums, 0, start, low, end, min(a1, b1), sign)


@subroutine
def _add_below(
    sums: Floats, row: int, x0: float, y0: float, x1: float, y1: float, sign: float
) -> None:
    """The integrals of 1, x, y, x², xy and y² between a segment and the x axis."""
    for along in (0.5 - _GAUSS, 0.5 + _GAUSS):
        x, y = x0 + along * (x1 - x0), y0 + along * (y1 - y0)
        area = sign * (x1 - x0) * y / 2
        sums[row, 0] += area
        sums[row, 1] += area * x
        sums[row, 2] += area * y / 2
        sums[row, 3] += area * x * x
        sums[row, 4] += area * x * y / 2
        sums[row, 5] += area * y * y / 3
