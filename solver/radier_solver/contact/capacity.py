"""The greatest load that bounded forces can balance."""

import math
from typing import Any, NamedTuple

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.errors import SelfCheckError

UNBOUNDED = 3  # linprog's status


class Collapse(NamedTuple):
    """`mechanism` is the rigid movement at collapse, scaled so that the load does unit work."""

    load_factor: float
    mechanism: Floats
    forces: Floats

    @classmethod
    def never(cls, modes: Floats) -> "Collapse":
        return cls(math.inf, np.zeros(modes.shape[1]), np.zeros(len(modes)))


def find_collapse(modes: Floats, resultant: Floats, lower: Floats, upper: Floats) -> Collapse:
    """The largest multiple of the resultant that forces within their bounds hold in equilibrium.

    The structure itself is elastic, so by the theorems of limit analysis this is the collapse load.
    """
    from scipy.optimize import linprog  # slow to import, and linear problems never need it

    size = np.abs(resultant).max()
    if size == 0:
        return Collapse.never(modes)
    gain = np.append(np.zeros(len(modes)), -1.0)
    balance = np.column_stack([modes.T, -resultant / size])
    bounds = np.column_stack([np.append(lower / size, 0), np.append(upper / size, np.inf)])
    zero = np.zeros(len(resultant))
    settings: Any = {"bounds": bounds, "options": {"presolve": False}}  # the stubs take no array
    result = linprog(gain, A_eq=balance, b_eq=zero, **settings)
    if result.status == UNBOUNDED:
        return Collapse.never(modes)
    if result.x is None:
        raise SelfCheckError(f"the collapse load could not be found: {result.message}")
    factor = max(0.0, float(result.x[-1]))
    return Collapse(factor, result.eqlin.marginals / size, result.x[:-1] * size)
