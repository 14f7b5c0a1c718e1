"""All that reports, pictures and mesh exports know of a kind of study."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, runtime_checkable

from radier.kinds.design_check import Check
from radier.kinds.kind import Result
from radier_solver.arrays import Floats, Ints

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure


class Picture(NamedTuple):
    """A picture that can be drawn.

    `name` is what users ask for it by. Nothing is drawn until `draw` is called.

    An `extra` picture is drawn only when it is asked for by name. `shows` names the result that it
    is of. Only a picture with `ends` can be of an envelope, and those say which of "max" and "min"
    a page draws.
    """

    name: str
    caption: str
    draw: Callable[[], "Figure"]
    extra: bool = False
    shows: str = ""
    ends: tuple[str, ...] = ()


class Cells(NamedTuple):
    """A mesh, with points as (x, y, z) and `shape` as meshio names it.

    Results over `point_dimension` belong to its points, and over `cell_dimension` to its cells.
    """

    points: Floats
    shape: str
    cells: Ints
    point_dimension: str = "node"
    cell_dimension: str | None = None


class Presenter(Protocol):
    """What a kind says and draws. Each `result` is that of one solve, for one load combination."""

    headlines: Sequence[str]
    """The scalar results that answer the study's question, the most telling first."""

    def assumptions(self, study: Any) -> list[str]:
        """Whole sentences on what this study's model takes for granted."""

    def self_checks(self, study: Any, result: "xr.Dataset") -> list[tuple[str, str]]:
        """What was checked, and what was found."""

    def draw_model(self, study: Any) -> "Figure":
        """The study as it was read, without solving it."""

    def pictures(self, study: Any, result: "xr.Dataset") -> list[Picture]: ...

    def cells(self, study: Any, result: "xr.Dataset") -> Cells | None:
        """The mesh that the result lies on; None if it has none."""


@runtime_checkable
class Comparer(Protocol):
    """A presenter may also show designs side by side, as before and after an optimisation."""

    def draw_designs(
        self, start: Any, designs: Mapping[str, tuple[Any, "xr.Dataset", str]]
    ) -> "Figure":
        """Draw the designs that a search made of the study `start`, which has its rules.

        Under each title are a study, its result in one combination, and that combination's name.
        """


class Listing(NamedTuple):
    """How tables for people differ from the results.

    `labels` name the items that the results only number. `omitted` results tell people nothing.

    `titles` are those of items' tables, each with a note to go under it. `given` are inputs that a
    report's schedules list beside the results, with their values. `ranks` name the results
    that say which items govern, the most telling first. `checked` name those that a design's
    line for each item gives.
    """

    labels: Mapping[str, Sequence[Any]] = {}
    omitted: Collection[str] = ()
    titles: Mapping[str, tuple[str, str]] = {}
    given: Mapping[Result, Floats] = {}
    ranks: Sequence[str] = ()
    checked: Sequence[str] = ()


@runtime_checkable
class Lister(Protocol):
    """A presenter may also say how tables for people differ from the results."""

    def listing(self, study: Any) -> Listing: ...


class InputTable(NamedTuple):
    """The first `left` columns are words, and a heading's second line is its unit."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    left: int
    note: str


@runtime_checkable
class Deriver(Protocol):
    """A presenter may also show what follows from the inputs, before anything is solved."""

    def input_pictures(self, study: Any) -> list[Picture]: ...

    def input_tables(self, study: Any) -> list[InputTable]: ...


@runtime_checkable
class Locator(Protocol):
    """A presenter may also say where things are: the items of its schedules, and what governs."""

    def key_plans(self, study: Any) -> list[Picture]:
        """Drawings on which each row of a schedule can be found by its label."""

    def governing_items(
        self, result: "xr.Dataset", labels: Mapping[str, Sequence[Any]]
    ) -> list[str]:
        """Sentences on the items that govern, with no full stop. `result` may run over
        combinations, and `labels` are as in `Listing`."""


@runtime_checkable
class Historian(Protocol):
    """A presenter may also draw results against time."""

    def histories(self, study: Any, result: "xr.Dataset", combination: str | None) -> list[Picture]:
        """`result` has its times folded into its combinations, of which one may be chosen."""


@runtime_checkable
class Checker(Protocol):
    """A presenter may also check a design."""

    def design_checks(self, study: Any, result: "xr.Dataset") -> list[Check]:
        """Every check of one solve, whose `result` runs over all of its combinations."""

    def unchecked(self, study: Any, result: "xr.Dataset") -> list[str]:
        """Whole sentences on what a design needs that those checks leave out."""
