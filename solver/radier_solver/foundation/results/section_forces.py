"""The moment and shear across whole cuts, from the equilibrium of the part that each sets free."""

from collections.abc import Sequence

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.foundation.results import free_body
from radier_solver.foundation.results.differentiable import Measure
from radier_solver.foundation.results.response import Response
from radier_solver.mesh.cutting import Cut


def moments(response: Response, cuts: Sequence[Cut]) -> Measure:
    """About each cut at the raft's middle plane, sagging positive. Walls' shares are included."""
    return _of_left(response, cuts, np.array([[-c.middle @ c.normal, *c.normal] for c in cuts]))


def shears(response: Response, cuts: Sequence[Cut]) -> Measure:
    """The net upward force on the left of each, which is how fast its moment grows to the right."""
    return _of_left(response, cuts, np.tile([-1.0, 0.0, 0.0], (len(cuts), 1)))


def _of_left(response: Response, cuts: Sequence[Cut], weights: Floats) -> Measure:
    """A sum, for each cut, of the downward force on its left and that force's first moments."""

    def build() -> free_body.FreeBodies:
        regions = np.array([cut.left for cut in cuts], dtype=object)
        return free_body.FreeBodies(regions, np.array([cut.middle for cut in cuts]))

    bodies = response.assembly.workspace.cached("cut bodies", tuple(cuts), build)
    forces = free_body.resultants(response, bodies)
    return Measure.of(
        (weights * forces.value).sum(axis=1), (forces, lambda w: w[:, None] * weights)
    )
