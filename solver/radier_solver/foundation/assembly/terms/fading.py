"""The term of H that fades piles out, so that a search has a slope by each one's presence.

With D a pile's flexibility under its own forces, in the ground and in itself, and s its presence,

    term = (1/s − 1) D.

Alone, the pile is then s times as stiff. As s tends to 0 the pile's forces vanish with all their
effects.
"""

from functools import partial

import numpy as np

from radier_solver.arrays import Sparse, block_diagonal, diagonal
from radier_solver.foundation.assembly.supports import Supports
from radier_solver.linalg.operator import Block, LocalTerm, Unknowns
from radier_solver.workspace import Workspace


def fading_term(supports: Supports, unknowns: Unknowns, workspace: Workspace) -> LocalTerm:
    foundation, count = supports.foundation, len(supports.foundation.piles)
    added = np.zeros(len(supports.heads) + 1)
    added[:count] = [1 / (pile.presence or 1.0) - 1 for pile in foundation.piles]
    stiffness = supports.stiffnesses.tobytes(), supports.spring_stiffness.tobytes()
    key = (supports.key, stiffness, foundation.ground.soil, foundation.ground.modulus)

    def matrix() -> Sparse:
        if not added.any():
            return Sparse((unknowns.support_count,) * 2)
        alone = workspace.cached("piles alone", key, partial(_alone, supports))
        return Sparse(diagonal(added[supports.head_of]) @ alone)

    return LocalTerm("fading", unknowns, workspace, {Block.LOCAL: (key, added.tobytes())}, matrix)


def _alone(supports: Supports) -> Sparse:
    """D, for every support."""
    piles, ground = supports.piles, supports.foundation.ground
    if not len(piles):
        return supports.own_flexibility()
    blocks = dict(ground.continuum.pile_flexibility(piles, np.eye(len(piles), dtype=bool)))
    in_ground = block_diagonal([blocks[pile] / ground.modulus for pile in range(len(piles))])
    return Sparse(supports.own_flexibility() + supports.between_unknowns(in_ground))
