"""One layer of the ground."""

import math
from typing import Annotated

from radier.errors import InputError
from radier.kinds.foundation.common import key_hints
from radier.study.key_types import Scalar, about
from radier.study.section import Section
from radier.study.values import Number, Poisson, Stress, positive

Gradient = Annotated[float, Number("kPa/m")]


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
