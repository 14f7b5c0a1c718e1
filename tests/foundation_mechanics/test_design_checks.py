"""The checks of piles and of the whole foundation, against sums by hand and the collapse load."""

import math

import numpy as np
import pytest

import radier
from helpers.designs import CLAY, designed, quietly, solved
from helpers.mechanics import assert_close

GRID = {
    "piles": {"grid": {"nx": 3, "ny": 2, "spacing": 3}, "length": 9, "diameter": 0.6},
    "loads": [{"pressure": 40}],
    "combinations": None,
    "design.service": None,
    "design.ultimate": None,
    "output": None,
}
SHAFT, BASE = 60 * math.pi * 0.6, 1500 * math.pi * 0.09  # for each metre, and whole


@pytest.fixture(scope="module")
def design():
    return solved()


def test_each_pile_is_checked_in_its_own_worst_ultimate_combination(design):
    result, checks = design
    shafts = SHAFT * result.pile_length.values
    assert_close(result.pile_resistance, shafts / 1.6 + BASE / 2, 1e-12)
    pushed, pulled = (result.pile_load.sel(combination=name).values for name in ("ULS", "UPL"))
    compression, tension = checks["Piles in compression"], checks["Piles in tension"]
    assert {check.combination for check in compression} == {"ULS"}
    assert_close([c.ratio for c in compression], pushed / (shafts / 1.6 + BASE / 2), 1e-12)
    assert_close(
        result.pile_design_ratio.sel(combination="ULS"), [c.ratio for c in compression], 1e-12
    )
    (lifted,) = np.nonzero(pulled < 0)
    assert [(c.where, c.combination) for c in tension] == [(str(i), "UPL") for i in lifted]
    assert_close([c.ratio for c in tension], (-pulled * 2.5 / shafts)[lifted], 1e-12)
    assert_close(result.pile_design_ratio[3, lifted], [c.ratio for c in tension], 1e-12)


def test_the_stored_ratios_are_those_of_the_checks(design):
    result, checks = design
    for title, name in {
        "Overall capacity": "overall_design_ratio",
        "Block failure": "block_failure_ratio",
        "Flotation": "flotation_ratio",
    }.items():
        assert checks[title][0].ratio == pytest.approx(float(result[name][2:].max()))
    for check in (check for own in checks.values() for check in own):
        assert all(value.symbol in check.formula for value in check.values)


def test_a_service_combination_never_governs_a_pile():
    _, checks = solved({"combinations.SLS.dead": 1.6})
    assert {check.combination for check in checks["Piles in compression"]} == {"ULS"}


def test_a_pile_that_the_analysis_caps_fails_by_its_factor():
    factors = {"design.pile_factors": {"shaft": 1.5, "base": 1.5}, "loads.0.pressure": 900}
    result, checks = solved(GRID | factors)
    assert 1.35 < result.pile_design_ratio.min() <= result.pile_design_ratio_max <= 1.5 + 1e-9
    assert all("unfactored limit" in check.note for check in checks["Piles in compression"])


def test_unfactored_overall_capacity_is_the_collapse_load():
    ones = {"design.pile_factors": {"shaft": 1, "base": 1}, "design.bearing_factor": 1}
    result, _ = solved(GRID | ones | {"raft.bearing_limit": 300})
    assert_close(result.overall_design_ratio * result.factor_of_safety, 1, 1e-6)
    result, checks = solved(GRID | {"raft.bearing_limit": 300, "design.bearing_factor": 3})
    piles = 6 * (9 * SHAFT / 1.6 + BASE / 2)
    assert_close(checks["Overall capacity"][0].resistance, piles + 96 * 100, 1e-12)


def test_flotation_counts_water_but_not_wind():
    wind = [{"at": [x, 0], "vertical": 50 * x, "case": "wind"} for x in (-4, 4)]
    loads = [{"pressure": 40}, {"pressure": -30}, *wind]
    result, checks = solved(GRID | {"loads": loads})
    assert_close(result.flotation_ratio, 30 * 96 / (40 * 96 + 6 * 9 * SHAFT / 2.5), 1e-9)
    result, checks = solved(GRID | {"loads": loads, "piles": None, "design": {}})
    assert_close(checks["Flotation"][0].ratio, 0.75, 1e-9)
    assert "Flotation" not in solved(GRID)[1]


