"""`radier report`."""

from pathlib import Path

import radier


def report(
    result: Path, output: Path, picture: str | None, combination: str | None, overwrite: bool
) -> None:
    written = radier.report(
        result, output, picture=picture, combination=combination, overwrite=overwrite
    )
    for path in written:
        print(f"Wrote {path}")
