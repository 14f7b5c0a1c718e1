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
from radier.kinds.foundation.building import bases_of
from radier.kinds.foundation.free_field import check_movement
from radier.kinds.foundation.general import axes_of, check_model
from radier.kinds.foundation.interface import check_interface
from radier.kinds.foundation.loads import DEFAULT_CASE, Load
from radier.kinds.foundation.one_pile import SQUARE_SHAFT
from radier.kinds.foundation.output import Output
from radier.kinds.foundation.piles import Piles, each, label
from radier.kinds.foundation.plan import EDGE_TOLERANCE, Plan, plan_of
from radier.kinds.foundation.raft import Zone
from radier.kinds.foundation.schema import Study
from radier.kinds.foundation.soil import layer_bottoms, layers_of
from radier.kinds.frame.parts import Load as FrameLoad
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
        for index, at in enumerate(bases_of(study.frame) if study.frame else ()):
            _check_points(plan, [at], f"frame.supports.{index}.node")
        _check_raft(study, plan)
        _check_gauges(study.output, plan.outline)
    else:
        _check_without_raft(study, plan)
    if study.piles:
        _check_layout(plan, study.piles)
        _check_piles_in_ground(study, study.piles, plan)
    _check_combinations(study)
    check_model(study, plan)
    if study.interface:
        _check_interface(study, plan)
    if movement := study.ground_movement:
        for index, load in enumerate(movement.surface_loads):
            key = f"ground_movement.surface_loads.{index}.region"
            region = check_polygon(plan.local(load.region), plan.origin, key)
            if plan.outline and region.intersection(plan.outline.polygon).area > SMALLEST_FEATURE:
                raise InputError("overlaps the raft; put what stands on the raft in loads", key)
        check_movement(study)
    if study.output._given("load_steps") and not (in_steps(study) or study.output.load_path):
        problem = "applies with [interface], load_path, or ground movement against limits"
        raise InputError(f"{problem}; remove it", "output.load_steps")


def has_limits(study: Study) -> bool:
    """Whether any pile has a limited shaft or base."""
    layers = layers_of(study.soil) if study.soil.model == "elastic" else ()
    sources = (study.piles, *layers) if study.piles else ()
    limited = any(part._given("shaft_limit", "base_limit") for part in sources)
    return limited or study.interface is not None


def in_steps(study: Study) -> bool:
    """Whether the answer depends on the order of loading, so that it must be followed."""
    if not study.ground_movement:
        return study.interface is not None
    return has_limits(study) or bool(study.raft and study.raft.bearing_limit)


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


def _check_points(plan: Plan, points: list[Point], key: str) -> None:
    assert plan.outline
    local = plan.local(points)
    for index in np.flatnonzero(~plan.outline.covers(np.array(local))):
        raise InputError(f"{_shown(local[index], plan.origin)} is not on the raft", key)


@lru_cache(maxsize=16)
def _check_on_raft(plan: Plan, zones: tuple[Zone, ...], loads: tuple[Load, ...]) -> None:
    assert plan.outline
    raft = plan.outline.polygon.buffer(plan.outline.slack, join_style="mitre", mitre_limit=1.5)
    whole = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(raft))))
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
            beyond = region.difference(whole).area
            if beyond > 1e-6 * region.area and not load.clip:
                problem = f"{beyond:.4g} m² of it lies off the raft; redraw it, or set clip = true"
                raise InputError(f"{problem} to load only the part on the raft", f"{key}.region")


def _region(plan: Plan, points: Polygon, key: str) -> shapely.Polygon:
    assert plan.outline
    region = check_polygon(plan.local(points), plan.origin, key)
    if region.intersection(plan.outline.polygon).area < SMALLEST_FEATURE**2:
        raise InputError("is not on the raft", key)
    return region


def bare_parts(plan: Plan, *others: Point) -> list[int]:
    """Those with no pile, and none of these other supports, under them."""
    assert plan.outline
    places = np.reshape([*plan.pile_positions, *plan.local(others)], (-1, 2))
    return sorted({*range(len(plan.outline.parts))} - {*plan.outline.part_of(places).tolist()})


