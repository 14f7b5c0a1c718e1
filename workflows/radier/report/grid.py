"""The axes of a sweep as charts show them, and the data from which a page draws its own."""

import json
import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from radier.display.drawing import SEQUENTIAL, axis_label, in_display_unit
from radier.display.figures import display_unit, number
from radier.kinds.kind import COMBINATION
from radier.report.inputs import spelled
from radier.study.limits import Bound
from radier.views import scalars
from radier.views.document import Block, Explorer, Paragraph
from radier_solver.arrays import Ints

MOST_NUMBERS = 250_000  # in a page; about 2 MB
MOST_PLACES = 300  # along one axis of a chart
LONGEST_TICK = 40


class GridAxis(NamedTuple):
    """`values` is None unless the places are numbers."""

    dimension: str
    label: str
    ticks: list[str]
    values: list[float] | None
    log: bool


def axis_of(data: xr.Dataset | xr.DataArray, dimension: Hashable) -> GridAxis:
    labels = data[dimension]
    ticks = [tick(labels, value) for value in labels.to_numpy().tolist()]
    if labels.dtype.kind not in "fiu":
        return GridAxis(str(dimension), label_of(labels), ticks, None, False)
    values = in_display_unit(*_named(labels), labels)
    steps = np.diff(np.log(values)) if values.min() > 0 and len(values) > 2 else np.zeros(1)
    log = steps.sum() > math.log(7) and steps.max() < 2.5 * steps.min()
    return GridAxis(str(dimension), label_of(labels), ticks, values.tolist(), bool(log))


def label_of(labels: xr.DataArray) -> str:
    key, unit = _named(labels)
    return axis_label(key, unit, key)


def tick(labels: xr.DataArray, value: Any) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        shown = value * display_unit(*_named(labels))[0]
        return number(shown) if abs(shown) < 1000 else f"{shown:,.7g}"
    text = spelled(json.loads(value) if labels.attrs.get("format") == "json" else value)
    return text if len(text) <= LONGEST_TICK else f"{text[: LONGEST_TICK - 1]}…"


def place_of(value: xr.DataArray) -> str:
    """Where a value lies in a sweep, by each of its single coordinates."""
    parts = []
    for labels in (labels for labels in value.coords.values() if not labels.dims):
        key, unit = _named(labels)
        shown = display_unit(key, unit)[1]
        text = tick(labels, labels.item())
        parts.append(f"{key} = {f'({text})' if '=' in text else text} {shown}".strip())
    return ", ".join(parts)


def _named(labels: xr.DataArray) -> tuple[str, str]:
    key = COMBINATION if labels.name == COMBINATION else labels.attrs.get("long_name", labels.name)
    return str(key), labels.attrs.get("units", "1")


def evenly(size: int, most: int) -> Ints:
    """Places that include both ends."""
    return np.unique(np.linspace(0, size - 1, min(size, most)).round().astype(np.int64))


def for_charts(data: xr.Dataset) -> tuple[xr.Dataset, list[str]]:
    """Sorted along each numeric axis, and those axes that vary: long numeric ones first."""
    numeric = [str(name) for name in data.dims if data[name].dtype.kind in "fiu"]
    varied = [str(name) for name, size in data.sizes.items() if size > 1 and name != COMBINATION]
    varied.sort(key=lambda name: (name == "percentile", name not in numeric, -data.sizes[name]))
    return data.sortby(numeric), varied


def explorer(
    data: xr.Dataset, axes: Sequence[str], first: Sequence[str], bounds: Sequence[Bound]
) -> list[Block]:
    """The results named `first` are kept even if the sweep is too large for a page."""
    names = list(dict.fromkeys([*first, *(str(name) for name in data if varies(data[name]))]))
    sizes = {name: min(data.sizes[name], MOST_PLACES) for name in axes}
    room = MOST_NUMBERS / (data.sizes.get(COMBINATION, 0) + 1)
    kept = names[: max(len(first), int(room / math.prod(sizes.values())))]
    while len(kept) * math.prod(sizes.values()) > room and max(sizes.values()) > 1:
        longest = max(sizes, key=sizes.__getitem__)
        sizes[longest] = int(0.9 * sizes[longest])
    shown = data[kept].isel({name: evenly(data.sizes[name], size) for name, size in sizes.items()})
    shown = shown.isel({n: 0 for n in shown.dims if n not in (*axes, COMBINATION)})
    described = [axis_of(shown, name)._asdict() for name in axes]
    if COMBINATION in shown.dims:
        ticks = ["the worst of all", *scalars.combinations_of(shown)]
        described.append(GridAxis(COMBINATION, COMBINATION, ticks, None, False)._asdict())
    contents = {
        "axes": described,
        "results": [_result(shown[name], [*axes, COMBINATION], bounds) for name in kept],
        "colours": SEQUENTIAL(np.linspace(0, 1, 48), bytes=True)[:, :3].tolist(),
    }
    return [Explorer(contents), *_what_is_thinned(data, sizes, len(names) - len(kept))]


def varies(values: xr.DataArray) -> bool:
    return bool(values.max() - values.min() > scalars.NOTHING) if values.count() else False


def _result(values: xr.DataArray, axes: Sequence[str], bounds: Sequence[Bound]) -> dict[str, Any]:
    name, unit = str(values.name), values.attrs.get("units", "")
    values = values.transpose(*axes, missing_dims="ignore")
    array = values.to_numpy()
    if COMBINATION in values.dims:
        array = np.concatenate([scalars.worst(values).to_numpy()[..., None], array], axis=-1)
    strides = {own: math.prod(array.shape[i + 1 :]) for i, own in enumerate(values.dims)}
    shown = in_display_unit(name, unit, array).ravel().tolist()
    limits = [bound.value for bound in bounds if bound.name == name]
    return {
        "name": name,
        "title": scalars.described(values),
        "label": axis_label(name, unit),
        "strides": [strides.get(axis, 0) for axis in axes],
        "values": [float(f"{value:.5g}") if math.isfinite(value) else None for value in shown],
        "limits": in_display_unit(name, unit, limits).tolist(),
    }


def _what_is_thinned(data: xr.Dataset, sizes: Mapping[str, int], dropped: int) -> list[Paragraph]:
    parts = [
        f"{size:,} of the {data.sizes[name]:,} values of {_named(data[name])[0]}"
        for name, size in sizes.items()
        if size < data.sizes[name]
    ]
    parts += ["only the leading results"] * bool(dropped)
    text = f"To keep this page small, these charts hold {'; '.join(parts)}."
    return [Paragraph(f"{text} The answer and the tables cover every case.")] if parts else []
