"""EN 1992-1-1:2004, with its recommended values: γc = 1.5, γs = 1.15 and αcc = 1."""

import math
from dataclasses import dataclass

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.structures.concrete.code import MPA, Code, StressBlock
from radier_solver.structures.concrete.perimeters import Perimeters, Rules

CONCRETE_FACTOR, STEEL_FACTOR = 1.5, 1.15
STRONGEST = 90 * MPA
PERIMETERS = 12  # out to 2d
_SHARE_BY_SHEAR = (0.5, 1.0, 2.0, 3.0), (0.45, 0.6, 0.7, 0.8)  # table 6.1


@dataclass(frozen=True)
class Eurocode2(Code):
    rules = Rules(
        distances=tuple(2 * step / PERIMETERS for step in range(PERIMETERS + 1)),
        rounded=True,
        hole_reach=(6, 0),
        widens_holes=True,
        holes_move_centroid=False,
    )

    @property
    def block(self) -> StressBlock:
        """3.1.7, with the neutral axis within 0.45d, or 0.35d above C50 (5.6.3)."""
        assert self.steel
        beyond = max(self.concrete / MPA - 50, 0.0)
        stress = (1 - beyond / 200) * self.concrete / CONCRETE_FACTOR
        deepest = (0.8 - beyond / 400) * (0.35 if beyond else 0.45)
        return StressBlock(stress, self.steel / STEEL_FACTOR, deepest)

    @property
    def counted_ratio(self) -> float:
        return min(self.reinforcement_ratio, 0.02)

    def size_factor(self, depth: Floats) -> Floats:
        """k."""
        return np.asarray(np.minimum(1 + np.sqrt(0.2 / depth), 2.0))

    def least_steel(self, thickness: Floats) -> Floats:
        """9.2.1.1."""
        assert self.steel
        fck = self.concrete / MPA
        fctm = 0.3 * fck ** (2 / 3) if fck <= 50 else 2.12 * math.log(1 + (fck + 8) / 10)
        return max(0.26 * fctm * MPA / self.steel, 0.0013) * (thickness - self.cover)

    def one_way_strength(self, depth: Floats) -> Floats:
        """6.2.2, with no axial force."""
        fck, k = self.concrete / MPA, self.size_factor(depth)
        by_steel = 0.18 / CONCRETE_FACTOR * k * (100 * self.counted_ratio * fck) ** (1 / 3)
        return np.asarray(MPA * np.maximum(by_steel, 0.035 * k**1.5 * math.sqrt(fck)))

    @property
    def crushing_strength(self) -> float:
        """vRd,max of 6.4.5, as amended in 2014."""
        return 0.4 * 0.6 * (1 - self.concrete / MPA / 250) * self.concrete / CONCRETE_FACTOR

    def punching_strength(self, perimeters: Perimeters) -> Floats:
        """6.4.4: greater by 2d/a within 2d, and vRd,max at the face."""
        depth, at_face = perimeters.depths, perimeters.distances == 0
        gain = np.maximum(2 * depth / np.where(at_face, depth, perimeters.distances), 1.0)
        return np.where(at_face, self.crushing_strength, gain * self.one_way_strength(depth))

    def punching_stress(self, perimeters: Perimeters, resultants: Floats) -> Floats:
        """6.39 and 6.51 about the perimeter's centroid, with the two moments' parts added as the
        sides of a right angle. At a free edge it is at least what 6.44 and 6.46 give.

        A net force against the loaded area's own is a neighbour's, whose own perimeters find its
        peak. Here it counts by its mean stress.
        """
        p, force = perimeters, resultants[:, 0]
        shares = np.interp(p.sides / p.sides[:, ::-1], *_SHARE_BY_SHEAR)
        across, along = (shares * np.abs(p.shape.moments(resultants)) / p.shape.plastic_moduli).T
        longest, length = 1.5 * p.depths[:, None], p.shape.lengths
        reduced = _shortened(length, p, np.minimum(p.sides / 2, longest))
        by_edge = force / reduced + along * (p.legs[:, 1] == 0)
        flow = np.max([force / length + np.hypot(across, along), by_edge, -force / length], axis=0)
        return np.asarray(flow * length / (self.punching_lengths(p) * p.depths))

    def punching_lengths(self, perimeters: Perimeters) -> Floats:
        """At the face, a side that runs to a free edge counts for at most 1.5d (6.4.5)."""
        counted = np.minimum(perimeters.sides, 1.5 * perimeters.depths[:, None])
        at_face = _shortened(perimeters.lengths, perimeters, counted)
        return np.where(perimeters.distances == 0, at_face, perimeters.lengths)


def _shortened(lengths: Floats, perimeters: Perimeters, counted: Floats) -> Floats:
    """With only so much counted of each side that runs to a free edge. Holes may have taken those
    sides already, so a tenth is always left."""
    lost = (perimeters.legs * (perimeters.sides - counted)).sum(axis=1)
    return np.asarray(np.maximum(lengths - lost, lengths / 10))
