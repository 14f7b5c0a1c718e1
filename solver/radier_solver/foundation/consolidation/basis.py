"""The few patterns in which contact forces shift while the ground consolidates.

Each pattern V balances no load, and has unit energy in the drained equations H. The lag is taken
as a sum of their movements H V, by Galerkin's method. The forces that it causes are then V itself,
so a step of any length needs no new factor of H.
"""

import numpy as np

from radier_solver.arrays import Floats, Ints
from radier_solver.foundation.consolidation.samples import Samples
from radier_solver.linalg.system import System

INDEPENDENT = 1e-10  # of the energy of a set of patterns; less than that is rounding


class Basis:
    """`forces` and `movements` are V and H V. `lags` are the samples' under V, and `projected` the
    work of V on those. `rigid` has orthonormal columns that span the rigid modes."""

    def __init__(self, samples: Samples, rigid: Floats) -> None:
        self.samples, self.rigid = samples, rigid
        self.forces = self.movements = np.empty((len(rigid), 0))
        self.lags = np.empty((len(samples), len(rigid), 0))
        self.projected = np.empty((len(samples), 0, 0))

    def __len__(self) -> int:
        return self.forces.shape[1]

    def extend(self, patterns: Floats) -> None:
        """Add whatever is new in these columns of forces."""
        for _ in range(2):
            patterns = patterns / np.linalg.norm(patterns, axis=0).clip(1e-300)
            patterns = self.unrigid(patterns - self.forces @ (self.movements.T @ patterns))
        moved = self.samples.assembly.operator.apply(patterns)
        for _ in range(2):
            known = self.movements.T @ patterns
            patterns, moved = patterns - self.forces @ known, moved - self.movements @ known
            energy = patterns.T @ moved
            scale = 1 / np.sqrt(energy.diagonal().clip(1e-300))
            squares, turn = np.linalg.eigh(energy * np.outer(scale, scale))
            new = squares > INDEPENDENT
            turn = scale[:, None] * turn[:, new] / np.sqrt(squares[new])
            patterns, moved = patterns @ turn, moved @ turn
        lags = self.samples.lags(patterns)
        across, own = self.forces.T @ lags, patterns.T @ lags
        self.projected = np.block([[self.projected, across], [across.mT, (own + own.mT) / 2]])
        self.forces, self.movements, self.lags = (
            np.concatenate(pair, axis=-1)
            for pair in ((self.forces, patterns), (self.movements, moved), (self.lags, lags))
        )

    def unrigid(self, values: Floats) -> Floats:
        return np.asarray(values - self.rigid @ (self.rigid.T @ values))


class StepSystem(System):
    """The responses to gaps over one step of time, in which the ground is stiffer than `drained`.
    Work on the `patterns` adds `gain` times as much of them."""

    def __init__(self, drained: System, patterns: Floats, gain: Floats) -> None:
        super().__init__(drained.modes)
        self.drained, self._patterns, self._gain = drained, patterns, gain

    def solve(self, residual: Floats, resultant: Floats) -> tuple[Floats, Floats]:
        raise NotImplementedError("a step's rigid movements are found with its whole lag")

    def gap_responses(self, where: Ints, at: Ints) -> Floats:
        added = self._patterns[where] @ self._gain @ self._patterns[at].T
        return np.asarray(self.drained.gap_responses(where, at) + added)

    def gap_stiffness(self, where: Ints) -> Floats:
        own = self._patterns[where]
        return np.asarray(self.drained.gap_stiffness(where) + (own @ self._gain * own).sum(axis=1))

    def relief(self, gaps: Floats) -> Floats:
        (where,) = np.nonzero(gaps)
        if not len(where):
            return 0.0 * gaps
        amounts = self._gain @ (gaps[where] @ self._patterns[where])
        return np.asarray(self.drained.relief(gaps) + self._patterns @ amounts)
