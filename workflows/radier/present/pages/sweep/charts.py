"""Pictures of a sweep: design charts, heat maps and distributions."""

import textwrap
from collections.abc import Sequence
from itertools import cycle

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter, PercentFormatter

from radier.present.pages.sweep.grid import MOST_PLACES, GridAxis, axis_of, evenly
from radier.present.pages.sweep.labels import locator, name_of
from radier.present.style import figures
from radier.present.style.figures import HALF_WIDTH, SEQUENTIAL, TEXT, VERMILION, axis_label, label
from radier.present.style.numbers import fraction, is_fraction, number
from radier.present.tables import scalars
from radier_solver.arrays import Floats

MOST_CURVES, MOST_TICKS, MOST_MARKERS = 7, 7, 30
MOST_WRITTEN = 6  # cells along a side of a map that has its values written in
MOST_STEPS = 1000  # of a distribution
MOST_NAMED = 20  # places that are not numbers, which cannot be guessed from their neighbours
LINE = 56  # letters across a chart
LINE_HEIGHT = 0.16  # inches


def draw_chart(
    values: xr.DataArray, along: Sequence[str], limits: Sequence[float], combination: str = ""
) -> Figure:
    """Draw a result against the first of these axes, with a curve for some values of any second."""
    values, title = _slice(values, along, (MOST_PLACES, MOST_CURVES), combination)
    picture, (axes,) = figures.new_figure(height=3.7, width=HALF_WIDTH)
    x, curves = axis_of(values, along[0]), np.atleast_2d(_shown(values).T)
    family = axis_of(values, along[1]) if along[1:] else None
    colours = SEQUENTIAL(np.linspace(0.15, 1, len(curves))) if family else [figures.BLUE]
    joined = x.values is not None and x.dimension not in ("case", "sample")
    for curve, colour, text, marker in zip(
        curves, colours, family.ticks if family else [""], cycle("os^Dv<>")
    ):
        style = marker * (len(curve) <= MOST_MARKERS or not joined) + "-" * joined
        text = textwrap.fill(text, LINE - 6)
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
    figures.tick_as(axes.yaxis, *_result(values))
    label(axes, _keyed(x), _label(values), title)
    long = family.ticks if family and family.marks != family.ticks else []
    columns = 1 if long else 4 if not family or max(map(len, family.ticks)) < 9 else 2
    figures.legend(picture, axes, columns, family.label if family else None)
    _make_room(picture, title, _keyed(x), *(textwrap.fill(text, LINE - 6) + "\n" for text in long))
    return picture


def draw_map(
    values: xr.DataArray, along: Sequence[str], limits: Sequence[float], combination: str = ""
) -> Figure:
    """Draw a heat map with a cell for each case; one with no value is blank."""
    values, title = _slice(values, along, (MOST_PLACES, MOST_PLACES), combination)
    picture, (axes,) = figures.new_figure(height=3.7, width=HALF_WIDTH)
    shown = np.ma.masked_invalid(_shown(values).T)
    scale = figures.in_steps(figures.bands(shown.filled(np.nan)))
    cells = axes.imshow(shown, origin="lower", aspect="auto", interpolation="none", **scale)
    figures.tick_as(figures.colour_bar(axes, cells, _label(values)), *_result(values))
    for limit in _shown(values, limits):
        if shown.count() and shown.min() < limit < shown.max():
            axes.contour(shown, [limit], colors="white", linewidths=2.6)
            axes.contour(shown, [limit], colors=VERMILION, linewidths=1.2, linestyles="--")
            axes.plot([], [], "--", color=VERMILION, label="limit")
    if max(shown.shape) <= MOST_WRITTEN:
        for row, column in np.argwhere(np.isfinite(shown.filled(np.nan))).tolist():
            value = float(shown[row, column])
            text = (
                fraction(value) if is_fraction(*_result(values)) else number(float(f"{value:.3g}"))
            )
            figures.note(axes, text, (column, row), (0, 0))
    x, y = (axis_of(values, name) for name in along[:2])
    _name_places(axes, "x", x)
    _name_places(axes, "y", y)
    axes.grid(False)
    below = "\n".join([_keyed(x), *[_keyed(y)] * (y.marks != y.ticks)])
    label(axes, below, y.label, title)
    figures.legend(picture, axes)
    _make_room(picture, title, below)
    return picture


