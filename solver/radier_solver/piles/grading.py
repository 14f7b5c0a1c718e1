"""Where to cut a pile that bends: closest at the head, where a flexible pile does all its work."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.piles.segments import SLIVER

# Segments are spaced evenly in a sum of logarithms of the distance, plus a zone in diameters, from
# the ground's surface and, with less weight, from the top and the bottom of their layer.
HEAD_ZONE, END_ZONE = 0.7, 0.4
TOP_WEIGHT, BOTTOM_WEIGHT = 0.4, 0.22
STEP, FEWEST = 0.45, 8  # a pile of 25 diameters has 10 segments, and one of 150 has 15
SAMPLES = (1 - np.cos(np.linspace(0, math.pi, 200))) / 2


@lru_cache(maxsize=256)
def levels_along(
    length: float, diameter: float, boundaries: Sequence[float], fineness: float
) -> Floats:
    """The tops of the segments, then the toe. Their number is in proportion to `fineness`."""
    ends = [0.0]
    for boundary in sorted(boundaries):
        if ends[-1] + SLIVER < boundary < length - SLIVER:
            ends.append(boundary)
    step = min(STEP, _measure(0.0, length, diameter)[1][-1] / FEWEST) / fineness
    levels = []
    for top, bottom in pairwise([*ends, length]):
        places, measure = _measure(top, bottom, diameter)
        number = max(1, round(measure[-1] / step))
        levels.append(np.interp(measure[-1] * np.arange(number) / number, measure, places))
    return np.concatenate([*levels, [length]])


def _measure(top: float, bottom: float, diameter: float) -> tuple[Floats, Floats]:
    """Places in a layer, and how much need of segments has built up at each."""
    places, zone = top + (bottom - top) * SAMPLES, END_ZONE * diameter
    measure = np.log(places + HEAD_ZONE * diameter) - BOTTOM_WEIGHT * np.log(bottom - places + zone)
    if top:
        measure += TOP_WEIGHT * np.log((places - top + zone) / (places + zone))
        measure += TOP_WEIGHT * np.log((places + zone) / (places + zone + top))
    return places, measure - measure[0]
