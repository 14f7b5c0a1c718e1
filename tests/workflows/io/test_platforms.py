"""The ways of Windows and of shared drives, imitated."""

import codecs
import errno
import os
import shutil
import subprocess
import sys
import warnings
from collections import Counter
from pathlib import Path

import h5py
import pandas as pd
import pytest
import xarray as xr

import radier
from helpers.small_raft import ROOT, contents, small_study
from radier.engines.optimise import charts
from radier.io.files import disk
from radier.io.formats.datasets import open_result

SEARCH = {"minimise": "settlement_max", "ranges": {"raft.thickness": [0.4, 0.8]}, "trials": 2}
STRAYS = ("desktop.ini", "Thumbs.db", ".DS_Store", "._zarr.json", "zarr.0a1b2c3d.partial")


def swept(store, *lengths):
    return radier.sweep(small_study(), {"piles.length": list(lengths), "keep": []}, store)


def searched(folder, trials=2, **options):
    study = small_study({"optimise": SEARCH | {"trials": trials}})
    return radier.optimise(study, folder, workers=1, **options)


@pytest.fixture(scope="module")
def result():
    study = small_study({"combinations": {"Permanência": {"dead": 1}}})
    return radier.solve(study)


@pytest.fixture(autouse=True)
def no_pictures_or_pauses(monkeypatch):
    monkeypatch.setattr(charts, "draw_designs", lambda *_: None)
    monkeypatch.setattr(disk, "PAUSES", (0, 0, 0))


@pytest.fixture
def refusals(monkeypatch):
    """Every replace, rename and removal succeeds only at its third try. Links never do."""
    tries = Counter()

    def refusing(action):
        def refuse(*paths, **options):
            tries[key := (action.__name__, Path(paths[-1]).name, str(paths[0]))] += 1
            if tries[key] % 3 and not options and Path(paths[0]).exists():
                raise PermissionError(errno.EACCES, "Access is denied")
            return action(*paths, **options)

        return refuse

    for name in ("replace", "rename", "unlink"):
        monkeypatch.setattr(os, name, refusing(getattr(os, name)))
    monkeypatch.setattr(os, "link", failing(errno.EPERM))
    return tries


def failing(number):
    def fail(*_, **__):
        raise OSError(number, os.strerror(number))

    return fail


def test_a_store_is_made_and_extended_though_every_replace_is_refused_twice(tmp_path, request):
    expected = swept(None, 8, 14)
    refusals = request.getfixturevalue("refusals")
    swept(tmp_path / "s", 8)
    xr.testing.assert_allclose(swept(tmp_path / "s", 8, 14), expected, rtol=1e-9, atol=1e-11)
    assert {"zarr.json", "c.0", "s", ".s.previous"} <= {name for _, name, _ in refusals}
    assert [path.name for path in tmp_path.iterdir() if path.suffix != ".lock"] == ["s"]
    assert not list(tmp_path.rglob("*partial*"))


def test_a_search_is_run_and_replaced_though_every_replace_is_refused_twice(tmp_path, request):
    first = searched(tmp_path / "f")
    refusals = request.getfixturevalue("refusals")
    assert searched(tmp_path / "f", overwrite=True).trials.equals(first.trials)
    assert {"radier.json", "trials.csv", "best.nc"} <= {name for _, name, _ in refusals}


def test_a_file_that_stays_open_in_excel_is_named_and_kept(tmp_path, result, monkeypatch):
    (tmp_path / "a.csv").write_text("mine")
    monkeypatch.setattr(os, "replace", failing(errno.EACCES))
    with pytest.raises(radier.InputError, match=r"a\.csv: cannot be written.*open in Excel"):
        radier.export(result, tmp_path / "a.csv", overwrite=True)
    assert contents(tmp_path) == {Path("a.csv"): b"mine"}


