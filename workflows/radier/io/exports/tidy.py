"""Results as tidy tables: a row for each case, combination, time and item."""

import json
import math
from collections.abc import Hashable, Mapping, Sequence

import pandas as pd
import xarray as xr

from radier.errors import InputError
from radier.io.formats.datasets import kind_in, study_in
from radier.kinds.exporter import exporter_of
from radier.kinds.kind import STATES


def results_in(dataset: xr.Dataset, table: str) -> list[Hashable]:
    tables, outer = kind_in(dataset).tables, set(_outer(dataset))
    return [name for name, v in dataset.items() if set(v.dims) - outer == set(tables[table])]


def row_count(dataset: xr.Dataset, table: str) -> int:
    """The number of rows in a table, padding included, found without reading any values."""
    own = results_in(dataset, table)
    return math.prod(dataset[own].sizes.values()) if own else 0


def tidy(dataset: xr.Dataset, table: str) -> pd.DataFrame:
    """One table of a result, with a row for each case, combination and item, in the stored
    units."""
    if not (own := results_in(dataset, table)):
        raise InputError(f"this result has no {table}; choose another table", "--table")
    chosen, items = dataset[own], kind_in(dataset).tables[table]
    order = [name for name in (*_outer(dataset), *items) if name in chosen.dims]
    if not order:
        variables = (*chosen.coords.items(), *chosen.items())
        return pd.DataFrame({name: [variable.item()] for name, variable in variables})
    frame = chosen.to_dataframe(order).reset_index()
    if items:  # cases with fewer piles or nodes than others are padded
        frame = frame.dropna(how="all", subset=own)
    for item, names in _marks(dataset).items() if items else ():
        if item in items:
            frame[f"{item}_name"] = [names[index] for index in frame[item]]
    return frame[[*(name for name in frame if name not in own), *own]]


def _marks(dataset: xr.Dataset) -> Mapping[str, Sequence[str]]:
    """The user's names for a solve's items. A sweep has none, since it may change the items."""
    study = study_in(dataset) if dataset.attrs["radier_content"] == "solve" else None
    exporter = exporter_of(study) if study else None
    return exporter.marks(study) if exporter else {}


def _outer(dataset: xr.Dataset) -> list[str]:
    return [*json.loads(dataset.attrs.get("axes", "[]")), *STATES]
