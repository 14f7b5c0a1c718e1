"""Placing piles one by one where the rules allow: for starts, repairs and setting out."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from radier.engines.optimise.layout.rules import EXACT, Layout, Rules, X
from radier.errors import NoSolutionError
from radier_solver.arrays import Floats

MOST_SITES = 6000
SEARCH_STEPS = 5  # of the setting-out grid, round a pile's place


@dataclass(eq=False)
class Placement:
    """The piles placed so far. Each new pile brings its mirror images."""

    rules: Rules
    margin: float
    placed: Floats

    @classmethod
    def with_fixed_piles(cls, rules: Rules, margin: float) -> "Placement":
        return cls(rules, margin, rules.own.piles[rules.is_fixed(rules.own), :2])

    def images(self, point: Floats) -> Floats:
        return np.unique(point * self.rules.mirrors + 0.0, axis=0)

    def image_counts(self, points: Floats) -> Floats:
        return np.asarray(np.where(self.rules.flipped & (points != 0), 2.0, 1.0).prod(axis=1))

    def gaps(self, points: Floats, others: Floats) -> Floats:
        """The distance from each point and its mirror images to the nearest of the `others`."""
        mirrored = (others[:, None] * self.rules.mirrors).reshape(-1, 2)
        apart = np.hypot(*(points[:, None] - mirrored).T)
        return np.asarray(apart.min(axis=0, initial=math.inf))

    def own_gaps(self, points: Floats) -> Floats:
        """The distance from each point to the nearest of its own mirror images."""
        apart = np.where(self.rules.flipped & (points != 0), 2 * np.abs(points), math.inf)
        return np.asarray(apart.min(axis=1))

    def clearance(self, points: Floats) -> Floats:
        return np.minimum(self.gaps(points, self.placed), self.own_gaps(points))

    def spaced(self, gaps: Floats) -> np.ndarray:
        return gaps >= self.rules.spacing + self.margin - EXACT / 2

    def open_among(self, points: Floats) -> Floats:
        points = points[self.spaced(self.clearance(points))]
        return np.asarray(points[self.rules.allows(points, self.margin)])

    def add(self, point: Floats) -> None:
        self.placed = np.concatenate([self.placed, self.images(point)])

    def lattice(self) -> Floats:
        """Open points all over the raft, on the setting-out grid if that is coarse."""
        rules, step = self.rules, self.rules.step(X)
        low, high = np.reshape(rules.outline.polygon.bounds, (2, 2))
        pitch = step * math.ceil(math.sqrt((high - low).prod() / MOST_SITES) / step)
        start = _snapped(np.zeros(2), rules)
        x, y = (
            start[k] + pitch * np.arange(low[k] // pitch, high[k] // pitch + 2) for k in range(2)
        )
        return self.open_among(np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2))


def spread(site: Placement, count: int, weight: Callable[[Floats], Floats] | None) -> None:
    """Add piles until there are `count`, each where it is furthest from the rest, by weight.

    With no weight they are packed as closely as the spacing allows.
    """
    points = site.lattice()
    sizes, gaps = site.image_counts(points), site.clearance(points)
    # An edge counts as a row of piles beyond it, which keeps new ones off the boundary.
    reach = 2.5 * site.rules.outline.depth(points)
    weights = np.sqrt(weight(points)) if weight else 0.0
    while len(site.placed) < count:
        usable = np.flatnonzero(site.spaced(gaps) & (sizes <= count - len(site.placed)))
        if not len(usable):
            raise _no_room(count)
        # With mirrors, only a lone pile at the centre can make up an odd number.
        lone = usable[sizes[usable] == 1]
        usable = lone if (count - len(site.placed)) % 2 and len(lone) else usable
        best = usable[(np.minimum(gaps, reach) * weights)[usable].argmax()]
        site.add(points[best])
        gaps = np.minimum(gaps, site.gaps(points, points[best : best + 1]))


def families(rules: Rules, layout: Layout) -> list[tuple[np.ndarray, Floats]] | None:
    """The free piles grouped with their mirror images, and the signs that take the first of each
    group to the others. None if the layout is not symmetric."""
    points, found = layout.piles[:, :2], []
    waiting = ~rules.is_fixed(layout)
    while waiting.any():
        first, members = int(waiting.argmax()), dict[int, Floats]()
        for mirror in rules.mirrors:
            apart = np.where(waiting, np.hypot(*(points - points[first] * mirror).T), math.inf)
            if apart.min() > 10 * EXACT:
                return None
            members.setdefault(first if apart[first] <= 10 * EXACT else int(apart.argmin()), mirror)
        found.append((np.array(list(members)), np.array(list(members.values()))))
        waiting[list(members)] = False
    return found


def set_out(rules: Rules, layout: Layout, margin: float = 0.0) -> Layout:
    """Move each free pile to the nearest point of the setting-out grid that the rules allow."""
    site, piles = Placement.with_fixed_piles(rules, margin), layout.piles.copy()
    steps = np.arange(-SEARCH_STEPS, SEARCH_STEPS + 1) * rules.step(X)
    nearby = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    groups = families(rules, layout)
    assert groups is not None
    anywhere = None
    for members, signs in groups:
        wanted = np.where(np.abs(piles[members[0], :2]) < 10 * EXACT, 0.0, piles[members[0], :2])
        points = _like(site, site.open_among(_snapped(wanted + nearby, rules)), len(members))
        if not len(points):
            anywhere = site.lattice() if anywhere is None else anywhere
            vacant = anywhere[site.spaced(site.gaps(anywhere, site.placed))]
            points = _like(site, vacant, len(members))
        if not len(points):
            raise _no_room(len(piles))
        point = points[np.hypot(*(points - wanted).T).argmin()]
        site.add(point)
        same_axis = ((point == 0) == (wanted == 0)).all() or len(members) in (1, len(rules.mirrors))
        piles[members, :2] = point * signs if same_axis else site.images(point)
    return layout.replacing(piles)


def _no_room(count: int) -> NoSolutionError:
    return NoSolutionError(f"{count} piles do not fit at this spacing and edge distance")


def _like(site: Placement, points: Floats, images: int) -> Floats:
    return np.asarray(points[site.image_counts(points) == images])


def _snapped(points: Floats, rules: Rules) -> Floats:
    step, origin = rules.step(X), rules.grid_origin
    return np.asarray(np.round(origin + step * np.round((points - origin) / step), 8) + 0.0)
