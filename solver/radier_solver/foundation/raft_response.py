"""What a solved raft does: its settlement, contact pressure, moments and shears."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radier_solver.arrays import Bools, Floats, Sparse
from radier_solver.contact.bounded import AT_LOWER
from radier_solver.foundation.coupling import Coupling, with_ones
from radier_solver.foundation.distortion import Sections
from radier_solver.foundation.equilibrium import Equilibrium
from radier_solver.foundation.raft_stages import RaftStages
from radier_solver.mesh.mesh import Mesh
from radier_solver.mesh.patches import Patches, disc_average
from radier_solver.plate.shapes import Located, deflection_at, nodal_values_at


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

    coupling: Coupling
    stages: RaftStages
    equilibrium: Equilibrium

    @cached_property
    def bending(self) -> Floats:
        """Coefficients of the deflection shapes, in m, without the rigid movement."""
        coefficients = self.stages.plate.coefficients @ self.equilibrium.bending
        return np.asarray(self.stages.raft.compliance * coefficients)

    @cached_property
    def rigid_shapes(self) -> Sparse:
        """(deflection shape, movement of a body)."""
        bodies, mesh = self.coupling.links.bodies, self.stages.meshed.mesh
        key = (bodies.freedoms, bodies.centres.tobytes())
        return self.stages.on_mesh("rigid shapes", key, lambda: bodies.shapes(mesh))

    @cached_property
    def deflection(self) -> Floats:
        """The same with it. Rows over the shapes read settlement from these."""
        rigid = self.coupling.links.movements(self.equilibrium.movement)
        modulus = self.coupling.foundation.ground.modulus
        return np.asarray(self.bending + self.rigid_shapes @ (rigid / modulus))

    @cached_property
    def gauges(self) -> Gauges:
        outline, mesh = self.stages.raft.outline, self.stages.meshed.mesh
        length = self.coupling.foundation.gauge_length or math.sqrt(outline.area) / 10

        def build() -> Gauges:
            sections = Sections.through(outline, length)
            return Gauges(sections, mesh, np.concatenate([sections.points, mesh.nodes]))

        return self.stages.on_mesh("gauges", length, build)

    @cached_property
    def gauged(self) -> Floats:
        return self.gauges.located.deflection(self.deflection)

    @property
    def settlement(self) -> Floats:
        return self.gauged[len(self.gauges.sections.points) :]

    @property
    def plane_fit(self) -> Floats:
        """Takes the patches' mean settlements to their least-squares plane (1 x y)."""
        return self.stages.on_mesh("plane fit", None, lambda: _fit(self.stages.meshed.patches))

    @cached_property
    def best_plane(self) -> Floats:
        return self.plane_fit @ self._patch_settlement

    @cached_property
    def _patch_settlement(self) -> Floats:
        return np.asarray(self.stages.meshed.patch_means @ self.deflection)

    @property
    def mean_settlement(self) -> float:
        areas = self.stages.meshed.patches.areas
        return float(self._patch_settlement @ areas / areas.sum())

    @cached_property
    def rotations(self) -> Floats:
        return self.gauges.sections.rotations(self.gauged, self.best_plane[1:])

    @property
    def deflection_ratio(self) -> float:
        return self.gauges.sections.deflection_ratio(self.gauged)

    @cached_property
    def pressure(self) -> Floats:
        areas = self.stages.meshed.patches.areas
        if not self.stages.touches_ground:
            return np.zeros(len(areas))
        return self.equilibrium.forces[: len(areas)] / areas

    @property
    def pressure_width(self) -> float:
        return self.coupling.foundation.pressure_width or self.stages.raft.outline.width / 10

    @cached_property
    def pressure_average(self) -> Sparse:
        meshed, radius = self.stages.meshed, self.pressure_width / 2
        return self.stages.on_mesh(
            "pressure gauges",
            radius,
            lambda: disc_average(meshed.patches, meshed.mesh.nodes, radius),
        )

    @cached_property
    def averaged_pressure(self) -> Floats:
        """Over a disc of `pressure_width` about each node."""
        if not self.stages.touches_ground:
            return self.pressure
        return np.asarray(self.pressure_average @ self.equilibrium.forces[: len(self.pressure)])

    @property
    def contact_fraction(self) -> float:
        if not self.stages.touches_ground:
            return 0.0
        areas = self.stages.meshed.patches.areas
        return float(
            1 - areas[self.equilibrium.sides[: len(areas)] == AT_LOWER].sum() / areas.sum()
        )

    @cached_property
    def corner_moments(self) -> Floats:
        return np.asarray(self.stages.plate.moments @ self.equilibrium.bending).reshape(-1, 3)

    @cached_property
    def moments(self) -> Floats:
        """(node, xx yy xy)."""
        return np.asarray(self.stages.meshed.recovery.values @ self.corner_moments)

    @cached_property
    def probes(self) -> Probes:
        probes, meshed = self.coupling.foundation.probes, self.stages.meshed

        def build() -> Probes:
            points, mesh = np.array(probes, dtype=float).reshape(-1, 2), meshed.mesh
            on_raft = mesh.outline.covers(points)
            readers = (deflection_at, nodal_values_at, meshed.recovery.at)
            return Probes(on_raft, *(read(mesh, points[on_raft]) for read in readers))

        return self.stages.on_mesh("probes", probes, build)

    @cached_property
    def principal_moments(self) -> Floats:
        """(least greatest, node)."""
        xx, yy, xy = self.moments.T
        return np.asarray(
            (xx + yy) / 2 + np.array([[-1], [1]]) * np.sqrt((xx - yy) ** 2 / 4 + xy**2)
        )

    @cached_property
    def shears(self) -> Floats:
        return self.stages.meshed.recovery.shears(self.corner_moments)


def _fit(patches: Patches) -> Floats:
    places = with_ones(patches.centroids)
    weighted = places.T * patches.areas
    return np.asarray(np.linalg.solve(weighted @ places, weighted))
