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

from radier.kinds.kind import COMBINATION
from radier.report.figures import display_unit, figure

PANEL = 5.2  # inches
MOST_LABELS = 60


def draw_layouts(results: dict[str, xr.Dataset]) -> Figure:
    """Each layout over its settlement, on one colour scale; with combinations, the worst."""
    worst = {title: _worst(result) for title, result in results.items()}
    settlements = np.concatenate([1000 * result["settlement"] for result in worst.values()])
    levels = MaxNLocator(14).tick_values(settlements.min(), settlements.max() + 1e-6)
    last = list(worst.values())[-1]
    aspect = float(
        np.clip(np.ptp(last["node_y"].to_numpy()) / np.ptp(last["node_x"].to_numpy()), 0.3, 1.5)
    )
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
    filled = axes.tricontourf(
        x, y, triangles, 1000 * result["settlement"], levels=levels, cmap="viridis_r"
    )
    centres, widths = (
        np.column_stack([result["pile_x"], result["pile_y"]]),
        result["pile_diameter"].to_numpy(),
    )
    style: dict[str, Any] = {"facecolor": "white", "edgecolor": "black", "linewidth": 0.7}
    axes.add_collection(
        EllipseCollection(
            widths, widths, 0, units="xy", offsets=centres, offset_transform=axes.transData, **style
        )
    )
    for centre, width, length in zip(
        centres, widths, result["pile_length"].to_numpy(), strict=True
    ):
        if len(centres) <= MOST_LABELS:
            plate = {
                "boxstyle": "round,pad=0.12",
                "facecolor": "white",
                "alpha": 0.75,
                "linewidth": 0,
            }
            above = (centre[0], centre[1] + width / 2)
            axes.annotate(
                f"{length:.3g}",
                above,
                (0, 2),
                textcoords="offset points",
                ha="center",
                va="bottom",
                fontsize=6,
                bbox=plate,
            )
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
