"""Derivatives of any measures by any change of the foundation, from one more solve for each.

For a measure J of the state (q, m, u), the adjoint state (λ, μ, v) obeys the same symmetric
equations, with the same forces held at their bounds:

    H λ − C μ = Σ B K⁻¹ ∂J/∂u − ∂J/∂q + γ,     Cᵀ λ = ∂J/∂m,     K v = ∂J/∂u − scale Bᵀ λ,

where λ = 0 at the held forces and γ = 0 at the others. Friction makes the equations
unsymmetric, and the adjoint then obeys their transpose. A small change δ of the foundation gives

    dJ = δJ + λᵀ (δH q + δg − δC m) − μᵀ (δCᵀ q − δR) + vᵀ δf + γᵀ δ(bounds),

with g the free field, R the resultant and f the structures' loads; δJ is at a fixed state. Each δ
is the difference from a varied assembly, which is never factorised. Every pile may be varied at
once, because each product is summed pile by pile.

Reloaded ground adds a movement e(q). Then (∂e/∂q)ᵀ λ joins H λ, and δe joins δg.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.contact.bounded import AT_LOWER, FREE
from radier_solver.foundation.analysis import reloading
from radier_solver.foundation.analysis.equilibrium import State
from radier_solver.foundation.analysis.loading import Loading
from radier_solver.foundation.assembly.assembly import Assembly
from radier_solver.foundation.results.differentiable import FORCES, MOVEMENT, Functional, Measure
from radier_solver.foundation.results.response import Response
from radier_solver.linalg.operator import Deformed
from radier_solver.linalg.system import Step


class AdjointState(NamedTuple):
    """λ, μ, γ and each structure's v, for one output and one state."""

    forces: Floats
    movement: Floats
    gaps: Floats
    deformations: dict[str, Floats]


Asked = list[tuple[int, list[Functional], int]]
"""The outputs of one state: each one's number, its functionals, and the sign that they have."""
Solved = tuple[int, State, AdjointState]


def has_adjoint(response: Response, measure: Measure) -> bool:
    """Whether it can be differentiated here. The adjoint does not go back through slip in steps,
    nor through what an earlier stage has left in reloaded ground. In time it goes back through
    simple bounds, but not through friction, an interface or reloading."""
    end, foundation, limits = response.end, response.assembly.foundation, response.assembly.limits
    stepped: object = end.plastic or end.loading.memory
    if foundation.consolidation:
        slides = limits and (len(limits.hardening) or (foundation.raft and foundation.raft.slides))
        stepped = slides or foundation.reloading
    if measure.pull is None or not stepped:
        return measure.pull is not None
    return not any(each.partials for each in measure.pulled(np.ones(np.shape(measure.value))))


class Adjoint:
    """Of measures on responses of one assembly. Each entry of each measure's value is an output."""

    def __init__(self, measures: Sequence[tuple[Response, Measure]]) -> None:
        self._assembly = measures[0][0].assembly
        self._outputs = [
            (response, measure.pulled(unit.reshape(np.shape(measure.value))))
            for response, measure in measures
            for unit in np.eye(np.size(measure.value))
        ]
        asked: dict[State, Asked] = {}
        for output, (response, functionals) in enumerate(self._outputs):
            for sign, state in ((1, response.end), (-1, response.since)):
                if state:
                    asked.setdefault(state, []).append((output, functionals, sign))
        self._solved = [each for pair in asked.items() for each in self.solved_for(*pair)]

    def solved_for(self, state: State, asked: Asked) -> Iterator[Solved]:
        adjoints = _solve(state, [each[1:] for each in asked])
        return ((each[0], state, adjoint) for each, adjoint in zip(asked, adjoints, strict=True))

    def changes(self, varied: Assembly) -> Floats:
        """(output, pile and then the rest): how much each output changes, to first order.

        If only piles were varied, each one's part is due to it alone. Otherwise only the sum
        counts.
        """
        assembly, (outputs, states, adjoints) = self._assembly, zip(*self._solved, strict=True)
        loadings = {state.loading: replace(state.loading, assembly=varied) for state in states}
        pairs = zip(states, adjoints, strict=True)
        shares = np.column_stack([_of_actions(*pair, loadings[pair[0].loading]) for pair in pairs])
        left, right = _side_by_side(adjoints), _side_by_side(states)
        for term, other in zip(assembly.operator.terms, varied.operator.terms, strict=True):
            if term.key != other.key:
                shares += term.variation(other, left, right, assembly.owners)
        for state in dict.fromkeys(states) if varied.reloading else ():
            assert varied.reloading
            own = [k for k, other in enumerate(states) if other is state]
            ground = reloading.strained(state.loading, state.forces)
            shares[:, own] += ground.variation(
                varied.reloading, left.forces[:, own], assembly.owners
            )
        changes = np.zeros((len(self._outputs), len(shares)))
        np.add.at(changes, list(outputs), shares.T)
        moved = {response: response.on(varied) for response, _ in self._outputs}
        for row, (response, functionals) in zip(changes, self._outputs, strict=True):
            row += sum(each.change(moved[response]) for each in functionals)
        return changes


