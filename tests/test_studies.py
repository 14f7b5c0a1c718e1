"""Every shipped study runs, the longest of them cut down, and agrees with an estimate by hand."""

import math
import runpy
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import radier
from helpers.small_raft import ROOT
from radier.cli.examples import shipped
from radier.io.formats.datasets import open_result

pytestmark = pytest.mark.usefixtures("short_descents")
SHORTER = {
    "client-report": ["optimise.trials=2", "raft.mesh_size=3"],
    "layout": ["optimise.trials=2", "raft.mesh_size=3"],  # the optimiser's own tests run it further
    "least-concrete": [
        "optimise.trials=2",
        "raft.mesh_size=3",
        "optimise.limits.angular_distortion.max=0.002",
        "optimise.limits.moment_max.max=1200",
    ],
    "least-cost": ["optimise.trials=2", "raft.mesh_size=4"],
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


def disc(load, area, modulus, poisson):
    """The settlement of a rigid disc of that area on a half-space (Boussinesq)."""
    return load * (1 - poisson**2) / (2 * math.sqrt(area / math.pi) * modulus)


def lone_pile(load, length, diameter, modulus, poisson):
    """The settlement of a rigid pile (Randolph and Wroth 1978)."""
    shaft = 2 * math.pi * length / math.log(5 * length * (1 - poisson) / diameter)
    return load * (2 + 2 * poisson) / modulus / (shaft + 2 * diameter / (1 - poisson))


MEAN, PEAK, MOVED = "settlement_mean", "settlement_max", "displacement_max"
EXACT, NO_PILES, FEW_PILES, PILED, ROUGH = (
    (0.99, 1.01),
    (0.95, 1.1),
    (0.9, 1.1),
    (0.4, 0.9),
    (0.5, 2),
)
SHORT_PILE = lone_pile(1000, 2.5, 0.5, 1.5e4, 0.5)
# The greatest total load of any case; a result; an estimate of its greatest value; and the range of
# their ratio. Layered ground is taken at the modulus near the toes.
# fmt: off
ESTIMATES = {
    "cantilever-wall": (1.35 * (240 + 5 * (36 - 3 * 1.44)), MOVED, 46 * 9**4 / (8 * 3.2e7), (1, 2)),
    "cheung": (400, MEAN, lone_pile(400, 8.5, 0.451, 5500, 0.35), (0.9, 1.5)),
    "client-report": (None, MEAN, 0.025, (0.3, 1)),  # its limit
    "frame-on-caps": (5280, MEAN, disc(5280, 14.4 * 8.4, 2e4, 0.35), ROUGH),
    "lamas-sphere": (None, MOVED, 1000 * 1.2 / 2e6, EXACT),
    "layout": (69000, MEAN, disc(69000, 600, 4e4, 0.3), PILED),
    "least-concrete": (None, MEAN, disc(17500 + 70 * 384, 384, 9e4, 0.25), ROUGH),
    "least-cost": (73000, MEAN, disc(73000, 600, 4e4, 0.3), PILED),
    "mazzilli-grillage": (20, MOVED, 20 * 3**3 / (3 * 7.5e4), (0.1, 1)),  # one beam alone
    "mazzilli-hinged-frame": (55, MOVED, 50 * 5**3 / (3 * 1.8e4), ROUGH),  # the column alone
    "mazzilli-portal": (0, MOVED, 100 * 4**3 / (24 * 3.24e4), (1, 4)),  # a rigid beam, to none
    "mazzilli-truss": (10, MOVED, 10 * 4 / 2e5, ROUGH),
    "mendonca-circle": (6400 * math.pi, MEAN, disc(20106, 201, 9100, 0.3), NO_PILES),
    "mendonca-circle-on-piles": (1920 * math.pi, MEAN, disc(6032, 201, 2e6, 0.5), FEW_PILES),
    "mendonca-nine-piles": (13500, MEAN, disc(13500, 450, 2e5, 0.5), FEW_PILES),
    "mendonca-one-pile": (1000, MEAN, SHORT_PILE, (0.9, 1.5)),
    "mendonca-square": (0.144, MEAN, disc(0.144, 144, 2.6e5, 0.3), NO_PILES),
    "mendonca-strip": (62.5, MEAN, disc(62.5, 62.5, 2e3, 0.5), PILED),
    "mendonca-two-piles": (1000, MEAN, SHORT_PILE, (0.5, 1)),
    "pareto": (50400, MEAN, disc(50400, 384, 3e4, 0.3), (0.4, 1.1)),
    # These five settle most on the softest bed, as if there were none.
    "pereira-1": (0, PEAK, 100 * 5**2 / (36 * math.sqrt(3) * 1e3), EXACT),
    "pereira-2": (150, PEAK, 150 * 10**3 / 48e3 - 100 * 10**2 / 8e3, EXACT),
    "pereira-3": (-50, PEAK, 100 * 10**2 / 8e3 - 50 * 10**3 / 48e3, (1, 1.2)),  # at midspan
    "pereira-4": (50, PEAK, 7 * 10 * 5**4 / 768e3, (0.95, 1.05)),
    "pereira-5": (50, PEAK, 13 * 10 * 5**4 / 1920e3, (0.95, 1.05)),
    "pereira-6": (100, PEAK, 100 / (4e3 * 1.5), (1, 1.2)),  # the shortest beam, if rigid
    "pereira-7": (150, PEAK, 150 / (4e3 * 3), (1, 2)),  # from a rigid beam to a limp one
    "pier-in-wind": (7000, MEAN, disc(7000, 40, 6e4, 0.3), PILED),
    "piled-raft": (21600, MEAN, disc(21600, 144, 3e4, 0.3), PILED),
    "real-ground": (1.35 * 23952.5 + 1.5 * 5400, MEAN, disc(40436, 216, 1.2e5, 0.3), (1, 3)),
    "shallow-cavern": (None, MOVED, 2 * 500 * 6 * 0.91 / 2.5e5, ROUGH),  # a crack of its span
    "strip-footing": (2200, MEAN, disc(2200, 14 * 1.8, 2.5e4, 0.3), (0.5, 1)),
    "strip-load": (400, PEAK, 100 * 4 / 1e4, (0.3, 1)),  # a block of the clay, as deep as wide
    "tunnel-face": (None, MOVED, 1000 * 1.25 / 1e6, EXACT),  # plane strain, far from the face
    "tunnel-past-raft": (19200, MEAN, disc(19200, 160, 6.8e4, 0.4), ROUGH),
    "uncertain-soil": (None, MEAN, disc(21600, 144, 3e4, 0.3), ROUGH),
    "whitaker-cooke": (600, MEAN, lone_pile(600, 12.2, 0.61, 8e4, 0.5) + 6.1e-4, (0.8, 1.2)),
}
# fmt: on
AS_TYPED = {"25 mm": 0.025, "35 mm": 0.035, "46 mm": 0.046, "15 mm": 0.015, "1/750": 1 / 750}


def check_optimum(study, best):
    """It keeps every limit, and is no worse than the study's own design if that keeps them too."""
    trials, name = pd.read_csv("out/trials.csv"), study.optimise.minimise[0]
    assert (trials.state == "complete").all()
    assert len(trials) == study.optimise.trials
    for limited, limit in study.optimise.limits.items():
        assert best[limited].max() <= AS_TYPED.get(limit.max, limit.max) * (1 + 1e-9)
    assert float(best[name].max()) == pytest.approx(trials[trials.feasible][name].min())
    assert best[name].max() <= trials[name][0] or not trials.feasible[0]
    again = radier.solve(radier.load("out/best.toml"))
    np.testing.assert_allclose(again.settlement_max, best.settlement_max, rtol=1e-6)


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
        else ["solve", "-o", "out.nc"]
    )
    command += ["--workers", 1] * (command[0] != "solve")
    settings = [word for setting in SHORTER.get(name, []) for word in ("--set", setting)]
    status, _, errors = run(*command, path, *settings)
    assert status == 0, errors

    stored = "out" if study.sweep else "out/best.nc" if study.optimise else "out.nc"
    result, (load, measure, estimate, (low, high)) = open_result(Path(stored)), ESTIMATES[name]
    assert low < result[measure].max() / estimate < high
    assert result[measure].notnull().all()
    if load is not None:
        assert float(result.total_load.max()) == pytest.approx(load, rel=1e-3, abs=1e-9)
    if study.kind == "cavity":
        assert result.solution_error.max() < 0.01
    else:
        assert result.equilibrium_error.max() < 1e-8
    if study.sweep:
        assert int((result.status == 1).sum()) == result.status.size > 1
    elif study.optimise:
        given = dict(setting.split("=") for setting in SHORTER[name])
        check_optimum(radier.load(path, {key: float(v) for key, v in given.items()}), result)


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
