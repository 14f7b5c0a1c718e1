"""Cutting piles into segments that end on the layer boundaries.

Within a layer, from `top` to `bottom`, the cuts are evenly spaced in the measure

    log(z + head) + t log((z − top + e) / (z + mirror top + e)) − b log(bottom − z + e),

so segments shorten towards the surface and towards both ends of the layer, where traction peaks.
`head` and e are in proportion to the diameter, and t and b are weights. The cuts move smoothly with
a pile's length and diameter for as long as their number stays the same.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Floats, Ints

END_ZONE = 0.4  # diameters; traction peaks within about this distance of a layer's ends
SLIVER = 5e-4  # m; no segment is cut this short
SHALLOW_SOCKET = 0.1  # diameters; a toe no further than this into a layer has one segment there
THIN_LAYER = 0.75  # m; a layer gains segments with the logarithm of its thickness over this
STEP, FEWEST = 0.45, 8  # of the measure: a pile of 25 diameters has 10 segments, one of 150 has 15
NEWTON_STEPS = 40


class Grading(NamedTuple):
    """The measure's weights, and how many segments to cut.

    A pile in one layer has `segments`, and a layered one a share of that in each layer. If it is
    None, the number follows from the measure, times `fineness`. Segments are then split evenly
    until none is longer than 1/`pieces` of its pile.
    """

    head_zone: float
    top_weight: float
    mirror: float
    bottom_weight: float
    segments: int | None = None
    fineness: float = 1.0
    pieces: int = 1


# Axial load peaks alike at both ends of a layer, while a pile bends mostly near its head.
AXIAL = Grading(END_ZONE, 1.0, 0.0, 1.0, segments=10)
BENDING = Grading(0.7, 0.4, 1.0, 0.22)


class Division(NamedTuple):
    """Pile i owns `levels[first[i]:first[i + 1]]`: the tops of its segments, then its toe.

    `counts` is the number of graded segments by (pile, layer), and `parts` how many pieces each of
    those, and each base, became.
    """

    first: Ints
    levels: Floats
    counts: Ints
    parts: Ints


def divide(
    lengths: Floats,
    diameters: Floats,
    rakes: Floats,
    boundaries: Sequence[float],
    grading: Grading,
    like: Division | None = None,
    starts: Floats | None = None,
) -> Division:
    """`boundaries` are depths. With `like`, each pile keeps the segment counts that it has there.

    `starts` are the levels at which the shafts begin, if not at the surface. A shaft is graded from
    its own start, and `lengths` still count from the surface.
    """
    depths = [0.0]
    for depth in sorted(boundaries):
        if depths[-1] + SLIVER < depth < np.inf:
            depths.append(depth)
    starts = np.zeros(len(lengths)) if starts is None else starts
    tops, lengths = np.outer(1 / np.cos(rakes), depths) - starts[:, None], lengths - starts
    below_head = np.arange(len(depths)) - (tops <= SLIVER).sum(axis=1, keepdims=True) + 1
    entered = (below_head == 0) | ((below_head > 0) & (tops < lengths[:, None] - SLIVER))
    entered = like.counts > 0 if like else entered
    pile, layer = np.nonzero(entered)
    uppermost, last = np.diff(pile, prepend=-1) > 0, np.diff(pile, append=len(lengths)) > 0
    top = np.where(uppermost, 0.0, tops[pile, layer])
    layers = _Layers(grading, top, np.where(last, lengths[pile], np.roll(top, -1)), diameters[pile])
    counts = np.zeros(tops.shape, dtype=np.int64)
    if like:
        counts = like.counts
    elif grading.segments:
        shares = np.minimum(0.7, 0.13 * np.log2(1 + np.diff(depths, append=np.inf) / THIN_LAYER))
        number = np.maximum(np.ceil(shares * grading.segments - 1e-5), 1)[layer]
        number[last & (layers.bottom - top < SHALLOW_SOCKET * layers.diameter)] = 1
        counts[entered] = np.where(last & uppermost, grading.segments, number)
    else:
        whole = _Layers(grading, 0 * lengths, lengths, diameters).span()
        steps = np.minimum(STEP, whole / FEWEST) / grading.fineness
        counts[entered] = np.maximum(np.round(layers.span() / steps[pile]), 1)

    ends = np.cumsum(counts.sum(axis=1))
    levels = np.insert(layers.cuts(counts[entered]), ends, lengths)
    first = np.append(0, ends + np.arange(1, len(ends) + 1))
    heights = np.maximum(np.diff(levels, append=0.0), 0)
    wanted = np.ceil(grading.pieces * heights / np.repeat(lengths, np.diff(first)) - 1e-9)
    parts = like.parts if like else np.maximum(wanted, 1).astype(np.int64)
    site, within = _repeated(parts)
    levels = (levels + np.repeat(starts, np.diff(first)))[site] + within * (heights / parts)[site]
    return Division(np.append(0, np.cumsum(parts))[first], levels, counts, parts)


class _Layers(NamedTuple):
    """The stretches of the piles that lie in one layer each."""

    grading: Grading
    top: Floats
    bottom: Floats
    diameter: Floats

    def measure(self, z: Floats) -> tuple[Floats, Floats]:
        """The measure at these levels, and its slope."""
        (head, t, mirror, b, *_), zone = self.grading, END_ZONE * self.diameter
        ends = z - self.top + zone, z + mirror * self.top + zone, self.bottom - z + zone
        distances = np.array([z + head * self.diameter, *ends])
        # Not by BLAS, which would round alike piles apart.
        weights = np.array([[1, t, -t, -b], [1, t, -t, b]])[..., None]
        measure, slope = (weights * [np.log(distances), 1 / distances]).sum(axis=1)
        return measure, slope

    def span(self) -> Floats:
        return self.measure(self.bottom)[0] - self.measure(self.top)[0]

    def cuts(self, counts: Ints) -> Floats:
        """The top of each segment, by Newton's method in the logarithm of the odds of the distances
        to the layer's two ends. The measure is nearly linear in that."""
        which, rank = _repeated(counts)
        each = _Layers(self.grading, self.top[which], self.bottom[which], self.diameter[which])
        zone, height, share = END_ZONE * each.diameter, each.bottom - each.top, rank / counts[which]
        wanted = each.measure(each.top)[0] + share * self.span()[which]
        odds = (1 + height / zone) ** (2 * share - 1)
        for _ in range(NEWTON_STEPS):
            from_top = (height + 2 * zone) * odds / (1 + odds)
            levels = np.where(rank, each.top + from_top - zone, each.top)
            measure, slope = each.measure(levels)
            if np.abs(wanted - measure).max(initial=0.0) < 1e-12:
                break
            odds *= np.exp(np.clip((wanted - measure) * (1 + odds) / (slope * from_top), -1, 1))
        return levels


def _repeated(counts: Ints) -> tuple[Ints, Ints]:
    """For entries that are each repeated so often: whose repeat each is, and its rank among
    those."""
    which = np.repeat(np.arange(len(counts)), counts)
    return which, np.arange(len(which)) - (np.cumsum(counts) - counts)[which]