def test_a_store_that_cannot_be_swapped_is_kept(tmp_path, monkeypatch):
    swept(tmp_path / "s", 8)
    before, rename = contents(tmp_path), os.rename
    monkeypatch.setattr(
        os, "rename", lambda a, b: (failing(errno.EACCES) if a.suffix == ".next" else rename)(a, b)
    )
    with pytest.raises(radier.InputError, match="cannot be written"):
        swept(tmp_path / "s", 8, 14)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("number", [errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOSYS])
def test_a_drive_with_no_locks_takes_a_search(tmp_path, monkeypatch, number):
    searched(tmp_path / "f")
    opened = h5py.File.__init__

    def without_locks(self, name, *arguments, **options):
        if isinstance(name, str | Path) and options.get("locking") is not False:
            failing(number)()
        opened(self, name, *arguments, **options)

    monkeypatch.setattr(h5py.File, "__init__", without_locks)
    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", failing(number))
    with pytest.warns(radier.RadierWarning, match="no file locks"):
        best = searched(tmp_path / "f", trials=3)
    assert len(best.trials) == 3
    assert open_result(tmp_path / "f").settlement_max == best.result.settlement_max


def scatter_strays(root):
    root.mkdir(exist_ok=True)
    for folder in [root, *filter(Path.is_dir, root.rglob("*"))]:
        for name in STRAYS:
            (folder / name).write_bytes(b"\xff\xfe[")


def test_stray_files_in_a_store_are_passed_over(tmp_path):
    with warnings.catch_warnings():
        warnings.filterwarnings("error", message=".*not recognized")
        for lengths in ([8], [8], [8, 14]):
            scatter_strays(tmp_path / "s")
            assert (swept(tmp_path / "s", *lengths).status == 1).all()
        scatter_strays(tmp_path / "s")
        radier.export(tmp_path / "s", tmp_path / "a.csv")
    assert pd.read_csv(tmp_path / "a.csv").piles_length.tolist() == [8, 14]


def test_stray_files_in_a_search_s_folder_are_passed_over(tmp_path):
    for trials in (2, 3):
        scatter_strays(tmp_path / "f")
        searched(tmp_path / "f", trials)
        assert (tmp_path / "f/trials.csv").read_bytes().count(codecs.BOM_UTF8) == 1
    assert pd.read_csv(tmp_path / "f/trials.csv").trial.tolist() == [0, 1, 2]


def test_a_csv_file_tells_excel_that_it_is_utf_8(tmp_path, result):
    radier.export(result, tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_bytes().startswith(codecs.BOM_UTF8 + b"combination,")
    assert pd.read_csv(tmp_path / "a.csv").combination.tolist() == ["Permanência"]


@pytest.mark.parametrize("name", ["NUL.csv", "aux/a.csv", "a:b.csv", "what?.csv", "end./a.csv"])
def test_a_name_that_windows_reserves_is_refused_there(tmp_path, monkeypatch, result, name):
    monkeypatch.setattr(disk, "WINDOWS", True)
    with pytest.raises(radier.InputError, match="Windows does not allow"):
        radier.export(result, tmp_path / name)
    with pytest.raises(radier.InputError, match="Windows does not allow"):
        swept(tmp_path / name, 8)
    assert not list(tmp_path.iterdir())
    disk.check_name(Path("../auxiliary/./console.v2.csv"))


def test_a_kernel_runs_with_nowhere_to_cache_it(tmp_path):
    """A file stands where each of Numba's folders would be, which stops even an administrator."""
    shutil.copy(ROOT / "solver/radier_solver/jit.py", tmp_path)
    (tmp_path / "__pycache__").touch()
    (tmp_path / "a.py").write_text("import jit\nprint(jit.kernel(lambda x: 2 * x)(21))")
    homes = ("HOME", "XDG_CACHE_HOME", "LOCALAPPDATA", "NUMBA_CACHE_DIR")
    environment = os.environ | dict.fromkeys(homes, str(tmp_path / "__pycache__/none"))
    printed = subprocess.check_output([sys.executable, "a.py"], cwd=tmp_path, env=environment)
    assert int(printed) == 42
