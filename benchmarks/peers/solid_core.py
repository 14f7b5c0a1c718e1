"""A raft with a core on a bed of springs, by scikit-fem's twenty-node bricks.

It gives the values in data/walls.toml: `python -m benchmarks.peers.solid_core SIZE`, where SIZE is
the bricks' greatest length in plan, in m. A quarter is meshed. Each of its two planes is one of
symmetry or of antisymmetry, and a load on one quarter alone is the mean of the four cases.
"""

import itertools
import math
import sys
from typing import Any

import numpy as np
import skfem
from scipy.sparse.linalg import splu
from skfem.models.elasticity import lame_parameters, linear_elasticity

HALF_RAFT, DEPTH, HALF_CORE, THICKNESS, HEIGHT = 8.0, 0.5, 4.0, 0.25, 5.0
MODULUS, POISSON, BED = 3e7, 0.2, 5e3
PRESSURE = 1000.0  # on the square from (5, 5) to (7, 7)
PROBES = ((6, 6), (4, 4), (0, 4), (-4, 4), (-4, -4), (0, 0))


def settlements(size: float) -> list[float]:
    """At the probes, on the raft's middle plane."""
    basis = skfem.Basis(_mesh(size), skfem.ElementVector(skfem.ElementHexS2()), intorder=4)
    under = basis.boundary(lambda x: np.isclose(x[2], -DEPTH))
    top = basis.boundary(lambda x: np.isclose(x[2], 0) & np.all(abs(x[:2] - 6) < 1, axis=0))
    stiffness = linear_elasticity(*lame_parameters(MODULUS, POISSON)).assemble(basis)
    stiffness += skfem.BilinearForm(lambda u, v, _: BED * u[2] * v[2]).assemble(under)
    load = skfem.LinearForm(lambda v, _: -PRESSURE * v[2]).assemble(top)
    places, component = basis.doflocs, np.arange(basis.N) % 3
    read = [
        np.flatnonzero(np.isclose(places.T, [abs(x), abs(y), -DEPTH / 2]).all(axis=1))[2]
        for x, y in PROBES
    ]
    total = np.zeros(len(PROBES))
    for signs in itertools.product((1, -1), repeat=2):
        held = np.zeros(basis.N, dtype=bool)
        for axis, sign in enumerate(signs):
            held |= np.isclose(places[axis], 0) & ((component == axis) == (sign > 0))
        # A weak spring in plan stops the sliding that antisymmetry allows, and that nothing loads.
        free, moved = np.flatnonzero(~held), np.zeros(basis.N)
        matrix = stiffness[free][:, free].tocsc()
        matrix.setdiag(matrix.diagonal() + 1e-3 * (component[free] < 2))
        options = {"SymmetricMode": True}
        moved[free] = splu(matrix, "MMD_AT_PLUS_A", 0.0, options=options).solve(load[free])
        total -= moved[read] * np.where(np.array(PROBES) < 0, signs, 1).prod(axis=1) / 4
    return list(total)


def _mesh(size: float) -> Any:
    inner, outer = HALF_CORE - THICKNESS / 2, HALF_CORE + THICKNESS / 2
    plan = _divided(
        [0, inner - 0.3, inner, HALF_CORE, outer, outer + 0.3, 5, 6, 7, HALF_RAFT], size
    )
    levels = _divided([-DEPTH, -DEPTH / 2, 0, 0.15, 0.5, HEIGHT], 1.2 * size)
    mesh = skfem.MeshHex.init_tensor(plan, plan, levels)
    return mesh.remove_elements(
        lambda x: (x[2] > 0) & (abs(np.maximum(x[0], x[1]) - HALF_CORE) > THICKNESS / 2)
    )


def _divided(marks: list[float], size: float) -> Any:
    pieces = [
        np.linspace(a, b, math.ceil((b - a) / size) + 1) for a, b in itertools.pairwise(marks)
    ]
    return np.unique(np.concatenate(pieces))


if __name__ == "__main__":
    print(*(f"{value:.6f}" for value in settlements(float(sys.argv[1]))))
