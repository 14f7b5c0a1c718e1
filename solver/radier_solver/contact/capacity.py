"""The greatest load that bounded forces can balance."""

import math

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.errors import SelfCheckError

UNBOUNDED = 3  # linprog's status


def greatest_load_factor(modes: Floats, resultant: Floats, lower: Floats, upper: Floats) -> float:
    """The largest multiple of the resultant that forces within their bounds hold in equilibrium.

    The structure itself is elastic, so by the theorems of limit analysis this is the collapse load.
    """
    from scipy.optimize import linprog  # slow to import, and linear problems never need it

    size = np.abs(resultant).max()
    if size == 0:
        return math.inf
    gain = np.append(np.zeros(len(modes)), -1.0)
    balance = np.column_stack([modes.T, -resultant / size])
    bounds = np.column_stack([np.append(lower / size, 0), np.append(upper / size, np.inf)])
    zero = np.zeros(len(resultant))
    result = linprog(gain, A_eq=balance, b_eq=zero, bounds=bounds, options={"presolve": False})
    if result.status == UNBOUNDED:
        return math.inf
    if result.x is None:
        raise SelfCheckError(f"the collapse load could not be found: {result.message}")
    return max(0.0, float(result.x[-1]))
