"""Case B as a 3D continuum of 20-node bricks, in kN and m with z downward.

The raft slides on the ground and is built into the piles. The mesh is an extrusion, so each body's
stiffness is a sum of Kronecker products of a matrix in plan and one in depth. Like Radier, it
makes no use of symmetry.
"""

import logging
from collections import defaultdict
from itertools import product

import numpy as np
import scipy.sparse
from pypardiso import PyPardisoSolver
from skfem import Basis, BilinearForm, ElementLineMini, ElementQuadP, LinearForm, MeshLine1

from benchmarks.peers import continuum_mesh as geometry

PRESSURE = 150.0
TOLERANCE = 1e-6
POSITIVE_DEFINITE = 2  # PARDISO's code for it
HELD = -1

logging.getLogger("skfem").setLevel(logging.ERROR)  # it would suggest another quadratic element


def _lame(modulus, poisson):
    shear = modulus / (2 + 2 * poisson)
    return np.array([2 * shear * poisson / (1 - 2 * poisson), shear])


SOIL, CONCRETE = _lame(3e4, 0.3), _lame(3e7, 0.2)


class Extrusion:
    """The mesh, and which parts of it are pile and raft."""

    def __init__(self):
        self.plan = geometry.plan_mesh()
        self.cells = self.plan.dofs.element_dofs
        self.points = self.plan.doflocs.T
        self.reach = np.abs(self.points).max(axis=1)
        nearest_pile = geometry.PITCH * np.clip(np.round(self.points / geometry.PITCH), -1, 1)
        self.in_pile = np.hypot(*(self.points - nearest_pile).T) < geometry.RADIUS + TOLERANCE
        self.in_raft = self.reach < geometry.HALF_WIDTH + TOLERANCE
        self.is_vertex = np.isin(np.arange(len(self.points)), self.cells[:4])

        # The raft has two levels of its own, after the ground's; each slice adds a bubble.
        self.levels = np.append(geometry.ground_levels(), [-geometry.THICKNESS, 0.0])
        self.base, self.top, self.soffit = range(len(self.levels))[-3:]
        uppers = np.array([*range(self.base), self.top])
        self.column = MeshLine1(self.levels[None], np.array([uppers, uppers + 1]))
        self.middles = self.levels[self.column.t].mean(axis=0)
        self.beside_shaft = (self.middles > 0) & (self.middles < geometry.LENGTH)

    def basis(self, region):
        """Over the cells whose middle is among the points of `region`."""
        cells = np.flatnonzero(region[self.cells[8]])
        return Basis(self.plan, ElementQuadP(2), intorder=5, elements=cells)

    def body(self, region, slices, lame):
        """The factors of its stiffness, as (in plan, in depth)."""
        in_plan = _integrals(self.basis(region), 2)
        down = Basis(self.column, ElementLineMini(), intorder=4, elements=np.flatnonzero(slices))
        in_depth = _integrals(down, 1)
        unit, grouped = np.eye(3), defaultdict(int)
        for i, j in product(range(3), repeat=2):
            pair = np.outer(unit[i], unit[j])
            moduli = scipy.sparse.coo_matrix(lame[0] * pair + lame[1] * (pair.T + (i == j) * unit))
            # A derivative in plan goes with a value in depth, and the reverse.
            grouped[int(i != 2), int(j != 2)] += scipy.sparse.kron(in_plan[i, j], moduli, "csr")
        return [(matrix, in_depth[key]) for key, matrix in grouped.items()]

    def equations(self):
        """(point, depth function, direction): the number of each unknown, or `HELD`."""
        bubbles = len(self.levels)
        active = np.ones((len(self.points), bubbles + len(self.middles), 3), dtype=bool)
        active[np.ix_(~self.in_raft, [self.top, -1])] = False
        active[:, [self.base, self.soffit]] = False
        active[self.reach > geometry.EXTENT - TOLERANCE] = False
        # Leaving these out turns 27 nodes into 20.
        active[self.cells[8]] = False
        active[~self.is_vertex, bubbles:] = False
        numbers = np.full(active.shape, HELD, dtype=np.int32)
        numbers[active] = np.arange(active.sum())

        soffit = numbers[:, self.soffit]
        soffit[self.in_raft, 2] = numbers[self.in_raft, 0, 2]
        soffit[self.in_pile] = numbers[self.in_pile, 0]
        sliding = active[:, self.top] & (soffit == HELD)
        soffit[sliding] = active.sum() + np.arange(sliding.sum())
        return numbers


def solve():
    """The settlement at the centre and at a corner, and the piles' share of the load."""
    mesh = Extrusion()
    numbers = mesh.equations()
    rows = numbers.transpose(0, 2, 1).reshape(-1, numbers.shape[1])
    bodies = (
        mesh.body(np.ones_like(mesh.in_raft), mesh.middles > 0, SOIL),
        mesh.body(mesh.in_pile, mesh.beside_shaft, CONCRETE - SOIL),
        mesh.body(mesh.in_raft, mesh.middles < 0, CONCRETE),
    )
    stiffness = sum(_upper_half(body, rows) for body in bodies)

    areas = LinearForm(lambda test, _: test).assemble(mesh.basis(mesh.in_raft))
    loads, loaded = np.zeros(stiffness.shape[0]), numbers[:, mesh.top, 2]
    loads[loaded[loaded != HELD]] = PRESSURE * areas[loaded != HELD]
    solver = PyPardisoSolver(mtype=POSITIVE_DEFINITE, size_limit_storage=0)
    movements = np.append(solver.solve(stiffness, loads), 0.0)[rows]
    solver.free_memory(everything=True)

    piles = mesh.body(mesh.in_pile, mesh.beside_shaft, CONCRETE)
    at_heads = sum(plan @ (movements @ depth.toarray()[0]) for plan, depth in piles)
    share = at_heads[2::3][mesh.is_vertex].sum() / (PRESSURE * (2 * geometry.HALF_WIDTH) ** 2)
    probes = [np.hypot(*(mesh.points - at).T).argmin() for at in (0, geometry.HALF_WIDTH)]
    return [*movements[2::3, 0][probes], share]


def _integrals(basis, axes):
    """Of products of shape functions, each differentiated along an axis or, past the last, not."""

    def integral(i, j):
        def integrand(trial, test, _):
            return (test.grad[i] if i < axes else test) * (trial.grad[j] if j < axes else trial)

        return BilinearForm(integrand).assemble(basis)

    return {pair: integral(*pair) for pair in product(range(axes + 1), repeat=2)}


def _upper_half(body, rows):
    in_plan, in_depth = zip(*body, strict=True)
    plan_places, plan_values = _on_one_pattern(in_plan)
    depth_places, depth_values = _on_one_pattern(in_depth)
    row, column = (rows[:, d][p] for p, d in zip(plan_places, depth_places, strict=True))
    kept = (row != HELD) & (row <= column)
    values, order = (plan_values.T @ depth_values)[kept], rows.max() + 1
    return scipy.sparse.csr_matrix((values, (row[kept], column[kept])), shape=(order, order))


def _on_one_pattern(matrices):
    places = sum(map(abs, matrices)).nonzero()
    return places, np.array([np.ravel(matrix[places]) for matrix in matrices])
