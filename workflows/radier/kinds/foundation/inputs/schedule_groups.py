"""The column of a pile schedule that names each pile's group.

Schedules have such columns for many purposes, and most studies make no use of them. So the column
is looked for only once the table has been read: it cannot change which rows are piles, and one that
is unclear is left unread, unless the study names it.
"""

from typing import Any

from radier.errors import InputError
from radier.io.tables.body import rows_named
from radier.io.tables.headers import Column, match
from radier.io.tables.sheets import Row, is_broken, text_of
from radier.io.tables.table import Table
from radier.kinds.foundation.common.pile_groups import group_names
from radier.study.file_options import PileOptions
from radier.study.values import at_key

COLUMN = Column(
    "group",
    "pile group, group, groups, group name, group id, group no, grupo, grupo de estacas, "
    "pile zone, zone, zona, sector, setor",
    ranked=True,
)


def without_search(options: PileOptions) -> PileOptions:
    """Options with which the table reads a column of groups only if they name it."""
    return options.model_copy(update={"columns": {"group": False, **options.columns}})


def read_groups(table: Table, rows: list[Row], options: PileOptions, beside: Any) -> list[str]:
    """Each pile's group, or nothing if the table names none.

    `beside` is the study's own key, which is a heading of the table or fills its empty cells.
    """
    beside = None if beside is None else at_key("groups", group_names, beside)
    if "group" not in options.columns:
        named = beside and isinstance(beside, str) and _take(table, rows, {"group": beside})
        beside = None if named else beside
        if not named:
            _take(table, rows, {})
    spellings: dict[str, str] = {}  # as with marks, letter case tells no two apart
    cells = (table.text(row, "group") for row in rows)
    read = [spellings.setdefault(cell.casefold(), cell) for cell in cells]
    if not any(read) and beside is not None:
        return []
    fills = beside if isinstance(beside, tuple) else (beside or "",) * len(rows)
    if len(fills) != len(rows):
        raise InputError(f"has {len(rows)} piles, but groups has {len(fills)} values")
    if beside is not None and all(read) and tuple(read) != fills:
        problem = "differs from the study's groups; remove that key, or leave the column unread"
        raise table.error(table.header, "group", f"{problem} with columns = {{ group = false }}")
    blank = [row.number for row, name in zip(rows, read, strict=True) if not name]
    if blank and any(read):
        taken = "it is the study's" if beside else "the pile is in none"
        table.source.notes.append(f"group is blank in {rows_named(blank)}, so {taken}")
    names = [name or fill for name, fill in zip(read, fills, strict=True)]
    return names if any(names) else []


def _take(table: Table, rows: list[Row], chosen: dict[str, str]) -> bool:
    """Add the column to the table, if just one of its spare columns fits and can be read."""
    used = {heading.place for heading in table.headings.values()}
    spare = Row(
        table.header.number, ["" if i in used else c for i, c in enumerate(table.header.cells)]
    )
    found = match(spare, [COLUMN], chosen).get("group", [])
    if len(found) != 1:
        return False
    cells = [text_of(row.at(found[0].place)) for row in rows]
    if not chosen and (any(map(is_broken, cells)) or not any(cells)):
        return False
    table.add_text_column("group", found[0])
    return True
