"""The places where a search may build piles, and how a layout on them is made to obey the rules."""

import math
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from radier.engines.optimise.layout.space.compliance import CLEARANCES, broken
from radier.engines.optimise.layout.space.layouts import (
    DIAMETER,
    EXACT,
    MILLIMETRE,
    PRESENCE,
    SAME_PLACE,
    Layout,
    X,
)
from radier.engines.optimise.layout.space.placement import (
    families,
    family_heads,
    is_symmetric,
    set_out,
)
from radier.engines.optimise.layout.space.rules import Rules
from radier.engines.optimise.layout.space.sizes import buildable_sizes
from radier.engines.optimise.layout.space.starts import Start
from radier.errors import NoSolutionError
from radier_solver.arrays import Bools, Floats

OFFSETS = {"none": (0.0, 0.0), "x": (0.5, 0.0), "y": (0.0, 0.5), "both": (0.5, 0.5)}
USUAL_SPACING_STEP = 0.05  # m


class Grid(NamedTuple):
    """A square grid. It has a pile at the layout's origin, or is `offset` from that by half a
    spacing along x, y or both."""

    spacing: float
    offset: str = "none"

    def layout(self, rules: Rules) -> Layout:
        """The fixed piles, and one more wherever the rules allow.

        Each is like the nearest of the study's free piles, from a group whose region it lies in.
        """
        own, points = rules.own, self._points(rules)
        fixed = rules.is_fixed(own)
        if fixed.any():
            near = KDTree(own.piles[fixed, :2]).query(points[:, None] * rules.mirrors)[0]
            points = points[np.min(near, axis=1) >= rules.spacing - EXACT]
        folded = np.where(rules.flipped, np.abs(points), points)
        apart = np.hypot(*(folded[:, None] - own.piles[:, :2]).T).T
        apart[:, fixed] = math.inf
        for freedom, members in rules.by_freedom(own):
            if region := rules.regions.get(freedom.name):
                images = shapely.points(points[:, None] * rules.mirrors)
                inside = np.all(np.asarray(shapely.intersects(region, images)), axis=1)
                apart[:, members] += np.where(inside, -1e9, math.inf)[:, None]
        usable = np.isfinite(apart).any(axis=1)
        sources = np.append(own.sources[fixed], apart[usable].argmin(axis=1))
        if not usable.any():
            raise NoSolutionError(f"no pile of a grid at {self.spacing:g} m obeys the rules")
        piles = own.piles[sources]
        piles[fixed.sum() :, :2] = points[usable]
        return Layout(piles, sources)

    def _points(self, rules: Rules) -> Floats:
        settings, outline, step = rules.settings, rules.outline, rules.step(X)
        reach = np.hypot(*np.reshape(outline.polygon.bounds, (2, 2)).T).max() * math.sqrt(2)
        lines = np.arange(-math.ceil(reach / self.spacing), math.ceil(reach / self.spacing) + 1)
        points = np.stack(np.meshgrid(lines, lines), axis=-1).reshape(-1, 2) + OFFSETS[self.offset]
        points = self.spacing * points
        if not (settings.symmetry or settings.position_step):
            points = points @ outline.axes  # along a raft that is turned on its site
        origin = rules.grid_origin
        points = points + origin + step * np.round(-origin / step)
        points = np.round(origin + step * np.round((points - origin) / step), 8) + 0.0
        points = points[shapely.intersects_xy(outline.polygon, *points.T)]
        return np.asarray(points[rules.allows(points)])


def spacing_steps(rules: Rules) -> tuple[float, float, float]:
    """The least and the greatest spacing of a grid, and the step between two.

    Half a spacing must be a whole number of the steps that positions are rounded to.
    """
    settings = rules.settings
    assert settings.grid_spacing
    low, high = settings.grid_spacing
    if not (rules.varies("presence") or rules.varies("diameter")):  # every pile is then built
        low = max(low, min(rules.spacing, high))
    finest = 2 * (settings.position_step or MILLIMETRE)
    for step in (max(finest, USUAL_SPACING_STEP) if not settings.position_step else finest, finest):
        first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
        if first <= last:
            break
    return round(first * step, 8), round(last * step, 8), step


