"""Horizontal layers of ground, listed from the surface down."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Layer:
    """`modulus` is Young's modulus at the layer's top; it grows by `modulus_gradient` per metre.

    A last layer of infinite thickness is a half-space. A finite one lies on a rough rigid base.
    """

    thickness: float
    modulus: float
    poisson: float
    modulus_gradient: float = 0.0

    def __post_init__(self) -> None:
        if not self.thickness > 0:
            raise ValueError("a layer's thickness must be positive")
        if not 0 <= self.poisson <= 0.5:
            raise ValueError("a layer's Poisson's ratio must lie between 0 and 0.5")
        if not (0 <= self.modulus < math.inf and math.isfinite(self.modulus_gradient)):
            raise ValueError("a layer's modulus must be finite and not negative")
        if not self.modulus_at(self.thickness) > 0:
            raise ValueError("a layer's modulus must be positive everywhere below its top")

    def modulus_at(self, below_top: float) -> float:
        return self.modulus + (self.modulus_gradient * below_top if self.modulus_gradient else 0.0)
