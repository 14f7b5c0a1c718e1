"""Pile heads below and above the raft's underside."""

import math

import numpy as np
import pytest

import radier
from helpers.mechanics import CONCRETE, SOIL, assert_close, box, column, solve
from radier.kinds.foundation.adapter import FoundationKind
from radier_solver.foundation.settings import Settings
from radier_solver.workspace import Workspace

CLAY = {"thickness": 10, "modulus": 2e4, "poisson": 0.3, "shaft_limit": 40, "base_limit": 500}
SAND = {"modulus": 1e5, "poisson": 0.3, "shaft_limit": 100, "base_limit": 4000}
LAYERED = {"layers": [CLAY, SAND]}
ELASTIC = {"layers": [{"thickness": 10, "modulus": 2e4, "poisson": 0.3}, SOIL | {"modulus": 1e5}]}
RAFT = {"rectangle": [8, 6], "thickness": 0.7, "mesh_size": 2}
GROUP = {"positions": box(-2.5, -1.7, 2.5, 1.7), "length": 9, "diameter": 0.6}
STEPPED = GROUP | {"head_depth": [0, 2, -1.2, 3.5]}
LONE = {"positions": [[0, 0]], "diameter": 0.6}


@pytest.mark.parametrize("model", ["vertical", "general"])
def test_each_shaft_and_toe_takes_the_limits_of_its_own_strata(model):
    piles = GROUP | {"head_depth": [0, 2, -1.5, 11], "model": model}
    result = solve(LAYERED, raft=RAFT, piles=piles, loads=[{"pressure": 20}])
    shafts = np.array([9 * 40, 8 * 40 + 100, 7.5 * 40, 9 * 100]) * math.pi * 0.6
    bases = np.array([500, 4000, 500, 4000]) * math.pi * 0.09
    assert result.pile_capacity.values == pytest.approx(shafts + bases)
    assert (result.pile_length.values == 9).all()
    assert result.pile_length_total == 36


@pytest.mark.parametrize("soil", [SOIL, ELASTIC], ids=["half-space", "layers"])
@pytest.mark.parametrize("model", ["vertical", "general"])
def test_a_sunken_pile_is_a_longer_one_whose_top_carries_nothing(soil, model):
    """The upper 3 m are a layer with no friction, and the pile is rigid."""
    top, *rest = soil.get("layers", [soil])
    lower = top | ({"thickness": 7} if rest else {})
    sleeved = {"layers": [top | {"thickness": 3, "shaft_limit": 0}, lower, *rest]}
    piles, keys = LONE | {"rigid": True, "model": model}, {"loads": [column(0, 0, 1000)]}
    keys["output"] = {"probes": [[0.5, 0], [4, 0]]}
    long = solve(sleeved, piles=piles | {"length": 13}, **keys)
    sunk = solve(soil, piles=piles | {"length": 10, "head_depth": 3}, **keys)
    assert_close(sunk.pile_settlement, long.pile_settlement, 0.01)
    assert_close(sunk.probe_settlement, long.probe_settlement, 0.01)


@pytest.mark.parametrize("element", ["segments", "quadratic"])
def test_a_head_above_the_soil_adds_the_shortening_of_that_part(element):
    piles, loads = LONE | {"element": element}, [column(0, 0, 1000)]
    high = solve(piles=piles | {"length": 12, "head_depth": -2}, loads=loads)
    level = solve(piles=piles | {"length": 10}, loads=loads)
    shortening = 1000 * 2 / (CONCRETE * math.pi * 0.09)
    assert_close(high.pile_settlement - level.pile_settlement, [shortening], 1e-6)
    assert not high.general_model


def test_the_quadratic_element_and_the_general_model_agree_with_segments():
    """With no cap, whose turning would push a lowered head sideways in the general model."""
    keys = {"loads": [column(*at, 1000) for at in GROUP["positions"]]}
    plain = solve(piles=STEPPED, **keys)
    for other in ({"element": "quadratic"}, {"model": "general"}):
        result = solve(piles=STEPPED | other, **keys)
        assert_close(result.pile_settlement, plain.pile_settlement, 0.01)


