"""Biot's consolidation under a quarter of a piled raft, by finite elements. z is downward.

It shares no code with Radier's solver. The bricks are Taylor and Hood's, with 27 nodes for
displacement and 8 for pore pressure. Water and grains are incompressible, the whole surface drains,
and the rough rigid base is sealed. The raft and the piles are solid, impermeable concrete. The raft
slides on the ground and is built into the piles. The load is put on at once:

    K u − Q p = f,        d(Qᵀ u)/dt + H p = 0,        Qᵀ u = 0 at first.

Each time is reached from 0 in equal steps of Alexander's two-stage method, which damps the sudden
start and needs one factorisation.
"""

import logging
import math
from functools import cached_property
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from pypardiso import PyPardisoSolver
from skfem import (
    Basis,
    BilinearForm,
    ElementLineP1,
    ElementLineP2,
    ElementQuad1,
    ElementQuad2,
    MeshLine1,
    MeshQuad2,
)

YEAR, WATER = 365.25 * 86400, 9.81
CONCRETE = 3e7, 0.2
STEPS, STAGE = 6, 1 - math.sqrt(0.5)
PRESSURE_UNIT = 1e5  # kPa, which balances the equations
INDEFINITE = -2  # PARDISO's code for a symmetric matrix that is
NEAR = 1e-6

logging.getLogger("skfem").setLevel(logging.ERROR)


class Quarter(NamedTuple):
    """A mesh in plan, with which of its cells are `loaded` and which are `piled`, and the `levels`
    that it is drawn through. `layers` are (thickness, E, ν, permeability). With no `thickness`
    there is no raft, and the load is flexible. `outer` marks the points of the far boundary."""

    plan: MeshQuad2
    loaded: np.ndarray
    piled: np.ndarray
    outer: object
    levels: np.ndarray
    layers: list
    pressure: float
    thickness: float = 0.0
    length: float = 0.0


