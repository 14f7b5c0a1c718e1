"""Member forces and reactions, from the movements of the nodes.

    r = Aᵀ s − f

r is the reactions, A the compatibility matrix, s the basic forces and f the loads at the nodes.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.frame import diagrams
from radier_solver.frame.loading import Loading

NEAR_PEAK = 0.8  # pieces that come this near to the greatest movement are searched finely


@dataclass(frozen=True, eq=False)
class Response:
    """A frame's response to one loading.

    `movements` are (node, 6), and `basic_forces` (member, 6).
    """

    loading: Loading
    movements: Floats
    basic_forces: Floats

    @cached_property
    def external_forces(self) -> Floats:
        """What supports, springs or a foundation must apply for equilibrium, as (node, 6)."""
        resisted = self.loading.frame.compatibility.T @ self.basic_forces.ravel()
        return np.asarray(resisted.reshape(-1, 6) - self.loading.applied)

    @cached_property
    def reactions(self) -> Floats:
        """What the supports and the springs apply to the frame, shaped (node, 6)."""
        frame = self.loading.frame
        sprung = frame.springs * (self.loading.imposed - self.movements)
        return np.where(frame.fixed, self.external_forces, sprung + 0.0)

    @property
    def unbalanced(self) -> Floats:
        return self.reactions - self.external_forces

    @cached_property
    def pieces(self) -> diagrams.Pieces:
        return diagrams.pieces_of(self.loading)

    @cached_property
    def forces(self) -> Floats:
        """The internal forces N, Vy, Vz, T, My and Mz, as polynomials over `pieces`."""
        rows = self.loading.frame.local_compatibility[:, :, :6]
        start = np.einsum("mij,mi->mj", rows, self.basic_forces) - self.loading.end_loads[:, :6]
        return diagrams.force_polynomials(self.loading, self.pieces, start)

    @cached_property
    def shape(self) -> Floats:
        """The deflected shape: ux, uy and uz as polynomials over `pieces`."""
        return diagrams.movement_polynomials(self.loading, self.pieces, self.forces, self.movements)

    @cached_property
    def force_extremes(self) -> Floats:
        """The extremes of each internal force, shaped (least or greatest, member, force)."""
        return self.pieces.extremes(self.forces)

    @cached_property
    def greatest_movement(self) -> float:
        rough = np.linalg.norm(self.pieces.along(self.shape, 7), axis=-1).max(axis=0)
        near = rough >= NEAR_PEAK * rough.max()
        shape, lengths = self.shape[:, near], self.pieces.lengths[near, None]
        low, high = 0 * lengths, lengths
        for _ in range(4):
            places = np.linspace(low, high, 13)
            sizes = np.linalg.norm(diagrams.evaluate(shape, places), axis=-1)
            best, step = places[sizes.argmax(axis=0), np.arange(len(low))], (high - low) / 12
            low, high = np.maximum(best - step, 0), np.minimum(best + step, lengths)
        return float(max(sizes.max(), np.linalg.norm(self.movements[:, :3], axis=1).max()))


def respond(loading: Loading, movements: Floats) -> Response:
    """The response to nodal movements that are already known."""
    return Response(loading, movements.reshape(-1, 6), loading.frame.basic_forces(movements))
