import csv

import pytest

import radier
from helpers.small_raft import small_study
from radier.kinds.foundation.inputs.loads import load_columns
from radier.study.sources import reading_warnings, sources_in

JOINTS = """TABLE:  Objects and Elements - Joints
Story,Element Name,Object Type,Object Label,Object Name,Global X,Global Y,Global Z
,,,,,mm,mm,mm
Roof,21,Joint,1,21,-2500,1000,3000
Base,~5,Shell,F1,7,0,0,0
Base,7,Joint,1,7,-3000,1000,0
Base,8,Joint,2,8,2000,-1500,0
"""
ETABS = """TABLE:  Joint Reactions
Story,Label,Unique Name,Output Case,Case Type,Step Type,Step Number,FX,FY,FZ,MX,MY,MZ
,,,,,,,kN,kN,kN,kN-m,kN-m,kN-m
Base,1,7,Dead,LinStatic,,,0,0,900,20,-30,0
Base,2,8,Dead,LinStatic,,,0,0,700,0,0,0
Base,1,7,Live,LinStatic,,,0,0,-50,0,0,0
"""
COMBINED = "Base,1,7,ULS,Combination,,,0,0,1140,0,0,0\n"
ENVELOPE = "Base,1,7,Env,Combination,Max,,0,0,99,0,0,0\nBase,1,7,Env,Combination,Min,,0,0,9,0,0,0\n"
OLDER = """Story,Joint Label,Load Case/Combo,FZ,MX,MY
Base,1,Dead,900,20,-30
Base,2,DEAD,700,0,0
Base,1,Live,-50,0,0
Base,1,1.35D+1.5L,1140,0,0
"""
SAP = """TABLE:  Joint Reactions
Joint,OutputCase,CaseType,StepType,F1,F2,F3,M1,M2,M3
Text,Text,Text,Text,KN,KN,KN,KN-mm,KN-mm,KN-mm
7,Dead,LinStatic,,0,0,900,20000,-30000,0
8,Dead,LinStatic,,0,0,700,0,0,0
7,MODAL,LinModal,Mode,1,2,3,4,5,6
7,Live,LinStatic,,0,0,-50,0,0,0

TABLE:  Joint Coordinates
Joint,CoordSys,CoordType,XorR,Y,Z,SpecialJt,GlobalX,GlobalY,GlobalZ
Text,Text,Text,m,m,m,Yes/No,m,m,m
7,ROTATED,Cartesian,1,3,0,No,-3,1,0
8,GLOBAL,Cartesian,2,-1.5,0,No,2,-1.5,0
"""
EXPECTED = [
    ((-3, 1), "Dead", 900, -20, 30),
    ((2, -1.5), "Dead", 700, None, None),
    ((-3, 1), "Live", -50, None, None),
]


@pytest.fixture
def read(write):
    def read(content, values=None, **options):
        write(JOINTS, "j.csv")
        return small_study({"loads": [{"table": write(content), **options}], **(values or {})})

    return read


def forces(study):
    return [(load.at, load.case, load.vertical, load.mx, load.my) for load in study.loads]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (ETABS, {"joints": "j.csv"}),
        (ETABS + COMBINED, {"joints": "j.csv"}),
        (ETABS + ENVELOPE, {"joints": "j.csv", "envelope": "skip"}),
        (ETABS + ENVELOPE, {"joints": "j.csv", "cases": ["dead", "live"]}),
        (ETABS.replace("0,0,700", "5,6,700"), {"joints": "j.csv", "horizontal": False}),
        (OLDER, {"joints": "j.csv"}),
        (ETABS.replace("1,7,", "1.0,7.0,"), {"joints": "j.csv"}),
        (SAP, {}),
        ({k: list(csv.reader(v.splitlines())) for k, v in (("R", ETABS), ("J", JOINTS))}, {}),
        ("x,y,case,load,mx,my\n-3,1,Dead,900,-20,30\n2,-1.5,Dead,700,0,0\n-3,1,Live,-50,0,0\n"
         "Total,,,1550", {}),
        ("case,x,y,fz,mx,my\nDead,-3,1,-900,-20,30\nDead,2,-1.5,-700,0,0\nLive,-3,1,50,0,0", {}),
        ("x,y,case,fz,mx,my\n9,-3,Dead,900,30,20\n11.5,2,Dead,700,0,0\n9,-3,Live,-50,0,0",
         {"reactions": True, "origin": [10, 0], "rotation": 90}),
    ],
)  # fmt: skip
def test_every_shape_gives_the_forces_on_the_raft(read, content, options):
    assert forces(read(content, **options)) == EXPECTED


