"""What a solved raft does: its settlement, contact pressure, moments and shears."""

import math
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from radier_solver.arrays import Bools, Floats, Sparse, with_ones
from radier_solver.contact.bounded import AT_LOWER
from radier_solver.foundation.analysis.equilibrium import State
from radier_solver.foundation.assembly.raft import RaftModel
from radier_solver.foundation.model import Foundation
from radier_solver.foundation.results.distortion import Sections
from radier_solver.foundation.results.moment_error import PeakError, peak_errors
from radier_solver.mesh.mesh import Mesh
from radier_solver.mesh.patches import Patches, disc_average
from radier_solver.structures.plate.shapes import Located, deflection_at, nodal_values_at


@dataclass(frozen=True, eq=False)
class Gauges:
    """The sections, followed by the nodes: everywhere that settlement is read."""

    sections: Sections
    mesh: Mesh
    places: Floats

    @cached_property
    def located(self) -> Located:
        return Located(*self.mesh.locate(self.places))

    @cached_property
    def rows(self) -> Sparse:
        return deflection_at(self.mesh, self.places)


@dataclass(frozen=True, eq=False)
class Probes:
    """A row for each probe on the raft: over the shapes, the nodes, and the triangles' corners."""

    on_raft: Bools
    deflection: Sparse
    nodal: Sparse
    moments: Sparse


@dataclass(frozen=True, eq=False)
class RaftResponse:
    """Each quantity is worked out when first asked for."""

    model: RaftModel
    state: State

    @property
    def _foundation(self) -> Foundation:
        return self.state.loading.assembly.foundation

    @cached_property
    def rigid_shapes(self) -> Sparse:
        """(deflection shape, movement of a body)."""
        bodies, mesh = self.state.loading.assembly.kinematics.bodies, self.model.meshed.mesh
        key = (bodies.freedoms, bodies.centres.tobytes())
        return self.model.on_mesh("rigid shapes", key, lambda: bodies.shapes(mesh))

    @cached_property
    def deflection(self) -> Floats:
        """The coefficients of the deflection shapes, in m, from which settlement is read."""
        bending = self.model.plate.coefficients @ self.state.deformations["plate"]
        rigid = self.state.loading.assembly.kinematics.movements(self.state.movement)
        return np.asarray(self.model.raft.compliance * bending + self.rigid_shapes @ rigid)

    @cached_property
    def gauges(self) -> Gauges:
        outline, mesh = self.model.raft.outline, self.model.meshed.mesh
        length = self._foundation.gauge_length or math.sqrt(outline.area) / 10

        def build() -> Gauges:
            through = partial(Sections.through, outline, length)
            sections = self.model.workspace.cached("sections", (outline, length), through)
            return Gauges(sections, mesh, np.concatenate([sections.points, mesh.nodes]))

        return self.model.on_mesh("gauges", length, build)

    @cached_property
    def gauged(self) -> Floats:
        """The settlement at every gauge."""
        return self.gauges.located.deflection(self.deflection)

    @property
    def settlement(self) -> Floats:
        return self.gauged[len(self.gauges.sections.points) :]

    @property
    def plane_fit(self) -> Floats:
        """Takes the patches' mean settlements to their least-squares plane (1 x y)."""
        return self.model.on_mesh("plane fit", None, lambda: _fit(self.model.meshed.patches))

    @cached_property
    def best_plane(self) -> Floats:
        return self.plane_fit @ self.patch_settlement

    @cached_property
    def patch_settlement(self) -> Floats:
        return np.asarray(self.model.meshed.patch_means @ self.deflection)

    @cached_property
    def rotations(self) -> Floats:
        return self.gauges.sections.rotations(self.gauged, self.best_plane[1:])

    @property
    def deflection_ratio(self) -> float:
        return self.gauges.sections.deflection_ratio(self.gauged)

    @cached_property
    def patch_forces(self) -> Floats:
        """(patch; down, and under a rough base x and y): what the raft puts on the ground."""
        contact, count = (
            self.state.loading.assembly.contact,
            self.state.loading.assembly.unknowns[0],
        )
        return self.state.forces[:count].reshape(contact.components if contact else 1, -1).T

    @cached_property
    def tractions(self) -> Floats:
        """Those forces as stresses, each the mean over the area round a node."""
        contact, areas = self.state.loading.assembly.contact, self.model.meshed.patches.areas
        forces = contact.at_nodes(self.patch_forces) if contact else np.zeros((len(areas), 1))
        return forces / areas[:, None]

    @property
    def pressure(self) -> Floats:
        return self.tractions[:, 0]

    @property
    def pressure_width(self) -> float:
        return self._foundation.pressure_width or self.model.raft.outline.width / 10

    @cached_property
    def pressure_average(self) -> Sparse:
        """(node, patch): from the forces to the mean pressure over a disc about each node."""
        contact, radius = self.state.loading.assembly.contact, self.pressure_width / 2
        assert contact
        build = partial(disc_average, contact.patches, self.model.meshed.mesh.nodes, radius)
        return self.model.on_mesh("pressure gauges", (contact.key, radius), build)

    @cached_property
    def averaged_pressure(self) -> Floats:
        """The mean pressure over a disc of `pressure_width` about each node."""
        if not self.model.touches_ground:
            return self.pressure
        return np.asarray(self.pressure_average @ self.patch_forces[:, 0])

    @property
    def contact_fraction(self) -> float:
        if not (contact := self.state.loading.assembly.contact):
            return 0.0
        areas = contact.patches.areas
        return float(1 - areas[self.state.active[: len(areas)] == AT_LOWER].sum() / areas.sum())

    @cached_property
    def corner_moments(self) -> Floats:
        moments = self.model.plate.moments @ self.state.deformations["plate"]
        return np.asarray(moments).reshape(-1, 3)

    @cached_property
    def moments(self) -> Floats:
        """The bending moments, as (node, xx yy xy)."""
        return np.asarray(self.model.meshed.recovery.values @ self.corner_moments)

    @cached_property
    def probes(self) -> Probes:
        probes, meshed = self._foundation.probes, self.model.meshed

        def build() -> Probes:
            points, mesh = np.array(probes, dtype=float).reshape(-1, 2), meshed.mesh
            on_raft = mesh.outline.covers(points)
            readers = (deflection_at, nodal_values_at, meshed.recovery.at)
            return Probes(on_raft, *(read(mesh, points[on_raft]) for read in readers))

        return self.model.on_mesh("probes", probes, build)

    @cached_property
    def principal_moments(self) -> Floats:
        """The principal moments, as (least greatest, node)."""
        xx, yy, xy = self.moments.T
        return np.asarray(
            (xx + yy) / 2 + np.array([[-1], [1]]) * np.sqrt((xx - yy) ** 2 / 4 + xy**2)
        )

    @cached_property
    def peak_errors(self) -> tuple[PeakError, PeakError]:
        """The mesh's estimated error in the least principal moment, and in the greatest."""
        load = float(np.abs(self.state.forces).sum())
        couples = self._foundation.components > 1
        return peak_errors(self.model, self.moments, self.principal_moments, load, couples)

    @cached_property
    def shears(self) -> Floats:
        return self.model.meshed.recovery.shears(self.corner_moments)


def _fit(patches: Patches) -> Floats:
    places = with_ones(patches.centroids)
    weighted = places.T * patches.areas
    return np.asarray(np.linalg.solve(weighted @ places, weighted))
