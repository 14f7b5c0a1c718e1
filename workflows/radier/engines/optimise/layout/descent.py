"""Constrained gradient descent on a layout, by sequential quadratic programming."""

import math
import time
import warnings
from contextlib import suppress
from typing import Any

import numpy as np
from scipy.optimize import minimize

from radier.engines.optimise.layout.evaluation import Evaluation
from radier.engines.optimise.layout.space.layouts import DIAMETER, LENGTH, Layout
from radier.engines.optimise.layout.space.starts import MARGIN
from radier.engines.optimise.layout.space.variables import Clearances, Variables
from radier.engines.optimise.layout.subproblem import PENALTY, Subproblem
from radier.errors import NoSolutionError
from radier_solver.arrays import Floats

COLLAPSED = 1e3
FEW_PILES = 40  # beyond which the dense quadratic programmes and the one smoothed limit do badly
REACH = 3.0  # mean spacings that a pile may move in one pass
CLASH = 0.5  # diameters, summed over the piles, by which a trial step may break the clearances


class _StopError(Exception):
    """Time is up, or the descent has stepped where nothing stands."""


class DescentPass:
    """One run of SLSQP at a fixed smoothing. Its variables are scaled changes from the start."""

    def __init__(self, subproblem: Subproblem, variables: Variables, smoothing: float) -> None:
        self.subproblem, self.variables = subproblem, variables
        rules, count = variables.rules, len(variables.layout.piles)
        pitch = math.sqrt(rules.outline.area / count)
        reach = pitch * REACH
        self._bounds = variables.bounds(reach)
        self._start = np.clip(variables.numbers, *self._bounds)
        self._clearances = Clearances.within(variables, reach, MARGIN)
        # One unit of any variable should matter about alike.
        typical = variables.layout.piles.mean(axis=0)
        units = {LENGTH: typical[LENGTH] / 2, DIAMETER: typical[DIAMETER] / 2}
        self._units = np.array([units.get(column, pitch / 2) for column in variables.columns])
        self._gain = float(count)  # on the objective, so that a first step moves piles a fair way

        first = subproblem.evaluate(variables.layout_for(self._start))
        exact = first.exact()
        self._sizes = subproblem.sizes(exact)
        self._widths = smoothing * self._sizes
        # Smoothing overstates a maximum; taking that off keeps the limits where they belong.
        offset = np.nan_to_num(exact - first.smoothed(self._widths), posinf=0.0, neginf=0.0)
        self._zero = np.concatenate([exact[:1], subproblem.ceilings - subproblem.bias[1:]]) - offset
        self._latest: tuple[bytes, Evaluation | None, Floats] = (b"", None, np.empty(0))
        self._slopes: tuple[bytes, Floats] = (b"", np.empty(0))
        self._best = (math.inf, self._start)

    def run(self, iterations: int) -> Layout:
        """The best layout met on the way, which is never worse than the start."""
        constraint = {"type": "ineq", "fun": self._slack, "jac": self._slack_slopes}
        solver: Any = minimize
        try:
            with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # on clipping
                solver(
                    lambda step: self._gain * self._values(step)[0],
                    np.zeros(len(self._start)),
                    jac=lambda step: self._gain * self._gradients(step)[0],
                    bounds=((self._bounds - self._start) / self._units).T,
                    constraints=[constraint] if len(self._slack(0 * self._start)) else [],
                    method="SLSQP",
                    options={"maxiter": iterations, "ftol": 2e-6 * self._gain},
                )
        except _StopError:
            pass
        return self.variables.layout_for(self._best[1])

    def _numbers(self, step: Floats) -> Floats:
        return np.asarray(np.clip(self._start + step * self._units, *self._bounds))

    def _values(self, step: Floats) -> Floats:
        if step.tobytes() != self._latest[0]:
            if time.time() > self.subproblem.deadline:
                raise _StopError
            numbers = self._numbers(step)
            crowding = np.maximum(-self._clearances.at(numbers)[0] - MARGIN, 0).sum()
            evaluation, values = self._evaluated(numbers, crowding)
            self._latest = (step.tobytes(), evaluation, values)
            merit = values[0] + PENALTY * (np.maximum(values[1:], 0).sum() + crowding)
            self._best = min(self._best, (merit, numbers), key=lambda pair: pair[0])
        return self._latest[2]

    def _evaluated(self, numbers: Floats, crowding: float) -> tuple[Evaluation | None, Floats]:
        """The evaluation at a step.

        A step to where piles clash or collapse gets large values, so that it is shortened.
        """
        rules, layout = self.variables.rules, self.variables.layout_for(numbers)
        if crowding < CLASH * rules.widest and rules.outline.covers(layout.piles[:, :2]).all():
            evaluation = self.subproblem.evaluate(layout)
            with suppress(NoSolutionError):
                values = (evaluation.smoothed(self._widths) - self._zero) / self._sizes
                return evaluation, np.maximum(values, -COLLAPSED)
        return None, np.full(len(self._sizes), COLLAPSED)

    def _gradients(self, step: Floats) -> Floats:
        if step.tobytes() != self._slopes[0]:
            self._values(step)
            if self._latest[1] is None:
                raise _StopError
            gradients = self._latest[1].gradients(set(self.variables.columns.tolist()))
            slopes = self.variables.gather(gradients) * self._units / self._sizes[:, None]
            self._slopes = (step.tobytes(), np.ascontiguousarray(slopes))
        return self._slopes[1]

    def _slack(self, step: Floats) -> Floats:
        distances = self._clearances.at(self._numbers(step))[0]
        return np.concatenate([-self._gain * self._values(step)[1:], distances])

    def _slack_slopes(self, step: Floats) -> Floats:
        rates = self._clearances.at(self._numbers(step))[1] * self._units
        return np.concatenate([-self._gain * self._gradients(step)[1:], rates])
