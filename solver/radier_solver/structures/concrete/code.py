"""What every concrete code gives. Strengths are in kPa, lengths in m, and forces in kN.

The codes' formulas are restated from memory and from secondary sources, not from their texts.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.structures.concrete.perimeters import Perimeters, Rules

MPA = 1e3


class StressBlock(NamedTuple):
    """The design stresses of the concrete's rectangular block and of the bars, and the greatest
    depth of that block, over the effective depth, that needs no compression steel."""

    concrete: float
    steel: float
    deepest: float


@dataclass(frozen=True)
class Code(ABC):
    """A slab's materials. `cover` reaches to the middle of the bars, and `reinforcement_ratio` is
    the tension steel that resistance to shear counts on. Without `steel` it cannot be designed for
    bending."""

    concrete: float
    cover: float
    steel: float | None = None
    reinforcement_ratio: float = 0.0

    rules: ClassVar[Rules]

    @property
    @abstractmethod
    def block(self) -> StressBlock: ...

    @property
    @abstractmethod
    def counted_ratio(self) -> float:
        """The ratio of tension steel that the code counts on in shear."""

    @abstractmethod
    def size_factor(self, depth: Floats) -> Floats: ...

    @abstractmethod
    def least_steel(self, thickness: Floats) -> Floats:
        """The least area of tension steel, in m² for each metre."""

    @abstractmethod
    def one_way_strength(self, depth: Floats) -> Floats:
        """The design shear stress that a section with no shear reinforcement resists."""

    @abstractmethod
    def punching_strength(self, perimeters: Perimeters) -> Floats:
        """The design shear stress that each perimeter resists with no shear reinforcement."""

    @abstractmethod
    def punching_stress(self, perimeters: Perimeters, resultants: Floats) -> Floats:
        """The peak stress on each, from the force in it and its first moments about the origin.

        Those are positive in the sense of the loaded area's own force.
        """

    def punching_lengths(self, perimeters: Perimeters) -> Floats:
        """The length of each that counts."""
        return perimeters.lengths

    def greatest_moment(self, thickness: Floats) -> Floats:
        """The moment on each metre that can be resisted without compression steel."""
        stress, _, deepest = self.block
        return stress * deepest * (1 - deepest / 2) * (thickness - self.cover) ** 2

    def steel_area(self, moment: Floats, thickness: Floats) -> Floats:
        """The tension steel, in m² for each metre. Past the greatest moment the lever arm stays as
        it is there, and compression steel is needed too."""
        depth, held = thickness - self.cover, np.minimum(moment, self.greatest_moment(thickness))
        lever = depth * (1 + np.sqrt(1 - 2 * held / (self.block.concrete * depth**2))) / 2
        return np.asarray(moment / (self.block.steel * lever))
