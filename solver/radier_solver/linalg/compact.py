"""Matrices so large that they are held in single precision, and if symmetric only by half.

Products are still summed in double precision, so each is an exact linear map.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from radier_solver import parallel
from radier_solver.arrays import Floats, Ints
from radier_solver.jit import kernel, subroutine

Singles = NDArray[np.float32]
TILE = 2048  # columns that are widened at a time, to stay in cache


@dataclass(frozen=True, eq=False)
class Compact:
    """`bands` are successive rows. Those of a symmetric matrix end with their diagonal blocks."""

    bands: list[Singles]
    form: Literal["plain", "transposed", "symmetric"]

    @property
    def T(self) -> "Compact":  # noqa: N802
        turned = {"plain": "transposed", "transposed": "plain"}.get(self.form, self.form)
        return Compact(self.bands, turned)  # type: ignore[arg-type]

    def __matmul__(self, right: Floats) -> Floats:
        columns = np.ascontiguousarray(right.reshape(len(right), -1))
        ends = np.cumsum([0, *map(len, self.bands)]).tolist()
        none = columns[:0]

        def product(number: int) -> tuple[Floats, Floats]:
            band, own = self.bands[number], slice(ends[number], ends[number + 1])
            across = none if self.form == "transposed" else columns[: band.shape[1]]
            return _both_ways(band, across, none if self.form == "plain" else columns[own])

        size = self.bands[-1].shape[1] if self.form == "transposed" else ends[-1]
        total = np.zeros((size, columns.shape[1]))
        for number, (rows, back) in enumerate(parallel.each(product, range(len(self.bands)))):
            start = ends[number]
            total[start : start + len(rows)] += rows
            back = back[:start] if self.form == "symmetric" else back
            total[: len(back)] += back
        return total.reshape(-1, *right.shape[1:])

    def part(self, rows: Ints, columns: Ints) -> Floats:
        """Some of its entries. Both lists ascend, and they are the same if it is symmetric."""
        if self.form == "transposed":
            return self.T.part(columns, rows).T
        found, start = np.zeros((len(rows), len(columns))), 0
        for band in self.bands:
            first, last = rows.searchsorted([start, start + len(band)])
            within = columns[columns < band.shape[1]]
            found[first:last, : len(within)] = band[rows[first:last] - start][:, within]
            if self.form == "symmetric":
                found[:first, first:last] = found[first:last, :first].T
            start += len(band)
        return found


def _both_ways(band: Singles, across: Floats, down: Floats) -> tuple[Floats, Floats]:
    """band @ across and bandᵀ @ down, in one pass. Either may be empty, and is then left out."""
    rows = np.zeros((len(band) if len(across) else 0, across.shape[1]))
    back = np.zeros((band.shape[1] if len(down) else 0, down.shape[1]))
    if across.shape[1] == 1:
        _with_vectors(band, across.ravel(), down.ravel(), rows.ravel(), back.ravel())
        return rows, back
    for start in range(0, band.shape[1], TILE):
        own = slice(start, start + TILE)
        wide = band[:, own].astype(float)
        rows += wide @ across[own] if len(across) else 0.0
        back[own] = wide.T @ down if len(down) else 0.0
    return rows, back


@kernel
def _with_vectors(band: Singles, across: Floats, down: Floats, rows: Floats, back: Floats) -> None:
    sums = np.empty(512)
    for i in range(len(band)):
        row = band[i]
        if len(down):
            weight = down[i]
            for j in range(len(back)):
                back[j] += weight * row[j]
        if len(across):
            sums[:] = 0.0
            for start in range(0, len(row), len(sums)):
                _add_products(sums, row[start : start + len(sums)], across[start:])
            total = 0.0
            for value in sums:
                total += value
            rows[i] = total


@subroutine
def _add_products(sums: Floats, one: Singles, other: Floats) -> None:
    """Sums that stand apart can be vectorised without being reordered."""
    for j in range(len(one)):
        sums[j] += one[j] * other[j]
