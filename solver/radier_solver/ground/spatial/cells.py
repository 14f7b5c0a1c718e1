"""A pile as seen from elsewhere: a column of upright cells, one to each segment if it is vertical.

Depth is integrated exactly within a cell. Standing it upright errs by the product of its height and
its sideways step over twelve times the squared distance from which it is seen. A cell's couples
are made as an upright pile's are, which changes the stiffness of a close pair by under 1 %.
"""

import math
from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Floats, Ints, steps_in
from radier_solver.structures.pile.group import PileGroup


class Cells(NamedTuple):
    """Piles whose cells are alike. The last cell is the base, at the last of the `depths`.

    Each cell carries a share of the load on one of its pile's `sites`. `centres` is (pile, cell,
    x y), `axes` (pile, own axis, x y z), and `piles` their numbers.
    """

    depths: Floats
    sites: Ints
    shares: Floats
    radii: Floats
    centres: Floats
    axes: Floats
    piles: Ints


def cells_of(piles: PileGroup, sizes: Floats) -> list[Cells]:
    """`sizes` bounds, for each site, the geometric mean of a cell's height and step."""
    groups: dict[tuple[bytes, ...], list[int]] = {}
    counts = []
    for pile, rake in enumerate(piles.rakes.tolist()):
        levels, allowed = piles.levels_of(pile), sizes[piles.segments.sites_of(pile)]
        counts.append(np.ones(len(levels), dtype=np.int64))
        if rake:
            ratios = np.diff(levels) * math.sqrt(abs(math.sin(2 * rake)) / 2) / allowed[:-1]
            counts[-1][:-1] = [*map(steps_in, ratios)]
        key = piles.geometry[pile, 3:6].tobytes(), levels.tobytes(), counts[-1].tobytes()
        groups.setdefault(key, []).append(pile)
    return [_alike(piles, group, counts[group[0]]) for group in groups.values()]


def _alike(piles: PileGroup, group: list[int], counts: Ints) -> Cells:
    segments, levels = piles.segments, piles.levels_of(group[0])
    sites = np.repeat(np.arange(len(counts)), counts)
    cuts = np.interp(np.arange(len(sites)), np.cumsum(counts) - counts, levels)
    middles = (cuts + np.append(cuts[1:], cuts[-1])) / 2
    axes = piles.axes[group]
    return Cells(
        depths=math.cos(piles.rakes[group[0]]) * cuts,
        sites=sites,
        shares=1 / counts[sites],
        radii=np.array([segments.radii[group[0]], segments.base_radii[group[0]]]),
        centres=segments.centres[group, None] + middles[:, None] * axes[:, :1, :2],
        axes=axes,
        piles=np.array(group),
    )
