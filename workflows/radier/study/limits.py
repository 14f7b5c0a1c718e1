"""Limits on results."""

import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field

from radier.errors import InputError
from radier.study.key_types import Key, Quantity, Scalar, about
from radier.study.section import Section, unknown
from radier.study.times import Times, names_of
from radier.study.values import AsWritten, Number, at_key, one_or_more

JUDGED_IN = "judged_in"
"""The attribute of a result that lists, as JSON, the combinations of its limit state."""
CombinationNames = Annotated[tuple[str, ...], Field(min_length=1), one_or_more(str)]


class Limit(Section):
    """The least and the greatest value that a result may take; either may be left out."""

    min: Scalar[AsWritten] = about(
        "The least value allowed, in the result's own unit. Without it there is no lower limit.",
        default=None,
    )
    max: Scalar[AsWritten] = about(
        "The greatest value allowed, in the result's own unit. Without it there is no upper limit.",
        default=None,
    )
    combination: Key[CombinationNames, str | Sequence[str]] = about(
        "The combination, or a list of them, that the limit applies in. If it is left out, that "
        "is every combination, or with `design` those of the result's limit state.",
        default=(),
    )
    time: Key[Times, Quantity | Sequence[Quantity]] = about(
        "The time in days, or a list of them, that the limit applies at, out of `time.at`. If it "
        "is left out, that is all of them.",
        default=(),
    )

    def _check(self) -> None:
        self._require("max", "min")


@dataclass(frozen=True)
class Bound:
    """One side of a limit, in the result's own unit. `sign` is 1 for a max and −1 for a min.

    It applies in its `combinations` and at its `times`, or in all of either if it has none.
    """

    name: str
    sign: int
    value: float
    combinations: tuple[str, ...] = ()
    times: tuple[float, ...] = ()

    @property
    def subject(self) -> str:
        return subject_of(self.name, self.combinations, self.times)

    @property
    def label(self) -> str:
        limit = f"{self.name} {'≤' if self.sign > 0 else '≥'} {self.value:.6g}"
        return subject_of(limit, self.combinations, self.times)


def subject_of(name: str, combinations: Sequence[str], times: Sequence[float] = ()) -> str:
    """A result with the combinations and times that it is taken in. It has no ", ", which parts
    labels."""
    name = f"{name} in {' and '.join(combinations)}".replace(", ", ",") if combinations else name
    return f"{name} at {' and '.join(names_of(times))}" if times else name


def judged_in(attributes: Mapping[Any, Any]) -> tuple[str, ...]:
    """The combinations of a result's limit state; none if it is judged in all."""
    return tuple(json.loads(attributes.get(JUDGED_IN, "[]")))


def bounds_of(
    limits: Mapping[str, Limit], attributes: Mapping[str, Mapping[Any, Any]], key: str
) -> list[Bound]:
    """`attributes` are those of each limited result, with its unit and its limit state."""
    bounds = []
    for name, limit in limits.items():
        read = Number(attributes[name]["units"] or "1")
        combinations = limit.combination or judged_in(attributes[name])
        sides = {
            sign: at_key(f"{key}.{name}.{side}", read, getattr(limit, side))
            for side, sign in (("min", -1), ("max", 1))
            if getattr(limit, side) is not None
        }
        if len(sides) == 2 and sides[-1] > sides[1]:
            raise InputError("its min is above its max", f"{key}.{name}")
        bounds += [
            Bound(name, sign, value, combinations, limit.time) for sign, value in sides.items()
        ]
    return bounds


def check_names(names: Iterable[str], combinations: Collection[str], key: str) -> None:
    """Raise InputError unless each of the names is one of the study's combinations."""
    for name in names:
        if not combinations:
            raise InputError(f"names {name}, but the study has no [combinations]", key)
        if name not in combinations:
            raise InputError(f"{name}: {unknown(name, combinations, 'combination')}", key)
