"""Lift-off, limits on piles and bearing pressure, and collapse."""

import math

import numpy as np
import pytest
import shapely

import radier
from helpers.mechanics import SOIL, assert_close, box, column, solve, winkler
from helpers.random_rafts import bounded_foundation

LIFTING = {"rectangle": [10, 6], "thickness": 1.0, "contact": "unilateral", "mesh_size": 1.5}
PILES = {"positions": box(-3, -2, 3, 2), "length": 10, "diameter": 0.5}
LIMITED = PILES | {"shaft_limit": 40, "base_limit": 1000}
SHAFT, BASE = 40 * math.pi * 0.5 * 10, 1000 * math.pi * 0.25**2


def collapse_factor(**keys):
    with pytest.raises(radier.NoSolutionError) as caught:
        solve(**keys)
    return caught.value.load_factor


def test_rigid_circle_lifts_from_a_third_of_its_radius():
    before, after = solve(
        raft={"radius": 6, "rigid": True, "contact": "unilateral"},
        loads=[column(0, 0, 1000), column(0, 0, my=2000, case="wind")],
        # The edge patches stand a little inside the rim, which delays lift-off by under 2 %.
        combinations={"before": {"dead": 1, "wind": 0.98}, "after": {"dead": 1, "wind": 1.02}},
    ).contact_fraction
    assert before == 1
    assert after < 1


def test_rigid_rectangle_on_springs_bears_on_a_triangle_of_pressure():
    result = solve(
        winkler(1e4),
        raft={"rectangle": [10, 6], "rigid": True, "contact": "unilateral"},
        loads=[column(3, 0, 1800)],
    )
    # Contact runs over three times the load's distance from the edge, to within half a patch.
    assert result.contact_fraction == pytest.approx(0.6, abs=0.02)
    assert_close(result.settlement, 100 / 1e4 * (result.node_x + 1) / 6, 1e-2)
    assert (result.contact_pressure[result.node_x < -1.5] == 0).all()
    assert (result.contact_pressure >= 0).all()


def test_lift_off_changes_nothing_while_all_is_in_contact():
    keys = {"piles": PILES, "loads": [{"pressure": 80}, column(1, 0, 500)]}
    bonded = solve(raft=LIFTING | {"contact": "bilateral"}, **keys)
    assert_close(solve(raft=LIFTING, **keys).settlement, bonded.settlement, 1e-9)


def test_a_bonded_raft_that_pulls_on_the_soil_warns():
    study = radier.Study(
        soil=SOIL, raft=LIFTING | {"contact": "bilateral"}, loads=[column(3.2, 0, 3000)]
    )
    with pytest.warns(radier.RadierWarning, match="pulls on the soil"):
        radier.solve(study)
    centred = study.with_values({"loads.0.at": [0.5, 0], "raft.mesh_size": None})
    assert radier.solve(centred).attrs["warnings"] == "[]"


@pytest.mark.parametrize(
    ("raft", "piles", "load", "factor"),
    [
        ({}, None, {"pressure": -10}, 0),
        ({}, None, column(4, 0, 1000, my=1500), 0),
        ({"bearing_limit": 100}, None, {"pressure": 125}, 0.8),
        ({}, LIMITED, {"pressure": -100}, 4 * SHAFT / 6000),
        ({"bearing_limit": 50}, LIMITED, {"pressure": 200}, (4 * (SHAFT + BASE) + 3000) / 12000),
        ({"contact": "none"}, LIMITED, column(0, 0, my=2e4), 4 * SHAFT * 3 / 2e4),
        ({"contact": "none"}, LIMITED, column(3, 0, 4000), 2 * (SHAFT + BASE) / 4000),
    ],
    ids=["uplift", "off the raft", "bearing", "piles pulled", "all at once", "moment", "one row"],
)
def test_collapse_load_follows_statics(raft, piles, load, factor):
    keys = {"piles": piles} if piles else {}
    found = collapse_factor(raft=LIFTING | raft, loads=[load], **keys)
    assert found == pytest.approx(factor, abs=1e-7)  # the linear programme's tolerance


def test_eccentric_load_collapses_on_meyerhof_s_effective_area():
    raft = LIFTING | {"bearing_limit": 100, "mesh_size": None}
    found = collapse_factor(raft=raft, loads=[column(2, 0, 5000)])
    # Whole patches cannot follow the stress block's straight edge, which errs on the safe side.
    assert 0.995 < found / (100 * 6 * (10 - 2 * 2) / 5000) <= 1


