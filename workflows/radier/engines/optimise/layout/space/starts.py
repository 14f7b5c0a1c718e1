"""Layouts for a descent to start from."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import compress, cycle

import numpy as np
from scipy.spatial import KDTree

from radier.engines.optimise.layout.space.compliance import CLEARANCES, broken
from radier.engines.optimise.layout.space.layouts import (
    COLUMNS,
    DIAMETER,
    LENGTH,
    MILLIMETRE,
    Layout,
)
from radier.engines.optimise.layout.space.placement import Placement, is_symmetric, set_out, spread
from radier.engines.optimise.layout.space.rules import Rules
from radier.errors import NoSolutionError
from radier.kinds.foundation.schema.piles import each
from radier_solver.arrays import Floats
from radier_solver.foundation.assembly.unit_loads import resultant
from radier_solver.foundation.model import AreaLoad

PATTERNS = ("own", "even", "under_loads", "central", "from_best")
MARGIN = 2 * MILLIMETRE  # kept in hand for rounding positions


@dataclass(frozen=True)
class Start:
    """A recipe for a layout to descend from.

    `parent` holds the rows of the best layout so far, for the pattern that reworks it.
    """

    pattern: str
    count: int
    variant: int
    diameter: float | None = None
    parent: Sequence[Sequence[float]] = ()

    def layout(self, rules: Rules) -> Layout:
        random = np.random.default_rng([rules.settings.seed, self.variant])
        own = rules.own
        as_given = self.pattern == "own" and self.count == len(own.piles)
        as_given = as_given and not self.variant and is_symmetric(rules, own)
        if as_given or not rules.varies("position"):
            layout = own.replacing(own.piles.copy())
        else:
            layout = self._placed(rules, random)
        free = ~rules.is_fixed(layout)
        if self.diameter:
            layout.piles[free, DIAMETER] = self.diameter
        for column in (LENGTH, DIAMETER):
            if span := rules.span(column):
                # With nothing else to vary, scattered sizes make a different start.
                scatter = 0.3 * (bool(self.variant) and not rules.varies("position"))
                factors = np.exp(scatter * random.normal(size=free.sum()))
                layout.piles[free, column] = np.clip(factors * layout.piles[free, column], *span)
        return set_out(rules, layout, MARGIN) if broken(rules, layout) & CLEARANCES else layout

    def _placed(self, rules: Rules, random: np.random.Generator) -> Layout:
        inherited = {"own": rules.own.piles, "from_best": self.parent}
        model = np.array(inherited.get(self.pattern, ()), dtype=float).reshape(-1, len(COLUMNS))
        weight = _weight(rules, self.pattern, self.count, random)
        site = Placement.with_fixed_piles(rules, MARGIN)
        fixed = len(site.placed)
        # Keep most of a layout that is reworked, and let its shortest piles go first.
        staying = self.count - random.integers(1, max(2, self.count // 6) + 1)
        worth = model[:, LENGTH] * np.exp(0.5 * random.normal(size=len(model)))
        for point in model[np.argsort(-worth), :2]:
            fits = len(site.placed) + len(site.images(point)) <= staying
            if fits and len(Placement(rules, 0.0, site.placed).open_among(point[None])):
                site.add(point)
        try:
            spread(site, self.count, weight)
        except NoSolutionError:
            spread(site := Placement.with_fixed_piles(rules, MARGIN), self.count, None)
        return _filled(rules, site.placed[fixed:], model)


def _filled(rules: Rules, points: Floats, model: Floats) -> Layout:
    """Piles at the points, sized like the nearest of the model's or else like the study's own.
    Fixed piles keep their numbers where they can.

    Where the heads are at several depths, each pile has that of the nearest of the study's.
    """
    own, fixed = rules.own, rules.is_fixed(rules.own)
    patterns = cycle(own.sources[~fixed])
    sources = [int(next(patterns)) for _ in points]
    if len(set(compress(each(rules.section, "head_depth"), ~fixed))) > 1:
        sources = own.sources[~fixed][KDTree(own.piles[~fixed, :2]).query(points)[1]].tolist()
    piles = own.piles[sources]
    piles[:, :2] = points
    if len(model):
        nearest = model[KDTree(model[:, :2]).query(points)[1]]
        for column in filter(rules.span, (LENGTH, DIAMETER)):
            piles[:, column] = nearest[:, column]
    for pile in own.sources[fixed]:
        place = min(pile, len(piles))
        piles = np.insert(piles, place, own.piles[pile], axis=0)
        sources.insert(place, pile)
    return Layout(piles, np.array(sources))


def _weight(
    rules: Rules, pattern: str, count: int, random: np.random.Generator
) -> Callable[[Floats], Floats]:
    """How densely piles are wanted at each point."""
    outline, model = rules.outline, rules.model
    reach = math.sqrt(outline.area / count)
    power = random.uniform(0.7, 2.0)

    def load(points: Floats) -> Floats:
        density = np.zeros(len(points))
        intensities = np.abs(model.intensities).max(axis=0)
        for (_, shape, _), intensity in zip(model.unit_loads, intensities, strict=True):
            force, *moments = resultant(shape, model.plan.outline or outline)
            if force:
                width = max(reach, math.sqrt(force) / 2 if isinstance(shape, AreaLoad) else 0.0)
                distance = np.hypot(*(points + rules.centre - np.divide(moments, force)).T) / width
                density += intensity * force / width**2 * np.exp(-(distance**2) / 2)
        return np.asarray((density / (density.max() or 1.0) + 0.02) ** power)

    def weight(points: Floats) -> Floats:
        depth = outline.depth(points)
        shape = {"even": np.ones(len(points)), "central": (depth / depth.max()) ** power}
        base = shape[pattern] if pattern in shape else load(points)
        return np.asarray(base * np.exp(0.15 * random.normal(size=len(points))))

    return weight
