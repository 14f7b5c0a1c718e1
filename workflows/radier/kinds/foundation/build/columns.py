"""The columns that stand on a foundation: a frame's bases, and then the point loads."""

from typing import NamedTuple

from radier.kinds.foundation.schema.building import bases_of
from radier.kinds.foundation.schema.fields import StudyFields
from radier.kinds.foundation.schema.loads import Load
from radier.study.values import Point


class Column(NamedTuple):
    """One column, however many load cases it has. `at` is in the study's own coordinates.

    `size` is the smallest footprint that any of its loads gives, and `loads` are their places in
    the study's list.
    """

    mark: str
    at: Point
    size: Point | None
    loads: tuple[int, ...]


def has_columns(study: StudyFields) -> bool:
    return bool(study.frame) or any(load.at for load in _listed_loads(study))


def _listed_loads(study: StudyFields) -> tuple[Load, ...]:
    return study.loads if study.raft and (study.design or study.output.blocks) else ()


def columns_of(study: StudyFields, every: bool = False) -> list[Column]:
    """Point loads that stand on the same millimetre are one column, with the first one's name.

    They count only on a raft, and in a study with [design] or blocks, unless `every` one is
    wanted for a drawing.
    """
    columns = []
    if frame := study.frame:
        bases = zip(frame.supports, bases_of(frame), strict=True)
        columns = [Column(support.node, at, frame.column_size, ()) for support, at in bases]
    numbers = {_spot(column.at): number for number, column in enumerate(columns)}
    for index, load in enumerate(study.loads if every and study.raft else _listed_loads(study)):
        if load.at:
            number = numbers.setdefault(_spot(load.at), len(columns))
            if number == len(columns):
                columns.append(Column("", load.at, None, ()))
            mark, at, size, loads = columns[number]
            size = min(filter(None, (size, load.size)), key=sum, default=None)
            columns[number] = Column(mark or load.name or "", at, size, (*loads, index))
    return _marked(columns)


def _spot(at: Point) -> tuple[int, int]:
    return round(at[0] * 1000), round(at[1] * 1000)


def _marked(columns: list[Column]) -> list[Column]:
    """The columns with marks that differ: a mark that is missing or taken gains its load's key."""
    marked: dict[str, Column] = {}
    for column in columns:
        mark = column.mark
        while not mark or mark in marked:
            mark = f"{mark} (loads.{column.loads[0]})" if mark else f"loads.{column.loads[0]}"
        marked[mark] = column._replace(mark=mark)
    return list(marked.values())
