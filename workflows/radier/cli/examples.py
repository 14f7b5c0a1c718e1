"""`radier example`."""

import shutil
import tomllib
from pathlib import Path

from radier.errors import InputError
from radier.io.files.output import check_free, whole_file
from radier.io.files.shipped import shipped_folder
from radier.study.section import unknown

_COPIED = (".toml", ".py", ".csv", ".tsv", ".xlsx", ".dxf", ".msh")


def shipped() -> dict[str, Path]:
    """The folder of each shipped study, by its name."""
    root = shipped_folder("studies")
    return {
        path.name: path for path in sorted(root.iterdir()) if (path / f"{path.name}.toml").is_file()
    }


def list_examples() -> None:
    width = max(map(len, shipped()))
    for name, folder in shipped().items():
        title = tomllib.loads((folder / f"{name}.toml").read_text("utf-8")).get("title", "")
        print(f"{name:<{width}}  {title}")
    print("\nCopy one out with: radier example NAME")


def copy_example(name: str, target: Path, overwrite: bool) -> None:
    if name not in shipped():
        raise InputError(unknown(name, shipped(), "example"), name)
    files = sorted(path for path in shipped()[name].iterdir() if path.suffix in _COPIED)
    for path in files:
        check_free(target / path.name, overwrite)
    for path in files:
        with whole_file(target / path.name) as partial:
            shutil.copyfile(path, partial)
        print(f"Wrote {target / path.name}")
    study = target / f"{name}.toml"
    sections = tomllib.loads(study.read_text("utf-8"))
    runs = {
        "sweep": f"sweep {study} -o {target / name}.zarr",
        "optimise": f"optimise {study} -o {target / 'best'}",
    }
    print(
        "Run it with: radier",
        next((run for key, run in runs.items() if key in sections), f"solve {study}"),
    )
