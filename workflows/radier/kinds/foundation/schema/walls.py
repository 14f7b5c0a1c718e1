"""The entries of [[walls]]."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, NamedTuple

from radier.kinds.foundation.common import key_hints
from radier.kinds.foundation.common.size_limits import MAX_WALL_SIDES, MAX_WALLS
from radier.study.file_options import TakesWallOptions, WallOptions
from radier.study.key_types import Array, FileName, Key, Rows, Scalar, about
from radier.study.sources import FromFile, only_with_a_file
from radier.study.values import POINT, Modulus, Number, Point, Several

Line = tuple[Point, ...]
_LINE = Several(POINT, 2, MAX_WALL_SIDES + 1)
THICKNESS = Number("m", 0.001, 100.0)


class Wall(FromFile, TakesWallOptions):
    """A wall that stands on the raft and stiffens it. A closed line is a core."""

    line: Key[Annotated[Line, _LINE] | None, Rows | FileName] = about(
        "The points along the wall's middle, in m, or a DXF drawing to read such lines from. "
        "Repeat the first point at the end to close a core. Give it or `lines`.",
        default=None,
    )
    lines: Key[
        Annotated[tuple[Line, ...], Several(_LINE, 1, MAX_WALLS)], Sequence[Rows] | Array
    ] = about(
        "Several such lines, in m, which share the other keys. Give it instead of `line`.",
        default=(),
    )
    height: Scalar[Annotated[float, Number("m", 0.01, 2000.0)]] = about(
        "The wall's height above the top of the raft, in m. It is required.", default=...
    )
    thickness: Scalar[Annotated[float, THICKNESS]] = about(
        "The wall's thickness, in m. It is required.", default=...
    )
    modulus: Scalar[Modulus | None] = about(
        "Young's modulus of the wall, in kPa. It is the raft's if left out.", default=None
    )
    name: str | None = about(
        "A name for the wall, shown in reports. It may be left out.", default=None
    )

    _choices = ("line | lines",)
    _refused = only_with_a_file(WallOptions) | key_hints.WALL
    _files = ("line",)
    _options = WallOptions

    @classmethod
    def _read(cls, values: Mapping[str, Any], replacing: bool) -> dict[str, Any]:
        from radier.kinds.foundation.inputs.drawn_walls import walls_from_file  # imports ezdxf

        options, given = cls._split(values)
        return walls_from_file(options, given, THICKNESS)

    def _check(self) -> None:
        self._require("line", "lines")


class WallLine(NamedTuple):
    """One line of an entry, with the key that gives it. Results by wall go by these."""

    wall: Wall
    line: Line
    key: str


def lines_of(walls: Sequence[Wall]) -> list[WallLine]:
    """Every line of these entries, in order. Read walls through this, as `line` may be None."""
    found = []
    for index, wall in enumerate(walls):
        if wall.line:
            found.append(WallLine(wall, wall.line, f"walls.{index}.line"))
        found += [WallLine(wall, x, f"walls.{index}.lines.{k}") for k, x in enumerate(wall.lines)]
    return found
