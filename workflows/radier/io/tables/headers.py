"""Telling what a column holds, and in which unit, from its heading."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from radier.io.tables.numbers import HALF_WIDTH
from radier.io.tables.sheets import Row, text_of
from radier.study.units import unit_factor
from radier.study.values import Number

_SYMBOLS = str.maketrans({"ø": " dia ", "⌀": " dia ", "φ": " dia ", "ν": " nu ", "#": " no "})
_NO_UNIT = ("", "-", "–", "—", "1", "unitless", "text", "h:v", "v:h")
_TRAILING = re.compile(
    r"(.+?)(?: in | em |[ _,/-]+)"
    r"((?:[mck]?m|ft|in|(?:k ?|m|da)?n|kips?|lb[fs]?|tf|m?ton[fs]?|tonnes?|kgf?|[kmg]?pa|[kpt]sf"
    r"|[kp]si|[kp]lf|[kp]c[fi]|deg|t(?=/))(?:[ ./_*·-]?(?:[mc]?m|ft|in)[23²³]?)?)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Column:
    """A column that a table may have.

    `headings` are its usual names. Text has no `number`; `ranked` takes the earliest name.
    """

    name: str
    headings: str
    number: Number | None = None
    ranked: bool = False

    @cached_property
    def _keys(self) -> list[str]:
        return [key_of(heading) for heading in self.headings.split(",")]

    def rank(self, key: str) -> int | None:
        """The place among this column's names of the one that a heading matches, or None.

        A name may be followed by its symbol, as in "Length L".
        """
        keys = self._keys
        if key in keys:
            return keys.index(key)
        pairs = (i for i, k in enumerate(keys) if key.startswith(k) and key[len(k) :] in keys)
        return next(pairs, None) if self.number and len(key) > 4 else None


class Heading(NamedTuple):
    place: int
    text: str
    name: str
    unit: str


@lru_cache(maxsize=4096)
def key_of(text: str) -> str:
    """The text without case, accents, spaces or punctuation, for comparing headings."""
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_SYMBOLS))
    return "".join(filter(str.isalnum, letters))


def heading_of(place: int, text: str) -> Heading:
    text = text.translate(HALF_WIDTH)
    found = re.fullmatch(r"(.+?) ?[(\[]([^(\[]*)[)\]][ *:]*", text) or _TRAILING.fullmatch(text)
    return Heading(place, text, *(found.groups() if found else (text, "")))


def is_unit(text: str) -> bool:
    return text.strip("()[] ").lower() not in _NO_UNIT


def factor(given: str, unit: str) -> float | None:
    """The factor to `unit` from a `given` one, which may stand in brackets; None if there is
    none."""
    scale = unit_factor(given.strip("()[] "), unit)
    return scale and float(f"{scale:.15g}")


def match(
    row: Row, columns: Sequence[Column], chosen: Mapping[str, str | bool]
) -> dict[str, list[Heading]]:
    """The headings that may be each column. `chosen` names some, and rules others out."""
    headings = [heading_of(i, text_of(cell)) for i, cell in enumerate(row.cells) if cell != ""]
    found: dict[str, list[Heading]] = {}
    for name, wanted in chosen.items():
        if isinstance(wanted, str):
            exact = [h for h in headings if key_of(h.text) == key_of(wanted)]
            if hits := exact or [h for h in headings if key_of(h.name) == key_of(wanted)]:
                found[name] = hits
    taken = [heading for hits in found.values() for heading in hits]
    free = [column for column in columns if column.name not in chosen]
    options = [_meanings(heading, free) for heading in headings if heading not in taken]
    ranks: dict[str, int] = {}
    # "E" is an easting or a modulus, and "N" a northing or a force: plainer headings go first.
    for meanings in sorted(filter(None, options), key=len):
        column, heading, rank = next((m for m in meanings if m[0].name not in found), meanings[0])
        if not column.ranked or rank == ranks.setdefault(column.name, rank):
            found.setdefault(column.name, []).append(heading)
        elif rank < ranks[column.name]:
            found[column.name], ranks[column.name] = [heading], rank
    return found


def _meanings(heading: Heading, columns: Sequence[Column]) -> list[tuple[Column, Heading, int]]:
    for reading in (heading, heading._replace(name=heading.text, unit="")):
        key = key_of(reading.name)
        ranked = [(c, reading, rank) for c in columns if (rank := c.rank(key)) is not None]
        if len(ranked) > 1 and is_unit(reading.unit):
            fits = [m for m in ranked if m[0].number and factor(reading.unit, m[0].number.unit)]
            return fits or ranked
        if ranked:
            return ranked
    return []
