"""The layouts in which STAAD, Midas and Robot give reactions, and CSI's other tables."""

import re
from collections.abc import Iterable, Mapping

from radier.io.tables.body import is_number
from radier.io.tables.headers import heading_of, key_of
from radier.io.tables.numbers import cell_readings
from radier.io.tables.sheets import HEADER_ROWS, Cell, Row, Sheet, text_of
from radier.kinds.foundation.inputs.common import X

STAAD, MIDAS, ROBOT = "STAAD", "Midas", "Robot"
_NODE = ("node", "nodeno", "joint")
_FORCES = ({"fy", "forcey"}, {"fz", "forcez"})
_NODE_AND_CASE = re.compile(r"(nodecase|nocaso|n(oe|œ)udcas|nudocaso)(mod[eo]|comp[a-z]*)*")
_ROBOT_ROW = re.compile(r"(\d+) ?/ ?([^/]+?)(?: ?/ ?([^/]*))?")
DATE = re.compile(r"\d+/\d+/\d\d+( [\d:]+)?")  # what a spreadsheet makes of "1/ 3"
_ROBOT_COMBINED = re.compile(r" ?\(C\)", re.IGNORECASE)
_ROBOT_SPECTRAL = re.compile(r" ?\(?(CQC|SRSS|10 ?%|2SM)\)?$", re.IGNORECASE)
_ROBOT_SUMS = re.compile(
    r"(case|caso?) \d|sum of|som(a|me) d|suma d|check val|verif|vérif|pr[eé]cis", re.IGNORECASE
)


def in_plain_rows(sheet: Sheet) -> Sheet:
    """A program's reactions with a node and a case in every row, and without their sums.

    An engineer's own table may share some headings, and must keep its signs and its axes.
    """
    for index, row in enumerate(sheet.rows[:HEADER_ROWS]):
        headings = [heading_of(place, text_of(cell)) for place, cell in enumerate(row.cells)]
        places = {key_of(heading.name): heading.place for heading in headings}
        node = next((places[key] for key in _NODE if key in places), None)
        both = next((places[key] for key in places if _NODE_AND_CASE.fullmatch(key)), None)
        if both is not None:
            return _robot(sheet, index, both)
        if node is not None and "lc" in places and _is_staad(sheet, row, places):
            return _staad(sheet, index, node, places["lc"])
        if node is not None and {"load", "fz"} <= places.keys():
            load = headings[places["load"]]
            named = not any(is_number(below.at(load.place)) for below in sheet.rows[index + 1 :])
            placed = _has_coordinates(places)
            if not load.unit and named and placed:
                return sheet._replace(columns={"case": load.text})
            if not (load.unit or placed) and (named or {"fx", "fy"} <= places.keys()):
                return _midas(sheet, index, load.text)
    return sheet


def column_sum(rows: Iterable[Row], place: int) -> float:
    """Roughly, for comparing two columns before the table is read."""
    return sum(next(iter(cell_readings(row.at(place), ".")[0].values()), 0.0) for row in rows)


def is_other_result(sheet: Sheet) -> bool:
    """Whether it is a program's table of results, but not that of the supports' reactions."""
    title, keys = key_of(sheet.title), _top_keys(sheet)
    if sheet.program == STAAD:  # the forces in members, or a summary of the greatest reactions
        return bool(keys & {"beam", "member", "maxfx", "maxfy", "maxfz"})
    if not title or ("reaction" in title and not title.startswith(("base", "integrated"))):
        return False
    return has_results(sheet) and "load" not in title


def has_results(sheet: Sheet) -> bool:
    """Whether its rows are by load case, so that any X and Y in them are not a joint's place."""
    keys = _top_keys(sheet)
    return bool("lc" in keys or (sheet.title and keys & {"outputcase", "loadcasecombo"}))


def _top_keys(sheet: Sheet) -> set[str]:
    cells = (cell for row in sheet.rows[:HEADER_ROWS] for cell in row.cells)
    return {key_of(cell) for cell in cells if isinstance(cell, str)}


