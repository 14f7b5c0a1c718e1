"""How a foundation's results are declared."""

from collections.abc import Callable
from typing import Any, NamedTuple

from radier.kinds.foundation.schema import Study
from radier.kinds.foundation.solution import Solution
from radier.kinds.kind import Result
from radier_solver.arrays import Floats

Read = Callable[[Solution], Any]
Row = tuple[str, str, str, Read]
"""A name, a unit, a description, and how to read it."""


class Reading(NamedTuple):
    result: Result
    read: Read
    applies: Callable[[Study], object]


def group(
    dimensions: tuple[str, ...],
    *rows: Row,
    loaded: bool = True,
    applies: Callable[[Study], object] = lambda study: True,
    formerly: float | None = None,
) -> list[Reading]:
    return [
        Reading(Result(*row[:3], dimensions, loaded, formerly), row[3], applies) for row in rows
    ]


def extreme(values: Floats, pick: Callable[[Floats], Any]) -> float:
    return float(pick(values)) if len(values) else 0.0


def part(whole: Read, *index: Any) -> Read:
    return lambda s: whole(s)[index]


def has_shafts(study: Study) -> bool:
    return bool(study.piles and study.soil.model == "elastic")