def draw_distribution(
    values: xr.DataArray, limits: Sequence[float], combination: str = ""
) -> Figure:
    """Draw a result's distribution over the samples.

    Failed samples keep the curve from reaching 100 %.
    """
    values, title = _slice(values, ["sample"], [values.sizes["sample"]], combination)
    picture, (axes,) = figures.new_figure(height=3.1, width=HALF_WIDTH)
    shown = np.sort(_shown(values))
    places = evenly(int(np.isfinite(shown).sum()), MOST_STEPS)
    axes.step(shown[places], (places + 1) / len(shown), where="post", label="samples")
    for limit in _shown(values, limits):
        axes.axvline(limit, color=VERMILION, linestyle="--", linewidth=1, label="limit")
    _widen_if_constant(axes, "x")
    axes.set_ylim(0, 1.02)
    axes.yaxis.set_major_formatter(PercentFormatter(1, symbol=""))
    axes.locator_params(axis="x", nbins=5)
    figures.tick_as(axes.xaxis, *_result(values))
    label(axes, _label(values), "chance of being no greater (%)", title)
    _make_room(picture, title)
    if limits:
        figures.legend(picture, axes)
    return picture


def _widen_if_constant(axes: Axes, side: str) -> None:
    """Widen an axis whose values are all alike, or it would print round-off in its ticks."""
    low, high = getattr(axes.dataLim, f"interval{side}")
    if np.isfinite([low, high]).all() and figures.is_uniform(low, high):
        getattr(axes, f"set_{side}lim")(*figures.bands([low, high])["levels"])


def _slice(
    values: xr.DataArray, along: Sequence[str], most: Sequence[int], combination: str
) -> tuple[xr.DataArray, str]:
    """The values over the first few of these axes, with the rest held at their middles; and a title
    that says so, and what is left out."""
    kept = {name: evenly(values.sizes[name], n) for name, n in zip(along, most, strict=False)}
    worst = scalars.worst(values.isel(kept))
    held = {name: (size - 1) // 2 for name, size in worst.sizes.items() if name not in kept}
    part = worst.isel(held).transpose(*kept)
    lines = [combination and f"In {combination}", locator(values)(part)]
    lines += [
        f"{len(places):,} of the {values.sizes[name]:,} values of {name_of(values[name])} are drawn"
        for name, places in kept.items()
        if len(places) < values.sizes[name]
    ]
    return part, "\n".join(textwrap.fill(line, LINE) for line in lines if line)


def _result(values: xr.DataArray) -> tuple[str, str]:
    return str(values.name), values.attrs.get("units", "")


def _shown(values: xr.DataArray, others: Sequence[float] | None = None) -> Floats:
    return figures.in_display_unit(*_result(values), values if others is None else others)


def _label(values: xr.DataArray) -> str:
    return axis_label(*_result(values), scalars.named(values))


def _named_places(axis: GridAxis) -> range:
    most = MOST_TICKS if axis.values else MOST_NAMED
    return range(0, len(axis.ticks), -(-len(axis.ticks) // most))


def _keyed(axis: GridAxis) -> str:
    """An axis's label, and what any letters along it stand for."""
    places = _named_places(axis) if axis.marks != axis.ticks else ()
    key = (textwrap.fill(f"{axis.marks[i]}: {axis.ticks[i]}", LINE) for i in places)
    return "\n".join([axis.label, *key])


def _make_room(picture: Figure, *texts: str) -> None:
    """Make the figure taller, so that extra lines of these texts do not squeeze the chart."""
    lines = sum(text.count("\n") for text in texts)
    picture.set_figheight(picture.get_figheight() + LINE_HEIGHT * lines)


def _name_places(axes: Axes, side: str, axis: GridAxis) -> None:
    places = _named_places(axis)
    texts = [axis.marks[place] for place in places]
    crowded = side == "x" and len(texts) * max(map(len, texts)) > 34
    turn = 30 if len(texts) <= MOST_TICKS else 60
    slant = {"rotation": turn, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    getattr(axes, f"set_{side}ticks")(places, texts, size=TEXT - 1, parse_math=False, **slant)
