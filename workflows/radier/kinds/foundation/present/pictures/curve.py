"""The load–settlement curve, with any measurements and the collapse load."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from radier.kinds.foundation.study import Study
from radier.present.style import figures
from radier.present.style.figures import BLUE, GREY, INK, ORANGE, VERMILION, label
from radier.present.style.numbers import number
from radier_solver.arrays import Floats

NO_LOAD, STILL = 1e-6, 1e-6  # kN, and mm
FAR_COLLAPSE = 2.0  # times the curve's reach; further off, a line would squash the curve


def draw_curve(study: Study, result: xr.Dataset) -> Figure:
    """Settlement against the downward load, and deflection against the horizontal load."""
    down, sideways = float(result["total_load"]), 0.0
    if "pile_fx" in result:
        sideways = float(np.hypot(result["pile_fx"].sum(), result["pile_fy"].sum()))
    pushed = sideways > NO_LOAD
    settles = abs(down) > NO_LOAD or not pushed
    picture, panels = figures.new_figure(1, settles + pushed, 3.8, 7.2 if settles and pushed else 6)
    if settles:
        greatest, mean = (1e3 * result[f"curve_settlement_{w}"].to_numpy() for w in ("max", "mean"))
        curves = {"greatest": greatest, "mean": mean}
        if np.abs(greatest - mean).max() <= STILL:
            curves = {"computed": mean}
        _draw(panels[0], result, down, curves)
        text = "downward load (kN)" if abs(down) > NO_LOAD else "multiple of the applied load"
        label(panels[0], text, "settlement (mm)")
    if pushed:
        deflection = 1e3 * result["curve_pile_deflection_max"].to_numpy()
        _draw(panels[-1], result, sideways, {"computed": deflection})
        label(panels[-1], "horizontal load (kN)", "greatest deflection of a head (mm)")
    if measured := study.output.measured:
        loads, movements = np.transpose([(at.load, 1e3 * at.settlement) for at in measured])
        panels[0].plot(loads, movements, "o", mfc="white", mec=INK, ms=4, label="measured")
    for axes in panels:
        axes.yaxis.set_inverted(True)
    figures.legend(picture, panels[0], columns=5 if len(panels) > 1 else 3)
    return picture


def _draw(axes: Axes, result: xr.Dataset, applied: float, curves: dict[str, Floats]) -> None:
    factors = result["curve_load_factor"].to_numpy()
    unit = applied if abs(applied) > NO_LOAD else 1.0
    loads, unloading = unit * factors, np.diff(np.abs(factors)) < 0
    for (text, values), colour in zip(curves.items(), (BLUE, ORANGE), strict=False):
        steps = np.column_stack([loads, values])
        steps = np.stack([steps[:-1], steps[1:], np.full((len(unloading), 2), np.nan)], axis=1)
        for chosen, style, name in ((~unloading, "-", text), (unloading, "--", "unloading")):
            if chosen.any():
                axes.plot(*_joined(steps[chosen]).T, style, color=colour, label=name)
    axes.axvline(unit, color=GREY, linewidth=1, linestyle=":", label="the applied load")
    safety = float(result.get("factor_of_safety", np.inf))
    if np.isfinite(safety):
        collapse = f"{number(unit * safety)} kN" if unit == applied else f"{number(safety)} times"
        label(axes, title=f"Collapse at {collapse}")
        if safety <= FAR_COLLAPSE * max(factors.max(), 1):
            axes.axvline(unit * safety, color=VERMILION, linewidth=1, ls="-.", label="collapse")


def _joined(steps: Floats) -> Floats:
    """Steps shaped (step; start, end, gap; 2) as one line, with gaps only where they do not
    meet."""
    kept = np.ones(steps.shape[:2], dtype=bool)
    kept[:-1, 1:] = (steps[:-1, 1] != steps[1:, 0]).any(axis=1)[:, None]
    return np.asarray(steps[kept])
