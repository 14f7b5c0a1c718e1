"""The raft's mesh, and its plate and membrane on that mesh, each for a unit stiffness."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
import shapely

from radier_solver.arrays import Floats, Sparse
from radier_solver.foundation.model import Raft
from radier_solver.linalg.elimination import Elimination
from radier_solver.mesh.generate import generate_mesh
from radier_solver.mesh.mesh import Mesh
from radier_solver.mesh.patches import Patches, patches_of
from radier_solver.mesh.plan import MeshPlan
from radier_solver.structures.plate.elements import Elements, build_elements, shear_length
from radier_solver.structures.plate.membrane import Membrane
from radier_solver.structures.plate.plate import Plate, elimination_of
from radier_solver.structures.plate.recovery import Recovery
from radier_solver.structures.plate.shapes import deflection_over_patches
from radier_solver.workspace import Workspace

Entry = TypeVar("Entry")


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
class RaftModel:
    """Each part is built when it is first needed, and shared through the workspace."""

    raft: Raft
    plan: MeshPlan
    workspace: Workspace

    @cached_property
    def meshed(self) -> MeshedRaft:
        return self.on_mesh("mesh", None, lambda: MeshedRaft(*generate_mesh(self.plan)))

    def on_mesh(self, name: str, key: Hashable, build: Callable[[], Entry]) -> Entry:
        """A cached entry that depends on the mesh, and besides that on `key`."""
        return self.workspace.cached(name, (self.plan, key), build)

    @property
    def touches_ground(self) -> bool:
        return self.raft.contact != "none"

    @cached_property
    def membrane_key(self) -> Hashable:
        raft, thickness = self.raft, self.raft.thickness or 1.0
        return (raft.poisson, *((zone.region, zone.thickness / thickness) for zone in raft.zones))

    @cached_property
    def plate_key(self) -> Hashable:
        """A thin plate only scales with its thickness. A rigid raft is an ever stiffer thin one."""
        element = self.raft.element if self.raft.thickness else "dkt"
        return (element, self.membrane_key, element == "dkmt" and self.raft.thickness)

    @cached_property
    def plate(self) -> Plate:
        def build() -> Plate:
            mesh = self.meshed.mesh
            return Plate.assemble(mesh, _unit_elements(mesh, self.raft), self.meshed.elimination)

        return self.on_mesh("plate", self.plate_key, build)

    @cached_property
    def membrane(self) -> Membrane:
        def build() -> Membrane:
            mesh = self.meshed.mesh
            return Membrane.assemble(mesh, self.raft.poisson, 1 / _softness(mesh, self.raft, 1))

        return self.on_mesh("membrane", self.membrane_key, build)


def _softness(mesh: Mesh, raft: Raft, power: int) -> Floats:
    """Each triangle's flexibility over the raft's own, for a stiffness that goes as this power of
    the thickness. One that a zone's edge cuts deforms like its parts in series."""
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
