"""Solving a plane body on its supports.

    K u = f,    r = ∫ t Bᵀ σ dA − f

K is the stiffness, u the free movements, f the loads, and r the reactions that balance the stresses
σ. Iterative refinement drives r to zero wherever nothing is fixed.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy.sparse

from radier_solver.arrays import Bools, Floats, Ints, Sparse, even_rows, sparse
from radier_solver.errors import SelfCheckError
from radier_solver.linalg.sparse_cholesky import symmetric_lu
from radier_solver.plane.body import Body
from radier_solver.plane.elements import Elasticity, strain_matrices, stress_matrices
from radier_solver.plane.recovery import Recovery
from radier_solver.plane.stability import check_stable

TOLERANCE = 1e-6  # of the unbalanced force, relative to the load
CONVERGED, MOST_STEPS = 1e-11, 40
LOST = (
    "equilibrium is lost in rounding; the body is very slender, or its stiffnesses differ too "
    "widely: soften the stiffest region, or keep Poisson's ratio to 0.499"
)


class Materials(NamedTuple):
    """The elastic constants and the thickness of each region."""

    modulus: tuple[float, ...]
    poisson: tuple[float, ...]
    thickness: tuple[float, ...]
    plane_strain: bool

    def elasticity(self, regions: Ints) -> Elasticity:
        law = Elasticity.plane_strain if self.plane_strain else Elasticity.plane_stress
        return law(np.take(self.modulus, regions), np.take(self.poisson, regions))


class Response(NamedTuple):
    """A body's response to one loading.

    All are by node, but for the stresses (xx, yy, xy), which are by Gauss point.
    """

    forces: Floats
    movements: Floats
    reactions: Floats
    stresses: Floats
    equilibrium_error: float


class _Matrices(NamedTuple):
    """The maps from movements to forces and to stresses, and from stresses to forces."""

    stiffness: Sparse
    stresses: Sparse
    forces: scipy.sparse.csc_array


@dataclass(frozen=True, eq=False)
class SupportedBody:
    """A body on its supports, factorised once for all its loads. `fixed` is shaped (node, 2)."""

    body: Body
    materials: Materials
    fixed: Bools

    @cached_property
    def recovery(self) -> Recovery:
        return Recovery.of(self.body.parted[0])

    def solve(self, forces: Floats, imposed: Floats) -> Response:
        """The response to nodal forces and to movements `imposed` on the supports.

        Stresses are corrected along with movements, so that rounding in a stiff or an
        incompressible region does not show in them.
        """
        matrices, substitute, free = self._matrices, self._substitute, ~self.fixed
        movements = imposed * self.fixed
        stresses = matrices.stresses @ movements.ravel()
        # A support's movement may strain nothing; a trace of the force to resist it then stands in.
        floor = TOLERANCE * np.abs(matrices.stiffness.diagonal() * movements.ravel()).max()
        error = np.inf
        for steps in range(MOST_STEPS + 1):
            unbalanced = forces - (matrices.forces @ stresses).reshape(-1, 2)
            reactions = -unbalanced * self.fixed
            load = max((np.abs(forces).sum() + np.abs(reactions).sum()) / 2, floor) or 1.0
            overall = self._resultant(forces + reactions)
            before, error = error, max(np.abs(unbalanced * free).sum(), *np.abs(overall)) / load
            if error <= CONVERGED or before / 2 < error <= TOLERANCE or steps == MOST_STEPS:
                break
            step = np.zeros(movements.shape)
            step[free] = substitute(unbalanced[free])
            movements, stresses = movements + step, stresses + matrices.stresses @ step.ravel()
        if not error <= TOLERANCE:
            raise SelfCheckError(LOST)
        return Response(forces, movements, reactions, stresses.reshape(-1, 3), float(error))

    def _resultant(self, forces: Floats) -> Floats:
        """The total force along x and y, and the moment over the body's size."""
        arms = (self.body.nodes - self.body.nodes.mean(axis=0)) / self.body.size
        return resultant(arms, forces)

    @cached_property
    def _matrices(self) -> _Matrices:
        body, size = self.body, self.fixed.size
        stiffness, stresses, forces = Sparse((size, size)), [], []
        for block in body.blocks:
            nodes, regions = body.nodes[block.nodes], body.region[block.elements]
            strain, areas = strain_matrices(nodes)
            stress = stress_matrices(nodes, self.materials.elasticity(regions), strain, areas)
            strain *= (areas * np.take(self.materials.thickness, regions)[:, None])[..., None, None]
            unknowns = (2 * block.nodes[..., None] + np.arange(2)).reshape(len(nodes), -1)
            flat = (len(nodes), -1, unknowns.shape[1])
            own = strain.reshape(flat).mT @ stress.reshape(flat)
            stiffness = stiffness + sparse(
                own, unknowns[..., None], unknowns[:, None], (size, size)
            )
            columns = unknowns.repeat(3 * areas.shape[1], axis=0)
            stresses.append(even_rows(stress.reshape(columns.shape), columns, size))
            forces.append(even_rows(strain.reshape(columns.shape), columns, size))
        return _Matrices(stiffness, scipy.sparse.vstack(stresses), scipy.sparse.vstack(forces).T)

    @cached_property
    def _substitute(self) -> Callable[[Floats], Floats]:
        check_stable(self.body, self.fixed)
        free = np.flatnonzero(~self.fixed)
        try:
            return symmetric_lu(self._matrices.stiffness[free][:, free]).solve
        except RuntimeError:  # exactly singular
            raise SelfCheckError(LOST) from None


def resultant(arms: Floats, forces: Floats) -> Floats:
    """The total force along x and y, and the anticlockwise moment, of forces at these arms."""
    moment = arms[:, 0] @ forces[:, 1] - arms[:, 1] @ forces[:, 0]
    return np.append(forces.sum(axis=0), moment)
