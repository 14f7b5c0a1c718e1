"""A unit load, however it is spread, keeps its force and its moments."""

import numpy as np
import pytest

from helpers.mechanics import assert_close
from radier_solver.foundation.assembly.unit_loads import UnitLoads, resultant
from radier_solver.foundation.model import AreaLoad, ColumnLoad, LineLoad
from radier_solver.mesh.generate import generate_mesh
from radier_solver.mesh.outline import Outline
from radier_solver.mesh.patches import patches_of
from radier_solver.mesh.plan import MeshPlan

OUTLINE = Outline(((0, 0), (8, 0), (8, 6), (0, 6)), (((5, 3), (7, 3), (7, 5), (5, 5)),))
LOADS = {
    "whole raft": (AreaLoad(), (44, 48 * 4 - 4 * 6, 48 * 3 - 4 * 4)),
    "region over the hole": (AreaLoad(((4, 3), (6, 3), (6, 5), (4, 5))), (2, 9, 8)),
    "region in one patch": (AreaLoad(((2, 2), (2.3, 2), (2, 2.3))), (0.045, 0.0945, 0.0945)),
    "line along the edge": (LineLoad((1, 0), (6, 0)), (1, 3.5, 0)),
    "column": (ColumnLoad((2, 3)), (1, 2, 3)),
    "column on a corner": (ColumnLoad((8, 6), (0.6, 0.4)), (1, 8, 6)),
    "wall beside the hole": (ColumnLoad((5, 4), (0.3, 3)), (1, 5, 4)),
    "mx on an edge": (ColumnLoad((3, 0), None, "mx"), (0, 0, -1)),
    "my on a footprint": (ColumnLoad((3, 3), (1, 2), "my"), (0, 1, 0)),
}


@pytest.mark.parametrize(("load", "expected"), LOADS.values(), ids=LOADS)
def test_work_on_rigid_movements_is_the_resultant(load, expected):
    mesh, _ = generate_mesh(MeshPlan(OUTLINE, 1.5))
    patches = patches_of(mesh)
    unit = UnitLoads.of((load,), mesh, patches)
    # A plane needs only each element's first three shapes, which are its corner values.
    on_corners = unit.on_plate.toarray().reshape(-1, 9)[:, :3].ravel()
    forces = np.concatenate([unit.on_patches[0], on_corners])
    places = np.concatenate([patches.centroids, mesh.corners.reshape(-1, 2)])
    assert_close([forces.sum(), *(forces @ places)], expected, 1e-10)
    assert_close(resultant(load, OUTLINE), expected, 1e-10)
