"""Times as further combinations, for whatever judges, lists or draws one state after another."""

import json
from collections.abc import Mapping, Sequence
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from radier.kinds.kind import COMBINATION, STATES, TIME
from radier.study.limits import JUDGED_IN, judged_in
from radier.study.times import is_among, names_of

if TYPE_CHECKING:
    import xarray as xr

OWN_NAME = "combination_name"
"""Beside `TIME`, the coordinate of a folded result that has the study's own name for each state."""


def state_names(labels: Mapping[str, Sequence[Any]]) -> list[str]:
    """For each of the combinations and times among these labels, such as "QP at 1 year"."""
    times = names_of(labels[TIME]) if TIME in labels else [""]
    pairs = product(labels.get(COMBINATION, [""]), times)
    return [" at ".join(filter(None, pair)) for pair in pairs]


def folded(result: "xr.Dataset") -> "xr.Dataset":
    """The result with a combination for each combination and time."""
    import xarray as xr

    if TIME not in result.dims:
        return result
    names = np.atleast_1d(result.coords.get(COMBINATION, "")).astype(str)
    days = result[TIME].to_numpy()
    which, when = np.indices((len(names), len(days))).reshape(2, -1)
    labels = state_names({COMBINATION: names.tolist(), TIME: days.tolist()})
    places = {COMBINATION: xr.Variable("state", which), TIME: xr.Variable("state", when)}
    flat = result.drop_vars(STATES, errors="ignore").isel(places, missing_dims="ignore")
    flat = flat.rename_dims(state=COMBINATION).assign_coords(
        {
            COMBINATION: (COMBINATION, labels, {"units": "1", "long_name": "combination and time"}),
            OWN_NAME: (COMBINATION, names[which]),
            TIME: (COMBINATION, days[when], result[TIME].attrs),
        }
    )
    for values in flat.values():
        if own := judged_in(values.attrs):
            values.attrs = values.attrs | {JUDGED_IN: json.dumps(states_in(flat, own))}
    return flat


def states_in(
    result: "xr.Dataset | xr.DataArray", combinations: Sequence[str], times: Sequence[float] = ()
) -> list[str]:
    """A folded result's names for these combinations at these times, where none stands for all.
    Any other result knows the combinations by their own names."""
    if OWN_NAME not in result.coords:
        return list(combinations)
    labels, names, days = (np.atleast_1d(result[key]) for key in (COMBINATION, OWN_NAME, TIME))
    return [
        str(label)
        for label, name, day in zip(labels, names, days, strict=True)
        if not combinations or name in combinations or label in combinations
        if not times or is_among(day, times)
    ]


def state_named(result: "xr.Dataset", name: str | None) -> str | None:
    """In a folded result, a combination's own name stands for its last time."""
    return next(reversed(states_in(result, [name])), name) if name else name
