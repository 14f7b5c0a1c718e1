"""The raft's stages of preparation: mesh, soil flexibility, plate, and their factorised sum.

Flexibilities are multiplied by the ground's modulus and plates have unit rigidity, so a change of
either stiffness alone rebuilds nothing but the dense factor.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
import shapely

from radier_solver.arrays import Floats, Sparse
from radier_solver.contact.system import Panels, factorise
from radier_solver.factors.elimination import Elimination
from radier_solver.foundation.loading import UnitLoads
from radier_solver.foundation.model import Foundation, Raft
from radier_solver.foundation.ports import Ports
from radier_solver.foundation.refinement import mesh_plan
from radier_solver.mesh.generate import generate_mesh
from radier_solver.mesh.mesh import Mesh
from radier_solver.mesh.patches import Patches, patches_of
from radier_solver.mesh.plan import MeshPlan
from radier_solver.plate.elements import Elements, build_elements, shear_length
from radier_solver.plate.membrane import membrane_flexibility
from radier_solver.plate.plate import Plate, elimination_of
from radier_solver.plate.recovery import Recovery
from radier_solver.plate.shapes import deflection_over_patches
from radier_solver.workspace import Workspace

Stage = TypeVar("Stage")


@dataclass(frozen=True, eq=False)
class MeshedRaft:
    """Everything that follows from the mesh alone."""

    mesh: Mesh
    coarsening: float

    @cached_property
    def patches(self) -> Patches:
        return patches_of(self.mesh)

    @cached_property
    def patch_means(self) -> Sparse:
        return deflection_over_patches(self.mesh)

    @cached_property
    def elimination(self) -> Elimination:
        return elimination_of(self.mesh)

    @cached_property
    def recovery(self) -> Recovery:
        return Recovery.of(self.mesh)


@dataclass(frozen=True, eq=False)
class RaftStages:
    foundation: Foundation
    raft: Raft
    workspace: Workspace

    @cached_property
    def plan(self) -> MeshPlan:
        """The same object while it is unchanged, so that keys which hold it compare at once."""
        plan = mesh_plan(self.foundation, self.raft)
        return self.workspace.stage("plan", plan, lambda: plan)

    @cached_property
    def meshed(self) -> MeshedRaft:
        return self.workspace.stage(
            "mesh", self.plan, lambda: MeshedRaft(*generate_mesh(self.plan))
        )

    def on_mesh(self, name: str, key: Hashable, build: Callable[[], Stage], keep: int = 1) -> Stage:
        """A stage that depends on the mesh, and besides that on `key`."""
        return self.workspace.stage(name, (self.plan, key), build, keep)

    @property
    def touches_ground(self) -> bool:
        return self.raft.contact != "none"

    @cached_property
    def compliance(self) -> float:
        """What multiplies the unit plate's flexibility. Rounded, so that rafts of one stiffness
        ratio share a factor whatever the soil's modulus."""
        return float(f"{self.raft.compliance * self.foundation.ground.modulus:.12e}")

    @cached_property
    def offset(self) -> float:
        """From the middle plane to the underside, where the general model has it stretch."""
        return self.raft.thickness / 2 if self.foundation.general and self.raft.thickness else 0.0

    def stretching(self, ports: Ports) -> Floats:
        """The flexibility in plan between ports, times the ground's modulus."""
        raft, mesh = self.raft, self.meshed.mesh
        assert raft.thickness

        def build() -> Floats:
            rows = ports.in_plane(mesh, self.meshed.patches)
            return membrane_flexibility(mesh, raft.poisson, 1 / _softness(mesh, raft, 1), rows)

        zones = tuple((zone.region, zone.thickness / raft.thickness) for zone in raft.zones)
        unit = self.on_mesh("membrane", (ports, raft.poisson, zones), build)
        return unit * (self.foundation.ground.modulus / raft.modulus / raft.thickness)

    @cached_property
    def plate_key(self) -> Hashable:
        raft = self.raft
        if raft.thickness is None:  # its moments are those of an ever stiffer thin plate
            return ("dkt", raft.poisson)
        zones = tuple((zone.region, zone.thickness / raft.thickness) for zone in raft.zones)
        return (raft.element, raft.poisson, zones, raft.element == "dkmt" and raft.thickness)

    @cached_property
    def plate(self) -> Plate:
        return self.on_mesh("plate", self.plate_key, self._assemble)

    @cached_property
    def patch_readings(self) -> Sparse:
        """Takes the plate's state to the mean deflection of each patch."""
        means = self.meshed.patch_means
        return self.on_mesh(
            "patch readings", self.plate_key, lambda: Sparse(means @ self.plate.coefficients)
        )

    @cached_property
    def soil_flexibility(self) -> Floats:
        soil = self.foundation.ground.soil
        return self.on_mesh("soil", soil, lambda: soil.between_patches(self.meshed.patches))

    @cached_property
    def factor(self) -> Floats:
        """Of the flexibility between patches, through the soil and the plate together."""
        return self.on_mesh("raft on soil", self.factor_key, self._factorise)

    @property
    def panels(self) -> Panels:
        return self.on_mesh("panels", self.factor_key, lambda: Panels.of(self.factor))

    @cached_property
    def factor_key(self) -> Hashable:
        return (self.foundation.ground.soil, self.plate_key, self.compliance)

    @cached_property
    def loads(self) -> UnitLoads:
        loads, meshed = self.foundation.loads, self.meshed
        return self.on_mesh(
            "loads", loads, lambda: UnitLoads.of(loads, meshed.mesh, meshed.patches)
        )

    def _assemble(self) -> Plate:
        mesh = self.meshed.mesh
        return Plate.assemble(mesh, _unit_elements(mesh, self.raft), self.meshed.elimination)

    def _factorise(self) -> Floats:
        if not self.compliance:
            return factorise(self.soil_flexibility.copy())
        means = self.patch_readings
        bending = self.on_mesh(
            "plate flexibility", self.plate_key, lambda: self.plate.factor.between(means, means)
        )
        total = self.compliance * bending
        total += self.soil_flexibility
        return factorise(total)


def _softness(mesh: Mesh, raft: Raft, power: int) -> Floats:
    """Of each triangle against the raft's own, for a stiffness that goes as this power of the
    thickness. One that a zone's edge cuts deforms like its parts in series."""
    softness = np.ones(len(mesh.triangles))
    for zone in raft.zones:
        assert raft.thickness
        cut = shapely.intersection(shapely.polygons(mesh.corners), shapely.Polygon(zone.region))
        softness += (
            shapely.area(cut) / mesh.areas * ((raft.thickness / zone.thickness) ** power - 1)
        )
    return softness


def _unit_elements(mesh: Mesh, raft: Raft) -> Elements:
    softness = _softness(mesh, raft, 3)
    if raft.thickness is None:
        return build_elements(mesh, "dkt", raft.poisson, softness, 0 * softness)
    length = shear_length(raft.thickness, raft.poisson) if raft.element == "dkmt" else 0.0
    return build_elements(
        mesh, raft.element, raft.poisson, 1 / softness, length / np.cbrt(softness)
    )
