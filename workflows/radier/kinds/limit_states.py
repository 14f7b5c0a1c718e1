"""Which combinations each result is judged in, and the limits that a study sets on it."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Protocol

from radier.errors import InputError
from radier.kinds.kind import COMBINATION, TIME, Kind, Result, scalars
from radier.kinds.states import states_in
from radier.study.base import BaseStudy
from radier.study.limits import Bound, Limit, bounds_of, check_names
from radier.study.section import unknown
from radier.study.sweep_settings import read_sweep
from radier.study.times import check_times, is_among

if TYPE_CHECKING:
    import xarray as xr

DESIGN_RATIO = re.compile(r"(design|failure|flotation|punching|way_shear|bending)_ratio(_max)?$")
"""The names of results that are a demand over a resistance, and so must not pass 1."""
_OF_SERVICE = ("deflection_ratio", "_share", "stiffness", "subgrade_modulus")
_OF_CONCRETE = re.compile("_punching_|one_way_shear_")  # their lengths are not movements
_OF_NEITHER = ("equilibrium_error", "contact_fraction", "total_load")


class LimitStates(Protocol):
    """The part of a [design] section that the engines use."""

    service: tuple[str, ...]
    ultimate: tuple[str, ...]
    limits: dict[str, Limit]


def design_of(study: BaseStudy) -> LimitStates | None:
    return getattr(study, "design", None)


def with_limit_state(result: Result, design: LimitStates) -> Result:
    """The result with the combinations that it is judged in: service ones for a movement, or for
    what describes the foundation at work, and ultimate ones for a force or a check of one."""
    if not result.loaded or result.name in _OF_NEITHER:
        return result
    moves = result.unit in ("m", "rad") or result.name.endswith(_OF_SERVICE)
    moves &= not _OF_CONCRETE.search(result.name)
    return replace(result, judged_in=design.service if moves else design.ultimate)


def only_in(
    values: "xr.DataArray", combinations: Sequence[str], times: Sequence[float] = ()
) -> "xr.DataArray":
    """The values with NaN in the other combinations and times. If none is named, all count."""
    if times and TIME in values.coords:
        days = values[TIME]
        values = values.where(days.isin([d for d in days.to_numpy().flat if is_among(d, times)]))
    if not (combinations and COMBINATION in values.coords):
        return values
    return values.where(values[COMBINATION].isin(states_in(values, combinations)))


def limits_of(study: BaseStudy) -> dict[str, dict[str, Limit]]:
    """Every table of limits in the study, under its key."""
    design = design_of(study)
    swept = study.sweep and "limits" in study.sweep
    return {
        "design.limits": design.limits if design else {},
        "optimise.limits": study.optimise.limits if study.optimise else {},
        "sweep.limits": read_sweep(study.sweep or {})[1].limits if swept else {},
    }


def check_combinations_named(study: BaseStudy, combinations: Collection[str]) -> None:
    """Refuse a limit or an objective that names a combination or a time which the study lacks."""
    times = getattr(getattr(study, "time", None), "at", ())
    for key, limits in limits_of(study).items():
        for name, limit in limits.items():
            check_names(limit.combination, combinations, f"{key}.{name}.combination")
            check_times(limit.time, times, f"{key}.{name}.time")
    if study.optimise:
        check_names(study.optimise.combination, combinations, "optimise.combination")


def check_limits(kind: Kind, study: BaseStudy) -> None:
    """Refuse, before any work, limits that the results of this study could not be held to."""
    if study.optimise or any(limits_of(study).values()):
        combinations = kind.coordinates(study).get(COMBINATION, ())
        check_combinations_named(study, combinations)
        if design := design_of(study):
            checked_bounds(kind, design.limits, scalars(kind, study), "design.limits")


def checked_bounds(
    kind: Kind, limits: Mapping[str, Limit], results: Mapping[str, Result], key: str
) -> list[Bound]:
    for name in (name for name in limits if name not in results):
        raise InputError(why_absent(kind, name, results), f"{key}.{name}")
    return bounds_of(limits, {name: results[name].attributes for name in limits}, key)


def why_absent(kind: Kind, name: str, known: Collection[str]) -> str:
    """Says what a scalar result needs, if the kind knows, or else which name may be meant."""
    needs = getattr(kind, "needs", {}).get(name)
    return f"is a result only with {needs}" if needs else unknown(name, known, "scalar result")
