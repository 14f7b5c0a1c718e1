"""The cells of ground under a foundation, and S: the stress in each for each unit force.

The stresses of level, linear ground are in equilibrium in any ground. So if the real ground strains
by ε more than that one does under them, the forces move by Sᵀ ε more, to second order in the
difference. Any law that gives ε cell by cell can be built on this.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import shapely

from radier_solver.arrays import Floats, Sparse, stacked
from radier_solver.foundation.assembly.contact import ContactBasis
from radier_solver.foundation.assembly.supports import Supports
from radier_solver.foundation.model import Foundation, Ground, Polygon
from radier_solver.ground.cells import spreading
from radier_solver.ground.cells.grid import Grid
from radier_solver.ground.cells.stresses import CellStresses
from radier_solver.mesh.patches import polygon_patches
from radier_solver.workspace import Workspace

ROUND_A_PILE = 4.0  # diameters that the even cells reach past piles with no raft


@dataclass(frozen=True, eq=False)
class Cells:
    """The stresses are those of ground with these `moduli` and `poisson`, by slice."""

    grid: Grid
    moduli: Floats
    poisson: Floats
    supports: Supports
    contact: ContactBasis | None
    workspace: Workspace

    @cached_property
    def ground(self) -> CellStresses:
        key = self.grid, (self.moduli / self.moduli[0]).tobytes(), self.poisson.tobytes()
        build = partial(CellStresses, self.grid, self.moduli, self.poisson)
        return self.workspace.cached("cell stresses", key, build)

    @cached_property
    def spreading(self) -> Sparse:
        """(unknown, force on the grid)."""
        supports, on_sites = self.supports, spreading.of_piles(self.grid, self.supports.piles)
        rows = [supports.sparse_from_sites(on_sites)]
        if contact := self.contact:
            build = partial(spreading.of_patches, self.grid, contact.patches, contact.components)
            rows.insert(0, self.workspace.cached("cell patches", (self.grid, contact.key), build))
        return stacked(rows)

    def on_grid(self, pressures: Iterable[tuple[Polygon, float]]) -> Floats:
        """The forces on the grid for pressures on regions of the surface."""
        forces = np.zeros(3 * math.prod(self.grid.shape))
        for region, pressure in pressures:
            patch = polygon_patches(np.array([shapely.Polygon(region)]))
            forces += pressure * patch.areas @ spreading.of_patches(self.grid, patch)
        return forces

    def stresses(self, on_grid: Floats) -> Floats:
        return self.ground.stresses(on_grid.reshape(3, *self.grid.shape))

    def displacements(self, strains: Floats) -> Floats:
        """On the grid, from which `spreading` reads the movement at each unknown."""
        return self.ground.displacements(strains).ravel()


def grid_under(foundation: Foundation, across: int, like: Grid | None) -> Grid:
    """Under a raft the cells in plan do not depend on the piles, so that a search moves none."""
    bottoms = np.cumsum([layer.thickness for layer in foundation.ground.layers])
    if like:
        return like.through(bottoms)
    if foundation.raft:
        core = np.reshape(foundation.raft.outline.polygon.bounds, (2, 2))
    else:
        spare = ROUND_A_PILE * max(pile.diameter for pile in foundation.piles)
        core = _box([pile[:2] for pile in foundation.piles]) + np.array([[-spare], [spare]])
    regions = [region for region, _ in foundation.neighbours]
    regions += foundation.pit.regions if foundation.pit else ()
    toe = max((pile.length for pile in foundation.piles), default=0.0)
    return Grid.under(core, _box(np.vstack([core, *regions])), toe, bottoms, across)


def slice_properties(grid: Grid, ground: Ground) -> tuple[Floats, Floats]:
    """Young's modulus and Poisson's ratio at the middle of each slice."""
    layers, tops = ground.layers, (0.0, *grid.bottoms)
    pairs = zip(grid.layer_of, grid.middles[0].tolist(), strict=True)
    rows = [(layers[i].modulus_at(depth - tops[i]), layers[i].poisson) for i, depth in pairs]
    moduli, poisson = np.array(rows).T
    return ground.modulus * moduli, poisson


def _box(points: Floats | list[tuple[float, ...]]) -> Floats:
    return np.array([np.min(points, axis=0), np.max(points, axis=0)])
