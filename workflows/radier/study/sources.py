"""Sections that may name a file. It is read at once, so that a study holds only plain values."""

import typing
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from copy import copy
from dataclasses import dataclass, field
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any, ClassVar, TypeVar

from pydantic.fields import FieldInfo

from radier.errors import InputError
from radier.study.keys import split
from radier.study.section import Section
from radier.study.values import at_key, is_list

S = TypeVar("S", bound=Section)
SOURCE = "_source"
FILE_KEYS = (
    "table",
    "positions",
    "layers",
    "outline",
    "line",
    "holes",
    "joints",
    "profile",
    "mesh",
)
_FOLDER = ContextVar("folder", default=Path())


@dataclass(eq=False)
class Source:
    """How a file was read. It is no part of the study's value, and is not stored with it."""

    file: str
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    places: list[str] = field(default_factory=list)
    """Where in the file each pile or case stands."""
    keys: list[str] = field(default_factory=list)
    """The keys of the section that the file gave."""
    levels: dict[str, Any] = field(default_factory=dict)
    """Levels, by name, that are still to be set against those of another file."""
    first_cut_off: float | None = None
    """The level that a schedule gives to the head of its first pile."""


def source_of(section: Section | None) -> Source | None:
    return vars(section).get(SOURCE) if section else None


def sources_in(study: Section) -> list[Source]:
    """The files that a study's own sections were read from."""
    held = (getattr(study, name) for name in _readers(type(study)))
    parts = [part for value in held for part in (value if type(value) is tuple else [value])]
    return list(dict.fromkeys(filter(None, map(source_of, [*parts, study]))))


def reading_lines(sources: Iterable[Source]) -> Iterator[tuple[str, str]]:
    for source in sources:
        for index, note in enumerate(source.notes):
            yield "" if index else f"read {source.file}", note


def reading_warnings(sources: Iterable[Source]) -> list[str]:
    return [f"{source.file}: {warning}" for source in sources for warning in source.warnings]


def marked(section: S, source: Source | None) -> S:
    """The section with its source attached, outside its fields so that equality ignores it."""
    if source:
        vars(section)[SOURCE] = source
    return section


@contextmanager
def paths_from(folder: Path) -> Iterator[None]:
    token = _FOLDER.set(folder)
    try:
        yield
    finally:
        _FOLDER.reset(token)


def is_path(value: Any) -> bool:
    return isinstance(value, str | PathLike)


def located(name: str | PathLike[str]) -> Path:
    """A file's path: beside the study file that is being loaded, or else in the working folder."""
    path = _FOLDER.get() / name
    typed_on_windows = _FOLDER.get() / str(name).replace("\\", "/")
    return typed_on_windows if path != typed_on_windows and not path.exists() else path


class FromFile(Section):
    """A section that may be read from a file.

    `_files` are the keys that may name the file, and `_options` those that say how to read it.
    """

    _files: ClassVar[tuple[str, ...]]
    _options: ClassVar[type[Section]]

    def __init__(self, /, **values: Any) -> None:
        if self._file_key(values):
            values = self._read(values, replacing=False)
        source = values.pop(SOURCE, None)
        super().__init__(**values)
        marked(self, source)

    @classmethod
    def _accepted(cls) -> dict[str, FieldInfo]:
        """The file's options follow the section's own keys. No key is needed beside a file."""
        own = {name: _optional(field) for name, field in cls.model_fields.items()}
        options = cls._options.model_fields
        names = sorted(options.keys() - own.keys(), key=[*cls._files, *options].index)
        return own | {name: options[name] for name in names}

    @classmethod
    def _option_names(cls) -> list[str]:
        return [name for name in cls._options.model_fields if name not in cls._files]

    @classmethod
    def _file_key(cls, values: Mapping[str, Any]) -> str | None:
        for key in cls._files:
            if key in values and is_path(values[key]):
                return key
        return None

    @classmethod
    def _read(cls, values: Mapping[str, Any], replacing: bool) -> dict[str, Any]:
        """The keys with the file's contents in place of its name, and a SOURCE.

        With `replacing`, the file was set later than the other keys, so it overrules them.
        """
        raise NotImplementedError

    @classmethod
    def _displaced(cls, key: str) -> list[str]:
        """The keys that go when this one is set to a file."""
        return cls._rivals(key)

    @classmethod
    def _split(cls, values: Mapping[str, Any]) -> tuple[Any, dict[str, Any]]:
        """The options that say how to read the file, and the section's other keys."""
        given = {key: value for key, value in values.items() if value is not None}
        options = {key: given.pop(key) for key in cls._option_names() if key in given}
        return cls._options(**options), given


