"""Taking up a store that exists: only for the same study, and without ever harming it."""

import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from radier.engines.sweep.axes import Axis, check_count
from radier.engines.sweep.block import DONE, PENDING, Block
from radier.engines.sweep.derived import DESCRIPTION
from radier.engines.sweep.plan import SweepPlan
from radier.engines.sweep.store import Store
from radier.errors import InputError
from radier.io.files.disk import names_in, remove_folder, retried
from radier.io.files.output import writing_to
from radier.io.formats.datasets import check_stamp
from radier.io.formats.discretisation import DRIFT
from radier.kinds.kind import Result
from radier.study.base import model_only
from radier.study.keys import differences
from radier.study.section import drafting
from radier_solver.workspace import Workspace


def prepare_store(path: Path, plan: SweepPlan, overwrite: bool) -> tuple[Store, SweepPlan]:
    """The store for a plan, and the plan grown to hold whatever the store has already."""
    _recover(path)
    if not path.exists() or (path.is_dir() and not names_in(path)):
        return _rebuild(path, plan, None), plan
    old = _open_own(path)
    if overwrite:
        return _rebuild(path, plan, None), plan
    try:
        plan = _joined(old, plan)
    except _MismatchError as mismatch:
        problem = f"holds another sweep, and is left as it was: {mismatch}"
        advice = "Choose another name, or pass --overwrite"
        raise InputError(f"{problem}. {advice}", str(path)) from None
    same = all(a.identities() == b.identities() for a, b in zip(old.axes, plan.axes, strict=True))
    same &= all(plan.layout.sizes[name] == size for name, size in _sizes(old, plan).items())
    if not same or len(old.results) < len(plan.layout.results):
        return _rebuild(path, plan, old), plan
    with writing_to(path):
        old.describe(plan.study)
        old.record_revisions(_revisions(old, plan))
    return old, plan


class _MismatchError(Exception):
    pass


def _open_own(path: Path) -> Store:
    try:
        attributes = json.loads((path / "zarr.json").read_text("utf-8"))["attributes"]
    except (OSError, ValueError, KeyError, TypeError):
        attributes = {}
    if attributes.get("radier_content") != "sweep":
        raise InputError("exists and is not a sweep store; choose another name", str(path))
    check_stamp(attributes, path)
    return Store.open(path)


def _joined(old: Store, plan: SweepPlan) -> SweepPlan:
    mine = {frozenset(axis.columns): axis for axis in plan.axes}
    theirs = {frozenset(axis.columns): axis.dimension for axis in old.axes}
    if theirs != {keys: axis.dimension for keys, axis in mine.items()}:
        raise _MismatchError(f"it sweeps {_listed(old.axes)}, not {_listed(plan.axes)}")
    first = plan.values_at([0] * len(plan.axes))
    with drafting():
        stored = model_only(type(plan.study)(**json.loads(str(old.group.attrs["study"]))))
        try:
            stored = stored.with_values(first)
        except InputError as error:
            raise _MismatchError(error) from None
        changes = differences(stored, plan.base.with_values(first | {"title": stored.title}))
    if changes:
        raise _MismatchError("; ".join(changes[:6]) + ("; …" if changes[6:] else ""))
    joined = replace(plan, axes=[_union(axis, mine[frozenset(axis.columns)]) for axis in old.axes])
    check_count(joined.count, "sweep")
    later = {r.name for r in joined.layout.results if r.formerly is not None} - set(old.results)
    if odd := set(old.results) ^ {result.name for result in joined.layout.results} - later:
        raise _MismatchError(f"only one of them keeps {', '.join(sorted(odd))}")
    if any(joined.layout.sizes[name] < size for name, size in _sizes(old, joined).items()):
        joined = replace(joined, stored_sizes=_sizes(old, joined))
    _check_derived(old, joined)
    return joined


def _sizes(old: Store, plan: SweepPlan) -> dict[str, int]:
    """The sizes of the results' own dimensions in the store."""
    sizes: dict[str, int] = {}
    for result in (r for r in plan.layout.results if r.name in old.arrays):
        shape = old.arrays[result.name].shape[len(old.axes) :]
        sizes |= zip(result.dimensions_with(plan.layout.labels), shape, strict=True)
    return sizes


def _revisions(old: Store, plan: SweepPlan) -> set[int]:
    """What the store must record of the cases that it has, now that it serves this plan."""
    if not any((old.status(region) == DONE).any() for region in old.regions()):
        return {plan.discretisation}
    # Added cases may use another revision by right, as with another kind of pile.
    today = replace(plan, axes=old.axes).discretisation
    return {plan.discretisation if each == today else each for each in old.revisions}


def _listed(axes: Sequence[Axis]) -> str:
    return " × ".join(", ".join(axis.columns) for axis in axes)


