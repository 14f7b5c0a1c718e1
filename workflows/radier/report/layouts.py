"""Pictures of an optimisation."""

from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from radier.kinds.kind import COMBINATION
from radier.report.figures import display_unit, figure

PANEL = 5.2  # inches
MOST_LABELS = 60
_PILE: dict[str, Any] = {"facecolor": "white", "edgecolor": "black", "linewidth": 0.7}
_LABEL: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "va": "bottom", "size": 6}
_PLATE = {"boxstyle": "round,pad=0.12", "facecolor": "white", "alpha": 0.75, "linewidth": 0}


def draw_layouts(results: dict[str, xr.Dataset]) -> Figure:
    """Each layout over its settlement, on one colour scale; with combinations, the worst."""
    worst = {title: _worst(result) for title, result in results.items()}
    settlements = np.concatenate([1000 * result["settlement"] for result in worst.values()])
    levels = MaxNLocator(14).tick_values(settlements.min(), settlements.max() + 1e-6)
    last = list(worst.values())[-1]
    width, height = (np.ptp(last[name].to_numpy()) for name in ("node_x", "node_y"))
    aspect = float(np.clip(height / width, 0.3, 1.5))
    size = (PANEL * len(worst) + 1.2, (PANEL - 0.5) * aspect + 1.3)
    picture = Figure(figsize=size, dpi=130, layout="compressed")
    panels = picture.subplots(1, len(worst), squeeze=False)[0]
    for axes, (title, result) in zip(panels, worst.items(), strict=True):
        filled = _draw_plan(axes, result, levels)
        greatest, differential = (
            figure(name, "m", float(result[name]))
            for name in ("settlement_max", "settlement_differential")
        )
        case = f" ({result[COMBINATION].item()})" if COMBINATION in result.coords else ""
        heading = f"{title}{case}\nsettlement {greatest} mm, differential {differential} mm"
        axes.set_title(heading, fontsize=10, parse_math=False)
    picture.colorbar(filled, ax=panels, label="settlement (mm)", aspect=20 * max(aspect, 0.6))
    if 0 < last.sizes["pile"] <= MOST_LABELS:
        picture.supxlabel("Piles are drawn to scale, with their lengths in m.", fontsize=8)
    return picture


def _worst(result: xr.Dataset) -> xr.Dataset:
    if COMBINATION not in result.dims:
        return result
    return result.isel({COMBINATION: int(result["settlement_max"].to_numpy().argmax())})


def _draw_plan(axes: Axes, result: xr.Dataset, levels: Any) -> Any:
    x, y, triangles = (result[name].to_numpy() for name in ("node_x", "node_y", "triangle_nodes"))
    mesh, millimetres = Triangulation(x, y, triangles), 1000 * result["settlement"]
    filled = axes.tricontourf(mesh, millimetres, levels=levels, cmap="viridis_r")
    centres = np.column_stack([result["pile_x"], result["pile_y"]])
    widths, lengths = result["pile_diameter"].to_numpy(), result["pile_length"].to_numpy()
    placing: dict[str, Any] = {
        "units": "xy",
        "offsets": centres,
        "offset_transform": axes.transData,
    }
    axes.add_collection(EllipseCollection(widths, widths, 0, **placing, **_PILE))
    if len(centres) <= MOST_LABELS:
        for (x, y), width, length in zip(centres, widths, lengths, strict=True):
            axes.annotate(f"{length:.3g}", (x, y + width / 2), (0, 2), bbox=_PLATE, **_LABEL)
    axes.set(aspect="equal", xlabel="x (m)", ylabel="y (m)")
    return filled


def draw_front(
    trials: pd.DataFrame, front: pd.DataFrame, best: int, units: dict[str, str]
) -> Figure:
    """Each pair of objectives; `units` names them."""
    pairs = list(combinations(units, 2))
    picture = Figure(figsize=(PANEL * len(pairs) + 0.6, 4.2), dpi=130, layout="constrained")
    sets = {
        "other feasible trials": (trials[trials["feasible"]].drop(front.index), "0.7", "o", 4),
        "Pareto front": (front, "#0072b2", "o", 6),
        "knee": (trials.loc[[best]], "#d55e00", "*", 14),
        "the study's own design": (trials.loc[[0]], "black", "s", 6),
    }
    for axes, pair in zip(picture.subplots(1, len(pairs), squeeze=False)[0], pairs, strict=True):
        shown = [display_unit(name, units[name]) for name in pair]
        for label, (rows, colour, marker, size) in sets.items():
            x, y = (rows[name] * factor for name, (factor, _) in zip(pair, shown, strict=True))
            if len(rows):
                axes.plot(x, y, marker, color=colour, markersize=size, label=label)
        labels = [
            f"{name} ({unit})" if unit else name
            for name, (_, unit) in zip(pair, shown, strict=True)
        ]
        axes.set(xlabel=labels[0], ylabel=labels[1])
        axes.grid(alpha=0.3)
    picture.axes[0].legend(fontsize=8)
    return picture
