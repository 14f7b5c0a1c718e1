"""What the report of a solve, a sweep and an optimisation says, and the files that are written."""

import shutil

import numpy as np
import pytest

import radier
from helpers.mechanics import assert_close, solve, winkler
from helpers.report_reading import (
    assumptions,
    blocks,
    cards,
    columns,
    document,
    line,
    numbers,
    tables,
)
from helpers.small_raft import ROOT, small_study, write_study
from radier.kinds.saving import as_toml
from radier.present.tables.document import pictures_in

COARSE = {"raft.mesh_size": 2.5}
STORED = ROOT / "tests/fixtures/format-1"


def bed(**keys):
    """A rigid slab on springs, which settles by pressure over modulus: 10 mm."""
    raft = {"rectangle": [4, 4], "rigid": True, "mesh_size": 2}
    return radier.Study(soil=winkler(1e4), raft=raft, loads=[{"pressure": 100}], **keys)


def drawn(report, section):
    return [picture.name for picture in pictures_in(list(blocks(report, section)))]


def test_the_answer_is_that_of_the_worst_combination_whichever_is_drawn():
    mixes = {"SLS": {"dead": 1}, "ULS": {"dead": 1.5}}
    limits = {"settlement_max": {"max": "12 mm"}}
    result = radier.solve(bed(combinations=mixes, optimise={"limits": limits}))
    for combination in (None, "SLS"):
        report = document(result, combination)
        assert report.answer.verdict == ("missed", "The limit is missed.")
        assert "is 15 mm in ULS; it must be ≤ 12 mm" in report.answer.findings[0].text
        assert report.answer.cards[0] == ("Greatest settlement", "15", "mm", "in ULS", True)
        assert report.answer.tables[0].rows[0][-1] == "missed by 25 %"
    assert [s.title for s in report.sections[:3]] == ["Inputs", "Assumptions", "Self-checks"]


def test_a_study_with_no_limits_is_not_said_to_meet_them():
    assert document(radier.solve(bed())).answer.verdict.level == "note"


def test_a_yielded_pile_under_a_raft_in_contact_is_not_passed_in_silence():
    limited = {"piles.shaft_limit": 35, "piles.base_limit": 500, "loads": [{"pressure": 160}]}
    study = small_study(COARSE | limited)
    for result in (radier.solve(study), radier.sweep(study, {"loads.0.pressure": [20, 160]})):
        assert 0.9 < result.pile_utilisation_max.max() < 1
        verdict = document(result).answer.verdict
        assert verdict.level == "warning"
        assert "% of its capacity" in verdict.text


def test_a_warning_that_recurs_in_many_combinations_is_given_once():
    mixes = {f"up {n}": {"dead": -n} for n in range(1, 7)}
    (finding,) = document(radier.solve(bed(combinations=mixes))).answer.findings
    assert finding.text.startswith("In 6 combinations, for example combination up 1: the raft pull")


def test_the_schedule_has_the_piles_marks_and_no_idle_columns(run):
    values = COARSE | {"piles.names": ["P1", "P2", "=A1", "[b]"]}
    result = radier.solve(small_study(values))
    schedule = columns(document(result), "Schedules", "Pile schedule")
    assert schedule["pile"] == values["piles.names"]
    assert_close(numbers(schedule["settlement"]), 1e3 * result.pile_settlement, 1e-3)
    assert not {"movement along x", "rake"} & set(schedule)
    printed = run("solve", write_study("s.toml", values))[1].split()
    assert {"=A1", "[b]"} <= set(printed)
    assert not {"ux", "uy"} & set(printed)
    assert "ux" in run("solve", "s.toml", "--set", "piles.head=fixed")[1].split()


def test_a_sweep_lists_its_failed_cases_and_draws_the_rest():
    study = bed(optimise={"limits": {"settlement_max": {"max": "8 mm"}}})
    axes = {"loads.0.pressure": [50, 100, 400], "soil.subgrade_modulus": [1e4, 2e4]}
    grid = radier.sweep(study.with_values({"raft.bearing_limit": 300}), axes, workers=1)
    report = document(grid)
    assert report.answer.verdict == ("missed", "4 of 6 cases solved; 1 misses a limit.")
    assert cards(report)["Greatest settlement"][1:4] == ("10", "mm", "ranges from 2.5 to 10")
    failed = columns(report, "Failed cases")
    assert ["Pressure of load 0 = 400 kPa" in case for case in failed["Case"]] == [True, True]
    assert "capacity" in failed["Reason"][0]
    every = columns(report, "Results", "Every case")
    headings = "Pressure of load 0", "Soil subgrade modulus", "Greatest settlement", "Outcome"
    rows = set(zip(*(every[heading] for heading in headings), strict=True))
    assert {("100", "10,000", "10", "misses"), ("400", "20,000", "–", "failed")} < rows
    chart = radier.plot(grid, "settlement_max").axes[0]
    np.testing.assert_allclose(line(chart, "20,000"), [[50, 100, 400], [2.5, 5, np.nan]])
    cells = radier.plot(grid, "settlement_max_map").axes[0].images[0].get_array()
    np.testing.assert_allclose(cells.filled(np.nan), [[5, 10, np.nan], [2.5, 5, np.nan]])

    grid["status"][...] = 0
    assert document(grid).answer.verdict == ("warning", "0 of 6 cases solved.")


