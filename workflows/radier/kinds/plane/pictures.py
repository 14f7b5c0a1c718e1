"""Pictures of a plane body. Results are drawn on the mesh that was stored with them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection, PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from radier.kinds.plane.build import PlaneModel
from radier.kinds.plane.geometry import outside
from radier.kinds.plane.parts import SHIFTS, WEIGHTS, Load
from radier.kinds.plane.results import cells_of
from radier.present.style import figures
from radier.present.style.numbers import number
from radier_solver.arrays import Floats, Ints

Style = dict[str, Any]
REACH = 0.09  # of the body's mean side: the longest arrow, and the greatest movement drawn
CROSSES, MARKS = 24, 40  # across the body
FILLS = (figures.SKY, figures.ORANGE, figures.GREEN, figures.PURPLE, figures.GREY)
MOST_NAMED = 8  # regions
MOST_NUMBERED = 60  # listed nodes
_RINGS = {3: [0, 1, 2], 4: [0, 1, 2, 3], 6: [0, 3, 1, 4, 2, 5], 8: [0, 4, 1, 5, 2, 6, 3, 7]}
_QUARTERS = [0, 4, 7, 1, 5, 4, 2, 6, 5, 3, 7, 6]
_TRIANGLES = {
    3: [0, 1, 2],
    4: [0, 1, 2, 0, 2, 3],
    6: [0, 3, 5, 1, 4, 3, 2, 5, 4, 3, 4, 5],
    8: [*_QUARTERS, 4, 5, 6, 4, 6, 7],
    9: [*_QUARTERS, 4, 5, 8, 5, 6, 8, 6, 7, 8, 7, 4, 8],
}
_SUPPORTS = {
    (True, True): ("s", "held both ways"),
    (True, False): (">", "held along x"),
    (False, True): ("^", "held along y"),
}


@dataclass(frozen=True, eq=False)
class Canvas:
    """A mesh whose regions share no nodes."""

    points: Floats
    cells: Ints

    @classmethod
    def of(cls, result: xr.Dataset) -> "Canvas":
        points = np.column_stack([result.node_x, result.node_y])
        return cls(points, result.element_nodes.to_numpy().astype(np.int64))

    @property
    def size(self) -> float:
        return float(np.ptp(self.points, axis=0).max())

    @property
    def reach(self) -> float:
        return REACH * float(np.sqrt(np.ptp(self.points, axis=0).prod()))

    @property
    def rings(self) -> Ints:
        return self.cells[:, _RINGS[min(self.cells.shape[1], 8)]]

    @property
    def triangles(self) -> Ints:
        triangles = self.cells[:, _TRIANGLES[self.cells.shape[1]]].reshape(-1, 3)
        return np.asarray(triangles[np.diff(np.sort(triangles)).all(axis=1)])

    @cached_property
    def borders(self) -> Ints:
        sides = np.sort(np.stack([self.rings, np.roll(self.rings, -1, axis=1)], -1).reshape(-1, 2))
        distinct, counts = np.unique(sides, axis=0, return_counts=True)
        return np.asarray(distinct[counts == 1])

    def begin(self, colour: str = figures.INK) -> tuple[Figure, Axes]:
        """A figure with the regions' outlines on it."""
        figure, (axes,) = figures.new_figure(height=figures.height_for(*self.points.T))
        lines = list(self.points[self.borders])
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=0.7, zorder=3))
        figures.to_scale(axes)
        return figure, axes


def model_picture(model: PlaneModel) -> Figure:
    body, study = model.body.parted[0], model.study
    sheet = Canvas(body.nodes + model.origin, cells_of(body))
    figure, axes = sheet.begin()
    for index, region in enumerate(study.regions):
        fill = to_rgba(FILLS[index % len(FILLS)], 0.25)
        elements = list(sheet.points[sheet.rings[body.region == index]])
        style: Style = {"facecolors": [fill], "edgecolors": figures.GREY, "linewidths": 0.15}
        axes.add_collection(PolyCollection(elements, **style))
        if 1 < len(study.regions) <= MOST_NAMED:
            axes.fill([], [], color=fill, label=region.name or f"region {index}")
    for ways, (marker, name) in _SUPPORTS.items():
        held = sheet.points[np.flatnonzero((model.fixed == ways).all(axis=1))]
        _marks(axes, held[_thinned(held, sheet.size / MARKS)], marker, name, figures.BLUE)
    for load in study.loads:
        _draw_load(axes, model, load, sheet)
    _marks(axes, np.reshape(study.output.probes, (-1, 2)), "+", "probe", figures.INK)
    if study.nodes and len(study.nodes) <= MOST_NUMBERED:
        for index, place in enumerate(study.nodes):
            figures.note(axes, str(index), place, (4, 4))
    axes.autoscale_view()
    figures.legend(figure, axes)
    return figure


