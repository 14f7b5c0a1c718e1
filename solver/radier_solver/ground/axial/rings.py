"""Rules for averaging a function of plan distance over shafts (rings) and bases (rigid punches)."""

import math
from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Floats, Ints, gauss
from radier_solver.jit import kernel, subroutine
from radier_solver.structures.pile.segments import Segments

SHAFT, BASE = 0, 1
# A rigid punch puts sin(u) du of its load on the ring of radius a sin(u).
PUNCH_POINTS, PUNCH_WEIGHTS = gauss(6)
# By part, for a unit radius: moments of the squared radius of its load, and the rings that stand
# for it from outside (for the punch, Gauss's rule in the squared radius).
SQUARE_MEANS, SQUARE_VARIANCES = np.array([1, 2 / 3]), np.array([0, 4 / 45])
_COSINES, _SHARES = np.polynomial.legendre.leggauss(6)
RINGS_OF = np.array([0, 1, 4])
RING_RADII, RING_WEIGHTS = np.append(1, np.sqrt(1 - _COSINES[3:] ** 2)), np.append(1, _SHARES[3:])
# At these multiples of the larger of two diameters, one rule starts to hand over to a cheaper one.
APART, WELL_APART, HANDOVER = 2.0, 2.5, 0.5
CLOSE_OFFSETS, CLOSE_TURNS, FINE_TURNS = 4, 6, 3
MOST_POINTS = len(RING_RADII) ** 2 * CLOSE_OFFSETS * CLOSE_TURNS + 8 * FINE_TURNS
# Row n holds the cosines at the middles of n even steps round half a turn.
TURNS = np.cos(
    math.pi * (np.arange(CLOSE_TURNS) + 0.5) / np.arange(CLOSE_TURNS + 1).clip(1)[:, None]
)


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
    rules = _blank(3, len(ARC_CHORDS) * (1 + 2 * len(PUNCH_POINTS)) + len(ACROSS_CHORDS))
    _put_arc(rules, radius, radius, 1.0)
    rules.first[1] = rules.first[-1]
    for part in range(parts):
        width = cuts[part + 1] - cuts[part]
        for g in range(len(PUNCH_POINTS)):
            sine = math.sin(cuts[part] + width * PUNCH_POINTS[g])
            _put_arc(rules, radius, base_radius * sine, width * sine * PUNCH_WEIGHTS[g])
    rules.first[2] = rules.first[-1]
    for k in range(len(ACROSS_CHORDS)):
        _put(rules, (base_radius * ACROSS_CHORDS[k]) ** 2, ACROSS_WEIGHTS[k])
    return rules


@kernel
def round_pile(radius: float, base_radius: float, distances: Floats) -> Rules:
    """Two means for each distance from the pile's axis: over its shaft, and over its base."""
    rules = _blank(2 * len(distances), (len(ARC_CHORDS) + 2) * len(distances))
    mean, variance = SQUARE_MEANS[BASE] * base_radius**2, SQUARE_VARIANCES[BASE] * base_radius**4
    for i in range(len(distances)):
        rules.first[2 * i] = rules.first[-1]
        if distances[i] < 2.5 * radius:
            _put_arc(rules, radius, distances[i], 1.0)
        else:
            _put_turns(rules, radius, distances[i], 1.0, 4)
        rules.first[2 * i + 1] = rules.first[-1]
        _put_pair(rules, distances[i], mean, variance, 1.0)
    return rules


