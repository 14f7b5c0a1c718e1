"""The joint between the walls' feet and the plate, whose meshes need not match.

A station's foot moves by a weighted mean of the plate's movement along the strips beside it. The
weights are the dual shapes of a mortar joint (Wohlmuth 2000), which pass any linear field on
exactly, so that a rigid movement strains nothing. Deflection and stretching are read on the wall's
middle line, where a line load acts too. Slopes are averaged over a square, about as wide as the
wall has spread by the plate's middle plane, since couples on a mere line would put infinite moments
in the plate at the wall's end.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse

from radier_solver.arrays import Floats, Sparse, composite_gauss, gauss, sparse, stacked
from radier_solver.mesh.mesh import Mesh
from radier_solver.structures.plate.shapes import deflection_at, nodal_values_at
from radier_solver.structures.walls.mesh import WallMesh

ALONG, ALONG_WEIGHTS = composite_gauss(3)
_SIDE, _SIDE_WEIGHTS = gauss(4)
SQUARE = (_SIDE[:, None] + 1j * _SIDE).ravel() - (0.5 + 0.5j)
SQUARE_WEIGHTS = np.outer(_SIDE_WEIGHTS, _SIDE_WEIGHTS).ravel()


@dataclass(frozen=True, eq=False)
class Joint:
    """Its *samples* are the plate's deflection at the `points`, then its movements along x and y
    there, and then its slopes along x and y over a square about each."""

    plate: Mesh
    walls: WallMesh
    widths: Floats
    """The side of those squares, for each strip."""

    @cached_property
    def points(self) -> Floats:
        start, end = self.walls.stations[self.walls.strips.T][:, :, None]
        return np.asarray(start + ALONG[:, None] * (end - start)).reshape(-1, 2)

    @cached_property
    def places(self) -> Floats:
        """Where each sample is taken."""
        return np.vstack([self.points] * 3 + [self._squares] * 2)

    def sampling(self, coefficients: Sparse, loose: Floats) -> Sparse:
        """From the unknowns of the plate and then of its membrane, three to a node each, to the
        samples. `coefficients` and `loose` are those of a `Plate` and a `Membrane`."""
        on_line, around = (nodal_values_at(self.plate, x) for x in (self.points, self._squares))
        pick = np.eye(3)[:, None]
        moved = stacked([Sparse(scipy.sparse.kron(on_line, pick[k])) for k in (0, 1)])
        slopes = stacked([Sparse(scipy.sparse.kron(around, pick[k])) for k in (1, 2)])
        deflection = deflection_at(self.plate, self.points) @ coefficients
        blocks = [[deflection, None], [None, moved * loose], [slopes, None]]
        return Sparse(scipy.sparse.block_array(blocks))

    def feet(self, offsets: Floats) -> Sparse:
        """From the samples to each station's six movements, but for its spin about z. Each foot
        stands its offset above the plate's middle plane."""
        strips, count = self.walls.strips, len(self.walls.stations)
        weights = np.array([2 - 3 * ALONG, 3 * ALONG - 1]) * ALONG_WEIGHTS
        shares = self.walls.lengths[:, None, None] * weights
        shares /= np.bincount(strips.ravel(), shares.sum(axis=2).ravel())[strips, None]
        columns = np.arange(len(self.points)).reshape(len(strips), 1, -1)
        mean = sparse(shares, strips[..., None], columns, (count, len(self.points)))
        slope = Sparse(scipy.sparse.kron(mean, SQUARE_WEIGHTS[None]))
        lever, none = Sparse(slope * offsets[:, None]), Sparse(mean.shape)
        blocks: list[list[Sparse | None]] = [
            [None, mean, None, lever, None],
            [None, None, mean, None, lever],
            [-mean, None, None, None, None],
            [None, None, None, None, -slope],
            [None, None, None, slope, None],
            [none, None, None, None, None],
        ]
        by_station = np.arange(6 * count).reshape(6, count).T.ravel()
        return Sparse(Sparse(scipy.sparse.block_array(blocks))[by_station])

    def gathered(self, on_samples: Floats) -> Floats:
        """(point; downward force, forces along x and y, work on the slopes along x and y)."""
        count = len(self.points)
        forces, couples = on_samples[: 3 * count], on_samples[3 * count : len(self.places)]
        return np.vstack([forces.reshape(3, -1), couples.reshape(2, count, -1).sum(axis=2)]).T

    @cached_property
    def _squares(self) -> Floats:
        """What overhangs the plate is read at its edge, and never on another part of it."""
        sides = np.repeat(self.walls.tangents @ [1, 1j] * self.widths, len(ALONG))
        offsets = np.outer(sides, SQUARE).ravel()
        middles, outline = np.repeat(self.points, len(SQUARE), axis=0), self.plate.outline
        points = outline.nearest(middles + np.column_stack([offsets.real, offsets.imag]))
        held = outline.part_of(points) == outline.part_of(middles)
        return np.where(held[:, None], points, middles)
