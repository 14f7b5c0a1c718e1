"""Many piles in space, which act on each other and on the raft through a few shapes each."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse

from radier_solver.arrays import Floats, Sparse
from radier_solver.contact.reduced import Reduction
from radier_solver.foundation.spatial_supports import SpatialSupports
from radier_solver.foundation.supports import Supports
from radier_solver.mesh.patches import Patches
from radier_solver.piles.spatial import SpatialPiles
from radier_solver.soil.interface import Soil
from radier_solver.soil.tensor import between_outsides, outsides_of, patches_by_rods
from radier_solver.soil.tensor.outside import Outside

MOST_IN_FULL = 3000  # unknowns; a larger group shares about as many shapes among its piles
FEWEST_SHAPES = 42


def large_group(supports: Supports, patches: Patches | None) -> "LargeGroup | None":
    assert isinstance(supports, SpatialSupports)
    if len(supports.embedded) == 1 or supports.embedded_count <= MOST_IN_FULL:
        return None
    soil = supports.foundation.ground.soil
    return LargeGroup(soil, supports.piles, patches, len(supports.spring_stiffness))


@dataclass(frozen=True, eq=False)
class LargeGroup:
    """The springs come after the piles, and each is its own shape."""

    soil: Soil
    piles: SpatialPiles
    patches: Patches | None
    springs: int

    @property
    def shape_count(self) -> int:
        unknowns = 6 * np.diff(self.piles.segments.first)
        return int(np.minimum(unknowns, self._shapes_each).sum()) + self.springs

    @cached_property
    def shapes(self) -> Sparse:
        """(unknown, shape)."""
        return self._joined([each.shapes for each in self._outsides], 1.0)

    @cached_property
    def loads(self) -> Sparse:
        """(shape, unknown): how much of each shape there is in a movement."""
        return self._joined([each.loads.T for each in self._outsides], 1.0)

    @cached_property
    def own(self) -> Sparse:
        """The flexibility of each pile's own ground."""
        return self._joined([each.own for each in self._outsides], 0.0)

    def through_soil(self) -> tuple[Floats, Floats]:
        """The flexibility between patches and shapes, and between different piles' shapes."""
        loads, springs = [each.loads for each in self._outsides], (0, self.springs)
        patches = self.patches
        between = between_outsides(self.soil, self.piles, loads)
        coupling = (
            patches_by_rods(self.soil, patches, self.piles, loads) if patches else between[:0]
        )
        if not self.springs:
            return coupling, between
        return np.pad(coupling, ((0, 0), springs)), np.pad(between, springs)

    def reduction(self, flexibility: Sparse) -> Reduction:
        """`flexibility` is that of the piles and springs themselves."""

        def groups() -> Iterator[tuple[Floats, Floats]]:
            for pile, (own, shapes, _) in enumerate(self._outsides):
                unknowns = self.piles.unknowns_of(pile)
                yield own + flexibility[unknowns, unknowns].toarray(), shapes
            for spring in flexibility.diagonal()[len(self.piles.site) :]:
                yield np.full((1, 1), spring), np.ones((1, 1))

        return Reduction.of(groups())

    @property
    def _shapes_each(self) -> int:
        return max(FEWEST_SHAPES, MOST_IN_FULL // len(self.piles.rods))

    @cached_property
    def _outsides(self) -> list[Outside]:
        return outsides_of(self.soil, self.piles, self.patches, self._shapes_each)

    def _joined(self, blocks: list[Floats], spring: float) -> Sparse:
        return Sparse(scipy.sparse.block_diag(blocks + [np.full((1, 1), spring)] * self.springs))
