"""The stiffness that each pile may be expected to have in its foundation.

A pile's load over its settlement says little where its neighbours drag it down: it may settle and
be in tension, or carry load and stay still. So the stiffness that each would have alone in the
ground is reduced by one factor for the interaction, which fits all the loads and settlements.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.foundation.analysis.driver import Analysis
from radier_solver.foundation.assembly.assembly import Assembly
from radier_solver.foundation.model import ColumnLoad, Foundation, Ground
from radier_solver.foundation.results.response import Response
from radier_solver.structures.pile.pile import Pile


def typical_stiffnesses(foundation: Foundation, loads: Floats, settlements: Floats) -> Floats:
    """In kN/m. A pile that is given as a spring has that spring's."""
    if not foundation.embedded:
        return np.array([pile.spring for pile in foundation.piles], dtype=float)
    none = (None,) * len(foundation.ground.shaft_limits)
    ground = replace(foundation.ground, shaft_limits=none, base_limits=none, interface=None)
    ground = replace(ground, strength=None)
    upright = {"x": 0.0, "y": 0.0, "rake": 0.0, "direction": 0.0, "drop": 0.0}
    elastic = upright | {"shaft_limit": np.inf, "base_limit": np.inf}
    piles = [p._replace(**elastic, free_length=min(p.free_length, 0.0)) for p in foundation.piles]
    alone = np.array([_alone(ground, pile) for pile in piles])
    would_carry = float(alone @ np.abs(settlements))
    return np.asarray(alone * (np.abs(loads).sum() / would_carry if would_carry else 0.0))


@lru_cache(maxsize=2048)
def _alone(ground: Ground, pile: Pile) -> float:
    foundation = Foundation(ground, None, (pile,), (ColumnLoad((0.0, 0.0)),), np.ones((1, 1)))
    (state,) = Analysis(Assembly(foundation)).run()
    return 1 / float(Response(state).head_settlements[0])
