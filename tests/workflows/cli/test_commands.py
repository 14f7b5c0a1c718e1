import errno
import json
import subprocess
import sys

import pytest
import xarray as xr

import radier
from helpers.small_raft import small_study, write_study


def test_help_imports_nothing_heavy():
    code = "import sys, radier.cli; radier.cli.main(['--help']); print(*sys.modules)"
    words = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert "optimise" in words
    assert not {"numpy", "pydantic", "numba", "xarray"} & set(words)


def test_json_is_all_that_is_printed_and_matches_python(run):
    status, printed, _ = run(
        "solve",
        write_study("s.toml"),
        "--json",
        "--set",
        "piles.length=12 m",
        "--set",
        "raft.rigid=true",
    )
    named, result = (
        json.loads(printed),
        radier.solve(small_study({"piles.length": 12, "raft.rigid": True})),
    )
    assert status == 0
    assert {n for n, v in result.items() if not v.ndim or n.startswith(("pile_", "probe_"))} == set(
        named
    )
    assert named["pile_load"] == result.pile_load.values.tolist()
    assert named["probe_moment_x"][1] is None  # beside the raft


def test_people_see_millimetres_and_their_own_names(run):
    path = write_study("s.toml", {"combinations": {"[bold]:x:": {"dead": 1}}})
    _, printed, _ = run("solve", path)
    assert "[bold]:x:" in printed
    assert f"{1000 * radier.solve(small_study()).settlement_max:.4g}" in printed


def test_a_result_is_saved_once(run):
    command = ("solve", write_study("s.toml"), "-o", "deep/out.nc")
    assert [run(*command)[0], run(*command)[0], run(*command, "--overwrite")[0]] == [0, 2, 0]
    assert xr.load_dataset("deep/out.nc").settlement.attrs["units"] == "m"


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["solve", "absent.toml"], 2, "absent.toml: cannot be read"),
        (["solve", "s.toml", "--set", "soil.poisson=0.6"], 2, "soil.poisson: must be at most 0.5"),
        (["solve", "s.toml", "--set", "oops"], 2, "KEY=VALUE"),
        (["solve", "s.toml", "-o", "out.docx"], 2, "must end in"),
        (["sweep", "s.toml", "-o", "out.zarr"], 2, "nothing to sweep"),
        (["sweep", "s.toml"], 2, "--output"),
        (["optimise", "s.toml"], 2, "optimise: is missing"),
        (["example", "layuot"], 2, "did you mean layout"),
        (
            [
                "solve",
                "s.toml",
                "--set",
                "raft.contact=unilateral",
                "--set",
                "piles.shaft_limit=1",
                "--set",
                "loads.1.vertical=-9000",
            ],
            3,
            "greatest load factor",
        ),
    ],
)
def test_exit_status_and_message(run, words, status, message):
    write_study("s.toml")
    outcome = run(*words)
    assert outcome[:2] == (status, "")
    assert message in outcome[2]
    assert "Traceback" not in outcome[2]


def test_debug_lets_the_error_through(run):
    with pytest.raises(radier.InputError):
        run("solve", "absent.toml", "--debug")


def test_a_sweep_with_a_failed_case_exits_with_4(run):
    path = write_study("s.toml", {"sweep": {"piles.grid.spacing": [3, 30]}})
    status, printed, progress = run("sweep", path, "-o", "out.zarr")
    assert status == 4
    assert "1 × piles.grid: pile 0" in printed
    assert "left" in progress


def test_check_shows_totals_and_effort(run):
    status, printed, _ = run(
        "check", write_study("s.toml", {"sweep": {"piles.length": [8, 9, 10]}})
    )
    assert status == 0
    assert f"6,200 kN at ({3000 / 6200:.3f}, {1500 / 6200:.3f})" in printed
    assert "3 cases" in printed
    assert " MB" in printed


def test_converge_prints_three_meshes(run):
    status, printed, _ = run("converge", write_study("s.toml"), "-o", "meshes.csv")
    assert status == 0
    assert printed.split()[3:7] == ["1.7", "1.13", "0.756", "error"]


def test_an_example_is_copied_but_not_over_an_edit(run, tmp_path):
    assert "design-chart" in run("example")[1]
    assert run("example", "design-chart", "mine")[0] == 0
    (tmp_path / "mine/design_chart.py").write_text("edited")
    assert run("example", "design-chart", "mine")[0] == 2
    assert (tmp_path / "mine/design_chart.py").read_text() == "edited"


def test_a_full_disk_is_not_called_a_fault(run, monkeypatch):
    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("radier.cli.solving.read_study", fail)
    status, _, errors = run("solve", "s.toml")
    assert status == 1
    assert errors.startswith("Error: No space left on device. Free some space")
