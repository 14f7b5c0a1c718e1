"""A beam in elevation, and its diagrams."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from radier.kinds.beam.build import has_ground, solver_loads
from radier.kinds.beam.schema import BeamStudy
from radier.present.style import figures
from radier.present.style.figures import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PALE,
    PURPLE,
    VERMILION,
    note,
)
from radier.present.style.numbers import number
from radier_solver.beam.model import PointLoad, SpanLoad

if TYPE_CHECKING:
    import xarray as xr

MOST_LABELS = 10
SUPPORT_MARKERS = {"pin": "^", "roller": "o", "fixed": "s", "guided": "D"}


class Diagram(NamedTuple):
    caption: str
    colour: str
    downward: bool


DIAGRAMS = {
    "settlement": Diagram("Settlement along the beam.", BLUE, True),
    "rotation": Diagram("Rotation of the beam's sections.", PURPLE, False),
    "moment": Diagram("Bending moment, drawn on the side in tension.", VERMILION, True),
    "shear": Diagram("Shear along the beam.", GREEN, False),
    "reaction": Diagram("The ground's reaction per length of beam.", ORANGE, True),
}


def draw_model(study: BeamStudy) -> Figure:
    picture, (axes,) = figures.new_figure(height=2.6)
    _draw_beam(axes, study)
    _draw_loads(axes, study)
    probes = study.output.probes
    if probes:
        axes.plot(probes, np.zeros(len(probes)), "x", color=GREEN, label="probe", zorder=5)
    axes.set(ylim=(-0.7, 1.9), yticks=[])
    axes.margins(x=0.08)
    axes.grid(False)
    axes.spines["left"].set_visible(False)
    figures.label(axes, "x (m)")
    figures.legend(picture, axes, columns=6)
    return picture


def draw_diagrams(study: BeamStudy, result: "xr.Dataset", names: Sequence[str]) -> Figure:
    picture, panels = figures.new_figure(len(names), height=1.2 + 1.35 * len(names), sharex=True)
    for axes, name in zip(panels, names, strict=True):
        (_, colour, downward), unit = DIAGRAMS[name], result[name].attrs["units"]
        x, values = result["node_x"], result[name]
        figures.fill_diagram(axes, x, values, name, unit, downward=downward, colour=colour)
        for start, end in _lifted(study, result):
            axes.axvspan(start, end, color=PALE, alpha=0.6, linewidth=0, zorder=0, label="lifted")
    figures.label(panels[-1], "x (m)")
    figures.legend(picture, panels[0])
    picture.align_ylabels()
    return picture


def _lifted(study: BeamStudy, result: "xr.Dataset") -> list[tuple[float, float]]:
    if not has_ground(study) or "contact_start" not in result:
        return []
    ends = np.column_stack([result["contact_start"], result["contact_end"]]).ravel()
    gaps = np.concatenate([[0.0], ends[np.isfinite(ends)], [study.beam.length]]).reshape(-1, 2)
    return [(start, end) for start, end in gaps if end > start]


def _draw_beam(axes: Axes, study: BeamStudy) -> None:
    ends = [0.0, study.beam.length]
    axes.plot(ends, [0, 0], color=INK, linewidth=4, solid_capstyle="butt")
    if study.soil and has_ground(study):
        name = f"{study.soil.model} ground, {study.beam.contact}"
        axes.fill_between(ends, -0.5, 0, facecolor=PALE, edgecolor=GREY, hatch="///", label=name)
    for kind, marker in SUPPORT_MARKERS.items():
        if places := [support.at for support in study.supports if support.type == kind]:
            level = np.full(len(places), -0.2 if kind in ("pin", "roller") else 0.0)
            axes.plot(places, level, marker, color=BLUE, markersize=10, label=kind)
    if places := [spring.at for spring in study.springs]:
        level = np.full(len(places), -0.27)
        axes.plot(places, level, ls="", marker=r"$\xi$", color=PURPLE, ms=13, label="spring")


def _draw_loads(axes: Axes, study: BeamStudy) -> None:
    """Draw every load, unfactored. Distributed loads are added together."""
    loads = solver_loads(study)
    points = [load for load in loads if isinstance(load, PointLoad)]
    for at, force, moment in points:
        if force:
            tip, tail = ((at, 0.05), (at, 1.3))[:: 1 if force > 0 else -1]
            axes.annotate("", tip, tail, arrowprops={"arrowstyle": "-|>", "color": VERMILION})
        if moment:
            arrow = r"$\circlearrowright$" if moment > 0 else r"$\circlearrowleft$"
            axes.plot(at, 0, marker=arrow, markersize=22, markeredgewidth=0, color=VERMILION)
        amounts = (f"{number(abs(v))} {unit}" for v, unit in ((force, "kN"), (moment, "kNm")) if v)
        if len(points) <= MOST_LABELS:
            note(axes, "\n".join(amounts), (at, 1.3 if force else 0.35))
    if spans := [load for load in loads if isinstance(load, SpanLoad)]:
        _draw_distributed(axes, spans)


def _draw_distributed(axes: Axes, spans: Sequence[SpanLoad]) -> None:
    breaks = np.unique([span[:2] for span in spans])
    x = np.column_stack([breaks[:-1], breaks[1:]])
    middles, total = x.mean(axis=1, keepdims=True), np.zeros(x.shape)
    for start, end, first, last in spans:
        total += np.interp(x, [start, end], [first, last]) * ((start < middles) & (middles < end))
    heights = np.where(total > 0, 0.65, 0.45) * total / (np.abs(total).max() or 1.0)
    axes.fill_between(x.ravel(), heights.ravel(), color=ORANGE, alpha=0.5, linewidth=0)
    for ends, values, tops in list(zip(x, total, heights, strict=True))[:MOST_LABELS]:
        if values.any():
            text = " to ".join(dict.fromkeys(map(number, values)))
            note(axes, f"{text} kN/m", (0.7 * ends[0] + 0.3 * ends[1], max(tops.max(), 0.05)))
