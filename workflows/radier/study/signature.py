"""The signature of a section's constructor, for `help`, notebooks and other run-time tools."""

from collections.abc import Iterator, Mapping
from inspect import Parameter, Signature
from keyword import iskeyword
from typing import Any, get_args

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from radier.study.key_types import Accepts


def signature_of(fields: Mapping[str, FieldInfo]) -> Signature:
    return Signature([_parameter(*each) for each in fields.items()], return_annotation=None)


def _parameter(name: str, field: FieldInfo) -> Parameter:
    """A key as a parameter of its section's constructor.

    None stands for a key that is left out, unless the key has a plain default.
    """
    plain = isinstance(field.default, str | int | float)
    default = Parameter.empty if field.is_required() else field.default if plain else None
    given = _given(field)
    return Parameter(
        f"{name}_" if iskeyword(name) else name,
        Parameter.KEYWORD_ONLY,
        default=default,
        annotation=given | None if default is None else given,
    )


def _given(field: FieldInfo) -> Any:
    marks = [mark for mark in field.metadata if isinstance(mark, Accepts)]
    if not marks:
        return field.annotation
    given = marks[0].given
    # The only type variable in what a key accepts is the section that it holds.
    generic = getattr(given, "__parameters__", ())
    return given[next(_sections_in(field.annotation))] if generic else given


def _sections_in(annotation: Any) -> Iterator[type]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for part in get_args(annotation):
        yield from _sections_in(part)
