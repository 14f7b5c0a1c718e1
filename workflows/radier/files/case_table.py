"""A table of cases for a sweep: study keys in the first row, and a case in each of the others."""

import csv
import io
import re
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from radier.errors import InputError
from radier.files.text import read_text, read_value
from radier.study.sweep_settings import MAX_AXIS_VALUES


def with_cases_read(sweep: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """A [sweep] table, with the rows of the file that `cases` names, if it names one."""
    if isinstance(name := sweep.get("cases"), str | PathLike):
        return {**sweep, "cases": read_cases(folder / name)}
    return dict(sweep)


def read_cases(path: Path) -> list[dict[str, Any]]:
    text = read_text(path)
    heading = text.strip().partition("\n")[0]
    delimiter = max(",;\t", key=heading.count)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [(reader.line_num, cells) for row in reader if any(cells := _trimmed(row))]
    except csv.Error as error:
        raise InputError(f"row {reader.line_num}: {error}", str(path)) from None
    if not 2 <= len(rows) <= MAX_AXIS_VALUES + 1:
        raise InputError(f"needs a row of keys, then 1 to {MAX_AXIS_VALUES:,} cases", str(path))
    (first, keys), *cases = rows
    for key in keys:
        if not re.fullmatch(r"\w+(\.[^.]+|\[\d+\])+", key) or keys.count(key) > 1:
            problem = f"{key!r} must be a study key, such as piles.length, that stands once"
            raise InputError(f"row {first}: {problem}", str(path))
    for number, cells in cases:
        if len(cells) != len(keys) or not all(cells):
            problem = f"needs one value under each of the {len(keys)} keys; decimals take a point"
            raise InputError(f"row {number} {problem}", str(path))
    return [dict(zip(keys, map(read_value, cells), strict=True)) for _, cells in cases]


def _trimmed(row: list[str]) -> list[str]:
    cells = [cell.strip() for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells
