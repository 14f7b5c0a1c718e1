"""Things about a solved foundation that its numbers alone would not tell an engineer."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from radier.kinds.foundation.analysis.solution import Solution
from radier_solver.arrays import Bools
from radier_solver.foundation.assembly.raft import RaftModel
from radier_solver.foundation.consolidation.history import LoadingInTime
from radier_solver.foundation.results.raft import RaftResponse
from radier_solver.foundation.results.response import Response
from radier_solver.linalg.operator import Block, Term
from radier_solver.mesh.outline import CORNER_TURN, turns
from radier_solver.mesh.plan import default_size

TENSION = 0.02  # of the greatest pressure; less than this is within the mesh's error
NO_PRESSURE = 1e-6  # kPa; what rounding leaves under a raft that carries nothing
TO_COME = 0.05  # of the ground's movement
COARSENED = 2.0
MOMENT_ERROR = 0.05
LARGE_SETTLEMENT = 1.0  # m
LARGE_MOVEMENT = 0.05  # of the raft's width
LITTLE_CONTACT = 0.2  # of the raft at the default mesh: a strip two or three elements wide


def cautions(response: Response) -> Iterator[str]:
    if not response.assembly.raft:
        return
    raft = response.raft
    moved = np.abs(raft.gauged).max()
    if moved > LARGE_SETTLEMENT and moved**2 > LARGE_MOVEMENT**2 * raft.model.plan.outline.area:
        yield (
            f"the raft moves by {moved:.3g} m, too far for a linear analysis; check the units of "
            "the loads and the moduli"
        )
    if raft.model.meshed.coarsening > COARSENED:
        yield (
            "there are too many piles, columns and walls to refine the mesh fully round each; "
            "peak moments under them are too low"
        )
    if raft.model.raft.contact == "bilateral" and raft.pressure.min() < 0:
        least, greatest = raft.averaged_pressure.min(), raft.averaged_pressure.max()
        if least < -max(TENSION * greatest, NO_PRESSURE):
            yield (
                f"the raft pulls on the soil, by up to {-least:.3g} kPa; "
                'set raft.contact = "unilateral" to let it lift off'
            )
    yield from _about_contact(response, raft)
    yield from _about_peaks(raft)
    if raft.model.touches_ground and raft.model.raft.compliance:
        operator = response.assembly.operator
        key = operator.key(Block.PATCHES, Block.BED)
        yield from raft.model.on_mesh(
            "flexibility caution", key, lambda: list(_too_flexible(raft, operator.terms[0]))
        )


def unfinished(solved: list[Solution]) -> Iterator[str]:
    """A design is judged only at its times, so the last of them should be late enough."""
    study = solved[0].model.study
    last = [each for each in solved if study.time and each.time == study.time.at[-1]]
    if last and study.design and (share := max(map(_share_to_come, last))) > TO_COME:
        yield (
            f"the ground is still consolidating at the last time, with about {share:.0%} of its "
            "movement to come, which no check covers; add a later time to time.at"
        )


def _share_to_come(solution: Solution) -> float:
    loading = solution.response.end.loading
    assert isinstance(loading, LoadingInTime)
    assert loading.past
    return loading.past.share_to_come


def _about_contact(response: Response, raft: RaftResponse) -> Iterator[str]:
    loading, contact = response.state.loading, raft.model.raft.contact
    if contact == "bilateral" and loading.collapse.forces[: len(raft.patch_forces)].min() < 0:
        yield (
            "factor_of_safety counts on the raft pulling on the soil; "
            'set raft.contact = "unilateral" to leave that out'
        )
    alone = contact == "unilateral" and not len(response.head_loads)
    if alone and raft.contact_fraction < min(1, LITTLE_CONTACT / raft.model.plan.fineness):
        yield (
            f"only {raft.contact_fraction:.0%} of the raft is in contact, which few elements "
            "cover; settlement and tilt may be too high, so reduce raft.mesh_size"
        )


def _about_peaks(raft: RaftResponse) -> Iterator[str]:
    for name in (singular := list(_at_inner_corners(raft))):
        yield (
            f"{name} lies at an inner corner of the raft, a hole or a zone, where it grows "
            "as the mesh is refined; design from the moments over a width"
        )
    if raft.model.plan.quick:  # a search solves its best layouts again on a full mesh
        return
    errors = zip(raft.peak_errors, ("moment_min", "moment_max"), strict=True)
    share, name = max(
        ((e.share, name) for e, name in errors if name not in singular), default=(0, "")
    )
    if share > MOMENT_ERROR:
        size = min(raft.model.meshed.mesh.size, default_size(raft.model.plan.outline) * 2) / 2
        yield (
            f"the mesh may put {name} out by over {MOMENT_ERROR:.0%} (see moment_error); "
            f"reduce raft.mesh_size, to {size:.2g} m or less"
        )


def _at_inner_corners(raft: RaftResponse) -> Iterator[str]:
    """The names of the peaks that lie where an elastic plate's moments are infinite."""
    model = raft.model
    near = model.on_mesh("inner corners", model.raft.zones, lambda: _near_inner_corners(model))
    if near.any():
        least, greatest = raft.principal_moments
        peaks = {"moment_max": greatest, "moment_min": -least}
        noise = max(1e-9 * np.abs(raft.state.forces).sum(), 0.1 * np.abs([least, greatest]).max())
        for name, values in peaks.items():
            if near[values.argmax()] and values.max() > noise:
                yield name


def _near_inner_corners(model: RaftModel) -> Bools:
    mesh = model.meshed.mesh
    corners = [ring[turns(ring) < -CORNER_TURN] for ring in mesh.outline.rings]
    zoned = np.array([point for zone in model.raft.zones for point in zone.region]).reshape(-1, 2)
    corners.append(zoned[mesh.outline.depth(zoned) > mesh.outline.slack])
    return np.asarray(KDTree(np.concatenate(corners)).query(mesh.nodes)[0] < mesh.size / 4)


def _too_flexible(raft: RaftResponse, ground: Term) -> Iterator[str]:
    """The raft spreads a concentrated load over a length that the patches must resolve."""
    model, contact = raft.model, raft.state.loading.assembly.contact
    assert contact
    patches = contact.patches
    plan = model.plan
    places = [focus[:2] for focus in plan.foci] + [each.start for each in plan.footprints]
    if not places and not plan.lines:
        return
    nearest = [
        np.hypot(*(patches.centroids - at).T).argmin() for at in places[:: len(places) // 20 + 1]
    ]
    long = any(math.dist(*each[:2]) > plan.size for each in plan.footprints)
    area = max([*patches.areas[nearest], bool(plan.lines or long) * model.meshed.mesh.size**2])
    patch = int(np.abs(np.log(patches.areas / area)).argmin())
    # A plate spanning between the patches round one patch deflects about this much under a force.
    sag = 0.02 * model.raft.compliance * patches.areas[patch]
    if sag > 0.5 * ground.apply(np.eye(1, ground.unknowns.size, patch)[0])[patch]:
        yield (
            f"the raft is too flexible for elements of {math.sqrt(area):.2g} m; results near its "
            "piles, columns, walls and steps in pressure are rough, so reduce raft.mesh_size"
        )
