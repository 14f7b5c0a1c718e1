"""The reaction of each support, where several may hold one node."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Bools, Floats, Ints
from radier_solver.plane.body import Body
from radier_solver.plane.equilibrium import HeldBody, Response, resultant
from radier_solver.plane.loading import Stretch


class Hold(NamedTuple):
    """A support's nodes, any sides that they make up, and whether it holds x and y."""

    nodes: Ints
    sides: Ints
    ways: Bools

    def fixed(self, body: Body) -> Bools:
        fixed = np.zeros(body.nodes.shape, dtype=bool)
        fixed[self.nodes] = self.ways
        return fixed


def support_reactions(
    held: HeldBody, holds: Sequence[Hold], response: Response, stresses: Floats
) -> Floats:
    """Rows of fx, fy and the moment about the support's middle. `stresses` are at parted nodes.

    At a shared node, each support takes the stress on its own sides, and an equal part of the rest.
    """
    body, (parted, original) = held.body, held.body.parted
    own = np.zeros((len(holds), *body.nodes.shape))
    for forces, hold in zip(own, holds, strict=True):
        stretch = Stretch(parted, hold.sides[body.sides.outer[hold.sides]])
        tensors = stretch.along(stresses)[..., [[0, 2], [2, 1]]]
        tractions = (tensors @ stretch.outward[..., None])[..., 0] * hold.ways
        tractions *= np.take(held.materials.thickness, stretch.regions)[:, None, None]
        np.add.at(forces, original, stretch.forces(tractions))
    fixed = np.array([hold.fixed(body) for hold in holds])
    own += fixed * (response.reactions - own.sum(axis=0)) / fixed.sum(axis=0).clip(1)
    centres = [
        Stretch(body, hold.sides).centre if len(hold.sides) else body.nodes[hold.nodes].mean(axis=0)
        for hold in holds
    ]
    pairs = zip(centres, own, strict=True)
    return np.array([resultant(body.nodes - centre, forces) for centre, forces in pairs])
