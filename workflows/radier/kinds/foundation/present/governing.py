"""Which piles govern a foundation, in words."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from radier.kinds.kind import COMBINATION
from radier.present.style.numbers import number, report_figure
from radier_solver.arrays import Floats

if TYPE_CHECKING:
    import xarray as xr

ALIKE = 1e-4  # of the greatest value; closer than this, two piles read the same in a schedule
NIL = 1e-3  # kN
MOST_NAMED = 4


def governing_piles(result: "xr.Dataset", marks: Sequence[Any]) -> Iterator[str]:
    """Sentences on the most loaded pile, any in tension, and the most utilised."""
    if "pile_load" not in result or np.isfinite(loads := _table(result["pile_load"]))[0].sum() < 2:
        return
    if np.nanmax(loads) > NIL:
        amount = f"{number(np.nanmax(loads))} kN"
        yield f"The most loaded pile is {_greatest(result, marks, loads, amount)}"
    if np.nanmin(loads) < -NIL:
        amount = f"{number(-np.nanmin(loads))} kN"
        yield f"The pile in most tension is {_greatest(result, marks, -loads, amount)}"
    if "pile_utilisation" in result:
        used = _table(result["pile_utilisation"])
        if (most := np.nanmax(used)) > 0 and used.flat[np.nanargmax(loads)] < most * (1 - ALIKE):
            amount = f"{report_figure('pile_utilisation', '1', most)} % of its capacity"
            yield f"The pile nearest its capacity is {_greatest(result, marks, used, amount)}"


def _table(values: "xr.DataArray") -> Floats:
    """The values shaped (combination, pile).

    A sweep pads the cases that have fewer piles with NaN.
    """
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