def _optional(field: FieldInfo) -> FieldInfo:
    if field.is_required():
        field = copy(field)
        field.default = None
    return field


def only_with_a_file(options: type[Section]) -> dict[str, str]:
    """What to answer when one of these options is given with no file, for `_refused`."""
    problem = "says how to read a file, so it must be given together with the file's name"
    return dict.fromkeys(options.model_fields, problem) | {"table": "needs the name of a file"}


def names_a_file(values: Mapping[str, Any]) -> bool:
    return any(is_path(value) and str(key).endswith(FILE_KEYS) for key, value in values.items())


def with_files_read(
    schema: type[Section], study: Section | Mapping[str, Any], values: Mapping[str, Any]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """A study's keys with its files read, and those of the values that are left to set.

    Files and their options are set first, and other values afterwards, so those overrule a file.
    """
    data, rest = _keys_of(study), dict(values)
    for name, kind in _readers(schema).items():
        if is_list(data.get(name)):
            entries = enumerate(data[name])
            data[name] = [_updated(kind, item, (name, str(i)), rest) for i, item in entries]
            continue
        before = data.get(name)
        section = _updated(kind, before, (name,), rest)
        if isinstance(section, Mapping) and (key := kind._file_key(section)):
            replacing = section[key] != _keys_of(before).get(key)
            data[name] = at_key(name, kind._read, section, replacing)
            if any((name, other) in map(split, rest) for other in (key, *kind._displaced(key))):
                del data[name][SOURCE]  # what was read is about to be replaced
        elif section is not None:
            data[name] = section
    return data, rest


def spelled(schema: type[Section], key: str) -> str:
    """A key typed in any letter case, as the schema spells it."""
    parts = []
    owner: type[Section] | None = schema
    for part in split(key):
        if owner and not part.isdigit():
            part = {name.lower(): name for name in owner.model_fields}.get(part.lower(), part)
            owner = _held(owner, part)
        parts.append(part)
    return ".".join(parts)


def _updated(
    kind: type[FromFile], section: Any, place: tuple[str, ...], values: dict[str, Any]
) -> Any:
    """The section with any files and options among `values`, which are taken out of them."""
    own = {key: split(key)[len(place) :] for key in values if split(key)[: len(place)] == place}
    own = {key: path for key, path in own.items() if path}
    if not own or not isinstance(section, Section | Mapping | None):
        return section
    data = _keys_of(section)
    for key, (name, *deeper) in own.items():
        if name in kind._files and not deeper and is_path(values[key]):
            rivals = kind._displaced(name)
            data = {k: value for k, value in data.items() if k not in rivals}
            data[name] = _typed_path(values.pop(key), key)
    if not kind._file_key(data):
        return section
    for key, (name, *deeper) in own.items():
        if key in values and name in kind._option_names():
            value = values.pop(key)
            value = _typed_path(value, key) if name in FILE_KEYS and is_path(value) else value
            data[name] = {**_keys_of(data.get(name)), ".".join(deeper): value} if deeper else value
    return data


def _typed_path(name: Any, key: str) -> Any:
    """A path from the command line may be meant from the working folder or from the study's."""
    here, there = Path(name), located(name)
    if here.exists() and there.exists() and not here.samefile(there):
        raise InputError(f"may be {here.resolve()} or {there.resolve()}; give the whole path", key)
    return here.resolve() if here.exists() and not there.exists() else name


def _keys_of(node: Any) -> dict[str, Any]:
    if isinstance(node, Section):
        return {name: getattr(node, name) for name in node.model_fields_set}
    return dict(node) if isinstance(node, Mapping) else {}


@cache
def _readers(schema: type[Section]) -> dict[str, type[FromFile]]:
    held = {name: _held(schema, name) for name in schema.model_fields}
    return {name: kind for name, kind in held.items() if kind and issubclass(kind, FromFile)}


def _held(owner: type[Section], name: str) -> type[Section] | None:
    """The kind of section that a key holds, alone or in a list."""
    parts = [owner.model_fields[name].annotation] if name in owner.model_fields else []
    for part in parts:
        if isinstance(part, type) and issubclass(part, Section):
            return part
        parts += typing.get_args(part)
    return None
