"""The shapes in a DXF drawing: in plan, in metres, and out of their blocks."""

import logging
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from io import BytesIO
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from radier.errors import InputError
from radier.files.tables.body import some
from radier.files.tables.headers import factor, key_of
from radier.files.text import read_bytes
from radier.study.values import Point

MAX_BYTES = 100_000_000
MAX_ENTITIES = 500_000
MAX_NESTING = 20
GAP = 1e-3  # m; ends closer than this are joined
SAGITTA = 3e-3  # m; how far a chord may stray from its curve
WIDEST = 5000.0  # m
_UNITS = {
    1: "in",
    2: "ft",
    4: "mm",
    5: "cm",
    6: "m",
    7: "km",
    10: "yd",
    14: "dm",
    21: "survey_foot",
}
_CURVES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE")
_MARK_TAG = re.compile(r"mark|name|nome|ref|num|^(pile|estaca)?(id|no|nr)?$")


class Loop(NamedTuple):
    """A closed shape. A circle also has its `radius`, and a block its attribute as `mark`."""

    points: tuple[Point, ...]
    centre: Point
    radius: float | None = None
    mark: str = ""


@dataclass
class Shapes:
    loops: list[Loop] = field(default_factory=list)
    points: list[Loop] = field(default_factory=list)
    open_lines: list[list[Point]] = field(default_factory=list)
    others: Counter[str] = field(default_factory=Counter)


class _Item(NamedTuple):
    entity: Any
    layers: tuple[str, ...]
    """Its own, then those of the block references that it lies in."""
    mark: str


def is_drawing(path: Path) -> bool:
    if path.suffix.lower() == ".dwg":
        raise InputError("is a DWG drawing; save it as DXF")
    return path.suffix.lower() == ".dxf"


class Drawing:
    def __init__(self, path: Path, units: Any) -> None:
        document = _document(path)
        stated = _UNITS.get(document.header.get("$INSUNITS", 0))
        if not (units or stated):
            raise InputError('does not state its units; add units = "mm", or "m"')
        scale = factor(str(units or stated), "m")
        if scale is None:
            raise InputError(f'units needs a unit of length, such as "mm", not {units!r}')
        self.scale, self.stated = scale, not units
        overruled = stated and factor(stated, "m") != scale
        self.form = f"in {units or stated}" + (f", though it says {stated}" if overruled else "")
        self._items: list[_Item] = []
        self._count = 0
        self._collect(document.modelspace(), (), "")
        drawn = (item for item in self._items if item.entity.dxftype() in (*_CURVES, "POINT"))
        self.layers = list(dict.fromkeys(name for item in drawn for name in item.layers))

    def named(self, names: Iterable[str]) -> list[str]:
        """The layers as the drawing spells them."""
        spellings = {layer.casefold(): layer for layer in self.layers}
        for name in (name for name in names if name.strip().casefold() not in spellings):
            raise InputError(f"has no shapes on a layer {name!r}; it has {some(self.layers, 30)}")
        return [spellings[name.strip().casefold()] for name in names]

    def shapes(self, layers: Sequence[str]) -> Shapes:
        shapes, pieces = Shapes(), []
        wanted = {layer.casefold() for layer in layers}
        for entity, own, mark in self._items:
            kind = entity.dxftype()
            if not wanted & {layer.casefold() for layer in own}:
                continue
            if kind == "POINT":
                shapes.points.append(Loop((), self._plan(entity.dxf.location), mark=mark))
            elif kind not in _CURVES or (kind == "POLYLINE" and not _is_line(entity)):
                shapes.others[kind] += 1
            elif len(line := self._line(entity)) > 3 and math.dist(line[0], line[-1]) < GAP:
                shapes.loops.append(_loop(line, self._circle(entity), mark))
            elif len(line) > 1:
                pieces.append(line)
        for line in _joined(pieces):
            if len(line) > 3 and line[0] == line[-1]:
                shapes.loops.append(_loop(line, None, ""))
            else:
                shapes.open_lines.append(line)
        return shapes

    def check_span(self, points: Sequence[Point], least: float) -> None:
        """Many drawings state the template's units, and not their own."""
        span = float(np.ptp(points, axis=0).max())
        if span > WIDEST or (0 < span < least and self.stated):
            hint = 'if that is wrong, add units = "mm", or "m"'
            raise InputError(f"read {self.form}, its shapes span {span:,.6g} m; {hint}")

    def _collect(self, entities: Iterable[Any], outer: tuple[str, ...], mark: str) -> None:
        if len(outer) > MAX_NESTING:
            raise InputError(f"has blocks nested over {MAX_NESTING} deep, or within themselves")
        for entity in entities:
            self._tally(1)
            layer = entity.dxf.get("layer", "0") if entity.dxf.is_supported("layer") else "0"
            layers = (outer[0] if outer and layer == "0" else layer, *outer)
            if entity.dxftype() != "INSERT":
                self._items.append(_Item(entity, layers, mark))
                continue
            if entity.block() is None:
                raise InputError(f"uses a block {entity.dxf.name!r} that it does not define")
            self._tally(entity.mcount)
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                self._collect(copy.virtual_entities(), layers, _mark(entity))

    def _tally(self, count: int) -> None:
        self._count += count
        if self._count > MAX_ENTITIES:
            raise InputError(f"has over {MAX_ENTITIES:,} entities; export only the layers needed")

    def _plan(self, point: Any) -> Point:
        x, y = (round(float(value) * self.scale, 8) + 0.0 for value in (point.x, point.y))
        if not abs(x) + abs(y) < 1e9:
            raise InputError(f"has a point at ({x:g}, {y:g}) m; are its units right?")
        return x, y

    def _line(self, entity: Any) -> list[Point]:
        """ezdxf gives these points in world coordinates, whichever way the entity faces."""
        kind = entity.dxftype()
        if kind == "LINE":
            return _tidy([self._plan(entity.dxf.start), self._plan(entity.dxf.end)])
        if kind in ("LWPOLYLINE", "POLYLINE"):
            return self._polyline(entity)
        sagitta = SAGITTA / self.scale
        if kind in ("ARC", "CIRCLE"):
            radius = abs(entity.dxf.radius)  # at least 16 chords to a turn, and at most 700
            sagitta = max(min(sagitta, 0.02 * radius), 1e-5 * radius)
            return _tidy(map(self._plan, entity.flattening(sagitta))) if radius else []
        size = entity.dxf.major_axis.magnitude if kind == "ELLIPSE" else _extent(entity)
        return _tidy(map(self._plan, entity.flattening(max(sagitta, 1e-5 * size))))

    def _polyline(self, entity: Any) -> list[Point]:
        corners = (
            entity.vertices_in_wcs if hasattr(entity, "vertices_in_wcs") else entity.points_in_wcs
        )
        line = [self._plan(corner) for corner in corners()][:1]
        for part in filter(None, map(self._line, entity.virtual_entities())):
            backward = math.dist(part[-1], line[-1]) < math.dist(part[0], line[-1])
            line += part[::-1] if backward else part  # an arc always runs anticlockwise
        return _tidy(line)

    def _circle(self, entity: Any) -> tuple[Point, float] | None:
        """The centre and radius, also of a ring drawn as a polyline of arcs."""
        kind = entity.dxftype()
        if kind == "ELLIPSE" and math.isclose(entity.dxf.ratio, 1):
            radius = entity.dxf.major_axis.magnitude
            return self._plan(entity.dxf.center), round(radius * self.scale, 8)
        parts = list(entity.virtual_entities()) if "POLYLINE" in kind else [entity]
        if any(part.dxftype() not in ("ARC", "CIRCLE") for part in parts):
            return None
        circles = [
            (self._plan(part.ocs().to_wcs(part.dxf.center)), round(part.dxf.radius * self.scale, 8))
            for part in parts
        ]
        return circles[0] if all(math.dist(c[0], circles[0][0]) < GAP for c in circles) else None


