"""Workbooks, meshes and drawings, read back by the libraries that others would use."""

import json
import math
from xml.etree import ElementTree

import ezdxf
import meshio
import numpy as np
import openpyxl
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import radier
from helpers.small_raft import small_study, write_study
from radier.engines.export.engine import export
from radier.io.files import workbook

NAMES = ["G+Q/2", "=A1", '<b> & "é"', "#N/A"]
COMBINATIONS = {name: {"dead": 1 + index / 4} for index, name in enumerate(NAMES)}
HOLE = [[-1, -2], [1, -2], [1, -1], [-1, -1]]


@pytest.fixture(scope="module")
def result():
    return radier.solve(
        small_study({"combinations": COMBINATIONS, "raft.holes": [HOLE], "title": "=1+1"})
    )


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    path = tmp_path_factory.mktemp("formats") / "grid.zarr"
    radier.sweep(small_study(), {"piles.length": [8, 12], "raft.element": ["dkt", "hsm"]}, path)
    return path


def sheets(path):
    return pd.read_excel(path, sheet_name=None, keep_default_na=False)


def test_a_workbook_has_a_sheet_for_each_table_with_units(result, tmp_path):
    export(result, tmp_path / "a.xlsx")
    book = sheets(tmp_path / "a.xlsx")
    assert list(book) == [
        *("cases", "piles", "piles results", "shafts", "probes", "nodes", "about", "study")
    ]
    assert list(book["cases"]["combination"]) == NAMES
    assert list(book["cases"]["settlement_max (mm)"]) == list(1000 * result.settlement_max.values)
    assert list(book["nodes"]["moment_x (kNm/m)"]) == list(result.moment_x.values.ravel())
    assert list(book["piles"]["Load (kN)"]) == list(result.pile_load.values[-1])


def test_a_workbook_holds_its_study_and_no_formula(result, tmp_path):
    export(result, tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert {c.data_type for page in book for row in page.rows for c in row} == {"s", "n"}
    (tmp_path / "again.toml").write_text(
        "\n".join(c.value or "" for c in book["study"]["A"]), "utf-8"
    )
    assert radier.load(tmp_path / "again.toml") == radier.Study(**json.loads(result.attrs["study"]))


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1, max_size=20))
def test_a_workbook_keeps_every_digit(tmp_path_factory, numbers):
    path = tmp_path_factory.mktemp("digits") / "a.xlsx"
    workbook.write_workbook({"a": workbook.Sheet.of(pd.DataFrame({"x": numbers}))}, path)
    assert [cell.value for cell in openpyxl.load_workbook(path)["a"]["A"][1:]] == numbers


def test_more_rows_than_excel_holds_are_refused(result, tmp_path):
    many = result[["node_x"]].isel(node=np.zeros(2**20, dtype=int))
    with pytest.raises(radier.InputError, match=r"nodes table has 1,048,576 rows.*\.csv"):
        export(many, tmp_path / "a.xlsx")
    assert not list(tmp_path.iterdir())


def test_a_sweep_is_a_workbook_and_may_be_narrowed(store, run):
    assert run("export", store, "-o", "all.xlsx")[0] == 0
    assert run("export", store, "-o", "some.csv", "--case", "piles.length=12000 mm")[0] == 0
    book, some = sheets("all.xlsx"), pd.read_csv("some.csv")
    assert list(book["cases"]["piles_length (m)"]) == [8, 8, 12, 12]
    assert len(book["piles"]) == 16
    np.testing.assert_allclose(1000 * some.settlement_max, book["cases"]["settlement_max (mm)"][2:])


def test_a_mesh_of_a_sweep_is_of_one_case(store, run):
    status, _, error = run("export", store, "-o", "a.vtu", "--case", "piles.length=12")
    assert (status, "--case raft_element=dkt" in error) == (2, True)
    assert "it was 8.0, 12.0" in run("export", store, "-o", "a.vtu", "--case", "piles.length=9")[2]
    run("export", store, "-o", "a.vtu", "--case", "piles.length=12", "--case", "raft.element=hsm")
    alone = radier.solve(small_study({"piles.length": 12, "raft.element": "hsm"}))
    np.testing.assert_allclose(meshio.read("a.vtu").point_data["settlement"], alone.settlement)


