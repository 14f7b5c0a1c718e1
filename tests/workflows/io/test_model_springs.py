"""The raft on its exported springs must settle as it does on the ground."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.sparse
from scipy.sparse.linalg import spsolve

import radier
from helpers.small_raft import small_study
from radier.kinds.foundation.build.plan import plan_of
from radier_solver.mesh.mesh import Mesh
from radier_solver.structures.plate.elements import build_elements, shear_length
from radier_solver.structures.plate.plate import stiffness_matrix
from radier_solver.structures.plate.shapes import nodal_values_at

AUTOMATIC = {"raft.mesh_size": None, "output": None}
COLUMN = {"at": [1, 0.5], "size": [1, 1], "vertical": 3000}
CASES = {
    "piled": {},
    "thin, with tension round the piles": {"raft.thickness": 0.25},
    "plain": {"piles": None},
    "lifting off": {"piles": None, "raft.contact": "unilateral",
                    "loads": [COLUMN | {"at": [3, 2]}]},
    "a pile between nodes": {"loads": [COLUMN | {"at": [3.4, 2.5]}, {"pressure": 30}]},
    "fixed heads": {"piles.head": "fixed", "piles.rake": 10},
    "with a spring": {"springs": [{"at": [-1, 0], "stiffness": 1e5}]},
}  # fmt: skip


def sap_tables(path):
    blocks = path.read_text().split("TABLE:  ")[1:]
    return {b.partition("\n")[0]: pd.read_csv(io.StringIO(b), skiprows=[0, 2]) for b in blocks}


def settlement_in_a_structural_model(study, tables):
    """A plate on joint springs, with its loads shared among the joints as such programs do."""
    nodes = tables["JOINT COORDINATES"][["XorR", "Y"]].to_numpy()
    triangles = tables["CONNECTIVITY - AREA"][["Joint1", "Joint2", "Joint3"]].to_numpy() - 1
    mesh = Mesh(plan_of(study.raft, None).outline, nodes, triangles, 1)
    depth, ones = study.raft.thickness, np.ones(len(triangles))
    rigidity = 3e7 * depth**3 / 12 / (1 - 0.2**2)
    plate = build_elements(mesh, "dkmt", 0.2, rigidity * ones, shear_length(depth, 0.2) * ones)
    springs, forces = np.zeros((2, len(nodes), 3))  # for the deflection and its two slopes
    table = tables["JOINT SPRING ASSIGNMENTS 1 - UNCOUPLED"]
    springs[table.Joint - 1] = table[["U3", "R2", "R1"]]
    if (table := tables.get("JOINT LOADS - FORCE")) is not None:
        forces[table.Joint - 1] = table[["F3", "M2", "M1"]] * [-1, 1, -1]
    footprint = np.mgrid[-0.45:0.5:0.1, -0.45:0.5:0.1].reshape(2, -1).T
    for load in study.loads:
        if load.pressure:
            np.add.at(forces[:, 0], triangles, load.pressure * mesh.areas[:, None] / 3)
        else:
            forces[:, 0] += load.vertical * nodal_values_at(mesh, footprint + load.at).mean(axis=0)
    matrix = stiffness_matrix(mesh, plate.stiffness) + scipy.sparse.diags_array(springs.ravel())
    assert springs.min() >= 0
    return spsolve(matrix.tocsc(), forces.ravel())[::3]


@pytest.mark.parametrize("name", CASES)
def test_sap2000s_tables_give_the_coupled_settlement_within_one_percent(name, tmp_path):
    study = small_study(AUTOMATIC | CASES[name])
    result = radier.solve(study)
    radier.export(result, tmp_path / "a.csv", "sap2000")
    settlement = settlement_in_a_structural_model(study, sap_tables(tmp_path / "a.csv"))
    error = np.abs(settlement - result.settlement.values).max() / np.abs(settlement).max()
    assert error < 0.01


def test_the_plain_table_holds_the_raft_up_on_another_mesh(tmp_path):
    study = small_study({"raft.thickness": 0.8, "output.probes": [[0, 0], [5, 4], [-3.5, 2.5]]})
    result = radier.solve(study)
    radier.export(result, tmp_path / "a.csv", "model-springs")
    rows = pd.read_csv(tmp_path / "a.csv")[["X (m)", "Y (m)", "Stiffness (kN/m)", "Extra fz (kN)"]]
    springs = [{"at": [x, y], "stiffness": k} for x, y, k, _ in rows.values if k]
    loads = [*study.loads, *({"at": [x, y], "fz": f} for x, y, _, f in rows.values if f)]
    bare = {"piles": None, "raft.contact": "none", "springs": springs, "loads": loads}
    again = radier.solve(study.with_values(bare))
    np.testing.assert_allclose(again.probe_settlement, result.probe_settlement, rtol=0.01)


def test_a_bed_of_springs_is_given_back(tmp_path):
    bed = {"soil": {"model": "winkler", "subgrade_modulus": 9e3}, "piles.stiffness": 2e5}
    result = radier.solve(small_study(bed | {"raft.rigid": True, "loads": [{"pressure": 50}]}))
    radier.export(result, tmp_path / "a.xlsx", "model-springs")
    table = pd.read_excel(tmp_path / "a.xlsx").groupby("Support")
    np.testing.assert_allclose(table.get_group("pile")["Stiffness (kN/m)"], 2e5)
    np.testing.assert_allclose(table.get_group("ground")["Subgrade modulus (kN/m3)"], 9e3)


def test_negative_and_undefined_springs_become_loads(tmp_path):
    """Under a moment alone the middle row of piles stays still, and the ground has to pull."""
    grid = {"piles.grid": {"nx": 3, "ny": 2, "spacing": 3.5}, "raft.thickness": 0.3}
    result = radier.solve(small_study(grid | {"loads": [{"at": [0, 0], "my": 900}]}))
    with pytest.warns(radier.RadierWarning, match="negative or undefined spring.*extra loads"):
        radier.export(result, tmp_path / "a.csv", "model-springs")
    table = pd.read_csv(tmp_path / "a.csv")
    assert {"negative", "undefined"} <= set(table.Note)
    assert ((table["Stiffness (kN/m)"] == 0) == table.Note.notna()).all()
    upward = table["Stiffness (kN/m)"] * table["Settlement (mm)"] / 1000 + table["Extra fz (kN)"]
    assert (upward.sum(), upward @ table["X (m)"]) == pytest.approx((0, 900), abs=1e-6)


def test_sap2000s_tables_name_their_program_and_define_their_load_pattern(tmp_path):
    radier.export(radier.solve(small_study({"raft.thickness": 0.2})), tmp_path / "a.csv", "sap2000")
    tables = sap_tables(tmp_path / "a.csv")
    ((program, _, units),) = tables["PROGRAM CONTROL"].values
    assert (program, units) == ("SAP2000", "KN, m, C")
    assert tables["LOAD PATTERN DEFINITIONS"].values.tolist() == [["RADIER", "Other", 0]]
    assert set(tables["JOINT LOADS - FORCE"].LoadPat) == {"RADIER"}


def test_ground_that_heaves_has_no_springs(tmp_path):
    result = radier.solve(small_study({"ground_movement.settlement": -0.1}))
    with pytest.raises(radier.InputError, match="springs cannot stand for"):
        radier.export(result, tmp_path / "a.csv", "model-springs")


def test_sap2000s_form_is_of_one_combination(run):
    both = {"combinations": {"=SLS": {"dead": 1}, "none": {"dead": 0}}}
    radier.export(radier.solve(small_study(both)), "a.nc")
    command = ("export", "a.nc", "-o", "a.xlsx", "--table", "sap2000")
    assert "--combination: is missing; springs hold for one of =SLS, none" in run(*command)[2]
    assert "springs cannot stand for" in run(*command, "--combination", "none")[2]
    assert run(*command, "--combination", "=SLS")[0] == 0
    title, names, units, *_ = openpyxl.load_workbook("a.xlsx").worksheets[0].values
    assert title[0] == "TABLE:  JOINT SPRING ASSIGNMENTS 1 - UNCOUPLED"
    assert names == ("Joint", "CoordSys", "U1", "U2", "U3", "R1", "R2", "R3")
    assert units == ("Text", "Text", *["KN/m"] * 3, *["KN-m/rad"] * 3)
