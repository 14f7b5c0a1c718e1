"""Where piles, springs, columns and horizontal loads meet the raft.

A port is one component of movement, averaged over a footprint at the raft's underside. A force on
it is spread with the same weights.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

import numpy as np
import scipy.sparse

from radier_solver.arrays import Floats, Ints, Sparse, sparse, stacked
from radier_solver.foundation.assembly import footprints
from radier_solver.foundation.assembly.bodies import ABOUT_X, ABOUT_Y, ALONG_X, ALONG_Y
from radier_solver.foundation.assembly.footprints import Footprints, weighted_sums
from radier_solver.foundation.model import COMPONENTS, ColumnLoad, Foundation
from radier_solver.mesh.mesh import Mesh
from radier_solver.mesh.patches import Patches
from radier_solver.structures.plate.shapes import nodal_values_at


@dataclass(frozen=True)
class Ports:
    """First each of the heads' `freedoms` in turn, for all the heads; then the columns. A head is
    its x, y and radius.

    With `whole`, the last six are the mean movements of the whole raft, about the origin. With
    `drops`, each head is that far below the underside, on a rigid link.
    """

    heads: tuple[tuple[float, float, float], ...]
    freedoms: int
    columns: tuple[ColumnLoad, ...] = ()
    whole: bool = False
    drops: tuple[float, ...] = ()

    @classmethod
    def of(cls, foundation: Foundation) -> "Ports":
        """The heads are the piles', then the springs'. The columns are a building's, then the
        loads that act in plan."""
        bases = foundation.building.columns(foundation.freedoms) if foundation.building else ()
        heads = tuple((p.x, p.y, p.diameter / 2) for p in foundation.piles + foundation.springs)
        columns, drops = (*bases, *in_plan(foundation).values()), [p.drop for p in foundation.piles]
        linked = foundation.components > 3 and any(drops)
        return cls(heads, foundation.components, columns, drops=tuple(drops) if linked else ())

    def __len__(self) -> int:
        return len(self.heads) * self.freedoms + len(self.columns) + 6 * self.whole

    @property
    def first_column(self) -> int:
        return len(self.heads) * self.freedoms

    @cached_property
    def points(self) -> Floats:
        heads = [head[:2] for head in self.heads] * self.freedoms
        whole = [(0.0, 0.0)] * 6 * self.whole
        return np.array([*heads, *(column.at for column in self.columns), *whole]).reshape(-1, 2)

    @cached_property
    def components(self) -> Ints:
        heads = np.repeat(np.arange(self.freedoms), len(self.heads))
        columns = [COMPONENTS.index(column.component) for column in self.columns]
        return np.array([*heads, *columns, *range(6 * self.whole)], dtype=np.int64)

    def parts(self) -> list["Ports"]:
        """The heads, which move with a layout, and the other ports, which stay."""
        both = Ports(self.heads, self.freedoms, drops=self.drops), Ports((), 0, self.columns)
        return [part for part in both if len(part)]

    def on_plate(self, mesh: Mesh, patches: Patches, offset: float) -> Sparse:
        """Rows over the deflection shapes. The underside lies `offset` below the middle plane."""
        spreads = self._spread(mesh, patches)
        return self.linked(stacked([each.rows(mesh, which, offset) for each, which in spreads]))

    def linked(self, rows: Sparse) -> Sparse:
        """From a row for each port as if at the underside, to one for it at the end of its link."""
        if not self.drops:
            return rows
        pile, count = np.arange(len(self.drops)), len(self.heads)
        moving, turning = count * np.array([[[ALONG_X], [ALONG_Y]], [[ABOUT_Y], [ABOUT_X]]]) + pile
        levers = sparse(np.outer([-1, 1], self.drops), moving, turning, (len(self), len(self)))
        return Sparse(rows + levers @ rows)

    def in_plane(self, mesh: Mesh, patches: Patches) -> Sparse:
        """Rows over the (x, y) movements of the middle plane's nodes."""
        rows = []
        for spread, components in self._spread(mesh, patches):
            weights = np.zeros((6, *spread.couples.shape))
            weights[3, ..., 0] = weights[4, ..., 1] = spread.force
            weights[5] = spread.couples[..., ::-1] * [-0.5, 0.5]
            sums = weighted_sums(weights.reshape(6, len(spread.force), -1)[components])
            nodal = nodal_values_at(mesh, spread.points.reshape(-1, 2))
            rows.append(sums @ scipy.sparse.kron(nodal, np.eye(2)))
        return stacked(rows)

    def _spread(self, mesh: Mesh, patches: Patches) -> Iterator[tuple[Footprints, list[int]]]:
        """Each set of footprints in turn, with the components that its ports have."""
        if self.heads:
            heads = np.array(self.heads)
            yield footprints.discs(mesh.outline, heads[:, :2], heads[:, 2]), [*range(self.freedoms)]
        for place, columns in groupby(self.columns, lambda column: (column.at, column.size)):
            components = [COMPONENTS.index(column.component) for column in columns]
            yield footprints.column(mesh, *place), components
        if self.whole:
            shares, centre = patches.areas / patches.areas.sum(), np.zeros((1, 2))
            yield Footprints.around(mesh.outline, centre, patches.centroids, shares), [*range(6)]


WHOLE = Ports((), 0, whole=True)


def in_plan(foundation: Foundation) -> dict[int, ColumnLoad]:
    """The unit loads that act in a raft's plane, and so through ports, by their numbers."""
    return {
        index: load
        for index, load in enumerate(foundation.loads if foundation.raft else ())
        if isinstance(load, ColumnLoad) and load.component in COMPONENTS[ALONG_X:]
    }
