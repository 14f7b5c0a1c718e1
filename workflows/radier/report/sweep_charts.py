"""Pictures of a sweep: design charts, heat maps and distributions."""

import textwrap
from collections.abc import Sequence
from itertools import cycle

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter, PercentFormatter

from radier.display import drawing
from radier.display.drawing import HALF_WIDTH, SEQUENTIAL, TEXT, VERMILION, axis_label, label
from radier.display.figures import number
from radier.report.grid import MOST_PLACES, GridAxis, axis_of, evenly, place_of
from radier.views import scalars
from radier_solver.arrays import Floats

MOST_CURVES, MOST_TICKS, MOST_MARKERS = 7, 7, 30
MOST_WRITTEN = 6  # cells along a side of a map that has its values written in
MOST_STEPS = 1000  # of a distribution


def draw_chart(values: xr.DataArray, along: Sequence[str], limits: Sequence[float]) -> Figure:
    """Against the first of these axes, with a curve for some values of any second."""
    values = _slice(values, along, (MOST_PLACES, MOST_CURVES))
    picture, (axes,) = drawing.new_figure(height=3.7, width=HALF_WIDTH)
    x, curves = axis_of(values, along[0]), np.atleast_2d(_shown(values).T)
    family = axis_of(values, along[1]) if along[1:] else None
    colours = SEQUENTIAL(np.linspace(0.15, 1, len(curves))) if family else [drawing.BLUE]
    joined = x.values is not None and x.dimension not in ("case", "sample")
    for curve, colour, text, marker in zip(
        curves, colours, family.ticks if family else [""], cycle("os^Dv<>")
    ):
        style = marker * (len(curve) <= MOST_MARKERS or not joined) + "-" * joined
        axes.plot(x.values or range(len(curve)), curve, style, c=colour, ms=3, lw=1.2, label=text)
    for limit in _shown(values, limits):
        axes.axhline(limit, color=VERMILION, linestyle="--", linewidth=1, label="limit")
    _widen_if_constant(axes, "y")
    if x.values is None:
        _name_places(axes, "x", x)
    elif x.log:
        axes.set_xscale("log")
        wide = x.values[-1] > 50 * x.values[0]
        axes.xaxis.set_major_locator(LogLocator(subs=[1] if wide else [1, 2, 5]))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))
        axes.xaxis.set_minor_formatter(NullFormatter())
    else:
        whole = all(value.is_integer() for value in x.values)
        axes.locator_params(axis="x", nbins=6, steps=[1, 2, 5, 10], integer=whole)
    label(axes, x.label, _label(values), _held(values))
    drawing.legend(picture, axes, title=family.label if family else None)
    return picture


def draw_map(values: xr.DataArray, along: Sequence[str], limits: Sequence[float]) -> Figure:
    """A cell for each case; one with no value is blank."""
    values = _slice(values, along, (MOST_PLACES, MOST_PLACES))
    picture, (axes,) = drawing.new_figure(height=3.7, width=HALF_WIDTH)
    shown = np.ma.masked_invalid(_shown(values).T)
    scale = drawing.in_steps(drawing.bands(shown.filled(np.nan)))
    cells = axes.imshow(shown, origin="lower", aspect="auto", interpolation="none", **scale)
    drawing.colour_bar(axes, cells, _label(values))
    for limit in _shown(values, limits):
        if shown.count() and shown.min() < limit < shown.max():
            axes.contour(shown, [limit], colors="white", linewidths=2.6)
            axes.contour(shown, [limit], colors=VERMILION, linewidths=1.2, linestyles="--")
            axes.plot([], [], "--", color=VERMILION, label="limit")
    if max(shown.shape) <= MOST_WRITTEN:
        for row, column in np.argwhere(np.isfinite(shown.filled(np.nan))).tolist():
            drawing.note(axes, number(float(f"{shown[row, column]:.3g}")), (column, row), (0, 0))
    x, y = (axis_of(values, name) for name in along[:2])
    _name_places(axes, "x", x)
    _name_places(axes, "y", y)
    axes.grid(False)
    label(axes, x.label, y.label, _held(values))
    drawing.legend(picture, axes)
    return picture


def draw_distribution(values: xr.DataArray, limits: Sequence[float]) -> Figure:
    """Over the dimension `sample`. Failed samples keep the curve from reaching 100 %."""
    values = _slice(values, ["sample"], [values.sizes["sample"]])
    picture, (axes,) = drawing.new_figure(height=3.1, width=HALF_WIDTH)
    shown = np.sort(_shown(values))
    places = evenly(int(np.isfinite(shown).sum()), MOST_STEPS)
    axes.step(shown[places], (places + 1) / len(shown), where="post", label="samples")
    for limit in _shown(values, limits):
        axes.axvline(limit, color=VERMILION, linestyle="--", linewidth=1, label="limit")
    _widen_if_constant(axes, "x")
    axes.set_ylim(0, 1.02)
    axes.yaxis.set_major_formatter(PercentFormatter(1, symbol=""))
    axes.locator_params(axis="x", nbins=5)
    label(axes, _label(values), "chance of being no greater (%)", _held(values))
    if limits:
        drawing.legend(picture, axes)
    return picture


def _widen_if_constant(axes: Axes, side: str) -> None:
    """Or else the axis would magnify round-off, and print it in its ticks."""
    low, high = getattr(axes.dataLim, f"interval{side}")
    if np.isfinite([low, high]).all() and drawing.is_uniform(low, high):
        getattr(axes, f"set_{side}lim")(*drawing.bands([low, high])["levels"])


def _slice(values: xr.DataArray, along: Sequence[str], most: Sequence[int]) -> xr.DataArray:
    """Over the first few of these axes, with the rest held at their middles."""
    kept = {name: evenly(values.sizes[name], n) for name, n in zip(along, most, strict=False)}
    values = scalars.worst(values.isel(kept))
    held = {name: (size - 1) // 2 for name, size in values.sizes.items() if name not in kept}
    return values.isel(held).transpose(*kept)


def _shown(values: xr.DataArray, others: Sequence[float] | None = None) -> Floats:
    unit = values.attrs.get("units", "")
    return drawing.in_display_unit(str(values.name), unit, values if others is None else others)


def _label(values: xr.DataArray) -> str:
    return axis_label(str(values.name), values.attrs.get("units", ""))


def _held(values: xr.DataArray) -> str:
    return textwrap.fill(place_of(values), 52)


def _name_places(axes: Axes, side: str, axis: GridAxis) -> None:
    places = range(0, len(axis.ticks), -(-len(axis.ticks) // MOST_TICKS))
    texts = [axis.ticks[place] for place in places]
    crowded = side == "x" and len(texts) * max(map(len, texts)) > 34
    slant = {"rotation": 30, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    getattr(axes, f"set_{side}ticks")(places, texts, size=TEXT - 1, parse_math=False, **slant)