def marked_vertical(sheet: Sheet, header: Row, place: int) -> bool:
    """STAAD writes Horizontal or Vertical above the heading of each force."""
    above = [row for row in sheet.rows[:HEADER_ROWS] if row.number < header.number][-1:]
    return any(key_of(text_of(row.at(place))) == "vertical" for row in above)


def _has_coordinates(places: Mapping[str, int]) -> bool:
    """No program's table of reactions has them, though an engineer may paste them in."""
    return any(X.rank(key) is not None for key in places)


def _is_staad(sheet: Sheet, header: Row, places: Mapping[str, int]) -> bool:
    fy, fz = (next((places[key] for key in keys if key in places), None) for keys in _FORCES)
    if any(marked_vertical(sheet, header, place) for place in (fy, fz) if place is not None):
        return True
    if fy is None or "/" not in text_of(header.at(places["lc"])):
        return False
    sideways = 0.0 if fz is None else abs(column_sum(sheet.rows, fz))
    return not _has_coordinates(places) or column_sum(sheet.rows, fy) > sideways


def _staad(sheet: Sheet, header: int, node: int, case: int) -> Sheet:
    """STAAD's reactions as plain rows. A node is named only beside the first of its cases."""
    rows = sheet.rows[: header + 1]
    last: Cell = ""
    for row in sheet.rows[header + 1 :]:
        if row.at(case) != "" and any(map(is_number, row.cells)):
            last = row.at(node) if row.at(node) != "" else last
            row = _with(row, {node: last})
        rows.append(row)
    return sheet._replace(rows=rows, program=STAAD)


def _midas(sheet: Sheet, header: int, load: str) -> Sheet:
    """Midas's reactions as plain rows.

    Load is the load case, and the sums of each case follow under a title of their own.
    """
    rows, summing = sheet.rows[: header + 1], False
    for row in sheet.rows[header + 1 :]:
        summing |= any("summation of reaction" in text_of(cell).lower() for cell in row.cells)
        summing &= row.cells != rows[header].cells
        if not summing:
            rows.append(row)
    return sheet._replace(rows=rows, program=MIDAS, columns={"case": load})


def _robot(sheet: Sheet, header: int, place: int) -> Sheet:
    """Robot's reactions as plain rows.

    Node and case share a cell, as in "12/ 4 (C)", where (C) marks a combination.
    """
    top, rows = sheet.rows[header], sheet.rows[:header]
    end = max(len(row.cells) for row in sheet.rows)
    modes = "mod" in key_of(text_of(top.at(place)))
    for row in sheet.rows[header:]:
        text = text_of(row.at(place))
        if text == top.cells[place]:
            row = _with(
                row, {place: "Node", end: "Case", end + 1: "Case type", end + 2: "Step type"}
            )
        elif parts := _robot_case(text, modes):
            row = _with(row, dict(zip((place, end, end + 1, end + 2), parts, strict=True)))
        elif _ROBOT_SUMS.match(text):
            continue
        rows.append(row)
    return sheet._replace(rows=rows, program=ROBOT)


def _robot_case(text: str, modes: bool) -> tuple[str, str, str, str] | None:
    """The node, the case, its type and its bound, from a cell such as "12/ 4 (C)".

    A third part is a mode if the heading speaks of `modes`, as in "12/ 3/ 1". Otherwise it is one
    of a code's combinations, as in "12/ ULS/1".
    """
    text, combined = _ROBOT_COMBINED.subn("", text)
    text, spectral = _ROBOT_SPECTRAL.subn("", text)
    if DATE.fullmatch(text) or not (parts := _ROBOT_ROW.fullmatch(text)):
        return None
    node, case, part = parts.groups("")
    if modes and part.isdigit() and case.isdigit() and not combined:
        return node, case, "Modal", ""
    bound = {"+": "Max", "-": "Min"}.get(case[-1], "Max" if spectral else "")
    kind = "Combination" if combined or part or case[-1] in "+-" else "Static"
    return node, "/".join(filter(None, [case.rstrip("+-"), part])), kind, bound


def _with(row: Row, cells: dict[int, Cell]) -> Row:
    width = max(len(row.cells), 1 + max(cells))
    return Row(row.number, [cells.get(place, row.at(place)) for place in range(width)])
