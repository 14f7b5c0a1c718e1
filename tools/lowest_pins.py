"""Prints each of Radier's dependencies at the lowest version that pyproject.toml allows."""

import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
for dependency in project["project"]["dependencies"]:
    name, lowest = dependency.split(">=")
    print(f"{name}=={lowest.split(',')[0]}")
