"""Beams through the commands and the engines, and the mistakes that people make."""

import json
import re

import numpy as np
import pandas as pd
import pytest

import radier
from helpers import mechanics
from helpers.beams import EI, PASTERNAK, beam, force, random_beam
from helpers.mechanics import SOIL, assert_close
from helpers.small_raft import ROOT
from radier.kinds.beam.adapter import KIND
from radier.kinds.beam.results import READINGS
from radier.kinds.registry import presenter_of, study_from
from radier.kinds.saving import as_toml

FOOTING = study_from(beam(12, [force(6, 100)], 4e3, probes=[6], contact="unilateral"))
TWO_CASES = {
    "loads": [force(3, 100), force(9, 100) | {"case": "live"}],
    "combinations": {"one": {"dead": 2}, "both": {"dead": 1, "live": 1}},
}


def test_a_study_survives_being_written(tmp_path):
    study = study_from(random_beam(1, supports=2))
    study = study.with_values({"loads.0": {"from": 0.1, "to": 0.5, "distributed": [1, 2]}})
    (tmp_path / "beam.toml").write_text(as_toml(study))
    assert radier.load(tmp_path / "beam.toml") == study


def test_the_commands(run, tmp_path):
    (tmp_path / "beam.toml").write_text(as_toml(FOOTING))
    assert "100 kN at x = 6 m" in run("check", "beam.toml")[1]
    output = run("solve", "beam.toml", "--json", "-o", "beam.nc")[1]
    assert json.loads(output)["contact_end"] == pytest.approx([6 + np.pi / 2], rel=1e-4)
    assert run("export", "beam.nc", "-o", "beam.csv", "--table", "intervals")[0] == 0
    assert pd.read_csv("beam.csv").contact_start[0] == pytest.approx(6 - np.pi / 2, rel=1e-4)
    assert run("export", "beam.nc", "-o", "beam.vtu")[0] == 0
    assert run("report", "beam.nc", "-o", "beam.html")[0] == 0
    assert "100 kN, against a load of 100 kN" in (tmp_path / "beam.html").read_text("utf-8")
    assert run("solve", "beam.toml", "--set", "loads.0.vertical=-1")[0] == 3


def test_each_combination_lifts_off_in_its_own_way():
    result = radier.solve(FOOTING.with_values(TWO_CASES))
    assert result.contact_count.values.tolist() == [1, 2]
    assert result.contact_start[0].values == pytest.approx(
        [3 - np.pi / 2, np.nan], 1e-4, nan_ok=True
    )
    assert result.soil_reaction.values == pytest.approx([200, 200])


def test_a_swept_case_is_that_case_solved_alone():
    values = {"soil.subgrade_modulus": [10, 1e5], "beam.method": ["pivoting", "dual"]}
    grid = radier.sweep(FOOTING, values | {"keep": ["settlement", "contact_end"]})
    assert grid.status.values.tolist() == [[1, 2], [1, 2]]
    assert grid.relative_stiffness[:, 0].values == pytest.approx(np.array([10, 1e5]) * 12**4 / EI)
    for index, modulus in enumerate([10, 1e5]):
        alone = radier.solve(FOOTING.with_values({"soil.subgrade_modulus": modulus}))
        assert_close(grid.settlement[index, 0].dropna("node"), alone.settlement, 1e-12)
        assert_close(grid.contact_end[index, 0].dropna("interval"), alone.contact_end, 1e-12)


def test_optimising_finds_the_best_overhang():
    """The shear just inside a support at b is b − 10 + 50/b, which is least at b = √50."""
    search = {"minimise": "shear_max", "ranges": {"supports.1.at": [5.5, 9.5]}, "trials": 25}
    keys = beam(10, [{"distributed": -1}], supports=[0, 9])
    best = radier.optimise(study_from(keys | {"optimise": search | {"seed": 1}}))
    assert best.result.shear_max.item() == pytest.approx(2 * 50**0.5 - 10, rel=0.005)


