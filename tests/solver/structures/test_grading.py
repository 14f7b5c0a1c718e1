import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from helpers.piles import (
    divide_piles,
    own_flexibility,
)
from radier_solver.structures.pile.grading import BENDING, SLIVER
from radier_solver.structures.pile.group import PileGroup
from radier_solver.structures.pile.pile import Pile


def levels(length, boundaries=(), diameter=0.8):
    return divide_piles([Pile(0, 0, length, diameter, diameter)], boundaries).levels


def test_segments_shorten_evenly_towards_both_ends():
    lengths = np.diff(levels(20))
    assert len(lengths) == 10
    assert lengths == pytest.approx(lengths[::-1])
    assert (np.diff(lengths[:5]) > 0).all()


def test_boundaries_at_or_below_the_toe_change_nothing():
    assert np.array_equal(levels(20, (20, 35)), levels(20))


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(st.floats(1, 100), st.floats(0.2, 3), st.lists(st.floats(1e-5, 50), max_size=12))
def test_no_segment_straddles_a_boundary_or_is_a_sliver(length, diameter, thicknesses):
    boundaries = np.cumsum(thicknesses)
    cuts = levels(length, boundaries, diameter)
    assert (cuts[0], cuts[-1]) == (0, length)
    assert np.diff(cuts).min() > 0.999 * SLIVER
    for depth in boundaries[boundaries < length]:
        assert np.abs(cuts - depth).min() < 1.001 * SLIVER


def test_toe_just_past_a_boundary():
    assert len(levels(20 + SLIVER / 2, (8, 20))) == len(levels(19.999, (8, 20)))
    assert levels(20.001, (8, 20))[-2:] == pytest.approx([20, 20.001])


def test_rock_socket_is_graded():
    cuts = levels(22, (20,))
    socket = np.diff(cuts[cuts >= 20])
    assert len(socket) >= 5
    assert socket[0] < 0.8 / 4


def test_thin_layers_get_one_segment_each():
    assert len(levels(20, 0.5 * np.arange(1, 101))) == 41


def test_levels_move_smoothly_while_the_toe_stays_in_a_layer():
    lengths = np.linspace(18.2, 60, 400)
    moves = np.diff([levels(length, (8, 18)) for length in lengths], axis=0)
    assert moves.min() >= 0
    assert moves.max() == pytest.approx(lengths[1] - lengths[0])


def test_piles_are_alike_only_with_the_same_base():
    shapes = [Pile(x, 0, 9, 0.5, base) for x, base in enumerate((0.5, 1.5, 0.5))]
    piles = divide_piles(shapes)
    assert piles.alike() == [[0, 2], [1]]
    assert piles.base_radii == pytest.approx([0.25, 0.75, 0.25])


def test_a_varied_pile_keeps_its_numbers_of_segments():
    pile = Pile(0, 0, 8, 0.6, 0.6)
    deeper = [pile._replace(length=8.01)]
    like = PileGroup.of([pile], (8,), BENDING._replace(pieces=9), 6)
    anew, kept = (
        PileGroup.of(deeper, (8,), BENDING._replace(pieces=9), 6, each) for each in (None, like)
    )
    assert len(anew.owner) != len(like.owner)
    assert kept.segments.levels == pytest.approx(like.segments.levels, abs=0.0101)


def test_shortening_holds_the_strain_energy_of_a_bar():
    piles = divide_piles([Pile(0, 0, 5, 0.5, 0.5), Pile(3, 0, 20, 0.8, 0.8)], (8,))
    own, both = piles.sites_of(1), own_flexibility(piles, 1.0).toarray()
    flexibility, uniform = both[own, own], np.append(np.diff(piles.levels[own]) / 20, 0)
    assert not both[piles.sites_of(0), own].any()
    assert flexibility[-1, -1] == pytest.approx(20)
    assert uniform @ flexibility @ uniform == pytest.approx(20 / 3)
