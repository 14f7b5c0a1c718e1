"""From the [soil] section to the solver's ground."""

import math

from radier.kinds.foundation.schema.soil import Soil, layer_bottoms, layers_of
from radier_solver.foundation import model
from radier_solver.ground.beds import Pasternak, Winkler
from radier_solver.ground.half_space import HalfSpace
from radier_solver.ground.layered import LayeredSoil
from radier_solver.ground.profile import Layer
from radier_solver.ground.protocol import Soil as SoilModel


def ground_of(soil: Soil) -> model.Ground:
    if soil.model != "elastic":
        assert soil.subgrade_modulus
        spread = math.sqrt((soil.shear_parameter or 0.0) / soil.subgrade_modulus)
        bed: SoilModel = Pasternak(spread) if soil.model == "pasternak" and spread else Winkler()
        return model.Ground(bed, soil.subgrade_modulus * soil.modulus_factor)
    layers, bottoms = layers_of(soil), layer_bottoms(soil)
    top = layers[0]
    modulus = top.modulus or top.modulus_gradient
    if len(layers) == 1 and not top.thickness and not top.modulus_gradient:
        profile: SoilModel = HalfSpace(top.poisson)
    else:
        scaled = (
            Layer(
                layer.thickness or math.inf,
                layer.modulus / modulus,
                layer.poisson,
                layer.modulus_gradient / modulus,
            )
            for layer in layers
        )
        profile = LayeredSoil(tuple(scaled))
    return model.Ground(
        profile,
        modulus * soil.modulus_factor,
        tuple(bottoms[:-1]),
        tuple(layer.shaft_limit for layer in layers),
        tuple(layer.base_limit for layer in layers),
    )
