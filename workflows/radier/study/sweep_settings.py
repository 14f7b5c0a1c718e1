"""The [sweep] section. Swept values are checked later, as values of the keys that they are for."""

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Annotated, Any, Literal

from pydantic import StrictBool

from radier.errors import InputError
from radier.study.key_types import Key, Keys, Scalar, Table, about
from radier.study.keys import canonical, flatten
from radier.study.limits import Limit
from radier.study.section import Section, plain
from radier.study.values import AsWritten, Number, Ratio, Seed, at_key, describe, is_list

MAX_AXIS_VALUES = 100_000
MAX_SAMPLES = 2**20


class Range(Section):
    """Evenly spaced values for a swept key. A study file writes `start` as `from`."""

    start: Scalar[AsWritten] = about("The first value of a range, in the unit of the swept key.")
    to: Scalar[AsWritten] = about("The last value of a range, in the unit of the swept key.")
    count: Scalar[Annotated[int, Number("1", 2, MAX_AXIS_VALUES, whole=True)] | None] = about(
        "The number of values. Give it or `step`.", default=None
    )
    step: Scalar[AsWritten] = about(
        "The difference between neighbouring values, in the unit of the swept key. Give it or "
        "`count`.",
        default=None,
    )
    spacing: Literal["linear", "log"] = about(
        "Whether the values, or their logarithms, are evenly spaced.", default="linear"
    )

    _choices = ("count | step",)

    def _check(self) -> None:
        self._require("count", "step")
        if self.step is not None and self.spacing == "log":
            raise InputError("does not go with log spacing; give count", "step")


class Distribution(Section):
    """An uncertain value: normal or lognormal by its mean and scatter, or bounded."""

    distribution: Literal["normal", "lognormal", "uniform", "triangular"] = about(
        "The shape of an uncertain value's probability distribution."
    )
    mean: Scalar[AsWritten] = about(
        "The mean, in the unit of the swept key. A normal or lognormal distribution needs it.",
        default=None,
    )
    cov: Scalar[Ratio | None] = about(
        "The coefficient of variation, which is the standard deviation over the mean. A normal or "
        "lognormal distribution needs it or `std`.",
        default=None,
    )
    std: Scalar[AsWritten] = about(
        "The standard deviation, in the unit of the swept key. Give it instead of `cov`.",
        default=None,
    )
    min: Scalar[AsWritten] = about(
        "The least value, in the unit of the swept key. A uniform or triangular distribution "
        "needs it; the others are cut off there if it is given.",
        default=None,
    )
    mode: Scalar[AsWritten] = about(
        "The likeliest value, in the unit of the swept key. A triangular distribution needs it.",
        default=None,
    )
    max: Scalar[AsWritten] = about(
        "The greatest value, in the unit of the swept key. A uniform or triangular distribution "
        "needs it; the others are cut off there if it is given.",
        default=None,
    )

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
    """How many samples of the uncertain values to take, and how."""

    count: Scalar[Annotated[int, Number("1", 2, MAX_SAMPLES, whole=True)]] = about(
        "The number of samples, which must be a power of two for Sobol samples or for "
        "`sensitivity`.",
        default=256,
    )
    method: Literal["sobol", "latin_hypercube"] = about(
        "Whether the samples are a Sobol sequence or a Latin hypercube.", default="sobol"
    )
    seed: Scalar[Seed] = about("Seeds the random numbers, so that the samples repeat.", default=0)
    sensitivity: StrictBool = about(
        "Adds Sobol's sensitivity indices, which multiplies the cases by the number of uncertain "
        "keys plus two.",
        default=False,
    )

    def _check(self) -> None:
        if (self.method == "sobol" or self.sensitivity) and self.count & (self.count - 1):
            better = 2 ** (self.count - 1).bit_length()
            raise InputError(
                f"Sobol samples and indices need a power of two; use {better}", "count"
            )


class SweepOptions(Section):
    """The options of [sweep]. Any other key in it names a key of the study to vary."""

    together: Key[tuple[tuple[str, ...], ...], Sequence[Sequence[str]]] = about(
        'Groups of swept keys that vary as one, such as `[["piles.length", "piles.diameter"]]`; '
        "the first of a group names its dimension. Without it each key varies on its own.",
        default=(),
    )
    cases: Key[tuple[dict[str, Any], ...], Sequence[Keys]] = about(
        "Cases that each set the same keys, along the dimension `case`. Without it the sweep is a "
        "full grid.",
        default=(),
    )
    samples: Table[Samples | None] = about(
        "How uncertain values are sampled. If it is left out, its own keys take their defaults.",
        default=None,
    )
    keep: Key[tuple[str, ...] | None, Sequence[str]] = about(
        "The names of the arrays to store, besides the scalars, which always are. If it is left "
        "out, all but the nodal and shaft arrays are stored.",
        default=None,
    )
    limits: Key[dict[str, Limit], Mapping[str, Limit | Keys]] = about(
        "The `min` and `max` that each case must meet, under the name of a scalar result; the "
        "command and the report say how many cases miss each. Without it no result is judged.",
        default_factory=dict,
    )


class Sweep(SweepOptions):
    """The [sweep] section, for use in Python. A study holds it as the dict that a file has."""

    values: Key[dict[str, Any], Keys] = about(
        "What each swept key takes: a list of values, a `Range` or a `Distribution`. It may be "
        "left out if there are `cases`.",
        default_factory=dict,
    )


def sweep_table(value: Any) -> Any:
    """A [sweep] table with any `Sweep`, `Range` or `Distribution` in it turned into a dict."""
    if isinstance(value, Sweep):
        options = {name: getattr(value, name) for name in Sweep.model_fields if value._given(name)}
        value = {**options.pop("values", {}), **options}
    if isinstance(value, Range | Distribution):
        return {"from" if key == "start" else key: item for key, item in plain(value).items()}
    if isinstance(value, Mapping):
        return {key: sweep_table(item) for key, item in value.items()}
    return value


Swept = list[Any] | Range | Distribution


def read_sweep(table: Mapping[str, Any]) -> tuple[dict[str, Swept], SweepOptions]:
    """What each swept key takes, and the options."""
    options = {key: value for key, value in table.items() if key in SweepOptions.model_fields}
    if is_list(cases := options.get("cases", ())) and len(cases) > MAX_AXIS_VALUES:
        raise InputError(f"has {len(cases):,} cases; the limit is {MAX_AXIS_VALUES:,}", "cases")
    if isinstance(cases, str | PathLike):
        hint = 'name it in a study file, or in radier.sweep(study, {"cases": "cases.csv"})'
        raise InputError(f"needs a list here; to read the cases from a table, {hint}", "cases")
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
    """Whether a swept key holds names of files, which only label the values read from them."""
    return key.endswith((".table", ".mesh_file"))


def label_for(key: str) -> str:
    """The key that holds the names of a swept key's files.

    A mesh is read into the key that named its file, so its names need a key of their own.
    """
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
