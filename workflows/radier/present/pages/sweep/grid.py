"""The axes of a sweep as charts show them, and the data from which a page draws its own."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from radier.kinds.kind import COMBINATION
from radier.present.pages.sweep.labels import key_and_unit, label_of, name_of, namer, shortened
from radier.present.style.figures import SEQUENTIAL, axis_label, in_display_unit
from radier.present.style.numbers import is_fraction
from radier.present.tables import scalars
from radier.present.tables.document import Block, Explorer, Paragraph
from radier.study.limits import Bound
from radier_solver.arrays import Ints

MOST_NUMBERS = 250_000  # in a page; about 2 MB
MOST_PLACES = 300  # along one axis of a chart


class GridAxis(NamedTuple):
    """An axis of a sweep as charts show it.

    `ticks` name its places in full, and `marks` briefly. `values` is None unless the places are
    numbers.
    """

    dimension: str
    label: str
    ticks: list[str]
    marks: list[str]
    values: list[float] | None
    log: bool


def axis_of(data: xr.Dataset | xr.DataArray, dimension: Hashable) -> GridAxis:
    labels = data[dimension]
    ticks = list(map(namer(labels), labels.to_numpy().tolist()))
    if labels.dtype.kind not in "fiu":
        return GridAxis(str(dimension), label_of(labels), ticks, shortened(ticks), None, False)
    values = in_display_unit(*key_and_unit(labels), labels)
    steps = np.diff(np.log(values)) if values.min() > 0 and len(values) > 2 else np.zeros(1)
    log = steps.sum() > math.log(7) and steps.max() < 2.5 * steps.min()
    return GridAxis(str(dimension), label_of(labels), ticks, ticks, values.tolist(), bool(log))


def evenly(size: int, most: int) -> Ints:
    """Evenly spread places along an axis, which include both ends."""
    return np.unique(np.linspace(0, size - 1, min(size, most)).round().astype(np.int64))


def for_charts(data: xr.Dataset) -> tuple[xr.Dataset, list[str]]:
    """The data sorted along each numeric axis, and the axes that vary, long numeric ones first."""
    numeric = [str(name) for name in data.dims if data[name].dtype.kind in "fiu"]
    varied = [str(name) for name, size in data.sizes.items() if size > 1 and name != COMBINATION]
    varied.sort(key=lambda name: (name == "percentile", name not in numeric, -data.sizes[name]))
    return data.sortby(numeric), varied


def explorer(
    data: xr.Dataset,
    axes: Sequence[str],
    first: Sequence[str],
    bounds: Sequence[Bound],
    governed_by: Callable[[str], str],
) -> list[Block]:
    """The data from which a page draws its own charts.

    The results named `first` are kept even if the sweep is too large for a page. `governed_by`
    names the combinations of a result's worst values.
    """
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
        marks = shortened(["worst", *ticks[1:]])
        described.append(GridAxis(COMBINATION, COMBINATION, ticks, marks, None, False)._asdict())
    contents = {
        "axes": described,
        "results": [
            _result(shown[name], [*axes, COMBINATION], bounds) | {"combination": governed_by(name)}
            for name in kept
        ],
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
        "label": axis_label(name, unit, scalars.named(values)),
        "unit": scalars.unit_shown(values),
        "fraction": is_fraction(name, unit),
        "strides": [strides.get(axis, 0) for axis in axes],
        "values": [float(f"{value:.5g}") if math.isfinite(value) else None for value in shown],
        "limits": in_display_unit(name, unit, limits).tolist(),
    }


def _what_is_thinned(data: xr.Dataset, sizes: Mapping[str, int], dropped: int) -> list[Paragraph]:
    parts = [
        f"{size:,} of the {data.sizes[name]:,} values of {name_of(data[name])}"
        for name, size in sizes.items()
        if size < data.sizes[name]
    ]
    parts += ["only the leading results"] * bool(dropped)
    text = f"To keep this page small, these charts hold {'; '.join(parts)}."
    return [Paragraph(f"{text} The answer and the tables cover every case.")] if parts else []
