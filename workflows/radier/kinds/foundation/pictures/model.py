"""The study as it was read: its plan with the loads, and an elevation through the ground."""

import math
from collections import defaultdict

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch, Polygon, Rectangle
from matplotlib.path import Path

from radier.kinds.foundation.loads import Load, downward
from radier.kinds.foundation.model import Model
from radier.kinds.foundation.pictures.site import FEW_PILES, Site
from radier.kinds.foundation.schema import Study
from radier.kinds.foundation.soil import Layer, Soil, layer_bottoms, layers_of
from radier.report import drawing
from radier.report.drawing import BLUE, GREEN, GREY, INK, ORANGE, PALE, VERMILION, note
from radier.report.figures import number

MOST_LOAD_LABELS = 24
_STRATA = ("#f3ead8", "#e6d8bb")


def draw_model(study: Study) -> Figure:
    site = Site(study)
    beside = site.compact or (not site.rings and len(site.piles) <= FEW_PILES)
    if beside:
        picture, (plan, side) = drawing.new_figure(1, 2, 4.0, 7.6, width_ratios=[4, 3])
    else:
        height = drawing.height_for(*site.corners.T, 7.6)
        picture, (plan, side) = drawing.new_figure(
            2, 1, height + 3.2, 7.0, height_ratios=[height - 0.6, 2.2]
        )
    picture.set_layout_engine("constrained")
    _draw_plan(plan, site)
    _draw_elevation(side, site, 0.6 if beside else 2.0)
    drawing.legend(picture, plan, columns=6)
    return picture


def _draw_plan(axes: Axes, site: Site) -> None:
    study = site.study
    if site.rings:
        rings = (Path(np.vstack([ring, ring[:1]]), closed=True) for ring in site.rings)
        axes.add_patch(PathPatch(Path.make_compound_path(*rings), facecolor=PALE, linewidth=0))
    site.draw_edges(axes)
    for zone in study.raft.zones[:MOST_LOAD_LABELS] if study.raft else ():
        note(axes, f"{zone.thickness:g} m thick", max(zone.region, key=sum), (-2, -2))
    if study.piles:
        site.draw_piles(axes, facecolor="white")
        shape = "s" if study.piles.shape == "square" else "o"
        axes.plot([], [], shape, color="white", mec=INK, mew=0.6, label="pile")
        site.label_piles(axes, site.marks, share=0.6 if site.compact else 1.2)
    for load in study.loads:
        _draw_load(axes, load)
    _label_loads(axes, study)
    for text, places, marker, colour in (
        ("column", [load.at for load in study.loads if load.at], "x", VERMILION),
        ("spring", [spring.at for spring in study.springs], "^", GREEN),
        ("probe", study.output.probes, "+", BLUE),
    ):
        if places:
            axes.plot(*np.transpose(places), marker, color=colour, ms=4.5, label=text, zorder=5)
    axes.margins(0.06)
    drawing.to_scale(axes)
    drawing.label(axes, title="Plan")


def _draw_load(axes: Axes, load: Load) -> None:
    if load.region:
        axes.add_patch(Polygon(load.region, color=ORANGE, alpha=0.3, label="loaded area"))
    if load.line:
        axes.plot(*np.transpose(load.line), color=VERMILION, linewidth=2, label="line load")
    if load.at and load.size:
        x, y = np.subtract(load.at, np.divide(load.size, 2))
        axes.add_patch(Rectangle((x, y), *load.size, fill=False, edgecolor=VERMILION, lw=0.8))


def _label_loads(axes: Axes, study: Study) -> None:
    """Loads at one place share a label."""
    texts, several = defaultdict(list), len({load.case for load in study.loads}) > 1
    for load in study.loads:
        if points := (load.at and [load.at]) or load.region or (load.line and load.line[:2]):
            place = tuple(np.mean(points, axis=0))
            texts[place].append(f"{load.case}: " * several + _amount(load))
    if sum(map(len, texts.values())) <= MOST_LOAD_LABELS:
        for place, lines in texts.items():
            note(axes, "\n".join(lines), place, (0, -6))


def _amount(load: Load) -> str:
    amounts = {"{} kPa": load.pressure, "{} kN/m": load.distributed, "{} kN": downward(load)}
    amounts |= {f"{key} {{}} kN": getattr(load, key) for key in ("fx", "fy")}
    amounts |= {f"{key} {{}} kNm": getattr(load, key) for key in ("mx", "my", "mz")}
    return ", ".join(form.format(number(value)) for form, value in amounts.items() if value) or "0"


def _draw_elevation(axes: Axes, site: Site, least_aspect: float) -> None:
    soil, lengths = site.study.soil, site.of_piles("length")
    left, right = site.corners[:, 0]
    depth = max(1.2 * lengths.max(initial=0.0), 0.3 * site.size)
    if soil.model == "elastic":
        known = [bottom for bottom in layer_bottoms(soil) if bottom < 2 * depth]
        depth = max(depth, 1.15 * max(known, default=0.0))
    _draw_ground(axes, soil, depth)
    shafts = [
        [(x - w / 2, 0), (x + w / 2, 0), (x + w / 2, length), (x - w / 2, length)]
        for x, w, length in zip(site.piles[:, 0], site.of_piles("diameter"), lengths, strict=True)
    ]
    axes.add_collection(PolyCollection(shafts, facecolor="white", edgecolor=INK, linewidth=0.5))
    thickness = (Model(site.study).thickness or 0.02 * site.size) if site.rings else 0.0
    if site.rings:
        axes.add_patch(Rectangle((left, 0), right - left, -thickness, fc=GREY, ec=INK, lw=0.6))
    spare = max(0.05 * site.size, (least_aspect * depth - (right - left)) / 2)
    axes.set(xlim=(left - spare, right + spare), ylim=(depth, -thickness - 0.04 * depth))
    drawing.to_scale(axes, y="depth")
    drawing.label(axes, title="Elevation, looking along y")


def _draw_ground(axes: Axes, soil: Soil, depth: float) -> None:
    if soil.model != "elastic":
        modulus = number(soil.modulus_factor * (soil.subgrade_modulus or 0))
        strata = [(math.inf, f"{soil.model.title()} bed\n{modulus} kN/m³")]
    else:
        texts = (_described(layer, soil.modulus_factor) for layer in layers_of(soil))
        strata = [*zip(layer_bottoms(soil), texts, strict=True), (math.inf, "rigid base")]
    top = 0.0
    for index, (bottom, text) in enumerate(strata):
        if (bottom := min(bottom, depth)) > top:
            axes.axhspan(top, bottom, color=GREY if text == "rigid base" else _STRATA[index % 2])
        if bottom - top > depth / 25:
            axes.annotate(
                text if bottom - top > depth / 7 else text.replace("\n", ", "),
                (1.02, (top + bottom) / 2),
                xycoords=("axes fraction", "data"),
                va="center",
                size=drawing.TEXT - 2,
                color=INK,
                parse_math=False,
            )
        top = bottom


def _described(layer: Layer, factor: float) -> str:
    rise = f" {factor * layer.modulus_gradient / 1e3:+.3g}/m" if layer.modulus_gradient else ""
    lines = [layer.name, f"E {factor * layer.modulus / 1e3:.4g}{rise} MPa", f"ν {layer.poisson:g}"]
    return "\n".join(filter(None, lines))
