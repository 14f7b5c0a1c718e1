"""Loading and unloading, a step at a time, with plastic slip at the contacts.

    q = elastic forces − G slip,        G the forces' response to a unit gap.

Ferro et al. put the stress beyond yield back as a load until none is left. Where that iteration
ends, the forces are elastic less the effect of the slip, none is beyond yield, and slip is normal
to the yield surface. Those are the conditions for the minimum of a strictly convex energy, so any
method that meets them finds the same forces. Newton's method on an augmented Lagrangian
(Rockafellar 1976) does so in a few steps, however near collapse.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Floats, Ints
from radier_solver.contact.limits import Limits
from radier_solver.errors import SelfCheckError
from radier_solver.linalg.cholesky import cholesky_solve, factorise
from radier_solver.linalg.system import System

PENALTIES = (*(10.0**n for n in range(2, 10)), *[1e10] * 12)  # over a contact's own flexibility
MOST_STEPS = 60
SETTLED, UNLOADED = 1e-11, 1e-7  # of the largest force


class PlasticState(NamedTuple):
    """`slip` is all that the structure has moved past the soil, and `permanent` the part that
    stays when the load goes, as a gap that merely opened does not.
    `radius` is each site's yield radius."""

    slip: Floats
    permanent: Floats
    radius: Floats

    @classmethod
    def virgin(cls, limits: Limits) -> "PlasticState":
        none = np.zeros(len(limits.site))
        return cls(none, none, np.ones(len(limits.hardening)))


def advance(system: System, limits: Limits, before: PlasticState, elastic: Floats) -> PlasticState:
    """The state under a new load, given the forces that it would cause if nothing had slipped."""
    trial = elastic - system.relief(before.permanent)
    step = _Step(system, limits, before.radius, trial, np.abs(elastic).max() + np.abs(trial).max())
    slip = step.solve(before.slip - before.permanent)
    # A force that rests on its upper bound can slip backward by a rounding error.
    unloaded = trial - system.relief(slip) <= UNLOADED * step.scale
    opened = (slip < 0) & (limits.lower == 0) & unloaded
    radius = before.radius + limits.hardening * limits.norms(slip * limits.capacity)
    return PlasticState(
        before.permanent + slip, before.permanent + np.where(opened, 0.0, slip), radius
    )


class _Flow(NamedTuple):
    """The slip that forces call for, and its tangent: the stiffness `along` the `direction` of
    flow and `across` it. Both are zero where nothing yields."""

    slip: Floats
    direction: Floats
    along: Floats
    across: Floats


@dataclass(eq=False)
class _Step:
    system: System
    limits: Limits
    radius: Floats
    trial: Floats
    scale: float

    def __post_init__(self) -> None:
        self._stiffness = np.zeros(len(self.trial))  # known once a force has passed its limit
        self._earlier, self._penalty = np.zeros(len(self.trial)), 1.0

    def solve(self, slip: Floats) -> Floats:
        self._note_stiffness(np.flatnonzero(slip))
        self._earlier, forces = slip, self.trial - self.system.relief(slip)
        for self._penalty in PENALTIES:
            slip, forces = self._newton(slip, forces)
            beyond = np.abs(slip - self._earlier) * self._stiffness / self._penalty
            if beyond.max() <= SETTLED * self.scale:
                return slip
            self._earlier = slip
        raise SelfCheckError("the yielding contacts did not settle: the load is too near collapse")

    def _newton(self, slip: Floats, forces: Floats) -> tuple[Floats, Floats]:
        for _ in range(MOST_STEPS):
            change = self._direction(slip, self._flow(forces))
            relief = self.system.relief(change)
            if np.abs(relief).max() <= SETTLED * self.scale:
                return slip + change, forces - relief
            share = self._line_search(slip, forces, change, relief)
            slip, forces = slip + share * change, forces - share * relief
            if share * np.abs(relief).max() <= SETTLED * self.scale:
                break  # rounding hides the way down
        return slip, forces

    def _direction(self, slip: Floats, flow: _Flow) -> Floats:
        active, change = np.flatnonzero(flow.along), np.where(flow.along == 0, -slip, 0.0)
        site, capacity = self.limits.site[active], self.limits.capacity[active]
        direction, across = capacity * flow.direction[active], capacity**2 * flow.across[active]
        (grouped,) = np.nonzero(site >= 0)
        one, other = grouped[np.array(np.nonzero(site[grouped, None] == site[grouped]))]
        radial = (flow.along - flow.across)[active[one]] * direction[one] * direction[other]
        short = (flow.slip - slip)[active]
        right = across * short + np.bincount(one, radial * short[other], len(active))
        matrix = self.system.gap_responses(active, active)
        matrix[one, other] += radial
        matrix[np.diag_indices_from(matrix)] += across
        right -= self.system.relief(change)[active]
        change[active] = cholesky_solve(factorise(matrix), right)
        return change

    def _line_search(self, slip: Floats, forces: Floats, change: Floats, relief: Floats) -> float:
        """The share of a step that ends near the least energy, whose slope rises along it."""

        def slope(share: float) -> float:
            called_for = self._flow(forces - share * relief).slip
            return float(relief @ (slip + share * change - called_for))

        start, low, high, share = -slope(0.0), 0.0, 1.0, 1.0
        for _ in range(50):
            here = slope(share)
            if here <= 1e-3 * start and (share == 1 or here >= -0.3 * start):
                break
            low, high = (share, high) if here < 0 else (low, share)
            share = (low + high) / 2
        return share

    def _flow(self, forces: Floats) -> _Flow:
        limits = self.limits
        pushed = forces + self._earlier * self._stiffness / self._penalty
        beyond = pushed - np.clip(pushed, limits.lower, limits.upper)
        lengths = limits.norms(pushed / limits.capacity)
        over = limits.spread(np.maximum(lengths - self.radius, 0), 0.0)
        length = np.maximum(limits.spread(lengths, 1.0), 1e-300)
        beyond += pushed * over / length
        yielding = (beyond != 0) | (over > 0)
        self._note_stiffness(np.flatnonzero(yielding & (self._stiffness == 0)))
        along = self._stiffness / self._penalty / limits.capacity**2
        along = np.where(yielding, along + limits.spread(limits.hardening, 0.0), 0.0)
        slip = np.divide(beyond / limits.capacity**2, along, where=yielding, out=0 * along)
        across = along * np.divide(length, over, where=over > 0, out=np.ones(len(over)))
        return _Flow(slip, pushed / limits.capacity / length, along, across)

    def _note_stiffness(self, new: Ints) -> None:
        """Note the stiffness at these forces; a site has one, in units of its capacities."""
        site, capacity = self.limits.site, self.limits.capacity
        new = np.union1d(new, np.flatnonzero(np.isin(site, site[new]) & (site >= 0)))
        if not len(new):
            return
        own = self.system.gap_stiffness(new) / capacity[new] ** 2
        _, group = np.unique(np.where(site[new] < 0, -1 - new, site[new]), return_inverse=True)
        mean = np.bincount(group, own) / np.bincount(group)
        self._stiffness[new] = np.maximum(mean[group], 1e-300) * capacity[new] ** 2
