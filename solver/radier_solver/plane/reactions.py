"""The reaction of each support, where several may hold one node.

    R = ∫ t σ n ds + an equal share of what is left of the node's reaction

The integral is over the support's own sides, with t the thickness and n the outward normal.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Bools, Floats, Ints
from radier_solver.plane.body import Body
from radier_solver.plane.equilibrium import Response, SupportedBody, resultant
from radier_solver.plane.loading import SideSet


class Restraint(NamedTuple):
    """A support's nodes, any sides that they make up, and whether it holds x and y."""

    nodes: Ints
    sides: Ints
    ways: Bools

    def fixed(self, body: Body) -> Bools:
        fixed = np.zeros(body.nodes.shape, dtype=bool)
        fixed[self.nodes] = self.ways
        return fixed


def support_reactions(
    held: SupportedBody, holds: Sequence[Restraint], response: Response, stresses: Floats
) -> Floats:
    """Each support's fx, fy and moment about its middle.

    `stresses` are at the nodes of `Body.parted`.
    """
    body, (parted, original) = held.body, held.body.parted
    own = np.zeros((len(holds), *body.nodes.shape))
    for forces, hold in zip(own, holds, strict=True):
        stretch = SideSet(parted, hold.sides[body.sides.outer[hold.sides]])
        tensors = stretch.along(stresses)[..., [[0, 2], [2, 1]]]
        tractions = (tensors @ stretch.outward[..., None])[..., 0] * hold.ways
        tractions *= np.take(held.materials.thickness, stretch.regions)[:, None, None]
        np.add.at(forces, original, stretch.forces(tractions))
    fixed = np.array([hold.fixed(body) for hold in holds])
    own += fixed * (response.reactions - own.sum(axis=0)) / fixed.sum(axis=0).clip(1)
    centres = [
        SideSet(body, hold.sides).centre if len(hold.sides) else body.nodes[hold.nodes].mean(axis=0)
        for hold in holds
    ]
    pairs = zip(centres, own, strict=True)
    return np.array([resultant(body.nodes - centre, forces) for centre, forces in pairs])
