"""Searching for the best design."""

from collections.abc import Callable, Sequence
from os import PathLike
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import xarray as xr

    from radier.engines.optimise.optimum import Optimum
    from radier.study.base import BaseStudy


def optimise(
    study: "BaseStudy",
    folder: str | PathLike[str] | None = None,
    client: Any = None,
    *,
    workers: int | None = None,
    objective: Callable[["xr.Dataset"], float | Sequence[float]] | None = None,
    overwrite: bool = False,
    progress: bool | None = None,
) -> "Optimum":
    """Run the study's [optimise] section, and return the best design that meets every limit.

    `folder` receives the design and the trials; if it holds part of the same search, that resumes,
    unless `overwrite` starts it afresh. `client` is a Dask client or a scheduler's address.
    `objective` takes a design's result and returns what to minimise, in place of `minimise`.

    Raises `NoSolutionError` if no design meets the limits.
    """
    from radier.engines.optimise.engine import run_search

    return run_search(study, folder, client, workers, objective, overwrite, progress)
