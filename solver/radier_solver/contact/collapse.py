"""The collapse load: the greatest α for which forces within their limits give Cᵀ q = α resultant.

The structure itself is elastic, so by the theorems of limit analysis this is the true collapse
load. With bounds alone it is one linear programme. A site's sphere is filled from within by the
directions that the mechanism asks for, until the forces' lower bound on α meets the mechanism's
upper one.
"""

import math
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from radier_solver.arrays import Floats, Ints, sparse
from radier_solver.contact.limits import Limits
from radier_solver.errors import SelfCheckError

UNBOUNDED = 3  # linprog's status
BRACKET = 1e-5  # between the lower and the upper bound on the collapse load
MOST_CUTS = 80


class Collapse(NamedTuple):
    """`mechanism` is the rigid movement at collapse, scaled so that the load does unit work."""

    load_factor: float
    mechanism: Floats
    forces: Floats


def find_collapse(
    modes: Floats, resultant: Floats, limits: Limits | None, enough: float = math.inf
) -> Collapse:
    """The load factor is infinite if nothing limits it. A site that hardens has no limit.

    Once a factor above `enough` is known to be carried, that is given.
    """
    never = Collapse(math.inf, np.zeros(modes.shape[1]), np.zeros(len(modes)))
    if limits is None or not resultant.any():
        return never
    limited = limits.spread(limits.hardening, 1.0) == 0
    own, rays = np.flatnonzero(~limited), np.flatnonzero(limited)
    axes = sparse(limits.capacity[rays], rays, np.arange(len(rays)), (len(modes), len(rays)))
    directions, sites = scipy.sparse.hstack([axes, -axes]), np.tile(limits.site[rays], 2)
    merged = _Merged(modes[own], limits.lower[own], limits.upper[own])
    # The first mechanism to try is how the sites would move as springs.
    springs = modes[rays].T * limits.capacity[rays] @ modes[rays]
    mechanism = np.linalg.lstsq(springs, resultant)[0] if len(rays) else 0 * resultant
    slip = np.where(limited, limits.capacity * (modes @ mechanism), 0.0)
    for _ in range(MOST_CUTS):
        best = limits.capacity * slip / np.maximum(limits.spread(limits.norms(slip), 1.0), 1e-300)
        more = sparse(best[rays], rays, limits.site[rays], (len(modes), len(limits.hardening)))
        directions = scipy.sparse.hstack([directions, more])
        sites = np.append(sites, np.arange(len(limits.hardening)))
        found = _greatest_load(merged.work, merged.bounds, directions.T @ modes, sites, resultant)
        if found is None:
            return never
        factor, mechanism, alone, shares = found
        slip = np.where(limited, limits.capacity * (modes @ mechanism), 0.0)
        forces = directions @ shares
        forces[own] = merged.spread(alone)
        bracket = limits.norms(slip).sum() - forces[rays] @ (modes[rays] @ mechanism)
        if bracket <= BRACKET * factor or factor > enough:
            return Collapse(factor, mechanism, forces)
    raise SelfCheckError("the bounds on the collapse load did not meet")


class _Merged:
    """Forces within bounds, as the few that do the same work, which make a far smaller programme.

    Those with no bound come first, as one for each mode. Then any that do equal work are one.
    """

    def __init__(self, work: Floats, lower: Floats, upper: Floats) -> None:
        self._free = np.isinf(lower) & np.isinf(upper)
        free, self._lower, self._upper = work[self._free], lower[~self._free], upper[~self._free]
        squares, directions = np.linalg.eigh(free.T @ free)
        firm = squares > 1e-14 * squares[-1]
        self._spreading = free @ (directions[:, firm] / squares[firm])
        alike, self._group = np.unique(work[~self._free], axis=0, return_inverse=True)
        ends = [np.bincount(self._group, each, len(alike)) for each in (self._lower, self._upper)]
        self.work = np.vstack([directions[:, firm].T, alike])
        self.bounds = np.vstack(
            [np.tile([-math.inf, math.inf], (firm.sum(), 1)), np.transpose(ends)]
        )

    def spread(self, merged: Floats) -> Floats:
        """Each takes a share in proportion to its bound, unless others have none on that side."""
        forces, (free, totals) = (
            np.zeros(len(self._free)),
            np.split(merged, self._spreading.shape[1:]),
        )
        room = np.where(totals[self._group] > 0, self._upper, -self._lower)
        endless = np.bincount(self._group, np.isinf(room), len(totals)) > 0
        room = np.where(endless[self._group], np.isinf(room), room)
        whole = np.bincount(self._group, room, len(totals)).clip(1e-300)
        forces[self._free] = self._spreading @ free
        forces[~self._free] = totals[self._group] * (room / whole[self._group])
        return forces


def _greatest_load(
    alone: Floats, bounds: Floats, directions: Floats, sites: Ints, resultant: Floats
) -> tuple[float, Floats, Floats, Floats] | None:
    """The load factor, the mechanism, the lone forces, and each direction's share of its site.

    `alone` and `directions` hold the work of each on the rigid modes.
    """
    from scipy.optimize import linprog  # slow to import, and linear problems never need it

    size, count, lone = np.abs(resultant).max(), len(sites), len(alone)
    balance = np.column_stack([alone.T, directions.T / size, -resultant / size])
    ranges = np.vstack([bounds / size, np.tile([0, math.inf], (count + 1, 1))])
    gain = np.append(np.zeros(lone + count), -1.0)
    problem: dict[str, Any] = {"A_eq": balance, "b_eq": np.zeros(len(resultant)), "bounds": ranges}
    if count:
        shape = (sites.max() + 1, len(gain))
        whole = sparse(np.ones(count), sites, lone + np.arange(count), shape)
        problem |= {"A_ub": whole, "b_ub": np.ones(shape[0])}
    result = linprog(gain, options={"presolve": False}, **problem)
    if result.status == UNBOUNDED:
        return None
    if result.x is None:
        raise SelfCheckError(f"the collapse load could not be found: {result.message}")
    factor = max(0.0, float(result.x[-1]))
    return factor, result.eqlin.marginals / size, result.x[:lone] * size, result.x[lone:-1]
