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
from radier_solver.jit import kernel
from radier_solver.linalg.cholesky import cholesky_solve, factorise

ENTRIES_AT_ONCE = 4_000_000
ROOM = 4  # times the responses at hand; memory that is never written to costs nothing


class Step(NamedTuple):
    forces: Floats
    movement: Floats
    gaps: Floats


class System(ABC):
    """Solves with no gaps, and remembers the response to each unit gap it has been asked for.

    A response is all the forces, unless it is given another `length`.
    """

    precision = 0.0
    """The share of a residual that a solve may leave, besides rounding."""

    def __init__(self, modes: Floats, length: int | None = None) -> None:
        self.modes = modes
        self._slot = np.full(len(modes), -1)
        self._responses, self._count = np.empty((0, length or len(modes))), 0

    @abstractmethod
    def solve(self, residual: Floats, resultant: Floats) -> tuple[Floats, Floats]:
        """The forces q and the rigid movements m. Right-hand sides may have a second axis."""

    def to_precision(self, precision: float) -> "System":
        """A system that may leave this share of a residual, if that is quicker."""
        return self

    def for_many_steps(self) -> "System":
        """A system that may take longer over each new gap, if `relief` is then quicker."""
        return self

    def gap_responses(self, where: Ints, at: Ints) -> Floats:
        """A row of the forces `at` some places, for a unit gap at each of `where`. Together they
        are symmetric."""
        slots = self._slots(where)
        return gathered(self._responses, slots, at)

    def gap_stiffness(self, where: Ints) -> Floats:
        """The force at each place for a unit gap there."""
        slots = self._slots(where)
        return np.asarray(self._responses[slots, where])

    def relief(self, gaps: Floats) -> Floats:
        """The forces for a gap at every place, most of which are nil."""
        (where,) = np.nonzero(gaps)
        slots = self._slots(where)
        return _combined(self._responses, slots, gaps[where]) if len(where) else 0.0 * gaps

    def _slots(self, where: Ints) -> Ints:
        """The rows of `_responses` for these places, which are solved for if they are new."""
        new, size = where[self._slot[where] < 0], self._responses.shape[1]
        if self._count + len(new) > len(self._responses):
            room = np.empty((min(len(self.modes), ROOM * (self._count + len(new))), size))
            room[: self._count], self._responses = self._responses[: self._count], room
        band = max(ENTRIES_AT_ONCE // size, 1)
        for some in np.split(new, range(band, len(new), band)) if len(new) else ():
            start, end = self._count, self._count + len(some)
            self._responses[start:end] = self._respond(some)
            self._slot[some], self._count = np.arange(start, end), end
        return np.asarray(self._slot[where])

    def _respond(self, where: Ints) -> Floats:
        """A row for a unit gap at each place."""
        gaps = np.zeros((len(self.modes), len(where)), order="F")
        gaps[where, np.arange(len(where))] = 1.0
        return self.solve(gaps, np.zeros((self.modes.shape[1], 1)))[0].T

    def stands_on(self, free: Bools) -> bool:
        """Whether these forces alone can resist every rigid movement."""
        modes = self.modes[free]
        return bool(np.linalg.eigvalsh(modes.T @ modes)[0] > 1e-11)


class ConstrainedSystem:
    """A system in which some forces are held at given values, and gaps open there instead."""

    def __init__(self, system: System, held: Ints) -> None:
        self.system, self.held = system, held
        self._factor = factorise(
            system.gap_responses(held, held) if len(held) else np.empty((0, 0))
        )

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


@kernel
def gathered(matrix: Floats, rows: Ints, columns: Ints) -> Floats:
    part = np.empty((len(rows), len(columns)))
    for i in range(len(rows)):
        row = matrix[rows[i]]
        for j in range(len(columns)):
            part[i, j] = row[np.uint64(columns[j])]
    return part


@kernel
def _combined(matrix: Floats, rows: Ints, weights: Floats) -> Floats:
    """weights @ matrix[rows], without copying those rows."""
    total = np.zeros(matrix.shape[1])
    for i in range(len(rows)):
        row, weight = matrix[rows[i]], weights[i]
        for j in range(len(total)):
            total[j] += weight * row[j]
    return total
