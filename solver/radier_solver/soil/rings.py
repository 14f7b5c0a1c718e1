"""Rules for averaging a function of plan distance over shafts (rings) and bases (rigid punches)."""

import math
from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Floats, Ints, gauss
from radier_solver.jit import kernel
from radier_solver.piles.segments import PileSegments

SHAFT, BASE = 0, 1
# A rigid punch puts sin(u) du of its load on the ring of radius a sin(u).
PUNCH_POINTS, PUNCH_WEIGHTS = gauss(6)
PUNCH_MEAN, PUNCH_VARIANCE = 2 / 3, 4 / 45  # of its squared radius, for a = 1


class Rules(NamedTuple):
    """Mean i is the weighted sum over `distances[first[i]:first[i + 1]]`."""

    first: Ints
    distances: Floats
    weights: Floats


def _arc(count: int) -> tuple[Floats, Floats]:
    """Chords of the unit circle, drawn towards zero, where the functions are singular."""
    points, weights = gauss(count)
    return 2 * np.sin(math.pi * points**3 / 2), 3 * points**2 * weights


def _across_punch() -> tuple[Floats, Floats]:
    """Two points of a unit punch lie r apart with density r acosh(2/r) / 2.

    The rule is fine enough to see a millimetre of soft ground under the base.
    """
    chords, weights = _arc(64)
    weights = weights * np.sqrt(4 - chords**2) * chords * np.arccosh(2 / chords)
    return chords, weights / weights.sum()


ARC_CHORDS, ARC_WEIGHTS = _arc(14)
ACROSS_CHORDS, ACROSS_WEIGHTS = _across_punch()


@kernel
def within_pile(radius: float, base_radius: float) -> Rules:
    """Three means: the shaft with itself, the shaft with the base, and the base with itself."""
    # An enlarged base is split where the shaft meets it.
    cuts, parts = (0.0, math.asin(radius / base_radius), math.pi / 2), 1 + (base_radius > radius)
    arc = len(ARC_CHORDS)
    end = arc * (1 + parts * len(PUNCH_POINTS))
    rules = _blank(3, end + len(ACROSS_CHORDS))
    rules.first[1], rules.first[2], rules.first[3] = arc, end, len(rules.weights)
    at = _put_ring(rules, 0, radius, radius, 1.0)
    for part in range(parts):
        width = cuts[part + 1] - cuts[part]
        for g in range(len(PUNCH_POINTS)):
            sine = math.sin(cuts[part] + width * PUNCH_POINTS[g])
            at = _put_ring(rules, at, radius, base_radius * sine, width * sine * PUNCH_WEIGHTS[g])
    for k in range(len(ACROSS_CHORDS)):
        rules.distances[end + k] = base_radius * ACROSS_CHORDS[k]
        rules.weights[end + k] = ACROSS_WEIGHTS[k]
    return rules


@kernel
def round_pile(radius: float, base_radius: float, distances: Floats) -> Rules:
    """Two means for each distance from the pile's axis: over its shaft, and over its base."""
    rules, at = _blank(2 * len(distances), (len(ARC_CHORDS) + 2) * len(distances)), 0
    mean, variance = _moments(base_radius, BASE)
    for i in range(len(distances)):
        distance = distances[i]
        if distance < 2.5 * radius:
            at = _put_ring(rules, at, radius, distance, 1.0)
        else:
            # Clear of the pile the integrand is smooth and periodic: four even steps are enough.
            for k in range(4):
                chord = 2 * math.sin(math.pi * (k + 0.5) / 8)
                rules.distances[at], rules.weights[at] = _apart(radius, distance, chord), 0.25
                at += 1
        rules.distances[at], rules.distances[at + 1] = _pair(distance**2, mean, 0.0, variance)
        rules.weights[at] = rules.weights[at + 1] = 0.5
        rules.first[2 * i + 1], rules.first[2 * i + 2] = at, at + 2
        at += 2
    return Rules(rules.first, rules.distances[:at], rules.weights[:at])


@kernel
def between_piles(piles: PileSegments) -> Floats:
    """(pile, other pile, part of the pile, part of the other, 2): distances of equal weight."""
    count, radii = len(piles.radii), (piles.radii, piles.base_radii)
    distances = np.empty((count, count, 2, 2, 2))
    for p in range(count):
        for q in range(p + 1):
            square = (piles.centres[p, 0] - piles.centres[q, 0]) ** 2
            square += (piles.centres[p, 1] - piles.centres[q, 1]) ** 2
            for i in range(2):
                for j in range(2):
                    one, other = _moments(radii[i][p], i), _moments(radii[j][q], j)
                    pair = _pair(square, one[0], other[0], one[1] + other[1])
                    for k in range(2):
                        distances[p, q, i, j, k] = distances[q, p, j, i, k] = pair[k]
    return distances


@kernel
def _blank(means: int, points: int) -> Rules:
    return Rules(np.zeros(means + 1, np.int64), np.empty(points), np.empty(points))


@kernel
def _apart(one: float, other: float, chord: float) -> float:
    """Between points on two concentric rings."""
    return math.sqrt((one - other) ** 2 + one * other * chord * chord)


@kernel
def _put_ring(rules: Rules, at: int, one: float, other: float, weight: float) -> int:
    for k in range(len(ARC_CHORDS)):
        rules.distances[at + k] = _apart(one, other, ARC_CHORDS[k])
        rules.weights[at + k] = weight * ARC_WEIGHTS[k]
    return at + len(ARC_CHORDS)


@kernel
def _moments(radius: float, part: int) -> tuple[float, float]:
    """Mean and variance of the squared radius at which a part of a pile loads the soil."""
    square = radius * radius
    return (square, 0.0) if part == SHAFT else (PUNCH_MEAN * square, PUNCH_VARIANCE * square**2)


@kernel
def _pair(square: float, one: float, other: float, variance: float) -> tuple[float, float]:
    """Two distances that match the mean and variance of r² between two round loads.

    The arguments are the squared distance between centres, the two mean squared radii, and the sum
    of their variances.
    """
    mean = square + one + other
    deviation = math.sqrt(2 * square * (one + other) + 2 * one * other + variance)
    return math.sqrt(mean - deviation), math.sqrt(mean + deviation)
