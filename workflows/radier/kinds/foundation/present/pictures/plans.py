"""Results drawn on plan, to scale."""

from typing import Any, cast

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from radier.kinds.foundation.design.limit_states import ultimate_combinations
from radier.kinds.foundation.present.pictures.diagrams import SECTIONS, along_line, section_point
from radier.kinds.foundation.present.pictures.site import Site
from radier.kinds.foundation.present.pictures.surroundings import Surroundings
from radier.kinds.foundation.study import Study
from radier.kinds.limit_states import DESIGN_RATIO
from radier.present.style import figures
from radier.present.style.figures import INK, VERMILION, bands, in_display_unit, note
from radier.present.style.numbers import figure, report_figure
from radier_solver.arrays import Floats

MOST_NAMED = 6  # combinations, in a heading
ARROWS = 14  # across a plan


def draw_settlement(study: Study, result: xr.Dataset) -> Figure:
    picture, axes = _field(study, result, "settlement")
    _mark_extremes(axes, result, "settlement")
    site = Site(study)
    through = section_point(site, result)
    for along, letter in enumerate(SECTIONS):
        ends = np.array([through, through])
        ends[:, along] = site.corners[:, along] + 0.04 * site.size * np.array([-1, 1])
        axes.plot(*ends.T, color=INK, linewidth=0.5, linestyle=(0, (10, 3, 1, 3)))
        for end in ends:
            note(axes, letter, end, (0, 0))
    return picture


def draw_pressure(study: Study, result: xr.Dataset) -> Figure:
    pressure, peak = result["contact_pressure"].to_numpy(), float(result["contact_pressure_max"])
    least, most = _all_but_edges(result, "contact_pressure")
    span, pulls = (least, max(most, peak)), least < -0.02 * abs(peak)
    picture, axes = _field(study, result, "contact_pressure", span=span, diverging=pulls)
    if study.raft and study.raft.contact == "unilateral" and (pressure == 0).any():
        lifted, corners = (pressure == 0).astype(float), result["triangle_nodes"].to_numpy()
        style: dict[str, Any] = {"levels": [0.5, 1.5], "colors": "white", "hatches": ["////"]}
        mesh = Triangulation(result["node_x"], result["node_y"], corners)
        hatched = axes.tricontourf(mesh, lifted, **style)
        hatched.set(edgecolor=figures.GREY, linewidth=0)
    return picture


def draw_subgrade(study: Study, result: xr.Dataset) -> Figure:
    span = _all_but_edges(result, "subgrade_modulus")
    return _field(study, result, "subgrade_modulus", span=span)[0]


def draw_over_raft(study: Study, result: xr.Dataset, name: str, signed: bool) -> Figure:
    """Draw any result that has a value at each node.

    The colours of a `signed` one are white at zero.
    """
    picture, axes = _field(study, result, name, diverging=signed)
    _mark_extremes(axes, result, name)
    return picture


def draw_for_design(study: Study, result: xr.Dataset, name: str) -> Figure:
    """Draw a moment or an area of steel, which is the greatest of the ultimate combinations."""
    picture, axes = _field(study, result, name)
    _mark_extremes(axes, result, name, markers="^")
    names = ultimate_combinations(study)
    over = ", ".join(names) if len(names) <= MOST_NAMED else f"{len(names)} combinations"
    return figures.headed(picture, f"Greatest over {over}") if names else picture


def draw_vectors(study: Study, result: xr.Dataset, name: str) -> Figure:
    """Draw the size of a result that has parts along x and y, with arrows for its direction."""
    x, y = (result[f"{name}_{axis}"] for axis in "xy")
    sized = result.assign({name: x.copy(data=np.hypot(x.to_numpy(), y.to_numpy()))})
    most = _all_but_edges(sized, name)[1] if name == "contact_shear" else 0.0
    picture, axes = _field(study, sized, name, span=(0.0, most or np.inf))
    site = Site(study)
    lines = (
        np.arange(low + site.size / ARROWS / 2, high, site.size / ARROWS)
        for low, high in site.corners.T
    )
    points = np.reshape(np.meshgrid(*lines), (2, -1)).T
    if len(points):
        ways = np.array([along_line(result, str(part.name), points) for part in (x, y)])
        shown = np.hypot(*ways) > 1e-3 * float(sized[name].max())
        style: dict[str, Any] = {"color": "white", "edgecolor": INK, "linewidth": 0.4, "zorder": 5}
        units = ways[:, shown] / np.hypot(*ways[:, shown])
        axes.quiver(
            *points[shown].T, *units, pivot="middle", scale=2 * ARROWS, width=0.005, **style
        )
    return picture


