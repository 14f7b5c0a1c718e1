"""[time] as its user meets it: input, limits, tables, sweeps, searches and reports."""

import json
import re
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import radier
from helpers.consolidating import CLAY, PILED
from helpers.mechanics import assert_close
from radier.kinds.foundation.adapter import KIND
from radier.kinds.foundation.design.catalogue import design_checks
from radier.study.times import in_words

pytestmark = pytest.mark.usefixtures("run")  # for its empty folder
DESIGNED = PILED.with_values(
    {
        "loads": [{"pressure": 100}, {"pressure": 40, "case": "live"}],
        "combinations": {"QP": {"dead": 1, "live": 0.3}, "ULS": {"dead": 1.35, "live": 1.5}},
        "piles.shaft_limit": 200,
        "piles.base_limit": 5000,
        "time": {"at": [0, "1 year", "50 years"], "loading": {"live": [[0, 1], [300, 0]]}},
        "design": {
            "service": "QP",
            "ultimate": "ULS",
            "pile_factors": {"shaft": 1.5, "base": 2},
            "limits": {
                "settlement_max": {"max": 0.1, "time": "1 year"},
                "settlement_mean": {"max": 0.1},
            },
        },
    }
)


@cache
def designed():
    return radier.solve(DESIGNED)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"soil.layers.1.permeability": 5}, r"layers\.1\.permeability.*m/year"),
        ({"soil.layers.1.permeability": 1e-17}, r"intrinsic permeability in m², give 1e-10 m/s"),
        ({"soil.layers.1.permeability": 0}, "greater than 0"),
        ({"soil.layers.1.permeability": "2 m2/year"}, "wrong unit"),
        ({"soil.permeability": 1e-9}, "give it in each of the layers"),
        ({"time.at": [5, 2]}, r"time\.at\.1: 2 days does not come after 5 days"),
        ({"time.at": [-1]}, "at least 0"),
        ({"time.at": ["3 m"]}, "wrong unit"),
        ({"time.at": list(range(101))}, "at most 100"),
        ({"time.loading": {"daed": [[0, 1]]}}, r"time\.loading\.daed.*dead"),
        ({"time.loading": {"dead": [0, 1]}}, "needs a time and a share"),
        ({"time.loading": {"dead": [[5, 0], [2, 1]]}}, r"dead\.1: is out of order"),
        ({"time.loading": {"dead": [[t, t / 30] for t in range(30)]}}, "the limit is 24"),
        ({"ground_movement": {"settlement": 0.01}}, "no times of its own"),
        ({"output.load_curve": True}, "is for drained ground"),
        ({"soil": {"model": "winkler", "subgrade_modulus": 1e4}, "piles": None}, "holds no water"),
        ({"design.limits": {"tilt": {"max": 1, "time": 7}}}, "7 days is not one of.*3 days"),
        ({"design.limits": {"tilt": {"max": 1, "time": 7}}, "time": None}, r"has no \[time\]"),
    ],
)
def test_bad_input_is_refused_before_any_work(values, message):
    with pytest.raises(radier.InputError, match=message):
        radier.solve(PILED.with_values(values))


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"soil.layers.1.permeability": 0.03}, 'any soil but gravel.*"0.03 m/year"'),
        ({"soil.layers.1.permeability": 1e-4, "soil.layers.1.name": "Soft clay"}, "for a clay"),
        ({"soil.layers.1.permeability": None}, "drained at every time"),
        ({"time.at": 5, "time.loading": {"dead": [[0, 0], [9, 1]]}}, "dead still changes after"),
    ],
)
def test_doubtful_input_is_warned_of_before_any_work(values, message):
    assert not KIND.warnings(PILED)
    assert re.search(message, " ".join(KIND.warnings(PILED.with_values(values))))


def test_times_and_permeabilities_take_units(tmp_path):
    study = PILED.with_values(
        {"time.at": ["12 h", 2, "1 week", "6 months", "1 y", "2 years"]}
        | {
            "soil.layers.1.permeability": "1e-7 cm/s",
            "time.loading": {"dead": [["1 year", "50 %"]]},
        }
    )
    assert study.time.at == (0.5, 2, 7, 182.625, 365.25, 730.5)
    assert study.time.loading == {"dead": ((365.25, 0.5),)}
    assert study.soil.layers[1].permeability == pytest.approx(1e-9)
    words = ["0.5 days", "2 days", "7 days", "6 months", "1 year", "2 years"]
    assert list(map(in_words, study.time.at)) == words
    study.save(tmp_path / "saved.toml")
    assert radier.load(tmp_path / "saved.toml") == study


def test_a_tables_column_of_permeabilities_acts_only_with_time(tmp_path):
    rows = "Thickness,Modulus (MPa),Poisson{}\n2,40,0.3{}\n14,15,0.25{}\n"
    (tmp_path / "k.csv").write_text(rows.format(",k (cm/s)", ",", ",1e-7"))
    (tmp_path / "plain.csv").write_text(rows.format("", "", ""))
    read, plain = (
        PILED.with_values({"soil": {"table": str(tmp_path / name)}})
        for name in ("k.csv", "plain.csv")
    )
    assert read.soil.layers[0].permeability is None
    assert read.soil.layers[1].permeability == pytest.approx(CLAY["permeability"])
    drained = [each.with_values({"time": None})._as_used().soil.layers for each in (read, plain)]
    assert drained[0] == drained[1]


