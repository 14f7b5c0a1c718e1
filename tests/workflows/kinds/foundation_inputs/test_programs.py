"""The exports of structural programs put on the raft what was put on the structure."""

import csv
import re

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import radier
from helpers.small_raft import small_study
from radier.study.sources import reading_warnings, sources_in

# A structure on two supports carries this force at this point, with z up.
FORCE, POINT = np.array([30.0, -40.0, -1500.0]), np.array([0.5, -1.0, 12.0])
SUPPORTS = np.array([[-3.0, 1.0, 0.0], [2.0, -1.5, 0.0]])
Y_UP = Rotation.from_euler("x", -90, degrees=True)  # takes the vertical to y


def reactions(turn=None):
    """Six components at each support, in equilibrium in the program's own axes."""
    force, point, (one, two) = (turn.apply(v) if turn else v for v in (FORCE, POINT, SUPPORTS))
    first = -0.4 * force + [7, 5, 9]
    second, moment = -force - first, np.array([11.0, -13.0, 17.0])
    rest = np.cross(point, force) + np.cross(one, first) + np.cross(two, second) + moment
    return np.array([[*first, *moment], [*second, *-rest]])


def line(*cells, numbers=(), separator=","):
    return separator.join([*map(str, cells), *(f"{x:.9f}" for x in numbers)]) + "\n"


def nodes(turn=None):
    places = enumerate(turn.apply(SUPPORTS) if turn else SUPPORTS, 1)
    return "Node,X (m),Y (m),Z (m)\n" + "".join(line(n, numbers=at) for n, at in places)


def staad(turn=Y_UP, labels=",,Horizontal,Vertical,Horizontal,Moment,,\n"):
    text = labels + "Node,L/C,Fx kN,Fy kN,Fz kN,Mx kNm,My kNm,Mz kNm\n"
    for node, own in enumerate(reactions(turn), 1):
        text += line(node, "9 COMBINATION LOAD CASE 9", numbers=1.5 * own)
        text += line("", "1 DEAD", numbers=own)
    return text


def midas():
    text = "Node,Load,FX (kN),FY (kN),FZ (kN),MX (kN·m),MY (kN*m),MZ (kN·m)\n"
    for case, factor in (("DL", 1), ("gLCB1", 1.4)):
        text += "".join(line(n, case, numbers=factor * r) for n, r in enumerate(reactions(), 1))
    text += ",,SUMMATION OF REACTION FORCES PRINTOUT\n,Load,FX (kN),FY (kN),FZ (kN)\n"
    return text + line("", "DL", numbers=-FORCE)


def robot():
    text = "Node/Case;FX (kN);FY (kN);FZ (kN);MX (kNm);MY (kNm);MZ (kNm)\n"
    for node, own in enumerate(reactions(), 1):
        text += line(f"  {node}/  1", numbers=own, separator=";").replace(".", ",")
        text += line(f"  {node}/  4 (C)", numbers=2 * own, separator=";").replace(".", ",")
    return text + "\nCase 1;DL1\nSum of val.;1;2;3\nSum of reac.;1;2;3\nCheck val.;0\nPrecision;0"


def safe():
    text = "TABLE:  Load Assignments - Point Loads\nPoint,LoadPat,Fx,Fy,Fgrav,Mx,My,Mz,XDim,YDim\n"
    text += "Text,Text,kN,kN,kN,kN-m,kN-m,kN-m,mm,mm\n"
    for point, own in enumerate(reactions(), 1):
        text += line(
            point, "Dead", numbers=[*own * [-1, -1, 1, -1, -1, -1], *[400 * (point - 1)] * 2]
        )
    return text


def sap2000(angles=(30, -20, 70), advanced="No"):
    own = reactions()
    own[1] = Rotation.from_euler("ZYX", angles, degrees=True).inv().apply(own[1].reshape(2, 3)).flat
    text = "TABLE:  Joint Reactions\nJoint,OutputCase,CaseType,F1,F2,F3,M1,M2,M3\n"
    text += "".join(line(n, "DEAD", "LinStatic", numbers=r) for n, r in enumerate(own, 1))
    text += "TABLE:  Joint Local Axes Assignments 1 - Typical\n"
    text += "Joint,AngleA,AngleB,AngleC,AdvanceAxes\nText,Degrees,Degrees,Degrees,Yes/No\n"
    return text + line(2, *angles, advanced)


