"""Nodes under and round footprints: a grid under each, inside rings that grow further apart.

Moments turn sharply across a long footprint or a line, and slowly along it. So the stations along
one draw apart away from its ends, and the rings keep to those stations, which leaves their thin
triangles right-angled. Stations close up again wherever anything else is near.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial

import numpy as np
import shapely
from scipy.spatial import KDTree

from radier_solver.arrays import Bools, Floats, steps_in
from radier_solver.mesh.outline import CORNER_TURN
from radier_solver.mesh.overlaps import Geometries
from radier_solver.mesh.plan import MeshPlan
from radier_solver.mesh.spacing import Candidates, Spacing, divide_side, growing_from

FIRST_GAP = 0.0713  # m, beside a line: a raft spreads its load over a few metres however large
FIRST_SHARE = 0.0613  # of the mesh size, if that is less
WIDEST_CELL, MOST_CELLS = (
    0.2537,
    16,
)  # of the mesh size, across a footprint, until there are so many
LONGEST_CELL = 0.5  # of the mesh size, along it
SLENDEREST, CROWDED = 24.0, 7.0  # a cell's length in widths, in the open and beside another line
WIDENING = 0.8137  # of each ring's gap over the last one's
MOST_WIDENING = 0.1037  # of the mesh size; hogging peaks in these outer rings
LENGTHENING = 0.5  # of a cell, with its distance from an end or a force
EDGE_GROWTH = 0.4  # the same along the raft's edge, whose thin layers must not tilt much
END_STEPS = 3  # of half the first gap, in a grid round each end of a line
SQUAT = 2.0137  # a footprint up to so many widths long has even stations
COARSEST = 8.0  # the most that cells are widened to fit a mesh within its limit


@dataclass(frozen=True, eq=False)
class Grids:
    """`forces` are the others that the mesh is refined round, as rows of x, y and element size.

    `coarsening` widens the cells. If it is infinite, a squat footprint has only its centre.
    """

    plan: MeshPlan
    coarsening: float
    forces: Floats

    @cached_property
    def _corners(self) -> Floats:
        """Of the footprints, and the ends of lines, with the element size at each."""
        sides = self._tangents * 0.5j * self._widths
        corners = self._ends[..., None] + sides[:, None, None] * [-1, 1]
        sizes = np.broadcast_to(self._gaps[:, None, None], corners.shape)
        rows = np.column_stack([_xy(corners[self._sharp].ravel()), sizes[self._sharp].ravel()])
        return np.unique(rows, axis=0)

    @property
    def least_nodes(self) -> int:
        """About how many the grids and their first rings have, without placing them."""
        return int(((self._widths / self._gaps + 2.5) ** 2).sum()) if self.plan.footprints else 0

    def along_edge(self, spacing: Spacing) -> Spacing:
        """That spacing of the raft's edge, closed up where a footprint runs beside it."""
        if not self.plan.footprints or self.coarsening == math.inf:
            return spacing
        tree = shapely.STRtree(self._shapes)
        near_corners = growing_from(self._corners, EDGE_GROWTH, math.inf)

        def closer(points: Floats) -> Floats:
            (_, which), apart = tree.query_nearest(
                shapely.points(points), return_distance=True, all_matches=False
            )
            least = self._crowded[which]
            return np.asarray(np.min([spacing(points), near_corners(points), apart.clip(least)], 0))

        return closer

    def candidates(self) -> Iterator[Candidates]:
        plan = self.plan
        widening = 1 + WIDENING / max(1.0, plan.fineness) ** 0.5
        for index, footprint in enumerate(plan.footprints):
            if self.coarsening == math.inf and self._squat[index]:
                yield _xy(self._ends[[index]].mean(axis=1)), self._gaps[[index]]
                continue
            stations, sharp = self._stations(index), tuple(self._sharp[index])
            local, sizes = _pattern(
                stations, footprint.width, float(self._gaps[index]), sharp, widening, plan.size
            )
            yield _xy(self._ends[index, 0] + self._tangents[index] * local), sizes

    def _stations(self, index: int) -> tuple[float, ...]:
        """The distances from a footprint's start to each row of nodes across it."""
        (start, end), length, gap = _xy(self._ends[index]), self._lengths[index], self._gaps[index]
        if self._squat[index]:
            along = np.linspace(0, length, 2 * steps_in(length / gap / 2) + 1)
        else:
            near = self._figures.query(self._figures.geometries[index], "dwithin", self.plan.size)
            others = [self.plan.outline.edge, *self._figures.geometries[near[near != index]]]
            spacing = partial(self._along, index, shapely.GeometryCollection(others))
            along = np.append(np.hypot(*(divide_side(start, end, spacing) - start).T), length)
        return tuple(along.round(9).tolist())

    def _along(self, index: int, others: shapely.Geometry, points: Floats) -> Floats:
        gap, width = self._gaps[index], self._widths[index]
        apart = shapely.distance(others, shapely.points(points)) - width / 2
        wanted = self._near_sources(points) - LENGTHENING * width
        return np.asarray(np.clip(wanted, gap, apart.clip(self._crowded[index], SLENDEREST * gap)))

    @cached_property
    def _near_sources(self) -> Spacing:
        sources = np.vstack([self.forces, self._corners])
        return growing_from(sources, LENGTHENING, LONGEST_CELL * self.plan.size)

    @cached_property
    def _gaps(self) -> Floats:
        """The width of each footprint's cells, which is also the gap to its first ring."""
        plan, coarsening = self.plan, min(self.coarsening, COARSEST)
        beside = min(FIRST_GAP / plan.fineness, FIRST_SHARE * plan.size) * coarsening
        widths, divisions = self._widths, np.array([each.divisions for each in plan.footprints])
        by_size = np.minimum(widths / (WIDEST_CELL * plan.size), MOST_CELLS * plan.fineness)
        cells = np.maximum(divisions * plan.fineness, by_size) / coarsening
        across = widths / (2 * np.round(cells / 2 + 0.1137).clip(1))
        least = np.where(widths > 0, beside / 2 * ~self._squat, beside)
        return np.asarray(np.maximum(across, np.minimum(least, LONGEST_CELL * plan.size)))

    @cached_property
    def _crowded(self) -> Floats:
        """The length of each footprint's cells where another line runs right beside it."""
        return np.where(self._squat, 1.0, CROWDED) * self._gaps

    @cached_property
    def _ends(self) -> Floats:
        """(footprint, start or end), as complex numbers."""
        return np.asarray(np.array([each[:2] for each in self.plan.footprints]) @ [1, 1j])

    @cached_property
    def _lengths(self) -> Floats:
        return np.abs(self._ends[:, 1] - self._ends[:, 0])

    @cached_property
    def _tangents(self) -> Floats:
        return (self._ends[:, 1] - self._ends[:, 0]) / self._lengths

    @cached_property
    def _widths(self) -> Floats:
        return np.array([footprint.width for footprint in self.plan.footprints])

    @cached_property
    def _squat(self) -> Bools:
        return self._lengths < SQUAT * self._widths

    @cached_property
    def _shapes(self) -> Geometries:
        shapes, wide = np.asarray(shapely.linestrings(_xy(self._ends))), self._widths > 0
        shapes[wide] = shapely.buffer(shapes[wide], self._widths[wide] / 2, cap_style="flat")
        return shapes

    @cached_property
    def _figures(self) -> shapely.STRtree:
        """The footprints, and then the edges of regions."""
        return shapely.STRtree([*self._shapes, *map(shapely.LineString, self.plan.lines)])

    @cached_property
    def _sharp(self) -> Bools:
        """(footprint, start or end): false where a line runs on, nearly straight, into another."""
        outward = (self._tangents[:, None] * [-1, 1]).ravel()
        lines = np.flatnonzero(np.repeat(self._widths == 0, 2))
        meeting = KDTree(_xy(self._ends.ravel()[lines])).query_pairs(1e-6, output_type="ndarray")
        pairs, sharp = lines[meeting], np.ones(len(outward), dtype=bool)
        straight = np.abs(np.angle(-outward[pairs[:, 0]] / outward[pairs[:, 1]])) < CORNER_TURN
        sharp[pairs[straight]] = False
        sharp[np.bincount(pairs.ravel(), minlength=len(sharp)) > 1] = True
        return sharp.reshape(-1, 2)


