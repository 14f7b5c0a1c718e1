"""How far a study's results are from those of an infinitely fine mesh."""

from itertools import pairwise

import numpy as np
import xarray as xr

from radier.engines.solve import solve
from radier.engines.sweep.axes import dimension_name
from radier.errors import InputError, warn
from radier.kinds.registry import kind_of
from radier.study.base import BaseStudy

RATIO = 1.5
LEAST_GROWTH = 1.3  # in the number of nodes
SAFETY = 1.25  # Roache's (1994) factor for three meshes


def converge(study: BaseStudy) -> xr.Dataset:
    """Solve on three meshes, the study's own among them, and estimate the error of its own.

    Each scalar result has a value for each mesh size, and `name_error` is the estimate.
    """
    kind = kind_of(study)
    if (own := kind.mesh_size(study)) is None:
        raise InputError("this study has no mesh, so there is nothing to converge")
    names = [
        result.name for result in kind.results(study) if result.loaded and not result.dimensions
    ]
    solved = {own: solve(study)}
    for size in (own / RATIO, own / RATIO**2, own * RATIO, own * RATIO**2):
        try:
            if len(solved) < 3:
                solved[size] = solve(study.with_values({kind.mesh_key: size}))
        except InputError:  # past the size limit, so go coarser instead
            continue
    sizes, dimension = sorted(solved, reverse=True), dimension_name(kind.mesh_key)
    nodes = [solved[size].sizes["node"] for size in sizes]
    if any(fine < LEAST_GROWTH * coarse for coarse, fine in pairwise(nodes)):
        counts = ", ".join(f"{count:,}" for count in nodes)
        problem = f"meshes of {counts} nodes differ too little to show the error"
        warn([f"{problem}; reduce {kind.mesh_key}"])
    meshes = xr.concat([solved[size][names] for size in sizes], dimension)
    for name in names:
        values = meshes[name]
        about = values.attrs | {"long_name": f"estimated mesh error of {values.attrs['long_name']}"}
        error = _error(values.to_numpy(), sizes.index(own))
        meshes[f"{name}_error"] = (values.dims[1:], error, about)
    about = {"units": "m", "long_name": kind.mesh_key}
    meshes.attrs |= {"radier_content": "convergence", "axes": f'["{dimension}"]', "mesh_size": own}
    return meshes.assign_coords({dimension: (dimension, sizes, about)})


def _error(values: np.ndarray, own: int) -> np.ndarray:
    """The mesh's error by Richardson's extrapolation, at the observed order held between 1 and 2.

    Where results wander rather than converge, their spread stands instead.
    """
    with np.errstate(all="ignore"):
        coarse, fine = np.diff(values, axis=0)
        gain = np.clip(np.nan_to_num(coarse / fine), RATIO, RATIO**2)
        limit = values[-1] + fine / (gain - 1)
        spread = np.abs(values[own:] - values[own]).max(axis=0)
        return np.asarray(np.nan_to_num(SAFETY * np.maximum(np.abs(values[own] - limit), spread)))
