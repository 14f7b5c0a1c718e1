"""What the tables of piles, loads and layers share."""

import math
from collections.abc import Callable, Hashable, Sequence
from typing import Any

from radier.errors import InputError
from radier.io.tables.body import rows_named
from radier.io.tables.headers import Column
from radier.io.tables.sheets import Row
from radier.io.tables.table import Table
from radier.study.file_options import Placement, placed
from radier.study.sources import Source
from radier.study.values import STRESS, Number, Point

COORDINATE = Number("m", -1e8, 1e8)
LEVEL = Number("m", -1e5, 1e5)


def axis(letter: str, others: str) -> Column:
    forms = "{0}, {0} coord, {0} coordinate, coord {0}, coordinate {0}, coordenada {0}, global {0}"
    forms += ", {0} position, position {0}, pos {0}, {0} pos, posição {0}, pile {0}, centre {0}"
    return Column(letter, f"{forms.format(letter)}, center {letter}, {others}", COORDINATE)


X = axis("x", "easting, eastings, east, e, este, leste, coordenada e, abscissa")
Y = axis("y", "northing, northings, north, n, norte, coordenada n, ordenada")
SHAFT_LIMIT = Column(
    "shaft_limit",
    "shaft limit, shaft friction, skin friction, unit shaft resistance, limiting shaft friction, "
    "ultimate shaft friction, unit skin friction, fs, qs, atrito lateral",
    STRESS,
)
BASE_LIMIT = Column(
    "base_limit",
    "base limit, end bearing, unit base resistance, limiting end bearing, ultimate end bearing, "
    "unit end bearing, qb, qp, resistência de ponta",
    STRESS,
)
MODULUS = (
    "modulus, e, young's modulus, young modulus, elastic modulus, modulus of elasticity, módulo, "
    "e modulus, módulo de elasticidade, módulo de young"
)


def position(table: Table, row: Row, placement: Placement) -> Point:
    return placed(placement, table.number(row, "x"), table.number(row, "y"))


def without_repeats(
    table: Table,
    rows: Sequence[Row],
    keys: Sequence[Hashable],
    rule: str | None,
    what: Callable[[Row, Row], str],
) -> list[int]:
    """The places of the rows to keep. `what` words a repeat, from its two rows."""
    kept: dict[Hashable, int] = {}
    for index, key in enumerate(keys):
        if key in kept and not rule:
            problem = f"row {rows[index].number} repeats row {rows[kept[key]].number}"
            raise InputError(f"{problem}: {what(rows[kept[key]], rows[index])}")
        if key not in kept or rule == "last":
            kept[key] = index
    if dropped := sorted(set(range(len(rows))) - set(kept.values())):
        numbers = (rows[index].number for index in dropped)
        table.source.notes.append(f"skipped {rows_named(numbers)}: duplicates")
    return sorted(kept.values())


def check_agrees(
    key: str, given: Any, read: Sequence[Any], source: Source, merged: bool = False
) -> None:
    """Refuse a key that contradicts the file beside it.

    A key beside a file fills its gaps. Where it has none, the key must say the same.

    `merged` cells may have been taken for gaps, so there the file wins, with a warning.
    """
    if given is None or None in read:
        return
    values = given if isinstance(given, list) else [given] * len(read)
    if len(values) == len(read) and all(map(_same, values, read)):
        return
    if not merged:
        problem = f"differs from the values in {source.file}; remove it, or leave that column"
        raise InputError(f"{problem} unread with columns = {{ {key} = false }}", key)
    source.warnings.append(f"its merged cells give every {key}, so the study's {key} is not used")


def _same(one: Any, other: Any) -> bool:
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=1e-9)
    return bool(one == other)
