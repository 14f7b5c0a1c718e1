"""What is exported of a layout reads back as the same layout."""

import ezdxf
import meshio
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import radier
from helpers.small_raft import small_study
from radier.kinds.foundation.common.pile_sizes import PER_PILE
from radier.kinds.foundation.schema.piles import each

NAMES = ["G+Q/2", "=A1", '<b>, "é"', "007"]
PILES = {
    "positions": [[-3.5, -2.5], [3.5, -2.5], [-3.5, 2.5], [1 / 3, 2.5]],
    "names": NAMES,
    "length": [10, 11.25, 12, 10],
    "diameter": 0.6,
    "wall_thickness": 0.1,
    "modulus": 2e7,
    "rake": [0, 10, 0, 14.036],
    "rake_direction": [0, -30, 0, 90],
    "free_length": 1.5,
}


@pytest.fixture(scope="module")
def raked():
    return radier.solve(small_study({"piles": PILES, "raft.contact": "none"}))


@pytest.mark.parametrize(
    ("name", "table"), [("a.csv", "schedule"), ("a.xlsx", "schedule"), ("a.xlsx", None)]
)
def test_a_schedule_reads_back_unchanged(raked, tmp_path, name, table):
    radier.export(raked, tmp_path / name, table)
    assert radier.Piles(table=tmp_path / name) == radier.Piles(**PILES)


def test_a_table_of_results_is_not_taken_for_a_schedule_silently(raked, tmp_path):
    radier.export(raked, tmp_path / "a.csv", "piles")
    with pytest.warns(radier.RadierWarning, match="holds no rakes"):
        radier.solve(small_study({"piles.table": tmp_path / "a.csv"}))


@settings(max_examples=8)
@given(st.floats(5, 40), st.floats(0.3, 1.2), st.floats(0, 360), st.sampled_from(["csv", "xlsx"]))
def test_every_digit_of_a_schedule_reads_back(tmp_path_factory, length, width, angle, suffix):
    rings = [{"radius": 3, "count": 3, "start_angle": angle}]
    piles = radier.Piles(rings=rings, length=length, diameter=width, shape="square")
    bare = {"raft": None, "piles": piles, "output": None}
    at = [3 * np.cos(np.radians(angle)), 3 * np.sin(np.radians(angle))]
    result = radier.solve(small_study(bare | {"loads": [{"at": at, "vertical": 100}]}))
    radier.export(result, path := tmp_path_factory.mktemp("digits") / f"a.{suffix}", "schedule")
    read = radier.Piles(table=path)
    assert [each(read, key) for key in PER_PILE] == [each(piles, key) for key in PER_PILE]
    assert (read.names, read.shape) == (None, "square")
    np.testing.assert_allclose(
        np.transpose(read.positions), [result.pile_x, result.pile_y], 0, 1e-12
    )


def test_an_optimised_schedule_keeps_marks_and_rakes(run):
    search = {"minimise": "settlement_max", "ranges": {"raft.thickness": [0.5, 0.6]}, "trials": 2}
    piles = {"piles.names": NAMES, "piles.rake": 5}
    best = radier.optimise(small_study({**piles, "optimise": search}), folder="best")
    read = radier.Piles(table="best/piles.csv")
    assert list(read.names) == NAMES
    again = radier.solve(best.study.with_values({"piles": read}))
    for name in ("pile_load", "pile_fx", "pile_fy"):
        np.testing.assert_allclose(again[name], best.result[name], rtol=1e-8)


def test_tables_and_drawings_carry_the_marks_as_text(raked, tmp_path):
    for name, table in (("a.parquet", "piles"), ("a.dxf", None)):
        radier.export(raked, tmp_path / name, table)
    assert list(pd.read_parquet(tmp_path / "a.parquet").pile_name) == NAMES
    labels = ezdxf.readfile(tmp_path / "a.dxf").modelspace().query("MTEXT")
    assert [label.plain_text() for label in labels] == NAMES


def test_raked_piles_are_drawn_where_they_run(raked, tmp_path):
    radier.export(raked, tmp_path / "a.vtu", "piles")
    radier.export(raked, tmp_path / "a.dxf")
    mesh, cosine = meshio.read(tmp_path / "a.vtu"), 4 / 17**0.5  # of the last pile's 1:4
    toe = [1 / 3, 2.5 + (1.5 + 10 * cosine) / 4, -10 * cosine]
    np.testing.assert_allclose(mesh.points[[-21, -1]], [[1 / 3, 2.5, 1.5], toe], atol=1e-4)
    assert mesh.point_data["shaft_uy"][-21] == pytest.approx(raked.pile_uy.values[-1])
    lines = ezdxf.readfile(tmp_path / "a.dxf").modelspace().query('LINE[layer=="RAKES"]')
    assert (len(lines), lines[1].dxf.end.y) == (2, pytest.approx(toe[1], abs=1e-4))


def test_separate_caps_and_the_frame_on_them(tmp_path):
    caps = [{"outline": [[-4, -1], [-2, -1], [-2, 1], [-4, 1]]}, {"radius": 1.0, "centre": [3, 0]}]
    frame = {
        "nodes": {"=A": [-3, 0, 0], "B": [3, 0, 0], "C": [0, 0, 3]},
        "members": [{"nodes": [n, "C"], "EA": 1e6, "EI": 1e4, "GJ": 1e4} for n in ("=A", "B")],
        "supports": [{"node": n, "fix": ["ux", "uy", "uz", "rx"]} for n in ("=A", "B")],
        "loads": [{"node": "C", "fz": -500}],
    }
    raft = radier.Raft(parts=caps, thickness=0.6, mesh_size=0.9)
    result = radier.solve(radier.Study(soil=small_study().soil, raft=raft, frame=frame))
    for name, table in (("a.dxf", None), ("a.vtu", "members"), ("a.xlsx", None)):
        radier.export(result, tmp_path / name, table)
    assert radier.Raft(outline=tmp_path / "a.dxf", thickness=0.6, mesh_size=0.9) == raft
    mesh = meshio.read(tmp_path / "a.vtu")
    np.testing.assert_allclose(mesh.point_data["joint_uz"][:2], -result.column_settlement)
    columns = pd.read_excel(tmp_path / "a.xlsx", "columns")
    assert list(columns.column) == ["=A", "B"]
    assert list(columns["column_load (kN)"]) == pytest.approx([250, 250])
