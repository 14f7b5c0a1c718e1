"""The scalar results of a dataset, and which of their values governs."""

import json
import re
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
import xarray as xr

from radier.errors import InputError
from radier.kinds.envelopes import ends_of
from radier.kinds.kind import COMBINATION
from radier.kinds.limit_states import design_of, only_in
from radier.kinds.registry import presenter_of, study_from
from radier.present.style.numbers import report_figure, report_unit
from radier.present.style.terms import TERMS, term
from radier.present.tables.document import capital, listed
from radier.present.tables.items import listing_of
from radier.study.base import BaseStudy
from radier.study.limits import judged_in

MOST_HEADLINES, MOST_OF_A_DESIGN, MOST_NAMED = 12, 20, 3
EVERY = "every combination"
NOTHING = 1e-9  # in any stored unit
_WORSE_IF_LESS = ("_min", "factor_of_safety", "collapse_load", "contact_fraction")


def study_of(result: xr.Dataset) -> BaseStudy:
    return study_from(json.loads(result.attrs["study"]))


def scalar_names(result: xr.Dataset, axes: Iterable[Hashable] = ()) -> list[str]:
    """The names of the scalar results; in a sweep, those that run over nothing but its axes."""
    outer = {*axes, COMBINATION}
    return [
        str(name)
        for name, values in result.items()
        if set(values.dims) <= outer and name not in ("status", "reason", "warning")
    ]


def headlines(study: BaseStudy, result: xr.Dataset, axes: Iterable[Hashable] = ()) -> list[str]:
    """The presenter's headline results, less those that this study does not have."""
    names = scalar_names(result, axes)
    own = [name for name in presenter_of(study).headlines if name in names] or names
    most = MOST_OF_A_DESIGN if design_of(study) and not axes else MOST_HEADLINES
    return (worth_listing(study, result, own) or own[:1])[:most]


def judged(values: xr.DataArray) -> xr.DataArray:
    """A result with NaN outside its limit state, unless one combination was chosen."""
    return only_in(values, judged_in(values.attrs)) if COMBINATION in values.dims else values


def severity(values: xr.DataArray) -> Any:
    """A measure that is greatest where the result is worst, and least where it is missing or
    outside its limit state."""
    name, array = str(values.name), judged(values).to_numpy()
    signed = -array if name.endswith(_WORSE_IF_LESS) else array if "_max" in name else abs(array)
    return np.where(np.isnan(array), -np.inf, signed)


def worst(values: xr.DataArray, dimension: Hashable = COMBINATION) -> xr.DataArray:
    if dimension not in values.dims:
        return values
    axis = values.get_axis_num(dimension)
    places = severity(values).argmax(axis, keepdims=True)
    chosen = np.take_along_axis(values.to_numpy(), places, axis).squeeze(axis)
    return values.isel({dimension: 0}, drop=True).copy(data=chosen)


def combinations_of(result: xr.Dataset | xr.DataArray) -> list[str]:
    labels = result.coords.get(COMBINATION)
    return [] if labels is None else [str(name) for name in np.atleast_1d(labels)]


def governing(values: xr.DataArray) -> str:
    """The combination in which a solve's result is worst, if it differs between them."""
    if COMBINATION not in values.dims:
        return ""
    return str(values[COMBINATION].to_numpy()[severity(values).argmax()])


def governed_by(values: xr.DataArray) -> str:
    """Words for the combinations in which a result is worst, over all the cases of a sweep."""
    names = combinations_of(values)
    if COMBINATION not in values.dims or not values.count():
        return "".join(names[:1] if len(names) == 1 else [])
    badness = severity(values.transpose(..., COMBINATION)).reshape(-1, len(names))
    governs = np.isclose(badness, badness.max(axis=1, keepdims=True), rtol=1e-9, atol=0)
    if governs.all() and len(names) > 1:
        return EVERY
    if (always := governs.all(axis=0)).any():
        return names[int(always.argmax())]
    found = [names[i] for i in np.unique(governs[~governs.all(axis=1)].argmax(axis=1))]
    if len(found) > MOST_NAMED:
        return f"the worst of {len(names)} combinations"
    return f"the {'worse' if len(found) == 2 else 'worst'} of {listed(found)}"


def check_combination(result: xr.Dataset, name: str | None) -> None:
    names = combinations_of(result)
    if name is not None and name not in names and not ends_of(name, names):
        choices = f"is not one of {', '.join(names)}, nor envelope, max or min"
        problem = choices if names else "does not apply: there are none"
        raise InputError(f"{name!r} {problem}", "combination")


def under(result: xr.Dataset, combination: str | None) -> xr.Dataset:
    chosen = combination is not None and COMBINATION in result.dims
    return result.sel({COMBINATION: combination}) if chosen else result


def described(values: xr.DataArray) -> str:
    """A result's name in full. A result that the user derived has only its name."""
    known = values.attrs.get("units") and values.attrs.get("long_name")
    return capital(TERMS.get(str(values.name), str(known))) if known else named(values)


def named(values: xr.DataArray) -> str:
    """A result's name in a few words, for a heading or an axis."""
    name = str(values.name)
    return term(name) if values.attrs.get("units") else name.replace("_", " ")


def defined(values: xr.DataArray) -> str:
    """A result's name with what it means, where that adds to the name."""
    short, meaning = described(values), str(values.attrs.get("long_name", ""))
    if values.name not in TERMS:
        return short
    meaning = re.sub(r"\w+_\w+", lambda name: f"the {term(name[0])}", meaning)
    return capital(meaning) if meaning.startswith(short.lower()) else f"{short}: {meaning}"


def worth_listing(study: BaseStudy, result: xr.Dataset, names: Iterable[str]) -> list[str]:
    """The names, less those of results that read as 0 throughout."""
    omitted = listing_of(study).omitted
    return [
        name
        for name in names
        if name not in omitted
        and (size := float(abs(result[name]).fillna(0).max())) > NOTHING
        and written(result[name], size) != "0"
    ]


def unit_shown(values: xr.DataArray) -> str:
    return report_unit(str(values.name), values.attrs.get("units", ""))[1]


def written(values: xr.DataArray, value: Any = None, fine: bool = False) -> str:
    """One of a result's values as people read it, without its unit. `fine` keeps the decimals of
    a percentage."""
    number = float(values if value is None else value)
    return report_figure(str(values.name), values.attrs.get("units", ""), number, fine)


def with_unit(values: xr.DataArray, value: Any = None, fine: bool = False) -> str:
    return f"{written(values, value, fine)} {unit_shown(values)}".strip()
