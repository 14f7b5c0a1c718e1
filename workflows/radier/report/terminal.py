"""Tables for the terminal. Users' text is printed as it is, never read as markup."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from rich import box
from rich.console import Console
from rich.table import Table

from radier.kinds.kind import Result
from radier.report.figures import display_unit, figure

MOST_ROWS = 40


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


def show_items(results: Iterable[Result], values: Mapping[str, Any], dimension: str) -> None:
    """A row for each pile or probe. With combinations, the greatest of each result."""
    own = [result for result in results if result.dimensions == (dimension,)]
    count = np.shape(values[own[0].name])[-1] if own else 0
    if not count:
        return
    headings, columns = [dimension], [list(map(str, range(count)))]
    for result in own:
        combined = np.ndim(values[result.name]) > 1
        greatest = np.max(values[result.name], axis=0) if combined else values[result.name]
        title = result.name.removeprefix(f"{dimension}_") + " max" * combined
        headings.append(f"{title}\n{display_unit(result.name, result.unit)[1]}")
        place = result.name.endswith(("_x", "_y")) and not result.loaded
        shown = "{:.3f}".format if place else partial(figure, result.name, result.unit)
        columns.append([shown(value) for value in greatest[:MOST_ROWS]])
    show_table(headings, zip(*columns, strict=False))
    if count > MOST_ROWS:
        say(f"… and {count - MOST_ROWS:,} more; --json or -o gives them all\n")
