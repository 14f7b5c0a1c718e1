"""Refusing a pit that does not fit its ground, its foundation or its loads."""

import shapely

from radier.errors import InputError
from radier.kinds.foundation.build.excavation import water_pressure
from radier.kinds.foundation.build.plan import Plan
from radier.kinds.foundation.build.reloading import reloads
from radier.kinds.foundation.build.stresses import require_weights, stress_at_rest
from radier.kinds.foundation.checks.time import check_permeabilities
from radier.kinds.foundation.schema.excavation import THINNEST, WATER_CASE, Excavation
from radier.kinds.foundation.schema.fields import StudyFields
from radier.kinds.foundation.schema.piles import label
from radier.kinds.foundation.schema.soil import Soil, layer_bottoms, layers_of
from radier.kinds.polygons import SMALLEST_FEATURE, check_polygon
from radier.study.sources import source_of


def check_excavation(study: StudyFields, plan: Plan) -> None:
    """This comes before any check that cuts the soil at the pit's floor."""
    if not (excavation := study.excavation):
        return
    if excavation.depth:
        _check_ground(study.soil, excavation.depth)
    layers = layers_of(study.soil) if study.soil.model == "elastic" else ()
    if excavation.open_for is not None:
        check_permeabilities(study.soil, "excavation.open_for")
    if excavation.open_for is not None and not any(layer.permeability for layer in layers):
        problem = "needs a layer with a permeability, since the others heave at once; give one"
        raise InputError(f"{problem}, or heave_before_raft instead", "excavation.open_for")
    _check_outline(study, excavation, plan)
    pressure = water_pressure(study)
    for index, load in enumerate(study.loads if pressure else ()):
        if load.case.casefold() == WATER_CASE and (load.pressure or 0) < 0 and not load.region:
            problem = (
                f"would count the water twice, since soil.water_depth already lifts the raft by "
                f'{pressure:.4g} kPa as the case "{WATER_CASE}"; remove this load, or give it '
                "another case if it is to add to that"
            )
            raise InputError(problem, f"loads.{index}.pressure")


def check_reloading(study: StudyFields) -> None:
    """Overconsolidation is a ratio, so it needs the weight of all the ground above."""
    if not reloads(study):
        return
    soil, ratios = study.soil, stress_at_rest(study.soil).overconsolidation
    layers = zip(layers_of(soil), layer_bottoms(soil), ratios, strict=True)
    if ends := [bottom for layer, bottom, ratio in layers if layer.reload_modulus and ratio > 1]:
        require_weights(soil, ends[-1], "reload_modulus with overconsolidation")
        for key in _cuts(soil):
            problem = "drops the ground above the raft, whose weight overconsolidation multiplies"
            raise InputError(f"{problem}; give [excavation] instead", f"soil.{key}")


def _cuts(soil: Soil) -> list[str]:
    """The key, if any, by which the top of its table has been cut off."""
    levels = source.levels if (source := source_of(soil)) else {}
    return [key for key, level in levels.items() if level or key == "raft_level"]


def _check_ground(soil: Soil, depth: float) -> None:
    if soil.model != "elastic":
        problem = 'needs soil.model = "elastic"; a bed of springs has no depth and no weight'
        raise InputError(problem, "excavation")
    for key in _cuts(soil):
        problem = "cuts the table at the raft, and so does excavation.depth; remove it"
        raise InputError(f"{problem}, so that the layers start at the surface", f"soil.{key}")
    if depth + THINNEST >= (base := layer_bottoms(soil)[-1]):
        problem = f"{depth:g} m reaches the rigid base at {base:g} m, and leaves no ground under "
        advice = "the raft; with an excavation, the layers run from the ground's surface"
        raise InputError(problem + advice, "excavation.depth")
    require_weights(soil, depth, "an excavation")


def _check_outline(study: StudyFields, excavation: Excavation, plan: Plan) -> None:
    key = "excavation.outline"
    if not excavation.outline:
        if excavation.depth and not study.raft:
            raise InputError("is missing; with no raft, the pit needs its own corners", key)
        return
    pit = check_polygon(plan.local(excavation.outline), plan.origin, key)
    room = pit.buffer(10 * SMALLEST_FEATURE + (plan.outline.slack if plan.outline else 0.0))
    if plan.outline and not room.contains(plan.outline.polygon):
        share = plan.outline.polygon.difference(pit).area / plan.outline.area
        problem = f"leaves {100 * share:.2g} % of the raft outside the pit, whose floor it lies on"
        raise InputError(f"{problem}; give corners round the whole raft", key)
    for pile, at in enumerate(plan.pile_positions):
        if study.piles and not plan.outline and not room.contains(shapely.Point(at)):
            raise InputError(f"leaves pile {label(study.piles, pile)} outside the pit", key)
