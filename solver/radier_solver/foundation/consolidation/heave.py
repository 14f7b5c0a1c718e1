"""The heave of a pit whose ground swells as it takes in water.

Digging is a negative load that goes on at once, `open_for` days before the foundation is built.
The heave that is still to come at any time is what pore water then holds back of that load's
movement, so it is a weighted sum over the samples of `Creep`, in the ground as it is in unloading.
"""

from dataclasses import replace

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.foundation.assembly.assembly import Assembly
from radier_solver.foundation.consolidation.creep import Creep
from radier_solver.foundation.model import Consolidation, Foundation, Swelling

TOLERANCE = 1e-3  # as in `Settings.creep_tolerances`; a sample of the heave costs little


def swelling_of(foundation: Foundation, flows: tuple[float, ...], open_for: float) -> Swelling:
    """`flows` are as in `Consolidation`."""
    swelling = Swelling(flows, open_for)
    unloaded = _unloaded(foundation, swelling)
    creep = Creep.of(unloaded, TOLERANCE)
    (weights,) = creep.weights(np.array([open_for]))
    return Swelling(flows, open_for, tuple(creep.grounds(unloaded)), tuple(weights.tolist()))


def arrived(foundation: Foundation, times: Floats) -> Floats:
    """(time, sample): the share of each sample's lag that has come since the building began."""
    assert foundation.pit
    swelling = foundation.pit.swelling
    assert swelling
    creep = Creep.of(_unloaded(foundation, swelling), TOLERANCE)
    shares = swelling.weights - creep.weights(swelling.open_for + times)
    return np.asarray(shares * (times > 0)[:, None])  # at first, not even rounding


def heave_in_time(assembly: Assembly, times: Floats) -> Floats:
    """(unknown, time): the movement that the heave has caused since then."""
    return assembly.heave_lags @ arrived(assembly.foundation, times).T


def _unloaded(foundation: Foundation, swelling: Swelling) -> Foundation:
    draining = Consolidation(swelling.flows, (), (), ())
    return replace(foundation, ground=foundation.unloaded_ground, consolidation=draining)
