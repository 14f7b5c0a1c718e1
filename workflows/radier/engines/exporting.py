"""Exporting any result, even that of a search which has yet to write its design."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import xarray as xr

from radier.engines.export import engine
from radier.engines.export.engine import HasResult
from radier.errors import warn
from radier.io.files.output import check_result_file
from radier.io.files.text import PathLike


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
    """Write a solve, a sweep or an optimisation as .nc, .csv, .parquet, .xlsx, .vtu or .dxf.

    `result` may also be the path of a stored one; an unfinished search gives its best design so
    far, with a warning. `table` names the table to write, such as "piles", "schedule",
    "model-springs" or "sap2000". `case` chooses cases of a sweep by value, as in
    `{"piles.length": 20}`, and `combination` one load combination by its name, or their "envelope",
    "max" or "min".

    Springs are put on the `joints` of a structural model, if a table of them is named, or is given
    as `table` in a mapping with the options to read it. `smooth` makes them alike within each zone
    and each group of piles.
    """
    if isinstance(result, str | os.PathLike) and (Path(result) / "radier.json").is_file():
        from radier.engines.optimise import unfinished  # Optuna is slow to import

        if unfinished.is_unfinished(folder := Path(result)):
            check_result_file(Path(path), overwrite)
            result = unfinished.read_unfinished(folder)
            warn(json.loads(result.result.attrs["warnings"]))
    chosen: dict[str, Any] = {"case": case, "combination": combination}
    engine.export(result, path, table, overwrite, joints=joints, smooth=smooth, **chosen)
