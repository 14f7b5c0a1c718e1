"""The Zarr store of a sweep.

Every array is laid out when the store is made, with a chunk for each block. Writing a chunk is
atomic, and `status` is written last, so a store is whole whenever a run is cut short.
"""

import json
import warnings
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
import zarr
from numpy.typing import NDArray

from radier.engines.sweep.axes import Axis, dimension_name
from radier.engines.sweep.block import PENDING, Arrays
from radier.engines.sweep.plan import Region, SweepPlan, regions
from radier.io.files.disk import check_name
from radier.io.files.zarr_folder import ZarrFolder
from radier.io.formats.datasets import COORDINATE_ATTRIBUTES, stamp
from radier.io.formats.discretisation import recorded_revisions, revision_attributes
from radier.io.formats.study_file import as_json
from radier.signals import uninterrupted
from radier.study.base import BaseStudy
from radier.study.keys import unit_of
from radier_solver.arrays import Bools

_ABOUT_CASES = {
    "reason": "why the case failed",
    "warning": "what an engineer should know about the case",
    "status": "0 pending, 1 done, 2 failed",
}


class Store:
    def __init__(self, group: zarr.Group) -> None:
        self.group = group
        self.dimensions: list[str] = json.loads(str(group.attrs["axes"]))

    @classmethod
    def open(cls, path: Path) -> "Store":
        return cls(zarr.open_group(ZarrFolder(path), mode="r+", use_consolidated=False))

    @classmethod
    @uninterrupted()
    def create(cls, path: Path | None, plan: SweepPlan) -> "Store":
        """An empty store for the plan, in memory if there is no path."""
        dimensions, layout = [axis.dimension for axis in plan.axes], plan.layout
        names = [result.name for result in layout.results]
        for name in names if path else ():  # each becomes a folder, and `derive` chooses some
            check_name(Path(name))
        attributes = stamp("sweep", plan.study) | {
            **revision_attributes([plan.discretisation]),
            "axes": json.dumps(dimensions),
            "keys": json.dumps([list(axis.columns) for axis in plan.axes]),
            "results": json.dumps(names),
        }
        place = ZarrFolder(path) if path else zarr.storage.MemoryStore()
        group = zarr.create_group(place, attributes=attributes)
        for name, dimension, values, about in _coordinates(plan):
            labels = _add(group, name, [dimension], values.shape, values.shape, values.dtype, about)
            labels[:] = values
        beside = [dimension_name(key) for axis in plan.axes for key in axis.columns]
        linked = " ".join(name for name in beside if name not in dimensions)
        link = {"coordinates": linked} if linked else {}
        for result in layout.results:
            own, extent = result.dimensions_with(layout.labels), layout.shape_of(result)
            shape, chunks = plan.shape + extent, plan.block_shape + extent
            about = result.attributes | link
            _add(group, result.name, [*dimensions, *own], shape, chunks, float, about)
        for name, description in _ABOUT_CASES.items():
            kind = np.int8 if name == "status" else object
            about = {"units": "1", "long_name": description}
            _add(group, name, dimensions, plan.shape, plan.block_shape, kind, about | link)
        _consolidate(group)
        return cls(group)

    def describe(self, study: BaseStudy) -> None:
        """Record the plan's study, since the same cases may come with another title or limits."""
        if json.loads(str(self.group.attrs["study"])) != json.loads(as_json(study)):
            self.annotate({"study": as_json(study)})

    @uninterrupted()
    def annotate(self, attributes: dict[str, Any]) -> None:
        self.group.attrs.put({**self.group.attrs, **attributes})
        _consolidate(self.group)

    @property
    def revisions(self) -> set[int]:
        """The revisions of the discretisation among the solved cases."""
        return recorded_revisions(self.group.attrs)

    def record_revisions(self, revisions: set[int]) -> None:
        if revisions != self.revisions:
            self.annotate(revision_attributes(revisions))

    @cached_property
    def results(self) -> list[str]:
        return list(json.loads(str(self.group.attrs["results"])))

    @cached_property
    def arrays(self) -> dict[str, Any]:
        """The arrays with a value for each case, in the order in which they must be written."""
        return {name: self.group[name] for name in (*self.results, *_ABOUT_CASES)}

    @cached_property
    def axes(self) -> list[Axis]:
        keys = json.loads(str(self.group.attrs["keys"]))
        return [
            Axis(dimension, {key: _column(self.group[dimension_name(key)]) for key in own})
            for dimension, own in zip(self.dimensions, keys, strict=True)
        ]

    def regions(self, order: list[int] | None = None) -> Iterator[Region]:
        status = self.arrays["status"]
        return regions(status.shape, status.chunks, order or range(status.ndim))

    def status(self, region: Region) -> NDArray[np.int8]:
        return np.asarray(self.arrays["status"][region])

    @uninterrupted()
    def write(self, region: Region, arrays: Arrays, where: Bools) -> None:
        """Replace the cases marked, and leave the region's others as they are."""
        fresh = where.all() or (self.status(region)[~where] == PENDING).all()
        for name, stored in self.arrays.items():
            values = arrays[name]
            if not fresh:
                values = np.asarray(stored[region]).astype(values.dtype)
                values[where] = arrays[name][where]
            if values.size:
                stored[region] = values

    def dataset(self) -> xr.Dataset:
        """The store as a dataset, whose values are read when they are first used."""
        dataset: xr.Dataset = xr.open_zarr(self.group.store, consolidated=False, chunks=None)
        return dataset[list(self.arrays)]


