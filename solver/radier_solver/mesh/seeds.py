"""Where the nodes go: along the boundary, in thin layers inside it, in rings round concentrated
forces, in grids under footprints, along the edges of regions, and on a lattice elsewhere. Finer
candidates crowd out coarser ones.

Nothing depends on the order of the inputs, and thresholds avoid round ratios, so that a model
moved to other coordinates gets the same mesh.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from radier_solver.arrays import Bools, Floats, steps_in
from radier_solver.jit import kernel
from radier_solver.mesh.grids import COARSEST, Grids
from radier_solver.mesh.outline import CORNER_TURN, turns
from radier_solver.mesh.plan import MeshPlan
from radier_solver.mesh.spacing import Candidates, Spacing, divide_side, growing_from

BOUNDARY_SPACING = 0.75  # of the mesh size
CORNER_SPACING = 0.25
LINE_SPACING = 0.5
LINE_ROWS = np.array([0.06, 0.17, 0.4, 0.8, 1.4])  # offsets, in line spacings
NEAREST_ROW = 0.1137  # m
LAST_ROWS = 2  # that are always kept
WIDEST_RING = 0.3437  # of the distance to the next force, however much it is coarsened
EDGE_LAYERS = (0.06, 0.33)  # depths, in boundary spacings: pressure is singular at the edge
GROWTH = 0.6  # of element size with distance
RING_POINTS = 10
LAST_RING = 1.3137  # spacing, in mesh sizes, at which the lattice takes over
CROWDING = 0.6137  # a candidate needs this share of its size clear around it
POINTS_AT_ONCE = 100_000


@dataclass(frozen=True, eq=False)
class Seeds:
    boundary: list[Floats]
    interior: Floats

    def __len__(self) -> int:
        return len(self.interior) + sum(map(len, self.boundary))


def place_seeds(plan: MeshPlan, coarsening: float = 1.0) -> Seeds:
    """Nodes for the plan. `coarsening` above 1 widens the innermost ring round each force; if it
    is infinite, each has only a node at its centre."""
    foci = first_rings(plan, coarsening)
    ringed = foci if coarsening < math.inf else foci[:0]
    forces = np.column_stack([ringed[:, :2], ringed[:, 2] * 2 * math.pi / _ring_points(plan)])
    grids = Grids(plan, coarsening, forces)
    spacing = grids.along_edge(_spacing_field(plan, forces))
    boundary = [_divide_ring(ring, spacing) for ring in plan.outline.rings]
    offsets = [_inward(ring) for ring in boundary]
    origin, inward, step = (np.concatenate(part) for part in zip(*offsets, strict=True))

    layers = [(origin + inward * (depth * step)[:, None], depth * step) for depth in EDGE_LAYERS]
    graded = [
        (foci[:, :2], np.minimum(0.99 * foci[:, 2] * 2 * math.pi / _ring_points(plan), plan.size)),
        *_rings(plan, ringed),
        *_line_rows(plan, coarsening),
        *grids.candidates(),
        *_transition(origin, inward, step, plan.size),
    ]
    groups = [_fine_first(plan, [layer]) for layer in layers]
    groups.append(_fine_first(plan, graded))
    # The denser lattice only finds room in gaps that the others leave.
    groups += [_fine_first(plan, [_lattice(plan, density)]) for density in (1, 2)]
    points, sizes = (np.concatenate(part) for part in zip(*groups, strict=True))
    clear = plan.outline.depth(points) > CROWDING * sizes
    points, sizes = points[clear], sizes[clear]
    return Seeds(boundary, points[_thin(points, CROWDING * sizes)])


def coarsenings(plan: MeshPlan) -> Iterator[float]:
    """Ever greater factors of coarsening, from 1, for as long as they change the mesh."""
    widest, coarsening = first_rings(plan, math.inf), 1.0
    while True:
        yield coarsening
        rows_left = plan.lines and len(_line_offsets(plan, coarsening)) > LAST_ROWS
        cells_left = plan.footprints and coarsening < COARSEST
        if not (rows_left or cells_left) and np.array_equal(first_rings(plan, coarsening), widest):
            return
        coarsening *= 1.5


def least_ring_nodes(plan: MeshPlan, coarsening: float) -> int:
    """The number of nodes in rings too near their own force for another's to crowd them out."""
    foci, count = first_rings(plan, coarsening), _ring_points(plan)
    angle = 2 * math.pi / count
    room = np.minimum(0.45 * _to_nearest(foci), LAST_RING * plan.size / angle)
    return count * int(np.ceil(np.log(room / foci[:, 2]) / math.log1p(angle)).clip(0).sum())


