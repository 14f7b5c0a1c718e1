"""A frame on the foundation, condensed onto its column bases.

Its loads reach the foundation as the reactions that fixed bases would take. What the bases'
movement adds to those is a set of springs, one for each mode of the condensed stiffness:

    K = Φ diag(k) Φᵀ.
"""

from functools import lru_cache

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.foundation.assembly.bodies import Bodies
from radier_solver.foundation.model import Building

SLACK = 1e-13  # of the stiffest mode; a softer one is a mechanism, to rounding


@lru_cache(maxsize=8)
def springs_of(building: Building, freedoms: int) -> tuple[Floats, Floats]:
    """Each spring's stiffness, and its stretch as (spring, movement of `Building.columns`)."""
    count = len(building.bases)
    kept = (6 * np.arange(count)[:, None] + np.arange(freedoms)).ravel()
    points = np.repeat([at for at, _ in building.bases], freedoms, axis=0)
    whole = Bodies(points.mean(axis=0, keepdims=True), np.ones(1), freedoms)
    rigid = whole.work(points, kept % 6).toarray()
    # Rigid movements are taken out exactly, so that even the stiffest frame's forces balance.
    bending = np.linalg.svd(rigid)[0][:, freedoms:]
    stiffness, modes = np.linalg.eigh(bending.T @ building.matrix[np.ix_(kept, kept)] @ bending)
    firm = stiffness > SLACK * np.abs(building.matrix).max()
    return stiffness[firm], (bending @ modes[:, firm]).T
