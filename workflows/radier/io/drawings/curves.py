"""The geometry of one entity in plan."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import shapely

from radier.errors import InputError
from radier.io.drawings.loops import GAP, Loop, Piece, is_closed, joined, loop_of, tidy
from radier.io.drawings.splines import control_spline_points, spline_points
from radier.study.values import Point

SAGITTA = 3e-3  # m; how far a chord may stray from its curve
CURVES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE")
FILLS = ("HATCH", "MPOLYGON", "SOLID", "TRACE")
_FRAME_VERTEX = 16  # the flag of a vertex that steers a spline-fit polyline, but is not on it


class _Vertex(NamedTuple):
    """A vertex of a polyline.

    The bulge and the widths are those of the segment that starts here.
    """

    x: float
    y: float
    bulge: float = 0.0
    start_width: float = 0.0
    end_width: float = 0.0


class Projection:
    """The map from a block's coordinates, or an entity's own plane, to the plan in m."""

    def __init__(self, matrix: Any) -> None:
        self.matrix = matrix
        self.stretch = _semi_axes(matrix.ux, matrix.uy)[0]
        self.sagitta = SAGITTA / (self.stretch or 1.0)

    def point(self, point: Any) -> Point:
        x, y, _ = self.matrix.transform(point)
        if not math.isfinite(x + y):
            raise ValueError("a coordinate is not a number")
        if abs(x) + abs(y) >= 1e9:
            raise InputError(f"has a point at ({x:g}, {y:g}) m; are its units right?")
        return round(x, 8) + 0.0, round(y, 8) + 0.0

    def curve(self, entity: Any) -> Loop | Piece:
        """The shape in plan of an entity whose kind is among CURVES."""
        kind, dxf = entity.dxftype(), entity.dxf
        if kind == "LINE":
            return Piece(self._line([dxf.start, dxf.end]))
        if kind == "SPLINE":
            return self._shape(spline_points(entity, self.sagitta).tolist())
        if kind == "ELLIPSE":
            sagitta = max(self.sagitta, 1e-5 * dxf.major_axis.magnitude)
            axes = dxf.major_axis, entity.minor_axis
            return self._conic(self._shape(entity.flattening(sagitta)), dxf.center, *axes)
        if kind in ("ARC", "CIRCLE"):
            angles = (dxf.start_angle, dxf.end_angle) if kind == "ARC" else (0.0, 360.0)
            plane = self._plane(entity, dxf.center.z)
            return plane._circular(dxf.center.vec2, abs(dxf.radius), *angles)
        if kind == "POLYLINE" and entity.is_3d_polyline:
            return self._shape(v.dxf.location for v in _on_curve(entity))
        elevation = dxf.elevation if kind == "LWPOLYLINE" else dxf.elevation.z
        return self._plane(entity, elevation)._polyline(_vertices(entity))

    def fill(self, entity: Any) -> Iterator[Loop]:
        """The boundaries of an entity whose kind is among FILLS."""
        if entity.dxftype() in ("SOLID", "TRACE"):
            shapes = [self._shape(entity.wcs_vertices(close=True))]
        else:
            plane = self._plane(entity, entity.dxf.elevation.z)
            if entity.dxftype() == "MPOLYGON":
                plane = plane._moved(entity.dxf.offset_vector)
            shapes = [shape for path in entity.paths for shape in plane._boundary(path)]
        return (shape for shape in shapes if isinstance(shape, Loop))

    def _plane(self, entity: Any, elevation: float) -> "Projection":
        """The projection of the entity's object coordinates, mirrored if its extrusion is -Z."""
        from ezdxf.math import Matrix44

        ocs = entity.ocs()
        if not ocs.transform and not elevation:
            return self
        return Projection(Matrix44.ucs(ocs.ux, ocs.uy, ocs.uz, ocs.uz * elevation) @ self.matrix)

    def _moved(self, offset: Any) -> "Projection":
        from ezdxf.math import Matrix44

        return Projection(Matrix44.translate(offset.x, offset.y, 0) @ self.matrix)

    def _line(self, points: Iterable[Any]) -> list[Point]:
        return tidy(map(self.point, points))

    def _shape(self, points: Iterable[Any]) -> Loop | Piece:
        line = self._line(points)
        return loop_of(line) if is_closed(line) else Piece(line)

    def _conic(self, shape: Loop | Piece, centre: Any, *axes: Any) -> Loop | Piece:
        """The shape with its centre and radius, if its two axes make it a circle in plan."""
        major, minor = _semi_axes(*map(self.matrix.transform_direction, axes))
        if isinstance(shape, Piece) or major - minor > GAP / 10:
            return shape
        return shape._replace(centre=self.point(centre), radius=round((major + minor) / 2, 8))

    def _arc(self, centre: Any, radius: float, start: float, end: float) -> list[Any]:
        """Points along an arc, anticlockwise, with at least 16 chords to a turn and at most 700."""
        from ezdxf.math import ConstructionArc

        if not math.isfinite(radius + start + end):
            raise ValueError("a radius or an angle is not a number")
        sagitta = max(min(self.sagitta, 0.02 * radius), 1e-5 * radius)
        return list(ConstructionArc(centre, radius, start, end).flattening(sagitta))

    def _circular(self, centre: Any, radius: float, start: float, end: float) -> Loop | Piece:
        shape = self._shape(self._arc(centre, radius, start, end))
        return self._conic(shape, centre, (radius, 0), (0, radius))

    def _polyline(self, vertices: Sequence[_Vertex]) -> Loop | Piece:
        from ezdxf.math import bulge_to_arc

        points: list[Any] = [vertex[:2] for vertex in vertices[:1]]
        arcs, widths = [], []
        for start, end in pairwise(vertices):
            chord = math.dist(start[:2], end[:2]) * self.stretch
            if chord * abs(start.bulge) > 1e-6:
                centre, first, last, radius = bulge_to_arc(start[:2], end[:2], start.bulge)
                arc = self._arc(centre, radius, math.degrees(first), math.degrees(last))[1:-1]
                points += arc if start.bulge > 0 else arc[::-1]
                arcs.append((centre, radius))
            points.append(end[:2])
            if not chord <= GAP / 5:
                widths += [abs(start.start_width), abs(start.end_width)]
        shape = self._shape(points)
        ring = arcs and len(arcs) >= len(widths) / 2
        ring = ring and all(c.distance(arcs[0][0]) * self.stretch < GAP for c, _ in arcs)
        if ring:
            shape = self._conic(shape, arcs[0][0], (arcs[0][1], 0), (0, arcs[0][1]))
        if not (width := max(widths, default=0.0)):
            return shape
        shape = shape._replace(width=round(width * self.stretch, 8))
        if (width - min(widths)) * self.stretch > GAP / 5:
            return shape
        return self._widened(shape, points, width, arcs[0] if ring else None)

    def _widened(
        self, shape: Loop | Piece, points: list[Any], width: float, ring: tuple[Any, float] | None
    ) -> Loop | Piece:
        """The shape with the outer edge of its wide line.

        A shape that the line fills is that edge alone.
        """
        line = shapely.LineString([tuple(point) for point in points])
        if isinstance(shape, Piece):
            if len(points) > 2 or abs(line.length - width) * self.stretch > GAP:
                return shape
            return self._shape(line.buffer(width / 2, cap_style="flat").exterior.coords)  # a square
        area = shapely.Polygon(line.coords)
        if ring:
            outer = self._circular(ring[0], ring[1] + width / 2, 0.0, 360.0)
        else:
            band = area.buffer(width / 2, join_style="mitre")
            if not isinstance(band, shapely.Polygon) or not area.is_valid:
                return shape
            outer = self._shape(band.exterior.coords)
        if isinstance(outer, Piece):
            return shape
        filled = area.buffer(-width / 2 - GAP / self.stretch).is_empty
        return outer if filled else shape._replace(outer=outer)

    def _boundary(self, path: Any) -> list[Loop | Piece]:
        if hasattr(path, "vertices"):
            vertices = [_Vertex(*vertex) for vertex in path.vertices]
            return [self._polyline(vertices + vertices[:1])]
        pieces = [Piece(self._line(self._edge(edge))) for edge in path.edges]
        lines = [line.points for line in joined([p for p in pieces if len(p.points) > 1])]
        return [loop_of(line) for line in lines if is_closed(line)]

    def _edge(self, edge: Any) -> Any:
        kind = edge.type.name
        if kind == "LINE":
            return [edge.start, edge.end]
        if kind == "ARC":
            return self._arc(edge.center, abs(edge.radius), edge.start_angle, edge.end_angle)
        if kind == "ELLIPSE":
            sagitta = max(self.sagitta, 1e-5 * math.hypot(*edge.major_axis))
            return edge.construction_tool().flattening(sagitta)
        return control_spline_points(edge.construction_tool(), self.sagitta).tolist()