def _draw_load(axes: Axes, model: PlaneModel, load: Load, sheet: Canvas) -> None:
    """Draw a load.

    Arrows show where it acts and which way, but not how large it is beside other loads.
    """
    if load._given(*WEIGHTS):
        axes.plot([], [], " ", label="with a body load")
        return
    if load._given(*SHIFTS):
        moved = sheet.points[model.held_at(load)[0]]
        _marks(
            axes, moved[_thinned(moved, sheet.size / MARKS)], "x", "support moved", figures.ORANGE
        )
    forces = model.loading(load).forces
    nodes = np.flatnonzero(forces.any(axis=1))
    if not len(nodes):
        return
    if load.at or load.nodes:
        tips, vectors = sheet.points[nodes], forces[nodes]
        tips, vectors = (
            (np.array([load.at]), vectors.sum(axis=0)[None]) if load.at else (tips, vectors)
        )
    else:
        stretch, per_length = model.spread(load)
        tips, vectors = stretch.points.reshape(-1, 2), per_length.reshape(-1, 2)
        shown = _thinned(tips, min(sheet.size / MARKS, np.ptp(tips, axis=0).max() / 3))
        tips, vectors = tips[shown] + model.origin, vectors[shown]
    vectors = vectors * sheet.reach / np.hypot(*vectors.T).max()
    style: Style = {"angles": "xy", "scale_units": "xy", "scale": 1, "pivot": "tip", "zorder": 5}
    axes.quiver(*tips.T, *vectors.T, color=figures.VERMILION, units="inches", width=0.012, **style)
    axes.update_datalim(tips - vectors)
    axes.plot([], [], color=figures.VERMILION, label="load")


def _marks(axes: Axes, points: Floats, marker: str, name: str, colour: str) -> None:
    if len(points):
        axes.plot(*points.T, marker, color=colour, label=name, ms=4, zorder=4)


def _thinned(points: Floats, spacing: float) -> Ints:
    """The point nearest to the middle of each square of this size."""
    squares = (points - points[:1]) / spacing
    order = np.argsort(np.hypot(*(squares - squares.round()).T))
    return order[np.unique(squares[order].round(), axis=0, return_index=True)[1]]


def deflection(result: xr.Dataset) -> Figure:
    sheet, movements = Canvas.of(result), np.column_stack([result.ux, result.uy])
    sizes = np.hypot(*movements.T)
    scale = float(f"{sheet.reach / sizes.max():.2g}") if sizes.any() else 1.0
    figure, axes = sheet.begin(figures.GREY)
    moved = sheet.points + scale * movements
    figures.fill_field(axes, moved, sheet.triangles, sizes, "displacement", "m")
    figures.label(axes, title=f"movements × {number(scale)}")
    return figure


def contours(model: PlaneModel, result: xr.Dataset, name: str) -> Figure:
    sheet, values, unit = Canvas.of(result), result[name].to_numpy(), result[name].attrs["units"]
    figure, axes = sheet.begin()
    bounded = values if unit == "m" else values[_ring_zones(axes, model, sheet)]
    style: Style = {
        "span": (bounded.min(), bounded.max()),
        "diverging": name not in ("settlement", "von_mises"),
    }
    figures.fill_field(axes, sheet.points, sheet.triangles, values, name, unit, **style)
    return figure


def _ring_zones(axes: Axes, model: PlaneModel, sheet: Canvas) -> Ints:
    """Draw a ring round each singular zone, and return the nodes outside them."""
    zones = model.meshed.singular_zones + np.append(model.origin, 0)
    rings = [Circle((x, y), radius) for x, y, radius in zones]
    style: Style = {"facecolors": "none", "edgecolors": figures.INK, "linewidths": 0.5, "zorder": 4}
    axes.add_collection(PatchCollection(rings, **style))
    return np.flatnonzero(outside(zones, sheet.points))


def crosses(model: PlaneModel, result: xr.Dataset) -> Figure:
    sheet = Canvas.of(result)
    figure, axes = sheet.begin()
    spacing, nodes = sheet.size / CROSSES, _ring_zones(axes, model, sheet)
    spacing = min(spacing, max(np.ptp(sheet.points, axis=0).min() / 6, spacing / 3))
    nodes = nodes[_thinned(sheet.points[nodes], spacing)]
    angles = result.principal_angle.to_numpy()[nodes, None] + [0, np.pi / 2]
    stresses = np.column_stack([result.stress_major, result.stress_minor])[nodes]
    greatest = np.abs(stresses).max() or 1.0
    arms = (
        np.stack([np.cos(angles), np.sin(angles)], -1)
        * (stresses / greatest * 0.7 * spacing)[..., None]
    )
    lines = sheet.points[nodes, None, None] + arms[:, :, None] * np.array([[-1], [1]])
    for name, colour, chosen in (
        ("tension", figures.VERMILION, stresses > 0),
        ("compression", figures.BLUE, stresses < 0),
    ):
        axes.add_collection(
            LineCollection(list(lines[chosen]), colors=colour, linewidths=0.9, label=name)
        )
    figures.label(axes, title=f"the longest is {number(greatest)} kPa")
    figures.legend(figure, axes)
    return figure
