"""The strength of the soil against a pile's shaft (Ferro et al.).

Beside the shaft the soil carries its own weight, the earth pressure that goes with it, the pile's
sideways pressure p and the shaft's shear. A criterion then limits shear alone, and p alone.
Together they are held within the ellipse through those two limits. Ferro's surface bulges beyond
that in frictional soil, where pressure on one face would add friction all round, and is not convex.
"""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol

import numpy as np

from radier_solver.arrays import Floats, Ints

Criterion = Literal["mohr_coulomb", "drucker_prager"]


class Stresses(Protocol):
    def effective(self, depths: Floats, dug: float) -> Floats: ...


class InterfaceLayer(NamedTuple):
    """In kPa, radians and kN/m³. `hardening` is the gain in shear strength per metre of slip, and
    `earth_pressure` the ratio of horizontal to vertical stress at rest."""

    cohesion: float
    friction_angle: float
    unit_weight: float
    earth_pressure: float
    hardening: float


@dataclass(frozen=True)
class Interface:
    """With `stresses`, the ground's own stand in for the layers' weights. The piles then start in a
    pit that is `dug` deep."""

    criterion: Criterion
    layers: tuple[InterfaceLayer, ...]
    stresses: Stresses | None = None
    dug: float = 0.0

    def limits(self, boundaries: tuple[float, ...], depths: Floats, layer: Ints) -> Floats:
        """(shear, sideways pressure, hardening; depth). NaN where self-weight alone is too much."""
        cohesion, angle, _, ratio, hardening = np.array(self.layers)[layer].T
        tops, weights = np.array([0.0, *boundaries]), np.array(self.layers)[:, 2]
        vertical = np.clip(depths[:, None] - tops, 0, np.diff(tops, append=math.inf)) @ weights
        if self.stresses:
            vertical = self.stresses.effective(depths + self.dug, self.dug)
        sine, excess = np.sin(angle), (ratio - 1) * vertical
        # The squared shear limit is (radius + gain p)² − (excess² + cross excess p + p²) / parts.
        # Drucker and Prager's cone is the one that meets Mohr and Coulomb's in pure shear.
        if self.criterion == "mohr_coulomb":
            mean, gain, cross, parts = vertical + excess / 2, sine / 2, 2, 4
        else:
            mean, gain, cross, parts = vertical + 2 * excess / 3, sine / 3, 1, 3
        radius = cohesion * np.cos(angle) + mean * sine
        square = radius**2 - excess**2 / parts
        square = np.where(square < -1e-12 * radius**2, np.nan, np.maximum(square, 0))
        half, curve = radius * gain - cross * excess / parts / 2, 1 / parts - gain**2
        pressure = (half + np.sqrt(half**2 + curve * square)) / curve
        return np.array([np.sqrt(square), pressure, hardening])
