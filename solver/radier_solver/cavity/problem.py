"""What is solved: the ground, its boundary, and what acts on each part of that.

    div σ = 0 in the ground,    with u or σ n given along each axis of each part of the boundary

σ and u are the changes of stress and the displacements in uniform elastic ground.
"""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from radier_solver.arrays import Bools, Floats
from radier_solver.cavity.surface import Surface

# Mean stress is the bulk modulus times a change of volume, so that modulus must be finite.
GREATEST_POISSON = 0.4999
Domain = Literal["infinite", "half-space", "finite"]


@dataclass(frozen=True, eq=False)
class Problem:
    """All that the factorisation depends on. `held[part, axis]`: the displacement is given."""

    surface: Surface
    domain: Domain
    poisson: float
    held: Bools

    @property
    def key(self) -> Hashable:
        return self.surface.key, self.ground, self.domain, self.held.tobytes()

    @property
    def ground(self) -> tuple[float, bool]:
        """Poisson's ratio and whether the ground is a half-space, as the kernels take them."""
        return min(float(self.poisson), GREATEST_POISSON), self.domain == "half-space"

    @cached_property
    def free_motions(self) -> Floats:
        """The rigid motions of a finite body that nothing holds, shaped (motion, node, axis)."""
        surface = self.surface
        if self.domain != "finite":
            return np.zeros((0, *surface.nodes.shape))
        arms = (surface.nodes - surface.nodes.mean(axis=0)) / np.ptp(surface.nodes, axis=0).max()
        axes = np.eye(3)[:, None]
        motions = np.concatenate([axes + 0 * arms, np.cross(axes, arms)])
        resisted = (motions[:, surface.elements] * self.held[surface.parts, None]).reshape(6, -1)
        stiffness, mixes = np.linalg.eigh(resisted @ resisted.T)
        return np.tensordot(mixes[:, stiffness <= 1e-12 * stiffness[-1]].T, motions, 1)


class Loading(NamedTuple):
    """What acts on each part of the boundary, as changes, with tension positive.

    Along a free axis the traction is `stresses` times the normal, plus `tractions`. Along a held
    one the part moves by `displacements`.
    """

    stresses: Floats
    tractions: Floats
    displacements: Floats
