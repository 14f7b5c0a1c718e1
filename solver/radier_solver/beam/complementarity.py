"""Where a beam touches, from the two complementarity problems of Pereira (2003), section 3.5.

    w = q + M z,    w ≥ 0,    z ≥ 0,    z·w = 0

In the dual problem z is the contact forces, w the gaps and M the flexibility at the contacts. In
the primal one z also holds the beam's movements. Lemke's algorithm solves both.
"""

import numpy as np
from scipy.linalg import eigh, null_space

from radier_solver.arrays import Bools, Floats
from radier_solver.beam.equations import Equations
from radier_solver.contact.lemke import lemke


def dual_contact(equations: Equations) -> Bools:
    """Which contacts touch, by the dual problem.

    The contact forces are the only unknowns, so the beam must stand without them.
    """
    count = len(equations.contacts.places)
    gaps_for = equations.factorise(np.ones(count), np.zeros(count))
    flexibility, gaps = gaps_for(np.eye(count), False).gaps, gaps_for(np.zeros(count), True).gaps
    scale = np.sqrt(equations.own_stiffness)
    return lemke(scale[:, None] * flexibility * scale, scale * gaps) > 0


def primal_contact(equations: Equations) -> Bools:
    """Which contacts touch, by the primal problem.

    The unknowns are the contact forces, and the positive and negative parts of each movement.

    Movements are those of the beam's modes on its ground: nodal ones would spoil the pivots.
    """
    to_unknowns, stiffness, free, imposed = _supported(equations)
    ground, scale = equations.contacts.stiffness.toarray(), np.sqrt(equations.own_stiffness)
    coupling = equations.coupling @ to_unknowns
    bedded = stiffness + coupling.T @ ground @ coupling
    shares, modes = eigh(free.T @ stiffness @ free, free.T @ bedded @ free)
    k, c = np.diag(np.maximum(shares, 0.0)), scale[:, None] * coupling @ free @ modes
    t = scale[:, None] * np.linalg.inv(ground) * scale
    f = (equations.loads @ to_unknowns - stiffness @ imposed) @ free @ modes
    matrix = np.block([[k, -k, c.T], [-k, k, -c.T], [-c, c, t]])
    found = lemke(matrix, np.concatenate([-f, f, -scale * (coupling @ imposed)]))
    return found[2 * len(f) :] > 0


def _supported(equations: Equations) -> tuple[Floats, Floats, Floats, Floats]:
    """The beam's equations in terms of its first node's movement and deformations of unit energy.

    Returns the map from those to the unknowns, the stiffness with its springs, the movements that
    the supports allow, and the movement that they impose.
    """
    basis, restraints = equations.basis, equations.beam.restraints
    count, rigid = basis.deformation.shape[1], 1 / np.sqrt(equations.own_stiffness.sum())
    given = np.zeros((count, count))
    given[0, 0], given[1, 1] = rigid, rigid / equations.beam.length
    given[2:, 2:] = np.linalg.cholesky(basis.flexibility.toarray())
    to_unknowns = np.linalg.solve(np.vstack([np.eye(2, count), basis.deformation.toarray()]), given)
    rows = equations.restrained @ to_unknowns
    flexibility = np.array([restraint.flexibility for restraint in restraints])
    springs, held = rows[flexibility > 0], rows[flexibility == 0]
    stiffness = springs.T / flexibility[flexibility > 0] @ springs
    stiffness += np.diag(np.arange(count) > 1)
    if not len(held):
        return to_unknowns, stiffness, np.eye(count), np.zeros(count)
    movements = [restraint.movement for restraint in restraints if not restraint.flexibility]
    imposed = np.asarray(np.linalg.lstsq(held, np.array(movements))[0], dtype=float)
    return to_unknowns, stiffness, null_space(held), imposed
