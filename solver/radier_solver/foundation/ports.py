"""Where piles, springs, columns and horizontal loads meet the raft.

A port is one component of movement, averaged over a footprint at the raft's underside. A force on
it is spread with the same weights.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy.sparse

from radier_solver.arrays import Floats, Ints, Sparse, sparse
from radier_solver.foundation import footprints
from radier_solver.foundation.bodies import ABOUT_X, ABOUT_Y, ABOUT_Z, ALONG_X, ALONG_Y, DOWN
from radier_solver.foundation.footprints import Footprints
from radier_solver.foundation.model import COMPONENTS, ColumnLoad
from radier_solver.mesh.mesh import Mesh
from radier_solver.mesh.patches import Patches
from radier_solver.plate.shapes import nodal_values_at


class Head(NamedTuple):
    x: float
    y: float
    radius: float


@dataclass(frozen=True)
class Ports:
    """First each of the heads' `freedoms` in turn, for all the heads; then the columns.

    With `whole`, the last six are the mean movements of the whole raft about that point.
    """

    heads: tuple[Head, ...]
    freedoms: int
    columns: tuple[ColumnLoad, ...] = ()
    whole: tuple[float, float] | None = None

    def __len__(self) -> int:
        return len(self.heads) * self.freedoms + len(self.columns) + 6 * bool(self.whole)

    @property
    def first_column(self) -> int:
        return len(self.heads) * self.freedoms

    @cached_property
    def points(self) -> Floats:
        heads = [head[:2] for head in self.heads] * self.freedoms
        whole = [self.whole] * 6 if self.whole else []
        return np.array([*heads, *(column.at for column in self.columns), *whole]).reshape(-1, 2)

    @cached_property
    def components(self) -> Ints:
        heads = np.repeat(np.arange(self.freedoms), len(self.heads))
        columns = [COMPONENTS.index(column.component) for column in self.columns]
        return np.array([*heads, *columns, *range(6 * bool(self.whole))], dtype=np.int64)

    def on_plate(self, mesh: Mesh, patches: Patches, offset: float) -> Sparse:
        """Rows over the deflection shapes. The underside lies `offset` below the middle plane."""
        rows = []
        for spread, component in self._spread(mesh, patches):
            along_x, along_y = spread.couples[..., 0], spread.couples[..., 1]
            weights = {
                DOWN: spread.force,
                ABOUT_X: -along_y,
                ABOUT_Y: along_x,
                ALONG_X: -offset * along_x,
                ALONG_Y: -offset * along_y,
            }
            rows.append(spread.rows(mesh, weights.get(component, 0 * along_x)))
        return Sparse(scipy.sparse.vstack(rows)) if rows[1:] else rows[0]

    def in_plane(self, mesh: Mesh, patches: Patches) -> Sparse:
        """Rows over the (x, y) movements of the middle plane's nodes."""
        rows = []
        for spread, component in self._spread(mesh, patches):
            force, none = spread.force, 0 * spread.force
            weights = {
                ALONG_X: (force, none),
                ALONG_Y: (none, force),
                ABOUT_Z: (-spread.couples[..., 1] / 2, spread.couples[..., 0] / 2),
            }
            nodal = nodal_values_at(mesh, spread.points.reshape(-1, 2))
            row = Sparse((len(force), 2 * len(mesh.nodes)))
            for axis, part in enumerate(weights.get(component, ())):
                row += scipy.sparse.kron(_gathering(part) @ nodal, np.eye(1, 2, axis), "csr")
            rows.append(row)
        return Sparse(scipy.sparse.vstack(rows))

    def _spread(self, mesh: Mesh, patches: Patches) -> Iterator[tuple[Footprints, int]]:
        heads = np.array(self.heads).reshape(-1, 3)
        discs = footprints.discs(mesh.outline, heads[:, :2], heads[:, 2])
        yield from ((discs, component) for component in range(self.freedoms))
        known: dict[object, Footprints] = {}
        for column in self.columns:
            if (place := (column.at, column.size)) not in known:
                known[place] = footprints.column(mesh, *place)
            yield known[place], COMPONENTS.index(column.component)
        if self.whole:
            centre, shares = np.array([self.whole]), patches.areas / patches.areas.sum()
            whole = Footprints.around(mesh.outline, centre, patches.centroids - centre, shares)
            yield from ((whole, component) for component in range(6))


def _gathering(weights: Floats) -> Sparse:
    count, each = weights.shape
    columns = np.arange(count * each).reshape(count, each)
    return sparse(weights, np.arange(count)[:, None], columns, (count, count * each))
