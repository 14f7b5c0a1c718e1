"""Pictures of an optimisation."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from radier.kinds.presenter import Comparer
from radier.kinds.registry import presenter_of
from radier.kinds.states import folded
from radier.present.style import figures
from radier.present.style.figures import BLUE, GREY, INK, VERMILION, axis_label, in_display_unit
from radier.present.style.numbers import report_figure, report_unit
from radier.present.style.terms import term
from radier.present.tables import scalars
from radier.present.tables.document import capital
from radier.study.base import BaseStudy

MOST_VECTORS = 2000  # trials


def draw_designs(
    start: BaseStudy,
    results: Mapping[str, xr.Dataset | None],
    heading: str,
    combination: str | None,
) -> Figure | None:
    """Draw designs side by side, if their kind can; each in its governing combination by default.

    `start` is the study that the search began from. A design with no result is left out.
    """
    designs = {}
    for title, result in results.items():
        if result is not None:
            study, result = scalars.study_of(result), folded(result)
            own = combination if combination in scalars.combinations_of(result) else None
            name = own or scalars.governing(result[scalars.headlines(study, result)[0]])
            designs[title] = study, scalars.under(result, name or None), name or ""
    presenter = presenter_of(start)
    if not isinstance(presenter, Comparer):
        return None
    return figures.headed(presenter.draw_designs(start, designs), heading)


def objectives_in_words(trials: pd.DataFrame, best: int, units: Mapping[str, str]) -> str:
    """A line for each objective: what it was, what it is, and the change."""
    lines = []
    for name, unit in units.items():
        old, new = (float(trials[name].iloc[trial]) for trial in (0, best))
        shown = [f"{report_figure(name, unit, v)} {report_unit(name, unit)[1]}" for v in (old, new)]
        line = f"{capital(term(name))}: " + f"from {shown[0].strip()} to " * bool(np.isfinite(old))
        share = round(100 * (new / old - 1), 1) if old > 0 and new >= 0 else 0
        lines.append(line + shown[1].strip() + f" ({share:+,.1f} %)" * bool(share))
    if not trials["feasible"].iloc[0]:
        lines.append("The study's own design does not meet every limit and rule.")
    return "\n".join(lines)


def draw_history(trials: pd.DataFrame, best: int | None, units: Mapping[str, str]) -> Figure:
    """Draw each objective by trial, with the least so far among those that meet the limits."""
    height = 1.0 + 2.0 * len(units)
    picture, panels = figures.new_figure(len(units), 1, height, sharex=True)
    feasible = trials["feasible"].to_numpy(bool)
    for axes, (name, unit) in zip(panels, units.items(), strict=True):
        x, y = trials.index.to_numpy(), in_display_unit(name, unit, trials[name])
        many = len(x) > MOST_VECTORS
        for chosen, marker, colour, text in (
            (~feasible & np.isfinite(y), "x", GREY, "misses a limit or rule"),
            (feasible, "o", BLUE, "meets every limit"),
        ):
            if chosen.any():
                axes.plot(x[chosen], y[chosen], marker, c=colour, ms=3, label=text, rasterized=many)
        if best is not None:
            least = np.fmin.accumulate(np.where(feasible, y, np.nan))
            axes.step(x, least, where="post", color=INK, linewidth=1, label="least so far")
            axes.plot(best, y[best], "*", color=VERMILION, markersize=11, label="chosen")
        axes.locator_params(axis="x", integer=True)
        figures.tick_as(axes.yaxis, name, unit)
        figures.label(axes, y=axis_label(name, unit))
    figures.label(panels[-1], x="trial (0 is the study's own design)")
    figures.legend(picture, panels[0])
    return picture


def draw_front(
    trials: pd.DataFrame, front: pd.DataFrame, best: int, units: Mapping[str, str]
) -> Figure:
    """Draw the Pareto front for each pair of the objectives, which `units` names."""
    pairs = list(combinations(units, 2))
    picture, panels = figures.new_figure(len(pairs), 1, 3.8 if len(pairs) == 1 else 8.0)
    others = trials[trials["feasible"]].drop([0, *front.index], errors="ignore")
    sets = {
        "other feasible trials": (others, "0.7", "o", 3),
        "Pareto front": (front.sort_values(pairs[0][0]), BLUE, "o" + ":" * (len(pairs) == 1), 5),
        "knee": (trials.loc[[best]], VERMILION, "*", 13),
        "the study's own design": (trials.loc[[0]], INK, "s", 5),
    }
    for axes, pair in zip(panels, pairs, strict=True):
        for text, (rows, colour, marker, size) in sets.items():
            x, y = (in_display_unit(name, units[name], rows[name]) for name in pair)
            if len(rows):
                many = len(rows) > MOST_VECTORS
                axes.plot(x, y, marker, color=colour, ms=size, label=text, rasterized=many)
        for axis, name in zip((axes.xaxis, axes.yaxis), pair, strict=True):
            figures.tick_as(axis, name, units[name])
        figures.label(axes, *(axis_label(name, units[name]) for name in pair))
    figures.legend(picture, panels[0])
    return picture