def sites_of(
    rules: Rules, grid: Grid | None, count: int | None, pattern: str = "own", variant: int = 0
) -> Layout:
    """Every pile that a trial may build, with the diameters that it has picked.

    Piles are placed afresh, in a `pattern` of `Start`, only if their count or symmetry needs it.
    """
    sites = grid.layout(rules) if grid else rules.own
    uneven = not is_symmetric(rules, sites) and (count or not rules.varies("presence"))
    if count not in (None, len(sites.piles)) or (uneven and rules.varies("position")):
        sites = Start(pattern, count or len(sites.piles), variant).layout(rules)
    diameters = sites.piles[:, DIAMETER].copy()
    for freedom, own in rules.by_freedom(sites):
        if freedom.diameters:
            diameters[own] = rules.picked[freedom.catalogue]
    usable = ~misplaced(rules, sites) | ~rules.may_change(sites)[:, PRESENCE]
    if not usable.any():
        raise NoSolutionError("none of the study's piles stands where the rules allow")
    return sites.with_column(DIAMETER, diameters).only(usable)


def misplaced(rules: Rules, layout: Layout) -> Bools:
    """The free piles that stand where they may not, or that lack a mirror image or crowd it."""
    wrong = (family_heads(rules, layout) < 0) & ~rules.is_fixed(layout)
    slack = rules.fences.distances[0] - rules.edge_distance
    for freedom, own in rules.by_freedom(layout):
        least = (
            freedom.span(DIAMETER)[0] if freedom.varies(DIAMETER) else layout.piles[own, DIAMETER]
        )
        across = np.where(rules.flipped, 2 * np.abs(layout.piles[own, :2]), 0.0).T
        needed = rules.room_needed(np.asarray(least)) - EXACT
        wrong[own] |= ((across > SAME_PLACE) & (across < needed)).any(axis=0)
        for mirror in rules.mirrors:
            room = rules.room(layout.piles[own, :2] * mirror, freedom.name)
            room[0] += 2 * slack
            wrong[own] |= room.min(axis=0) < -EXACT
    return np.asarray(wrong)


def mended(rules: Rules, layout: Layout, least: float = 0.5) -> Layout:
    """The nearest layout that can be built. Piles with less than this presence are left out."""
    wanted = layout.piles[:, PRESENCE]
    layout = layout.with_column(PRESENCE, (wanted >= min(least, wanted.max())).astype(float))
    layout = _uncrowded(rules, buildable_sizes(rules, layout), wanted)
    if rules.varies("position") and broken(rules, layout) & {*CLEARANCES, "position_step"}:
        layout = set_out(rules, layout)
    return layout


def crowded_pairs(rules: Rules, layout: Layout) -> np.ndarray:
    """Pairs of piles that are too close together for both to be built."""
    pairs, apart, needed = rules.neighbours(layout)
    return np.asarray(pairs[apart < needed - EXACT])


def _uncrowded(rules: Rules, layout: Layout, wanted: Floats) -> Layout:
    """Of two piles that are too close, both are made as slender as may be, and then the one that
    is less `wanted` is left out."""
    changing, pairs = rules.may_change(layout), crowded_pairs(rules, layout)
    if not len(pairs := pairs[layout.present[pairs].all(axis=1)]):
        return layout
    if rules.spacing_ratio:
        diameters, close = layout.piles[:, DIAMETER].copy(), np.isin(range(len(wanted)), pairs)
        for freedom, own in rules.by_freedom(layout):
            if freedom.varies(DIAMETER) and (own & close).any():
                diameters[own & (close | freedom.alike)] = freedom.span(DIAMETER)[0]
        layout = buildable_sizes(rules, layout.with_column(DIAMETER, diameters))
    present, pairs = layout.present, crowded_pairs(rules, layout)
    kept = present & ~changing[:, PRESENCE]
    groups = [own for own, _ in families(rules, layout) if present[own[0]] and not kept[own[0]]]
    for members in sorted(groups, key=lambda own: -wanted[own[0]]):
        kept[members] = True
        kept[members] = not kept[pairs[np.isin(pairs, members).any(axis=1)]].all(axis=1).any()
    return layout.with_column(PRESENCE, kept.astype(float))
