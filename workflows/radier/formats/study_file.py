"""Study files."""

import json
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w

from radier.errors import InputError
from radier.files.text import PathLike, read_text
from radier.kinds.registry import study_from
from radier.study.base import BaseStudy
from radier.study.section import plain
from radier.study.sources import paths_from

STUDY_FORMAT = 1
_NUMBERS = re.compile(r"\[\n((?: +[-+.\de]+,\n)+) *\]")


def load(path: PathLike, values: Mapping[str, Any] | None = None) -> Any:
    """Read and check a study file. `values` replace keys in it, as `with_values` does."""
    path = Path(path)
    text = read_text(path)
    try:
        data = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        hint = 'text, and numbers with units, go in straight quotes: "30 GPa"'
        raise InputError(f"is not valid TOML: {error}; {hint}", str(path)) from None
    try:
        if (version := data.pop("format", STUDY_FORMAT)) != STUDY_FORMAT:
            raise InputError(f"{version!r} is not one that this Radier reads; upgrade it", "format")
        with paths_from(path.parent):
            return study_from(data, values)
    except InputError as error:
        raise InputError(error.problem, error.key, str(path)) from None


def as_toml(study: BaseStudy) -> str:
    """With each point, or list of numbers, on one line."""
    text = tomli_w.dumps({"format": STUDY_FORMAT, **plain(study)})
    return _NUMBERS.sub(lambda found: f"[{' '.join(found[1].split())[:-1]}]", text)


def as_json(study: BaseStudy) -> str:
    """For attributes of stored results: the same keys as a study file."""
    return json.dumps(plain(study))
