"""The axes of a sweep, with their values read as the study itself would read them."""

import json
import math
import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from radier.engines.sweep.sampling import draw
from radier.errors import InputError
from radier.study.base import BaseStudy
from radier.study.keys import canonical, flatten, read_as, unit_of
from radier.study.sweep_settings import (
    MAX_AXIS_VALUES,
    Distribution,
    Range,
    Samples,
    SweepOptions,
    Swept,
    is_label,
)
from radier.study.values import Number, at_key

CASE, SAMPLE = "case", "sample"
MAX_CASES = 20_000_000
MAX_DIMENSIONS = 32  # NumPy's, for the axes and a result's own dimensions together


@dataclass(frozen=True, eq=False)
class Axis:
    """Keys that move together along one dimension, each with a value for every place on it."""

    dimension: str
    columns: Mapping[str, Any]

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    @property
    def numbered(self) -> bool:
        """Whether places are labelled 0, 1, … rather than by the first key's value."""
        return self.dimension in (CASE, SAMPLE)

    def at(self, place: int) -> dict[str, Any]:
        return {key: values[place] for key, values in self.columns.items() if not is_label(key)}

    def part(self, places: slice) -> "Axis":
        return Axis(self.dimension, {key: values[places] for key, values in self.columns.items()})

    def taking(self, places: Sequence[int]) -> "Axis":
        columns = {key: [values[i] for i in places] for key, values in self.columns.items()}
        return Axis(self.dimension, columns)

    def identities(self, keys: Iterable[str] | None = None) -> list[Hashable]:
        """Equal for places whose values differ by rounding alone."""
        columns = [self.columns[key] for key in sorted(keys or self.columns)]
        return [_identity(row) for row in zip(*columns, strict=True)]


def dimension_name(key: str) -> str:
    return re.sub(r"\W", "_", key)


def build_axes(study: BaseStudy, swept: Mapping[str, Swept], options: SweepOptions) -> list[Axis]:
    _check_size(study, swept, options)
    uncertain = {key: spec for key, spec in swept.items() if isinstance(spec, Distribution)}
    listed = {
        key: at_key(f'"{key}"', _values, study, key, spec)
        for key, spec in swept.items()
        if key not in uncertain
    }
    axes = [_distinct(axis) for axis in _grouped(listed, options.together)]
    if options.cases:
        axes.append(at_key("cases", _cases, study, options.cases))
    if uncertain or options.samples:
        units = {key: unit_of(type(study), key) for key in uncertain}
        axes.append(Axis(SAMPLE, draw(uncertain, units, options.samples)))
        for key, values in axes[-1].columns.items():
            at_key(f'"{key}"', read_as, study, key, np.median(values))
    _check_independent([key for axis in axes for key in axis.columns])
    return axes


def check_count(count: int, key: str = "") -> None:
    if count > MAX_CASES:
        raise InputError(f"has {count:,} cases; the limit is {MAX_CASES:,}", key)


def check_dimensions(axes: int, own: int = 0) -> None:
    """Refuse a sweep with too many dimensions. `own` is the most that any kept result has."""
    if axes + own > MAX_DIMENSIONS:
        less = f", less {own} for those of its results" * bool(own)
        problem = f"has {axes:,} dimensions; the limit is {MAX_DIMENSIONS}{less}"
        raise InputError(f"{problem}. Join keys with `together`, or list `cases`")


def _check_size(study: BaseStudy, swept: Mapping[str, Swept], options: SweepOptions) -> None:
    """Refuse a sweep with too many cases.

    They are counted from the table alone, since reading or drawing every value may take minutes.
    """
    following = {canonical(key) for group in options.together for key in group[1:]}
    following -= {canonical(group[0]) for group in options.together if group}
    uncertain = {key for key, spec in swept.items() if isinstance(spec, Distribution)}
    leaders = [key for key in swept if key not in following and key not in uncertain]
    check_dimensions(len(leaders) + bool(options.cases) + bool(uncertain))
    sizes = [at_key(f'"{key}"', _length, study, key, swept[key]) for key in leaders]
    if uncertain:
        samples = options.samples or Samples()
        sizes.append(samples.count * (len(uncertain) + 2 if samples.sensitivity else 1))
    check_count(math.prod(sizes) * max(1, len(options.cases)))


