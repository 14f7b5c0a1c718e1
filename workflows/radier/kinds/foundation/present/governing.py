"""Which piles and columns govern a foundation, in words."""

import json
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from radier.kinds.foundation.design.movements import governing_pairs
from radier.kinds.foundation.study import Study
from radier.kinds.kind import COMBINATION
from radier.kinds.limit_states import only_in
from radier.present.style.numbers import fraction, number, report_figure
from radier.study.limits import judged_in
from radier_solver.arrays import Floats

if TYPE_CHECKING:
    import xarray as xr

ALIKE = 1e-4  # of the greatest value; closer than this, two piles read the same in a schedule
NIL = 1e-3  # kN
MOST_NAMED = 4


def governing_piles(result: "xr.Dataset", marks: Sequence[Any]) -> Iterator[str]:
    """Sentences on the most loaded pile, any in tension, and the most utilised."""
    loads = _table(result["pile_load"]) if "pile_load" in result else np.zeros((1, 0))
    if np.isfinite(loads).any(axis=0).sum() < 2:
        return
    if np.nanmax(loads) > NIL:
        amount = f"{number(np.nanmax(loads))} kN"
        yield f"The most loaded pile is {_greatest(result, marks, loads, amount)}"
    if np.nanmin(loads) < -NIL:
        amount = f"{number(-np.nanmin(loads))} kN"
        yield f"The pile in most tension is {_greatest(result, marks, -loads, amount)}"
    if "pile_design_ratio" in result:
        if (most := np.nanmax(ratios := _table(result["pile_design_ratio"]))) > 0:
            amount = f"{number(most)} times its factored resistance"
            yield f"The pile that governs is {_greatest(result, marks, ratios, amount)}"
    elif "pile_utilisation" in result:
        used = _table(result["pile_utilisation"])
        if (most := np.nanmax(used)) > 0 and used.flat[np.nanargmax(loads)] < most * (1 - ALIKE):
            amount = f"{report_figure('pile_utilisation', '1', most)} % of its capacity"
            yield f"The pile nearest its capacity is {_greatest(result, marks, used, amount)}"


def governing_columns(result: "xr.Dataset") -> Iterator[str]:
    """Sentences on where each block of a solve distorts most, and the raft between them."""
    if "block_distortion" not in result or result.attrs["radier_content"] != "solve":
        return
    study = Study(**json.loads(result.attrs["study"]))
    for block, combination, distortion, columns in governing_pairs(study, result):
        where = "between blocks" if block is None else f"of block {block}"
        text = f"The greatest distortion {where} is {fraction(distortion)}"
        text += f", from column {columns[0]} to {columns[1]}" if columns else ""
        yield text + f", in {combination}" * bool(combination)


def _table(values: "xr.DataArray") -> Floats:
    """The values shaped (combination, pile).

    A sweep pads the cases that have fewer piles with NaN. Outside the result's limit state the
    values are NaN too.
    """
    if COMBINATION in values.dims:
        values = only_in(values, judged_in(values.attrs))
    return np.atleast_2d(values.transpose(..., "pile").to_numpy())


def _greatest(result: "xr.Dataset", marks: Sequence[Any], values: Floats, amount: str) -> str:
    row = int(np.nanargmax(values)) // values.shape[1]
    pile, *others = np.flatnonzero(values[row] >= np.nanmax(values) * (1 - ALIKE)).tolist()
    text = str(marks[pile]) if marks else f"number {pile}"
    if "pile_x" in result and "pile_y" in result:
        x, y = (round(float(result[name][pile]), 2) + 0.0 for name in ("pile_x", "pile_y"))
        text += f", at ({x:.12g}, {y:.12g})"
    text += f", with {amount}"
    if COMBINATION in result.dims:
        text += f" in {result[COMBINATION].to_numpy()[row]}"
    if len(others) >= MOST_NAMED:
        return f"{text}; {len(others):,} others have as much"
    names = [str(marks[other] if marks else other) for other in others]
    if names[1:]:
        return f"{text}; piles {', '.join(names[:-1])} and {names[-1]} have as much"
    return f"{text}; pile {names[0]} has as much" if names else text
