"""What every plan shows: the raft's edges and the piles, in the study's own coordinates."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Patch, PathPatch, Polygon, Rectangle
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from scipy.spatial import KDTree

from radier.kinds.foundation.build.columns import Column, columns_of
from radier.kinds.foundation.build.general import axes_of
from radier.kinds.foundation.build.outlines import rectangle, wall_faces
from radier.kinds.foundation.build.plan import Plan, plan_of
from radier.kinds.foundation.schema.piles import each
from radier.kinds.foundation.study import Study
from radier.present.style.figures import GREY, HALF_WIDTH, INK, WIDTH, height_for, new_figure, note
from radier_solver.arrays import Floats

FEW_PILES = 30
LEAST_ASPECT = 0.25  # of the axes round a narrow strip
LABEL_ROOM = 1 / 17  # of the plan's width, between piles
LEAST_COLUMN = 0.012  # of the plan's width, for a column that has no size
_HALO = withStroke(linewidth=1.3, foreground="white")
_THIN_HALO = withStroke(linewidth=1.1, foreground="white", alpha=0.6)


@dataclass(frozen=True, eq=False)
class Site:
    study: Study

    @cached_property
    def plan(self) -> Plan:
        return plan_of(self.study.raft, self.study.piles)

    @cached_property
    def rings(self) -> list[Floats]:
        outline = self.plan.outline
        return [ring + self.plan.origin for ring in outline.rings] if outline else []

    @cached_property
    def piles(self) -> Floats:
        return np.asarray(np.reshape(self.plan.pile_positions, (-1, 2)) + self.plan.origin)

    @cached_property
    def toes(self) -> Floats:
        """The x and y of each pile's toe."""
        return np.asarray(self._axes[:, 1, :2] + self.plan.origin)

    @cached_property
    def depths(self) -> Floats:
        """The depths of each pile's head and toe, as two columns."""
        return 0.0 - self._axes[..., 2]

    @cached_property
    def _axes(self) -> Floats:
        return axes_of(self.study.piles, self.plan) if self.study.piles else np.zeros((0, 2, 3))

    @cached_property
    def members(self) -> Floats:
        """The ends of any frame's members, shaped (member, end, x y z)."""
        frame = self.study.frame
        ends = [[frame.nodes[node] for node in m.nodes] for m in frame.members] if frame else []
        return np.array(ends, dtype=float).reshape(-1, 2, 3)

    @property
    def joints(self) -> Floats:
        """The x and y of the ends of any frame's members."""
        return self.members.reshape(-1, 3)[:, :2]

    def of_piles(self, key: str) -> Floats:
        return np.array(each(self.study.piles, key) if self.study.piles else [], dtype=float)

    @cached_property
    def marks(self) -> list[str]:
        names = getattr(self.study.piles, "names", None)
        return [str(name) for name in names or range(len(self.piles))]

    @cached_property
    def corners(self) -> Floats:
        """Least and greatest (x, y), with room round piles that have no cap."""
        points = np.concatenate([*self.rings, self.piles])
        spans = np.ptp(points, axis=0)
        room = 0.0 if self.rings else max(2 * self.of_piles("diameter").max(), 0.12 * spans.max())
        return np.array([points.min(axis=0) - room, points.max(axis=0) + room])

    @cached_property
    def size(self) -> float:
        return float(np.ptp(self.corners, axis=0).max())

    @cached_property
    def spacing(self) -> float:
        """The typical distance between neighbouring piles."""
        if len(self.piles) < 2:
            return self.size
        return float(np.median(KDTree(self.piles).query(self.piles, [2])[0]))

    @cached_property
    def compact(self) -> bool:
        """Whether half a page's width will do."""
        across, up = np.ptp(self.corners, axis=0)
        near = np.abs(self.corners).max() < 1e4
        return bool(near and len(self.piles) <= FEW_PILES and across < 2 * up)

    def figure(self) -> tuple[Figure, Axes]:
        width = HALF_WIDTH if self.compact else WIDTH
        x, y = self.corners.T
        picture, (axes,) = new_figure(height=height_for(x, y, width), width=width)
        return picture, axes

    def draw_edges(self, axes: Axes) -> None:
        half = np.maximum(np.ptp(self.corners, axis=0), LEAST_ASPECT * self.size) / 2
        axes.update_datalim(self.corners.mean(axis=0) + np.array([-half, half]))
        for ring in self.rings:
            axes.add_patch(Polygon(ring, fill=False, edgecolor=INK, linewidth=0.9, zorder=3))
        for zone in self.study.raft.zones if self.study.raft else ():
            edge = Polygon(zone.region, fill=False, edgecolor=INK, ls="--", lw=0.6, zorder=3)
            edge.set_path_effects([_THIN_HALO])
            axes.add_patch(edge)

    def draw_structure(self, axes: Axes, over_colours: bool = False, zorder: float = 3.5) -> None:
        """Draw the walls and the columns: shaded, or as outlines so that colours show through."""
        style: dict[str, Any] = {"edgecolor": INK, "linewidth": 0.5, "zorder": zorder}
        style["facecolor"] = "none" if over_colours else to_rgba(GREY, 0.55)
        least = (LEAST_COLUMN * self.size,) * 2
        columns = [rectangle(each.at, *(each.size or least)) for each in self.columns]
        for name, rings in (("wall", wall_faces(self.study)), ("column", columns)):
            if rings:
                paths = (Path([*ring, ring[0]], closed=True) for ring in rings)
                drawn = PathPatch(Path.make_compound_path(*paths), gid=name, **style)
                drawn.set_path_effects([_THIN_HALO] * over_colours)
                axes.add_artist(drawn)

    @cached_property
    def columns(self) -> list[Column]:
        """Those on a raft. With no raft, loads act on the piles' heads."""
        return columns_of(self.study, every=True)

    def draw_piles(
        self, axes: Axes, least_width: float | Floats = 0.0, **style: Any
    ) -> PatchCollection:
        """Draw the piles to scale, but no narrower than `least_width`."""
        square = self.study.piles and self.study.piles.shape == "square"
        widths = np.maximum(self.of_piles("diameter"), least_width)
        heads: list[Patch] = [
            Rectangle((x - w / 2, y - w / 2), w, w) if square else Circle((x, y), w / 2)
            for (x, y), w in zip(self.piles, widths, strict=True)
        ]
        drawn = PatchCollection(heads, edgecolor=INK, linewidth=0.5, zorder=4, **style)
        if style.get("facecolor") == "none":  # a halo, to show on the darkest colours
            drawn.set_path_effects([_HALO])
        axes.add_collection(drawn)
        return drawn

    def label_piles(
        self, axes: Axes, texts: list[str], least_width: float | Floats = 0.0, share: float = 1.0
    ) -> bool:
        """Write a text above each pile, if a plan of this share of a page's width has room."""
        room = LABEL_ROOM / share * max(1.0, max(map(len, texts), default=0) / 4)
        if not texts or self.spacing < room * self.size:
            return False
        widths = np.maximum(self.of_piles("diameter"), least_width)
        for (x, y), width, text in zip(self.piles, widths, texts, strict=True):
            note(axes, text, (x, y + width / 2), (0, 1.5))
        return True
