"""Meshes of awkward outlines cover them exactly, and so do their contact patches."""

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import KDTree

from helpers.mechanics import assert_close, seeded
from helpers.random_rafts import SHAPES, awkward_polygon, outline_keys, points_in, points_on_edge
from radier_solver.errors import TooLargeError
from radier_solver.mesh.generate import generate_mesh
from radier_solver.mesh.outline import Outline
from radier_solver.mesh.patches import areas_within, disc_average, patches_of
from radier_solver.mesh.plan import Focus, MeshPlan

every_shape = pytest.mark.parametrize("shape", SHAPES)
seeds = st.integers(0, 10**6)


def meshed(seed, shape):
    random = np.random.default_rng(seed)
    polygon = awkward_polygon(random, shape)
    keys, places = outline_keys(polygon), points_on_edge(random, polygon)
    outline = Outline(tuple(keys["outline"]), tuple(map(tuple, keys["holes"])))
    foci = tuple(Focus(*at, 0.15) for at in places + points_in(random, polygon, 2))
    return polygon, generate_mesh(MeshPlan(outline, polygon.area**0.5 / 8, foci))[0]


@every_shape
@seeded(5)
@given(seed=seeds)
def test_triangles_tile_the_outline(shape, seed):
    polygon, mesh = meshed(seed, shape)
    assert (mesh.areas > 0).all()
    assert mesh.areas.sum() == pytest.approx(polygon.area, rel=1e-10)
    assert shapely.covers(polygon.buffer(1e-9), shapely.polygons(mesh.corners)).all()
    # A hanging node or a crack would add to the free sides.
    assert np.hypot(*mesh.sides[mesh.on_edge].T).sum() == pytest.approx(polygon.length, rel=1e-10)
    points = np.array([*points_in(np.random.default_rng(0), polygon, 20), *polygon.exterior.coords])
    triangle, coordinates = mesh.locate(points)
    assert coordinates.min() > -1e-7
    assert_close(np.einsum("pc,pcx->px", coordinates, mesh.corners[triangle]), points, 1e-10)


@every_shape
def test_patches_share_out_the_raft_and_any_region(shape):
    polygon, mesh = meshed(1, shape)
    patches = patches_of(mesh)
    centroid = np.array(polygon.centroid.coords[0])
    assert_close(patches.areas @ patches.centroids, polygon.area * centroid, 1e-9)
    region = shapely.Point(centroid).buffer(3)
    assert areas_within(mesh, region).sum() == pytest.approx(region.intersection(polygon).area)
    assert_close(disc_average(patches, mesh.nodes, 0.4) @ patches.areas, 1, 1e-9)


def test_a_circle_keeps_its_area_and_its_rim():
    outline = Outline.circle(7.0)
    angles = np.linspace(0, 2 * np.pi, 500)
    assert outline.area == pytest.approx(49 * np.pi)
    assert outline.covers(7 * np.column_stack([np.cos(angles), np.sin(angles)])).all()


@pytest.mark.parametrize(("nx", "ny", "spacing"), [(20, 15, 3), (30, 20, 4), (50, 30, 2)])
def test_many_piles_keep_several_nodes_each_and_one_at_each_centre(nx, ny, spacing):
    x, y = nx * spacing, ny * spacing
    centres = spacing * (np.argwhere(np.ones((nx, ny))) + 0.5)
    foci = tuple(Focus(*centre, 0.3) for centre in centres.tolist())
    mesh, _ = generate_mesh(MeshPlan(Outline(((0, 0), (x, 0), (x, y), (0, y))), None, foci))
    assert 3 * nx * ny < len(mesh.nodes) < 15_000
    assert KDTree(mesh.nodes).query(centres)[0].max() < 1e-9


def test_too_fine_a_mesh_is_refused():
    with pytest.raises(TooLargeError):
        generate_mesh(MeshPlan(Outline.circle(10.0), 1e-3))
