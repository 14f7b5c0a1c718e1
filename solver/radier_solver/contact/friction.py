"""A rough base: shear that friction bounds by the pressure, or that ends where the raft lifts.

    ‖shear‖ ≤ coefficient × pressure,        and a patch slips only along its shear, at that bound.

A bound that follows the answer leaves no energy to minimise. Newton's method on the equations of
Alart and Curnier (1991) usually finds the state in a few steps. If it does not, or if shafts yield
as sites, the bounds are fixed, that convex problem is solved, and its answer sets them again.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import lu_factor, lu_solve

from radier_solver import parallel
from radier_solver.arrays import Bools, Floats, Ints
from radier_solver.contact import yielding
from radier_solver.contact.bounded import AT_LOWER, FREE, TOLERANCE, exchanged
from radier_solver.contact.collapse import find_collapse
from radier_solver.contact.limits import Friction, Limits
from radier_solver.contact.yielding import PlasticState
from radier_solver.errors import CollapseError, SelfCheckError
from radier_solver.linalg.system import ConstrainedSystem, Step, System

MOST_STEPS, MOST_ROUNDS = 40, 60
SETTLED = 1e-10  # of the largest force
DRAG = 1e-9  # of a patch's stiffness; it keeps a step finite while the whole base slips
HOLDS = 1 + 1e-9  # the least load factor that is not collapse
LIFTINGS = 2  # a bonded patch that has lifted this often is on the margin, and stays unbonded


@dataclass(frozen=True, eq=False)
class Tangent:
    """The equations near one state: some forces are `held`, and some patches are `sliding`.

    Each of those slides in its `direction`, where its shear follows its pressure, and resists
    sliding across that with its `stiffness`.
    """

    system: System
    friction: Friction
    held: Ints
    sliding: Ints
    directions: Floats
    stiffnesses: Floats

    @cached_property
    def where(self) -> Ints:
        """The forces that have gaps: the held ones, and then x and y for each sliding patch."""
        return np.append(self.held, self.friction.shears[self.sliding])

    def gaps_for(self, forces: Floats, values: Floats, earlier: Floats) -> Floats:
        """Gaps at `where` that bring these forces to obey the equations, with the held ones at
        `values`. `earlier` are the gaps of the last step."""
        right = -self._rows(forces[self.where], forces[self.sliding])
        right[: len(self.held)] += values
        drag = DRAG * self._own * self._rows(earlier[self.where], 0 * forces[self.sliding])
        return np.asarray(lu_solve(self._factor, right + drag, check_finite=False))

    def solve_transposed(self, residual: Floats, resultant: Floats) -> Step:
        """For an adjoint. Its gaps weigh a change of each held force's bound, and at each sliding
        patch's first shear, a change of the bound on that."""
        forces, _ = self.system.solve(residual, resultant)
        weights = -lu_solve(self._factor, forces[self.where], trans=1, check_finite=False)
        gaps, reported, pairs = (
            *np.zeros((2, len(forces))),
            weights[len(self.held) :].reshape(-1, 2),
        )
        reported[self.where] = weights
        gaps[self.where] = np.append(weights[: len(self.held)], pairs[:, None] @ self._axes)
        gaps[self.sliding] -= self._coefficient * pairs[:, 0]
        return Step(*self.system.solve(residual + gaps, resultant), reported)

    @property
    def _coefficient(self) -> float:
        return self.friction.coefficient if len(self.sliding) else 0.0

    @cached_property
    def _axes(self) -> Floats:
        """(sliding patch; along, across; x y)."""
        return np.stack([self.directions, self.directions[:, ::-1] * [-1, 1]], axis=1)

    def _rows(self, at_gaps: Floats, pressures: Floats) -> Floats:
        """The held forces, and for each sliding patch the excess of its shear and that across."""
        pairs = self._axes @ at_gaps[len(self.held) :].reshape(
            len(self.sliding), 2, -1 if len(self.sliding) else 1
        )
        pairs[:, 0] -= self._coefficient * pressures.reshape(pairs[:, 0].shape)
        return np.concatenate([at_gaps[: len(self.held)], pairs.reshape(-1, *at_gaps.shape[1:])])

    @cached_property
    def _own(self) -> Floats:
        return self.system.gap_stiffness(self.where) * (
            np.arange(len(self.where)) >= len(self.held)
        )

    @cached_property
    def _factor(self) -> tuple[Floats, Any]:
        where, responses = self.where, self.system.gap_responses
        matrix = self._rows(responses(where, where), responses(where, self.sliding).T)
        pairs = np.arange(len(self.held), len(where)).reshape(-1, 2)
        springs = DRAG * self._own[pairs] + np.outer(self.stiffnesses, [0, 1])
        matrix[pairs[..., None], pairs[:, None]] += springs[..., None] * self._axes
        with parallel.dense(len(matrix) ** 3):
            return lu_factor(matrix, overwrite_a=True, check_finite=False)


