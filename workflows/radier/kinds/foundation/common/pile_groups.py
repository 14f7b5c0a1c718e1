"""The names of the groups that piles belong to."""

from numbers import Integral
from typing import Annotated, Any

from pydantic import BeforeValidator

from radier.study.key_types import Label
from radier.study.values import describe, is_list


def group_names(value: Any) -> str | tuple[str, ...]:
    """One name, or a name for each pile. A whole number is a name too."""
    return tuple(map(_name, value)) if is_list(value) else _name(value)


def _name(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | Integral):
        raise ValueError(f'needs names, as in ["tower", "podium"], not {describe(value)}')
    return str(value).strip()


PileGroups = Annotated[
    str | tuple[str, ...], BeforeValidator(group_names, json_schema_input_type=Label | list[Label])
]
