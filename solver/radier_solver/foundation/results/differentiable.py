"""Results that carry their own derivatives, by reverse accumulation.

A measure is a value, with a function that takes weights on it to linear functionals of the state.
For a search, a maximum can be softened to width × log Σ exp(value / width), which tends to it as
the width shrinks.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.foundation.results.response import Response

FORCES, MOVEMENT = "forces", "movement"
ROW_STEP = 1e-7  # of the greatest entry in a row
TIE = 1e-9  # values this close to a maximum, as a share of it, count equally in its derivative


class Functional(NamedTuple):
    """A linear function of the state.

    `partials` holds its derivatives by FORCES, by MOVEMENT, and by each structure's deformation
    under that term's name. `change` is how it differs for the same state on a varied foundation: by
    each pile's doing, and then by the rest.
    """

    partials: Mapping[str, Floats]
    change: Callable[[Response], Floats]


Pull = Callable[[Any], list[Functional]]


class Peaks(NamedTuple):
    """How a value is made of extremes: `sense` × value = Σ max(sign × entries) over the `parts`."""

    sense: int
    parts: tuple[tuple[int, "Measure"], ...]


class Measure(NamedTuple):
    """`pull` is None for a value whose derivative is not known. With `peaks`, a search can hold
    each place to a limit, and not only the one that governs just now."""

    value: Any
    pull: Pull | None
    peaks: Peaks | None = None

    @classmethod
    def constant(cls, value: Any) -> "Measure":
        return cls(value, lambda weights: [])

    @classmethod
    def of(cls, value: Any, *parts: tuple["Measure", Callable[[Any], Any]]) -> "Measure":
        """A function of other measures, each with the map from weights on the value to its own."""
        if any(part.pull is None for part, _ in parts):
            return cls(value, None)
        return cls(value, lambda w: [each for part, to in parts for each in part.pulled(to(w))])

    def pulled(self, weights: Any) -> list[Functional]:
        """Functionals whose sum has the derivative of this weighted sum of the value."""
        assert self.pull
        return self.pull(weights)

    def max(self, width: float = 0.0) -> "Measure":
        """The greatest value, or 0 if there is none."""
        return self._extreme(1, width)

    def min(self, width: float = 0.0) -> "Measure":
        return self._extreme(-1, width)

    def sum(self) -> "Measure":
        """The sum along the last axis."""
        ones = np.ones(np.shape(self.value)[-1])
        return Measure.of(self.value @ ones, (self, lambda w: np.multiply.outer(w, ones)))

    def magnitude(self, width: float = 0.0) -> "Measure":
        """The greatest value of either sign."""
        both = Measure.of(np.array([self.value, -self.value]), (self, lambda w: w[0] - w[1]))
        return both.max(width)

    def norm(self, width: float = 0.0) -> "Measure":
        """The length along the last axis, rounded off at zero over the width."""
        length = np.sqrt(self.value**2 @ np.ones(self.value.shape[-1]) + width**2)

        def back(weights: Floats) -> Floats:
            direction = self.value / np.maximum(length, 1e-300)[..., None]
            return np.asarray(weights[..., None] * direction)

        return Measure.of(length, (self, back))

    def take(self, index: Any) -> "Measure":
        """The entries at this index, which may repeat."""

        def spread(weights: Floats) -> Floats:
            every = np.zeros(np.shape(self.value))
            np.add.at(every, index, weights)
            return every

        return Measure.of(self.value[index], (self, spread))

    def by_row(self, function: Callable[[Floats], Floats], value: Floats) -> "Measure":
        """`value` is `function` of this one, each of its rows depending only on the same row here.

        The slopes are central differences, so at a corner they are the mean of those beside it.
        """

        def back(weights: Floats) -> Floats:
            sizes = np.abs(self.value).max(axis=1, keepdims=True)
            steps = ROW_STEP * np.where(sizes > 0, sizes, 1.0)
            moves = (steps * unit for unit in np.eye(self.value.shape[1]))
            rises = [weights * (function(self.value + m) - function(self.value - m)) for m in moves]
            sums = np.reshape(rises, (len(rises), len(steps), -1)).sum(axis=2)
            return np.asarray(sums.T / (2 * steps))

        return Measure.of(value, (self, back))

    def _extreme(self, sign: int, width: float) -> "Measure":
        values = self.value
        if not values.size:
            return Measure.constant(0.0)
        if width:
            value, weights = soft_max(values, sign * width)
            return Measure.of(value, (self, lambda w: w * weights))
        peak = values.max() if sign > 0 else values.min()

        def shared(weight: float) -> Floats:
            tied = np.abs(values - peak) <= TIE * abs(peak)
            return np.asarray(weight * tied / tied.sum())

        return Measure.of(peak, (self, shared))._replace(peaks=Peaks(sign, ((sign, self),)))


def soft_max(values: Floats, width: float) -> tuple[float, Floats]:
    """The softened maximum (the minimum, for a negative width) and its slope by each value."""
    scaled = values / width
    peak = scaled.max()
    weights = np.exp(np.maximum(scaled - peak, -60.0))
    total = weights.sum()
    return width * (peak + math.log(total)), weights / total
