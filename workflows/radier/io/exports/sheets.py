"""The sheets of a result's workbook."""

import json
from collections.abc import Mapping
from pathlib import Path

import pandas as pd
import xarray as xr

from radier.io.exports.tidy import row_count, tidy
from radier.io.files.workbook import Sheet, check_rows
from radier.io.formats.datasets import kind_in, study_in
from radier.kinds.exporter import exporter_of
from radier.kinds.saving import as_toml
from radier.present.style.numbers import display_unit


def schedule_of(result: xr.Dataset) -> tuple[str, pd.DataFrame] | None:
    study = study_in(result)
    exporter = exporter_of(study)
    return exporter.schedule(study, result) if exporter else None


def result_sheets(
    dataset: xr.Dataset, table: str | None, search: Mapping[str, pd.DataFrame], path: Path
) -> dict[str, Sheet]:
    """The sheets of a result's workbook, by title. `search` holds an optimisation's tables."""
    tables = [table] if table else [t for t in kind_in(dataset).tables if row_count(dataset, t)]
    for name in tables:
        check_rows(row_count(dataset, name), name, path)
    frames = {name: tidy(dataset, name) for name in tables} | ({} if table else dict(search))
    whole = dataset.attrs["radier_content"] == "solve" and not table
    scheduled = schedule_of(dataset) if whole else None
    sheets = {}
    for name, frame in frames.items():
        if scheduled and name == scheduled[0]:
            sheets[name], name = Sheet.of(scheduled[1]), f"{name} results"
        sheets[name] = Sheet.of(_with_units(frame, dataset))
    return sheets | {"about": _about(dataset, frames), "study": _study(dataset)}


def _unit(dataset: xr.Dataset, name: str) -> tuple[float, str]:
    unit = dataset[name].attrs.get("units", "1") if name in dataset.variables else "1"
    return display_unit(name, unit)


def _with_units(frame: pd.DataFrame, dataset: xr.Dataset) -> pd.DataFrame:
    columns = {}
    for name, column in frame.items():
        factor, unit = _unit(dataset, str(name))
        scaled = factor != 1 and pd.api.types.is_numeric_dtype(column)
        columns[f"{name} ({unit})" if unit else name] = factor * column if scaled else column
    return pd.DataFrame(columns)


def _about(dataset: xr.Dataset, frames: Mapping[str, pd.DataFrame]) -> Sheet:
    attributes = dataset.attrs
    rows = [
        ("title", "", study_in(dataset).title),
        ("solved by", "", f"Radier {attributes['radier_version']}"),
        *(("warning", "", note) for note in json.loads(attributes.get("warnings", "[]"))),
    ]
    for name in dict.fromkeys(str(name) for frame in frames.values() for name in frame):
        if name in dataset.variables:
            rows.append((name, _unit(dataset, name)[1], dataset[name].attrs.get("long_name")))
    return Sheet.of(pd.DataFrame(rows, columns=["name", "unit", "meaning"]))


def _study(dataset: xr.Dataset) -> Sheet:
    return Sheet.of(pd.DataFrame({"# the study file": as_toml(study_in(dataset)).splitlines()}))
