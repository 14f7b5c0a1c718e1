"""Tables of a sweep's cases: what was swept, what came of it, and what failed."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
import xarray as xr

from radier.engines.sweep.block import FAILED, PENDING
from radier.io.tables.body import counted
from radier.kinds.kind import COMBINATION
from radier.present.pages.common.inputs import MOST_LISTED
from radier.present.pages.common.wording import Messages
from radier.present.pages.sweep.labels import label_of, locator, namer
from radier.present.tables import scalars
from radier.present.tables.document import Finding, Table, capital, left_out, without_figures

MOST_CASES, MOST_FAILURES, MOST_MESSAGES, MOST_COLUMNS = 200, 50, 5, 9


def axes_table(status: xr.DataArray) -> Table:
    rows = []
    for labels in _keys(status):
        values, text = np.atleast_1d(labels), namer(labels)
        if len(values) <= MOST_LISTED:
            listed = "; ".join(map(text, values.tolist()))
        else:
            ends = np.sort(values)[[0, -1]] if values.dtype.kind in "fiu" else values[[0, -1]]
            listed = " to ".join(map(text, ends.tolist()))
        rows.append([capital(label_of(labels)), listed, f"{len(values):,}"])
    return Table("What was swept", ["Input", "Values", "Count"], rows, left=2)


def _keys(values: xr.DataArray) -> list[xr.DataArray]:
    """The swept keys' values, in the order of the dimensions, which a store does not keep."""
    places = {name: place for place, name in enumerate(values.dims)}
    keys = list(values.coords.values())
    return sorted(keys, key=lambda k: ([places[d] for d in k.dims], k.name not in places, k.name))


def _heading(key: xr.DataArray) -> str:
    return capital(label_of(key)).replace(" (", "\n").rstrip(")")


def ranges_table(data: xr.Dataset, status: xr.DataArray, names: Sequence[str]) -> Table:
    keys = [key for key in _keys(status) if key.dims]
    keys = [data[COMBINATION], *keys] if COMBINATION in data.dims else keys
    rows, namers = [], {key.name: namer(key) for key in keys}
    for values in (scalars.judged(data[name]) for name in names if data[name].count()):
        for word, pick in (("least", np.nanargmin), ("greatest", np.nanargmax)):
            found = values[np.unravel_index(pick(values.to_numpy()), values.shape)]
            title = scalars.described(values) if word == "least" else ""
            place = [
                text(found[k].item()) if k in found.coords else "" for k, text in namers.items()
            ]
            rows.append([title, word, scalars.with_unit(found), *place[:MOST_COLUMNS]])
    headings = ["Result", "", "Value", *map(_heading, keys[:MOST_COLUMNS])]
    return Table("Extremes, and the cases that give them", headings, rows, left=2)


def case_tables(
    data: xr.Dataset, status: xr.DataArray, names: Sequence[str], missing: xr.DataArray
) -> Iterator[Table]:
    """Tables with a row for each case, if there are few enough to read."""
    if status.size > MOST_CASES:
        return
    keys = [key for key in _keys(status) if key.dims]
    shown = [scalars.worst(data[name]) for name in names[: max(2, MOST_COLUMNS - len(keys))]]
    columns = [list(map(namer(key), _spread(key, status))) for key in keys]
    columns += [[scalars.written(each, v) for v in _spread(each, status)] for each in shown]
    headings = [_heading(key) for key in keys]
    headings += [f"{capital(scalars.named(v))}\n{scalars.unit_shown(v)}" for v in shown]
    flagged = [row for row, missed in enumerate(_spread(missing, status)) if missed]
    remarks = [{FAILED: "failed", PENDING: "pending"}.get(s, "") for s in status.to_numpy().flat]
    for row in flagged:
        remarks[row] = "misses"
    if any(remarks):
        headings, columns = ["Outcome", *headings], [remarks, *columns]  # first, to show on a phone
    note = "Each figure is that of its worst combination." * (COMBINATION in data.dims)
    rows = list(zip(*columns, strict=True))
    yield Table("Every case", headings, rows, int(any(remarks)), note, flagged)


def _spread(values: xr.DataArray, status: xr.DataArray) -> list[object]:
    whole = values.broadcast_like(status).transpose(*status.dims)
    return list(whole.to_numpy().ravel().tolist())


def failures_table(result: xr.Dataset, wording: Messages) -> Table:
    reasons = result["reason"].load()
    places = np.argwhere(result["status"].to_numpy() == FAILED)
    found = (reasons[tuple(place)] for place in places[:MOST_FAILURES])
    place_of = locator(reasons)
    rows = [[capital(place_of(each)), wording.sentence(str(each.item()))] for each in found]
    note = left_out(len(places), MOST_FAILURES, "the result holds every reason")
    return Table("", ["Case", "Reason"], rows, 2, note)


def messages(texts: xr.DataArray, verb: str, wording: Messages) -> Iterator[Finding]:
    """The commonest messages, taking as one those that differ only in their figures."""
    counts: Counter[str] = Counter()
    examples: dict[str, list[str]] = {}
    for text, count in Counter(texts.to_numpy().ravel().tolist()).items():
        if text:
            counts[pattern := without_figures(text)] += count
            examples.setdefault(pattern, []).append(text)
    for pattern, count in counts.most_common(MOST_MESSAGES):
        like = ", for example" * (len(examples[pattern]) > 1)
        text = f"{counted(count, 'case')} {verb}{like}: {examples[pattern][0]}"
        yield Finding("warning", wording.sentence(text))
    if others := sum(count for _, count in counts.most_common()[MOST_MESSAGES:]):
        yield Finding("warning", f"{counted(others, 'more case')} {verb} otherwise.")
