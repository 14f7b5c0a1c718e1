"""A beam's loads, as forces at the points of its cells.

    Fᵢ = Pᵢ + h wᵢ q(xᵢ)

P is the point loads, q the load per length, h a cell's length and w Lobatto's weights.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.beam.cells import Cells
from radier_solver.beam.model import Load, PointLoad


@dataclass(frozen=True, eq=False)
class Loading:
    """The loads on a beam.

    `forces` and `moments` act at the cells' edges, and `intensities` at each one's points.
    """

    cells: Cells
    forces: Floats
    moments: Floats
    intensities: Floats

    @cached_property
    def at_points(self) -> Floats:
        """Every force, lumped at the cells' points."""
        forces = self.cells.lumped(self.intensities)
        forces[::3] += self.forces
        return forces

    @property
    def size(self) -> float:
        """A force to measure others by, which opposed loads do not cancel."""
        turning = np.abs(self.moments).sum() / self.cells.edges[-1]
        return float(np.abs(self.at_points).sum() + turning)

    def moment_about(self, pivot: float) -> float:
        return float(self.at_points @ (self.cells.points - pivot) + self.moments.sum())


def loading_of(loads: Sequence[Load], cells: Cells) -> Loading:
    """Lay the loads on the cells.

    Each load starts and stops at the nearest edge, and keeps its total.
    """
    forces, moments = np.zeros((2, len(cells.edges)))
    intensities = np.zeros((len(cells.lengths), 4))
    for load in loads:
        if isinstance(load, PointLoad):
            edge = cells.nearest_edge([load.at])
            forces[edge] += load.force
            moments[edge] += load.moment
            continue
        first, last = cells.nearest_edge([load.start, load.end])
        start, end = cells.edges[[first, last]]
        along = (cells.points[cells.own_points[first:last]] - start) / (end - start)
        stretch = (load.end - load.start) / (end - start)
        intensities[first:last] += stretch * (load.first + along * (load.last - load.first))
    return Loading(cells, forces, moments, intensities)
