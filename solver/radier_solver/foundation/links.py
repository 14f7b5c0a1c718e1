"""How each unknown force acts on the structure: through its ports, and on its rigid movements."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse

from radier_solver.arrays import Floats, Ints, Sparse
from radier_solver.foundation.bodies import ALONG_X, Bodies
from radier_solver.foundation.building import springs_of
from radier_solver.foundation.model import COMPONENTS, ColumnLoad, Foundation
from radier_solver.foundation.ports import Head, Ports
from radier_solver.foundation.supports import Supports

COLLINEAR = 1e-7


def ports_of(foundation: Foundation, supports: Supports) -> Ports:
    heads = tuple(map(Head._make, supports.heads.tolist()))
    raft, building, general = foundation.raft, foundation.building, foundation.general
    columns = building.columns(6 if general else 3) if building else ()
    if general and raft:
        columns += tuple(foundation.loads[index] for index in _in_plan(foundation))  # type: ignore[misc]
    whole = (0.0, 0.0) if general and raft and not raft.outline.others else None
    return Ports(heads, supports.freedoms, columns, whole)


def _in_plan(foundation: Foundation) -> list[int]:
    """The unit loads that act in the raft's plane."""
    return [
        index
        for index, load in enumerate(foundation.loads)
        if isinstance(load, ColumnLoad) and load.component in COMPONENTS[ALONG_X:]
    ]


@dataclass(frozen=True, eq=False)
class Links:
    """It depends on geometry alone. `patches` are the centroids of those in contact."""

    foundation: Foundation
    supports: Supports
    ports: Ports
    patches: Floats

    @cached_property
    def bodies(self) -> Bodies:
        raft, heads, general = self.foundation.raft, self.supports.heads, self.foundation.general
        if raft is None:
            return Bodies(heads[:, :2], 2 * heads[:, 2], self.supports.freedoms)
        return Bodies.of_raft(raft.outline, heads[: 0 if len(self.patches) else None, :2], general)

    @cached_property
    def transfer(self) -> Sparse:
        """(support's unknown, port): the force that each takes from the structure."""
        blocks, building = [self.supports.at_heads], self.foundation.building
        if building:
            blocks.append(Sparse(springs_of(building, self.bodies.freedoms)[1]))
        own = Sparse(scipy.sparse.block_diag(blocks)) if building else blocks[0]
        return Sparse((own.data, own.indices, own.indptr), shape=(own.shape[0], len(self.ports)))

    @cached_property
    def gather(self) -> Sparse:
        """The transpose of `transfer`."""
        return Sparse(self.transfer.T)

    @cached_property
    def loaded_ports(self) -> tuple[Ints, Ints]:
        """The unit loads that act through a port, and those ports."""
        loads = np.array(_in_plan(self.foundation) if self.foundation.raft else [], dtype=np.int64)
        end = self.ports.first_column + len(self.ports.columns)
        return loads, np.arange(end - len(loads), end)

    @cached_property
    def port_work(self) -> Sparse:
        return self.bodies.work(self.ports.points, self.ports.components)

    @cached_property
    def work(self) -> Floats:
        """(unknown, movement of a body)."""
        blocks = [self.bodies.work(self.patches), self.transfer @ self.port_work]
        return np.concatenate([block.toarray() for block in blocks])

    @cached_property
    def work_of_loads(self) -> Floats:
        return self.bodies.work_of_loads(self.foundation.loads)

    @cached_property
    def free(self) -> Floats:
        """(movement of a body, mode), orthonormal. A movement is left out if nothing resists it,
        or if it is held, as is the turning of a fixed head with no cap."""
        every, foundation = np.eye(self.bodies.width), self.foundation
        if foundation.raft is None:
            held = np.isin(np.arange(len(every)) % self.bodies.freedoms, (1, 2))
            return every[:, ~held] if foundation.fixed_heads else every
        if len(self.patches) and not foundation.general:
            return every
        pins = self._pins
        resisted = self.work - pins @ np.linalg.solve(pins.T @ pins, pins.T @ self.work)
        _, strengths, directions = np.linalg.svd(resisted, full_matrices=False)
        firm = strengths > COLLINEAR * strengths[0]
        return every if firm.sum() == len(every) else np.asarray(directions[firm].T)

    @cached_property
    def modes(self) -> Floats:
        """(unknown, mode): the `free` movements, then the turning of piles at their pins."""
        return np.hstack([self.work @ self.free, self._pins])

    def on_modes(self, work: Floats) -> Floats:
        """From work on the bodies' movements, along the last axis."""
        return np.asarray(work @ self._to_modes)

    def movements(self, amounts: Floats) -> Floats:
        """The bodies' movements, from so much of each mode along the first axis."""
        return np.asarray(self._to_modes @ amounts)

    @cached_property
    def _to_modes(self) -> Floats:
        return np.pad(self.free, ((0, 0), (0, self._pins.shape[1])))

    @cached_property
    def _pins(self) -> Floats:
        turns = self.transfer[:, : self.ports.first_column] @ self.supports.pins
        return np.pad(turns.toarray(), ((len(self.patches), 0), (0, 0)))
