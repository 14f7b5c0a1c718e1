"""The [piles] section, and point springs."""

import math
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal

from pydantic import StrictBool

from radier.errors import InputError
from radier.kinds.foundation.common import key_hints
from radier.kinds.foundation.common.pile_groups import PileGroups
from radier.kinds.foundation.common.pile_sizes import PER_PILE, check_proportions
from radier.kinds.foundation.common.size_limits import MAX_PILES
from radier.kinds.foundation.schema.raft import CONCRETE_MODULUS
from radier.study.file_options import PileOptions, TakesPileOptions, Texts
from radier.study.key_types import (
    FileName,
    Key,
    Keys,
    Labels,
    Rows,
    Scalar,
    ScalarOrVector,
    Table,
    Vector,
    about,
)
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
    Ratio,
    Several,
    is_list,
    positive,
)

Each = float | tuple[float, ...]
_COUNT = Number("1", 1, MAX_PILES, whole=True)
_WIDTH = Several(Number("m", 1e-3, 100.0), most=MAX_PILES, single=True)


def _each(number: Number) -> Several:
    return Several(number, most=MAX_PILES, single=True)


class Grid(Section):
    """Piles in rows and columns."""

    nx: Scalar[Annotated[int, _COUNT]] = about(
        "The number of piles along x. Piles are numbered with x varying fastest."
    )
    ny: Scalar[Annotated[int, _COUNT]] = about("The number of piles along y.")
    spacing: ScalarOrVector[Annotated[Each, Several(LENGTH, 2, 2, single=True)]] = about(
        "The distance between the centres of neighbouring piles, in m: one value, or one along x "
        "and one along y."
    )
    centre: Vector[Place | None] = about(
        "The middle of the grid, in m. It is the middle of the raft's bounding box if left out.",
        default=None,
    )


class Ring(Section):
    """Piles spaced evenly round a circle."""

    radius: Scalar[Annotated[float, Number("m", 0.0, 10000.0)]] = about(
        "The radius of the circle through the piles' centres, in m."
    )
    count: Scalar[Annotated[int, _COUNT]] = about(
        "The number of piles on the circle, evenly spaced and numbered anticlockwise."
    )
    start_angle: Scalar[Annotated[float, Number("deg", -360, 360)]] = about(
        "Where the first pile stands, in degrees anticlockwise from x.", default=0.0
    )
    centre: Vector[Place | None] = about(
        "The centre of the circle, in m. It is the middle of the raft's bounding box if left out.",
        default=None,
    )


