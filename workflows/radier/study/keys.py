"""Reading and replacing any part of a study by its dotted key."""

import re
import typing
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, TypeVar

from radier.errors import InputError
from radier.study.section import Section, drafting, plain, unknown
from radier.study.values import Reader, is_list

S = TypeVar("S", bound=Section)
Path = tuple[str, ...]
MAX_KEY_PARTS, MAX_KEY_LENGTH = 32, 1000


@lru_cache(maxsize=1024)
def split(key: str) -> Path:
    """The parts of a dotted key. `loads[0].pressure` and `loads.0.pressure` are the same key."""
    parts = tuple(part.strip() for part in re.sub(r"\[(\d+)\]", r".\1", str(key)).split("."))
    check_key_size(str(key), len(parts))
    if not all(parts):
        raise InputError("is not a key; write it like piles.length", repr(key))
    return parts


def check_key_size(key: str, parts: int) -> None:
    if parts > MAX_KEY_PARTS:
        raise InputError(f"has {parts:,} parts; a key may have {MAX_KEY_PARTS}", f"{key[:40]}…")
    if len(key) > MAX_KEY_LENGTH:
        problem = f"has {len(key):,} characters; a key may have {MAX_KEY_LENGTH:,}"
        raise InputError(problem, f"{key[:40]}…")


def canonical(key: str) -> str:
    return ".".join(split(key))


def flatten(
    table: Mapping[str, Any], stop: typing.Callable[[Mapping[str, Any]], bool]
) -> dict[str, Any]:
    """Dotted keys, whether or not they were quoted in the file. `stop` marks a table as a value."""
    flat: dict[str, Any] = {}
    for key, value in table.items():
        if isinstance(value, Mapping) and value and not stop(value):
            flat |= {f"{key}.{inner}": item for inner, item in flatten(value, stop).items()}
        else:
            flat[key] = value
    return flat


def replaced(section: S, values: Mapping[str, Any]) -> S:
    """A copy with these values. Setting one of several alternatives drops the others."""
    return type(section)(**edited(type(section), section, values))


def edited(kind: type[Section], section: Any, values: Mapping[str, Any]) -> dict[str, Any]:
    """The section's keys, not yet validated. Parts that are not touched stay as they are."""
    data = _opened(section)
    for key, value in values.items():
        for other in values:
            if other != key and _displaces(kind, split(key), split(other), value):
                raise InputError(f"cannot be set together with {other}; keep one", key)
        data = _set(kind, data, split(key), value, key)
    return data


def value_at(node: Any, key: str) -> Any:
    """The value at a dotted key; None where nothing is set."""
    for part in split(key):
        if isinstance(node, Section):
            node = getattr(node, part, None)
        elif isinstance(node, Mapping):
            node = node.get(part)
        else:
            listed = is_list(node) and part.isdecimal() and int(part) < len(node)
            node = node[int(part)] if listed else None
    return node


def read_as(study: Section, key: str, value: Any) -> Any:
    """The value as the study would hold it under this key: checked, and in Radier's units."""
    if split(key)[0] in ("kind", "sweep", "optimise"):
        raise InputError("is not a part of the model, so it cannot vary")
    try:
        with drafting():
            return plain(value_at(replaced(study, {key: value}), key))
    except InputError as error:
        raise InputError(error.problem, "" if error.key == key else error.key) from None


def is_set(kind: type[Section], data: Mapping[str, Any], key: str) -> bool:
    """Whether the key, or an alternative to it, has a value."""
    *parents, last = split(key)
    owner = owner_of(kind, tuple(parents))
    names = [last, *(owner._rivals(last) if owner else [])]
    return any(value_at(data, ".".join([*parents, name])) is not None for name in names)


def unit_of(kind: type[Section], key: str) -> str:
    path = split(key)
    for depth in range(len(path), 0, -1):
        owner = owner_of(kind, path[: depth - 1])
        if owner and path[depth - 1] in owner.model_fields:
            field = owner.model_fields[path[depth - 1]]
            readers = _find(field.annotation, Reader) or _find(tuple(field.metadata), Reader)
            return str(readers.unit) if readers else "1"
    return "1"


