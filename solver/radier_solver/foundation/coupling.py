"""Bordering the factorised raft with its piles, which is all that a new layout costs."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse
from scipy.linalg import blas

from radier_solver.arrays import Floats, Sparse
from radier_solver.contact.springs import SpringSystem
from radier_solver.contact.system import (
    BorderedFactor,
    DenseSystem,
    System,
    condense,
    factorise,
    substitute,
)
from radier_solver.foundation import footprints
from radier_solver.foundation.model import Foundation
from radier_solver.foundation.raft_stages import RaftStages
from radier_solver.foundation.supports import Supports
from radier_solver.soil.beds import Winkler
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
        """The soil's flexibility between patches and supports, and between the supports."""
        supports, key = self.supports, (self.bedded and self.bedded.plan, self._embedding)
        count = len(supports.head_of)
        keep = max(1, min(64, KEPT_ENTRIES // (1 + count * (count + self.patch_count))))
        return self.workspace.stage(
            "piles in soil",
            key,
            lambda: (self.patches_by_piles(supports), self.between_piles(supports)),
            1 if self.foundation.searching else keep,
        )

    @property
    def _embedding(self) -> Hashable:
        ground, supports = self.foundation.ground, self.supports
        division = (supports.segment_count, self.foundation.pile_element, len(supports.heads))
        return (ground.soil, ground.boundaries, supports.shapes, division)

    def patches_by_piles(self, supports: Supports) -> Floats:
        if not (self.bedded and supports.embedded):
            return np.zeros((self.patch_count, len(supports.head_of)))
        soil, patches = self.foundation.ground.continuum, self.bedded.meshed.patches
        return supports.by_unknown(soil.patches_by_piles(patches, supports.segments))

    def between_piles(self, supports: Supports) -> Floats:
        if not supports.embedded:
            return np.zeros((len(supports.head_of),) * 2)
        soil = self.foundation.ground.continuum
        return supports.on_both_sides(soil.between_piles(supports.segments))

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
        coupling, between = self.through_soil
        patches = coupling @ on_supports
        if self.bedded:
            patches += blas.dsymv(1.0, self.bedded.soil_flexibility.T, on_patches, lower=1)
        own = between @ on_supports + self.supports.own_flexibility @ on_supports
        return np.concatenate([patches, coupling.T @ on_patches + own])

    def settlement_under(self, pressures: Floats) -> Floats:
        """The same for forces on the patches alone, which many cases of a sweep share."""
        key = (self.bedded and self.bedded.plan, self._embedding, pressures.tobytes())
        return self.workspace.stage("settlement", key, lambda: self.soil_settlement(pressures), 64)

    def plate_deflection(self, coefficients: Floats) -> Floats:
        """The plate's deflection as each unknown feels it."""
        read = self._readings[0] @ coefficients
        heads = read[self.patch_count :][self.supports.head_of]
        return np.concatenate([read[: self.patch_count], heads])

    def plate_load(self, forces: Floats) -> Floats:
        """The transpose of `plate_deflection`."""
        loads = np.concatenate([forces[: self.patch_count], self.head_loads(forces)])
        return np.asarray(self._readings[1] @ loads)

    def head_loads(self, forces: Floats) -> Floats:
        supports = self.supports
        loads = np.bincount(supports.head_of, forces[self.patch_count :], len(supports.heads))
        return np.asarray(loads, dtype=float)

    def _factorise(self) -> System:
        raft, supports = self.bedded, self.supports
        if self.raft:
            modes = self.planes[0] + self.positions @ self.planes[1:]
        else:
            modes = np.eye(len(supports.heads))[supports.head_of]
        if raft and isinstance(self.foundation.ground.soil, Winkler):
            return self._on_springs(raft, modes)
        key = self.raft and (self.raft.plan, self.raft.factor_key, self.raft.touches_ground)
        link, condensed = self.workspace.stage(
            "border", (key, self._embedding, supports.heads.tobytes()), self._border
        )
        last, own = condensed.copy("F"), supports.own_flexibility
        last[np.repeat(np.arange(len(last)), np.diff(own.indptr)), own.indices] += own.data
        if not raft:
            return DenseSystem(BorderedFactor(np.empty((0, 0)), link, factorise(last)), modes)
        top = raft.on_mesh(
            "modes", raft.factor_key, lambda: substitute(raft.factor, modes[: self.patch_count])
        )
        return DenseSystem(BorderedFactor(raft.factor, link, factorise(last)), modes, top)

    def _on_springs(self, raft: RaftStages, modes: Floats) -> System:
        own = self.supports.own_flexibility.diagonal()
        springs = np.concatenate([raft.meshed.patches.areas, 1 / own])
        readings = math.sqrt(raft.compliance) * self._readings[0] @ raft.plate.coefficients
        return SpringSystem(springs, Sparse(readings), raft.plate.stiffness, modes)

    def _border(self) -> tuple[Floats, Floats]:
        """The link and the condensed block, but for the supports' own flexibility."""
        coupling, between = self.through_soil[0], self.through_soil[1].copy()
        if self.raft and self.raft.compliance and len(head_of := self.supports.head_of):
            bending = self.raft.compliance * self._bending_under_heads(self.raft)
            coupling = coupling + bending[: self.patch_count, head_of]
            for head, row in enumerate(bending[self.patch_count :]):
                between[slice(*np.searchsorted(head_of, [head, head + 1]))] += row[head_of]
        link = substitute(self.bedded.factor, coupling) if self.bedded else coupling
        return link, condense(between, link)

    @cached_property
    def _readings(self) -> tuple[Sparse, scipy.sparse.csc_array]:
        """The plate's deflection at each patch in contact, then at each head; and its transpose."""
        raft = self.raft
        assert raft

        def build() -> tuple[Sparse, scipy.sparse.csc_array]:
            patches = [raft.meshed.patch_means] if raft.touches_ground else []
            rows = Sparse(scipy.sparse.vstack([*patches, self.head_means]))
            return rows, rows.T

        return raft.on_mesh("readings", (raft.touches_ground, self.supports.heads.tobytes()), build)

    def _bending_under_heads(self, raft: RaftStages) -> Floats:
        return raft.on_mesh(
            "plate under heads",
            (raft.plate_key, raft.touches_ground, self.supports.heads.tobytes()),
            lambda: raft.plate.flexibility(self._readings[0], self.head_means),
        )


def with_ones(points: Floats) -> Floats:
    """Rows of (1, x, y)."""
    return np.column_stack([np.ones(len(points)), points])
