"""A table as the lines and text of a drawing."""

from collections.abc import Iterator
from itertools import accumulate
from typing import Any

import pandas as pd

from radier.kinds.exporter import Line, Shape, Text
from radier.study.values import Point

ROW, LETTER = 2.0, 0.85  # a row's height and a letter's width, over the height of the text
GAP = 3  # rows' heights between blocks


def table_shapes(
    layer: str, title: str, frame: pd.DataFrame, at: Point, height: float, most_rows: int = 10**6
) -> Iterator[Shape]:
    """The table below and to the right of `at`. A long one continues in blocks to the right."""
    (x, top), step = at, ROW * height
    yield Text(layer, (x, top + step / 2), title, 1.3 * height)
    heads = [_heading(str(name)) for name in frame]
    cells = [[_cell(str(name), value) for value in column] for name, column in frame.items()]
    widths = [
        height * (1 + LETTER * max(map(len, [*head, *column])))
        for head, column in zip(heads, cells, strict=True)
    ]
    for first in range(0, len(frame), most_rows):
        count = min(most_rows, len(frame) - first)
        edges = list(accumulate(widths, initial=x))
        for row in (0, *range(2, count + 3)):
            yield Line(layer, (x, top - row * step), (edges[-1], top - row * step))
        yield from (Line(layer, (edge, top), (edge, top - (count + 2) * step)) for edge in edges)
        for edge, head, column in zip(edges, heads, cells, strict=False):
            for row, text in enumerate([*head, *column[first : first + count]], 1):
                if text:
                    yield Text(
                        layer, (edge + height / 2, top - row * step + height / 2), text, height
                    )
        x = edges[-1] + GAP * step


def _heading(name: str) -> tuple[str, str]:
    """A heading in two lines, of which the second has its last word and its unit."""
    words, bracket, unit = name.partition(" (")
    first, _, last = words.rpartition(" ")
    return (first, f"{last}{bracket}{unit}") if first else (words, f"({unit}" * bool(unit))


def _cell(name: str, value: Any) -> str:
    if isinstance(value, float):
        return f"{round(value, 3) + 0.0:.3f}" if name.endswith("(m)") else f"{value:.9g}"
    return str(value)
