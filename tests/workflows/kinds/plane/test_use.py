"""Plane bodies through the commands and the engines, and the mistakes that people make."""

import json

import meshio
import numpy as np
import pytest

import radier
from helpers.plane_bodies import BOTH, ROLLERS, E, block, plane, region
from radier.kinds.registry import kind_of, presenter_of, study_from
from radier.kinds.saving import as_toml
from radier_solver.workspace import Workspace

SQUEEZE = {"edge": "top", "vertical": 60}
WALL = study_from(plane([block(2, 3, name="wall")], ROLLERS, SQUEEZE, probes=[[1, 3]], mesh_size=1))
NODES = [[0, 0], [1, 0], [1, 1], [0, 1], [2, 0]]
PAIR = [region(elements=[[0, 1, 2, 3]]), region(elements=[[1, 4, 2]], modulus=2 * E)]
LISTED = study_from(plane(PAIR, ROLLERS, {"node": 2, "vertical": 1}, nodes=NODES))


def test_solving_and_exporting(run, tmp_path):
    (tmp_path / "wall.toml").write_text(as_toml(WALL))
    assert radier.load(tmp_path / "wall.toml") == WALL
    status, output, _ = run("solve", "wall.toml", "--json", "-o", "wall.nc")
    assert status == 0
    assert json.loads(output)["probe_settlement"] == pytest.approx([90 / E])
    assert json.loads(output)["reaction_fy"] == pytest.approx([0, 60])
    assert run("export", "wall.nc", "-o", "wall.vtu")[0] == 0
    mesh = meshio.read(tmp_path / "wall.vtu")
    assert mesh.cells[0].type == "quad9"
    assert np.allclose(mesh.point_data["settlement"], 30 * mesh.points[:, 1] / E)
    assert np.allclose(mesh.cell_data["element_stress_yy"], -30)
    for table in kind_of(WALL).tables:
        assert run("export", "wall.nc", "-o", f"{table}.csv", "--table", table)[0] == 0
    assert run("check", "wall.toml", "--set", "supports.0.fix=uy")[0] == 3


def test_a_node_between_regions_is_given_for_each_after_those_listed():
    result = radier.solve(LISTED)
    assert np.column_stack([result.node_x, result.node_y]).tolist() == [*NODES, [1, 0], [1, 1]]
    assert result.element_nodes.values.tolist() == [[0, 1, 2, 3], [5, 4, 6, 6]]
    assert result.uy[6] == result.uy[2]
    assert result.node_reaction_fy.sum() == pytest.approx(1)


def test_a_force_inside_a_listed_element_keeps_its_line_of_action():
    result = radier.solve(LISTED.with_values({"loads": [{"at": [0.3, 0.6], "fx": 2, "fy": 5}]}))
    moment = result.node_x * result.node_reaction_fy - result.node_y * result.node_reaction_fx
    assert moment.sum() == pytest.approx(0.6 * 2 - 0.3 * 5)


def test_a_sweep_over_geometry_material_and_load():
    values = {
        "regions.0.rectangle.0": [2, 4],
        "regions.0.modulus": [1e4, "20 MPa"],
        "loads.0.vertical": [10, 20],
        "keep": ["settlement", "settlement_max"],
    }
    grid = radier.sweep(WALL, values)
    expected = 3 * grid.loads_0_vertical / grid.regions_0_rectangle_0 / grid.regions_0_modulus
    assert np.allclose(grid.settlement_max / expected, 1)
    assert np.allclose(grid.settlement.max("node") / expected, 1)


def test_other_loads_reuse_the_factorisation():
    workspace = Workspace()
    for force in (1, 2):
        kind_of(WALL).solve(WALL.with_values({"loads.0.vertical": force}), workspace, ["ux"])
    assert workspace.builds["plane"] == 1


def test_optimising_finds_the_thinnest_wall():
    search = {"minimise": "volume", "ranges": {"regions.0.thickness": [0.1, 1]}, "trials": 80}
    limits = {"limits": {"compression_max": {"max": 100}}, "seed": 1}
    best = radier.optimise(WALL.with_values({"optimise": search | limits}))
    assert 0.3 <= best.study.regions[0].thickness < 0.31