class Sliding(NamedTuple):
    """`active` marks the forces at their own bounds. `tangent` is None if no patch slides."""

    active: Ints
    held: Ints
    gaps: Floats
    tangent: Tangent | None


def solve(system: System, limits: Limits, elastic: Floats, near: Floats | None = None) -> Sliding:
    """As if loaded in proportion from nothing. `elastic` are the forces with no limits, and `near`
    the gaps under forces that differ little from them."""
    if near is not None and (found := _newton(system, limits, elastic, near, settled=True)):
        return found
    if found := _newton(system, limits, elastic, np.zeros(len(elastic))):
        return found
    plastic = _by_rounds(system, limits, PlasticState.virgin(limits), elastic)
    if found := _newton(system, limits, elastic, -plastic.slip, settled=True):
        return found
    raise SelfCheckError("the friction on the raft's base did not settle")


def advance(system: System, limits: Limits, before: PlasticState, elastic: Floats) -> PlasticState:
    """As `yielding.advance`. A patch that has moved sideways takes hold again where it then is."""
    trial = elastic - system.relief(before.permanent)
    guess = before.permanent - before.slip
    found = None if len(limits.hardening) else _newton(system, limits, trial, guess)
    if not found:
        return _by_rounds(system, limits, before, elastic)
    slip, opened = before.permanent - found.gaps, (found.active == AT_LOWER) & (limits.lower == 0)
    return PlasticState(slip, np.where(opened, before.permanent, slip), before.radius)


def with_bounds(limits: Limits, bounds: Floats) -> Limits:
    """With each patch's shear as a site of fixed strength, in place of friction."""
    assert limits.friction
    shears, strong = limits.friction.shears, (bounds > 0) & (bounds < math.inf)
    lower, upper = limits.lower.copy(), limits.upper.copy()
    site, capacity = limits.site.copy(), limits.capacity.copy()
    lower[shears[bounds <= 0]] = upper[shears[bounds <= 0]] = 0.0
    site[shears[strong]] = len(limits.hardening) + np.arange(strong.sum())[:, None]
    capacity[shears[strong]] = bounds[strong, None]
    return Limits(lower, upper, site, capacity, np.pad(limits.hardening, (0, strong.sum())))


def bounds_under(friction: Friction, forces: Floats, rounding: float = 0.0) -> Floats:
    """The greatest shear on each patch. A force of no more than `rounding` presses on none."""
    pressures = forces[: friction.patch_count]
    pressed = pressures > rounding
    return np.multiply(friction.coefficient, pressures, np.zeros(len(pressures)), where=pressed)


