"""The folders that come with Radier."""

from pathlib import Path


def shipped_folder(name: str) -> Path:
    """It is inside an installed package, and beside a checkout's source."""
    package = Path(__file__).parents[2]
    return package / f"_{name}" if (package / f"_{name}").is_dir() else package.parents[1] / name
