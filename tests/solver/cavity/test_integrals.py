"""The point forces against the laws of elasticity, and the quadrature against closed forms."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from helpers.mechanics import assert_close
from helpers.openings import MODULUS, stresses_from
from radier_solver.cavity.elements import NORMAL, PLACES, POINT, WEIGHT, reach_for, rules
from radier_solver.cavity.kernels import add_displacements

SQUARE = np.column_stack([PLACES, np.zeros(8)])
TRIANGLE = SQUARE[[0, 1, 2, 2, 4, 5, 2, 7]] * np.where(np.arange(8) == 7, 0, 1)[:, None]
SOURCE = np.array([0.3, -0.2, -1.5])
POISSONS = st.floats(0, 0.49)
BURIED = st.tuples(st.floats(1, 4), st.floats(-4, 4), st.floats(-4, -0.1)).map(np.array)


def point_force(source, point, poisson, half_space=True, normal=(0, 0, 1)):
    """Movements and tractions as (direction of the force, axis), for a shear modulus of 1."""
    samples = np.array([[*point, *normal, *np.zeros(8), 1.0]])
    moved = np.zeros((6, 1, 1, 3))
    where = samples, np.array([[0, 1]]), np.array([source]), np.zeros((1, 1, 3))
    for wall, out in zip(np.eye(6), moved, strict=True):
        add_displacements(*where, (float(poisson), half_space), wall[None], out)
    return moved[3:, 0, 0].T, -moved[:3, 0, 0].T


def stress_of(point, poisson, half_space):
    """As (axis of the normal, direction of the force, axis)."""
    return np.array([point_force(SOURCE, point, poisson, half_space, n)[1] for n in np.eye(3)])


@given(BURIED, POISSONS, st.booleans())
def test_tractions_follow_from_the_movements_and_balance(point, poisson, half_space):
    stress = stress_of(point, poisson, half_space)
    for force in range(3):

        def movements(points, force=force):
            return point_force(SOURCE, points[0], poisson, half_space)[0][[force]]

        hooke = -stresses_from(movements, point[None], poisson)[0] * (2 + 2 * poisson) / MODULUS
        assert_close(stress[:, force], hooke, 1e-6)
    divergence = sum(
        sign * stress_of(point + sign * 1e-5 * way, poisson, half_space)[axis] / 2e-5
        for axis, way in enumerate(np.eye(3))
        for sign in (1, -1)
    )
    assert np.abs(divergence).max() < 1e-6 * np.abs(stress).max()


@given(BURIED, POISSONS)
def test_the_half_space_is_reciprocal_and_its_surface_free(point, poisson):
    there, back = point_force(SOURCE, point, poisson)[0], point_force(point, SOURCE, poisson)[0]
    assert_close(there, back.T, 1e-12)
    assert np.abs(point_force(SOURCE, point * [1, 1, 0], poisson)[1]).max() < 1e-14


def test_a_force_on_the_surface_is_boussinesqs():
    settlement = point_force([0.0, 0.0, 0.0], [3, 4, 0], 0.3)[0][2, 2]
    assert settlement == pytest.approx(0.7 / (2 * np.pi * 5))


def integrated(nodes, point, place, function, tolerance=1e-6):
    own = nodes, nodes is TRIANGLE
    samples, [[start, end]] = rules(
        *own, np.array([point]), np.array([place]), reach_for(tolerance)
    )
    samples = samples[start:end]
    return samples[:, WEIGHT] @ function(samples[:, POINT] - point, samples[:, NORMAL]), end - start


@pytest.mark.parametrize("height", [1e-4, 1e-2, 0.5, 3.0, 100.0])
def test_the_order_follows_distance_and_tolerance(height):
    def solid_angle(arms, normals):
        return -np.sum(arms * normals, axis=1) / np.linalg.norm(arms, axis=1) ** 3

    exact, counts = 4 * np.arcsin(1 / (1 + height**2)), []
    for tolerance in (1e-4, 1e-10):
        angle, count = integrated(SQUARE, [0, 0, height], [np.nan] * 2, solid_angle, tolerance)
        assert angle == pytest.approx(exact, rel=10 * tolerance)
        counts.append(count)
    assert counts[0] < counts[1]


@pytest.mark.parametrize(
    ("nodes", "place", "point", "share"),
    [
        (SQUARE, [0.0, 0.0], [0.0, 0, 0], 8),
        (SQUARE, [1.0, 1.0], [1.0, 1, 0], 4),
        (TRIANGLE, [-1.0, -1.0], [-1.0, -1, 0], 2),
        (TRIANGLE, [1.0, 1.0], [1.0, 1, 0], 2),
    ],
)
def test_a_singular_integral(nodes, place, point, share):
    found, _ = integrated(nodes, point, place, lambda arms, _: 1 / np.linalg.norm(arms, axis=1))
    assert found == pytest.approx(share * np.arcsinh(1), rel=1e-6)
