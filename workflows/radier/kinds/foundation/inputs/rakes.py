"""The rakes in a pile schedule, and their directions."""

import math
import re
from collections.abc import Collection

from radier.io.tables.headers import Column, key_of
from radier.io.tables.sheets import Row
from radier.io.tables.table import Table
from radier.study.file_options import Placement
from radier.study.values import Number

_RAKE, _ANGLE = Number("deg", 0.0, 45.0), Number("deg", -360, 360)
COLUMNS = (
    Column("rake", "rake, rake angle, pile rake, batter, inclination, inclinação", _RAKE),
    Column(
        "rake_direction",
        "rake direction, pile rake direction, direction of rake, batter direction, direction, "
        "direção, direção da inclinação",
        _ANGLE,
    ),
    Column("azimuth", "azimuth, rake azimuth, rake bearing, batter azimuth, azimute", _ANGLE),
)
# A spreadsheet turns 1:6 into the time 01:06:00.
_SLOPE = re.compile(
    r"(\d+(?:[.,]\d+)?) ?([hv]?) ?(?::|/|in|em) ?(\d+(?:[.,]\d+)?) ?[hv]?(?::00)?", re.IGNORECASE
)


def read_rakes(
    table: Table, rows: list[Row], placement: Placement, fills: Collection[str]
) -> dict[str, list[float | None]]:
    """Each pile's rake and its direction, with None where a key among `fills` applies."""
    given = [name for name in ("rake_direction", "azimuth") if name in table]
    if len(given) > 1:
        hint = "leave one unread, as with columns = { azimuth = false }"
        raise table.error(table.header, "azimuth", f"gives the rake's direction again; {hint}")
    rakes: list[float | None] = [None] * len(rows)
    if any(table.text(row, "rake") for row in rows):
        rakes = [_rake(table, row, "rake" in fills) for row in rows]
    raked = ["rake" in fills if rake is None else rake > 0 for rake in rakes]
    if not (given and any(raked)):
        if any(rakes) and "rake_direction" not in fills:
            table.source.warnings.append(
                "it gives no rake direction, so toes point away from the middle of the group"
            )
        return {"rake": rakes}
    directions = [
        _direction(table, row, given[0], placement, needed, "rake_direction" in fills)
        for row, needed in zip(rows, raked, strict=True)
    ]
    sense = "clockwise from y" if given == ["azimuth"] else "anticlockwise from x"
    table.source.notes.append(f"{table.headings[given[0]].name} is that of the toe, {sense}")
    return {"rake": rakes, "rake_direction": directions}


def _rake(table: Table, row: Row, filled: bool) -> float | None:
    """One pile's rake.

    No rake is flatter than 45°, so the smaller part of a slope is the horizontal one.
    """
    text = table.text(row, "rake")
    if key_of(text) in ("vertical", "vert", "plumb", "prumo"):
        return 0.0
    if slope := _SLOPE.fullmatch(text):
        parts = [float(slope[index].replace(",", ".")) for index in (1, 3)]
        across, down = {"h": parts, "v": parts[::-1]}.get(slope[2].lower(), sorted(parts))
        if across > down:
            raise table.error(row, "rake", f"{text!r} is more than 45° from the vertical")
        return math.degrees(math.atan2(across, down))
    if ":" in table.headings["rake"].unit and table.optional(row, "rake"):
        raise table.error(row, "rake", f"{text!r} is not a slope; write it like 1:6")
    if filled:
        return table.optional(row, "rake")
    return table.number(row, "rake", hint="give rake = 0 beside table for vertical piles")


def _direction(
    table: Table, row: Row, name: str, placement: Placement, needed: bool, filled: bool
) -> float | None:
    if table.optional(row, name) is None and (filled or not needed):
        return None if filled else 0.0
    angle = table.number(row, name, hint="give rake_direction beside table")
    turned = (90 - angle if name == "azimuth" else angle) - placement.rotation
    return turned if turned == angle else round(turned, 9) % 360
