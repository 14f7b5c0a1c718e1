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
from radier_solver.mesh.mesh import Mesh
from radier_solver.mesh.patches import Patches, patches_of, triangles_in
from radier_solver.mesh.plan import MeshPlan
from radier_solver.structures.plate.elements import build_elements, shear_length
from radier_solver.structures.plate.membrane import Membrane
from radier_solver.structures.plate.plate import Plate, elimination_of
from radier_solver.structures.plate.recovery import Recovery
from radier_solver.structures.plate.shapes import deflection_over_patches
from radier_solver.structures.walls.linework import Wall
from radier_solver.structures.walls.mesh import WallMesh
from radier_solver.structures.walls.shells import Shells
from radier_solver.structures.walls.walled_plate import WalledPlate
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
    """Each part is built when it is first needed, and shared through the workspace. With `like`,
    the walls are cut up as they are there."""

    raft: Raft
    plan: MeshPlan
    workspace: Workspace
    make_mesh: Callable[[MeshPlan], tuple[Mesh, float]]
    like: "RaftModel | None" = None

    @cached_property
    def meshed(self) -> MeshedRaft:
        return self.on_mesh("mesh", None, lambda: MeshedRaft(*self.make_mesh(self.plan)))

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
        walls = self.raft.walls and (self._unit_walls, self.raft.thickness, self._wall_mesh)
        return (element, self.membrane_key, element == "dkmt" and self.raft.thickness, walls)

    @cached_property
    def plate(self) -> Plate:
        mesh, raft = self.meshed.mesh, self.raft
        build = self._walled_plate if raft.walls else lambda: _unit_plate(mesh, raft)
        return self.on_mesh("plate", self.plate_key, build)

    @cached_property
    def membrane(self) -> Membrane:
        mesh, raft = self.meshed.mesh, self.raft
        return self.on_mesh("membrane", self.membrane_key, lambda: _unit_membrane(mesh, raft))

    @cached_property
    def _unit_walls(self) -> tuple[Wall, ...]:
        """With their moduli as multiples of the raft's."""
        modulus = self.raft.modulus
        return tuple(w._replace(modulus=(w.modulus or modulus) / modulus) for w in self.raft.walls)

    @cached_property
    def _wall_mesh(self) -> WallMesh:
        if self.like:
            return self.like._wall_mesh
        plan, walls = self.plan, self._unit_walls
        key = (plan.outline, plan.size, walls)
        return self.workspace.cached("wall mesh", key, lambda: WallMesh.of(walls, plan))

    def _walled_plate(self) -> Plate:
        """The plate's middle plane is level, so connected walls stand on its mean thickness."""
        raft, mesh, walls = self.raft, self._wall_mesh, self._unit_walls
        assert raft.thickness
        modulus = 12 * (1 - raft.poisson**2) / raft.thickness**3  # that gives a unit rigidity
        shells = Shells(mesh, walls, modulus * np.array([w.modulus for w in walls]), raft.poisson)
        under = mesh.group_means(raft.thickness_at(mesh.stations[mesh.strips].mean(axis=1)))
        plate = _unit_plate(self.meshed.mesh, raft)
        return WalledPlate.of(plate, self.membrane, modulus * raft.thickness, shells, under / 2)


def _softness(mesh: Mesh, raft: Raft, power: int) -> Floats:
    """Each triangle's flexibility over the raft's own, for a stiffness that goes as this power of
    the thickness. One that a zone's edge cuts deforms like its parts in series."""
    softness = np.ones(len(mesh.triangles))
    for zone, region in zip(raft.zones, raft.zoning.exposed, strict=True):
        assert raft.thickness
        inside, cut = triangles_in(mesh, region)
        shares = inside * 1.0
        shares[cut] = (
            shapely.area(shapely.intersection(shapely.polygons(mesh.corners[cut]), region))
            / mesh.areas[cut]
        )
        softness += shares * ((raft.thickness / zone.thickness) ** power - 1)
    return softness


def _unit_plate(mesh: Mesh, raft: Raft) -> Plate:
    softness, element, length = _softness(mesh, raft, 3), raft.element, 0.0
    if raft.thickness is None:
        element = "dkt"
    elif element == "dkmt":
        length = shear_length(raft.thickness, raft.poisson)
    lengths = length / np.cbrt(softness)
    return Plate.assemble(mesh, build_elements(mesh, element, raft.poisson, 1 / softness, lengths))


def _unit_membrane(mesh: Mesh, raft: Raft) -> Membrane:
    return Membrane.assemble(mesh, raft.poisson, 1 / _softness(mesh, raft, 1))
