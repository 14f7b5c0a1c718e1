"""A grid of box-shaped cells, even under the foundation and growing away from it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Floats, steps_in

FIRST_GROWTH, MORE_GROWTH = 1.25, 0.15  # of a cell's width, from one to the next outward
DEEPENING = 4.0  # over the cells across: the part of its depth by which a slice is thicker
FAR = 40.0  # times the foundation's size; about 1 % of a half-space's strain lies beyond
BESIDE_A_BASE = 4.0  # times the depth of a rigid base, at which a load's stresses have died out


class Modes(NamedTuple):
    """The grid's own cosines and sines along one axis, as (cell, mode).

    The difference of each sine across the cells is its wavenumber times its cosine. Sines live on
    the cells' sides and vanish at both ends; here they are averaged onto the cells.
    """

    wavenumbers: Floats
    cosines: Floats
    sines: Floats

    @classmethod
    def of(cls, edges: Floats) -> "Modes":
        widths, count = np.sqrt(np.diff(edges))[:, None], len(edges) - 1
        spans = np.sqrt((edges[2:] - edges[:-2]) / 2)
        left, right = np.eye(count, count - 1, -1), np.eye(count, count - 1)
        cosines, wavenumbers, sines = np.linalg.svd((right - left) / widths / spans)
        sines = (left + right) / 2 @ (sines / spans).T
        return cls(np.append(wavenumbers, 0.0), cosines / widths, np.pad(sines, ((0, 0), (0, 1))))


@dataclass(frozen=True)
class Grid:
    """`x` and `y` hold the cells' edges. The layers end at `bottoms`, and each is cut into its
    `counts` of slices, which are `finest` at the surface and thicken by `deepening` of their depth.

    Arrays over the cells go by (slice, y, x).
    """

    x: tuple[float, ...]
    y: tuple[float, ...]
    finest: float
    deepening: float
    deepest: float
    bottoms: tuple[float, ...] = ()
    counts: tuple[int, ...] = ()

    @classmethod
    def under(
        cls, core: Floats, around: Floats, toe: float, bottoms: Floats, across: int
    ) -> "Grid":
        """With about `across` cells each way over the box `core`, and reaching past the box
        `around` and the depth `toe`. A box is its least x and y, and then its greatest."""
        sides = core[1] - core[0]
        counts = np.clip(np.rint(across * sides / math.sqrt(sides.prod())), 6, 3 * across)
        size = float(sides.max())
        deepest = FAR * size * 2 ** math.ceil(math.log2(max(toe / size, 1.0)))  # seldom changes
        reach = min(deepest, BESIDE_A_BASE * bottoms[-1]) + np.abs(around - core).max()
        x, y = (_edges(core[0, k], core[1, k], int(counts[k]), reach) for k in range(2))
        finest = min((sides / counts).min() / 2, bottoms[-1] / across)
        return cls(x, y, float(finest), DEEPENING / across, deepest).through(bottoms)

    def through(self, bottoms: Floats) -> "Grid":
        """For these layers. If they are as many as before, each keeps its count of slices."""
        ends = np.unique(np.minimum(bottoms, self.deepest))
        counts = tuple(map(steps_in, np.diff(self._slices_above(ends), prepend=0.0)))
        kept = self.counts if len(self.counts) == len(counts) else counts
        return replace(self, bottoms=tuple(ends.tolist()), counts=kept)

    @cached_property
    def depths(self) -> Floats:
        """Of the top of each slice, and of the bottom of the last."""
        ends = pairwise(self._slices_above(np.array([0.0, *self.bottoms])))
        levels = [np.linspace(*two, n + 1)[1:] for two, n in zip(ends, self.counts, strict=True)]
        grown: Floats = np.expm1(self.deepening * np.hstack([0.0, *levels]))
        return grown * self.finest / self.deepening

    @property
    def layer_of(self) -> list[int]:
        return [layer for layer, count in enumerate(self.counts) for _ in range(count)]

    @property
    def shape(self) -> tuple[int, int, int]:
        return sum(self.counts), len(self.y) - 1, len(self.x) - 1

    @cached_property
    def middles(self) -> tuple[Floats, Floats, Floats]:
        """The cells' depths, their y and their x."""
        z, y, x = (np.add(ends[1:], ends[:-1]) / 2 for ends in (self.depths, self.y, self.x))
        return z, y, x

    @cached_property
    def volumes(self) -> Floats:
        areas = np.outer(np.diff(self.y), np.diff(self.x))
        return np.asarray(np.multiply.outer(np.diff(self.depths), areas))

    @property
    def widths(self) -> Floats:
        """Of the smallest cells, along x and y."""
        return np.array([np.diff(self.x).min(), np.diff(self.y).min()])

    def _slices_above(self, depths: Floats) -> Floats:
        return np.asarray(np.log1p(self.deepening * depths / self.finest) / self.deepening)


def _edges(start: float, end: float, count: int, reach: float) -> tuple[float, ...]:
    widths = [(end - start) / count]
    while sum(widths) < reach or len(widths) < 3:
        widths.append(widths[-1] * (FIRST_GROWTH + MORE_GROWTH * (len(widths) - 1)))
    beyond = np.cumsum(widths)
    edges = np.hstack([start - beyond[::-1], np.linspace(start, end, count + 1), end + beyond])
    return tuple(edges.tolist())
