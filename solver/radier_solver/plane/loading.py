"""Forces at the nodes that do the same work as loads along sides and over elements.

    f = ∫ Nᵀ p ds + ∫ Nᵀ b dA

N is the shape functions, p a force per length along the sides and b a force per area.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radier_solver.arrays import Floats, Ints, gauss
from radier_solver.plane.body import Body
from radier_solver.plane.elements import strain_matrices
from radier_solver.plane.shape_functions import SHAPES

ALONG, WEIGHTS = gauss(3)


@dataclass(frozen=True, eq=False)
class SideSet:
    """Some sides of a body. Values along them are shaped (side, Gauss point, ...)."""

    body: Body
    sides: Ints

    @cached_property
    def nodes(self) -> Ints:
        return self.body.sides.nodes[self.sides]

    @property
    def regions(self) -> Ints:
        return self.body.region[self.body.sides.element[self.sides]]

    @property
    def points(self) -> Floats:
        return self.along(self.body.nodes)

    @property
    def length(self) -> float:
        return float(self._lengths.sum())

    @property
    def centre(self) -> Floats:
        return np.asarray(np.tensordot(self._lengths, self.points) / self.length)

    @property
    def outward(self) -> Floats:
        return np.asarray(self._steps[..., ::-1] * [1, -1] / self._lengths[..., None])

    def along(self, at_nodes: Floats) -> Floats:
        return self._shapes[0] @ at_nodes[self.nodes]

    def forces(self, per_length: Floats) -> Floats:
        forces = np.zeros(self.body.nodes.shape)
        np.add.at(forces, self.nodes, self._shapes[0].T @ (per_length * self._lengths[..., None]))
        return forces

    @cached_property
    def _shapes(self) -> tuple[Floats, Floats]:
        shape, at = SHAPES[6 if self.body.quadratic else 3], np.outer(ALONG, [1, 0])
        return shape.values(at)[:, shape.sides[0]], shape.slopes(at)[:, 0, shape.sides[0]]

    @cached_property
    def _steps(self) -> Floats:
        return np.asarray(self._shapes[1] @ self.body.nodes[self.nodes] * WEIGHTS[:, None])

    @cached_property
    def _lengths(self) -> Floats:
        return np.asarray(np.linalg.norm(self._steps, axis=-1))


def body_forces(body: Body, per_area: Floats) -> Floats:
    """The nodal forces equivalent to a force per area on each region."""
    forces = np.zeros(body.nodes.shape)
    for block in body.blocks:
        areas = strain_matrices(body.nodes[block.nodes])[1]
        shares = (areas @ block.shape.values(block.shape.rule[0]))[..., None]
        np.add.at(forces, block.nodes, shares * per_area[body.region[block.elements], None])
    return forces
