"""The state of a foundation in equilibrium, once it is known which contacts have opened or slipped.

    H q − C m = initial residual + gaps − slip,     Cᵀ q = resultant,     q = bound where held.

The factor's answer is refined against the operator itself, and then checked.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from radier_solver.arrays import Floats, Ints
from radier_solver.contact import friction
from radier_solver.contact.bounded import AT_LOWER, AT_UPPER, FREE, BoundedProblem
from radier_solver.contact.collapse import Collapse, find_collapse
from radier_solver.contact.limits import Limits
from radier_solver.contact.yielding import PlasticState
from radier_solver.errors import SelfCheckError
from radier_solver.foundation.analysis.checks import COMPATIBLE, check_compatible, equilibrium_error
from radier_solver.foundation.analysis.loading import Loading
from radier_solver.linalg.system import ConstrainedSystem, Step, System

SETTLED = 1e-10  # a residual, as a share of the largest settlement, that needs no refinement


@dataclass(frozen=True, eq=False)
class State:
    """`movement` is the amount of each rigid mode, and `deformations` each structure's, for a unit
    stiffness. `active` marks the forces at a bound, which `system` holds there. `error` is the
    unbalanced load, and `gaps` how far the ground has moved past the structure.

    `plastic` is the slip that a history has left, if one was followed. Otherwise `tangent` is there
    if patches slide.
    """

    loading: Loading
    forces: Floats
    movement: Floats
    deformations: dict[str, Floats]
    active: Ints
    system: ConstrainedSystem
    error: float
    gaps: Floats
    plastic: PlasticState | None = None
    tangent: friction.Tangent | None = None

    @cached_property
    def collapse(self) -> Collapse:
        """Under multiples of the load, with the friction that the base has in this state."""
        loading, limits = self.loading, self.loading.assembly.limits
        if not (limits and limits.friction and limits.friction.coefficient < math.inf):
            return loading.collapse
        fixed = friction.with_bounds(limits, friction.bounds_under(limits.friction, self.forces))
        return find_collapse(loading.assembly.kinematics.modes, loading.resultant, fixed)


def elastic_step(system: System, loading: Loading) -> Step:
    """How the forces would change from their start, with no limits."""
    return Step(*system.solve(*loading.initial), np.zeros(len(loading.start)))


def elastic_forces(system: System, loading: Loading) -> Floats:
    """The forces that there would be with no limits."""
    return loading.start + elastic_step(system, loading).forces


def gaps_under(system: System, limits: Limits, elastic: Floats, near: Floats | None) -> Floats:
    """The gaps alone of `proportional`, given the forces that there would be with no limits."""
    if limits.friction:
        return friction.solve(system, limits, elastic, near).gaps
    return BoundedProblem(system, elastic, limits.lower, limits.upper).solve(start=_set(near)).gaps


def _set(gaps: Floats | None) -> Ints | None:
    return None if gaps is None else np.sign(gaps).astype(np.int64)


def proportional(
    system: System, loading: Loading, elastic: Step, near: Floats | None = None
) -> State:
    """As if loaded in proportion from nothing, with no contact unloading on the way. `near` are
    the gaps under a loading that differs little."""
    if (limits := loading.assembly.limits) is None:
        free = np.full(len(loading.start), FREE)
        return _refined(loading, free, ConstrainedSystem(system, free[:0]), np.empty(0), elastic)
    forces = loading.start + elastic.forces
    if limits.friction:
        active, held, gaps, tangent = friction.solve(system, limits, forces, near)
        slip, bounds = -gaps, friction.bound_values(limits, active)[held]
        slip[held] = 0.0
        step = _with_gaps(system, elastic, gaps)._replace(gaps=gaps + slip)
        state = _refined(loading, active, ConstrainedSystem(system, held), bounds, step, slip)
        return replace(state, tangent=tangent)
    problem = BoundedProblem(system, forces, limits.lower, limits.upper)
    trial = problem.solve(start=_set(near))
    step = _with_gaps(system, elastic, trial.gaps)
    return _refined(loading, trial.active, trial.system, problem.bound(trial.active), step)


def _with_gaps(system: System, elastic: Step, gaps: Floats) -> Step:
    forces, movement = system.solve(gaps, 0 * elastic.movement) if gaps.any() else (0.0, 0.0)
    return Step(elastic.forces + forces, elastic.movement + movement, gaps)


def after_slip(system: System, loading: Loading, plastic: PlasticState) -> State:
    """With the slip that a history has left. Contacts that are open are put on their bounds
    exactly."""
    limits = loading.assembly.limits
    assert limits
    opened = (plastic.slip != plastic.permanent) | (limits.lower == limits.upper)
    held = ConstrainedSystem(system, np.flatnonzero(opened))
    slip = np.where(opened, plastic.permanent, plastic.slip)
    (residual, unbalanced), bounds = loading.initial, limits.lower[opened]
    step = held.solve(residual - slip, unbalanced, bounds - loading.start[opened])
    state = _refined(loading, AT_LOWER * opened, held, bounds, step, slip, plastic)
    beyond = limits.norms(state.forces / limits.capacity) / plastic.radius - 1
    if not beyond.max(initial=0.0) <= COMPATIBLE:
        raise SelfCheckError(f"a shaft passes its strength by {beyond.max():.1e} of it")
    state.active[(state.forces >= (1 - COMPATIBLE) * limits.upper) & ~opened] = AT_UPPER
    return state


def _refined(
    loading: Loading,
    active: Ints,
    system: ConstrainedSystem,
    bounds: Floats,
    step: Step,
    slip: Floats | float = 0.0,
    plastic: PlasticState | None = None,
) -> State:
    start, held = loading.start, system.held
    unbalanced = loading.resultant - start @ system.system.modes
    enough = max(SETTLED, 10 * system.system.precision)
    for remaining in range(loading.assembly.settings.refinements, -1, -1):
        residual, deformations, scale = loading.residual(step.forces, step.movement)
        residual += step.gaps - slip
        missing = (bounds - start[held]) - step.forces[held]
        on_bounds = np.abs(missing).sum() <= SETTLED * np.abs(start + step.forces).sum() / 100
        if not remaining or (on_bounds and np.abs(residual).max() <= enough * scale):
            break
        more = system.solve(residual, unbalanced - step.forces @ system.system.modes, missing)
        step = Step(*(old + new for old, new in zip(step, more, strict=True)))
    forces = start + step.forces
    forces[held] = bounds
    scale = max(scale, np.abs(slip).max())
    check_compatible(loading, np.abs(residual).max(), scale, forces, active * step.gaps)
    error = equilibrium_error(loading, forces)
    return State(
        loading,
        forces,
        step.movement,
        deformations,
        active,
        system,
        error,
        step.gaps - slip,
        plastic,
    )
