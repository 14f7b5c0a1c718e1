"""Openings through the commands and the engines, and the mistakes that people make."""

import json
import re

import meshio
import numpy as np
import pytest

import radier
from helpers.mechanics import assert_close
from helpers.openings import COARSE, MODULUS, SPHERE, STRESS, solve, study_of
from helpers.small_raft import ROOT
from radier.kinds.cavity.adapter import KIND
from radier.kinds.cavity.present import cuts, pictures
from radier.kinds.cavity.results import READINGS
from radier.kinds.registry import presenter_of
from radier.kinds.saving import as_toml
from radier_solver.cavity import solution

STUDY = study_of(probes=[[1.5, 0, 0]], mesh_size=COARSE)
BOX = {"box": {"size": [2, 2, 2]}}


def test_check_solve_and_export(run, tmp_path):
    (tmp_path / "a.toml").write_text(as_toml(STUDY), "utf-8")
    assert "24 elements, 74 nodes" in run("check", "a.toml")[1]
    status, output, _ = run("solve", "a.toml", "--json", "-o", "a.nc")
    assert status == 0
    assert_close(json.loads(output)["probe_stress"], [[703.7, 1148.1, 1148.1, 0, 0, 0]], 1e-3)
    assert json.loads(output)["probe_displacement"] == [[pytest.approx(-2.667e-4, rel=0.01), 0, 0]]
    assert run("export", "a.nc", "-o", "a.vtu")[0] == 0
    mesh = meshio.read("a.vtu")
    assert mesh.cells_dict["quad8"].shape == (24, 8)
    assert_close(mesh.point_data["displacement"], -6e-4 * mesh.points, 0.02)
    assert mesh.point_data["stress"].shape == (74, 6)
    assert run("solve", "a.toml", "--set", "cavity.sphere.radius=2")[0] == 2


def test_a_sweep_factorises_once_for_each_poissons_ratio(monkeypatch):
    problems, assemble = [], solution.assemble
    monkeypatch.setattr(solution, "assemble", lambda p: problems.append(p) or assemble(p))
    values = {"soil.modulus": [1e6, "3 GPa"], "soil.poisson": [0.1, 0.4]}
    values |= {"soil.initial_stress": [500, 2000], "cavity.offset": [0, 5]}
    study = study_of(SPHERE | {"depth": 50}, domain="half-space", mesh_size=COARSE)
    grid = radier.sweep(study, values, workers=1)
    exact = 1.5 * (1 + grid.soil_poisson) * grid.soil_initial_stress / grid.soil_modulus
    assert np.allclose(grid.volume_loss / exact, 1, rtol=1e-3)
    assert sorted(problem.poisson for problem in problems) == [0.1, 0.4]


def test_a_swept_case_that_swallows_a_probe_fails_alone():
    grid = radier.sweep(STUDY, {"cavity.sphere.radius": [1, 2]}, workers=1)
    assert grid.status.values.tolist() == [1, 2]
    assert "inside the opening" in grid.reason.values[1]


def test_optimising_raises_the_support_pressure_to_its_limit():
    search = {"minimise": "volume_loss", "ranges": {"loads.0.pressure": [0, STRESS]}}
    search |= {"limits": {"stress_min": {"max": 400}}, "trials": 20, "seed": 1}
    study = study_of(loads=[{"pressure": 0}], mesh_size=COARSE, optimise=search)
    best = radier.optimise(study, workers=1)
    pressure = best.study.loads[0].pressure  # which is the least stress on the wall
    assert 350 < pressure < 401
    assert best.result.volume_loss == pytest.approx(1.8 * (STRESS - pressure) / MODULUS, rel=1e-3)


def test_the_report_has_the_mesh_and_sections(tmp_path, monkeypatch):
    monkeypatch.setattr(cuts, "GRID", 4)
    monkeypatch.setattr(pictures, "SURFACE_GRID", 5)
    tunnel = {"tunnel": {"radius": 1, "length": 4, "direction": 30}, "depth": 4}
    study = study_of(tunnel, domain="half-space", mesh_size=1.6)
    result = radier.solve(study)
    names = [picture.name for picture in presenter_of(study).pictures(study, result)]
    assert {"wall", "settlement", "stress_across", "displacement_along", "convergence"} < {*names}
    radier.report(result, tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text("utf-8")
    assert page.count("<img") == len(names) + 1
    assert "half-space below a free surface" in page


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (
            {"probes": [[2, 0, 0], [0.5, 0.5, 0.5]]},
            r"probes.1: \(0.5, 0.5, 0.5\) is inside the open",
        ),
        ({"probes": [[2, 0]]}, "needs 3 values"),
        ({"stress": 0}, "initial_stress: is missing"),
        ({"stress": [1, 2, 3]}, "needs 6 values"),
        ({"cavity": SPHERE | BOX}, "together with"),
        ({"cavity": {"sphere": {"raduis": 1}}}, "radius"),
        ({"cavity": {"tunnel": {"radius": 1, "length": 4e4}}}, "check units"),
        ({"cavity": SPHERE | {"mesh_size": 1}}, "belongs at the top"),
        ({"cavity": SPHERE | {"depth": 5}}, "soil.domain: is missing"),
        ({"cavity": SPHERE | {"offset": 5}}, "depth: is missing"),
        ({"cavity": SPHERE | {"centre": [0, 0, 5]}, "domain": "half-space"}, "must be below"),
        (
            {"cavity": SPHERE | {"depth": 5}, "domain": "half-space", "probes": [[0, 0, 3]]},
            "above the ground; z is up",
        ),
        ({"mesh_size": 1e-3}, "mesh_size: the mesh needs .* limit is 6,000"),
        ({"body": {"box": {"size": [3, 3, 1.5]}}}, "wholly inside the body"),
        ({"body": {"box": {"size": [3, 3, 3]}}, "probes": [[2, 0, 0]]}, "outside the body"),
        ({"loads": [{"on": "roof", "pressure": 1}]}, "loads.0.on: .*unknown part"),
        ({"loads": [{"tz": 1}], "supports": [{"uz": 0}]}, "loads.0.tz: acts only where"),
        ({"supports": [{"uz": 0}, {"uz": 1}]}, "already given"),
        ({"cavity": BOX, "supports": [{"on": "top", "uz": 0}, {"on": "x_min", "uz": 1}]}, "tear"),
        ({"loads": [{"tz": 1}], "combinations": {"a": {"live": 1}}}, "unknown load case"),
    ],
)
def test_bad_input(keys, message):
    with pytest.raises(radier.InputError, match=message):
        study_of(**{"mesh_size": COARSE} | keys)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "mesh_size is 3.1 times the default"),
        ({"stress": -STRESS}, "compression is positive"),
        ({"stress": MODULUS / 5}, "too much for small strains"),
        ({"cavity": BOX, "mesh_size": 3, "probes": [[1, 1, 0]]}, "near a sharp edge"),
    ],
)
def test_warnings(keys, message):
    assert message in solve(**{"mesh_size": COARSE} | keys).warnings


def test_the_manual_names_every_result_and_table():
    names = {*READINGS, *KIND.tables}
    spans = re.findall(r"`([^`\n]+)`", (ROOT / "docs/guide/models/openings.md").read_text("utf-8"))
    assert names <= set(re.findall(r"\w+", " ".join(spans)))
