"""How a solved raft changes when uncoupled springs take the place of its piles and its ground.

The loads are the same in both, so only the difference is solved for. The raft is freed of the
coupled reactions r and is given those of the springs, which are s at the coupled settlement and
grow by k for any more. With w = c C u + R m for the deflection that this adds,

    K u = Cᵀ p,        Rᵀ p = 0,        p = r − Bᵀ (s + k A w),

where A reads each spring's settlement and B spreads its force.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import splu

from radier_solver.arrays import Floats, Sparse, diagonal, stacked
from radier_solver.errors import SolverError
from radier_solver.foundation.assembly.bodies import Bodies
from radier_solver.foundation.assembly.ports import Ports
from radier_solver.foundation.assembly.raft import RaftModel
from radier_solver.foundation.model import Building

SINGULAR = 1e10  # the condition number of the springs' stiffness against rigid movement


class Springs(NamedTuple):
    """Vertical springs. `reading` and `spreading` have a row over the deflection shapes for each,
    and `forces` are what they carry at the coupled settlement."""

    reading: Sparse
    spreading: Sparse
    stiffnesses: Floats
    forces: Floats


def change_on_springs(
    raft: RaftModel, building: Building | None, reactions: Floats, springs: Sequence[Springs]
) -> tuple[Floats, Floats]:
    """The deflection shapes' coefficients and the nodes' moments (xx yy xy) that the springs add.

    `reactions` is the work of the coupled reactions on each deflection shape.
    """
    meshed, plate = raft.meshed, raft.plate
    unbalanced = reactions - sum(each.forces @ each.spreading for each in springs)
    forcing = [diagonal(each.stiffnesses) @ each.reading for each in springs]
    spreading = [each.spreading for each in springs]
    if building:
        bases = Ports((), 0, building.columns(3)).on_plate(meshed.mesh, meshed.patches, 0.0)
        kept = (6 * np.arange(len(building.bases))[:, None] + np.arange(3)).ravel()
        forcing.append(Sparse(building.matrix[np.ix_(kept, kept)]) @ bases)
        spreading.append(bases)
    force, spread = stacked(forcing), stacked(spreading).T
    rigid = Bodies.of_raft(raft.raft.outline, np.empty((0, 2)), 3).shapes(meshed.mesh)
    bent = raft.raft.compliance * plate.coefficients
    # The springs' forces stay as unknowns, since a wide spring would fill the matrix.
    loading, own = plate.coefficients.T @ spread, scipy.sparse.eye_array(force.shape[0])
    blocks = [[plate.stiffness, loading], [-force @ bent, own]]
    factor = splu(scipy.sparse.block_array(blocks, format="csc"))
    size = plate.stiffness.shape[0]
    cases = np.zeros((size + force.shape[0], 1 + rigid.shape[1]))
    cases[:size, 0], cases[size:, 1:] = unbalanced @ plate.coefficients, (force @ rigid).toarray()
    solved = factor.solve(cases)
    resultants = (rigid.T @ spread) @ solved[size:]
    if not np.linalg.cond(resultants[:, 1:]) < SINGULAR:
        raise SolverError("the springs do not hold the raft up")
    movement = np.linalg.solve(resultants[:, 1:], unbalanced @ rigid - resultants[:, 0])
    deformation = solved[:size] @ np.append(1.0, movement)
    moments = meshed.recovery.values @ (plate.moments @ deformation).reshape(-1, 3)
    return bent @ deformation + rigid @ movement, moments
