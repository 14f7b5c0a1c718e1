"""Refusing a plan whose outlines, loads and piles do not lie as they must.

The checks remember their last arguments, because a sweep repeats them for every case.
"""

from functools import lru_cache
from itertools import combinations

import numpy as np
import shapely
from scipy.spatial import KDTree

from radier.errors import InputError
from radier.kinds.foundation.build.pile import SQUARE_SHAFT
from radier.kinds.foundation.build.plan import EDGE_TOLERANCE, Plan
from radier.kinds.foundation.schema.loads import Load
from radier.kinds.foundation.schema.piles import Piles, each, label
from radier.kinds.foundation.schema.raft import Zone
from radier.kinds.polygons import SMALLEST_FEATURE, check_polygon, shown
from radier.study.values import Point
from radier_solver.foundation.model import Polygon
from radier_solver.mesh.generate import MAX_NODES, least_node_count
from radier_solver.mesh.outline import Outline
from radier_solver.mesh.plan import MeshPlan
from radier_solver.structures.plate.zones import zoning_of


@lru_cache(maxsize=64)
def check_outline(outline: Outline, origin: Point, mesh_size: float | None) -> None:
    rings = (outline.outer, *outline.others)
    keys = [f"raft.parts.{i}" for i in range(len(rings))] if outline.others else ["raft.outline"]
    parts = [check_polygon(ring, origin, key) for ring, key in zip(rings, keys, strict=True)]
    for index, part in enumerate(parts):
        for other in np.flatnonzero(shapely.distance(part, parts[:index]) < SMALLEST_FEATURE):
            raise InputError(f"touches part {other}; draw them as one outline", keys[index])
    outer = shapely.MultiPolygon(parts)
    holes = [check_polygon(h, origin, f"raft.holes.{i}") for i, h in enumerate(outline.holes)]
    for index, hole in enumerate(holes):
        if not outer.contains(hole) or hole.distance(outer.boundary) < SMALLEST_FEATURE:
            problem = "must lie inside the raft, clear of its edge; draw a notch in the outline"
            raise InputError(problem, f"raft.holes.{index}")
        for other in np.flatnonzero(shapely.distance(hole, holes[:index]) < SMALLEST_FEATURE):
            raise InputError(f"touches hole {other}; draw them as one", f"raft.holes.{index}")
    if shapely.minimum_clearance(outline.polygon) < EDGE_TOLERANCE:
        problem = "has corners or edges less than 0.1 mm apart; merge or part them"
        raise InputError(problem, "raft.outline")
    count = least_node_count(MeshPlan(outline, mesh_size))
    if count > MAX_NODES:
        raise too_many_nodes(f"the mesh needs over {count:,.0f} nodes; the limit is {MAX_NODES:,}")


def too_many_nodes(problem: str) -> InputError:
    return InputError(f"{problem}. Give a larger size, or simplify the outline", "raft.mesh_size")


def check_points(plan: Plan, points: list[Point], key: str) -> None:
    assert plan.outline
    local = plan.local(points)
    for index in np.flatnonzero(~plan.outline.covers(np.array(local))):
        raise InputError(f"{shown(local[index], plan.origin)} is not on the raft", key)


@lru_cache(maxsize=16)
def check_on_raft(plan: Plan, zones: tuple[Zone, ...], loads: tuple[Load, ...]) -> None:
    assert plan.outline
    raft = plan.outline.polygon.buffer(plan.outline.slack, join_style="mitre", mitre_limit=1.5)
    whole = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(raft))))
    _check_zones(plan, zones)
    for index, load in enumerate(loads):
        key = f"loads.{index}"
        if load.at:
            check_points(plan, [load.at], f"{key}.at")
        if load.size and max(load.size) > 2 * shapely.minimum_bounding_radius(raft):
            raise InputError("is larger than the raft; is it in metres?", f"{key}.size")
        if load.line and not raft.covers(shapely.LineString(plan.local(load.line))):
            raise InputError("runs off the raft or across a hole; end it there", f"{key}.line")
        if load.region:
            region = _region(plan, load.region, f"{key}.region")
            beyond = region.difference(whole).area
            if beyond > 1e-6 * region.area and not load.clip:
                problem = f"{beyond:.4g} m² of it lies off the raft; redraw it, or set clip = true"
                raise InputError(f"{problem} to load only the part on the raft", f"{key}.region")


