"""The factorised equations for contact forces.

With H the flexibility of structure and soil together, and C the structure's rigid modes,

    H forces − C movement = mismatch + gaps,        Cᵀ forces = resultant.

A gap is how far the soil lies below the structure: positive where a raft has lifted, negative
where a force has reached its limit and the structure slips past.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import LinAlgError, blas, cho_solve, cholesky, solve_triangular

from radier_solver.arrays import Bools, Floats, Ints
from radier_solver.errors import SelfCheckError


def factorise(matrix: Floats) -> Floats:
    """The lower Cholesky factor. The symmetric matrix is overwritten."""
    try:
        columns = matrix if matrix.flags.f_contiguous else matrix.T
        return np.asarray(cholesky(columns, lower=True, overwrite_a=True, check_finite=False))
    except LinAlgError:
        raise SelfCheckError(
            "the equations are singular to rounding: the stiffnesses are too far apart"
        ) from None


def _substitute(factor: Floats, right: Floats, backward: bool = False) -> Floats:
    if not right.size:
        return right
    side = 1 if backward else 0
    return np.asarray(solve_triangular(factor, right, side, lower=True, check_finite=False))


@dataclass(frozen=True, eq=False)
class BorderedFactor:
    """A Cholesky factor extended by further unknowns, leaving the first part as it was."""

    first: Floats
    link: Floats
    last: Floats

    @classmethod
    def border(cls, first: Floats, coupling: Floats, own: Floats) -> "BorderedFactor":
        """`own` is overwritten."""
        link = _substitute(first, coupling)
        if link.size:
            own = blas.dsyrk(-1.0, link, 1.0, own.T, trans=1, lower=1, overwrite_c=1)
        return cls(first, link, factorise(own))

    def solve(self, right: Floats) -> Floats:
        top = _substitute(self.first, right[: len(self.first)])
        bottom = _substitute(self.last, right[len(self.first) :] - self.link.T @ top)
        bottom = _substitute(self.last, bottom, backward=True)
        top = _substitute(self.first, top - self.link @ bottom, backward=True)
        return np.concatenate([top, bottom])


class Step(NamedTuple):
    forces: Floats
    movement: Floats
    gaps: Floats


class System:
    """Solves with no gaps, and remembers the response to each unit gap it has been asked for."""

    def __init__(self, factor: BorderedFactor, modes: Floats) -> None:
        self.modes = modes
        self._factor = factor
        self._mode_forces = factor.solve(modes)
        self._mode_factor = factorise(modes.T @ self._mode_forces)
        self._slot = np.full(len(modes), -1)
        self._responses = np.empty((0, len(modes)))

    def solve(self, mismatch: Floats, resultant: Floats) -> tuple[Floats, Floats]:
        forces = self._factor.solve(mismatch)
        unbalanced = resultant - self.modes.T @ forces
        movement = cho_solve((self._mode_factor, True), unbalanced, check_finite=False)
        return forces + self._mode_forces @ movement, movement

    def gap_responses(self, where: Ints) -> Floats:
        """One row of forces for a unit gap at each place. Together they are symmetric."""
        new = where[self._slot[where] < 0]
        if len(new):
            gaps = np.zeros((len(self.modes), len(new)), order="F")
            gaps[new, np.arange(len(new))] = 1.0
            forces, _ = self.solve(gaps, np.zeros((self.modes.shape[1], 1)))
            self._slot[new] = len(self._responses) + np.arange(len(new))
            self._responses = np.concatenate([self._responses, forces.T])
        return self._responses[self._slot[where]]

    def stands_on(self, free: Bools) -> bool:
        """Whether these forces alone can resist every rigid movement."""
        modes = self.modes[free]
        return bool(np.linalg.eigvalsh(modes.T @ modes)[0] > 1e-11)


class HeldSystem:
    """A system in which some forces are held at given values, and gaps open there instead."""

    def __init__(self, system: System, held: Ints) -> None:
        self.system, self.held = system, held
        self.responses = system.gap_responses(held)
        self._factor = factorise(self.responses[:, held])

    def gaps_for(self, change: Floats) -> Floats:
        """The gaps at the held places that change the forces there by so much."""
        return _substitute(self._factor, _substitute(self._factor, change), backward=True)

    def solve(self, mismatch: Floats, resultant: Floats, values: Floats) -> Step:
        """Right-hand sides may have a second axis."""
        forces, movement = self.system.solve(mismatch, resultant)
        gaps = np.zeros_like(forces)
        if len(self.held):
            gaps[self.held] = self.gaps_for(values - forces[self.held])
            forces, movement = self.system.solve(mismatch + gaps, resultant)
        return Step(forces, movement, gaps)
