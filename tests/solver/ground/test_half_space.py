"""The half-space against closed forms, and against Mindlin's point solution summed by force."""

import math

import numpy as np
import pytest
from scipy.integrate import dblquad

from helpers.piles import (
    between_piles,
    divide_piles,
    points_by_piles,
)
from radier_solver.arrays import gauss
from radier_solver.ground.axial import rings
from radier_solver.ground.half_space import HalfSpace
from radier_solver.ground.surface import boussinesq
from radier_solver.mesh.patches import Patches
from radier_solver.structures.pile.pile import Pile

POISSON = 0.3
SOIL = HalfSpace(POISSON)
SHEAR = 1 / (2 * (1 + POISSON))
RIGID_SQUARE = 0.86783  # from the capacitance of a square, Read (1997)


def stiffness(flexibility, shape=1.0):
    shape = np.broadcast_to(shape, len(flexibility))
    return shape @ np.linalg.solve(flexibility, shape)


def test_rigid_square_converges_from_above(square):
    errors = [
        1
        / stiffness(SOIL.patch_flexibility(square(1, (), fineness)))
        / (1 - POISSON**2)
        / RIGID_SQUARE
        - 1
        for fineness in (0.5, 1, 2)
    ]
    # Galerkin's method is too flexible, and the edge singularity makes it first order.
    assert 0 < errors[1] < 0.005
    assert np.log2(np.divide(errors[:-1], errors[1:])) == pytest.approx(1, abs=0.25)


def test_rigid_circle_settles_and_rocks(circle):
    patches = circle(2.0)
    flexibility = SOIL.patch_flexibility(patches)
    assert stiffness(flexibility) == pytest.approx(4 * SHEAR * 2 / (1 - POISSON), rel=0.005)
    # Rocking leans three times as hard on the edge.
    rocking = stiffness(flexibility, patches.centroids[:, 0])
    assert rocking == pytest.approx(8 * SHEAR * 2**3 / (3 * (1 - POISSON)), rel=0.015)


def test_flexible_circle(circle, under_unit_pressure):
    patches = circle(2.0)
    centre, edge, far = under_unit_pressure(SOIL, patches, (0, 0), (2, 0), (1000, 0))
    mean = patches.areas @ SOIL.patch_flexibility(patches) @ patches.areas / patches.areas.sum()
    exact = 2 * 2 * (1 - POISSON**2)
    assert (centre, mean) == pytest.approx((exact, exact * 8 / (3 * math.pi)), rel=1e-4)
    assert edge == pytest.approx(exact * 2 / math.pi, rel=2e-3)  # the outline is a polygon
    assert far == pytest.approx(exact / 1000, rel=1e-5)


def test_mean_inverse_distance_in_a_unit_square():
    corners = np.array([(0, 0), (1, 0), (1, 1), (0, 1.0)])
    sides = np.hstack([corners, np.roll(corners, -1, axis=0)])
    moments = np.array([(0.5, 0.5)]), np.array([(1 / 12, 0, 1 / 12)]), np.array([0.5**0.5])
    patch = Patches(np.array([0, 4]), sides, np.ones(1), *moments, np.arange(4))
    exact = 4 * math.asinh(1) - 4 / 3 * (math.sqrt(2) - 1)
    assert boussinesq.patch_flexibility(patch).item() == pytest.approx(exact, rel=1e-4)
    at_corner = boussinesq.at_points(np.zeros((1, 2)), patch).item()
    assert at_corner == pytest.approx(2 * math.asinh(1), rel=1e-12)


def point_solution(r, z, c):
    """Mindlin (1936), term by term as printed. The code holds only its integrals along shafts."""
    r1, r2, nu = np.hypot(r, z - c), np.hypot(r, z + c), POISSON
    bracket = (
        (3 - 4 * nu) / r1
        + (8 * (1 - nu) ** 2 - (3 - 4 * nu)) / r2
        + (z - c) ** 2 / r1**3
        + ((3 - 4 * nu) * (z + c) ** 2 - 2 * c * z) / r2**3
        + 6 * c * z * (z + c) ** 2 / r2**5
    )
    return bracket / (16 * math.pi * SHEAR * (1 - nu))


def cloud(piles, force, turn=0.0):
    """A force as point loads: plan position as a complex number, depth and share."""
    pile, (t, w) = piles.owner[force], gauss(16)
    around = np.exp(2j * math.pi * (np.arange(32) + turn) / 32)
    if force in piles.bases:
        angle = t * math.pi / 2
        radii, shares = piles.base_radii[pile] * np.sin(angle), w * np.sin(angle) * math.pi / 2
        depths = np.full(16, piles.levels[force])
    else:
        top, bottom = piles.levels[force : force + 2]
        radii, depths, shares = np.full(16, piles.radii[pile]), top + t * (bottom - top), w
    plan = complex(*piles.centres[pile]) + np.outer(radii, around).ravel()
    return plan, depths.repeat(32), shares.repeat(32) / 32


def summed(one, other):
    distances = np.abs(one[0][:, None] - other[0])
    return one[2] @ point_solution(distances, one[1][:, None], other[1]) @ other[2]


