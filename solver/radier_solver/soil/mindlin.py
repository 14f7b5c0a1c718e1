"""Mindlin's (1936) vertical displacement in a half-space of unit modulus, averaged over piles.

A force at depth c moves a point at depth z and distance r by

    w = [A/R1 + B/R2 + d²/R1³ + (A s² − 2cz)/R2³ + 6cz s²/R2⁵] / (16π G (1 − ν)),

with d = z − c, s = z + c, R1² = r² + d², R2² = r² + s², A = 3 − 4ν and B = 8(1 − ν)² − A.
Integrals over depth are in closed form. Those round a pile's own circumference are logarithmic at
r = 0, and use Gauss points drawn towards it.
"""

import math

import numpy as np

from radier_solver.arrays import Floats, gauss
from radier_solver.jit import kernel
from radier_solver.piles.segments import PileSegments

_T, _W = gauss(14)
ARC_WEIGHTS = 3 * _T**2 * _W
ARC_CHORDS = 2 * np.sin(math.pi * _T**3 / 2)
# A rigid punch puts sin(u) du of its load on the ring of radius a sin(u).
_U, _V = gauss(6)
PUNCH_RADII, PUNCH_WEIGHTS = np.sin(math.pi / 2 * _U), math.pi / 2 * np.sin(math.pi / 2 * _U) * _V
PUNCH_SQUARE = 2 / 3  # its mean squared radius, in a²


@kernel
def _factor(poisson: float) -> float:
    return (1 + poisson) / (8 * math.pi * (1 - poisson))


@kernel
def _asinh(u: float, hypotenuse: float, r: float) -> float:
    """asinh(u / r) from the hypotenuse at hand, at the cost of one logarithm."""
    return math.copysign(math.log((abs(u) + hypotenuse) / r), u)


@kernel
def _point(r: float, z: float, c: float, poisson: float) -> float:
    d = z - c
    r1 = math.sqrt(r * r + d * d)
    return (3 - 4 * poisson + (d / r1) ** 2) / r1 + _image(r, z, c, poisson)


@kernel
def _image(r: float, z: float, c: float, poisson: float) -> float:
    a, s = 3 - 4 * poisson, z + c
    square = r * r + s * s
    bracket = a * s * s - 2 * c * z + 6 * c * z * s * s / square
    return (8 * (1 - poisson) ** 2 - a + bracket / square) / math.sqrt(square)


@kernel
def _line(r: float, z: float, c: float, poisson: float) -> float:
    """Antiderivative of `_point` in c."""
    a, d, s = 3 - 4 * poisson, z - c, z + c
    r1, r2 = math.sqrt(r * r + d * d), math.sqrt(r * r + s * s)
    direct = d / r1 - (a + 1) * _asinh(d, r1, r)
    image = 8 * (1 - poisson) ** 2 * _asinh(s, r2, r) - (a * s + 2 * z * (1 + c * s / r2**2)) / r2
    return direct + image


@kernel
def _lines(r: float, z: float, c: float, poisson: float) -> float:
    """Antiderivative of `_point` in c and z."""
    a, b, d, s = 3 - 4 * poisson, 8 * (1 - poisson) ** 2, z - c, z + c
    r1, r2 = math.sqrt(r * r + d * d), math.sqrt(r * r + s * s)
    direct = (a + 2) * r1 - (a + 1) * d * _asinh(d, r1, r)
    return direct + b * s * _asinh(s, r2, r) - (b + a + 2) * r2 + 2 * z * c / r2


@kernel
def _add_shafts(
    block: Floats, weight: float, r: float, rows: Floats, columns: Floats, poisson: float
) -> None:
    """Add the means between every segment of one shaft and every segment of another."""
    above = np.empty(len(columns))
    for i in range(len(rows)):
        left = 0.0
        for j in range(len(columns)):
            here = _lines(r, rows[i], columns[j], poisson)
            step, left = here - left, here
            if i > 0 and j > 0:
                lengths = (rows[i] - rows[i - 1]) * (columns[j] - columns[j - 1])
                block[i - 1, j - 1] += weight * (step - above[j]) / lengths
            above[j] = step


@kernel
def _add_shaft(
    means: Floats, weight: float, r: float, z: float, levels: Floats, poisson: float
) -> None:
    """Add the means at depth z due to each segment of a shaft."""
    above = _line(r, z, levels[0], poisson)
    for j in range(1, len(levels)):
        here = _line(r, z, levels[j], poisson)
        means[j - 1] += weight * (here - above) / (levels[j] - levels[j - 1])
        above = here


