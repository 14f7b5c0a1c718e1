"""Rounding lengths and diameters to buildable values without breaking a limit."""

import numpy as np

from radier.engines.optimise.layout.space.layouts import Layout
from radier.engines.optimise.layout.space.variables import Variables
from radier.engines.optimise.layout.subproblem import Subproblem
from radier_solver.arrays import Floats

SOFTNESS = 1e-3
MENDINGS = 4
EXACT = 1e-13


def rounded_sizes(subproblem: Subproblem, variables: Variables) -> Layout:
    """The layout with its lengths and diameters rounded to their steps.

    Sizes then move a step at a time, as the gradients say, until the limits hold.
    """
    wanted, bounds = variables.numbers, variables.bounds(0.0)
    steps = np.array([variables.rules.step(column) for column in variables.columns])
    numbers = np.clip(np.round(wanted / steps) * steps, *bounds)
    tried: list[tuple[float, int, Floats]] = []
    for _ in range(MENDINGS if len(subproblem.ceilings) else 0):
        evaluation = subproblem.evaluate(variables.layout_for(numbers))
        exact = evaluation.exact()
        sizes, excess = subproblem.sizes(exact), subproblem.excess(exact)
        tried.append((np.maximum(excess - EXACT, 0).sum(), len(tried), numbers))
        if not tried[-1][0]:
            break
        evaluation.smoothed(SOFTNESS * sizes)
        slopes = variables.gather(evaluation.gradients(set(variables.columns.tolist())))[1:]
        numbers = _mended(numbers, wanted, steps, bounds, excess, slopes / sizes[1:, None])
    numbers = min(tried)[-1] if tried else numbers
    return variables.layout_for(np.round(numbers, 8))


def _mended(
    numbers: Floats, wanted: Floats, steps: Floats, bounds: Floats, excess: Floats, slopes: Floats
) -> Floats:
    numbers, directions = numbers.copy(), np.array([[-1.0], [1.0]])
    for _ in range(10 * len(numbers)):
        broken = np.maximum(excess - EXACT, 0).sum()
        moved = numbers + directions * steps
        after = excess[:, None, None] + slopes[:, None] * directions * steps
        gain = broken - np.maximum(after - EXACT, 0).sum(axis=0)
        gain[(moved < bounds[0] - 1e-9) | (moved > bounds[1] + 1e-9)] = 0.0
        if gain.max() <= 1e-6 * broken or not broken:
            break
        # Most gain for the least straying from what the descent found.
        straying = np.maximum(((moved - wanted) ** 2 - (numbers - wanted) ** 2) / steps**2, 1e-3)
        way, which = np.unravel_index((gain / straying).argmax(), gain.shape)
        numbers[which], excess = moved[way, which], after[:, way, which]
    return numbers
