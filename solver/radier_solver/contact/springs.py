"""The equations for contact forces when every one of them is a spring."""

import numpy as np
import scipy.sparse

from radier_solver.arrays import Floats, Sparse
from radier_solver.contact.system import System
from radier_solver.factors.blocks import symmetric_lu


class SpringSystem(System):
    """H is the springs' flexibility plus `readings · stiffness⁻¹ · readingsᵀ`.

    By Woodbury's identity only the structure on its springs is factorised, and that is sparse.
    """

    def __init__(self, springs: Floats, readings: Sparse, stiffness: Sparse, modes: Floats) -> None:
        super().__init__(modes)
        self._springs = scipy.sparse.diags_array(springs)
        self._pull = Sparse(self._springs @ readings)
        self._factor = symmetric_lu(Sparse(stiffness + readings.T @ self._pull))
        self._rigid = self._forces_for(modes)

    def solve(self, mismatch: Floats, resultant: Floats) -> tuple[Floats, Floats]:
        forces = self._forces_for(mismatch)
        movement = np.linalg.solve(self.modes.T @ self._rigid, resultant - self.modes.T @ forces)
        return forces + self._rigid @ movement, np.asarray(movement, dtype=float)

    def _forces_for(self, mismatch: Floats) -> Floats:
        bending = self._factor.solve(self._pull.T @ mismatch)
        return np.asarray(self._springs @ mismatch - self._pull @ bending)
