"""From a drawing to elements: a graded grid where all is square, and otherwise triangles, which may
each be cut into three quadrilaterals. Stiffness and the sizes of loads play no part."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from scipy.spatial import KDTree

from radier_solver.arrays import Bools, Floats, Ints, sparse
from radier_solver.errors import TooLargeError
from radier_solver.mesh.spacing import divide_side
from radier_solver.plane.body import MAX_NODES, Body
from radier_solver.plane.drawing import Drawing, Mark
from radier_solver.plane.linework import Linework
from radier_solver.plane.shape_functions import SHAPES

GRID_GROWTH, GROWTH = 0.35, 0.25  # of element size with distance
ROUND_A_CIRCLE = 96  # elements
FINEST = 10  # tolerances, below which a side could not be told from its neighbour
LARGEST_GRID = 6000  # cells at the usual size; a grid carries each refinement right across
OVERSIZE = 1.3  # of the wanted size, at which something is halved
BESIDE = 1.6  # lets a segment be twice its neighbour, or halving one would halve them all
ELBOW_ROOM = 0.55  # of the wanted size, between a node inside and the segments
CRUSHED = 0.4  # of an element's Jacobian ratio with straight sides
NODES_PER_CELL = {3: 1, 4: 1, 6: 4, 8: 3, 9: 4}


@dataclass(frozen=True, eq=False)
class Sizes:
    """The wanted size of element, which grows from each source (x, y, size) up to `largest`."""

    sources: Floats
    growth: float
    largest: float

    def __call__(self, points: Floats) -> Floats:
        wanted = np.full(len(points), self.largest)
        for tree, sizes in self._levels:
            distance, nearest = tree.query(points)
            wanted = np.minimum(wanted, sizes[nearest] + self.growth * distance)
        return wanted

    def also(self, points: Floats, sizes: Floats) -> "Sizes":
        return replace(self, sources=np.vstack([self.sources, np.column_stack([points, sizes])]))

    @cached_property
    def _levels(self) -> list[tuple[KDTree, Floats]]:
        """A search tree for each band of sizes, within which the nearest source governs."""
        sources = self.sources[self.sources[:, 2] < self.largest]
        level = np.floor(np.log2(sources[:, 2]) + 0.3137)
        alike = (sources[level == each] for each in np.unique(level))
        return [(KDTree(each[:, :2]), each[:, 2]) for each in alike]


@dataclass(frozen=True)
class Plan:
    """What to mesh and how finely, with elements of `count` nodes. `body` is the mesh."""

    drawing: Drawing
    marks: tuple[Mark, ...]
    count: int
    requested_size: float | None = None

    @property
    def size(self) -> float:
        usual = self.drawing.usual_size
        return self.requested_size or (usual if SHAPES[self.count].quadratic else usual / 2)

    @cached_property
    def linework(self) -> Linework:
        angle = 2 * math.pi / ROUND_A_CIRCLE * self._coarseness * self._cuts
        return Linework(self.drawing, self.marks, min(angle, math.pi / 8))

    @cached_property
    def body(self) -> Body:
        self._check_cells(self.drawing.whole.area / self.size / self.size)
        body = self._grid() if self._suits_a_grid else self._unstructured()
        body = self._with_middles(body) if SHAPES[self.count].quadratic else body
        body = _with_centres(body) if self.count == 9 else body
        _check_count(len(body.nodes))
        return body

    @property
    def _coarseness(self) -> float:
        """The size of element over the default, which local refinement keeps pace with."""
        return self.size / self.drawing.usual_size

    @property
    def _cuts(self) -> int:
        """How many elements the side of a triangle becomes."""
        return SHAPES[self.count].corners - 2

    def _sizes(self, scale: float, growth: float) -> Sizes:
        sources = self.linework.wanted_sizes * [1, 1, scale]
        sources[:, 2] = sources[:, 2].clip(FINEST * self.drawing.tolerance)
        return Sizes(sources, min(growth * scale, 1.0), self.drawing.usual_size * scale)

    def _check_cells(self, cells: float) -> None:
        _check_count(cells * NODES_PER_CELL[self.count])

    @property
    def _suits_a_grid(self) -> bool:
        spans = np.ptp(self.linework.vertices[self.linework.segments], axis=1)
        if self.linework.circles or spans.min(axis=1).max() > self.drawing.tolerance:
            return False
        across = np.ptp(self.linework.vertices, axis=0) / self.drawing.usual_size
        if math.prod(max(len(self._stops(i)), across[i]) for i in range(2)) > LARGEST_GRID:
            return False
        return math.prod(len(self._rulings(axis, 1.0)) for axis in range(2)) <= LARGEST_GRID

    def _stops(self, axis: int) -> Floats:
        stops = np.unique(self.linework.vertices[:, axis])
        return stops[np.diff(stops, prepend=-np.inf) > self.drawing.tolerance]

    def _rulings(self, axis: int, scale: float) -> Floats:
        """Where the grid's lines cross this axis."""
        sizes, along = self._sizes(scale, GRID_GROWTH), np.eye(2)[axis]
        sizes = replace(sizes, sources=sizes.sources * [*along, 1])
        stops = np.outer(self._stops(axis), along)
        parts = [divide_side(start, end, sizes) for start, end in pairwise(stops)]
        return np.asarray(np.vstack([*parts, stops[-1]])[:, axis])

    def _grid(self) -> Body:
        x, y = (self._rulings(axis, self._coarseness) for axis in range(2))
        self._check_cells(len(x) * len(y) * self.drawing.whole.area / np.ptp(x) / np.ptp(y) / 2)
        nodes = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
        first = np.arange(len(nodes)).reshape(len(y), -1)[:-1, :-1].reshape(-1, 1)
        cells = first + np.array([0, 1, len(x) + 1, len(x)])
        region = self.drawing.region_at(nodes[cells].mean(axis=1))
        cells, region = cells[region >= 0], region[region >= 0]
        if SHAPES[self.count].corners == 3:
            cells, region = cells[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3), region.repeat(2)
        return Body.of_one_type(nodes, cells, region, self.drawing.tolerance)

    def _unstructured(self) -> Body:
        vertices, segments, sizes = self._divided(
            self._sizes(self._coarseness * self._cuts, GROWTH)
        )
        inner = self._scattered(sizes)
        taken = KDTree(np.vstack([vertices, vertices[segments].mean(axis=1)]))
        inner = inner[taken.query(inner)[0] > ELBOW_ROOM * sizes(inner)]
        rough = self.linework.triangulated(np.vstack([vertices, inner]), segments)
        loose = np.asarray(taken.query(rough.nodes)[0]) > 0
        body = self.linework.triangulated(np.vstack([vertices, _smoothed(rough, loose)]), segments)
        return body if self._cuts == 1 else _in_three(self._with_middles(body))

    def _divided(self, wanted: Sizes) -> tuple[Floats, Ints, Sizes]:
        """Segments halved until none is too long or has a vertex close by; and the sizes then."""
        vertices, segments = self.linework.vertices, self.linework.segments
        while True:
            self._check_cells(len(segments))
            starts, ends = vertices[segments.T]
            middles, lengths = (starts + ends) / 2, np.hypot(*(ends - starts).T)
            sizes = wanted.also(middles, BESIDE * lengths)
            crowded = KDTree(vertices).query(middles)[0] < 0.3137 * lengths
            crowded &= lengths > wanted(middles) / 8  # or a sharp wedge is halved for ever
            long = crowded | (lengths > OVERSIZE * sizes(middles))
            long &= lengths > FINEST * self.drawing.tolerance
            if not long.any():
                return vertices, segments, wanted.also(middles, lengths)
            added = len(vertices) + np.arange(np.count_nonzero(long))
            halves = [np.column_stack([end, added]) for end in segments[long].T]
            vertices = np.vstack([vertices, self.linework.middles(starts[long], ends[long])])
            segments = np.vstack([segments[~long], *halves])

    def _scattered(self, sizes: Sizes) -> Floats:
        """The centres of squares that are quartered until they are small enough."""
        low, high = np.reshape(self.drawing.whole.bounds, (2, 2))
        side = sizes.largest * 2 ** math.ceil(math.log2((high - low).max() / sizes.largest) + 1e-6)
        centres, found = (low + high)[None] / 2, np.empty((0, 2))
        while len(centres):
            centres = centres[shapely.dwithin(self.drawing.whole, shapely.points(centres), side)]
            large = side > OVERSIZE * sizes(centres)
            small = centres[~large]
            found = np.vstack([found, small[shapely.contains_xy(self.drawing.whole, *small.T)]])
            self._check_cells(len(found) + np.count_nonzero(large) / 4)
            side /= 2
            centres = (centres[large, None] + side * (SHAPES[4].nodes - 0.5)).reshape(-1, 2)
        return found

    def _with_middles(self, body: Body) -> Body:
        """The body with a node in the middle of each side.

        A side stays straight where curving it would crush a thin element.
        """
        sides, corners = body.sides, body.blocks[0].nodes
        starts, ends = body.nodes[sides.nodes.T]
        straight, curved = (starts + ends) / 2, (starts + ends) / 2
        curved[body.borders] = self.linework.middles(starts[body.borders], ends[body.borders])
        added = len(body.nodes) + np.minimum(np.arange(len(curved)), sides.twin)
        cells = np.hstack([corners, added.reshape(-1, len(corners)).T])

        def with_middles(middles: Floats) -> Body:
            nodes = np.vstack([body.nodes, middles])
            return Body.of_one_type(nodes, cells, body.region, body.tolerance)

        crushed = with_middles(curved).jacobian_ratio < CRUSHED * body.jacobian_ratio
        crushed = crushed[sides.element]
        return with_middles(np.where((crushed | crushed[sides.twin])[:, None], straight, curved))


