"""A fixed point x = g(x), by the mixing of Anderson (1965).

Each step goes to the blend of the latest few values of g whose residuals cancel best. On a linear
map that is GMRES, and it needs nothing of g but its values.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.errors import SelfCheckError

MOST_STEPS, REMEMBERED = 400, 30
SETBACK = 3.0  # a residual that grows by this much shows that the steps remembered are outdated


@dataclass(eq=False)
class Mixing:
    """It remembers how each step changed g and the residual, which also serves the next problem if
    that has much the same slopes. `what` names the unknown in the error for not settling."""

    what: str
    _steps: list[tuple[Floats, Floats]] = field(default_factory=list, init=False)

    def solve(self, function: Callable[[Floats], tuple[Floats, float]], start: Floats) -> Floats:
        """The last x that `function` was called with. That gives g(x), and how near to x it must
        come."""
        x, last = start, None
        for _ in range(MOST_STEPS):
            value, tolerance = function(x)
            residual = value - x
            if (error := np.abs(residual).max()) <= tolerance:
                return x
            if not np.isfinite(error):
                break
            if (
                last
                and self._steps
                and np.linalg.norm(residual) > SETBACK * np.linalg.norm(last[1])
            ):
                x, self._steps = last[0], []  # the plain step from the last good x
                continue
            if last:
                self._steps = [
                    *self._steps[1 - REMEMBERED :],
                    (value - last[0], residual - last[1]),
                ]
            x, last = self._mixed(value, residual), (value, residual)
        raise SelfCheckError(f"the iteration on {self.what} did not settle")

    def _mixed(self, value: Floats, residual: Floats) -> Floats:
        if not self._steps:
            return value
        values, residuals = map(np.array, zip(*self._steps, strict=True))
        sizes = np.linalg.norm(residuals, axis=1).clip(1e-300)
        weights = np.linalg.lstsq(residuals.T / sizes, residual, rcond=1e-8)[0] / sizes
        return np.asarray(value - weights @ values)
