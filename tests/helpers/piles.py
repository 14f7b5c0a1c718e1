"""Piles divided into segments, and the ground's blocks for them as whole matrices."""

import numpy as np

from radier_solver.mesh.patches import Patches
from radier_solver.structures.pile import cantilever
from radier_solver.structures.pile.grading import AXIAL, BENDING, Division
from radier_solver.structures.pile.group import PileGroup


def divide_piles(piles, boundaries=(), count=10):
    """The segments of piles that only push along their axes."""
    return PileGroup.of(piles, boundaries, AXIAL._replace(segments=count), 1).segments


def divide_beams(piles, boundaries=(), **grading):
    return PileGroup.of(piles, boundaries, BENDING._replace(**grading), 6)


def as_group(piles):
    """Upright axial piles from their segments; a group stays as it is."""
    if isinstance(piles, PileGroup):
        return piles
    sizes = [piles.levels[piles.bases], 2 * piles.radii, 2 * piles.base_radii]
    geometry = np.pad(np.column_stack([piles.centres, *sizes]), ((0, 0), (0, 3)))
    return PileGroup(geometry, Division(piles.first, piles.levels, None, None), 1)


def between_piles(soil, piles):
    piles = as_group(piles)
    matrix = np.full((len(piles.owner),) * 2, np.nan)
    for pile, strip in soil.pile_flexibility(piles, np.tri(len(piles), dtype=bool)):
        own = piles.unknowns_of(pile)
        matrix[own, : own.stop], matrix[: own.stop, own] = strip, strip.T
    return matrix


def patches_by_piles(soil, patches, piles):
    blocks = dict(soil.patch_pile_flexibility(patches, as_group(piles)))
    return np.hstack([blocks[pile] for pile in range(len(blocks))])


def points_by_piles(soil, points, piles):
    return patches_by_piles(soil, Patches.at(np.asarray(points)), piles)


def own_flexibility(piles, *stiffnesses):
    """Of piles that all have this EA, and this κGA, EI and GJ if they bend."""
    piles = as_group(piles)
    return cantilever.flexibility(piles, np.tile(np.resize(stiffnesses, 4), (len(piles), 1)))
