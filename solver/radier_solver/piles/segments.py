"""Dividing piles into the forces they put on the soil."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Floats, Ints

SHAFT_SEGMENTS = 10
END_ZONE = 0.4  # diameters; shaft shear peaks within about this distance of the head and the toe


class PileShape(NamedTuple):
    x: float
    y: float
    length: float
    diameter: float


class PileSegments(NamedTuple):
    """Pile i owns forces `first[i]:first[i + 1]`: its shaft segments from the top, then its base.

    `levels` holds the depth at the top of each segment, and of the base. A segment carries uniform
    shear on the pile's cylinder, and the base a rigid punch's traction.
    """

    first: Ints
    levels: Floats
    centres: Floats
    radii: Floats

    @property
    def owner(self) -> Ints:
        return np.repeat(np.arange(len(self.radii)), np.diff(self.first))

    @property
    def bases(self) -> Ints:
        return self.first[1:] - 1

    def forces_of(self, pile: int) -> slice:
        return slice(self.first[pile], self.first[pile + 1])

    def alike(self) -> list[list[int]]:
        """The piles in groups of the same radius and levels."""
        groups: dict[tuple[float, bytes], list[int]] = {}
        for pile, radius in enumerate(self.radii):
            groups.setdefault((radius, self.levels[self.forces_of(pile)].tobytes()), []).append(
                pile
            )
        return list(groups.values())


def divide_piles(piles: Sequence[PileShape], count: int = SHAFT_SEGMENTS) -> PileSegments:
    """Segments that shorten towards both ends, and vary smoothly with length and diameter."""
    shapes = np.array(piles, dtype=float).reshape(-1, 4)
    length, zone = shapes[:, 2:3], END_ZONE * shapes[:, 3:4]
    odds = (1 + length / zone) ** np.linspace(-1, 1, count + 1)
    levels = (length + 2 * zone) * odds / (1 + odds) - zone
    levels[:, 0], levels[:, -1] = 0.0, shapes[:, 2]
    first = np.arange(len(shapes) + 1) * (count + 1)
    return PileSegments(first, levels.ravel(), shapes[:, :2].copy(), shapes[:, 3] / 2)


def shortening(levels: Floats) -> Floats:
    """Flexibility that a pile of unit axial stiffness, held at its head, adds between its forces.

    Two forces share the length of pile above the higher one; each is averaged over its segment.
    """
    lengths = np.diff(levels, append=levels[-1])
    middles = levels + lengths / 2
    return np.minimum.outer(middles, middles) - np.diag(lengths / 6)
