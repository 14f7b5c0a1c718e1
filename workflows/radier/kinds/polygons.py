"""Refusing a polygon that is not one."""

import re
from collections.abc import Sequence

import shapely

from radier.errors import InputError
from radier.study.values import Point

SMALLEST_FEATURE = 1e-3  # m


def check_polygon(points: Sequence[Point], origin: Point, key: str) -> shapely.Polygon:
    polygon = shapely.Polygon(points)
    if polygon.convex_hull.area < SMALLEST_FEATURE**2:
        raise InputError("encloses no area", key)
    if not polygon.is_valid:
        found = re.search(r"\[(\S+) (\S+)\]", shapely.is_valid_reason(polygon))
        where = f" at {shown((float(found[1]), float(found[2])), origin)}" if found else ""
        raise InputError(f"crosses itself{where}; list its corners in order round it", key)
    return polygon


def shown(point: Point, origin: Point) -> str:
    return f"({round(point[0] + origin[0], 4):.12g}, {round(point[1] + origin[1], 4):.12g})"
