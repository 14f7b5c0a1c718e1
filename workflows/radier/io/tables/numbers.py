"""Numbers as they are written in different countries."""

import re
from collections.abc import Iterable
from functools import lru_cache

from radier.errors import InputError
from radier.io.tables.sheets import UNCALCULATED, Cell, Shown, is_broken, text_of
from radier.study.units import unit_question

MARKS = {".": "point", ",": "comma"}
HALF_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # from East Asian keyboards
_SIGNS = {**HALF_WIDTH, **str.maketrans("−–\u2019", "--'")}
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?:\d\d:\d\d")
_PARTS = re.compile(r"([-+]?) ?([.,]?\d(?:[\d.,' ]*[\d.,])?)([eE][-+]?\d+)? ?([^\W\d].*|[%°])?")


@lru_cache(maxsize=65536)
def readings(text: str) -> tuple[dict[str, float], str]:
    """The number under each decimal mark that makes sense of it, and any unit after it."""
    parts = _PARTS.fullmatch(text.translate(_SIGNS)) if len(text) < 80 else None
    if not parts:
        return {}, ""
    sign, digits, exponent, unit = parts.groups("")
    values = {}
    for mark, other in (".,", ",."):
        whole, _, fraction = digits.partition(mark)
        grouped = not exponent and re.fullmatch(
            rf"[1-9]\d{{0,2}}([{other}' ])\d{{3}}(\1\d{{3}})*", whole
        )
        if (grouped or re.fullmatch(r"\d*", whole)) and re.fullmatch(r"\d*", fraction):
            plain = re.sub(r"\D", "", whole)
            values[mark] = float(f"{sign}{plain or 0}.{fraction}{exponent}")
    return values, unit


def cell_readings(cell: Cell, mark: str) -> tuple[dict[str, float], str]:
    """The numbers that a cell may hold, by decimal mark, and any unit after them."""
    if isinstance(cell, str):
        return readings(cell)
    return {mark: float(cell)}, cell.unit if isinstance(cell, Shown) else ""


def why_no_number(cell: Cell, unit: str) -> str:
    """Why the cell gives no number in `unit`, and what to do."""
    if cell == UNCALCULATED:
        return f"is {cell}; open the workbook in a spreadsheet and save it again"
    if is_broken(cell):
        return f"is a formula that gives {cell}; mend it"
    if _DATE.match(text := text_of(cell)):
        return f"is a date or a time, {text}, which a spreadsheet may have made of it; retype it"
    given = cell_readings(cell, ".")[1]
    if given and (question := unit_question(given, unit)):
        return f"{given!r} is not a unit that converts to {unit}{question}".rstrip("?")
    shown = text if isinstance(cell, str) else f"{text} {given}"
    return (
        f"{shown[:40]!r} is not a number{f' in {unit}' if given and unit != '1' else ''}; mend it"
    )


def decimal_mark(cells: Iterable[tuple[int, str]], separator: str) -> str:
    """The mark that the table's own numbers prove. Cells come with their row numbers."""
    proofs: dict[str, tuple[int, str]] = {}
    doubts = []
    for row, text in cells:
        values = readings(text)[0]
        if len(values) == 1:
            proofs.setdefault(next(iter(values)), (row, text))
        elif len(set(values.values())) > 1 and ("," in text or separator != ","):
            doubts.append((row, text, values))
    if len(proofs) > 1:
        (row, text), (later, other) = sorted(proofs.values())
        problem = f"row {later}: {other!r} has another decimal mark than {text!r} in row {row}"
        raise InputError(f"{problem}; use one throughout")
    if doubts and not proofs:
        row, text, values = doubts[0]
        either = " or ".join(f'{value:g} (decimal = "{mark}")' for mark, value in values.items())
        raise InputError(f"row {row}: {text!r} is ambiguous: it may be {either}; say which")
    return next(iter(proofs), ".")
