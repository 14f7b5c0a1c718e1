"""Refusing a foundation whose parts do not fit together, before any heavy work.

The geometric checks remember their last arguments, because a sweep repeats them for every case.
"""

import re
from functools import lru_cache
from itertools import combinations

import numpy as np
import shapely
from scipy.spatial import KDTree

from radier.errors import InputError
from radier.kinds.foundation.loads import DEFAULT_CASE, Load
from radier.kinds.foundation.model import SQUARE_SHAFT
from radier.kinds.foundation.piles import Piles, each, label
from radier.kinds.foundation.plan import EDGE_TOLERANCE, Plan, plan_of
from radier.kinds.foundation.raft import Zone
from radier.kinds.foundation.schema import Output, Study
from radier.kinds.foundation.soil import layer_bottoms, layers_of
from radier.study.section import unknown
from radier.study.values import Point
from radier_solver.foundation.model import Polygon
from radier_solver.mesh.generate import MAX_NODES, least_node_count
from radier_solver.mesh.outline import Outline
from radier_solver.mesh.plan import MeshPlan

SMALLEST_FEATURE = 1e-3  # m


def check_study(study: Study) -> None:
    plan = plan_of(study.raft, study.piles)
    if study.raft and plan.outline:
        _check_outline(plan.outline, plan.origin, study.raft.mesh_size)
        _check_on_raft(plan._replace(pile_positions=()), study.raft.zones, study.loads)
        for index, spring in enumerate(study.springs):
            _check_points(plan, [spring.at], f"springs.{index}.at")
        _check_raft(study)
        _check_gauges(study.output, plan.outline)
    else:
        _check_without_raft(study, plan)
    if study.piles:
        _check_layout(plan, study.piles)
        _check_piles_in_ground(study, study.piles)
    _check_combinations(study)


def has_limits(study: Study) -> bool:
    """Whether any pile has a limited shaft or base."""
    layers = layers_of(study.soil) if study.soil.model == "elastic" else ()
    sources = (study.piles, *layers) if study.piles else ()
    return any(part._given("shaft_limit", "base_limit") for part in sources)


def check_polygon(points: Polygon, origin: Point, key: str) -> shapely.Polygon:
    polygon = shapely.Polygon(points)
    if polygon.convex_hull.area < SMALLEST_FEATURE**2:
        raise InputError("encloses no area", key)
    if not polygon.is_valid:
        found = re.search(r"\[(\S+) (\S+)\]", shapely.is_valid_reason(polygon))
        where = f" at {_shown((float(found[1]), float(found[2])), origin)}" if found else ""
        raise InputError(f"crosses itself{where}; list its corners in order round it", key)
    return polygon


def _shown(point: Point, origin: Point) -> str:
    return f"({round(point[0] + origin[0], 4):.12g}, {round(point[1] + origin[1], 4):.12g})"


@lru_cache(maxsize=64)
def _check_outline(outline: Outline, origin: Point, mesh_size: float | None) -> None:
    outer = check_polygon(outline.outer, origin, "raft.outline")
    holes = [check_polygon(h, origin, f"raft.holes.{i}") for i, h in enumerate(outline.holes)]
    for index, hole in enumerate(holes):
        if not outer.contains(hole) or hole.distance(outer.exterior) < SMALLEST_FEATURE:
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


def _check_points(plan: Plan, points: list[Point], key: str) -> None:
    assert plan.outline
    local = plan.local(points)
    for index in np.flatnonzero(~plan.outline.covers(np.array(local))):
        raise InputError(f"{_shown(local[index], plan.origin)} is not on the raft", key)


@lru_cache(maxsize=16)
def _check_on_raft(plan: Plan, zones: tuple[Zone, ...], loads: tuple[Load, ...]) -> None:
    assert plan.outline
    raft = plan.outline.polygon.buffer(plan.outline.slack, join_style="mitre", mitre_limit=1.5)
    regions = [_region(plan, zone.region, f"raft.zones.{i}.region") for i, zone in enumerate(zones)]
    for (i, one), (j, other) in combinations(enumerate(regions), 2):
        if one.intersects(other) and one.intersection(other).area > SMALLEST_FEATURE**2:
            raise InputError(f"overlaps zone {i}; give each part one thickness", f"raft.zones.{j}")
    for index, load in enumerate(loads):
        key = f"loads.{index}"
        if load.at:
            _check_points(plan, [load.at], f"{key}.at")
        if load.size and max(load.size) > 2 * shapely.minimum_bounding_radius(raft):
            raise InputError("is larger than the raft; is it in metres?", f"{key}.size")
        if load.line and not raft.covers(shapely.LineString(plan.local(load.line))):
            raise InputError("runs off the raft or across a hole; end it there", f"{key}.line")
        if load.region:
            region = _region(plan, load.region, f"{key}.region")
            beyond = region.difference(shapely.Polygon(raft.exterior)).area
            if beyond > 1e-6 * region.area and not load.clip:
                problem = f"{beyond:.4g} m² of it lies off the raft; redraw it, or set clip = true"
                raise InputError(f"{problem} to load only the part on the raft", f"{key}.region")