def first_rings(plan: MeshPlan, coarsening: float) -> Floats:
    """The concentrated forces in a fixed order, as rows of x, y and the first ring's radius."""
    foci = np.array(sorted(set(plan.foci)), dtype=float).reshape(-1, 3)
    if coarsening > 1:
        widest = np.minimum(WIDEST_RING * _to_nearest(foci), plan.size)
        foci[:, 2] = np.maximum(foci[:, 2], np.minimum(coarsening * foci[:, 2], widest))
    return foci


def _to_nearest(foci: Floats) -> Floats:
    """The distance from each force to the next, leaving out a column on the same pile."""
    distances = np.asarray(KDTree(foci[:, :2]).query(foci[:, :2], [2, 3, 4])[0])
    return np.asarray(np.where(distances > foci[:, 2:], distances, math.inf).min(axis=1))


def _ring_points(plan: MeshPlan) -> int:
    # Rings cost nodes as the square of their count, and are fine enough to lag behind the mesh.
    return 2 * max(3, round(RING_POINTS / 2 * plan.fineness**0.75))


def _spacing_field(plan: MeshPlan, forces: Floats) -> Spacing:
    """The wanted node spacing along the boundary. `forces` are rows of x, y and element size."""
    sources = [forces]
    for ring in plan.outline.rings:
        side = np.hypot(*(np.roll(ring, -1, axis=0) - ring).T)
        size = np.minimum(side, np.roll(side, 1)) * 1.2
        corner = np.abs(turns(ring)) > CORNER_TURN
        size[corner] = np.minimum(size[corner], CORNER_SPACING * plan.size)
        sources.append(np.column_stack([ring, size]))
    growth = GROWTH / max(1.0, plan.fineness) ** 0.5
    return growing_from(np.concatenate(sources), growth, BOUNDARY_SPACING * plan.size)


def _divide_ring(ring: Floats, spacing: Spacing) -> Floats:
    ends = np.roll(ring, -1, axis=0)
    lengths = np.hypot(*(ends - ring).T)
    whole = lengths <= np.minimum(spacing(ring), spacing(ends))
    parts = [
        start[None] if short else divide_side(start, end, spacing)
        for start, end, short in zip(ring, ends, whole, strict=True)
    ]
    return np.concatenate(parts)


def _inward(ring: Floats) -> tuple[Floats, Floats, Floats]:
    """Boundary points, the offset that takes each to unit depth, and the spacing there.

    Offsets are mitred at convex corners and fan out round re-entrant ones.
    """
    ahead = (np.roll(ring, -1, axis=0) - ring) @ np.array([1, 1j])
    step = np.sqrt(np.abs(ahead) * np.abs(np.roll(ahead, 1)))
    normal, turn = 1j * ahead / np.abs(ahead), turns(ring)
    mitre = normal * np.exp(-0.5j * turn) / np.maximum(np.cos(np.maximum(turn, 0) / 2), 0.1)
    fan = np.flatnonzero(turn < -1.1)
    offset = np.concatenate([mitre, normal[fan], np.roll(normal, 1)[fan]])
    source = np.concatenate([np.arange(len(ring)), fan, fan])
    return ring[source], np.column_stack([offset.real, offset.imag]), step[source]


def _transition(origin: Floats, inward: Floats, step: Floats, size: float) -> Iterator[Candidates]:
    """Rows that grow from the edge layers to the mesh size."""
    depth, local = EDGE_LAYERS[-1] * step, 1.1 * step
    while len(origin):
        depth = depth + 0.8 * local
        yield origin + inward * depth[:, None], local
        growing = local < 0.5731 * size
        origin, inward, depth = origin[growing], inward[growing], depth[growing]
        local = 1.7 * local[growing]


def ring_layout(plan: MeshPlan) -> list[tuple[float, int, int]]:
    """Each ring about a force: its radius over the first's, its nodes, and whether it is staggered.

    They are even inside the force's footprint, and widen outside it.
    """
    count = _ring_points(plan)
    inner, growth = max(1, round(count / 8)), 1 + 2 * math.pi / count
    rings = [(k / inner, round(count * k / inner), 0) for k in range(1, inner)]
    if plan.couples and inner == 1 and count > 6:  # its peak is here; six nodes would not find it
        rings = [(1 / growth, count, 1)]
    return rings + [(growth**k, count, k % 2) for k in range(40)]


