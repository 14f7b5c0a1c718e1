import numpy as np
import pandas as pd
import pytest
import xarray as xr

import radier
from helpers.small_raft import small_study
from radier.engines.export.engine import export
from radier.io.formats.datasets import open_result

COMBINATIONS = {"=G+Q/2": {"dead": 1.0}, "<b>": {"dead": 1.5}}


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    path = tmp_path_factory.mktemp("export") / "grid.zarr"
    study = small_study({"combinations": COMBINATIONS, "piles.grid.spacing": 3})
    radier.sweep(study, {"piles.grid.nx": [2, 3], "raft.element": ["dkt", "hsm"]}, path)
    return path


def test_netcdf_holds_everything(store, tmp_path):
    export(open_result(store), tmp_path / "grid.nc")
    xr.testing.assert_identical(open_result(tmp_path / "grid.nc"), open_result(store).load())


def test_csv_has_a_row_for_each_case_and_keeps_text_inert(store, tmp_path):
    export(open_result(store), tmp_path / "grid.csv")
    table = pd.read_csv(tmp_path / "grid.csv")
    assert list(table.columns[:3]) == ["piles_grid_nx", "raft_element", "combination"]
    assert list(table.combination) == ["'=G+Q/2", "<b>"] * 4
    np.testing.assert_allclose(
        table.settlement_max, open_result(store).settlement_max.values.ravel(), 1e-12
    )


def test_parquet_has_a_row_for_each_real_pile_and_the_units(store, tmp_path):
    export(open_result(store), tmp_path / "piles.parquet", "piles")
    table = pd.read_parquet(tmp_path / "piles.parquet")
    assert len(table) == (4 + 6) * 2 * 2
    assert table.attrs["units"]["pile_load"] == "kN"
    assert set(table.combination) == set(COMBINATIONS)


@pytest.mark.parametrize("values", [{}, {"piles": None, "output": None}], ids=["piled", "plain"])
def test_a_solve_round_trips_with_units_on_everything(tmp_path, values):
    result = radier.solve(small_study(values))
    export(result, tmp_path / "one.nc")
    export(result, tmp_path / "nodes.csv", "nodes")
    xr.testing.assert_identical(open_result(tmp_path / "one.nc"), result)
    assert len(pd.read_csv(tmp_path / "nodes.csv")) == result.sizes["node"]
    assert all({"units", "long_name"} <= set(v.attrs) for v in result.variables.values())


def test_nothing_is_overwritten_unasked(store, tmp_path):
    (tmp_path / "mine.csv").write_text("mine")
    with pytest.raises(radier.InputError, match="--overwrite"):
        export(open_result(store), tmp_path / "mine.csv")
    assert (tmp_path / "mine.csv").read_text() == "mine"


def test_what_is_not_a_result_is_refused(tmp_path):
    xr.Dataset({"a": 1}).to_netcdf(tmp_path / "other.nc", engine="h5netcdf")
    (tmp_path / "text.nc").write_text("text")
    for path in (tmp_path / "other.nc", tmp_path / "text.nc", tmp_path, tmp_path / "absent"):
        with pytest.raises(radier.InputError, match=path.name):
            open_result(path)
