"""Dense Cholesky factors, A = L Lᵀ, and their extension by a border of further unknowns."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import blas, lapack
from scipy.sparse import csc_array

from radier_solver import parallel
from radier_solver.arrays import Floats, Sparse
from radier_solver.errors import SelfCheckError

BAND = 1_000_000  # entries that one thread multiplies at a time


def factorise(matrix: Floats) -> Floats:
    """The Cholesky factor, in the lower triangle. The symmetric matrix is overwritten."""
    if not matrix.size:
        return matrix
    columns = matrix if matrix.flags.f_contiguous else matrix.T
    with parallel.dense(len(matrix) ** 3 / 3):
        factor, failed = lapack.dpotrf(columns, lower=1, clean=0, overwrite_a=1)
    if failed:
        raise SelfCheckError(
            "the equations are singular to rounding: the stiffnesses are too far apart"
        )
    return np.asarray(factor)


def substitute(
    factor: Floats, right: Floats, backward: bool = False, spare: bool = False
) -> Floats:
    """Solve with a lower factor, or `backward` with its transpose. A `spare` right-hand side may be
    overwritten."""
    if not right.size:
        return right
    if right.ndim == 1:
        return np.asarray(blas.dtrsv(factor, right, lower=1, trans=backward))
    with parallel.dense(len(factor) * right.size):
        return np.asarray(blas.dtrsm(1.0, factor, right, 0, 1, backward, overwrite_b=spare))


def cholesky_solve(factor: Floats, right: Floats) -> Floats:
    return substitute(factor, substitute(factor, right), backward=True)


def condense(own: Floats, link: Floats) -> Floats:
    """The Schur complement own − linkᵀ link, in the lower triangle. `own` is overwritten."""
    if not link.size:
        return own.T
    with parallel.dense(len(own) * link.size):
        return np.asarray(blas.dsyrk(-1.0, link, 1.0, own.T, trans=1, lower=1, overwrite_c=1))


class Product(NamedTuple):
    """A matrix left as `columns @ coordinates`. `rows` is the transpose of those coordinates, which
    would take longer to make each time than to use."""

    columns: Floats
    coordinates: csc_array
    rows: Sparse


@dataclass(frozen=True, eq=False)
class BorderedFactor:
    """A Cholesky factor extended by further unknowns, leaving the first part as it was.

    `link` is their coupling, substituted through `first`, and `last` the factor of what `condense`
    leaves of their own block.
    """

    first: Floats
    link: Floats | Product
    last: Floats

    def forward(self, right: Floats, top: Floats | None = None) -> Floats:
        """`top` is the first part of the answer, if that is known already."""
        above, below = right[: len(self.first)], right[len(self.first) :]
        if above.any():
            top = substitute(self.first, above) if top is None else top
            below = _less(below, self.link, top, transposed=True)
        return np.concatenate([above if top is None else top, substitute(self.last, below)])

    def backward(self, right: Floats) -> Floats:
        bottom = substitute(self.last, right[len(self.first) :], backward=True)
        above = _less(right[: len(self.first)], self.link, bottom, transposed=False)
        top = substitute(self.first, above, backward=True, spare=True)
        return np.concatenate([top, bottom])


def _less(values: Floats, link: Floats | Product, right: Floats, transposed: bool) -> Floats:
    """values − link @ right, laid out by columns as `substitute` wants."""
    if isinstance(link, Product):
        columns, coordinates, rows = link
        taken = rows @ (columns.T @ right) if transposed else columns @ (coordinates @ right)
        return np.asarray(values - taken)
    matrix, product = link.T if transposed else link, np.empty(values.shape, order="F")

    def multiply(start: int, end: int) -> None:
        np.matmul(matrix[start:end], right, out=product[start:end])

    parallel.in_bands(multiply, len(matrix), 1 + BAND // max(len(right), 1))
    return np.subtract(values, product, out=product)
