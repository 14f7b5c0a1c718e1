"""Combinations, self-weight, thickness zones and the raft's stiffness ratio."""

import numpy as np
import pytest
from scipy.integrate import quad

from helpers.mechanics import CONCRETE, assert_close, box, column, solve, winkler

RAFT = {"rectangle": [12, 8], "thickness": 0.6, "mesh_size": 2}
PILES = {"positions": box(-4, -2, 4, 2), "length": 12, "diameter": 0.6}


def every_form(dead=1.0, live=1.0, wind=1.0):
    return [
        {"self_weight": 25 * dead},
        column(2, 1, 800 * dead),
        {"pressure": 30 * live, "region": box(-5, -3, 0, 1), "case": "live"},
        {"line": [[-3, 3], [4, 3]], "distributed": 50 * live, "case": "live"},
        {"at": [-1, 0], "fz": 100 * wind, "mx": 900 * wind, "my": 6000 * wind, "case": "wind"},
    ]


@pytest.mark.parametrize("nonlinear", [False, True], ids=["linear", "nonlinear"])
def test_a_combination_is_its_factored_loads_solved_whole(nonlinear):
    keys = {"raft": RAFT, "piles": PILES}
    if nonlinear:
        keys = {"raft": RAFT | {"contact": "unilateral"}, "piles": PILES | {"shaft_limit": 10}}
    combinations = {
        "gravity": {"dead": 1.35, "live": 1.5, "wind": 0},
        "storm": {"dead": 0.9, "live": 0.2, "wind": -1.5},
    }
    result = solve(loads=every_form(), combinations=combinations, **keys)
    alone = [solve(loads=every_form(**factors), **keys) for factors in combinations.values()]
    assert (alone[1].contact_fraction < 1) == nonlinear
    for name in ("settlement_max", "pile_load", "moment_min"):
        values = np.array([each[name] for each in alone])
        # A moment of zero is no load, but the column that carries it still shapes the mesh.
        assert_close(result[name], values, 1e-7)
        assert_close(result[f"{name}_envelope"], [values.min(axis=0), values.max(axis=0)], 1e-7)


def test_self_weight_follows_the_thickness_of_each_zone_on_the_raft():
    zones = [{"region": box(2, -9, 9, 9), "thickness": 1.0}]
    raft = RAFT | {"zones": zones, "holes": [box(1, -1, 3, 1)]}
    weight = solve(raft=raft, loads=[{"self_weight": 25}])
    volume = 0.6 * (64 - 2) + 1.0 * (32 - 2)
    assert weight.concrete_volume == pytest.approx(volume)
    assert weight.total_load == pytest.approx(25 * volume)
    extra = {"pressure": 10, "region": zones[0]["region"], "clip": True}
    assert_close(
        solve(raft=raft, loads=[{"pressure": 15}, extra]).settlement, weight.settlement, 1e-7
    )


def test_a_zone_over_the_whole_raft_is_a_thicker_raft():
    zones = [{"region": box(-20, -20, 20, 20), "thickness": 1.4}]
    keys = {"piles": PILES, "loads": [column(1, 1, 3000)]}
    zoned, thick = (
        solve(raft=RAFT | part, **keys) for part in ({"zones": zones}, {"thickness": 1.4})
    )
    assert_close(zoned.settlement, thick.settlement, 1e-7)
    assert_close(zoned.moment_x, thick.moment_x, 1e-7)


@pytest.mark.parametrize("middle", [0.2, 0.6], ids=["thinner", "thicker"])
def test_stepped_raft_bends_as_a_stepped_beam(middle):
    zones = [{"region": box(-2.3, -2, 2.3, 2), "thickness": middle}]
    result = solve(
        winkler(1e-2),  # so soft that its pressure is even
        raft={
            "rectangle": [10, 4],
            "thickness": 0.3,
            "poisson": 0,
            "element": "dkt",
            "zones": zones,
        },
        loads=[{"line": [[0, -2], [0, 2]], "distributed": 10}],
        output={"probes": [[0, 0], [5, 0], [-5, 0], [1.5, 0], [3.2, 0]]},
    )

    def curvature(x):
        return (5 - x) ** 2 / 2 / (CONCRETE * (middle if x < 2.3 else 0.3) ** 3 / 12)

    sag, _ = quad(lambda x: curvature(x) * (5 - x), 0, 5, points=[2.3])
    settlement = result.probe_settlement
    # The mesh has a row of nodes on the step, so the error is that of a plain beam.
    assert settlement[0] - settlement[1:3].mean() == pytest.approx(sag, rel=1e-2)
    assert_close(result.probe_moment_x[3:], [3.5**2 / 2, 1.8**2 / 2], 2e-2)


def test_a_region_and_a_footprint_of_the_same_size_load_the_raft_alike():
    keys = {"raft": RAFT | {"mesh_size": None}, "output": {"probes": [[2.5, 1]]}}
    region = solve(loads=[{"pressure": 500, "region": box(1, 0, 4, 2)}], **keys)
    footprint = solve(loads=[column(2.5, 1, 3000, size=[3, 2])], **keys)
    # One acts on the patches and one on the plate, each with its own mesh.
    assert_close(footprint.settlement_max, region.settlement_max, 3e-3)
    for name in ("probe_moment_x", "probe_moment_y"):
        assert_close(footprint[name], region[name], 3e-2)


def test_rafts_of_one_stiffness_ratio_settle_in_one_shape():
    def shape(scale, modulus, soil_poisson, raft_modulus):
        raft = {"rectangle": [12 * scale, 6 * scale], "mesh_size": 1.5 * scale, "element": "dkt"}
        result = solve(
            {"modulus": modulus, "poisson": soil_poisson},
            raft=raft | {"stiffness_ratio": 0.1, "modulus": raft_modulus},
            loads=[{"pressure": 100}],
        )
        return float(result.settlement_differential / result.settlement_mean)

    assert shape(3, 2e5, 0.5, 2e8) == pytest.approx(shape(1, 1e4, 0.1, 3e7), rel=1e-4)


def test_stiffness_ratio_by_hand():
    # 5.57 × 1000 × 0.91/0.96 × √(1/4) × (1/20)³ is 0.32999.
    raft = {"rectangle": [5, 20], "stiffness_ratio": 0.32999, "mesh_size": 3}
    assert solve(raft=raft, loads=[{"pressure": 1}]).thickness == pytest.approx(1, rel=1e-4)


def test_a_rigid_raft_is_the_limit_of_a_stiff_one():
    plan = {"rectangle": [12, 8], "mesh_size": 2, "element": "dkt"}
    rigid, stiff = (
        solve(raft=plan | part, piles=PILES, loads=[column(2, 1, 3000)])
        for part in ({"rigid": True}, {"stiffness_ratio": 1e6})
    )
    for name in ("settlement", "pile_load", "moment_x"):
        assert_close(stiff[name], rigid[name], 1e-4)  # bending falls as one over the ratio
