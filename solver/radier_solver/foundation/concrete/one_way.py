"""One-way shear, averaged along sections that part the raft, from the equilibrium of one side.

Straight cuts lie across x, across y, and along and across the outline's longest side. They pass one
effective depth from each face of a column, pile, wall or load; beside each hole, step and inner
corner; and at even spacings wherever no face is nearer than that. Closed sections lie one depth
from a core, and on the thin side of a step.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
import shapely

from radier_solver.arrays import Floats, Ints, Point
from radier_solver.foundation.concrete.cuts import SLICE, Cuts, chord_middles
from radier_solver.foundation.concrete.supports import Columns, geometry_key, supports_of
from radier_solver.foundation.model import AreaLoad, Foundation, LineLoad
from radier_solver.foundation.results import fields, free_body
from radier_solver.foundation.results.differentiable import Functional, Measure
from radier_solver.foundation.results.response import Response
from radier_solver.mesh.outline import turns
from radier_solver.mesh.overlaps import Geometries
from radier_solver.structures.concrete.code import Code
from radier_solver.structures.concrete.loaded_areas import LoadedAreas
from radier_solver.structures.concrete.slab import Slab, Step
from radier_solver.structures.walls.linework import Wall

FAMILIES = ("x", "y", "other")  # cuts across x, cuts across y, and skew or closed sections
EVEN_CUTS = 39  # through each part of the raft
SHORTEST = 0.02  # m; a section with less length only grazes the raft


@dataclass(frozen=True, eq=False)
class Sections:
    """The straight `cuts`, direction by direction, and then the sections round the `cores`.

    `moves` say how far each cut lies from where it was made. `shares` are the sections' lengths, by
    the slab's thicknesses. Each has a point in `middles`, and in `places` what it moves with.
    """

    slab: Slab
    steps: list[Step]
    cuts: list[Cuts]
    moves: list[Floats]
    cores: free_body.FreeBodies
    shares: Floats
    middles: Floats
    places: Floats

    @classmethod
    def of(
        cls, foundation: Foundation, columns: Columns, cover: float, like: "Sections | None"
    ) -> "Sections":
        """With `like`, they are the sections of a slightly different foundation, moved."""
        areas = _concentrated(foundation, columns)
        slab, centres = areas.slab, areas.centres
        depths = slab.mean_thickness(areas.footprints) - cover
        cuts, moves, places, lines = [], [], [], []
        for k, normal in enumerate(_normals(slab)):
            reaches = areas.widths(np.tile(normal, (len(centres), 1, 1))) / 2 + depths[:, None]
            points = np.vstack([centres - reaches * normal, centres + reaches * normal])
            if like:
                own = like.cuts[k]
            else:
                fixed = _fixed_points(slab, normal, areas, reaches[:, 0])
                own = Cuts.through(slab.shells, normal, np.vstack([points, fixed]))
            moving, moved = own.kept[own.kept < len(points)], np.zeros(len(own.kept))
            if like:
                moved[: len(moving)] = (points[moving] - own.chords[: len(moving), 0]) @ normal
            places += [centres[moving % len(centres)], own.chords[len(moving) :, 0]]
            cuts.append(own)
            moves.append(moved)
            lines.append(own.moved(moved))
        steps = like.steps if like else list(slab.steps())
        walls = foundation.raft.walls if foundation.raft else ()
        regions = np.array(list(_cores(slab, walls, steps, cover)), dtype=object)
        cores = free_body.FreeBodies(regions, np.zeros((len(regions), 2)))
        every = np.concatenate([*lines, shapely.boundary(regions)])
        middles = shapely.get_coordinates(shapely.centroid(every))
        shares, at = slab.shares(every), np.vstack([*places, cores.places])
        return cls(slab, steps, cuts, moves, cores, shares, middles, at)

    @cached_property
    def families(self) -> Ints:
        counts = [*(len(each.kept) for each in self.cuts), len(self.cores.places)]
        return np.repeat(np.minimum(range(len(counts)), 2), counts)

    def shears(self, forces: list[Floats]) -> Floats:
        """From the forces on each direction's pieces, and then on the cores."""
        return np.concatenate([*map(Cuts.shears, self.cuts, forces, self.moves), forces[-1]])

    def resistances(self, code: Code) -> Floats:
        """Infinite for a section that only grazes the raft."""
        depths = self.slab.thicknesses - code.cover
        total = self.shares @ (depths * code.one_way_strength(depths))
        return np.where(self.shares.sum(axis=1) > SHORTEST, total, np.inf)


class Governing(NamedTuple):
    """For each of `FAMILIES`, the section with the greatest ratio; all 0 if it has none."""

    ratio: Floats
    force: Floats
    resistance: Floats
    length: Floats
    depth: Floats
    x: Floats
    y: Floats