def _document(path: Path) -> Any:
    from ezdxf import filemanagement, recover

    raw = read_bytes(path, MAX_BYTES)
    logging.getLogger("ezdxf").addHandler(logging.NullHandler())
    try:
        if re.search(rb"SECTION[ \t]+\r?\n", raw[:1000]):  # padded lines would pass for no drawing
            return recover.read(BytesIO(b"\n".join(map(bytes.rstrip, raw.split(b"\n")))))[0]
        try:
            return filemanagement.readfile(path)
        except (OSError, UnicodeError):  # a byte-order mark, or stray lines at the start
            return recover.read(BytesIO(raw.removeprefix(b"\xef\xbb\xbf")))[0]
    except Exception as error:  # ezdxf passes on whatever a damaged file provokes
        raise InputError(f"is not a DXF drawing that can be read: {error}") from None


def _is_line(polyline: Any) -> bool:
    return bool(polyline.is_2d_polyline or polyline.is_3d_polyline)


def _extent(spline: Any) -> float:
    return float(np.ptp(np.array([*spline.control_points, *spline.fit_points]), axis=0).max())


def _mark(insert: Any) -> str:
    tags = [a for a in insert.attribs if _MARK_TAG.search(key_of(a.dxf.tag))]
    return str(tags[0].dxf.text).strip() if tags else ""


def _tidy(points: Iterable[Point]) -> list[Point]:
    line: list[Point] = []
    for point in points:
        if not line or math.dist(point, line[-1]) > GAP / 5:
            line.append(point)
    return line


def _loop(line: list[Point], circle: tuple[Point, float] | None, mark: str) -> Loop:
    points = tuple(line[:-1])
    if circle:
        return Loop(points, *circle, mark)
    x, y = (round(math.fsum(axis) / len(points), 8) for axis in zip(*points, strict=True))
    return Loop(points, (x, y), None, mark)


def _joined(pieces: list[list[Point]]) -> Iterator[list[Point]]:
    """Lines and arcs chained end to end. One that is drawn twice counts once."""
    if not pieces:
        return
    ends = [piece[end] for piece in pieces for end in (0, -1)]
    neighbours: Any = KDTree(ends).query_ball_point(ends, GAP)
    snapped = [ends[min(near)] for near in neighbours]
    distinct = {}
    for index, piece in enumerate(pieces):
        line = [snapped[2 * index], *piece[1:-1], snapped[2 * index + 1]]
        if len(set(line)) > 1:
            distinct[min(tuple(line), tuple(line[::-1]))] = line
    merged = shapely.line_merge(shapely.MultiLineString(list(distinct.values())))
    for part in shapely.get_parts(merged):
        yield [(x, y) for x, y in shapely.get_coordinates(part).tolist()]
