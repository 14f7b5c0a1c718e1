"""One layer of the ground."""

import math
from typing import Annotated

from radier.errors import InputError
from radier.kinds.foundation import guesses
from radier.study.section import Section
from radier.study.values import Number, Poisson, Stress

Gradient = Annotated[float, Number("kPa/m")]


class Layer(Section):
    """A soil layer. `modulus` is at its top; the last layer without a thickness is a half-space."""

    thickness: Annotated[float, Number("m", 1e-3, 1e5)] | None = None
    modulus: Stress
    poisson: Poisson
    modulus_gradient: Gradient = 0.0
    shaft_limit: Stress | None = None
    base_limit: Stress | None = None
    name: str | None = None

    _refused = guesses.LAYER

    def _check(self) -> None:
        check_modulus(self.modulus, self.modulus_gradient, self.thickness)


def check_modulus(modulus: float, gradient: float, thickness: float | None) -> None:
    if modulus < 1e-18 and gradient <= 0:
        raise InputError("must be greater than 0, unless it rises with depth", "modulus")
    if gradient < 0 and modulus + gradient * (thickness or math.inf) <= 0:
        raise InputError("takes the modulus to zero within the layer", "modulus_gradient")
