"""What a solved foundation does as a whole, at its ports and at its probes."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from radier_solver.arrays import Bools, Floats, Ints, with_ones
from radier_solver.foundation.analysis.equilibrium import State
from radier_solver.foundation.analysis.loading import Stage
from radier_solver.foundation.analysis.reloading import strained
from radier_solver.foundation.assembly.assembly import Assembly
from radier_solver.foundation.assembly.free_field import FreeField, later_heave
from radier_solver.foundation.results.base import BaseResponse
from radier_solver.foundation.results.piles import PileResponse
from radier_solver.foundation.results.raft import RaftResponse
from radier_solver.foundation.results.stiffness import stiffness_matrix


@dataclass(frozen=True, eq=False)
class Response:
    """The results at the `end` state, or what has been added to them `since` an earlier one.

    Each quantity is worked out when first asked for.
    """

    end: State
    since: State | None = None

    @cached_property
    def state(self) -> State:
        now, then = self.end, self.since
        if then is None:
            return now
        stage = Stage(*np.subtract(now.loading.stage, then.loading.stage))
        return replace(
            now,
            loading=replace(now.loading, stage=stage),
            forces=now.forces - then.forces,
            movement=now.movement - then.movement,
            gaps=now.gaps - then.gaps,
            deformations={k: u - then.deformations[k] for k, u in now.deformations.items()},
        )

    @property
    def assembly(self) -> Assembly:
        return self.end.loading.assembly

    def on(self, assembly: Assembly) -> "Response":
        """The same forces, movements and deformations, read on a varied foundation."""
        state = self.state
        return Response(replace(state, loading=replace(state.loading, assembly=assembly)))

    @cached_property
    def raft(self) -> RaftResponse:
        """Only for a foundation that has one."""
        assert self.assembly.raft
        return RaftResponse(self.assembly.raft, self.state)

    @cached_property
    def base(self) -> BaseResponse:
        """Only for a raft whose base is rough."""
        return BaseResponse(self.assembly, self.state)

    @cached_property
    def piles(self) -> PileResponse:
        return PileResponse(self.assembly, self.state, self.port_forces, self.port_movements)

    @property
    def total_load(self) -> float:
        return float(self.state.loading.downward.sum())

    @cached_property
    def port_forces(self) -> Floats:
        """What the structure puts on its supports at each port."""
        on_supports = self.assembly.unknowns.split(self.state.forces)[1]
        return np.asarray(self.assembly.kinematics.gather @ on_supports)

    @cached_property
    def port_movements(self) -> Floats:
        kinematics, count = self.assembly.kinematics, self.assembly.unknowns.patch_count
        moved: Floats = kinematics.port_work @ kinematics.movements(self.state.movement)
        for term in self.assembly.structures:
            moved += term.scale * (term.readings.rows @ self.state.deformations[term.name])[count:]
        return moved

    @property
    def head_loads(self) -> Floats:
        """The downward force on each pile, and then on each spring."""
        return self.port_forces[: len(self.assembly.supports.heads)]

    @property
    def head_settlements(self) -> Floats:
        return self.port_movements[: len(self.assembly.supports.heads)]

    @cached_property
    def slope(self) -> Floats:
        """The slope along x and y of the plane that best fits the settlement."""
        if self.assembly.raft:
            return self.raft.best_plane[1:]
        heads = self.assembly.supports.heads[:, :2]
        places = with_ones(heads - heads.mean(axis=0))
        return np.asarray(np.linalg.lstsq(places, self.head_settlements, rcond=1e-7)[0][1:])

    @property
    def rotations(self) -> Floats:
        """The rotation, less that slope, of each of the raft's chords or each pair of heads."""
        if self.assembly.raft:
            return self.raft.rotations
        heads = self.assembly.supports.heads[:, :2]
        untilted = self.head_settlements - heads @ self.slope
        one, other = np.triu_indices(len(heads), 1)
        spans = np.hypot(*(heads[one] - heads[other]).T)
        return np.asarray((untilted[one] - untilted[other]) / spans)

    @cached_property
    def stiffness(self) -> Floats:
        """The elastic 6 × 6 stiffness of the whole raft, or of a lone pile's head."""
        return stiffness_matrix(self.assembly, self.state.system.system)

    @cached_property
    def probes(self) -> tuple[Floats, Bools, Ints]:
        """The points; whether each is on the raft; and the bare head that it is on, or −1."""
        points = np.array(self.assembly.foundation.probes, dtype=float).reshape(-1, 2)
        heads, on_head = self.assembly.supports.heads, np.full(len(points), -1)
        on_raft = self.raft.probes.on_raft if self.assembly.raft else on_head >= 0
        for probe in np.flatnonzero(~on_raft):
            (within,) = np.nonzero(np.hypot(*(points[probe] - heads[:, :2]).T) <= heads[:, 2])
            on_head[probe] = within.max(initial=-1)
        return points, on_raft, on_head

    @cached_property
    def beside(self) -> tuple[Floats, Floats]:
        """For the probes off the raft: the ground's (probe, unknown), and any other settlement."""
        assembly, points = self.assembly, self.probes[0][~self.probes[1]]
        foundation, stage = assembly.foundation, self.state.loading.stage
        free = stage.movement * FreeField(foundation).on_surface(points)
        if stage.heave:
            free += stage.heave * later_heave(foundation, points)
        if (lag := self.state.loading.held_back(points)) is not None:
            free -= lag
        for sign, state in ((1, self.end), (-1, self.since)):
            if state and state.loading.imposed is not None:
                free += sign * strained(state.loading, state.forces).on_surface(points)
        return assembly.ground.at_points(points), free

    @cached_property
    def probe_settlements(self) -> Floats:
        _, on_raft, head = self.probes
        settlement = np.zeros(len(on_raft))
        if self.assembly.raft:
            settlement[on_raft] = self.raft.probes.deflection @ self.raft.deflection
        if not on_raft.all():
            settlement[~on_raft] = self.beside[0] @ self.state.forces + self.beside[1]
            settlement[head >= 0] = self.head_settlements[head[head >= 0]]
        return settlement

    @cached_property
    def probe_actions(self) -> Floats:
        """(probe; pressure, moments xx yy xy). Off the raft there is no pressure and no moment."""
        on_raft = self.probes[1]
        actions = np.tile([0.0, np.nan, np.nan, np.nan], (len(on_raft), 1))
        if self.assembly.raft:
            actions[on_raft, 0] = self.raft.probes.nodal @ self.raft.pressure
            actions[on_raft, 1:] = self.raft.probes.moments @ self.raft.corner_moments
        return actions
