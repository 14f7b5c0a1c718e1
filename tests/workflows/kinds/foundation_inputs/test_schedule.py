import csv
import io
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import radier
from helpers.small_raft import small_study
from radier.engines.optimise.layout.space.compliance import study_values
from radier.engines.optimise.layout.space.layouts import Layout
from radier.engines.optimise.layout.space.rules import Rules
from radier.study.optimise_settings import Optimise

TYPED = radier.Piles(
    positions=[[-3, -2], [3, -2], [0.25, 2.5]],
    names=["P1", "P2", "P3"],
    length=[12.5, 15, 15],
    diameter=0.6,
)
CLEAN = "Pile,X,Y,Length,Diameter\nP1,-3,-2,12.5,0.6\nP2,3,-2,15,0.6\nP3,0.25,2.5,15,0.6\n"
ROWS = [line.split(",") for line in CLEAN.splitlines()]


@settings(derandomize=True, max_examples=60, deadline=None, suppress_health_check=list(HealthCheck))
@given(
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    separator=st.sampled_from(",;\t|"),
    mark=st.sampled_from(".,"),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    order=st.permutations(range(5)),
    case=st.sampled_from([str.upper, str.lower, " {} ".format]),
    above=st.sampled_from([[], [["Fundação; bloco B, rev. 2"], []]]),
    below=st.sampled_from([[], [[], ["Total", "", "", "42"]], [["Checked by: A. N. Other"]]]),
)
def test_however_it_is_saved(
    write, encoding, separator, mark, end, quoting, order, case, above, below
):
    header, *rows = ([row[i].replace(".", mark) for i in order] for row in ROWS)
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator=end, quoting=quoting)
    writer.writerows([*above, map(case, header), rows[0], [], *rows[1:], *below])
    assert radier.Piles(table=write(text.getvalue(), encoding=encoding)) == TYPED


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Mark,X (mm),Y [mm],L,Ø (MM)\nP1,-3000,-2000,12.5,600\nP2,3000,-2000,15,600\n"
         'P3,250,"2,500",15,600', {}),
        ("Estaca;X;Y;Comprimento;Diâmetro\n;cm;cm;m;cm\nP1;-300;-200;12,5;60\nP2;300;-200;15;60\n"
         "P3;25;250;15;60", {}),
        ("No.,E,N,COL (mOD),Toe level (m OD)\nP1,102,197,4,-8.5\nP2,102,203,4,-11\n"
         "P3,97.5,200.25,4,-11", {"origin": [100, 200], "rotation": 90, "diameter": "600 mm"}),
        ("Pile,x,y,toe level,dia\nP1,-3,-2,-12.5,600 mm\nP2,3,-2,-15,600mm\nP3,.25,2.5,-15,0.6 m",
         {"cut_off_level": 0}),
        (CLEAN.replace(",15,", ",,"), {"length": 15}),
        (CLEAN, {"diameter": 0.6}),
        (CLEAN.replace("Length", "Tiefe"), {"columns": {"length": "Tiefe"}}),
        (CLEAN.replace("0.6", "600"), {"units": {"diameter": "mm"}}),
        (CLEAN + "P1,-3,-2,20,0.6", {"duplicates": "first"}),
        (CLEAN + "P4,,,,", {"skip_rows": [5]}),
        (CLEAN.replace("Diameter\n", "Diameter,Remarks\n-,-,-,-,-\n,,,,,see note 3\n"), {}),
        (CLEAN.replace("Length", "Length \uff08m\uff09").replace("12.5", "\uff11\uff12.5"), {}),
        ("sep=;\n" + CLEAN.replace(",", ";").replace("0.25", "0.250"), {}),
    ],
)  # fmt: skip
def test_other_ways_to_say_the_same(write, text, options):
    assert radier.Piles(table=write(text), **options) == TYPED


@pytest.mark.parametrize("rake", ["1:4", "4:1", "1 in 4", "4V:1H", "01:04:00", "14.036243467926"])
def test_a_rake_is_an_angle_or_a_slope(write, rake):
    """A pile at 1:4 that falls 16 m in the ground is 4 √17 m long there."""
    rows = f"0,0,3,-14,vertical,,1\n5,0,3,-14,{rake},270,1"
    text = f"x,y,cut-off,toe,rake,rake direction,free length\n{rows}"
    piles = radier.Piles(table=write(text), diameter=0.6)
    assert np.tan(np.radians(piles.rake)) == pytest.approx([0, 0.25])
    assert (piles.rake_direction, piles.free_length) == ((0, 270), 1)
    assert piles.length == pytest.approx((16, 4 * 17**0.5))


@pytest.mark.parametrize(("heading", "north"), [("Direction", 90), ("Azimuth", 0)])
def test_a_rake_turns_with_the_grid(write, heading, north):
    table = write(f"E,N,Rake,{heading}\n0,10,8,{north}\n10,0,8,{90 - north}")
    piles = radier.Piles(table=table, rotation=90, length=9, diameter=1)
    assert (piles.positions, piles.rake_direction) == (((10, 0), (0, -10)), (0, 270))


