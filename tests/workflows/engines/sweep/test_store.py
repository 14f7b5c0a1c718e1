"""Nothing stored is lost, solved twice, or mixed with another study."""

import errno

import pytest
import xarray as xr

import radier
from helpers.small_raft import contents, small_study
from radier.engines.sweep import plan
from radier.engines.sweep.store import Store
from radier.io.files.output import sole_writer
from radier.io.formats.datasets import open_result
from radier.kinds.foundation.adapter import FoundationKind

VALUES = {"piles.length": [8, 14], "soil.poisson": [0.1 + 0.2, 0.4]}


@pytest.fixture
def solved(monkeypatch):
    """The cases that are really solved, in blocks of two."""
    cases, solve = [], FoundationKind.solve

    def counting(self, study, *others):
        cases.append((study.piles.length, round(study.soil.poisson, 6)))
        return solve(self, study, *others)

    monkeypatch.setattr(FoundationKind, "solve", counting)
    monkeypatch.setattr(FoundationKind, "solve_together", lambda *_: iter(()))
    monkeypatch.setattr(plan, "MAX_BLOCK_CASES", 2)
    return cases


@pytest.fixture
def store(tmp_path, solved):
    radier.sweep(small_study(), VALUES, tmp_path / "out.zarr")
    solved.clear()
    return tmp_path / "out.zarr"


def assert_as_if_fresh(grid, values):
    xr.testing.assert_allclose(
        grid.drop_vars("equilibrium_error"),
        radier.sweep(small_study(), values).drop_vars("equilibrium_error"),
        rtol=1e-9,
    )


def test_plain_xarray_opens_it(store):
    grid = xr.open_zarr(store)
    assert (grid.attrs["format_version"], grid.attrs["radier_version"]) == (1, radier.__version__)
    assert '"thickness": 0.5' in grid.attrs["study"]
    assert (grid.settlement_max.attrs["units"], grid.piles_length.attrs["units"]) == ("m", "m")
    assert (grid.status == 1).all()


def test_a_finished_sweep_solves_and_writes_nothing(store, solved):
    before = contents(store)
    radier.sweep(small_study(), dict(reversed(VALUES.items())), store)
    assert not solved
    assert contents(store) == before


def test_a_new_title_and_new_limits_apply_to_the_stored_cases(tmp_path, solved):
    modulus = {"distribution": "uniform", "min": 2e4, "max": 4e4}
    values, chances = {"soil.modulus": modulus, "samples": {"count": 4}}, []
    for limit in ("1 mm", "1 m"):
        limits = {"limits": {"settlement_max": {"max": limit}}}
        radier.sweep(small_study({"title": limit}), values | limits, tmp_path / "out.zarr")
        summary = radier.statistics(xr.open_zarr(tmp_path / "out.zarr").load())
        chances.append(summary.settlement_max_exceedance)
    assert (chances, len(solved)) == ([1, 0], 4)


def test_a_store_s_results_open_in_the_order_of_a_solve_s(store):
    names = [name for name in radier.solve(small_study()) if name in open_result(store)]
    assert list(open_result(store)) == [*names, "status", "reason", "warning"]


def test_a_name_that_derive_gives_only_sometimes_is_not_dropped_silently():
    def derive(result):
        return {"always": 1} | ({"long": 1} if result.pile_length[0] > 12 else {})

    grid = radier.sweep(small_study(), {"piles.length": [8, 10, 14]}, derive=derive)
    assert grid.status.values.tolist() == [1, 1, 2]
    assert "long" in grid.reason.values[2]


def test_a_table_of_cases_may_be_named_in_python(tmp_path):
    (tmp_path / "cases.csv").write_text("piles.length,piles.rigid\n8,TRUE\n14,FALSE\n")
    grid = radier.sweep(small_study(), {"cases": tmp_path / "cases.csv"})
    assert grid.piles_rigid.values.tolist() == [True, False]


def test_added_values_reuse_what_is_there(store, solved):
    values = {"piles.length": [8, 11, 14], "soil.poisson": [0.3, 0.4]}
    grid = radier.sweep(small_study(), values, store)
    assert sorted(solved) == [(11, 0.3), (11, 0.4)]
    assert_as_if_fresh(grid, values)


def test_values_left_out_stay_in_the_store(store, solved):
    grid = radier.sweep(small_study(), {**VALUES, "piles.length": [11]}, store)
    assert (grid.piles_length.values.tolist(), len(solved)) == ([8, 11, 14], 2)