def homes_of(kind: type[Section], name: str) -> list[str]:
    """Where in a study file a key of this name may stand."""
    sections = [(key, _inner(kind, key)) for key in kind.model_fields]
    homes = [f"[{key}]" for key, inner in sections if inner and name in inner.model_fields]
    return ["the top of the file, above every heading"] if name in kind.model_fields else homes


def _find(annotation: Any, wanted: type) -> Any:
    """The first instance or subclass of `wanted` anywhere inside a type annotation."""
    if issubclass(annotation if isinstance(annotation, type) else type(annotation), wanted):
        return annotation
    inner = annotation if isinstance(annotation, tuple) else typing.get_args(annotation)
    return next(filter(None, (_find(part, wanted) for part in inner)), None)


@lru_cache(maxsize=1024)
def _inner(kind: type[Section], name: str) -> type[Section] | None:
    """The kind of section that a key holds, alone or in a list."""
    field = kind.model_fields.get(name)
    return _find(field.annotation, Section) if field else None


@lru_cache(maxsize=1024)
def _by_name(kind: type[Section], name: str) -> bool:
    """Whether a key holds sections under names of the user's own."""
    field = kind.model_fields.get(name)
    return bool(field and typing.get_origin(field.annotation) is dict and _inner(kind, name))


def owner_of(kind: type[Section], path: Path) -> type[Section] | None:
    owner: type[Section] | None = kind
    named = False
    for part in path:
        if named or owner is None or part.isdecimal():
            named = False
        else:
            owner, named = _inner(owner, part), _by_name(owner, part)
    return None if named else owner


def _displaces(kind: type[Section], path: Path, other: Path, value: Any) -> bool:
    if path[:-1] != other[:-1] or value is None or value is False:
        return False
    owner = owner_of(kind, path[:-1])
    return owner is not None and other[-1] in owner._rivals(path[-1])


def _opened(node: Any) -> dict[str, Any]:
    if isinstance(node, Section):
        return {name: getattr(node, name) for name in node.model_fields_set}
    return dict(node or {})


def _set(kind: type[Section] | None, node: Any, path: Path, value: Any, key: str) -> Any:
    if not path:
        return value
    part, rest = path[0], path[1:]
    if is_list(node):
        if not (part.isdecimal() and int(part) < len(node)):
            if kind and part in kind.model_fields:
                problem = "lies in a list; number the entry, or if there can be only one, head it"
                raise InputError(f"{problem} in single brackets", key)
            span = f"0 to {len(node) - 1}" if len(node) else "none: it is empty"
            raise InputError(f"{part!r} is not a place in that list; its places are {span}", key)
        items = list(node)
        items[int(part)] = _set(kind, items[int(part)], rest, value, key)
        return items
    if not isinstance(node, Section | Mapping | None) or (kind and part.isdecimal()):
        raise InputError(f"the study has no list or table that holds {part!r}; set it whole", key)
    data = _opened(node)
    if kind:
        if part not in kind.model_fields:
            raise InputError(kind._refused.get(part) or unknown(part, kind.model_fields), key)
        if value is not None and value is not False:
            data = {name: item for name, item in data.items() if name not in kind._rivals(part)}
        for name in () if rest else kind._outdated(data, part, value):
            del data[name]
        if rest and _by_name(kind, part):
            named = _opened(data.get(part))
            named[rest[0]] = _set(_inner(kind, part), named.get(rest[0]), rest[1:], value, key)
            return data | {part: {name: item for name, item in named.items() if item is not None}}
    data[part] = _set(kind and _inner(kind, part), data.get(part), rest, value, key)
    return data


def differences(old: Any, new: Any, key: str = "") -> list[str]:
    """A sentence for each key whose value differs between two studies, with both values."""
    old, new = (each._as_used() if isinstance(each, Section) else each for each in (old, new))
    old, new = plain(old, defaults=True), plain(new, defaults=True)
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        old, new = dict(enumerate(old)), dict(enumerate(new))
    if isinstance(old, dict) and isinstance(new, dict):
        keys = {**old, **new}
        return [
            d for k in keys for d in differences(old.get(k), new.get(k), f"{key}.{k}".lstrip("."))
        ]
    shown = ["not set" if value is None else str(value)[:50] for value in (old, new)]
    return [] if old == new else [f"{key} was {shown[0]}, and is now {shown[1]}"]
