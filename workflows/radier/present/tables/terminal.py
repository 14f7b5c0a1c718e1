"""Tables for the terminal. Users' text is printed as it is, never read as markup."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from rich import box
from rich.console import Console
from rich.table import Table

from radier.kinds.kind import Result
from radier.present.style.numbers import display_unit, figure
from radier.present.tables.items import governing_rows, item_columns, item_count, side_by_side

MOST_ROWS, GOVERNING_ROWS = 40, 15
MOST_COLUMNS = 11


def say(*parts: Any) -> None:
    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 200
    console.print(*parts, soft_wrap=all(isinstance(part, str) for part in parts))


def show_table(headings: Sequence[str], rows: Iterable[Sequence[str]], left: int = 1) -> None:
    """The first `left` columns are aligned left, and the rest right."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_header=any(headings), show_edge=False)
    for index, heading in enumerate(headings):
        table.add_column(heading, justify="left" if index < left else "right", overflow="fold")
    for row in rows:
        table.add_row(*row)
    say(table, "")


def show_scalars(results: Iterable[Result], columns: Mapping[str, Mapping[str, Any]]) -> None:
    """A row for each scalar result, and a column for each set of values."""
    rows = []
    for name, unit in ((r.name, r.unit) for r in results if not r.dimensions):
        figures = (figure(name, unit, float(v.get(name, np.nan))) for v in columns.values())
        rows.append([name, display_unit(name, unit)[1].replace("rad", ""), *figures])
    show_table(["", "", *columns], rows, left=2)


def show_items(
    results: Sequence[Result],
    values: Mapping[str, Any],
    labels: Mapping[str, Sequence[Any]],
    ranks: Sequence[str] = (),
) -> None:
    """A row for each pile, probe or node. With combinations, each result's extremes.

    Of too many items, those that govern by the results in `ranks` are listed, or else the first.
    """
    if not (count := item_count(results, values)):
        return
    item, shown = results[0].dimensions[0], MOST_ROWS
    if count > shown and (rows := governing_rows(results, values, labels, ranks, GOVERNING_ROWS)):
        names, shown = labels.get(item, range(count)), len(rows)
        labels = {**labels, item: [names[row] for row in rows]}
        values = {r.name: np.take(values[r.name], rows, -len(r.dimensions)) for r in results}
        say(f"The {shown} {item}s that govern")
    for columns in side_by_side(item_columns(results, values, labels, shown), MOST_COLUMNS):
        headings = [f"{column.title}\n{column.unit}".strip() for column in columns]
        show_table(headings, zip(*(column.cells for column in columns), strict=True))
    if count > shown:
        say(f"… and {count - shown:,} more; --json or -o gives them all\n")
