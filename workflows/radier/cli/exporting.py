"""`radier export`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from radier.engines.export.engine import export as export_result
from radier.errors import InputError
from radier.io.files.text import read_value


def read_case(settings: Sequence[str] | None) -> dict[str, Any]:
    case = {}
    for setting in settings or ():
        key, equals, text = setting.partition("=")
        if not (equals and key.strip() and text.strip()):
            raise InputError(f"{setting!r} must be KEY=VALUE, as in piles.length=20", "--case")
        case[key.strip()] = read_value(text)
    return case


def export(
    result: Path,
    output: Path,
    table: str | None,
    case: Sequence[str] | None,
    combination: str | None,
    overwrite: bool,
) -> None:
    export_result(result, output, table, overwrite, case=read_case(case), combination=combination)
    print(f"Wrote {output}")
