"""A triangle mesh and its geometry."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radier_solver.arrays import Bools, Floats, Ints
from radier_solver.mesh.locate import TriangleIndex
from radier_solver.mesh.outline import Outline

FOLLOWING = [1, 2, 0]


@dataclass(frozen=True, eq=False)
class Mesh:
    """Anticlockwise triangles over an outline. Side k runs from corner k to the following one.

    `size` is the nominal element size away from edges and refinements. A mesh that was morphed
    from another is `like` that one.
    """

    outline: Outline
    nodes: Floats
    triangles: Ints
    size: float
    like: "Mesh | None" = None

    @cached_property
    def corners(self) -> Floats:
        """The coordinates of each triangle's corners, shaped (triangle, corner, xy)."""
        return self.nodes[self.triangles]

    @cached_property
    def sides(self) -> Floats:
        """The vector along each side, shaped (triangle, side, xy)."""
        return self.corners[:, FOLLOWING] - self.corners

    @cached_property
    def areas(self) -> Floats:
        first, second = self.sides[:, 0], self.sides[:, 1]
        return (first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]) / 2

    @property
    def smallest_angle(self) -> float:
        longer = np.sort(np.hypot(*self.sides.T), axis=0)[1:]
        return float(np.arcsin((2 * self.areas / longer.prod(axis=0)).min()))

    @cached_property
    def gradients(self) -> Floats:
        """The gradients of the area coordinates, shaped (triangle, corner, xy)."""
        opposite = self.sides[:, FOLLOWING]
        inward = np.stack([-opposite[..., 1], opposite[..., 0]], axis=-1)
        return inward / (2 * self.areas[:, None, None])

    @cached_property
    def on_edge(self) -> Bools:
        """Whether each side lies on the outline, shaped (triangle, side)."""
        ends = np.sort([self.triangles, self.triangles[:, FOLLOWING]], axis=0)
        keys = (ends[0] * len(self.nodes) + ends[1]).ravel()
        _, which, counts = np.unique(keys, return_inverse=True, return_counts=True)
        return np.asarray(counts[which] == 1).reshape(-1, 3)

    @cached_property
    def props(self) -> Ints:
        """For each part of the outline, three nodes that span a large triangle."""
        if self.like:
            return self.like.props
        part = self.outline.part_of(self.nodes)
        members = (np.flatnonzero(part == each) for each in range(part.max() + 1))
        return np.array([nodes[_far_apart(self.nodes[nodes])] for nodes in members])

    @cached_property
    def _index(self) -> TriangleIndex:
        return TriangleIndex.build(self.corners, self.gradients, 2 * self.outline.slack)

    def near(self, low: Floats, high: Floats) -> tuple[Ints, Ints]:
        """Pairs of a box, from its two corners, and a triangle that may reach into it."""
        return self._index.near(low, high)

    def locate(self, points: Floats) -> tuple[Ints, Floats]:
        """The triangle holding each point of the raft, and its area coordinates there."""
        return self._index.locate(points)


def _far_apart(nodes: Floats) -> Ints:
    first = np.hypot(*(nodes - nodes.mean(axis=0)).T).argmax()
    offset = nodes - nodes[first]
    second = np.hypot(*offset.T).argmax()
    third = np.abs(offset @ [-offset[second, 1], offset[second, 0]]).argmax()
    return np.array([first, second, third])
