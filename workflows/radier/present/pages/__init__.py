"""Results as people read them: pages, pictures, and tables in the terminal."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, overload

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure

    from radier.engines.optimise.optimum import Optimum
    from radier.study.base import BaseStudy

    Source = xr.Dataset | Optimum | BaseStudy | str | PathLike[str]


def report(
    result: "Source",
    path: str | PathLike[str],
    *,
    picture: str | None = None,
    combination: str | None = None,
    overwrite: bool = False,
) -> list[Path]:
    """Write a report on what `solve`, `sweep`, `converge` or `optimise` gave, or stored at a path.

    An .html `path` gets one self-contained page, and a .pdf all of that page's pictures. A .png or
    .svg gets the leading picture, with the others beside it. `picture` names a single one, and
    `combination` the load combination to draw, or their "envelope", "max" or "min". Returns the
    files written.
    """
    from radier.present.pages.writing import write_report

    return write_report(result, Path(path), picture, combination, overwrite)


@overload
def plot(result: "Source", name: str, *, combination: str | None = None) -> "Figure": ...
@overload
def plot(
    result: "Source", name: None = None, *, combination: str | None = None
) -> "dict[str, Figure]": ...
def plot(
    result: "Source", name: str | None = None, *, combination: str | None = None
) -> "Figure | dict[str, Figure]":
    """The picture of this name as a Matplotlib figure; without a name, the report's, by name.

    `result` is as for `report`, or a study, whose one picture is "model". The combination drawn is
    the one that governs, unless `combination` names another, or their "envelope", "max" or "min".
    With [design], most plans are envelopes unless a combination is named.
    """
    from radier.present.pages.subjects import named, pictures_of

    drawn = {each.name: each.draw() for each in named(pictures_of(result, combination), name)}
    return drawn if name is None else drawn[name]
