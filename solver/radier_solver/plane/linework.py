"""The segments that a mesh must follow, and the points at which stress gathers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree

from radier_solver.arrays import Bools, Floats, Ints, components, steps_in
from radier_solver.errors import SelfCheckError
from radier_solver.mesh.generate import TIE_BREAKER, constrained_delaunay
from radier_solver.mesh.outline import CORNER_TURN
from radier_solver.plane.body import Body
from radier_solver.plane.curves import TRACING_SIDES, Circle, Curve, Polyline
from radier_solver.plane.drawing import Drawing, Mark

# The size of element at a vertex, as a share of the distance to the next thing drawn.
AT_CORNER, AT_JUNCTION, AT_LOAD_END, AT_SINGULARITY = 1 / 2, 1 / 16, 1 / 8, 1 / 64
SINGULAR_ZONE = 0.1  # of that distance; within it, stress depends on the mesh


@dataclass(frozen=True, eq=False)
class Linework:
    """The drawing and its marks, with circles as chords that each turn by `chord_angle` at most."""

    drawing: Drawing
    marks: tuple[Mark, ...]
    chord_angle: float

    @cached_property
    def circles(self) -> list[Circle]:
        return [curve for curve in self.drawing.curves if isinstance(curve, Circle)]

    @property
    def vertices(self) -> Floats:
        return self._visible[0]

    @property
    def segments(self) -> Ints:
        """The pairs of vertices that the mesh must join. They meet only at their ends."""
        return self._visible[1]

    @cached_property
    def wanted_sizes(self) -> Floats:
        """Rows of x, y and the size of element, for the vertices that call for one."""
        finest = np.isfinite(shares := self._grading[0])
        return np.column_stack([self._rough.nodes, shares * self._clearances])[finest]

    @cached_property
    def singular_zones(self) -> Floats:
        """Rows of x, y and radius, round each point at which stress may jump or have no limit."""
        zones = np.column_stack([self._rough.nodes, SINGULAR_ZONE * self._clearances])
        return zones[self._grading[1]]

    def middles(self, starts: Floats, ends: Floats) -> Floats:
        """The middles of these segments, which lie on the circle for a chord.

        Where a circle grazes something else, they cannot be told apart, and both stay straight.
        """
        middles, tolerance = (starts + ends) / 2, self.drawing.tolerance
        for circle in self.circles:
            chords = np.flatnonzero(circle.follows(starts, ends, tolerance))
            for other in self._neighbours[circle]:
                chords = chords[~other.follows(starts[chords], ends[chords], tolerance)]
            middles[chords] = circle.nearest(middles[chords])
        return middles

    def triangulated(self, points: Floats, segments: Ints) -> Body:
        """The triangles that lie in a region."""
        whole, region = self._faces(points, segments)
        cells, kept = whole.blocks[0].nodes, region >= 0
        return Body.of_one_type(whole.nodes, cells[kept], region[kept], whole.tolerance)

    def _faces(self, points: Floats, segments: Ints) -> tuple[Body, Ints]:
        """Triangles that reach well past the drawing, and their regions. Those that no segment
        parts share the region of their fattest, as a sliver's centre may lie on either side."""
        frame = points.mean(axis=0) + 2 * np.ptp(points) * np.array(
            [[-1, -1], [1, -1], [1, 1], [-1, 1]]
        )
        points = np.vstack([points, frame])
        try:
            engine = constrained_delaunay(points @ TIE_BREAKER, segments)
        except RuntimeError:
            raise SelfCheckError("segments of the mesh cross one another") from None
        engine.erase_super_triangle()
        cells = engine.triangles_array()["vertices"].astype(np.int64)
        whole = Body.of_one_type(
            points, cells, np.zeros(len(cells), np.int64), self.drawing.tolerance
        )
        sides, drawn = [np.sort(ends) @ [len(points), 1] for ends in (whole.sides.nodes, segments)]
        face = whole.pieces(~np.isin(sides, drawn))
        corners = points[cells]
        longest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
        order = np.lexsort((-whole.areas / longest, face))
        fattest = order[np.unique(face[order], return_index=True)[1]]
        return whole, self.drawing.region_at(corners[fattest].mean(axis=1))[face]

    @cached_property
    def _visible(self) -> tuple[Floats, Ints]:
        """The vertices and segments, less what later regions hide and what lies off the body."""
        tolerance, places = self.drawing.tolerance, [mark.place for mark in self.marks]
        points = np.reshape([place.point for place in places if place.point], (-1, 2))
        points = points[shapely.dwithin(self.drawing.whole, shapely.points(points), tolerance)]
        outlines = [self._corners(c, points) for c in self.drawing.curves]
        outline = shapely.MultiLineString(outlines)
        paths = [_snapped(np.array(line.points), outline, tolerance) for line in self._lines]
        vertices, segments = _noded(
            [*outlines, *paths], _snapped(points, outline, tolerance), tolerance
        )
        whole, region = self._faces(vertices, segments)
        ends, element, twin = whole.sides
        kept = region[element] != region[element[twin]]
        for place in places:
            kept[whole.sides_at(place) if place.line else []] = True
        kept &= np.maximum(region[element], region[element[twin]]) >= 0
        segments = np.unique(np.sort(ends[kept]), axis=0)
        used = np.union1d(segments, KDTree(vertices).query(points)[1])
        return vertices[used], np.searchsorted(used, segments)

    @cached_property
    def _lines(self) -> list[Polyline]:
        return list(dict.fromkeys(mark.place.line for mark in self.marks if mark.place.line))

    @cached_property
    def _neighbours(self) -> dict[Circle, list[Curve]]:
        """What comes within a radius of each circle."""
        curves = [*self.drawing.curves, *self._lines]
        tree = shapely.STRtree([curve.trace for curve in curves])
        near = {
            c: tree.query(shapely.Point(c.centre), "dwithin", 2 * c.radius) for c in self.circles
        }
        return {
            c: [curves[i] for i in sorted(found) if curves[i] != c] for c, found in near.items()
        }

    def _corners(self, curve: Curve, points: Floats) -> Floats:
        """The vertices of a curve's polygon.

        A circle has one wherever something meets it, and more of them if something is near.
        """
        if isinstance(curve, Polyline):
            return np.array(curve.points)
        tolerance = self.drawing.tolerance
        others = self._neighbours[curve]
        near = [other.trace for other in others]
        gaps = shapely.distance(curve.trace, near)
        clear = 0.7 * math.sqrt(gaps[gaps > tolerance].min(initial=math.inf) / curve.radius)
        step = max(min(self.chord_angle, clear), 2 * math.pi / TRACING_SIDES)
        ends = np.vstack([points, *(o.points for o in others if isinstance(o, Polyline))])
        crossings = shapely.get_coordinates(shapely.intersection(curve.trace, near))
        met = np.vstack([crossings, ends[curve.distances(ends) <= tolerance]])
        stops = np.sort(curve.angles(met)) if len(met) else np.zeros(1)
        arcs = zip(stops, np.diff(stops, append=stops[0] + 2 * math.pi), strict=True)
        angles = [np.linspace(a, a + arc, steps_in(arc / step), endpoint=False) for a, arc in arcs]
        return curve.at(np.concatenate([*angles, stops[:1]]))

    @cached_property
    def _rough(self) -> Body:
        return self.triangulated(self.vertices, self.segments)

    @cached_property
    def _clearances(self) -> Floats:
        """The distance from each vertex to the nearest other, or to a segment that it is not on."""
        nodes = self._rough.nodes
        found, points = (
            np.asarray(KDTree(nodes).query(nodes, 2)[0])[:, 1],
            np.asarray(shapely.points(nodes)),
        )
        lines = np.asarray(shapely.linestrings(self.vertices[self.segments]))
        node, line = shapely.STRtree(lines).query(points, "dwithin", found)
        gaps = np.asarray(shapely.distance(points[node], lines[line]))
        np.minimum.at(found, node[gaps > 0], gaps[gaps > 0])
        return found

    @cached_property
    def _grading(self) -> tuple[Floats, Bools]:
        """For each vertex: its size of element over its clearance, and whether it is singular."""
        rough, count = self._rough, len(self._rough.nodes)
        parted, original = rough.parted
        cells = parted.blocks[0].nodes
        corners = parted.nodes[cells] @ np.array([1, 1j])
        ahead, behind = (np.roll(corners, way, axis=1) - corners for way in (-1, 1))
        own = np.bincount(cells.ravel(), np.angle(behind / ahead).ravel())
        angle = np.bincount(original, own)
        sharp = np.bincount(original, np.abs(own - math.pi) > CORNER_TURN) > 0
        outer = np.isin(np.arange(count), rough.sides.nodes[rough.sides.outer])
        square = outer & (angle < math.pi / 2 + CORNER_TURN)
        singular = outer & (angle > math.pi + CORNER_TURN)
        junction, load_end = sharp & (np.bincount(original) > 1), np.zeros(count, dtype=bool)
        for place, role in self.marks:
            meeting = np.bincount(rough.sides.nodes[rough.sides_at(place)].ravel(), minlength=count)
            if place.point:
                singular[rough.nodes_at(place.point)] = True
            elif role == "load":
                load_end |= meeting == 1
                singular |= (meeting == 1) & ~square
            else:  # a roller that ends at a square corner is a line of symmetry
                singular |= (meeting == 1) & ((role == "clamp") | ~square)
                junction &= (meeting < 2) | (role == "clamp")
        causes = [singular, junction, load_end, sharp]
        shares = np.select(causes, [AT_SINGULARITY, AT_JUNCTION, AT_LOAD_END, AT_CORNER], np.inf)
        return shares, singular | junction


