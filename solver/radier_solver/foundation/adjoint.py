"""Derivatives of any measures by any change of the foundation, from one more solve for each.

For a measure J of the state (q, m, u), the adjoint state (λ, μ, v) obeys the same symmetric
equations, with the same forces held at their bounds:

    H λ − C μ = Σ B K⁻¹ ∂J/∂u − ∂J/∂q + γ,     Cᵀ λ = ∂J/∂m,     K v = ∂J/∂u − scale Bᵀ λ,

where λ = 0 at the held forces and γ = 0 at the others. A small change δ of the foundation then
gives

    dJ = δJ + λᵀ (δH q + δg − δC m) − μᵀ (δCᵀ q − δR) + vᵀ δf + γᵀ δ(bounds),

with g the free field, R the resultant and f the structures' loads; δJ is at a fixed state. Each δ
is the difference from a varied assembly on the same mesh, which is never factorised. Every pile may
be varied at once, because each product is summed pile by pile.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.contact.bounded import AT_LOWER
from radier_solver.foundation.analysis.equilibrium import State
from radier_solver.foundation.analysis.loading import Loading
from radier_solver.foundation.assembly.assembly import Assembly
from radier_solver.foundation.results.differentiable import FORCES, MOVEMENT, Functional, Measure
from radier_solver.foundation.results.response import Response
from radier_solver.linalg.condensed import CondensedTerm


class AdjointState(NamedTuple):
    """λ, μ, γ and each structure's v, for one output and one state. `sign` is −1 for the earlier
    state of a difference."""

    output: int
    sign: int
    state: State
    forces: Floats
    movement: Floats
    gaps: Floats
    deformations: dict[str, Floats]


def has_adjoint(response: Response, measure: Measure) -> bool:
    """Whether it can be differentiated here: the adjoint does not go back through a history of
    slip."""
    if measure.pull is None or response.end.plastic is None:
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
        self._states = [
            _solved(output, sign, state, functionals)
            for output, (response, functionals) in enumerate(self._outputs)
            for sign, state in ((1, response.end), (-1, response.since))
            if state
        ]
        self._fixed_state = self._at_fixed_state(None)

    def changes(self, varied: Assembly) -> Floats:
        """(output, pile and then the rest): how much each output changes, to first order.

        If only piles were varied, each one's part is due to it alone. Otherwise only the sum
        counts.
        """
        changes = self._at_fixed_state(varied) - self._fixed_state
        loadings: dict[Loading, Loading] = {}
        for adjoint, shares in zip(self._states, self._through_terms(varied).T, strict=True):
            loading = adjoint.state.loading
            other = loadings.setdefault(loading, replace(loading, assembly=varied))
            changes[adjoint.output] += adjoint.sign * (shares + _through_actions(adjoint, other))
        return changes

    def _at_fixed_state(self, varied: Assembly | None) -> Floats:
        values, responses = (
            np.zeros((len(self._outputs), self._assembly.unknowns.pile_count + 1)),
            {},
        )
        for row, (response, functionals) in zip(values, self._outputs, strict=True):
            if response not in responses:
                responses[response] = response.on(varied) if varied else response
            for value in (
                each.evaluate(responses[response]) for each in functionals if each.evaluate
            ):
                row[-np.size(value) :] += value
        return values

    def _through_terms(self, varied: Assembly) -> Floats:
        """(pile and then the rest, adjoint state): λᵀ δH q, with the structures' loads in place."""
        states, shares = (
            self._states,
            np.zeros((self._assembly.unknowns.pile_count + 1, len(self._states))),
        )
        if not states:
            return shares
        left = np.column_stack([each.forces for each in states])
        right = np.column_stack([each.state.forces for each in states])
        for term, other in zip(self._assembly.operator.terms, varied.operator.terms, strict=True):
            if term.key == other.key:
                continue
            if isinstance(term, CondensedTerm) and isinstance(other, CondensedTerm):
                v = np.column_stack([each.deformations[term.name] for each in states])
                u = np.column_stack([each.state.deformations[term.name] for each in states])
                shares += term.variation(other, left, right, (v, u))
            else:
                shares += term.variation(other, left, right)
        return shares


def _solved(output: int, sign: int, state: State, functionals: list[Functional]) -> AdjointState:
    def partial(name: str, like: Floats) -> Floats:
        return sum(
            (f.partials[name] for f in functionals if name in f.partials), np.zeros(len(like))
        )

    structures = state.loading.assembly.structures
    free = {t.name: t.deform(partial(t.name, state.deformations[t.name])) for t in structures}
    residual = sum(
        (term.read(free[term.name]) for term in structures), -partial(FORCES, state.forces)
    )
    held = np.zeros(len(state.system.held))
    step = state.system.solve(residual, partial(MOVEMENT, state.movement), held)
    deformations = {
        t.name: free[t.name] - t.scale * t.deform(t.load_of(step.forces)) for t in structures
    }
    return AdjointState(output, sign, state, *step, deformations)


def _through_actions(adjoint: AdjointState, other: Loading) -> Floats:
    """By pile, every part of dJ but the first two."""
    state, loading = adjoint.state, adjoint.state.loading
    assembly, varied, held = loading.assembly, other.assembly, state.system.held
    modes = varied.kinematics.modes - assembly.kinematics.modes
    moved = (
        loading.stage.movement * (varied.free_field - assembly.free_field) - modes @ state.movement
    )
    rows = adjoint.forces * moved - state.forces * (modes @ adjoint.movement)
    if varied.limits:
        bounds = np.where(state.active == AT_LOWER, varied.limits.lower, varied.limits.upper)
        rows[held] += adjoint.gaps[held] * (bounds[held] - state.forces[held])
    shares = assembly.unknowns.by_pile(rows)
    shares[-1] += adjoint.movement @ (other.resultant - loading.resultant)
    for term, its in zip(assembly.structures, varied.structures, strict=True):
        load = other.structure_loads[term.name] - loading.structure_loads[term.name]
        load += its.load_of(other.start) - term.load_of(loading.start)
        shares[-1] += adjoint.deformations[term.name] @ load
    return shares
