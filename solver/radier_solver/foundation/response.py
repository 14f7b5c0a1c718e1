"""What a solved foundation does as a whole, pile by pile, and at the probes."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from radier_solver.arrays import Bools, Floats
from radier_solver.foundation.coupling import Coupling, with_ones
from radier_solver.foundation.equilibrium import Equilibrium, LoadedFoundation
from radier_solver.foundation.free_field import FreeField
from radier_solver.foundation.raft_response import RaftResponse
from radier_solver.piles.neutral_plane import greatest_forces

DEPTH_FRACTIONS = np.linspace(0, 1, 21)


def respond(coupling: Coupling, intensities: Floats, moved: float = 1.0) -> "Response":
    """Solve with each unit load multiplied by its intensity."""
    loaded = LoadedFoundation(coupling, intensities, moved)
    return Response(coupling, loaded, loaded.solve())


@dataclass(frozen=True, eq=False)
class Response:
    """Each quantity is worked out when first asked for."""

    coupling: Coupling
    loaded: LoadedFoundation
    equilibrium: Equilibrium

    @cached_property
    def raft(self) -> RaftResponse | None:
        stages = self.coupling.raft
        return None if stages is None else RaftResponse(self.coupling, stages, self.equilibrium)

    def since(self, earlier: "Response") -> "Response":
        """What has been added to an earlier response of the same foundation."""
        now, then = self.equilibrium, earlier.equilibrium
        state = replace(
            now,
            forces=now.forces - then.forces,
            movement=now.movement - then.movement,
            bending=now.bending - then.bending,
        )
        loads = self.loaded.intensities - earlier.loaded.intensities
        loaded = LoadedFoundation(self.coupling, loads, self.loaded.moved - earlier.loaded.moved)
        return Response(self.coupling, loaded, state)

    @property
    def total_load(self) -> float:
        return float(self.loaded.downward.sum())

    @cached_property
    def port_forces(self) -> Floats:
        return self.coupling.port_forces(self.equilibrium.forces)

    @cached_property
    def port_movements(self) -> Floats:
        coupling, modulus = self.coupling, self.coupling.foundation.ground.modulus
        moved = coupling.links.port_work @ coupling.links.movements(self.equilibrium.movement)
        if coupling.stretching is not None:
            moved += coupling.stretching @ (self.loaded.port_loads - self.port_forces)
        bending = coupling.port_rows @ self.raft.bending if self.raft else 0.0
        return np.asarray(moved / modulus + bending)

    @property
    def head_loads(self) -> Floats:
        """Downward, on the piles and then the springs."""
        return self.port_forces[: len(self.coupling.ports.heads)]

    @property
    def head_settlements(self) -> Floats:
        return self.port_movements[: len(self.coupling.ports.heads)]

    @cached_property
    def pile_loads(self) -> Floats:
        """Along each pile."""
        if self.coupling.foundation.general:
            return np.add.reduceat(self.segment_forces, self.coupling.supports.segments.first[:-1])
        return self.head_loads[: len(self.coupling.foundation.piles)]

    @property
    def pile_settlements(self) -> Floats:
        return self.head_settlements[: len(self.coupling.foundation.piles)]

    @property
    def pile_load_share(self) -> float:
        gross = np.abs(self.loaded.downward).sum()
        balanced = abs(self.total_load) <= 1e-12 * gross
        carried = self.head_loads[: len(self.pile_loads)].sum()
        return 0.0 if balanced else float(carried / self.total_load)

    @cached_property
    def segment_forces(self) -> Floats:
        unknowns = self.equilibrium.forces[self.coupling.patch_count :]
        return self.coupling.supports.segment_forces(unknowns)

    @cached_property
    def greatest_forces(self) -> Floats:
        """Axial, anywhere down each pile. Ground that drags a pile down puts it below the head."""
        supports = self.coupling.supports
        return greatest_forces(supports.segments, self.segment_forces, supports.resistance.axial)

    @property
    def base_loads(self) -> Floats:
        """NaN for piles given as springs, whose load is not divided."""
        if not self.coupling.supports.embedded:
            return np.full(len(self.pile_loads), np.nan)
        return self.segment_forces[self.coupling.supports.segments.bases]

    @cached_property
    def pile_capacities(self) -> Floats:
        """(tension compression, pile), both as magnitudes."""
        supports = self.coupling.supports
        own = supports.axial if supports.embedded else slice(None)
        sums = [np.bincount(supports.head_of[own], np.abs(limit[own])) for limit in supports.limits]
        return np.array(sums, dtype=float)[:, : len(self.pile_loads)]

    @property
    def pile_utilisation(self) -> Floats:
        tension, compression = self.pile_capacities
        capacity = np.where(self.pile_loads < 0, tension, compression)
        used = np.abs(self.pile_loads)
        return np.asarray(np.divide(used, capacity, out=np.ones(len(used)), where=capacity > 0))

    @cached_property
    def down_shafts(self) -> Floats:
        """(axial force, settlement; pile; depth fraction)."""
        supports = self.coupling.supports
        profiles = np.full((2, len(self.pile_loads), len(DEPTH_FRACTIONS)), np.nan)
        if not supports.embedded:
            return profiles
        segments, owner = supports.segments, supports.segments.owner
        piles = np.array([(pile.length, pile.axial_stiffness) for pile in supports.embedded])
        depth = (piles[:, :1] * DEPTH_FRACTIONS)[owner]
        top, thickness = segments.levels[:, None], np.diff(segments.levels, append=0.0)[:, None]
        shed = np.clip((depth - top) / thickness, 0, 1)
        shed[segments.bases] = 0.0
        carried = np.minimum(depth, top) + thickness * shed * (1 - shed / 2)
        force, squeeze = (
            np.add.reduceat(self.segment_forces[:, None] * part, segments.first[:-1])
            for part in (1 - shed, carried)
        )
        return np.array([force, self.pile_settlements[:, None] - squeeze / piles[:, 1:]])

    @property
    def settlements(self) -> Floats:
        """Everywhere it is read: over the raft, or at the heads of piles with no cap."""
        return self.raft.gauged if self.raft else self.head_settlements

    @property
    def mean_settlement(self) -> float:
        return self.raft.mean_settlement if self.raft else float(self.head_settlements.mean())

    @cached_property
    def slope(self) -> Floats:
        if self.raft:
            return self.raft.best_plane[1:]
        heads = self.coupling.supports.heads[:, :2]
        places = with_ones(heads - heads.mean(axis=0))
        return np.asarray(np.linalg.lstsq(places, self.head_settlements, rcond=1e-7)[0][1:])

    @property
    def tilt(self) -> float:
        return math.hypot(*self.slope)

    @property
    def angular_distortion(self) -> float:
        if self.raft:
            return float(np.abs(self.raft.rotations).max())
        heads = self.coupling.supports.heads[:, :2]
        untilted = self.head_settlements - heads @ self.slope
        one, other = np.triu_indices(len(heads), 1)
        rotations = (untilted[one] - untilted[other]) / np.hypot(*(heads[one] - heads[other]).T)
        return float(np.abs(rotations).max(initial=0.0))

    @cached_property
    def _probes(self) -> tuple[Floats, Bools]:
        """The points, and which are on the raft."""
        points = np.array(self.coupling.foundation.probes, dtype=float).reshape(-1, 2)
        return points, self.raft.probes.on_raft if self.raft else np.zeros(len(points), dtype=bool)

    @cached_property
    def probe_settlements(self) -> Floats:
        points, on_raft = self._probes
        settlement = np.zeros(len(points))
        if self.raft:
            settlement[on_raft] = self.raft.probes.deflection @ self.raft.deflection
        if not on_raft.all():
            settlement[~on_raft] = self._ground_settlement(points[~on_raft])
        return settlement

    @cached_property
    def probe_actions(self) -> Floats:
        """(probe; pressure, moments xx yy xy). Off the raft there is no pressure and no moment."""
        points, on_raft = self._probes
        actions = np.tile([0.0, np.nan, np.nan, np.nan], (len(points), 1))
        if self.raft:
            actions[on_raft, 0] = self.raft.probes.nodal @ self.raft.pressure
            actions[on_raft, 1:] = self.raft.probes.moments @ self.raft.corner_moments
        return actions

    def _ground_settlement(self, points: Floats) -> Floats:
        coupling, ground = self.coupling, self.coupling.foundation.ground
        settlement = np.zeros(len(points))
        if coupling.bedded:
            flexibility = ground.soil.points_by_patches(points, coupling.bedded.meshed.patches)
            settlement += flexibility @ self.equilibrium.forces[: coupling.patch_count]
        on_supports = self.equilibrium.forces[coupling.patch_count :]
        settlement += coupling.supports.by_points(points) @ on_supports
        settlement /= ground.modulus
        settlement += self.loaded.moved * FreeField(coupling.foundation).on_surface(points)
        heads = coupling.supports.heads
        point, head = np.nonzero(heads[:, 2] >= np.hypot(*(points[:, None] - heads[:, :2]).T).T)
        settlement[point] = self.head_settlements[head]
        return settlement
