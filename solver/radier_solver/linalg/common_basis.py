"""Bordering one factor with many blocks whose columns are nearly alike.

Piles of different lengths dish the surface in much the same ways. All their blocks then lie, to
rounding, in the span of a few columns, and only those need substituting through each factor.
"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.linalg import blas

from radier_solver.arrays import Floats
from radier_solver.linalg.cholesky import Product, substitute

NEGLIGIBLE = 1e-13  # of the greatest singular value


@dataclass(frozen=True, eq=False)
class CommonBasis:
    """Each block is `columns @ coordinates[key]`."""

    columns: Floats
    coordinates: Mapping[Hashable, Floats]

    @classmethod
    def of(cls, blocks: Mapping[Hashable, Floats]) -> "CommonBasis":
        square = np.asarray(np.linalg.qr(np.hstack(list(blocks.values())).T, mode="r"))
        directions, sizes, _ = np.linalg.svd(square.T, full_matrices=False)
        columns = directions[:, sizes > NEGLIGIBLE * sizes[0]]
        return cls(columns, {key: columns.T @ block for key, block in blocks.items()})


@dataclass(frozen=True, eq=False)
class SubstitutedBasis:
    """A basis substituted through a factor. `half` and its transpose sum to columnsᵀ columns."""

    columns: Floats
    half: Floats

    @classmethod
    def of(cls, factor: Floats, basis: Floats) -> "SubstitutedBasis":
        columns = substitute(factor, basis, spare=True)
        half = blas.dsyrk(1.0, columns, trans=1, lower=1)
        half[np.diag_indices_from(half)] /= 2
        return cls(columns, half)

    def border(self, own: Floats, coordinates: Floats) -> tuple[Product, Floats]:
        """The substituted block with these coordinates, and the Schur complement of `own`."""
        weighted = blas.dtrmm(1.0, self.half, coordinates.T, side=1, lower=1)
        condensed = blas.dsyr2k(-1.0, weighted, coordinates.T, 1.0, own.T, lower=1, overwrite_c=1)
        return Product(self.columns, coordinates), condensed
