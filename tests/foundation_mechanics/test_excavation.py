"""Pits: the ground that they leave, their heave, and the water under the raft."""

import math

import numpy as np
import pytest

import radier
from helpers.mechanics import assert_close, box, column, solve

LAYERS = [
    {"thickness": 3, "modulus": 8e3, "poisson": 0.35, "unit_weight": 17},
    {"thickness": 15, "modulus": 2e4, "modulus_gradient": 1e3, "poisson": 0.2, "unit_weight": 20},
    {"thickness": 20, "modulus": 9e4, "poisson": 0.3, "unit_weight": 21},
]
BELOW_SEVEN = [{"thickness": 11, "modulus": 2.4e4, "modulus_gradient": 1e3, "poisson": 0.2}]
HALF_SPACE = {"modulus": 3e4, "poisson": 0.3, "unit_weight": 20}
RAFT = {"rectangle": [10, 8], "thickness": 0.6, "mesh_size": 2}
PILES = {"positions": [[-2.5, 0], [2.5, 0.5]], "length": 12, "diameter": 0.6}
LOADS = [{"pressure": 120}, column(1, 1, 500)]
WET = {"layers": LAYERS, "water_depth": 2}


def under_corner(length, width, modulus=3e4, poisson=0.3):
    """The settlement at a corner of a rectangle under 1 kPa. Signs may be either."""
    a, b = abs(length), abs(width)
    size = a * math.asinh(b / a) + b * math.asinh(a / b)
    return np.sign(length * width) * size * (1 - poisson**2) / (math.pi * modulus)


def under_rectangle(x, y, half):
    return sum(under_corner(half[0] + i * x, half[1] + j * y) for i in (1, -1) for j in (1, -1))


def test_a_pit_of_no_depth_changes_nothing():
    keys = {"raft": RAFT, "piles": PILES, "loads": LOADS}
    plain = solve(WET, **keys)
    dug = solve(WET, excavation={"depth": 0, "heave_before_raft": 0.2}, **keys)
    for name in plain.data_vars:
        np.testing.assert_allclose(dug[name], plain[name], rtol=1e-12, atol=1e-15, err_msg=name)
    assert dug["heave_max"] == dug["water_pressure"] == dug["excavation_relief"] == 0


def test_a_pit_is_its_cut_profile_under_the_load_less_the_water():
    keys = {"raft": RAFT, "piles": PILES}
    dug = solve(WET, excavation={"depth": 7}, loads=LOADS, **keys)
    by_hand = solve(
        {"layers": BELOW_SEVEN + LAYERS[2:]}, loads=[*LOADS, {"pressure": -49.05}], **keys
    )
    for name in ("settlement", "pile_load", "contact_pressure", "moment_x", "total_load"):
        assert_close(dug[name], by_hand[name], 1e-9)
    assert dug["excavation_relief"] == pytest.approx(3 * 17 + 4 * 20 - 49.05)


def test_the_ground_heaves_in_and_beside_a_pit_as_the_elastic_solution_does():
    probes, half = [[0, 0], [4, 3], [9, 1], [14, -9], [40, 0]], (8, 6)
    result = solve(
        HALF_SPACE,
        raft=RAFT | {"thickness": 0.005},
        excavation={"depth": 5, "outline": box(-8, -6, 8, 6), "heave_before_raft": 0.25},
        output={"probes": probes},
    )
    heave = 100 * np.array([under_rectangle(*at, half) for at in probes])
    np.testing.assert_allclose(result["probe_heave"], heave, rtol=1e-3)
    np.testing.assert_allclose(result["probe_settlement"], -0.75 * heave, rtol=3e-3)


@pytest.mark.parametrize("base", ["smooth", pytest.param("rough", marks=pytest.mark.slow)])
def test_a_load_that_replaces_the_ground_cancels_all_its_heave(base):
    result = solve(
        WET,
        raft=RAFT | {"base": base},
        piles=PILES,
        excavation={"depth": 7, "heave_before_raft": 0},
        loads=[{"pressure": 3 * 17 + 4 * 20}],
        output={"probes": [[9, 2]]},
    )
    heave, load = float(result["heave_max"]), float(result["total_load"])
    assert np.abs(result["settlement"]).max() < 2e-3 * heave
    assert abs(result["probe_settlement"]) < 1e-3 * heave
    assert np.abs(result["pile_load"]).max() < 1e-3 * load


def test_heave_pulls_on_piles_that_hold_a_light_raft_down():
    keys = {"raft": RAFT, "piles": PILES, "loads": [{"pressure": 20}]}
    over, to_come = (
        solve({"layers": LAYERS}, excavation={"depth": 7, "heave_before_raft": share}, **keys)
        for share in (1, 0)
    )
    assert over["pile_load"].min() > 0 > to_come["pile_load"].max()
    assert over["pile_tension_max"] == 0
    assert (to_come["pile_tension"] > -to_come["pile_load"]).all()  # it is greatest lower down
    assert_close(to_come["pile_tension"], -to_come["shaft_force"].min("depth_fraction"), 0.01)
    on_ground = (to_come["contact_pressure"] * to_come["node_area"]).sum()
    assert on_ground + to_come["pile_load"].sum() == pytest.approx(20 * 80)


