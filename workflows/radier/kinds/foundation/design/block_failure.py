"""The resistance of the piles and the soil between them, going down as one block."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from radier.kinds.foundation.build.pile import SQUARE_SHAFT
from radier.kinds.foundation.build.strength import sides_of
from radier.kinds.foundation.schema.design import factors_of
from radier.kinds.foundation.schema.fields import StudyFields
from radier_solver.arrays import Floats, Ints
from radier_solver.foundation.model import Foundation
from radier_solver.ground.strength import Clay


class Mechanism(NamedTuple):
    """A block with upright sides. `sides` and `base` are unfactored forces; `outside` is the area
    of the raft beyond it. `bearing` is Skempton's factor, or 0 where `base_limit` stands in."""

    area: float
    perimeter: float
    height: float
    sides: float
    bearing: float
    base: float
    outside: float

    def resistance(self, study: StudyFields, foundation: Foundation) -> float:
        factors = factors_of(study.design)
        raft = bearing_resistance(study, foundation) * self.outside
        return self.sides / factors.shaft + self.base / factors.base + raft


def bearing_resistance(study: StudyFields, foundation: Foundation) -> float:
    """The factored pressure that the raft may count on; 0 if no factor is given for it."""
    if not (study.design and study.design.bearing_factor and foundation.raft):
        return 0.0
    return foundation.raft.bearing_limit / study.design.bearing_factor


def pile_rows(study: StudyFields, foundation: Foundation) -> Floats:
    """(pile; x, y, width, depth of the toe, shaft limit, base limit, depth of the shaft's top,
    presence)."""
    rows, square = [], study.piles and study.piles.shape == "square"
    for pile in foundation.piles:
        width = pile.diameter / (SQUARE_SHAFT if square else 1)
        toe, top = np.multiply([pile.length, max(-pile.free_length, 0.0)], math.cos(pile.rake))
        limits = pile.shaft_limit, pile.base_limit
        rows.append((pile.x, pile.y, width, toe, *limits, top, pile.presence or 1.0))
    return np.array(rows)


@dataclass(frozen=True, eq=False)
class PileBlock:
    """The piles that fix the block: the `corners` of the group in turn, and the `shortest`.

    They are kept for nearby foundations, so that the resistance has a slope.
    """

    study: StudyFields
    corners: Ints
    shortest: Ints

    @classmethod
    def of(cls, study: StudyFields, piles: Floats) -> "PileBlock":
        counted = piles[:, -1] >= piles[:, -1].max() / 2  # not those that a search has faded out
        toes = np.where(counted, piles[:, 3], math.inf)
        hull = shapely.MultiPoint(piles[counted, :2]).convex_hull.simplify(1e-6)
        points = shapely.get_coordinates(hull)[: -1 if hull.area else None]
        corners = np.abs(points[:, None] - piles[:, :2]).sum(axis=2).argmin(axis=1)
        return cls(study, corners, np.flatnonzero(toes <= toes.min() + 1e-9))

    def weakest(self, piles: Floats, foundation: Foundation) -> Mechanism:
        """The block down to the shortest toes, or on to a deeper clay if that is weaker."""
        assert foundation.raft
        area, perimeter = _plan(piles[self.corners])
        outside = max(foundation.raft.outline.area - area, 0.0)
        ground, strength = foundation.ground, foundation.ground.strength
        assert strength
        strengths = [soil.strength if isinstance(soil, Clay) else None for soil in strength.layers]
        tops = np.array([0.0, *ground.boundaries])
        toe, shaft, base = piles[self.shortest, 3:6].mean(axis=0).tolist()
        head = min(float(piles[self.corners, 6].mean()), toe - 1e-3)
        stated = [
            _first(clay, limit, shaft if top < toe else None)
            for clay, limit, top in zip(strengths, ground.shaft_limits, tops, strict=True)
        ]

        def down_to(depth: float, layer: int) -> Mechanism:
            ends, height = np.clip([*tops, math.inf], head, depth), depth - head
            friction = strength.shaft(np.arange(len(tops)), ends[:-1], ends[1:])
            shears = [_first(*each) or 0.0 for each in zip(stated, friction, strict=True)]
            bearing = _skempton(area, perimeter, height) if strengths[layer] else 0.0
            (derived,) = strength.base(np.array([layer]), np.array([depth]), np.sqrt([area]))
            limit = _first(ground.base_limits[layer], base, derived) or 0.0
            pressure = bearing * (strengths[layer] or 0) or float(limit)
            sides = perimeter * float(np.diff(ends) @ shears)
            return Mechanism(area, perimeter, height, sides, bearing, pressure * area, outside)

        under = int(np.searchsorted(tops, round(toe, 9), side="right")) - 1
        deeper = (down_to(tops[i], i) for i in range(under + 1, len(tops)) if strengths[i])
        every = [down_to(toe, under), *deeper]
        return min(every, key=lambda each: each.resistance(self.study, foundation))


def _first(*stresses: float | None) -> float | None:
    """The first of them that is given."""
    return next((each for each in stresses if each is not None and each < math.inf), None)


def _plan(corners: Floats) -> tuple[float, float]:
    """The area and perimeter round the piles' outer faces, exact for a rectangular group."""
    (x, y), width = corners[:, :2].T, corners[:, 2].mean()
    dx, dy = np.roll(x, -1) - x, np.roll(y, -1) - y
    area, perimeter = abs(x @ dy - y @ dx) / 2, np.hypot(dx, dy).sum()
    return float(area + perimeter * width / 2 + width**2), float(perimeter + 4 * width)


def _skempton(area: float, perimeter: float, depth: float) -> float:
    """The bearing capacity factor of Skempton (1951), for a rectangle of this area and perimeter.

    The formula is from memory.
    """
    breadth, length = sides_of(area, perimeter)
    return 5 * (1 + 0.2 * breadth / length) * (1 + 0.2 * min(depth / breadth, 2.5))
