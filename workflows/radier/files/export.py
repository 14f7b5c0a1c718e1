"""Writing a result in the format that a file's name asks for."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
import xarray as xr

from radier.errors import InputError
from radier.files.cases import narrowed, one_solve
from radier.files.datasets import open_result
from radier.files.dxf_out import write_dxf
from radier.files.output import check_result_file, whole_file
from radier.files.paraview import write_vtu
from radier.files.sheets import result_sheets, schedule_of
from radier.files.text import PathLike
from radier.files.tidy import tidy
from radier.files.workbook import Sheet, write_workbook
from radier.kinds.kind import COMBINATION
from radier.study.values import describe

if TYPE_CHECKING:
    from radier.optimise.optimum import Optimum

SCHEDULE = "schedule"
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def export(
    result: "xr.Dataset | Optimum | PathLike",
    path: PathLike,
    table: str | None = None,
    overwrite: bool = False,
    *,
    case: Mapping[str, Any] | None = None,
) -> None:
    """Write a solve, a sweep or an optimisation as .nc, .csv, .parquet, .xlsx, .vtu or .dxf.

    `result` may also be the path of a stored one. `table` names the table to write, such as
    "piles" or "schedule". `case` chooses cases of a sweep by value: `{"piles.length": 20}`.
    """
    path = Path(path)
    check_result_file(path, overwrite)
    dataset, suffix = narrowed(_dataset_of(result), case or {}), path.suffix.lower()
    if table and suffix in (".nc", ".dxf"):
        raise InputError(f"does not apply to a {suffix} file, which holds everything", "--table")
    if suffix == ".nc":
        with whole_file(path) as partial:
            dataset.drop_encoding().to_netcdf(partial, engine="h5netcdf")
    elif suffix == ".dxf":
        write_dxf(one_solve(dataset, "a drawing"), path)
    elif suffix == ".vtu":
        write_vtu(one_solve(dataset, "a .vtu file"), path, table)
    elif table == SCHEDULE:
        if not (scheduled := schedule_of(one_solve(dataset, "a schedule"))):
            raise InputError("this result has nothing to schedule", "--table")
        _write_table(*scheduled, dataset, path)
    elif suffix == ".xlsx":
        write_workbook(result_sheets(dataset, table, _search_tables(result), path), path)
    else:
        _write_table(table or "cases", tidy(dataset, table or "cases"), dataset, path)


def _dataset_of(result: Any) -> xr.Dataset:
    if isinstance(result, str) or hasattr(result, "__fspath__"):
        return open_result(Path(result))
    dataset = getattr(result, "result", result)
    if not (isinstance(dataset, xr.Dataset) and {"radier_content", "study"} <= set(dataset.attrs)):
        given = "a dataset without Radier's attributes"
        given = given if isinstance(dataset, xr.Dataset) else describe(result)
        raise InputError(f"needs what solve, sweep or optimise returns, not {given}", "result")
    return dataset


def _search_tables(result: Any) -> dict[str, pd.DataFrame]:
    """An optimisation's trials, and its front where that is more than the best design."""
    if isinstance(result, xr.Dataset):
        return {}
    if hasattr(result, "trials"):
        front = {"pareto": result.pareto.reset_index()} if len(result.pareto) > 1 else {}
        return {**front, "trials": result.trials.reset_index()}
    files = (Path(result) / f"{name}.csv" for name in ("pareto", "trials"))
    return {f.stem: pd.read_csv(f, float_precision="round_trip") for f in files if f.is_file()}


def _write_table(name: str, frame: pd.DataFrame, dataset: xr.Dataset, path: Path) -> None:
    if path.suffix.lower() == ".xlsx":
        write_workbook({name: Sheet.of(frame)}, path)
    elif path.suffix.lower() == ".csv":
        write_csv(frame, path)
    else:
        units = {key: dataset[key].attrs.get("units", "1") for key in frame if key in dataset}
        frame.attrs = {key: str(value) for key, value in dataset.attrs.items()}
        frame.attrs["units"] = units
        with whole_file(path) as partial:
            frame.to_parquet(partial, index=False)


def pile_schedule(result: xr.Dataset) -> pd.DataFrame:
    """One row for each pile, with its greatest load and settlement over any combinations."""
    names = ["pile_x", "pile_y", "pile_length", "pile_diameter", "pile_load", "pile_settlement"]
    piles = result[names].max(COMBINATION) if COMBINATION in result.dims else result[names]
    return (
        piles.to_dataframe().rename(columns=lambda name: name.removeprefix("pile_")).reset_index()
    )


def write_csv(frame: pd.DataFrame, path: Path, heads: Sequence[Sequence[str]] = ()) -> None:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe. Rows of `heads`
    replace the frame's own heading."""

    def inert(cell: object) -> object:
        return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell

    texts = [name for name in frame if not pd.api.types.is_numeric_dtype(frame[name])]
    frame = frame.assign(**{str(name): frame[name].map(inert) for name in texts})
    with whole_file(path) as partial:
        pd.DataFrame(heads).to_csv(partial, index=False, header=False)
        frame.rename(columns=inert).to_csv(partial, index=False, header=not heads, mode="a")
