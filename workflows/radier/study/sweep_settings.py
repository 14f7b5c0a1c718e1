"""The [sweep] section. Its values are read later, by the keys they are for."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import Field, StrictBool

from radier.errors import InputError
from radier.study.keys import canonical, flatten
from radier.study.limits import Limit
from radier.study.section import Section, plain
from radier.study.values import Number, Ratio, Seed, at_key, describe, is_list

MAX_AXIS_VALUES = 100_000
MAX_SAMPLES = 2**20


class Range(Section):
    """Evenly spaced values. In a file `start` is written `from`."""

    start: Any
    to: Any
    count: Annotated[int, Number("1", 2, MAX_AXIS_VALUES, whole=True)] | None = None
    step: Any = None
    spacing: Literal["linear", "log"] = "linear"

    _choices = ("count | step",)

    def _check(self) -> None:
        self._require("count", "step")
        if self.step is not None and self.spacing == "log":
            raise InputError("does not go with log spacing; give count", "step")


class Distribution(Section):
    """An uncertain value: normal or lognormal by its mean and scatter, or bounded."""

    distribution: Literal["normal", "lognormal", "uniform", "triangular"]
    mean: Any = None
    cov: Ratio | None = None
    std: Any = None
    min: Any = None
    mode: Any = None
    max: Any = None

    _choices = ("cov | std",)

    def _check(self) -> None:
        needs = {"uniform": ["min", "max"], "triangular": ["min", "mode", "max"]}
        needed = needs.get(self.distribution, ["mean", "cov std"])
        for keys in needed:
            self._require(*keys.split())
        allowed = [*" ".join(needed).split(), "min", "max"]
        for key in self._given("mean", "cov", "std", "mode"):
            if key not in allowed:
                raise InputError(f"does not apply to a {self.distribution} distribution", key)


class Samples(Section):
    count: Annotated[int, Number("1", 2, MAX_SAMPLES, whole=True)] = 256
    method: Literal["sobol", "latin_hypercube"] = "sobol"
    seed: Seed = 0
    sensitivity: StrictBool = False

    def _check(self) -> None:
        if (self.method == "sobol" or self.sensitivity) and self.count & (self.count - 1):
            better = 2 ** (self.count - 1).bit_length()
            raise InputError(
                f"Sobol samples and indices need a power of two; use {better}", "count"
            )


class SweepOptions(Section):
    """The keys of [sweep] that are not study keys."""

    together: tuple[tuple[str, ...], ...] = ()
    cases: tuple[dict[str, Any], ...] = ()
    samples: Samples | None = None
    keep: tuple[str, ...] | None = None
    limits: dict[str, Limit] = Field(default_factory=dict)


Swept = list[Any] | Range | Distribution


def read_sweep(table: Mapping[str, Any]) -> tuple[dict[str, Swept], SweepOptions]:
    """What each swept key takes, and the options."""
    options = {key: value for key, value in table.items() if key in SweepOptions.model_fields}
    rest = {key: value for key, value in table.items() if key not in options}
    swept: dict[str, Swept] = {}
    for key, value in flatten(rest, _describes_values).items():
        if canonical(key) in swept:
            raise InputError("is swept twice", key)
        swept[canonical(key)] = at_key(f'"{key}"', _read_values, value)
    return swept, SweepOptions(**options)


def first_values(table: Mapping[str, Any]) -> dict[str, Any]:
    """One value of each swept key, to stand in where the study gives none."""
    swept, options = read_sweep(table)
    first = dict(flatten(options.cases[0], lambda _: False)) if options.cases else {}
    for key, values in swept.items():
        if isinstance(values, Distribution):
            first[key] = values.min if values.mean is None else values.mean
        else:
            first[key] = values.start if isinstance(values, Range) else values[0]
    return {key: value for key, value in first.items() if not is_label(key)}


def is_label(key: str) -> bool:
    """A swept file's name only labels the values that were read from it."""
    return key.endswith((".table", ".mesh_file"))


def label_for(key: str) -> str:
    """Where the names of a key's files go. A mesh takes its file's place, so they need another."""
    return f"{key}_file" if key.endswith(".mesh") else key


def _describes_values(table: Mapping[str, Any]) -> bool:
    return bool(table.keys() & {"from", "to", "distribution"})


def _read_values(value: Any) -> Swept:
    if isinstance(value, Mapping) and "distribution" in value:
        return Distribution(**value)
    if isinstance(value, Mapping):
        if "from" not in value:
            raise InputError("is missing; add it", "from")
        return Range(**{"start" if key == "from" else key: item for key, item in value.items()})
    if not is_list(value):
        raise ValueError(f"needs a list of values or {{from, to, count}}, not {describe(value)}")
    if not 0 < len(value) <= MAX_AXIS_VALUES:
        raise ValueError(f"needs from 1 to {MAX_AXIS_VALUES:,} values, not {len(value):,}")
    return list(plain(value))
