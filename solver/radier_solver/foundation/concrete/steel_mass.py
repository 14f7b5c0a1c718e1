"""The mass of the raft's bending steel.

Each of the four layers of bars runs through the whole raft. At each node it has the greatest area
that any combination needs, and at least the code's minimum; a node stands for its own patch.
"""

from collections.abc import Sequence

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.foundation.concrete.bending import Bending
from radier_solver.foundation.results import fields
from radier_solver.foundation.results.differentiable import Measure
from radier_solver.foundation.results.response import Response
from radier_solver.structures.concrete.code import Code

DENSITY = 7.85  # t/m³


def steel_masses(
    bendings: Sequence[Bending], code: Code, rate: float = 1.0
) -> list[tuple[Response, Measure]]:
    """For each combination that governs anywhere, `rate` times the tonnes that it governs.

    Their values add up to the whole mass, and so do their derivatives.
    """

    def provided(moments: Floats, thicknesses: Floats) -> Floats:
        return np.maximum(code.steel_area(moments, thicknesses), code.least_steel(thicknesses))

    steels = [bending.measure(provided) for bending in bendings]
    governing = np.argmax([steel.value for steel in steels], axis=0)
    return [
        (bending.response, _integral(bending.response, steel, rate * DENSITY * (governing == k)))
        for k, (bending, steel) in enumerate(zip(bendings, steels, strict=True))
        if (governing == k).any()
    ]


def _integral(response: Response, steel: Measure, weights: Floats) -> Measure:
    """Of a weighted sum of the layers, over the raft. The patches change as piles move."""
    nodes = response.raft.model.meshed.mesh.nodes
    areas = fields.field(response, lambda r: r.raft.model.meshed.patches.areas, lambda: nodes)
    by_area, by_steel = (weights * steel.value).sum(axis=1), weights * areas.value[:, None]
    return Measure.of(
        by_area @ areas.value, (steel, lambda w: w * by_steel), (areas, lambda w: w * by_area)
    )