def draw_at_piles(study: Study, result: xr.Dataset, name: str) -> Figure:
    """Draw any result that has a value for each pile. Heads are enlarged to show their colour."""
    site, values, unit = Site(study), result[name].to_numpy(), result[name].attrs["units"]
    picture, axes = site.figure()
    site.draw_edges(axes)
    site.draw_structure(axes)
    Surroundings(site).draw_plan(axes)
    shown, width = in_display_unit(name, unit, values), _visible_width(site)
    scale = figures.in_steps(bands(shown, diverging=bool(shown.min() < -1e-6)))
    heads = site.draw_piles(axes, width, array=_finite(shown), **scale)
    _cross_failures(axes, name, values, site.piles)
    figures.colour_bar(axes, heads, figures.axis_label(name, unit))
    texts = [report_figure(name, unit, round(value, 9)) for value in values]
    if not site.label_piles(axes, texts, width, 0.6 if site.compact else 1.0):
        for pile in {values.argmin(), values.argmax()}:
            note(axes, f"pile {site.marks[pile]}: {texts[pile]}", site.piles[pile], (0, 6))
    axes.margins(0.05)
    figures.to_scale(axes)
    return picture


def draw_at_columns(study: Study, result: xr.Dataset, name: str) -> Figure:
    """Draw any result that has a value for each column, enlarged to show its colour."""
    site, values, unit = Site(study), result[name].to_numpy(), result[name].attrs["units"]
    picture, axes = site.figure()
    site.draw_edges(axes)
    site.draw_piles(axes, facecolor="white", alpha=0.4)
    site.draw_structure(axes)
    shown, places = in_display_unit(name, unit, values), [column.at for column in site.columns]
    scale, (x, y) = figures.in_steps(bands(shown)), np.transpose(places)
    style: dict[str, Any] = {"marker": "s", "edgecolors": INK, "linewidths": 0.5, "zorder": 5}
    squares = axes.scatter(x, y, 45, _finite(shown), **scale, **style)
    figures.colour_bar(axes, squares, figures.axis_label(name, unit))
    if not np.isnan(values).all():
        worst = int(np.nanargmax(values))
        text = f"{site.columns[worst].mark}: {report_figure(name, unit, values[worst])}"
        note(axes, text, places[worst], (0, 6))
    _cross_failures(axes, name, values, np.array(places))
    axes.margins(0.05)
    figures.to_scale(axes)
    return picture


def key_to(study: Study) -> str:
    """Words for what the plans show besides the raft and its piles."""
    shown = {
        "columns as rectangles": Site(study).columns,
        "walls as double lines": study.walls,
        "zones dashed": study.raft and study.raft.zones,
    }
    parts = ", ".join(text for text, present in shown.items() if present)
    return f"Plans show {parts}." if parts else ""


def _finite(values: Floats) -> Floats:
    """A ratio with no resistance takes the colour of the greatest that has one."""
    return np.nan_to_num(values, nan=np.nan, posinf=values[np.isfinite(values)].max(initial=1.0))


def _cross_failures(axes: Axes, name: str, values: Floats, places: Floats) -> None:
    if DESIGN_RATIO.search(name) and (failed := values > 1).any():
        axes.plot(*places[failed].T, "x", color=VERMILION, ms=6, mew=1.4, zorder=5.5, label="fails")
        figures.legend(cast(Figure, axes.figure), axes)


def _field(study: Study, result: xr.Dataset, name: str, **options: Any) -> tuple[Figure, Axes]:
    site, values = Site(study), result[name]
    picture, axes = site.figure()
    site.draw_edges(axes)
    site.draw_structure(axes, over_colours=True)
    Surroundings(site).draw_plan(axes)
    site.draw_piles(axes, facecolor="none")
    triangles, unit = result["triangle_nodes"], values.attrs["units"]
    figures.fill_field(axes, _nodes(result), triangles, values, name, unit, **options)
    return picture, axes


def _mark_extremes(axes: Axes, result: xr.Dataset, name: str, markers: str = "^v") -> None:
    values, nodes = result[name].to_numpy(), _nodes(result)
    if np.ptp(values) <= max(figures.UNIFORM * np.abs(values).max(), 1e-9):
        return
    ends = [values.argmax(), values.argmin()]
    close = np.ptp(nodes[ends], axis=0).max() < 0.25 * np.ptp(nodes, axis=0).max()
    for node, marker in zip(ends, markers, strict=False):
        axes.plot(*nodes[node], marker, color="white", mec=INK, mew=0.6, markersize=4.5, zorder=5)
        offset = np.where(nodes[node] > nodes.mean(axis=0), -4, 4)
        if close:  # one label above and one below
            offset[1] = 4 if node == ends[nodes[ends, 1].argmax()] else -4
        text = figure(name, result[name].attrs["units"], values[node])
        note(axes, text, nodes[node], offset.tolist())


def _all_but_edges(result: xr.Dataset, name: str) -> tuple[float, float]:
    """The range of a field over nearly all of the raft's area."""
    values, areas = result[name].to_numpy(), result["node_area"].to_numpy()
    least, most = np.quantile(values, [0.01, 0.95], weights=areas, method="inverted_cdf")
    return float(least), float(most)


def _nodes(result: xr.Dataset) -> Floats:
    return np.column_stack([result["node_x"], result["node_y"]])


def _visible_width(site: Site) -> float:
    return min(0.05 * site.size, 0.5 * site.spacing)