@kernel
def _spread(square: float, one: float, other: float, sign: int) -> float:
    """One of two distances that match the mean and variance of r² between two rings.

    The arguments are the squares of the distance between centres and of the two radii.
    """
    variance = 2 * square * (one + other) + 2 * one * other
    return math.sqrt(square + one + other + sign * math.sqrt(variance))


@kernel
def within_pile(levels: Floats, radius: float, poisson: float) -> Floats:
    count, toe = len(levels), levels[-1]
    block, base = np.zeros((count, count)), np.zeros(count)
    for k in range(len(ARC_WEIGHTS)):
        _add_shafts(block, ARC_WEIGHTS[k], radius * ARC_CHORDS[k], levels, levels, poisson)
        for m in range(len(PUNCH_RADII)):
            ring = PUNCH_RADII[m]
            r = radius * math.sqrt((1 - ring) ** 2 + ring * ARC_CHORDS[k] ** 2)
            _add_shaft(base, ARC_WEIGHTS[k] * PUNCH_WEIGHTS[m], r, toe, levels, poisson)
    # A punch's own mean of 1/r is π/2a; only its image needs a rule.
    base[-1] = (3 - 4 * poisson) * math.pi / (2 * radius)
    square = PUNCH_SQUARE * radius * radius
    for sign in (-1, 1):
        base[-1] += _image(_spread(0.0, square, square, sign), toe, toe, poisson) / 2
    for i in range(count):
        block[i, -1] = base[i]
        for j in range(i, count):
            block[i, j] = block[j, i] = block[i, j] * _factor(poisson)
    return block


@kernel
def between_distinct_piles(piles: PileSegments, poisson: float) -> Floats:
    """The flexibility between all forces, with each pile's own block left zero."""
    first, half = piles.first, _factor(poisson) / 2
    means = np.zeros((first[-1], first[-1]))
    for p in range(len(piles.radii)):
        rows, a = piles.levels[first[p] : first[p + 1]], piles.radii[p] ** 2
        for q in range(p):
            columns, b = piles.levels[first[q] : first[q + 1]], piles.radii[q] ** 2
            square = (piles.centres[p, 0] - piles.centres[q, 0]) ** 2
            square += (piles.centres[p, 1] - piles.centres[q, 1]) ** 2
            block, side = np.zeros((len(rows), len(columns))), np.zeros(len(rows))
            for sign in (-1, 1):
                _add_shafts(block, half, _spread(square, a, b, sign), rows, columns, poisson)
                r = _spread(square, PUNCH_SQUARE * a, b, sign)
                _add_shaft(block[-1], half, r, rows[-1], columns, poisson)
                r = _spread(square, a, PUNCH_SQUARE * b, sign)
                _add_shaft(side, half, r, columns[-1], rows, poisson)
                r = _spread(square, PUNCH_SQUARE * a, PUNCH_SQUARE * b, sign)
                block[-1, -1] += half * _point(r, rows[-1], columns[-1], poisson)
            for i in range(len(rows)):
                block[i, -1] += side[i]
                for j in range(len(columns)):
                    means[first[p] + i, first[q] + j] = block[i, j]
                    means[first[q] + j, first[p] + i] = block[i, j]
    return means


@kernel
def surface_trough(levels: Floats, radius: float, distances: Floats, poisson: float) -> Floats:
    """(distance, force): settlement of the ground surface round one pile."""
    trough = np.zeros((len(distances), len(levels)))
    factor, square = _factor(poisson), PUNCH_SQUARE * radius * radius
    for i in range(len(distances)):
        distance = distances[i]
        # Clear of the pile the integrand is smooth and periodic, and four even steps are enough.
        close = distance < 2.5 * radius
        for k in range(len(ARC_WEIGHTS) if close else 4):
            chord = ARC_CHORDS[k] if close else 2 * math.sin(math.pi * (k + 0.5) / 8)
            weight = ARC_WEIGHTS[k] if close else 0.25
            r = math.sqrt((distance - radius) ** 2 + distance * radius * chord * chord)
            _add_shaft(trough[i], factor * weight, r, 0.0, levels, poisson)
        for sign in (-1, 1):
            r = _spread(distance * distance, square, 0.0, sign)
            trough[i, -1] += factor / 2 * _point(r, 0.0, levels[-1], poisson)
    return trough
