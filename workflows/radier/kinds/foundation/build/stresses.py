"""From the [soil] section to the stresses at rest."""

import math

from radier.errors import InputError
from radier.kinds.foundation.schema.soil import Soil, layer_bottoms, layers_of
from radier.study.sources import source_of
from radier_solver.ground.at_rest import StressAtRest


def stress_at_rest(soil: Soil) -> StressAtRest:
    layers = layers_of(soil)
    return StressAtRest(
        tuple(layer_bottoms(soil)[:-1]),
        tuple(layer.unit_weight or soil.unit_weight or math.nan for layer in layers),
        tuple(layer.overconsolidation or soil.overconsolidation or 1.0 for layer in layers),
        math.inf if soil.water_depth is None else soil.water_depth,
    )


def require_weights(soil: Soil, depth: float, reason: str) -> None:
    """Refuse ground that lacks a unit weight above this depth. `reason` names what needs them."""
    stresses = stress_at_rest(soil)
    for index, top in enumerate((0.0, *stresses.boundaries)):
        if top < depth and math.isnan(stresses.unit_weights[index]):
            key = f"soil.layers.{index}.unit_weight" if soil.layers else "soil.unit_weight"
            problem = f"is missing; {reason} needs the ground's total unit weight, in kN/m³"
            source = source_of(soil)
            for warning in source.warnings if source else ():
                problem += f". In {source and source.file}, {warning}" * ("unit weights" in warning)
            raise InputError(problem, key)
