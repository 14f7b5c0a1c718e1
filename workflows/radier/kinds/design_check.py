"""One line of a design calculation: a demand set against a resistance."""

import math
from dataclasses import dataclass
from typing import NamedTuple


class Value(NamedTuple):
    """A number that is put into a check's formula, under the symbol that the formula uses.

    It is in kN, m, kPa and radians, and `unit` is written as a result's is, with "1" for none.
    """

    symbol: str
    value: float
    unit: str
    meaning: str = ""


@dataclass(frozen=True)
class Check:
    """A check of one item, in the combination that governs it.

    Checks with the same `title` make one table. `where` is the mark of a pile or a column, or a
    place in words; it is empty for the whole foundation, as `combination` is in a study with none.
    `demand` and `resistance` are in `unit`, and a limit on a result is a resistance too; that
    `result` is then named, since its name says how its figures are written.
    """

    title: str
    where: str
    combination: str
    formula: str
    values: tuple[Value, ...]
    demand: float
    resistance: float
    unit: str
    note: str = ""
    result: str = ""

    @property
    def ratio(self) -> float:
        """The demand over the resistance; above 1 the check fails."""
        if self.resistance > 0:
            return self.demand / self.resistance
        return math.inf if self.demand > self.resistance else 0.0

    @property
    def passes(self) -> bool:
        return self.ratio <= 1
