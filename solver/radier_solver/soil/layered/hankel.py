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

STEP = 0.22
WAVENUMBERS = 1e-5 * np.exp(STEP * np.arange(96))  # per metre, up to 12,000
PHASES = 8  # weights are tabulated this many times per step
ROLL_OFF = 2.0  # width of the band's edge; a sharper one would spread the weights further


class Filter(NamedTuple):
    """The weight of the first sample where log r = `start + step × (PHASES × column + row)`.

    Each further sample takes the next column.

    The two end samples also stand for the spectrum beyond them, taken as constant below the first
    and as falling like 1/k above the last.
    """

    start: float
    step: float
    inner: Floats
    lowest: Floats
    highest: Floats


@cache
def bessel_filter() -> Filter:
    count, step, limit = 4096, STEP / PHASES, math.pi / STEP
    frequency = 2 * math.pi * np.fft.fftfreq(count, step)
    window = (erf((frequency + limit) / ROLL_OFF) - erf((frequency - limit) / ROLL_OFF)) / 2
    phase = frequency * math.log(2) + 2 * loggamma(0.5 + 0.5j * frequency).imag
    weights = np.fft.fftshift(np.fft.fft(window * np.exp(1j * phase)).real)
    inner = weights.reshape(-1, PHASES).T * (PHASES / count / (2 * math.pi))
    highest = inner.copy()
    for column in reversed(range(inner.shape[1] - 1)):
        highest[:, column] += math.exp(-STEP) * highest[:, column + 1]
    start = -count / 2 * step - math.log(WAVENUMBERS[0])
    return Filter(start, step, inner.copy(), np.cumsum(inner, axis=1).copy(), highest)
