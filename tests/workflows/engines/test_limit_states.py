"""Limit states and limits with combinations, in the terminal, sweeps, searches and gradients."""

import json

import numpy as np
import pandas as pd
import pytest

import radier
from helpers.designs import CLAY, designed, quietly
from helpers.mechanics import assert_close
from radier.cli import solving, sweeping
from radier.present.pages.subjects import subject_of
from radier.study.keys import value_at

BETWEEN = 0.013  # m; above the settlement in service, and below that in ULS


def printed(capsys, study, as_json=False):
    quietly(solving.solve, study, None, as_json, False)
    return capsys.readouterr().out


def test_headlines_and_limits_follow_the_limit_states(capsys):
    limits = {
        "settlement_max": {"max": BETWEEN},
        "moment_min": {"min": -50, "combination": ["QP", "UPL"]},
        "block_tilt_max": {"max": "1/3000"},
    }
    study = designed({"design.limits": limits})
    found = json.loads(printed(capsys, study, as_json=True))
    _, service, ultimate, _ = found["settlement_max"]
    assert service < BETWEEN < ultimate
    assert found["headlines"]["settlement_max"] == {"value": service, "combination": "SLS"}
    assert found["headlines"]["pile_load_max"]["combination"] == "ULS"
    checks = [c for c in found["checks"] if c["title"] == "Limits"]
    assert [(c["where"], c["combination"], c["passes"]) for c in checks] == [
        ("", "SLS", True),
        ("", "QP", False),
        ("tower", "SLS", True),
        ("podium", "SLS", False),
    ]
    assert checks[1]["ratio"] == pytest.approx(found["moment_min"][0] / -50)
    assert printed(capsys, study).splitlines()[2].split()[:2] == ["settlement_max", "SLS"]
    answer = subject_of(quietly(radier.solve, study), None).document().answer
    assert (answer.cards[0].remark, answer.cards[0].missed) == ("in SLS", False)


def test_the_terminal_lists_the_piles_that_govern(capsys):
    piles = {"grid": {"nx": 7, "ny": 6, "spacing": 1.3}, "length": 4, "diameter": 0.3}
    bed = {"model": "winkler", "subgrade_modulus": 100}
    names = [f"BP{i}" for i in range(42)]
    study = designed(
        {
            "soil": bed,
            "piles": piles | {"stiffness": 1e5, "names": names},
            "design": None,
            "combinations": None,
            "loads": [{"at": [4, 3.2], "vertical": 900}],
        }
    )
    loads = quietly(radier.solve, study).pile_load.values
    rows = [line.split()[0] for line in printed(capsys, study).splitlines() if line[:2] == "BP"]
    assert loads.argmax() >= 40
    assert (rows[0], rows[-1]) == (names[loads.argmax()], names[loads.argmin()])


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"design.limits": {"tilt": {"max": 1, "combination": "ULT"}}}, "ULT: unknown combination"),
        ({"optimise": {"minimise": "tilt", "combination": ["QP", "x"]}}, "optimise.combination"),
        ({"sweep": {"limits": {"tilt": {"max": 1, "combination": "x"}}}}, "sweep.limits.tilt.comb"),
        ({"design.limits": {"tilts": {"max": 1}}}, "did you mean tilt"),
        ({"design.limits": {"settlement_max": {"max": "3 kN"}}}, "settlement_max.max"),
        (
            {"design.limits": {"block_failure_ratio": {"max": 1}}, "soil.layers": [CLAY]},
            "only with.*undrained_strength",
        ),
    ],
)
def test_a_limit_that_cannot_be_held_is_refused_before_solving(values, message, monkeypatch):
    monkeypatch.setattr("radier.kinds.foundation.adapter.KIND.solve", None)
    with pytest.raises(radier.InputError, match=message):
        radier.solve(designed(values))


def test_a_sweep_is_judged_by_limit_state_and_exports_its_blocks(tmp_path, capsys):
    sweep = {
        "design.pile_factors.shaft": [1.1, 1.6],
        "limits": {"settlement_max": {"max": BETWEEN}},
    }
    store = tmp_path / "grid.zarr"
    quietly(sweeping.sweep, designed({"sweep": sweep}), store, 1, None, False, False)
    text = capsys.readouterr().out
    assert "1 misses a limit" in text
    row = next(line for line in text.splitlines() if line.startswith("Greatest settlement"))
    assert ("SLS" in row, row.strip().endswith("0 cases")) == (True, True)
    for table, count in (("blocks", 2), ("columns", 8)):
        radier.export(store, tmp_path / f"{table}.csv", table)
        assert len(pd.read_csv(tmp_path / f"{table}.csv")) == 2 * 4 * count


def test_a_sweep_numbers_its_columns_if_their_count_changes():
    grid = quietly(radier.sweep, designed(), {"loads.0.at": [[-4.5, -2.5], [-3, 0]]})
    assert grid.column_x.count("column").values.tolist() == [8, 9]
    assert "column" not in grid.coords


