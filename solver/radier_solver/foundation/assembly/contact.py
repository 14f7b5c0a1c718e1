"""The patches through which the raft bears on the ground, and how they lie on the plate.

Every patch acts on every other, so their number sets the cost of a solve. A small mesh has one
round each node. A large one has cells of its own, as coarse as the raft's stiffness allows.
"""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely

from radier_solver.arrays import Floats, Ints, Sparse, sparse
from radier_solver.foundation.assembly.bodies import ALONG_X, ALONG_Y, DOWN
from radier_solver.foundation.assembly.raft import MeshedRaft, RaftModel
from radier_solver.foundation.assembly.refinement import pile_foci
from radier_solver.foundation.model import AreaLoad, Foundation
from radier_solver.foundation.settings import Settings
from radier_solver.ground.beds import Winkler
from radier_solver.ground.protocol import Soil
from radier_solver.mesh.cells import Tiles, tile_count
from radier_solver.mesh.patches import Patches, polygon_patches
from radier_solver.mesh.plan import default_size
from radier_solver.structures.plate.overlap import deflection_over

FINER = math.sqrt(2)  # from one size of cell to the next; few sizes serve a whole sweep
SIZES_KEPT = 3
UNDER_A_PRESSURE = 10  # times as much sag does no harm where the load is even
SAG = 0.02  # a plate that spans a gap of area A deflects by this times A/D under a unit force


@dataclass(frozen=True, eq=False)
class ContactBasis:
    """Each patch carries `components` forces: downward, and if there are three, along x and y.

    The unknowns are the first force of every patch, then the second, and so on. With no `tiles`
    the patches are the nodes' own. `key` holds all that the patches depend on.
    """

    meshed: MeshedRaft
    patches: Patches
    components: int
    key: Hashable
    tiles: Tiles | None = None

    @property
    def count(self) -> int:
        return len(self.patches.areas)

    @property
    def directions(self) -> Ints:
        """Which of `COMPONENTS` each unknown is."""
        return np.repeat([DOWN, ALONG_X, ALONG_Y][: self.components], self.count)

    @property
    def places(self) -> Floats:
        """The node that each patch lies round, or the pile or the point that its tile does."""
        return self.tiles.places[self.tiles.tile_of] if self.tiles else self.meshed.mesh.nodes

    @cached_property
    def means(self) -> Sparse:
        """(patch, deflection shape): the mean deflection of each."""
        meshed = self.meshed
        return deflection_over(meshed.mesh, self.patches) if self.tiles else meshed.patch_means

    @cached_property
    def nodal_means(self) -> Sparse:
        """(patch, node): the mean of a field that is linear between the nodes."""
        mesh = self.meshed.mesh
        corners, shape = 9 * np.arange(len(mesh.areas))[:, None] + np.arange(3), self.means.shape
        placing = sparse(np.ones(1), corners, mesh.triangles, (shape[1], len(mesh.nodes)))
        return Sparse(self.means @ placing)

    def at_nodes(self, forces: Floats) -> Floats:
        """From a force on each patch to one on each node, with the same resultant."""
        return np.asarray(self.nodal_means.T @ forces) if self.tiles else forces


def contact_of(
    foundation: Foundation, raft: RaftModel, settings: Settings, like: ContactBasis | None
) -> ContactBasis:
    """With `like`, the patches follow those of a slightly different foundation."""
    meshed, outline, components = raft.meshed, raft.plan.outline, raft.raft.base_components
    piles = (
        tuple(pile_foci(foundation)) if settings.mesh_round_piles and foundation.embedded else ()
    )
    if like:
        tiles, size = like.tiles, like.tiles and like.tiles.size
    elif size := _cell_size(foundation, raft, settings):
        key, cached = (outline, size, piles), raft.workspace.cached
        tiles = cached("tiles", key, lambda: Tiles.of(*key), SIZES_KEPT)
        tiles = (
            tiles
            if len(tiles.tile_of) < settings.worthwhile_cells * len(meshed.mesh.nodes)
            else None
        )
    else:
        tiles = None

    def build() -> ContactBasis:
        if not tiles:
            return ContactBasis(meshed, meshed.patches, components, (raft.plan, components))
        key = (outline, size, piles, components)
        same = like and like.key == key
        return ContactBasis(
            meshed, like.patches if like and same else tiles.patches(piles), components, key, tiles
        )

    return raft.workspace.cached("contact", (raft.plan, tiles, components), build, SIZES_KEPT)


def sag(foundation: Foundation, area: float) -> float:
    """How far the raft deflects between patches of this area, over how far one of them settles."""
    raft, ground = foundation.raft, foundation.ground
    assert raft
    if not raft.thickness:
        return 0.0
    thinnest = min(raft.thickness, *(zone.thickness for zone in raft.zones), math.inf)
    compliance = raft.compliance * (raft.thickness / thinnest) ** 3
    return SAG * compliance * area * ground.modulus / _settlement(ground.soil, area)


def _cell_size(foundation: Foundation, raft: RaftModel, settings: Settings) -> float | None:
    """None if the nodes are to have a patch each."""
    outline, components = raft.plan.outline, raft.raft.base_components
    nodes = len(raft.meshed.mesh.nodes)
    # Winkler's springs act alone, and cost nothing however many they are.
    small = foundation.components * nodes <= settings.most_node_patches
    if small or foundation.ground.soil == Winkler():
        return None
    size, most = settings.cell_growth * raft.plan.size, settings.most_tiles / math.sqrt(components)
    while size < default_size(outline) and tile_count(outline, size) > most:
        size *= FINER
    most_sag = settings.most_sag * (UNDER_A_PRESSURE if _evenly_loaded(foundation) else 1)
    while sag(foundation, size**2) > most_sag:
        if tile_count(outline, size / FINER) > 2 * most:
            return None if components * nodes <= settings.most_under_a_soft_raft else size
        size /= FINER
    return size


def _evenly_loaded(foundation: Foundation) -> bool:
    """Whether nothing but the piles, whose patches are their own, bends the raft sharply."""
    raft, even = foundation.raft, all(load == AreaLoad() for load in foundation.loads)
    return even and not (foundation.springs or foundation.building or (raft and raft.walls))


@lru_cache(maxsize=64)
def _settlement(soil: Soil, area: float) -> float:
    square = shapely.box(0, 0, math.sqrt(area), math.sqrt(area))
    return float(soil.patch_flexibility(polygon_patches(np.array([square])))[0, 0])
