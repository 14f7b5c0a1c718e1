"""The properties of lines in plan that share out a force and a moment along them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from radier_solver.arrays import Floats, Ints
from radier_solver.mesh.overlaps import Geometries, segments_of

TINY = 1e-9  # stands in for the size of a line that holes have left nothing of


@dataclass(frozen=True, eq=False)
class LineShapes:
    """`axes` are two unit rows for each line. `ends` are (segment, end, axis), measured from the
    centroid of the line that `owners` names."""

    lengths: Floats
    centroids: Floats
    axes: Floats
    ends: Floats
    owners: Ints

    @classmethod
    def of(cls, lines: Geometries, axes: Floats) -> "LineShapes":
        segments, owners = segments_of(lines)
        ends, count = segments.reshape(-1, 2, 2), len(lines)
        pieces = np.hypot(*(ends[:, 1] - ends[:, 0]).T)
        lengths = np.maximum(_sums(owners, pieces, count), TINY)
        centroids = _sums(owners, pieces[:, None] * ends.mean(axis=1), count) / lengths[:, None]
        local = (ends - centroids[owners, None]) @ axes[owners].transpose(0, 2, 1)
        return cls(lengths, centroids, axes, local, owners)

    def moments(self, resultants: Floats) -> Floats:
        """From a force and its first moments about the origin, to those along each one's axes."""
        about = resultants[:, 1:] - resultants[:, :1] * self.centroids
        return np.asarray((self.axes * about[:, None]).sum(axis=2))

    def peaks(self, means: Floats, slopes: Floats) -> Floats:
        """The greatest magnitude on each line of a field that is linear along its axes."""
        values = means[self.owners, None] + (self.ends * slopes[self.owners, None]).sum(axis=2)
        peaks = np.abs(means)
        np.maximum.at(peaks, self.owners, np.abs(values).max(axis=1, initial=0.0))
        return np.asarray(peaks)

    @cached_property
    def plastic_moduli(self) -> Floats:
        """(line, axis): the integral of the distance from the centroid along that axis."""
        start, end = self.ends[:, 0], self.ends[:, 1]
        sizes = np.abs(start) + np.abs(end)
        means = sizes / 2 + np.minimum(start * end, 0.0) / np.maximum(sizes, TINY)
        return np.maximum(self._integrals(means), TINY)

    @cached_property
    def inertia(self) -> Floats:
        """(line, axis, axis): the second moments."""
        middle = self.ends.mean(axis=1)
        return self._integrals(_outer(middle) + _outer(self._spans) / 12)

    @cached_property
    def directions(self) -> Floats:
        """(line, axis, axis): the integrals of the products of the tangent's components."""
        return self._integrals(_outer(self._spans / np.maximum(self._pieces, TINY)[:, None]))

    @cached_property
    def extents(self) -> Floats:
        """(line, axis): the overall size."""
        high, low = np.full((2, len(self.lengths), 2), TINY)
        np.maximum.at(high, self.owners, self.ends.max(axis=1))
        np.maximum.at(low, self.owners, -self.ends.min(axis=1))
        return np.asarray(high + low)

    @property
    def _spans(self) -> Floats:
        return self.ends[:, 1] - self.ends[:, 0]

    @cached_property
    def _pieces(self) -> Floats:
        return np.asarray(np.hypot(*self._spans.T))

    def _integrals(self, means: Floats) -> Floats:
        return _sums(self.owners, (means.T * self._pieces).T, len(self.lengths))


def turning(rings: Geometries, within: Geometries) -> Floats:
    """The angle through which each ring turns at those of its corners that lie in its polygon."""
    segments, owners = segments_of(rings)
    ahead = (segments[:, 2:] - segments[:, :2]) @ np.array([1, 1j])
    last = np.diff(owners, append=-1) != 0
    following = np.where(last, np.searchsorted(owners, owners), np.arange(len(owners)) + 1)
    inside = shapely.intersects_xy(within[owners], segments[:, 2], segments[:, 3])
    return _sums(owners, np.abs(np.angle(ahead[following] / ahead)) * inside, len(rings))


def _outer(vectors: Floats) -> Floats:
    return vectors[:, :, None] * vectors[:, None]


def _sums(owners: Ints, values: Floats, count: int) -> Floats:
    columns = values.reshape(len(values), int(np.prod(values.shape[1:]))).T
    sums = np.array([np.bincount(owners, column, count) for column in columns], dtype=float)
    return sums.T.reshape(count, *values.shape[1:])
