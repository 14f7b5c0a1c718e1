"""The sparse solver, for one structure that rests on nothing but springs.

With S the springs' stiffness, H = S⁻¹ + R K⁻¹ Rᵀ, and by Woodbury's identity

    H⁻¹ = S − S R (K + Rᵀ S R)⁻¹ Rᵀ S.

Only the structure on its springs is factorised, and that is sparse.
"""

import math

import numpy as np

from radier_solver.arrays import Floats, Sparse, diagonal, stacked
from radier_solver.linalg.condensed import CondensedTerm
from radier_solver.linalg.sparse_cholesky import symmetric_lu
from radier_solver.linalg.system import System


class SpringSystem(System):
    def __init__(self, flexibilities: Floats, structure: CondensedTerm, modes: Floats) -> None:
        super().__init__(modes)
        rows, count = structure.readings.rows, structure.unknowns.patch_count
        readings = stacked([rows[:count], structure.transfer @ rows[count:]])
        readings = math.sqrt(structure.scale) * readings
        self._springs = diagonal(1 / flexibilities)
        self._pull = Sparse(self._springs @ readings)
        self._factor = symmetric_lu(Sparse(structure.stiffness + readings.T @ self._pull))
        self._rigid = self._forces_for(modes)

    def solve(self, residual: Floats, resultant: Floats) -> tuple[Floats, Floats]:
        forces = self._forces_for(residual)
        movement = np.linalg.solve(self.modes.T @ self._rigid, resultant - self.modes.T @ forces)
        return forces + self._rigid @ movement, np.asarray(movement, dtype=float)

    def _forces_for(self, residual: Floats) -> Floats:
        bending = self._factor.solve(self._pull.T @ residual)
        return np.asarray(self._springs @ residual - self._pull @ bending)