def _consolidate(group: zarr.Group) -> None:
    """Consolidate the store's metadata.

    Without this, xarray warns whoever opens the store. No array changes its shape later.
    """
    with warnings.catch_warnings(action="ignore"):  # that it is an extension of the format
        zarr.consolidate_metadata(group.store)


def labels_of(values: Any) -> tuple[NDArray[Any], bool]:
    """A key's values as a coordinate, and whether they had to be spelled as JSON."""
    if isinstance(values, np.ndarray) or all(isinstance(v, int | float) for v in values):
        return np.asarray(values), False
    text = all(isinstance(value, str) for value in values)
    return np.array([v if text else json.dumps(v) for v in values], dtype=object), not text


def _coordinates(plan: SweepPlan) -> Iterator[tuple[str, str, NDArray[Any], dict[str, Any]]]:
    for axis in plan.axes:
        if axis.numbered:
            about = {"units": "1", "long_name": f"{axis.dimension} number"}
            yield axis.dimension, axis.dimension, np.arange(len(axis)), about
        for key, values in axis.columns.items():
            labels, spelled = labels_of(values)
            about = {"units": unit_of(type(plan.study), key), "long_name": key}
            about |= {"format": "json"} if spelled else {}
            yield dimension_name(key), axis.dimension, labels, about
    for name, values in plan.layout.labels.items():
        yield name, name, labels_of(values)[0], dict(COORDINATE_ATTRIBUTES.get(name, {}))


def _column(array: Any) -> list[Any]:
    values = array[:].tolist()
    return list(map(json.loads, values)) if array.attrs.get("format") == "json" else list(values)


def _add(
    group: zarr.Group,
    name: str,
    dimensions: list[str],
    shape: tuple[int, ...],
    chunks: tuple[int, ...],
    kind: Any,
    attributes: dict[str, Any],
) -> Any:
    kind = np.dtype(kind)
    return group.create_array(
        name,
        shape=shape,
        chunks=tuple(max(1, size) for size in chunks),
        dtype=str if kind.kind == "O" else kind,
        fill_value={"f": np.nan, "O": ""}.get(kind.kind, 0),
        dimension_names=dimensions,
        attributes=attributes,
        chunk_key_encoding={"name": "default", "separator": "."},
        # Comparing a chunk with the fill value costs more than writing it.
        config={"write_empty_chunks": True},
    )
