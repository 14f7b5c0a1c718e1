"""Reading text that people typed."""

import codecs
import os
import tomllib
from pathlib import Path
from typing import Any

from radier.errors import InputError

MAX_BYTES = 20_000_000
PathLike = str | os.PathLike[str]
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_text(path: Path) -> str:
    """UTF-8, or whatever a byte-order mark declares, with any line ends."""
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", str(path)) from None
    if len(raw) > MAX_BYTES:
        raise InputError(f"is larger than the limit of {MAX_BYTES // 10**6} MB", str(path))
    encoding = next((name for mark, name in _MARKS.items() if raw.startswith(mark)), "utf-8-sig")
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not UTF-8; save the file as UTF-8", str(path)) from None
    if "\0" in text:
        raise InputError("is not UTF-8 text; save the file as UTF-8", str(path))
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_value(text: str) -> Any:
    """A value as a study file would spell it; anything else is text, such as 30 GPa."""
    try:
        (value,) = tomllib.loads(f"value = {text}").values()
    except (ValueError, RecursionError):
        return {"true": True, "false": False}.get(text.strip().lower(), text.strip())
    return value
