"""Responses to unit gaps, from only the forward half of each solve.

A factor gives the forces for gaps g as R g + Wᵀ W g, with R sparse. The stiffness between two gaps
then needs only their columns of W, and the backward half is done once for a whole sum of gaps.
"""

from functools import cached_property

import numpy as np

from radier_solver import parallel
from radier_solver.arrays import Floats, Ints, Sparse, diagonal
from radier_solver.linalg.bordered import DenseSystem
from radier_solver.linalg.reduced import ReducedSystem
from radier_solver.linalg.system import System, gathered


class HalvedSystem(System):
    """It suits many gaps that are summed few times. `dense` is the `whole` system's factor."""

    def __init__(self, whole: DenseSystem | ReducedSystem, dense: DenseSystem) -> None:
        super().__init__(whole.modes, len(dense.modes))
        self._whole, self._dense, self._between = whole, dense, np.empty((0, 0))
        self._places = np.empty(0, np.int64)

    def solve(self, residual: Floats, resultant: Floats) -> tuple[Floats, Floats]:
        return self._whole.solve(residual, resultant)

    def for_many_steps(self) -> System:
        return self._whole

    def gap_responses(self, where: Ints, at: Ints) -> Floats:
        self._note(np.union1d(where, at))
        return gathered(self._between, self._slot[where], self._slot[at])

    def gap_stiffness(self, where: Ints) -> Floats:
        self._note(where)
        return np.asarray(self._between.diagonal()[self._slot[where]])

    def relief(self, gaps: Floats) -> Floats:
        if not gaps.any():
            return 0.0 * gaps
        spreading, rest = self._parts
        return np.asarray(spreading @ self._dense.backward(super().relief(gaps)) + rest @ gaps)

    def _respond(self, where: Ints) -> Floats:
        self._places = np.append(self._places, where)
        return self._dense.forward(self._parts[0][where].toarray().T).T

    def _note(self, where: Ints) -> None:
        """Extend the stiffness between the gaps to these places."""
        self._slots(where)
        if (known := len(self._between)) == self._count:
            return
        old, new = np.split(self._responses[: self._count], [known])
        between = self._parts[1][self._places[known:]][:, self._places].toarray()
        with parallel.dense(new.size * self._count):
            between[:, :known] += new @ old.T
            between[:, known:] += new @ new.T
        self._between = np.vstack([np.hstack([self._between, between[:, :known].T]), between])

    @cached_property
    def _parts(self) -> tuple[Sparse, Sparse]:
        """The forces for a unit of each of the factor's unknowns, and R."""
        if isinstance(self._whole, ReducedSystem):
            return self._whole.as_matrices()
        return diagonal(np.ones(len(self.modes))), Sparse((len(self.modes),) * 2)