def _check_count(count: float) -> None:
    if count > MAX_NODES:
        raise TooLargeError(f"the mesh needs over {MAX_NODES:,} nodes, which is the limit")


def _smoothed(body: Body, loose: Bools) -> Floats:
    """The loose nodes, each drawn towards the middle of its neighbours."""
    nodes, (first, second) = body.nodes.copy(), body.sides.nodes.T
    links = sparse(np.ones(1), first, second, (len(nodes), len(nodes)))[np.flatnonzero(loose)]
    for _ in range(3):
        nodes[loose] = (nodes[loose] + links @ nodes / links.sum(axis=1)[:, None]) / 2
    return np.asarray(nodes[loose])


def _centred(body: Body) -> tuple[Floats, Ints]:
    """The nodes and the elements, with one more node at the centre of each."""
    block = body.blocks[0]
    centres = block.shape.values(block.shape.nodes.mean(axis=0)) @ body.nodes[block.nodes]
    return np.vstack([body.nodes, centres]), np.column_stack(
        [block.nodes, len(body.nodes) + block.elements]
    )


def _with_centres(body: Body) -> Body:
    return Body.of_one_type(*_centred(body), body.region, body.tolerance)


def _in_three(body: Body) -> Body:
    """Six-node triangles as four-node quadrilaterals."""
    nodes, cells = _centred(body)
    quadrilaterals = cells[:, [0, 3, 6, 5, 1, 4, 6, 3, 2, 5, 6, 4]].reshape(-1, 4)
    return Body.of_one_type(nodes, quadrilaterals, body.region.repeat(3), body.tolerance)
