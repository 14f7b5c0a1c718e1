"""The [cavity] and [body] sections."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal

from radier.errors import InputError
from radier.kinds.cavity.mesh_file import MAX_CELLS, read_mesh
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
    radius: Length


class Ellipsoid(Section):
    """Half its extent along x, y and z."""

    radii: _Sides

    def _check(self) -> None:
        _check_aspect(self.radii, "radii")


class Box(Section):
    """Its extent along x, y and z."""

    size: _Sides

    def _check(self) -> None:
        _check_aspect(self.size, "size")


class Tunnel(Section):
    """A level cylinder with flat ends. `direction` is from x, anticlockwise, towards the face."""

    radius: Length | None = None
    diameter: Length | None = None
    length: Length | None = None
    direction: Annotated[float, Number("deg", -360, 360)] = 90.0

    _choices = ("radius | diameter",)

    def _check(self) -> None:
        self._require("radius", "diameter")
        _check_aspect(extent_of(self), "length")


class Mesh(Section):
    """A closed surface. `cell_parts` gives each cell's place in `parts`."""

    points: Annotated[tuple[Point, ...], Several(POINT, 4, 8 * MAX_CELLS)]
    cells: Annotated[tuple[tuple[int, ...], ...], Several(Several(_INDEX, 3, 8), 1, MAX_CELLS)]
    parts: tuple[str, ...] = ("wall",)
    cell_parts: Annotated[tuple[int, ...], Several(_INDEX, 1, MAX_CELLS)] | None = None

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
    units: Literal["m", "cm", "mm", "ft", "in"] = "m"


class Shape(FromFile):
    """A closed surface, and where the middle of the box round it is."""

    sphere: Sphere | None = None
    ellipsoid: Ellipsoid | None = None
    box: Box | None = None
    mesh: Mesh | None = None
    centre: Annotated[Point, POINT] | None = None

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
    """An opening. `depth` is to its centre; `offset` is along x, or to the right of a tunnel."""

    tunnel: Tunnel | None = None
    depth: Length | None = None
    offset: Annotated[float, COORDINATE] | None = None

    _choices = ("sphere | ellipsoid | tunnel | box | mesh", "centre | depth offset")

    def _check(self) -> None:
        self._require("sphere", "ellipsoid", "tunnel", "box", "mesh")
        if self.offset is not None:
            self._require("depth")


def extent_of(tunnel: Tunnel) -> tuple[float, float]:
    """Its diameter and its length, which is twenty diameters unless given."""
    diameter = tunnel.diameter or 2 * (tunnel.radius or 0.0)
    return diameter, tunnel.length or 20 * diameter


def _check_aspect(sides: tuple[float, ...], key: str) -> None:
    if max(sides) > MAX_ASPECT * min(sides):
        problem = f"makes the shape over {MAX_ASPECT:g} times longer than it is thick; check units"
        raise InputError(problem, key)
