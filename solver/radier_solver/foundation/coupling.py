"""Bordering the factorised raft with its piles, which is all that a new layout costs."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import scipy.sparse
from scipy.linalg import blas

from radier_solver.arrays import Floats, Sparse
from radier_solver.contact.reduced import ReducedSystem
from radier_solver.contact.span import Span, Substituted
from radier_solver.contact.springs import SpringSystem
from radier_solver.contact.system import (
    BorderedFactor,
    DenseSystem,
    Product,
    System,
    condense,
    factorise,
    substitute,
)
from radier_solver.foundation.free_field import FreeField
from radier_solver.foundation.links import Links, ports_of
from radier_solver.foundation.model import Foundation
from radier_solver.foundation.ports import Ports
from radier_solver.foundation.raft_stages import RaftStages
from radier_solver.foundation.supports import Supports
from radier_solver.soil.beds import Winkler
from radier_solver.workspace import Workspace

if TYPE_CHECKING:
    from radier_solver.foundation.large_group import LargeGroup

KEPT_ENTRIES = 16_000_000  # of pile blocks, so that a sweep builds each length's only once


@dataclass(frozen=True, eq=False)
class Coupling:
    """The unknowns are the force on each contact patch, then those of the supports."""

    foundation: Foundation
    workspace: Workspace
    find_span: Callable[[], Span | None] = lambda: None

    @cached_property
    def raft(self) -> RaftStages | None:
        raft = self.foundation.raft
        return None if raft is None else RaftStages(self.foundation, raft, self.workspace)

    @cached_property
    def bedded(self) -> RaftStages | None:
        """The raft, if it bears on the ground."""
        return self.raft if self.raft and self.raft.touches_ground else None

    @cached_property
    def supports(self) -> Supports:
        if not self.foundation.general:
            return Supports(self.foundation)
        from radier_solver.foundation.spatial_supports import SpatialSupports  # seldom needed

        return SpatialSupports(self.foundation)

    @cached_property
    def patch_count(self) -> int:
        return len(self.bedded.meshed.mesh.nodes) if self.bedded else 0

    @cached_property
    def ports(self) -> Ports:
        return ports_of(self.foundation, self.supports)

    @cached_property
    def links(self) -> Links:
        def build() -> Links:
            patches = self.bedded.meshed.patches.centroids if self.bedded else np.empty((0, 2))
            return Links(self.foundation, self.supports, self.ports, patches)

        foundation = self.foundation
        key = (self._joined, foundation.loads, foundation.fixed_heads)
        return self.workspace.stage("links", key, build, self._kept)

    @cached_property
    def port_rows(self) -> Sparse:
        """The plate's deflection as each port reads it."""
        raft = self.raft
        assert raft
        meshed = raft.meshed
        return raft.on_mesh(
            "ports",
            (self.ports, raft.offset),
            lambda: self.ports.on_plate(meshed.mesh, meshed.patches, raft.offset),
        )

    @cached_property
    def stretching(self) -> Floats | None:
        """The raft's flexibility in plan between the ports, times the ground's modulus."""
        if not (self.raft and self.raft.offset):
            return None
        return self.raft.stretching(self.ports)

    @cached_property
    def through_soil(self) -> tuple[Floats, Floats]:
        """The soil's flexibility between patches and supports, and between the supports; in a
        `large_group`, its shapes stand for them."""

        def build() -> tuple[Floats, Floats]:
            if group := self.large_group:
                return group.through_soil()
            return self.patches_by_piles(self.supports), self.supports.between()

        return self.workspace.stage("piles in soil", self.embedding, build, self._kept)

    @cached_property
    def large_group(self) -> "LargeGroup | None":
        """Where the piles have too many unknowns for each to act on every other."""
        if not self.foundation.general:
            return None
        from radier_solver.foundation.large_group import large_group  # seldom needed

        group = large_group(self.supports, self.bedded.meshed.patches if self.bedded else None)
        return self.workspace.stage("large group", self.embedding, lambda: group, self._kept)

    @cached_property
    def free_field(self) -> Floats:
        """The ground's own movement at each unknown, times its modulus."""
        field = FreeField(self.foundation)
        on_patches = field.on_patches(self.bedded.meshed.patches) if self.bedded else np.empty(0)
        felt = np.concatenate([on_patches, field.on_supports(self.supports)])
        return self.foundation.ground.modulus * felt

    @cached_property
    def _kept(self) -> int:
        count = len(self.supports.head_of)
        fitting = KEPT_ENTRIES // (1 + count * (count + self.patch_count))
        return 1 if self.foundation.searching else max(1, min(64, fitting))

    @cached_property
    def embedding(self) -> Hashable:
        """All that `through_soil` depends on."""
        return (self.bedded and self.bedded.plan, self.foundation.ground.soil, self.supports.key)

    @cached_property
    def _joined(self) -> Hashable:
        plan = self.raft and (self.raft.plan, self.raft.touches_ground)
        return (plan, self.supports.key, self.ports, self.foundation.building)

    def patches_by_piles(self, supports: Supports) -> Floats:
        if not self.bedded:
            return np.zeros((0, len(supports.head_of)))
        return supports.by_patches(self.bedded.meshed.patches)

    @cached_property
    def system(self) -> System:
        foundation = self.foundation
        key = (foundation.ground, foundation.raft, foundation.piles, foundation.springs)
        return self.workspace.stage(
            "system", (key, self._joined, foundation.fixed_heads), self._factorise
        )

    def soil_settlement(self, forces: Floats) -> Floats:
        """At each unknown, times the ground's modulus; a pile's shortening is included."""
        on_patches, on_supports = forces[: self.patch_count], forces[self.patch_count :]
        (coupling, between), group = self.through_soil, self.large_group
        outward = group.shapes.T @ on_supports if group else on_supports
        patches, felt = coupling @ outward, coupling.T @ on_patches + between @ outward
        if group:
            felt = group.shapes @ felt + group.own @ on_supports
        if self.bedded:
            patches += blas.dsymv(1.0, self.bedded.soil_flexibility.T, on_patches, lower=1)
        return np.concatenate([patches, felt + self.supports.own_flexibility @ on_supports])

    def settlement_under(self, pressures: Floats) -> Floats:
        """The same for forces on the patches alone, which many cases of a sweep share."""
        key = (self.embedding, pressures.tobytes())
        return self.workspace.stage("settlement", key, lambda: self.soil_settlement(pressures), 64)

    def plate_deflection(self, state: Floats) -> Floats:
        """The plate's deflection as each unknown feels it."""
        read = self._readings[0] @ state
        supports = self.links.transfer @ read[self.patch_count :]
        return np.concatenate([read[: self.patch_count], supports])

    def plate_load(self, forces: Floats) -> Floats:
        """The transpose of `plate_deflection`: the forces' work on the plate's state."""
        loads = np.concatenate([forces[: self.patch_count], self.port_forces(forces)])
        return np.asarray(self._readings[1] @ loads)

    def port_forces(self, forces: Floats) -> Floats:
        """What the structure puts on its supports."""
        return np.asarray(self.links.gather @ forces[self.patch_count :])

    @cached_property
    def from_ports(self) -> Floats:
        """(patch then port, port): the raft's own flexibility, times the ground's modulus."""
        raft = self.raft
        if not (raft and raft.compliance and len(self.ports)):
            return np.zeros((self.patch_count + len(self.ports), len(self.ports)))
        flexibility: Floats = raft.compliance * raft.on_mesh(
            "plate under heads",
            self._reading_key,
            lambda: raft.plate.factor.between(
                self._readings[0], self._readings[0][self.patch_count :]
            ),
        )
        if self.stretching is not None:
            flexibility[self.patch_count :] += self.stretching
        return flexibility

    def _factorise(self) -> System:
        raft, modes = self.bedded, self.links.modes
        if raft and isinstance(self.foundation.ground.soil, Winkler):
            return self._on_springs(raft, modes)
        own, group, count = self.supports.own_flexibility, self.large_group, self.patch_count
        if not group:
            return self._dense(own, modes)
        reduction, fewer = (
            group.reduction(own),
            np.vstack([modes[:count], group.loads @ modes[count:]]),
        )
        return ReducedSystem(self._dense(reduction.flexibility, fewer), reduction, modes)

    def _dense(self, own: Sparse, modes: Floats) -> System:
        raft, stiffness = self.bedded, self.raft and (self.raft.factor_key, self.raft.offset)
        key = (stiffness, self.embedding, self._joined, self.find_span())
        link, condensed = self.workspace.stage("border", key, self._border)
        last = condensed.copy("F")
        last[np.repeat(np.arange(len(last)), np.diff(own.indptr)), own.indices] += own.data
        if not raft:
            return DenseSystem(BorderedFactor(np.empty((0, 0)), link, factorise(last)), modes)
        top = raft.on_mesh(
            "modes",
            (raft.factor_key, modes.shape[1], self.links.free.tobytes()),
            lambda: substitute(raft.factor, modes[: self.patch_count]),
        )
        return DenseSystem(BorderedFactor(raft.factor, link, factorise(last)), modes, top)

    def _on_springs(self, raft: RaftStages, modes: Floats) -> System:
        own = self.supports.own_flexibility.diagonal()
        springs = np.concatenate([raft.meshed.patches.areas, 1 / own])
        rows = scipy.sparse.vstack([raft.meshed.patch_means, self.links.transfer @ self.port_rows])
        readings = math.sqrt(raft.compliance) * rows @ raft.plate.coefficients
        return SpringSystem(springs, Sparse(readings), raft.plate.stiffness, modes)

    def _border(self) -> tuple[Floats | Product, Floats]:
        """The link and the condensed block, but for the supports' own flexibility."""
        (coupling, between), transfer = self.through_soil, self.links.transfer
        between, count = between.copy(), self.patch_count
        if self.large_group:
            transfer = self.large_group.loads @ transfer
        if bends := self.raft and self.raft.compliance and len(between):
            at_ports = transfer @ self.from_ports[count:].T
            for start in range(0, len(between), 512):  # in bands, to spare memory
                band = slice(start, start + 512)
                between[band] += (transfer @ at_ports[band].T).T
        if span := self.find_span():
            coordinates = np.vstack([span.coordinates[self.embedding], transfer.toarray().T])
            return self._substituted(span).border(between, coordinates)
        if bends:
            coupling = coupling + (transfer @ self.from_ports[:count].T).T
        link = self.bedded.panels.substitute(coupling) if self.bedded else coupling
        return link, condense(between, link)

    def _substituted(self, span: Span) -> Substituted:
        """The span's basis, and the raft's own bending under each port."""
        raft = self.bedded
        assert raft

        def build() -> Substituted:
            bending = self.from_ports[: self.patch_count]
            return Substituted.of(raft.panels, np.hstack([span.basis, bending]))

        return raft.on_mesh("substituted", (span, raft.factor_key, self._reading_key), build)

    @cached_property
    def _readings(self) -> tuple[Sparse, scipy.sparse.csc_array]:
        """From the plate's state to each patch in contact, then each port; and its transpose."""
        raft = self.raft
        assert raft

        def build() -> tuple[Sparse, scipy.sparse.csc_array]:
            patches = [raft.patch_readings] if raft.touches_ground else []
            rows = Sparse(scipy.sparse.vstack([*patches, self.port_rows @ raft.plate.coefficients]))
            return rows, rows.T

        return raft.on_mesh("readings", self._reading_key, build)

    @property
    def _reading_key(self) -> Hashable:
        raft = self.raft
        return raft and (raft.plate_key, raft.touches_ground, self.ports, raft.offset)


def with_ones(points: Floats) -> Floats:
    """Rows of (1, x, y)."""
    return np.column_stack([np.ones(len(points)), points])
