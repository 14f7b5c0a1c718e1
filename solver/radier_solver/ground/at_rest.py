"""The vertical stresses in level ground under its own weight, with still water."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from radier_solver.arrays import Floats, Ints

WATER = 9.81  # kN/m³


@dataclass(frozen=True)
class StressAtRest:
    """Every depth is from the ground's surface, and every stress is in kPa.

    `boundaries` lie between the layers, which each have a total unit weight and a ratio of their
    greatest past effective stress to today's. A weight of NaN is unknown, and so are the stresses
    below the top of its layer. The water is hydrostatic below `water_depth`, with no suction above.
    """

    boundaries: tuple[float, ...]
    unit_weights: tuple[float, ...]
    overconsolidation: tuple[float, ...]
    water_depth: float = math.inf

    def layer(self, depths: ArrayLike) -> Ints:
        """The layer at each depth. A boundary belongs to the layer below it."""
        return np.searchsorted(self.boundaries, np.asarray(depths), side="right")

    def total(self, depths: ArrayLike) -> Floats:
        tops = np.array([0.0, *self.boundaries])
        above = np.clip(np.asarray(depths)[..., None] - tops, 0, np.diff(tops, append=math.inf))
        return np.asarray(np.where(above > 0, above * self.unit_weights, 0.0).sum(axis=-1))

    def pore(self, depths: ArrayLike) -> Floats:
        return np.asarray(WATER * np.maximum(np.asarray(depths) - self.water_depth, 0.0))

    def effective(self, depths: ArrayLike, dug: float = 0.0) -> Floats:
        """The effective stress, before any digging or under a wide pit that is `dug` deep.

        Digging takes off the effective stress at the pit's floor. The water keeps its pressure,
        since the raft holds it down.
        """
        now, removed = (self.total(z) - self.pore(z) for z in (depths, dug))
        return np.asarray(np.maximum(now - removed, 0.0))

    def greatest(self, depths: ArrayLike) -> Floats:
        """The greatest effective stress that the ground has carried."""
        ratios = np.array(self.overconsolidation)[self.layer(depths)]
        return np.asarray(ratios * self.effective(depths))
