"""The general model against a solid pile, against the vertical model, and in large groups."""

import math

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from helpers.mechanics import assert_close, solve
from helpers.solid_pile import SolidPile
from radier import InputError
from radier.kinds.foundation.adapter import KIND
from radier_solver.foundation.settings import Settings
from radier_solver.ground.profile import Layer

INF = math.inf
CRUST = (Layer(3, 2e5, 0.3), Layer(6, 4e3, 0.5), Layer(INF, 8e4, 0.3))
GROUP = {"grid": {"nx": 3, "ny": 2, "spacing": 2}, "length": 12, "diameter": 0.6}
RAFT = {"rectangle": [6, 4], "thickness": 0.6, "mesh_size": 2}
WIND = {"at": [0.5, 0], "vertical": 3000, "fx": 400, "fy": 100, "mz": 300, "height": 3}


def soil_of(layers):
    return {"layers": [{k: v for k, v in vars(each).items() if v != INF} for each in layers]}


@pytest.mark.parametrize(
    ("layers", "length", "diameter"),
    [
        ((Layer(INF, 3e4, 0.5),), 30, 0.4),
        ((Layer(INF, 3e4, 0.3),), 5, 1.0),
        ((Layer(INF, 3e5, 0.2),), 10, 0.6),
        ((Layer(4, 5e3, 0.4), Layer(9, 1e6, 0.25)), 7, 1.0),
    ],
    ids=["slender", "short", "hard ground", "rock socket"],
)
def test_a_lone_pile_bends_as_a_solid_one_does(layers, length, diameter):
    flexibility, depths, moments = SolidPile(layers, diameter / 2, length, fineness=20).sway()
    piles = {"positions": [[0, 0]], "length": length, "diameter": diameter}
    result = solve(soil_of(layers), piles=piles, loads=[{"at": [0, 0], "fx": 1}])
    stiffness = result.stiffness_matrix.sel(action=["fx", "my"], movement=["ux", "ry"]).values
    assert np.linalg.inv(stiffness) == pytest.approx(flexibility, rel=0.02)
    assert stiffness == pytest.approx(np.linalg.inv(flexibility), rel=0.02)  # a fixed head
    moment = CubicSpline(depths, moments[:, 0])
    places = length * result.depth_fraction.values[:-1]
    upper = places[places < 10 * diameter]  # lower down, the elements are too long to interpolate
    assert_close(result.shaft_moment_y[0, : len(upper)], moment(upper), 0.04)
    assert_close(result.pile_moment_max, moment(np.linspace(0, depths[-1], 999)).max(), 0.03)


def test_a_lone_pile_twists_as_a_solid_one_does():
    piles = {"positions": [[0, 0]], "length": 12, "diameter": 0.6}
    result = solve(soil_of(CRUST), piles=piles, loads=[{"at": [0, 0], "mz": 1}])
    assert_close(result.pile_rz, SolidPile(CRUST, 0.3, 12, fineness=20).twist(), 0.01)


def test_a_lone_pile_settles_alike_in_both_models():
    piles = {"positions": [[0, 0]], "length": 12, "diameter": 0.6, "base_diameter": 1.2}
    vertical, general = (
        solve(soil_of(CRUST), piles=piles | {"model": model}, loads=[{"at": [0, 0], "vertical": 1}])
        for model in ("vertical", "general")
    )
    assert_close(general.pile_settlement, vertical.pile_settlement, 0.003)


def test_pinned_piles_under_vertical_load_are_close_to_the_vertical_model():
    vertical, general = (
        solve(raft=RAFT, piles=GROUP | {"model": model}, loads=[{"pressure": 150}])
        for model in ("vertical", "general")
    )
    assert_close(general.settlement, vertical.settlement, 0.02)
    # Piles that also resist the ground's spreading draw load inward, as they do in a continuum.
    assert_close(general.pile_load, vertical.pile_load, 0.05)


@pytest.mark.parametrize(
    "keys",
    [
        {"raft": RAFT, "springs": [{"at": [1, 0], "stiffness": 2e4}]},
        {"raft": RAFT | {"contact": "none"}, "piles": {"head": "fixed", "rake": [10, 0, 10] * 2}},
        {"raft": RAFT, "piles": {"shaft_limit": 25, "length": [12, 7, 12] * 2}},
    ],
    ids=["on the ground", "raked", "at their limits"],
)
def test_a_few_shapes_stand_for_all_of_a_piles_unknowns(monkeypatch, keys):
    keys = keys | {"piles": GROUP | keys.get("piles", {}), "loads": [WIND]}
    monkeypatch.setattr(KIND, "settings", Settings(most_alike_in_full=10**6))
    full = solve(soil_of(CRUST), **keys)
    monkeypatch.setattr(KIND, "settings", Settings(most_in_full=0))
    reduced = solve(soil_of(CRUST), **keys)
    assert not np.array_equal(reduced.shaft_moment_y, full.shaft_moment_y)
    for name in ("settlement", "pile_load", "pile_ux", "pile_fx", "stiffness_matrix"):
        assert_close(reduced[name], full[name], 2e-3)
    assert_close(reduced.shaft_moment_y, full.shaft_moment_y, 0.015)


@pytest.mark.parametrize(
    ("side", "layers", "message"), [(35, 1, "limit is 1,200"), (18, 100, "segments.*merge")]
)
def test_too_large_a_group_is_refused(side, layers, message):
    soil = soil_of([Layer(0.2, 3e4 + i, 0.3) for i in range(layers - 1)] + [Layer(INF, 5e4, 0.3)])
    piles = GROUP | {"grid": {"nx": side, "ny": side, "spacing": 2}, "length": 25, "head": "fixed"}
    with pytest.raises(InputError, match=message):
        solve(soil, raft=RAFT | {"rectangle": [72, 72]}, piles=piles, loads=[WIND])
