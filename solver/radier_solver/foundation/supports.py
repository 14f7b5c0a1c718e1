"""Piles and springs as sets of vertical forces under the raft."""

import copy
import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import ClassVar

import numpy as np
import scipy.sparse

from radier_solver.arrays import Floats, Ints, Sparse, even_rows, gauss
from radier_solver.foundation.building import springs_of
from radier_solver.foundation.model import Foundation, Pile, Spring
from radier_solver.foundation.resistance import Resistance
from radier_solver.mesh.patches import Patches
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
PIECES_IN_MOVING_GROUND = 16  # of a pile's length; the ground then loads its middle too
PIECES_OF_A_GROUP = 1600

Displacements = Callable[[Floats], Floats]
"""From points (x, y, z) to their movements, with z up."""


@lru_cache(maxsize=64)
def _divided(
    shapes: tuple[PileShape, ...], boundaries: tuple[float, ...], count: int, pieces: int
) -> tuple[PileSegments, Sparse]:
    """With their shortening."""
    segments = divide_piles(shapes, boundaries, count).cut_into(pieces)
    return segments, shortening(segments)


@dataclass(frozen=True, eq=False)
class Supports:
    """Heads are the piles, then the springs. A pile in a continuum has a force for each segment
    and its base; a pile given as a spring has one, like any spring. A building's springs come last.
    """

    foundation: Foundation
    freedoms: ClassVar[int] = 1
    """How many of each head's movements the supports feel."""

    @cached_property
    def embedded(self) -> tuple[Pile, ...]:
        return tuple(pile for pile in self.foundation.piles if pile.spring is None)

    @cached_property
    def key(self) -> Hashable:
        """All that places the unknowns."""
        return (self._division, self.foundation.pile_element, len(self.spring_stiffness))

    @cached_property
    def segments(self) -> PileSegments:
        return _divided(*self._division)[0]

    @property
    def pieces(self) -> int:
        """No segment is longer than its pile over this."""
        foundation = self.foundation
        if not (foundation.ground_moves and self.embedded) or foundation.searching:
            return 1
        return max(1, min(PIECES_IN_MOVING_GROUND, PIECES_OF_A_GROUP // len(self.embedded)))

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
        foundation = self.foundation
        piles = [pile.spring for pile in foundation.piles if pile.spring is not None]
        own = np.array([*piles, *(spring.stiffness for spring in foundation.springs)], float)
        if not foundation.building:
            return own
        return np.append(own, springs_of(foundation.building, 6 if foundation.general else 3)[0])

    @cached_property
    def head_of(self) -> Ints:
        """The head that each unknown hangs from; one past the last for a building's springs."""
        springs = len(self.embedded) + np.arange(len(self.spring_stiffness))
        return np.concatenate([self._owners, np.minimum(springs, len(self.heads))])

    @property
    def embedded_count(self) -> int:
        """Of the unknowns that act on the soil."""
        return len(self._owners)

    @cached_property
    def at_heads(self) -> Sparse:
        """(unknown, port of a head), without a building's springs."""
        heads = self.head_of[self.head_of < len(self.heads), None]
        return even_rows(np.ones(heads.shape), heads, self.freedoms * len(self.heads))

    @property
    def pins(self) -> Sparse:
        """(port of a head, pin): the ways in which piles can turn under the raft."""
        return Sparse((self.freedoms * len(self.heads), 0))

    @property
    def axial(self) -> Ints:
        """The unknown that is the axial force of each segment and base."""
        return np.arange(self.embedded_count)

    def segment_forces(self, unknowns: Floats) -> Floats:
        embedded = unknowns[self.axial]
        return embedded if self._basis is None else self._basis @ embedded

    def by_patches(self, patches: Patches) -> Floats:
        """The soil's flexibility between surface patches and every unknown."""
        if not self.embedded:
            return np.zeros((len(patches.areas), len(self.head_of)))
        soil = self.foundation.ground.continuum
        return self._by_unknown(soil.patches_by_piles(patches, self.segments))

    def by_points(self, points: Floats) -> Floats:
        if not self.embedded:
            return np.zeros((len(points), len(self.head_of)))
        soil = self.foundation.ground.continuum
        return self._by_unknown(soil.points_by_piles(points, self.segments))

    def between(self) -> Floats:
        if not self.embedded:
            return np.zeros((len(self.head_of),) * 2)
        block = self.foundation.ground.continuum.between_piles(self.segments)
        return self._by_unknown(self._by_unknown(block).T).T

    def feeling(self, displacements: Displacements) -> Floats:
        """A movement of the ground, as each unknown feels it. Springs feel none."""
        segments, (along, weights) = self.segments, gauss(3)
        depths = segments.levels[:, None] + self.resistance.lengths[:, None] * along
        places = np.repeat(segments.centres[segments.owner], len(along), axis=0)
        moved = displacements(np.column_stack([places, -depths.ravel()]))
        return np.asarray(self._by_unknown((-moved[:, 2].reshape(depths.shape) @ weights)[None])[0])

    @cached_property
    def own_flexibility(self) -> Sparse:
        """The piles' and the springs' own, times the ground's modulus."""
        total = self._of_piles(self.foundation.ground.modulus)
        if len(self.spring_stiffness):
            springs = self.foundation.ground.modulus / self.spring_stiffness
            total = Sparse(scipy.sparse.block_diag([total, scipy.sparse.diags_array(springs)]))
        return total

    @cached_property
    def resistance(self) -> Resistance:
        cosines = np.ones(len(self.embedded))
        return Resistance(self.foundation.ground, self.embedded, self.segments, cosines)

    @cached_property
    def limits(self) -> tuple[Floats, Floats]:
        """The least and greatest value of each axial force. A base carries no tension."""
        lower, upper = np.full((2, len(self.head_of)), [[-math.inf], [math.inf]])
        piles = self.foundation.piles
        if self.embedded and self._basis is None:
            lower[self.axial], upper[self.axial] = -self.resistance.axial, self.resistance.axial
            lower[self.axial[self.segments.bases]] = 0.0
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
        by_layer = any(limit is not None for limit in ground.shaft_limits + ground.base_limits)
        return own or by_layer or ground.interface is not None

    def yielding(self) -> tuple[Ints, Floats]:
        """For each unknown that acts on the soil: its segment, and the force at which it alone
        would slip. That is infinite where bounds, or nothing, limit it."""
        capacity = self.resistance.axial.copy()
        capacity[self.segments.bases] = math.inf
        return np.arange(len(capacity)), capacity

    @cached_property
    def _division(self) -> tuple[tuple[PileShape, ...], tuple[float, ...], int, int]:
        shapes = tuple(PileShape(*pile[:5]) for pile in self.embedded)
        return shapes, self.foundation.ground.boundaries, self.segment_count, self.pieces

    @cached_property
    def _owners(self) -> Ints:
        count = len(self.embedded)
        return self.segments.owner if self._basis is None else np.repeat(np.arange(count), 4)

    @cached_property
    def _basis(self) -> Sparse | None:
        """(segment force, unknown), where the unknowns are fewer than the segments."""
        if self.foundation.pile_element == "segments" or not self.embedded:
            return None
        segments = self.segments
        blocks = [
            _quadratic(segments.levels[segments.forces_of(p)]) for p in range(len(self.embedded))
        ]
        return Sparse(scipy.sparse.block_diag(blocks))

    def _by_unknown(self, by_segment: Floats) -> Floats:
        """Columns for each force on the soil, turned into columns for every unknown."""
        columns = by_segment if self._basis is None else by_segment @ self._basis
        springs = len(self.spring_stiffness)
        return np.pad(columns, ((0, 0), (0, springs))) if springs else columns

    def _of_piles(self, modulus: float) -> Sparse:
        unit = _divided(*self._division)[1]
        softness = [modulus / pile.axial_stiffness for pile in self.embedded]
        total = copy.copy(unit)  # which shares its pattern, and spares SciPy's checks of it
        total.data = unit.data * np.repeat(softness, np.diff(self.segments.first) ** 2)
        return total if self._basis is None else Sparse(self._basis.T @ total @ self._basis)


def _quadratic(levels: Floats) -> Floats:
    """Mendonça's (1997) one-element pile: three quadratic shapes of shaft shear, and the base."""
    t = levels / levels[-1]
    above = np.column_stack([1 - (1 - t) ** 3, t * t * (3 - 2 * t), t**3])
    block = np.zeros((len(levels), 4))
    block[:-1, :3], block[-1, 3] = np.diff(above, axis=0), 1.0
    return block
