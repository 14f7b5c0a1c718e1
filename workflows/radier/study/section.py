"""The base of every part of a study: frozen, strict about keys, and plain in its errors."""

import difflib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from inspect import Signature
from typing import Any, ClassVar, Self, dataclass_transform

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic.fields import FieldInfo

from radier.errors import InputError
from radier.study.key_types import about
from radier.study.signature import signature_of
from radier.study.values import as_written, describe, is_list

LIKENESS = 0.65  # below it, unrelated words match: embedment and element
MOST_SUGGESTED = 4
_DRAFTING = ContextVar("drafting", default=False)


@contextmanager
def drafting() -> Iterator[None]:
    """Read each value on its own, without asking whether the values fit together."""
    token = _DRAFTING.set(True)
    try:
        yield
    finally:
        _DRAFTING.reset(token)


class _LazySignature:
    """Gives `inspect.signature` a section's keys, which are worked out only when asked for."""

    def __get__(self, section: object, owner: "type[Section]") -> Signature:
        if section is not None:
            raise AttributeError("__signature__")
        return signature_of(owner._accepted())


# Type checkers are not told that it is frozen: mypy would then give an inherited field the type
# that it accepts, not the one that it holds.
@dataclass_transform(kw_only_default=True, field_specifiers=(about,))
class Section(BaseModel):
    """A table of a study file, whose keys are its fields. A key given as None is left out.

    `_choices` lists sets of alternatives, as "a | b c": give a, or b with c.
    `_refused` explains keys that users may expect but that Radier does not take.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)
    _choices: ClassVar[tuple[str, ...]] = ()
    _refused: ClassVar[Mapping[str, str]] = {}

    def __init__(self, /, **values: Any) -> None:
        values = self._prepared(values)
        for key in sorted(values.keys() - type(self).model_fields.keys()):
            raise InputError(self._refused.get(key) or unknown(key, type(self).model_fields), key)
        try:
            super().__init__(**{key: value for key, value in values.items() if value is not None})
        except ValidationError as error:
            raise _first_problem(error) from None
        if not _DRAFTING.get():
            self._check_choices()
            self._check()

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        cls.__signature__ = _LazySignature()  # type: ignore[assignment]

    @classmethod
    def __pydantic_on_complete__(cls) -> None:
        cls.__pydantic_init_subclass__()  # pydantic has just set a signature of its own

    @classmethod
    def _accepted(cls) -> dict[str, FieldInfo]:
        """Every key that the constructor takes."""
        return cls.model_fields

    @classmethod
    def _prepared(cls, values: dict[str, Any]) -> dict[str, Any]:
        """The keys to validate. Override this, as an `__init__` would hide them from editors."""
        return values

    def _check(self) -> None:
        """Raise InputError if the values do not fit together."""

    def _as_used(self) -> Self:
        """The section less any keys that change no result, to compare it with a stored one."""
        return self

    def _given(self, *keys: str) -> list[str]:
        """Those of these keys that were set, to anything but false."""
        given = self.model_fields_set
        if given.isdisjoint(keys):
            return []
        return [key for key in keys if key in given and getattr(self, key) is not False]

    def _require(self, *keys: str) -> None:
        """Raise InputError unless at least one of the keys is given."""
        if not self._given(*keys):
            others = f", or give {' or '.join(keys[1:])}" if keys[1:] else ""
            raise InputError(f"is missing; add it{others}", keys[0])

    def _check_choices(self) -> None:
        for choice in self._choices:
            given = [keys[0] for part in choice.split("|") if (keys := self._given(*part.split()))]
            if len(given) > 1:
                raise InputError(f"cannot be given together with {given[0]}; keep one", given[1])

    @classmethod
    @lru_cache(maxsize=1024)
    def _rivals(cls, key: str) -> list[str]:
        """The keys that setting this one replaces."""
        choices = [[part.split() for part in choice.split("|")] for choice in cls._choices]
        mine = [parts for parts in choices if any(key in part for part in parts)]
        return [rival for parts in mine for part in parts if key not in part for rival in part]

    @classmethod
    def _outdated(cls, old: Mapping[str, Any], key: str, value: Any) -> list[str]:
        """Those of the `old` keys that no longer fit once this one has this value."""
        return []


def with_from(values: dict[str, Any]) -> dict[str, Any]:
    """Python reserves the word `from`, so a constructor takes that key as `from_`."""
    if (start := values.pop("from_", None)) is not None:
        if values.get("from") is not None:
            raise InputError("cannot be given together with from; keep one", "from_")
        values["from"] = start
    return values


def plain(value: Any, defaults: bool = False) -> Any:
    """A value as the dicts, lists and numbers of a study file. `defaults` adds omitted keys."""
    if type(value) in (float, str, int, bool):  # most are, and a large frame has 100,000
        return value
    if isinstance(value, Section):
        given = value.model_fields_set
        value = {k: getattr(value, k) for k in type(value).model_fields if defaults or k in given}
    if isinstance(value, Mapping):
        return {key: plain(item, defaults) for key, item in value.items() if item is not None}
    if is_list(value):
        return [plain(item, defaults) for item in value]
    return as_written(value)


def unknown(name: str, known: Iterable[str], what: str = "key") -> str:
    """Says that a name is not known, and which one may have been meant."""
    names = list(known)
    typed = str(name).lower()
    nearest = [other for other in names if typed in other.lower().split("_")][:MOST_SUGGESTED]
    nearest = nearest or difflib.get_close_matches(typed, names, n=1, cutoff=LIKENESS)
    suggested = " or ".join(nearest)
    hint = f"did you mean {suggested}?" if nearest else f"the choices are {', '.join(names)}"
    return f"unknown {what}; {hint}"


def _first_problem(error: ValidationError) -> InputError:
    found = error.errors()[0]
    key = ".".join(map(str, found["loc"]))
    cause = found.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return cause.within(key)
    given = describe(found["input"])
    table = f"needs a table of keys, as in {{ key = value }}, not {given}"
    if is_list(found["input"]) and any(isinstance(item, Mapping) for item in found["input"]):
        table += f"; head it [{key}], in single brackets"
    problems = {
        "missing": "is missing; add it",
        "model_type": table,
        "dict_type": table,
        "tuple_type": f"needs a list, not {given}; a list of tables is headed [[{key}]]",
        "too_short": "is empty; give at least one",
        "too_long": f"has too many; the limit is {found.get('ctx', {}).get('max_length', 0):,}",
        "value_error": str(cause),
    }
    general = f"{found['msg'].replace('Input should', 'must')}, not {given}"
    return InputError(problems.get(found["type"], general), key)
