"""A mesh of plane elements: its sides, and finding places on it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from radier_solver.arrays import Bools, Floats, Ints, Sparse, components, sparse
from radier_solver.errors import SolverError
from radier_solver.plane.curves import Place
from radier_solver.plane.shape_functions import SHAPES, Shape

MAX_NODES = 100_000
NEWTON_STEPS = 12
FLAT = 1e-9  # rounding, as a share of a length or a Jacobian


class ElementError(SolverError):
    """This element cannot be used, for the reason that the message gives."""

    def __init__(self, element: int, problem: str) -> None:
        super().__init__(problem)
        self.element = element


class Block(NamedTuple):
    """The elements of one type: their numbers, and their nodes."""

    elements: Ints
    nodes: Ints

    @property
    def shape(self) -> Shape:
        return SHAPES[self.nodes.shape[1]]


class Sides(NamedTuple):
    """Every side of every element, with the element on its left: its start, end and any middle.

    `twin` is the same side of the next element, or itself on the body's edge.
    """

    nodes: Ints
    element: Ints
    twin: Ints

    @property
    def outer(self) -> Bools:
        return np.asarray(self.twin == np.arange(len(self.twin)))

    @property
    def once(self) -> Bools:
        return np.asarray(self.twin >= np.arange(len(self.twin)))


class ElementPoints(NamedTuple):
    """For each point: its element, its natural coordinates there, and how far off it is."""

    element: Ints
    natural: Floats
    distance: Floats

    def within(self, reach: float) -> "ElementPoints":
        near = self.distance <= reach
        return ElementPoints(self.element[near], self.natural[near], self.distance[near])


@dataclass(frozen=True, eq=False)
class Body:
    """Anticlockwise elements, all linear or all quadratic, each in one `region`.

    Points that are within `tolerance` of one another are at one place.
    """

    nodes: Floats
    blocks: tuple[Block, ...]
    region: Ints
    tolerance: float

    @classmethod
    def of_one_type(cls, nodes: Floats, cells: Ints, region: Ints, tolerance: float) -> "Body":
        """Without the nodes that no element uses."""
        used, cells = np.unique(cells, return_inverse=True)
        return cls(nodes[used], (Block(np.arange(len(cells)), cells),), region, tolerance)

    @classmethod
    def of_lists(
        cls, nodes: Floats, elements: Sequence[Sequence[int]], region: Ints, tolerance: float
    ) -> "Body":
        """Elements may run either way round."""
        counts, blocks = np.array([len(element) for element in elements]), []
        for count in np.unique(counts).tolist():
            numbers, shape = np.flatnonzero(counts == count), SHAPES[count]
            cells = np.array([elements[number] for number in numbers.tolist()])
            clockwise = _jacobians(nodes[cells], shape.rule[0]) @ shape.rule[1] < 0
            mirrored = np.abs(shape.nodes[:, None, ::-1] - shape.nodes).sum(axis=2).argmin(axis=1)
            blocks.append(Block(numbers, np.where(clockwise[:, None], cells[:, mirrored], cells)))
        return cls(nodes, tuple(blocks), region, tolerance)

    @property
    def quadratic(self) -> bool:
        return self.blocks[0].shape.quadratic

    @cached_property
    def size(self) -> float:
        return float(np.ptp(self.nodes, axis=0).max())

    @cached_property
    def areas(self) -> Floats:
        areas = np.empty(len(self.region))
        for block in self.blocks:
            points, weights = block.shape.rule
            areas[block.elements] = _jacobians(self.nodes[block.nodes], points) @ weights
        return areas

    @cached_property
    def sides(self) -> Sides:
        nodes = np.concatenate(
            [np.concatenate(b.nodes[:, b.shape.sides.T].T.mT) for b in self.blocks]
        )
        element = np.concatenate([np.tile(b.elements, b.shape.corners) for b in self.blocks])
        keys, reverse = nodes[:, :2] @ [len(self.nodes), 1], nodes[:, :2] @ [1, len(self.nodes)]
        order = np.argsort(keys, kind="stable")
        for side in order[1:][np.diff(keys[order]) == 0]:
            raise ElementError(element[side], "overlaps another element")
        found = order[np.searchsorted(keys, reverse, sorter=order) % len(keys)]
        return Sides(nodes, element, np.where(keys[found] == reverse, found, np.arange(len(keys))))

    @cached_property
    def borders(self) -> Bools:
        """Whether each side is on the edge of its region."""
        region = self.region[self.sides.element]
        return np.asarray(self.sides.outer | (region != region[self.sides.twin]))

    @cached_property
    def jacobian_ratio(self) -> Floats:
        """Each element's least Jacobian over its greatest: 1 for a parallelogram, 0 if it folds."""
        jacobian_ratio = np.empty(len(self.region))
        for block in self.blocks:
            shape = block.shape
            scales = _jacobians(self.nodes[block.nodes], np.vstack([shape.rule[0], shape.nodes]))
            greatest = np.maximum(np.abs(scales).max(axis=1), (FLAT * self.size) ** 2)
            jacobian_ratio[block.elements] = scales.min(axis=1) / greatest
        return jacobian_ratio

    def check(self) -> None:
        """A quadrilateral may have a straight angle."""
        flat = self.areas < FLAT * self.size * self.tolerance
        for element in np.flatnonzero(flat | (self.jacobian_ratio < -FLAT)):
            raise ElementError(int(element), "is flat, folded or not convex")
        nodes, elements, twin = self.sides
        for element in elements[(nodes[:, 2:] != nodes[twin, 2:]).any(axis=1)]:
            raise ElementError(element, "shares a side's ends with another, but not its middle")

    def pieces(self, joining: Bools) -> Ints:
        """A label for each element, the same for all that the `joining` sides connect."""
        _, element, twin = self.sides
        return components(element[joining], element[twin[joining]], len(self.region))

    def sides_at(self, place: Place) -> Ints:
        """The sides that lie on a place. A side between two elements is given once."""
        found = np.zeros(len(self.sides.twin), dtype=bool)
        tracks = [(curve, self.sides.outer) for curve in place.edges]
        for curve, among in [(place.line, self.sides.once)] if place.line else tracks:
            starts, ends = self.nodes[self.sides.nodes[among, :2].T]
            found[among] |= curve.follows(starts, ends, self.reach)
        return np.flatnonzero(found)

    @property
    def reach(self) -> float:
        """How far off a point may be and still count as on a node or a side.

        Meshing may have moved a point by the tolerance.
        """
        return 1.5 * self.tolerance

    def nodes_at(self, point: Sequence[float]) -> Ints:
        """The node at this point, as an array of one or of none."""
        distances = np.hypot(*(self.nodes - point).T)
        nearest = distances.argmin(keepdims=True)
        return np.asarray(nearest[distances[nearest] <= self.reach])

    def locate(self, points: Floats) -> ElementPoints:
        """The element that holds each point, and its place there.

        A point between regions is in the later one. A point far from every element is infinitely
        far.
        """
        count = len(points)
        nowhere = np.zeros(count, np.int64), np.zeros((count, 2)), np.full(count, np.inf)
        misses = (np.arange(count), *nowhere)
        point, element, natural, distance = map(
            np.concatenate, zip(misses, *self._candidates(points), strict=True)
        )
        beyond = np.maximum(distance, 1e-3 * self.tolerance)
        order = np.lexsort((-self.region[element], beyond, point))
        best = order[np.searchsorted(point[order], np.arange(count))]
        return ElementPoints(element[best], natural[best], distance[best])

    def shapes_at(self, spots: ElementPoints) -> Sparse:
        """The matrix that interpolates values at the nodes to these points."""
        size = (len(spots.element), len(self.nodes))
        total = Sparse(size)
        for block in self.blocks:
            rows = np.flatnonzero(np.isin(spots.element, block.elements))
            nodes = block.nodes[np.searchsorted(block.elements, spots.element[rows])]
            values = block.shape.values(spots.natural[rows])
            total = total + sparse(values, rows[:, None], nodes, size)
        return total

    @cached_property
    def parted(self) -> tuple["Body", Ints]:
        """The body with its regions cut apart, and the original of each of its nodes.

        Stress jumps between regions, so it is recovered on this body. A node keeps its number in
        the first region that has it, and its copies come last.
        """
        count = len(self.nodes)
        keys = [self.region[block.elements, None] * count + block.nodes for block in self.blocks]
        distinct = np.unique(np.concatenate([each.ravel() for each in keys]))
        numbers = distinct % count
        copies = np.setdiff1d(np.arange(len(numbers)), np.unique(numbers, return_index=True)[1])
        originals = np.concatenate([np.arange(count), numbers[copies]])
        numbers[copies] = count + np.arange(len(copies))
        blocks = tuple(
            Block(block.elements, numbers[np.searchsorted(distinct, each)])
            for block, each in zip(self.blocks, keys, strict=True)
        )
        return Body(self.nodes[originals], blocks, self.region, self.tolerance), originals

    @cached_property
    def node_region(self) -> Ints:
        """The region of each node; any one of them, for a node that regions share."""
        region = np.empty(len(self.nodes), dtype=np.int64)
        for block in self.blocks:
            region[block.nodes] = self.region[block.elements, None]
        return region

    @cached_property
    def _boxes(self) -> list[shapely.STRtree]:
        trees = []
        for block in self.blocks:
            low, high = self.nodes[block.nodes].min(axis=1), self.nodes[block.nodes].max(axis=1)
            margin = 0.2 * (high - low) + self.reach  # a curved side bulges past its nodes
            trees.append(shapely.STRtree(shapely.box(*(low - margin).T, *(high + margin).T)))
        return trees

    def _candidates(self, points: Floats) -> Iterator[tuple[Ints, Ints, Floats, Floats]]:
        for block, boxes in zip(self.blocks, self._boxes, strict=True):
            point, row = boxes.query(shapely.points(points))
            offsets = self.nodes[block.nodes[row]] - points[point, None]
            yield point, block.elements[row], *_nearest_within(block.shape, offsets)


def _jacobians(nodes: Floats, at: Floats) -> Floats:
    slopes = SHAPES[nodes.shape[1]].slopes(at) @ (nodes - nodes[:, :1])[:, None]
    return np.asarray(slopes[..., 0, 0] * slopes[..., 1, 1] - slopes[..., 0, 1] * slopes[..., 1, 0])


def _nearest_within(shape: Shape, nodes: Floats) -> tuple[Floats, Floats]:
    """The natural coordinates of the origin, kept within each element, and what that misses by."""
    natural = np.tile(shape.nodes.mean(axis=0), (len(nodes), 1))
    for _ in range(NEWTON_STEPS):
        step = (
            shape.values(natural)[:, None] @ nodes @ np.linalg.pinv(shape.slopes(natural) @ nodes)
        )
        before, natural = natural, np.clip(natural - step[:, 0], 0, 1)
        if shape.corners == 3:
            natural = np.clip(natural - (natural.sum(axis=1, keepdims=True) - 1).clip(0) / 2, 0, 1)
        if np.abs(natural - before).max(initial=0) < 1e-10:
            break
    return natural, np.linalg.norm(shape.values(natural)[:, None] @ nodes, axis=(1, 2))