@pytest.mark.parametrize(
    "cases",
    [
        {"loads.0.pressure": [50, 100, 150]},
        {"cases": [{"loads.0.pressure": pressure} for pressure in (50, 100, 150)]},
    ],
)
def test_a_grid_or_a_table_of_cases_is_held_to_its_limits(run, tmp_path, cases):
    study = bed(sweep=cases | {"limits": {"settlement_max": {"max": "8 mm"}}})
    (tmp_path / "s.toml").write_text(as_toml(study), "utf-8")
    status, printed, _ = run("sweep", "s.toml", "-o", "s.zarr", "--workers", 1)
    verdict = "3 of 3 cases solved; 2 miss a limit."
    assert (status, document("s.zarr").answer.verdict) == (0, ("missed", verdict))
    assert verdict in printed
    assert "≤ 8 mm 15 mm" in " ".join(printed.split())


def test_a_swept_value_is_not_listed_as_if_it_were_fixed():
    axes = {"soil": [winkler(1e4), winkler(2e4)], "raft.rectangle.0": [4, 5]}
    (values,) = tables(document(radier.sweep(bed(), axes, workers=1)), "The study in full", "Val")
    assert dict(values.rows)["Soil subgrade modulus"] == "swept"
    assert dict(values.rows)["Raft size in plan"] == "4, 4 m (partly swept)"


def test_a_sampled_sweep_gives_percentiles_and_the_chance_of_a_miss():
    """Settlement is even from 5 to 15 mm, so a quarter of it lies above 12.5 mm."""
    sweep = {
        "loads.0.pressure": {"distribution": "uniform", "min": 50, "max": 150},
        "samples": {"count": 32},
        "limits": {"settlement_max": {"max": "12.5 mm"}},
    }
    report = document(radier.sweep(bed(sweep=sweep), workers=1))
    assert report.answer.verdict.text == "The chance of missing a limit is 25 %, in 32 samples."
    (percentiles,) = tables(report, "Uncertainty", "Percentiles")
    np.testing.assert_allclose(numbers(percentiles.rows[0][2:]), [5.5, 10, 14.5], atol=10 / 32)
    assert drawn(report, "Uncertainty")[0] == "settlement_max_distribution"


def searched(tmp_path, **settings):
    ranges = {"soil.subgrade_modulus": [5e3, 4e4], "loads.0.pressure": [50, 200]}
    study = bed(optimise={"ranges": ranges, "trials": 6, "seed": 1, **settings})
    return radier.optimise(study, tmp_path / "best", workers=1)


def test_a_pareto_front_reads_the_same_from_memory_and_from_its_folder(tmp_path):
    best = searched(tmp_path, minimise=["settlement_max", "contact_pressure_max"])
    report, stored = document(best), document(tmp_path / "best")
    assert report.answer == stored.answer
    assert report.answer.verdict.text.startswith(f"Trial {best.trial} is the knee of a Pareto")
    assert report.answer.cards[0].remark == "minimised; was 10 mm"
    front = columns(stored, "The search", "Pareto front")
    assert_close(numbers(front["Greatest settlement"]), 1e3 * best.pareto.settlement_max, 1e-3)
    assert drawn(report, "The search") == ["convergence", "pareto"]
    _, pressures = line(radier.plot(best, "pareto").axes[0], "Pareto front")
    assert sorted(pressures) == sorted(best.pareto.contact_pressure_max)
    _, least = line(radier.plot(best, "convergence").axes[0], "least so far")
    assert_close(least[[0, -1]], [10, 1e3 * best.trials.settlement_max.min()], 1e-9)


def test_each_side_of_a_limit_is_given_its_own_worst_scenario(tmp_path):
    search = {
        "minimise": "tilt",
        "ranges": {"loads.0.pressure": [50, 200]},
        "scenarios": [{"soil.modulus_factor": 2}, {"soil.modulus_factor": 0.5}],
        "limits": {"settlement_max": {"min": "2 mm", "max": "20 mm"}},
        "trials": 1,
    }
    best = radier.optimise(bed(optimise=search), tmp_path / "best", workers=1)
    for answer in (document(best).answer, document(tmp_path / "best").answer):
        assert [row[2:] for row in answer.tables[0].rows] == [
            ["5 mm", "met"],
            ["20 mm", "met, within 1 %"],
        ]