@pytest.mark.parametrize(("unit", "size"), [("tonf", 9.80665), ("Kip", 4.4482216), ("N", 1e-3)])
def test_units_of_force(read, unit, size):
    text = ETABS.replace("kN", unit).replace("-m", "-ft")
    load = read(text, joints="j.csv").loads[0]
    assert (load.vertical, load.my) == pytest.approx((900 * size, 30 * size * 0.3048))


SIDEWAYS = ETABS.replace("0,0,700,0,0,0", "-30,40,700,0,0,-8")


def test_the_piles_take_the_horizontal_reactions(read):
    result = radier.solve(read(SIDEWAYS, {"output": None}, joints="j.csv"))
    assert (result.pile_fx.sum(), result.pile_fy.sum()) == pytest.approx((30, -40))
    torque = result.pile_mz + result.pile_x * result.pile_fy - result.pile_y * result.pile_fx
    assert torque.sum() == pytest.approx(8 + 2 * -40 + 1.5 * 30)


def test_horizontal_forces_are_never_left_out_silently(read):
    with pytest.warns(radier.RadierWarning, match="mz of Dead are left out, with up to 50 kN"):
        radier.solve(read(SIDEWAYS, joints="j.csv", horizontal=False))
    for values in ({"piles": None}, {"piles.model": "vertical"}):
        with pytest.raises(radier.InputError, match=r"t\.csv: row 5 .*horizontal = false"):
            read(SIDEWAYS, values, joints="j.csv")


def test_a_column_for_each_case(read):
    study = read("Column,X,Y,G (MN),Q (kN)\nC1,1,2,1.5,400", size=[0.4, 0.5])
    assert [(x.name, x.case, x.vertical, x.size) for x in study.loads] == [
        ("C1", "G", 1500, (0.4, 0.5)),
        ("C1", "Q", 400, (0.4, 0.5)),
    ]


def test_combinations_and_envelopes_act_only_when_asked(read):
    text = ETABS + COMBINED + ENVELOPE
    assert [x.vertical for x in read(text, joints="j.csv", cases="ULS").loads] == [1140]
    assert [x.vertical for x in read(text, joints="j.csv", cases="Env", envelope="min").loads] == [
        9
    ]
    apart = {"combinations": {"A": {"ULS": 1}, "B": {"dead": 1}}}
    study = read(text, apart, joints="j.csv", cases=["ULS", "Dead"])
    assert [load.case for load in study.loads] == ["dead", "dead", "ULS"]


STEPS = "".join(f"Base,1,7,W,LinStatic,Step By Step,{n},0,0,5,0,0,0\n" for n in (1, 2))


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (ETABS + ENVELOPE, {}, "row 7: Env Max is an envelope"),
        (OLDER + "Base,1,Quake Min,1,0,0", {}, "row 6: Quake Min is an envelope"),
        (ETABS + COMBINED, {"cases": ["Dead", "ULS"]}, "Dead and ULS would be added"),
        (ETABS + STEPS, {}, "W step 1 and W step 2 would be added"),
        (ETABS, {"cases": ["Snow"]}, "no case 'Snow'; it has Dead, Live"),
        (ETABS, {"case": "dead"}, "names its own load cases"),
        (ETABS, {"vertical": 5}, "does not go with table"),
        (ETABS, {"joints": None}, "add joints"),
        (ETABS.replace("2,8", "2,9"), {}, r"row 5: joint 2 is not in j\.csv"),
        (ETABS.replace("Live", "Dead"), {}, "row 6 repeats row 4"),
        (ETABS.replace("FZ", "Up"), {}, "row 2: has no FZ"),
        (ETABS.replace("700", ""), {}, "row 5, FZ: the cell is empty"),
        (ETABS.replace("kN,kN-m", "ton,kN-m"), {}, "'ton' is not a unit"),
        (OLDER.replace("Story,", "").replace("Base,", ""), {}, "put joint 1 in two places"),
        ("x,y,fz\n0,0,100", {"joints": None}, "signs are ambiguous"),
        (ETABS, {"origin": [-4, 0]}, r"loads\.0\.table: t\.csv: row 5 \(2\): .* not on the raft"),
    ],
)
def test_what_could_mislead_is_refused(read, text, options, words):
    with pytest.raises(radier.InputError, match=words):
        read(text, **{"joints": "j.csv", **options})


