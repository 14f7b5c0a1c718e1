"""Which features of a foundation its mesh must resolve.

That depends on the shapes of the loads and never on their sizes, so that a sweep can share a mesh.
"""

import math
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import pairwise

import numpy as np
import shapely

from radier_solver.arrays import Point, steps_in
from radier_solver.foundation.assembly.footprints import nominal_column_radius
from radier_solver.foundation.model import (
    AreaLoad,
    ColumnLoad,
    Foundation,
    LineLoad,
    Load,
    Polygon,
    Raft,
)
from radier_solver.mesh.outline import Outline
from radier_solver.mesh.plan import Focus, Footprint, MeshPlan, default_size

Line = tuple[Point, Point]
Features = tuple[list[Focus], tuple[Line, ...], tuple[Footprint, ...]]

FOCI_ALONG_A_FOOTPRINT = 12
# Elements across a footprint. A couple's moments peak near its edges, and more sharply.
UNDER_A_FORCE, UNDER_A_COUPLE = 4, 8
RINGED_LENGTH, RINGED_SIDE = 1.5137, 0.6137  # rings serve a column up to these widths, and sizes
RINGED_DEPTH = 1.2137  # of its longer side, from its centre to the edge
COMPACT_REGION = 4.0137  # sizes across; the lattice serves a wider one
SHORTEST = 1e-3  # m; a shorter piece of a line is a point


def mesh_plan(foundation: Foundation, raft: Raft, round_piles: bool) -> MeshPlan:
    """Without `round_piles` it is a quick one, which resolves the loads less well too."""
    bases = foundation.building.columns(3) if foundation.building else ()
    zones = tuple(zone.region for zone in raft.zones)
    walls = tuple(side for wall in raft.walls for side in pairwise(wall.line))
    loads, size = (*foundation.loads, *bases), max(default_size(raft.outline), raft.mesh_size or 0)
    if round_piles:
        columns, lines, footprints = _fine_features(raft.outline, size, loads, zones, walls)
    else:
        columns, lines, footprints = _quick_features(raft.outline, loads, zones, walls)
    foci = [Focus(spring.x, spring.y, spring.diameter / 2) for spring in foundation.springs]
    foci += columns + (pile_foci(foundation) if round_piles else [])
    ordered = tuple(sorted(set(foci)))
    couples = round_piles and foundation.fixed_heads
    return MeshPlan(
        raft.outline, raft.mesh_size, ordered, lines, footprints, not round_piles, couples
    )


def pile_foci(foundation: Foundation) -> list[Focus]:
    return [Focus(pile.x, pile.y, pile.diameter / 2) for pile in foundation.piles]


def _quick_features(
    outline: Outline, loads: tuple[Load, ...], zones: tuple[Polygon, ...], walls: tuple[Line, ...]
) -> Features:
    columns = (load for load in loads if isinstance(load, ColumnLoad))
    foci = [focus for load in columns for focus in _column_foci(load, outline)]
    edges = _edges([*zones, *_regions(loads)])
    return foci, _ordered([*edges, *walls, *_loaded_lines(loads)]), ()


@lru_cache(maxsize=8)
def _fine_features(
    outline: Outline,
    size: float,
    loads: tuple[Load, ...],
    zones: tuple[Polygon, ...],
    walls: tuple[Line, ...],
) -> Features:
    foci, regions = [], list(zones)
    footprints = [Footprint(*line) for line in _pieces([*walls, *_loaded_lines(loads)])]
    columns = [load for load in loads if isinstance(load, ColumnLoad)]
    couples = {(load.at, load.size) for load in columns if load.component in ("mx", "my")}
    for load in {(load.at, load.size): load for load in columns}.values():
        sides = load.size or (2 * nominal_column_radius(outline),) * 2
        if (load.at, load.size) in couples:
            footprints.append(_rectangle(load.at, sides, UNDER_A_COUPLE))
        elif not _rings_serve(load.at, sides, outline, size):
            footprints.append(_rectangle(load.at, sides, UNDER_A_FORCE))
        else:
            foci += _column_foci(load, outline)
    steps = shapely.MultiLineString([*_edges(zones)])
    for region in set(_regions(loads)):
        footprint, filled = _envelope(region, outline)
        compact = filled > 0.5137 and footprint.width < COMPACT_REGION * size
        compact &= not steps.intersection(shapely.LinearRing(region)).length  # it has a zone's rows
        footprints += [footprint] * compact
        regions += [region] * (not compact or filled < 0.999)
    return foci, _ordered(_edges(regions)), tuple(sorted(set(footprints)))


