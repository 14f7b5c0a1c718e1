"""Results from two revisions of the discretisation are never mixed in silence."""

import json
import shutil
import warnings

import pandas as pd
import pytest

import radier
from helpers.small_raft import ROOT, contents, small_study
from radier.io.formats.datasets import open_result
from radier.kinds.foundation.adapter import FoundationKind
from radier_solver.foundation.assembly import refinement

MIXED = "discretisation revisions 1 and 2"


@pytest.fixture
def revise(monkeypatch):
    def to(revision):
        monkeypatch.setattr(FoundationKind, "discretisation", revision, raising=False)

    to(lambda self, study: 2)
    return to


@pytest.fixture
def old(tmp_path):
    """As the first release stored them, with no record."""
    return shutil.copytree(ROOT / "tests/fixtures/format-1", tmp_path / "old")


def told(action, *arguments, **options):
    """How many times it warns of mixing."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        action(*arguments, **options)
    return sum("discretisation" in str(warning.message) for warning in caught)


def sweep(store, *lengths, **options):
    values = {"piles.length": list(lengths), "keep": []}
    return told(radier.sweep, small_study(), values, store, **options)


@pytest.mark.slow
def test_an_old_store_resumes_and_its_report_and_exports_say_that_it_is_mixed(old, revise):
    study, store = radier.load(old / "study.toml"), old / "sweep.zarr"
    assert told(radier.sweep, study, study.sweep | {"piles.length": [8, 10, 12]}, store) == 1
    assert told(radier.export, store, old / "a.csv") == 1
    radier.export(store, old / "a.xlsx")
    radier.export(store, old / "a.nc")
    radier.report(old / "a.nc", old / "a.html")
    assert MIXED in pd.read_excel(old / "a.xlsx", "about").to_csv()
    assert MIXED in (old / "a.html").read_text("utf-8")


def test_the_record_lasts_until_the_store_is_overwritten(tmp_path, revise):
    revise(lambda self, study: 1)
    assert sweep(tmp_path / "s", 8) == 0
    revise(lambda self, study: 2)
    before = contents(tmp_path)
    assert sweep(tmp_path / "s", 8) == 0  # nothing is added, so nothing is mixed
    assert contents(tmp_path) == before
    assert [sweep(tmp_path / "s", *lengths) for lengths in ([9], [10], [10])] == [1, 1, 1]
    assert MIXED in open_result(tmp_path / "s").attrs["warnings"]
    assert sweep(tmp_path / "s", 8, overwrite=True) == 0
    assert "warnings" not in open_result(tmp_path / "s").attrs


def test_a_revision_that_leaves_the_stored_cases_alone_mixes_nothing(tmp_path, revise):
    revise(lambda self, study: 2 if study.piles.length > 10 else 1)
    assert [sweep(tmp_path / "s", length) for length in (8, 14, 9)] == [0, 0, 0]


def test_derived_numbers_may_move_with_the_revision_but_no_further(tmp_path, revise):
    def scaled(factor):
        return lambda result: {"mine": factor * result.settlement_max}

    revise(lambda self, study: 1)
    sweep(tmp_path / "s", 8, derive=scaled(1))
    revise(lambda self, study: 2)
    with pytest.raises(radier.InputError, match="another derive function"):
        sweep(tmp_path / "s", 9, derive=scaled(2))
    assert sweep(tmp_path / "s", 9, derive=scaled(1.003)) == 1


@pytest.mark.slow
def test_an_old_search_resumes_and_says_that_it_is_mixed(old, revise):
    study = radier.load(old / "study.toml", {"optimise.trials": 3})
    assert told(radier.optimise, study, old / "search") == 1
    assert json.loads((old / "search/radier.json").read_text())["discretisations"] == "[1, 2]"
    radier.report(old / "search", old / "a.html")
    assert MIXED in (old / "a.html").read_text("utf-8")
    assert told(radier.optimise, study, old / "search", overwrite=True) == 0


@pytest.mark.parametrize("order", [1, -1], ids=["fewer nodes", "more nodes"])
def test_a_store_of_fields_resumes_with_a_mesh_of_another_size(tmp_path, monkeypatch, order):
    counts, rings = [], [refinement.pile_foci, lambda foundation: []]
    for each, lengths in zip(rings[::order], ([8], [8, 9]), strict=True):
        monkeypatch.setattr(refinement, "pile_foci", each)
        values = {"piles.length": lengths, "keep": ["settlement"]}
        found = radier.sweep(small_study(), values, tmp_path / "s")
        counts.append(radier.solve(small_study()).sizes["node"])
    assert counts[0] != counts[1]
    assert found.settlement.count("node").values.tolist() == counts
