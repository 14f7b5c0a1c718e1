"""The slopes of a result by a study's keys, as a dataset."""

import json
from collections.abc import Iterable
from typing import TYPE_CHECKING

from radier.engines.running.threads import using
from radier.engines.sweep.axes import dimension_name
from radier.errors import InputError, warn
from radier.kinds.foundation.adapter import KIND, by_state, cautions_of, solved_batch
from radier.kinds.foundation.analysis.model import Model
from radier.kinds.foundation.analysis.solution import assembled, translated_errors
from radier.kinds.foundation.results import READINGS
from radier.kinds.foundation.results.gradient import BY_PILE, POSITIONS, check_key, gradient_of
from radier.kinds.foundation.study import Study
from radier.kinds.kind import Result
from radier.study.base import BaseStudy
from radier.study.keys import canonical, unit_of
from radier.study.section import unknown
from radier_solver.foundation.analysis.driver import Analysis
from radier_solver.foundation.settings import DIFFERENTIABLE
from radier_solver.workspace import Workspace

if TYPE_CHECKING:
    import xarray as xr

_NO_SLOPE = {
    "contact_fraction": "changes by one whole patch at a time; sweep the key instead",
    "sliding_fraction": "changes by one whole patch at a time; sweep the key instead",
    "moment_error": "is only an estimate, which changes with the mesh",
    "equilibrium_error": "is only rounding",
}


def gradient(
    study: BaseStudy, result: str, keys: str | Iterable[str], threads: int | None = None
) -> "xr.Dataset":
    """The slope of a foundation's result by each of the keys, in kN, m, kPa and radians.

    Each key gives a variable, with `_` for its dots. A key of the piles gives the slope by each
    pile's own value, and `piles.positions` has an `axis` for x and y as well. If the result is
    itself by `pile`, the pile that changes is the `varied_pile`. The result's own value is
    included. Where a slope jumps, as that of a maximum reached in two places does, there is a
    warning. `threads` is as for `solve`.
    """
    import xarray as xr

    if not isinstance(study, Study):
        raise InputError("has no gradients, which are for foundations; sweep it instead", "kind")
    read, keys = _result(study, result), [keys] if isinstance(keys, str) else list(keys)
    keys = list(dict.fromkeys(map(canonical, keys)))
    if not keys:
        raise InputError('are missing; give at least one, such as "piles.length"', "keys")
    for key in keys:
        check_key(study, key)
    with using(threads), translated_errors():
        model = Model(study)
        (solved,) = solved_batch([(model, Analysis(assembled(model, Workspace(), DIFFERENTIABLE)))])
        found = gradient_of(READINGS[result], solved)
        if not found.values.size:
            raise InputError(f"is empty, since this study has no {read.dimensions[0]}s", result)
        by_key = list(map(found.by, keys))
        arrays = [found.values, *(slope.values for slope in by_key)]
        notes = [*KIND.warnings(study), *cautions_of(solved)]
    notes += dict.fromkeys(note for slope in by_key for note in slope.warnings)
    warn(notes)

    labels = {**KIND.coordinates(study), "axis": ["x", "y"]}
    own = read.dimensions_with(labels)
    pile = "varied_pile" if "pile" in own else "pile"
    value, *slopes = (by_state(study, array) if read.loaded else array[0] for array in arrays)
    variables = {result: (own, value, read.attributes)}
    for key, slope in zip(keys, slopes, strict=True):
        axes = (pile, "axis") if key == POSITIONS else (pile,) * bool(BY_PILE.fullmatch(key))
        about = {"units": _per(read.unit, key), "long_name": f"slope of {result} by {key}"}
        variables[dimension_name(key)] = ((*own, *axes), slope, about)
    used = {name for dimensions, _, _ in variables.values() for name in dimensions}
    coordinates = {name: values for name, values in labels.items() if name in used}
    return xr.Dataset(variables, coordinates, {"result": result, "warnings": json.dumps(notes)})


def _result(study: Study, name: str) -> Result:
    if not isinstance(name, str):
        raise InputError('must be one name, such as "settlement_max"; call once for each', "result")
    results = {result.name: result for result in KIND.results(study)}
    if name not in results:
        raise InputError(unknown(name, results, "result of this study"), name)
    if name in _NO_SLOPE:
        raise InputError(f"has no gradient, since it {_NO_SLOPE[name]}", name)
    if results[name].dimensions and not results[name].loaded:
        raise InputError("has no gradient; give a scalar, or a result of the loads", name)
    return results[name]


def _per(unit: str, key: str) -> str:
    below = "m" if key == POSITIONS else unit_of(Study, key)
    return unit if below == "1" else f"{_grouped(unit)}/{_grouped(below)}"


def _grouped(unit: str) -> str:
    return unit if unit.isalnum() else f"({unit})"
