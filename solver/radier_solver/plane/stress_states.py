"""Strains, principal values and von Mises's stress, from the stress in the plane.

    E ε = (1 + ν) σ − ν tr(σ) I

σzz is zero in plane stress, and ν (σxx + σyy) in plane strain.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radier_solver.arrays import Floats, Ints
from radier_solver.plane.equilibrium import Materials


@dataclass(frozen=True, eq=False)
class StressStates:
    """The states at some points in these `regions`. `in_plane` has rows of xx, yy and xy."""

    in_plane: Floats
    materials: Materials
    regions: Ints

    @cached_property
    def stress(self) -> Floats:
        """The whole stress, as rows of xx, yy, zz and xy."""
        xx, yy, xy = self.in_plane.T
        across = np.take(self.materials.poisson, self.regions) * self.materials.plane_strain
        return np.column_stack([xx, yy, across * (xx + yy), xy])

    @cached_property
    def strain(self) -> Floats:
        """The strain, as rows of xx, yy, zz and xy. The last is the engineering shear strain."""
        poisson = np.take(self.materials.poisson, self.regions)[:, None]
        strain = (1 + poisson) * self.stress * [1, 1, 1, 2]
        strain[:, :3] -= poisson * self.stress[:, :3].sum(axis=1, keepdims=True)
        strain[:, 2] *= not self.materials.plane_strain
        return np.asarray(strain / np.take(self.materials.modulus, self.regions)[:, None])

    @cached_property
    def principal_stress(self) -> Floats:
        return _principal(*self.in_plane.T)

    @cached_property
    def principal_strain(self) -> Floats:
        return _principal(self.strain[:, 0], self.strain[:, 1], self.strain[:, 3] / 2)

    @property
    def principal_angle(self) -> Floats:
        """The angle, anticlockwise from x, to the greater principal stress."""
        xx, yy, xy = self.in_plane.T
        return np.asarray(np.arctan2(2 * xy, xx - yy) / 2)

    @property
    def von_mises(self) -> Floats:
        normal, shear = self.stress[:, :3], self.stress[:, 3]
        differences = normal - np.roll(normal, 1, axis=1)
        return np.asarray(np.sqrt((differences**2).sum(axis=1) / 2 + 3 * shear**2))


def _principal(xx: Floats, yy: Floats, xy: Floats) -> Floats:
    """The two principal values in the plane, the greater first."""
    return np.asarray((xx + yy)[:, None] / 2 + np.outer(np.hypot((xx - yy) / 2, xy), [1, -1]))
