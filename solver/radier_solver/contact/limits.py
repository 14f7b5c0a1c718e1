"""The limits on the contact forces.

Each force lies between its own bounds, or belongs to a site whose forces yield together:

    lower ≤ q ≤ upper,        ‖q / capacity‖ ≤ radius.

A site's radius starts at 1, and grows by its hardening times its plastic work over the radius.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radier_solver.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Limits:
    """`site` is −1 for a force that has none. `hardening` is by site, and the rest by force."""

    lower: Floats
    upper: Floats
    site: Ints
    capacity: Floats
    hardening: Floats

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
