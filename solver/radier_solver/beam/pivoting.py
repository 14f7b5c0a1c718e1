"""Finding where a beam touches, by block principal pivoting.

    force ≥ 0,    gap ≥ 0,    force × gap = 0    at each contact

Each exchange opens every contact that pulls, and closes every one that has sunk in. On a continuum
the equations are dense, and the raft's solver does it. On a bed each exchange is one banded solve.
Exchanges move a contact zone only about a wavelength at a time, so if a few do not settle it,
Mehrotra's (1992) interior-point method finds the zones.
"""

from collections.abc import Iterator

import numpy as np

from radier_solver.arrays import Bools, Floats
from radier_solver.beam.equations import Equations, State
from radier_solver.beam.model import Continuum
from radier_solver.beam.stability import stands_on
from radier_solver.contact.bounded import FREE, BoundedProblem
from radier_solver.errors import MechanismError, SelfCheckError
from radier_solver.linalg.system import System

TOLERANCE = 1e-9
EXCHANGES = 12
INTERIOR_STEPS = 300
CLOSE, CLOSEST = 1e-10, 1e-26  # shares of the first product of force and gap


def pivot(equations: Equations, touching: Bools) -> tuple[Bools, State]:
    """Which contacts touch, and the state then. `touching` is a first guess."""
    if isinstance(equations.beam.ground, Continuum):
        touching = _dense_contact(equations)
        return touching, solve_touching(equations, touching)
    if found := exchange(equations, touching, EXCHANGES):
        return found
    for touching in interior_guesses(equations):
        if found := exchange(equations, touching, 3):
            return found
    solve_touching(equations, touching)
    raise SelfCheckError("the contact could not be found: the beam is at the point of lifting off")


def solve_touching(equations: Equations, touching: Bools) -> State:
    if not stands_on(equations.beam, equations.contacts.places[touching]):
        raise MechanismError("the beam lifts clear of the ground, and is then free to rock")
    return equations.solve(touching)


def violations(equations: Equations, touching: Bools, state: State, tolerance: float) -> Bools:
    """The contacts that pull, or that have sunk into the ground without a force."""
    squeezes = state.forces / equations.own_stiffness
    settlements = np.abs(equations.coupling @ state.unknowns)
    # Where nothing touches, forces are only rounding; a beam's uplift then gives the scale.
    floor = 1e-12 * settlements.max(initial=0.0)
    pulling = squeezes < -tolerance * squeezes.max(initial=0.0) - floor
    sunk = state.gaps < -tolerance * settlements[touching].max(initial=0.0) - floor
    return np.asarray(np.where(touching, pulling, sunk))


def interior_guesses(equations: Equations) -> Iterator[Bools]:
    """Ever better guesses of which contacts touch, along the interior-point method's path."""
    bonded = equations.solve(np.ones(len(equations.contacts.places), bool))
    force = np.full(len(bonded.forces), np.abs(bonded.forces).max())
    gap = np.full(len(force), np.abs(equations.coupling @ bonded.unknowns).max())
    first = force @ gap
    for _ in range(INTERIOR_STEPS):
        solve, products = equations.factorise(gap, force), force * gap
        touching = force > gap * equations.own_stiffness
        to_force, to_gap, step = _towards(solve(products, True), products, force, gap, touching)
        centring = ((force + step * to_force) @ (gap + step * to_gap) / products.sum()) ** 3
        target = products + min(centring, 1.0) * products.mean() - step * to_force * to_gap
        to_force, to_gap, step = _towards(solve(target, True), target, force, gap, touching)
        force, gap = force + 0.995 * step * to_force, gap + 0.995 * step * to_gap
        if force @ gap < CLOSE * first:
            yield touching
        if force @ gap < CLOSEST * first:
            return


def _towards(
    state: State, target: Floats, force: Floats, gap: Floats, touching: Bools
) -> tuple[Floats, Floats, float]:
    """The changes that reach a state, and the share of them that keeps everything positive."""
    # The smaller of each pair is lost in rounding, so it is taken from their equation.
    to_force = np.where(touching, state.forces, (target - force * state.gaps) / gap) - force
    to_gap = np.where(touching, (target - gap * state.forces) / force, state.gaps) - gap
    return to_force, to_gap, 1 / max(1.0, (-to_force / force).max(), (-to_gap / gap).max())


def exchange(equations: Equations, touching: Bools, most: int) -> tuple[Bools, State] | None:
    """Exchange contacts until none pulls or sinks in; None if `most` solves do not do it."""
    for _ in range(most):
        if not stands_on(equations.beam, equations.contacts.places[touching]):
            break
        state = equations.solve(touching)
        wrong = violations(equations, touching, state, TOLERANCE)
        if not wrong.any():
            return touching, state
        touching = touching ^ wrong
    return None


class _Bonded(System):
    """The beam's equations as the raft's solver takes them. They hold their own rigid movements."""

    def __init__(self, equations: Equations) -> None:
        count = len(equations.contacts.places)
        super().__init__(np.empty((count, 0)))
        self.equations, self.state = equations, equations.factorise(np.zeros(count), np.ones(count))

    def solve(self, residual: Floats, resultant: Floats) -> tuple[Floats, Floats]:
        return self.state(residual, False).forces, resultant

    def stands_on(self, free: Bools) -> bool:
        return stands_on(self.equations.beam, self.equations.contacts.places[free])


def _dense_contact(equations: Equations) -> Bools:
    system, zeros = _Bonded(equations), np.zeros(len(equations.contacts.places))
    trial = BoundedProblem(system, system.state(zeros, True).forces, zeros, zeros + np.inf).solve()
    return np.asarray(trial.active == FREE)
