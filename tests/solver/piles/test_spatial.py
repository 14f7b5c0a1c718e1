"""Piles as beams in space: their geometry, their own flexibility, and how they are divided."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from helpers.mechanics import assert_close, seeded
from radier_solver.piles.spatial import LATERAL_1, Rod, divide_rods
from radier_solver.soil.half_space import HalfSpace
from radier_solver.soil.tensor import between_rods

EA, GA, EI, GJ = 900.0, 300.0, 20.0, 15.0
STIFFNESSES = [np.array([value]) for value in (EA, GA, EI, GJ)]
RODS = st.builds(
    Rod,
    *[st.floats(-9, 9)] * 2,
    length=st.floats(1, 60),
    diameter=st.floats(0.2, 1),
    base_diameter=st.floats(1, 2),
    rake=st.floats(0, math.pi / 4),
    direction=st.floats(-7, 7),
    free_length=st.floats(0, 5),
)


@seeded(20)
@given(RODS, st.lists(st.floats(-1, 1), min_size=6, max_size=6))
def test_a_rigid_movement_of_the_ground_is_one_of_the_pile(rod, movement):
    piles = divide_rods([rod], (2.0, 7.0))
    assert_close(rod.axes @ rod.axes.T, np.eye(3), 1e-12)
    head = rod.points_at(np.array([-rod.free_length]))
    assert_close(head[0], [rod.x, rod.y, rod.free_length * math.cos(rod.rake)], 1e-12 + 1e-300)
    moved = movement[:3] + np.cross(movement[3:], piles.sample_points - head)
    assert piles.averaging @ moved.ravel() == pytest.approx(piles.transfer @ movement, abs=1e-9)


@seeded(20)
@given(RODS, st.lists(st.floats(0.01, 70), max_size=8))
def test_segments_end_on_every_boundary_that_the_pile_crosses(rod, boundaries):
    levels = divide_rods([rod], boundaries).levels_of(0)
    assert (levels[0], levels[-1]) == (0, rod.length)
    assert np.diff(levels).min() > 0
    for level in np.array(boundaries) / math.cos(rod.rake):
        assert level > rod.length or np.abs(levels - level).min() < 1e-3


def test_the_toe_is_the_tip_of_a_cantilever():
    piles, span = divide_rods([Rod(0, 0, 5, 0.5, 0.5, 0.3, 1.0, 2.0)]), 7.0
    sway = span**3 / (3 * EI) + span / GA
    expected = np.diag([span / EA, sway, sway, span / GJ, span / EI, span / EI])
    expected[2, 4] = expected[4, 2] = span**2 / (2 * EI)
    expected[1, 5] = expected[5, 1] = -(span**2) / (2 * EI)
    assert_close(piles.own_flexibility(STIFFNESSES).toarray()[-6:, -6:], expected, 1e-12)


def test_an_even_load_bends_it_as_the_textbook_says():
    piles, span, fractions = divide_rods([Rod(0, 0, 5, 0.5, 0.5)]), 5.0, np.linspace(0, 1, 8)
    forces = (piles.component == LATERAL_1) * piles.segments.lengths[piles.site]
    found = piles.profiles(forces, np.zeros((1, 6)), STIFFNESSES, fractions)
    x = span * fractions
    bent = x * x * (6 * span**2 - 4 * span * x + x * x) / (24 * EI) + x * (span - x / 2) / GA
    assert_close(found.displacement[0, :, 0], -bent, 1e-12)  # the ground pushes back
    assert_close(found.shear[0, :, 0], span - x, 1e-12)
    assert_close(found.moment[0, :, 1], -((span - x) ** 2) / 2, 1e-12)
    work = forces @ piles.own_flexibility(STIFFNESSES) @ forces
    assert work == pytest.approx(span**5 / (20 * EI) + span**3 / (3 * GA))


def test_the_head_stiffens_towards_a_limit_as_segments_shorten():
    def stiffness(fineness):
        piles = divide_rods([Rod(0, 0, 20, 0.5, 0.5, 0.2)], (), fineness)
        flexibility = between_rods(HalfSpace(0.3), piles) + piles.own_flexibility(
            [np.array([value]) for value in (200, 70, 3, 2.5)]
        )
        return (piles.transfer.T @ np.linalg.solve(flexibility, piles.transfer)).diagonal()

    coarse, fine, finest = map(stiffness, (1, 2, 4))
    assert (coarse < fine).all()
    assert (finest - fine < (fine - coarse) / 2).all()
    assert coarse == pytest.approx(finest, rel=0.01)
