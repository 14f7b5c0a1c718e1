import json

import optuna
import pandas as pd
import pytest
from optuna.storages.journal import JournalFileBackend, JournalStorage

import radier
from helpers.small_raft import contents, small_study, write_study
from radier.engines.optimise.layout.sampled_search import Draw
from radier.engines.optimise.layout.trial import Descent

SEARCH = {
    "minimise": "settlement_max",
    "vary": ["length"],
    "length": [5, 16],
    "limits": {"pile_length_total": {"max": 40}},
}


def study(trials, **settings):
    return small_study({"optimise": SEARCH | settings | {"trials": trials}})


def counted(monkeypatch, attempt, fault=None, at=None):
    calls, original = [], attempt.__call__

    def counting(self, workspace):
        calls.append(self)
        if len(calls) == at:
            raise fault
        return original(self, workspace)

    monkeypatch.setattr(attempt, "__call__", counting)
    return calls


def test_the_folder_reruns_to_the_same_numbers(run, tmp_path):
    path = write_study("s.toml", {"optimise": SEARCH | {"trials": 2}})
    status, printed, _ = run("optimise", path, "-o", "out")
    assert status == 0
    assert "before" in printed
    assert "Limits that bind: pile_length_total ≤ 40" in printed
    best = json.loads(run("optimize", path, "-o", "out", "--json")[1])
    assert json.loads(run("solve", "out/best.toml", "--json")[1]) == best
    assert pd.read_csv("out/piles.csv").length.tolist() == best["pile_length"]
    assert pd.read_csv("out/trials.csv").trial.tolist() == [0, 1]
    assert (tmp_path / "out/layout.png").read_bytes().startswith(b"\x89PNG")
    assert run("export", "out", "-o", "best.csv")[0] == 0
    theirs = optuna.load_study(
        study_name="radier", storage=JournalStorage(JournalFileBackend("out/optuna.journal"))
    )
    assert theirs.best_value == best["settlement_max"]


@pytest.mark.parametrize(
    ("method", "attempt", "trials"), [("gradient", Descent, 4), ("cmaes", Draw, 30)]
)
def test_an_interrupted_search_resumes_to_the_number_asked_for(
    tmp_path, monkeypatch, method, attempt, trials
):
    calls = counted(monkeypatch, attempt, KeyboardInterrupt, at=trials - 2)
    with pytest.raises(KeyboardInterrupt):
        radier.optimise(study(trials, method=method), tmp_path, workers=1)
    # What kill -9 can leave besides: half a line, and a lock.
    with (tmp_path / "optuna.journal").open("a") as journal:
        journal.write('{"op_code": 4, "wor')
    (tmp_path / "optuna.journal.lock").touch()
    best = radier.optimise(study(trials, method=method), tmp_path, workers=1)
    assert best.trials.state.tolist() == ["complete"] * trials
    assert len(calls) == trials
    assert "cma:" not in (tmp_path / "optuna.journal").read_text()  # its state is a pickle


def test_a_failed_trial_does_not_end_the_search(monkeypatch):
    counted(monkeypatch, Descent, ZeroDivisionError("by design"), at=1)
    trials = radier.optimise(study(3), workers=1).trials
    assert trials.state.tolist() == ["complete", "failed", "complete"]
    assert "by design" in trials.reason[1]


def test_a_trial_that_falls_behind_is_pruned(monkeypatch):
    original = Descent.__call__

    def with_a_poor_start(self, workspace):
        if self.thresholds:
            object.__setattr__(self, "picked", {"raft.thickness": 0.3})
        return original(self, workspace)

    monkeypatch.setattr(Descent, "__call__", with_a_poor_start)
    assert radier.optimise(study(8), workers=1).trials.state.tolist() == ["complete"] * 7 + [
        "pruned"
    ]


@pytest.mark.slow
def test_another_search_is_not_mixed_in(tmp_path):
    radier.optimise(study(1), tmp_path)
    before = contents(tmp_path)
    with pytest.raises(radier.InputError, match=r"optimise.length.1 was 16.0, and is now 12"):
        radier.optimise(study(1, length=[5, 12]), tmp_path)
    assert contents(tmp_path) == before
    assert len(radier.optimise(study(2, length=[5, 12]), tmp_path, overwrite=True).trials) == 2


def test_a_folder_of_other_things_is_refused(tmp_path):
    (tmp_path / "piles.csv").write_text("mine")
    with pytest.raises(radier.InputError, match="not an optimisation folder"):
        radier.optimise(study(1), tmp_path, overwrite=True)
    assert (tmp_path / "piles.csv").read_text() == "mine"


def test_with_no_time_the_answer_is_the_users_own_design():
    best = radier.optimise(study(50, timeout=1e-3))
    assert (best.trial, len(best.trials), best.study) == (0, 1, small_study())
