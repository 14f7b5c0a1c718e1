"""Bordering the factorised raft with its piles, which is all that a new layout costs."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import scipy.sparse
from scipy.linalg import blas

from radier_solver.arrays import Floats, Sparse
from radier_solver.contact.system import BorderedFactor, System, substitute
from radier_solver.foundation import footprints
from radier_solver.foundation.model import Foundation
from radier_solver.foundation.raft_stages import RaftStages
from radier_solver.foundation.supports import Supports
from radier_solver.workspace import Workspace

KEPT_ENTRIES = 16_000_000  # of pile blocks, so that a sweep builds each length's only once
COLLINEAR = 1e-7


@dataclass(frozen=True, eq=False)
class Coupling:
    """The unknowns are the force on each contact patch, then those of the supports."""

    foundation: Foundation
    workspace: Workspace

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
        return Supports(self.foundation)

    @cached_property
    def patch_count(self) -> int:
        return len(self.bedded.meshed.mesh.nodes) if self.bedded else 0

    @cached_property
    def positions(self) -> Floats:
        """Where each unknown acts in plan."""
        patches = self.bedded.meshed.patches.centroids if self.bedded else np.empty((0, 2))
        return np.concatenate([patches, self.supports.heads[self.supports.head_of, :2]])

    @cached_property
    def planes(self) -> Floats:
        """(1 x y, mode): the raft's rigid movements. One that nothing resists is left out."""
        assert self.raft
        outline = self.raft.raft.outline
        size = math.sqrt(outline.area)
        middle = outline.centroid if self.bedded else self.positions.mean(axis=0)
        planes = np.array([[size, *-middle], [0, 1, 0], [0, 0, 1]]) / size
        if self.bedded:
            return np.asarray(planes)
        _, strengths, directions = np.linalg.svd(with_ones(self.positions) @ planes, False)
        return np.asarray(planes @ directions[strengths > COLLINEAR * strengths[0]].T)

    @cached_property
    def head_means(self) -> Sparse:
        """The plate's deflection averaged over each head."""
        assert self.raft
        mesh, heads = self.raft.meshed.mesh, self.supports.heads
        return self.raft.on_mesh(
            "heads", heads.tobytes(), lambda: footprints.head_means(mesh, heads)
        )

    @cached_property
    def through_soil(self) -> tuple[Floats, Floats]:
        """The soil's flexibility between patches and pile segments, and between the segments."""
        supports, key = self.supports, (self.bedded and self.bedded.plan, self._embedding)
        count = len(supports.segments.levels)
        keep = max(1, min(64, KEPT_ENTRIES // (1 + count * (count + self.patch_count))))
        return self.workspace.stage(
            "piles in soil",
            key,
            lambda: (self.patches_by_piles(supports), self.between_piles(supports)),
            1 if self.foundation.searching else keep,
        )

    @property
    def _embedding(self) -> Hashable:
        ground = self.foundation.ground
        return (ground.soil, ground.boundaries, self.supports.shapes, self.supports.segment_count)

    def patches_by_piles(self, supports: Supports) -> Floats:
        if not (self.bedded and supports.embedded):
            return np.zeros((self.patch_count, len(supports.segments.levels)))
        soil = self.foundation.ground.continuum
        return soil.patches_by_piles(self.bedded.meshed.patches, supports.segments)

    def between_piles(self, supports: Supports) -> Floats:
        if not supports.embedded:
            return np.zeros((0, 0))
        return self.foundation.ground.continuum.between_piles(supports.segments)

    @cached_property
    def support_flexibility(self) -> tuple[Floats, Floats]:
        """Everything but the plate's: between patches and supports, and between supports."""
        coupling, own = self.through_soil
        return self.supports.by_unknown(coupling), self.supports.flexibility(own)

    @cached_property
    def system(self) -> System:
        foundation = self.foundation
        key = (foundation.ground, foundation.raft, self.raft and self.raft.plan)
        supports = (
            foundation.piles,
            foundation.springs,
            foundation.pile_element,
            foundation.searching,
        )
        return self.workspace.stage("system", (key, supports), self._factorise)

    def soil_settlement(self, forces: Floats) -> Floats:
        """At each unknown, times the ground's modulus; a pile's shortening is included."""
        on_patches, on_supports = forces[: self.patch_count], forces[self.patch_count :]
        coupling, own = self.support_flexibility
        patches = coupling @ on_supports
        if self.bedded:
            patches += blas.dsymv(1.0, self.bedded.soil_flexibility.T, on_patches)
        return np.concatenate([patches, coupling.T @ on_patches + own @ on_supports])

    def plate_deflection(self, coefficients: Floats) -> Floats:
        """The plate's deflection as each unknown feels it."""
        heads = (self.head_means @ coefficients)[self.supports.head_of]
        if not self.bedded:
            return np.asarray(heads)
        return np.concatenate([self.bedded.meshed.patch_means @ coefficients, heads])

    def plate_load(self, forces: Floats) -> Floats:
        """The transpose of `plate_deflection`."""
        load = self.head_means.T @ self.head_loads(forces)
        if self.bedded:
            load += self.bedded.meshed.patch_means.T @ forces[: self.patch_count]
        return np.asarray(load)

    def head_loads(self, forces: Floats) -> Floats:
        supports = self.supports
        loads = np.bincount(supports.head_of, forces[self.patch_count :], len(supports.heads))
        return np.asarray(loads, dtype=float)

    def _factorise(self) -> System:
        own, head_of = self.support_flexibility[1].copy(), self.supports.head_of
        if self.raft and self.raft.compliance and len(head_of):
            bending = (
                self.raft.compliance * self._bending_under_heads(self.raft)[self.patch_count :]
            )
            for head, (start, end) in enumerate(
                pairwise(np.searchsorted(head_of, range(len(bending) + 1)))
            ):
                own[start:end] += bending[head, head_of]
        if self.raft:
            modes = with_ones(self.positions) @ self.planes
        else:
            modes = np.eye(len(self.supports.heads))[head_of]
        if not (raft := self.bedded):
            return System(
                BorderedFactor.border(np.empty((0, 0)), np.empty((0, len(own))), own), modes
            )
        foundation = self.foundation
        key = (
            raft.factor_key,
            self._embedding,
            foundation.pile_element,
            self.supports.heads.tobytes(),
        )
        link = raft.on_mesh("link", key, lambda: self._link(raft))
        top = raft.on_mesh(
            "modes", raft.factor_key, lambda: substitute(raft.factor, modes[: self.patch_count])
        )
        return System(BorderedFactor.border(raft.factor, link, own), modes, top)

    def _link(self, raft: RaftStages) -> Floats:
        coupling, head_of = self.support_flexibility[0], self.supports.head_of
        if raft.compliance and len(head_of):
            bending = raft.compliance * self._bending_under_heads(raft)[: self.patch_count]
            coupling = coupling + bending[:, head_of]
        return substitute(raft.factor, coupling)

    def _bending_under_heads(self, raft: RaftStages) -> Floats:
        def build() -> Floats:
            readings = [raft.meshed.patch_means] * raft.touches_ground + [self.head_means]
            return raft.plate.flexibility(Sparse(scipy.sparse.vstack(readings)), self.head_means)

        key = (raft.plate_key, raft.touches_ground, self.supports.heads.tobytes())
        return raft.on_mesh("plate under heads", key, build)


def with_ones(points: Floats) -> Floats:
    """Rows of (1, x, y)."""
    return np.column_stack([np.ones(len(points)), points])
