"""Reading text that people typed."""

import codecs
import difflib
import os
import re
import tomllib
from pathlib import Path
from typing import Any

from radier.errors import InputError
from radier.study.keys import MAX_KEY_PARTS, check_key_size

MAX_BYTES = 20_000_000
MAX_DEPTH = 100  # of tables and lists within each other
PathLike = str | os.PathLike[str]
_MARKS = {
    codecs.BOM_UTF8: "UTF-8",
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
}
# Closing quotes are optional, so that no text is scanned twice.
_KEY_PART = r"""(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"?+|'[^'\n]*+'?+)"""
_TOML_TOKEN = re.compile(
    r'''"""(?:[^"\\]|\\[\s\S]|"(?!""))*+"{0,5}|'''
    r"""'''(?:[^']|'(?!''))*+'{0,5}|#.*+|"""
    rf"(?P<dotted>{_KEY_PART}(?:[ \t]*+\.[ \t]*+{_KEY_PART}){{{MAX_KEY_PARTS},}}+)|{_KEY_PART}"
)


def read_bytes(path: Path, most: int = MAX_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            raw = file.read(most + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        hint = _meant(path)
        if isinstance(error, PermissionError) and not hint:
            hint = "; if it is open in Excel or another program, close it"
        raise InputError(f"cannot be read: {reason}{hint}", str(path)) from None
    if len(raw) > most:
        raise InputError(f"is larger than the limit of {most // 10**6} MB", str(path))
    return raw


def _meant(path: Path) -> str:
    """A study in the folder that was named, or a file with nearly this name."""
    try:
        if path.is_dir():
            near = sorted(path.glob("*.toml"))[:1]
        else:
            names = [other.name for other in path.parent.iterdir() if other.is_file()]
            alike = sorted(name for name in names if Path(name).stem == path.stem)
            studies = [name for name in alike if name.endswith(".toml") and not path.suffix]
            alike = studies or difflib.get_close_matches(path.name, names, 1, 0.85) or alike
            near = [] if path.exists() else [path.with_name(name) for name in alike]
    except (OSError, ValueError):
        return ""
    return f"; did you mean {near[0]}?" if near else ""


def read_text(path: Path) -> str:
    """A file's text, from UTF-8, UTF-16 or whatever a byte-order mark declares, with any line
    ends."""
    return decoded(read_bytes(path), path)[0]


def decoded(
    raw: bytes, path: Path, encoding: str | None = None, fallback: str | None = None
) -> tuple[str, str]:
    """The text and its encoding. `fallback` is the code page of an unmarked file not in UTF-8."""
    declared = _declared(raw) or encoding
    encoding = declared or "UTF-8"
    try:
        text = raw.decode(encoding)
    except LookupError:
        raise InputError(f'{encoding!r} is not an encoding, such as "cp1250"', str(path)) from None
    except UnicodeError as error:
        if fallback and not declared:
            return decoded(raw, path, fallback)
        line = raw.count(b"\n", 0, getattr(error, "start", 0)) + 1
        hint = "save the file as UTF-8"
        raise InputError(f"line {line} is not {encoding}; {hint}", str(path)) from None
    if "\0" in text:
        raise InputError("is not UTF-8 text; save the file as UTF-8", str(path))
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n"), encoding


def _declared(raw: bytes) -> str | None:
    """The encoding that a byte-order mark declares, or UTF-16 if every other byte is zero."""
    for mark, name in _MARKS.items():
        if raw.startswith(mark):
            return name
    even, odd = raw[:200:2].count(0), raw[1:200:2].count(0)
    if max(even, odd) > len(raw[:200]) / 4 > 4 * min(even, odd):
        return "UTF-16-BE" if even > odd else "UTF-16-LE"
    return None


def read_toml(text: str) -> dict[str, Any]:
    """The contents of a TOML text.

    Raises InputError past a size limit, and otherwise whatever the parser does.
    """
    # The parser's memory grows with the square of a key's parts, so they are counted first.
    for token in _TOML_TOKEN.finditer(text):
        if key := token["dotted"]:
            check_key_size(key, len(re.findall(_KEY_PART, key)))
    data = tomllib.loads(text)
    level: list[Any] = [data]
    for _ in range(MAX_DEPTH):
        held = (node.values() if isinstance(node, dict) else node for node in level)
        level = [item for items in held for item in items if isinstance(item, dict | list)]
    if level:
        raise InputError(f"has tables or lists nested more than {MAX_DEPTH} deep")
    return data


def read_value(text: str) -> Any:
    """A value as a study file would spell it; anything else is text, such as 30 GPa."""
    try:
        (value,) = read_toml(f"value = {text}").values()
    except InputError:
        raise
    except (ValueError, RecursionError):
        return {"true": True, "false": False}.get(text.strip().lower(), text.strip())
    return value