def test_a_search_that_finds_nothing_says_how_near_it_came(tmp_path):
    with pytest.raises(radier.NoSolutionError):
        searched(tmp_path, minimise="tilt", limits={"settlement_max": {"max": "1 mm"}})
    answer = document(tmp_path / "best").answer
    assert answer.verdict == ("missed", "No design meets the limits.")
    assert answer.findings[1].text == "6 trials broke a limit or rule: greatest settlement ≤ 1 mm."
    assert 1.25 <= float(answer.tables[0].rows[0][2].removesuffix(" mm")) <= 10


def test_the_rules_that_bind_are_the_searchs_own_and_spare_fixed_piles(tmp_path, short_descents):
    """The fixed pile is nearer to the edge than the rule allows."""
    rules = {"min_spacing": 4, "edge_distance": 1.6, "fixed": [0], "trials": 2}
    study = small_study(COARSE | {"optimise": {"minimise": "settlement_max", **rules}})
    best = radier.optimise(study, tmp_path / "best", workers=1)
    _, *moved = np.abs(best.study.piles.positions)
    spacing, edge = document(tmp_path / "best").answer.tables[0].rows
    assert float(edge[2].removesuffix(" m")) == pytest.approx(
        np.min([5, 4] - np.array(moved)), 1e-3
    )
    rows = {"min_spacing 4": spacing, "edge_distance 1.6": edge}
    assert tuple(rule for rule, row in rows.items() if "within" in row[3]) == best.binding != ()


def test_what_the_last_release_stored_is_reported(tmp_path):
    stored = shutil.copytree(STORED, tmp_path / "stored")
    solved, swept, search = (document(stored / n) for n in ("result.nc", "sweep.zarr", "search"))
    assert "The vertical model ran" in assumptions(solved)
    plans = ["settlement", "contact_pressure", "moment_x", "moment_y", "pile_load"]
    assert drawn(solved, "Drawings") == [*plans, "sections", "shafts"]
    assert swept.answer.verdict.text == "2 of 2 cases solved; 1 misses a limit."
    assert columns(swept, "Results", "Every case")["Total pile length"] == ["16", "24"]
    assert search.answer.verdict.text == "Trial 1 is the best design found. The one limit is met."
    lengths = radier.load(stored / "search/best.toml").piles.length
    assert_close(numbers(columns(search, "Schedules", "Pile")["length"]), lengths, 1e-3)
    assert drawn(search, "Before and after") == ["layout"]


@pytest.mark.parametrize(
    ("name", "start"), [("a.png", b"\x89PNG"), ("a.svg", b"<?xml"), ("a.PDF", b"%PDF")]
)
def test_a_picture_is_written_in_the_format_that_its_name_asks_for(run, tmp_path, name, start):
    words = "report", STORED / "result.nc", "-o", name, "--picture", "pile_load"
    assert run(*words)[0] == 0
    assert [path.name for path in tmp_path.iterdir()] == [name]
    assert (tmp_path / name).read_bytes().startswith(start)
    status, _, errors = run(*words)
    assert (status, "--overwrite" in errors) == (2, True)


def test_every_picture_goes_beside_the_first_or_into_one_pdf(tmp_path):
    result = solve(
        piles={"positions": [[0, 0]], "length": 9, "diameter": 0.5},
        loads=[{"at": [0, 0], "vertical": 100}],
    )
    written = radier.report(result, tmp_path / "pile.svg")
    assert [path.name for path in written] == ["pile.svg", "pile-model.svg"]
    (album,) = radier.report(result, tmp_path / "pile.pdf")
    assert b"/Count 2" in album.read_bytes()


def test_check_draws_the_model(run, tmp_path):
    assert run("check", write_study("s.toml", COARSE), "--draw", "model.svg")[0] == 0
    assert "3,000 kN" in (tmp_path / "model.svg").read_text("utf-8")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("result.nc", "-o", "a.docx"), "must end in .html"),
        (("study.toml", "-o", "a.html"), "is a study; solve it"),
        (("missing.nc", "-o", "a.html"), "missing.nc"),
        (("result.nc", "-o", "a.png", "--picture", "moments"), "it has settlement, contact"),
        (("result.nc", "-o", "a.html", "--picture", "settlement"), "a page has all"),
        (("result.nc", "-o", "a.html", "--combination", "ULS"), "there are none"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(run, tmp_path, words, message):
    status, _, errors = run("report", STORED / words[0], *words[1:])
    assert status == 2
    assert message in " ".join(errors.split())
    assert not list(tmp_path.iterdir())
