"""A solid round pile in layered ground, by finite elements with one Fourier term round its axis.

They share nothing with the solver. Each is a nine-node rectangle with a linear pressure, so they do
not lock at ν = 0.5. The head is a rigid disc, level with the ground.
"""

import math
from itertools import pairwise, product

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.linalg import splu

from helpers.mechanics import CONCRETE, CONCRETE_POISSON, boundaries_of

GROWTH, FAR = 1.7, 1e5
RULE = list(zip(*np.polynomial.legendre.leggauss(3), strict=True))


def grid(marks, finest, end, growth=GROWTH):
    """Lines that crowd towards every mark, and run on to `end`."""
    marks = sorted({0.0, *marks})
    lines = [*marks]
    steps = finest * np.cumsum(growth ** np.arange(80))
    for low, high in pairwise(marks):
        inside = steps[steps < 0.4 * (high - low)]
        lines += [*(low + inside), (low + high) / 2, *(high - inside)]
    return np.sort([*lines, *(marks[-1] + steps[marks[-1] + steps < end])])


def quadratic(t):
    values = np.array([t * (t - 1) / 2, 1 - t * t, t * (t + 1) / 2])
    return values, np.array([t - 0.5, -2 * t, t + 0.5])


def element_matrices(r, z, width, height, material, order):
    """For movements U cos nθ outward, −V sin nθ round and W cos nθ downward; at n = 0, V twists."""
    shear_part, volume_part, pressure_part = 0, 0, 0
    for (s, s_weight), (t, t_weight) in product(RULE, RULE):
        radius, (modulus, poisson) = r + s * width / 2, material(z + t * height / 2)
        volume = s_weight * t_weight * width * height * math.pi * radius / (4 if order else 2)
        (along_r, slope_r), (along_z, slope_z) = quadratic(s), quadratic(t)
        by_r = np.outer(2 / width, np.outer(slope_r, along_z))
        by_z = np.outer(2 / height, np.outer(along_r, slope_z))
        hoop, zero = np.outer(1 / radius, np.outer(along_r, along_z)), 0 * by_r
        turn = order * hoop
        normal = [(by_r, zero, zero), (hoop, -turn, zero), (zero, zero, by_z)]
        shear = [(by_z, zero, by_r), (turn, by_r - hoop, zero), (zero, by_z, turn)]
        strains = np.stack([np.hstack(row) for row in normal + shear], axis=1)
        strains[:, 3:] /= 2**0.5
        volume, twice_shear = volume[:, None, None], (modulus / (1 + poisson))[:, None, None]
        lame = twice_shear * (poisson / (1 - 2 * poisson))[:, None, None]
        pressure = np.array([[1], [s], [t]])
        shear_part += twice_shear * volume * strains.mT @ strains
        volume_part += volume * pressure * strains[:, :3].sum(axis=1, keepdims=True)
        pressure_part += volume / lame * pressure * pressure.T
    return shear_part + volume_part.mT @ np.linalg.solve(pressure_part, volume_part)


class SolidPile:
    """With no length it is a smooth rigid disc.

    `fineness` is the radius over the smallest element.
    """

    def __init__(self, layers, radius, length, modulus=CONCRETE, *, fineness=100, growth=GROWTH):
        self.layers, self.radius, self.length, self.modulus = layers, radius, length, modulus
        self.spacing = radius / fineness, growth

    def settlement(self, base_radius=None):
        """Under a unit load. With a `base_radius` the toe is a rigid disc too."""
        numbers, factors = self._meshed(base_radius)
        numbers[1] = numbers[0, 0] = 0
        numbers[2, self.across <= self.radius, 0] = 1
        if base_radius:
            numbers[2, self.across <= base_radius, 2 * self.depths.searchsorted(self.length)] = 2
        return self._solve(0, numbers, factors, 1)[0].item()

    def twist(self):
        """Under a unit torque."""
        numbers, factors = self._meshed()
        numbers[[0, 2]] = numbers[1, 0] = 0
        head = self.across <= self.radius
        numbers[1, head, 0], factors[1, head, 0] = 1, self.across[head]
        return self._solve(0, numbers, factors, 1)[0].item()

    def sway(self):
        """For a unit force and a unit moment: the head's deflection and rotation (2, 2), some
        depths, and the bending moments there (depth, 2)."""
        numbers, factors = self._meshed()
        numbers[1, 0], numbers[2, 0] = numbers[0, 0], 0
        head = self.across <= self.radius
        numbers[:2, head, 0] = 1
        numbers[2, head, 0], factors[2, head, 0] = 2, self.across[head]
        flexibility, forces = self._solve(1, numbers, factors, 2)
        i, j = self.cells[:, self.in_pile]
        on_tops = forces[self.in_pile].reshape(-1, 3, 3, 3, 2)[:, 2, :, 0]
        arms = self.across[2 * i[:, None] + np.arange(3)]
        moments = np.zeros((j.max() + 1, 2))
        np.add.at(moments, j, np.einsum("en,enl->el", arms, on_tops))
        return flexibility, self.depths[: len(moments)], moments

    def _meshed(self, base_radius=None):
        """(direction, across, down): each node's unknown, 0 if it is held, and its share of it."""
        (finest, growth), boundaries = self.spacing, boundaries_of(self.layers)
        self.radii = grid([self.radius, base_radius or self.radius], finest, FAR, growth)
        end = FAR if len(boundaries) < len(self.layers) else 0
        self.depths = grid([self.length, *boundaries], finest, end, growth)
        self.cells = np.indices((len(self.radii) - 1, len(self.depths) - 1)).reshape(2, -1)
        steps = np.arange(2 * len(self.radii) - 1) / 2
        self.across = np.interp(steps, np.arange(len(self.radii)), self.radii)
        shape = (3, len(self.across), 2 * len(self.depths) - 1)
        numbers = 3 + np.arange(math.prod(shape)).reshape(shape)
        numbers[:2, -1] = numbers[:, :, -1] = 0
        return numbers, np.ones(shape)

    def _solve(self, order, numbers, factors, loaded):
        """The flexibility of the first unknowns, and each element's nodal forces."""
        i, j = self.cells
        width, height = np.diff(self.radii)[i], np.diff(self.depths)[j]
        r, z = self.radii[i] + width / 2, self.depths[j] + height / 2
        boundaries, self.in_pile = boundaries_of(self.layers), (r < self.radius) & (z < self.length)
        which = np.searchsorted(boundaries, z)
        table = [(each.modulus, each.modulus_gradient, each.poisson) for each in self.layers]
        (modulus, gradient, poisson), top = (
            np.array(table)[which].T,
            np.append(0, boundaries)[which],
        )

        def material(depth):
            in_ground = modulus + gradient * (depth - top), np.clip(poisson, 1e-5, 0.49999)
            return np.where(self.in_pile, [[self.modulus], [CONCRETE_POISSON]], in_ground)

        own, shares = (
            np.stack([table[c, 2 * i + a, 2 * j + b] for c, a, b in np.ndindex(3, 3, 3)], axis=1)
            for table in (numbers, factors)
        )
        own = np.unique(own, return_inverse=True)[1].reshape(own.shape)
        elements = element_matrices(r, z, width, height, material, order) * shares[:, None]
        places = own.repeat(27, axis=1).ravel(), np.tile(own, 27).ravel()
        matrix = csr_array(((shares[..., None] * elements).ravel(), places))[1:, 1:]
        factor = splu(matrix.tocsc(), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
        moved = np.pad(factor.solve(np.eye(matrix.shape[0], loaded)), ((1, 0), (0, 0)))
        return moved[1 : loaded + 1], elements @ moved[own]
