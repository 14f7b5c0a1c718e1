"""The movement that the ground would make by itself, as each contact force feels it.

The ground then moves by g + F q, where g is this free field. Neighbouring loads cause theirs
through the same flexibility F.
"""

from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np
import shapely

from radier_solver.arrays import Floats
from radier_solver.foundation.assembly.contact import ContactBasis
from radier_solver.foundation.assembly.supports import Supports
from radier_solver.foundation.model import Foundation, Ground, Polygon
from radier_solver.mesh.generate import generate_mesh
from radier_solver.mesh.outline import Outline
from radier_solver.mesh.patches import Patches, patches_of, polygon_patches
from radier_solver.mesh.plan import MeshPlan
from radier_solver.workspace import Workspace


@dataclass(frozen=True, eq=False)
class FreeField:
    """A region that is taken `whole` is one patch, which is ten times quicker than its mesh."""

    foundation: Foundation
    whole: bool = False

    def on_surface(self, points: Floats) -> Floats:
        """The settlement of points on the surface, in m."""
        ground = self.foundation.ground
        settlement = -self._displacements(np.pad(points, ((0, 0), (0, 1))))[:, 2]
        for patches, forces in self._neighbours():
            settlement += ground.soil.point_patch_flexibility(points, patches) @ forces
        return settlement

    def along_surface(self, points: Floats) -> Floats:
        """The movement of points on the surface along x and y, in m."""
        soil = self.foundation.ground.continuum
        moved = self._displacements(np.pad(points, ((0, 0), (0, 1))))[:, :2]
        for patches, forces in self._neighbours():
            moved += soil.point_patch_spreading(points, patches) @ forces
        return moved

    def on_patches(self, patches: Patches, components: int = 1) -> Floats:
        """The mean movement along each force on the patches, from three points that share a patch's
        centroid and its spread."""
        turns = 2 * np.pi * np.arange(3) / 3
        axes = np.linalg.cholesky(2 * patches.spread[:, [[0, 1], [1, 2]]])
        offsets = np.moveaxis(axes @ [np.cos(turns), np.sin(turns)], 2, 0)
        points = (patches.centroids + offsets).reshape(-1, 2)
        moved = [self.on_surface(points), *(self.along_surface(points).T if components > 1 else ())]
        return np.asarray(np.reshape(moved, (components, 3, -1)).mean(axis=1).ravel())

    def on_supports(self, supports: Supports) -> Floats:
        """The movement along each of their unknowns, in m. A building's springs feel none."""
        piles, (points, averaging) = supports.piles, supports.piles.quadrature()
        felt = supports.from_sites(averaging @ self._displacements(points).ravel())
        for patches, forces in self._neighbours():
            felt += forces @ supports.surface_flexibility(patches)
        springs = supports.heads[len(piles) :, :2]
        felt[supports.embedded_count :][: len(springs)] = self.on_surface(springs)
        return felt

    def at_unknowns(
        self, supports: Supports, contact: ContactBasis | None, workspace: Workspace, name: str
    ) -> Floats:
        """On the patches, where it is cached under this name, and then on the supports."""
        foundation = self.foundation
        moved = np.zeros(contact.components * contact.count if contact else 0)
        if not foundation.ground_moves:
            return np.zeros(len(moved) + len(supports.head_of))
        if contact:
            key = (contact.key, foundation.ground, foundation.movements, foundation.neighbours)
            build = partial(self.on_patches, contact.patches, contact.components)
            moved = workspace.cached(name, key, build)
        return np.concatenate([moved, self.on_supports(replace(supports, foundation=foundation))])

    def _displacements(self, points: Floats) -> Floats:
        total = np.zeros(points.shape)
        for field in self.foundation.movements if len(points) else ():
            total += field.displacements(points)
        return total

    def _neighbours(self) -> list[tuple[Patches, Floats]]:
        """Each neighbour's patches, and their forces over the ground's modulus."""
        divided = _one_patch if self.whole else _patches
        meshed = [(divided(region), load) for region, load in self.foundation.neighbours]
        return [(p, p.areas * load / self.foundation.ground.modulus) for p, load in meshed]


def heave_of(foundation: Foundation, ground: Ground | None = None) -> FreeField:
    """All the movement that digging the pit causes, as a negative load on its floor. Unless another
    is given, the ground is the foundation's own as it is in unloading."""
    pit, ground = foundation.pit, ground or foundation.unloaded_ground
    unloading = tuple((region, -pit.relief) for region in pit.regions) if pit else ()
    return FreeField(replace(foundation, ground=ground, movements=(), neighbours=unloading), True)


def later_heave(foundation: Foundation, points: Floats) -> Floats:
    """The settlement at these points of the surface that digging causes once the foundation is
    built."""
    pit, drained = foundation.pit, heave_of(foundation).on_surface(points)
    if not (pit and (swelling := pit.swelling)):
        return (pit.later if pit else 0.0) * drained
    lags = [drained - heave_of(foundation, each).on_surface(points) for each in swelling.grounds]
    return np.asarray(np.array(swelling.weights) @ lags)


@lru_cache(maxsize=64)
def _one_patch(region: Polygon) -> Patches:
    return polygon_patches(np.array([shapely.Polygon(region)]))


@lru_cache(maxsize=64)
def _patches(region: Polygon) -> Patches:
    return patches_of(generate_mesh(MeshPlan(Outline(region)))[0])
