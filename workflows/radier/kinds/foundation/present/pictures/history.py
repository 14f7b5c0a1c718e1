"""Settlement and the piles' share of the load against time."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from radier.kinds.foundation.design.limit_states import service_combinations
from radier.kinds.foundation.study import Study
from radier.kinds.kind import COMBINATION, TIME
from radier.kinds.presenter import Picture
from radier.kinds.states import OWN_NAME
from radier.present.style import figures
from radier.present.style.figures import BLUE, GREY, INK, ORANGE, VERMILION, label
from radier.study.times import YEAR
from radier_solver.arrays import Floats

MOST_DRAWN = 4  # combinations
COLOURS = (BLUE, ORANGE, VERMILION, INK)
LEAST_SPAN = 10  # per cent
SPREAD = 30  # times that span more than this ratio are drawn by their logarithm


def history_pictures(
    study: Study, result: xr.Dataset, combination: str | None
) -> Iterator[Picture]:
    """`result` is folded, and `combination` is one of its states, or None for the service ones."""
    if OWN_NAME not in result.coords or len(np.unique(result[TIME])) < 2:
        return
    held = list(dict.fromkeys(map(str, result[OWN_NAME].to_numpy())))
    names = [name for name in service_combinations(study) if name in held] or held
    if combination in result[COMBINATION]:
        names = [str(result[OWN_NAME].sel({COMBINATION: combination}).item())]
    shared = bool(study.piles and study.raft and study.raft.contact != "none")
    what = "Settlement, and the piles' share of the load," if shared else "Settlement"
    caption = f"{what} against time. Straight lines join the times that were asked for."
    caption += f" The first {MOST_DRAWN} combinations are drawn." * (len(names) > MOST_DRAWN)
    yield Picture("time", caption, partial(_draw, result, names[:MOST_DRAWN], shared))


def _draw(result: xr.Dataset, names: list[str], shared: bool) -> Figure:
    picture, panels = figures.new_figure(1, 1 + shared, 3.6, 7.2 if shared else 6)
    unit, days = ("years", YEAR) if float(result[TIME].max()) > 3 * YEAR else ("days", 1.0)
    for name, colour in zip(names, COLOURS, strict=False):
        own = result.isel({COMBINATION: result[OWN_NAME].to_numpy() == name})
        times = own[TIME].to_numpy() / days
        style: dict[str, Any] = {"color": colour, "marker": "o", "ms": 3.5}
        for end, words, line in (("max", "greatest", "-"), ("min", "least", "--")):
            text = ", ".join(filter(None, [name, words]))
            panels[0].plot(times, 1e3 * own[f"settlement_{end}"], ls=line, label=text, **style)
        if shared:
            loaded = own["total_load"].to_numpy() > 0
            panels[1].plot(times, np.where(loaded, 100 * own["pile_load_share"], np.nan), **style)
    if shared:  # a change of a per cent or two is not to look like a great one
        low, high = panels[1].get_ylim()
        margin = max(LEAST_SPAN - (high - low), 0) / 2
        panels[1].set_ylim(low - margin, high + margin)
    panels[0].axhline(0, color=GREY, linewidth=0.6)
    panels[0].yaxis.set_inverted(True)
    for axes, text in zip(
        panels, ("settlement (mm)", "piles' share of the load (%)"), strict=False
    ):
        _scale(axes, times)
        label(axes, f"time ({unit})", text)
    figures.legend(picture, panels[0], columns=4)
    return picture


def _scale(axes: Axes, times: Floats) -> None:
    """By the logarithm where that helps, with a straight stretch that reaches back to 0."""
    first = times[times > 0].min()
    if times.max() > SPREAD * first:
        if times.min() > 0:
            axes.set_xscale("log")
        else:
            start = 10.0 ** np.floor(np.log10(first) + 1e-9)
            axes.set_xscale("symlog", linthresh=start, linscale=0.6)
            axes.set_xlim(-0.2 * start, 1.5 * times.max())
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.xaxis.set_minor_formatter(NullFormatter())
