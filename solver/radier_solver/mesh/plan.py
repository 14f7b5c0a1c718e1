"""What a mesh is asked to resolve. It never depends on stiffness, so sweeps can share it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from radier_solver.arrays import Point
from radier_solver.mesh.outline import Outline

ELEMENTS_ACROSS = 12


class Focus(NamedTuple):
    """A concentrated force, spread over a disc."""

    x: float
    y: float
    radius: float


class Footprint(NamedTuple):
    """A load on a rectangle about the line from `start` to `end`, whose width is cut into so
    many `divisions`. A wall or a line load has no width."""

    start: Point
    end: Point
    width: float = 0.0
    divisions: int = 0


@dataclass(frozen=True)
class MeshPlan:
    """An outline, with the forces, the lines (edges of zones and loaded regions) and the footprints
    to refine round. A `quick` mesh is kept small, at the cost of its peak moments. With `couples`,
    each force has a ring inside its own disc too."""

    outline: Outline
    requested_size: float | None = None
    foci: tuple[Focus, ...] = ()
    lines: tuple[tuple[Point, Point], ...] = ()
    footprints: tuple[Footprint, ...] = ()
    quick: bool = False
    couples: bool = False

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """The hash, kept because every cached part of every case is looked up by its plan."""
        return hash((self.outline, self.requested_size, self.foci, self.lines, self.footprints))

    @cached_property
    def size(self) -> float:
        return self.requested_size or default_size(self.outline)

    @cached_property
    def fineness(self) -> float:
        """How much finer than the default the mesh is; local refinement keeps pace with it."""
        return default_size(self.outline) / self.size


def default_size(outline: Outline) -> float:
    """The default size of element.

    It lies between what the area and the width call for, so a strip gets few but enough rows.
    """
    return math.sqrt(math.sqrt(outline.area) * outline.width) / ELEMENTS_ACROSS
