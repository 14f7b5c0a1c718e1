"""Finding the triangle that holds a point, through a grid of buckets."""

from dataclasses import dataclass

import numpy as np

from radier_solver.arrays import Floats, Ints, Sparse, sparse
from radier_solver.jit import kernel, subroutine

WELL_INSIDE = 1e-6  # an area coordinate at which no other triangle can hold the point


@dataclass(frozen=True, eq=False)
class TriangleIndex:
    origin: Floats
    step: float
    shape: Ints
    first: Ints
    members: Ints
    centres: Floats
    gradients: Floats

    @classmethod
    def build(cls, corners: Floats, gradients: Floats, margin: float) -> "TriangleIndex":
        by_corner = corners.swapaxes(0, 1).copy()  # NumPy is slow along a short middle axis
        low, high = by_corner.min(axis=0) - margin, by_corner.max(axis=0) + margin
        origin = low.min(axis=0)
        extent = high.max(axis=0) - origin
        step = float(np.sqrt(extent.prod() / len(corners)))
        shape = (extent / step).astype(np.int64) + 1
        owner, bucket = _buckets((low - origin) / step, (high - origin) / step, shape)
        order = np.argsort(bucket, kind="stable")
        first = np.searchsorted(bucket[order], np.arange(shape.prod() + 1))
        centres = by_corner.mean(axis=0)
        return cls(origin, step, shape, first, owner[order], centres, gradients.copy())

    def near(self, low: Floats, high: Floats) -> tuple[Ints, Ints]:
        low, high = (low - self.origin) / self.step, (high - self.origin) / self.step
        box, bucket = _buckets(low, high, self.shape)
        boxes = sparse(np.ones(1), box, bucket, (len(low), self.shape.prod()))
        shape = (self.shape.prod(), len(self.centres))
        pairs = boxes @ Sparse((np.ones(len(self.members)), self.members, self.first), shape=shape)
        pairs.sort_indices()
        return np.repeat(np.arange(len(low)), np.diff(pairs.indptr)), pairs.indices.astype(np.int64)

    def locate(self, points: Floats) -> tuple[Ints, Floats]:
        points = np.array(points, dtype=float, order="C")
        cell = np.clip(((points - self.origin) / self.step).astype(np.int64), 0, self.shape - 1)
        bucket = cell[:, 0] * self.shape[1] + cell[:, 1]
        found, coordinates = _search(
            points, bucket, self.first, self.members, self.centres, self.gradients
        )
        if (found < 0).any():
            raise ValueError("a point lies off the mesh")
        return found, coordinates


def _buckets(low: Floats, high: Floats, shape: Ints) -> tuple[Ints, Ints]:
    """Pairs of a box and a bucket that it reaches into. The corners are measured in buckets."""
    start, end = (each.astype(np.int64).clip(0, shape - 1) for each in (low, high))
    span = end - start + 1
    counts = span.prod(axis=1)
    owner = np.repeat(np.arange(len(low)), counts)
    rank = np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
    column, row = np.divmod(rank, span[owner, 1])
    return owner, (start[owner, 0] + column) * shape[1] + start[owner, 1] + row


@kernel
def _search(
    points: Floats,
    bucket: Ints,
    first: Ints,
    members: Ints,
    centres: Floats,
    gradients: Floats,
) -> tuple[Ints, Floats]:
    """Take the triangle each point is deepest in, so one just off the edge still finds its own.
    Points come in rows, so the last one's triangle is tried first."""
    found, coordinates, last = np.full(len(points), -1), np.empty((len(points), 3)), 0
    for p in range(len(points)):
        x, y, best = points[p, 0], points[p, 1], -np.inf
        if min(_coordinates(centres, gradients, last, x, y)) > WELL_INSIDE:
            found[p] = last
        else:
            for k in range(first[bucket[p]], first[bucket[p] + 1]):
                least = min(_coordinates(centres, gradients, members[k], x, y))
                if least > best:
                    best, found[p] = least, members[k]
                if best >= 0:
                    break
        last = max(found[p], 0)
        coordinates[p, 0], coordinates[p, 1], coordinates[p, 2] = _coordinates(
            centres, gradients, last, x, y
        )
    return found, coordinates


@subroutine
def _coordinates(
    centres: Floats, gradients: Floats, t: int, x: float, y: float
) -> tuple[float, float, float]:
    i, g = np.uint64(t), gradients
    x, y = x - centres[i, 0], y - centres[i, 1]
    return (
        1 / 3 + g[i, 0, 0] * x + g[i, 0, 1] * y,
        1 / 3 + g[i, 1, 0] * x + g[i, 1, 1] * y,
        1 / 3 + g[i, 2, 0] * x + g[i, 2, 1] * y,
    )
