"""Results as tidy tables: a row for each case, combination and item."""

import json
import math
from collections.abc import Hashable

import pandas as pd
import xarray as xr

from radier.errors import InputError
from radier.files.datasets import kind_in
from radier.kinds.kind import COMBINATION
from radier.study.section import unknown


def results_in(dataset: xr.Dataset, table: str) -> list[Hashable]:
    tables = kind_in(dataset).tables
    if table not in tables:
        raise InputError(unknown(table, tables, "table"), "--table")
    outer = set(_outer(dataset))
    return [name for name, v in dataset.items() if set(v.dims) - outer == set(tables[table])]


def row_count(dataset: xr.Dataset, table: str) -> int:
    """With any padding. Nothing is read."""
    own = results_in(dataset, table)
    return math.prod(dataset[own].sizes.values()) if own else 0


def tidy(dataset: xr.Dataset, table: str) -> pd.DataFrame:
    """In the dataset's units."""
    if not (own := results_in(dataset, table)):
        raise InputError(
            f"this result has no {table}; sweeps keep what sweep.keep lists", "--table"
        )
    chosen, items = dataset[own], kind_in(dataset).tables[table]
    order = [name for name in (*_outer(dataset), *items) if name in chosen.dims]
    if not order:
        variables = (*chosen.coords.items(), *chosen.items())
        return pd.DataFrame({name: [variable.item()] for name, variable in variables})
    frame = chosen.to_dataframe(order).reset_index()
    if items:  # cases with fewer piles or nodes than others are padded
        frame = frame.dropna(how="all", subset=own)
    return frame[[*(name for name in frame if name not in own), *own]]


def _outer(dataset: xr.Dataset) -> list[str]:
    return [*json.loads(dataset.attrs.get("axes", "[]")), COMBINATION]
