"""The adjoint of a state in time, which steps back through the moments that led to it.

Each earlier moment feels the later ones through the transposed lag. A contact that slipped for good
there holds minus the sum of its later adjoint forces, and one that only opened holds none. The
derivative is the drained adjoint's, summed over the moments, with the change of the lag. That sum
is bilinear, so a few weighted sums of the moments stand for all of them.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.contact.bounded import FREE
from radier_solver.foundation.adjoint import Adjoint, AdjointState, Asked, Solved, right_sides
from radier_solver.foundation.analysis.equilibrium import State
from radier_solver.foundation.assembly.assembly import Assembly
from radier_solver.foundation.consolidation.basis import Basis
from radier_solver.foundation.consolidation.heave import heave_in_time
from radier_solver.foundation.consolidation.history import LoadingInTime, Past
from radier_solver.foundation.consolidation.march import March
from radier_solver.foundation.consolidation.samples import Samples
from radier_solver.foundation.consolidation.slip import Slip
from radier_solver.linalg.operator import Deformed
from radier_solver.linalg.system import ConstrainedSystem, System

TOLERANCE = 1e-5  # of the adjoint's lag, and of the sums that stand for the moments
MOST_SHARED = 120  # patterns; outputs share a basis until it is this large


class _Lagging(NamedTuple):
    """For one output: the state's `forces` in each sum of moments, the adjoint forces that each
    sample's lag `weighs` against those, and the weights on the `lower` and `upper` bounds."""

    output: int
    forces: Floats
    weighs: Floats
    lower: Floats
    upper: Floats


class AdjointInTime(Adjoint):
    @cached_property
    def _lagging(self) -> list[_Lagging]:
        return []

    @cached_property
    def _heaving(self) -> list[tuple[int, Floats, Floats]]:
        """For each output in a pit that swells: the moments' times, and their adjoint forces."""
        return []

    def solved_for(self, state: State, asked: Asked) -> Iterator[Solved]:
        loading = state.loading
        assert isinstance(loading, LoadingInTime)
        assert loading.past
        way, history = _Way(state, loading, loading.past), loading.past.history
        self._samples, system = history.samples, state.system.system
        free, residual, resultant = right_sides(state, [each[1:] for each in asked])
        forces, movements = system.solve(residual, resultant)
        basis, lags = Basis(history.samples, history.rigid), history.samples.lags(forces)
        for k, (output, _, _) in enumerate(asked):
            basis = basis if len(basis) < MOST_SHARED else Basis(history.samples, history.rigid)
            march = March(system, basis, forces[:, [k]], lags[..., [k]])
            adjoint, movement, gaps = way.back(march, movements[:, k])
            if loading.assembly.foundation.heaves:
                self._heaving.append((output, loading.past.timeline.times, adjoint))
            pushed, turned = adjoint @ way.sums, movement @ way.sums
            deformations = {
                t.name: np.outer(free[t.name][:, k], way.sums[-1])
                - t.scale * t.deform(t.load_of(pushed))
                for t in loading.assembly.structures
            }
            for j, summed in enumerate(way.states):
                own = {name: values[:, j] for name, values in deformations.items()}
                yield output, summed, AdjointState(pushed[:, j], turned[:, j], gaps[:, 0], own)
            sides = ((gaps * (way.gaps * sign > 0)).sum(axis=1) for sign in (1, -1))
            weighs = adjoint @ (way.memory @ way.sums)
            self._lagging.append(_Lagging(output, loading.past.forces @ way.sums, weighs, *sides))

    def changes(self, varied: Assembly) -> Floats:
        changes, assembly, own = super().changes(varied), self._assembly, self._lagging
        owners, samples = assembly.owners, self._samples
        others = Samples(varied, samples.creep, samples)
        right = Deformed(np.hstack([each.forces for each in own]), {})
        weighs = np.concatenate([each.weighs for each in own], axis=2)
        shares = np.zeros((owners.piles + 1, right.forces.shape[1]))
        for k in range(-1 if len(samples) else 0, len(samples)):
            term, other = (each.term(k) if k >= 0 else each.drained for each in (samples, others))
            if term.key != other.key:
                left = Deformed(weighs[k] if k >= 0 else -weighs.sum(axis=0), {})
                shares += term.variation(other, left, right, owners)
        np.add.at(changes, [e.output for e in own for _ in e.forces.T], shares.T)
        for output, times, adjoint in self._heaving:
            rows = adjoint * (heave_in_time(varied, times) - heave_in_time(assembly, times))
            changes[output] += owners.total(owners.unknowns, rows.sum(axis=1))
        if (old := assembly.limits) and (new := varied.limits):
            lower, upper = _rise(old.lower, new.lower), _rise(old.upper, new.upper)
            for each in own:
                rows = each.lower * lower + each.upper * upper
                changes[each.output] += owners.total(owners.unknowns, rows)
        return changes


