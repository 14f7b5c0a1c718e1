"""Reading a surface from a mesh file, as the values that a study holds."""

import io
from collections import Counter
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

import numpy as np

from radier.errors import InputError
from radier.io.files.text import MAX_BYTES
from radier_solver.arrays import Ints
from radier_solver.cavity.welding import MAX_NODES

MAX_CELLS = MAX_NODES // 2
SUFFIXES = (
    *(".msh", ".vtu", ".vtk", ".xdmf", ".inp", ".med", ".nas", ".bdf", ".mesh"),
    *(".stl", ".obj", ".off", ".ply"),
)
_POINTS_OF = {"triangle": 3, "quad": 4, "triangle6": 6, "quad8": 8, "quad9": 8}
UNNAMED = "wall"


def read_mesh(path: Path, scale: float) -> dict[str, Any]:
    """The triangles and quadrilaterals in a mesh file.

    Points, lines and solid cells are passed over.
    """
    try:
        return _surface_of(_opened(path), scale)
    except InputError as error:
        raise InputError(f"{path} {error.problem}", "mesh") from None


def _surface_of(mesh: Any, scale: float) -> dict[str, Any]:
    blocks = {index: block for index, block in enumerate(mesh.cells) if block.dim == 2}
    for block in blocks.values():
        if block.type not in _POINTS_OF:
            problem = f"has {block.type} cells; use linear or quadratic triangles or quadrilaterals"
            raise InputError(problem)
    count = sum(map(len, blocks.values()))
    if not count or mesh.points.shape[1] != 3:
        raise InputError("has no surface in three dimensions; save its faces as cells")
    if count > MAX_CELLS:
        raise InputError(f"has {count:,} faces, and the limit is {MAX_CELLS:,}")
    cells = [cell[: _POINTS_OF[block.type]] for block in blocks.values() for cell in block.data]
    used = np.unique(np.concatenate(cells))
    if used[0] < 0 or used[-1] >= len(mesh.points):
        raise InputError("has a cell whose points are missing; save it again")
    cells, names = _once_each(cells, [name for index in blocks for name in _names(mesh, index)])
    parts = list(dict.fromkeys(names))
    return {
        "points": (scale * mesh.points[used].astype(float)).tolist(),
        "cells": [np.searchsorted(used, cell).tolist() for cell in cells],
        "parts": parts,
        "cell_parts": [parts.index(name) for name in names],
    }


def _once_each(cells: list[Ints], names: list[str]) -> tuple[list[Ints], list[str]]:
    """The cells without repeats. Gmsh's format 2 gives a cell once for each group that it is in."""
    sizes, homes = Counter(names), dict[bytes, str]()
    for cell, name in sorted(zip(cells, names, strict=True), key=lambda pair: sizes[pair[1]]):
        homes.setdefault(cell.tobytes(), name)
    kept = [index for index, cell in enumerate(cells) if homes[cell.tobytes()] == names[index]]
    return [cells[index] for index in kept], [names[index] for index in kept]


def _opened(path: Path) -> Any:
    import meshio

    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"must end in one of {' '.join(SUFFIXES)}")
    if not path.is_file():
        raise InputError("does not exist; a path is relative to the study file")
    if path.stat().st_size > MAX_BYTES:
        raise InputError(f"is larger than the limit of {MAX_BYTES // 10**6} MB")
    try:
        # On a bad file meshio prints, and then raises anything at all or exits.
        with (
            redirect_stdout(io.StringIO()),
            redirect_stderr(io.StringIO()),
            np.errstate(all="ignore"),
        ):
            return meshio.read(path)
    except (Exception, SystemExit):
        problem = f"cannot be read as a {path.suffix} mesh; save it again"
        raise InputError(problem) from None


def _names(mesh: Any, block: int) -> list[str]:
    """The name of each cell's set or physical group. A cell in several sets takes the smallest."""
    names = np.full(len(mesh.cells[block]), UNNAMED, dtype=object)
    if "gmsh:physical" in mesh.cell_data:
        tags = np.asarray(mesh.cell_data["gmsh:physical"][block])
        for name, (tag, dimension) in mesh.field_data.items():
            names[(tags == tag) & (dimension == 2)] = name
    sets = {name: own for name, own in mesh.cell_sets.items() if not name.startswith("gmsh:")}
    for name in sorted(sets, key=lambda name: -sum(map(np.size, sets[name]))):
        if block < len(sets[name]) and sets[name][block] is not None:
            names[np.asarray(sets[name][block], dtype=int)] = name
    return list(names)
