"""The greatest and the least over the load combinations, where one combination may be chosen."""

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

import numpy as np

from radier.kinds.kind import COMBINATION
from radier.kinds.states import folded
from radier.study.limits import JUDGED_IN, judged_in

if TYPE_CHECKING:
    import xarray as xr

ENVELOPES = {"envelope": ("max", "min"), "max": ("max",), "min": ("min",)}


def ends_of(name: str | None, combinations: Collection[str]) -> tuple[str, ...]:
    """The ends of the envelope that a name asks for. A combination of that name comes first."""
    return (
        () if name is None or name in combinations or not combinations else ENVELOPES.get(name, ())
    )


def enveloped(result: "xr.Dataset", ends: Sequence[str]) -> "xr.Dataset":
    """The result with "max" or "min" for its combinations and times, over each limit state."""
    extremes, result = {}, folded(result)
    for name, values in result.items():
        if COMBINATION in values.dims:
            own = values.sel({COMBINATION: list(judged_in(values.attrs)) or slice(None)}).variable
            parts = [getattr(own, end)(COMBINATION, skipna=False) for end in ends]
            attributes = {k: v for k, v in values.attrs.items() if k != JUDGED_IN}
            stacked = np.stack(parts, values.dims.index(COMBINATION))
            extremes[name] = (values.dims, stacked, attributes)
    rest = result.drop_dims(COMBINATION).assign_coords({COMBINATION: list(ends)})
    return rest.assign(extremes)[list(result)]
