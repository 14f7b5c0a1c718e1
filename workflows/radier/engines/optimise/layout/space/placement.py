"""Placing piles one by one where the rules allow: for starts, repairs and setting out."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from radier.engines.optimise.layout.space.layouts import EXACT, SAME_PLACE, Layout, X, mirror_images
from radier.engines.optimise.layout.space.rules import Rules
from radier.errors import NoSolutionError
from radier_solver.arrays import Floats, Ints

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

    def open_among(self, points: Floats, group: str = "") -> Floats:
        points = points[self.spaced(self.clearance(points))]
        return np.asarray(points[self.rules.allows(points, self.margin, group)])

    def add(self, point: Floats) -> None:
        self.placed = np.concatenate([self.placed, self.images(point)])

    def lattice(self, group: str = "") -> Floats:
        """Open points all over the raft, on the setting-out grid if that is coarse."""
        rules, step = self.rules, self.rules.step(X)
        low, high = np.reshape(rules.outline.polygon.bounds, (2, 2))
        pitch = step * math.ceil(math.sqrt((high - low).prod() / MOST_SITES) / step)
        start = _snapped(np.zeros(2), rules)
        x, y = (
            start[k] + pitch * np.arange(low[k] // pitch, high[k] // pitch + 2) for k in range(2)
        )
        return self.open_among(np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2), group)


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


def family_heads(rules: Rules, layout: Layout) -> Ints:
    """For each free pile, the first of its family, which is the pile and its mirror images.

    It is −1 for a fixed pile, and for one that lacks an image with the same freedom.
    """
    (free,), heads = np.nonzero(~rules.is_fixed(layout)), np.full(len(layout.piles), -1)
    images = mirror_images(layout.piles[free, :2], rules.mirrors)
    freedoms = rules.freedom_numbers(layout)[free]
    whole = ((images >= 0) & (freedoms[images] == freedoms[:, None])).all(axis=1)
    heads[free[whole]] = free[images[whole].min(axis=1)]
    return heads


def families(rules: Rules, layout: Layout) -> list[tuple[Ints, Floats]]:
    """The free piles grouped with their mirror images, and the signs that take the first of each
    group to the others. A pile that lacks an image is a group by itself."""
    heads, points = family_heads(rules, layout), layout.piles[:, :2]
    heads = np.where((heads < 0) & ~rules.is_fixed(layout), np.arange(len(heads)), heads)
    groups = (np.flatnonzero(heads == head) for head in np.unique(heads[heads >= 0]))
    return [
        (own, np.where(np.abs(points[own] - points[own[0]]) > SAME_PLACE, -1.0, 1.0))
        for own in groups
    ]


def is_symmetric(rules: Rules, layout: Layout) -> bool:
    return bool(((family_heads(rules, layout) >= 0) | rules.is_fixed(layout)).all())


def set_out(rules: Rules, layout: Layout, margin: float = 0.0) -> Layout:
    """Move each pile that may move to the nearest point of the setting-out grid that the rules
    allow. Those that stand where they may not go last, so that they displace no others."""
    piles, moving = layout.piles.copy(), rules.may_change(layout)[:, X] & layout.present
    site = Placement(rules, margin, piles[~moving & layout.present, :2])
    steps = np.arange(-SEARCH_STEPS, SEARCH_STEPS + 1) * rules.step(X)
    nearby = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    freedoms, anywhere, waiting = rules.freedom_numbers(layout), {}, []
    for members, signs in families(rules, layout):
        if moving[first := members[0]]:
            wanted = np.where(np.abs(piles[first, :2]) < SAME_PLACE, 0.0, piles[first, :2])
            waiting.append((members, signs, wanted, rules.freedoms[freedoms[first]].name))
    for in_place in (True, False):
        turn, waiting = waiting, []
        for members, signs, wanted, group in turn:
            points = site.open_among(_snapped(wanted + nearby, rules), group)
            if not len(points := _like(site, points, len(members))):
                if in_place:
                    waiting.append((members, signs, wanted, group))
                    continue
                if group not in anywhere:
                    anywhere[group] = site.lattice(group)
                vacant = anywhere[group][site.spaced(site.gaps(anywhere[group], site.placed))]
                if not len(points := _like(site, vacant, len(members))):
                    raise _no_room(int(layout.present.sum()))
            point = points[np.hypot(*(points - wanted).T).argmin()]
            site.add(point)
            whole = len(members) in (1, len(rules.mirrors))
            same_axis = whole or ((point == 0) == (wanted == 0)).all()
            piles[members, :2] = point * signs if same_axis else site.images(point)
    return layout.replacing(piles)


def _no_room(count: int) -> NoSolutionError:
    return NoSolutionError(f"{count} piles do not fit at this spacing and edge distance")


def _like(site: Placement, points: Floats, images: int) -> Floats:
    return np.asarray(points[site.image_counts(points) == images])


def _snapped(points: Floats, rules: Rules) -> Floats:
    step, origin = rules.step(X), rules.grid_origin
    return np.asarray(np.round(origin + step * np.round((points - origin) / step), 8) + 0.0)
