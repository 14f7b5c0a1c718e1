"""A structural model's coordinates in plan, whether its y or its z is up.

With y up, the plan is the model seen from above: x is the model's X, and y is minus its Z. That is
a turn about X and no mirror, so forces and moments change alike.
"""

from collections.abc import Iterator

from radier.io.tables.sheets import Row
from radier.io.tables.table import Table
from radier.study.values import Point

LEVEL_TOLERANCE = 0.05  # m
Vector = tuple[float, float, float]


def upright(vector: Vector, up: str) -> Vector:
    x, y, z = vector
    return (x, 0.0 - z, y) if up == "y" else vector


class PlanAxes:
    """The axes in plan of a table with x, y and perhaps z.

    `guessed` means that the study did not give `up`.
    """

    def __init__(self, table: Table, up: str, guessed: bool) -> None:
        self.table, self.up, self.guessed = table, up, guessed
        self.turned = up == "y" and "z" in table
        self._levels: list[float] = []
        self._across: set[float] = set()
        if self.turned:
            table.check_units([("x", "z")])
        elif "y" not in table:
            raise table.error(table.header, "", "has no y; a position in plan needs x and y")

    def position(self, row: Row) -> Point:
        x, across = (self.table.number(row, name) for name in ("xz" if self.turned else "xy"))
        return x, 0.0 - across if self.turned else across

    def note_level(self, row: Row) -> None:
        if (level := self.table.optional(row, "y" if self.turned else "z")) is not None:
            self._levels.append(level)
            self._across.add(self.position(row)[1])

    def check_level(self) -> None:
        """Check that the supports lie in a level plane.

        Supports that share a z but not a y are a plan, not an elevation.
        """
        if self.turned and self.guessed and len(self._across) == 1 and self._is_stepped():
            problem = "the supports differ in Y and not in Z, although the reactions have y up"
            hint = (
                'if Z is the height and Fz the weight, add up = "z"; if Y and Fy are, up = "y"; '
                "if Fy is the weight but X and Y are the plan, remove the column Z"
            )
            raise self.table.error(self.table.header, "", f"{problem}; {hint}")

    def warnings(self) -> Iterator[str]:
        if self._is_stepped():
            low, high = min(self._levels), max(self._levels)
            yield f"its joints lie at levels from {low:g} to {high:g} m, but all act on the raft"
        if self.up == "y" and not self.turned:
            yield (
                f"its y is up, but {self.table.path.name} has no Z, so X and Y there are taken as "
                "the plan, in which y must be minus the model's Z; give X, Y and Z to be sure"
            )

    def _is_stepped(self) -> bool:
        return bool(self._levels) and max(self._levels) - min(self._levels) > LEVEL_TOLERANCE