def _newton(
    system: System, limits: Limits, trial: Floats, gaps: Floats, settled: bool = False
) -> Sliding | None:
    """From these gaps. If they are `settled`, any bonded patch that has slipped stays unbonded."""
    assert limits.friction
    friction, shears, pressures = (
        limits.friction,
        limits.friction.shears,
        np.s_[: limits.friction.patch_count],
    )
    active = np.sign(gaps).astype(np.int64)
    active[shears] = FREE
    forces, found = trial + system.relief(gaps), None
    liftings = LIFTINGS * (settled & gaps[shears].any(axis=1))
    for _ in range(MOST_STEPS):
        scale, before = np.abs([forces, trial]).max(), active
        active = exchanged(system, limits.lower, limits.upper, active, forces, gaps)
        loose = active[pressures] == AT_LOWER
        liftings = liftings + (loose & (before[pressures] != AT_LOWER))
        sliding, pushed, bounds = np.empty(0, np.int64), np.empty((0, 2)), np.empty(0)
        if friction.coefficient == math.inf:
            loose, error = loose | (liftings >= LIFTINGS), 0.0
        else:
            moved = np.flatnonzero(gaps[shears].any(axis=1))
            stiffness = np.ones(friction.patch_count)
            stiffness[moved] = system.gap_stiffness(shears[moved].ravel()).reshape(-1, 2).mean(1)
            pushed = forces[shears] - stiffness[:, None] * gaps[shears]
            bounds = friction.coefficient * np.clip(forces[pressures], 0, limits.upper[pressures])
            lengths = np.hypot(*pushed.T)
            allowed = pushed * np.minimum(1, bounds / np.maximum(lengths, 1e-300))[:, None]
            error = np.abs(forces[shears] - allowed).max()
            loose |= (forces[pressures] < -TOLERANCE * scale) & (active[pressures] == FREE)
            (sliding,) = np.nonzero((lengths > bounds * (1 + 1e-12)) & ~loose)
        held = np.union1d(np.flatnonzero(active), shears[loose])
        if (
            found
            and np.array_equal(active, before)
            and np.array_equal(held, found.held)
            and error <= SETTLED * scale
        ):
            return found
        if not system.stands_on(~np.isin(np.arange(len(trial)), held)):
            return None
        values, earlier, gaps = bound_values(limits, active)[held], gaps, np.zeros(len(trial))
        if len(sliding):
            over = lengths[sliding] / np.maximum(bounds[sliding], 1e-300) - 1
            across = stiffness[sliding] / over * earlier[shears[sliding]].any(axis=1)
            directions = pushed[sliding] / lengths[sliding, None]
            tangent = Tangent(system, friction, held, sliding, directions, across)
            gaps[tangent.where] = tangent.gaps_for(trial, values, earlier)
        else:
            tangent, gaps[held] = (
                None,
                ConstrainedSystem(system, held).gaps_for(values - trial[held]),
            )
        if not np.isfinite(gaps).all():
            return None
        forces, found = trial + system.relief(gaps), Sliding(active, held, gaps, tangent)
    return None


def bound_values(limits: Limits, active: Ints) -> Floats:
    """The bound that each force is at, or 0."""
    return np.where(active == FREE, 0.0, np.where(active == AT_LOWER, limits.lower, limits.upper))


def _by_rounds(
    system: System, limits: Limits, before: PlasticState, elastic: Floats
) -> PlasticState:
    assert limits.friction
    friction, sites, slip = limits.friction, len(limits.hardening), before.slip
    bonded, bounds = friction.coefficient == math.inf, np.full(friction.patch_count, math.inf)
    # Once the load has gone, the forces may be nothing but rounding.
    scale = np.abs([elastic, system.relief(before.permanent)]).max()
    for _ in range(MOST_ROUNDS):
        fixed = with_bounds(limits, bounds)
        _check_holds(system, fixed, elastic, scale)
        radius = np.pad(before.radius, (0, len(fixed.hardening) - sites), constant_values=1.0)
        after = yielding.advance(system, fixed, before._replace(slip=slip, radius=radius), elastic)
        forces, slip = elastic - system.relief(after.slip), after.slip
        wanted = bounds_under(friction, forces, SETTLED * scale)
        shear = np.hypot(*forces[friction.shears].T)
        slipped = (slip != before.permanent)[friction.shears].any(axis=1) & (not bonded)
        error = np.where(slipped, np.abs(shear - wanted), shear - wanted).max()
        if error <= 100 * SETTLED * scale:
            after.permanent[friction.shears] = slip[friction.shears]
            return after._replace(radius=after.radius[:sites])
        bounds = np.minimum(bounds, wanted) if bonded else wanted
    raise SelfCheckError("the friction on the raft's base did not settle")


def _check_holds(system: System, fixed: Limits, forces: Floats, scale: float) -> None:
    unlimited: Bools = np.isinf(fixed.lower) & np.isinf(fixed.upper) & ~fixed.grouped
    resultant = forces @ system.modes
    if np.abs(resultant).max() > 1e-7 * scale and not system.stands_on(unlimited):
        factor = find_collapse(system.modes, resultant, fixed, HOLDS).load_factor
        if factor <= HOLDS:
            problem = f"the raft slides: it can resist only {factor:.4g} of its horizontal load"
            raise CollapseError(f"{problem} and torsion, with the friction on its base", factor)
