"""Refusing a foundation whose parts do not fit together, before any heavy work."""

import shapely
from scipy.spatial import KDTree

from radier.errors import InputError
from radier.kinds.foundation.build.excavation import has_water
from radier.kinds.foundation.build.features import has_limits, is_path_dependent, keyed_loads
from radier.kinds.foundation.build.free_field import check_movement
from radier.kinds.foundation.build.general import axes_of
from radier.kinds.foundation.build.plan import Plan, plan_of
from radier.kinds.foundation.build.strength import lining_of
from radier.kinds.foundation.checks.design import check_design
from radier.kinds.foundation.checks.excavation import check_excavation, check_reloading
from radier.kinds.foundation.checks.general import check_model
from radier.kinds.foundation.checks.plan import (
    bare_parts,
    check_layout,
    check_on_raft,
    check_outline,
    check_points,
)
from radier.kinds.foundation.checks.sections import check_sections
from radier.kinds.foundation.checks.time import check_time
from radier.kinds.foundation.checks.walls import check_walls
from radier.kinds.foundation.checks.weights import check_weights
from radier.kinds.foundation.common.load_source import DEFAULT_CASE
from radier.kinds.foundation.schema.building import bases_of
from radier.kinds.foundation.schema.excavation import WATER_CASE, under_raft
from radier.kinds.foundation.schema.fields import StudyFields
from radier.kinds.foundation.schema.interface import check_interface
from radier.kinds.foundation.schema.output import Output
from radier.kinds.foundation.schema.piles import Piles, each, label, toe_depths
from radier.kinds.foundation.schema.soil import layer_bottoms, layers_of
from radier.kinds.polygons import SMALLEST_FEATURE, check_polygon
from radier.study.section import unknown
from radier_solver.mesh.outline import Outline


def check_study(study: StudyFields) -> None:
    plan = plan_of(study.raft, study.piles)
    if study.raft and plan.outline:
        check_outline(plan.outline, plan.origin, study.raft.mesh_size)
        check_on_raft(plan._replace(pile_positions=()), study.raft.zones, study.loads)
        check_walls(plan._replace(pile_positions=()), study.walls)
        for index, spring in enumerate(study.springs):
            check_points(plan, [spring.at], f"springs.{index}.at")
        for index, at in enumerate(bases_of(study.frame) if study.frame else ()):
            check_points(plan, [at], f"frame.supports.{index}.node")
        _check_raft(study, plan)
        _check_gauges(study.output, plan.outline)
    else:
        _check_without_raft(study, plan)
    check_excavation(study, plan)
    check_reloading(study)
    if study.piles:
        check_layout(plan, study.piles)
        _check_piles_in_ground(study, study.piles, plan)
    _check_combinations(study)
    check_model(study, plan)
    check_weights(study, plan)
    check_design(study, plan)
    check_sections(study.output, plan)
    if study.interface:
        _check_interface(study, plan)
    if movement := study.ground_movement:
        for index, load in enumerate(movement.surface_loads):
            key = f"ground_movement.surface_loads.{index}.region"
            region = check_polygon(plan.local(load.region), plan.origin, key)
            if plan.outline and region.intersection(plan.outline.polygon).area > SMALLEST_FEATURE:
                raise InputError("overlaps the raft; put what stands on the raft in loads", key)
        check_movement(study)
    if study.output._given("load_steps") and not (
        is_path_dependent(study) or study.output.load_path or study.time
    ):
        problem = "applies with [interface], [time], load_path, or ground movement against limits"
        raise InputError(f"{problem}; remove it", "output.load_steps")


def _check_raft(study: StudyFields, plan: Plan) -> None:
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


def _check_without_raft(study: StudyFields, plan: Plan) -> None:
    assert study.piles
    if study.springs:
        raise InputError("need a raft to act on", "springs")
    if study.walls:
        raise InputError("need a raft to stand on", "walls")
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


def _check_piles_in_ground(study: StudyFields, piles: Piles, plan: Plan) -> None:
    if study.soil.model != "elastic":
        if piles.stiffness is None:
            problem = "is missing; under a bed of springs each pile is a spring, in kN/m"
            raise InputError(problem, "piles.stiffness")
        return
    if piles.stiffness is not None and not study.soil._given("model"):
        problem = "applies only with a bed of springs; in an elastic soil it is computed"
        raise InputError(problem, "piles.stiffness")
    base = layer_bottoms(under_raft(study))[-1]
    longest = max(filter(None, each(piles, "length")))
    where = f"the rigid base at {base:g} m" + " below the raft" * bool(study.excavation)
    if any(each(piles, "head_depth")):
        toes = toe_depths(piles)
        if max(toes) > base + 1e-9:
            toe = f"the toe of pile {label(piles, toes.index(max(toes)))} at {max(toes):g} m"
            problem = f"and head_depth put {toe}, past {where}; shorten it"
            raise InputError(f"{problem}, or add the rock as a layer", "piles.length")
    elif longest > base and (not piles._given("rake") or _deepest(piles, plan) > base + 1e-9):
        problem = f"{longest:g} m passes {where}; shorten the pile"
        raise InputError(f"{problem}, or add the rock as a layer", "piles.length")
    lifts = study.raft is not None and study.raft.contact == "unilateral"
    bounded = lifts or has_limits(study) or (study.raft and study.raft.bearing_limit)
    if piles.element == "quadratic" and bounded:
        raise InputError('"quadratic" is for linear analysis; use "segments"', "piles.element")


def _deepest(piles: Piles, plan: Plan) -> float:
    return float(-axes_of(piles, plan)[:, 1, 2].min())


def _check_interface(study: StudyFields, plan: Plan) -> None:
    assert study.interface
    if not (study.piles and study.soil.model == "elastic"):
        raise InputError("needs piles in an elastic soil, whose shafts it lines", "interface")
    for part, key in ((study.piles, "piles"), *((x, "soil.layers") for x in layers_of(study.soil))):
        if part._given("shaft_limit"):
            problem = f"sets the shaft's strength, and so does shaft_limit in {key}; keep one"
            raise InputError(problem, "interface")
    check_interface(study.interface, study, _deepest(study.piles, plan), lambda: lining_of(study))


def _check_combinations(study: StudyFields) -> None:
    loads = keyed_loads(study)
    cases = list(dict.fromkeys(load.case for load in loads.values()))
    cases += [WATER_CASE] * (has_water(study) and WATER_CASE not in cases)
    check_time(study, cases)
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
