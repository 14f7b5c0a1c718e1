"""The meshed boundary of a cavity study, about a local origin."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from radier.errors import InputError
from radier.kinds.cavity.fields import CavityFields
from radier.kinds.cavity.shapes import Cavity, Mesh, Shape, Tunnel, extent_of
from radier.study.section import unknown
from radier_solver.arrays import Floats
from radier_solver.cavity import primitives
from radier_solver.cavity.field import enclosure
from radier_solver.cavity.problem import Domain
from radier_solver.cavity.surface import Surface, joined
from radier_solver.cavity.welding import (
    MeshError,
    cell_coordinates,
    check_clear,
    check_size,
    shells_of,
    welded,
)
from radier_solver.errors import TooLargeError


@dataclass(frozen=True, eq=False)
class Geometry:
    """The meshed boundary of a study.

    The opening comes first in `surface`. Parts are named as "cavity.wall" or "body.top".
    """

    domain: Domain
    origin: Floats
    surface: Surface
    opening: Surface | None
    parts: tuple[str, ...]
    size: float | None
    coarseness: float  # that size over the usual one

    def local(self, points: object) -> Floats:
        return np.asarray(np.asarray(points, dtype=float).reshape(-1, 3) - self.origin)

    def parts_named(self, name: str | None) -> list[int]:
        """The parts that a name stands for: one, or all those of "cavity" or "body". No name means
        the opening, if any."""
        name = name if name is not None else "cavity" if self.opening else "body"
        names = [(full, *full.split(".", 1)) for full in self.parts]
        found = [index for index, known in enumerate(names) if name in known[:2]]
        if not found:
            found = [index for index, known in enumerate(names) if name == known[2]]
            if len(found) > 1:
                raise InputError(f'could be either; write "cavity.{name}" or "body.{name}"', "on")
        if not found:
            choices = dict.fromkeys(known[depth] for depth in (2, 1) for known in names)
            raise InputError(unknown(name, choices, "part"), "on")
        return found


class _Piece(NamedTuple):
    surface: Surface
    centre: Floats
    parts: tuple[str, ...]


def geometry_of(study: CavityFields) -> Geometry:
    domain: Domain = "finite" if study.body else study.soil.domain or "infinite"
    return _geometry(study.cavity, study.body, domain, study.mesh_size)


def tunnel_of(study: CavityFields) -> Tunnel | None:
    return study.cavity.tunnel if study.cavity else None


def heading_of(tunnel: Tunnel) -> Floats:
    angle = math.radians(tunnel.direction)
    return np.array([math.cos(angle), math.sin(angle), 0.0]).round(15)


def written(point: Floats) -> str:
    return f"({', '.join(f'{value:.10g}' for value in point.round(3) + 0.0)})"


@lru_cache(maxsize=4)
def _geometry(
    cavity: Cavity | None, body: Shape | None, domain: Domain, size: float | None
) -> Geometry:
    given = {key: shape for key, shape in (("cavity", cavity), ("body", body)) if shape}
    usual = next(filter(None, map(_usual_size, given.values())), None)
    if size and not usual:
        raise InputError("does not apply to a mesh that is given; remove it", "mesh_size")
    scale = size / usual if size and usual else 1.0
    pieces = {key: _piece(key, shape, scale) for key, shape in given.items()}
    # An opening that moves along the surface, or anywhere in infinite ground, keeps its equations.
    origin = next(iter(pieces.values())).centre * [1, 1, domain != "half-space"]
    placed = {key: piece.surface.moved(piece.centre - origin) for key, piece in pieces.items()}
    _check_apart(placed)
    if "body" in placed:
        placed["body"] = placed["body"].flipped()
    surface = joined(list(placed.values()))
    with _within_limit("mesh_size" if usual else "cavity.mesh"):
        check_size(len(surface.nodes))
    if domain == "half-space":
        _check_cover(surface)
    parts = tuple(f"{key}.{name}" for key, piece in pieces.items() for name in piece.parts)
    return Geometry(domain, origin, surface, placed.get("cavity"), parts, size or usual, scale)


def _usual_size(shape: Shape) -> float | None:
    """The default size of element: six elements to a quarter of a sphere, and four to a quarter of
    a tunnel."""
    if shape.sphere:
        return math.pi / 12 * shape.sphere.radius
    if shape.ellipsoid:
        return math.pi / 12 * math.cbrt(math.prod(shape.ellipsoid.radii))
    if isinstance(shape, Cavity) and shape.tunnel:
        return math.pi / 16 * extent_of(shape.tunnel)[0]
    if shape.box and isinstance(shape, Cavity):
        return min(shape.box.size) / 3
    if shape.box:
        x, y, z = shape.box.size
        return math.sqrt((x * y + y * z + z * x) / 48)
    return None


def _piece(key: str, shape: Shape, scale: float) -> _Piece:
    with _within_limit(f"{key}.mesh" if shape.mesh else "mesh_size"):
        if shape.mesh:
            piece = _given(shape.mesh, f"{key}.mesh")
        else:
            piece = _built(shape, scale * (_usual_size(shape) or 0.0))
    if isinstance(shape, Cavity) and shape.depth:
        x, y, _ = heading_of(shape.tunnel) if shape.tunnel else (0, 1, 0)
        offset = shape.offset or 0.0
        return piece._replace(centre=np.array([offset * y, -offset * x, -shape.depth]))
    return piece._replace(centre=np.array(shape.centre)) if shape.centre else piece


def _built(shape: Shape, size: float) -> _Piece:
    centre = np.zeros(3)
    if isinstance(shape, Cavity) and shape.tunnel:
        diameter, length = extent_of(shape.tunnel)
        along_y = primitives.tunnel(diameter / 2, length, size)
        turn = math.radians(shape.tunnel.direction - 90)
        return _Piece(primitives.turned(along_y, turn), centre, primitives.TUNNEL_PARTS)
    if shape.box:
        build = primitives.cavern if isinstance(shape, Cavity) else primitives.block
        return _Piece(build(shape.box.size, size), centre, primitives.BOX_PARTS)
    radii = (
        (shape.sphere.radius,) * 3 if shape.sphere else shape.ellipsoid and shape.ellipsoid.radii
    )
    assert radii
    return _Piece(primitives.ellipsoid(radii, size), centre, ("wall",))


def _given(mesh: Mesh, key: str) -> _Piece:
    coordinates = cell_coordinates(np.array(mesh.points), mesh.cells)
    centre = (coordinates.min(axis=(0, 1)) + coordinates.max(axis=(0, 1))) / 2
    parts = np.array(mesh.cell_parts or [0] * len(mesh.cells), dtype=np.int64)
    try:
        surface = welded(coordinates - centre, parts)
        check_clear(surface)
    except MeshError as error:
        where = written(error.point + centre)
        raise InputError(f"{error}, near {where}; mend the mesh", key) from None
    return _Piece(surface, centre, mesh.parts)


@contextmanager
def _within_limit(key: str) -> Iterator[None]:
    try:
        yield
    except TooLargeError as error:
        advice = "give a larger one" if key == "mesh_size" else "make it coarser"
        raise InputError(f"{error}; {advice}", key) from None


def _check_apart(placed: dict[str, Surface]) -> None:
    """Refuse openings that are not clear of one another, or not wholly within any body."""
    body, cavity = placed.get("body"), placed.get("cavity")
    if body and shells_of(body).max():
        raise InputError("must be one closed surface; give its openings as the cavity", "body.mesh")
    if body and cavity:
        misplaced = np.append(enclosure(body, cavity.nodes) - 1, enclosure(cavity, body.nodes))
        if not np.abs(misplaced).max() < 0.05:
            raise InputError("must lie wholly inside the body; move or shrink it", "cavity")
    if cavity and (shells := shells_of(cavity)).max():
        for shell in range(shells.max() + 1):
            own = Surface(cavity.nodes, cavity.elements[shells == shell], cavity.parts)
            others = cavity.nodes[np.unique(cavity.elements[shells != shell])]
            if not np.abs(enclosure(own, others)).max() < 0.05:
                problem = "has one closed surface inside another; keep only the openings' walls"
                raise InputError(problem, "cavity.mesh")


def _check_cover(surface: Surface) -> None:
    if surface.top > -1e-3 * np.median(surface.spans):
        problem = f"reaches z = {surface.top:.3g} m, but must be below the ground surface at z = 0"
        raise InputError(f"{problem}; give a greater depth, or a lower centre", "cavity")
