"""Files that a sweep or a scenario names. They too become plain values, read once."""

from collections.abc import Mapping
from typing import Any

from radier.errors import InputError
from radier.study.file_options import TextOptions
from radier.study.keys import canonical, flatten, owner_of, split, value_at
from radier.study.section import Section, plain
from radier.study.sources import (
    SOURCE,
    FromFile,
    Source,
    is_path,
    located,
    names_a_file,
    with_files_read,
)
from radier.study.sweep_settings import SweepOptions, is_label, label_for
from radier.study.values import at_key, is_list

Keys = Section | Mapping[str, Any]
_HEADS = "piles.head_depth"


def sweep_with_files(
    schema: type[Section], study: Keys, sweep: Mapping[str, Any]
) -> tuple[dict[str, Any], Source | None]:
    """A [sweep] table that needs no file, and how its cases were read if they came from one."""
    table, source = dict(sweep), None
    cases = table.get("cases")
    if is_path(cases) or (isinstance(cases, Mapping) and is_path(cases.get("table"))):
        table["cases"], source = at_key("cases", _read_cases, schema, cases)
    if is_list(table.get("cases")):
        table["cases"] = at_key("cases", rows_with_files, schema, study, table["cases"], True)
    swept = {key: value for key, value in table.items() if key not in SweepOptions.model_fields}
    swept = flatten(swept, lambda inner: bool(inner.keys() & {"from", "to", "distribution"}))
    for key, files in list(swept.items()):
        if is_list(files) and len(files) and all(names_a_file({key: file}) for file in files):
            if is_label(key) and _is_read(key, swept):
                continue
            rows = at_key(f'"{key}"', _values_in, schema, study, key, list(files))
            columns = {k: [row[k] for row in rows] for k in rows[0] if k == key or k not in swept}
            swept |= {label_for(key): list(map(str, files)), **columns}
            table = {k: v for k, v in table.items() if k in SweepOptions.model_fields} | swept
            table["together"] = _together(table.get("together", ()), key, list(columns))
        elif key.endswith(".mesh_file") and key.removesuffix("_file") not in swept:
            raise InputError(f"only labels a mesh; sweep {key.removesuffix('_file')}", f'"{key}"')
    return table, source


def rows_with_files(schema: type[Section], study: Keys, rows: Any, labelled: bool) -> Any:
    """Cases or scenarios, with each file's contents in place of its name, or `labelled` by it."""
    if not all(isinstance(row, Mapping) for row in rows):
        return rows
    flat = [flatten(row, lambda _: False) for row in rows]
    keys = dict.fromkeys(k for row in flat for k, v in row.items() if names_a_file({k: v}))
    for key in (key for key in keys if not (labelled and _is_read(key, flat[0]))):
        label = label_for(key)
        naming = [row for row in flat if is_path(row.get(key))]
        files = [str(row.pop(key)) for row in naming]
        read = at_key(f'"{key}"', _values_in, schema, study, key, files)
        for row, file, values in zip(naming, files, read, strict=True):
            row |= {**({label: file} if labelled and is_label(label) else {}), **values, **row}
    return flat if keys else rows


def _read_cases(schema: type[Section], cases: Any) -> tuple[list[dict[str, Any]], Source]:
    from radier.io.tables.case_table import read_cases

    keys = {"table": cases} if is_path(cases) else dict(cases)
    return read_cases(located(keys.pop("table")), schema, TextOptions(**keys))


def _is_read(key: str, others: Mapping[str, Any]) -> bool:
    """Whether a table's contents already stand beside its name."""
    contents = [(*split(key)[:-1], name) for name in ("positions", "layers")]
    return is_label(key) and any(split(other) in contents for other in others)


def _values_in(
    schema: type[Section], study: Keys, key: str, files: list[Any]
) -> list[dict[str, Any]]:
    """The keys that each of these files sets."""
    name, *inner = split(key)
    if name == "loads":
        raise InputError("a table of loads cannot vary; read each, and use [combinations]")
    if name == "walls":
        raise InputError("a drawing of walls cannot vary; solve each, or list the lines")
    if key.endswith(".mesh"):
        return [{key: _mesh_in(schema, study, key, file)} for file in files]
    if len(inner) != 1:
        raise InputError("is not a key that takes a file")
    own = study.get(name) if isinstance(study, Mapping) else getattr(study, name, None)
    stepped = name == "piles" and _reads_heads(schema, own)
    if isinstance(own, Mapping):
        own = {k: value for k, value in own.items() if k != inner[0] or not is_path(value)}
    read: dict[Any, dict[str, Any]] = {}
    for file in dict.fromkeys(files):
        data, rest = with_files_read(schema, {name: own}, {key: file})
        if rest:
            raise InputError("is not a key that takes a file")
        section = dict(data[name])
        source = section.pop(SOURCE)
        if source.levels and "head_depth" in source.keys:  # measure them as a single solve does
            both = with_files_read(schema, {"soil": value_at(study, "soil")}, {})[0] | data
            section["head_depth"] = value_at(schema._prepared(both), _HEADS)
        read[file] = {
            f"{name}.{k}": [] if section[k] is None else plain(section[k])
            for k in source.keys
            if k in section and k != "groups"  # which change no result
        }
    if stepped or any(_HEADS in values for values in read.values()):  # level heads are not listed
        read = {file: {_HEADS: 0.0} | values for file, values in read.items()}
    for file in (file for file in read if read[file].keys() != read[files[0]].keys()):
        odd = ", ".join(sorted(read[file].keys() ^ read[files[0]].keys()))
        raise InputError(f"only one of {files[0]} and {file} gives {odd}; they must give the same")
    return [read[file] for file in files]


def _reads_heads(schema: type[Section], piles: Any) -> bool:
    """Whether the study's own schedule sets the heads' depths, which another must then replace."""
    if not (isinstance(piles, Mapping) and names_a_file(piles)):
        return False
    return "head_depth" in with_files_read(schema, {"piles": piles}, {})[0]["piles"][SOURCE].keys


def _mesh_in(schema: type[Section], study: Keys, key: str, file: Any) -> Any:
    """A mesh file, read with the options, such as units, that stand beside the study's own mesh."""
    path = split(key)[:-1]
    shape, own = owner_of(schema, path), value_at(study, ".".join(path))
    if not (shape and issubclass(shape, FromFile) and "mesh" in shape._files):
        raise InputError("is not a key that takes a file")
    options = {name: value_at(own, name) for name in shape._options.model_fields}
    return plain(shape._read({"mesh": file, **options}, True)["mesh"])


def _together(given: Any, key: str, others: list[str]) -> list[list[str]]:
    groups = [list(group) for group in given]
    own = next((group for group in groups if canonical(key) in map(canonical, group)), None)
    if own is None:
        groups.append(own := [key])
    if label_for(key) != key:
        own.insert([*map(canonical, own)].index(canonical(key)), label_for(key))
    own += [other for other in others if other != key]
    return groups
