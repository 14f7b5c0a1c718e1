"""Matrices so large that they are held in single precision, and if symmetric only by half.

Products are usually summed in double precision, so that each is an exact linear map.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, product
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from radier_solver import parallel
from radier_solver.arrays import Floats, Ints
from radier_solver.jit import kernel, subroutine

Singles = NDArray[np.float32]
TILE = 256  # rows and columns that are widened at a time, to stay in cache
LANES = 128  # sums that stand apart
FEW = 8  # columns; BLAS is no quicker for so few, and its many small calls hold up other threads


@dataclass(frozen=True, eq=False)
class Compact:
    """`bands` are successive rows. Those of a symmetric matrix end with their diagonal blocks.

    The products of a `rough` one are summed in single precision too, which is much quicker.
    """

    bands: list[Singles]
    form: Literal["plain", "transposed", "symmetric"]
    rough: bool = False

    @property
    def T(self) -> "Compact":  # noqa: N802
        turned = {"plain": "transposed", "transposed": "plain"}.get(self.form, self.form)
        return Compact(self.bands, turned, self.rough)  # type: ignore[arg-type]

    def __matmul__(self, right: Floats) -> Floats:
        columns = np.ascontiguousarray(right.reshape(len(right), -1))
        columns = columns.astype(np.float32) if self.rough else columns
        ends, none = self._ends, columns[:0]

        def of_band(number: int) -> tuple[Floats, Floats]:
            band, own = self.bands[number], slice(ends[number], ends[number + 1])
            across = none if self.form == "transposed" else columns[: band.shape[1]]
            return _both_ways(band, across, none if self.form == "plain" else columns[own])

        size = self.bands[-1].shape[1] if self.form == "transposed" else ends[-1]
        total = np.zeros((size, columns.shape[1]))
        for number, (rows, back) in enumerate(parallel.each(of_band, range(len(self.bands)))):
            start = ends[number]
            total[start : start + len(rows)] += rows
            back = back[:start] if self.form == "symmetric" else back
            total[: len(back)] += back
        return total.reshape(-1, *right.shape[1:])

    def part(self, rows: Ints, columns: Ints) -> "Compact":
        """Some of its entries. Both lists ascend, and they are the same if it is symmetric."""
        rows, columns = (columns, rows) if self.form == "transposed" else (rows, columns)

        def of_band(number: int) -> Singles:
            band, (start, end) = self.bands[number], self._ends[number : number + 2]
            own = rows[(rows >= start) & (rows < end)] - start
            return np.asarray(band[own].take(columns[columns < band.shape[1]], axis=1))

        return Compact(list(parallel.each(of_band, range(len(self.bands)))), self.form)

    def add_to(self, total: Floats, weight: float) -> None:
        """If it is symmetric, only the upper triangle of the total is sure to be added to."""

        def add(number: int) -> None:
            band, own = self.bands[number], slice(*self._ends[number : number + 2])
            target = total[own] if self.form == "plain" else total[: band.shape[1], own].T
            for start in range(0, band.shape[1], TILE):
                target[:, start : start + TILE] += (
                    np.float64(weight) * band[:, start : start + TILE]
                )

        list(parallel.each(add, range(len(self.bands))))

    @cached_property
    def _ends(self) -> list[int]:
        return [0, *accumulate(map(len, self.bands))]


def _both_ways(band: Singles, across: Floats, down: Floats) -> tuple[Floats, Floats]:
    """band @ across and bandᵀ @ down, in one pass. Either may be empty, and is then left out."""
    if across.dtype == np.float32:
        return band @ across if len(across) else across, (down.T @ band).T if len(down) else down
    if across.shape[1] <= FEW:
        rows, back = _with_vectors(band, across.T.copy(), down.T.copy())
        return rows.T, back.T
    rows = np.zeros((len(band) if len(across) else 0, across.shape[1]))
    back = np.zeros((band.shape[1] if len(down) else 0, down.shape[1]))
    for top, left in product(*(range(0, size, TILE) for size in band.shape)):
        these, those = np.s_[top : top + TILE], np.s_[left : left + TILE]
        wide = band[these, those].astype(float)
        if len(across):
            rows[these] += wide @ across[those]
        if len(down):
            back[those] += wide.T @ down[these]
    return rows, back


@kernel
def _with_vectors(band: Singles, across: Floats, down: Floats) -> tuple[Floats, Floats]:
    """The vectors and the answers are rows."""
    rows = np.zeros((len(across), len(band) if across.shape[1] else 0))
    back, sums = np.zeros((len(down), band.shape[1] if down.shape[1] else 0)), np.empty(LANES)
    for i in range(len(band)):
        row = band[i]
        for k in range(len(down) if down.shape[1] else 0):
            weight, total = down[k, i], back[k]
            for j in range(len(total)):
                total[j] += weight * row[j]
        for k in range(len(across) if across.shape[1] else 0):
            sums[:] = 0.0
            for start in range(0, len(row), LANES):
                _add_products(sums, row[start : start + LANES], across[k, start:])
            rows[k, i] = sums.sum()
    return rows, back


@subroutine
def _add_products(sums: Floats, one: Singles, other: Floats) -> None:
    """Sums that stand apart can be vectorised without being reordered."""
    for j in range(len(one)):
        sums[j] += one[j] * other[j]
