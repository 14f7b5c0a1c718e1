"""Free-field displacements. Points and displacements are (x, y, z), with z up from the surface."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from radier_solver.arrays import Floats, Point


class Field(Hashable, Protocol):
    def displacements(self, points: Floats) -> Floats: ...


@dataclass(frozen=True)
class Profile:
    """Settlement against depth, straight between the depths given and constant beyond them."""

    depths: tuple[float, ...]
    settlements: tuple[float, ...]

    def displacements(self, points: Floats) -> Floats:
        return np.outer(np.interp(-points[:, 2], self.depths, self.settlements), [0, 0, -1])


@dataclass(frozen=True)
class Tilt:
    """The ground turns as a body about the origin, so that it settles by `slope` · (x, y)."""

    slope: Point

    def displacements(self, points: Floats) -> Floats:
        return np.cross([-self.slope[1], self.slope[0], 0], points)


@dataclass(frozen=True)
class VolumeLoss:
    """A long, level tunnel whose axis passes under `through`, `direction` radians from x."""

    through: Point
    direction: float
    depth: float
    radius: float
    volume_loss: float
    poisson: float

    @property
    def across(self) -> Floats:
        return np.array([math.sin(self.direction), -math.cos(self.direction)])

    def displacements(self, points: Floats) -> Floats:
        """Loganathan and Poulos (1998), with z the depth and H that of the axis:

        w = ε R² [−(z − H)/r₁² + (3 − 4ν)(z + H)/r₂² − 2z (x² − (z + H)²)/r₂⁴] e
        u = −ε R² x [1/r₁² + (3 − 4ν)/r₂² − 4z (z + H)/r₂⁴] e
        e = exp(−1.38 x²/(H + R)² − 0.69 z²/H²)
        """
        x, z, h = (points[:, :2] - self.through) @ self.across, -points[:, 2], self.depth
        direct, image = x**2 + (z - h) ** 2, x**2 + (z + h) ** 2
        fading = np.exp(-1.38 * (x / (h + self.radius)) ** 2 - 0.69 * (z / h) ** 2)
        size, kappa = self.volume_loss * self.radius**2 * fading, 3 - 4 * self.poisson
        down = (h - z) / direct + kappa * (z + h) / image - 2 * z * (x**2 - (z + h) ** 2) / image**2
        sideways = -x * (1 / direct + kappa / image - 4 * z * (z + h) / image**2)
        return np.column_stack([np.outer(size * sideways, self.across), -size * down])
