"""Bordering one factor with many blocks whose columns are nearly alike.

Piles of different lengths dish the surface in much the same ways. All their blocks then lie, to
rounding, in the span of a few columns, and only those need substituting through each factor.
"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass

import numpy as np

from radier_solver.arrays import Floats, Sparse, block_diagonal
from radier_solver.linalg.cholesky import substitute

NEGLIGIBLE = 1e-13  # of the greatest singular value


@dataclass(frozen=True, eq=False)
class CommonBasis:
    """Each block is `columns @ coordinates[key].T`."""

    columns: Floats
    coordinates: Mapping[Hashable, Sparse]

    @classmethod
    def of(cls, blocks: Mapping[Hashable, list[Floats]]) -> "CommonBasis":
        """Each block comes in as many parts, side by side. Those of one pile share columns of their
        own, which are hardly more in all, and leave the coordinates sparse."""
        spans = [_span(np.hstack(alike)) for alike in zip(*blocks.values(), strict=True)]
        coordinates = {
            key: block_diagonal([part.T @ span for part, span in zip(parts, spans, strict=True)])
            for key, parts in blocks.items()
        }
        return cls(np.hstack(spans), coordinates)


@dataclass(frozen=True, eq=False)
class SubstitutedBasis:
    """A basis substituted through a factor, with `products` = columnsᵀ columns."""

    columns: Floats
    products: Floats

    @classmethod
    def of(cls, factor: Floats, basis: Floats) -> "SubstitutedBasis":
        columns = substitute(factor, basis, spare=True)
        return cls(columns, columns.T @ columns)


def _span(columns: Floats) -> Floats:
    square = (
        np.asarray(np.linalg.qr(columns.T, mode="r"))
        if columns.shape[1] > len(columns)
        else columns.T
    )
    directions, sizes, _ = np.linalg.svd(square.T, full_matrices=False)
    return np.asarray(directions[:, sizes > NEGLIGIBLE * sizes[0]])
