"""Cutting a profile into uniform slices. A uniform layer is one slice, and so stays exact."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.ground.profile import Layer

# A modulus that rises from zero is held at the value it reaches this far into its layer.
FLOOR_DEPTH = 1e-3
# Relative changes of modulus from slice to slice. The error is about a twelfth of the step squared;
# the finer step is only there so that a descending toe feels no stairs.
COARSE_STEP, FINE_STEP = 0.05, 0.0025
FINE_THICKNESS, FINE_DEPTH = 0.05, 120.0
GRADED_DEPTH = 1e6  # a half-space stops stiffening here
BOTTOM = 1e8  # the longest wave has died out long before this depth
RIGID = 1e9  # the base's modulus over that of the stiffest slice


class Slices(NamedTuple):
    """Slice i spans `depths[i]` to `depths[i + 1]`. Kolosov's constant is 3 − 4ν."""

    depths: Floats
    shear_moduli: Floats
    kolosov: Floats


def slice_profile(layers: tuple[Layer, ...]) -> Slices:
    rows, top = [], 0.0
    for layer in layers:
        rows += [(top + start, modulus, layer.poisson) for start, modulus in _cut(layer, top)]
        top += layer.thickness
    if math.isfinite(top):
        rows.append((top, RIGID * max(modulus for _, modulus, _ in rows), 0.0))
    tops, moduli, poisson = np.array(rows, dtype=float).T
    return Slices(np.append(tops, tops[-1] + BOTTOM), moduli / (2 + 2 * poisson), 3 - 4 * poisson)


def _cut(layer: Layer, top: float) -> Iterator[tuple[float, float]]:
    """Each slice's depth below the layer's top, and its mean modulus."""
    slope = abs(layer.modulus_gradient)
    if not slope:
        yield 0.0, layer.modulus
        return
    floor = slope * min(FLOOR_DEPTH, layer.thickness)
    start, bottom = 0.0, min(layer.thickness, GRADED_DEPTH)
    while start < bottom:
        scale = max(layer.modulus_at(start), floor) / slope
        end = min(start + _thickness(scale, top + start), bottom)
        yield start, max(layer.modulus_at((start + end) / 2), floor)
        start = end


def _thickness(scale: float, depth: float) -> float:
    """`scale` is the distance over which the modulus would double."""
    fine = max(FINE_STEP * scale, FINE_THICKNESS) if depth < FINE_DEPTH else math.inf
    near_surface = FLOOR_DEPTH + depth / 2  # the smallest patches feel only the top centimetres
    return min(COARSE_STEP * scale, fine, near_surface)
