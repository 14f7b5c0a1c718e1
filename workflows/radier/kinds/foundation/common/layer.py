"""One layer of the ground."""

import math
from dataclasses import dataclass
from typing import Annotated, Any

from radier.errors import InputError
from radier.kinds.foundation.common import key_hints
from radier.study.key_types import Scalar, about
from radier.study.section import Section
from radier.study.values import Number, Poisson, Stress, positive

LIGHTEST, HEAVIEST = 5.0, 35.0  # kN/m³, which take in peat and ore


@dataclass(frozen=True)
class _Weight(Number):
    """A unit weight. One that no ground has is refused with the unit that it seems to be in."""

    def __call__(self, value: Any) -> float:
        weight = super().__call__(value)
        if LIGHTEST <= weight <= HEAVIEST:
            return weight
        guesses = {"tf/m3": 9.80665, "pcf": 0.157087, "kgf/m3": 9.80665e-3, "N/m3": 1e-3}
        likely = [unit for unit, factor in guesses.items() if 10 <= weight * factor <= 26]
        hint = f'; if it is in {likely[0]}, write "{weight:g} {likely[0]}"' if likely else ""
        span = f"ground weighs from {LIGHTEST:g} to {HEAVIEST:g} kN/m³"
        raise ValueError(f"{span}, not {weight:g}{hint}")


UNIT_WEIGHT = _Weight("kN/m3", 1e-18)
OVERCONSOLIDATION = Number("1", 1.0, 1000.0)
Gradient = Annotated[float, Number("kPa/m")]
UnitWeight = Annotated[float, UNIT_WEIGHT]
Overconsolidation = Annotated[float, OVERCONSOLIDATION]


class Layer(Section):
    """A level layer of elastic ground."""

    thickness: Scalar[Annotated[float, Number("m", 0.001, 100000.0)] | None] = about(
        "The layer's thickness, in m. Only the last layer may go without, and is then a "
        "half-space; with one, it lies on a rough rigid base.",
        default=None,
    )
    modulus: Scalar[Stress] = about("Young's modulus at the top of the layer, in kPa.")
    poisson: Scalar[Poisson] = about("Poisson's ratio of the layer.")
    modulus_gradient: Scalar[Gradient] = about(
        "The rise of the modulus with depth in the layer, in kPa/m.", default=0.0
    )
    unit_weight: Scalar[UnitWeight | None] = about(
        "The total unit weight, in kN/m³, which gives the stresses at rest. If it is left out, "
        "`soil.unit_weight` applies.",
        default=None,
    )
    overconsolidation: Scalar[Overconsolidation | None] = about(
        "The greatest effective stress that the layer has carried, over today's. If it is left "
        "out, `soil.overconsolidation` applies.",
        default=None,
    )
    shaft_limit: Scalar[Stress | None] = about(
        "The greatest shear on a pile's shaft in this layer, in kPa. If it is left out, "
        "`piles.shaft_limit` applies.",
        default=None,
    )
    base_limit: Scalar[Stress | None] = about(
        "The greatest pressure under a pile's base in this layer, in kPa. If it is left out, "
        "`piles.base_limit` applies.",
        default=None,
    )
    undrained_strength: Scalar[Annotated[float, positive("kPa")] | None] = about(
        "The undrained shear strength, in kPa, for the check of block failure. It gives the piles "
        "no limits. Without it in any layer that check is not made.",
        default=None,
    )
    name: str | None = about(
        "A name for the layer, shown in reports. It may be left out.", default=None
    )

    _refused = key_hints.LAYER

    def _check(self) -> None:
        check_modulus(self.modulus, self.modulus_gradient, self.thickness)


def check_modulus(modulus: float, gradient: float, thickness: float | None) -> None:
    if modulus < 1e-18 and gradient <= 0:
        raise InputError("must be greater than 0, unless it rises with depth", "modulus")
    if gradient < 0 and modulus + gradient * (thickness or math.inf) <= 0:
        raise InputError("takes the modulus to zero within the layer", "modulus_gradient")
