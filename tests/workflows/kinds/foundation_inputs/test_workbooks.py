"""A workbook means what it shows."""

import datetime
import zipfile
from pathlib import Path

import openpyxl
import pytest
from openpyxl.styles import Font

import radier
from helpers.small_raft import small_study, write_study
from radier.io.tables import sheets
from radier.io.tables.case_table import read_cases
from radier.study.file_options import TextOptions
from radier.study.sources import source_of

PILES = [
    ["Mark", "X", "Y", "Length", "Diameter"],
    *([f"P{i}", 3 * i, 0, 20 + i, 0.6] for i in range(3)),
]


def workbook(rows, merged=(), formats=None, edit=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    for cell, code in (formats or {}).items():
        book.active[cell].number_format = code
    if edit:
        edit(book.active)
    book.save("t.xlsx")
    return "t.xlsx"


def test_a_merged_cell_holds_for_each_of_its_rows():
    assert radier.Piles(table=workbook(PILES, ["D2:D3"])).length == (20, 20, 22)
    piles = radier.Piles(table=workbook(PILES, ["D2:D4"]), length=10)
    assert piles.length == 20
    assert "the study's length is not used" in source_of(piles).warnings[0]


def test_merged_titles_headings_and_records_are_read_once():
    rows = [["Block B"], ["Mark", "X", "Y", "Length"], [None, "mm", "mm"], ["A", 0, 0, 9], []]
    rows += [["B", 3000, 0, 12], ["See drawing 7"]]
    merged = ["A1:D1", "A2:A3", "D2:D3", "A7:D7", *(f"{c}4:{c}5" for c in "ABCD")]
    piles = radier.Piles(table=workbook(rows, merged), diameter=0.6)
    assert (piles.positions, piles.length) == (((0, 0), (3, 0)), (9, 12))


def test_a_merged_load_or_thickness_may_be_a_total():
    table = workbook([["x", "y", "Load"], [0, 0, 900], [1, 0]], ["C2:C3"])
    with pytest.raises(radier.InputError, match="row 3, Load: is a merged cell"):
        radier.Load(table=table)
    table = workbook([["Thickness", "E"], [5, 2e4], [None, 3e4]], ["A2:A3"])
    with pytest.raises(radier.InputError, match="row 3, Thickness: is a merged cell"):
        radier.Soil(table=table, poisson=0.3)


@pytest.mark.parametrize(
    ("heading", "stored", "code"),
    [(" (%)", 0.015, "0.0%"), ("", 0.015, "0%"), (" (%)", 1.5, "0.0"), ("", 1.5, '0.0"%"')],
)
def test_a_percentage_is_what_it_shows(heading, stored, code):
    key = "ground_movement.tunnel.volume_loss"
    table = workbook([[key + heading], [stored]], formats={"A2": code})
    assert read_cases(Path(table), radier.Study, TextOptions())[0] == [{key: 0.015}]


@pytest.mark.parametrize(
    ("heading", "stored", "code"),
    [
        ("Load (kN)", 1_234_500, "#,##0,"),
        ("Load", 1_234_500, '0.0,," MN";[Red]-0.0,," MN"'),
        ("Load", 1.2345, r"0.00\ \M\N"),
        ("Load", 1234.5, '_(* #,##0_);_(* (#,##0);_(* "-"_);_(@_)'),
        ("Load", 1234.5, '0" max"'),
        ("Load", 1234.5, "0.00E+00"),
    ],
)
def test_a_format_may_scale_a_number_or_give_its_unit(heading, stored, code):
    table = workbook([["x", "y", heading], [0, 0, stored]], formats={"C2": code})
    assert radier.Load(table=table).vertical == 1234.5


@pytest.mark.parametrize(("stored", "code"), [(8, '"1:"0'), (8, '"1 in "0'), (0.125, "# ?/?")])
def test_a_format_may_make_a_slope(stored, code):
    table = workbook([["x", "y", "Rake"], [0, 0, stored]], formats={"C2": code})
    assert radier.Piles(table=table, length=9, diameter=1).rake == pytest.approx(7.125016)


@pytest.mark.parametrize(
    ("row", "code", "words"),
    [
        ([3, 0, datetime.date(2024, 5, 12)], "d.m", "is a date"),
        ([3, 0, 0.1], "0%", "'10 %' is not a number in m"),
        ([3, 0, 12000], '0,"k"', "'12 k' is not a number in m"),
        (["#REF!"] * 3, "0", "a formula that gives #REF!"),
        (["=A2+3", "=B2"], "0", "a formula with no saved result"),
    ],
)
def test_what_shows_no_length_is_refused(row, code, words):
    table = workbook([["x", "y", "Length"], [0, 0, 9], row], formats={"C3": code})
    with pytest.raises(radier.InputError, match=f"row 3, .*{words}"):
        radier.Piles(table=table, diameter=1)


def test_a_zero_saved_in_place_of_every_result_is_no_result():
    def saved_as(result):
        with zipfile.ZipFile(workbook([["x", "y"], ["=1+2", 0]])) as old:
            parts = {name: old.read(name) for name in old.namelist()}
        with zipfile.ZipFile("t.xlsx", "w") as new:
            for name, xml in parts.items():
                new.writestr(name, xml.replace(b"<v />", result).replace(b"<v></v>", result))
        return radier.Piles(table="t.xlsx", length=9, diameter=1).positions

    assert saved_as(b"<v>3</v>") == ((3, 0),)
    with pytest.raises(radier.InputError, match="no saved result"):
        saved_as(b"<v>0</v>")


def test_what_is_hidden_or_struck_out_is_told():
    def edit(page):
        page.row_dimensions[3].hidden = page.column_dimensions["E"].hidden = True
        page["A4"].font = Font(strike=True)

    piles = radier.Piles(table=workbook(PILES, edit=edit))
    hidden, struck = source_of(piles).warnings
    assert len(piles.positions) == 3
    assert "row 3 and the column Diameter" in hidden
    assert struck == "struck through, but read all the same: row 4"
    assert source_of(radier.Piles(table="t.xlsx", hidden="read")).warnings == [struck]
    piles = radier.Piles(table="t.xlsx", hidden="skip", diameter=0.9)
    assert (piles.names, piles.diameter) == (("P0", "P2"), 0.9)


def test_a_sweep_tells_of_its_hidden_cases():
    def edit(page):
        page.row_dimensions[3].hidden = True

    table = workbook([["soil.modulus"], [2e4], [3e4]], edit=edit)
    study = radier.load(write_study("s.toml"), {"sweep.cases": table})
    with pytest.warns(radier.RadierWarning, match="t.xlsx: hidden .* row 3"):
        radier.sweep(study, progress=False)


def test_a_visible_sheet_goes_before_a_hidden_one():
    def edit(page):
        page.title, page.sheet_state = "Piles", "hidden"
        newer = page.parent.create_sheet("Revision B")
        page.parent.active = 1
        for row in PILES[:2]:
            newer.append(row)

    assert radier.Piles(table=workbook(PILES, edit=edit)).names == ("P0",)
    assert len(radier.Piles(table="t.xlsx", sheet="Piles").names) == 3


def test_the_limits_of_size_are_the_true_ones(write, monkeypatch):
    text = "x,y,load\n\n\n1,0,5\n2,0,5\n"
    book = {"A": [line.split(",") for line in text.split()]}
    for limit, size, what in (("MAX_CELLS", 9, "cells"), ("MAX_ROWS", 3, "rows")):
        for table in (write(text), write(book)):
            monkeypatch.setattr(sheets, limit, size)
            assert len(small_study({"loads": [{"table": table}]}).loads) == 2
            monkeypatch.setattr(sheets, limit, size - 1)
            with pytest.raises(
                radier.InputError, match=f"more than the limit of {size - 1} {what}"
            ):
                radier.Load(table=table)
        monkeypatch.setattr(sheets, limit, size)


def test_a_remark_may_take_two_rows_beside_one_merged_pile():
    rows = [[*PILES[0], "Remark"], [*PILES[1], "test pile"], [None] * 5 + ["cored"], PILES[2]]
    piles = radier.Piles(table=workbook(rows, [f"{c}2:{c}3" for c in "ABCDE"]))
    assert (piles.names, piles.length) == (("P0", "P1"), (20, 21))


def test_a_heading_over_several_columns_gives_them_its_unit():
    rows = [["Mark", "Coordinates (ft)", None, "Length (m)"], [None, "X", "Y"], ["A", 10, 20, 9]]
    piles = radier.Piles(table=workbook(rows, ["A1:A2", "B1:C1", "D1:D2"]), diameter=0.6)
    assert (piles.positions, piles.length) == (((3.048, 6.096),), 9)


@pytest.mark.parametrize("north", ['0.000" N"', '0.000"mN"'])
def test_surveyors_marks_in_formats(north):
    formats = {"B2": '0.000" E"', "C2": north, "D2": "0\\'", "E2": '0\\"'}
    piles = radier.Piles(table=workbook([PILES[0], ["A", 1, 2, 40, 24]], formats=formats))
    assert (piles.positions, piles.length, piles.diameter) == (((1, 2),), 12.192, 0.6096)


@pytest.mark.parametrize("as_text", [True, False])
def test_far_too_many_rows_are_refused_before_any_cell_is_read(write, monkeypatch, as_text):
    rows = [["Thickness", "E"], *[[1, 2]] * 11_000]
    table = write("".join(f"{a},{b}\n" for a, b in rows) if as_text else {"S": rows})
    monkeypatch.setattr("radier.io.tables.delimited._tables", None)
    monkeypatch.setattr("radier.io.tables.xlsx._read", None)
    with pytest.raises(radier.InputError, match="has 11,001 rows; the limit is 100 layers"):
        radier.Soil(table=table, poisson=0.3)
