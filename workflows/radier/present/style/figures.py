"""The house style of pictures. Text is drawn as it is, never read as mathematics."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator
from matplotlib.tri import Triangulation
from numpy.typing import ArrayLike

from radier.io.files.output import whole_file
from radier.present.style.numbers import figure, fraction, is_fraction, report_unit
from radier.present.style.terms import term
from radier_solver.arrays import Floats

# Okabe and Ito's (2008) colours, which the colour-blind can tell apart.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = PALETTE = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#e69f00",
    "#cc79a7",
    "#56b4e9",
)
INK, GREY, PALE = "#1c2733", "#7b8794", "#e4e8ec"
SEQUENTIAL, DIVERGING = colormaps["viridis_r"], colormaps["RdBu_r"]
WIDTH, HALF_WIDTH = 6.4, 4.4  # inches; a page sets two of the narrow ones side by side
TEXT = 9  # points
BANDS = 12
UNIFORM = 1e-7  # a field that varies by less, relative to its size, varies only by round-off
PICTURES = (".png", ".svg", ".pdf")
SAVING: dict[str, Any] = {"dpi": 200, "bbox_inches": "tight", "pad_inches": 0.06}
PLATE = {"boxstyle": "round,pad=0.15", "facecolor": "white", "alpha": 0.8, "linewidth": 0}


def new_figure(
    rows: int = 1, columns: int = 1, height: float = 4.0, width: float = WIDTH, **options: Any
) -> tuple[Figure, list[Axes]]:
    """A figure, sized in inches, and its panels row by row. `options` go to `subplots`."""
    picture = Figure(figsize=(width, height), dpi=150, layout="compressed")
    panels = list(picture.subplots(rows, columns, squeeze=False, **options).flat)
    for axes in panels:
        axes.set_prop_cycle(color=PALETTE)
        axes.tick_params(labelsize=TEXT - 1, color=GREY, labelcolor=INK)
        axes.ticklabel_format(useOffset=False, scilimits=(-5, 9))
        axes.spines[:].set_color(GREY)
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color=PALE, linewidth=0.6)
        axes.set_axisbelow(True)
    return picture, panels


def save(picture: Figure, path: Path) -> None:
    with whole_file(path) as partial:
        picture.savefig(partial, **SAVING)


def height_for(x: ArrayLike, y: ArrayLike, width: float = WIDTH) -> float:
    """The height of a figure that these points fill, to scale and beside a colour bar."""
    across, up = float(np.ptp(x)), float(np.ptp(y))
    return (width - 1.7) * float(np.clip(up / across if across else 1.0, 0.25, 1.15)) + 0.8


def axis_label(name: str, unit: str, text: str | None = None) -> str:
    """A label such as "settlement (mm)", for a result's name and stored unit.

    `text` replaces the name.
    """
    shown, words = report_unit(name, unit)[1], text or term(name)
    return f"{words} ({shown})" if shown else words


def in_display_unit(name: str, unit: str, values: ArrayLike) -> Floats:
    return np.asarray(np.asarray(values, dtype=float) * report_unit(name, unit)[0])


def tick_as(axis: Axis, name: str, unit: str) -> None:
    """Write an axis's ticks as in 1/500, if that is how this result is written."""
    if is_fraction(name, unit):
        axis.set_major_formatter(FuncFormatter(lambda value, _: fraction(value)))


def label(axes: Axes, x: str | None = None, y: str | None = None, title: str | None = None) -> None:
    style: dict[str, Any] = {"size": TEXT, "color": INK, "parse_math": False}
    if x is not None:
        axes.set_xlabel(x, **style)
    if y is not None:
        axes.set_ylabel(y, **style)
    if title is not None:
        axes.set_title(title, **style)


def headed(picture: Figure, text: str) -> Figure:
    """The figure with this text above any heading that it has."""
    lines = "\n".join(filter(None, [text, picture.get_suptitle()]))
    picture.suptitle(lines, size=TEXT, color=INK, parse_math=False)
    return picture


def note(axes: Axes, text: str, at: Sequence[float], offset: Sequence[float] = (0, 3)) -> None:
    """Small text beside a point; `offset` is in points."""
    axes.annotate(
        text,
        (at[0], at[1]),
        (offset[0], offset[1]),
        textcoords="offset points",
        ha=("center", "left", "right")[int(np.sign(offset[0]))],
        va=("center", "bottom", "top")[int(np.sign(offset[1]))],
        size=TEXT - 2,
        color=INK,
        bbox=PLATE,
        parse_math=False,
        zorder=6,
    )


def legend(picture: Figure, axes: Axes, columns: int = 4, title: str | None = None) -> None:
    """Add a legend of what is labelled in `axes`, below the panels so that it hides nothing."""
    artists = [*axes.lines, *axes.patches, *axes.collections]
    named = {str(a.get_label()): a for a in artists if not str(a.get_label()).startswith("_child")}
    for unnamed in ("", "_nolegend_"):
        named.pop(unnamed, None)
    if not named:
        return
    style: dict[str, Any] = {"fontsize": TEXT - 1, "title_fontsize": TEXT - 1, "frameon": False}
    box = picture.legend(
        named.values(), named, loc="outside lower center", ncols=columns, title=title, **style
    )
    for text in (*box.get_texts(), box.get_title()):
        text.set_parse_math(False)