def _check_raft(study: Study, plan: Plan) -> None:
    raft = study.raft
    assert raft
    if raft.contact == "none" and not (study.piles or study.springs):
        raise InputError('"none" leaves nothing to hold the raft up; add piles', "raft.contact")
    if raft.contact == "none" and raft.parts:
        for part in bare_parts(plan, *(spring.at for spring in study.springs)):
            problem = 'has no pile, and contact = "none" leaves nothing else to hold it up'
            raise InputError(problem, f"raft.parts.{part}")
    if raft.stiffness_ratio and raft.parts:
        raise InputError(
            "has no meaning for separate parts; give thickness", "raft.stiffness_ratio"
        )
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
    if study.frame:
        raise InputError("needs a raft to stand on; give separate caps as raft.parts", "frame")
    if study.soil.model != "elastic":
        raise InputError("a bed of springs needs a raft", "soil.model")
    heads = KDTree(plan.pile_positions)
    for index, load in enumerate(study.loads):
        for key in ("pressure", "line", "self_weight", "size"):
            if getattr(load, key) or (key == "pressure" and load.pressure is not None):
                problem = "needs a raft; piles with no cap are loaded at their heads"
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


def _check_piles_in_ground(study: Study, piles: Piles, plan: Plan) -> None:
    if study.soil.model != "elastic":
        if piles.stiffness is None:
            problem = "is missing; under a bed of springs each pile is a spring, in kN/m"
            raise InputError(problem, "piles.stiffness")
        return
    if piles.stiffness is not None and not study.soil._given("model"):
        problem = "applies only with a bed of springs; in an elastic soil it is computed"
        raise InputError(problem, "piles.stiffness")
    base, longest = layer_bottoms(study.soil)[-1], max(filter(None, each(piles, "length")))
    if longest > base and (not piles._given("rake") or _deepest(piles, plan) > base + 1e-9):
        problem = f"{longest:g} m passes the rigid base at {base:g} m; shorten the pile"
        raise InputError(f"{problem}, or add the rock as a layer", "piles.length")
    lifts = study.raft is not None and study.raft.contact == "unilateral"
    bounded = lifts or has_limits(study) or (study.raft and study.raft.bearing_limit)
    if piles.element == "quadratic" and bounded:
        raise InputError('"quadratic" is for linear analysis; use "segments"', "piles.element")


def _deepest(piles: Piles, plan: Plan) -> float:
    return float(-axes_of(piles, plan)[:, 1, 2].min())


def _check_interface(study: Study, plan: Plan) -> None:
    assert study.interface
    if not (study.piles and study.soil.model == "elastic"):
        raise InputError("needs piles in an elastic soil, whose shafts it lines", "interface")
    for part, key in ((study.piles, "piles"), *((x, "soil.layers") for x in layers_of(study.soil))):
        if part._given("shaft_limit"):
            problem = f"sets the shaft's strength, and so does shaft_limit in {key}; keep one"
            raise InputError(problem, "interface")
    check_interface(study.interface, study.soil, _deepest(study.piles, plan))


def _check_combinations(study: Study) -> None:
    loads = keyed_loads(study)
    cases = list(dict.fromkeys(load.case for load in loads.values()))
    for name, factors in study.combinations.items():
        if not factors:
            raise InputError("is empty; give a factor for each load case", f"combinations.{name}")
        for case in factors.keys() - set(cases):
            raise InputError(unknown(case, cases, "load case"), f"combinations.{name}.{case}")
    used = {case for factors in study.combinations.values() for case in factors}
    for key, load in loads.items():
        if used and load.case not in used and not load._given("case"):
            problem = f'is missing, so the load is "{DEFAULT_CASE}", which no combination includes'
            raise InputError(problem, f"{key}.case")


def keyed_loads(study: Study) -> dict[str, Load | FrameLoad]:
    """The foundation's own and its frame's."""
    lists = {"loads": study.loads, "frame.loads": study.frame.loads if study.frame else ()}
    return {f"{key}.{i}": load for key, loads in lists.items() for i, load in enumerate(loads)}
