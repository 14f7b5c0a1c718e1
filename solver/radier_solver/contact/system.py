"""The factorised equations for contact forces.

With H the flexibility of structure and soil together, and C the structure's rigid modes,

    H forces − C movement = mismatch + gaps,        Cᵀ forces = resultant.

A gap is how far the soil lies below the structure: positive where a raft has lifted, negative
where a force has reached its limit and the structure slips past.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import blas, lapack

from radier_solver.arrays import Bools, Floats, Ints
from radier_solver.errors import SelfCheckError

PANEL = 16  # rows
MOST_IN_PANELS = 1200  # rows; in a larger factor, BLAS's own substitution is as quick


def factorise(matrix: Floats) -> Floats:
    """The Cholesky factor, in the lower triangle. The symmetric matrix is overwritten."""
    if not matrix.size:
        return matrix
    columns = matrix if matrix.flags.f_contiguous else matrix.T
    factor, failed = lapack.dpotrf(columns, lower=1, clean=0, overwrite_a=1)
    if failed:
        raise SelfCheckError(
            "the equations are singular to rounding: the stiffnesses are too far apart"
        )
    return np.asarray(factor)


def substitute(factor: Floats, right: Floats, backward: bool = False) -> Floats:
    """Solve with a lower factor, or `backward` with its transpose."""
    if not right.size:
        return right
    if right.ndim == 1:
        return np.asarray(blas.dtrsv(factor, right, lower=1, trans=backward))
    return np.asarray(blas.dtrsm(1.0, factor, right, lower=1, trans_a=backward))


@dataclass(frozen=True, eq=False)
class Panels:
    """A lower factor, made ready to `substitute` many sets of columns through.

    Each panel gives the next few rows of the answer from those above by one product, which on
    small matrices is half as fast again as BLAS's substitution.
    """

    factor: Floats
    panels: list[Floats]

    @classmethod
    def of(cls, factor: Floats) -> "Panels":
        panels = []
        for start in range(0, len(factor) if len(factor) <= MOST_IN_PANELS else 0, PANEL):
            rows = factor[start : start + PANEL, : start + PANEL]
            inverse = np.tril(lapack.dtrtri(rows[:, start:], lower=1)[0])
            panels.append(np.asfortranarray(np.hstack([-inverse @ rows[:, :start], inverse])))
        return cls(factor, panels)

    def substitute(self, right: Floats) -> Floats:
        if not self.panels:
            return substitute(self.factor, right)
        answer = right.copy("F")
        for panel in self.panels:
            height, end = panel.shape
            answer[end - height : end] = np.matmul(panel, answer[:end], order="F")
        return answer


def _solve(factor: Floats, right: Floats) -> Floats:
    return substitute(factor, substitute(factor, right), backward=True)


def condense(own: Floats, link: Floats) -> Floats:
    """`own` less linkᵀ link, in the lower triangle. The symmetric matrix is overwritten."""
    if not link.size:
        return own.T
    return np.asarray(blas.dsyrk(-1.0, link, 1.0, own.T, trans=1, lower=1, overwrite_c=1))


class Product(NamedTuple):
    """A matrix left as two factors."""

    left: Floats
    right: Floats

    def __matmul__(self, other: Floats) -> Floats:
        return self.left @ (self.right @ other)

    def transpose(self) -> "Product":
        return Product(self.right.T, self.left.T)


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
        top = substitute(self.first, right[: len(self.first)]) if top is None else top
        bottom = substitute(self.last, right[len(self.first) :] - self.link.transpose() @ top)
        return np.concatenate([top, bottom])

    def backward(self, right: Floats) -> Floats:
        bottom = substitute(self.last, right[len(self.first) :], backward=True)
        top = substitute(self.first, right[: len(self.first)] - self.link @ bottom, backward=True)
        return np.concatenate([top, bottom])


class Step(NamedTuple):
    forces: Floats
    movement: Floats
    gaps: Floats


class System(ABC):
    """Solves with no gaps, and remembers the response to each unit gap it has been asked for."""

    def __init__(self, modes: Floats) -> None:
        self.modes = modes
        self._slot = np.full(len(modes), -1)
        self._responses = np.empty((0, len(modes)))

    @abstractmethod
    def solve(self, mismatch: Floats, resultant: Floats) -> tuple[Floats, Floats]:
        """The forces and the movement."""

    def gap_responses(self, where: Ints) -> Floats:
        """One row of forces for a unit gap at each place. Together they are symmetric."""
        if not len(where):
            return self._responses[:0]
        new = where[self._slot[where] < 0]
        if len(new):
            gaps = np.zeros((len(self.modes), len(new)), order="F")
            gaps[new, np.arange(len(new))] = 1.0
            forces, _ = self.solve(gaps, np.zeros((self.modes.shape[1], 1)))
            self._slot[new] = len(self._responses) + np.arange(len(new))
            self._responses = np.concatenate([self._responses, forces.T])
        return np.asarray(self._responses[self._slot[where]])

    def stands_on(self, free: Bools) -> bool:
        """Whether these forces alone can resist every rigid movement."""
        modes = self.modes[free]
        return bool(np.linalg.eigvalsh(modes.T @ modes)[0] > 1e-11)


class DenseSystem(System):
    def __init__(self, factor: BorderedFactor, modes: Floats, top: Floats | None = None) -> None:
        super().__init__(modes)
        self._factor = factor
        self._reduced = factor.forward(modes, top)
        self._mode_factor = factorise(self._reduced.T @ self._reduced)

    def solve(self, mismatch: Floats, resultant: Floats) -> tuple[Floats, Floats]:
        reduced = self._factor.forward(mismatch)
        movement = _solve(self._mode_factor, resultant - self._reduced.T @ reduced)
        return self._factor.backward(reduced + self._reduced @ movement), movement


class HeldSystem:
    """A system in which some forces are held at given values, and gaps open there instead."""

    def __init__(self, system: System, held: Ints) -> None:
        self.system, self.held = system, held
        self.responses = system.gap_responses(held)
        self._factor = factorise(self.responses[:, held])

    def gaps_for(self, change: Floats) -> Floats:
        """The gaps at the held places that change the forces there by so much."""
        return _solve(self._factor, change)

    def solve(self, mismatch: Floats, resultant: Floats, values: Floats) -> Step:
        """Right-hand sides may have a second axis."""
        forces, movement = self.system.solve(mismatch, resultant)
        gaps = np.zeros_like(forces)
        if len(self.held):
            gaps[self.held] = self.gaps_for(values - forces[self.held])
            forces, movement = self.system.solve(mismatch + gaps, resultant)
        return Step(forces, movement, gaps)
