"""A raft's stiffness in its own plane."""

import numpy as np

from radier_solver.arrays import Floats, Sparse, sparse
from radier_solver.factors.blocks import SparseFactor
from radier_solver.mesh.mesh import Mesh
from radier_solver.plane.elements import Elasticity, stiffness


def membrane_flexibility(mesh: Mesh, poisson: float, thickness: Floats, rows: Sparse) -> Floats:
    """Between rows over the nodes' (x, y) movements, for a unit modulus and a thickness for each
    triangle. Each part is held in three ways, which carry nothing under a load that balances."""
    unknowns, size = (2 * mesh.triangles[..., None] + np.arange(2)).reshape(-1, 6), rows.shape[1]
    loose = np.ones(size)
    for first, second, _ in mesh.props:
        across = np.abs(mesh.nodes[second] - mesh.nodes[first]).argmin()
        loose[[2 * first, 2 * first + 1, 2 * second + across]] = 0.0
    elements = stiffness(mesh.corners, Elasticity.plane_stress(1.0, poisson), thickness)
    elements *= loose[unknowns][..., None] * loose[unknowns][:, None]
    matrix = sparse(elements, unknowns[..., None], unknowns[:, None], (size, size))
    every = np.arange(size)
    factor = SparseFactor.of(Sparse(matrix + sparse(1 - loose, every, every, (size, size))))
    rows = Sparse(rows * loose)
    return factor.between(rows, rows)
