"""Study keys that Optuna chooses from a range or a list."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from radier.errors import InputError
from radier.study.base import BaseStudy
from radier.study.keys import canonical, flatten, read_as, value_at
from radier.study.section import plain
from radier.study.values import at_key, describe, is_list

if TYPE_CHECKING:
    import optuna


@dataclass(frozen=True)
class KeyRange:
    """The values that a searched key may take: `choices`, or an interval with an optional step."""

    key: str
    choices: tuple[Any, ...] = ()
    low: float = 0.0
    high: float = 0.0
    step: float | None = None
    log: bool = False

    def suggest(self, trial: "optuna.Trial") -> Any:
        if self.choices:
            labels = [_label(choice) for choice in self.choices]
            return self.choices[labels.index(trial.suggest_categorical(self.key, labels))]
        if isinstance(self.low, int):
            step = int(self.step or 1)
            return trial.suggest_int(self.key, self.low, int(self.high), step=step, log=self.log)
        value = trial.suggest_float(self.key, self.low, self.high, step=self.step, log=self.log)
        return self.rounded(value)

    def rounded(self, drawn: Any) -> Any:
        """A draw as a person would write it: to its step, or else to about six digits."""
        if self.choices or isinstance(self.low, int) or self.low == self.high:
            return drawn
        if self.step:
            decimals = _decimals(max(abs(self.low), abs(self.high)), 12)
        else:  # a narrow range far from zero, as of a site coordinate, needs more digits
            decimals = max(_decimals(drawn, 6), _decimals(self.high - self.low, 4))
        return min(max(round(drawn, decimals), self.low), self.high) + 0.0

    def own(self, study: BaseStudy) -> Any:
        """The study's value as Optuna would record it, or None if the range leaves it out."""
        value = plain(value_at(study, self.key))
        if self.choices:
            return _label(value) if value in self.choices else None
        if not isinstance(value, int | float) or not self.low <= value <= self.high:
            return None
        steps = (value - self.low) / self.step if self.step else 0.0
        return value if abs(steps - round(steps)) < 1e-9 else None


def read_ranges(base: BaseStudy, table: Mapping[str, Any]) -> list[KeyRange]:
    flat = flatten(table, lambda value: bool(value.keys() & {"from", "to", "choices"}))
    return [
        at_key(f'optimise.ranges."{key}"', _read, base, canonical(key), spec)
        for key, spec in flat.items()
    ]


def as_solved(ranges: Sequence[KeyRange], drawn: Mapping[str, Any]) -> dict[str, Any]:
    """A trial's parameters, with those of the ranges rounded as they were for its design."""
    rounded = {each.key: each.rounded(drawn[each.key]) for each in ranges if each.key in drawn}
    return {**drawn, **rounded}


def _decimals(size: float, digits: int) -> int:
    """The decimal places that give a number of this size so many significant digits."""
    return digits - 1 - math.floor(math.log10(abs(size) or 1.0))


def _label(choice: Any) -> Any:
    return json.dumps(choice) if isinstance(choice, list | dict) else choice


def _read(base: BaseStudy, key: str, spec: Any) -> KeyRange:
    if isinstance(spec, Mapping) and spec.keys() != {"choices"}:
        return _interval(base, key, spec)
    given = spec["choices"] if isinstance(spec, Mapping) else spec
    if not is_list(given) or not len(given):
        raise InputError(f"needs [least, greatest] or a list of choices, not {describe(given)}")
    values = [read_as(base, key, value) for value in given]
    if given is spec and len(values) == 2 and all(type(v) in (int, float) for v in values):
        return _interval(base, key, {"from": values[0], "to": values[1]})
    return KeyRange(key, tuple(values))


def _interval(base: BaseStudy, key: str, spec: Mapping[str, Any]) -> KeyRange:
    if not {"from", "to"} <= spec.keys() <= {"from", "to", "step", "spacing"}:
        raise InputError("needs from and to, and may have step or spacing")
    low, high = (at_key(end, read_as, base, key, spec[end]) for end in ("from", "to"))
    if not all(type(end) in (int, float) for end in (low, high)) or low > high:
        raise InputError("needs two numbers, the least first")
    step = at_key("step", read_as, base, key, spec["step"]) if "step" in spec else None
    log = spec.get("spacing") == "log"
    if spec.get("spacing", "linear") not in ("linear", "log") or (log and (low <= 0 or step)):
        raise InputError('is "linear", or "log" with no step and both ends above 0', "spacing")
    if step is not None:
        if step <= 0:
            raise InputError("must be greater than 0", "step")
        high = round(low + step * int((high - low) / step + 1e-9), 12)
    return KeyRange(key, (), low, high, step, log)
