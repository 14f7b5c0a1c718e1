"""Hard profiles against axisymmetric finite elements, which share nothing with the Hankel method.

The elements are nine-node rectangles with a linear pressure, so they do not lock at ν = 0.5. Their
pile is a solid cylinder, whereas the solver's is a bar that loads the ground only vertically.
"""

import math
from itertools import pairwise, product

import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.linalg import splu

from mechanics import boundaries_of
from radier_solver.piles.segments import PileShape, divide_piles, shortening
from radier_solver.soil.layered import LayeredSoil
from radier_solver.soil.profile import Layer

INF, CONCRETE, GROWTH, FAR = math.inf, 3e7, 1.7, 1e5
RULE = list(zip(*np.polynomial.legendre.leggauss(3), strict=True))


def grid(marks, finest, end):
    """Lines that crowd towards every mark, and run on to `end`."""
    marks = sorted({0.0, *marks})
    lines = [*marks]
    steps = finest * np.cumsum(GROWTH ** np.arange(40))
    for low, high in pairwise(marks):
        inside = steps[steps < 0.4 * (high - low)]
        lines += [*(low + inside), (low + high) / 2, *(high - inside)]
    return np.sort([*lines, *(marks[-1] + steps[marks[-1] + steps < end])])


def quadratic(t):
    values = np.array([t * (t - 1) / 2, 1 - t * t, t * (t + 1) / 2])
    return values, np.array([t - 0.5, -2 * t, t + 0.5])


def element_matrices(r, z, width, height, material):
    shear_part, volume_part, pressure_part = 0, 0, 0
    for (s, s_weight), (t, t_weight) in product(RULE, RULE):
        radius, (modulus, poisson) = r + s * width / 2, material(z + t * height / 2)
        volume = (s_weight * t_weight * width * height * math.pi * radius / 2)[:, None, None]
        (along_r, slope_r), (along_z, slope_z) = quadratic(s), quadratic(t)
        by_r = np.outer(2 / width, np.outer(slope_r, along_z))
        by_z = np.outer(2 / height, np.outer(along_r, slope_z))
        hoop, zero = np.outer(1 / radius, np.outer(along_r, along_z)), 0 * by_r
        rows = [(by_r, zero), (hoop, zero), (zero, by_z), (by_z / 2**0.5, by_r / 2**0.5)]
        strains = np.stack([np.hstack(row) for row in rows], axis=1)
        twice_shear = (modulus / (1 + poisson))[:, None, None]
        lame = twice_shear * (poisson / (1 - 2 * poisson))[:, None, None]
        pressure = np.array([[1], [s], [t]])
        shear_part += twice_shear * volume * strains.mT @ strains
        volume_part += volume * pressure * strains[:, :3].sum(axis=1, keepdims=True)
        pressure_part += volume / lame * pressure * pressure.T
    return shear_part + volume_part.mT @ np.linalg.solve(pressure_part, volume_part)


def rigid_disc_flexibility(layers, radius, length=0.0, base_radius=None):
    """Of a smooth rigid disc on the surface, which caps a pile if `length` is given."""
    boundaries, finest = boundaries_of(layers), radius / 100
    radii = grid([radius, base_radius or radius], finest, FAR)
    depths = grid([length, *boundaries], finest, FAR if len(boundaries) < len(layers) else 0)
    i, j = np.indices((len(radii) - 1, len(depths) - 1)).reshape(2, -1)
    width, height = np.diff(radii)[i], np.diff(depths)[j]
    r, z = radii[i] + width / 2, depths[j] + height / 2
    which, in_pile = np.searchsorted(boundaries, z), (r < radius) & (z < length)
    table = np.array([(each.modulus, each.modulus_gradient, each.poisson) for each in layers])
    (modulus, gradient, poisson), top = table[which].T, np.array([0, *boundaries])[which]

    def material(depth):
        in_ground = modulus + gradient * (depth - top), np.minimum(poisson, 0.49999)
        return np.where(in_pile, [[CONCRETE], [0.2]], in_ground)

    shape = (2, 2 * len(radii) - 1, 2 * len(depths) - 1)
    numbers = 1 + np.arange(math.prod(shape)).reshape(shape)
    numbers[0, [0, -1]] = numbers[:, :, -1] = 0  # held
    numbers[1, : 2 * np.searchsorted(radii, radius) + 1, 0] = 1
    if base_radius:
        rim, toe = 2 * np.searchsorted(radii, base_radius), 2 * np.searchsorted(depths, length)
        numbers[1, : rim + 1, toe] = 2
    own = np.stack([numbers[c, 2 * i + a, 2 * j + b] for c, a, b in np.ndindex(2, 3, 3)], axis=1)
    own = np.unique(own, return_inverse=True)[1].reshape(own.shape)
    entries = element_matrices(r, z, width, height, material).ravel()
    matrix = csr_array((entries, (own.repeat(18, axis=1).ravel(), np.tile(own, 18).ravel())))[
        1:, 1:
    ]
    factor = splu(matrix.tocsc(), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
    return factor.solve(np.eye(1, matrix.shape[0])[0])[0]


CRUST = (Layer(3, 2e5, 0.3), Layer(15, 4e3, 0.5), Layer(INF, 8e4, 0.3))
ROCK = (Layer(20, 1e4, 0.4), Layer(INF, 1e7, 0.25))
GIBSON = (Layer(INF, 0, 0.3, 2e3),)
SEAM = (Layer(3, 1e6, 0.3), Layer(0.2, 1e3, 0.5), Layer(50, 1e6, 0.3))


@pytest.mark.parametrize("layers", [CRUST, ROCK, SEAM], ids=["crust", "rock", "soft seam"])
def test_rigid_circle(layers, circle):
    flexibility = LayeredSoil(layers).between_patches(circle(10.0))
    stiffness = np.linalg.solve(flexibility, np.ones(len(flexibility))).sum()
    # Both meshes err by a few tenths of a per cent at the edge, in opposite directions.
    assert 1 / stiffness == pytest.approx(rigid_disc_flexibility(layers, 10.0), rel=0.01)


# A solid pile also holds a crust radially and against bending, which makes it 1.2 % stiffer, and
# these elements are themselves 0.4 % too stiff for a crust.
@pytest.mark.parametrize(
    ("layers", "length", "diameter", "base_diameter", "tolerance"),
    [
        (CRUST, 12, 0.6, None, 0.02),
        (ROCK, 20, 0.8, None, 0.01),
        (ROCK, 21, 0.8, None, 0.01),
        (GIBSON, 20, 0.8, None, 0.01),
        ((Layer(10, 1e4, 0.4), Layer(30, 6e4, 0.3)), 10, 0.8, 3.2, 0.01),
    ],
    ids=["through a crust", "on rock", "rock socket", "zero surface modulus", "enlarged base"],
)
def test_single_pile(layers, length, diameter, base_diameter, tolerance):
    shape = PileShape(0, 0, length, diameter, base_diameter or diameter)
    pile, axial = divide_piles([shape], boundaries_of(layers)), CONCRETE * math.pi * diameter**2 / 4
    flexibility = LayeredSoil(layers).between_piles(pile) + shortening(pile) / axial
    stiffness = np.linalg.solve(flexibility, np.ones(len(flexibility))).sum()
    expected = rigid_disc_flexibility(
        layers, diameter / 2, length, base_diameter and base_diameter / 2
    )
    assert 1 / stiffness == pytest.approx(expected, rel=tolerance)
