"""Whether a beam is stable, which is a question of its rigid movements alone.

    w = a + b x

Its supports and contacts must resist every such movement. If it may lift off, the loads must do
negative work in each one that lifts it.
"""

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.beam.loading import Loading
from radier_solver.beam.mesh import SAME_PLACE
from radier_solver.beam.model import Beam
from radier_solver.errors import CollapseError, MechanismError

MARGIN = 1e-9  # of the load


def stands_on(beam: Beam, places: Floats) -> bool:
    """Whether the restraints, with contact at these places, resist every rigid movement."""
    held = np.append(places, _held_places(beam))
    return len(held) > 0 and (_cannot_turn(beam) or bool(np.ptp(held) > SAME_PLACE * beam.length))


def check_stable(beam: Beam, loading: Loading, places: Floats) -> None:
    """Raise an error if the beam is a mechanism, lifts off or overturns.

    `places` are where the beam may touch. The load must resist every way of lifting off them.
    """
    if not stands_on(beam, places):
        free = "turn" if len(places) or _held_places(beam) else "fall"
        raise MechanismError(
            f"the beam is free to {free}; add supports, springs or ground under it"
        )
    if not beam.lifts or not loading.size or stands_on(beam, np.empty(0)):
        return
    total, least, pivots = loading.at_points.sum(), MARGIN * loading.size, _held_places(beam)
    if not pivots and total <= least:
        raise CollapseError(
            f"the beam lifts off: its loads add up to {0 if total > -least else total:.6g} kN, "
            "and nothing under it takes tension"
        )
    if _cannot_turn(beam):
        return
    near = SAME_PLACE * beam.length
    for sense, end in ((1, places.max()), (-1, places.min())):
        pivot = pivots[0] if pivots else end
        clears = sense * (end - pivot) <= near
        if clears and sense * loading.moment_about(pivot) >= -least * beam.length:
            where = (
                ""
                if pivots
                else f": the resultant is at x = {loading.moment_about(0) / total:.6g} m"
            )
            raise CollapseError(
                f"the beam overturns about x = {pivot:.4g} m{where}, "
                "and nothing under it takes tension"
            )


def _held_places(beam: Beam) -> list[float]:
    return [restraint.at for restraint in beam.restraints if not restraint.turns]


def _cannot_turn(beam: Beam) -> bool:
    return any(restraint.turns for restraint in beam.restraints)
