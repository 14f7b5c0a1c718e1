"""The JSON Schema of study files. It knows each key and its values, but not how they fit together.

No key is required, since a file, an alternative or a sweep may supply it.
"""

import inspect
import json
from collections.abc import Sequence
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BeforeValidator
from pydantic.fields import FieldInfo

from radier.formats.study_file import STUDY_FORMAT
from radier.kinds.registry import KINDS, kind_named
from radier.study.base import BaseStudy
from radier.study.file_options import TextOptions
from radier.study.section import Section
from radier.study.sources import FromFile
from radier.study.sweep_settings import Distribution, Range, SweepOptions
from radier.study.values import LARGEST, Interval, Number, Reader, Several

Schema = dict[str, Any]
_TYPES = {str: "string", bool: "boolean", int: "integer", float: "number"}
_FILE: Schema = {"type": "string", "description": "A file, relative to this one."}


def study_schema() -> Schema:
    """In draft 7, which editors know best."""
    builder = _Builder()
    kinds = {name: builder.section(kind_named(name).schema) for name in KINDS}
    choices = [
        {
            "if": {
                "properties": {"kind": {"const": name}},
                "required": [] if name == KINDS[0] else ["kind"],
            },
            "then": reference,
        }
        for name, reference in kinds.items()
    ]
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "A Radier study",
        "type": "object",
        "properties": {"kind": {"enum": list(KINDS), "default": KINDS[0]}},
        "allOf": choices,
        "definitions": builder.definitions,
    }


class _Builder:
    def __init__(self) -> None:
        self.definitions: dict[str, Schema] = {}

    def section(self, section: type[Section]) -> Schema:
        package = section.__module__.removeprefix("radier.").removeprefix("kinds.")
        name = f"{package}.{section.__name__}"
        if name not in self.definitions:
            self.definitions[name] = {}  # a section may hold its own kind
            about = " ".join(inspect.cleandoc(section.__doc__ or "").split())
            self.definitions[name] = _table(self._keys(section)) | _described(about)
        return {"$ref": f"#/definitions/{name}"}

    def _keys(self, section: type[Section]) -> Schema:
        keys = {name: self._field(field) for name, field in section.model_fields.items()}
        if issubclass(section, FromFile):
            keys = self._keys(section._options) | keys
            keys |= {k: {"anyOf": [keys[k], _FILE]} if k in keys else _FILE for k in section._files}
        if issubclass(section, BaseStudy):
            keys |= {"format": {"const": STUDY_FORMAT}, "sweep": self._sweep()}
        return keys

    def _sweep(self) -> Schema:
        options, spaced = self._keys(SweepOptions), self._keys(Range)
        table = _table({"table": _FILE, **self._keys(TextOptions)})
        options["cases"] = {"anyOf": [options["cases"], _FILE, table]}
        spaced["from"] = spaced.pop("start")
        values = {"$ref": "#/definitions/swept"}
        own = {"enum": ["from", "to", "distribution"]}
        nested = {"type": "object", "propertyNames": {"not": own}, "additionalProperties": values}
        forms = [{"type": "array", "minItems": 1}, _table(spaced), self.section(Distribution)]
        self.definitions["swept"] = {"anyOf": [*forms, nested]}
        return {**_table(options), "additionalProperties": values}

    def _field(self, field: FieldInfo) -> Schema:
        schema = self._value(field.annotation, field.metadata)
        if isinstance(field.default, str | int | float | tuple) and field.default != ():
            return schema | {"default": json.loads(json.dumps(field.default))}
        return schema

    def _value(self, annotation: Any, marks: Sequence[Any] = ()) -> Schema:
        origin, inner = get_origin(annotation), get_args(annotation)
        if origin is Annotated:
            return self._value(inner[0], [*inner[1:], *marks])
        if reader := next((mark for mark in marks if isinstance(mark, Reader)), None):
            return _read_by(reader)
        if origin in (Union, UnionType):
            forms = [self._value(form, marks) for form in inner if form is not NoneType]
            return {"anyOf": forms} if forms[1:] else forms[0]
        # A validator that comes first takes shorthands: a number for a name, one item for a list.
        loose = [mark for mark in marks if isinstance(mark, BeforeValidator)]
        if origin is tuple:
            item = self._value(inner[0], loose if inner[0] is str else ())
            if inner[-1] is not Ellipsis:
                return _list(item, len(inner), len(inner))
            listed = {"type": "array", "items": item}
            return {"anyOf": [listed, item]} if loose else listed
        if origin is dict:
            return {"type": "object", "additionalProperties": self._value(inner[1])}
        if origin is Literal:
            return {"enum": list(inner)}
        if isinstance(annotation, type) and issubclass(annotation, Section):
            table = self.section(annotation)
            return {"anyOf": [table, {"type": "array"}]} if loose else table
        if annotation is str and loose:
            return {"type": ["string", "integer"]}
        return {"type": _TYPES[annotation]} if annotation in _TYPES else {}


def _read_by(reader: Reader) -> Schema:
    unit = _described("" if reader.unit == "1" else f"In {reader.unit}, or text with its unit.")
    if isinstance(reader, Interval):
        return _list(_read_by(reader.item), 2, 2) | unit
    if isinstance(reader, Several):
        listed = _list(item := _read_by(reader.item), reader.least, reader.most)
        return ({"anyOf": [item, listed]} if reader.single else listed) | unit
    if not isinstance(reader, Number):
        return unit
    bounds = {"minimum": reader.least, "maximum": reader.most}
    return {
        "type": ["integer" if reader.whole else "number", "string"],
        "pattern": r"^\s*[-+−]?\.?[0-9]",
        **{name: bound for name, bound in bounds.items() if abs(bound) < LARGEST},
        **unit,
    }


def _table(keys: Schema) -> Schema:
    return {"type": "object", "properties": keys, "additionalProperties": False}


def _list(item: Schema, least: int, most: int) -> Schema:
    return {"type": "array", "items": item, "minItems": least, "maxItems": most}


def _described(text: str) -> Schema:
    return {"description": text} if text else {}
