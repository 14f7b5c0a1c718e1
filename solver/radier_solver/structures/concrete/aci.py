"""ACI 318-19 in its metric form, for concrete of normal weight. Strengths include φ."""

import math
from dataclasses import dataclass

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.structures.concrete.code import MPA, Code, StressBlock
from radier_solver.structures.concrete.perimeters import Perimeters, Rules

BENDING_FACTOR, SHEAR_FACTOR = 0.9, 0.75
LEAST_RATIO = 0.0018
STEEL_MODULUS = 2e8
CRUSHING_STRAIN = 0.003


@dataclass(frozen=True)
class Aci318(Code):
    """A mat that bears on the ground alone may do without the `size_effect` (13.2.6.2)."""

    size_effect: bool = True

    rules = Rules(
        distances=(0.5,),
        rounded=False,
        hole_reach=(0, 4),
        widens_holes=False,
        holes_move_centroid=True,
    )

    @property
    def block(self) -> StressBlock:
        """22.2, for a section that is tension-controlled (21.2.2)."""
        assert self.steel
        beta = min(max(0.85 - 0.05 * (self.concrete / MPA - 28) / 7, 0.65), 0.85)
        axis = CRUSHING_STRAIN / (2 * CRUSHING_STRAIN + self.steel / STEEL_MODULUS)
        stress = BENDING_FACTOR * 0.85 * self.concrete
        return StressBlock(stress, BENDING_FACTOR * self.steel, beta * axis)

    @property
    def counted_ratio(self) -> float:
        """At least the least steel, since the code requires that."""
        return max(self.reinforcement_ratio, LEAST_RATIO)

    def least_steel(self, thickness: Floats) -> Floats:
        """8.6.1.1."""
        return LEAST_RATIO * thickness

    def one_way_strength(self, depth: Floats) -> Floats:
        """22.5.5.1 (c)."""
        by_steel = 0.66 * self.size_factor(depth) * self.counted_ratio ** (1 / 3)
        return np.asarray(np.minimum(by_steel, 0.42) * self._root)

    def punching_strength(self, perimeters: Perimeters) -> Floats:
        """22.6.5.2."""
        p = perimeters
        beta, alpha = p.sides.max(axis=1) / p.sides.min(axis=1), 40 - 10 * p.free_edges
        by_shape = np.minimum(0.17 * (1 + 2 / beta), 0.083 * (2 + alpha * p.depths / p.lengths))
        return np.asarray(np.minimum(by_shape, 0.33) * self.size_factor(p.depths) * self._root)

    def punching_stress(self, perimeters: Perimeters, resultants: Floats) -> Floats:
        """8.4.4.2: the share γv of each moment about the centroid is carried by a stress that is
        linear along the perimeter. Jc includes the product of inertia, which a corner has."""
        shape, depth = perimeters.shape, perimeters.depths
        shares = 1 - 1 / (1 + 2 / 3 * np.sqrt(shape.extents / shape.extents[:, ::-1]))
        inertia = shape.inertia + (depth**2 / 12)[:, None, None] * shape.directions
        moments = shares * shape.moments(resultants)
        slopes = (np.linalg.pinv(inertia, hermitian=True) @ moments[..., None])[..., 0]
        return np.asarray(shape.peaks(resultants[:, 0] / shape.lengths, slopes) / depth)

    def size_factor(self, depth: Floats) -> Floats:
        """λs."""
        return np.asarray(np.minimum(np.sqrt(2 / (1 + 4 * depth * self.size_effect)), 1.0))

    @property
    def _root(self) -> float:
        """φ √f′c."""
        return SHEAR_FACTOR * min(math.sqrt(self.concrete / MPA), 8.3) * MPA
