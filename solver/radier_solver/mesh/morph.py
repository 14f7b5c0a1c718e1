"""Moving a mesh with the forces that it is refined round, without changing how it is connected.

A new mesh would have its rings of nodes round each force's new place and size. A derivative must
see the same, or it includes the error of a force that has slid off its rings.
"""

from collections.abc import Sequence

import numpy as np

from radier_solver.arrays import Floats, Ints
from radier_solver.mesh.mesh import Mesh
from radier_solver.mesh.plan import Focus, MeshPlan
from radier_solver.mesh.seeds import first_rings, ring_layout

ON_RING = 1e-9  # of the first ring's radius


def morphed(
    mesh: Mesh,
    coarsening: float,
    nearest: Ints,
    old: tuple[MeshPlan, Sequence[Focus]],
    new: tuple[MeshPlan, Sequence[Focus]],
) -> Mesh:
    """From one plan to another, in which the given foci have changed a little.

    `nearest` is the one of those nearest to each node. A node moves only if all its triangles lie
    nearest to its own focus, so that every change can be put down to one focus by where it is.
    """
    before, after = (_rings(*each, coarsening)[nearest] for each in (old, new))
    arms, reaches = mesh.nodes - before[:, :2], [0, *(row[0] for row in ring_layout(old[0]))]
    moves = (np.abs(np.hypot(*arms.T)[:, None] / before[:, 2:] - reaches) < ON_RING).any(axis=1)
    moves[mesh.triangles[np.ptp(nearest[mesh.triangles], axis=1) > 0]] = False
    moves[mesh.triangles[mesh.on_edge]] = False
    for x, y, radius in set(old[0].foci) - set(old[1]):  # the smaller force has the common centre
        moves &= (mesh.nodes != (x, y)).any(axis=1) | (before[:, 2] < radius)
    shifts = after[:, :2] - before[:, :2] + arms * (after[:, 2:] / before[:, 2:] - 1)
    return Mesh(mesh.outline, mesh.nodes + moves[:, None] * shifts, mesh.triangles, mesh.size, mesh)


def _rings(plan: MeshPlan, foci: Sequence[Focus], coarsening: float) -> Floats:
    rings = dict(zip(sorted(set(plan.foci)), first_rings(plan, coarsening), strict=True))
    return np.array([rings[focus] for focus in foci])
