"""Results drawn along a line: sections, shafts and the load curve."""

import numpy as np
import xarray as xr
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.tri import LinearTriInterpolator, Triangulation

from radier.kinds.foundation.pictures.site import Site
from radier.kinds.foundation.schema import Study
from radier.report import drawing
from radier.report.drawing import BLUE, GREEN, GREY, VERMILION, axis_label, in_display_unit, label
from radier_solver.arrays import Floats

SECTIONS = "AB"  # along x, and along y
SECTION_POINTS = 601
WELL_INSIDE = 0.3  # of the greatest distance from an edge


def bears_on_ground(study: Study) -> bool:
    return bool(study.raft and study.raft.contact != "none")


def section_point(site: Site, result: xr.Dataset) -> Floats:
    """The node that settles most; if that is near an edge, or none does, the most central."""
    assert site.plan.outline
    nodes = np.column_stack([result["node_x"], result["node_y"]])
    local, settlement = nodes - site.plan.origin, result["settlement"].to_numpy()
    depth, lowest = site.plan.outline.depth(local), settlement.argmax()
    inside = depth >= WELL_INSIDE * depth.max()
    if inside[lowest] and np.ptp(settlement) > 1e-4 * np.abs(settlement).max():
        return np.array(nodes[lowest])
    distance = np.hypot(*(local - site.plan.outline.centroid).T)
    return np.array(nodes[np.where(inside, distance, np.inf).argmin()])


def draw_sections(study: Study, result: xr.Dataset) -> Figure:
    site = Site(study)
    through = section_point(site, result)
    x, y = result["node_x"] - through[0], result["node_y"] - through[1]
    mesh = Triangulation(x, y, result["triangle_nodes"])
    rows = {"settlement": BLUE, "contact_pressure": GREEN, "moment_{}": VERMILION}
    if not bears_on_ground(study):
        del rows["contact_pressure"]
    picture, panels = drawing.new_figure(len(rows), 2, 1.45 * len(rows) + 0.6, 7.2, sharex="col")
    for along, letter in enumerate(SECTIONS):
        points, column = np.zeros((2, SECTION_POINTS)), panels[along::2]
        inset = 1e-7 * site.size * np.array([1, -1])
        ends = site.corners[:, along] - through[along] + inset
        points[along] = np.linspace(*ends, SECTION_POINTS)
        for axes, (pattern, colour) in zip(column, rows.items(), strict=True):
            name = pattern.format("xy"[along])
            values = LinearTriInterpolator(mesh, result[name])(*points).filled(np.nan).round(9)
            unit, places = result[name].attrs["units"], points[along] + through[along]
            drawing.fill_diagram(axes, places, values, name, unit, downward=True, colour=colour)
            axes.locator_params(axis="x", nbins=6 if site.compact else 3)
            if name == "contact_pressure" and (peak := float(result["contact_pressure_max"])) > 0:
                axes.set_ylim(np.clip(axes.get_ylim(), -1.3 * peak, 1.3 * peak))
        place = f"{'yx'[along]} = {round(through[1 - along], 2) + 0.0:.2f} m"
        label(column[0], title=f"Section {letter}–{letter}, at {place}")
        label(column[-1], x=f"{'xy'[along]} (m)")
    picture.align_ylabels()
    return picture


def draw_shafts(
    study: Study, result: xr.Dataset, names: tuple[str, ...] = ("shaft_force", "shaft_settlement")
) -> Figure:
    """Any results over (pile, depth_fraction), with the most and least loaded piles picked out."""
    picture, panels = drawing.new_figure(1, len(names), 3.4, sharey=True)
    depths = np.outer(result["pile_length"], result["depth_fraction"])
    loads, marks = result["pile_load"].to_numpy(), Site(study).marks
    picked = {loads.argmin(): ("least", BLUE, "--"), loads.argmax(): ("most", VERMILION, "-")}
    for axes, name in zip(panels, names, strict=True):
        unit = result[name].attrs["units"]
        shown = in_display_unit(name, unit, result[name])
        others = np.delete(np.stack([shown, depths], axis=-1), list(picked), axis=0)
        if len(others):
            lines = LineCollection(list(others), color=GREY, alpha=0.5, lw=0.6, label="other piles")
            axes.add_collection(lines)
        for pile, (word, colour, style) in picked.items():
            text = f"pile {marks[pile]}" + f", the {word} loaded" * (len(picked) > 1)
            axes.plot(shown[pile], depths[pile], style, color=colour, linewidth=1.6, label=text)
        axes.axvline(0, color=drawing.INK, linewidth=0.7)
        label(axes, x=axis_label(name, unit))
    panels[0].set_ylim(1.03 * depths.max(), 0)
    label(panels[0], y="depth (m)")
    drawing.legend(picture, panels[0])
    return picture


def draw_curve(study: Study, result: xr.Dataset) -> Figure:
    picture, (axes,) = drawing.new_figure(height=3.4)
    for word, style in (("max", "-"), ("mean", "--")):
        settlement = in_display_unit("settlement", "m", result[f"curve_settlement_{word}"])
        text = "greatest" if word == "max" else word
        axes.plot(result["curve_load_factor"], settlement, style, label=text)
    axes.axvline(1, color=GREY, linewidth=0.8, linestyle=":", label="the applied load")
    axes.yaxis.set_inverted(True)
    label(axes, "multiple of the applied load", "settlement (mm)")
    drawing.legend(picture, axes)
    return picture