@dataclass(frozen=True, eq=False)
class _Way:
    """The moments that led to one state."""

    state: State
    loading: LoadingInTime
    past: Past

    @cached_property
    def memory(self) -> Floats:
        """(sample, moment, earlier moment)."""
        timeline, history = self.past.timeline, self.past.history
        count = len(timeline.times)
        memory = np.zeros((len(history.samples), count, count))
        for now, row in enumerate(
            [*history.timeline.memory[: count - 1], timeline.remembered(count - 1)]
        ):
            memory[:, now, : now + 1] = row.T
        return memory

    @cached_property
    def gaps(self) -> Floats:
        """(unknown, moment): what each step opened."""
        none = np.zeros(len(self.past.forces))
        return np.column_stack([each.gaps if each else none for each in self.past.slips])

    @cached_property
    def sums(self) -> Floats:
        """(moment, sum): orthonormal weights that span the histories of the state and the loads."""
        return _spanning(self._of_forces.T, self._movements)

    @cached_property
    def states(self) -> list[State]:
        """The state in each of the `sums`, with no contact held."""
        free, states = np.full(len(self.past.forces), FREE), []
        for weights in self.sums.T:
            loading, forces = self._loading(weights), self.past.forces @ weights
            movement = self._movements @ weights
            deformations = loading.residual(forces - loading.start, movement).deformations
            parts = {"forces": forces, "movement": movement, "deformations": deformations}
            states.append(replace(self.state, loading=loading, active=free, **parts))
        return states

    def back(self, march: March, movement: Floats) -> tuple[Floats, Floats, Floats]:
        """The adjoint's forces, rigid movements and gaps, each with a column for every moment.
        `movement` is that of the march's drained forces."""
        count, history = len(self.past.timeline.times), self.past.history
        memory = [self.memory[:, : -now - 2 : -1, count - 1 - now].T for now in range(count)]
        sizes, gaps = np.eye(count, 1), np.zeros(self.gaps.shape)
        if self.gaps.any() and march.drained.any():
            march = replace(march, contact=partial(_held, self.past.slips[::-1]))
        moments = march.run(memory, sizes, max(history.tolerance, TOLERANCE))
        movements = np.outer(movement, sizes) - history.as_rigid(
            march.missed(moments, memory, sizes)
        )
        if march.contact:
            gaps = np.column_stack([each.record[1] for each in moments])
            sums = self.sums[::-1]
            none = np.zeros((len(movement), sums.shape[1]))
            movements += march.system.solve(gaps @ sums, none)[1] @ sums.T
        return march.forces(moments, sizes)[:, ::-1], movements[:, ::-1], gaps[:, ::-1]

    def _loading(self, weights: Floats) -> LoadingInTime:
        shares = weights @ self.past.timeline.shares
        return replace(self.loading, shares=shares, lag=0.0, past=None)

    @cached_property
    def _of_forces(self) -> Floats:
        return _spanning(self.past.forces, self.past.timeline.shares.T)

    @cached_property
    def _movements(self) -> Floats:
        """(rigid mode, moment), from the residual that the forces, lag and slip leave."""
        history, sums = self.past.history, self._of_forces
        forces, still = self.past.forces @ sums, 0 * self.state.movement
        pairs = zip(map(self._loading, sums.T), forces.T, strict=True)
        left = np.column_stack([each.residual(q - each.start, still).values for each, q in pairs])
        moved = history.as_rigid(left) @ sums.T
        for lag, weights in zip(history.samples.lags(forces), self.memory, strict=True):
            moved += history.as_rigid(lag) @ (weights @ sums).T
        if history.assembly.foundation.heaves:
            moved -= history.as_rigid(heave_in_time(history.assembly, self.past.timeline.times))
        if self.past.slips[0]:
            moved -= history.as_rigid(np.column_stack([s.plastic.slip for s in self.past.slips]))
        return np.asarray(-moved)


def _held(
    slips: list[Slip],
    now: int,
    system: System,
    elastic: Floats,
    later: tuple[Floats, Floats] | None,
    _: object,
) -> tuple[Floats, tuple[Floats, Floats]]:
    """The record is the sum of the adjoint forces so far, with this moment's gaps."""
    (slip, permanent, _), gaps = slips[now].plastic, np.zeros(len(elastic))
    (held,), total = np.nonzero(slips[now].gaps), later[0] if later else 0 * gaps
    values = np.where(slip == permanent, -total, 0.0)[held]
    gaps[held] = ConstrainedSystem(system, held).gaps_for(values - elastic[held])
    return gaps, (total + elastic + system.relief(gaps), gaps)


def _spanning(*blocks: Floats) -> Floats:
    """Orthonormal columns that span the rows of each block, to a share of that block's size."""
    rows = np.vstack([block / (np.linalg.norm(block) or 1.0) for block in blocks])
    squares, columns = np.linalg.eigh(rows.T @ rows)
    return np.asarray(columns[:, squares >= min(TOLERANCE**2, squares[-1])])


def _rise(old: Floats, new: Floats) -> Floats:
    return np.asarray(np.subtract(new, old, out=np.zeros(len(old)), where=np.isfinite(old)))
