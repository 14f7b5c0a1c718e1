"""The [piles] section, and point springs."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import Field, StrictBool

from radier.errors import InputError
from radier.kinds.foundation import guesses
from radier.kinds.foundation.pile_sizes import PER_PILE, check_proportions
from radier.kinds.foundation.raft import CONCRETE_MODULUS
from radier.kinds.foundation.size_limits import MAX_PILES
from radier.study.file_options import PileOptions, Texts
from radier.study.section import Section
from radier.study.sources import FromFile, only_with_a_file, source_of
from radier.study.values import (
    LENGTH,
    POINT,
    STRESS,
    Length,
    Number,
    Place,
    Point,
    Several,
    positive,
)

Each = float | tuple[float, ...]
_COUNT = Number("1", 1, MAX_PILES, whole=True)
_WIDTH = Several(Number("m", 1e-3, 100.0), most=MAX_PILES, single=True)


def _each(number: Number) -> Several:
    return Several(number, most=MAX_PILES, single=True)


class Grid(Section):
    """Rows and columns about `centre`, which is the middle of the raft unless given."""

    nx: Annotated[int, _COUNT]
    ny: Annotated[int, _COUNT]
    spacing: Annotated[Each, Several(LENGTH, 2, 2, single=True)]
    centre: Place | None = None


class Ring(Section):
    """Piles evenly round a circle, anticlockwise from `start_angle`."""

    radius: Annotated[float, Number("m", 0.0, 1e4)]
    count: Annotated[int, _COUNT]
    start_angle: Annotated[float, Number("deg", -360, 360)] = 0.0
    centre: Place | None = None


class Piles(FromFile):
    """Sizes, stiffnesses, limits and rakes take one value, or a list with one per pile."""

    grid: Grid | None = None
    positions: Annotated[tuple[Point, ...], Several(POINT, most=MAX_PILES)] | None = None
    rings: Annotated[tuple[Ring, ...], Field(min_length=1)] | None = None
    names: Texts | None = None
    length: Annotated[Each, _each(Number("m", 1e-3, 500.0))]
    diameter: Annotated[Each, _WIDTH]
    shape: Literal["round", "square"] = "round"
    wall_thickness: Annotated[Each, _each(LENGTH)] | None = None
    base_diameter: Annotated[Each, _WIDTH] | None = None
    modulus: Annotated[Each, _each(positive("kPa"))] = CONCRETE_MODULUS
    stiffness_ratio: Annotated[Each, _each(positive("1"))] | None = None
    rigid: StrictBool = False
    stiffness: Annotated[Each, _each(positive("kN/m"))] | None = None
    shaft_limit: Annotated[Each, _each(STRESS)] | None = None
    base_limit: Annotated[Each, _each(STRESS)] | None = None
    element: Literal["segments", "quadratic"] = "segments"
    head: Literal["pinned", "fixed"] = "pinned"
    rake: Annotated[Each, _each(Number("deg", 0.0, 45.0))] = 0.0
    rake_direction: Annotated[Each, _each(Number("deg", -360, 360))] | None = None
    free_length: Annotated[Each, _each(Number("m", 0.0, 100.0))] = 0.0
    model: Literal["auto", "vertical", "general"] = "auto"

    _choices = ("grid | positions | rings", "modulus | stiffness_ratio | rigid")
    _refused = only_with_a_file(PileOptions) | guesses.PILES
    _files = ("table", "positions")
    _options = PileOptions

    @classmethod
    def _read(cls, values: Mapping[str, Any], replacing: bool) -> dict[str, Any]:
        from radier.kinds.foundation.inputs.schedule import piles_from_file  # seldom needed

        key = cls._file_key(values) or ""
        return piles_from_file(key, *cls._split(values), replacing, cls._rivals)

    @classmethod
    def _displaced(cls, key: str) -> list[str]:
        return ["grid", "positions", "rings", "table", "names"]

    @classmethod
    def _rivals(cls, key: str) -> list[str]:  # type: ignore[override]
        """Marks go with the piles that they were given for."""
        return [*super()._rivals(key), *(["names"] if key in ("grid", "rings") else [])]

    def _check(self) -> None:
        self._require("grid", "positions", "rings")
        count = count_of(self)
        if count > MAX_PILES:
            layout = self._given("grid", "rings")[0]
            raise InputError(f"gives {count:,} piles; the limit is {MAX_PILES:,}", layout)
        for key in (*PER_PILE, "names"):
            value = getattr(self, key)
            if isinstance(value, tuple) and len(value) != count:
                raise InputError(f"has {len(value)} values for {count} piles", key)
        keys = ("length", "diameter", "base_diameter", "wall_thickness")
        for sizes in set(zip(*(each(self, key) for key in keys), strict=True)):
            check_proportions(*sizes)
        if self.names and len(set(self.names)) < count:
            twice = next(name for name in self.names if self.names.count(name) > 1)
            raise InputError(f"{twice!r} names two piles", "names")


class Spring(Section):
    """A linear spring under the raft, which does not act through the soil."""

    at: Place
    stiffness: Annotated[float, positive("kN/m")]
    diameter: Length | None = None


def count_of(piles: Piles) -> int:
    if piles.grid:
        return piles.grid.nx * piles.grid.ny
    return len(piles.positions or ()) + sum(ring.count for ring in piles.rings or ())


def each(piles: Piles, key: str) -> tuple[float | None, ...]:
    value = getattr(piles, key)
    return value if isinstance(value, tuple) else (value,) * count_of(piles)


def label(piles: Piles, index: int) -> str:
    """A pile's mark, or else its number from 0; and its place in the file that it came from."""
    name = piles.names[index] if piles.names else str(index)
    source = source_of(piles)
    if source and len(source.places) == count_of(piles):
        return f"{name} ({source.file}, {source.places[index]})"
    return name


def positions_of(piles: Piles, origin: Point, middle: Point) -> tuple[Point, ...]:
    """Measured from `origin`. `middle` is where a grid or ring with no centre stands."""

    def local(point: Point | None) -> Point:
        x, y = point or middle
        return x - origin[0], y - origin[1]

    if grid := piles.grid:
        x, y = local(grid.centre)
        dx, dy = grid.spacing if isinstance(grid.spacing, tuple) else (grid.spacing,) * 2
        columns = [x + (i - (grid.nx - 1) / 2) * dx for i in range(grid.nx)]
        return tuple((x, y + (j - (grid.ny - 1) / 2) * dy) for j in range(grid.ny) for x in columns)
    points = [local(point) for point in piles.positions or ()]
    for ring in piles.rings or ():
        x, y = local(ring.centre)
        angles = [math.radians(ring.start_angle + 360 * i / ring.count) for i in range(ring.count)]
        points += [(x + ring.radius * math.cos(a), y + ring.radius * math.sin(a)) for a in angles]
    return tuple(points)
