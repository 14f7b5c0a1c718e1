"""The order in which to eliminate a mesh's nodes, and where the factor then has entries."""

from dataclasses import dataclass
from itertools import chain, pairwise

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import splu

from radier_solver.arrays import Ints, Sparse, sparse


@dataclass(frozen=True, eq=False)
class Elimination:
    """It serves every symmetric matrix with blocks in the same places.

    Node i is eliminated at `position[i]`. Column j of the factor has blocks in
    `rows[first[j]:first[j + 1]]`, from its diagonal down. `gather` adds the matrix's into them.
    """

    position: Ints
    first: Ints
    rows: Ints
    gather: Sparse

    @classmethod
    def of(cls, rows: Ints, columns: Ints, count: int) -> "Elimination":
        """From the nodes that each block joins; several blocks may join the same two."""
        links = sparse(np.ones(1), rows, columns, (count, count))
        dominant = scipy.sparse.diags_array(2 * links.sum(axis=1) + 1)
        trial = splu((links + dominant).tocsc(), "MMD_AT_PLUS_A", options={"SymmetricMode": True})
        position = trial.perm_c.astype(np.int64)
        rows, columns = position[rows], position[columns]
        lower = np.flatnonzero(rows >= columns)
        rows, columns = rows[lower], columns[lower]
        first, filled = _fill(sparse(np.ones(1), columns, rows, (count, count)))
        places = count * np.repeat(np.arange(count), np.diff(first)) + filled
        slots = np.searchsorted(places, count * columns + rows)
        gather = sparse(np.ones(1), slots, lower, (len(filled), int(links.sum())))
        return cls(position, first, filled, gather)


def _fill(below: Sparse) -> tuple[Ints, Ints]:
    """Eliminating a node joins its neighbours, so the first of them inherits the others."""
    indices = below.indices.tolist()
    joined = [set(indices[start:end]) for start, end in pairwise(below.indptr.tolist())]
    columns = []
    for node, neighbours in enumerate(joined):
        columns.append(column := sorted(neighbours | {node}))
        if len(column) > 1:
            joined[column[1]].update(column[1:])
    return np.cumsum([0, *map(len, columns)]), np.fromiter(chain(*columns), np.int64)
