"""The study as it was read: its plan with the loads, and an elevation through the ground."""

import math
from collections import defaultdict
from collections.abc import Iterator
from textwrap import fill, shorten

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch, Polygon
from matplotlib.path import Path

from radier.kinds.foundation.build.excavation import water_pressure
from radier.kinds.foundation.build.outlines import rectangle
from radier.kinds.foundation.present.pictures.elevation import draw_elevation
from radier.kinds.foundation.present.pictures.site import FEW_PILES, Site
from radier.kinds.foundation.present.pictures.surroundings import Surroundings
from radier.kinds.foundation.schema.building import bases_of
from radier.kinds.foundation.schema.excavation import pit_depth
from radier.kinds.foundation.schema.loads import Load, downward
from radier.kinds.foundation.study import Study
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
from radier_solver.arrays import Floats

MOST_LOAD_LABELS = 24
MOST_CROWDED = 4  # labels that lie within a label's width of another
ARROW = 0.16  # of the plan's size
_SIDES = np.array([(0, -1), (0, 1), (1, 0), (-1, 0), (1, -1), (-1, -1), (1, 1), (-1, 1)])


def draw_model(study: Study) -> Figure:
    site = Site(study)
    around = Surroundings(site)
    beside = site.compact or (not site.rings and len(site.piles) <= FEW_PILES)
    if beside:
        picture, (plan, side) = figures.new_figure(1, 2, 4.0, 7.8, width_ratios=[5, 4])
    else:
        x, y = np.vstack([site.corners, around.points]).T
        height = figures.height_for(x, y, 7.6)
        picture, (plan, side) = figures.new_figure(
            2, 1, height + 3.2, 7.0, height_ratios=[height - 0.6, 2.2]
        )
    picture.set_layout_engine("constrained")
    _draw_plan(plan, site, around)
    draw_elevation(side, around, 0.6 if beside else 2.0)
    figures.legend(picture, plan, columns=6)
    return picture


def _draw_plan(axes: Axes, site: Site, around: Surroundings) -> None:
    study = site.study
    if site.rings:
        rings = (Path(np.vstack([ring, ring[:1]]), closed=True) for ring in site.rings)
        axes.add_patch(PathPatch(Path.make_compound_path(*rings), facecolor=PALE, linewidth=0))
    site.draw_edges(axes)
    site.draw_structure(axes)
    around.draw_plan(axes, filled=True)
    axes.update_datalim(around.points)
    for zone in study.raft.zones[:MOST_LOAD_LABELS] if study.raft else ():
        note(axes, f"{zone.thickness:g} m thick", max(zone.region, key=sum), (-2, -2))
    for name, region in study.output.blocks.items():
        axes.add_patch(Polygon(region, fill=False, edgecolor=PURPLE, ls=":", lw=1.2, label="block"))
        note(axes, name, min(region, key=sum), (2, 2))
    for index, ends in enumerate(study.output.sections):
        axes.plot(*np.transpose(ends), color=PURPLE, ls="-.", lw=1.0, label="section")
        if index < MOST_LOAD_LABELS:
            note(axes, f"section {index}", ends[0], (2, 2))
    if study.walls:
        axes.plot([], [], color=GREY, linewidth=3, label="wall")
    if study.piles:
        site.draw_piles(axes, facecolor="white")
        shape = "s" if study.piles.shape == "square" else "o"
        axes.plot([], [], shape, color="white", mec=INK, mew=0.6, label="pile")
        site.label_piles(axes, site.marks, share=0.6 if site.compact else 1.2)
    if (raked := site.of_piles("rake") > 0).any():
        lines = list(np.stack([site.piles, site.toes], axis=1)[raked])
        axes.add_collection(LineCollection(lines, color=GREY, lw=1.4, label="rake, to the toe"))
    if study.frame:
        lines = list(site.members[..., :2])
        axes.add_collection(LineCollection(lines, color=BLUE, lw=0.8, label="frame"))
    for load in study.loads:
        _draw_load(axes, load, ARROW * site.size)
    for at, size in dict.fromkeys((load.at, load.size) for load in study.loads):
        if at and size:
            axes.add_patch(Polygon(rectangle(at, *size), fill=False, edgecolor=VERMILION, lw=0.8))
    _label_loads(axes, site)
    columns = list(dict.fromkeys(load.at for load in study.loads if load.at))
    for text, places, marker, colour in (
        ("point load", columns, "x", VERMILION),
        ("column", bases_of(study.frame) if study.frame else [], ".", BLUE),
        ("spring", [spring.at for spring in study.springs], "^", GREEN),
        ("probe", study.output.probes, "+", BLUE),
    ):
        if places:
            axes.plot(*np.transpose(places), marker, color=colour, ms=4.5, label=text, zorder=5)
    axes.margins(0.12 if around.tunnel else 0.06)
    figures.to_scale(axes)
    lines_above = (fill(shorten(text, 160, placeholder=" …"), 56) for text in _unplaced(study))
    figures.label(axes, title="\n".join(["Plan", *lines_above]))


