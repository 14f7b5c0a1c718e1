"""Refusing a [design] section, blocks or strengths that do not fit the foundation."""

import math

from radier.errors import InputError
from radier.kinds.foundation.build.plan import Plan
from radier.kinds.foundation.build.strength import bearing_limit, missing_limits
from radier.kinds.foundation.checks.concrete import check_concrete
from radier.kinds.foundation.schema.design import Design
from radier.kinds.foundation.schema.fields import StudyFields
from radier.kinds.limit_states import check_combinations_named
from radier.kinds.polygons import SMALLEST_FEATURE, check_polygon
from radier.study.limits import check_names


def check_design(study: StudyFields, plan: Plan) -> None:
    if study.design:
        check_names(study.design.service, study.combinations, "design.service")
        check_names(study.design.ultimate, study.combinations, "design.ultimate")
        _check_factors(study, study.design, plan)
    check_combinations_named(study, study.combinations)
    _check_blocks(study, plan)
    check_concrete(study)


def _check_factors(study: StudyFields, design: Design, plan: Plan) -> None:
    if design.pile_factors and not study.piles:
        raise InputError("has no piles to apply to; remove it", "design.pile_factors")
    for key, layer in missing_limits(study, plan) if design.pile_factors else ():
        problem = "is missing; design.pile_factors has nothing to divide without it"
        if layer is None:
            raise InputError(f"{problem}. Give it, or the soil's strength", f"piles.{key}")
        advice = f"Give it, piles.{key}, or the layer's strength"
        raise InputError(f"{problem}. {advice}", f"soil.layers.{layer}.{key}")
    if design.bearing_factor and not (study.raft and study.raft.contact != "none"):
        raise InputError("needs a raft that bears on the ground", "design.bearing_factor")
    if design.bearing_factor and plan.outline and bearing_limit(study, plan.outline) == math.inf:
        problem = "is missing; design.bearing_factor has nothing to divide without it"
        raise InputError(problem, "raft.bearing_limit")


def _check_blocks(study: StudyFields, plan: Plan) -> None:
    for name, corners in study.output.blocks.items():
        key = f"output.blocks.{name}"
        if not plan.outline:
            raise InputError("needs a raft to stand on", key)
        block = check_polygon(plan.local(corners), plan.origin, key)
        if block.intersection(plan.outline.polygon).area < SMALLEST_FEATURE:
            raise InputError("lies off the raft; give its corners in the raft's coordinates", key)