def to_scale(axes: Axes, x: str = "x", y: str = "y") -> None:
    """Equal scales in metres, with few enough ticks for survey coordinates."""
    axes.set_aspect("equal")
    axes.grid(False)
    axes.autoscale_view()
    far = np.abs(axes.get_xlim()).max() >= 1e4
    axes.locator_params(axis="x", nbins=3 if far else "auto", steps=[1, 2, 5, 10])
    axes.locator_params(axis="y", steps=[1, 2, 5, 10])
    label(axes, f"{x} (m)", f"{y} (m)")


def colour_bar(axes: Axes | Sequence[Axes], colours: ScalarMappable, text: str) -> Axis:
    panels = [axes] if isinstance(axes, Axes) else list(axes)
    ticks = FuncFormatter(lambda value, _: f"{value + 0.0:,.8g}".replace("-", "−"))
    bar = panels[0].figure.colorbar(colours, ax=panels, format=ticks, aspect=24, pad=0.03)
    bar.set_label(text, size=TEXT, color=INK, parse_math=False)
    bar.ax.tick_params(labelsize=TEXT - 1, color=GREY, labelcolor=INK)
    bar.ax.spines[:].set_visible(False)
    return bar.ax.yaxis


def is_uniform(low: float, high: float) -> bool:
    size = max(abs(low), abs(high))
    return high - low <= UNIFORM * size or size < 1e-9


def bands(values: ArrayLike, diverging: bool = False) -> dict[str, Any]:
    """Round `levels` that span the values, with their `cmap` and `norm`. Diverging colours are
    white at zero."""
    finite = np.asarray(values, dtype=float)[np.isfinite(values)]
    low, high = (finite.min(), finite.max()) if finite.size else (0.0, 0.0)
    size = max(abs(low), abs(high))
    if is_uniform(low, high):
        middle = float(f"{high:.4g}") if size >= 1e-9 else 0.0
        levels = middle + (abs(middle) or 1.0) * np.array([-0.01, 0.01])
    else:
        levels = np.array(MaxNLocator(BANDS, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high))
        levels[[0, -1]] = min(levels[0], low), max(levels[-1], high)
    reach = np.abs(levels).max()
    norm = Normalize(-reach, reach) if diverging else Normalize(levels[0], levels[-1])
    return {"levels": levels, "cmap": DIVERGING if diverging else SEQUENTIAL, "norm": norm}


def in_steps(scale: dict[str, Any]) -> dict[str, Any]:
    """The colours of `bands`, for things that are not contours."""
    levels = scale["levels"]
    colours = scale["cmap"](scale["norm"]((levels[1:] + levels[:-1]) / 2))
    return {"cmap": ListedColormap(colours), "norm": BoundaryNorm(levels, len(colours), clip=True)}


def fill_field(
    axes: Axes,
    points: ArrayLike,
    triangles: ArrayLike,
    values: ArrayLike,
    name: str,
    unit: str,
    *,
    diverging: bool = False,
    text: str | None = None,
    span: tuple[float, float] = (-np.inf, np.inf),
) -> None:
    """Values at the (x, y) `points`, in their stored unit, to scale and with a colour bar.

    The colours stop at `span`, so that a singular peak does not take them all.
    """
    shown = in_display_unit(name, unit, values)
    scale = bands(np.clip(shown, *in_display_unit(name, unit, span)), diverging)
    if filled := fill_bands(axes, points, triangles, shown, scale):
        colour_bar(axes, filled, axis_label(name, unit, text))
    to_scale(axes)


def fill_bands(
    axes: Axes, points: ArrayLike, triangles: ArrayLike, shown: Floats, scale: dict[str, Any]
) -> ScalarMappable | None:
    """Fill contours on the `scale` that `bands` gave.

    Triangles that touch a value that is not finite are left blank.
    """
    corners, (x, y) = np.asarray(triangles, dtype=int), np.asarray(points, dtype=float).T
    mesh = Triangulation(x, y, corners, mask=~np.isfinite(shown)[corners].all(axis=1))
    if not len(mesh.get_masked_triangles()):
        return None
    beyond = (shown < scale["levels"][0]).any() + 2 * (shown > scale["levels"][-1]).any()
    extend = ("neither", "min", "max", "both")[beyond]
    filled = axes.tricontourf(mesh, shown, extend=extend, **scale)
    filled.set(edgecolor="face", linewidth=0.2)  # or vector formats show seams between the bands
    axes.use_sticky_edges = False
    axes.margins(0.03)
    return filled


def fill_diagram(
    axes: Axes,
    along: ArrayLike,
    values: ArrayLike,
    name: str,
    unit: str,
    *,
    downward: bool = False,
    text: str | None = None,
    colour: str = BLUE,
) -> None:
    """A line shaded to zero, with its extremes written on. `downward` draws positive below."""
    x, shown = np.asarray(along, dtype=float), in_display_unit(name, unit, values)
    axes.fill_between(x, shown, color=colour, alpha=0.18, linewidth=0)
    axes.plot(x, shown, color=colour, linewidth=1.4)
    axes.axhline(0, color=INK, linewidth=0.7)
    axes.margins(x=0.02, y=0.2)
    axes.yaxis.set_inverted(downward)
    label(axes, y=axis_label(name, unit, text))
    known = np.where(np.isfinite(shown), shown, 0.0)
    for sign in (1, -1):
        peak = int(np.argmax(sign * known))
        if sign * known[peak] > max(0.02 * np.abs(known).max(), 1e-9):
            written = figure(name, unit, float(np.asarray(values)[peak]))
            share = (x[peak] - x.min()) / (np.ptp(x) or 1.0)
            inward = int(share < 0.05) - int(share > 0.95)
            note(axes, written, (x[peak], known[peak]), (inward, 3 * (-sign if downward else sign)))