def _draw_load(axes: Axes, load: Load, reach: float) -> None:
    if load.region:
        axes.add_patch(Polygon(load.region, color=ORANGE, alpha=0.3, label="loaded area"))
    if load.line:
        axes.plot(*np.transpose(load.line), color=VERMILION, linewidth=2, label="line load")
    if load.at and (load.fx or load.fy):
        dx, dy = reach * _heading(load)
        size = {"width": reach / 50, "head_width": reach / 6, "length_includes_head": True}
        axes.arrow(*load.at, dx, dy, color=VERMILION, linewidth=0, zorder=5, **size)


def _heading(load: Load) -> Floats:
    push = math.hypot(load.fx, load.fy)
    return np.array([load.fx / push, load.fy / push])


def _label_loads(axes: Axes, site: Site) -> None:
    """Label the loads. Loads at one place share a label, on the side where it hides the least."""
    texts, study = defaultdict(list), site.study
    for load in study.loads:
        if points := (load.at and [load.at]) or load.region or (load.line and load.line[:2]):
            texts[tuple(np.mean(points, axis=0))].append(_amount(study, load))
    if sum(map(len, texts.values())) <= MOST_LOAD_LABELS:
        arrows = [
            np.add(load.at, ARROW * site.size / 2 * _heading(load))
            for load in study.loads
            if load.at and (load.fx or load.fy)
        ]
        marks = np.add(site.piles, [0, 0.04 * site.size])
        taken = np.vstack([site.piles, marks, *arrows * 3])  # an arrow counts for more than a pile
        halves = [[0.012 * max(map(len, lines)), 0.025 * len(lines)] for lines in texts.values()]
        sizes = site.size * np.reshape(halves, (-1, 2))
        places = np.reshape(list(texts), (-1, 2))
        close = (np.abs(places - places[:, None]) < sizes + sizes[:, None]).all(axis=2)
        if (close.sum(axis=1) > 1).sum() > MOST_CROWDED:
            return  # they would hide each other, and the piles
        for (place, lines), half in zip(texts.items(), sizes, strict=True):
            middles = place + _SIDES * (half + 0.02 * site.size)
            hidden = (np.abs(taken - middles[:, None]) < half + 0.02 * site.size).all(axis=2)
            note(axes, "\n".join(lines), place, 6 * _SIDES[hidden.sum(axis=1).argmin()])


def _unplaced(study: Study) -> Iterator[str]:
    """What acts everywhere, so that it cannot be drawn."""
    whole = [load for load in study.loads if not (load.at or load.region or load.line)]
    if whole:
        yield f"all over: {'; '.join(_amount(study, load) for load in whole)}"
    if depth := pit_depth(study):
        lift = f", where water lifts it by {number(water_pressure(study))} kPa"
        yield f"in a pit {number(depth)} m deep{lift * bool(water_pressure(study))}"
    if movement := study.ground_movement:
        if movement.settlement:
            yield f"the ground settles {number(1e3 * movement.settlement)} mm"
        if movement.tilt:
            yield "the ground tilts by {:g} along x and {:g} along y".format(*movement.tilt)
        if movement.profile:
            ends = (movement.profile[end] for end in (0, -1))
            between = " to ".join(f"{number(1e3 * w)} mm at {depth:g} m" for depth, w in ends)
            yield f"the ground settles from {between}"


def _amount(study: Study, load: Load) -> str:
    amounts = {"{} kPa": load.pressure, "{} kN/m": load.distributed, "{} kN": downward(load)}
    amounts |= {"own weight at {} kN/m³": load.self_weight}
    amounts |= {f"{key} {{}} kN": getattr(load, key) for key in ("fx", "fy")}
    amounts |= {f"{key} {{}} kNm": getattr(load, key) for key in ("mx", "my", "mz")}
    amounts |= {"{} m up": load.height}
    text = ", ".join(form.format(number(value)) for form, value in amounts.items() if value) or "0"
    several = any(other.case != load.case for other in study.loads)
    return f"{text} ({load.case})" if several else text