class Piles(FromFile, TakesPileOptions):
    """The piles. Each number takes one value for all of them, or a list with one for each."""

    grid: Table[Grid | None] = about(
        "Places the piles in rows and columns. Give it, `positions`, `rings` or `table`.",
        default=None,
    )
    positions: Key[
        Annotated[tuple[Point, ...], Several(POINT, most=MAX_PILES)] | None, Rows | FileName
    ] = about(
        "The x and y of each pile's head, in m, or a file to read them from. Give it instead of "
        "`grid`.",
        default=None,
    )
    rings: Key[tuple[Ring, ...] | None, Sequence[Ring | Keys]] = about(
        "Places the piles on circles. Give it instead of `grid`.", default=None, min_length=1
    )
    names: Labels[Texts | None] = about(
        "A mark for each pile. Without it piles are known by their numbers, from 0.", default=None
    )
    groups: Labels[PileGroups | None] = about(
        "The name of each pile's group, or one name for all of them. A search may give each group "
        "rules of its own. A pile whose name is empty is in no group, as all are without this key.",
        default=None,
    )
    length: ScalarOrVector[Annotated[Each, _each(Number("m", 0.001, 500.0))]] = about(
        "The length that lies in the ground, along the pile's axis, in m. It is required, unless "
        "a file gives it.",
        default=...,
    )
    diameter: ScalarOrVector[Annotated[Each, _WIDTH]] = about(
        "The diameter of the shaft, or the side of a square pile, in m. It is required, unless a "
        "file gives it.",
        default=...,
    )
    shape: Literal["round", "square"] = about(
        "The shape of the piles' cross-section.", default="round"
    )
    wall_thickness: ScalarOrVector[Annotated[Each, _each(LENGTH)] | None] = about(
        "Makes the pile a tube with a wall this thick, in m, which is taken as plugged. Without "
        "it the pile is solid.",
        default=None,
    )
    base_diameter: ScalarOrVector[Annotated[Each, _WIDTH] | None] = about(
        "The diameter of an enlarged base, in m, up to four times the shaft's. It is the shaft's "
        "if left out.",
        default=None,
    )
    modulus: ScalarOrVector[Annotated[Each, _each(positive("kPa"))]] = about(
        "Young's modulus of the pile, in kPa. It is 30 GPa if left out.", default=CONCRETE_MODULUS
    )
    stiffness_ratio: ScalarOrVector[Annotated[Each, _each(positive("1"))] | None] = about(
        "The pile's modulus over the soil's mean along the pile. Give it instead of `modulus`.",
        default=None,
    )
    rigid: StrictBool = about(
        "Makes the piles perfectly rigid, instead of giving them a modulus.", default=False
    )
    stiffness: ScalarOrVector[Annotated[Each, _each(positive("kN/m"))] | None] = about(
        "The stiffness of each pile as a spring, in kN/m. It is needed under a bed of springs, "
        "and applies only there.",
        default=None,
    )
    shaft_limit: ScalarOrVector[Annotated[Each, _each(STRESS)] | None] = about(
        "The greatest shear on the shaft, in kPa, in layers that have no limit of their own. "
        "Without it the limit follows from any strength, or else there is none.",
        default=None,
    )
    base_limit: ScalarOrVector[Annotated[Each, _each(STRESS)] | None] = about(
        "The greatest pressure under the base, in kPa, in layers that have no limit of their own. "
        "Without it the limit follows from any strength, or else there is none.",
        default=None,
    )
    shaft_limit_factor: Scalar[Ratio] = about(
        "Multiplies the limit of every shaft, however it was given or found.", default=1.0
    )
    base_limit_factor: Scalar[Ratio] = about(
        "Multiplies the limit of every base, however it was given or found.", default=1.0
    )
    element: Literal["segments", "quadratic"] = about(
        "Whether each pile is cut into segments, or is Mendonça's single quadratic element, which "
        "is for linear analysis.",
        default="segments",
    )
    head: Literal["pinned", "fixed"] = about(
        "Whether heads are pinned or built into the raft. With no raft, a fixed head is held "
        "against tilting; under a raft, a pinned pile still twists with it.",
        default="pinned",
    )
    rake: ScalarOrVector[Annotated[Each, _each(Number("deg", 0.0, 45.0))]] = about(
        "The pile's angle from the vertical, in degrees.", default=0.0
    )
    rake_direction: ScalarOrVector[Annotated[Each, _each(Number("deg", -360, 360))] | None] = about(
        "The direction in which the toe moves out, in degrees anticlockwise from x. It is outward "
        "from the middle of the group if left out.",
        default=None,
    )
    free_length: ScalarOrVector[Annotated[Each, _each(Number("m", 0.0, 100.0))]] = about(
        "The height of the head above the ground, in m. A cap on such piles needs `raft.contact = "
        '"none"`.',
        default=0.0,
    )
    head_depth: ScalarOrVector[Annotated[Each, _each(Number("m", -100.0, 100.0))]] = about(
        "The depth of the head below the raft's underside, in m, as in a pit; `length` runs from "
        "there. A head above it is negative, and the shaft then carries nothing down to it.",
        default=0.0,
    )
    model: Literal["auto", "vertical", "general"] = about(
        'Whether piles carry only "vertical" force, or bend too in the "general" model. "auto" '
        'takes the general model when the study needs it, and "vertical" refuses such a study.',
        default="auto",
    )

    _choices = ("grid | positions | rings", "modulus | stiffness_ratio | rigid")
    _refused = only_with_a_file(PileOptions) | key_hints.PILES
    _files = ("table", "positions")
    _options = PileOptions

    @classmethod
    def _read(cls, values: Mapping[str, Any], replacing: bool) -> dict[str, Any]:
        from radier.kinds.foundation.inputs.schedule import piles_from_file  # seldom needed

        key = cls._file_key(values) or ""
        return piles_from_file(key, *cls._split(values), replacing, cls._rivals)

    @classmethod
    def _displaced(cls, key: str) -> list[str]:
        return ["grid", "positions", "rings", "table", "names", "groups"]

    @classmethod
    def _rivals(cls, key: str) -> list[str]:  # type: ignore[override]
        """The keys that setting this one replaces.

        Marks and groups go with the piles that they were given for.
        """
        return [*super()._rivals(key), *(["names", "groups"] if key in ("grid", "rings") else [])]

    @classmethod
    def _outdated(cls, old: Mapping[str, Any], key: str, value: Any) -> list[str]:
        """Another number of positions replaces the groups, which a schedule may give unasked."""
        listed = key == "positions" and all(map(is_list, (old.get("groups"), old.get(key), value)))
        return ["groups"] if listed and len(old["groups"]) == len(old[key]) != len(value) else []

    def _check(self) -> None:
        """Check that the keys fit together.

        A new grid or new rings also replace the names, which belonged to the old piles.
        """
        self._require("grid", "positions", "rings")
        count = count_of(self)
        if count > MAX_PILES:
            layout = self._given("grid", "rings")[0]
            raise InputError(f"gives {count:,} piles; the limit is {MAX_PILES:,}", layout)
        for key in (*PER_PILE, "names", "groups"):
            value = getattr(self, key)
            if isinstance(value, tuple) and len(value) != count:
                raise InputError(f"has {len(value)} values for {count} piles", key)
        keys = ("length", "diameter", "base_diameter", "wall_thickness")
        for sizes in set(zip(*(each(self, key) for key in keys), strict=True)):
            check_proportions(*sizes)
        if self._given("head_depth"):
            self._check_heads()
        if self.names and len(set(self.names)) < count:
            twice = next(name for name in self.names if self.names.count(name) > 1)
            raise InputError(f"{twice!r} names two piles", "names")

    def _check_heads(self) -> None:
        if any(each(self, "head_depth")) and any(each(self, "free_length")):
            problem = "cannot be given together with free_length; for a head above the ground"
            raise InputError(f"{problem}, give a negative head_depth", "head_depth")
        sizes = zip(toe_depths(self), each(self, "head_depth"), each(self, "diameter"), strict=True)
        for pile, (toe, head, width) in enumerate(sizes):
            if (head or 0.0) < 0 and toe < (width or 0.0):
                problem = f"{head:g} m leaves less than a diameter of pile {label(self, pile)}"
                raise InputError(f"{problem} in the ground", "head_depth")


