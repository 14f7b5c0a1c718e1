"""The folders that come with Radier."""

from pathlib import Path


def shipped_folder(name: str) -> Path:
    """A folder that comes with Radier: inside an installed package, or beside the source."""
    package = Path(__file__).parents[2]
    return package / f"_{name}" if (package / f"_{name}").is_dir() else package.parents[1] / name