def _snapped(points: Floats, outline: shapely.Geometry, tolerance: float) -> Floats:
    """The points, with those that nearly lie on the outline moved onto it."""
    nearest = shapely.get_coordinates(shapely.shortest_line(outline, shapely.points(points)))[::2]
    return np.where(np.hypot(*(nearest - points).T)[:, None] <= tolerance, nearest, points)


def _noded(paths: Sequence[Floats], points: Floats, tolerance: float) -> tuple[Floats, Ints]:
    """The paths as vertices and segments that meet only at their ends.

    Vertices that nearly coincide become the first of them, and split any segment they touch.
    """
    crossings = shapely.get_coordinates(shapely.union_all([shapely.LineString(p) for p in paths]))
    every = np.vstack([*paths, points, crossings])
    close = KDTree(every).query_pairs(tolerance, output_type="ndarray")
    group = components(close[:, 0], close[:, 1], len(every))
    vertices = every[np.unique(group, return_index=True)[1]]
    lasts = np.cumsum([len(path) for path in paths]) - 1
    starts = np.delete(np.arange(lasts[-1] + 1), lasts)
    ends = vertices[np.column_stack([group[starts], group[starts + 1]])]
    tree = shapely.STRtree(np.asarray(shapely.points(vertices)))
    line, vertex = tree.query(shapely.linestrings(ends), "dwithin", tolerance)
    along = np.sum((vertices[vertex] - ends[line, 0]) * (ends[line, 1] - ends[line, 0]), axis=1)
    order = np.lexsort((along, line))
    pairs = np.column_stack([vertex[order[:-1]], vertex[order[1:]]])[np.diff(line[order]) == 0]
    return vertices, np.unique(np.sort(pairs), axis=0)
