"""The resultant of all that acts on any part of a raft: loads, supports and contact pressure.

By equilibrium it is what the raft, with any wall on it, carries across that part's boundary. A
column or a pile's head is spread over its footprint, so one that straddles the boundary counts by a
share that varies smoothly with its place.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import pairwise
from weakref import WeakKeyDictionary

import numpy as np
import shapely

from radier_solver.arrays import Floats, Point, Sparse
from radier_solver.foundation.assembly.bodies import ALONG_X, ALONG_Y, DOWN
from radier_solver.foundation.assembly.footprints import nominal_column_radius
from radier_solver.foundation.assembly.ports import Ports
from radier_solver.foundation.model import COMPONENTS, AreaLoad, ColumnLoad, LineLoad, Load
from radier_solver.foundation.results.differentiable import FORCES, Functional, Measure
from radier_solver.foundation.results.response import Response
from radier_solver.mesh.outline import Outline
from radier_solver.mesh.overlaps import ARC_SIDES, Geometries, Shapes, resultants_within
from radier_solver.mesh.patches import Patches

LINE_WIDTH = 1e-3  # m


@dataclass(frozen=True, eq=False)
class Sources:
    """Shapes on the raft, each with its pressure, as `resultants_within` takes it, for a unit of
    the action numbered in `actions`."""

    shapes: Shapes
    pressures: Floats
    actions: Sequence[int] | slice


@dataclass(frozen=True, eq=False)
class FreeBodies:
    """Parts of a raft, as polygons that may reach beyond it. Keep one for as long as its `regions`
    hold, since it keeps its operators. A region that moves with a pile has its `place` at that
    pile."""

    regions: Geometries
    places: Floats
    _operators: WeakKeyDictionary[Sources, list[Sparse]] = field(
        default_factory=WeakKeyDictionary, init=False
    )

    def operators(self, sources: Sources) -> list[Sparse]:
        """(region, source), for the force and for its first moments in x and y."""
        if sources not in self._operators:
            found = resultants_within(self._shapes, sources.shapes, sources.pressures)
            self._operators[sources] = found
        return self._operators[sources]

    def resultants(self, response: Response) -> Floats:
        """(region, 3): the net downward force, and its first moments in x and y about the origin.

        Forces in plan count by their moment about the raft's middle plane."""
        parts = [[each @ sizes for each in self.operators(s)] for s, sizes in _acting(response)]
        return np.asarray(np.sum(parts, axis=0).T)

    @cached_property
    def _shapes(self) -> Shapes:
        return Shapes.of(self.regions)


def resultants(
    response: Response, bodies: FreeBodies, varied: Callable[[Response], FreeBodies] | None = None
) -> Measure:
    """`bodies.resultants`, with its derivative. If the regions follow the piles or the raft's
    thickness, `varied` gives the same regions on a slightly different foundation."""
    assembly, value = response.assembly, bodies.resultants(response)

    def by_source(weights: Floats, sources: Sources) -> Floats:
        return np.asarray(
            sum(weights[:, k] @ each for k, each in enumerate(bodies.operators(sources)))
        )

    def change(weights: Floats, before: list[Floats], other: Response) -> Floats:
        """What moves across a boundary is put down to the pile that moved: either side may."""
        places, changes = [], []
        for old, (sources, sizes) in zip(before, _acting(other), strict=True):
            places.append(sources.shapes.middles)
            changes.append(by_source(weights, sources) * sizes - old)
        if varied and (moved := varied(other)) is not bodies:
            places.append(bodies.places)
            changes.append((weights * (moved.resultants(response) - value)).sum(axis=1))
        every = np.concatenate(changes)
        changed = np.flatnonzero(every)
        owners = assembly.nearest_pile(np.vstack(places)[changed])
        return assembly.owners.total(owners, every[changed])

    def pull(weights: Floats) -> list[Functional]:
        acting = _acting(response)
        _, on_ports, *on_patches = rates = [by_source(weights, sources) for sources, _ in acting]
        forces = -np.concatenate([*on_patches, assembly.kinematics.transfer @ on_ports])
        before = [rate * sizes for rate, (_, sizes) in zip(rates, acting, strict=True)]
        return [Functional({FORCES: forces}, partial(change, weights, before))]

    return Measure(value, pull)


def column_footprint(at: Point, size: Point | None, outline: Outline) -> tuple[Geometries, float]:
    """A shape and a radius: the footprint is all that lies within that radius of the shape."""
    if size is None:
        return shapely.Point(at), nominal_column_radius(outline)
    half = np.divide(size, 2)
    return shapely.box(*(at - half), *(at + half)), 0.0


