"""Solving a study over a grid of values."""

from collections.abc import Callable, Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import xarray as xr

    from radier.study.base import BaseStudy
    from radier.study.sweep_settings import Sweep


def sweep(
    study: "BaseStudy",
    values: "Sweep | Mapping[str, Any] | None" = None,
    store: str | PathLike[str] | None = None,
    client: Any = None,
    *,
    workers: int | None = None,
    derive: Callable[["xr.Dataset"], Mapping[str, Any]] | None = None,
    retry: bool = False,
    overwrite: bool = False,
    progress: bool | None = None,
) -> "xr.Dataset":
    """Solve every case, and return the results with a dimension for each swept key.

    `values` has the form of the study's [sweep] table, and replaces it. `store` is a Zarr store to
    fill, resume or extend; `retry` solves its failed cases again, and `overwrite` starts it afresh.
    `client` is a Dask client or a scheduler's address. Without one, a large job starts `workers`
    local processes. `derive` takes each case's result and returns more numbers to keep, by name.

    A case that fails has `status` 2 and a `reason`, and the others go on.
    """
    from radier.engines.sweep.engine import run_sweep
    from radier.engines.sweep.plan import plan_sweep
    from radier.errors import warn
    from radier.study.sources import reading_warnings, source_of

    plan = plan_sweep(study, values, derive)
    if values is None and (table_of_cases := source_of(study)):
        warn(reading_warnings([table_of_cases]))
    return run_sweep(plan, store, client, workers, retry, overwrite, progress)
