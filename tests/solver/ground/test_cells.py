"""The stresses in cells of ground, against Boussinesq and the laws that they must obey."""

import math

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from helpers.mechanics import assert_close, seeded
from radier_solver.ground.cells import spreading
from radier_solver.ground.cells.first_loading import Compliance, FirstLoading, inner
from radier_solver.ground.cells.grid import Grid
from radier_solver.ground.cells.stresses import XZ, ZZ, CellStresses
from radier_solver.mesh.patches import polygon_patches

CORE = np.array([[-5.0, -5.0], [5.0, 5.0]])
SEEDS = st.integers(0, 10**6)


def ground(across, bottoms=(math.inf,), moduli=(1.0,), poisson=0.3):
    grid = Grid.under(CORE, CORE, 0.0, np.array(bottoms), across)
    moduli = np.array(moduli)[grid.layer_of]
    return CellStresses(grid, moduli, np.full(len(moduli), poisson))


def shares_of(grid, polygon, components=1):
    rows = spreading.of_patches(grid, polygon_patches(np.array([polygon])), components)
    return rows.toarray().reshape(components, 3, *grid.shape)


def test_the_stress_under_a_round_load_is_boussinesqs():
    cells, disc = ground(21), shapely.Point(0, 0).buffer(5, 64)
    stresses = cells.stresses(disc.area * shares_of(cells.grid, disc)[0])
    depths, middle = cells.grid.middles[0], cells.grid.shape[1] // 2
    assert_close(-stresses[ZZ, :, middle, middle], 1 - (1 + (5 / depths) ** 2) ** -1.5, 0.02)


@pytest.mark.parametrize("poisson", [0.2, 0.5])
def test_the_cells_hold_the_energy_of_a_half_space(poisson):
    """A disc of radius a settles on average by 16 P (1 − ν²)/(3 π² E a)."""
    cells = ground(20, poisson=poisson)
    stresses = cells.stresses(shares_of(cells.grid, shapely.Point(0, 0).buffer(5, 64))[0])
    strains = Compliance(cells.grid.volumes, np.array(poisson)).strains(stresses)
    share = inner(stresses, strains).sum() / (16 * (1 - poisson**2) / (15 * math.pi**2))
    assert 0.92 < share <= 1  # means over cells can only lose energy


def test_every_slice_carries_the_whole_load():
    cells = ground(8, (3.0, 9.0, math.inf), (5.0, 1.0, 20.0))
    down, along, _ = shares_of(cells.grid, shapely.Polygon([(-4, -3), (1, -2), (0, 4)]), 3)
    areas = cells.grid.volumes / np.diff(cells.grid.depths)[:, None, None]
    assert_close((cells.stresses(down)[ZZ] * areas).sum(axis=(1, 2)), [-1] * len(areas), 1e-8)
    assert (cells.stresses(along)[XZ, 1] * areas[1]).sum() == pytest.approx(-1, abs=0.02)


@seeded(5)
@given(SEEDS)
def test_the_displacements_are_the_transpose_of_the_stresses(seed):
    random = np.random.default_rng(seed)
    cells = ground(6, (2.0, 15.0), random.uniform(1, 9, 2), random.uniform(0, 0.5))
    forces, strains = (random.normal(size=(n, *cells.grid.shape)) for n in (3, 6))
    work = np.vdot(cells.displacements(strains), forces)
    assert work == pytest.approx(np.vdot(strains, cells.stresses(forces)), rel=1e-8)


@seeded(10)
@given(SEEDS)
def test_a_patch_is_shared_out_with_its_force_and_its_moments(seed):
    grid = ground(8).grid
    polygon = shapely.MultiPoint(np.random.default_rng(seed).uniform(-7, 7, (5, 2))).convex_hull
    shares, (_, y, x) = shares_of(grid, polygon)[0, 0, 0], grid.middles
    assert shares.sum() == pytest.approx(1, abs=1e-10)
    centroid = shares.sum(axis=0) @ x, shares.sum(axis=1) @ y
    np.testing.assert_allclose(centroid, polygon.centroid.coords[0], atol=0.01)


@pytest.mark.parametrize("unloaded", [False, True])
def test_the_slopes_of_the_share_of_first_loading(unloaded):
    random = np.random.default_rng(1)
    (stresses, change), reach = random.normal(size=(2, 6, 300)), random.uniform(0, 3, 300)
    ahead, behind = (FirstLoading(stresses + s * change, reach, unloaded) for s in (1e-7, -1e-7))
    found = inner(FirstLoading(stresses, reach, unloaded).slopes, change)
    assert_close(found, (ahead.shares - behind.shares) / 2e-7, 1e-6)
