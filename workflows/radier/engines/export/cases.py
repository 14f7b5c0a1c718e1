"""Choosing cases of a sweep, for what is exported of one solve alone."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from radier.engines.solve import solve
from radier.engines.sweep.axes import dimension_name
from radier.errors import InputError
from radier.io.formats.datasets import study_in
from radier.kinds.envelopes import ends_of, enveloped
from radier.kinds.kind import COMBINATION, TIME
from radier.kinds.states import folded
from radier.study.keys import canonical
from radier.study.section import unknown
from radier.study.values import Number, at_key

CHOICES_SHOWN = 8


def narrowed(dataset: xr.Dataset, case: Mapping[str, Any]) -> xr.Dataset:
    """The cases in which each swept key, or numbered dimension, has the value given."""
    axes = set(json.loads(dataset.attrs.get("axes", "[]")))
    swept = [str(n) for n, labels in dataset.coords.items() if axes.intersection(labels.dims)]
    for key, value in case.items():
        if not swept:
            raise InputError("is for sweeps, and this result is one solve", "--case")
        if (name := dimension_name(canonical(key))) not in swept:
            raise InputError(f"{key}: {unknown(name, swept, 'swept key')}", "--case")
        labels = dataset[name]
        if not (found := at_key(f"--case {key}", _matching, labels, value)).any():
            shown = ", ".join(map(str, labels.to_numpy()[:CHOICES_SHOWN]))
            more = ", …" if labels.size > CHOICES_SHOWN else ""
            raise InputError(f"{key} was never {value}; it was {shown}{more}", "--case")
        dataset = dataset.isel({labels.dims[0]: found})
    return dataset


def one_combination(dataset: xr.Dataset, name: str | None) -> xr.Dataset:
    if name is None:
        return dataset
    if TIME in dataset.dims and name not in np.ravel(dataset.coords.get(COMBINATION, ())):
        dataset = folded(dataset)
    if COMBINATION not in dataset.dims:
        raise InputError("does not apply, as the study has no [combinations]", "--combination")
    names = list(map(str, dataset[COMBINATION].to_numpy()))
    if ends := ends_of(name, names):
        return enveloped(dataset, ends)
    if name not in names:
        choices = f"choose among {', '.join(names)}, or envelope, max or min"
        raise InputError(f"there is no {name}; {choices}", "--combination")
    return dataset.isel({COMBINATION: [names.index(name)]})


def one_solve(dataset: xr.Dataset, purpose: str) -> xr.Dataset:
    """The full result of a sweep's one remaining case, solved again as sweeps keep only a part."""
    if dataset.attrs["radier_content"] == "solve":
        return dataset
    if dataset.attrs["radier_content"] != "sweep":
        raise InputError(f"{purpose} needs a solve, and a mesh study keeps only scalars")
    axes = json.loads(dataset.attrs["axes"])
    if several := [name for name in axes if dataset.sizes.get(name, 1) > 1]:
        example = " ".join(f"--case {name}={dataset[name].to_numpy()[0]}" for name in several)
        raise InputError(f"{purpose} is of one case of a sweep; choose it, as in {example}")
    keys = (key for keys in json.loads(dataset.attrs["keys"]) for key in keys)
    values = {key: _value(dataset[dimension_name(key)]) for key in keys}
    return solve(study_in(dataset).with_values({"sweep": None, "optimise": None, **values}))


def _value(label: xr.DataArray) -> Any:
    return json.loads(label.item()) if label.attrs.get("format") == "json" else label.item()


def _matching(labels: xr.DataArray, value: Any) -> Any:
    if labels.dtype.kind in "fiu":
        wanted = Number(labels.attrs.get("units", "1"))(value)
        gaps = np.abs(labels.to_numpy() - wanted)
        return (gaps == gaps.min()) & (gaps <= 1e-4 * abs(wanted))  # as typed, to five figures
    return np.array([_value(label) == value for label in labels])
