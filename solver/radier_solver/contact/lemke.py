"""Lemke's (1965) algorithm for linear complementarity problems.

    w = q + M z,    w ≥ 0,    z ≥ 0,    z·w = 0

An artificial variable makes the start feasible, and complementary pivots then drive it out.
"""

import numpy as np
from scipy.linalg import blas

from radier_solver.arrays import Floats, Ints
from radier_solver.errors import SelfCheckError

PIVOT = 1e-11  # the least, relative to its column
TIE = 1e-13
SOLVED = 1e-11  # what may be left of the artificial variable
ROUNDED = 1e-8  # the same, where there is no further to go
PIVOTS_PER_ROW = 20


def lemke(matrix: Floats, offset: Floats) -> Floats:
    """The solution z of the problem whose M is `matrix` and whose q is `offset`.

    The matrix must be positive semi-definite and sensibly scaled; it need not be symmetric. Ties in
    the ratio test are broken lexicographically, so degenerate problems cannot cycle.
    """
    count, size = len(offset), float(np.abs(offset).max())
    if offset.min() >= 0:
        return np.zeros(count)
    # Variables 0 … count − 1 are w, the next count are z, and the last is the artificial one.
    table = _Table(matrix, offset / size)
    entering, row = 2 * count, int(np.flatnonzero(table.values == table.values.min())[-1])
    artificial = row
    for _ in range(PIVOTS_PER_ROW * count):
        leaving = table.exchange(row, entering)
        left = table.values[artificial] / max(1, table.values.max())
        if leaving == 2 * count or left < SOLVED:
            return size * table.solution()
        entering = (leaving + count) % (2 * count)
        if not len(rows := table.falling_rows(entering)):
            if left < ROUNDED:  # a singular matrix has rays that start at its solution
                return size * table.solution()
            raise SelfCheckError("Lemke's algorithm ended on a ray, without a solution")
        row = table.blocking_row(rows, entering, artificial)
    raise SelfCheckError("Lemke's algorithm did not end: rounding has spoiled its pivots")


class _Table:
    """The tableau: the basic variables are `values` less `rates` times the other variables."""

    def __init__(self, matrix: Floats, offset: Floats) -> None:
        count = len(offset)
        self.values, self.basic = offset, np.arange(count)
        self.rates = np.asfortranarray(-np.column_stack([matrix, np.ones(count)]))
        self.column_of = np.append(np.full(count, -1), np.arange(count + 1))

    def exchange(self, row: int, entering: int) -> int:
        """Pivot `entering` into the basis at this row, and return the variable that leaves."""
        place, leaving = self.column_of[entering], int(self.basic[row])
        column = self.rates[:, place].copy()
        self.rates[:, place] = 0.0
        self.rates[row, place] = 1.0
        line, value = self.rates[row] / column[row], self.values[row] / column[row]
        self.rates = blas.dger(-1.0, column, line, a=self.rates, overwrite_a=1)
        self.values = np.maximum(self.values - value * column, 0.0)
        self.rates[row], self.values[row] = line, value
        self.basic[row], self.column_of[[leaving, entering]] = entering, (place, -1)
        return leaving

    def solution(self) -> Floats:
        """The vector z that the present basis gives."""
        found = np.zeros(len(self.column_of))
        found[self.basic] = np.maximum(self.values, 0.0)
        return found[len(self.basic) : -1]

    def falling_rows(self, entering: int) -> Ints:
        """The rows whose basic variables fall as `entering` rises."""
        column = self.rates[:, self.column_of[entering]]
        return np.flatnonzero(column > PIVOT * np.abs(column).max())

    def blocking_row(self, rows: Ints, entering: int, preferred: int) -> int:
        """The row that reaches zero first, by the ratio test; `preferred` wins a tie."""
        column = self.rates[:, self.column_of[entering]]
        ratios = self.values[rows] / column[rows]
        rows = rows[ratios <= ((self.values[rows] + TIE) / column[rows]).min()]
        if preferred in rows:
            return preferred
        # Of the rows that tie, those with a pivot near rounding are no real choice.
        return self._least(rows[column[rows] > 1e-6 * column[rows].max()], column)

    def _least(self, rows: Ints, column: Floats) -> int:
        """The row of the inverse basis that is lexicographically least, over its pivot."""
        for variable, place in enumerate(self.column_of[: len(self.basic)]):
            if len(rows) == 1:
                break
            entries = self.basic[rows] == variable if place < 0 else self.rates[rows, place]
            ratios = entries / column[rows]
            rows = rows[ratios <= ratios.min() + TIE * np.abs(ratios).max()]
        return int(rows[0])
