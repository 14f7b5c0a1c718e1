"""Writing a result in the format that a file's name asks for."""

import csv
import json
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any, Protocol

import pandas as pd
import xarray as xr
from xarray.backends import H5NetCDFStore

from radier.engines.export.cases import narrowed, one_combination, one_solve
from radier.errors import InputError, warn
from radier.io.exports.dxf import write_dxf
from radier.io.exports.paraview import write_vtu
from radier.io.exports.sheets import result_sheets, schedule_of
from radier.io.exports.tidy import row_count, tidy
from radier.io.files.output import check_result_file, whole_file
from radier.io.files.text import PathLike
from radier.io.files.workbook import Sheet, write_workbook
from radier.io.formats.datasets import kind_in, open_result, study_in
from radier.kinds.envelopes import ends_of
from radier.kinds.exporter import SpringOptions, Tabulate, exporter_of
from radier.kinds.states import folded
from radier.present.tables.scalars import combinations_of
from radier.signals import uninterrupted
from radier.study.base import BaseStudy
from radier.study.section import unknown
from radier.study.values import Point, describe

KEEP_OUTS = "keep_outs"  # an attribute of the result of a search
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


class HasResult(Protocol):
    """What `radier.optimise` returns, as far as exports need to know it."""

    @property
    def result(self) -> xr.Dataset: ...


def export(
    result: xr.Dataset | HasResult | PathLike,
    path: PathLike,
    table: str | None = None,
    overwrite: bool = False,
    *,
    case: Mapping[str, Any] | None = None,
    combination: str | None = None,
    joints: PathLike | Mapping[str, Any] | None = None,
    smooth: bool = False,
) -> None:
    """`radier.export`, for a result that is whole: any but the folder of an unfinished search."""
    path = Path(path)
    check_result_file(path, overwrite)
    dataset, suffix = narrowed(_dataset_of(result), case or {}), path.suffix.lower()
    for option, value in (("--table", table), ("--combination", combination)):
        if value and suffix in (".nc", ".dxf"):
            raise InputError(f"does not apply to a {suffix} file, which holds everything", option)
    keep_outs = _keep_outs(dataset) if suffix == ".dxf" else ()
    made = {} if suffix == ".vtu" else _made_tables(dataset, table)
    for option, given in (("--joints", joints is not None), ("--smooth", smooth)):
        if given and (table not in made or table == "schedule"):
            problem = "is for springs; add --table model-springs, sap2000 or spring-errors"
            raise InputError(problem, option)
    if suffix in (".dxf", ".vtu") or table in made:
        dataset = one_solve(dataset, f"the table {table}" if table in made else f"a {suffix} file")
    if table in made and ends_of(combination, combinations_of(folded(dataset))):
        if table != "schedule":
            raise InputError("springs hold for one combination, not an envelope", "--combination")
        combination = None  # a schedule is an envelope already
    dataset = one_combination(dataset, combination)
    if dataset.attrs["radier_content"] == "sweep":  # a CSV file has no place for these
        warn(json.loads(dataset.attrs.get("warnings", "[]")))
    if suffix == ".nc":
        _write_netcdf(dataset, path)
    elif suffix == ".dxf":
        write_dxf(dataset, path, keep_outs)
    elif suffix == ".vtu":
        write_vtu(dataset, path, table)
    elif table and table in made:
        sheets = made[table](study_in(dataset), dataset, SpringOptions(joints, smooth))
        _write_sheets(sheets, dataset, path)
    elif suffix == ".xlsx":
        write_workbook(result_sheets(dataset, table, _search_tables(result), path), path)
    else:
        _write_sheets({"": Sheet.of(tidy(dataset, table or "cases"))}, dataset, path)


def _write_netcdf(dataset: xr.Dataset, path: Path) -> None:
    """Write NetCDF without HDF5's lock, which some drives refuse.

    Nobody else knows the temporary name.
    """
    dataset = dataset.drop_encoding()
    if any(variable.chunks for variable in dataset.variables.values()):
        dataset = dataset.compute()  # dump_to_store would leave Dask's arrays unwritten
    with whole_file(path) as partial, uninterrupted():
        store = H5NetCDFStore.open(str(partial), "w", driver_kwds={"locking": False})
        with closing(store):
            dataset.dump_to_store(store)


