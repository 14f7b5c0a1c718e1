"""The greatest axial force in a pile that the ground drags down."""

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.structures.pile.segments import Segments


def greatest_forces(segments: Segments, forces: Floats, limits: Floats) -> Floats:
    """By pile, from the force that each segment sheds and the most that it can.

    The peak lies within a segment. The shear there jumps from one neighbour's to the other's if
    both have slipped, and otherwise turns evenly.
    """
    below = np.append(np.cumsum(forces[::-1])[::-1], 0.0)
    peaks = below[:-1] - below[segments.first[1:]][segments.owner]
    lengths = np.where(segments.lengths > 0, segments.lengths, np.nan)
    shear, slipped = forces / lengths, np.abs(forces) >= (1 - 1e-4) * limits
    above, under = np.roll(shear, 1), np.roll(shear, -1)
    for i in np.flatnonzero((above < 0) & (under > 0) & (above < shear) & (shear < under)):
        rise = under[i] - above[i]
        if slipped[i - 1] and slipped[i + 1]:
            peaks[i] -= above[i] * lengths[i] * (under[i] - shear[i]) / rise
            continue
        rate = rise / (lengths[i] + (lengths[i - 1] + lengths[i + 1]) / 2)
        at_top = shear[i] - rate * lengths[i] / 2
        depth = np.clip(-at_top / rate, 0, lengths[i])
        peaks[i] -= depth * (at_top + rate * depth / 2)
    return np.maximum.reduceat(peaks, segments.first[:-1])
