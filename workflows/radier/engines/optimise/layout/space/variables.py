"""The free numbers of a layout, and the geometric constraints on them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from radier.engines.optimise.layout.space.layouts import (
    COLUMNS,
    DIAMETER,
    LENGTH,
    PRESENCE,
    SAME_PLACE,
    SIZES,
    Layout,
)
from radier.engines.optimise.layout.space.placement import families
from radier.engines.optimise.layout.space.rules import Rules
from radier_solver.arrays import Floats, Ints

FAINT = 0.01  # the least presence of a pile that is fading, at which it still has slopes


@dataclass(frozen=True, eq=False)
class Variables:
    """The map from a descent's free numbers to a layout.

    Entry (pile, column) of the layout is `signs × numbers[index]`, or stays as it is where the
    index is −1. Mirror images share their numbers, and so do the sizes of a group that is alike.
    """

    rules: Rules
    layout: Layout
    index: Ints
    signs: Floats

    @classmethod
    def of(
        cls, rules: Rules, layout: Layout, columns: Sequence[int], classed: bool = False
    ) -> "Variables":
        """If `classed`, sizes that come in classes are shared by all the piles that have them."""
        piles, count = layout.piles, len(layout.piles)
        owners, signs = np.full(piles.shape, -1), np.ones(piles.shape)
        for members, mirrors in families(rules, layout):
            owners[members], signs[members, :2] = members[0], mirrors
        for freedom, own in rules.by_freedom(layout):
            if freedom.alike:
                owners[own, LENGTH] = owners[own, DIAMETER] = own.argmax()
        for column in SIZES if classed else ():
            if rules.classes(column):
                owners[:, column] = count + np.unique(piles[:, column], return_inverse=True)[1]
        free = rules.may_change(layout) & np.isin(range(len(COLUMNS)), columns)
        free[:, :2] &= ~(rules.flipped & (np.abs(piles[:, :2]) < SAME_PLACE))
        index, labels = np.full(piles.shape, -1), len(COLUMNS) * owners + range(len(COLUMNS))
        index[free] = np.unique(labels[free], return_inverse=True)[1]
        return cls(rules, layout, index, signs)

    @cached_property
    def _free(self) -> np.ndarray:
        return self.index >= 0

    @cached_property
    def columns(self) -> Ints:
        """The column of the layout that each number belongs to."""
        columns = np.zeros(self.index.max() + 1, dtype=np.int64)
        columns[self.index[self._free]] = np.nonzero(self._free)[1]
        return columns

    @cached_property
    def numbers(self) -> Floats:
        """The free numbers of the layout; the mean where several piles share one."""
        which = self.index[self._free]
        totals = np.bincount(which, (self.signs * self.layout.piles)[self._free])
        return np.asarray(totals / np.bincount(which))

    def layout_for(self, numbers: Floats) -> Layout:
        chosen = self.signs * np.append(numbers, 0.0)[self.index]
        return self.layout.replacing(np.where(self._free, chosen, self.layout.piles))

    def gather(self, gradients: Floats) -> Floats:
        """Turn gradients shaped (row, pile, column) into gradients by the free numbers."""
        total = np.zeros((len(self.columns), len(gradients)))
        np.add.at(total, self.index[self._free], (gradients * self.signs)[:, self._free].T)
        return total.T

    def bounds(self, reach: float) -> Floats:
        """The least and the greatest value of each free number, as two rows.

        Piles move no further than `reach` along each axis.
        """
        piles = self.layout.piles
        low, high = (self.signs * piles + side for side in (-reach, reach))
        low[:, PRESENCE], high[:, PRESENCE] = FAINT, 1.0
        for freedom, own in self.rules.by_freedom(self.layout):
            for column in filter(freedom.varies, SIZES):
                low[own, column], high[own, column] = freedom.span(column)
        return np.array([-self.least(-low), self.least(high)])

    def least(self, values: Floats) -> Floats:
        """For each free number, the least of the values, shaped as the piles, that it stands
        for."""
        found = np.full(len(self.columns), math.inf)
        np.minimum.at(found, self.index[self._free], values[self._free])
        return found


@dataclass(frozen=True, eq=False)
class Clearances:
    """Distances to spare between piles, and from each pile to each fence that it can reach.

    Each distance is convex, so a step that meets their linear forms meets them all, and no pile
    can cross a fence, however the outline turns.
    """

    variables: Variables
    pairs: Ints
    near: Ints
    margin: float

    @classmethod
    def within(cls, variables: Variables, reach: float, margin: float) -> "Clearances":
        rules, points = variables.rules, variables.layout.piles[:, :2]
        moving = np.asarray((variables.index[:, :2] >= 0).any(axis=1))
        travel = math.sqrt(2) * reach + margin
        pairs = KDTree(points).query_pairs(rules.spacing + 2 * travel, output_type="ndarray")
        sides, distances, groups = rules.fences
        apart = np.hypot(*_from_sides(points[:, None], sides).T).T
        for freedom, own in rules.by_freedom(variables.layout):
            apart[np.ix_(own, ~np.isin(groups, ["", freedom.name]))] = math.inf
        near = np.argwhere((apart < distances + travel) & moving[:, None])
        return cls(variables, pairs[moving[pairs].any(axis=1)], near, margin)

    def at(self, numbers: Floats) -> tuple[Floats, Floats]:
        """The distances, and their derivatives by the numbers."""
        variables, rules = self.variables, self.variables.rules
        points, (sides, distances, _) = variables.layout_for(numbers).piles[:, :2], rules.fences
        (one, other), (pile, side) = self.pairs.T, self.near.T
        vectors = np.concatenate(
            [points[one] - points[other], _from_sides(points[pile], sides[side])]
        )
        lengths = np.maximum(np.hypot(*vectors.T), 1e-12)
        units = vectors / lengths[:, None]
        needed = np.concatenate([np.full(len(one), rules.spacing), distances[side]])
        rates = np.zeros((len(lengths), len(numbers) + 1))  # the last column takes what is not free
        for piles, sign in ((np.concatenate([one, pile]), 1), (other, -1)):
            rows = np.arange(len(piles))[:, None]
            directions = sign * units[: len(piles)] * variables.signs[piles, :2]
            np.add.at(rates, (rows, variables.index[piles, :2]), directions)
        return lengths - needed - self.margin, rates[:, :-1]


def _from_sides(points: Floats, sides: Floats) -> Floats:
    """Vectors to the points from the nearest place on each side."""
    along, offset = sides[:, 1] - sides[:, 0], points - sides[:, 0]
    share = (offset * along).sum(axis=-1) / np.maximum((along**2).sum(axis=-1), 1e-300)
    return np.asarray(offset - np.clip(share, 0, 1)[..., None] * along)
