"""Study files."""

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from radier.errors import InputError
from radier.io.files.text import PathLike, read_text, read_toml
from radier.kinds.registry import study_from
from radier.kinds.saving import STUDY_FORMAT, written_keys
from radier.study.base import BaseStudy
from radier.study.sources import paths_from

if TYPE_CHECKING:
    from radier.kinds.any_study import AnyStudy

_NOT_STUDIES = (".nc", ".zarr", ".csv", ".xlsx", ".dxf", ".html")
_SLIPS = {
    r"\b(True|False|TRUE|FALSE)\b": "write true and false in small letters",
    r"= *-?\d+,\d": "write a number with a decimal point, and no commas",
    r"[=\[, ]-?\.\d": "write 0.5, not .5",
    r"^[^=]*\w *:": "write key = value",
    r"= *\(": "a list goes in square brackets",
}


def load(path: PathLike, values: Mapping[str, Any] | None = None) -> "AnyStudy":
    """Read and check a study file. `values` replace keys in it, as `with_values` does.

    The file's `kind` decides the class of the study: a `Study` unless it says otherwise.
    """
    path = Path(path)
    if path.suffix.lower() in _NOT_STUDIES:
        raise InputError("is not a study; give the .toml file", str(path))
    text = read_text(path)
    try:
        data = read_toml(text)
    except InputError as error:
        raise InputError(error.problem, error.key, str(path)) from None
    except (ValueError, RecursionError) as error:
        problem = f"is not valid TOML: {error}; {_advice(str(error), text)}"
        raise InputError(problem, str(path)) from None
    try:
        if (version := data.pop("format", STUDY_FORMAT)) != STUDY_FORMAT:
            raise InputError(f"{version!r} is not one that this Radier reads; upgrade it", "format")
        with paths_from(path.parent):
            return cast("AnyStudy", study_from(data, values))
    except InputError as error:
        raise InputError(error.problem, error.key, str(path)) from None


def _advice(error: str, text: str) -> str:
    """The likeliest slip, from the parser's complaint and the line that it names."""
    place = re.search(r"at line (\d+)", error)
    line = text.split("\n")[int(place[1]) - 1] if place else ""
    bare = re.sub(r'"[^"]*"|#.*', "", line)
    if re.search("Duplicate|overwrite|twice", error):
        return "a key or a heading is given twice; keep one"
    if "\\" in line:
        return "write a path with / in place of \\"
    if "Unclosed array" in error and not re.search(r"\d *[A-Za-z]", bare):
        return "a comma or a closing ] is missing, there or on the line before"
    if bare.count("{") > bare.count("}"):
        return "a table in { } must end on the line where it starts"
    slips = (advice for pattern, advice in _SLIPS.items() if re.search(pattern, bare))
    return next(slips, 'text, and numbers with units, go in straight quotes: "30 GPa"')


def as_json(study: BaseStudy) -> str:
    """The keys of the study's file as JSON, which a stored result keeps as an attribute."""
    return json.dumps(written_keys(study))
