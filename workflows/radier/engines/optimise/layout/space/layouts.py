"""A layout of piles, and its symmetry."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from radier_solver.arrays import Bools, Floats, Ints

COLUMNS = ("x", "y", "length", "diameter", "presence")
X, Y, LENGTH, DIAMETER, PRESENCE = range(5)
SIZES = (LENGTH, DIAMETER)
MILLIMETRE = 1e-3
EXACT = 1e-7  # m; closer than this to a rule's value is on it
SAME_PLACE = 10 * EXACT
MIRRORS = {
    None: [(1, 1)],
    "x": [(1, 1), (-1, 1)],
    "y": [(1, 1), (1, -1)],
    "both": [(1, 1), (-1, 1), (1, -1), (-1, -1)],
}


class Layout(NamedTuple):
    """The places and sizes of piles, with a row of `COLUMNS` for each.

    x and y are from the centre of symmetry, or else from the raft's middle. Presence is 1 for a
    pile that is built and 0 for one that is left out; between those a pile is fading. `sources`
    names the study's pile that each takes its other properties from.
    """

    piles: Floats
    sources: Ints

    def replacing(self, piles: Floats) -> "Layout":
        return Layout(piles, self.sources)

    def with_column(self, column: int, values: Floats) -> "Layout":
        piles = self.piles.copy()
        piles[:, column] = values
        return self.replacing(piles)

    def only(self, chosen: Bools) -> "Layout":
        return Layout(self.piles[chosen], self.sources[chosen])

    @property
    def present(self) -> Bools:
        return np.asarray(self.piles[:, PRESENCE] > 0)

    @property
    def built(self) -> "Layout":
        """Without the piles that are left out."""
        return self.only(self.present)

    @property
    def key(self) -> bytes:
        """The same for layouts that build the same piles."""
        return (self.built.piles.round(7) + 0.0).tobytes()


def mirror_images(points: Floats, mirrors: Floats) -> Ints:
    """(point, mirror): which of the points is its image, or −1 if none is."""
    if not len(points):
        return np.empty((0, len(mirrors)), dtype=np.int64)
    apart, nearest = KDTree(points).query(points[:, None] * mirrors)
    return np.where(np.asarray(apart) <= SAME_PLACE, nearest, -1)


def gaps(points: Floats) -> Floats:
    """The distance from each point to its nearest neighbour."""
    return np.ravel(KDTree(points).query(points, [2])[0])


def on_grid(values: Floats, step: float) -> bool:
    return bool(np.abs(values - step * np.round(values / step)).max(initial=0.0) < EXACT)
