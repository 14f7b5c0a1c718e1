"""Measures of uneven settlement, as in Eurocode 7 annex H.

They are read on vertical sections through the raft that depend on its outline alone.
"""

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import shapely

from radier_solver.arrays import Floats, Ints
from radier_solver.jit import kernel
from radier_solver.mesh.outline import Outline

DIRECTIONS = 16
STATIONS = 25  # along a section; odd, so that one is at midspan
SECTIONS_ACROSS = 12
CHORDS_PER_GAUGE = 3
MOST_CHORDS = 60
MOST_CORNERS_JOINED = 12
STRETCHES = np.array(list(combinations(range(STATIONS), 3)))  # start, peak, end


@dataclass(frozen=True, eq=False)
class Sections:
    """`points` holds the stations of every section, then the starts and the ends of the chords."""

    points: Floats
    lengths: Floats
    gauge_length: float

    @classmethod
    def through(cls, outline: Outline, gauge_length: float) -> "Sections":
        ends = np.concatenate([_cut(outline, _lines(outline)), _sides(outline)])
        lengths = np.hypot(*(ends[:, 1] - ends[:, 0]).T)
        gauge_length = min(gauge_length, lengths.max())
        long_enough = lengths > gauge_length * (1 - 1e-6)
        start, lengths = ends[long_enough, 0], lengths[long_enough]
        direction = (ends[long_enough, 1] - start) / lengths[:, None]

        along = np.linspace(0, 1, STATIONS) * lengths[:, None]
        stations = start[:, None] + along[..., None] * direction[:, None]
        spare = np.maximum(lengths - gauge_length, 0)
        steps = np.minimum(CHORDS_PER_GAUGE * spare / gauge_length + 1.137, MOST_CHORDS).astype(int)
        section = np.repeat(np.arange(len(steps)), steps + 1)
        rank = np.arange(len(section)) - np.searchsorted(section, section)
        chords = start[section] + (rank * (spare / steps)[section])[:, None] * direction[section]
        points = [stations.reshape(-1, 2), chords, chords + gauge_length * direction[section]]
        return cls(np.concatenate(points), lengths, gauge_length)

    @property
    def station_count(self) -> int:
        return STATIONS * len(self.lengths)

    def rotations(self, untilted: Floats) -> Floats:
        """Of each chord, from settlements at `points` with the raft's tilt taken out."""
        start, end = untilted[self.station_count :].reshape(2, -1)
        return np.asarray((end - start) / self.gauge_length)

    def deflection_ratios(self, settlement: Floats) -> tuple[Floats, Ints]:
        """Each section's greatest sag or hog per unit length, over any stretch of it; and the
        three points (start, peak, end) that give it."""
        profiles = settlement[: self.station_count].reshape(-1, STATIONS)
        ratios, best = _deflections(profiles.T.copy())
        where = STRETCHES[best] + STATIONS * np.arange(len(ratios))[:, None]
        return ratios * (STATIONS - 1) / self.lengths, where


def _lines(outline: Outline) -> Floats:
    """Fans of parallel lines right across the raft, and lines between its corners."""
    lines = []
    for angle in np.arange(DIRECTIONS) * math.pi / DIRECTIONS:
        along, across = (
            np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
            @ outline.axes
        )
        arms = outline.rings[0] - outline.centroid
        reach = 1.01 * np.hypot(*arms.T).max()
        # The outermost lines stop short of the outline, where they would only graze it.
        step = np.abs(arms @ across).max() / (SECTIONS_ACROSS / 2 + 0.637)
        offsets = step * np.arange(-SECTIONS_ACROSS // 2, SECTIONS_ACROSS // 2 + 1)
        middles = outline.centroid + offsets[:, None] * across
        lines.append(np.stack([middles - reach * along, middles + reach * along], axis=1))
    if 1 < len(outline.corners) <= MOST_CORNERS_JOINED:
        lines.append(np.array(list(combinations(outline.corners, 2))))
    return np.concatenate(lines)


def _cut(outline: Outline, lines: Floats) -> Floats:
    """The stretches of the lines that lie on the raft."""
    # A line along an edge must count as on the raft whichever way it is rounded.
    raft = outline.polygon.buffer(outline.slack / 4, join_style="mitre", mitre_limit=2.0)
    parts = shapely.get_parts(shapely.intersection(shapely.linestrings(lines), raft))
    parts = parts[shapely.length(parts) > 0]
    return np.stack([shapely.get_coordinates(shapely.get_point(parts, k)) for k in (0, -1)], axis=1)


def _sides(outline: Outline) -> Floats:
    return np.concatenate([np.stack([ring, np.roll(ring, -1, 0)], 1) for ring in outline.rings])


@kernel
def _deflections(profiles: Floats) -> tuple[Floats, Ints]:
    """`profiles` is (station, section), so that the inner loop over sections vectorises."""
    count = profiles.shape[1]
    ratios, best = np.zeros(count), np.zeros(count, dtype=np.int64)
    for k in range(len(STRETCHES)):
        start, peak, end = STRETCHES[k, 0], STRETCHES[k, 1], STRETCHES[k, 2]
        share, inverse = (peak - start) / (end - start), 1 / (end - start)
        first, middle, last = profiles[start], profiles[peak], profiles[end]
        for s in range(count):
            ratio = (middle[s] - first[s] - share * (last[s] - first[s])) * inverse
            better = abs(ratio) > abs(ratios[s])
            best[s] = k if better else best[s]
            ratios[s] = ratio if better else ratios[s]
    return ratios, best
