"""Ground that is stiffer in reloading, by axisymmetric finite elements with secant moduli.

They share nothing with the solver, and find their own stresses. Each is a four-node rectangle. A
round pit of the load's radius has been dug, and the ground above its floor is left out.
"""

from itertools import product

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.linalg import splu

from helpers.mechanics import CONCRETE, CONCRETE_POISSON
from helpers.solid_pile import grid

CORNERS = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])


class ReloadedSolid:
    """`layers` are rows of (bottom, modulus, reload modulus, Poisson's ratio), on a rough base.
    `margin` gives what each depth had carried beyond its own weight. A `pile` is a radius and a
    length."""

    def __init__(self, layers, radius, relief, margin=np.zeros_like, pile=None, growth=1.15):
        bottoms, *materials = np.array(layers, dtype=float).T
        finest, (width, length) = (pile[0] if pile else radius / 10) / 30, pile or (0, 0)
        self.r = grid([radius, width], finest, 20 * bottoms[-1], growth)
        self.z = grid([*bottoms, length], finest, bottoms[-1], growth)
        i, j = np.indices((len(self.r) - 1, len(self.z) - 1)).reshape(2, -1)
        nodes = (i[:, None] + CORNERS[:, 0]) * len(self.z) + j[:, None] + CORNERS[:, 1]
        self.unknowns, self.radius = np.hstack([2 * nodes, 2 * nodes + 1]), radius
        self.sides = np.diff(self.r)[i], np.diff(self.z)[j]
        self.middles, depths = self.r[i] + self.sides[0] / 2, self.z[j] + self.sides[1] / 2
        self.first, self.again, poisson = (each[bottoms.searchsorted(depths)] for each in materials)
        self._of_unit_modulus(poisson)
        self.reach = margin(depths) + self._loaded(self.again, relief, rigid=False)[1]
        if (inside := (self.middles < width) & (depths < length)).any():
            self.first[inside] = self.again[inside] = CONCRETE
            self._of_unit_modulus(np.where(inside, CONCRETE_POISSON, poisson))

    def settlements(self, pressure, rigid):
        """At the centre and the edge. A rigid load is smooth."""
        moduli, earlier = self.again, 0.0
        for _ in range(60):
            surface, size = self._loaded(moduli, pressure, rigid)
            if abs(surface[0] - earlier) < 5e-5 * surface[0]:
                return surface[0], surface[self.r.searchsorted(self.radius)]
            new = np.maximum(1 - self.reach / np.maximum(size, 1e-30), 0)
            secant = 1 / (new / self.first + (1 - new) / self.again)
            moduli, earlier = np.sqrt(moduli * secant), surface[0]  # halfway, or they oscillate
        raise AssertionError("the secant moduli did not settle")

    def _strains(self, s, t):
        """(element; rr θθ zz rz; unknown), at a point from −1 to 1 each way."""
        (width, height), (a, b) = self.sides, 2 * CORNERS.T - 1
        by_r, by_z = np.outer(0.5 / width, a * (1 + b * t)), np.outer(0.5 / height, b * (1 + a * s))
        hoop = np.outer(0.25 / (self.middles + s * width / 2), (1 + a * s) * (1 + b * t))
        rows = (by_r, 0 * hoop), (hoop, 0 * hoop), (0 * hoop, by_z), (by_z, by_r)
        return np.stack([np.hstack(row) for row in rows], axis=1)

    def _of_unit_modulus(self, poisson):
        nu, normal = poisson[:, None, None], np.array([1, 1, 1, 0])
        law = (np.diag([1, 1, 1, 0.5]) + nu / (1 - 2 * nu) * np.outer(normal, normal)) / (1 + nu)
        self.stresses, self.matrices = law @ self._strains(0, 0), 0
        for s, t in product([-(3**-0.5), 3**-0.5], repeat=2):
            volume = np.pi / 2 * (self.middles + s * self.sides[0] / 2) * np.prod(self.sides, 0)
            strains = self._strains(s, t)
            self.matrices += volume[:, None, None] * strains.mT @ law @ strains

    def _loaded(self, moduli, pressure, rigid):
        """The surface's settlement, and the size of each element's stress."""
        numbers = np.arange(1, 1 + 2 * len(self.r) * len(self.z)).reshape(len(self.r), -1, 2)
        numbers[:, -1] = numbers[[0, -1], :, 0] = 0
        under = np.flatnonzero(self.r <= self.radius)
        if rigid:
            numbers[under, 0, 1] = 2
        numbers = np.unique(numbers, return_inverse=True)[1].reshape(numbers.shape)
        own, forces = numbers.ravel()[self.unknowns], np.zeros(numbers.max() + 1)
        inner, outer = self.r[under[:-1]], self.r[under[1:]]
        for nodes, lever in ((under[:-1], 2 * inner + outer), (under[1:], inner + 2 * outer)):
            np.add.at(forces, numbers[nodes, 0, 1], pressure * np.pi * (outer - inner) * lever / 3)
        entries = (moduli[:, None, None] * self.matrices).ravel()
        matrix = csr_array((entries, (own.repeat(8, axis=1).ravel(), np.tile(own, 8).ravel())))
        factor = splu(matrix[1:, 1:].tocsc(), "MMD_AT_PLUS_A", 0.0)
        moved = np.append(0.0, factor.solve(forces[1:]))
        rr, hoop, zz, rz = moduli * (self.stresses @ moved[own][..., None])[..., 0].T
        return moved[numbers[:, 0, 1]], np.sqrt(zz**2 + rz**2 + (rr - hoop) ** 2 / 4)
