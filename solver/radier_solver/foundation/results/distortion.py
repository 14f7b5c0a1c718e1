"""Measures of uneven settlement, as in Eurocode 7 annex H.

They are read on vertical sections through the raft that depend on its outline alone.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np
import shapely

from radier_solver.arrays import Floats, Ints
from radier_solver.jit import kernel
from radier_solver.mesh.outline import Outline, turns

DIRECTIONS = 16
STATIONS = 25  # along a section; odd, so that one is at midspan
SECTIONS_ACROSS = 12
CHORDS_PER_GAUGE = 3
MOST_CHORDS = 60
MOST_CORNERS_JOINED = 12
LANES = 32  # a vectorised loop takes up to so many at once, and any left over one by one
STRETCHES = np.array([ends for ends in combinations(range(STATIONS), 2) if ends[1] - ends[0] > 1])


@dataclass(frozen=True, eq=False)
class Sections:
    """`points` holds the stations of every section, then the starts and the ends of the chords.

    Chords are `gauge_length` long, but for those that join the middles of separate caps.
    """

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
        middles = outline.nearest(shapely.get_coordinates(shapely.centroid(outline.parts)))
        one, other = middles[np.array(np.triu_indices(len(middles), 1))]
        further = chords + gauge_length * direction[section]
        points = [stations.reshape(-1, 2), chords, one, further, other]
        return cls(np.concatenate(points), lengths, gauge_length)

    @property
    def station_count(self) -> int:
        return STATIONS * len(self.lengths)

    @cached_property
    def _chords(self) -> Floats:
        """(xy, chord): from each start to its end."""
        start, end = self.points[self.station_count :].reshape(2, -1, 2)
        return np.ascontiguousarray((end - start).T)

    @cached_property
    def spans(self) -> Floats:
        return np.asarray(np.hypot(*self._chords))

    def rotations(self, settlement: Floats, tilt: Floats) -> Floats:
        """The rotation of each chord relative to the raft's tilt, from the settlements at
        `points`."""
        start, end = settlement[self.station_count : len(self.points)].reshape(2, -1)
        return np.asarray((end - start - tilt @ self._chords) / self.spans)

    def deflection_ratios(self, settlement: Floats) -> tuple[Floats, Ints]:
        """Each section's greatest sag or hog per unit length, and the stretch that has it."""
        count = len(self.lengths)
        ratios, best = _deflections(_in_lanes(self._in_steps(settlement)))
        return ratios[:count], best[:count]

    def deflection_ratio(self, settlement: Floats) -> float:
        """The greatest ratio on any section. Only those that could beat the likeliest are tried."""
        profiles = self._in_steps(settlement)
        bounds = _bounds(_in_lanes(profiles))[: len(profiles)]
        order = np.argsort(-bounds)
        found = _deflections(_in_lanes(profiles[order[:LANES]]))[0].max()
        rest = order[LANES:][bounds[order[LANES:]] > found]
        return float(_deflections(_in_lanes(profiles[rest]))[0].max(initial=found))

    def rotation_rates(self, weights: Floats, count: int) -> Floats:
        """The derivative of a weighted sum of rotations by each of `count` settlements."""
        rates = np.concatenate([-weights / self.spans, weights / self.spans])
        return np.pad(rates, (self.station_count, count - len(self.points)))

    def ratio_rates(self, settlement: Floats, best: Ints, weights: Floats) -> Floats:
        """The derivative of a weighted sum of deflection ratios by each settlement."""
        profiles, (start, end) = self._profiles(settlement), np.hsplit(STRETCHES[best], 2)
        share = np.clip((np.arange(STATIONS) - start) / (end - start), 0, 1)
        first, last = (np.take_along_axis(profiles, at, 1) for at in (start, end))
        sag = (profiles - first - share * (last - first)) * (share % 1 > 0)
        peak = np.abs(sag).argmax(axis=1, keepdims=True)
        share, sag = (np.take_along_axis(values, peak, 1) for values in (share, sag))
        span = (end - start) * self.lengths[:, None] / (STATIONS - 1)
        where = np.hstack([start, peak, end]) + STATIONS * np.arange(len(best))[:, None]
        rates = np.hstack([share - 1, np.ones_like(share), -share]) * np.sign(sag) / span
        sums = np.bincount(where.ravel(), (weights[:, None] * rates).ravel(), len(settlement))
        return sums.astype(float)

    def _profiles(self, settlement: Floats) -> Floats:
        return settlement[: self.station_count].reshape(-1, STATIONS)

    def _in_steps(self, settlement: Floats) -> Floats:
        """Each section's settlements, as multiples of the step between its stations."""
        return np.asarray(self._profiles(settlement) * ((STATIONS - 1) / self.lengths[:, None]))


