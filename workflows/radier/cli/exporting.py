"""`radier export`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from radier.engines.exporting import export as export_result
from radier.errors import InputError
from radier.io.files.text import read_value


def read_case(settings: Sequence[str] | None) -> dict[str, Any]:
    return _pairs(settings, "--case", "piles.length=20")


def read_joints(table: Path | None, settings: Sequence[str] | None) -> dict[str, Any] | None:
    if settings and not table:
        raise InputError("says how to read --joints; give that too", "--joints-option")
    return _pairs(settings, "--joints-option", "units=mm") | {"table": table} if table else None


def _pairs(settings: Sequence[str] | None, option: str, example: str) -> dict[str, Any]:
    pairs = {}
    for setting in settings or ():
        key, equals, text = setting.partition("=")
        if not (equals and key.strip() and text.strip()):
            raise InputError(f"{setting!r} must be KEY=VALUE, as in {example}", option)
        pairs[key.strip()] = read_value(text)
    return pairs


def export(
    result: Path,
    output: Path,
    table: str | None,
    case: Sequence[str] | None,
    combination: str | None,
    overwrite: bool,
    joints: dict[str, Any] | None = None,
    smooth: bool = False,
) -> None:
    chosen: dict[str, Any] = {"case": read_case(case), "combination": combination}
    export_result(result, output, table, overwrite, joints=joints, smooth=smooth, **chosen)
    print(f"Wrote {output}")
