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


def elastic_forces(system: System, loading: Loading) -> Floats:
    """The forces that there would be with no limits."""
    return loading.start + system.solve(*loading.initial)[0]


def proportional(system: System, loading: Loading) -> State:
    """As if loaded in proportion from nothing, with no contact unloading on the way."""
    if (limits := loading.assembly.limits) is None:
        free = np.full(len(loading.start), FREE)
        return _refined(loading, free, ConstrainedSystem(system, free[:0]), np.empty(0))
    if limits.friction:
        return _with_friction(system, loading, limits)
    problem = BoundedProblem(system, elastic_forces(system, loading), limits.lower, limits.upper)
    trial = problem.solve()
    return _refined(loading, trial.active, trial.system, problem.bound(trial.active))


def _with_friction(system: System, loading: Loading, limits: Limits) -> State:
    active, held, gaps, tangent = friction.solve(system, limits, elastic_forces(system, loading))
    slip, bounds = -gaps, friction.bound_values(limits, active)[held]
    slip[held] = 0.0
    return replace(
        _refined(loading, active, ConstrainedSystem(system, held), bounds, slip), tangent=tangent
    )


def after_slip(system: System, loading: Loading, plastic: PlasticState) -> State:
    """With the slip that a history has left. Contacts that are open are put on their bounds
    exactly."""
    limits = loading.assembly.limits
    assert limits
    opened = (plastic.slip != plastic.permanent) | (limits.lower == limits.upper)
    held = ConstrainedSystem(system, np.flatnonzero(opened))
    slip = np.where(opened, plastic.permanent, plastic.slip)
    state = _refined(loading, AT_LOWER * opened, held, limits.lower[opened], slip, plastic)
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
    slip: Floats | float = 0.0,
    plastic: PlasticState | None = None,
) -> State:
    start, held, (residual, unbalanced) = loading.start, system.held, loading.initial
    step = system.solve(residual - slip, unbalanced, bounds - start[held])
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