def as_sheets(text):
    tables = ["TABLE:" + table for table in text.split("TABLE:")[1:]]
    return {f"S{i}": list(csv.reader(table.splitlines())) for i, table in enumerate(tables)}


@pytest.fixture
def read(write):
    def read(content, joints=None, values=None, **options):
        files = {"table": write(content), "joints": joints and write(joints, "j.csv")}
        return small_study({"loads": [files | options], **(values or {})})

    return read


def warnings_of(study):
    return " ".join(reading_warnings(sources_in(study)))


@pytest.mark.parametrize(
    ("content", "joints", "options"),
    [
        (staad(), nodes(Y_UP), {}),
        (staad(labels=""), nodes(Y_UP), {}),
        (staad(), nodes(Y_UP), {"skip_rows": [5]}),
        (staad(None, ",,Horizontal,Horizontal,Vertical\n"), nodes(), {}),
        (staad(None, ""), nodes(), {"up": "z"}),
        (midas(), nodes(), {}),
        (robot(), nodes(), {}),
        (safe(), nodes(), {}),
        (sap2000(), nodes(), {}),
        (as_sheets(sap2000((90, 0, 0)) + "TABLE:  Joint Coordinates\n" + nodes()), None, {}),
    ],
    ids=range(10),
)
def test_the_raft_gets_the_force_and_the_moment_of_the_structures_load(
    read, content, joints, options
):
    study = read(content, joints, **options)
    places = np.array([[*load.at, 0] for load in study.loads])
    forces = np.array([[load.fx, load.fy, -load.vertical] for load in study.loads])
    moments = np.array([[load.mx, load.my, load.mz] for load in study.loads])
    np.testing.assert_allclose(places, SUPPORTS)
    np.testing.assert_allclose(forces.sum(0), FORCE)
    np.testing.assert_allclose((moments + np.cross(places, forces)).sum(0), np.cross(POINT, FORCE))
    assert not warnings_of(study)


def test_the_piles_balance_a_load_from_a_model_with_y_up(read):
    values = {"raft.contact": "none", "raft.rigid": True, "output": None}
    result = radier.solve(read(staad(), nodes(Y_UP), values))
    places = np.column_stack([result.pile_x, result.pile_y, 0 * result.pile_x])
    forces, moments = (np.column_stack([result[f"pile_{k}{a}"] for a in "xyz"]) for k in "fm")
    np.testing.assert_allclose(forces.sum(0), FORCE)
    np.testing.assert_allclose((moments + np.cross(places, forces)).sum(0), np.cross(POINT, FORCE))


def test_safes_patterns_and_sizes_are_kept(read):
    text = safe() + "1,Live,0,0,300,0,0,0,0,0\nTABLE:  Load Assignments - Surface Loads\nArea\n"
    study = read(text, nodes(), duplicates="add")
    assert [(x.case, x.size) for x in study.loads] == [
        ("Dead", None), ("Dead", (0.4, 0.4)), ("Live", None)
    ]  # fmt: skip
    assert "not Load Assignments - Surface Loads" in warnings_of(study)


def test_a_plan_without_z_is_taken_as_it_stands_with_a_warning(read):
    study = read(staad(), "Node,X,Y\n1,-3,1\n2,2,-1.5")
    assert [load.at for load in study.loads] == [(-3, 1), (2, -1.5)]
    assert "j.csv has no Z" in warnings_of(study)


APPLIED = "TABLE:  Joint Loads - Force\nJoint,LoadPat,CoordSys,F3\n1,DEAD,GLOBAL,-500\n"
BASE = "TABLE:  Base Reactions\nOutput Case,FX,FY,FZ,X,Y,Z\nDead,0,0,900,0,0,0\n"
COLUMNS = "TABLE:  Element Forces - Columns\nColumn,Output Case,P\n1,Dead,-900\n"
STAGES = "Node,Load,Stage,FX,FY,FZ\n1,DL,CS1,0,0,5\n1,DL,CS2,0,0,9\n"


