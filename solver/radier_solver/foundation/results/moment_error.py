"""An estimate of the mesh's error in the greatest and the least moment.

Elements and their recovery round a peak off. Recovering the nodal moments once more rounds it off
by about as much again, so adding that loss back gives a sharper field (one step of van Cittert's
deconvolution). The estimate is how far that field's extremes lie from the reported ones. It does
not see the error of the ground's discretisation.
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from radier_solver.arrays import Floats, Ints
from radier_solver.foundation.assembly.raft import RaftModel
from radier_solver.jit import kernel
from radier_solver.mesh.mesh import Mesh
from radier_solver.mesh.plan import MeshPlan
from radier_solver.mesh.seeds import RING_POINTS

LESSER = 0.5  # the lesser peak's error is a share of at least this much of the greater peak
NEGLIGIBLE = 5e-5  # kN m/m for each kN of load
RIVALS = 0.5  # of a peak; no lower node can come to pass it
# The error over that loss, as measured against fine meshes. It is 1 where the moments are smooth.
ON_A_LINE = 1.6
AMONG_FULL_RINGS, RINGS_REACH = 0.6, 5.0  # radii; there the elements err the other way
ROUND_A_COUPLE = 2.5  # whose peak lies inside the first ring, where there is no node
IN_RINGS = (
    (6, 8, RING_POINTS),
    (1.5, 0.8, 0.35),
)  # by their nodes; in full ones errors nearly cancel
WIDE_RINGS = 1.9  # the widening from which error grows, and its growth with the logarithm of that


class PeakError(NamedTuple):
    """The error as a share of the peak, and the node at which the true peak is expected."""

    share: float
    node: int


def peak_errors(
    model: RaftModel, moments: Floats, principal: Floats, load: float, couples: bool
) -> tuple[PeakError, PeakError]:
    """Of the least principal moment and of the greatest, from the nodes' moments under a load.

    `couples` says whether piles may put couples on the raft.
    """
    recovery = model.meshed.recovery
    build = partial(_weights, model.plan, model.meshed.mesh, couples)
    weights = model.on_mesh("error weights", couples, build)
    fit: tuple[Any, Any, Any] = (
        recovery.values.indptr,
        recovery.values.indices,
        recovery.values.data,
    )
    (hog, sag), (sharper_hog, sharper_sag), nodes = _sharpened(
        moments, principal, weights, recovery.corner_nodes, *fit
    ).tolist()
    least = max(LESSER * hog, LESSER * sag, NEGLIGIBLE * load, 1e-300)
    return (
        PeakError(abs(sharper_hog - hog) / max(sharper_hog, least), int(nodes[0])),
        PeakError(abs(sharper_sag - sag) / max(sharper_sag, least), int(nodes[1])),
    )


def _weights(plan: MeshPlan, mesh: Mesh, couples: bool) -> Floats:
    weights = np.ones(len(mesh.nodes))
    if plan.foci:
        foci, corners = np.array(plan.foci), mesh.triangles.ravel()
        centres = np.asarray(KDTree(mesh.nodes).query(foci[:, :2])[1])
        spokes = np.bincount(corners)[centres]
        reach = np.bincount(corners, np.hypot(*mesh.sides.reshape(-1, 2).T))[centres] / spokes
        apart, nearest = KDTree(foci[:, :2]).query(mesh.nodes)
        full = (spokes >= RING_POINTS) & (reach < 1.0137 * foci[:, 2])
        weights[full[nearest] & (apart < RINGS_REACH * foci[nearest, 2])] = AMONG_FULL_RINGS
        if couples:
            bare = np.isin(mesh.triangles, centres[reach > 0.7137 * foci[:, 2]]).any(axis=1)
            weights[mesh.triangles[bare]] = ROUND_A_COUPLE
        widening = np.log(np.maximum(reach / foci[:, 2] / WIDE_RINGS, 1.0))
        weights[centres] = np.interp(spokes, *IN_RINGS) + WIDE_RINGS * widening
    if lines := [each[:2] for each in plan.footprints if not each.width]:
        tree = shapely.STRtree(shapely.linestrings(lines))
        weights[tree.query(shapely.points(mesh.nodes), "dwithin", 1e-6)[0]] = ON_A_LINE
    return weights


@kernel
def _sharpened(
    moments: Floats,
    principal: Floats,
    weights: Floats,
    corner_nodes: Ints,
    first: Ints,
    corners: Ints,
    shares: Floats,
) -> Floats:
    """(the peak as it is, sharpened, its node; hogging, sagging), with both peaks positive."""
    found = np.full((3, 2), -np.inf)
    for side in range(2):
        sign = 2.0 * side - 1.0
        for node in range(len(moments)):
            found[0, side] = max(found[0, side], sign * principal[side, node])
        lowest = found[0, side] - (1 - RIVALS) * abs(found[0, side])
        for node in range(len(moments)):
            if sign * principal[side, node] >= lowest:
                kept = 1 + weights[node]
                xx, yy, xy = (
                    kept * moments[node, 0],
                    kept * moments[node, 1],
                    kept * moments[node, 2],
                )
                for k in range(first[node], first[node + 1]):
                    other, share = corner_nodes[corners[k]], weights[node] * shares[k]
                    xx -= share * moments[other, 0]
                    yy -= share * moments[other, 1]
                    xy -= share * moments[other, 2]
                peak = sign * (xx + yy) / 2 + np.sqrt((xx - yy) ** 2 / 4 + xy**2)
                if peak > found[1, side]:
                    found[1, side], found[2, side] = peak, node
    return found