def _semi_axes(u: Any, v: Any) -> tuple[float, float]:
    """The semi-axes of the ellipse u cos t + v sin t in plan: the singular values of [u v]."""
    turning, mirroring = math.hypot(u.x + v.y, u.y - v.x), math.hypot(u.x - v.y, u.y + v.x)
    return (turning + mirroring) / 2, abs(turning - mirroring) / 2


def _on_curve(polyline: Any) -> list[Any]:
    """The VERTEX entities that a POLYLINE passes through, and the first again if it is closed."""
    vertices = [vertex for vertex in polyline.vertices if not vertex.dxf.flags & _FRAME_VERTEX]
    if polyline.vertices and not vertices:
        raise ValueError("it has the frame of a spline, but not the curve")
    return vertices + vertices[:1] if polyline.is_closed else vertices


def _vertices(polyline: Any) -> list[_Vertex]:
    dxf = polyline.dxf
    if polyline.dxftype() == "POLYLINE":
        return [
            _Vertex(
                vertex.dxf.location.x,
                vertex.dxf.location.y,
                vertex.dxf.bulge,
                vertex.dxf.get("start_width", dxf.default_start_width),
                vertex.dxf.get("end_width", dxf.default_end_width),
            )
            for vertex in _on_curve(polyline)
        ]
    vertices = [_Vertex(*map(float, point)) for point in polyline.get_points("xybse")]
    if dxf.const_width and not any(vertex.start_width or vertex.end_width for vertex in vertices):
        vertices = [_Vertex(*vertex[:3], dxf.const_width, dxf.const_width) for vertex in vertices]
    return vertices + vertices[:1] if polyline.closed else vertices