class Spring(Section):
    """A linear spring under the raft, which does not act through the soil."""

    at: Vector[Place] = about("The x and y of the spring, in m.")
    stiffness: Scalar[Annotated[float, positive("kN/m")]] = about(
        "The spring's stiffness, in kN/m."
    )
    diameter: Scalar[Length | None] = about(
        "The diameter over which its force is spread, in m. If left out, it acts as a column with "
        "no size does.",
        default=None,
    )


def count_of(piles: Piles) -> int:
    if piles.grid:
        return piles.grid.nx * piles.grid.ny
    return len(piles.positions or ()) + sum(ring.count for ring in piles.rings or ())


def each(piles: Piles, key: str) -> tuple[float | None, ...]:
    """A key's value for each pile, whether it was given once or as a list."""
    value = getattr(piles, key)
    return value if isinstance(value, tuple) else (value,) * count_of(piles)


def groups_of(piles: Piles) -> tuple[str, ...]:
    """Each pile's group. It is "" for a pile that is in none."""
    groups = piles.groups or ""
    return groups if isinstance(groups, tuple) else (groups,) * count_of(piles)


def toe_depths(piles: Piles) -> list[float]:
    """How far each toe is below the top of the soil."""
    sizes = zip(*(each(piles, key) for key in ("head_depth", "length", "rake")), strict=True)
    return [(h or 0.0) + (x or 0.0) * math.cos(math.radians(rake or 0.0)) for h, x, rake in sizes]


def label(piles: Piles, index: int) -> str:
    """A pile's mark, or else its number from 0; and its place in the file that it came from."""
    name = piles.names[index] if piles.names else str(index)
    source = source_of(piles)
    if source and len(source.places) == count_of(piles):
        return f"{name} ({source.file}, {source.places[index]})"
    return name


def positions_of(piles: Piles, origin: Point, middle: Point) -> tuple[Point, ...]:
    """Each pile's x and y from `origin`. A grid or ring with no centre stands at `middle`."""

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
