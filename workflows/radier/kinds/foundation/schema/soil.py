"""The [soil] section."""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import Annotated, Any, Literal

from radier.errors import InputError
from radier.kinds.foundation.common import key_hints
from radier.kinds.foundation.common.layer import (
    FrictionAngle,
    Gradient,
    Layer,
    Overconsolidation,
    Permeability,
    UndrainedStrength,
    UnitWeight,
    check_modulus,
    check_reloading,
)
from radier.kinds.foundation.common.size_limits import MAX_LAYERS
from radier.kinds.foundation.schema.methods import Methods
from radier.study.file_options import LayerOptions, TakesLayerOptions
from radier.study.key_types import FileName, Key, Keys, Scalar, Table, about
from radier.study.keys import replaced
from radier.study.sources import FromFile, only_with_a_file
from radier.study.values import Number, Poisson, Ratio, Stress, positive
from radier_solver.ground.at_rest import WATER

STRENGTHS = ("undrained_strength", "friction_angle")
OF_A_LAYER = (*STRENGTHS, "permeability", "reload_modulus")
KEYS_BY_MODEL = {
    "elastic": ("modulus", "poisson", "modulus_gradient", "layers", *OF_A_LAYER, "methods"),
    "winkler": ("subgrade_modulus",),
    "pasternak": ("subgrade_modulus", "shear_parameter"),
}


class Soil(FromFile, TakesLayerOptions):
    """The ground: an elastic half-space, elastic layers, or a bed of springs."""

    model: Literal["elastic", "winkler", "pasternak"] = about(
        "How the ground is modelled: as an elastic continuum, as Winkler's bed of independent "
        "springs, or as Pasternak's bed of springs joined by a shear layer.",
        default="elastic",
    )
    modulus: Scalar[Stress | None] = about(
        "Young's modulus of a half-space at its surface, in kPa. Elastic ground needs it or "
        "`layers`.",
        default=None,
    )
    poisson: Scalar[Poisson | None] = about(
        "Poisson's ratio of a half-space, which needs it. Beside a table of layers, it stands for "
        "any ratio that the table lacks.",
        default=None,
    )
    modulus_gradient: Scalar[Gradient] = about(
        "The rise of a half-space's modulus with depth, in kPa/m.", default=0.0
    )
    reload_modulus: Scalar[Stress | None] = about(
        "Young's modulus of a half-space in unloading and reloading, in kPa, which serves as a "
        "layer's does. It may be left out.",
        default=None,
    )
    layers: Key[tuple[Layer, ...] | None, Sequence[Layer | Keys] | FileName] = about(
        "Elastic layers from the raft's underside down, or from the ground's surface if there is "
        "an excavation, or a table to read them from. Give it instead of `modulus` and `poisson`.",
        default=None,
        min_length=1,
        max_length=MAX_LAYERS,
    )
    unit_weight: Scalar[UnitWeight | None] = about(
        "The total unit weight of a half-space, or of any layer that gives none, in kN/m³. It may "
        "be left out unless something needs the stresses at rest.",
        default=None,
    )
    overconsolidation: Scalar[Overconsolidation | None] = about(
        "The greatest effective stress that the ground has carried, over today's, for a half-space "
        "or any layer that gives none. It is 1 if left out.",
        default=None,
    )
    undrained_strength: Scalar[UndrainedStrength | None] = about(
        "The undrained shear strength of a half-space, in kPa, which serves as a layer's does. It "
        "may be left out.",
        default=None,
    )
    friction_angle: Scalar[FrictionAngle | None] = about(
        "The effective angle of friction of a half-space, in degrees, which serves as a layer's "
        "does. It may be left out.",
        default=None,
    )
    permeability: Scalar[Permeability | None] = about(
        "The hydraulic conductivity of a half-space, in m/s, which serves as a layer's does. "
        "Without it the ground drains at once.",
        default=None,
    )
    methods: Table[Methods | None] = about(
        "The factors by which limits follow from strength. If it is left out, its own keys take "
        "their defaults.",
        default=None,
    )
    water_depth: Scalar[Annotated[float, Number("m", 0.0, 1e5)] | None] = about(
        "The depth of the water table below the ground's surface, in m. Water weighs 9.81 kN/m³. "
        "The ground is dry if it is left out.",
        default=None,
    )
    modulus_factor: Scalar[Ratio] = about(
        "Multiplies the stiffness of the whole ground.", default=1.0
    )
    subgrade_modulus: Scalar[Annotated[float, positive("kN/m3")] | None] = about(
        "The pressure for each metre of settlement of a bed of springs, in kN/m³. Both kinds of "
        "bed need it.",
        default=None,
    )
    shear_parameter: Scalar[Annotated[float, Number("kN/m", 0.0)] | None] = about(
        "The stiffness of the shear layer, in kN/m, which runs on beyond the raft. Pasternak's "
        "bed needs it.",
        default=None,
    )

    _choices = ("modulus poisson modulus_gradient | layers",)
    _refused = only_with_a_file(LayerOptions) | key_hints.SOIL
    _files = ("table", "layers")
    _options = LayerOptions

    @classmethod
    def _read(cls, values: Mapping[str, Any], replacing: bool) -> dict[str, Any]:
        from radier.kinds.foundation.inputs.layer_table import layers_from_file  # seldom needed

        return layers_from_file(cls._file_key(values) or "", *cls._split(values), replacing)

    @classmethod
    def _displaced(cls, key: str) -> list[str]:
        return ["modulus", "modulus_gradient", "layers", "table"]

    def _check(self) -> None:
        if not self._given("model") and self._given(*KEYS_BY_MODEL["pasternak"]):
            raise InputError('is missing; a bed of springs needs "winkler" or "pasternak"', "model")
        if self.model != "elastic":
            for key in KEYS_BY_MODEL[self.model]:
                self._require(key)
        elif self.layers is None:
            self._require("modulus", "layers")
            self._require("poisson")
            check_modulus(self.modulus or 0.0, self.modulus_gradient, None)
            check_reloading(self.modulus or 0.0, self.reload_modulus)
        for index, layer in enumerate(self.layers or ()):
            if layer.thickness is None and index < len(self.layers or ()) - 1:
                problem = "is missing; only the last layer may go without"
                raise InputError(problem, f"layers.{index}.thickness")
            if index and layer.modulus == 0:
                raise InputError("may be 0 only at the surface", f"layers.{index}.modulus")
        for key in self._given("unit_weight", "overconsolidation") if self.layers else ():
            if all(getattr(layer, key) for layer in self.layers or ()):
                raise InputError("has no effect, since every layer has its own; remove it", key)
        for key in self._given(*OF_A_LAYER) if self.layers else ():
            raise InputError("is for a half-space; give it in each of the layers", key)
        if self.water_depth is not None:
            self._check_water(self.water_depth)

    def _check_water(self, depth: float) -> None:
        for index, (layer, bottom) in enumerate(
            zip(layers_of(self), layer_bottoms(self), strict=True)
        ):
            weight = layer.unit_weight or self.unit_weight
            if weight and weight <= WATER and bottom > depth:
                problem = f"is {weight:g} kN/m³, so below the water table this ground would float"
                key = f"layers.{index}.unit_weight" if layer.unit_weight else "unit_weight"
                raise InputError(f"{problem}; give the total weight, not the submerged one", key)


