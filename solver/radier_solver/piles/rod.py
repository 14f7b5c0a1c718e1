"""The geometry of one straight pile in space. Axes are x, y and z upward, with the ground at z = 0.

A pile's own axes are its direction towards the toe and two lateral ones: x and y, tilted with the
pile about the horizontal line square to its rake.
"""

import math
from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Floats

GREATEST_RAKE = math.radians(45)


class Rod(NamedTuple):
    """`x` and `y` place the head. Lengths run along the axis: `free_length` from the head to the
    ground, and `length` on to the toe. `rake` is from the vertical and `direction`, in which the
    toe moves, anticlockwise from x; both are in radians."""

    x: float
    y: float
    length: float
    diameter: float
    base_diameter: float
    rake: float = 0.0
    direction: float = 0.0
    free_length: float = 0.0

    @property
    def axes(self) -> Floats:
        """Unit vectors, as rows: towards the toe, lateral 1, lateral 2."""
        lean = math.sin(self.rake) * np.array([math.cos(self.direction), math.sin(self.direction)])
        axes = np.empty((3, 3))
        axes[0, :2], axes[0, 2], axes[1:, 2] = lean, -math.cos(self.rake), lean
        axes[1:, :2] = np.eye(2) - np.outer(lean, lean) / (1 + math.cos(self.rake))
        return axes

    def points_at(self, levels: Floats) -> Floats:
        """(level, x y z) on the axis, at distances along it from the ground."""
        head = np.array([self.x, self.y, self.free_length * math.cos(self.rake)])
        return np.asarray(head + np.outer(levels + self.free_length, self.axes[0]))

    @property
    def section(self) -> Floats:
        """From a unit circle to the ellipse in which a level plane cuts a pile of unit radius."""
        axes = self.axes
        return np.asarray(axes[1:, :2] - np.outer(axes[1:, 2], axes[0, :2]) / axes[0, 2]).T

    @property
    def dipoles(self) -> Floats:
        """(own axis, x y z of force, x y of offset): first moments of a unit couple's traction.

        Shear round the pile makes a torque, and shear along it a bending couple.
        """
        axes = self.axes
        turning = np.cross(axes[:, None], axes[1:]).mT @ self.section.T
        moments = np.cross(np.eye(3)[:2], turning.mT).sum(axis=1)
        return np.asarray(np.tensordot(axes @ np.linalg.inv(moments), turning, 1))
