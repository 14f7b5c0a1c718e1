"""Things about a solved foundation that its numbers alone would not tell an engineer."""

import math
from collections.abc import Iterator

import numpy as np

from radier_solver.foundation.model import LineLoad
from radier_solver.foundation.raft_response import RaftResponse
from radier_solver.foundation.response import Response
from radier_solver.mesh.seeds import LINE_SPACING

TENSION = 0.02  # of the greatest pressure; less than this is within the mesh's error
COARSENED = 2.0


def cautions(response: Response) -> Iterator[str]:
    raft = response.raft
    if raft is None:
        return
    if raft.stages.meshed.coarsening > COARSENED:
        yield (
            "there are too many piles and columns to refine the mesh fully round each; "
            "peak moments under them are too low"
        )
    if raft.stages.raft.contact == "bilateral" and raft.pressure.min() < 0:
        least, greatest = raft.averaged_pressure.min(), raft.averaged_pressure.max()
        if least < -TENSION * greatest:
            yield (
                f"the raft pulls on the soil, by up to {-least:.3g} kPa; "
                'set raft.contact = "unilateral" to let it lift off'
            )
    if raft.stages.touches_ground and raft.stages.compliance:
        key = (raft.stages.factor_key, raft.coupling.foundation.loads)
        yield from raft.stages.on_mesh(
            "flexibility caution", key, lambda: list(_too_flexible(raft))
        )


def _too_flexible(raft: RaftResponse) -> Iterator[str]:
    """The raft spreads a concentrated load over a length that the patches must resolve."""
    stages, foundation = raft.stages, raft.coupling.foundation
    patches = stages.meshed.patches
    places = [focus[:2] for focus in stages.plan.foci]
    lines = [load for load in foundation.loads if isinstance(load, LineLoad)]
    if not places and not lines:
        return
    nearest = [
        np.hypot(*(patches.centroids - at).T).argmin() for at in places[:: len(places) // 20 + 1]
    ]
    area = max([*patches.areas[nearest], len(lines) and (LINE_SPACING * stages.plan.size) ** 2])
    patch = np.abs(np.log(patches.areas / area)).argmin()
    # A plate spanning between the patches round one patch deflects about this much under a force.
    sag = 0.02 * stages.compliance * patches.areas[patch]
    if sag > 0.5 * stages.soil_flexibility[patch, patch]:
        yield (
            f"the raft is too flexible for elements of {math.sqrt(area):.2g} m under its "
            "concentrated loads; results near them are rough, so reduce raft.mesh_size"
        )
