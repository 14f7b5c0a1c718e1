"""Finding a study's kind."""

from collections.abc import Mapping
from functools import cache
from importlib import import_module
from typing import Any

from radier.errors import InputError
from radier.io.tables.varied_files import rows_with_files, sweep_with_files
from radier.kinds.compiling import announce_compiling
from radier.kinds.kind import Kind
from radier.kinds.presenter import Presenter
from radier.study.base import BaseStudy
from radier.study.keys import edited, homes_of, is_set, split, value_at
from radier.study.section import unknown
from radier.study.sources import marked, with_files_read
from radier.study.sweep_settings import first_values
from radier.study.values import at_key, describe, is_list

KINDS = ("foundation", "beam", "frame", "plane", "cavity")
announce_compiling()


@cache
def kind_named(name: str) -> Kind:
    """The kind of this name, whose package is imported when a study first needs it."""
    if name not in KINDS:
        raise InputError(unknown(name, KINDS, "kind of study"), "kind")
    kind: Kind = import_module(f"radier.kinds.{name}.adapter").KIND
    return kind


def presenter_of(study: BaseStudy) -> Presenter:
    presenter: Presenter = import_module(f"radier.kinds.{study.kind}.presenter").PRESENTER
    return presenter


def kind_of(study: BaseStudy) -> Kind:
    if not isinstance(study, BaseStudy):
        raise InputError(f"needs a study, not {describe(study)}; read a file with radier.load")
    return kind_named(study.kind)


def study_from(data: Mapping[str, Any], values: Mapping[str, Any] | None = None) -> BaseStudy:
    """A study from the contents of its file, with some values replaced."""
    schema: type[BaseStudy] = kind_named(str(data.get("kind", "foundation"))).schema
    try:
        return _built(schema, data, values or {})
    except InputError as error:
        misplaced = error.problem.startswith("unknown key; the choices")
        name = error.key.rpartition(".")[2].strip('"')
        if not (misplaced and (homes := homes_of(schema, name))):
            raise
        problem = f"{error.problem}. The place for {name} is {' or '.join(homes)}"
        raise InputError(problem, error.key) from None


def _built(
    schema: type[BaseStudy], data: Mapping[str, Any], values: Mapping[str, Any]
) -> BaseStudy:
    written, source = _overlaid(data, values), None
    data = edited(schema, *with_files_read(schema, data, values))
    scenarios = value_at(data, "optimise.scenarios")
    if is_list(scenarios):
        read = at_key("optimise.scenarios", rows_with_files, schema, written, scenarios, False)
        data["optimise"] = {**data["optimise"], "scenarios": read}
    if isinstance(data.get("sweep"), Mapping):
        data["sweep"], source = at_key("sweep", sweep_with_files, schema, written, data["sweep"])
        first = at_key("sweep", first_values, data["sweep"])
        missing = {key: value for key, value in first.items() if not is_set(schema, data, key)}
        data = edited(schema, data, missing)
    return marked(schema(**data), source)


def _overlaid(data: Mapping[str, Any], values: Mapping[str, Any]) -> dict[str, Any]:
    """The keys as they stand before any file is read, for other files to be read with."""
    overlaid = dict(data)
    for key, value in values.items():
        name, *inner = split(key)
        if not inner:
            overlaid[name] = value
        elif len(inner) == 1 and isinstance(overlaid.get(name), Mapping):
            overlaid[name] = {**overlaid[name], inner[0]: value}
    return overlaid
