"""The JSON Schema of study files. It knows each key and its values, but not how they fit together.

Pydantic makes it from the sections' fields. No key is required, since a file, an alternative or a
sweep may supply it.
"""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from radier.kinds.registry import KINDS, kind_named
from radier.kinds.saving import STUDY_FORMAT
from radier.study.base import BaseStudy
from radier.study.file_options import TextOptions
from radier.study.sources import FromFile
from radier.study.sweep_settings import Distribution, Range, SweepOptions

Schema = dict[str, Any]
_FILE: Schema = {"type": "string", "format": "path"}
_FORMAT = "The version of the format of study files. It is 1 if left out."
_CASES = "A table with keys of the study as its headings and a case in each row. It is required."


def study_schema() -> Schema:
    """The schema of every kind of study, in draft 7, which editors know best."""
    studies = [kind_named(name).schema for name in KINDS]
    sections: list[Any] = [*studies, SweepOptions, Distribution]
    references, whole = models_json_schema(
        [(section, "validation") for section in sections],
        ref_template="#/definitions/{model}",
        schema_generator=_Generator,
    )
    choices = [
        {
            "if": {
                "properties": {"kind": {"const": name}},
                "required": [] if name == KINDS[0] else ["kind"],
            },
            "then": references[study, "validation"],
        }
        for name, study in zip(KINDS, studies, strict=True)
    ]
    kind = {"enum": list(KINDS), "default": KINDS[0]}
    kind["description"] = BaseStudy.model_fields["kind"].description or ""
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "A Radier study",
        "type": "object",
        "properties": {"kind": kind},
        "allOf": choices,
        "definitions": _with_sweeps(whole["$defs"]),
    }


class _Generator(GenerateJsonSchema):
    """Describes sections as a TOML file has them: with files and their options, and no null."""

    def sort(self, value: Schema, parent_key: str | None = None) -> Schema:
        return value

    def field_is_required(self, field: Any, total: bool) -> bool:
        return False

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def nullable_schema(self, schema: Any) -> Schema:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: Any) -> Schema:
        table = super().default_schema(schema)
        return {k: v for k, v in table.items() if k != "default" or v not in (None, [])}

    def tuple_schema(self, schema: Any) -> Schema:
        """Draft 7 has no prefixItems, and the items of a study's tuples are all alike."""
        listed = super().tuple_schema(schema)
        if items := listed.pop("prefixItems", None):
            listed["items"] = items[0]
        return listed

    def model_schema(self, schema: Any) -> Schema:
        table, section = super().model_schema(schema), schema["cls"]
        keys = table["properties"]
        if issubclass(section, FromFile):
            known = _keys_of(section._options) | keys
            keys = {name: known[name] for name in section._accepted()}
            keys |= {name: _or(keys[name], _FILE) for name in section._files}
        if issubclass(section, BaseStudy):
            keys["format"] = {"const": STUDY_FORMAT, "description": _FORMAT}
        return table | {"properties": keys}


def _with_sweeps(definitions: Schema) -> Schema:
    """A study holds [sweep] as a plain dict, so its options and swept keys are described here."""
    spaced = {"from" if key == "start" else key: form for key, form in _keys_of(Range).items()}
    values = {"$ref": "#/definitions/swept"}
    own = {"enum": ["from", "to", "distribution"]}
    nested = {"type": "object", "propertyNames": {"not": own}, "additionalProperties": values}
    drawn = {"$ref": "#/definitions/Distribution"}
    options = definitions["SweepOptions"]["properties"]
    from_table = _table({"table": _FILE | {"description": _CASES}, **_keys_of(TextOptions)})
    options["cases"] = _or(options["cases"], _FILE, from_table)
    definitions["SweepOptions"]["additionalProperties"] = values
    for keys in (section["properties"] for section in definitions.values()):
        if "sweep" in keys:
            about = keys["sweep"]["description"]
            keys["sweep"] = {"$ref": "#/definitions/SweepOptions", "description": about}
    forms = [{"type": "array", "minItems": 1}, _table(spaced), drawn, nested]
    return definitions | {"swept": {"anyOf": forms}}


def _keys_of(section: Any) -> Schema:
    """The keys of a section that holds no other."""
    return dict(section.model_json_schema(schema_generator=_Generator)["properties"])


def _or(key: Schema, *others: Schema) -> Schema:
    """A key's schema with other forms allowed besides any of its own."""
    form = {name: value for name, value in key.items() if name != "description"}
    return {"anyOf": [*filter(None, [form]), *others], "description": key["description"]}


def _table(keys: Schema) -> Schema:
    return {"type": "object", "properties": keys, "additionalProperties": False}
