"""Every shipped study runs, the longest of them cut down."""

import runpy
import sys
from functools import partial

import pytest
import xarray as xr

import radier
from helpers.small_raft import ROOT
from radier.cli.examples import shipped

pytestmark = pytest.mark.usefixtures("short_descents")
SHORTER = {
    "client-report": ["optimise.trials=1", "raft.mesh_size=3"],
    "layout": ["optimise.trials=1", "raft.mesh_size=3"],  # the optimiser's own tests run it further
    "least-concrete": [
        "optimise.trials=1",
        "raft.mesh_size=3",
        "optimise.limits.angular_distortion.max=0.002",
        "optimise.limits.moment_max.max=1200",
    ],
    "pareto": ["optimise.trials=2", "raft.mesh_size=3"],
    "shallow-cavern": ["mesh_size=7"],
    "tunnel-face": ["mesh_size=0.8"],  # the reference cases solve it in full
    "tunnel-past-raft": [
        "raft.mesh_size=3",
        'sweep={"ground_movement.tunnel.offset" = [0, 15, 30]}',
    ],
    "strip-footing": ["optimise.trials=3"],
    "uncertain-soil": ["sweep.samples.count=8", "raft.mesh_size=3"],
}


@pytest.mark.parametrize("name", [name for name in shipped() if name != "design-chart"])
@pytest.mark.slow
def test_study_runs(run, name):
    assert run("example", name)[0] == 0
    path, study = f"{name}/{name}.toml", radier.load(f"{name}/{name}.toml")
    assert study.title
    assert run("check", path)[0] == 0
    command = (
        ["sweep", "-o", "out"]
        if study.sweep
        else ["optimise", "-o", "out"]
        if study.optimise
        else ["solve"]
    )
    command += ["--workers", 1] * (len(command) > 1)
    settings = [word for setting in SHORTER.get(name, []) for word in ("--set", setting)]
    status, _, errors = run(*command, path, *settings)
    assert status == 0, errors


@pytest.mark.slow
def test_the_design_chart_script_and_file_are_one_sweep(run, monkeypatch, tmp_path):
    folder = ROOT / "studies/design-chart"
    options = ("-o", "design-chart.zarr", "--workers", 1, "--set", "raft.mesh_size=6")
    assert run("sweep", folder / "design-chart.toml", *options)[0] == 0
    monkeypatch.setattr(radier, "Raft", partial(radier.Raft, mesh_size=6))
    monkeypatch.setattr(sys, "argv", ["design_chart.py"])
    runpy.run_path(str(folder / "design_chart.py"))
    grid = xr.open_zarr("design-chart.zarr", consolidated=False)
    assert grid.status.size == int((grid.status == 1).sum()) >= 1000
    assert (grid.settlement_mean.diff("piles_length") < 0).all()
    assert (tmp_path / "design-chart.png").stat().st_size > 10_000
