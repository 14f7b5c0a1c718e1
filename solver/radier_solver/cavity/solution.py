"""Solving a problem for one loading, and checking the answer.

    A x = −B y

x is the unknown displacements and tractions, and y the given ones. The checks are that the
integrals vanish inside the openings, and that the forces on a finite body balance.
"""

from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.cavity.equations import Factor, assemble, factorise
from radier_solver.cavity.field import Field
from radier_solver.cavity.problem import Loading, Problem
from radier_solver.errors import MechanismError, SelfCheckError
from radier_solver.workspace import Workspace

GREATEST_ERROR = 0.1
GREATEST_IMBALANCE = 1e-3


class Solution(NamedTuple):
    """A solved problem.

    `error` is the share of the movement or of the forces by which the self-checks miss.
    """

    field: Field
    error: float


def solve(problem: Problem, modulus: float, loading: Loading, workspace: Workspace) -> Solution:
    factor = workspace.cached(
        "cavity factor", problem.key, lambda: factorise(problem, assemble(problem))
    )
    field = _field(factor, modulus / (2 * (1 + problem.poisson)), loading)
    if _imbalance(field, problem.free_motions) > GREATEST_IMBALANCE:
        raise MechanismError("the loads do not balance, and no support resists them; add supports")
    error = max(_stray_movement(field, factor.voids), _force_error(field))
    if not error <= GREATEST_ERROR:
        raise SelfCheckError(
            f"the solution fails its self-check by {error:.0%}; the mesh is too coarse for this "
            "shape, so refine it"
        )
    return Solution(field, error)


def _field(factor: Factor, shear_modulus: float, loading: Loading) -> Field:
    problem, surface = factor.problem, factor.problem.surface
    stresses = loading.stresses * ~problem.held[:, :, None]
    forces = np.hstack([stresses.reshape(-1, 9), loading.tractions]) / shear_modulus
    values = factor.values(np.hstack([forces, loading.displacements]).ravel())
    if not np.isfinite(values).all():
        raise SelfCheckError("the equations are singular; the mesh may touch or cross itself")
    displacements = np.zeros_like(surface.nodes)
    displacements[surface.elements] = values[factor.columns[:, :8]]
    tractions = shear_modulus * values[factor.columns[:, 8:16]]
    return Field(problem, shear_modulus, displacements, tractions, stresses[surface.parts])


def _stray_movement(field: Field, voids: Floats) -> float:
    """The displacement that the integrals give inside the openings, over that of the wall.

    Where there is no ground the integrals must vanish, though no equation asks it of them.
    """
    spots, areas = field.problem.surface.quadrature
    force = areas @ np.linalg.norm(field.tractions_on(spots), axis=1)
    # A wall that is held still has no movement to compare with, but its forces stand for one.
    scale = force / field.shear_modulus / (8 * np.sqrt(areas.sum()))
    scale = max(scale, np.linalg.norm(field.node_displacements, axis=1).max())
    stray = np.linalg.norm(field.integrals(voids), axis=2).max(initial=0)
    return float(stray / scale) if scale else 0.0


def _force_error(field: Field) -> float:
    """The share by which the tractions on a finite body fail to balance."""
    problem = field.problem
    if problem.domain != "finite":
        return 0.0
    loose = Problem(problem.surface, "finite", problem.poisson, np.zeros_like(problem.held))
    return _imbalance(field, loose.free_motions)


def _imbalance(field: Field, motions: Floats) -> float:
    """The work of the tractions in these rigid motions, over the sum of their sizes."""
    surface = field.problem.surface
    spots, areas = surface.quadrature
    forces = areas[:, None] * field.tractions_on(spots)
    nodal = motions[:, surface.elements[spots.elements]]
    work = np.einsum("sn,msni,si->m", spots.shapes[:, 0], nodal, forces)
    # A body that is only carried along has forces of the size of rounding errors.
    noise = 1e-3 * field.shear_modulus * np.abs(field.node_displacements).max() * areas.sum() ** 0.5
    total = np.linalg.norm(forces, axis=1).sum() + noise
    return float(np.linalg.norm(work) / total) if total else 0.0