@kernel
def between_piles(piles: Segments, pile: int, others: Ints, fine: bool) -> Rules:
    """Means by (other pile, part of this pile, part of the other), for the piles in `others`.

    Those of the pile with itself are empty. Piles well apart get two distances, which err by up to
    0.12 %, or six if `fine`.
    """
    rules = _blank(4 * len(others), MOST_POINTS * len(others))
    radii = (piles.radii, piles.base_radii)
    for mean in range(4 * len(others)):
        other, i, j = others[mean // 4], mean // 2 % 2, mean % 2
        rules.first[mean] = rules.first[-1]
        if other == pile:
            continue
        x = piles.centres[pile, 0] - piles.centres[other, 0]
        y = piles.centres[pile, 1] - piles.centres[other, 1]
        distance, a, b = math.sqrt(x * x + y * y), radii[i][pile], radii[j][other]
        spacing = distance / (2 * max(a, b))
        apart = _handed_over(spacing - APART)
        well_apart = 0.0 if fine else _handed_over(spacing - WELL_APART)
        if apart < 1:
            _put_close(rules, distance, a, i, b, j, 1 - apart)
        _put_apart(rules, distance, a, i, b, j, apart - well_apart, well_apart)
    return rules


@subroutine
def _handed_over(excess: float) -> float:
    t = min(1.0, max(0.0, excess / HANDOVER))
    return t * t * (3 - 2 * t)


@subroutine
def _blank(means: int, room: int) -> Rules:
    """The last entry of `first` counts the distances put so far."""
    return Rules(np.zeros(means + 1, np.int64), np.empty(room), np.empty(room))


@subroutine
def _put(rules: Rules, square: float, weight: float) -> None:
    at = rules.first[-1]
    rules.distances[at], rules.weights[at], rules.first[-1] = math.sqrt(square), weight, at + 1


@subroutine
def _put_arc(rules: Rules, one: float, other: float, weight: float) -> None:
    """Between two concentric rings, which may coincide."""
    for k in range(len(ARC_CHORDS)):
        _put(rules, (one - other) ** 2 + one * other * ARC_CHORDS[k] ** 2, weight * ARC_WEIGHTS[k])


@subroutine
def _put_turns(rules: Rules, one: float, other: float, weight: float, steps: int) -> None:
    """Between two concentric rings of unlike size, where even steps converge fastest."""
    for k in range(steps):
        _put(rules, one * one + other * other + 2 * one * other * TURNS[steps, k], weight / steps)


@subroutine
def _put_pair(rules: Rules, distance: float, mean: float, variance: float, weight: float) -> None:
    """Match the mean and variance of r², from those of a squared offset that turns freely."""
    deviation = math.sqrt(2 * distance * distance * mean + variance)
    _put(rules, distance * distance + mean - deviation, weight / 2)
    _put(rules, distance * distance + mean + deviation, weight / 2)


@subroutine
def _put_apart(
    rules: Rules, distance: float, a: float, i: int, b: float, j: int, six: float, two: float
) -> None:
    """Between parts i and j of radii a and b, by the moments of the offset of their two points.

    `six` and `two` weigh the rules of that many distances.
    """
    one, other = a * a * SQUARE_MEANS[i], b * b * SQUARE_MEANS[j]
    variance = 2 * one * other + a**4 * SQUARE_VARIANCES[i] + b**4 * SQUARE_VARIANCES[j]
    if two > 0:
        _put_pair(rules, distance, one + other, variance, two)
    if six > 0:
        for sign in (-1, 1):
            offset = math.sqrt(one + other + sign * math.sqrt(variance))
            _put_turns(rules, distance, offset, six / 2, FINE_TURNS)


@subroutine
def _put_close(
    rules: Rules, distance: float, a: float, i: int, b: float, j: int, weight: float
) -> None:
    """Between parts i and j of radii a and b, ring by ring."""
    for m in range(RINGS_OF[i], RINGS_OF[i + 1]):
        for n in range(RINGS_OF[j], RINGS_OF[j + 1]):
            one, other = a * RING_RADII[m], b * RING_RADII[n]
            share = weight * RING_WEIGHTS[m] * RING_WEIGHTS[n] / CLOSE_OFFSETS
            for k in range(CLOSE_OFFSETS):
                square = one * one + other * other + 2 * one * other * TURNS[CLOSE_OFFSETS, k]
                _put_turns(rules, distance, math.sqrt(square), share, CLOSE_TURNS)
