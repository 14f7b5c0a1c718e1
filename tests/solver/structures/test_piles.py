"""Piles as beams in space: their geometry, their own flexibility, and how they are divided."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from helpers.mechanics import assert_close, seeded
from helpers.piles import (
    between_piles,
    divide_beams,
    own_flexibility,
)
from radier_solver.ground.half_space import HalfSpace
from radier_solver.structures.pile import cantilever
from radier_solver.structures.pile.pile import Pile

EA, GA, EI, GJ = 900.0, 300.0, 20.0, 15.0
STIFFNESSES = np.array([[EA, GA, EI, GJ]])
PILES = st.builds(
    Pile,
    *[st.floats(-9, 9)] * 2,
    **{name: st.just(value) for name, value in list(Pile._field_defaults.items())[3:]},
    length=st.floats(1, 60),
    diameter=st.floats(0.2, 1),
    base_diameter=st.floats(1, 2),
    rake=st.floats(0, math.pi / 4),
    direction=st.floats(-7, 7),
    free_length=st.floats(0, 5),
)


@seeded(20)
@given(PILES, st.lists(st.floats(-1, 1), min_size=6, max_size=6))
def test_a_rigid_movement_of_the_ground_is_one_of_the_pile(pile, movement):
    piles = divide_beams([pile], (2.0, 7.0))
    assert_close(piles.axes[0] @ piles.axes[0].T, np.eye(3), 1e-12)
    head = piles.points_at(0, np.array([-pile.free_length]))
    assert_close(head[0], [pile.x, pile.y, pile.free_length * math.cos(pile.rake)], 1e-12 + 1e-300)
    points, averaging = piles.quadrature()
    moved = movement[:3] + np.cross(movement[3:], points - head)
    assert averaging @ moved.ravel() == pytest.approx(piles.transfer @ movement, abs=1e-9)


@seeded(20)
@given(PILES, st.lists(st.floats(0.01, 70), max_size=8))
def test_segments_end_on_every_boundary_that_the_pile_crosses(pile, boundaries):
    levels = divide_beams([pile], boundaries).levels_of(0)
    assert (levels[0], levels[-1]) == (0, pile.length)
    assert np.diff(levels).min() > 0
    for level in np.array(boundaries) / math.cos(pile.rake):
        assert level > pile.length or np.abs(levels - level).min() < 1e-3


def test_the_toe_is_the_tip_of_a_cantilever():
    piles, span = divide_beams([Pile(0, 0, 5, 0.5, 0.5, 0.3, 1.0, 2.0)]), 7.0
    sway = span**3 / (3 * EI) + span / GA
    expected = np.diag([span / EA, sway, sway, span / GJ, span / EI, span / EI])
    expected[2, 4] = expected[4, 2] = span**2 / (2 * EI)
    expected[1, 5] = expected[5, 1] = -(span**2) / (2 * EI)
    assert_close(cantilever.flexibility(piles, STIFFNESSES).toarray()[-6:, -6:], expected, 1e-12)


def test_an_even_load_bends_it_as_the_textbook_says():
    piles, span, fractions = divide_beams([Pile(0, 0, 5, 0.5, 0.5)]), 5.0, np.linspace(0, 1, 8)
    forces = np.outer(piles.segments.lengths, np.eye(6)[1]).ravel()
    moved = cantilever.displacements(piles, STIFFNESSES, forces, np.zeros((1, 6)), fractions)
    carried = cantilever.section_forces(piles, forces, fractions)
    x = span * fractions
    bent = x * x * (6 * span**2 - 4 * span * x + x * x) / (24 * EI) + x * (span - x / 2) / GA
    assert_close(moved[0, :, 0], -bent, 1e-12)  # the ground pushes back
    assert_close(carried[0, :, 1], span - x, 1e-12)
    assert_close(carried[0, :, 5], -((span - x) ** 2) / 2, 1e-12)
    work = forces @ cantilever.flexibility(piles, STIFFNESSES) @ forces
    assert work == pytest.approx(span**5 / (20 * EI) + span**3 / (3 * GA))


def test_the_head_stiffens_towards_a_limit_as_segments_shorten():
    def stiffness(fineness):
        piles = divide_beams([Pile(0, 0, 20, 0.5, 0.5, 0.2)], (), fineness=fineness)
        flexibility = between_piles(HalfSpace(0.3), piles) + own_flexibility(piles, 200, 70, 3, 2.5)
        return (piles.transfer.T @ np.linalg.solve(flexibility, piles.transfer)).diagonal()

    coarse, fine, finest = map(stiffness, (1, 2, 4))
    assert (coarse < fine).all()
    assert (finest - fine < (fine - coarse) / 2).all()
    assert coarse == pytest.approx(finest, rel=0.01)


@seeded(10)
@given(PILES)
def test_flexibility_is_the_integral_of_the_section_forces(pile):
    """By virtual work, with section forces at enough places for the trapezoidal rule."""
    piles, fractions = divide_beams([pile], (2.0, 7.0), segments=4), np.linspace(0, 1, 4001)
    one, other = np.random.default_rng(0).uniform(0, 1, (2, len(piles.owner)))
    first, second = (cantilever.section_forces(piles, q, fractions)[0] for q in (one, other))
    strains = second / [EA, GA, GA, GJ, EI, EI]
    work = np.trapezoid((first * strains).sum(axis=1), fractions) * (pile.length + pile.free_length)
    assert one @ cantilever.flexibility(piles, STIFFNESSES) @ other == pytest.approx(work, rel=1e-3)
    transposed = cantilever.section_work(piles, strains[None], fractions)
    assert one @ transposed == pytest.approx((first * strains).sum())
