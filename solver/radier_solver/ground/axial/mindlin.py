"""Mindlin's (1936) vertical displacement in a half-space of unit modulus, averaged over piles.

A force at depth c moves a point at depth z and distance r by

    w = [A/R1 + B/R2 + d²/R1³ + (A s² − 2cz)/R2³ + 6cz s²/R2⁵] / (16π G (1 − ν)),

with d = z − c, s = z + c, R1² = r² + d², R2² = r² + s², A = 3 − 4ν and B = 8(1 − ν)² − A.
Integrals over depth are in closed form. Those in plan follow the rules of `rings`.
"""

import math
from functools import lru_cache

import numpy as np

from radier_solver.arrays import Floats, Ints
from radier_solver.ground.axial.rings import Rules
from radier_solver.ground.axial.surface import Trough
from radier_solver.jit import kernel, subroutine
from radier_solver.structures.pile.segments import Segments


@subroutine
def _factor(poisson: float) -> float:
    return (1 + poisson) / (8 * math.pi * (1 - poisson))


@subroutine
def _asinh(u: float, hypotenuse: float, r: float) -> float:
    """asinh(u / r) from the hypotenuse at hand, at the cost of one logarithm."""
    return math.copysign(math.log((abs(u) + hypotenuse) / r), u)


@subroutine
def _point(r: float, z: float, c: float, poisson: float) -> float:
    a, d, s = 3 - 4 * poisson, z - c, z + c
    r1 = math.sqrt(r * r + d * d)
    square = r * r + s * s
    bracket = a * s * s - 2 * c * z + 6 * c * z * s * s / square
    image = (8 * (1 - poisson) ** 2 - a + bracket / square) / math.sqrt(square)
    return (a + (d / r1) ** 2) / r1 + image


@subroutine
def _line(r: float, z: float, c: float, poisson: float) -> float:
    """Antiderivative of `_point` in c."""
    a, d, s = 3 - 4 * poisson, z - c, z + c
    r1, r2 = math.sqrt(r * r + d * d), math.sqrt(r * r + s * s)
    direct = d / r1 - (a + 1) * _asinh(d, r1, r)
    image = 8 * (1 - poisson) ** 2 * _asinh(s, r2, r) - (a * s + 2 * z * (1 + c * s / r2**2)) / r2
    return direct + image


@subroutine
def _lines(r: float, z: float, c: float, poisson: float) -> float:
    """Antiderivative of `_point` in c and z."""
    a, b, d, s = 3 - 4 * poisson, 8 * (1 - poisson) ** 2, z - c, z + c
    r1, r2 = math.sqrt(r * r + d * d), math.sqrt(r * r + s * s)
    direct = (a + 2) * r1 - (a + 1) * d * _asinh(d, r1, r)
    return direct + b * s * _asinh(s, r2, r) - (b + a + 2) * r2 + 2 * z * c / r2


@subroutine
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


@subroutine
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
def within_pile(levels: Floats, rules: Rules, poisson: float) -> Floats:
    count, toe = len(levels), levels[-1]
    block, base = np.zeros((count, count)), np.zeros(count)
    first, distances, weights = rules
    for k in range(first[0], first[1]):
        _add_shafts(block, weights[k], distances[k], levels, levels, poisson)
    for k in range(first[1], first[2]):
        _add_shaft(base, weights[k], distances[k], toe, levels, poisson)
    for k in range(first[2], first[3]):
        base[-1] += weights[k] * _point(distances[k], toe, toe, poisson)
    for i in range(count):
        block[i, -1] = base[i]
        for j in range(i, count):
            block[i, j] = block[j, i] = block[i, j] * _factor(poisson)
    return block


@kernel
def between_piles(
    piles: Segments, pile: int, others: Ints, rules: Rules, own: Floats, poisson: float
) -> Floats:
    """(site of one pile, site of the `others`). `own` is its block, if it is one of those."""
    first, factor, (starts, distances, weights) = piles.first, _factor(poisson), rules
    rows, width = piles.levels[first[pile] : first[pile + 1]], 0
    for other in others:
        width += first[other + 1] - first[other]
    means, at = np.empty((len(rows), width)), 0
    for q in range(len(others)):
        columns = piles.levels[first[others[q]] : first[others[q] + 1]]
        block, side = np.zeros((len(rows), len(columns))), np.zeros(len(rows))
        for k in range(starts[4 * q], starts[4 * q + 1]):
            _add_shafts(block, weights[k], distances[k], rows, columns, poisson)
        for k in range(starts[4 * q + 1], starts[4 * q + 2]):
            _add_shaft(side, weights[k], distances[k], columns[-1], rows, poisson)
        for k in range(starts[4 * q + 2], starts[4 * q + 3]):
            _add_shaft(block[-1], weights[k], distances[k], rows[-1], columns, poisson)
        for k in range(starts[4 * q + 3], starts[4 * q + 4]):
            side[-1] += weights[k] * _point(distances[k], rows[-1], columns[-1], poisson)
        for i in range(len(rows)):
            block[i, -1] += side[i]
            for j in range(len(columns)):
                means[i, at + j] = own[i, j] if others[q] == pile else factor * block[i, j]
        at += len(columns)
    return means


@lru_cache(maxsize=2)
def trough_of(poisson: float, all_levels: bytes) -> Trough:
    levels = np.frombuffer(all_levels).copy()
    return lambda sites, rules: _surface_trough(levels[sites], rules, poisson)


@kernel
def _surface_trough(levels: Floats, rules: Rules, poisson: float) -> Floats:
    """(distance, force): settlement of the ground surface round one pile."""
    first, distances, weights = rules
    trough, factor = np.zeros((len(first) // 2, len(levels))), _factor(poisson)
    for i in range(len(trough)):
        for k in range(first[2 * i], first[2 * i + 1]):
            _add_shaft(trough[i], factor * weights[k], distances[k], 0.0, levels, poisson)
        for k in range(first[2 * i + 1], first[2 * i + 2]):
            trough[i, -1] += factor * weights[k] * _point(distances[k], 0.0, levels[-1], poisson)
    return trough
