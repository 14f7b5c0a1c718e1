"""Meshes with their results, as VTU files."""

import itertools
import re
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from radier.errors import InputError
from radier.io.files.output import whole_file
from radier.io.formats.datasets import study_in
from radier.kinds.exporter import exporter_of
from radier.kinds.kind import COMBINATION, STATES
from radier.kinds.presenter import Cells
from radier.kinds.registry import presenter_of
from radier.kinds.states import folded

_SEPARATE = (COMBINATION, "bound")


def mesh_of(result: xr.Dataset) -> Cells | None:
    study = study_in(result)
    return presenter_of(study).cells(
        study, result.isel(dict.fromkeys(STATES, 0), missing_dims="ignore")
    )


def write_vtu(result: xr.Dataset, path: Path, table: str | None) -> None:
    import meshio

    cells, data = _chosen(folded(result), table, path)
    on_cells = _arrays(data, cells.cell_dimension) if cells.cell_dimension else {}
    mesh = meshio.Mesh(
        np.asarray(cells.points, dtype=float),
        [(cells.shape, np.asarray(cells.cells, dtype=np.int64))],
        point_data=_arrays(data, cells.point_dimension),
        cell_data={name: [values] for name, values in on_cells.items()},
    )
    with whole_file(path) as partial:
        mesh.write(partial, file_format="vtu")


def _chosen(result: xr.Dataset, table: str | None, path: Path) -> tuple[Cells, xr.Dataset]:
    study = study_in(result)
    exporter, main = exporter_of(study), mesh_of(result)
    meshes = {f"{main.point_dimension}s": (main, result)} if main else {}
    meshes |= exporter.meshes(study, result) if exporter else {}
    if not meshes:
        raise InputError("this result has no mesh; write .xlsx, .csv or .nc", str(path))
    if table and table not in meshes:
        raise InputError(f"a .vtu file of this result holds {' or '.join(meshes)}", "--table")
    return meshes[table or next(iter(meshes))]


def _arrays(data: xr.Dataset, dimension: str) -> dict[str, NDArray[Any]]:
    """An array for each combination. Any other dimension gives an array its components."""
    arrays = {}
    for name, variable in data.items():
        if dimension not in variable.dims or variable.dtype.kind not in "fiu" or not variable.size:
            continue
        apart = [d for d in _SEPARATE if d in variable.dims]
        values = variable.transpose(*apart, dimension, ...).to_numpy()
        for places in itertools.product(*(enumerate(variable[d].to_numpy()) for d in apart)):
            title = "".join([str(name), *(f" [{label}]" for _, label in places)])
            part = values[tuple(index for index, _ in places)]
            arrays[_attribute(title)] = part.reshape(len(part), -1) if part.ndim > 1 else part
    return arrays


def _attribute(text: str) -> str:
    """A name made safe for XML.

    meshio writes a name into the XML as it stands, in the system's own encoding.
    """
    escaped = escape(re.sub(r"[\x00-\x1f]", " ", text), {'"': "&quot;"})
    return escaped.encode("ascii", "xmlcharrefreplace").decode()