def test_a_sweep_of_the_limit_states_themselves_is_refused():
    with pytest.raises(radier.InputError, match="same limit states"):
        radier.sweep(designed(), {"design.service": ["QP", "SLS"]})


def test_a_combination_that_nothing_judges_is_pointed_out():
    notes = quietly(radier.solve, designed({"design.service": "QP"})).attrs["warnings"]
    assert notes.count("is not judged") == notes.count("combination SLS is neither") == 1


def test_strengths_that_a_study_does_not_use_do_not_stop_a_sweep_resuming(tmp_path):
    plain = designed({"design": None, "output": None})
    before = plain.with_values({"soil.layers": [CLAY]})
    quietly(radier.sweep, before, {"raft.thickness": [0.6]}, tmp_path / "grid.zarr")
    grid = quietly(radier.sweep, plain, {"raft.thickness": [0.7]}, tmp_path / "grid.zarr")
    assert grid.sizes["raft_thickness"] == 2


def test_chances_count_only_a_limit_s_own_combinations():
    sweep = {"soil.modulus_factor": {"distribution": "uniform", "min": 0.99, "max": 1.01}}
    grid = quietly(radier.sweep, designed(), sweep | {"samples": {"count": 2}})
    for named, chance in (({}, 0), ({"combination": "ULS"}, 1)):
        summary = radier.statistics(grid, {"settlement_max": {"max": BETWEEN, **named}})
        assert summary.settlement_max_exceedance.max() == chance


@pytest.mark.slow
def test_a_search_by_gradients_holds_each_limit_in_its_own_combinations(tmp_path):
    search = {
        "minimise": "pile_length_total",
        "vary": "length",
        "length": [6, 25],
        "trials": 2,
        "limits": {"pile_design_ratio_max": {"max": 0.9}},
    }
    limits = {"settlement_max": {"max": 0.0095, "combination": "QP"}}
    study = designed({"optimise": search, "design.limits": limits})
    best = quietly(radier.optimise, study, tmp_path / "best")
    assert 0.88 < best.result.pile_design_ratio_max.max() <= 0.9
    assert best.result.settlement_max[0] <= 0.0095 < best.result.settlement_max[1]
    assert "pile_design_ratio_max ≤ 0.9 in ULS and UPL" in best.binding
    answer = subject_of(tmp_path / "best", None).document().answer
    (own,), design = answer.tables[0].rows, answer.leading[0].rows
    assert (own[1], own[-1][:3]) == ("ULS", "met")
    assert [row[-1] for row in design if "QP" in row] == ["passes"]


@pytest.mark.parametrize(("named", "index"), [({}, 1), ({"combination": "QP"}, 0)])
def test_an_objective_is_taken_in_its_own_combinations(named, index):
    search = {"minimise": "settlement_max", "ranges": {"raft.thickness": [0.5, 1]}, "trials": 1}
    best = quietly(radier.optimise, designed({"optimise": search | named}))
    assert_close(best.trials.settlement_max[0], best.result.settlement_max[index], 1e-9)


MEASURED = [
    "pile_design_ratio",
    "pile_design_ratio_max",
    "overall_design_ratio",
    "block_failure_ratio",
    "flotation_ratio",
    "column_settlement",
    "block_settlement_max",
    "block_tilt",
    "block_distortion",
    "block_distortion_max",
    "junction_distortion_max",
]


@pytest.mark.parametrize(
    "key", ["piles.length", "soil.layers.0.shaft_limit", "raft.bearing_limit", "loads.16.pressure"]
)
def test_slopes_agree_with_differences(key):
    two = {name: designed().combinations[name] for name in ("ULS", "UPL")}
    bearing = {"raft.bearing_limit": 2000, "design.bearing_factor": 30}
    study = designed({"combinations": two, "design.service": None, **bearing})
    value = np.array(value_at(study, key), dtype=float)
    step = 1e-5 * value * np.cos(np.arange(value.size)).reshape(value.shape)
    up, down = (quietly(radier.solve, study.with_values({key: value + s})) for s in (step, -step))
    for name in MEASURED:
        slope = quietly(radier.gradient, study, name, key)[key.replace(".", "_")].values
        difference, size = (up[name] - down[name]).values / 2, float(abs(up[name]).max())
        margin = 0.01 * np.abs(difference).max() + 1e-11 * size
        np.testing.assert_allclose(np.dot(slope, step), difference, 0, margin, err_msg=name)


def test_the_block_s_resistance_has_slopes_by_position_and_diameter():
    study = designed({"piles.diameter": [0.6] * 6})
    for key in ("piles.positions", "piles.diameter"):
        value = np.array(value_at(study, key))
        step = 1e-5 * np.cos(np.arange(value.size)).reshape(value.shape)
        up, down = (
            quietly(radier.solve, study.with_values({key: value + s})) for s in (step, -step)
        )
        slope = quietly(radier.gradient, study, "block_failure_ratio", key)[key.replace(".", "_")]
        change = np.tensordot(slope.values, step, step.ndim)
        assert_close(change, (up.block_failure_ratio - down.block_failure_ratio) / 2, 1e-3)
