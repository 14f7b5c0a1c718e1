"""Integrals over wavenumber of a smooth spectrum times the transforms of two round loads.

Spectra are known at `WAVENUMBERS` and are smooth in log k, so they are interpolated onto a finer
grid, on which the oscillating transforms are summed. Where an oscillation grows too quick for that
grid it adds nothing to the integral, and is tapered away.
"""

import math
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
BEATING = 4.0  # radii within this ratio beat much more slowly than either oscillates
REACH = 28  # samples on each side that the interpolant reads


class Wave(NamedTuple):
    """A transform at `FINE` times `radius`, and its companion a quarter of a period behind."""

    radius: Floats
    value: Floats
    companion: Floats


def bessel(order: int, radius: Floats) -> Wave:
    x = radius * FINE
    first, second = (special.j1, special.y1) if order else (special.j0, special.y0)
    return Wave(radius, first(x), second(x))


@lru_cache(maxsize=16)
def shape(part: int, couple: int, radius: float = 1.0) -> Wave:
    """Of a force on a ring or a rigid punch, or of a couple over k. Each starts from 1."""
    x, size = radius * FINE, np.array(radius)
    if part == SHAFT:
        wave, factor = bessel(couple, size), 2 / x if couple else 1.0
        return Wave(size, factor * wave.value, factor * wave.companion)
    factor = 3 / x if couple else 1.0
    first, second = special.spherical_jn(couple, x), special.spherical_yn(couple, x)
    return Wave(size, factor * first, factor * second)


def product_weights(one: Wave, other: Wave) -> Floats:
    """Weights at `FINE` for ∫ spectrum × one × other d(k × unit radius) / 2π."""
    small, large = np.minimum(one.radius, other.radius), np.maximum(one.radius, other.radius)
    beating = large < BEATING * small
    quick = _taper(FINE * (large + beating * small))
    slow = np.where(beating & (FINE * large > 1), _taper(FINE * (large - small)) - quick, 0.0)
    plain = one.value * other.value
    return np.asarray(
        MEASURE * (quick * plain + slow * (plain + one.companion * other.companion) / 2)
    )


@lru_cache(maxsize=64)
def shifted(radius: float, level: bool = False) -> Floats:
    """(coarse, wavenumber): from a spectrum to its values at every `PHASES`th of `FINE` / radius.

    Below its samples a spectrum is constant. Above them it falls as 1/k, unless it is `level`, as
    it is in the plane of a flat load.
    """
    start = math.log(FINE[0] / radius / WAVENUMBERS[0]) / STEP
    places = np.arange(COARSE, dtype=np.float64) + start
    return _interpolation(places, len(WAVENUMBERS), 0.0 if level else STEP)


@cache
def refinement() -> Floats:
    """(fine, coarse): from those values to all of `FINE`. It is the same for every radius, so
    weights on `FINE` can take it in once and for all."""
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
    return np.asarray(special.erfc((phase - TAPER_PHASE) / TAPER_WIDTH) / 2)
