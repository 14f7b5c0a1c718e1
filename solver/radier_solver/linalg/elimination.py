"""The order in which to eliminate a mesh's nodes, and where the factor then has entries."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import spilu

from radier_solver.arrays import Ints
from radier_solver.jit import kernel


@dataclass(frozen=True, eq=False)
class Elimination:
    """It serves every symmetric matrix with blocks in the same places.

    Node i is eliminated at `position[i]`. Column j of the factor has blocks in
    `rows[first[j]:first[j + 1]]`, from its diagonal down. `gather` adds the matrix's into them.
    """

    position: Ints
    first: Ints
    rows: Ints
    gather: csc_array

    @classmethod
    def of(cls, rows: Ints, columns: Ints, count: int) -> "Elimination":
        """From the nodes that each block joins; several blocks may join the same two, and every
        node has one of its own."""
        pairs, joins = np.unique(count * rows + columns, return_inverse=True)
        one, other = np.divmod(pairs, count)
        starts = np.searchsorted(one, np.arange(count + 1))
        dominant = csc_array((np.where(one == other, 4.0 * count, 1.0), other, starts))
        # SciPy gives the order only with a factor, so all of that factor's entries are dropped.
        trial = spilu(dominant, 1.0, 1, None, "MMD_AT_PLUS_A", options={"SymmetricMode": True})
        position = trial.perm_c.astype(np.int64)
        one, other = position[one], position[other]
        (lower,) = np.nonzero(one >= other)
        by_row = lower[np.argsort(one[lower])]
        first, filled = _fill(np.searchsorted(one[by_row], np.arange(count + 1)), other[by_row])
        places = count * np.repeat(np.arange(count), np.diff(first)) + filled
        slots = np.searchsorted(places, count * other + one)
        wanted = (one >= other)[joins]
        parts = np.ones(wanted.sum()), slots[joins[wanted]], np.append(0, wanted.cumsum())
        gather = csc_array(parts, shape=(len(filled), len(rows)))
        return cls(position, first, filled, gather)


@kernel
def _fill(starts: Ints, columns: Ints) -> tuple[Ints, Ints]:
    """From the lower triangle by rows. A row of the factor reaches every column on the way from one
    of its own entries up the elimination tree. The first pass counts them, and the second lists."""
    count = len(starts) - 1
    parent, first = np.full(count, -1), np.zeros(count + 1, np.int64)
    rows, ends = np.zeros(0, np.int64), np.zeros(count, np.int64)
    for listing in (False, True):
        seen = np.full(count, -1)
        for row in range(count):
            for k in range(starts[row], starts[row + 1]):
                column = columns[k]
                while column >= 0 and seen[column] != row:
                    if listing:
                        rows[ends[column]] = row
                    elif parent[column] < 0 and column < row:
                        parent[column] = row
                    ends[column], seen[column] = ends[column] + 1, row
                    column = parent[column] if column < row else -1
        for column in range(0 if listing else count):
            first[column + 1], ends[column] = first[column] + ends[column], first[column]
        rows = rows if listing else np.zeros(first[count], np.int64)
    return first, rows