@pytest.mark.parametrize("spacing", [1.5, 2.75, 3.0, 8.0])
@pytest.mark.parametrize("base", [1.0, 3.0])
def test_two_piles_against_point_loads(spacing, base):
    shapes = [Pile(0, 0, 6, 1, base), Pile(spacing * base, 0, 6, 1, base)]
    piles = divide_piles(shapes, count=3)
    expected = [[summed(cloud(piles, i), cloud(piles, j)) for j in range(4, 8)] for i in range(4)]
    # The bound that the two-distance rule states.
    np.testing.assert_allclose(between_piles(SOIL, piles)[:4, 4:], expected, rtol=1.3e-3)


@pytest.mark.parametrize("base", [1.0, 1.5, 4.0])
def test_separate_forces_of_one_pile_against_point_loads(base):
    piles = divide_piles([Pile(0, 0, 6, 1, base)], count=4)
    block = between_piles(SOIL, piles)
    for i, j in [(0, 2), (0, 3), (1, 3), (0, 4), (2, 4)]:
        assert block[i, j] == pytest.approx(summed(cloud(piles, i), cloud(piles, j)), rel=1e-5)


@pytest.mark.parametrize("base", [1.0, 3.0])
def test_base_with_the_segment_it_touches(base):
    piles = divide_piles([Pile(0, 0, 6, 1, base)], count=4)
    (t, w), length = gauss(60), 6 - piles.levels[3]
    # Polar coordinates about the point where the shaft meets the base remove the singularity.
    depths, depth_shares = 6 - length * t**3, 3 * t**2 * w
    angles, angle_shares = math.pi * t**3, 3 * t**2 * w
    meets, expected = math.asin(1 / base), 0.0
    for end in (0.0, math.pi / 2):
        u = meets + (end - meets) * t**2
        shares = abs(end - meets) * 2 * t * w * np.sin(u)
        r = np.abs(0.5 - base / 2 * np.outer(np.sin(u), np.exp(1j * angles)))
        expected += shares @ (point_solution(r[..., None], 6, depths) @ depth_shares) @ angle_shares
    assert between_piles(SOIL, piles)[3, 4] == pytest.approx(expected, rel=5e-4)


def test_segment_with_itself():
    piles = divide_piles([Pile(0, 0, 6, 1, 1)], count=4)
    (top, bottom), (t, w) = piles.levels[1:3], gauss(12)
    length = bottom - top

    def at(gap, angle):
        upper = top + (length - gap) * t
        return (length - gap) * w @ point_solution(math.sin(angle / 2), upper, upper + gap)

    integral, _ = dblquad(at, 0, math.pi, 0, length, epsrel=1e-5, epsabs=0)
    expected = 2 * integral / (math.pi * length**2)
    assert between_piles(SOIL, piles)[1, 1] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("base", [1.0, 4.0])
def test_base_spans_the_surface_punch_and_the_buried_disc(base):
    def flexibility(depth):
        return between_piles(SOIL, divide_piles([Pile(0, 0, depth, 1, base)], count=1))[-1, -1]

    radius = base / 2
    buried = 32 * SHEAR * radius * (1 - POISSON) / (3 - 4 * POISSON)
    assert flexibility(1e5) * buried == pytest.approx(1, rel=1e-4)
    assert flexibility(1e-6) * 4 * SHEAR * radius / (1 - POISSON) == pytest.approx(1, rel=1e-4)


@pytest.mark.parametrize("base", [1.0, 3.0])
def test_surface_trough_against_point_loads(base):
    piles = divide_piles([Pile(0, 0, 6, 1, base)], count=3)
    places = [0.0, 0.9, 1.3, 4.0, 1000.0]
    probes = [(np.array([x]), np.zeros(1), np.ones(1)) for x in places]
    expected = [[summed(probe, cloud(piles, j)) for j in range(4)] for probe in probes]
    actual = points_by_piles(SOIL, np.array([(x, 0.0) for x in places]), piles)
    np.testing.assert_allclose(actual, expected, rtol=1e-3)  # two distances stand for the base


def test_rules_are_means():
    shapes = [Pile(0, 0, 9, 1, 2), *(Pile(x, 0, 9, 1, 2) for x in (2.2, 2.7, 4.6, 30))]
    piles = divide_piles(shapes)
    for rules in (
        rings.within_pile(0.5, 1.7),
        rings.round_pile(0.5, 1.0, np.array([0.0, 0.5, 3.0])),
        rings.between_piles(piles, 4, others=np.arange(4), fine=True),
        rings.between_piles(piles, 2, others=np.arange(2), fine=False),
    ):
        sums = np.add.reduceat(rules.weights[: rules.first[-1]], rules.first[:-1])
        assert sums == pytest.approx(1, abs=1e-10)


def test_rigid_pile_converges_with_its_segments():
    pile = Pile(0, 0, 12.5, 0.5, 0.5)
    values = [
        stiffness(between_piles(SOIL, divide_piles([pile], count=n))) for n in (5, 10, 20, 40)
    ]
    gains = np.diff(values)
    assert (gains > 0).all()  # nested segments can only stiffen a Galerkin model
    assert (gains[1:] < gains[:-1] / 2).all()
    assert values[1] == pytest.approx(values[-1], rel=1e-3)