def test_a_mesh_covers_the_raft_with_an_array_for_each_combination(result, tmp_path):
    export(result, tmp_path / "a.vtu")
    ElementTree.parse(tmp_path / "a.vtu")
    mesh = meshio.read(tmp_path / "a.vtu")
    triangles = shapely.polygons(mesh.points[mesh.cells_dict["triangle"]])
    assert shapely.area(triangles).sum() == pytest.approx(10 * 8 - 2)
    for name, factors in COMBINATIONS.items():
        force = mesh.point_data[f"contact_pressure [{name}]"] @ mesh.point_data["node_area"]
        piles = result.pile_load.sel(combination=name).sum()
        assert force + piles == pytest.approx(factors["dead"] * (40 * 78 + 3000))
    assert list(mesh.point_data["settlement_envelope [max]"]) == list(result.settlement[-1].values)


def test_piles_are_lines_that_carry_their_force(result, tmp_path):
    export(result, tmp_path / "a.vtu", "piles")
    mesh = meshio.read(tmp_path / "a.vtu")
    down = np.diff(mesh.points[mesh.cells_dict["line"]], axis=1).sum(axis=(0, 1))
    np.testing.assert_allclose(down, [0, 0, -40])
    at_heads = mesh.point_data["shaft_force [=A1]"][mesh.points[:, 2] == 0]
    np.testing.assert_allclose(at_heads, result.pile_load.sel(combination="=A1"))


def test_a_drawing_is_in_metres_on_its_layers(result, tmp_path):
    export(result, tmp_path / "a.dxf")
    document = ezdxf.readfile(tmp_path / "a.dxf")
    assert (document.units, document.audit().has_errors) == (ezdxf.units.M, False)
    layers = document.modelspace().groupby("layer")
    areas = {n: shapely.Polygon(layers[n][0].get_points("xy")).area for n in ("RAFT", "HOLES")}
    assert areas == {"RAFT": 80, "HOLES": 2}
    piles = [(*pile.dxf.center.vec2, pile.dxf.radius) for pile in layers["PILES"]]
    assert piles == [(x, y, 0.3) for y in (-2.5, 2.5) for x in (-3.5, 3.5)]
    assert [label.plain_text() for label in layers["LABELS"]] == list("0123")


def test_solve_draws_a_round_raft_and_square_piles_where_they_were_surveyed(run):
    east, north = 512340, 5712345
    values = {"raft.radius": 6, "raft.centre": [east, north], "piles.shape": "square"}
    write_study("a.toml", {**values, "loads": [{"pressure": 50}], "output": None})
    assert run("solve", "a.toml", "-o", "a.dxf")[0] == 0
    layers = ezdxf.readfile("a.dxf").modelspace().groupby("layer")
    assert (*layers["RAFT"][0].dxf.center.vec2, layers["RAFT"][0].dxf.radius) == (east, north, 6)
    last = shapely.Polygon(layers["PILES"][-1].get_points("xy"))
    assert last.area == pytest.approx(0.36)
    assert math.dist(last.centroid.coords[0], (east + 3.5, north + 2.5)) < 1e-8


def test_an_optimisation_adds_its_trials(run):
    search = {"minimise": "settlement_max", "ranges": {"piles.length": [8, 12]}, "trials": 3}
    best = radier.optimise(small_study({"optimise": search}), folder="best")
    export(best, "python.xlsx")
    assert run("export", "best", "-o", "folder.xlsx")[0] == 0
    for book in map(sheets, ("python.xlsx", "folder.xlsx")):
        assert list(book["trials"]["settlement_max (mm)"]) == list(
            1000 * best.trials.settlement_max
        )
        assert set(book["piles"]["Length (m)"]) == {best.study.piles.length}


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.xls", {}, "must end in .nc, .csv, .parquet, .xlsx, .vtu or .dxf"),
        ("a.dxf", {"table": "piles"}, "does not apply"),
        ("a.vtu", {"table": "probes"}, "holds nodes or piles"),
        ("a.xlsx", {"table": "pile"}, "did you mean piles"),
        ("a.xlsx", {"table": "curve"}, "has no curve"),
        ("a.csv", {"case": {"piles.length": 10}}, "is for sweeps"),
    ],
)
def test_mistakes_are_named(result, tmp_path, name, options, message):
    with pytest.raises(radier.InputError, match=message):
        export(result, tmp_path / name, **options)
    assert not list(tmp_path.iterdir())
