"""Study files."""

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w

from radier.errors import InputError
from radier.files.text import PathLike, read_text, read_toml
from radier.kinds.registry import study_from
from radier.study.base import BaseStudy
from radier.study.section import plain
from radier.study.sources import paths_from

STUDY_FORMAT = 1
_NOT_STUDIES = (".nc", ".zarr", ".csv", ".xlsx", ".dxf", ".html")
_SLIPS = {
    r"\b(True|False|TRUE|FALSE)\b": "write true and false in small letters",
    r"= *-?\d+,\d": "write a number with a decimal point, and no commas",
    r"[=\[, ]-?\.\d": "write 0.5, not .5",
    r"^[^=]*\w *:": "write key = value",
    r"= *\(": "a list goes in square brackets",
}
_NUMBERS = re.compile(r"\[\n((?: +[-+.\de]+,\n)+) *\]")


def load(path: PathLike, values: Mapping[str, Any] | None = None) -> Any:
    """Read and check a study file. `values` replace keys in it, as `with_values` does."""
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
            return study_from(data, values)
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


def as_toml(study: BaseStudy) -> str:
    """With each point, or list of numbers, on one line."""
    text = tomli_w.dumps({"format": STUDY_FORMAT, **plain(study)})
    return _NUMBERS.sub(lambda found: f"[{' '.join(found[1].split())[:-1]}]", text)


def as_json(study: BaseStudy) -> str:
    """For attributes of stored results: the same keys as a study file."""
    return json.dumps(plain(study))