def test_water_lifts_a_raft_that_has_left_the_ground():
    result = solve(
        WET,
        raft=RAFT | {"contact": "unilateral"},
        piles=PILES | {"positions": box(-3, -2, 3, 2)},
        excavation={"depth": 7},
        loads=[{"pressure": 20}],
    )
    assert result["contact_fraction"] < 0.1
    on_ground = (result["contact_pressure"] * result["node_area"]).sum()
    assert on_ground + result["pile_load"].sum() == pytest.approx((20 - 49.05) * 80)


def test_combinations_scale_the_water_and_are_told_if_they_leave_it_out():
    combinations = {"wet": {"dead": 1, "water": 1.2}, "dry": {"dead": 1, "water": 0}}
    keys = {"raft": RAFT, "excavation": {"depth": 7}, "loads": [{"pressure": 90, "case": "dead"}]}
    result = solve(WET, combinations=combinations | {"forgot": {"dead": 1}}, design={}, **keys)
    assert_close(result["total_load"], 80 * np.array([90 - 1.2 * 49.05, 90, 90]), 1e-12)
    assert_close(result["uplift_load"], [80 * 1.2 * 49.05, 0, 0], 1e-12)
    assert "does not act in forgot;" in str(result.attrs["warnings"])


def test_an_uplift_of_the_users_own_is_not_added_unawares():
    keys = {"raft": RAFT, "excavation": {"depth": 7}}
    with pytest.raises(radier.InputError, match=r"loads.1.pressure.*twice"):
        solve(WET, loads=[{"pressure": 200}, {"pressure": -50, "case": "Water"}], **keys)
    result = solve(WET, loads=[{"pressure": 200}, {"pressure": -50, "case": "uplift"}], **keys)
    assert "load case uplift lifts the raft on top of" in str(result.attrs["warnings"])


def test_piles_that_cannot_hold_the_raft_down_are_told_how_far_they_fall_short():
    keys = {"raft": RAFT, "excavation": {"depth": 7}, "loads": [{"pressure": 20}]}
    with pytest.raises(radier.NoSolutionError, match="would float") as caught:
        solve(WET, piles=PILES | {"shaft_limit": 30}, **keys)
    assert caught.value.load_factor == pytest.approx(2 * 30 * math.pi * 0.6 * 12 / (29.05 * 80))


def test_a_raft_that_would_float_before_its_building_is_up_is_refused_at_once():
    keys = {"raft": RAFT, "excavation": {"depth": 7}, "loads": [{"pressure": 200}]}
    rising = {"dead": [[0, 0.1], [700, 1]], "water": [[0, 0], [10, 1]]}
    with pytest.raises(radier.InputError, match=r"float at 10 days.*3,924 kN.*loading.water"):
        solve(WET, time={"at": [1000], "loading": rising}, **keys)
    pumped = rising | {"water": [[300, 0], [310, 1]]}
    result = solve(WET, time={"at": [1000], "loading": pumped}, **keys)
    assert result["total_load"].item() == pytest.approx(16000 - 3924)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"excavation": {"depth": 38}}, "excavation.depth.*rigid base at 38 m"),
        ({"soil": {"layers": [LAYERS[0], *BELOW_SEVEN]}}, "soil.layers.1.unit_weight.*is missing"),
        ({"soil": {"modulus": 3e4, "poisson": 0.3}}, "soil.unit_weight.*is missing"),
        ({"soil": {"model": "winkler", "subgrade_modulus": 1e4}}, "excavation.*elastic"),
        ({"loads": [{"pressure": 40}]}, "would float.*3,924 kN.*3,200 kN"),
        ({"excavation": {"depth": 7, "outline": box(-5, -4, 4, 4)}}, "10 % of the raft outside"),
        ({"piles": PILES | {"length": 32}}, "piles.length.*31 m below the raft"),
        ({"raft": None, "piles": PILES, "loads": []}, "excavation.outline.*is missing"),
    ],
)
def test_a_pit_that_does_not_fit_is_refused(keys, message):
    study = {"soil": WET, "raft": RAFT, "excavation": {"depth": 7}, "loads": LOADS} | keys
    with pytest.raises(radier.InputError, match=message):
        solve(**study)


def test_a_table_is_not_cut_twice(tmp_path):
    path = tmp_path / "ground.csv"
    path.write_text("Top,Bottom,Modulus (MPa),Poisson,Unit weight\n0,40,30,0.3,20\n")
    with pytest.raises(radier.InputError, match=r"soil.raft_depth.*remove it"):
        solve({"table": str(path), "raft_depth": 7}, raft=RAFT, excavation={"depth": 7})
