"""The [cavity] and [body] sections."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal

from radier.errors import InputError
from radier.kinds.cavity.mesh_file import MAX_CELLS, read_mesh
from radier.study.key_types import FileName, Key, Keys, Matrix, Scalar, Table, Vector, about
from radier.study.section import Section
from radier.study.sources import SOURCE, FromFile, Source, located, only_with_a_file
from radier.study.units import convert
from radier.study.values import LENGTH, Length, Number, Several
from radier_solver.cavity.welding import CELL_SIZES

MAX_PARTS = 50
MAX_ASPECT = 200.0
COORDINATE = Number("m", -1e8, 1e8)
POINT = Several(COORDINATE, 3, 3)
Point = tuple[float, float, float]
_Sides = Annotated[Point, Several(LENGTH, 3, 3)]
_INDEX = Number("1", 0, 1e9, whole=True)
_MESH_SIZE = {"mesh_size": "belongs at the top of the study, above the first [section]"}


class Sphere(Section):
    """A sphere, by its radius."""

    radius: Scalar[Length] = about("The sphere's radius, in m.")


class Ellipsoid(Section):
    """An ellipsoid whose axes lie along x, y and z."""

    radii: Vector[_Sides] = about("Half the ellipsoid's extent along x, y and z, in m.")

    def _check(self) -> None:
        _check_aspect(self.radii, "radii")


class Box(Section):
    """A box whose edges lie along x, y and z."""

    size: Vector[_Sides] = about("The box's extent along x, y and z, in m.")

    def _check(self) -> None:
        _check_aspect(self.size, "size")


class Tunnel(Section):
    """A level cylinder with flat ends."""

    radius: Scalar[Length | None] = about(
        "The tunnel's radius, in m. Give it or `diameter`.", default=None
    )
    diameter: Scalar[Length | None] = about(
        "The tunnel's diameter, in m. Give it or `radius`.", default=None
    )
    length: Scalar[Length | None] = about(
        "The distance between its two flat ends, in m. It is 20 diameters if left out.",
        default=None,
    )
    direction: Scalar[Annotated[float, Number("deg", -360, 360)]] = about(
        "The direction towards the face, in degrees anticlockwise from x.", default=90.0
    )

    _choices = ("radius | diameter",)

    def _check(self) -> None:
        self._require("radius", "diameter")
        _check_aspect(extent_of(self), "length")


class Mesh(Section):
    """A closed surface of triangles and quadrilaterals, in named parts."""

    points: Matrix[Annotated[tuple[Point, ...], Several(POINT, 4, 8 * MAX_CELLS)]] = about(
        "The x, y and z of each point, in m."
    )
    cells: Matrix[
        Annotated[tuple[tuple[int, ...], ...], Several(Several(_INDEX, 3, 8), 1, MAX_CELLS)]
    ] = about("The 3, 4, 6 or 8 points of each cell, by their places in `points`, from 0.")
    parts: Key[tuple[str, ...], Sequence[str]] = about(
        'The names of the parts of the surface. It is all one part, "wall", if left out.',
        default=("wall",),
    )
    cell_parts: Vector[Annotated[tuple[int, ...], Several(_INDEX, 1, MAX_CELLS)] | None] = about(
        "The part of each cell, by its place in `parts`, from 0. Every cell is in the first if it "
        "is left out.",
        default=None,
    )

    def _check(self) -> None:
        for index, cell in enumerate(self.cells):
            if len(cell) not in CELL_SIZES:
                raise InputError(f"needs 3, 4, 6 or 8 points, not {len(cell)}", f"cells.{index}")
            if max(cell) >= len(self.points):
                problem = f"has no point {max(cell)}; they run from 0 to {len(self.points) - 1}"
                raise InputError(problem, f"cells.{index}")
        if not len(set(self.parts)) == len(self.parts) <= MAX_PARTS:
            raise InputError(f"needs different names, and at most {MAX_PARTS}", "parts")
        labels = self.cell_parts or (0,) * len(self.cells)
        if len(labels) != len(self.cells) or set(labels) != set(range(len(self.parts))):
            problem = "needs a place in parts for each cell, and a cell for each part"
            raise InputError(problem, "cell_parts")


class MeshOptions(Section):
    """How to read a mesh file."""

    units: Literal["m", "cm", "mm", "ft", "in"] = about(
        "The unit of length of the mesh file.", default="m"
    )


if TYPE_CHECKING:  # the options are arguments of a shape, but not its fields
    _TakesMeshOptions = MeshOptions
else:
    _TakesMeshOptions = Section


class Shape(FromFile, _TakesMeshOptions):
    """A closed surface and its place, as for a finite body."""

    sphere: Table[Sphere | None] = about(
        "A sphere, whose one part is `wall`. Give it or another shape.", default=None
    )
    ellipsoid: Table[Ellipsoid | None] = about(
        "An ellipsoid, whose one part is `wall`. Give it or another shape.", default=None
    )
    box: Table[Box | None] = about(
        "A box, whose parts are `x_min`, `x_max`, `y_min`, `y_max`, `bottom` and `top`. Give it "
        "or another shape.",
        default=None,
    )
    mesh: Key[Mesh | None, Mesh | Keys | FileName] = about(
        "A closed surface, or a mesh file to read it from, whose named groups are its parts. Give "
        "it or another shape.",
        default=None,
    )
    centre: Vector[Annotated[Point, POINT] | None] = about(
        "The x, y and z of the middle of the box round the shape, in m. If it is left out, the "
        "shape is at the origin, or where its mesh has it.",
        default=None,
    )

    _choices: ClassVar[tuple[str, ...]] = ("sphere | ellipsoid | box | mesh",)
    _files = ("mesh",)
    _options = MeshOptions
    _refused = _MESH_SIZE | {"units": only_with_a_file(MeshOptions)["units"]}

    @classmethod
    def _read(cls, values: Mapping[str, Any], replacing: bool) -> dict[str, Any]:
        options, keys = cls._split(values)
        path, scale = located(keys["mesh"]), convert(f"1 {options.units}", "m")
        return keys | {"mesh": read_mesh(path, scale), SOURCE: Source(str(path))}

    def _check(self) -> None:
        self._require("box", "sphere", "ellipsoid", "mesh")


class Cavity(Shape):
    """The shape and the place of an opening."""

    tunnel: Table[Tunnel | None] = about(
        "A level cylinder with flat ends, whose parts are `wall`, `face` and `rear`. Give it or "
        "another shape.",
        default=None,
    )
    depth: Scalar[Length | None] = about(
        "The depth of the opening's centre, in m. Give it instead of `centre`.", default=None
    )
    offset: Scalar[Annotated[float, COORDINATE] | None] = about(
        "With `depth`, the distance of the centre along x, or to the right of a tunnel's "
        "direction, in m. It is 0 if left out.",
        default=None,
    )

    _choices = ("sphere | ellipsoid | tunnel | box | mesh", "centre | depth offset")

    def _check(self) -> None:
        self._require("sphere", "ellipsoid", "tunnel", "box", "mesh")
        if self.offset is not None:
            self._require("depth")


def extent_of(tunnel: Tunnel) -> tuple[float, float]:
    """A tunnel's diameter and its length, which is twenty diameters unless given."""
    diameter = tunnel.diameter or 2 * (tunnel.radius or 0.0)
    return diameter, tunnel.length or 20 * diameter


def _check_aspect(sides: tuple[float, ...], key: str) -> None:
    if max(sides) > MAX_ASPECT * min(sides):
        problem = f"makes the shape over {MAX_ASPECT:g} times longer than it is thick; check units"
        raise InputError(problem, key)