def test_a_column_in_an_unlikely_unit_stops_a_study_with_time(tmp_path):
    (tmp_path / "k.csv").write_text("Thickness,Modulus (MPa),Poisson,Permeability\n20,15,0.25,3\n")
    soil = {"soil": {"table": str(tmp_path / "k.csv")}}
    with pytest.raises(radier.InputError, match=r"k\.csv.*row 2.*m/year"):
        PILED.with_values(soil)
    assert PILED.with_values(soil | {"time": None}).soil.layers[0].permeability is None


@pytest.mark.slow
def test_checks_take_the_worst_time_unless_a_limit_names_one():
    result = designed()
    checks = {check.result or check.title: check for check in design_checks(DESIGNED, result)}
    service = result.sel(combination="QP")
    assert checks["settlement_max"].combination == "QP at 1 year"
    assert checks["settlement_max"].demand == service.settlement_max[1] < service.settlement_max[2]
    assert checks["settlement_mean"].demand == service.settlement_mean.max()
    assert checks["Piles in compression"].combination == "ULS at 0 days"
    assert checks["Piles in compression"].demand == result.pile_load[..., 1].max()
    assert_close(result.pile_load_envelope[1], result.pile_load.max(("combination", "time")), 0)


@pytest.mark.slow
def test_a_design_whose_times_end_too_soon_is_told_so():
    assert "still consolidating" not in designed().attrs["warnings"]
    early = radier.solve(DESIGNED.with_values({"time": {"at": 3}, "design.limits": {}}))
    drained = radier.solve(DESIGNED.with_values({"time": None, "design.limits": {}}))
    told = re.search(r"still consolidating.*about (\d+)%", early.attrs["warnings"])
    to_come = 1 - early.settlement_max[0, 0] / drained.settlement_max[0]
    assert int(told[1]) == pytest.approx(100 * float(to_come), abs=4)


@pytest.mark.slow
def test_exports_have_every_time():
    result = designed()
    radier.export(result, "piles.csv", table="piles")
    piles = pd.read_csv("piles.csv")
    assert list(piles)[:3] == ["combination", "time", "pile"]
    assert_close(piles["pile_load"], result.pile_load.values.ravel(), 1e-12)
    radier.export(result, "schedule.csv", table="schedule")
    greatest = result.pile_load.sel(combination="ULS").max("time")
    assert_close(pd.read_csv("schedule.csv")["Ultimate load (kN)"], greatest, 0.01)
    radier.export(result, "one.csv", combination="QP at 1 year")
    assert_close(pd.read_csv("one.csv")["settlement_max"], [result.settlement_max[0, 1]], 1e-12)
    radier.export(result, "springs.csv", table="model-springs", combination="QP at 50 years")
    for name in ("all.xlsx", "plan.dxf", "raft.vtu"):
        radier.export(result, name)
    assert "settlement [ULS at 1 year]" in Path("raft.vtu").read_text("utf-8", "ignore")


@pytest.mark.slow
def test_the_report_plots_settlement_and_share_against_time():
    result = designed()
    settlement, share = radier.plot(result, "time").axes
    assert_close(settlement.lines[0].get_xdata(), [0, 1, 50], 1e-12)
    assert_close(settlement.lines[0].get_ydata(), 1e3 * result.settlement_max[0], 1e-12)
    assert_close(share.lines[0].get_ydata(), 100 * result.pile_load_share[0], 1e-12)
    (page,) = radier.report(result, "page.html")
    assert all(words in page.read_text("utf-8") for words in ("In time", "QP at 50 years", "Biot"))


@pytest.mark.slow
def test_the_terminal_gives_a_column_for_each_time(run):
    PILED.save("study.toml")
    status, printed, _ = run("solve", "study.toml")
    assert status == 0
    assert printed.split()[:6] == ["0", "days", "3", "days", "100", "days"]
    found = json.loads(run("solve", "study.toml", "--json")[1])
    assert found["time"] == list(PILED.time.at)
    assert np.shape(found["pile_load"]) == (4, 2)


@pytest.mark.slow
def test_a_swept_case_is_the_case_solved_alone():
    last = {"soil.layers.1.permeability": 4e-9, "piles.length": 9, "soil.modulus_factor": 2}
    first = {"soil.layers.1.permeability": 1e-9, "piles.length": 8, "soil.modulus_factor": 1}
    grid = radier.sweep(PILED, {key: [first[key], last[key]] for key in last}, "s.zarr", workers=1)
    case = grid.sel({key.replace(".", "_"): value for key, value in last.items()})
    alone = radier.solve(PILED.with_values(last))
    assert case.time.values.tolist() == list(PILED.time.at)
    for name in ("settlement_max", "pile_load"):
        assert_close(case[name], alone[name], 1e-9)
    assert radier.report(grid, "sweep.html")
    with pytest.raises(radier.InputError, match="the same times"):
        radier.sweep(PILED, {"time.at": [[1], [2]]}, workers=1)


@pytest.mark.slow
@pytest.mark.usefixtures("short_descents")
def test_a_search_holds_a_limit_at_its_own_time():
    early = float(radier.solve(PILED).settlement_max.sel(time=3))
    limits = {"settlement_max": {"max": early, "time": 3}}
    search = {"minimise": "pile_length_total", "vary": ["length"], "length": [3, 14], "trials": 2}
    study = PILED.with_values({"piles.length": 12, "optimise": search | {"limits": limits}})
    best = radier.optimise(study, workers=1)
    settlement = best.result.settlement_max
    assert 0.97 * early < settlement.sel(time=3) <= early < settlement.max()
    assert radier.report(best, "search.html")
