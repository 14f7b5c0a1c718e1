"""The exact fields in a uniform slice of porous ground, at a real rate s of the Laplace transform.

Water and grains are incompressible (Biot 1941). A *block* is a matrix on the movements (u, w) of
`spectral/recursion.py` and on the pore pressure over k, held along the first two axes of an array.
With M the constrained modulus, x = kz and g² = 1 + (weight of water × s) / (permeability × M k²),
a field that dies out downward is P(x) times its value at z = 0:

    P(x) = exp(−x) (I + x N₁) + (exp(−x) − exp(−gx)) / (g − 1) N₂.

It stays finite from drained ground (g = 1) to undrained, and at ν = 0.5. Stiffnesses are symmetric,
with a negative entry for the pore pressure.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from radier_solver.arrays import Floats

Blocks = NDArray[Any]  # (3, 3, ...), real or complex
IDENTITY = np.eye(3)[:, :, None, None]
MIRROR = np.outer([1, -1, 1], [1, -1, 1])[:, :, None, None]
SPENT = 60.0  # a field has died out after this many times 1/k
SMALL, TERMS = 0.05, 8  # below that exponent, a series of so many terms keeps every digit


class Waves(NamedTuple):
    """By (slice, wavenumber): N₁, N₂, g − 1, and the stiffness over k of a half-space below."""

    first: Blocks
    second: Blocks
    excess: Floats
    lower: Blocks

    @classmethod
    def of(cls, shear: Floats, kolosov: Floats, leak: Floats) -> "Waves":
        """`leak` is permeability × k² / (weight of water × s). The others are by slice."""
        shear, one = shear[:, None], np.ones(leak.shape)
        soft = (kolosov[:, None] - 1) / (kolosov[:, None] + 1) / shear  # 1 / M
        g = np.sqrt(1 + soft / leak)
        over = 1 / (2 * shear * soft + g + 1)
        undrained = np.array([-g - 1, g + 1, soft * one]) * over
        flowing = np.array([-2 * shear * one, 2 * shear * one, -one]) * over
        ratio = (g + 1 - 2 * shear * soft) * over
        mean, half = shear * (1 + ratio), shear * (1 - ratio)
        u, w, p = soft * flowing
        lower = [[mean, half, u], [half, mean, w], [u, w, p - leak]]
        return cls(
            np.array([one, one, 0 * one])[:, None] * undrained,
            np.array([-soft * one, -soft * g, soft / leak])[:, None] * flowing,
            soft / leak / (g + 1),
            np.array(lower),
        )

    @property
    def upper(self) -> Blocks:
        """The stiffness over k of a half-space above."""
        return np.asarray(MIRROR * self.lower)

    def down(self, x: Floats) -> Blocks:
        """P(x)."""
        decay = np.exp(-np.minimum(x, SPENT)) * (x < SPENT)
        return self._sum(decay, x * decay, x * decay * _mean(self.excess * x))

    def integrals(self, x: Floats, rate: complex) -> tuple[Blocks, Blocks]:
        """Of P(xt) exp((1 − rate) xt) over t from 0 to 1, and of that times 1 − t."""
        y = rate * x
        ramp = _divided(0 * y, y)[0]
        alike, apart = _divided(y, 0 * x), _divided(y, self.excess * x)
        return (
            self._sum(_mean(y), x * alike[0], x * apart[0]),
            self._sum(ramp, x * alike[1], x * apart[1]),
        )

    def _sum(self, plain: Blocks, first: Blocks, second: Blocks) -> Blocks:
        return np.asarray(plain * IDENTITY + first * self.first + second * self.second)


def times(*factors: Blocks) -> Blocks:
    product = factors[0]
    for factor in factors[1:]:
        product = np.einsum("ij...,jk...->ik...", product, factor)
    return product


def adjoint(blocks: Blocks) -> Blocks:
    return blocks.swapaxes(0, 1).conj()


def inverse(blocks: Blocks) -> Blocks:
    """By cofactors, which lose nothing however far the pore pressure's scale is from the rest."""
    around = blocks[[1, 2, 0, 1]][:, [1, 2, 0, 1]]
    cofactors = around[:3, :3] * around[1:, 1:] - around[:3, 1:] * around[1:, :3]
    return np.asarray(cofactors.swapaxes(0, 1) / (blocks[0] * cofactors[0]).sum(axis=0))


def _mean(y: Blocks) -> Blocks:
    """Of exp(−yt), for t from 0 to 1."""
    y = y + 1e-100
    return np.asarray(-np.expm1(-y) / y)


def _divided(y: Blocks, gap: Blocks) -> tuple[Blocks, Blocks]:
    """The integrals of (exp(−yt) − exp(−(y + gap) t)) / gap, and of that times 1 − t."""
    far, mean = y + gap + 1e-100, _mean(y)
    first = (mean - np.exp(-y) * _mean(gap)) / far
    second = np.where(np.abs(y) < SMALL, _series(y, 0 * y, 2), (1 - mean) / (y + 1e-100)) - first
    second /= far
    near = np.abs(far) < SMALL
    first[near], second[near] = (_series(y[near], far[near], order) for order in (2, 3))
    return first, second


def _series(one: Blocks, other: Blocks, order: int) -> Blocks:
    total, power, term = 0 * one, 1 + 0 * one, 0 * one
    for n in range(TERMS):
        term, power = power - other * term, -one * power
        total = total + term / math.factorial(n + order)
    return np.asarray(total)