def _made_tables(dataset: xr.Dataset, table: str | None) -> Mapping[str, Tabulate]:
    """The tables that are worked out from a solve. Any other `table` must be in the result."""
    exporter = exporter_of(study_in(dataset)) if table else None
    made = {"schedule": _schedule, **exporter.tables} if exporter else {}
    if table and table not in (names := [*kind_in(dataset).tables, *made]):
        raise InputError(unknown(table, names, "table"), "--table")
    if table and table not in made and not row_count(dataset, table):
        swept = dataset.attrs["radier_content"] == "sweep"
        hints = ["sweeps keep what sweep.keep lists"] * swept
        hints += [f"see also {name}" for name in made if table in name]
        raise InputError("; ".join([f"this result has no {table}", *hints]), "--table")
    return made


def _schedule(study: BaseStudy, result: xr.Dataset, _: SpringOptions) -> Mapping[str, Sheet]:
    if not (scheduled := schedule_of(result)):
        raise InputError("this result has nothing to schedule", "--table")
    return {scheduled[0]: Sheet.of(scheduled[1])}


def _dataset_of(result: Any) -> xr.Dataset:
    if isinstance(result, str) or hasattr(result, "__fspath__"):
        return open_result(Path(result))
    dataset = getattr(result, "result", result)
    if not (isinstance(dataset, xr.Dataset) and {"radier_content", "study"} <= set(dataset.attrs)):
        given = "a dataset without Radier's attributes"
        given = given if isinstance(dataset, xr.Dataset) else describe(result)
        raise InputError(f"needs what solve, sweep or optimise returns, not {given}", "result")
    return dataset


def _keep_outs(dataset: xr.Dataset) -> Sequence[Sequence[Point]]:
    """Those of the study, or of the search that found it, since a design keeps no [optimise]."""
    search = study_in(dataset).optimise
    return search.no_go if search else json.loads(dataset.attrs.get(KEEP_OUTS, "[]"))


def _search_tables(result: Any) -> dict[str, pd.DataFrame]:
    """An optimisation's trials, and its front where that is more than the best design."""
    if isinstance(result, xr.Dataset):
        return {}
    if hasattr(result, "trials"):
        front = {"pareto": result.pareto.reset_index()} if len(result.pareto) > 1 else {}
        return {**front, "trials": result.trials.reset_index()}
    files = (Path(result) / f"{name}.csv" for name in ("pareto", "trials"))
    return {f.stem: pd.read_csv(f, float_precision="round_trip") for f in files if f.is_file()}


def _write_sheets(sheets: Mapping[str, Sheet], dataset: xr.Dataset, path: Path) -> None:
    (heads, frame), *others = sheets.values()
    if path.suffix.lower() == ".xlsx":
        write_workbook(sheets, path)
    elif path.suffix.lower() == ".csv":
        _write_stacked(sheets.values(), path)
    elif others or len(heads) > 1:
        raise InputError("holds one plain table; write these as .xlsx or .csv", str(path))
    else:
        units = {key: dataset[key].attrs.get("units", "1") for key in frame if key in dataset}
        frame.attrs = {key: str(value) for key, value in dataset.attrs.items()}
        frame.attrs["units"] = units
        with whole_file(path) as partial:
            frame.to_parquet(partial, index=False)


def pile_schedule(result: xr.Dataset) -> pd.DataFrame:
    """The schedule as an optimisation's folder keeps it: under plain names, and all in m."""
    scheduled = schedule_of(result)
    assert scheduled
    frame = scheduled[1].rename(
        columns=lambda name: re.sub("[ -]", "_", name.split(" (")[0].lower())
    )
    frame["settlement"] /= 1000
    first = ["pile", "x", "y", "length", "diameter", "load", "settlement"]
    return frame[[*first, *(name for name in frame.columns if name not in first)]]


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    _write_stacked([Sheet.of(frame)], path)


def _write_stacked(sheets: Iterable[Sheet], path: Path) -> None:
    """Write the tables as CSV, one below another.

    Text that a spreadsheet would run as a formula gets a leading apostrophe. Without the byte-order
    mark, Excel would take UTF-8 for the system's code page.
    """

    def inert(cell: object) -> object:
        return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell

    with whole_file(path) as partial, partial.open("w", encoding="utf-8-sig", newline="") as file:
        for index, (heads, frame) in enumerate(sheets):
            rows = [*[[]] * (index > 0), *(map(inert, head) for head in heads)]
            csv.writer(file, lineterminator=os.linesep).writerows(rows)
            texts = [name for name in frame if not pd.api.types.is_numeric_dtype(frame[name])]
            frame = frame.assign(**{str(name): frame[name].map(inert) for name in texts})
            frame.to_csv(file, index=False, header=False)