def test_other_entries_keep_their_places(write):
    table = radier.Load(table=write("x,y,load\n1,0,10\n2,0,20\n3,0,30"))
    study = small_study({"loads": [table, {"pressure": 40}]})
    assert [x.vertical or x.pressure for x in study.loads] == [10, 40, 20, 30]
    assert study.with_values({"loads.1.pressure": 50}).loads[1].pressure == 50
    with pytest.raises(radier.InputError, match="stands for the 3 loads"):
        study.with_values({"loads.0.vertical": 1})
    again = study.with_values(
        {"loads.0.table": write("x,y,load\n1,0,7\n2,0,8"), "loads.0.case": "q"}
    )
    assert [(x.vertical, x.case) for x in again.loads] == [(7, "q"), (None, "dead"), (8, "q")]


@pytest.mark.parametrize("content", ["x,y,Load (mN)\n0,0,2", "x,y,Load\n0,0,2 mN"])
def test_a_table_takes_the_usual_unit_for_a_slip_of_letter_case_and_warns(read, content):
    study = read(content)
    assert study.loads[0].vertical == 2000
    assert "mN under Load is taken as MN" in " ".join(reading_warnings(sources_in(study)))


@pytest.mark.parametrize(
    ("content", "options", "loads"),
    [
        ("x,y,LC,Dead,Live\n0,0,1,500,200", {}, [("Dead", 500), ("Live", 200)]),
        ("x,y,Load case name,G,Q\n0,0,SLS,500,200", {}, [("G", 500), ("Q", 200)]),
        ("x,y,Lc (m),P\n0,0,3.5,500", {}, [("dead", 500)]),
        ("x,y,LC,P\n0,0,1,500", {"case": "live"}, [("live", 500)]),
        ("x,y,Coord sys,P\n0,0,Site grid,500", {}, [("dead", 500)]),
        ("x,y,LC,P\n0,0,G,500\n0,0,Q,200", {}, [("G", 500), ("Q", 200)]),
    ],
)
def test_a_programs_heading_may_mean_something_else_in_an_own_table(read, content, options, loads):
    study = read(content, **options)
    assert [(load.case or "dead", load.vertical) for load in study.loads] == loads


@pytest.mark.parametrize("form", [str, lambda text: {"A": list(csv.reader(text.splitlines()))}])
def test_only_a_table_whose_rows_would_all_act_is_refused_by_their_count(read, monkeypatch, form):
    monkeypatch.setattr(load_columns, "MAX_ACTING_ROWS", 3)
    for export in (ETABS + COMBINED, OLDER):
        assert forces(read(form(export), joints="j.csv")) == EXPECTED
    own = form("x,y,Case,P\n0,0,G,5\n0,0,Q,3\n0,0,W,1")
    assert len(read(own, cases=["G"]).loads) == 1
    with pytest.raises(radier.InputError, match="has 4 rows; the limit is 5,000 loads"):
        read(own)


@pytest.mark.parametrize("slip", ["Dead.", "\uff24ead"])
def test_a_slip_in_the_first_row_does_not_rename_a_case(read, slip):
    study = read(f"x,y,Case,P\n0,0,{slip},5\n1,0,Dead,3\n0,0,Acid.,2")
    assert [load.case for load in study.loads] == ["Dead", "Dead", "Acid."]
