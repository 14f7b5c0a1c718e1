"""The factorised equations for the contact forces q.

With H the flexibility of structure and ground together, and C the structure's rigid modes,

    H q − C m = residual + gaps,        Cᵀ q = resultant.

A gap is how far the ground lies below the structure: positive where a raft has lifted, and negative
where a force has reached its limit and the structure slips past.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Bools, Floats, Ints
from radier_solver.linalg.cholesky import cholesky_solve, factorise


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
    def solve(self, residual: Floats, resultant: Floats) -> tuple[Floats, Floats]:
        """The forces q and the rigid movements m. Right-hand sides may have a second axis."""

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


class ConstrainedSystem:
    """A system in which some forces are held at given values, and gaps open there instead."""

    def __init__(self, system: System, held: Ints) -> None:
        self.system, self.held = system, held
        self.responses = system.gap_responses(held)
        self._factor = factorise(self.responses[:, held])

    def gaps_for(self, change: Floats) -> Floats:
        """The gaps at the held places that change the forces there by so much."""
        return cholesky_solve(self._factor, change)

    def solve(self, residual: Floats, resultant: Floats, values: Floats) -> Step:
        """As `System.solve`, with the held forces at `values`."""
        forces, movement = self.system.solve(residual, resultant)
        gaps = np.zeros_like(forces)
        if len(self.held):
            gaps[self.held] = self.gaps_for(values - forces[self.held])
            forces, movement = self.system.solve(residual + gaps, resultant)
        return Step(forces, movement, gaps)
