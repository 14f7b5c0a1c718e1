"""What earlier releases stored still opens whole. Fixtures are never rewritten, only added to."""

import json
import shutil

import numpy as np
import pytest

import radier
from helpers.small_raft import ROOT
from radier.io.formats.datasets import open_result

FORMATS = sorted((ROOT / "tests/fixtures").glob("format-*"))


@pytest.fixture(params=FORMATS, ids=lambda path: path.name)
def stored(request, tmp_path):
    return shutil.copytree(request.param, tmp_path / "stored")


def test_a_result_file_opens_and_its_study_still_gives_it(stored):
    old = open_result(stored / "result.nc")
    new = radier.solve(radier.Study(**json.loads(old.attrs["study"])))
    assert set(old) <= set(new)
    # A finer default mesh may move results a little; their meaning must stay.
    np.testing.assert_allclose(new.pile_load, old.pile_load, rtol=0.02)


def test_a_sweep_store_opens_and_extends(stored):
    old = open_result(stored / "sweep.zarr").load()
    study = radier.load(stored / "study.toml")
    new = radier.sweep(study, study.sweep | {"piles.length": [8, 10, 12]}, stored / "sweep.zarr")
    assert (new.status == 1).all()
    for name in old:
        np.testing.assert_array_equal(new[name].sel(piles_length=old.piles_length), old[name])


def test_an_optimisation_folder_resumes(stored):
    old = open_result(stored / "search")
    assert radier.load(stored / "search/best.toml").piles.length == tuple(old.pile_length.values)
    best = radier.optimise(
        radier.load(stored / "study.toml", {"optimise.trials": 3}), stored / "search"
    )
    assert len(best.trials) == 3
    assert best.trials.settlement_max[1] == old.settlement_max


def test_a_later_format_is_refused_untouched(stored):
    marker = stored / "sweep.zarr/zarr.json"
    marker.write_text(marker.read_text().replace('"format_version": 1', '"format_version": 99'))
    with pytest.raises(radier.InputError, match="later Radier"):
        radier.sweep(radier.load(stored / "study.toml"), store=stored / "sweep.zarr")
