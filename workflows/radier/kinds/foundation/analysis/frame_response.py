"""A frame once its foundation has moved."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radier.kinds.foundation.schema.building import STATIONS, Superstructure
from radier.kinds.frame.results import Solution
from radier_solver.arrays import Floats
from radier_solver.foundation.assembly.bodies import FROM_AXES
from radier_solver.foundation.results.response import Response


@dataclass(frozen=True, eq=False)
class FrameResponse:
    """A frame's response to one combination, on its moved foundation.

    Arrays are (column, component in the foundation's order).
    """

    superstructure: Superstructure
    factors: dict[str, float] | None
    response: Response

    @cached_property
    def solution(self) -> Solution:
        moved = self.superstructure.condensed.moved(
            self._fixed.response, self.base_movements @ FROM_AXES
        )
        return Solution(self.superstructure.model, moved, STATIONS)

    @cached_property
    def base_movements(self) -> Floats:
        moved = self._at_bases(self.response.port_movements)
        return np.pad(moved, ((0, 0), (0, 6 - moved.shape[1])))

    @cached_property
    def fixed_loads(self) -> Floats:
        return self.superstructure.on_bases(self._fixed.response)

    @cached_property
    def column_loads(self) -> Floats:
        """The loads that the columns put on the raft.

        They come from the foundation's own forces where it has them, so that they balance exactly.
        """
        loads = self.superstructure.on_bases(self.solution.response)
        relief = self._at_bases(self.response.port_forces)
        loads[:, : relief.shape[1]] = self.fixed_loads[:, : relief.shape[1]] - relief
        return loads

    @cached_property
    def _fixed(self) -> Solution:
        return Solution(
            self.superstructure.model, self.superstructure.fixed(self.factors), STATIONS
        )

    def _at_bases(self, by_port: Floats) -> Floats:
        kinematics, count = (
            self.response.assembly.kinematics,
            len(self.superstructure.frame.supports),
        )
        freedoms = kinematics.bodies.freedoms
        return by_port[kinematics.ports.first_column :][: count * freedoms].reshape(count, freedoms)
