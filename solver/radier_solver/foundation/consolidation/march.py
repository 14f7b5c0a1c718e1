"""Stepping the drained equations through time, with a lag that remembers the earlier forces:

    H q − C m = residual + gaps + lag,        lag = Σ over moments and samples of weight × D q,

where D = F(drained) − F(sample). The whole history is stepped in a small basis. What that misses
of the lag and of the forces is added to it, and the history is stepped again until nothing is.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.errors import SelfCheckError
from radier_solver.foundation.consolidation.basis import Basis, StepSystem
from radier_solver.linalg.cholesky import cholesky_solve, factorise
from radier_solver.linalg.system import System

MOST_ROUNDS = 300
WORTHWHILE = 0.02  # of the largest part that is missed; smaller ones wait for the next round
ROUGHLY = 0.3  # the precision of an iterated solve for a new pattern

Contact = Callable[[int, System, Floats, Any, Any], tuple[Floats, Any]]
"""From a moment's number, its system and its forces with no gaps, to its gaps and a record. It is
also given the record of the moment before, and its own from the last round; either may be None."""


class Moment(NamedTuple):
    """The forces are those of the drained loads, `amounts` of the patterns, and the drained
    `relief` by any gaps. `coordinates` are those of the last two in the basis."""

    amounts: Floats
    coordinates: Floats
    relief: Floats | None = None
    record: Any = None


@dataclass(frozen=True, eq=False)
class March:
    """`drained` holds columns of forces that solve the drained equations with no gaps, and `lags`
    their lag in each sample. The loads at each moment are `sizes` of those."""

    system: System
    basis: Basis
    drained: Floats
    lags: Floats
    contact: Contact | None = None

    def run(self, memory: Sequence[Floats], sizes: Floats, tolerance: float) -> list[Moment]:
        """`memory` has, for each moment, the weights by (moment up to it, sample)."""
        moved = self.basis.samples.assembly.ground.apply(self.drained)
        moments: list[Moment] = []
        for _ in range(MOST_ROUNDS):
            moments, guesses = [], [each.record for each in moments] or [None] * len(memory)
            forced = self.basis.forces.T @ self.lags
            for weights, guess in zip(memory, guesses, strict=True):
                moments.append(self.step(moments, weights, sizes, forced, guess))
            missed = self.basis.unrigid(self.missed(moments, memory, sizes))
            lag = _principal(missed, tolerance * np.abs(moved @ sizes.T).max())
            forces = _principal(*self._outside(moments, sizes, tolerance))
            if not lag.size + forces.size:
                return moments
            none = np.zeros((self.system.modes.shape[1], lag.shape[1]))
            caused = self.system.to_precision(ROUGHLY).solve(lag, none)[0] if lag.size else lag
            self.basis.extend(np.hstack([forces, caused]))
        raise SelfCheckError("the ground's consolidation did not settle")

    def step(
        self,
        earlier: list[Moment],
        weights: Floats,
        sizes: Floats,
        forced: Floats | None = None,
        guess: Any = None,
    ) -> Moment:
        """The moment after these. `forced` is the patterns' work on the `lags`, if it is known."""
        basis, now, unit = self.basis, len(earlier), np.eye(len(self.basis))
        forced = basis.forces.T @ self.lags if forced is None else forced
        past = np.reshape([each.coordinates for each in earlier], (now, len(basis)))
        pushed = np.einsum("kij,kj->i", basis.projected, weights[:-1].T @ past)
        pushed += np.einsum("kij,kj->i", forced, weights.T @ sizes[: now + 1])
        factor = factorise(unit - np.tensordot(weights[-1], basis.projected, 1))
        amounts = cholesky_solve(factor, pushed)
        if not self.contact:
            return Moment(amounts, amounts)
        gain = cholesky_solve(factor, unit) - unit
        system = StepSystem(self.system, basis.forces, gain)
        elastic = self.drained @ sizes[now] + basis.forces @ amounts
        last = earlier[-1].record if earlier else None
        gaps, record = self.contact(now, system, elastic, last, guess)
        work = gaps @ basis.forces
        amounts = amounts + gain @ work
        return Moment(amounts, amounts + work, self.system.relief(gaps), record)

    def forces(self, moments: list[Moment], sizes: Floats) -> Floats:
        """(unknown, moment). The basis may have grown since."""
        amounts = np.array([each.amounts for each in moments]).T
        forces = self.drained @ sizes.T + self.basis.forces[:, : len(amounts)] @ amounts
        if self.contact:
            forces += np.array([each.relief for each in moments]).T
        return np.asarray(forces)

    def missed(self, moments: list[Moment], memory: Sequence[Floats], sizes: Floats) -> Floats:
        """(unknown, one of the last moments, which `memory` is for): the lag less its model."""
        basis, past = self.basis, np.array([each.coordinates for each in moments])
        amounts = np.array([each.amounts for each in moments[-len(memory) :]])
        missed = -basis.movements @ amounts.T
        for lags, history in ((basis.lags, past), (self.lags, sizes)):
            held = np.array([weights.T @ history[: len(weights)] for weights in memory])
            for sample, lag in enumerate(lags):
                missed += lag @ held[:, sample].T
        return np.asarray(missed)

    def _outside(self, moments: list[Moment], sizes: Floats, share: float) -> tuple[Floats, float]:
        """The part of the forces that the basis lacks, and how much of that does not matter."""
        if not (self.contact and len(self.lags)):
            return np.zeros((len(self.drained), 1)), 0.0
        work = np.array([each.coordinates - each.amounts for each in moments]).T
        outside = np.array([each.relief for each in moments]).T - self.basis.forces @ work
        return outside, share * np.abs(self.forces(moments, sizes)).max()


def _principal(columns: Floats, negligible: float) -> Floats:
    """The main directions of some columns, unless all their entries are negligible."""
    if np.abs(columns).max() <= negligible:
        return columns[:, :0]
    turn = np.linalg.eigh(columns.T @ columns)[1][:, ::-1]
    directions = columns @ turn
    peaks = np.abs(directions).max(axis=0) * np.abs(turn).max(axis=0)
    return np.asarray(
        directions[:, peaks >= min(max(WORTHWHILE * peaks.max(), negligible / 3), peaks.max())]
    )
