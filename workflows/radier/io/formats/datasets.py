"""Results as xarray datasets, and the marks that say what a stored one is."""

import json
from functools import lru_cache
from pathlib import Path
from typing import Any

import xarray as xr

from radier.errors import InputError
from radier.io.formats.study_file import as_json
from radier.kinds.kind import COMBINATION, TIME, Kind, Outcome, envelopes
from radier.kinds.registry import kind_named
from radier.study.base import BaseStudy
from radier.study.section import drafting
from radier.version import version

RESULT_FORMAT = 1
COORDINATE_ATTRIBUTES = {
    COMBINATION: {"units": "1", "long_name": "load combination"},
    TIME: {"units": "day", "long_name": "time since loading began"},
    "depth_fraction": {"units": "1", "long_name": "depth over the pile's length"},
    "column": {"units": "1", "long_name": "mark of the column"},
    "block": {"units": "1", "long_name": "name of the block"},
    "bound": {"units": "1", "long_name": "least or greatest over the combinations"},
}


def stamp(content: str, study: BaseStudy) -> dict[str, Any]:
    return {
        "radier_content": content,
        "format_version": RESULT_FORMAT,
        "radier_version": version(),
        "study": as_json(study),
    }


def check_stamp(attributes: Any, path: Path) -> None:
    if "radier_content" not in attributes:
        raise InputError("is not a result of Radier's", str(path))
    if attributes.get("format_version") != RESULT_FORMAT:
        problem = f"has format {attributes.get('format_version')}, from a later Radier; upgrade"
        raise InputError(problem, str(path))


def kind_in(dataset: xr.Dataset) -> Kind:
    return _kind_in(dataset.attrs["study"])


def study_in(dataset: xr.Dataset) -> BaseStudy:
    """The study that a result was made from. A sweep's need not be one that can be solved."""
    with drafting():
        study: BaseStudy = kind_in(dataset).schema(**json.loads(dataset.attrs["study"]))
    return study


@lru_cache(maxsize=4)
def _kind_in(study: str) -> Kind:
    return kind_named(json.loads(study).get("kind", "foundation"))


def solved_dataset(kind: Kind, study: BaseStudy, outcome: Outcome) -> xr.Dataset:
    labels, results = {**kind.coordinates(study), "bound": ["min", "max"]}, kind.results(study)
    solved = [(result, outcome.values[result.name]) for result in results]
    variables = {
        result.name: (result.dimensions_with(labels), values, result.attributes)
        for result, values in (*solved, *envelopes(results, outcome.values))
    }
    used = {name for dimensions, _, _ in variables.values() for name in dimensions}
    coordinates = {
        name: (name, values, COORDINATE_ATTRIBUTES.get(name, {}))
        for name, values in labels.items()
        if name in used
    }
    attributes = {**stamp("solve", study), "warnings": json.dumps(outcome.warnings)}
    return xr.Dataset(variables, coordinates, attributes | file_attributes(study))


def file_attributes(study: BaseStudy) -> dict[str, Any]:
    """What a result keeps of the files that its study read, if its kind has a use for any."""
    kind = kind_named(study.kind)
    return dict(kind.attributes(study)) if hasattr(kind, "attributes") else {}


def open_result(path: Path) -> xr.Dataset:
    """A solve, a sweep store, or the best design of an optimisation folder."""
    if not path.exists():
        raise InputError("does not exist", str(path))
    source = path / "best.nc" if (path / "best.nc").is_file() else path
    try:
        if source.is_dir():
            from radier.io.files.zarr_folder import ZarrFolder  # Zarr is slow to import

            store = ZarrFolder(source, read_only=True)
            dataset: xr.Dataset = xr.open_zarr(store, consolidated=False, chunks=None)
        else:
            with source.open("rb") as file:  # given a name, HDF5 would lock the file
                dataset = xr.load_dataset(file, engine="h5netcdf")
    except (OSError, ValueError, KeyError):
        wanted = "a .nc result, a sweep store or a finished optimisation folder"
        raise InputError(f"cannot be opened; it must be {wanted}", str(path)) from None
    check_stamp(dataset.attrs, path)
    if "results" in dataset.attrs:  # a store lists its arrays in no fixed order
        names = [*json.loads(dataset.attrs["results"]), "status", "reason", "warning"]
        dataset = dataset[
            list(dict.fromkeys(name for name in (*names, *dataset) if name in dataset))
        ]
    return with_plain_text(dataset)


def with_plain_text(dataset: xr.Dataset) -> xr.Dataset:
    """The dataset with its text in a type that NetCDF and pandas take, as Zarr's is not."""
    texts = {name: v.astype(object) for name, v in dataset.variables.items() if v.dtype.kind == "T"}
    return dataset.assign(texts)
