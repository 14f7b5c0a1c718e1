"""The arrays that a rough base's results are read from, each with its derivative."""

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.foundation.assembly.bodies import ALONG_X
from radier_solver.foundation.results.differentiable import FORCES, MOVEMENT, Measure
from radier_solver.foundation.results.fields import Partials, field, principal_weights
from radier_solver.foundation.results.response import Response


def base_reaction(response: Response) -> Measure:
    """The whole force on the ground under the raft: down, along x and along y."""
    size, count = response.assembly.unknowns.size, len(response.raft.patch_forces)
    return field(
        response,
        lambda r: r.raft.patch_forces.sum(axis=0),
        partials=lambda w: {FORCES: np.pad(w.repeat(count), (0, size - 3 * count))},
    )


def head_shears(response: Response) -> Measure:
    """The whole force on the piles' heads along x and y, and its torque about the centroid."""
    assembly = response.assembly
    count, transfer = len(assembly.foundation.piles), assembly.kinematics.transfer
    ports = len(assembly.supports.heads) * np.arange(ALONG_X, 6)[:, None] + np.arange(count)

    def resolved(other: Response) -> Floats:
        return _in_plan(other, other.assembly.supports.heads[:count, :2])

    def partials(weights: Floats) -> Partials:
        on_ports = np.einsum("kp,kcp->cp", weights, resolved(response)).ravel()
        return {FORCES: np.pad(transfer[:, ports.ravel()] @ on_ports, (assembly.unknowns[0], 0))}

    return field(
        response,
        lambda r: (resolved(r) * r.port_forces[ports]).sum(axis=1),
        lambda: assembly.supports.heads[:count, :2],
        partials,
    ).sum()


def horizontal_load(response: Response) -> Measure:
    """The same resultants of the loads."""

    def read(other: Response) -> Floats:
        bodies = other.assembly.kinematics.bodies
        work = other.state.loading.applied.sum(axis=0).reshape(-1, 6).T[ALONG_X:]
        work[2] *= bodies.sizes
        return np.asarray((_in_plan(other, bodies.centres) * work).sum(axis=(1, 2)))

    return field(response, read)


def sways(response: Response) -> Measure:
    """(node, x y): the horizontal movement of the raft's underside."""
    assembly = response.assembly
    plate, kinematics = assembly.plate, assembly.kinematics

    def partials(weights: Floats) -> Partials:
        assert plate
        turning = np.zeros(len(response.state.deformations["plate"]))
        turning[: 3 * len(weights)].reshape(-1, 3)[:, 1:] = -plate.offset * plate.scale * weights
        rigid = kinematics.on_modes(weights.ravel() @ response.base.rigid_rows)
        found, (term, rows, scale) = {MOVEMENT: rigid, "plate": turning}, response.base.stretching
        return found | {term: found.get(term, 0.0) + scale * weights.ravel() @ rows}

    nodes = response.raft.model.meshed.mesh.nodes
    return field(response, lambda r: r.base.movements, lambda: nodes[:, None], partials)


def principal_membrane_forces(response: Response, greater: bool) -> Measure:
    """The greater or the lesser at each node."""
    model = response.raft.model

    def read(other: Response) -> Floats:
        xx, yy, xy = other.base.membrane_forces.T
        return np.asarray((xx + yy) / 2 + (2 * greater - 1) * np.hypot((xx - yy) / 2, xy))

    def partials(weights: Floats) -> Partials:
        nodal = principal_weights(response.base.membrane_forces, weights, greater)
        by_triangle = (model.meshed.recovery.values.T @ nodal).reshape(-1, 3, 3).sum(axis=1)
        term, rows, _ = response.base.stretching
        return {term: by_triangle.ravel() @ model.membrane.forces @ rows}

    return field(response, read, lambda: model.meshed.mesh.nodes, partials)


def _in_plan(response: Response, points: Floats) -> Floats:
    """(resultant; fx, fy, mz; point): from forces at these points to those at the centroid."""
    x, y = (points - response.raft.model.plan.outline.centroid).T
    table = np.eye(3)[..., None].repeat(len(points), axis=2)
    table[2, 0], table[2, 1] = -y, x
    return table