@dataclass(frozen=True, eq=False)
class OneWayShear:
    """Of a raft with a thickness."""

    response: Response
    columns: Columns
    code: Code

    @cached_property
    def sections(self) -> Sections:
        return self._sections_of(self.response, None)

    @cached_property
    def shears(self) -> Floats:
        return self.sections.shears(self._forces)

    @cached_property
    def governing(self) -> Governing:
        sections, resistances = self.sections, self.sections.resistances(self.code)
        lengths, forces = sections.shares.sum(axis=1), np.abs(self.shears)
        depths = (
            sections.shares @ sections.slab.thicknesses / lengths.clip(SHORTEST) - self.code.cover
        )
        entries = forces / resistances, forces, resistances, lengths, depths, sections.middles
        table, found = np.column_stack(entries), np.zeros((len(FAMILIES), len(Governing._fields)))
        for family, row in enumerate(found):
            if len(own := table[(sections.families == family) & np.isfinite(resistances)]):
                row[:] = own[own[:, 0].argmax()]
        return Governing(*found.T)

    def greatest(self, width: float = 0.0) -> Measure:
        """The greatest ratio of shear to resistance."""
        response, sections = self.response, self.sections
        varied, resistances = (
            partial(self._sections_of, like=sections),
            sections.resistances(self.code),
        )

        def pull(weights: Floats) -> list[Functional]:
            ends = np.cumsum([len(each.kept) for each in sections.cuts])
            *on_cuts, on_cores = np.split(weights / resistances, ends)
            forces = [free_body.resultants(response, each.bodies) for each in sections.cuts]
            forces.append(free_body.resultants(response, sections.cores, lambda r: varied(r).cores))
            on_forces = [*map(Cuts.transposed, sections.cuts, on_cuts), on_cores]
            by_place = fields.field(
                response,
                lambda r: varied(r).shears(self._forces) / varied(r).resistances(self.code),
                lambda: sections.places,
            )
            pairs = zip(forces, on_forces, strict=True)
            pulled = [f for each, w in pairs for f in each.pulled(np.outer(w, [1.0, 0.0, 0.0]))]
            return pulled + by_place.pulled(weights)

        return Measure(self.shears / resistances, pull).magnitude(width)

    @cached_property
    def _forces(self) -> list[Floats]:
        bodies = [*(each.bodies for each in self.sections.cuts), self.sections.cores]
        return [each.resultants(self.response)[:, 0] for each in bodies]

    def _sections_of(self, response: Response, like: Sections | None) -> Sections:
        if like and response is self.response:
            return like
        foundation, cover = response.assembly.foundation, self.code.cover
        key = (geometry_key(foundation, self.columns), foundation.loads, cover)
        build = partial(Sections.of, foundation, self.columns, cover, like)
        return response.assembly.workspace.cached("shear sections", key, build)


def _normals(slab: Slab) -> list[Floats]:
    skew = abs(slab.outline.axes[0].prod()) > 1e-3
    return [*np.eye(2), *(slab.outline.axes if skew else ())]


def _concentrated(foundation: Foundation, columns: Columns) -> LoadedAreas:
    """The supports, and the ends and corners of the walls and of the loads on lines and regions."""
    supports = supports_of(foundation, columns)
    corners: dict[Point, float] = {}
    for load in foundation.loads:
        if isinstance(load, LineLoad):
            corners |= dict.fromkeys((load.start, load.end), SLICE)
        elif isinstance(load, AreaLoad):
            corners |= dict.fromkeys(load.region or (), SLICE)
    for wall in foundation.raft.walls if foundation.raft else ():
        corners |= dict.fromkeys(wall.line, wall.thickness / 2)
    cores = np.array([*supports.cores, *map(shapely.Point, corners)], dtype=object)
    return LoadedAreas(supports.slab, cores, np.append(supports.radii, list(corners.values())))


def _fixed_points(slab: Slab, normal: Floats, areas: LoadedAreas, reaches: Floats) -> Floats:
    """Points beside holes, steps and inner corners, and those at even spacings that are beyond
    the `reaches` of the areas on the same part."""
    inner = [ring[turns(ring) < 0] for ring in slab.outline.rings]
    corners = np.vstack([*inner, shapely.get_coordinates(slab.zoning.on_plate)])
    points = [corners - 2 * SLICE * normal, corners + 2 * SLICE * normal]
    for part, shell in enumerate(slab.shells):
        even, own = chord_middles(shell, normal, EVEN_CUTS), areas.parts == part
        apart = np.abs((even @ normal)[:, None] - areas.centres[own] @ normal) > reaches[own]
        points.append(even[apart.all(axis=1)])
    return np.vstack(points)


def _cores(
    slab: Slab, walls: tuple[Wall, ...], steps: list[Step], cover: float
) -> Iterator[Geometries]:
    """What lies within each closed section."""
    edges = []
    for wall in walls:
        line, thickness = wall.line, wall.thickness
        if line[0] == line[-1] and len(line) > 3:
            core = shapely.make_valid(shapely.Polygon(line))
            depth = slab.mean_thickness(np.array([shapely.LineString(line)]))[0] - cover
            edges += [(core, side * (thickness / 2 + depth)) for side in (1, -1)]
    for step in steps:
        if not step.is_local:  # a local one is checked for punching instead
            depth = slab.thicknesses[step.thinner] - cover
            edges.append((step.region, -depth if step.is_pit else depth))
    for region, distance in edges:
        if (grown := region.buffer(distance, join_style="mitre")).area:
            yield grown
