"""Which combinations a result is judged in."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from radier.kinds.foundation.schema.fields import StudyFields
from radier.kinds.kind import COMBINATION
from radier.kinds.states import states_in
from radier.study.limits import judged_in

if TYPE_CHECKING:
    import xarray as xr


def service_combinations(study: StudyFields) -> list[str]:
    """The combinations in which movements are judged; empty if the study has none."""
    return list((study.design and study.design.service) or study.combinations)


def ultimate_combinations(study: StudyFields) -> list[str]:
    """The combinations in which forces are judged; empty if the study has none."""
    return list((study.design and study.design.ultimate) or study.combinations)


def unjudged_combinations(study: StudyFields) -> list[str]:
    """The combinations that are of neither limit state, and that no limit of [design] names."""
    limits = study.design.limits.values() if study.design else ()
    judged = {name for limit in limits for name in limit.combination}
    judged |= {*service_combinations(study), *ultimate_combinations(study)}
    return [name for name in study.combinations if name not in judged]


def governing(
    result: "xr.Dataset",
    name: str,
    combinations: Sequence[str] = (),
    sign: int = 1,
    times: Sequence[float] = (),
) -> tuple[str, "xr.Dataset"]:
    """The combination in which `sign` × a scalar is greatest, and the result in that one alone.

    It is one of those named, or else of the scalar's limit state. Times must be folded in.
    """
    if COMBINATION not in result[name].dims:
        return "", result
    named = states_in(result, combinations or judged_in(result[name].attrs), times)
    values = result[name].sel({COMBINATION: named}) if named else result[name]
    worst = str(values[COMBINATION].to_numpy()[(sign * values.to_numpy()).argmax()])
    return worst, result.sel({COMBINATION: worst})