def test_a_workbook_is_read_from_its_sheet_of_piles(write):
    rows = [ROWS[0], *([name, *map(float, numbers)] for name, *numbers in ROWS[1:])]
    other = [["x", "y"], [0, 0]]
    assert radier.Piles(table=write({"probes": other, "Piles": [["Title"], *rows]})) == TYPED
    with pytest.raises(radier.InputError, match="several sheets: 'A', 'B'; choose one with sheet"):
        radier.Piles(table=write({"A": other, "B": rows}))
    assert radier.Piles(table="t.xlsx", sheet="b") == TYPED
    rows[1][3] = "=10+2.5"
    with pytest.raises(radier.InputError, match="row 2, Length: is a formula with no saved result"):
        radier.Piles(table=write({"A": rows}), length=15)


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("x;y\n1,250;2", {}, r"t\.csv: row 2: '1,250' is ambiguous.*decimal"),
        ("x;y\n1.250;2", {}, "row 2: '1.250' is ambiguous"),
        ("x;y\n1,5;2\n2.5;4", {}, "row 3: '2.5' has another decimal mark"),
        ("x;y\n1,5;2", {"decimal": "."}, "row 2, x: '1,5' is not a number with a decimal point"),
        (CLEAN.replace("12.5", "12,5"), {}, "row 2 has 6 cells under 5 headings"),
        (CLEAN.replace("12.5", ""), {}, "row 2, Length: the cell is empty"),
        (CLEAN.replace("12.5", "TBC"), {}, "row 2, Length: 'TBC' is not a number"),
        (CLEAN + "P4", {}, "row 5, X: the cell is empty"),
        (CLEAN.replace("P2", '"P2'), {}, "row 3 opens a quote"),
        (CLEAN.replace("P3", "p1"), {}, "row 4 repeats row 2: both are pile P1"),
        (CLEAN + "P4,3,-2,15,0.6", {}, "row 5 repeats row 3"),
        (CLEAN.replace("0.6", "600"), {}, "row 2, Diameter: .*units"),
        (CLEAN.replace("X", "X (mm)"), {}, "Y: has no unit, while X"),
        (CLEAN.replace("X", "X (kN)"), {}, "'kN' is not a unit that converts to m"),
        (CLEAN.replace("Pile", "Easting"), {}, "'Easting' and 'X' may each be x"),
        (CLEAN.replace("X", "Across"), {}, "no header with x"),
        (CLEAN, {"length": 20}, r"length: differs from the values in t\.csv"),
        (CLEAN, {"grid": {"nx": 1, "ny": 1, "spacing": 1}}, "cannot be given together"),
        ("x,y,length,cut-off,toe\n0,0,15,0,-14", {}, "15 m, but the levels are 14 m apart"),
        ("x,y,length,rake\n0,0,15,0\n3,0,15,80", {}, "row 3, rake: must be at most 45"),
        ("x,y,length,rake\n0,0,15,\n3,0,15,8", {}, "row 2, rake: the cell is empty.*rake = 0"),
        ("x,y,length,rake\n0,0,15,6H:1V", {}, "row 2, rake: '6H:1V' is more than 45°"),
        ("x,y,length,rake (H:V)\n0,0,15,0.2", {}, "'0.2' is not a slope"),
        ("x,y,length,rake,direction\n0,0,15,0,\n3,0,15,8,", {}, "row 3, direction: .* empty"),
        ("", {}, "is empty"),
    ],
)
def test_what_is_ambiguous_is_refused(write, text, options, words):
    with pytest.raises(radier.InputError, match=words):
        radier.Piles(table=write(text), **options)


@pytest.mark.parametrize(("mark", "x"), [(",", 1.25), (".", 1250)])
def test_decimal_settles_a_number(write, mark, x):
    piles = radier.Piles(table=write("x;y\n1,250;2"), decimal=mark, length=9, diameter=1)
    assert piles.positions == ((x, 2),)


def test_a_table_that_is_set_overrules_the_study_and_is_overruled_by_other_values(write):
    study = small_study({"piles.table": Path(write(CLEAN))})
    assert study.piles == TYPED
    assert small_study({"piles.table": "t.csv", "piles.length": 20}).piles.length == 20
    grid = {"piles.grid": {"nx": 2, "ny": 1, "spacing": 3}, "piles.length": 9}
    assert study.with_values(grid).piles.names is None
    with pytest.raises(radier.InputError, match="together with the file's name"):
        study.with_values({"piles.origin": [1, 1]})


def test_later_errors_name_the_mark_and_row(write):
    with pytest.raises(radier.InputError, match=r"pile P4 \(t\.csv, row 5\) .* overlaps pile P2"):
        small_study({"piles.table": write(CLEAN + "P4,3.2,-2,15,0.6")})


def test_marks_stay_with_their_piles_when_the_count_changes():
    rules = Rules(small_study({"piles": TYPED}), Optimise(minimise="tilt"))

    def names(*sources):
        layout = Layout(np.ones((len(sources), 5)), np.array(sources))
        return study_values(rules, layout)["piles.names"]

    assert names(2, 0) == ["P3", "P1"]
    assert names(0, 1, 1, 1, 1) == ["P1", "P2", "P3", "P4", "P5"]
