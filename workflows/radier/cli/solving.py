"""`radier solve` and `radier converge`."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from radier.engines.running.progress import notice_if_slow
from radier.engines.solve import outcome_of
from radier.errors import InputError, warn
from radier.io.files.output import check_result_file
from radier.io.files.text import read_value
from radier.io.formats.study_file import load
from radier.kinds.kind import COMBINATION, MARKED, STATES, TIME, Outcome, Result, envelopes
from radier.kinds.limit_states import design_of
from radier.kinds.registry import kind_of
from radier.kinds.states import folded, state_names
from radier.present.style.numbers import display_unit, figure, number
from radier.present.tables.items import item_count, item_labels, item_results, listing_of
from radier.present.tables.terminal import say, show_items, show_scalars, show_table
from radier.study.base import BaseStudy
from radier.study.times import names_of

if TYPE_CHECKING:
    import xarray as xr

MOST_TIMES = 6  # side by side


def read_study(path: Path, settings: Sequence[str] | None) -> BaseStudy:
    values = {}
    for setting in settings or ():
        key, equals, text = setting.partition("=")
        if not (equals and key.strip() and text.strip()):
            raise InputError(f"{setting!r} must be KEY=VALUE, as in piles.length=20", "--set")
        values[key.strip()] = read_value(text)
    study: BaseStudy = load(path, values)
    return study


def solve(
    study: BaseStudy,
    output: Path | None,
    as_json: bool,
    overwrite: bool,
    threads: int | None = None,
) -> None:
    if output:
        check_result_file(output, overwrite)
    with notice_if_slow("Still solving; radier check estimates how long a study takes."):
        kind, outcome = kind_of(study), outcome_of(study, threads)
    if output:
        from radier.engines.export.engine import export
        from radier.io.formats.datasets import solved_dataset  # only now is xarray needed

        export(solved_dataset(kind, study, outcome), output, overwrite=overwrite)
    if as_json:
        print_json(study, outcome.values)
    else:
        with verdict_around(study, outcome.values):
            _show_scalars(study, outcome.values)
            labels, ranks = item_labels(kind, study), listing_of(study).ranks
            for own in item_results(kind, study).values():
                _show_items(own, outcome.values, labels, ranks)
        if output:
            say(f"Wrote {output}")
    warn(outcome.warnings)


@contextmanager
def verdict_around(study: BaseStudy, values: Mapping[str, Any]) -> Iterator[None]:
    """Print a design's headlines before the tables, and what governs it after them."""
    if not (design_of(study) or "block_distortion" in values):
        yield
        return
    from radier.present.tables import verdict  # only now is xarray needed

    result = _dataset(study, values)
    verdict.show_headlines(study, result)
    yield
    verdict.show_checks(study, result)


def _dataset(study: BaseStudy, values: Mapping[str, Any]) -> "xr.Dataset":
    from radier.io.formats.datasets import solved_dataset

    return folded(solved_dataset(kind_of(study), study, Outcome(dict(values), [])))


def _show_scalars(study: BaseStudy, values: Mapping[str, Any]) -> None:
    """With times, each combination has tables of its own."""
    kind = kind_of(study)
    labels, columns = kind.coordinates(study), list(by_combination(study, values).items())
    if TIME not in labels:
        show_scalars(kind.results(study), dict(columns))
        return
    times, figures = names_of(labels[TIME]), (own for _, own in columns)
    for name in labels.get(COMBINATION, [""]):
        if name:
            say(f"Combination {name}")
        for start in range(0, len(times), MOST_TIMES):
            some = zip(times[start : start + MOST_TIMES], figures, strict=False)
            show_scalars(kind.results(study), dict(some))


def _show_items(
    own: Sequence[Result],
    values: Mapping[str, Any],
    labels: Mapping[str, Sequence[Any]],
    ranks: Sequence[str],
) -> None:
    """Print a table of items.

    Rows that the load itself defines, as a curve's are, cannot be mixed across combinations.
    """
    if TIME in labels or not (COMBINATION in labels and all(result.loaded for result in own)):
        show_items(own, values, labels, ranks)
        return
    for index, name in enumerate(labels[COMBINATION] if item_count(own, values) else ()):
        say(f"Combination {name}")
        show_items(own, {result.name: values[result.name][index] for result in own}, labels)


def by_combination(
    study: BaseStudy, values: Mapping[str, Any], title: str = ""
) -> dict[str, dict[str, Any]]:
    """The scalar results, in a column for each combination and time."""
    kind = kind_of(study)
    scalars = {r.name: np.asarray(values[r.name]) for r in kind.results(study) if not r.dimensions}
    return {
        f"{title} {name}".strip(): {k: v.flat[index] if v.ndim else v for k, v in scalars.items()}
        for index, name in enumerate(state_names(kind.coordinates(study)))
    }


def print_json(study: BaseStudy, values: Mapping[str, Any]) -> None:
    """Print every result but the fields as JSON. JSON has no NaN or infinity, so those are null."""
    kind = kind_of(study)
    results = [r for r in kind.results(study) if not set(r.dimensions) & set(kind.field_dimensions)]
    arrays = {result.name: np.asarray(values[result.name]) for result in results}
    arrays |= {result.name: extremes for result, extremes in envelopes(results, dict(arrays))}
    labels = kind.coordinates(study)
    used = {name for result in results for name in result.dimensions_with(labels)}
    marked = MARKED if design_of(study) or "block" in used else ()
    named: dict[str, Any] = {n: labels[n] for n in (*STATES, *marked) if n in used}
    for name, array in arrays.items():
        named[name] = np.ma.masked_array(array, ~np.isfinite(array)).tolist()
    if design_of(study):
        from radier.present.tables import verdict  # only now is xarray needed

        named |= verdict.as_json(study, _dataset(study, values))
    print(json.dumps(named))


def _converging(meshes: "xr.Dataset", name: str) -> list[str]:
    values, error = meshes[name].to_numpy(), float(meshes[f"{name}_error"])
    unit, size = meshes[name].attrs["units"], np.abs(values).max()
    factor, shown = display_unit(name, unit)
    share = f"{error / size:.1%}" if error < size < np.inf else "–"
    figures = (figure(name, unit, value) for value in values)
    return [name, shown, *figures, number(float(f"{factor * error:.2g}")), share]


def converge(study: BaseStudy, output: Path | None, overwrite: bool) -> None:
    from radier.engines import converge
    from radier.engines.export.engine import export

    if output:
        check_result_file(output, overwrite)
    with notice_if_slow("Still solving, on three meshes."):
        meshes = converge.converge(study)
    (dimension,) = json.loads(meshes.attrs["axes"])
    sizes, own = meshes[dimension].to_numpy(), meshes.attrs["mesh_size"]
    headings = ["mesh size", "m", *(f"{size:.3g}" for size in sizes), "error", ""]
    states = folded(meshes)
    for combination in states[COMBINATION].to_numpy() if COMBINATION in states.dims else [None]:
        if combination is not None:
            say(f"Combination {combination}")
        chosen = states if combination is None else states.sel({COMBINATION: combination})
        names = (str(name) for name in chosen if f"{name}_error" in chosen)
        show_table(headings, (_converging(chosen, name) for name in names), left=2)
    say(f"The error is estimated for the study's own mesh size, {own:.3g} m.")
    if output:
        export(meshes, output, overwrite=overwrite)
        say(f"Wrote {output}")
