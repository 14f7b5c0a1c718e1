"""A straight cut through a raft, and the part of the raft that it sets free."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

from radier_solver.arrays import Floats, Point
from radier_solver.mesh.outline import Outline

REACH = 1e-3  # m; a cut that ends this near an edge runs on to it
ASIDE = 1e-6  # m


@dataclass(frozen=True, eq=False)
class Cut:
    """`length` is that which lies within the raft, about `middle`. `left` is all that the cut frees
    on its left, seen from its start, or None if the raft holds together round an end of it.
    `normal` points to its right."""

    length: float
    middle: Floats
    normal: Floats
    left: shapely.Geometry | None


@lru_cache(maxsize=256)
def cut_through(outline: Outline, start: Point, end: Point) -> Cut:
    ends = np.array([start, end])
    along = (ends[1] - ends[0]) / np.hypot(*(ends[1] - ends[0]))
    normal, reach = np.array([along[1], -along[0]]), REACH + 2 * outline.slack
    line = shapely.LineString(ends + reach * np.array([-along, along]))
    # A slit parts the raft however the line meets its corners and edges.
    pieces = shapely.get_parts(outline.polygon.difference(line.buffer(ASIDE, cap_style="flat")))
    inner = line.intersection(outline.polygon.buffer(-3 * ASIDE, join_style="mitre"))
    chords = [chord for chord in shapely.get_parts(inner) if chord.length > REACH]
    if not chords:
        return Cut(0.0, ends[0], normal, None)
    middles, tree = shapely.get_coordinates(shapely.centroid(chords)), shapely.STRtree(pieces)
    left, right = (
        np.unique(tree.nearest(shapely.points(middles + 2 * ASIDE * side)))
        for side in (-normal, normal)
    )
    freed = None if np.isin(left, right).any() else shapely.multipolygons(pieces[left])
    lengths = shapely.length(chords)
    return Cut(round(float(lengths.sum()), 4), lengths @ middles / lengths.sum(), normal, freed)
