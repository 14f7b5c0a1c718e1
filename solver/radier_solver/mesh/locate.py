"""Finding the triangle that holds a point, through a grid of buckets."""

from dataclasses import dataclass

import numpy as np

from radier_solver.arrays import Floats, Ints, Sparse, sparse
from radier_solver.jit import kernel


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
        low, high = corners.min(axis=1) - margin, corners.max(axis=1) + margin
        origin = low.min(axis=0)
        extent = high.max(axis=0) - origin
        step = float(np.sqrt(extent.prod() / len(corners)))
        shape = (extent / step).astype(np.int64) + 1
        owner, bucket = _buckets((low - origin) / step, (high - origin) / step, shape)
        order = np.argsort(bucket, kind="stable")
        first = np.searchsorted(bucket[order], np.arange(shape.prod() + 1))
        centres = corners.mean(axis=1)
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
        found = np.full(len(points), -1, dtype=np.int64)
        _search(points, bucket, self.first, self.members, self.centres, self.gradients, found)
        if (found < 0).any():
            raise ValueError("a point lies off the mesh")
        offset = points - self.centres[found]
        return found, 1 / 3 + np.einsum("pcx,px->pc", self.gradients[found], offset)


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
    found: Ints,
) -> None:
    """Take the triangle each point is deepest in, so one just off the edge still finds its own."""
    for p in range(len(points)):
        best = -np.inf
        for t in members[first[bucket[p]] : first[bucket[p] + 1]]:
            x, y = points[p, 0] - centres[t, 0], points[p, 1] - centres[t, 1]
            least = np.inf
            for c in range(3):
                least = min(least, 1 / 3 + gradients[t, c, 0] * x + gradients[t, c, 1] * y)
            if least > best:
                best, found[p] = least, t
            if best >= 0:
                break
