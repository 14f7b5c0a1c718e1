import numpy as np
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from radier_solver.mesh.generate import generate_mesh
from radier_solver.mesh.outline import Outline
from radier_solver.mesh.overlaps import Shapes, resultants_within, segments_of
from radier_solver.mesh.plan import MeshPlan
from radier_solver.mesh.strips import strip_means


def star(rng):
    """Not convex, and with a hole."""
    angles = (np.arange(9) + rng.uniform(0, 0.9, 9)) * 2 * np.pi / 9
    points = (
        rng.uniform(-2, 2, 2) + rng.uniform(1, 3, (9, 1)) * np.c_[np.cos(angles), np.sin(angles)]
    )
    return shapely.Polygon(points) - shapely.Point(points.mean(axis=0)).buffer(0.4, quad_segs=2)


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.integers(0, 10**6))
def test_overlaps_agree_with_clipping(seed):
    rng = np.random.default_rng(seed)
    boxes = [shapely.box(0, 0, 1, 1), shapely.box(-1, 0, 0, 2), shapely.box(-9, -9, 9, 9)]
    regions, shapes = (np.array([star(rng), star(rng), *boxes]) for _ in range(2))
    uniform = np.tile(np.eye(5)[0], (len(shapes), 1))
    found = resultants_within(Shapes.of(regions), Shapes.of(shapes), uniform)
    for (r, s), shared in np.ndenumerate(shapely.intersection(regions[:, None], shapes)):
        middle = shared.centroid.coords[0] if shared.area else (0, 0)
        expected = shared.area * np.array([1, *middle])
        np.testing.assert_allclose([each[r, s] for each in found], expected, atol=1e-11)


def test_half_of_a_couple_is_a_force():
    """A pressure of 12 x on a unit square is a unit couple: 1.5 acts on one half, at x = 1/3."""
    half, square = (Shapes.of(np.array([shapely.box(x, -0.5, 0.5, 0.5)])) for x in (0, -0.5))
    found = resultants_within(half, square, np.array([[0.0, 12, 0, 0, 0]]))
    np.testing.assert_allclose([each[0, 0] for each in found], [1.5, 0.5, 0], atol=1e-14)


def test_a_strip_stops_at_edges_and_holes():
    outline = Outline(((0, 0), (6, 0), (6, 6), (0, 6)), (((2, 3), (4, 3), (4, 3.2), (2, 3.2)),))
    mesh = generate_mesh(MeshPlan(outline, 0.7, (), ()))[0]
    borders = segments_of(shapely.get_rings(outline.polygon))[0]
    points = np.array([[1, 3], [1, 0.5], [3, 2.5], [3, 3.4], [5.9, 5.8]])
    x, y = mesh.nodes.T
    along_x, along_y = (strip_means(mesh, points, axis, 2.0, borders) for axis in (0, 1))
    np.testing.assert_allclose(along_y @ y, [3, 0.75, 2.25, 3.8, 5.4])
    np.testing.assert_allclose(along_y @ x, points[:, 0])
    np.testing.assert_allclose(along_x @ x, [1, 1, 3, 3, 5.45])