def _region(plan: Plan, points: Polygon, key: str) -> shapely.Polygon:
    assert plan.outline
    region = check_polygon(plan.local(points), plan.origin, key)
    if region.intersection(plan.outline.polygon).area < SMALLEST_FEATURE**2:
        raise InputError("is not on the raft", key)
    return region


def _check_raft(study: Study) -> None:
    raft = study.raft
    assert raft
    if raft.contact == "none" and not (study.piles or study.springs):
        raise InputError('"none" leaves nothing to hold the raft up; add piles', "raft.contact")
    if raft.stiffness_ratio and study.soil.model != "elastic":
        raise InputError("needs an elastic soil; give thickness", "raft.stiffness_ratio")
    for index, load in enumerate(study.loads):
        if load.self_weight and raft.rigid:
            problem = "a rigid raft has no thickness; give its weight as a pressure"
            raise InputError(problem, f"loads.{index}.self_weight")


def _check_gauges(output: Output, outline: Outline) -> None:
    for key in output._given("gauge_length", "pressure_width"):
        if getattr(output, key) >= 2 * shapely.minimum_bounding_radius(outline.polygon):
            raise InputError("must be smaller than the raft; is it in metres?", f"output.{key}")


def _check_without_raft(study: Study, plan: Plan) -> None:
    assert study.piles
    if study.springs:
        raise InputError("need a raft to act on", "springs")
    if study.soil.model != "elastic":
        raise InputError("a bed of springs needs a raft", "soil.model")
    heads = KDTree(plan.pile_positions)
    for index, load in enumerate(study.loads):
        for key in ("pressure", "line", "self_weight", "size", "mx", "my"):
            if getattr(load, key) or (key == "pressure" and load.pressure is not None):
                problem = "needs a raft; piles with no cap take vertical loads at their heads"
                raise InputError(problem, f"loads.{index}.{key}")
        assert load.at
        distance, _ = heads.query(plan.local([load.at])[0])
        if distance > 10 * SMALLEST_FEATURE:
            problem = f"is {distance:.3g} m from the nearest pile's centre, and there is no raft"
            raise InputError(problem, f"loads.{index}.at")


def _check_layout(plan: Plan, piles: Piles) -> None:
    widths = each(piles, "diameter"), each(piles, "base_diameter")
    if fault := _layout_fault(plan, *widths, piles.shape == "square"):
        problem, *culprits = fault
        named = [
            f"pile {label(piles, pile)} at {_shown(plan.pile_positions[pile], plan.origin)}"
            for pile in culprits
        ]
        layout = piles._given("grid", "positions", "rings")[0]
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
        return "{} is not under the raft" + (hint if len(off) == len(points) > 1 else ""), off[0]
    widths = np.array([base or shaft for shaft, base in zip(shafts, bases, strict=True)])
    widths *= SQUARE_SHAFT if square else 1
    one, other = KDTree(points).query_pairs(widths.max(), output_type="ndarray").T
    distance, needed = np.hypot(*(points[one] - points[other]).T), (widths[one] + widths[other]) / 2
    for k in np.flatnonzero(distance < needed - 1e-8):
        verb = "repeats" if distance[k] < SMALLEST_FEATURE else "overlaps"
        problem = f"{{}} {verb} {{}}; their centres must be {needed[k]:.4g} m apart or more"
        return problem, other[k], one[k]
    return None


def _check_piles_in_ground(study: Study, piles: Piles) -> None:
    if study.soil.model != "elastic":
        if piles.stiffness is None:
            problem = "is missing; under a bed of springs each pile is a spring, in kN/m"
            raise InputError(problem, "piles.stiffness")
        return
    if piles.stiffness is not None and not study.soil._given("model"):
        problem = "applies only with a bed of springs; in an elastic soil it is computed"
        raise InputError(problem, "piles.stiffness")
    base, longest = layer_bottoms(study.soil)[-1], max(filter(None, each(piles, "length")))
    if longest > base:
        problem = f"{longest:g} m passes the rigid base at {base:g} m; shorten the pile"
        raise InputError(f"{problem}, or add the rock as a layer", "piles.length")
    lifts = study.raft is not None and study.raft.contact == "unilateral"
    bounded = lifts or has_limits(study) or (study.raft and study.raft.bearing_limit)
    if piles.element == "quadratic" and bounded:
        raise InputError('"quadratic" is for linear analysis; use "segments"', "piles.element")


def _check_combinations(study: Study) -> None:
    cases = list(dict.fromkeys(load.case for load in study.loads))
    for name, factors in study.combinations.items():
        if not factors:
            raise InputError("is empty; give a factor for each load case", f"combinations.{name}")
        for case in factors.keys() - set(cases):
            raise InputError(unknown(case, cases, "load case"), f"combinations.{name}.{case}")
    used = {case for factors in study.combinations.values() for case in factors}
    for index, load in enumerate(study.loads):
        if used and load.case not in used and not load._given("case"):
            problem = f'is missing, so the load is "{DEFAULT_CASE}", which no combination includes'
            raise InputError(problem, f"loads.{index}.case")