def test_block_failure_of_a_deep_square_group_has_a_bearing_factor_of_nine():
    piles = {"grid": {"nx": 3, "ny": 3, "spacing": 1.5}, "length": 15, "diameter": 0.6}
    (check,) = solved(GRID | {"piles": piles})[1]["Block failure"]
    assert_close(check.resistance, 4 * 3.6 * 15 * 80 / 1.6 + 9 * 80 * 3.6**2 / 2, 1e-6)


def test_a_block_in_sand_punches_through_to_soft_clay_below():
    sand = CLAY | {"thickness": 10, "base_limit": 5000}
    layers = [sand, CLAY | {"undrained_strength": 20}]
    (check,) = solved(GRID | {"soil.layers": layers})[1]["Block failure"]
    values = {value.symbol: value.value for value in check.values}
    assert [values[k] for k in ("H", "s", "cu", "P")] == pytest.approx([10, 60, 20, 20.4])
    assert values["Nc"] == pytest.approx(7.5 * (1 + 0.2 * 3.6 / 6.6))


def test_drag_is_a_load_and_no_resistance():
    """Settling ground slips past the whole shaft of a pile that stands on rock."""
    rock = {"modulus": 3e7, "poisson": 0.2, "shaft_limit": 0, "base_limit": 2e4}
    result, checks = solved(
        GRID
        | {
            "raft": None,
            "soil.layers": [CLAY | {"thickness": 10, "shaft_limit": 20}, rock],
            "piles": {"positions": [[0, 0]], "length": 10, "diameter": 0.6},
            "loads": [{"at": [0, 0], "vertical": 500}],
            "ground_movement": {"profile": [[0, 0.5], [9.9, 0.4], [10, 0]]},
        }
    )
    drag, base = 20 * math.pi * 6, 2e4 * math.pi * 0.09
    assert_close(result.pile_drag, drag, 0.02)
    assert_close(result.pile_design_ratio, (500 + drag) / (base / 2), 0.02)
    assert_close(checks["Piles in compression"][0].ratio, result.pile_design_ratio, 1e-12)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"design.service": "QPP"}, "design.service: QPP.*choices are QP"),
        ({"soil.layers": [CLAY | {"base_limit": None}]}, "layers.0.base_limit.*nothing to divide"),
        ({"soil": {"modulus": 3e4, "poisson": 0.3}}, "piles.shaft_limit.*nothing to divide"),
        (
            {"design.bearing_factor": 3, "soil.layers": [CLAY]},
            "raft.bearing_limit.*nothing to divide",
        ),
        ({"piles": None}, "has no piles"),
        ({"output.blocks.far": [[50, 0], [60, 0], [60, 9]]}, "blocks.far.*off the raft"),
    ],
)
def test_a_check_that_lacks_something_is_refused_when_read(values, message):
    with pytest.raises(radier.InputError, match=message):
        designed(values)


def test_a_borehole_s_strengths_stop_no_study_that_has_no_use_for_them(tmp_path):
    def read(columns, cells, values=()):
        path = tmp_path / "ground.csv"
        path.write_text(f"Thickness,E (MPa),Poisson,{columns}\n40,30,0.3,{cells}\n")
        return designed({"soil": {"table": str(path)}, **dict(values)})

    assert read("fs,qb,cu (kPa)", "60,1500,80").soil.layers[0].undrained_strength == 80
    bare = read("cu (kPa)", "80", {"design": None})
    bare.save(tmp_path / "bare.toml")
    assert radier.load(tmp_path / "bare.toml").soil.layers[0].undrained_strength is None
    result = quietly(radier.solve, read("fs,qb,cu (kPa)", "60,1500,80 to 120"))
    assert "block_failure_ratio" not in result
    assert "undrained strengths are not read" in result.attrs["warnings"]
