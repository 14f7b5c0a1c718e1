"""Solving a frame on its own supports, and telling a mechanism from a structure.

    K u = f

K is the stiffness, u the free movements and f the loads at the nodes. Iterative refinement keeps
the digits of the forces. A mechanism is a u that stores no energy, uᵀ K u = 0.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radier_solver.arrays import Floats, Sparse, sparse
from radier_solver.errors import MechanismError, SelfCheckError
from radier_solver.frame import free_modes
from radier_solver.frame.loading import Loading
from radier_solver.frame.model import Frame
from radier_solver.frame.response import Response, respond
from radier_solver.linalg.dissection import DissectedFactor
from radier_solver.linalg.sparse_cholesky import symmetric_lu
from radier_solver.workspace import Workspace

TOLERANCE = 1e-6  # of the unbalanced force, relative to the load
CONVERGED, MOST_STEPS = 1e-12, 40
# Strain energy, over what the same movements would store one at a time. A cantilever of a thousand
# members reaches 1e-12; a mechanism's is the square of rounding error.
NO_ENERGY = 1e-19
DISSECTED = 1500  # unknowns, above which that is the quicker factorisation
SHIFT = 1e-14  # of the diagonal, so that a mechanism can be factorised and its shape found


class FreeNodeError(MechanismError):
    """Nothing holds this node in this direction, 0 to 5."""

    def __init__(self, unknown: int) -> None:
        self.node, self.direction = divmod(unknown, 6)
        super().__init__(f"nothing holds node {self.node} in direction {self.direction}")


@dataclass(frozen=True, eq=False)
class SupportedFrame:
    """A frame on its supports, with the springs `holds` on its unloaded free modes."""

    frame: Frame
    holds: Sparse

    @cached_property
    def _matrix(self) -> Sparse:
        free = np.flatnonzero(~self.frame.fixed)
        return Sparse((self.frame.stiffness + self.holds)[free][:, free])

    @cached_property
    def _substitute(self) -> Callable[[Floats], Floats]:
        if self._matrix.shape[0] > DISSECTED:
            with suppress(np.linalg.LinAlgError):  # a mechanism, whose shape is found below
                places = self.frame.nodes[np.nonzero(~self.frame.fixed)[0]]
                return DissectedFactor.of(self._matrix, places).solve
        try:
            return symmetric_lu(self._matrix).solve
        except RuntimeError:  # exactly singular
            each = np.arange(self._matrix.shape[0])
            shift = sparse(SHIFT * self._matrix.diagonal(), each, each, self._matrix.shape)
            return symmetric_lu(self._matrix + shift).solve

    def movements(self, loads: Floats) -> Floats:
        moved, free = np.zeros(loads.shape), ~self.frame.fixed
        if free.any():
            moved[free] = self._substitute(loads[free])
        return moved

    def hold_forces(self, movements: Floats) -> Floats:
        return np.where(self.frame.fixed, 0.0, (self.holds @ movements.ravel()).reshape(-1, 6))

    @cached_property
    def mechanism(self) -> Floats | None:
        """The softest way to move, found by inverse iteration, if it strains nothing."""
        frame = self.frame
        if frame.fixed.all():
            return None
        own = np.ones(frame.fixed.shape)
        own[~frame.fixed] = self._matrix.diagonal()
        mode = np.random.default_rng(0).normal(size=own.shape) / np.sqrt(own)
        for _ in range(3):
            mode = self.movements(own * mode)
            mode /= np.sqrt(np.sum(own * mode**2))
        energy = np.sum(frame.basic_forces(mode) * frame.deformations(mode))
        energy += np.sum((frame.springs * mode + self.hold_forces(mode)) * mode)
        return mode if energy < NO_ENERGY else None


def solve(loadings: Sequence[Loading], workspace: Workspace) -> list[Response]:
    """The responses of one frame, which is factorised once for them all."""
    frame = loadings[0].frame

    def as_given() -> SupportedFrame:
        return SupportedFrame(
            frame, free_modes.holding_springs(frame, free_modes.unstiffened(frame))
        )

    held = workspace.cached("frame", frame.key, as_given)
    if held.mechanism is not None:
        held = _held_flat(frame, loadings, workspace)
    if held.mechanism is not None:
        raise FreeNodeError(_freest(frame, held.mechanism))
    responses = [_refined(held, loading) for loading in loadings]
    for response in responses:
        stray = np.abs(held.hold_forces(response.movements)) / _levers(frame)
        if stray.max() > TOLERANCE * _load_scale(response):
            raise FreeNodeError(int(stray.argmax()))
        if not equilibrium_error(response) <= TOLERANCE:
            raise SelfCheckError(
                "the frame's equilibrium is lost in rounding; it is nearly a mechanism, or its "
                "stiffnesses differ too widely: soften the stiffest members, or use fewer"
            )
    return responses


def equilibrium_error(response: Response) -> float:
    """The worst unbalanced force at a node or on the whole frame, relative to the load."""
    frame = response.loading.frame
    total = response.loading.applied + response.reactions
    total[:, 3:] += np.cross(frame.nodes - frame.nodes.mean(axis=0), total[:, :3])
    unbalanced = np.vstack([response.unbalanced, total.sum(axis=0)]) / _levers(frame)
    return float(np.abs(unbalanced).max() / (_load_scale(response) or 1.0))


def _held_flat(frame: Frame, loadings: Sequence[Loading], workspace: Workspace) -> SupportedFrame:
    """The frame with more of its free modes held: those that no load moves in a plane frame or a
    grillage, and the spins of nodes that do not move."""
    loads = [_at_rest(loading).unbalanced / _levers(frame) for loading in loadings]
    family = free_modes.unloaded(
        frame, np.reshape([f / (np.abs(f).max() or 1) for f in loads], (-1, 2, 3))
    )

    def build() -> SupportedFrame:
        projectors = free_modes.unstiffened(frame) + family
        projectors += free_modes.spinning(frame, projectors)
        return SupportedFrame(frame, free_modes.holding_springs(frame, projectors))

    return workspace.cached("flat frame", (frame.key, family.tobytes()), build)


def _at_rest(loading: Loading) -> Response:
    """The response with the supports moved, and every other node still."""
    return respond(loading, loading.imposed * loading.frame.fixed)


def _refined(held: SupportedFrame, loading: Loading) -> Response:
    """The response by iterative refinement.

    Forces are corrected along with movements, so that even a very stiff member's are right.
    """
    response, levers = _at_rest(loading), _levers(held.frame)
    for _ in range(MOST_STEPS):
        step = held.movements(response.unbalanced - held.hold_forces(response.movements))
        forces = response.basic_forces + held.frame.basic_forces(step)
        response = Response(loading, response.movements + step, forces)
        if np.abs(step * levers).max() <= CONVERGED * np.abs(response.movements * levers).max():
            break
    return response


def _load_scale(response: Response) -> float:
    """A force to measure errors by.

    A support's movement may strain nothing; a trace of the force to resist it then stands in.
    """
    loading, levers = response.loading, _levers(response.loading.frame)
    acting = (np.abs(loading.applied) + np.abs(response.reactions)) / levers
    resisting = loading.frame.stiffness.diagonal().reshape(-1, 6) * loading.imposed / levers
    in_spans = np.abs(loading.as_points.values / levers).sum()
    return float(max(acting.sum() / 2, in_spans, TOLERANCE * np.abs(resisting).max()))


def _levers(frame: Frame) -> Floats:
    """The lengths that make moments comparable with forces, and rotations with movements."""
    return np.repeat([1.0, frame.size], 3)


def _freest(frame: Frame, mode: Floats) -> int:
    """The unknown with the mode's greatest translation, or else its greatest rotation."""
    return int(np.abs(mode * np.repeat([1.0, free_modes.ALIGNED * frame.size], 3)).argmax())