def right_sides(
    state: State, outputs: list[tuple[list[Functional], int]]
) -> tuple[dict[str, Floats], Floats, Floats]:
    """A column for each output's functionals and sign: each structure's K⁻¹ ∂J/∂u, and the
    adjoint's residual and resultant."""

    def partials(name: str, like: Floats) -> Floats:
        columns = np.zeros((len(outputs), len(like)))
        for column, (functionals, sign) in zip(columns, outputs, strict=True):
            column += sum(sign * each.partials.get(name, 0.0) for each in functionals)
        return columns.T

    terms = state.loading.assembly.structures
    free = {t.name: t.deform(partials(t.name, state.deformations[t.name])) for t in terms}
    residual = sum((t.read(free[t.name]) for t in terms), -partials(FORCES, state.forces))
    return free, residual, partials(MOVEMENT, state.movement)


def _solve(state: State, outputs: list[tuple[list[Functional], int]]) -> list[AdjointState]:
    """The outputs share one pass through the factor."""
    terms, held = state.loading.assembly.structures, np.zeros((len(state.system.held), 1))
    free, residual, resultant = right_sides(state, outputs)
    if state.tangent or state.loading.assembly.reloading:
        each = map(_transposed(state), residual.T, resultant.T)
        step = Step(*map(np.column_stack, zip(*each, strict=True)))
    else:
        step = state.system.solve(residual, resultant, held)
    loaded = {t.name: free[t.name] - t.scale * t.deform(t.load_of(step.forces)) for t in terms}
    q, m, gaps = step
    return [
        AdjointState(q[:, k], m[:, k], gaps[:, k], {name: v[:, k] for name, v in loaded.items()})
        for k in range(len(outputs))
    ]


def _transposed(state: State) -> Callable[[Floats, Floats], Step]:
    """Solves the transpose of the equations near a state, for one residual and one resultant."""

    def linear(residual: Floats, resultant: Floats) -> Step:
        if state.tangent:
            return state.tangent.solve_transposed(residual, resultant)
        return state.system.solve(residual, resultant, np.zeros(len(state.system.held)))

    if state.loading.imposed is None:
        return linear
    ground = reloading.strained(state.loading, state.forces)
    return partial(reloading.transposed, ground, linear, state.system.system.precision)


def _side_by_side(states: Sequence[State | AdjointState]) -> Deformed:
    names = states[0].deformations
    columns = {name: np.column_stack([s.deformations[name] for s in states]) for name in names}
    return Deformed(np.column_stack([state.forces for state in states]), columns)


def _of_actions(state: State, adjoint: AdjointState, other: Loading) -> Floats:
    """By pile, every part of dJ but those of δJ and δH."""
    loading, assembly, varied = state.loading, state.loading.assembly, other.assembly
    modes, held = varied.kinematics.modes - assembly.kinematics.modes, state.active != FREE
    moved = loading.stage.movement * (varied.free_field - assembly.free_field)
    moved += loading.stage.heave * (varied.heave - assembly.heave)
    rows = adjoint.forces * (moved - modes @ state.movement)
    rows -= state.forces * (modes @ adjoint.movement)
    if varied.limits:
        bounds = np.where(state.active == AT_LOWER, varied.limits.lower, varied.limits.upper)
        rows[held] += adjoint.gaps[held] * (bounds[held] - state.forces[held])
    if (tangent := state.tangent) and varied.limits and varied.limits.friction:
        gain = varied.limits.friction.coefficient - tangent.friction.coefficient
        along = tangent.friction.shears[tangent.sliding, 0]
        rows[along] += adjoint.gaps[along] * gain * state.forces[tangent.sliding]
    shares = assembly.owners.total(assembly.owners.unknowns, rows)
    shares[-1] += adjoint.movement @ (other.resultant - loading.resultant)
    for term in assembly.structures:
        load = other.whole_loads[term.name] - loading.whole_loads[term.name]
        shares += assembly.owners.by_node(term.by_node(adjoint.deformations[term.name] * load))
    return shares