def _lines(outline: Outline) -> Floats:
    """Fans of parallel lines right across the raft, and lines between its corners."""
    angles = np.arange(DIRECTIONS) * math.pi / DIRECTIONS
    along = np.column_stack([np.cos(angles), np.sin(angles)]) @ outline.axes
    across = np.column_stack([-np.sin(angles), np.cos(angles)]) @ outline.axes
    arms = np.concatenate(outline.rings) - outline.centroid
    reach = 1.01 * np.hypot(*arms.T).max() * along[:, None]
    # The outermost lines stop short of the outline, where they would only graze it.
    steps = np.abs(arms @ across.T).max(axis=0) / (SECTIONS_ACROSS / 2 + 0.637)
    offsets = np.outer(steps, np.arange(-SECTIONS_ACROSS // 2, SECTIONS_ACROSS // 2 + 1))
    middles = outline.centroid + offsets[..., None] * across[:, None]
    lines = [np.stack([middles - reach, middles + reach], axis=2).reshape(-1, 2, 2)]
    if 1 < len(outline.corners) <= MOST_CORNERS_JOINED:
        lines.append(np.array(list(combinations(outline.corners, 2))))
    return np.concatenate(lines)


def _cut(outline: Outline, lines: Floats) -> Floats:
    """The stretches of the lines that lie on the raft."""
    # A line along an edge must count as on the raft whichever way it is rounded.
    raft = outline.polygon.buffer(outline.slack / 4, join_style="mitre", mitre_limit=2.0)
    if len(outline.rings) == 1 and (turns(outline.rings[0]) > 0).all():
        return _within_convex(shapely.get_coordinates(shapely.orient_polygons(raft)), lines)
    parts = shapely.get_parts(shapely.intersection(shapely.linestrings(lines), raft))
    parts = parts[shapely.length(parts) > 0]
    return np.stack([shapely.get_coordinates(shapely.get_point(parts, k)) for k in (0, -1)], axis=1)


def _within_convex(ring: Floats, lines: Floats) -> Floats:
    """The same for a closed, convex ring, where each line has at most one stretch."""
    inward = np.diff(ring, axis=0)[:, ::-1] * [-1, 1]
    start, end = np.moveaxis(lines @ inward.T - (ring[:-1] * inward).sum(axis=1), 1, 0)
    share = np.divide(start, start - end, out=np.zeros(start.shape), where=start != end)
    first = np.where(start < 0, np.where(end > start, share, math.inf), 0.0).max(axis=1)
    last = np.where(end < 0, share, 1.0).min(axis=1)
    shares, lines = np.column_stack([first, last])[first < last, :, None], lines[first < last]
    return np.asarray(lines[:, :1] + shares * (lines[:, 1:] - lines[:, :1]))


def _sides(outline: Outline) -> Floats:
    return np.concatenate([np.stack([ring, np.roll(ring, -1, 0)], 1) for ring in outline.rings])


def _in_lanes(profiles: Floats) -> Floats:
    """(station, section), so that an inner loop over sections vectorises."""
    lanes = np.zeros((STATIONS, len(profiles) + -len(profiles) % LANES))
    lanes[:, : len(profiles)] = profiles.T
    return lanes


@kernel
def _bounds(profiles: Floats) -> Floats:
    """No ratio is above a quarter of the angle between the chords from its peak to its ends."""
    count = profiles.shape[1]
    bounds, low, high = np.zeros(count), np.empty((2, count)), np.empty((2, count))
    for peak in range(1, STATIONS - 1):
        own = profiles[peak]
        for side in range(2):
            least, most = low[side], high[side]
            for s in range(count):
                least[s], most[s] = math.inf, -math.inf
            for end in range(side * (peak + 1), STATIONS if side else peak):
                other, inverse = profiles[end], 1 / (end - peak)
                for s in range(count):
                    slope = (other[s] - own[s]) * inverse
                    least[s], most[s] = min(least[s], slope), max(most[s], slope)
        for s in range(count):
            bounds[s] = max(bounds[s], (high[0, s] - low[1, s]) / 4, (high[1, s] - low[0, s]) / 4)
    return bounds


@kernel
def _deflections(profiles: Floats) -> tuple[Floats, Ints]:
    count = profiles.shape[1]
    ratios, best = np.zeros(count), np.zeros(count, dtype=np.int64)
    slope, sag = np.empty(count), np.empty(count)
    for k in range(len(STRETCHES)):
        start, steps = STRETCHES[k, 0], STRETCHES[k, 1] - STRETCHES[k, 0]
        first, last, inverse = profiles[start], profiles[start + steps], 1 / steps
        for s in range(count):
            slope[s], sag[s] = (last[s] - first[s]) * inverse, 0.0
        for step in range(1, steps):
            middle = profiles[start + step]
            for s in range(count):
                sag[s] = max(sag[s], abs(middle[s] - first[s] - step * slope[s]))
        for s in range(count):
            ratio = sag[s] * inverse
            best[s] = k if ratio > ratios[s] else best[s]
            ratios[s] = max(ratio, ratios[s])
    return ratios, best