def _rings(plan: MeshPlan, foci: Floats) -> Iterator[Candidates]:
    angle, along = 2 * math.pi / _ring_points(plan), complex(*plan.outline.axes[0])
    for reach, points, stagger in ring_layout(plan):
        size = foci[:, 2] * angle * (reach if stagger else max(reach, 1))
        wanted = size < LAST_RING * plan.size
        if not wanted.any():
            return
        unit = along * np.exp(2j * math.pi * (np.arange(points) + stagger / 2) / points)
        offset = reach * foci[wanted, 2, None, None] * np.column_stack([unit.real, unit.imag])
        yield (
            (foci[wanted, None, :2] + offset).reshape(-1, 2),
            np.repeat(np.minimum(size[wanted], plan.size), points),
        )


def _line_offsets(plan: MeshPlan, coarsening: float) -> Floats:
    """The distances from a loaded line to the rows of nodes beside it, the nearest first.

    A raft spreads a wall's load over a few metres however large it is, so a large one has more.
    """
    offsets = LINE_SPACING * plan.size * LINE_ROWS
    too_near = np.count_nonzero(offsets < coarsening * NEAREST_ROW / plan.fineness)
    return np.asarray(offsets[min(too_near, len(offsets) - LAST_ROWS) :])


def _line_rows(plan: MeshPlan, coarsening: float) -> Iterator[Candidates]:
    """A row of nodes on each line, and rows on either side that grow further apart."""
    size, offsets = LINE_SPACING * plan.size, _line_offsets(plan, coarsening)
    gaps = np.diff(offsets, prepend=0.0)
    for first, second in plan.lines:
        start, end = np.array(first), np.array(second)
        length = math.dist(first, second)
        row = np.linspace(start, end, steps_in(length / size) + 1)
        yield row, np.full(len(row), 0.99 * gaps[0])
        across = np.array([start[1] - end[1], end[0] - start[0]]) / length
        for offset, gap in zip(offsets, gaps, strict=True):
            # Close rows stand square to the line, which keeps their thin triangles right-angled.
            points = row if gap < size / 2 else (row[1:] + row[:-1]) / 2
            for side in (across, -across):
                yield points + offset * side, np.full(len(points), gap)


def _lattice(plan: MeshPlan, density: int) -> Candidates:
    outline, size = plan.outline, plan.size
    local = (np.concatenate(outline.rings) - outline.centroid) @ outline.axes.T
    pitch = np.array([size, size * math.sqrt(3) / 2]) / density
    low, high = np.floor(local.min(axis=0) / pitch), np.ceil(local.max(axis=0) / pitch)
    columns, rows = map(np.arange, low, high + 1)
    kept = []
    for band in np.array_split(rows[:, None], 1 + len(rows) * len(columns) // POINTS_AT_ONCE):
        cells = np.stack(np.broadcast_arrays(columns + band % 2 / 2, band), axis=-1).reshape(-1, 2)
        points = outline.centroid + (cells * pitch) @ outline.axes
        kept.append(points[shapely.contains_xy(outline.polygon, *points.T)])
    inside = np.concatenate(kept)
    return inside, np.full(len(inside), size)


def _fine_first(plan: MeshPlan, candidates: list[Candidates]) -> Candidates:
    points, sizes = (np.concatenate(part) for part in zip(*candidates, strict=True))
    local = (points - plan.outline.centroid) @ plan.outline.axes.T
    keys = np.column_stack([local, sizes]) / plan.size
    order = np.lexsort(np.floor(keys * 1e4 + 0.3137).T)
    return points[order], sizes[order]


@kernel
def _thin(points: Floats, clearance: Floats) -> Bools:
    """Keep each point in turn unless one already kept lies within its clearance.

    Those that are kept are chained by the square of a grid that they lie in.
    """
    keep = np.zeros(len(points), dtype=np.bool_)
    if not len(points):
        return keep
    x, y = points[:, 0] - points[:, 0].min(), points[:, 1] - points[:, 1].min()
    step = max(clearance.max() / 2, max(x.max(), y.max()) / 1000)
    columns, rows = int(x.max() / step) + 1, int(y.max() / step) + 1
    last, before = np.full((columns, rows), -1), np.full(len(points), -1)
    for i in range(len(points)):
        column, row, reach = int(x[i] / step), int(y[i] / step), int(clearance[i] / step) + 1
        clear = True
        for a in range(max(column - reach, 0), min(column + reach + 1, columns)):
            for b in range(max(row - reach, 0), min(row + reach + 1, rows)):
                j = last[a, b]
                while clear and j >= 0:
                    clear = (x[j] - x[i]) ** 2 + (y[j] - y[i]) ** 2 >= clearance[i] ** 2
                    j = before[j]
        if clear:
            keep[i], before[i], last[column, row] = True, last[column, row], i
    return keep
