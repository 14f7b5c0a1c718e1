"""Numbering the unknowns, and choosing the points at which equations are written."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Floats, Ints
from radier_solver.cavity.elements import PLACES
from radier_solver.cavity.problem import Problem
from radier_solver.cavity.surface import SMOOTH

PER_PART = 15  # known values: 9 stresses, 3 tractions and 3 displacements
INSET = 0.6  # of the way from an element's middle to its node


class Inset(NamedTuple):
    """An equation written inside an element, for a traction that jumps at the node nearby."""

    element: int
    place: Floats
    axis: int
    row: int


@dataclass(frozen=True, eq=False)
class Unknowns:
    """The numbering of the unknowns.

    `columns[element, term, axis]` are as `kernels.add_equations` takes them. The `count` unknowns
    come first, and known values are numbered back from the end.
    """

    columns: Ints
    count: int
    node_rows: Ints
    insets: list[Inset]


def numbered(problem: Problem) -> Unknowns:
    """Number the unknowns of a problem.

    A node has one unknown along each axis. Where held faces meet at a sharp edge, each has a
    traction of its own, and the node's equation gives way to one inside each face.
    """
    surface, axes = problem.surface, np.arange(3)
    held = np.broadcast_to(problem.held[surface.parts, None], (len(surface.parts), 8, 3))
    known = (PER_PART * (surface.parts - len(problem.held)))[:, None, None]
    node_rows = np.arange(surface.nodes.size).reshape(-1, 3)
    own = node_rows[surface.elements]
    displacements = node_rows.ravel().copy()
    displacements[own[held]] = np.broadcast_to(known + 12 + axes, own.shape)[held]
    tractions = np.where(held, own, known + 9 + axes)

    count, insets = node_rows.size, []
    normals = surface.at_nodes.normals.reshape(-1, 8, 3)
    for unknown in np.unique(own[held & surface.sharp[surface.elements, None]]):
        axis = int(unknown % 3)
        faces = _faces(np.argwhere((own == unknown)[..., axis] & held[..., axis]), normals)
        for index, face in enumerate(faces if len(faces) > 1 else []):
            row, count = (count, count + 1) if index else (int(unknown), count)
            tractions[face[:, 0], face[:, 1], axis] = row
            insets.append(Inset(int(face[0, 0]), INSET * PLACES[face[0, 1]], axis, row))
            node_rows.flat[unknown] = -1
    # Along a held axis the unknown traction is the whole of it: its stresses are set to zero.
    stresses = known + 3 * axes + axes[:, None]
    columns = np.concatenate([displacements[own], tractions, stresses], axis=1)
    return Unknowns(columns, count, node_rows, insets)


def _faces(users: Ints, normals: Floats) -> list[Ints]:
    """Pairs of an element and its node, in groups that meet smoothly."""
    faces = []
    while len(users):
        own = normals[users[:, 0], users[:, 1]]
        alike = own @ own[0] > SMOOTH
        faces.append(users[alike])
        users = users[~alike]
    return faces
