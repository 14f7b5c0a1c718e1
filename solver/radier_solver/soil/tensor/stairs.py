"""A pile as seen from elsewhere: a stair of upright cells, one to each segment if it is vertical.

Depth is integrated exactly within a cell. Standing it upright errs by the product of its height and
its sideways step over twelve times the squared distance from which it is seen. A cell's couples
are made as an upright pile's are, which changes the stiffness of a close pair by under 1 %.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Floats, Ints, steps_in
from radier_solver.piles.spatial import SpatialPiles


class Stairs(NamedTuple):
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


def stairs_of(piles: SpatialPiles, sizes: Floats) -> list[Stairs]:
    """`sizes` bounds, for each site, the geometric mean of a cell's height and step."""
    groups: dict[tuple[float | bytes, ...], list[int]] = {}
    counts = []
    for pile, rod in enumerate(piles.rods):
        levels, allowed = piles.levels_of(pile), sizes[piles.segments.forces_of(pile)]
        ratios = np.diff(levels) * math.sqrt(abs(math.sin(2 * rod.rake)) / 2) / allowed[:-1]
        counts.append(np.array([*map(steps_in, ratios), 1]))
        key = rod.diameter, rod.base_diameter, rod.rake, levels.tobytes(), counts[-1].tobytes()
        groups.setdefault(key, []).append(pile)
    return [_alike(piles, group, counts[group[0]]) for group in groups.values()]


def columns_of(piles: SpatialPiles, loads: Sequence[Floats] | None) -> list[slice]:
    """Where each pile's loads lie among them all; or its unknowns, if there are none."""
    widths = [each.shape[1] for each in loads] if loads else 6 * np.diff(piles.segments.first)
    return [slice(*ends) for ends in pairwise(np.cumsum([0, *widths]).tolist())]


def _alike(piles: SpatialPiles, group: list[int], counts: Ints) -> Stairs:
    rod, levels = piles.rods[group[0]], piles.levels_of(group[0])
    sites = np.repeat(np.arange(len(counts)), counts)
    cuts = np.interp(np.arange(len(sites)), np.cumsum(counts) - counts, levels)
    middles = cuts + np.diff(cuts, append=cuts[-1]) / 2
    axes = piles.axes[group]
    return Stairs(
        depths=math.cos(rod.rake) * cuts,
        sites=sites,
        shares=1 / counts[sites],
        radii=np.array([rod.diameter, rod.base_diameter]) / 2,
        centres=piles.segments.centres[group, None] + middles[:, None] * axes[:, :1, :2],
        axes=axes,
        piles=np.array(group),
    )
