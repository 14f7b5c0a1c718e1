"""Times, which are held in days."""

import math
from collections.abc import Iterable, Sequence
from typing import Annotated

from pydantic import BeforeValidator

from radier.errors import InputError
from radier.study.values import Number, Several, is_list

YEAR = 365.25
MAX_TIMES = 100
DAYS = Number("day", 0.0, 1e15)
Times = Annotated[
    tuple[float, ...],
    Several(DAYS, 1, MAX_TIMES, single=True),
    BeforeValidator(lambda value: value if is_list(value) else [value]),
]


def in_words(days: float, digits: int = 6) -> str:
    """In whichever of days, months and years is shortest to write; past a few years, in years."""
    sizes = {"day": 1.0, "year": YEAR, "month": YEAR / 12}
    figures = {unit: f"{days / size:.{digits}g}" for unit, size in sizes.items()}
    if not figures["month"].isdigit():
        del figures["month"]
    unit = "year" if days > 3 * YEAR else min(figures, key=lambda unit: len(figures[unit]))
    figure = figures[unit]
    return f"{figure} {unit}{'s' * (figure != '1')}"


def names_of(times: Iterable[float]) -> list[str]:
    """Each in as few digits as tell them apart."""
    times = list(times)
    tries = ([in_words(time, digits) for time in times] for digits in (4, 8, 17))
    return next((names for names in tries if len(set(names)) == len(names)), [*map(repr, times)])


def is_among(time: float, times: Iterable[float]) -> bool:
    return any(math.isclose(time, other, rel_tol=1e-9) for other in times)


def check_times(named: Iterable[float], times: Sequence[float], key: str) -> None:
    """Raise InputError unless each of those named is one of the study's times."""
    for time in named:
        if not times:
            raise InputError(f"names {in_words(time)}, but the study has no [time]", key)
        if not is_among(time, times):
            problem = f"{in_words(time)} is not one of the study's times"
            raise InputError(
                f"{problem}; add it to time.at, which has {', '.join(names_of(times))}", key
            )