@lru_cache(maxsize=64)
def _pattern(
    stations: tuple[float, ...],
    width: float,
    gap: float,
    sharp: tuple[bool, ...],
    widening: float,
    size: float,
) -> Candidates:
    """A footprint's nodes, as complex numbers from its start along its axis, and their sizes."""
    along, across = np.array(stations), np.linspace(-width / 2, width / 2, round(width / gap) + 1)
    points = [(along[:, None] + 1j * across).ravel()]
    sizes, reach = [0.97 * min(gap, np.diff(along).min())], 0.0
    if not width:  # a wall bears hardest at its ends
        steps = gap / 2 * np.arange(-END_STEPS, END_STEPS + 1)
        points.append(
            (along[[0, -1]][list(sharp), None] + (steps + 1j * steps[:, None]).ravel()).ravel()
        )
        sizes.append(gap / 2)
    while gap < size:
        reach += gap
        along, across = _sparser(along, gap), _sparser(across, gap)
        ring = [along + side * 1j * (width / 2 + reach) for side in (-1, 1)]
        count = round(math.pi / 2 * reach / gap / 1.1137)
        arc = 0.5j * width + reach * np.exp(0.5j * math.pi * np.arange(1, count) / count)
        cap = np.concatenate([reach + 1j * across, arc, arc.conj()])
        ring += [each for each, end in zip((-cap, along[-1] + cap), sharp, strict=True) if end]
        points.append(np.concatenate(ring))
        sizes.append(gap)
        gap = min(gap * widening, gap + MOST_WIDENING * size)
    return np.concatenate(points), np.repeat(sizes, list(map(len, points)))


def _sparser(stations: Floats, gap: float) -> Floats:
    """The stations that a ring with this gap keeps, chosen alike from each end to the middle."""
    least, middle, kept = 0.7137 * gap, (stations[0] + stations[-1]) / 2, []
    if stations[-1] - stations[0] < least:
        return np.array([middle])
    for half in (stations, stations[::-1]):
        own = [half[0]]
        for station in half[np.abs(half - half[0]) < abs(middle - half[0]) + 1e-7]:
            if abs(station - own[-1]) > least:
                own.append(station)
        kept.append(own)
    first, second = kept
    if second[-1] - first[-1] < least:
        nearest = stations[np.abs(stations - middle - 1e-7).argmin()]
        first, second = [*first[:-1], nearest], second[:-1]
    return np.array(first + second[::-1])


def _xy(points: Floats) -> Floats:
    return np.stack([points.real, points.imag], axis=-1)
