"""Results drawn down the piles."""

from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from radier.kinds.foundation.present.pictures.site import Site
from radier.kinds.foundation.study import Study
from radier.present.style import figures
from radier.present.style.figures import (
    BLUE,
    GREY,
    INK,
    VERMILION,
    axis_label,
    in_display_unit,
    label,
)
from radier.present.style.numbers import number

NEGLIGIBLE = 1e-3  # of the bending in the other direction
_TITLES = {
    "shaft_force": "axial force",
    "shaft_settlement": "settlement",
    "added_shaft_force": "added axial force",
    "shaft_torque": "torque",
    "shaft_ux": "deflection along x",
    "shaft_uy": "deflection along y",
    "shaft_shear_x": "shear along x",
    "shaft_shear_y": "shear along y",
    "shaft_moment_x": "moment about x",
    "shaft_moment_y": "moment about y",
}


def draw_axial(study: Study, result: xr.Dataset) -> Figure:
    names = ["shaft_force", "shaft_settlement"] + ["added_shaft_force"] * (
        "added_shaft_force" in result
    )
    loads = result.get("pile_force", result["pile_load"]).to_numpy()
    picked = {int(loads.argmin()): "the least loaded", int(loads.argmax()): "the most loaded"}
    return _draw(study, result, [names], picked if len(loads) > 1 else {0: ""})


def draw_bending(study: Study, result: xr.Dataset) -> Figure:
    """Draw the piles' bending, in a row of panels for each direction in which they bend."""
    rows = [[f"shaft_u{a}", f"shaft_shear_{a}", f"shaft_moment_{b}"] for a, b in ("xy", "yx")]
    sizes = [float(np.abs(result[row[-1]]).max()) for row in rows]
    rows = [row for row, size in zip(rows, sizes, strict=True) if size >= NEGLIGIBLE * max(sizes)]
    moments = result["pile_moment"].to_numpy()
    picked = {
        int(moments.argmax()): f"with the greatest moment, {number(round(moments.max(), 6))} kNm"
    }
    return _draw(study, result, rows, picked)


def draw_torque(study: Study, result: xr.Dataset) -> Figure:
    pile = int(np.abs(result["shaft_torque"].to_numpy()).max(axis=1).argmax())
    return _draw(study, result, [["shaft_torque"]], {pile: "with the greatest torque"})


def _draw(
    study: Study, result: xr.Dataset, rows: Sequence[Sequence[str]], picked: Mapping[int, str]
) -> Figure:
    site, columns = Site(study), len(rows[0])
    picture, panels = figures.new_figure(len(rows), columns, 0.7 + 2.6 * len(rows), sharey=True)
    for axes, name in zip(panels, (name for row in rows for name in row), strict=True):
        _draw_panel(axes, site, result[name], picked)
    top, bottom = site.depths.min(), site.depths.max()
    panels[0].set_ylim(bottom + 0.03 * (bottom - top), top)
    for axes in panels[::columns]:
        label(axes, y="depth (m)")
    figures.legend(picture, panels[0])
    return picture


def _draw_panel(axes: Axes, site: Site, values: xr.DataArray, picked: Mapping[int, str]) -> None:
    name, unit, fractions = str(values.name), values.attrs["units"], values["depth_fraction"]
    depths = site.depths[:, :1] + np.outer(np.diff(site.depths), fractions)
    shown = in_display_unit(name, unit, values).round(7)
    others = np.delete(np.stack([shown, depths], axis=-1), list(picked), axis=0)
    if len(others):
        lines = LineCollection(list(others), color=GREY, alpha=0.6, lw=0.6, label="other piles")
        axes.add_collection(lines)
    looks = [(BLUE, "--"), (VERMILION, "-")][-len(picked) :]
    for (pile, why), (colour, style) in zip(picked.items(), looks, strict=True):
        text = ", ".join(filter(None, [f"pile {site.marks[pile]}", why]))
        axes.plot(shown[pile], depths[pile], style, color=colour, linewidth=1.6, label=text)
    axes.axvline(0, color=INK, linewidth=0.7)
    if site.depths.min() < 0:
        axes.axhline(0, color=INK, linewidth=0.7, linestyle=":", label="ground level")
    if not shown.any():
        axes.set_xlim(-1, 1)
    axes.locator_params(axis="x", nbins=5)
    label(axes, x=axis_label(name, unit, _TITLES[name]))