def test_a_pulled_pile_has_no_base_tension():
    piles = LIMITED | {"positions": [[0, 0]]}
    result = solve(piles=piles, loads=[column(0, 0, -0.8 * SHAFT)])
    assert result.pile_base_load == 0
    assert result.pile_utilisation == pytest.approx(0.8)


def test_a_yielded_shaft_sheds_its_limit_and_the_base_takes_the_rest():
    piles = LIMITED | {"positions": [[0, 0]]}
    result = solve(piles=piles, loads=[column(0, 0, SHAFT + 0.9 * BASE)])
    assert_close(result.shaft_force[0], 0.9 * BASE + SHAFT * (1 - result.depth_fraction), 1e-9)


def test_a_layer_s_limits_replace_the_pile_s():
    layers = [
        SOIL | {"thickness": 3, "shaft_limit": 10, "base_limit": 1},
        SOIL | {"thickness": 4},
        SOIL | {"shaft_limit": 90, "base_limit": 5000},
    ]
    piles = LIMITED | {"positions": [[0, 0], [5, 0], [10, 0]], "length": [10, 5, 7]}
    result = solve({"layers": layers}, piles=piles, loads=[column(0, 0, 100)])
    shafts = math.pi * 0.5 * np.array([30 + 160 + 270, 30 + 80, 30 + 160])
    # A toe on a boundary bears on the lower layer.
    assert_close(result.pile_capacity, shafts + BASE * np.array([5, 1, 5]), 1e-9)


def test_piles_as_springs_stop_at_their_capacity():
    result = solve(
        winkler(1e4),
        raft={"rectangle": [10, 6], "rigid": True, "mesh_size": 2},
        piles=LIMITED | {"stiffness": 1e6},
        loads=[{"pressure": 200}],
    )
    assert_close(result.pile_load, SHAFT + BASE, 1e-9)
    assert_close(result.settlement, (12000 - 4 * (SHAFT + BASE)) / 60e4, 1e-9)


def test_load_curve_softens_and_its_points_are_solutions():
    keys = {"raft": LIFTING | {"bearing_limit": 120}, "piles": LIMITED}
    result = solve(loads=[{"pressure": 100}], output={"load_curve": True}, **keys)
    factor, settlement = result.curve_load_factor.values, result.curve_settlement_mean.values
    assert factor[0] == settlement[0] == 0
    assert 0.98 < factor[-1] / result.factor_of_safety < 1
    assert (np.diff(settlement, 2) > -1e-9 * settlement[-1]).all()
    alone = solve(loads=[{"pressure": 100 * factor[15]}], **keys)
    assert alone.settlement_mean == pytest.approx(settlement[15], rel=1e-7)
    assert alone.pile_load_share == pytest.approx(result.curve_pile_load_share.values[15], rel=1e-7)


def within_limits(result, keys):
    pressure, limit = result.contact_pressure, keys["raft"].get("bearing_limit", math.inf)
    total = (pressure * result.node_area).sum() + result.pile_load.sum()
    area = shapely.Polygon(keys["raft"]["outline"]).area
    applied = sum(
        load.get("vertical", 0) + load.get("pressure", 0) * area for load in keys["loads"]
    )
    assert total == pytest.approx(applied, rel=1e-9)
    assert 0 <= pressure.min() <= pressure.max() <= limit * (1 + 1e-9)
    assert (result.pile_base_load >= 0).all()
    assert result.get("pile_utilisation_max", 0) <= 1 + 1e-9


def multiplied(keys, factor):
    loads = [{k: v if k == "at" else v * factor for k, v in load.items()} for load in keys["loads"]]
    return keys | {"loads": loads}


@pytest.mark.parametrize("seed", range(12))
def test_random_rafts_stand_just_below_their_collapse_load_and_fall_just_above(seed):
    keys = bounded_foundation(seed)
    try:
        result = solve(**keys)
    except radier.NoSolutionError as error:
        factor = error.load_factor
    else:
        within_limits(result, keys)
        factor = float(result.get("factor_of_safety", math.inf))
    if 0 < factor < math.inf:
        below = multiplied(keys, 0.999 * factor)
        within_limits(solve(**below), below)
        assert collapse_factor(**multiplied(keys, 1.001 * factor)) == pytest.approx(1 / 1.001)
