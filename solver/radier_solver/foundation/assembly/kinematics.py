"""How each unknown force acts on the structure: through its ports, and on its rigid modes.

port forces = Tᵀ q,        work on the rigid modes = Cᵀ q.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radier_solver.arrays import Floats, Sparse, block_diagonal
from radier_solver.foundation.assembly.bodies import Bodies
from radier_solver.foundation.assembly.building import springs_of
from radier_solver.foundation.assembly.contact import ContactBasis
from radier_solver.foundation.assembly.ports import WHOLE, Ports
from radier_solver.foundation.assembly.supports import Supports

COLLINEAR = 1e-7


@dataclass(frozen=True, eq=False)
class Kinematics:
    """It depends on geometry alone.

    With `like`, the rigid modes mean what they do there, although the piles have moved a little.
    """

    supports: Supports
    ports: Ports
    contact: ContactBasis | None
    like: "Kinematics | None" = None

    @cached_property
    def bodies(self) -> Bodies:
        foundation, heads = self.supports.foundation, self.supports.heads
        if foundation.raft is None:
            sizes = self.like.bodies.sizes if self.like else 2 * heads[:, 2]
            return Bodies(heads[:, :2], sizes, foundation.components)
        if self.like:
            return self.like.bodies
        carrying = heads[: 0 if self.contact else None, :2]
        return Bodies.of_raft(foundation.raft.outline, carrying, foundation.freedoms)

    @cached_property
    def transfer(self) -> Sparse:
        """T, as (support's unknown, port)."""
        own, building = self.supports.at_heads, self.supports.foundation.building
        if building:
            own = block_diagonal([own, springs_of(building, self.bodies.freedoms)[1]])
        return Sparse((own.data, own.indices, own.indptr), shape=(own.shape[0], len(self.ports)))

    @cached_property
    def gather(self) -> Sparse:
        """The transpose of `transfer`."""
        return Sparse(self.transfer.T)

    @cached_property
    def port_work(self) -> Sparse:
        """(port, movement of a body): a unit force's work, which is also how far it moves."""
        return self.ports.linked(self.bodies.work(self.ports.points, self.ports.components))

    @cached_property
    def work(self) -> Floats:
        """(unknown, movement of a body): the work of each unit force."""
        blocks = [self.transfer @ self.port_work]
        if contact := self.contact:
            centroids = np.tile(contact.patches.centroids, (contact.components, 1))
            blocks.insert(0, self.bodies.work(centroids, contact.directions))
        return np.concatenate([block.toarray() for block in blocks])

    @cached_property
    def work_as_a_whole(self) -> Floats:
        """(unit action on the whole raft, or else on a head; movement of a body)."""
        ports = WHOLE if self.supports.foundation.raft else self.ports
        return self.bodies.work(ports.points, ports.components).toarray()

    @cached_property
    def work_of_loads(self) -> Floats:
        """(unit load, movement of a body). With no cap, a load goes where its pile does."""
        foundation = self.supports.foundation
        if self.like and foundation.raft is None:
            return self.like.work_of_loads
        return self.bodies.work_of_loads(foundation.loads)

    @cached_property
    def free(self) -> Floats:
        """(movement of a body, mode), orthonormal. A movement is left out if nothing resists it,
        or if it is held, as is the turning of a fixed head with no cap."""
        every, foundation = np.eye(self.bodies.width), self.supports.foundation
        if self.like:
            return self.like.free
        if foundation.raft is None:
            held = np.isin(np.arange(len(every)) % self.bodies.freedoms, (1, 2))
            return every[:, ~held] if foundation.fixed_heads else every
        if self.contact and (foundation.freedoms == 3 or self.contact.components == 3):
            return every
        pins = self._pins
        resisted = self.work - pins @ np.linalg.solve(pins.T @ pins, pins.T @ self.work)
        _, strengths, directions = np.linalg.svd(resisted, full_matrices=False)
        firm = strengths > COLLINEAR * strengths[0]
        return every if firm.sum() == len(every) else np.asarray(directions[firm].T)

    @property
    def is_mechanism(self) -> bool:
        """Whether a raft can move in some way that nothing resists."""
        return bool(self.supports.foundation.raft) and self.free.shape[1] < self.bodies.width

    @cached_property
    def modes(self) -> Floats:
        """C, as (unknown, mode): the `free` movements, then the turning of piles at their pins."""
        return np.hstack([self.work @ self.free, self._pins])

    def on_modes(self, work: Floats) -> Floats:
        """From work on the bodies' movements, along the last axis, to work on the modes."""
        return np.asarray(work @ self._to_modes)

    def movements(self, amounts: Floats) -> Floats:
        """The bodies' movements, from so much of each mode along the first axis."""
        return np.asarray(self._to_modes @ amounts)

    @cached_property
    def _to_modes(self) -> Floats:
        return np.pad(self.free, ((0, 0), (0, self._pins.shape[1])))

    @cached_property
    def _pins(self) -> Floats:
        if self.supports.foundation.components == 1:
            return np.empty((len(self.work), 0))
        turns = self.transfer[:, : self.ports.first_column] @ self.supports.pins
        return np.pad(turns.toarray(), ((len(self.work) - turns.shape[0], 0), (0, 0)))