def _acting(response: Response) -> list[tuple[Sources, Floats]]:
    """The loads, the supports and the ground, with the downward size of each source."""
    assembly, raft = response.assembly, response.raft.model
    assert assembly.plate
    outline, offset, cached = raft.raft.outline, assembly.plate.offset, assembly.workspace.cached
    loads, ports = (assembly.foundation.loads, outline, offset), assembly.kinematics.ports
    supports = (ports, outline, offset)
    acting = [
        (
            cached("load sources", loads, partial(_of_loads, *loads)),
            response.state.loading.intensities,
        ),
        (cached("port sources", supports, partial(_of_ports, *supports)), -response.port_forces),
    ]
    if contact := assembly.contact:
        units = _unit_actions(offset)[[DOWN, ALONG_X, ALONG_Y]]
        for k, forces in enumerate(response.raft.patch_forces.T):
            build = partial(_of_patches, contact.patches, units[k])
            acting.append((cached(f"ground sources {k}", (contact.key, offset), build), -forces))
    return [(sources, sizes[sources.actions]) for sources, sizes in acting]


def _of_patches(patches: Patches, unit: Floats) -> Sources:
    """The contact's own patches: forces gathered from them to the nodes would be spread too far."""
    shapes = Shapes.bounded_by(patches.first, patches.segments)
    return Sources(shapes, unit / patches.areas[:, None], slice(None))


def _of_ports(ports: Ports, outline: Outline, offset: float) -> Sources:
    heads = np.reshape(ports.heads, (-1, 3))
    discs = shapely.buffer(shapely.points(heads[:, :2]), heads[:, 2], quad_segs=ARC_SIDES)
    shapes = [*np.tile(discs, ports.freedoms), *(_column(each, outline) for each in ports.columns)]
    on_raft, units = Shapes.of(_on_raft(shapes, outline)), _unit_actions(offset)[ports.components]
    return Sources(on_raft, _pressures(on_raft, ports.points, units), slice(None))


def _of_loads(loads: tuple[Load, ...], outline: Outline, offset: float) -> Sources:
    columns = {i: load for i, load in enumerate(loads) if isinstance(load, ColumnLoad)}
    spread = [
        (index, *piece)
        for index, load in enumerate(loads)
        if not isinstance(load, ColumnLoad)
        for piece in _pieces(load, outline)
    ]
    footprints = _on_raft([_column(load, outline) for load in columns.values()], outline)
    places = np.reshape([load.at for load in columns.values()], (-1, 2))
    units = _unit_actions(offset)[[COMPONENTS.index(c.component) for c in columns.values()]]
    uniform = np.outer([pressure for *_, pressure in spread], _unit_actions(offset)[DOWN])
    pressures = np.vstack([_pressures(Shapes.of(footprints), places, units), uniform])
    shapes = [*footprints, *(shape for _, shape, _ in spread)]
    actions = [*columns, *(index for index, *_ in spread)]
    return Sources(Shapes.of(np.array(shapes, dtype=object)), pressures, actions)


def _pieces(load: AreaLoad | LineLoad, outline: Outline) -> Iterator[tuple[Geometries, float]]:
    """Shapes under a uniform pressure. A line is a narrow band, of which only half is on the raft
    where it runs along the edge; so it is cut at the raft's corners."""
    if isinstance(load, AreaLoad):
        whole = outline.polygon
        yield whole.intersection(shapely.Polygon(load.region)) if load.region else whole, 1.0
        return
    line, reach = shapely.LineString([load.start, load.end]), LINE_WIDTH / 2 + 2 * outline.slack
    corners = np.asarray(shapely.points(np.concatenate(outline.rings)))
    along = shapely.line_locate_point(
        line, corners[shapely.dwithin(line, corners, reach)], normalized=True
    )
    for start, end in pairwise(np.unique(np.append(along, (0, 1)).round(9))):
        ends = shapely.line_interpolate_point(line, [start, end], normalized=True)
        band = shapely.LineString(ends).buffer(reach, cap_style="flat") & outline.polygon
        if band.area:
            yield band, (end - start) / band.area


def _column(load: ColumnLoad, outline: Outline) -> Geometries:
    core, radius = column_footprint(load.at, load.size, outline)
    return shapely.buffer(core, radius, quad_segs=ARC_SIDES) if radius else core


def _unit_actions(offset: float) -> Floats:
    """For each of `COMPONENTS`: its downward force and first moments, and then the first moments
    that it has only by acting in plan, `offset` below the middle plane."""
    units = np.zeros((len(COMPONENTS), 5))
    units[range(5), [0, 2, 1, 3, 4]] = 1, -1, 1, -offset, -offset
    return units


def _on_raft(footprints: Sequence[Geometries], outline: Outline) -> Geometries:
    shapes = np.array(footprints, dtype=object)
    over = ~shapely.covers(outline.polygon, shapes)
    shapes[over] = shapely.intersection(shapes[over], outline.polygon)
    return shapes


def _pressures(shapes: Shapes, places: Floats, actions: Floats) -> Floats:
    """The linear pressure on each shape that amounts to its action at its place."""
    wanted = actions[:, :3] + actions[:, :1] * np.pad(places - shapes.middles, ((0, 0), (1, 0)))
    moments = shapes.moments
    linear = np.linalg.solve(moments, wanted[..., None])[..., 0]
    return np.hstack([linear, actions[:, 3:] / moments[:, 0, :1]])
