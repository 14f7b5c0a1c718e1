"""Results as NetCDF, or as one tidy table in CSV or Parquet."""

import json
from pathlib import Path

import pandas as pd
import xarray as xr

from radier.errors import InputError
from radier.files.output import check_result_file, whole_file
from radier.kinds.kind import COMBINATION
from radier.study.section import unknown

TABLES = {
    "cases": (),
    "piles": ("pile",),
    "shafts": ("pile", "depth_fraction"),
    "springs": ("spring",),
    "probes": ("probe",),
    "curve": ("curve",),
    "nodes": ("node",),
}
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def export(
    dataset: xr.Dataset, path: Path, table: str | None = None, overwrite: bool = False
) -> None:
    check_result_file(path, overwrite)
    if path.suffix.lower() == ".nc":
        if table:
            raise InputError("is for .csv and .parquet; NetCDF holds everything", "--table")
        with whole_file(path) as partial:
            dataset.drop_encoding().to_netcdf(partial, engine="h5netcdf")
        return
    frame = tidy(dataset, table or "cases")
    if path.suffix.lower() == ".csv":
        write_csv(frame, path)
        return
    units = {name: dataset[name].attrs.get("units", "1") for name in frame if name in dataset}
    frame.attrs = {key: str(value) for key, value in dataset.attrs.items()}
    frame.attrs["units"] = units
    with whole_file(path) as partial:
        frame.to_parquet(partial, index=False)


def tidy(dataset: xr.Dataset, table: str) -> pd.DataFrame:
    """A row for each case, combination and item of the table, in the dataset's units."""
    if table not in TABLES:
        raise InputError(unknown(table, TABLES, "table"), "--table")
    outer = [*json.loads(dataset.attrs.get("axes", "[]")), COMBINATION]
    own = [name for name, v in dataset.items() if set(v.dims) - set(outer) == set(TABLES[table])]
    if not own:
        raise InputError(
            f"this result has no {table}; sweeps keep what sweep.keep lists", "--table"
        )
    chosen = dataset[own]
    order = [name for name in (*outer, *TABLES[table]) if name in chosen.dims]
    if not order:
        return pd.DataFrame({name: [variable.item()] for name, variable in chosen.items()})
    frame = chosen.to_dataframe(order).reset_index()
    if TABLES[table]:  # cases with fewer piles or nodes than others are padded
        frame = frame.dropna(how="all", subset=own)
    return frame[[*(name for name in frame if name not in own), *own]]


def pile_schedule(result: xr.Dataset) -> pd.DataFrame:
    """One row for each pile, with its greatest load and settlement over any combinations."""
    names = ["pile_x", "pile_y", "pile_length", "pile_diameter", "pile_load", "pile_settlement"]
    piles = result[names].max(COMBINATION) if COMBINATION in result.dims else result[names]
    return (
        piles.to_dataframe().rename(columns=lambda name: name.removeprefix("pile_")).reset_index()
    )


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def inert(cell: object) -> object:
        return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell

    texts = [name for name in frame if not pd.api.types.is_numeric_dtype(frame[name])]
    frame = frame.assign(**{str(name): frame[name].map(inert) for name in texts})
    with whole_file(path) as partial:
        frame.rename(columns=inert).to_csv(partial, index=False)
