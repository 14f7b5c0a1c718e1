"""The tables of keys and results, from the schemas and the declarations."""

import json
from importlib import import_module

from radier.io.formats.study_schema import study_schema
from radier.kinds.registry import KINDS

SCHEMA = study_schema()
SHARED = ("kind", "title", "format", "optimise", "sweep")
FARTHEST = 1e8  # m; a number with this limit is a coordinate
BORROWED = {
    ("foundation", "frame.members"): "as in a [frame](frame.md#members)",
    ("foundation", "frame.sections"): "as in a [frame](frame.md#sections)",
    ("foundation", "frame.supports"): "as in a [frame](frame.md#supports)",
    ("foundation", "frame.loads"): "as in a [frame](frame.md#loads)",
    ("foundation", "ground_movement.cavity"): "the keys of a [cavity](cavity.md)",
    ("beam", "soil"): "as in a [foundation](foundation.md#soil)",
}


def result_rows(kind):
    for reading in import_module(f"radier.kinds.{kind}.results").READINGS.values():
        result = reading[0]
        unit = "" if result.unit == "1" else result.unit
        yield f"`{result.name}`", ", ".join(result.dimensions), unit, result.description


def key_tables(kind=None):
    """(heading, introduction, rows) for a kind's own keys, or else for those that all kinds share.

    In a section the required keys come first, and the options for reading files last.
    """
    keys = _resolved(SCHEMA["allOf"][KINDS.index(kind) if kind else 0]["then"])["properties"]
    keys = {name: schema for name, schema in keys.items() if (name in SHARED) == (kind is None)}
    if kind is None:
        keys["kind"] = SCHEMA["properties"]["kind"]
    sections = {name: schema for name, schema in keys.items() if dict(_tables(name, schema))}
    sections = {name: schema for name, schema in sections.items() if (kind, name) not in BORROWED}
    single = [name for name in keys if name not in sections]
    rows = [row for name in single for row in _rows(kind, name, keys[name])]
    tables = [*_section_tables(kind, sections)]
    leading = kind is None or any(_is_required(keys[name]) for name in single)
    tables.insert(0 if leading else len(tables), ("Keys outside any section", "", rows))
    return tables


def _section_tables(kind, sections):
    for name, schema in sections.items():
        own, *rows = _rows(kind, name, schema)
        if name == "sweep":
            for form in SCHEMA["definitions"]["swept"]["anyOf"][1:3]:
                rows += _inner_rows(kind, "sweep.KEY", form)
        alike = "Each number is one value, or a list with one for each {}."
        note = {"piles": alike.format("pile"), "interface": alike.format("layer")}.get(name, "")
        yield f"`{name}`", f"{own[1]} {note}".strip(), rows


def _rows(kind, path, schema):
    if (kind, path) in BORROWED:
        yield f"`{path}`", schema["description"], BORROWED[kind, path]
    else:
        yield f"`{path}`", schema["description"], _takes(schema)
        yield from _inner_rows(kind, path, schema)


def _inner_rows(kind, path, schema):
    for place, table in dict(_tables(path, schema)).items():
        keys = table["properties"]
        names = [name for name in keys if name != "from"]
        if "from" in keys:
            names.insert(names.index("to"), "from")
        for name in sorted(names, key=lambda name: not _is_required(keys[name])):
            yield from _rows(kind, f"{place}.{name}", keys[name])


def _is_required(schema):
    return "It is required" in schema["description"]


def _resolved(schema):
    return SCHEMA["definitions"][schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema


def _tables(path, schema):
    schema = _resolved(schema)
    if "properties" in schema:
        yield path, schema
    elif "items" in schema:
        yield from _tables(f"{path}.N", schema["items"])
    elif isinstance(schema.get("additionalProperties"), dict):
        yield from _tables(f"{path}.NAME", schema["additionalProperties"])
    for form in schema.get("anyOf", ()):
        yield from _tables(path, form)


def _takes(schema):
    """The form of a key's value, in words."""
    schema = _resolved(schema)
    if "anyOf" in schema:
        forms = list(dict.fromkeys(map(_takes, schema["anyOf"])))
        if forms[:2] == ["text", "whole number"]:
            forms.remove("whole number")  # a name may be written as a number
        if len(forms) == 2 and forms[1].endswith(f": {forms[0]}"):
            return f"{forms[0]}; or a {forms[1].partition(':')[0]}"
        return "; or ".join(forms)
    if "enum" in schema or "const" in schema:
        return ", ".join(f"`{json.dumps(x)}`" for x in schema.get("enum") or [schema["const"]])
    kinds = schema.get("type", "any")
    kind = kinds if isinstance(kinds, str) else kinds[0]
    if "properties" in schema:
        return "table"
    if kind in ("array", "object"):
        item = schema.get("items") or schema.get("additionalProperties")
        item = _takes(item if isinstance(item, dict) else {})
        count = schema.get("minItems") if schema.get("minItems") == schema.get("maxItems") else None
        if count and schema["items"].get("maximum") == FARTHEST:
            return "[x, y]" if count == 2 else "[x, y, z]"
        start = "table by name" if kind == "object" else f"list of {count}" if count else "list"
        return start if item == "any" else f"{start}: {item}"
    if kind in ("number", "integer"):
        return ("number" if kind == "number" else "whole number") + _range(schema)
    text = "file" if schema.get("format") == "path" else "text"
    return {"string": text, "boolean": "`true`, `false`"}.get(kind, kind)


def _range(schema):
    least, most = schema.get("minimum"), schema.get("maximum")
    if least is not None and 0 < least <= 1e-6:
        return " above 0"
    if most is not None and least is not None:
        return f" from {least:,.10g} to {most:,.10g}"
    if least is not None:
        return f" from {least:,.10g}"
    return "" if most is None else f" up to {most:,.10g}"