def layers_of(soil: Soil) -> tuple[Layer, ...]:
    """The profile of an elastic soil, however it was given."""
    if soil.layers:
        return soil.layers
    layer = _half_space(soil.modulus, soil.poisson, soil.modulus_gradient)
    own = {key: getattr(soil, key) for key in soil._given(*OF_A_LAYER)}
    return (layer.model_copy(update=own) if own else layer,)


@lru_cache(maxsize=256)
def _half_space(modulus: float, poisson: float, gradient: float) -> Layer:
    return Layer.model_construct(modulus=modulus, poisson=poisson, modulus_gradient=gradient)


def without(soil: Soil, *keys: str) -> Soil:
    """The soil with these keys taken from its layers."""
    if not any(layer._given(*keys) for layer in soil.layers or ()):
        return soil
    layers = tuple(replaced(layer, dict.fromkeys(keys)) for layer in layers_of(soil))
    return soil.model_copy(update={"layers": layers})


def layer_bottoms(soil: Soil) -> list[float]:
    """The depth of each layer's bottom, infinite for a half-space. Rounded: 0.1 + 0.2 is 0.3."""
    depths = accumulate(layer.thickness or math.inf for layer in layers_of(soil))
    return [round(depth, 9) for depth in depths]


def mean_properties(soil: Soil, depth: float) -> tuple[float, float]:
    """Modulus and Poisson's ratio, averaged from the surface to a depth or to the rigid base."""
    top, modulus, poisson = 0.0, 0.0, 0.0
    for layer, bottom in zip(layers_of(soil), layer_bottoms(soil), strict=True):
        part = min(bottom, depth) - top
        modulus += part * (layer.modulus + layer.modulus_gradient * part / 2)
        poisson += part * layer.poisson
        top += part
    return soil.modulus_factor * modulus / top, poisson / top


def unused_keys(soil: Soil) -> list[str]:
    """The keys given for other soil models, which are allowed so that `soil.model` can be swept."""
    others = {key for keys in KEYS_BY_MODEL.values() for key in keys} - set(
        KEYS_BY_MODEL[soil.model]
    )
    return soil._given(*sorted(others))


def described(soil: Soil) -> str:
    if soil.model != "elastic":
        return f"{soil.model} bed, {soil.modulus_factor * (soil.subgrade_modulus or 0):,.0f} kN/m³"
    moduli = ", ".join(
        f"{soil.modulus_factor * layer.modulus / 1e3:.4g}" for layer in layers_of(soil)
    )
    base = layer_bottoms(soil)[-1]
    below = f"on a rigid base at {base:g} m" if math.isfinite(base) else "to any depth"
    rising = (
        ", changing with depth" if any(layer.modulus_gradient for layer in layers_of(soil)) else ""
    )
    return f"elastic, {moduli} MPa{rising}, {below}"