class Poroelastic:
    def __init__(self, quarter):
        self.quarter, count = quarter, len(quarter.levels)
        # The raft has two slices, on levels of its own after the ground's.
        above = (quarter.thickness or 1.0) * np.array([-1, -0.5, 0])
        uppers = np.array([*range(count - 1), count, count + 1])
        levels = np.append(quarter.levels, above)
        self.column = MeshLine1(levels[None], np.array([uppers, uppers + 1]))
        self.middles = levels[self.column.t].mean(axis=0)
        self.top, self.soffit = count, count + 2
        self.points = Basis(quarter.plan, ElementQuad2()).doflocs.T
        self.shaft = quarter.piled, (self.middles > 0) & (self.middles < quarter.length)

    def results(self, years, probes):
        """(time, the settlement at each probe and then the load on the quarter's pile). A time of
        infinity is drained."""
        nodes = [np.hypot(*(self.points - at).T).argmin() for at in probes]
        rows = []
        for time in years:
            moved = self.spread @ self._displacements(time * YEAR)
            at_surface = (self.pile @ moved).reshape(-1, len(self.points), 3)[0]
            rows.append([*moved[2::3][nodes], at_surface[:, 2].sum()])
        return np.array(rows)

    @cached_property
    def ground(self):
        """Each part of the ground, as its cells, its slices and its layer's properties."""
        piled, shaft = self.shaft
        depths = np.cumsum([0, *(layer[0] for layer in self.quarter.layers)])
        parts = []
        for (upper, lower), layer in zip(pairwise(depths), self.quarter.layers, strict=True):
            own = (self.middles > upper) & (self.middles < lower)
            parts += [(~piled, own, layer), (piled, own & ~shaft, layer)]
        return [part for part in parts if part[0].any() and part[1].any()]

    @cached_property
    def pile(self):
        size = 3 * len(self.points) * Basis(self.column, ElementLineP2()).N
        return self._stiffness(*self.shaft, *CONCRETE) if self.quarter.length else _nil(size)

    @cached_property
    def whole_stiffness(self):
        bodies = [self._stiffness(cells, own, *layer[1:3]) for cells, own, layer in self.ground]
        if self.quarter.thickness:
            bodies.append(self._stiffness(self.quarter.loaded, self.middles < 0, *CONCRETE))
        return sum(bodies, self.pile)

    @cached_property
    def spread(self):
        """From the unknown displacements to those of every (level, point, direction)."""
        quarter = self.quarter
        free = (self.whole_stiffness.diagonal() > 0).reshape(-1, len(self.points), 3)
        in_raft = free[self.top, :, 2].copy()
        free[len(quarter.levels) - 1] = False
        free[:, :, :2] &= (self.points > NEAR) & ~quarter.outer(self.points)[:, None]
        tied = np.zeros_like(free[0])
        tied[in_raft, 2] = True
        tied[quarter.plan.dofs.element_dofs[:, quarter.piled]] = True
        free[self.soffit] &= ~tied
        numbers = np.where(free, free.cumsum().reshape(free.shape) - 1, -1)
        numbers[self.soffit][tied] = numbers[0][tied]
        rows = np.flatnonzero(numbers >= 0)
        places = rows, numbers.ravel()[rows]
        return sp.csr_matrix((np.ones(len(rows)), places), (free.size, free.sum()))

    @cached_property
    def equations(self):
        """K, Q, H and f."""
        coupling, flow = 0, 0
        for cells, slices, layer in self.ground:
            for axis, (plan, depth) in enumerate(self._factors(cells, slices, 2, 1, _DIVERGENCE)):
                coupling += sp.kron(depth, sp.kron(plan, np.eye(3)[:, [axis]]), "csr")
            for plan, depth in self._factors(cells, slices, 1, 1, _LAPLACIAN):
                flow += sp.kron(depth, plan, "csr") * layer[3] / WATER
        wet = flow.diagonal() > 0
        wet[: self.quarter.plan.nvertices] = False  # the surface drains
        ((areas, _),) = self._factors(self.quarter.loaded, self.middles > 0, 2, 2, [(3, 3)])
        loads = np.zeros(self.spread.shape[0]).reshape(-1, len(self.points), 3)
        level = self.top if self.quarter.thickness else 0
        loads[level, :, 2] = self.quarter.pressure * np.ravel(areas.sum(axis=1))
        return (
            self.spread.T @ self.whole_stiffness @ self.spread,
            self.spread.T @ coupling[:, wet] * PRESSURE_UNIT,
            flow[wet][:, wet] * PRESSURE_UNIT**2,
            self.spread.T @ loads.ravel(),
        )

    def _displacements(self, seconds):
        stiffness, coupling, flow, loads = self.equations
        if seconds == math.inf:
            coupling, seconds = 0 * coupling, YEAR
        matrix = sp.bmat([[stiffness, -coupling], [-coupling.T, -STAGE * seconds / STEPS * flow]])
        upper, solver = sp.triu(matrix, format="csr"), PyPardisoSolver(mtype=INDEFINITE)
        solver.size_limit_storage = math.inf
        solver.factorize(upper)

        def stage(volumes):
            known = np.append(loads, -volumes)
            found = solver.solve(upper, known)
            assert np.abs(matrix @ found - known).max() < 1e-6 * np.abs(known).max()
            return found[: len(loads)]

        volumes = np.zeros(flow.shape[0])
        for _ in range(STEPS):
            first = coupling.T @ stage(volumes)
            moved = stage(volumes + (1 / STAGE - 1) * (first - volumes))
            volumes = coupling.T @ moved
        solver.free_memory(everything=True)
        return moved

    def _stiffness(self, cells, slices, modulus, poisson):
        shear, unit, pairs = modulus / (2 + 2 * poisson), np.eye(3), [*product(range(3), repeat=2)]
        whole = 0
        for (i, j), (plan, depth) in zip(
            pairs, self._factors(cells, slices, 2, 2, pairs), strict=True
        ):
            pair = np.outer(unit[i], unit[j])
            moduli = shear * (2 * poisson / (1 - 2 * poisson) * pair + pair.T + (i == j) * unit)
            whole += sp.kron(depth, sp.kron(plan, sp.coo_matrix(moduli), "csr"), "csr")
        return whole

    def _factors(self, cells, slices, test_order, trial_order, derivatives):
        """The integral of a product of shape functions is one in plan times one in depth. Each
        function is differentiated along axis 0, 1 or 2, or for 3 not at all."""
        orders, cells, slices = (trial_order, test_order), *map(np.flatnonzero, (cells, slices))
        quads, lines = (ElementQuad1, ElementQuad2), (ElementLineP1, ElementLineP2)
        plan = [
            Basis(self.quarter.plan, quads[n - 1](), intorder=5, elements=cells) for n in orders
        ]
        depth = [Basis(self.column, lines[n - 1](), intorder=4, elements=slices) for n in orders]
        for i, j in derivatives:
            yield _integral(plan, i, j, 2), _integral(depth, (i - 2) % 4, (j - 2) % 4, 1)


_DIVERGENCE, _LAPLACIAN = [(axis, 3) for axis in range(3)], [(axis, axis) for axis in range(3)]


def _integral(bases, i, j, axes):
    def integrand(trial, test, _):
        return (test.grad[i] if i < axes else test) * (trial.grad[j] if j < axes else trial)

    return BilinearForm(integrand).assemble(*bases)


def _nil(size):
    return sp.csr_matrix((size, size))