def test_every_picture_draws():
    loads = [{"unit_weight": 1}, SQUEEZE, {"node": 0, "ux": 1e-5}, {"at": [1, 0.5], "fx": 1}]
    study = LISTED.with_values({"loads": loads, "regions.0.name": "$one"})
    presenter, result = presenter_of(study), radier.solve(study)
    pictures = presenter.pictures(study, result)
    figures = [presenter.draw_model(study), *(p.draw() for p in pictures if not p.extra)]
    assert len(figures) == 8
    assert all(len(figure.axes[0].collections) > 1 for figure in figures)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"plane": None}, 'plane: is missing; give "stress"'),
        ({"regions.0.thickness": None}, "thickness: is missing"),
        ({"regions.0.unit_weight": 25}, "is a load"),
        ({"regions.0.radius": 1}, "corner: applies only to a rectangle"),
        ({"regions": [region(outline=[[0, 0], [1, 1], [1, 0], [0, 1]])]}, "crosses itself"),
        ({"regions": [block(1, 1), block(2, 3)]}, "regions.0: has nothing left"),
        ({"regions.0.holes": [{"radius": 1, "centre": [9, 9]}]}, "holes.0: lies outside"),
        ({"regions.0.name": "top"}, "is the name of an edge"),
        ({"regions": [region(elements=[[0, 1, 2]])]}, "nodes: is missing"),
        ({"mesh_size": "1 mm"}, "mesh_size: the mesh needs over 100,000 nodes"),
        ({"supports.0.edge": "lft"}, "did you mean left"),
        ({"supports.0.fix": ["uz"]}, "must be 'ux' or 'uy'"),
        ({"supports.0.at": [2000, 3000]}, "supports.0.at: is off the body"),
        ({"supports.0.line": [[5, 0], [5, 3]]}, "supports.0.line: is off the body"),
        ({"supports.0.node": 1}, "needs listed nodes"),
        ({"supports.0.name": "a", "supports.1.name": "a"}, "another support's"),
        ({"regions": [region(radius=9)]}, "no free edge along left"),
        ({"loads.0.fz": -1}, "y upward"),
        ({"loads.0.at": [1e7, 3]}, r"loads.0.at: \(10000000, 3\) is off the body"),
        ({"loads.0.line": [[1, 3], [4, 3]]}, "only 1 m of its 3 m lie on the body"),
        ({"loads.0.line": [[1, 3], [1, 3]]}, "has no length"),
        ({"loads.0.qx": [1, 2]}, "can vary only along a line"),
        ({"loads.0.unit_weight": 25}, "a load of its own"),
        ({"loads.0.settlement": 0.01}, "none holds"),
        ({"loads": [{"pressure": 1}]}, "edge: is missing"),
        ({"loads": [{"at": [1, 3], "pressure": 1}]}, "needs an edge or a line"),
        ({"loads": [{"line": [[0, 1], [2, 1]], "pressure": 1}]}, "needs a free edge"),
        ({"loads": [{"unit_weight": 1, "region": "wal"}]}, "did you mean wall"),
        ({"loads": [{"edge": "left", "ux": 1}, {"at": [0, 0], "ux": 2}]}, "moves differently"),
        ({"output.probes": [[2.01, 1]]}, "output.probes.0: .* is off the body"),
        ({"combinations": {"ULS": {"live": 1.5}}}, "unknown load case"),
    ],
)
def test_bad_drawings(values, message):
    with pytest.raises(radier.InputError, match=message):
        WALL.with_values(values)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"regions.1.elements": [[2, 5, 3]]}, "no node 5; they count from 0 to 4"),
        ({"regions.0.elements": [[0, 1, 3, 2]]}, "regions.0.elements.0: is flat, folded"),
        ({"regions.1.elements": [[1, 4, 2], [0, 1, 4]]}, "regions.1.elements.1: is flat"),
        ({"regions.1.elements": [[1, 4, 2], [0, 1, 2]]}, "overlaps another"),
        ({"regions.1.elements": [[1, 4, 2, 2]]}, "has a node twice"),
        ({"regions.1.elements": [[0, 1, 2, 3, 4]]}, "has 5 nodes"),
        ({"nodes": [*NODES, [7, 7]]}, "nodes.5: is in no element"),
        ({"mesh_size": 1}, "does not apply to listed"),
        ({"supports.0.at": [0, 0.5]}, "is at no node"),
        ({"loads": [{"line": [[0, 0], [1.5, 0]], "qy": 1}]}, "only 1 m of its 1.5 m follow"),
        ({"loads": [{"node": [0, 2], "pressure": 1}]}, "both ends of some side"),
    ],
)
def test_bad_lists(values, message):
    with pytest.raises(radier.InputError, match=message):
        LISTED.with_values(values)


def test_warnings():
    def warnings(study, values):
        return radier.solve(study.with_values(values)).warnings

    assert warnings(WALL, {}) == warnings(LISTED, {}) == "[]"
    assert "too far for a linear" in warnings(WALL, {"regions.0.modulus": 30})
    assert "acts on a point" in warnings(WALL, {"loads.0.at": [1, 3]})
    assert "far too stiff" in warnings(LISTED, {"plane": "strain", "regions.1.poisson": 0.49})
    assert "holds nothing" in warnings(WALL, {"supports.1.line": [[1, 0], [3, 0]]})
    cracked = {"nodes": [*NODES, [1, 0.5]], "regions.1.elements": [[1, 4, 5]]}
    assert "node 5 lies on" in warnings(LISTED, cracked | {"supports.1.fix": BOTH})
