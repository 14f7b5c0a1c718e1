"""From wavenumbers to distances: w(r) = ∫ f(k) Jn(kr) dk / 2π as a weighted sum of samples of f.

A spectrum f is k times the settlement per unit load of wavenumber k, which is constant on the
surface of a half-space. Every spectrum is smooth in log k, so one set of evenly spaced samples
serves all distances. The weights integrate the band-limited interpolant of the samples exactly, and
come from the Mellin transform of Jn.
"""

import math
from functools import cache

import numpy as np
from scipy.special import erf, loggamma

from radier_solver.arrays import Floats, Ints
from radier_solver.jit import kernel

STEP = 0.22
WAVENUMBERS = 1e-5 * np.exp(STEP * np.arange(96))  # per metre, up to 12,000
SHORTEST, LONGEST = 1e-12, 1e9  # distances that the table of weights covers
PHASES = 8  # weights are tabulated this many times per step
FINE_STEP = STEP / PHASES
ROLL_OFF = 2.0  # width of the band's edge; a sharper one would spread the weights further
ENTRIES = 4096
FIRST = -ENTRIES / 2 * FINE_STEP - math.log(WAVENUMBERS[0])  # log r of a filter's first entry


@cache
def filters() -> Floats:
    """(order 0 to 2, row, column): r times the weight of the first sample of a spectrum, where log
    r = `FIRST + FINE_STEP × (PHASES × column + row)`. Each further sample takes the next column.
    """
    frequency, limit = 2 * math.pi * np.fft.fftfreq(ENTRIES, FINE_STEP), math.pi / STEP
    window = (erf((frequency + limit) / ROLL_OFF) - erf((frequency - limit) / ROLL_OFF)) / 2
    orders = np.arange(3)[:, None]
    phase = frequency * math.log(2) + 2 * loggamma((orders + 1 + 1j * frequency) / 2).imag
    weights = np.fft.fftshift(np.fft.fft(window * np.exp(1j * phase)).real, axes=1)
    return np.ascontiguousarray(weights.reshape(3, -1, PHASES).mT * PHASES / ENTRIES / math.tau)


def weights(first: Ints, distances: Floats, shares: Floats) -> Floats:
    """(mean, wavenumber): from a spectrum to means of its transform of order 0.

    Mean i is the sum over `distances[first[i]:first[i + 1]]`, each with its share.
    """
    return _weights(_with_tails(), first, distances, shares)


def at_distances(order: int, distances: Floats) -> Floats:
    """(distance, wavenumber): from a spectrum that ends constant to its transform of this order."""
    bessel = np.array([filters()[order]] * 3) if order else _with_tails()
    found = _weights(bessel, np.arange(len(distances) + 1), distances, np.ones(len(distances)))
    hold_tail(found, 1 / distances)
    return found


def hold_tail(weights: Floats, mean_inverse_distance: Floats) -> None:
    """Adapt weights to a spectrum that ends constant, as it does in the plane of a flat load."""
    weights[..., -1] += mean_inverse_distance / (2 * math.pi) - weights.sum(axis=-1)


@cache
def _with_tails() -> Floats:
    """The filter of order 0, and its forms for the two end samples. Those also stand for the
    spectrum beyond them, which is constant below the first and falls like 1/k above the last."""
    inner = filters()[0]
    highest = inner.copy()
    for column in reversed(range(inner.shape[1] - 1)):
        highest[:, column] += math.exp(-STEP) * highest[:, column + 1]
    return np.array([inner, np.cumsum(inner, axis=1), highest])


@kernel
def _weights(bessel: Floats, first: Ints, distances: Floats, shares: Floats) -> Floats:
    """Each distance interpolates the filter by a cubic in log r."""
    inner, lowest, highest = bessel[0], bessel[1], bessel[2]
    size = len(WAVENUMBERS)
    weights, total = np.empty((len(first) - 1, size)), np.empty(size)
    for mean in range(len(weights)):
        total[:] = low = high = 0.0
        for k in range(first[mean], first[mean + 1]):
            distance = min(max(distances[k], SHORTEST), LONGEST)
            place, share = (math.log(distance) - FIRST) / FINE_STEP, shares[k] / distances[k]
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
