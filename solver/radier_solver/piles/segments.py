"""Dividing piles into the forces they put on the soil."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Floats, Ints, Sparse, steps_in

SHAFT_SEGMENTS = 10
END_ZONE = 0.4  # diameters; shaft shear peaks within about this distance of the head and the toe
SLIVER = 5e-4  # m; no segment is cut this short
SHALLOW_SOCKET = 0.1  # diameters; a toe no further than this into a layer has one segment there
THIN_LAYER = 0.75  # m; a layer gains segments with the logarithm of its thickness over this


class PileShape(NamedTuple):
    x: float
    y: float
    length: float
    diameter: float
    base_diameter: float


class PileSegments(NamedTuple):
    """Pile i owns forces `first[i]:first[i + 1]`: its shaft segments from the top, then its base.

    `levels` holds the depth at the top of each segment, and of the base. A segment carries uniform
    shear on the pile's cylinder, and the base a rigid punch's traction.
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
        """Nil for a base."""
        lengths = np.diff(self.levels, append=0.0)
        lengths[self.bases] = 0.0
        return lengths

    def forces_of(self, pile: int) -> slice:
        return slice(self.first[pile], self.first[pile + 1])

    def cut_into(self, pieces: int) -> "PileSegments":
        """With each segment split evenly, so that none is over 1/`pieces` of its pile."""
        if pieces == 1:
            return self
        parts = np.ceil(pieces * self.lengths / self.levels[self.bases][self.owner] - 1e-9)
        parts = np.maximum(parts, 1).astype(np.int64)
        starts = np.append(0, np.cumsum(parts))
        within = np.arange(starts[-1]) - np.repeat(starts[:-1], parts)
        levels = np.repeat(self.levels, parts) + within * np.repeat(self.lengths / parts, parts)
        return self._replace(first=starts[self.first], levels=levels)

    def alike(self) -> list[list[int]]:
        """The piles in groups of the same radii and levels."""
        groups: dict[tuple[float, float, bytes], list[int]] = {}
        for pile, radius in enumerate(self.radii):
            key = radius, self.base_radii[pile], self.levels[self.forces_of(pile)].tobytes()
            groups.setdefault(key, []).append(pile)
        return list(groups.values())


def divide_piles(
    piles: Sequence[PileShape], boundaries: Sequence[float] = (), count: int = SHAFT_SEGMENTS
) -> PileSegments:
    """Segments that end on the layer boundaries, and shorten towards them, the head and the toe.

    A pile within one layer has `count` segments. Otherwise each layer's number follows from its
    whole thickness, so levels vary smoothly with length and diameter until the toe changes layer.
    """
    shapes = np.array(piles, dtype=float).reshape(-1, len(PileShape._fields))
    if (shapes[:, 4] < shapes[:, 3]).any():
        raise ValueError("a pile's base cannot be narrower than its shaft")
    tops = _layer_tops(boundaries)
    counts = [_segments_in(thickness, count) for thickness in np.diff(tops, append=math.inf)]
    levels: list[float] = []
    first = [0]
    for length, diameter in shapes[:, 2:4].tolist():
        crossed = sum(top < length - SLIVER for top in tops[1:])
        numbers = counts[: crossed + 1] if crossed else [count]
        if crossed and length - tops[crossed] < SHALLOW_SOCKET * diameter:
            numbers[-1] = 1
        for top, bottom, number in zip(
            tops, [*tops[1 : crossed + 1], length], numbers, strict=False
        ):
            levels += _graded(top, bottom, END_ZONE * diameter, number)
        levels.append(length)
        first.append(len(levels))
    centres, radii, base_radii = shapes[:, :2].copy(), shapes[:, 3] / 2, shapes[:, 4] / 2
    return PileSegments(np.array(first), np.array(levels), centres, radii, base_radii)


def _layer_tops(boundaries: Sequence[float]) -> list[float]:
    tops = [0.0]
    for depth in sorted(boundaries):
        if tops[-1] + SLIVER < depth < math.inf:
            tops.append(depth)
    return tops


def _segments_in(thickness: float, count: int) -> int:
    share = min(0.7, 0.13 * math.log2(1 + thickness / THIN_LAYER))
    return steps_in(share * count)


def _graded(top: float, bottom: float, zone: float, count: int) -> list[float]:
    """The tops of segments whose lengths grow with the distance from the nearer end plus `zone`."""
    length = bottom - top
    odds = [(1 + length / zone) ** (2 * i / count - 1) for i in range(1, count)]
    return [top, *(top + (length + 2 * zone) * each / (1 + each) - zone for each in odds)]


def shortening(piles: PileSegments) -> Sparse:
    """The flexibility of piles of unit axial stiffness, held at their heads, between their forces.

    Two forces share the length of pile above the higher one; each is averaged over its segment.
    """
    lengths = piles.lengths
    middles, counts = piles.levels + lengths / 2, np.diff(piles.first)[piles.owner]
    starts, one = np.append(0, np.cumsum(counts)), np.repeat(np.arange(len(counts)), counts)
    other = np.arange(len(one)) - starts[one] + piles.first[piles.owner[one]]
    shared = np.minimum(middles[one], middles[other]) - (one == other) * lengths[one] / 6
    return Sparse((shared, other, starts), shape=(len(counts), len(counts)))
