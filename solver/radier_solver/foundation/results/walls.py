"""What the walls on a solved raft carry, and what they pass to it."""

from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.foundation.results.differentiable import Measure
from radier_solver.foundation.results.fields import field
from radier_solver.foundation.results.response import Response
from radier_solver.structures.walls.walled_plate import WalledPlate

TENSION, SHEAR, MOMENT = range(3)


class WallLoads(NamedTuple):
    """What the walls put on the raft at `points` along their lines, in kN and kN m.

    These balance among themselves. With them as further loads, the raft's own moments and shears
    are in equilibrium, and those on one side of a cut add up to what the walls carry across it.
    `couples` (about the middle plane) do work on the slopes of settlement along x and y, so they
    add to the first moments of the `downward` forces. `in_plane` forces act along x and y.
    """

    points: Floats
    downward: Floats
    couples: Floats
    in_plane: Floats


def wall_loads(response: Response) -> WallLoads:
    """There are no points if the raft has no walls."""
    plate, points, forces = response.raft.model.plate, np.empty((0, 2)), np.empty((0, 5))
    if isinstance(plate, WalledPlate):
        resisting = plate.resisting(response.state.deformations["plate"])
        points, forces = plate.joint.points, -plate.joint.gathered(resisting)
    return WallLoads(points, forces[:, 0], forces[:, 3:], forces[:, 1:3])


def wall_forces(response: Response, force: int) -> Measure:
    """The TENSION, SHEAR or MOMENT in each strip of the walls."""
    plate = _plate(response)
    rest = (0, plate.sampling.shape[0] - len(plate.joint.places))
    count = len(plate.shells.mesh.strips)
    chosen = slice(force * count, (force + 1) * count)
    # In two parts, so that a change of the mesh is put down to the pile nearest to each sample.
    sampled = field(
        response,
        lambda r: _plate(r).sampling @ r.state.deformations["plate"],
        lambda: np.pad(plate.joint.places, (rest, (0, 0))),
        lambda w: {"plate": w @ plate.sampling},
    )
    forces = field(
        response,
        lambda r: _plate(r).shells.section_forces[chosen] @ (_plate(r).spreading @ sampled.value),
    )
    through = sampled, lambda w: w @ plate.shells.section_forces[chosen] @ plate.spreading
    return Measure.of(forces.value, (forces, np.positive), through)


def greatest_by_wall(response: Response, force: int, width: float = 0.0) -> Measure:
    """Each wall's greatest of either sign, softened over `width`."""
    shells, forces = _plate(response).shells, wall_forces(response, force)
    masks = shells.mesh.walls == np.arange(len(shells.walls))[:, None]
    peaks = [
        Measure.of(own * forces.value, (forces, own.__mul__)).magnitude(width) for own in masks
    ]
    units = np.eye(len(peaks))
    parts = [(peak, unit.dot) for peak, unit in zip(peaks, units, strict=True)]
    return Measure.of(np.array([peak.value for peak in peaks]), *parts)


def _plate(response: Response) -> WalledPlate:
    plate = response.raft.model.plate
    assert isinstance(plate, WalledPlate)
    return plate
