"""The limits on the contact forces.

Each force lies between its own bounds, or belongs to a site whose forces yield together:

    lower ≤ q ≤ upper,        ‖q / capacity‖ ≤ radius.

A site's radius starts at 1, and grows by its hardening times its plastic work over the radius.
Friction bounds the shear on each patch of a rough base by the pressure on it.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Bools, Floats, Ints


class Friction(NamedTuple):
    """The first forces press on the patches, the next shear them along x, and the next along y.

    With an infinite `coefficient` a patch is bonded until it lifts.
    """

    coefficient: float
    patch_count: int

    @property
    def shears(self) -> Ints:
        """(patch, x y): the numbers of those forces."""
        return np.arange(self.patch_count, 3 * self.patch_count).reshape(2, -1).T


@dataclass(frozen=True, eq=False)
class Limits:
    """`site` is −1 for a force that has none. `hardening` is by site, and the rest by force."""

    lower: Floats
    upper: Floats
    site: Ints
    capacity: Floats
    hardening: Floats
    friction: Friction | None = None

    @classmethod
    def box(cls, lower: Floats, upper: Floats) -> "Limits":
        """Bounds alone, with no sites."""
        return cls(lower, upper, np.full(len(lower), -1), np.ones(len(lower)), np.empty(0))

    @cached_property
    def grouped(self) -> Bools:
        return self.site >= 0

    def reached_by(self, forces: Floats) -> Floats:
        """The bound on the side of each force, or its capacity if it belongs to a site."""
        return np.where(self.grouped, self.capacity, np.where(forces < 0, self.lower, self.upper))

    def norms(self, vectors: Floats) -> Floats:
        """The length of each site's vector, from a value for every force."""
        squares = vectors[self.grouped] ** 2
        return np.sqrt(np.bincount(self.site[self.grouped], squares, len(self.hardening)))

    def spread(self, by_site: Floats, elsewhere: float) -> Floats:
        """Each site's value on each of its forces."""
        return np.asarray(np.append(by_site, elsewhere)[self.site])
