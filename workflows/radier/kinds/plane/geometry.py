"""A plane study's mesh, about a local origin so that survey coordinates lose nothing."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np
import shapely
from scipy.spatial import KDTree

from radier.errors import InputError
from radier.kinds.plane.fields import NODES_IN, PlaneFields
from radier.kinds.plane.parts import PLACES, SIDES, Placed, Shape
from radier_solver.arrays import Bools, Floats, Ints, Point
from radier_solver.errors import SelfCheckError, TooLargeError
from radier_solver.plane.body import Body, ElementError, ElementPoints
from radier_solver.plane.curves import Circle, Curve, Place, Polyline
from radier_solver.plane.drawing import Drawing, Figure, Mark, inside, tolerance_of
from radier_solver.plane.meshing import Plan

DIGITS = 8  # of a metre; the rest is the rounding of survey coordinates
Elements = tuple[tuple[tuple[int, ...], ...], ...]


@dataclass(frozen=True, eq=False)
class Meshed:
    """A study's mesh.

    Studies that differ only in their materials or the sizes of their loads share one.
    """

    body: Body
    plan: Plan | None
    _found: dict[Place, Ints] = field(default_factory=dict)

    def sides_at(self, place: Place) -> Ints:
        if place not in self._found:
            self._found[place] = self.body.sides_at(place)
        return self._found[place]

    @property
    def singular_zones(self) -> Floats:
        return self.plan.linework.singular_zones if self.plan else np.empty((0, 3))

    @cached_property
    def bounded(self) -> tuple[Bools, ElementPoints]:
        """Where stress does not depend on the mesh: some parted nodes, and the zones' rims."""
        zones = self.singular_zones
        kept = outside(zones, self.body.parted[0].nodes)
        starts, ends = self.body.nodes[self.body.sides.nodes[self.body.borders, :2].T]
        borders = shapely.multilinestrings(np.stack([starts, ends], axis=1))
        rims = shapely.boundary(
            shapely.buffer(shapely.points(zones[:, :2]), zones[:, 2], quad_segs=4)
        )
        points = shapely.get_coordinates([*rims, *shapely.intersection(rims, borders)])
        return kept, self.body.locate(points).within(1e-3 * self.body.tolerance)


@dataclass(frozen=True, eq=False)
class Geometry:
    study: PlaneFields

    @cached_property
    def origin(self) -> Floats:
        first = self.study.regions[0]
        points = self.study.nodes or first.outline or [first.corner or first.centre or (0.0, 0.0)]
        return np.array(points[0])

    def local(self, points: Iterable[Point]) -> tuple[Point, ...]:
        moved = (np.reshape(list(points), (-1, 2)) - self.origin).round(DIGITS)
        return tuple((x, y) for x, y in moved.tolist())

    def shown(self, point: Floats) -> str:
        x, y = (self.origin + point).round(4) + 0.0
        return f"({x:.12g}, {y:.12g})"

    @cached_property
    def meshed(self) -> Meshed:
        study = self.study
        if study.nodes:
            elements = tuple(region.elements or () for region in study.regions)
            return _listed(self.local(study.nodes), elements)
        marks = [
            Mark(self.place(s), "clamp" if len(set(s.fix)) == 2 else "roller")
            for s in study.supports
        ]
        marks += [Mark(self.place(load), "load") for load in study.loads if load._given(*PLACES)]
        plan = Plan(
            self._drawing, tuple(dict.fromkeys(marks)), NODES_IN[study.element], study.mesh_size
        )
        try:
            return _generated(plan)
        except TooLargeError as error:
            advice = f"Give a larger size than {plan.size:.3g} m, or simplify the drawing"
            raise InputError(f"{error}. {advice}", "mesh_size") from None

    def place(self, placed: Placed) -> Place:
        if placed.at:
            return Place(point=self.local([placed.at])[0])
        if placed.line:
            return Place(line=Polyline(self.local(placed.line)))
        return Place(edges=tuple(self._edges[name] for name in placed.edge or ()))

    @cached_property
    def _drawing(self) -> Drawing:
        figures = (
            Figure(self._curve(r), tuple(map(self._curve, r.holes))) for r in self.study.regions
        )
        return _drawn(tuple(figures))

    @cached_property
    def _edges(self) -> Mapping[str, Curve]:
        if self.study.nodes:
            nodes = self.meshed.body.nodes
            left, bottom, right, top = np.append(nodes.min(axis=0), nodes.max(axis=0)).tolist()
            named = {}
        else:
            left, bottom, right, top = self._drawing.whole.bounds
            shapes = (shape for region in self.study.regions for shape in (region, *region.holes))
            named = {shape.name: self._curve(shape) for shape in shapes if shape.name}
        ring = (left, top), (left, bottom), (right, bottom), (right, top), (left, top)
        return named | {name: Polyline(ring[i : i + 2]) for i, name in enumerate(SIDES)}

    def _curve(self, shape: Shape) -> Curve:
        centre = shape.centre or (0.0, 0.0)
        if shape.radius:
            return Circle(self.local([centre])[0], shape.radius)
        corners = shape.outline or ()
        if shape.rectangle:
            (width, height), (x, y) = shape.rectangle, shape.corner or centre
            x, y = (x, y) if shape.corner else (x - width / 2, y - height / 2)
            corners = (x, y), (x + width, y), (x + width, y + height), (x, y + height)
        return Polyline(self.local([*corners, corners[0]]))


def outside(zones: Floats, points: Floats) -> Bools:
    kept = np.ones(len(points), dtype=bool)
    for within in KDTree(points).query_ball_point(zones[:, :2], zones[:, 2]):
        kept[within] = False
    return kept


@lru_cache(maxsize=8)
def _drawn(figures: tuple[Figure, ...]) -> Drawing:
    drawing = Drawing(figures)
    for index, (outline, holes) in reversed(list(enumerate(figures))):
        for place, hole in enumerate(holes):
            if not (inside(hole) & inside(outline)).area:
                raise InputError("lies outside its region", f"regions.{index}.holes.{place}")
        if not drawing.regions[index].area:
            raise _hidden(index)
    return drawing


def _hidden(region: int) -> InputError:
    problem = "has nothing left under its holes and the later regions; list a large region first"
    return InputError(problem, f"regions.{region}")


@lru_cache(maxsize=2)
def _generated(plan: Plan) -> Meshed:
    try:
        plan.body.check()
    except (ElementError, SelfCheckError):
        problem = "cannot be meshed where two edges or lines graze one another"
        raise InputError(f"{problem}; part them, or let them cross", "regions") from None
    for region in np.setdiff1d(np.arange(len(plan.drawing.figures)), plan.body.region):
        raise _hidden(region)
    return Meshed(plan.body, plan)


@lru_cache(maxsize=2)
def _listed(points: tuple[Point, ...], by_region: Elements) -> Meshed:
    nodes, elements = np.array(points), [element for each in by_region for element in each]
    region = np.repeat(np.arange(len(by_region)), list(map(len, by_region)))
    body = Body.of_lists(nodes, elements, region, tolerance_of(nodes))
    try:
        body.check()
    except ElementError as error:
        index = region[error.element]
        key = f"regions.{index}.elements.{error.element - np.searchsorted(region, index)}"
        order = "list its corners in order round it, then the middles of its sides, then its centre"
        raise InputError(f"{error}; {order}", key) from None
    return Meshed(body, None)
