"""Integrals over wavenumber of a smooth spectrum times the transforms of two round loads.

Spectra are known at `WAVENUMBERS` and are smooth in log k, so they are interpolated onto a finer
grid, on which the oscillating transforms are summed. Where an oscillation grows too quick for that
grid it adds nothing to the integral, and is tapered away.
"""

import math
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from radier_solver.arrays import Floats
from radier_solver.ground.spectral.hankel import ROLL_OFF, STEP, WAVENUMBERS

SHAFT, BASE = 0, 1
PHASES, COARSE = 6, 178
# k times a radius, up to a million.
FINE = 1e-11 * np.exp(STEP / PHASES * np.arange(COARSE * PHASES))
MEASURE = FINE * STEP / PHASES / (2 * math.pi)
TAPER_PHASE, TAPER_WIDTH = 60.0, 12.0  # radians
TAPERED = TAPER_PHASE + 6 * TAPER_WIDTH
BEATING = 4.0  # radii within this ratio beat much more slowly than either oscillates
RUN = 16 * PHASES
REACH = 28  # samples on each side that the interpolant reads


class Wave(NamedTuple):
    """A transform at `FINE` times `radius`, and its companion a quarter of a period behind."""

    radius: Floats
    value: Floats
    companion: Floats


def bessel(order: int, radius: Floats) -> Wave:
    """For a load of about unit radius to meet. What the taper would then remove is left at 0."""
    x = radius * FINE
    first, second = (special.j1, special.y1) if order else (special.j0, special.y0)
    beating = (radius < BEATING) & (BEATING * radius > 1) & (x > 0.1)
    wanted = (FINE * np.maximum(radius, 1) < TAPERED) | beating
    value, companion = np.zeros((2, *x.shape))
    value[wanted], companion[beating] = first(x[wanted]), second(x[beating])
    return Wave(radius, value, companion)


@lru_cache(maxsize=16)
def shape(part: int, couple: int, radius: float = 1.0) -> Wave:
    """Of a force on a ring or a rigid punch, or of a couple over k. Each starts from 1."""
    x, size = radius * FINE, np.array(radius)
    if part == SHAFT:
        first, second = (special.j1, special.y1) if couple else (special.j0, special.y0)
        factor = 2 / x if couple else 1.0
        return Wave(size, factor * first(x), factor * second(x))
    factor = 3 / x if couple else 1.0
    first, second = special.spherical_jn(couple, x), special.spherical_yn(couple, x)
    return Wave(size, factor * first, factor * second)


def product_weights(ones: Sequence[Wave], others: Sequence[Wave]) -> list[list[Floats]]:
    """For each pair, weights at `FINE` for ∫ spectrum × one × other d(k × unit radius) / 2π.

    The waves on each side have the same radii.
    """
    radii = ones[0].radius, others[0].radius
    small, large = np.minimum(*radii), np.maximum(*radii)
    beating = large < BEATING * small
    quick = _taper(FINE * (large + beating * small))
    slow = (beating & (FINE * large > 1)) * (_taper(FINE * (large - small)) - quick) * MEASURE / 2
    plain = MEASURE * quick + slow
    halves = [(plain * one.value, slow * one.companion) for one in ones]
    return [[a * other.value + b * other.companion for other in others] for a, b in halves]


@lru_cache(maxsize=64)
def shifted(radius: float, level: bool = False) -> Floats:
    """(coarse, wavenumber): from a spectrum to its values at every `PHASES`th of `FINE` / radius.

    Below its samples a spectrum is constant. Above them it falls as 1/k, unless it is `level`, as
    it is in the plane of a flat load.
    """
    start = math.log(FINE[0] / radius / WAVENUMBERS[0]) / STEP
    places = np.arange(COARSE, dtype=np.float64) + start
    return _interpolation(places, len(WAVENUMBERS), 0.0 if level else STEP)


def to_coarse(weights: Floats) -> Floats:
    """From weights on all of `FINE`, along the last axis, to weights on those values."""
    flat = weights.reshape(-1, len(FINE))
    coarse, used = np.zeros((len(flat), COARSE)), np.flatnonzero(flat.any(axis=0))[-1] + 1
    for start in range(0, used, RUN):  # the interpolant reads only the samples nearby
        near = np.s_[max(start // PHASES - REACH, 0) : (start + RUN) // PHASES + REACH + 1]
        coarse[:, near] += flat[:, start : start + RUN] @ _refinement()[start : start + RUN, near]
    return coarse.reshape(*weights.shape[:-1], COARSE)


@cache
def _refinement() -> Floats:
    """(fine, coarse), which is the same for every radius."""
    return _interpolation(np.arange(len(FINE)) / PHASES, COARSE, 0.0)


def _interpolation(places: Floats, size: int, decay: float) -> Floats:
    """(place, sample), by a windowed sinc. Past the last sample, values fall by exp(−decay) a
    step."""
    samples = np.floor(places).astype(np.int64)[:, None] + np.arange(-REACH, REACH + 1)
    gaps, beyond = places[:, None] - samples, np.maximum(samples - (size - 1), 0)
    weights = np.sinc(gaps) * np.exp(-((ROLL_OFF * STEP * gaps / 2) ** 2) - decay * beyond)
    entries = size * np.arange(len(places))[:, None] + samples.clip(0, size - 1)
    summed = np.bincount(entries.ravel(), weights.ravel(), size * len(places))
    return summed.reshape(-1, size).astype(float)


def _taper(phase: Floats) -> Floats:
    taper, falling = (phase < TAPERED) * 1.0, (phase > 1) & (phase < TAPERED)
    taper[falling] = special.erfc((phase[falling] - TAPER_PHASE) / TAPER_WIDTH) / 2
    return np.asarray(taper, dtype=float)
