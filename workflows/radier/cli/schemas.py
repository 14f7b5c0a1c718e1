"""`radier schema`."""

import json
from pathlib import Path

from radier.io.files.output import check_output, whole_file
from radier.io.formats.study_schema import study_schema


def schema(output: Path | None, overwrite: bool) -> None:
    if output is None:
        print(json.dumps(study_schema(), indent=2))
        return
    check_output(output, (".json",), overwrite)
    with whole_file(output) as partial:
        partial.write_text(json.dumps(study_schema(), indent=2) + "\n", "utf-8")
    print(f"Wrote {output}")
