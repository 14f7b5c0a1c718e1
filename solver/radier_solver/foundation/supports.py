"""Piles and springs as sets of forces under the raft."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import scipy.sparse

from radier_solver.arrays import Floats, Ints, Sparse
from radier_solver.foundation.model import Foundation, Pile, Spring
from radier_solver.piles.segments import (
    SHAFT_SEGMENTS,
    PileSegments,
    PileShape,
    divide_piles,
    shortening,
)

SEARCH_SEGMENTS = 5
MANY_PILES = 250  # beyond which memory counts for more than a pile's last 0.1 %
SEGMENTS_OF_MANY = 6
_divided = lru_cache(maxsize=64)(divide_piles)


@lru_cache(maxsize=64)
def _shortening(shapes: tuple[PileShape, ...], boundaries: tuple[float, ...], count: int) -> Sparse:
    return shortening(_divided(shapes, boundaries, count))


@dataclass(frozen=True, eq=False)
class Supports:
    """Heads are the piles, then the springs. A pile in a continuum has a force for each segment
    and its base; a pile given as a spring has one, like any spring."""

    foundation: Foundation

    @cached_property
    def embedded(self) -> tuple[Pile, ...]:
        return tuple(pile for pile in self.foundation.piles if pile.spring is None)

    @cached_property
    def shapes(self) -> tuple[PileShape, ...]:
        return tuple(PileShape(*pile[:5]) for pile in self.embedded)

    @cached_property
    def segments(self) -> PileSegments:
        return _divided(self.shapes, self.foundation.ground.boundaries, self.segment_count)

    @property
    def segment_count(self) -> int:
        if self.foundation.pile_element == "quadratic":
            return 2 * SHAFT_SEGMENTS  # they only trace the curve of its shear
        if self.foundation.searching:
            return SEARCH_SEGMENTS
        return SHAFT_SEGMENTS if len(self.embedded) <= MANY_PILES else SEGMENTS_OF_MANY

    @cached_property
    def heads(self) -> Floats:
        """(head, x y radius)."""
        heads: list[Pile | Spring] = [*self.foundation.piles, *self.foundation.springs]
        return np.array([(head.x, head.y, head.diameter / 2) for head in heads]).reshape(-1, 3)

    @cached_property
    def spring_stiffness(self) -> Floats:
        piles = [pile.spring for pile in self.foundation.piles if pile.spring is not None]
        return np.array([*piles, *(spring.stiffness for spring in self.foundation.springs)], float)

    @cached_property
    def basis(self) -> Sparse | None:
        """(segment force, unknown), where the unknowns are fewer than the segments."""
        if self.foundation.pile_element == "segments" or not self.embedded:
            return None
        segments = self.segments
        blocks = [
            _quadratic(segments.levels[segments.forces_of(p)]) for p in range(len(self.embedded))
        ]
        return Sparse(scipy.sparse.block_diag(blocks))

    @cached_property
    def head_of(self) -> Ints:
        """The head that each unknown hangs from."""
        count = len(self.embedded)
        embedded = self.segments.owner if self.basis is None else np.repeat(np.arange(count), 4)
        return np.concatenate([embedded, np.arange(count, len(self.heads))])

    def segment_forces(self, unknowns: Floats) -> Floats:
        embedded = unknowns[: len(unknowns) - len(self.spring_stiffness)]
        return embedded if self.basis is None else self.basis @ embedded

    def by_unknown(self, by_segment: Floats) -> Floats:
        """Columns for each segment force, turned into columns for every unknown."""
        columns = by_segment if self.basis is None else by_segment @ self.basis
        springs = len(self.spring_stiffness)
        return np.pad(columns, ((0, 0), (0, springs))) if springs else columns

    def on_both_sides(self, between_segments: Floats) -> Floats:
        """A symmetric block, turned into one between the unknowns."""
        return self.by_unknown(self.by_unknown(between_segments).T).T

    @cached_property
    def own_flexibility(self) -> Sparse:
        """The piles' shortening and the springs' own, times the ground's modulus."""
        modulus, segments = self.foundation.ground.modulus, self.segments
        total = _shortening(
            self.shapes, self.foundation.ground.boundaries, self.segment_count
        ).copy()
        stiffness = np.array([pile.axial_stiffness for pile in self.embedded])
        total.data *= (modulus / stiffness)[segments.owner[total.indices]]
        if self.basis is not None:
            total = Sparse(self.basis.T @ total @ self.basis)
        if len(self.spring_stiffness):
            springs = scipy.sparse.diags_array(modulus / self.spring_stiffness)
            total = Sparse(scipy.sparse.block_diag([total, springs]))
        return total

    @cached_property
    def limits(self) -> tuple[Floats, Floats]:
        """The least and greatest value of each unknown. A base carries no tension."""
        lower, upper = np.full((2, len(self.head_of)), [[-math.inf], [math.inf]])
        piles = self.foundation.piles
        if self.embedded and self.basis is None:
            count = len(self.segments.levels)
            upper[:count] = self._segment_limits()
            lower[:count] = -upper[:count]
            lower[self.segments.bases] = 0.0
        elif piles and not self.embedded:
            shaft = np.array([pile.shaft_limit * pile.perimeter * pile.length for pile in piles])
            lower[: len(piles)] = -shaft
            upper[: len(piles)] = shaft + [pile.base_limit * pile.base_area for pile in piles]
        return lower, upper

    @property
    def limited(self) -> bool:
        """Whether any force has an upper limit."""
        ground, piles = self.foundation.ground, self.foundation.piles
        own = any(min(pile.shaft_limit, pile.base_limit) < math.inf for pile in piles)
        return own or any(limit is not None for limit in ground.shaft_limits + ground.base_limits)

    def _segment_limits(self) -> Floats:
        ground, segments = self.foundation.ground, self.segments
        owner, bases = segments.owner, segments.bases
        own = np.array(
            [(p.shaft_limit, p.perimeter, p.base_limit, p.base_area) for p in self.embedded]
        )
        lengths = np.diff(segments.levels, append=0.0)
        lengths[bases] = 0.0
        layer = np.searchsorted(ground.boundaries, segments.levels + lengths / 2, side="right")
        stress = np.array(ground.shaft_limits, dtype=float)[layer]
        stress[bases] = np.array(ground.base_limits, dtype=float)[layer[bases]]
        default, area = own[owner, 0], own[owner, 1] * lengths
        default[bases], area[bases] = own[:, 2], own[:, 3]
        return np.asarray(np.where(np.isnan(stress), default, stress) * area)


def _quadratic(levels: Floats) -> Floats:
    """Mendonça's (1997) one-element pile: three quadratic shapes of shaft shear, and the base."""
    t = levels / levels[-1]
    above = np.column_stack([1 - (1 - t) ** 3, t * t * (3 - 2 * t), t**3])
    block = np.zeros((len(levels), 4))
    block[:-1, :3], block[-1, 3] = np.diff(above, axis=0), 1.0
    return block
