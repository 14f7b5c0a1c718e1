"""What a workbook's number format makes a stored number mean."""

import re
from functools import lru_cache
from typing import NamedTuple

from radier.io.tables.sheets import Cell, Shown
from radier.study.units import unit_factor, unit_question

_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|General|[eE][-+]|.', re.IGNORECASE)
_DIGITS = ("0", "#", "?", "general")
_MARKS = {"'": "ft", "\u2032": "ft", '"': "in", "''": "in", "\u2033": "in"}
_KINDS = ("m", "kN", "kPa", "kN m", "kN/m", "kPa/m", "kN/m3", "deg", "1")


class _Format(NamedTuple):
    before: str
    scale: float
    unit: str
    fraction: bool


def as_shown(value: float, code: str) -> Cell:
    """The number with the scale and the unit of its format, but with all its digits."""
    if not (form := _parsed(code, value < 0)):
        return value
    shown = Shown(f"{value * form.scale:.15g}" if form.scale != 1 else value)
    if form.before:
        return f"{form.before}{shown:.15g}"
    shown.unit = form.unit
    shown.fraction = f"1/{1 / value:.12g}" if form.fraction and 0 < value < 1 else ""
    return shown


@lru_cache(maxsize=1024)
def _parsed(code: str, negative: bool) -> _Format | None:
    """What a number format means; None for one that only rounds or decorates."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    tokens = sections[negative and len(sections) > 1]
    digits = [index for index, token in enumerate(tokens) if token.lower() in _DIGITS]
    if not digits:
        return None
    before, after = tokens[: digits[0]], tokens[digits[-1] + 1 :]
    tail = "".join(after).lstrip(".")
    thousands = len(tail) - len(tail.lstrip(","))  # each comma after the digits drops three
    scale = 100.0 ** tokens.count("%") / 1000.0**thousands
    unit = "%" if "%" in tokens else _literal(after).strip(" ,.()[]")
    unit = _MARKS.get(unit, unit)
    if scale == 1 and not _is_unit(unit):
        unit = ""
    slope = re.fullmatch(r"\d+ ?[HV]? ?(:|/|in|em) ?", _literal(before).lstrip(), re.IGNORECASE)
    form = _Format(slope[0] if slope else "", scale, unit, "/" in tokens[digits[0] : digits[-1]])
    return None if form == ("", 1, "", False) else form


def _literal(tokens: list[str]) -> str:
    """The text that the tokens show, without colours, conditions or padding."""
    shown = (token for token in tokens if token[0] not in "[_*")
    return "".join(token[1:] if token[0] == "\\" else token.strip('"') for token in shown)


def _is_unit(text: str) -> bool:
    return bool(text) and any(unit_factor(text, k) or unit_question(text, k) for k in _KINDS)
