"""The parts of a foundation that can move rigidly: each separate cap, or each pile with no cap.

A body moves down, turns so as to settle along x and along y, and with six freedoms also moves along
x and y and turns in plan. Turns are measured at the body's `size` from its centre, so that
all of these are lengths, and the forces that do work on them are comparable.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from radier_solver.arrays import Floats, Ints, Sparse, even_rows, sparse
from radier_solver.foundation.assembly.unit_loads import part_resultants
from radier_solver.foundation.model import COMPONENTS, ColumnLoad, Load
from radier_solver.mesh.mesh import Mesh
from radier_solver.mesh.outline import Outline

DOWN, ABOUT_X, ABOUT_Y, ALONG_X, ALONG_Y, ABOUT_Z = range(6)  # the order of `COMPONENTS`
# Takes components along and about x, y and z to that order.
FROM_AXES = np.eye(6)[[2, 3, 4, 0, 1, 5]] * np.array([[-1], [1], [1], [1], [1], [1]])


@dataclass(frozen=True, eq=False)
class Bodies:
    """Each has the first `freedoms` of the six movements."""

    centres: Floats
    sizes: Floats
    freedoms: int
    outline: Outline | None = None

    @classmethod
    def of_raft(cls, outline: Outline, heads: Floats, freedoms: int) -> "Bodies":
        """A cap is centred on its `heads`, so that a turn which nothing resists comes out as 0."""
        centres = shapely.get_coordinates(shapely.centroid(outline.parts))
        part = outline.part_of(heads)
        for body in np.unique(part):
            centres[body] = heads[part == body].mean(axis=0)
        return cls(centres, np.sqrt(shapely.area(outline.parts)), freedoms, outline)

    @property
    def width(self) -> int:
        return len(self.sizes) * self.freedoms

    def holding(self, points: Floats) -> Ints:
        """The body that each point is on."""
        if self.outline:
            return self.outline.part_of(points)
        return np.asarray(KDTree(self.centres).query(points)[1], dtype=np.int64)

    def work(self, points: Floats, components: Ints | int = DOWN) -> Sparse:
        """(unit force or moment, movement): the work of each, which is also how far it moves."""
        body, rows = self.holding(points), np.arange(len(points))
        x, y = (points - self.centres[body]).T / self.sizes[body]
        table = np.zeros((6, 6, len(points)))
        table[DOWN, 0] = table[ALONG_X, 3] = table[ALONG_Y, 4] = 1.0
        table[DOWN, 1], table[DOWN, 2], table[ALONG_X, 5], table[ALONG_Y, 5] = x, y, -y, x
        table[ABOUT_Y, 1] = table[ABOUT_Z, 5] = 1 / self.sizes[body]
        table[ABOUT_X, 2] = -1 / self.sizes[body]
        columns = self.freedoms * body[:, None] + np.arange(self.freedoms)
        values = table[components, : self.freedoms, rows]
        return even_rows(values, columns, self.width)

    def work_of_loads(self, loads: tuple[Load, ...]) -> Floats:
        """(unit load, movement), from the loads' own geometry."""
        work = np.zeros((len(loads), len(self.sizes), self.freedoms))
        columns = {i: load for i, load in enumerate(loads) if isinstance(load, ColumnLoad)}
        points = np.array([load.at for load in columns.values()]).reshape(-1, 2)
        components = np.array([COMPONENTS.index(load.component) for load in columns.values()], int)
        work[list(columns)] = self.work(points, components).toarray().reshape(-1, *work.shape[1:])
        for index, load in enumerate(loads):
            if not isinstance(load, ColumnLoad):
                assert self.outline
                totals = part_resultants(load, self.outline)
                moments = (totals[:, 1:] - totals[:, :1] * self.centres) / self.sizes[:, None]
                work[index, :, :3] = np.column_stack([totals[:, 0], moments])
        return work.reshape(len(loads), self.width)

    def shapes(self, mesh: Mesh) -> Sparse:
        """(deflection shape, movement): the plate's rigid settlement."""
        corners = np.arange(3 * len(mesh.triangles))
        shape = (9 * len(mesh.triangles), len(mesh.nodes))
        placing = sparse(np.ones(1), corners // 3 * 9 + corners % 3, mesh.triangles.ravel(), shape)
        return Sparse(placing @ self.work(mesh.nodes))
