"""Which features of a foundation its mesh must resolve."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from radier_solver.arrays import Point, steps_in
from radier_solver.foundation.assembly.footprints import nominal_column_radius
from radier_solver.foundation.model import AreaLoad, ColumnLoad, Foundation, LineLoad, Raft
from radier_solver.mesh.plan import Focus, MeshPlan

FOCI_ALONG_A_FOOTPRINT = 12


def mesh_plan(foundation: Foundation, raft: Raft, round_piles: bool) -> MeshPlan:
    foci = [Focus(spring.x, spring.y, spring.diameter / 2) for spring in foundation.springs]
    if round_piles:
        foci += pile_foci(foundation)
    regions = [zone.region for zone in raft.zones]
    lines = [side for wall in raft.walls for side in pairwise(wall.line)]
    bases = foundation.building.columns(1) if foundation.building else ()
    for load in (*foundation.loads, *bases):
        if isinstance(load, ColumnLoad):
            foci += _column_foci(load, nominal_column_radius(raft.outline))
        elif isinstance(load, LineLoad):
            lines.append((load.start, load.end))
        elif isinstance(load, AreaLoad) and load.region is not None:
            regions.append(load.region)
    lines += [side for region in regions for side in _sides(region)]
    ordered = {(min(line), max(line)) for line in lines if line[0] != line[1]}
    return MeshPlan(raft.outline, raft.mesh_size, tuple(sorted(set(foci))), tuple(sorted(ordered)))


def pile_foci(foundation: Foundation) -> list[Focus]:
    return [Focus(pile.x, pile.y, pile.diameter / 2) for pile in foundation.piles]


def _sides(region: tuple[Point, ...]) -> Iterator[tuple[Point, Point]]:
    return zip(region, (*region[1:], region[0]), strict=True)


def _column_foci(load: ColumnLoad, nominal_radius: float) -> list[Focus]:
    """One focus for a squat footprint, and a row of them for a wall."""
    if load.size is None:
        return [Focus(*load.at, nominal_radius)]
    size = np.array(load.size)
    count = min(steps_in(size.max() / size.min() / 2), FOCI_ALONG_A_FOOTPRINT)
    along = np.where(size == size.max(), size, 0)
    centres = load.at + ((np.arange(count) + 0.5) / count - 0.5)[:, None] * along
    return [Focus(x, y, math.sqrt(size.prod() / count / math.pi)) for x, y in centres.tolist()]
