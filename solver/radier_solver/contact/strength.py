"""What limits the contact forces, where several of them yield together."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse

from radier_solver.arrays import Bools, Floats, Ints, sparse
from radier_solver.contact.capacity import UNBOUNDED, Collapse
from radier_solver.errors import SelfCheckError

BRACKET = 1e-5  # between the lower and the upper bound on the collapse load
MOST_CUTS = 80


@dataclass(frozen=True, eq=False)
class Strength:
    """Each force has its own bounds, or belongs to a `site` (else −1) that yields as a whole.

    A site yields when its forces, each over its `capacity`, make a vector of length 1. That length
    then grows by `hardening` times the site's plastic work over it.
    """

    lower: Floats
    upper: Floats
    site: Ints
    capacity: Floats
    hardening: Floats

    @cached_property
    def grouped(self) -> Bools:
        return self.site >= 0

    def lengths(self, vectors: Floats) -> Floats:
        """By site, from a value for every force."""
        squares = vectors[self.grouped] ** 2
        return np.sqrt(np.bincount(self.site[self.grouped], squares, len(self.hardening)))

    def spread(self, by_site: Floats, elsewhere: float) -> Floats:
        """Each site's value on each of its forces."""
        return np.asarray(np.append(by_site, elsewhere)[self.site])

    def collapse(self, modes: Floats, resultant: Floats) -> Collapse:
        """Each site's sphere is filled from within by the directions that the mechanism asks for.

        The forces give a lower bound on the load, and the mechanism an upper one. The lower is
        returned once the two meet. A site that hardens has no limit.
        """
        size = np.abs(resultant).max()
        limited = self.spread(self.hardening, 1.0) == 0
        if not size:
            return Collapse.never(modes)
        own, rays = np.flatnonzero(~limited), np.flatnonzero(limited)
        axes = sparse(self.capacity[rays], rays, np.arange(len(rays)), (len(modes), len(rays)))
        directions, sites = scipy.sparse.hstack([axes, -axes]), np.tile(self.site[rays], 2)
        bounds = np.column_stack([self.lower[own], self.upper[own]]) / size
        for _ in range(MOST_CUTS):
            found = _greatest_load(modes[own], bounds, modes, directions, sites, resultant)
            if found is None:
                return Collapse.never(modes)
            factor, mechanism, alone, shares = found
            slip = np.where(limited, self.capacity * (modes @ mechanism), 0.0)
            work, forces = self.lengths(slip), directions @ shares
            forces[own] = alone
            if work.sum() - forces[rays] @ (modes[rays] @ mechanism) <= BRACKET * factor:
                return Collapse(factor, mechanism, forces)
            best = self.capacity * slip / np.maximum(self.spread(work, 1.0), 1e-300)
            more = sparse(best[rays], rays, self.site[rays], (len(modes), len(work)))
            directions = scipy.sparse.hstack([directions, more])
            sites = np.append(sites, np.arange(len(work)))
        raise SelfCheckError("the bounds on the collapse load did not meet")


def _greatest_load(
    alone: Floats, bounds: Floats, modes: Floats, directions: Any, sites: Ints, resultant: Floats
) -> tuple[float, Floats, Floats, Floats] | None:
    """The load factor, the mechanism, the lone forces, and each direction's share of its site."""
    from scipy.optimize import linprog  # slow to import

    size, count, lone = np.abs(resultant).max(), len(sites), len(alone)
    columns = [alone.T, directions.T.dot(modes).T / size, -resultant[:, None] / size]
    balance = scipy.sparse.csr_array(np.hstack(columns))
    shape = (sites.max(initial=0) + 1, lone + count + 1)
    whole = sparse(np.ones(count), sites, lone + np.arange(count), shape)
    limits = np.vstack([bounds, np.tile([0, math.inf], (count + 1, 1))])
    gain = np.append(np.zeros(lone + count), -1.0)
    solve: Any = linprog  # whose stubs take neither sparse matrices nor an array of bounds
    ceilings, zeros = np.ones(shape[0]), np.zeros(len(resultant))
    result = solve(gain, whole, ceilings, balance, zeros, limits, options={"presolve": False})
    if result.status == UNBOUNDED:
        return None
    if result.x is None:
        raise SelfCheckError(f"the collapse load could not be found: {result.message}")
    factor = max(0.0, float(result.x[-1]))
    return factor, result.eqlin.marginals / size, result.x[:lone] * size, result.x[lone:-1]
