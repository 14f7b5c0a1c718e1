"""The tables of keys and results, from the schemas and the declarations."""

import json
from importlib import import_module

from radier.formats.study_schema import study_schema
from radier.kinds.registry import KINDS

SCHEMA = study_schema()
SHARED = ("kind", "title", "format", "optimise", "sweep")
FARTHEST = 1e8  # m; a number with this limit is a coordinate
BORROWED = {
    "frame.members": "as in a [frame](frame.md)",
    "frame.sections": "as in a [frame](frame.md)",
    "frame.supports": "as in a [frame](frame.md)",
    "frame.loads": "as in a [frame](frame.md)",
    "ground_movement.cavity": "the keys of a [cavity](cavity.md)",
}


def result_rows(kind):
    for reading in import_module(f"radier.kinds.{kind}.results").READINGS.values():
        result = reading[0]
        unit = "" if result.unit == "1" else result.unit
        yield f"`{result.name}`", ", ".join(result.dimensions), unit, result.description


def key_rows(kind):
    keys = _resolved(SCHEMA["allOf"][KINDS.index(kind)]["then"])["properties"]
    for name, schema in keys.items():
        if name not in SHARED:
            yield from _rows(name, schema)


def shared_rows():
    keys = _resolved(SCHEMA["allOf"][0]["then"])["properties"]
    for name in SHARED:
        yield from _rows(name, {"enum": KINDS} if name == "kind" else keys[name])
    yield from _rows("sweep.KEY", SCHEMA["definitions"]["swept"]["anyOf"][1])
    yield from _rows("sweep.KEY", SCHEMA["definitions"]["swept"]["anyOf"][2])


def _resolved(schema):
    return SCHEMA["definitions"][schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema


def _rows(path, schema):
    if path in BORROWED:
        yield f"`{path}`", BORROWED[path], "", ""
        return
    tables = dict(_tables(path, schema))
    if takes := _takes(schema):
        default = (
            f"`{json.dumps(schema['default'])}`".replace(".0`", "`") if "default" in schema else ""
        )
        yield f"`{path}`", takes, _unit(schema), default
    for place, table in tables.items():
        for name, inner in table["properties"].items():
            yield from _rows(f"{place}.{name}", inner)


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
    """In words; nothing for tables, whose keys have their own rows."""
    schema = _resolved(schema)
    if "anyOf" in schema:
        forms = list(dict.fromkeys(filter(None, map(_takes, schema["anyOf"]))))
        if len(forms) == 2 and (short := min(forms, key=len)) in (long := max(forms, key=len)):
            return f"{short}; or a {long.partition(':')[0]}"
        tables = forms == ["file"] and any("items" in form for form in schema["anyOf"])
        return "; or ".join(["tables"] * tables + forms)
    if "enum" in schema or "const" in schema:
        return ", ".join(f"`{json.dumps(x)}`" for x in schema.get("enum") or [schema["const"]])
    kinds = schema.get("type", "any")
    kind = kinds if isinstance(kinds, str) else kinds[0]
    if "properties" in schema:
        return ""
    if kind in ("array", "object"):
        item = _takes(schema.get("items") or schema.get("additionalProperties") or {})
        count = schema.get("minItems") if schema.get("minItems") == schema.get("maxItems") else None
        if count and schema["items"].get("maximum") == FARTHEST:
            return "[x, y]" if count == 2 else "[x, y, z]"
        start = "table by name" if kind == "object" else f"list of {count}" if count else "list"
        return item and (start if item == "any" else f"{start}: {item}")
    if kind in ("number", "integer"):
        return ("number" if kind == "number" else "whole number") + _range(schema)
    text = "file" if schema.get("description", "").startswith("A file") else "text"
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


def _unit(schema):
    about = schema.get("description", "")
    if about.startswith("In "):
        return about[3:].partition(",")[0]
    return next(filter(None, map(_unit, schema.get("anyOf", ()))), "")