@pytest.mark.parametrize(
    ("content", "joints", "options", "words"),
    [
        (staad(None, ""), nodes(), {}, 'with y up, 1 DEAD pushes sideways .* up = "z"'),
        ("Node,Case,Fy,Fz\n1,Dead,500,6", nodes(Y_UP), {}, 'sideways .* up = "y"'),
        (staad(), nodes(), {}, "differ in Y and not in Z"),
        (staad(), nodes(Y_UP), {"cases": ["1 dead", "9 combination load case 9"]}, "be added"),
        (midas().replace("gLCB1", "ENV(max)"), nodes(), {}, "ENV Max is an envelope"),
        (robot().replace("4 (C)", "ULS+"), nodes(), {}, "ULS Max is an envelope"),
        (robot().replace("  2/  1", "02-Jan"), nodes(), {}, "'02-Jan' is not a node and a case"),
        (robot().replace("  2/  1", "02/01/2025"), nodes(), {}, "makes dates of them"),
        ("Node/Case/Mode;FZ\n1/ 1;5\n2/1/25;5", nodes(), {}, "makes dates of them"),
        (robot().replace("  2/  1", "2/ 3/ 1/ 4"), nodes(), {}, "export the table of values"),
        ("Reactions in the coordinate system: local\n" + robot(), nodes(), {}, "own axes"),
        (safe(), nodes(), {"reactions": True}, "not reactions"),
        (sap2000(advanced="Yes"), nodes(), {}, "joint 2 has advanced local axes"),
        (sap2000().replace("M3", "Other"), nodes(), {}, "all three components"),
        (as_sheets(APPLIED), nodes(), {}, "has no reactions: Joint Loads - Force holds"),
        (APPLIED.replace("GLOBAL", "Local"), nodes(), {"reactions": False}, "is not GLOBAL"),
        (as_sheets(BASE + COLUMNS), nodes(), {}, "only Base Reactions, Element .*Joint Reactions"),
        (",Node,L/C,Fy kN\nMax Fy,1,1 DEAD,500", nodes(Y_UP), {}, "only other results"),
        ("Beam,L/C,Node,Fy kN\n7,1 DEAD,1,500", nodes(Y_UP), {}, "only other results"),
        (staad(), "Node,L/C,X mm,Y mm,Z mm\n1,1 DEAD,0,0,0", {}, "no table of joint coord"),
        (STAGES, nodes(), {}, "differ under 'Stage', which is not read; keep the rows of only one"),
        ("x,y,Lastfall,load\n0,0,G,5\n0,0,Q,3", None, {}, 'columns = { case = "Lastfall" }'),
        ("x,y,G,Q,Mx\n0,0,5,3,1", None, {}, "give each case a row of its own"),
        ("x,y,Load (tons)\n0,0,5", None, {}, "Which ton is meant"),
        (midas(), "Node,X,Y\n1,0,\n2,1,1", {}, "j.csv: row 2, Y: the cell is empty; fill it in$"),
        (
            'File a.s2k\n\nTABLE:  "JOINT REACTIONS"\n   Joint=1   F3=5',
            None,
            {},
            "text file of SAP",
        ),
        ("$ File a.e2k\n\n$ PROGRAM INFORMATION\n  PROGRAM", None, {}, "text file of ETABS"),
        ("STAAD SPACE\nUNIT METER KN", None, {}, "text file of STAAD"),
    ],
    ids=range(28),
)
def test_what_is_ambiguous_is_refused_with_its_cause(read, content, joints, options, words):
    with pytest.raises(radier.InputError, match=words):
        read(content, joints, **options)


def test_loads_put_on_a_model_of_the_raft_keep_their_signs(read):
    assert read(APPLIED, nodes(), reactions=False).loads[0].vertical == 500


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("x,y,load\n0,0,0", {}, "add up to nothing"),
        ("x,y,load\n0,0,50\n1,0,-50", {}, "add up to nothing"),
        ("x,y,mx,Gravity\n0,0,5,800", {}, "add up to nothing.*numbers under Gravity"),
        ("x,y,fy,fz\n0,0,-500,-4", {}, "acts mostly sideways, with 500 kN"),
        ("x,y,fy,fz\n0,0,-500,-4", {"horizontal": False}, "acts mostly sideways"),
        ("x,y,case,load\n0,0,Dead,-500", {}, "Dead lifts the raft"),
        ("x,y,load (kip),mx\n0,0,50,9", {}, "for want of a unit it takes .*mx in kN m"),
        ("x,y,fz,Mx furlong\n0,0,5,9", {"reactions": True}, "under Mx furlong"),
        ("x,y,G,Extra (kN)\n0,0,5,9", {"columns": {"x": "x"}}, "under Extra"),
    ],
)
def test_unlikely_totals_are_warned_of(read, text, options, words):
    assert re.search(words, warnings_of(read(text, **options)))


