"""From wavenumbers to distances: w(r) = ∫ f(k) J0(kr) dk / 2π as a weighted sum of samples of f.

A spectrum f is k times the settlement per unit load of wavenumber k, which is constant on the
surface of a half-space. Every spectrum is smooth in log k, so one set of evenly spaced samples
serves all distances. The weights integrate the band-limited interpolant of the samples exactly, and
come from the Mellin transform of J0.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import erf, loggamma

from radier_solver.arrays import Floats
from radier_solver.jit import kernel
from radier_solver.soil.rings import Rules

STEP = 0.22
WAVENUMBERS = 1e-5 * np.exp(STEP * np.arange(96))  # per metre, up to 12,000
SHORTEST, LONGEST = 1e-12, 1e9  # distances that the table of weights covers
PHASES = 8  # weights are tabulated this many times per step
FINE_STEP = STEP / PHASES
ROLL_OFF = 2.0  # width of the band's edge; a sharper one would spread the weights further


class Filter(NamedTuple):
    """The weight of the first sample where log r = `start + FINE_STEP × (PHASES × column + row)`.

    Each further sample takes the next column.

    The two end samples also stand for the spectrum beyond them, taken as constant below the first
    and as falling like 1/k above the last.
    """

    start: float
    inner: Floats
    lowest: Floats
    highest: Floats


def weigh(rules: Rules) -> Floats:
    """(mean, wavenumber): the weights that take a spectrum to each of the rules' means."""
    return _weigh(_bessel_filter(), rules)


def hold_tail(weights: Floats, mean_inverse_distance: Floats) -> None:
    """Adapt weights to a spectrum that ends constant, as it does in the plane of a flat load."""
    weights[..., -1] += mean_inverse_distance / (2 * math.pi) - weights.sum(axis=-1)


@cache
def _bessel_filter() -> Filter:
    count, limit = 4096, math.pi / STEP
    frequency = 2 * math.pi * np.fft.fftfreq(count, FINE_STEP)
    window = (erf((frequency + limit) / ROLL_OFF) - erf((frequency - limit) / ROLL_OFF)) / 2
    phase = frequency * math.log(2) + 2 * loggamma(0.5 + 0.5j * frequency).imag
    weights = np.fft.fftshift(np.fft.fft(window * np.exp(1j * phase)).real)
    inner = weights.reshape(-1, PHASES).T * (PHASES / count / (2 * math.pi))
    highest = inner.copy()
    for column in reversed(range(inner.shape[1] - 1)):
        highest[:, column] += math.exp(-STEP) * highest[:, column + 1]
    start = -count / 2 * FINE_STEP - math.log(WAVENUMBERS[0])
    return Filter(start, inner.copy(), np.cumsum(inner, axis=1).copy(), highest)


@kernel
def _weigh(bessel: Filter, rules: Rules) -> Floats:
    """Each distance interpolates the filter by a cubic in log r."""
    (start, inner, lowest, highest), (first, distances, shares) = bessel, rules
    size = len(WAVENUMBERS)
    weights, total = np.empty((len(first) - 1, size)), np.empty(size)
    for mean in range(len(weights)):
        total[:] = low = high = 0.0
        for k in range(first[mean], first[mean + 1]):
            distance = min(max(distances[k], SHORTEST), LONGEST)
            place, share = (math.log(distance) - start) / FINE_STEP, shares[k] / distances[k]
            t = place - int(place)
            ends, middles = share * t * (t - 1) / 6, share * (t + 1) * (t - 2) / 2
            cubic = (ends * (2 - t), middles * (t - 1), -middles * t, ends * (t + 1))
            for tap in range(4):
                entry, factor = int(place) + tap - 1, cubic[tap]
                row, column = entry % PHASES, entry // PHASES
                samples = inner[row, column:]
                for n in range(size):
                    total[n] += factor * samples[n]
                low += factor * lowest[row, column]
                high += factor * highest[row, column + size - 1]
        total[0], total[-1] = low, high
        for n in range(size):
            weights[mean, n] = total[n]
    return weights