def test_a_store_grows_to_hold_more_piles(tmp_path):
    study = small_study({"piles.grid.spacing": 3})
    radier.sweep(study, {"piles.grid.nx": [1]}, tmp_path / "s")
    grid = radier.sweep(study, {"piles.grid.nx": [1, 3]}, tmp_path / "s")
    assert grid.pile_load.count("pile").values.tolist() == [2, 6]


@pytest.mark.parametrize(
    ("base", "values", "words"),
    [
        ({"raft.thickness": 0.6}, VALUES, "raft.thickness was 0.5, and is now 0.6"),
        ({"loads.1.vertical": 1}, VALUES, "loads.1.vertical was 3000"),
        ({}, {"piles.length": [8]}, "it sweeps piles.length × soil.poisson, not piles.length"),
        ({}, {**VALUES, "keep": []}, "only one of them keeps pile_base_load"),
    ],
)
def test_another_study_leaves_the_store_intact(store, base, values, words):
    before = contents(store)
    with pytest.raises(radier.InputError, match=words):
        radier.sweep(small_study(base), values, store)
    assert contents(store) == before
    assert (radier.sweep(small_study(base), values, store, overwrite=True).status == 1).all()


def test_a_changed_table_of_cases_is_noticed(tmp_path):
    radier.sweep(small_study(), {"cases": [{"piles.length": 8}]}, tmp_path / "s")
    with pytest.raises(radier.InputError, match=r"case 0 was .*8.* is now .*9"):
        radier.sweep(small_study(), {"cases": [{"piles.length": 9}]}, tmp_path / "s")


def test_a_changed_derive_function_is_noticed(tmp_path):
    arguments = small_study(), {"piles.length": [8]}, tmp_path / "s"
    radier.sweep(*arguments, derive=lambda result: {"twice": 2 * result.tilt})
    radier.sweep(*arguments, derive=lambda result: {"twice": result.tilt + result.tilt})
    with pytest.raises(radier.InputError, match="another derive function"):
        radier.sweep(*arguments, derive=lambda result: {"twice": 3 * result.tilt})


def test_a_folder_that_is_not_a_store_is_never_replaced(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(radier.InputError, match="not a sweep store"):
        radier.sweep(small_study(), VALUES, tmp_path, overwrite=True)
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_two_runs_cannot_write_one_store(store):
    with sole_writer(store), pytest.raises(radier.InputError, match="another run"):
        radier.sweep(small_study(), VALUES, store)


@pytest.mark.parametrize(
    ("fault", "seen"),
    [
        (OSError(errno.ENOSPC, "No space left on device"), radier.InputError),
        (KeyboardInterrupt(), KeyboardInterrupt),
    ],
    ids=["full disk", "interrupt"],
)
def test_a_run_cut_short_in_mid_write_resumes(tmp_path, monkeypatch, solved, fault, seen):
    write, blocks = Store.write, []

    def failing(self, region, arrays, where):
        blocks.append(region)
        if len(blocks) == 2:
            self.arrays["tilt"][region] = -1.0
            raise fault
        write(self, region, arrays, where)

    monkeypatch.setattr(Store, "write", failing)
    with pytest.raises(seen):
        radier.sweep(small_study(), VALUES, tmp_path / "s")
    assert int(xr.open_zarr(tmp_path / "s", consolidated=False).status.sum()) == 2
    solved.clear()
    grid = radier.sweep(small_study(), VALUES, tmp_path / "s")
    assert len(solved) == 2
    assert_as_if_fresh(grid, VALUES)


def test_a_run_killed_while_it_swapped_stores_loses_nothing(store, solved):
    store.rename(store.with_name(".out.zarr.previous"))
    store.with_name(".out.zarr.next").mkdir()
    assert (radier.sweep(small_study(), VALUES, store).status == 1).all()
    assert not solved


def test_failed_cases_are_solved_again_only_when_asked(tmp_path, monkeypatch, solved):
    solve = FoundationKind.solve
    with monkeypatch.context() as patch:
        patch.setattr(
            FoundationKind, "solve", lambda *a: solve(*a) if a[1].piles.length == 8 else 1 / 0
        )
        radier.sweep(small_study(), VALUES, tmp_path / "s")
    grid = radier.sweep(small_study(), VALUES, tmp_path / "s")
    assert grid.reason.values[1, 0].startswith("ZeroDivisionError")
    solved.clear()
    grid = radier.sweep(small_study(), VALUES, tmp_path / "s", retry=True)
    assert sorted(solved) == [(14, 0.3), (14, 0.4)]
    assert_as_if_fresh(grid, VALUES)
