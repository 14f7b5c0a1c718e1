import json
import subprocess
import sys
import time

import pandas as pd
import pytest
import xarray as xr

import radier
from helpers.small_raft import contents, small_study, write_study
from radier.engines.optimise import trial_log
from radier.engines.optimise.folder import Folder
from radier.engines.optimise.unfinished import is_unfinished

SEARCH = {"minimise": "settlement_max", "ranges": {"piles.length": [10, 20]}}


def interrupt(monkeypatch, study, folder, after, **options):
    """Ctrl-C, once the journal holds so many trials."""
    original = trial_log.TrialLog.record

    def record(self, trial, *rest):
        original(self, trial, *rest)
        if trial.number + 1 >= after:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(trial_log.TrialLog, "record", record)
        with pytest.raises(KeyboardInterrupt):
            radier.optimise(study, folder, workers=1, **options)


def search(trials, values=None, **settings):
    return small_study((values or {}) | {"optimise": SEARCH | settings | {"trials": trials}})


def exported(folder, path):
    with pytest.warns(radier.RadierWarning, match="search is unfinished"):
        radier.export(folder, path)
    return xr.load_dataset(path, engine="h5netcdf")


@pytest.mark.slow
def test_the_best_so_far_is_exported_past_stale_files_and_a_torn_line(tmp_path, monkeypatch):
    folder = tmp_path / "out"
    radier.optimise(search(1), folder, workers=1)
    assert not is_unfinished(folder)
    interrupt(monkeypatch, search(9), folder, after=4)
    with (folder / "optuna.journal").open("a") as journal:
        journal.write('{"op_code": 4, "user_attrs": {"verdict": {"val')
    before = contents(folder)
    result = exported(folder, tmp_path / "best.nc")
    radier.export(folder, tmp_path / "best.xlsx")
    assert contents(folder) == before
    assert "of its 4 trials" in json.loads(result.attrs["warnings"])[0]
    trials = pd.read_excel(tmp_path / "best.xlsx", "trials")
    finished = radier.optimise(search(4), folder, workers=1)
    assert trials["piles.length"][1:].tolist() == pytest.approx(finished.trials["piles.length"][1:])
    assert finished.trial > 0
    xr.testing.assert_allclose(result, finished.result)
    assert not is_unfinished(folder)


@pytest.mark.slow
def test_a_kill_while_the_design_is_written_leaves_no_older_one(tmp_path, monkeypatch):
    radier.optimise(search(1), tmp_path / "out", workers=1)
    monkeypatch.setattr(Folder, "write_design", lambda *_: sys.exit())
    with pytest.raises(SystemExit):
        radier.optimise(search(3), tmp_path / "out", workers=1)
    assert exported(tmp_path / "out", tmp_path / "best.nc").pile_length.min() > 10


def test_the_schedule_keeps_the_datum_of_the_files(tmp_path, monkeypatch):
    table = tmp_path / "piles.csv"
    table.write_text("X,Y,Diameter,Cut-off level,Toe level\n-3,0,0.6,25,15\n3,0,0.6,25,15\n")
    interrupt(monkeypatch, search(5, {"piles.table": str(table)}), tmp_path / "out", after=2)
    radier.export(tmp_path / "out", tmp_path / "schedule.csv", "schedule")
    assert pd.read_csv(tmp_path / "schedule.csv")["Cut-off level (m)"].tolist() == [25, 25]


@pytest.mark.slow
def test_an_objective_function_is_not_needed_again(tmp_path, monkeypatch):
    options = {"objective": lambda result: -result.pile_length_total}
    interrupt(monkeypatch, search(5, minimise=None), tmp_path / "out", after=3, **options)
    assert exported(tmp_path / "out", tmp_path / "best.nc").pile_length.min() > 10


def test_with_no_feasible_trial_it_says_so(run, tmp_path, monkeypatch):
    study = search(9, limits={"settlement_max": {"max": 1e-4}})
    interrupt(monkeypatch, study, tmp_path / "out", after=2)
    status, _, error = run("export", tmp_path / "out", "-o", "best.csv")
    assert status == 2
    assert "unfinished, and no design of its 2 trials" in " ".join(error.split())
    (tmp_path / "out/optuna.journal").unlink()
    with pytest.raises(radier.InputError, match="has no trial yet"):
        radier.report(tmp_path / "out", tmp_path / "page.html")


@pytest.mark.slow
def test_the_report_of_a_search_with_no_feasible_trial(tmp_path, monkeypatch):
    study = search(9, limits={"settlement_max": {"max": 1e-4}})
    interrupt(monkeypatch, study, tmp_path / "out", after=2)
    radier.report(tmp_path / "out", tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text("utf-8")
    assert "The search is unfinished. So far, no design" in page
    assert "The nearest is trial" in page


@pytest.mark.slow
def test_a_running_search_and_then_a_killed_one_are_read(run, tmp_path):
    path = write_study(tmp_path / "s.toml", {"optimise": SEARCH | {"trials": 100_000}})
    folder, journal = tmp_path / "out", tmp_path / "out/optuna.journal"
    words = [sys.executable, "-m", "radier", "optimise", path, "-o", folder, "--workers", "1"]
    with subprocess.Popen(words, stderr=subprocess.DEVNULL) as process:
        try:
            while not journal.exists() or journal.read_bytes().count(b"\n") < 4:
                assert process.poll() is None
                time.sleep(0.05)
            assert exported(folder, tmp_path / "best.nc").pile_length.min() > 10
        finally:
            process.kill()
    before = contents(folder)
    status, _, error = run("report", folder, "-o", tmp_path / "page.html")
    assert (status, contents(folder)) == (0, before)
    assert "search is unfinished" in error
    assert "The search is unfinished. So far, trial" in (tmp_path / "page.html").read_text("utf-8")
