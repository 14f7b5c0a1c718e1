"""Equations too large to factorise, solved by conjugate gradients (Hestenes and Stiefel 1952).

The factor of a coarser operator is the preconditioner. It balances the load exactly, so every step
stays among the forces that do.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from radier_solver import parallel
from radier_solver.arrays import Floats
from radier_solver.errors import SelfCheckError
from radier_solver.linalg.operator import Operator
from radier_solver.linalg.system import System

MOST_STEPS = 300


class IteratedSystem(System):
    """It leaves a residual of `precision` times the first term's greatest movement. Once it has
    been asked for more than `most_solves`, it makes the `exact` system and uses that instead."""

    def __init__(
        self,
        operator: Operator,
        coarse: System,
        precision: float,
        exact: Callable[[], System] | None = None,
        most_solves: float = math.inf,
    ) -> None:
        super().__init__(coarse.modes)
        self._operator, self._coarse, self.precision = operator, coarse, precision
        self._exact, self._solves_left = exact and cache(exact), most_solves

    def to_precision(self, precision: float) -> System:
        return IteratedSystem(self._operator, self._coarse, precision)

    def solve(self, residual: Floats, resultant: Floats) -> tuple[Floats, Floats]:
        self._solves_left -= residual.size // len(residual)
        if self._exact and self._solves_left < 0:
            return self._exact().solve(residual, resultant)
        forces, movement = self._coarse.solve(residual, resultant)
        first, others = self._moved(forces)
        left = residual - first - others + self.modes @ movement
        enough = self.precision * _size(first)
        direction, energy = np.zeros(forces.shape), np.ones(forces.shape[1:])
        for _ in range(MOST_STEPS):
            step, rigid = self._coarse.solve(left, np.zeros(movement.shape))
            left, movement = left + self.modes @ rigid, movement + rigid
            if (_size(left) <= enough).all():
                return forces, movement
            earlier, energy = energy, (left * step).sum(axis=0)
            direction = step + _ratio(energy, earlier) * direction
            moved = np.add(*self._moved(direction))
            share = _ratio(energy, (direction * moved).sum(axis=0))
            forces, left = forces + share * direction, left - share * moved
        raise SelfCheckError("the iteration on the piles' interaction did not settle")

    def _moved(self, forces: Floats) -> tuple[Floats, Floats]:
        """By the first term, which is by far the largest, and by all the others."""
        first, *others = self._operator.terms
        return parallel.both(
            lambda: first.apply(forces),
            lambda: sum((term.apply(forces) for term in others), np.zeros(forces.shape)),
        )


def _size(values: Floats) -> Floats:
    return np.asarray(np.abs(values).max(axis=0))


def _ratio(above: Floats, below: Floats) -> Floats:
    """0 for a column that has already settled."""
    return np.asarray(np.divide(above, below, out=np.zeros(np.shape(above)), where=below > 0))
