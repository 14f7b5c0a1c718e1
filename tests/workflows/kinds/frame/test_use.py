"""Frames through the commands and the engines, and the mistakes that people make."""

import json

import numpy as np
import pytest

import radier
from helpers import mechanics
from helpers.frames import EI, SECTION, frame, random_frame, solve
from radier.kinds.registry import presenter_of, study_from
from radier.kinds.saving import as_toml

SPAN = {"A": [0, 0, 0], "B": [4, 0, 0]}
CANTILEVER = study_from(frame(SPAN, "AB", {"A": ""}, {"node": "B", "fz": -10}))
TIP = 10 * 4**3 / 3


def test_json_holds_each_node_in_the_files_order(run, tmp_path):
    study = CANTILEVER.with_values({"nodes": dict(reversed(SPAN.items()))})
    (tmp_path / "frame.toml").write_text(as_toml(study))
    status, output, _ = run("solve", "frame.toml", "--json", "-o", "frame.nc")
    assert status == 0
    assert json.loads(output)["node_uz"] == pytest.approx([-TIP / EI, 0])
    assert run("solve", "frame.toml", "--set", "supports.0.fix=['uz']")[0] == 3


def test_a_study_survives_being_written(tmp_path):
    study = study_from(random_frame(0))
    (tmp_path / "frame.toml").write_text(as_toml(study))
    assert radier.load(tmp_path / "frame.toml") == study


def test_a_sweep_over_rigidity_geometry_and_load():
    values = {"members.0.EI": [1e4, "20 MN m2"], "nodes.B.0": [4, 2], "loads.0.fz": [-10, -20]}
    grid = radier.sweep(CANTILEVER, values)
    expected = grid.loads_0_fz * grid.nodes_B_0**3 / (3 * grid.members_0_EI)
    assert np.allclose(grid.node_uz.sel(node="B") / expected, 1, rtol=1e-10)


def test_optimising_finds_the_best_overhang():
    nodes = {"A": [0, 0, 0], "B": [7, 0, 0], "C": [10, 0, 0]}
    load = {"member": ["A-B", "B-C"], "distributed": 1}
    search = {"minimise": "shear_max", "ranges": {"nodes.B.0": [5.5, 9.5]}, "trials": 40, "seed": 1}
    keys = frame(nodes, "AB BC", {"A": "ux uz", "B": "uz"}, load, optimise=search)
    # The shear just inside B is b − 10 + 50/b, which is least at b = √50; the overhang's is less.
    best = radier.optimise(study_from(keys))
    assert best.result.shear_max == pytest.approx(2 * 50**0.5 - 10, rel=0.005)


@pytest.mark.parametrize(
    "keys", [random_frame(0), frame(SPAN, "AB", {"A": ""}, {"node": "B", "fx": 1})]
)
def test_every_picture_draws(keys):
    study = study_from(keys | {"combinations": {"$one": {"dead": 2}}})
    presenter, result = presenter_of(study), radier.solve(study).isel(combination=0)
    pictures = presenter.pictures(study, result)
    assert [picture.name for picture in pictures][:2] == ["deflection", "axial_force"]
    figures = [presenter.draw_model(study), *(picture.draw() for picture in pictures)]
    assert all(figure.axes[0].collections for figure in figures)
    assert presenter.cells(study, result).cells.shape == (len(study.members), 2)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"members.0.nodes": ["A", "b"]}, "members.0.nodes: b: unknown node"),
        ({"members.0.nodes": ["A"]}, "needs the names of two nodes"),
        ({"nodes.B": [0, 0, 0]}, "has no length"),
        ({"nodes.B": [4, 0]}, "nodes.B: needs 3 values"),
        ({"nodes.C": [1, 1, 1]}, "nodes.C: is on no member"),
        ({"members": [{"nodes": ["A", "B"]}]}, "members.0: has no rigidity"),
        ({"members": [{"nodes": ["A", "B"], "EI": 1, "EIy": 1}]}, "together with EI"),
        ({"members": [{"nodes": ["A", "B"], "EA": 1, "GA": 1}]}, "GA: has no effect"),
        ({"members": [{"nodes": ["A", "B"], "EA": 1}] * 2}, "another member is called A-B"),
        ({"members.0.section": "beam"}, "unknown section"),
        ({"members.0.EI": -1}, "at least 0"),
        ({"members.0.releases": {"end": ["uz"]}}, "must be 'ux', 'rx', 'ry' or 'rz'"),
        ({"supports.0.fix": ["x"]}, "supports.0.fix.0: must be 'ux'"),
        ({"supports.0.springs": {"uz": 1}}, "is also fixed"),
        ({"supports.0.settlement": 0.01}, "is a load"),
        ({"supports": [{"node": "A", "fix": "uz"}] * 2}, "has a support already"),
        ({"loads.0.ux": 0.01}, "none holds B in ux"),
        ({"loads.0.qz": 1}, "qz: does not apply to a load on a node"),
        ({"loads.0.member": "A-B"}, "at: is missing"),
        ({"loads": [{"member": "B-A", "qz": 1}]}, "unknown member"),
        ({"loads": [{"member": "A-B", "at": 4.1, "fz": 1}]}, "past the end of A-B"),
        ({"loads": [{"member": "A-B", "from": 3, "to": 1, "qz": 1}]}, "from: must be less"),
        ({"loads": [{"member": "A-B", "distributed": 1, "axes": "local"}]}, "acts downward"),
        ({"combinations": {"ULS": {"live": 1.5}}}, "unknown load case"),
    ],
)
def test_bad_input(values, message):
    with pytest.raises(radier.InputError, match=message):
        CANTILEVER.with_values(values)


def test_warnings():
    nodes = SPAN | {"C": [2, 0, 0], "D": [2, 0, -3]}
    result = solve(nodes, "AB CD", {"A": "", "D": ""}, {"node": "B", "fz": -1e4})
    assert "node C lies on member A-B but is not joined" in result.warnings
    assert "too far for a linear analysis" in result.warnings
    members = [{"nodes": ["A", "B"], "EI": EI}, {"nodes": ["D", "B"], **SECTION}]
    keys = frame(SPAN | {"D": [4, 0, -3]}, members, {"A": "", "D": ""}, {"node": "B", "fx": 1})
    assert "member A-B has no EA" in mechanics.solve(**keys).warnings
    assert radier.solve(CANTILEVER).warnings == "[]"