def test_every_part_is_drawn():
    keys = beam(9, [force(2, 50), {"at": 8, "moment": 5}, {"to": 4, "distributed": [1, 3]}], 4e3)
    springs, supports = [{"at": 1, "stiffness": 1e3}], [{"at": 5, "type": "fixed"}]
    study = study_from(keys | {"springs": springs, "supports": supports})
    presenter, result = presenter_of(study), radier.solve(study)
    labels = {text.get_text() for text in presenter.draw_model(study).axes[0].texts}
    assert {"50 kN", "5 kNm", "1 to 3 kN/m"} <= labels
    diagrams, *singles = presenter.pictures(study, result)
    assert len(diagrams.draw().axes) == len(singles) == 5


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"loads": []}, "loads: is missing"),
        ({"loads.0.at": -3}, "loads.0.at: -3 m is off the beam"),
        ({"loads.0.at": [6, 0]}, "loads.0.at: needs a number"),
        ({"loads": [{"at": 3, "fx": 1}]}, "fx: does not apply"),
        ({"loads": [{"at": 3}]}, "vertical: is missing"),
        ({"loads": [{"from": 5, "to": 3, "distributed": 1}]}, "to: must be beyond"),
        ({"loads": [{"from": 3, "to": 5, "vertical": 1}]}, "together with vertical"),
        ({"output.probes": [13]}, "output.probes.0: 13 m is off the beam"),
        ({"supports": [{"at": 1}, {"at": 1}]}, "is where support 0 is"),
        ({"supports": [{"at": 1, "type": "guided", "settlement": 1}]}, "does not apply"),
        ({"springs": [{"at": 1}]}, "stiffness: is missing"),
        ({"soil": None}, "needs soil or springs"),
        ({"beam": {"length": 12}}, "beam.EI: is missing"),
        ({"beam": {"length": 12, "thickness": 1}}, "beam.width: is missing"),
        ({"beam.element": "cubic"}, "beam.GA: is missing"),
        ({"beam.mesh_size": 1e-6}, "the limit is 20,000"),
        ({"beam.method": "primal", "beam.elements": 301}, 'for the method "primal" is 300'),
        ({"beam.method": "dual"}, "singular for a free beam"),
        ({"beam.method": "ritz", "beam.GA": 1e4}, "is for Euler–Bernoulli"),
        ({"beam.method": "ritz", "soil": SOIL}, "only on a Winkler bed"),
        ({"beam.method": "ritz", "springs": [{"at": 1, "stiffness": 1}]}, "anchor them"),
        ({"combinations": {"ULS": {"live": 1.5}}}, "unknown load case"),
    ],
)
def test_bad_input(values, message):
    with pytest.raises(radier.InputError, match=message):
        FOOTING.with_values(values)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"contact": "bilateral"}, "the ground pulls on the beam with up to 2.1"),
        ({"elements": 4}, "mesh is too coarse"),
        ({"width": None}, "taken as 1 m"),
        ({"bed": 4}, "too far for a linear analysis"),
        ({"soil": PASTERNAK, "GA": 5e3, "element": "hermite"}, "on this stiff shear layer"),
        ({"method": "primal", "contact": "bilateral"}, '"primal.* is not used'),
    ],
)
def test_warnings(keys, message):
    keys = {"bed": 4e3, "contact": "unilateral"} | keys
    assert re.search(message, mechanics.solve(**beam(12, [force(6, 100)], **keys)).warnings)
    assert radier.solve(FOOTING).warnings == "[]"


def test_the_default_mesh_gives_way_to_a_methods_limit():
    study = FOOTING.with_values({"beam.GA": 2e4, "beam.element": "linear"})
    primal = study.with_values({"beam.method": "primal"})
    assert 12 / KIND.mesh_size(primal) <= 300 < 12 / KIND.mesh_size(study)


def test_the_page_names_every_result():
    spans = re.findall(r"`([^`\n]+)`", (ROOT / "docs/guide/models/beams.md").read_text("utf-8"))
    assert set(READINGS) <= set(re.findall(r"\w+", " ".join(spans)))
