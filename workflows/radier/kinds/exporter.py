"""What a kind of study may add to the exports that every kind has."""

from collections.abc import Iterable, Mapping
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from radier.kinds.presenter import Cells
from radier.study.base import BaseStudy
from radier.study.values import Point

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr


class Ring(NamedTuple):
    layer: str
    corners: tuple[Point, ...]


class Circle(NamedTuple):
    layer: str
    centre: Point
    radius: float


class Label(NamedTuple):
    """`at` is the text's lower left corner."""

    layer: str
    at: Point
    text: str
    height: float


Shape = Ring | Circle | Label


class Exporter(Protocol):
    """Each `result` is that of one solve, with all its load combinations."""

    def schedule(self, study: Any, result: "xr.Dataset") -> "tuple[str, pd.DataFrame] | None":
        """The table that it stands for, and a row for each item to be built, headed with units."""

    def drawing(self, study: Any) -> Iterable[Shape]:
        """The layout in plan."""

    def meshes(self, study: Any, result: "xr.Dataset") -> "Mapping[str, tuple[Cells, xr.Dataset]]":
        """Besides the presenter's: by table, the cells and the results that lie on them."""


def exporter_of(study: BaseStudy) -> Exporter | None:
    module = f"radier.kinds.{study.kind}.exporter"
    exporter: Exporter | None = import_module(module).EXPORTER if find_spec(module) else None
    return exporter
