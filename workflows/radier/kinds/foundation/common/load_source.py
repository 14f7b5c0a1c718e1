"""What typed loads share with those of a table, and the record of a table that was read."""

from dataclasses import dataclass, field
from typing import Any

from radier.study.sources import Source

DEFAULT_CASE = "dead"
BESIDE_TABLE = ("case", "size", "name")
IN_PLAN = ("fx", "fy", "mz")


@dataclass(eq=False)
class LoadSource(Source):
    """The record of a table of loads that was read.

    `entry` is the table's place in [[loads]], once it has joined a study.

    A table is `sideways` if its horizontal forces outweigh its vertical ones.
    """

    loads: list[Any] = field(default_factory=list)
    never_together: list[tuple[str, str]] = field(default_factory=list)
    entry: int | None = None
    sideways: bool = False
