"""Sections through the raft."""

from collections.abc import Callable

import numpy as np
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.tri import LinearTriInterpolator, Triangulation

from radier.kinds.foundation.present.pictures.site import Site
from radier.kinds.foundation.study import Study
from radier.present.style import figures
from radier.present.style.figures import BLUE, GREEN, VERMILION, label
from radier_solver.arrays import Floats

SECTIONS = "AB"  # along x, and along y
SECTION_POINTS = 601
WELL_INSIDE = 0.3  # of the greatest distance from an edge


def bears_on_ground(study: Study) -> bool:
    return bool(study.raft and study.raft.contact != "none")


def section_point(site: Site, result: xr.Dataset, name: str = "settlement") -> Floats:
    """The node that settles most; if that is near an edge, or none does, the middle of its part."""
    assert site.plan.outline
    nodes = np.column_stack([result["node_x"], result["node_y"]])
    local, settlement = nodes - site.plan.origin, result[name].to_numpy()
    depth, lowest = site.plan.outline.depth(local), settlement.argmax()
    inside = depth >= WELL_INSIDE * depth.max()
    if inside[lowest] and np.ptp(settlement) > 1e-4 * np.abs(settlement).max():
        return np.array(nodes[lowest])
    part = site.plan.outline.parts[site.plan.outline.part_of(local[[lowest]])[0]]
    distance = np.hypot(*(local - part.centroid.coords[0]).T)
    return np.array(nodes[np.where(inside, distance, np.inf).argmin()])


def along_line(result: xr.Dataset, name: str, points: Floats) -> Floats:
    """A result over the raft at these (x, y); NaN off it."""
    return reader_of(result)(name, points)


def reader_of(result: xr.Dataset) -> Callable[[str, Floats], Floats]:
    """`along_line` for several results or lines, which then share the search of the mesh."""
    nodes = np.column_stack([result["node_x"], result["node_y"]])
    origin = nodes[0]  # or survey coordinates would lose the small triangles
    x, y = (nodes - origin).T
    mesh = Triangulation(x, y, result["triangle_nodes"])

    def read(name: str, points: Floats) -> Floats:
        values = LinearTriInterpolator(mesh, result[name])(*(points - origin).T)
        return np.asarray(values.filled(np.nan).round(9))

    return read


def draw_sections(study: Study, result: xr.Dataset) -> Figure:
    site = Site(study)
    through, read = section_point(site, result), reader_of(result)
    rows = {"settlement": BLUE, "contact_pressure": GREEN, "moment_{}": VERMILION}
    if not bears_on_ground(study):
        del rows["contact_pressure"]
    picture, panels = figures.new_figure(len(rows), 2, 1.65 * len(rows) + 0.6, 7.2, sharex="col")
    for along, letter in enumerate(SECTIONS):
        points, column = np.zeros((2, SECTION_POINTS)), panels[along::2]
        inset = 1e-7 * site.size * np.array([1, -1])
        start, end = site.corners[:, along] - through[along] + inset
        points[along] = np.linspace(start, end, SECTION_POINTS)
        for axes, (pattern, colour) in zip(column, rows.items(), strict=True):
            name = pattern.format("xy"[along])
            values = read(name, points.T + through)
            unit, places = result[name].attrs["units"], points[along] + through[along]
            figures.fill_diagram(axes, places, values, name, unit, downward=True, colour=colour)
            axes.locator_params(axis="x", nbins=6 if np.abs(places).max() < 1e4 else 3)
            if name == "contact_pressure" and (peak := float(result["contact_pressure_max"])) > 0:
                shown = np.clip(np.nan_to_num(values), -1.3 * peak, 1.3 * peak)
                axes.set_ylim(
                    max(1.2 * shown.max(), 0.1 * peak), min(1.2 * shown.min(), -0.1 * peak)
                )
        place = f"{'yx'[along]} = {round(through[1 - along], 2) + 0.0:.2f} m"
        label(column[0], title=f"Section {letter}–{letter}, at {place}")
        label(column[-1], x=f"{'xy'[along]} (m)")
    picture.align_ylabels()
    return picture
