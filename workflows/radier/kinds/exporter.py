"""What a kind of study may add to the exports that every kind has."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from radier.kinds.presenter import Cells
from radier.study.base import BaseStudy
from radier.study.values import Point

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

    from radier.io.files.workbook import Sheet


BY_LAYER = 256  # of AutoCAD's indices of colours


class Ring(NamedTuple):
    layer: str
    corners: tuple[Point, ...]
    colour: int = BY_LAYER


class Polyline(NamedTuple):
    """A line through points. It is closed if the last is the first."""

    layer: str
    points: tuple[Point, ...]


class Line(NamedTuple):
    layer: str
    start: Point
    end: Point


class Circle(NamedTuple):
    layer: str
    centre: Point
    radius: float
    colour: int = BY_LAYER


class Label(NamedTuple):
    """The mark of an item on a drawing, with its lower left corner `at` a point."""

    layer: str
    at: Point
    text: str
    height: float


class Text(Label):
    """Any other line of text, such as a cell of a table."""


class SpringOptions(NamedTuple):
    """`joints` names a table of a structural model's own joints, to put the springs on. `smooth`
    asks for springs that are alike within each zone and each group of piles."""

    joints: Any = None
    smooth: bool = False


Shape = Ring | Polyline | Line | Circle | Label
Tabulate = Callable[[Any, "xr.Dataset", SpringOptions], Mapping[str, "Sheet"]]
"""From a study and its result to sheets, by their titles."""


class Exporter(Protocol):
    """A kind's own exports. Each `result` is that of one solve, with all its load combinations."""

    tables: Mapping[str, Tabulate]
    """Those that are made for others to use, and written only when they are asked for."""

    def marks(self, study: Any) -> Mapping[str, Sequence[str]]:
        """The names that the user gave to the items of each dimension."""

    def schedule(self, study: Any, result: "xr.Dataset") -> "tuple[str, pd.DataFrame] | None":
        """The name of the table that the schedule replaces, and a row for each item to be built."""

    def drawing(
        self, study: Any, result: "xr.Dataset", keep_outs: Sequence[Sequence[Point]]
    ) -> Iterable[Shape]:
        """The layout in plan. `keep_outs` are the regions that a search keeps clear."""

    def meshes(self, study: Any, result: "xr.Dataset") -> "Mapping[str, tuple[Cells, xr.Dataset]]":
        """Meshes besides the presenter's, by table: the cells and the results that lie on them."""


def exporter_of(study: BaseStudy) -> Exporter | None:
    module = f"radier.kinds.{study.kind}.exporter"
    exporter: Exporter | None = import_module(module).EXPORTER if find_spec(module) else None
    return exporter
