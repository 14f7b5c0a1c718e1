"""The free numbers of a layout, and the geometric constraints on them."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from radier.engines.optimise.layout.placement import families
from radier.engines.optimise.layout.rules import DIAMETER, EXACT, LENGTH, Layout, Rules
from radier_solver.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Variables:
    """The map from a descent's free numbers to a layout.

    Entry (pile, column) of the layout is `signs × numbers[index]`, or stays as it is where the
    index is −1. Mirror images and piles of one length class share their numbers.
    """

    rules: Rules
    layout: Layout
    index: Ints
    signs: Floats

    @classmethod
    def of(
        cls, rules: Rules, layout: Layout, columns: list[int], classes: Ints | None = None
    ) -> "Variables":
        index, signs = np.full(layout.piles.shape, -1), np.ones(layout.piles.shape)
        alone = [(pile, np.ones((1, 2))) for pile in np.argwhere(~rules.is_fixed(layout))]
        on_axis = np.pad(rules.flipped, (0, 2)) & (np.abs(layout.piles) < 10 * EXACT)
        for number, (members, mirrors) in enumerate(families(rules, layout) or alone):
            signs[members, :2] = mirrors
            for column in columns:
                group = classes[members[0]] if classes is not None and column == LENGTH else number
                index[members, column] = -1 if on_axis[members[0], column] else 4 * group + column
        free = index >= 0
        index[free] = np.unique(index[free], return_inverse=True)[1]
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
        return self.layout.replacing(
            np.where(self._free, self.signs * numbers[self.index], self.layout.piles)
        )

    def gather(self, gradients: Floats) -> Floats:
        """Turn gradients shaped (row, pile, column) into gradients by the free numbers."""
        total = np.zeros((len(self.columns), len(gradients)))
        np.add.at(total, self.index[self._free], (gradients * self.signs)[:, self._free].T)
        return total.T

    def bounds(self, reach: float) -> Floats:
        """The least and the greatest value of each free number, as two rows.

        Piles move no further than `reach` along each axis.
        """
        limits = self.numbers + np.array([[-reach], [reach]])
        for column in (LENGTH, DIAMETER):
            if span := self.rules.span(column):
                step = self.rules.step(column)
                ends = (
                    math.ceil(span[0] / step - 1e-9) * step,
                    math.floor(span[1] / step + 1e-9) * step,
                )
                limits[:, self.columns == column] = np.sort(ends)[:, None]
        return np.asarray(limits)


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
        sides, distances = rules.fences
        apart = np.hypot(*_from_sides(points[:, None], sides).T).T
        near = np.argwhere((apart < distances + travel) & moving[:, None])
        return cls(variables, pairs[moving[pairs].any(axis=1)], near, margin)

    def at(self, numbers: Floats) -> tuple[Floats, Floats]:
        """The distances, and their derivatives by the numbers."""
        variables, rules = self.variables, self.variables.rules
        points, (sides, distances) = variables.layout_for(numbers).piles[:, :2], rules.fences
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
