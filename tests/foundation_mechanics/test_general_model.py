"""Piles as beams in space, under caps and rafts: the laws that any elastic body obeys."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from helpers.mechanics import assert_close, box, seeded, solve
from radier import InputError, NoSolutionError

ACTIONS = ("fx", "fy", "fz", "mx", "my", "mz")
PLACES = [[-2, -1.5], [2, -1.2], [1.6, 1.5], [-1.8, 1.1]]
PILES = {"positions": PLACES, "length": 9, "diameter": 0.6}
CAP = {"outline": box(-3, -2.2, 3, 2.2), "mesh_size": 1.5}
WIND = dict(at=[0.5, 0.2], vertical=2000, fx=300, fy=-120, mx=150, my=400, mz=250)  # noqa: C408


def one_pile(load, **piles):
    piles = {"positions": [[0, 0]], "length": 12, "diameter": 0.6, **piles}
    return solve(piles=piles, loads=[{"at": [0, 0], **load}])


def resultant(places, actions):
    """Six components about the origin, from forces and moments at points."""
    places, actions = np.atleast_2d(places, actions)
    moments = actions[:, 3:] + np.cross(places, actions[:, :3])
    return np.concatenate([actions[:, :3].sum(axis=0), moments.sum(axis=0)])


def on_heads(result, height=0.0):
    places = np.column_stack([result.pile_x, result.pile_y, np.full(result.sizes["pile"], height)])
    return resultant(places, np.column_stack([result[f"pile_{name}"] for name in ACTIONS]))


@pytest.mark.parametrize(
    ("piles", "load", "general"),
    [
        ({}, {"fx": 0}, 0),
        ({"head": "pinned", "rake": 0}, {}, 0),
        ({}, {"fy": 1}, 1),
        ({}, {"mx": 1}, 1),
        ({"head": "fixed"}, {}, 1),
        ({"rake": 5, "rake_direction": 0}, {}, 1),
        ({"free_length": 1}, {}, 1),
        ({"model": "general"}, {}, 1),
    ],
)
def test_a_study_gets_the_general_model_when_it_needs_it(piles, load, general):
    assert one_pile({"vertical": 100, **load}, **piles).general_model == general


@pytest.mark.parametrize("head", ["pinned", "fixed"])
@pytest.mark.parametrize("section", [{"rigid": True}, {"thickness": 0.5}])
def test_all_six_equations_hold_for_a_cap_on_raked_piles(head, section):
    piles = PILES | {"head": head, "rake": [0, 10, 15, 5], "free_length": 1.5}
    result = solve(
        raft=CAP | section | {"contact": "none"}, piles=piles, loads=[WIND | {"height": 2}]
    )
    applied = resultant([0.5, 0.2, 3.5], [300, -120, -2000, 150, 400, 250])
    assert_close(on_heads(result, 1.5), applied, 1e-9)
    matrix = result.stiffness_matrix.values
    assert_close(matrix, matrix.T, 1e-9)
    assert np.linalg.eigvalsh(matrix).min() > 0
    if head == "pinned":
        assert_close(
            result.shaft_moment_x[:, 0] + result.pile_moment_max, result.pile_moment_max, 1e-9
        )


def test_the_stiffness_matrix_gives_back_the_load_on_a_rigid_raft():
    result = solve(raft=CAP | {"rigid": True}, piles=PILES | {"head": "fixed"}, loads=[WIND])
    first = result.isel(pile=0)
    turn = np.array([first.pile_rx, first.pile_ry, first.pile_rz])
    moved = np.array([first.pile_ux, first.pile_uy, -first.pile_settlement])
    centre = moved - np.cross(turn, [*PLACES[0], 0])
    applied = resultant([0.5, 0.2, 0], [300, -120, -2000, 150, 400, 250])
    assert_close(result.stiffness_matrix.values @ [*centre, *turn], applied, 1e-8)


@seeded(3)
@given(st.floats(5, 355))
def test_turning_the_model_with_its_loads_changes_nothing(degrees):
    def turned(angle):
        c, s = np.cos(np.radians(angle)), np.sin(np.radians(angle))
        turn = np.array([[c, s], [-s, c]])
        (fx, fy), (mx, my) = np.array([[300, -120], [150, 400]]) @ turn
        load = WIND | {"at": WIND["at"] @ turn, "fx": fx, "fy": fy, "mx": mx, "my": my}
        raft = {"outline": CAP["outline"] @ turn, "rigid": True, "contact": "none", "mesh_size": 3}
        piles = PILES | {"positions": PLACES @ turn, "head": "fixed", "rake": 8}
        result = solve(raft=raft, piles=piles | {"rake_direction": angle - 20}, loads=[load])
        return result, np.column_stack([result.pile_ux, result.pile_uy]) @ turn.T

    (plain, moved), (other, moved_back) = turned(0), turned(degrees)
    assert_close(moved_back, moved, 1e-5)
    for name in ("pile_load", "pile_moment", "pile_shear", "pile_settlement", "pile_rz"):
        assert_close(other[name], plain[name], 1e-5)


def test_a_slight_rake_is_continuous_with_none():
    keys = {"raft": CAP | {"thickness": 0.5}, "loads": [WIND]}
    upright, raked = (solve(piles=PILES | {"rake": rake}, **keys) for rake in (0, 0.01))
    for name in ("pile_load", "pile_ux", "pile_moment", "settlement"):
        assert_close(raked[name], upright[name], 1e-3)


def test_a_free_length_adds_a_cantilever_to_the_pile():
    force, height = 50.0, 3.0
    tall = one_pile({"fx": force}, free_length=height)
    flush = one_pile({"fx": force, "my": force * height})
    bending = force * height**3 / (3 * 3e7 * np.pi * 0.6**4 / 64)
    shearing = force * height / (36 / 41 * 3e7 / 2.4 * np.pi * 0.3**2)  # Cowper's κ at ν = 0.2
    assert_close(tall.pile_ux, flush.pile_ux + height * flush.pile_ry + bending + shearing, 1e-9)
    assert tall.pile_length_total == 15
    assert_close(
        tall.shaft_moment_y[0, 4], force * height, 1e-9
    )  # a fifth of the way is the ground


def test_a_lone_pile_is_reciprocal_and_a_fixed_head_does_not_turn():
    pushed, turned = one_pile({"fx": 1}), one_pile({"my": 1})
    assert_close(pushed.pile_ry, turned.pile_ux, 1e-9)
    fixed = one_pile({"fx": 1}, head="fixed")
    assert fixed.pile_ry == 0
    assert_close(fixed.pile_ux * pushed.stiffness_matrix.sel(action="fx", movement="ux"), 1, 1e-9)


def test_a_thick_raft_tends_to_a_rigid_one():
    piles = PILES | {"head": "fixed"}
    rigid, stiff = (
        solve(raft=CAP | section, piles=piles, loads=[WIND])
        for section in ({"rigid": True}, {"thickness": 1, "modulus": 3e12})
    )
    for name in ("pile_load", "pile_ux", "pile_my", "stiffness_matrix"):
        assert_close(stiff[name], rigid[name], 1e-3)


def test_a_cap_on_one_line_of_piles_stands_only_if_their_heads_are_fixed():
    keys = {"raft": CAP | {"rigid": True, "contact": "none"}, "loads": [WIND]}
    piles = PILES | {"positions": [[-2, 0], [2, 0]]}
    with pytest.raises(NoSolutionError, match="tips over"):
        solve(piles=piles, **keys)
    assert solve(piles=piles | {"head": "fixed"}, **keys).equilibrium_error < 1e-9


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"piles": None}, r"loads\.0\.fx: needs piles"),
        ({"piles": PILES | {"model": "vertical"}}, r"piles\.model: .*loads\.0\.fx"),
        ({"piles": PILES | {"rake": 50}}, r"piles\.rake"),
        ({"piles": PILES | {"free_length": 1}}, r"piles\.free_length: .*contact"),
        ({"piles": PILES | {"rake": 30, "rake_direction": [4, 184, 0, 180]}}, "0 and 1 meet"),
        ({"loads": [{"pressure": 10, "fx": 5}]}, r"loads\.0\.fx: does not apply"),
        ({"loads": [{"at": [0, 0], "vertical": 5, "height": 5}]}, r"loads\.0\.height"),
    ],
)
def test_what_cannot_be_modelled_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        solve(**{"raft": CAP | {"rigid": True}, "piles": PILES, "loads": [WIND]} | keys)
