"""Springs on a structural model's own joints, smoothed springs, and the errors of both."""

import numpy as np
import pandas as pd
import pytest

import radier
from helpers.small_raft import small_study

K, EXTRA, FORCE, SETTLEMENT = "Stiffness (kN/m)", "Extra fz (kN)", "Force (kN)", "Settlement (mm)"
GRID = [(x, y) for x in np.arange(-5, 5.1, 0.5) for y in np.arange(-4, 4.1, 0.5)]
THICK = {"region": [[-5, -4], [0, -4], [0, 4], [-5, 4]], "thickness": 0.9}


def write_joints(path, points, heading="Joint,X,Y"):
    rows = (",".join(map(str, [f"J{number}", *point])) for number, point in enumerate(points))
    path.write_text("\n".join([heading, *rows]))
    return path


def table(result, folder, name="model-springs", **options):
    radier.export(result, folder / "out.csv", name, overwrite=True, **options)
    return pd.read_csv(folder / "out.csv")


def upward(rows):
    return rows[K] * rows[SETTLEMENT] / 1000 + rows[EXTRA]


@pytest.fixture(scope="module")
def solved():
    return radier.solve(small_study({"raft.zones": [THICK], "raft.mesh_size": 1.0}))


def test_piles_that_are_dragged_down_in_tension_still_have_springs(tmp_path):
    """A heavy column at one end of a long raft, and water under the other."""
    piles = {"grid": {"nx": 6, "ny": 2, "spacing": [4, 3]}, "length": 10, "diameter": 0.6}
    loads = [{"at": [-8, 0], "size": [3, 3], "vertical": 12000}, {"pressure": -15}]
    raft = {"rectangle": [24, 6], "thickness": 0.5, "mesh_size": 2, "contact": "unilateral"}
    result = radier.solve(small_study({"raft": raft, "piles": piles, "loads": loads}))
    assert (result.pile_stiffness < 0).any()
    with pytest.warns(radier.RadierWarning, match="typical stiffness stands in"):
        rows = table(result, tmp_path).query("Support == 'pile'")
    alone = {"raft": None, "piles.grid": {"nx": 1, "ny": 1, "spacing": 1}, "output": None}
    single = radier.solve(small_study(alone | {"loads": [{"at": [0, 0], "vertical": 1}]}))
    assert (rows[K] / single.pile_stiffness.item()).between(0.1, 1).all()
    np.testing.assert_allclose(upward(rows), result.pile_load, atol=1e-6)


@pytest.mark.parametrize("smooth", [False, True])
def test_springs_on_joints_carry_the_load_and_cover_the_raft(solved, tmp_path, smooth):
    joints = write_joints(tmp_path / "j.csv", GRID)
    with pytest.warns(radier.RadierWarning, match="greatest errors.*settlement.*moment x"):
        rows = table(solved, tmp_path, joints=joints, smooth=smooth)
    assert upward(rows).sum() == pytest.approx(40 * 80 + 3000)
    ground = rows.query("Support == 'ground'")
    assert list(ground.Joint) == [f"J{number}" for number in range(len(GRID))]
    assert sorted(set(ground["Area (m2)"].round(9))) == [0.0625, 0.125, 0.25]
    piles = rows.query("Support == 'pile'")
    assert [GRID[int(j[1:])] for j in piles.Joint] == list(zip(solved.pile_x, solved.pile_y))  # noqa: B905
    if smooth:
        assert set(ground.Group) == {"zone 0", "raft"}
        assert set(piles.Group) == {"T1 in zone 0", "T1 in raft"}
        assert (ground.groupby("Group")["Subgrade modulus (kN/m3)"].std() < 1e-6).all()
        assert (piles.groupby("Group")[K].std() < 1e-6).all()
    else:
        assert rows[FORCE] @ rows["X (m)"] == pytest.approx(3000 * 1, rel=0.01)


def test_a_pile_between_joints_keeps_its_force_and_its_moments(solved, tmp_path):
    joints = write_joints(tmp_path / "j.csv", [p for p in GRID if p[0] % 1 == p[1] % 2 == 0])
    with pytest.warns(radier.RadierWarning, match="no joint on the piles 0, 1, 2"):
        rows = table(solved, tmp_path, joints=joints).query("Support == 'pile'")
    for weights, expected in (
        (1, 1),
        (rows["X (m)"], solved.pile_x),
        (rows["Y (m)"], solved.pile_y),
    ):
        carried = (upward(rows) * weights).groupby(rows.Name).sum()
        np.testing.assert_allclose(carried, solved.pile_load * expected)


def test_the_error_of_a_rigid_raft_is_that_of_statics(tmp_path):
    result = radier.solve(small_study({"raft.rigid": True, "raft.mesh_size": 0.8}))
    rows = table(result, tmp_path, smooth=True)
    arms = np.column_stack([np.ones(len(rows)), rows["X (m)"], rows["Y (m)"]])
    plane = np.linalg.solve(
        (arms.T * rows[K].values) @ arms, [6200, 3000, 1500] - rows[EXTRA] @ arms
    )
    errors = table(result, tmp_path, "spring-errors", smooth=True).set_index("Result")
    greatest = errors["Greatest, on springs"]
    assert greatest["settlement"] == pytest.approx(1000 * (arms @ plane).max(), rel=1e-6)
    assert greatest["pile load"] == pytest.approx((rows[K] * (arms @ plane))[:4].max(), rel=1e-6)