def _length(study: BaseStudy, key: str, spec: Any) -> int:
    if not isinstance(spec, Range):
        return len(set(map(repr, spec)))
    start, stop, count = _span(spec, Number(unit_of(type(study), key)))
    return 1 if start == stop else count


def _identity(value: Any) -> Hashable:
    if isinstance(value, float | int) and not isinstance(value, bool):
        return float(f"{value:.13g}")
    if isinstance(value, list | tuple):
        return tuple(map(_identity, value))
    return json.dumps(value, sort_keys=True)


def _values(study: BaseStudy, key: str, spec: Any) -> list[Any]:
    values = _spaced(spec, Number(unit_of(type(study), key))) if isinstance(spec, Range) else spec
    return [_read(study, key, value) for value in values]


def _read(study: BaseStudy, key: str, value: Any) -> Any:
    return value if is_label(key) and isinstance(value, str) else read_as(study, key, value)


def _span(spec: Range, read: Number) -> tuple[float, float, int]:
    """The first value, the last, and their number."""
    start, stop = at_key("from", read, spec.start), at_key("to", read, spec.to)
    count = spec.count
    if count is None:
        step = at_key("step", read, spec.step)
        steps = (stop - start) / step if step else math.inf
        if not 0 <= steps < MAX_AXIS_VALUES:
            raise InputError(f"must lead towards `to`, in under {MAX_AXIS_VALUES:,} steps", "step")
        count = int(steps + 1e-9) + 1
        stop = start + (count - 1) * step
    return start, stop, count


def _spaced(spec: Range, read: Number) -> list[float]:
    start, stop, count = _span(spec, read)
    if spec.spacing == "log" and min(start, stop) <= 0:
        raise InputError("log spacing needs both ends above 0", "spacing")
    values = (np.geomspace if spec.spacing == "log" else np.linspace)(start, stop, count)
    return [float(f"{value:.14g}") for value in values]


def _grouped(listed: Mapping[str, list[Any]], together: Sequence[Sequence[str]]) -> list[Axis]:
    groups = {key: [key] for key in listed}
    for group in together:
        keys = list(dict.fromkeys(map(canonical, group)))
        for key in keys:
            if groups.get(key) != [key]:
                raise InputError(f"{key} needs a list of values, and only one group", "together")
            if len(listed[key]) != len(listed[keys[0]]):
                counts = f"{len(listed[key])} values, and {keys[0]} has {len(listed[keys[0]])}"
                raise InputError(f"{key} has {counts}", "together")
            groups[key] = keys
    leaders = [key for key, group in groups.items() if group[0] == key]
    return [Axis(dimension_name(key), {k: listed[k] for k in groups[key]}) for key in leaders]


def _distinct(axis: Axis) -> Axis:
    first: dict[Hashable, int] = {}
    for place, identity in enumerate(axis.identities()):
        first.setdefault(identity, place)
    axis = axis.taking(list(first.values()))
    leader = next(iter(axis.columns))
    if len(set(axis.identities([leader]))) < len(axis):
        problem = f"{leader} labels the dimension, so it cannot repeat; put another key first"
        raise InputError(f"{problem}, or use cases", "together")
    return axis


def _cases(study: BaseStudy, rows: Sequence[Mapping[str, Any]]) -> Axis:
    flat = [{canonical(k): v for k, v in flatten(row, lambda _: False).items()} for row in rows]
    columns: dict[str, list[Any]] = {key: [] for key in flat[0]}
    for index, row in enumerate(flat):
        if not row or row.keys() != columns.keys():
            raise InputError(f"must set the same keys as case 0: {', '.join(columns)}", str(index))
        for key, value in row.items():
            columns[key].append(at_key(f'{index}."{key}"', _read, study, key, value))
    return Axis(CASE, columns)


def _check_independent(keys: list[str]) -> None:
    if not keys:
        raise InputError('has nothing to sweep; add a line such as "piles.length" = [10, 20]')
    for index, key in enumerate(keys):
        for other in keys[:index]:
            one, two = sorted([f"{key}.", f"{other}."])
            if two.startswith(one) or dimension_name(key) == dimension_name(other):
                raise InputError(f"{key} and {other} set the same thing; keep one")
