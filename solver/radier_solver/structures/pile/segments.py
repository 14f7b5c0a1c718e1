"""The sites at which piles load the ground, as arrays that compiled kernels can take."""

from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Floats, Ints


class Segments(NamedTuple):
    """Pile i owns sites `first[i]:first[i + 1]`: its shaft segments from the top, then its base.

    `levels` holds the distance along the pile from the surface to the top of each segment, and to
    the base. `centres` are where the piles enter the ground. A segment carries uniform traction on
    the pile's wall, and the base a rigid punch's traction.
    """

    first: Ints
    levels: Floats
    centres: Floats
    radii: Floats
    base_radii: Floats

    @property
    def owner(self) -> Ints:
        return np.repeat(np.arange(len(self.radii)), np.diff(self.first))

    @property
    def bases(self) -> Ints:
        return self.first[1:] - 1

    @property
    def lengths(self) -> Floats:
        """Each segment's length, and 0 for a base."""
        lengths = np.diff(self.levels, append=0.0)
        lengths[self.bases] = 0.0
        return lengths

    def sites_of(self, pile: int) -> slice:
        return slice(self.first[pile], self.first[pile + 1])

    def alike(self) -> list[list[int]]:
        """The piles in groups of the same radii and levels."""
        groups: dict[tuple[float, float, bytes], list[int]] = {}
        for pile, radius in enumerate(self.radii):
            key = radius, self.base_radii[pile], self.levels[self.sites_of(pile)].tobytes()
            groups.setdefault(key, []).append(pile)
        return list(groups.values())