WALL = {"line": [[-4, -2], [4, -2]], "height": 3, "thickness": 0.3}
FRAME = {
    "nodes": {"A": [-4, 0, 0], "B": [0, 2, 0], "C": [4, 0, 0], "D": [0, -2, 0], "T": [0, 0, 3]},
    "members": [{"nodes": [n, "T"], "EA": 1e7, "EI": 1e6, "GJ": 1e6} for n in "ABCD"],
    "supports": [{"node": n, "fix": ["ux", "uy", "uz", "rx", "ry", "rz"]} for n in "ABCD"],
    "loads": [{"node": "T", "fz": -500}],
}


@pytest.mark.slow
@pytest.mark.parametrize(
    "above", [{}, {"frame": FRAME}, {"walls": [WALL]}], ids=["bare", "frame", "wall"]
)
def test_the_error_is_that_of_solving_the_raft_on_the_springs(tmp_path, above):
    """A plain raft's smoothed springs are a Winkler bed, which is a study of its own."""
    study = small_study({"piles": None, "raft.mesh_size": 0.35, "output": None} | above)
    result = radier.solve(study)
    (modulus,) = set(table(result, tmp_path, smooth=True)["Subgrade modulus (kN/m3)"].round(6))
    bed = radier.solve(
        study.with_values({"soil": {"model": "winkler", "subgrade_modulus": modulus}})
    )
    errors = table(result, tmp_path, "spring-errors", smooth=True).set_index("Result")
    for name, factor in (("settlement", 1000), ("moment_x", 1), ("moment_y", 1)):
        expected = factor * np.abs(bed[name] - result[name]).max().item()
        found = errors["Greatest error"][name.replace("_", " ")]
        assert abs(found) == pytest.approx(expected, rel=0.03)


def test_springs_that_are_left_as_they_are_cause_next_to_no_error(solved, tmp_path):
    assert table(solved, tmp_path, "spring-errors")["Error (%)"].max() < 1


def test_only_the_rafts_own_joints_are_taken_from_a_whole_model(solved, tmp_path):
    plan = table(solved, tmp_path, joints=write_joints(tmp_path / "plan.csv", GRID))
    above = [(1000 * x + 250, 3000, -1000 * y) for x, y in GRID[:20]]
    base = [(1000 * x + 7000, 0, -1000 * y) for x, y in [*GRID, (9, 9)]]
    path = write_joints(tmp_path / "j.csv", base + above, "Joint,X,Y,Z")
    options = {"table": path, "units": "mm", "up": "y", "origin": [7, 0]}
    with pytest.warns(radier.RadierWarning) as caught:
        rows = table(solved, tmp_path, joints=options)
    pd.testing.assert_frame_equal(rows, plan)
    said = " ".join(str(each.message) for each in caught)
    assert "left out 20 of its joints" in said
    assert f"off the raft: J{len(GRID)}" in said


def test_sap2000s_tables_name_the_models_joints_and_add_none(solved, run, tmp_path):
    radier.export(solved, "a.nc")
    write_joints(tmp_path / "j.csv", GRID)
    command = ("export", "a.nc", "-o", "a.xlsx", "--joints", str(tmp_path / "j.csv"))
    assert "--joints: is for springs" in run(*command)[2]
    command += ("--table", "sap2000", "--smooth")
    assert "needs three that are not in line" in run(*command, "--joints-option", "units=mm")[2]
    assert "did you mean origin" in run(*command, "--joints-option", "orign=[1,1]")[2].lower()
    assert run(*command)[0] == 0
    sheets = pd.read_excel("a.xlsx", None, skiprows=[0, 2])
    assert not {"Joint Coordinates", "Connectivity - Area"} & set(sheets)
    springs = sheets["Jt Spring Assigns 1 - Uncoupled"]
    assert list(springs.Joint) == [f"J{number}" for number in range(len(GRID))]
    assert springs.U3.sum() == pytest.approx(
        table(solved, tmp_path, joints=tmp_path / "j.csv", smooth=True)[K].sum()
    )


@pytest.mark.parametrize("options", [(False, False), (True, False), (True, True)])
def test_a_rough_base_has_springs_in_plan_that_carry_the_horizontal_load(rough, tmp_path, options):
    joints = write_joints(tmp_path / "j.csv", GRID) if options[0] else None
    rows = table(rough, tmp_path, joints=joints, smooth=options[1])
    carried = rows["Stiffness ux (kN/m)"].sum() * rough.raft_ux.mean() - rows["Extra fx (kN)"].sum()
    assert float(carried) == pytest.approx(500, rel=1e-3)


@pytest.fixture(scope="module")
def rough():
    loads = [{"pressure": 40}, {"at": [0, 0], "fx": 500}]
    raft = {"raft.base": "rough", "raft.rigid": True, "piles": None, "output": None}
    return radier.solve(small_study(raft | {"loads": loads}))


def test_piles_with_no_cap_each_keep_their_load_on_a_smoothed_spring(tmp_path):
    heads = [(-3.5, -2.5), (3.5, -2.5), (-3.5, 2.5), (3.5, 2.5)]
    loads = [{"at": at, "vertical": 100 * (3 + i)} for i, at in enumerate(heads)]
    result = radier.solve(small_study({"raft": None, "output": None, "loads": loads}))
    options = {"joints": write_joints(tmp_path / "j.csv", GRID), "smooth": True}
    (row,) = table(result, tmp_path, "spring-errors", **options)["Greatest, on springs"]
    assert row == pytest.approx(1000 * result.pile_settlement.sum().item() * 600 / 1800)
    with pytest.raises(radier.InputError, match="no joint on the piles 3"):
        table(result, tmp_path, joints=write_joints(tmp_path / "j.csv", heads[:3]))
