"""Tables with a row for each pile, probe, node or other item."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from radier.kinds.kind import COMBINATION, Kind, Result
from radier.kinds.presenter import Lister, Listing
from radier.kinds.registry import presenter_of
from radier.present.style.numbers import (
    display_unit,
    figure,
    is_fraction,
    report_figure,
    report_unit,
)
from radier.present.style.terms import term
from radier_solver.arrays import Floats

MOST_PARTS = 12  # of a result that is shown as several columns
ROUND_OFF = 1e-11  # of the greatest value in a table that has the same unit


class Column(NamedTuple):
    title: str
    unit: str
    cells: list[str]


def listing_of(study: Any) -> Listing:
    presenter = presenter_of(study)
    return presenter.listing(study) if isinstance(presenter, Lister) else Listing()


def item_labels(kind: Kind, study: Any) -> dict[str, Sequence[Any]]:
    return {**kind.coordinates(study), **listing_of(study).labels}


def item_results(kind: Kind, study: Any) -> dict[str, list[Result]]:
    """The results of each kind of item: those over it alone, or over it and a few labelled
    parts."""
    labels, omitted = kind.coordinates(study), listing_of(study).omitted
    tables: dict[str, list[Result]] = {}
    for result in (result for result in kind.results(study) if result.name not in omitted):
        if len(result.dimensions) in (1, 2) and set(kind.field_dimensions).isdisjoint(
            result.dimensions
        ):
            item, *parts = result.dimensions
            if all(0 < len(labels.get(part, ())) <= MOST_PARTS for part in parts):
                tables.setdefault(item, []).append(result)
    return tables


def item_columns(
    results: Sequence[Result],
    values: Mapping[str, Any],
    labels: Mapping[str, Sequence[Any]],
    most_rows: int,
    for_report: bool = False,
) -> Iterator[list[Column]]:
    """The items' labels, then the columns of each result. A report's are headed in words."""
    unit_of = report_unit if for_report else display_unit
    item, count = results[0].dimensions[0], item_count(results, values)
    names: Iterable[Any] = labels.get(item, range(count))[:most_rows]
    yield [Column(item.replace("_", " "), "", [str(name) for name in names])]
    sizes: dict[tuple[str, bool], float] = {}
    for result in results:
        array, like = np.abs(np.asarray(values[result.name], dtype=float)), _measure(result)
        sizes[like] = array[np.isfinite(array)].max(initial=sizes.get(like, 0.0))
    for result in results:
        # A matrix, whose entries differ in unit, is a table to itself.
        mixed, noise = "," in result.unit, ROUND_OFF * sizes[_measure(result)]
        bare = mixed or is_fraction(result.name, result.unit)
        title = "" if mixed else result.name.replace(f"{item}_", "", 1)
        parts = labels[result.dimensions[1]] if len(result.dimensions) > 1 else [""]
        for end, array in _extremes(result, judged_rows(result, values, labels), noise).items():
            columns = array.reshape(count, -1)[:most_rows].T
            yield [
                Column(
                    _heading(title, str(part), end, for_report),
                    "" if bare else unit_of(result.name, result.unit)[1],
                    [_cell(result, value, for_report) for value in column],
                )
                for part, column in zip(parts, columns, strict=True)
            ]


def judged_rows(
    result: Result, values: Mapping[str, Any], labels: Mapping[str, Sequence[Any]]
) -> Floats:
    """A result's values, less those of any combinations outside its limit state. Combinations
    and times share the first axis."""
    array = np.asarray(values[result.name], dtype=float)
    if not (states := array.ndim - len(result.dimensions)):
        return array
    array = array.reshape(math.prod(array.shape[:states]), *array.shape[states:])
    if not result.judged_in:
        return array
    judged = np.isin(labels[COMBINATION], result.judged_in)
    return array[judged.repeat(len(array) // len(judged))]


def governing_rows(
    results: Sequence[Result],
    values: Mapping[str, Any],
    labels: Mapping[str, Sequence[Any]],
    ranks: Sequence[str],
    count: int,
) -> list[int]:
    """The items in which the first of the `ranks` is greatest, from the worst down.

    Room is kept for the greatest of each other rank, and for its least if that is negative.
    """
    own, orders = {result.name: result for result in results}, []
    for name in (name for name in ranks if name in own):
        array = np.nan_to_num(np.atleast_2d(judged_rows(own[name], values, labels)))
        orders.append(np.argsort(-array.max(axis=0), kind="stable").tolist())
        orders += [[int(array.min(axis=0).argmin())]] * bool(array.min() < 0)
    if not orders:
        return []
    chosen = list(dict.fromkeys([*(order[0] for order in orders), *orders[0]]))[:count]
    return sorted(chosen, key=orders[0].index)


def _heading(title: str, part: str, end: str, in_words: bool) -> str:
    if in_words and title:
        title = title.removesuffix(f"_{end}")
        title, end = term("_".join(filter(None, [title, end]))), ""
        part = f"at the {part}" if part in ("start", "end") else part
    return " ".join(filter(None, [title, part, end]))


def _measure(result: Result) -> tuple[str, bool]:
    """The group of results whose size says what is round-off in this one.

    Forces and moments are each other's round-off; coordinates are not that of movements.
    """
    return {"kN m": "kN", "rad": "m"}.get(result.unit, result.unit), result.loaded


def _extremes(result: Result, values: Any, noise: float) -> dict[str, Floats]:
    """A result's greatest value over any combinations.

    The least is given too where it is negative, as tension is.
    """
    array = np.asarray(values, dtype=float)
    array = np.where(np.abs(array) < noise, 0.0, array)
    if array.ndim == len(result.dimensions) or len(array) == 1:
        return {"": array}
    return {"max": array.max(axis=0)} | ({"min": array.min(axis=0)} if (array < 0).any() else {})


def item_count(results: Sequence[Result], values: Mapping[str, Any]) -> int:
    return int(np.shape(values[results[0].name])[-len(results[0].dimensions)])


def side_by_side(groups: Iterable[list[Column]], most_columns: int) -> list[list[Column]]:
    """The groups of columns in as few and as even tables as will hold each group whole.

    Every table starts with the first group.
    """
    first, *rest = groups
    return min((_packed(first, rest, most) for most in range(1, most_columns + 1)), key=len)


def _packed(first: list[Column], rest: list[list[Column]], most_columns: int) -> list[list[Column]]:
    tables = [list(first)]
    for group in rest:
        if len(tables[-1]) > len(first) and len(tables[-1]) + len(group) > most_columns:
            tables.append(list(first))
        tables[-1] += group
    return tables


def _cell(result: Result, value: float, for_report: bool) -> str:
    if result.name.endswith(("_x", "_y", "_z")) and result.unit == "m" and not result.loaded:
        return f"{round(value, 3) + 0.0:.3f}"
    return (report_figure if for_report else figure)(result.name, result.unit, value)
