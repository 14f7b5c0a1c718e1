"""One layer of the ground."""

import math
from dataclasses import dataclass
from typing import Annotated, Any

from radier.errors import InputError
from radier.kinds.foundation.common import key_hints
from radier.study.key_types import Scalar, about
from radier.study.section import Section
from radier.study.values import Number, Poisson, Stress, positive

TIGHTEST, LOOSEST = 1e-14, 0.5  # m/s, which take in bentonite and clean gravel
STIFFEST_RELOADING = 50  # times the modulus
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


@dataclass(frozen=True)
class _Permeability(Number):
    """One that no ground has is refused, with what it is likely to be instead."""

    def __call__(self, value: Any) -> float:
        permeability = super().__call__(value)
        if TIGHTEST <= permeability <= LOOSEST:
            return permeability
        span = f"ground has from {TIGHTEST:g} to {LOOSEST:g} m/s, not {permeability:g}"
        if permeability < TIGHTEST:
            hint = f"if it is an intrinsic permeability in m², give {1e7 * permeability:g} m/s"
        else:
            hint = f'if it is in another unit, write it like "{permeability:g} m/year" or "m/day"'
        raise ValueError(f"{span}; {hint}")


PERMEABILITY = _Permeability("m/s", 1e-300)
UNIT_WEIGHT = _Weight("kN/m3", 1e-18)
OVERCONSOLIDATION = Number("1", 1.0, 1000.0)


@dataclass(frozen=True)
class _Angle(Number):
    """An angle of friction. One so small that it must be in radians is refused."""

    def __call__(self, value: Any) -> float:
        if (angle := super().__call__(value)) < 2:
            raise ValueError(f'is only {angle:g}°; for radians, write it like "0.6 rad"')
        return angle


FRICTION_ANGLE = _Angle("deg", 1e-18, 55.0)
FrictionAngle = Annotated[float, FRICTION_ANGLE]
UndrainedStrength = Annotated[float, positive("kPa")]
Alpha = Annotated[float, Number("1", 1e-18, 1.5)]
Beta = Annotated[float, Number("1", 1e-18, 10.0)]
BearingFactor = Annotated[float, Number("1", 1.0, 2000.0)]
Gradient = Annotated[float, Number("kPa/m")]
Permeability = Annotated[float, PERMEABILITY]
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
    reload_modulus: Scalar[Stress | None] = about(
        "Young's modulus in unloading, and in reloading up to the greatest stress that the ground "
        "has carried, in kPa. It is at the top of the layer, and rises with depth in proportion to "
        "`modulus`. If it is left out, the layer is no stiffer in reloading.",
        default=None,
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
    permeability: Scalar[Permeability | None] = about(
        "The hydraulic conductivity, in m/s, at which the layer consolidates under `time`. Its "
        "modulus and Poisson's ratio are then the drained ones. Without it the layer drains at "
        "once.",
        default=None,
    )
    shaft_limit: Scalar[Stress | None] = about(
        "The greatest shear on a pile's shaft in this layer, in kPa. If it is left out, "
        "`piles.shaft_limit` applies, or else it follows from the layer's strength.",
        default=None,
    )
    base_limit: Scalar[Stress | None] = about(
        "The greatest pressure under a pile's base in this layer, in kPa. If it is left out, "
        "`piles.base_limit` applies, or else it follows from the layer's strength.",
        default=None,
    )
    undrained_strength: Scalar[UndrainedStrength | None] = about(
        "The undrained shear strength, in kPa. It gives the limits that are not stated, and the "
        "check of block failure. It may be left out.",
        default=None,
    )
    friction_angle: Scalar[FrictionAngle | None] = about(
        "The effective angle of friction, in degrees. It serves as `undrained_strength` does, in "
        "a layer without that, and needs unit weights. It may be left out.",
        default=None,
    )
    alpha: Scalar[Alpha | None] = about(
        "This layer's own α. If it is left out, `soil.methods.alpha` applies.", default=None
    )
    beta: Scalar[Beta | None] = about(
        "This layer's own β. If it is left out, `soil.methods.beta` applies.", default=None
    )
    nq: Scalar[BearingFactor | None] = about(
        "This layer's own Nq for a pile's base. If it is left out, `soil.methods.nq` applies.",
        default=None,
    )
    name: str | None = about(
        "A name for the layer, shown in reports. It may be left out.", default=None
    )

    _refused = key_hints.LAYER

    def _check(self) -> None:
        check_modulus(self.modulus, self.modulus_gradient, self.thickness)
        check_reloading(self.modulus, self.reload_modulus)
        for key in self._given("alpha", "beta", "nq"):
            strength = "undrained_strength" if key == "alpha" else "friction_angle"
            if not getattr(self, strength):
                raise InputError(f"is missing; {key} has no effect without it", strength)


def check_reloading(modulus: float, again: float | None) -> None:
    if again is None or modulus <= again <= STIFFEST_RELOADING * modulus:
        return
    if again < modulus:
        problem = f"{again:,.6g} kPa is less than the modulus, {modulus:,.6g} kPa, but reloading "
        raise InputError(f'{problem}is stiffer; for MPa, write it like "90 MPa"', "reload_modulus")
    problem = f"is over {STIFFEST_RELOADING} times the modulus, to which it stays in proportion"
    raise InputError(f"{problem}; most soils have 2 to 10 times", "reload_modulus")


def check_modulus(modulus: float, gradient: float, thickness: float | None) -> None:
    if modulus < 1e-18 and gradient <= 0:
        raise InputError("must be greater than 0, unless it rises with depth", "modulus")
    if gradient < 0 and modulus + gradient * (thickness or math.inf) <= 0:
        raise InputError("takes the modulus to zero within the layer", "modulus_gradient")