def _check_zones(plan: Plan, zones: tuple[Zone, ...]) -> None:
    """Two zones lie apart, or one lies inside the other."""
    assert plan.outline
    for index, zone in enumerate(zones):
        _region(plan, zone.region, f"raft.zones.{index}.region")
    zoning = zoning_of(plan.outline, tuple(plan.local(zone.region) for zone in zones))
    for (i, one), (j, other) in combinations(enumerate(zoning.on_plate), 2):
        if one.intersects(other) and one.intersection(other).area > SMALLEST_FEATURE**2:
            inside = zoning.holds(i, j) + zoning.holds(j, i)
            if inside == 2:
                raise InputError(f"overlaps zone {i} exactly; keep one", f"raft.zones.{j}")
            if not inside:
                problem = f"overlaps zone {i} in part; draw one wholly inside the other, or apart"
                raise InputError(problem, f"raft.zones.{j}")


def _region(plan: Plan, points: Polygon, key: str) -> shapely.Polygon:
    assert plan.outline
    region = check_polygon(plan.local(points), plan.origin, key)
    if region.intersection(plan.outline.polygon).area < SMALLEST_FEATURE**2:
        raise InputError("is not on the raft", key)
    return region


def bare_parts(plan: Plan, *others: Point) -> list[int]:
    """The parts of the raft with no pile, and none of these other supports, under them."""
    assert plan.outline
    places = np.reshape([*plan.pile_positions, *plan.local(others)], (-1, 2))
    return sorted({*range(len(plan.outline.parts))} - {*plan.outline.part_of(places).tolist()})


def check_layout(plan: Plan, piles: Piles) -> None:
    widths = each(piles, "diameter"), each(piles, "base_diameter")
    if fault := _layout_fault(plan, *widths, piles.shape == "square"):
        problem, *culprits = fault
        named = [
            f"pile {label(piles, pile)} at {shown(plan.pile_positions[pile], plan.origin)}"
            for pile in culprits
        ]
        layout = piles._given("grid", "positions", "rings")[0]
        if layout != "positions" and "not under" in problem:
            problem += ". Change the pattern, or list the piles as positions"
        raise InputError(problem.format(*named), f"piles.{layout}")


@lru_cache(maxsize=64)
def _layout_fault(
    plan: Plan, shafts: tuple[float, ...], bases: tuple[float | None, ...], square: bool
) -> tuple[str, *tuple[int, ...]] | None:
    """A problem, with {} for each of the piles that follow it."""
    points = np.array(plan.pile_positions)
    off = np.flatnonzero(~plan.outline.covers(points)).tolist() if plan.outline else []
    if off:
        hint = "; nor is any other: are they in survey coordinates, or in mm?"
        if len(off) < len(points):
            hint = f"; {len(off)} of the {len(points)} piles are outside it or in a hole"
        return "{} is not under the raft" + (hint if len(off) > 1 else ""), off[0]
    widths = np.array([base or shaft for shaft, base in zip(shafts, bases, strict=True)])
    widths *= SQUARE_SHAFT if square else 1
    one, other = KDTree(points).query_pairs(widths.max(), output_type="ndarray").T
    distance, needed = np.hypot(*(points[one] - points[other]).T), (widths[one] + widths[other]) / 2
    for k in np.flatnonzero(distance < needed - 1e-8):
        verb = "repeats" if distance[k] < SMALLEST_FEATURE else "overlaps"
        problem = f"{{}} {verb} {{}}; their centres must be {needed[k]:.4g} m apart or more"
        return problem, other[k], one[k]
    return None
