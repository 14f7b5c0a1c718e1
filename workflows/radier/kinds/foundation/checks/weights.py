"""Refusing ground that lacks the unit weights which its friction needs."""

import math

import numpy as np

from radier.errors import InputError
from radier.kinds.foundation.build.plan import Plan
from radier.kinds.foundation.build.strength import (
    derives_bearing,
    has_strengths,
    interface_takes_stresses,
    part_sides,
    strength_of,
)
from radier.kinds.foundation.build.stresses import require_weights
from radier.kinds.foundation.schema.fields import StudyFields
from radier_solver.ground.strength import Sand


def check_weights(study: StudyFields, plan: Plan) -> None:
    """They are needed below the toes too, since a sweep or a search may lengthen the piles."""
    if interface_takes_stresses(study):
        require_weights(study.soil, math.inf, "[interface]")
    elif (own := study.interface) and np.any(own.friction_angle) and not own._given("unit_weight"):
        problem = "is missing; friction needs it, or the unit_weight of the soil or its layers"
        raise InputError(problem, "interface.unit_weight")
    if not has_strengths(study):
        return
    strength, breadth = strength_of(study), 0.0
    if plan.outline and derives_bearing(study):
        breadth = max(part_sides(plan.outline))[0]
    for soil, top in zip(strength.layers, strength.tops, strict=True):
        wedge = breadth + top if top <= breadth else 0.0
        if isinstance(soil, Sand) and (study.piles or wedge):
            require_weights(study.soil, strength.dug + top + max(wedge, 1e-6), "friction_angle")
