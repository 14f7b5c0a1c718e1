"""The pile schedule: what a piling contractor builds from, and what Radier reads back."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from radier.kinds.foundation.build.datum import RAFT_LEVEL
from radier.kinds.foundation.build.general import axes_of, rake_directions
from radier.kinds.foundation.build.plan import plan_of
from radier.kinds.foundation.common.pile_sizes import PER_PILE
from radier.kinds.foundation.design.limit_states import service_combinations, ultimate_combinations
from radier.kinds.foundation.export.pile_types import MILLIMETRE, pile_types
from radier.kinds.foundation.schema.piles import Piles, count_of, each, groups_of, positions_of
from radier.kinds.foundation.study import Study
from radier.kinds.kind import COMBINATION
from radier.kinds.states import OWN_NAME, states_in
from radier.study.keys import unit_of
from radier.study.values import Point
from radier_solver.arrays import Floats

LOAD_STEP = 10.0  # kN
NOISE = 1e-6  # of a step; a load that passes one by less is on it


def schedule_of(study: Study, piles: Piles, result: xr.Dataset) -> pd.DataFrame:
    x, y = zip(*pile_places(study, piles), strict=True)
    settlements = _under(result.pile_settlement, service_combinations(study))
    heights = axes_of(piles, plan_of(study.raft, piles))[..., 2].T
    cut_off, toe = (heights + result.attrs.get(RAFT_LEVEL, 0.0)).round(MILLIMETRE) + 0.0
    columns = {
        "Pile": pile_marks(piles),
        "X (m)": x,
        "Y (m)": y,
        **dict(_own_values(study, piles)),
        "Load (kN)": _under(result.pile_load, []).max(axis=0),
        "Settlement (mm)": 1000 * settlements.max(axis=0),
        **({"Group": groups_of(piles)} if piles.groups else {}),
        "Type": pile_types(piles),
        "Cut-off level (m)": cut_off,
        "Toe level (m)": toe,
    }
    return pd.DataFrame(columns | _design_loads(study, result.pile_load))


def pile_marks(piles: Piles) -> list[str] | list[int]:
    return list(piles.names) if piles.names else list(range(count_of(piles)))


def pile_places(study: Study, piles: Piles) -> tuple[Point, ...]:
    """The piles' positions: listed ones to the last digit, and others without rounding error."""
    middle = plan_of(study.raft, None).origin if study.raft else (0.0, 0.0)
    places = positions_of(piles, (0.0, 0.0), middle)
    return piles.positions or tuple((round(x, 12) + 0.0, round(y, 12) + 0.0) for x, y in places)


def _own_values(study: Study, piles: Piles) -> Iterator[tuple[str, Any]]:
    """A column for every value of the piles that is not the default."""
    for key in PER_PILE:
        values, unit = each(piles, key), unit_of(Piles, key)
        if key == "rake_direction" and piles.rake_direction is None and np.any(piles.rake):
            outward = rake_directions(piles, plan_of(study.raft, piles))
            values = tuple(np.degrees(outward).round(12) % 360)
        if set(values) != {Piles.model_fields[key].default}:
            name = ("spring stiffness" if key == "stiffness" else key).replace("_", " ")
            yield name.capitalize() + ("" if unit == "1" else f" ({unit})"), values
    if piles.shape != "round":
        yield "Shape", piles.shape


def _design_loads(study: Study, loads: xr.DataArray) -> dict[str, Any]:
    """The loads on the heads, rounded up. Only [design] tells service loads from ultimate ones."""
    service, ultimate = service_combinations(study), ultimate_combinations(study)
    states = {"Service": service, "Ultimate": ultimate} if study.design else {"Compression": []}
    held = set(
        map(str, np.ravel(loads.coords.get(OWN_NAME, loads.coords.get(COMBINATION, ()))))
    )  # an export may choose one
    states = {name: names for name, names in states.items() if not names or held & set(names)}
    greatest = {name: _under(loads, names).max(axis=0) for name, names in states.items()}
    greatest["Tension"] = -_under(loads, service + ultimate).min(axis=0)
    size = float(np.abs(loads).max()) or 1.0
    decimals = max(2 - math.floor(math.log10(size)), -round(math.log10(LOAD_STEP)))
    return {f"{name} load (kN)": _rounded_up(each, decimals) for name, each in greatest.items()}


def _rounded_up(loads: Floats, decimals: int) -> Any:
    steps = np.maximum(np.ceil(loads * 10.0**decimals - NOISE), 0.0) + 0.0
    return steps / 10**decimals if decimals > 0 else (steps * 10**-decimals).astype(np.int64)


def _under(values: xr.DataArray, names: list[str]) -> Floats:
    """(combination, pile), in those of these combinations that the result holds, or else in all."""
    if COMBINATION not in values.dims:
        return np.atleast_2d(values)
    chosen = np.isin(values[COMBINATION].to_numpy().astype(str), states_in(values, names))
    return np.asarray(values.to_numpy()[chosen] if chosen.any() else values.to_numpy())
