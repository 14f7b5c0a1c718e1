"""Limits on results."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from radier.errors import InputError
from radier.study.key_types import Scalar, about
from radier.study.section import Section, unknown
from radier.study.values import AsWritten, Number, at_key, one_or_more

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

    def _check(self) -> None:
        self._require("max", "min")


@dataclass(frozen=True)
class Bound:
    """One side of a limit, in the result's own unit. `sign` is 1 for a max and −1 for a min."""

    name: str
    sign: int
    value: float

    @property
    def label(self) -> str:
        return f"{self.name} {'≤' if self.sign > 0 else '≥'} {self.value:.6g}"


def bounds_of(limits: Mapping[str, Limit], units: Mapping[str, str], key: str) -> list[Bound]:
    bounds = []
    for name, limit in limits.items():
        sides = {
            sign: at_key(f"{key}.{name}.{side}", Number(units[name]), getattr(limit, side))
            for side, sign in (("min", -1), ("max", 1))
            if getattr(limit, side) is not None
        }
        if len(sides) == 2 and sides[-1] > sides[1]:
            raise InputError("its min is above its max", f"{key}.{name}")
        bounds += [Bound(name, sign, value) for sign, value in sides.items()]
    return bounds


def check_names(names: Iterable[str], combinations: Collection[str], key: str) -> None:
    """Raise InputError unless each of the names is one of the study's combinations."""
    for name in names:
        if not combinations:
            raise InputError(f"names {name}, but the study has no [combinations]", key)
        if name not in combinations:
            raise InputError(f"{name}: {unknown(name, combinations, 'combination')}", key)