def test_one_case_typed_in_several_ways_is_one_case(read):
    cases = ("Ação", "Ac\u0327a\u0303o", "AÇÃO.")
    study = read("x,y,case,load\n" + "".join(line(x, 0, case, 5) for x, case in enumerate(cases)))
    assert [load.case for load in study.loads] == ["Ação"] * 3


def test_wind_beside_a_weight_is_not_warned_of(read):
    assert not warnings_of(read("x,y,case,fy,fz\n0,0,Dead,0,-900\n0,0,Wind,300,0"))


def test_a_sideways_table_is_not_advised_to_lose_its_forces(read):
    with pytest.raises(radier.InputError, match="check which of its axes is up"):
        read("x,y,fy,fz\n0,0,-500,-4", values={"piles": None})


@pytest.mark.parametrize(
    ("headings", "values", "options"),
    [
        ("LC,X,Y,Vertical,Mx,My", "-3,1,500,10,20", {}),
        ("L/C,X,Y,Z,Vertical,Mx,My", "-3,1,0,500,10,20", {}),
        ("L/C,X,Y,Fy,Fz,Mx,My", "-3,1,0,-500,10,20", {}),
        ("Load,X,Y,Fx,Fy,Fz,Mx,My", "-3,1,0,0,-500,10,20", {}),
        ("LC,Fy,Fz,Mx,My", "0,500,-10,-20", {}),
        ("L/C,Fz,Mx,My", "500,-10,-20", {}),
        ("L/C,Fy,Fz,Mx,My", "0,500,-10,-20", {"columns": {"case": "L/C"}}),
    ],
)
def test_an_own_table_with_a_programs_headings_keeps_its_signs_and_axes(
    read, headings, values, options
):
    joints = None if "X" in headings else nodes()
    study = read(f"Node,{headings}\n1,Dead,{values}\n", joints, **options)
    (load,) = study.loads
    assert (load.at, load.vertical, load.mx, load.my, load.case) == ((-3, 1), 500, 10, 20, "Dead")
    assert not warnings_of(study)


def test_staads_reactions_may_have_their_coordinates_pasted_in(read):
    (load,) = read("Node,X,Y,Z,L/C,Fx,Fy,Fz\n1,2,0,3,1 DL,0,500,4\n").loads
    assert (load.at, load.vertical, load.fy) == ((2, -3), 500, 4)


def test_earth_pressure_beside_a_weight_does_not_put_the_axes_in_doubt(read):
    text = "Label,Output Case,FX,FY,FZ\n1,Dead,0,0,500\n1,Permanent earth,0,80,0\n"
    assert [load.fy for load in read(text, nodes()).loads] == [0, -80]


def test_an_empty_table_of_joint_axes_turns_nothing(read):
    text = sap2000((0, 0, 0))
    assert read(text[: text.rindex("2,0")], nodes()).loads == read(text, nodes()).loads


@pytest.mark.parametrize(
    ("heading", "cell", "options", "loads"),
    [
        ("Node/Case/Mode", "1/ 3/ 2", {}, [("1", 500)]),
        ("Node/Case/Mode", "1/ 4 (C)/", {"cases": ["4"]}, [("4", 70)]),
        ("Node/Case/Mode", "1/ 3/ CQC", {"envelope": "skip"}, [("1", 500)]),
        ("Node/Case/Mode", "1/ 3/ CQC", {"envelope": "max"}, [("1", 500), ("3", 70)]),
        ("Node/Case", "1/ ULS/1", {}, [("1", 500)]),
        ("Node/Case/Component", "1/ ULS/ 12", {"cases": ["ULS/12"]}, [("ULS/12", 70)]),
    ],
)
def test_robots_modes_and_code_combinations_are_not_added(read, heading, cell, options, loads):
    study = read(f"{heading};FZ (kN)\n1/ 1;500\n{cell};70", nodes(), **options)
    assert [(load.case, load.vertical) for load in study.loads] == loads
