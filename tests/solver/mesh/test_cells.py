"""Contact cells fill the raft exactly, and read a cubic deflection exactly."""

import numpy as np
import shapely
from hypothesis import given
from hypothesis import strategies as st

from helpers.mechanics import assert_close, box, seeded
from radier_solver.ground.half_space import HalfSpace
from radier_solver.mesh.cells import Tiles
from radier_solver.mesh.generate import generate_mesh
from radier_solver.mesh.outline import Outline
from radier_solver.mesh.patches import patches_of
from radier_solver.mesh.plan import Focus, MeshPlan
from radier_solver.structures.plate.overlap import deflection_over
from radier_solver.structures.plate.shapes import deflection_over_patches


def ring(points):
    return tuple(map(tuple, np.array(points, float).tolist()))


ELL = ring([[0, 0], [12, 0], [12, 5], [6, 5], [6, 9], [0, 9]])
OUTLINES = [
    Outline(ring(box(0, 0, 12, 9))),
    Outline(ELL, (ring(box(2, 5, 3.5, 7)),)),
    Outline(ring(box(0, 0, 5, 9)), others=(ring(box(5.2, 0, 12, 2)), ring(box(8, 4, 9.5, 5.5)))),
    Outline.circle(6.0),
]


def random_piles(outline, seed):
    """Some stand on the edge, and some touch."""
    random, piles = np.random.default_rng(seed), []
    for x, y in outline.nearest(random.uniform(-1, 11, (14, 2))).tolist():
        radius = random.choice([0.15, 0.3, 0.6])
        if all(np.hypot(x - p.x, y - p.y) >= radius + p.radius for p in piles):
            piles.append(Focus(x, y, radius))
    return piles


@seeded(16)
@given(st.sampled_from(OUTLINES), st.integers(0, 10**6))
def test_cells_fill_the_raft_and_have_a_positive_flexibility(outline, seed):
    piles = random_piles(outline, seed)
    patches = Tiles.of(outline, 2.0, piles).patches(piles)
    assert_close(patches.areas.sum(), outline.area, 1e-10)
    assert_close(patches.areas @ patches.centroids / outline.area + 1, outline.centroid + 1, 1e-10)
    assert np.linalg.eigvalsh(HalfSpace(0.3).bonded_flexibility(patches))[0] > 0

    mesh = generate_mesh(MeshPlan(outline, 2.5))[0]
    plane = np.pad(mesh.corners @ [2.0, -3.0] + 1, ((0, 0), (0, 6))).ravel()
    assert_close(deflection_over(mesh, patches) @ plane, patches.centroids @ [2, -3] + 1, 1e-8)


def test_the_overlap_of_the_nodes_patches_gives_their_closed_form():
    mesh = generate_mesh(MeshPlan(OUTLINES[1], 2.5))[0]
    found = deflection_over(mesh, patches_of(mesh))
    assert_close(found.toarray(), deflection_over_patches(mesh).toarray(), 1e-10)


def test_a_pile_has_rings_of_its_own():
    pile = Focus(6.0, 4.0, 0.3)
    tiles = Tiles.of(OUTLINES[0], 3.0, [pile])
    patches = tiles.patches([pile])
    own = np.flatnonzero(tiles.tile_of == 0)[1:]
    assert len(own) > 1
    assert_close(patches.centroids[own], [[6, 4]] * len(own), 1e-12)
    assert shapely.contains(tiles.polygons[0], shapely.Point(6, 4).buffer(0.5))