def _union(old: Axis, new: Axis) -> Axis:
    """The new axis, with any stored values that it leaves out."""
    stored, asked = old.identities(), new.identities()
    if new.numbered:
        if stored != asked[: len(stored)]:
            same = [a == b for a, b in zip(stored, asked, strict=False)]
            place = [*same, False].index(False)
            now = f"is now {new.at(place)}" if place < len(new) else "is gone"
            raise _MismatchError(f"{new.dimension} {place} was {old.at(place)}, and {now}")
        return new
    known = set(asked)
    left_out = old.taking([place for place, identity in enumerate(stored) if identity not in known])
    if not len(left_out):
        return new
    both = Axis(new.dimension, {k: [*left_out.columns[k], *v] for k, v in new.columns.items()})
    leader = next(iter(both.columns))
    if len(set(both.identities([leader]))) < len(both):
        raise _MismatchError(f"other values went with {leader} there")
    labels = both.columns[leader]
    sortable = all(isinstance(label, int | float) for label in labels)
    rank = {identity: place for place, identity in enumerate(stored)}
    keys = labels if sortable else [rank.get(each, len(rank)) for each in both.identities()]
    return both.taking(sorted(range(len(both)), key=keys.__getitem__))


def _check_derived(old: Store, plan: SweepPlan) -> None:
    """Refuse a store that another `derive` function filled.

    A function cannot be compared, but what it gives for a stored case can.
    """
    if not plan.derive:
        return
    tolerance = 1e-7 if _revisions(old, plan) == {plan.discretisation} else DRIFT
    for region in old.regions():
        for place in np.argwhere(old.status(region) == DONE)[:1]:
            one = tuple(
                slice(r.start + i, r.start + i + 1) for r, i in zip(region, place, strict=True)
            )
            axes = [axis.part(part) for axis, part in zip(old.axes, one, strict=True)]
            wanted = np.ones([1] * len(axes), dtype=bool)
            block = Block(plan.base, axes, plan.order, wanted, plan.layout, plan.derive)
            again = block(Workspace())
            for name in (r.name for r in plan.layout.results if r.description == DESCRIPTION):
                stored = old.arrays[name][one]
                if not np.allclose(again[name], stored, tolerance, 1e-12, equal_nan=True):
                    raise _MismatchError(f"its {name} came from another derive function")
            return


def _beside(path: Path, role: str) -> Path:
    return path.with_name(f".{path.name}.{role}")


def _recover(path: Path) -> None:
    """Undo what a run that was killed while it rebuilt the store left behind."""
    previous = _beside(path, "previous")
    with writing_to(path):
        if previous.exists() and not path.exists():
            retried(previous.rename, path)
    for role in ("next", "previous"):
        with suppress(OSError):  # it harms nothing until the store is next rebuilt
            remove_folder(_beside(path, role))


def _rebuild(path: Path, plan: SweepPlan, old: Store | None) -> Store:
    """Rebuild the store for a grown plan: beside it, and swapped in only when complete."""
    try:
        with writing_to(path):
            for role in ("next", "previous"):
                remove_folder(_beside(path, role))
            new = Store.create(_beside(path, "next"), plan)
            if old:
                _copy_cases(old, new, plan)
                new.record_revisions(_revisions(old, plan))
            if path.exists():
                retried(path.rename, _beside(path, "previous"))
            retried(_beside(path, "next").rename, path)
    finally:
        _recover(path)
    return Store.open(path)


def _copy_cases(old: Store, new: Store, plan: SweepPlan) -> None:
    sources = []
    for stored, axis in zip(old.axes, plan.axes, strict=True):
        place = {identity: index for index, identity in enumerate(stored.identities())}
        sources.append(np.array([place.get(identity, -1) for identity in axis.identities()]))
    for region in new.regions():
        here = [source[part] for source, part in zip(sources, region, strict=True)]
        origin = tuple(places[places >= 0] for places in here)
        if not all(map(len, origin)) or (old.arrays["status"].oindex[origin] == PENDING).all():
            continue
        everywhere = np.ones([len(places) for places in here], dtype=bool)
        arrays = Block(plan.base, (), (), everywhere, plan.layout).blank()
        target = np.ix_(*(places >= 0 for places in here))
        for name, array in old.arrays.items():
            extent: tuple[Any, ...] = tuple(map(slice, array.shape[len(origin) :]))
            if array.size:
                arrays[name][(*target, *extent)] = _chosen(array, origin)
        for result in (r for r in plan.layout.results if r.name not in old.arrays):
            _fill_former(result, arrays, plan)
        new.write(region, arrays, everywhere)


def _chosen(array: Any, places: tuple[Any, ...]) -> Any:
    """A stored array's cases at these places along each axis.

    Text is read by slices, since older NumPy crashes when long strings are assigned by index.
    """
    if array.dtype.kind not in "OT":
        return array.oindex[places]
    spanned = array[tuple(slice(each.min(), each.max() + 1) for each in places)].astype(object)
    return spanned[np.ix_(*(each - each.min() for each in places))]


def _fill_former(result: Result, arrays: dict[str, Any], plan: SweepPlan) -> None:
    """Give a result that the old store lacked its former value.

    It is filled wherever a stored result of the same shape has a value, so that padding stays
    empty.
    """
    alike = (r for r in plan.layout.results if r.formerly is None)
    shape = result.dimensions, result.loaded
    sibling = next((r for r in alike if (r.dimensions, r.loaded) == shape), None)
    filled = np.isfinite(arrays[sibling.name]) if sibling else arrays["status"] == DONE
    arrays[result.name][filled] = result.formerly