def _rings_serve(centre: Point, sides: Point, outline: Outline, size: float) -> bool:
    """Whether the moments under a column are nearly the same all round its centre."""
    small = max(sides) < min(RINGED_LENGTH * min(sides), RINGED_SIDE * size)
    return small and outline.depth(np.array([centre]))[0] > RINGED_DEPTH * max(sides)


def _regions(loads: tuple[Load, ...]) -> list[Polygon]:
    return [load.region for load in loads if isinstance(load, AreaLoad) and load.region]


def _loaded_lines(loads: tuple[Load, ...]) -> list[Line]:
    return [(load.start, load.end) for load in loads if isinstance(load, LineLoad)]


def _edges(regions: Iterable[Polygon]) -> Iterator[Line]:
    return (side for region in regions for side in pairwise((*region, region[0])))


def _ordered(lines: Iterable[Line]) -> tuple[Line, ...]:
    return tuple(sorted({(min(line), max(line)) for line in lines if line[0] != line[1]}))


def _pieces(lines: list[Line]) -> tuple[Line, ...]:
    """The lines, cut where they meet, and with what they share taken once."""
    parts = shapely.get_parts(shapely.union_all([*map(shapely.LineString, _ordered(lines))]))
    sides = (side for part in parts for side in pairwise(part.coords))
    return _ordered(side for side in sides if math.dist(*side) > SHORTEST)


def _rectangle(centre: Point, sides: Point, divisions: int) -> Footprint:
    (x, y), (along_x, along_y) = centre, sides
    if along_x >= along_y:
        return Footprint((x - along_x / 2, y), (x + along_x / 2, y), along_y, divisions)
    return Footprint((x, y - along_y / 2), (x, y + along_y / 2), along_x, divisions)


def _envelope(region: Polygon, outline: Outline) -> tuple[Footprint, float]:
    """The least rectangle round what a region covers of the raft, and the share that it fills."""
    loaded = outline.polygon.intersection(shapely.Polygon(region))
    if loaded.area < SHORTEST**2:
        return Footprint(region[0], region[0]), 0.0
    box = shapely.oriented_envelope(loaded)
    corners = shapely.get_coordinates(box)
    middles = [(x, y) for x, y in ((corners[1:] + corners[:-1]) / 2).round(9).tolist()]
    axes = _ordered([(middles[0], middles[2]), (middles[1], middles[3])])
    short, long = sorted(axes, key=lambda axis: round(math.dist(*axis), 6))
    return Footprint(*long, math.dist(*short), UNDER_A_FORCE), loaded.area / box.area


def _column_foci(load: ColumnLoad, outline: Outline) -> list[Focus]:
    """One focus for a squat footprint, and a row of them for a wall."""
    if load.size is None:
        return [Focus(*load.at, nominal_column_radius(outline))]
    size = np.array(load.size)
    count = min(steps_in(size.max() / size.min() / 2), FOCI_ALONG_A_FOOTPRINT)
    along = np.where(size == size.max(), size, 0)
    centres = load.at + ((np.arange(count) + 0.5) / count - 0.5)[:, None] * along
    return [Focus(x, y, math.sqrt(size.prod() / count / math.pi)) for x, y in centres.tolist()]