@pytest.mark.parametrize("head", ["pinned", "fixed"])
@pytest.mark.parametrize("raft", [{"rigid": True}, {"thickness": 0.7}], ids=["rigid", "flexible"])
def test_the_heads_balance_the_load_at_their_own_levels(head, raft):
    raft = raft | {"rectangle": [8, 6], "mesh_size": 2, "contact": "none"}
    piles = STEPPED | {"head": head, "rake": [0, 8, 5, 0]}
    result = solve(raft=raft, piles=piles, loads=[column(0, 0, 2000, fx=300, fy=-120)])
    places = np.column_stack([GROUP["positions"], np.negative(STEPPED["head_depth"])])
    forces, couples = (np.transpose([result[f"pile_{k}{a}"] for a in "xyz"]) for k in "fm")
    assert forces.sum(axis=0) == pytest.approx([300, -120, -2000])
    assert np.abs((np.cross(places, forces) + couples).sum(axis=0)).max() < 1e-5
    assert (np.abs(couples[[0, 3], :2]).max() < 1e-6) == (head == "pinned")


def test_a_large_group_in_few_shapes_keeps_its_levels():
    piles = {"grid": {"nx": 3, "ny": 3, "spacing": [2.8, 2.2]}, "length": 9, "diameter": 0.6}
    piles |= {"head": "fixed", "head_depth": [0, 2, 2, 2, 2, 2, -1, 0, 0]}
    study = radier.Study(soil=ELASTIC, raft=RAFT, piles=piles, loads=[column(1, 0, 5000, fx=400)])
    full, reduced = (
        FoundationKind(Settings(most_in_full=most))
        .solve(study, Workspace(), ["pile_load", "pile_fx"])
        .values
        for most in (10**6, 10)
    )
    for name in full:
        assert_close(reduced[name], full[name], 0.01)


def test_a_thick_cap_on_stepped_heads_is_a_rigid_one():
    cap = {"rectangle": [8, 6], "mesh_size": 2, "contact": "none"}
    keys = {"piles": STEPPED | {"head": "fixed"}, "loads": [column(0, 0, 2000, fx=300)]}
    rigid = solve(raft=cap | {"rigid": True}, **keys)
    stiff = solve(raft=cap | {"thickness": 1, "modulus": 1e5 * CONCRETE}, **keys)
    assert_close(stiff.pile_ux, rigid.pile_ux, 1e-3)
    assert np.ptp(rigid.pile_ux.values) > 0.01 * np.abs(rigid.pile_ux).max()


@pytest.mark.parametrize("head", ["pinned", "fixed"])
def test_slopes_by_length_are_those_of_solving_again(head):
    loads = [column(0.5, 0, 4000, fx=200 * (head == "fixed"))]
    study = radier.Study(soil=ELASTIC, raft=RAFT, piles=STEPPED | {"head": head}, loads=loads)
    slopes = radier.gradient(study, "settlement_max", ["piles.length"]).piles_length
    for pile in (2, 3):
        steps = 1e-3 * np.eye(4)[pile]
        less, more = (
            radier.solve(study.with_values({"piles.length": 9 + s})) for s in (-steps, steps)
        )
        expected = float(more.settlement_max - less.settlement_max) / 2e-3
        assert float(slopes[pile]) == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"head_depth": 2}, r"piles\.length.*toe of pile 0 at 11 m, past the rigid base"),
        ({"head_depth": [0, 0, -8.8, 0]}, r"piles\.head_depth.*less than a diameter of pile 2"),
        ({"head_depth": 1, "free_length": 1}, "together with free_length"),
        ({"head_depth": [1, 0]}, "2 values for 4 piles"),
    ],
)
def test_heads_that_cannot_stand_there_are_refused(keys, message):
    with pytest.raises(radier.InputError, match=message):
        radier.Study(
            soil={"layers": [CLAY]}, raft=RAFT, piles=GROUP | keys, loads=[{"pressure": 1}]
        )
