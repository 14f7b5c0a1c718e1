"""Meshes and measures that the soil tests share."""

from functools import cache

import numpy as np
import pytest

from helpers.piles import (
    between_piles,
    patches_by_piles,
)
from radier_solver.mesh.generate import generate_mesh
from radier_solver.mesh.outline import Outline
from radier_solver.mesh.patches import patches_of
from radier_solver.mesh.plan import Focus, MeshPlan, default_size


@cache
def _patches(outline, piles=(), fineness=1.0):
    foci = tuple(Focus(pile.x, pile.y, pile.diameter / 2) for pile in piles)
    return patches_of(generate_mesh(MeshPlan(outline, default_size(outline) / fineness, foci))[0])


@pytest.fixture(scope="session")
def square():
    """Patches of a square about the origin, refined round any piles."""

    def patches(side, piles=(), fineness=1.0):
        corners = side / 2 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
        return _patches(Outline(tuple(map(tuple, corners))), piles, fineness)

    return patches


@pytest.fixture(scope="session")
def circle():
    return lambda radius: _patches(Outline.circle(radius))


@pytest.fixture(scope="session")
def whole_matrix():
    def matrix(soil, patches, piles):
        coupling = patches_by_piles(soil, patches, piles)
        return np.block(
            [[soil.patch_flexibility(patches), coupling], [coupling.T, between_piles(soil, piles)]]
        )

    return matrix


@pytest.fixture(scope="session")
def under_unit_pressure():
    def settlement(soil, patches, *points):
        return soil.point_patch_flexibility(np.array(points, dtype=float), patches) @ patches.areas

    return settlement
