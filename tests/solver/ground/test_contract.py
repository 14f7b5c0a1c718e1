"""What every soil must do. A new model joins `CONTINUA`, or `MODELS` if it takes no piles."""

import math

import numpy as np
import pytest

from helpers.mechanics import boundaries_of
from helpers.piles import (
    between_piles,
    divide_piles,
    patches_by_piles,
    points_by_piles,
)
from radier_solver.arrays import gauss
from radier_solver.ground.beds import Pasternak, Winkler
from radier_solver.ground.half_space import HalfSpace
from radier_solver.ground.layered import LayeredSoil
from radier_solver.ground.profile import Layer
from radier_solver.structures.pile.grading import AXIAL
from radier_solver.structures.pile.group import PileGroup
from radier_solver.structures.pile.pile import Pile


def layered(*rows):
    return lambda scale=1.0: LayeredSoil(
        tuple(
            Layer(scale * t, modulus, poisson, rise / scale) for t, modulus, poisson, rise in rows
        )
    )


# Each entry builds its soil with all lengths multiplied by a scale, and the same moduli.
CONTINUA = {
    "half-space": lambda scale=1.0: HalfSpace(0.3),
    "incompressible half-space": lambda scale=1.0: HalfSpace(0.5),
    "three layers": layered((4, 1, 0.4, 0), (6, 3, 0.3, 0), (math.inf, 15, 0.25, 0)),
    "graded on a rigid base": layered((30, 0.5, 0.3, 0.2)),
    "crust on soft clay": layered((1, 1000, 0.2, 0), (math.inf, 1, 0.5, 0)),
    "soft clay on rock": layered((11, 1, 0.5, 0), (math.inf, 1000, 0.2, 0)),
}
MODELS = {
    **CONTINUA,
    "Winkler": lambda scale=1.0: Winkler(),
    "Pasternak": lambda scale=1.0: Pasternak(1.5 * scale),
    "Pasternak, barely spreading": lambda scale=1.0: Pasternak(0.2 * scale),
}
every_model = pytest.mark.parametrize("build", MODELS.values(), ids=MODELS)
every_continuum = pytest.mark.parametrize("build", CONTINUA.values(), ids=CONTINUA)

PILES = (
    Pile(-2.1, 1.3, 12.0, 0.6, 0.6),
    Pile(-0.6, 1.3, 7.0, 0.5, 1.5),
    Pile(3.2, -2.9, 12.0, 1.2, 1.2),
)
POINTS = np.array([(0.3, 0.2), (-2.1, 1.3), (3.9, -3.0), (9.0, 2.0), (600.0, -800.0)])


def divide(soil, piles=PILES):
    return divide_piles(piles, boundaries_of(soil.layers))


def assert_same(actual, expected, tolerance):
    np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance * np.abs(expected).max())


def assert_positive_definite(matrix):
    assert np.array_equal(matrix, matrix.T)
    assert np.isfinite(np.linalg.cholesky(matrix)).all()


class Similarity:
    def __init__(self, angle=0.0, shift=(0.0, 0.0), scale=1.0):
        cos, sin = math.cos(angle), math.sin(angle)
        self.matrix, self.shift, self.scale = (
            scale * np.array([[cos, sin], [-sin, cos]]),
            shift,
            scale,
        )

    def points(self, points):
        return np.asarray(points) @ self.matrix + self.shift

    def patches(self, patches):
        spread = self.matrix.T @ patches.spread[:, [[0, 1], [1, 2]]] @ self.matrix
        return patches._replace(
            segments=self.points(patches.segments.reshape(-1, 2)).reshape(-1, 4),
            areas=patches.areas * self.scale**2,
            centroids=self.points(patches.centroids),
            spread=np.ascontiguousarray(spread[:, [0, 0, 1], [0, 1, 1]]),
            reach=patches.reach * self.scale,
        )

    def piles(self, piles):
        return piles._replace(
            levels=piles.levels * self.scale,
            centres=self.points(piles.centres),
            radii=piles.radii * self.scale,
            base_radii=piles.base_radii * self.scale,
        )


# A motion changes only rounding, which differences over short segments magnify. A change of scale
# also shifts layered ground against its fixed wavenumbers and slices, which are good to 0.1 %.
every_similarity = pytest.mark.parametrize(
    ("change", "tolerance"),
    [(Similarity(0.7, (31.0, -17.0)), 1e-8), (Similarity(scale=3.0), 1e-3)],
    ids=["moved", "scaled"],
)


def quadrature(patches, patch):
    """Points and weights for a mean over a patch, by triangles from a point that sees it all."""
    ends = patches.segments[patches.first[patch] : patches.first[patch + 1]].reshape(-1, 2, 2)
    for centre in (patches.centroids[patch], *ends[:, 0]):
        a, b = ends[:, 0] - centre, ends[:, 1] - centre
        if (a[:, 0] * b[:, 1] >= a[:, 1] * b[:, 0] - 1e-12).all():
            break
    t, w = gauss(8)
    rim = a[:, None] + t[:, None] * (b - a)[:, None]
    points = centre + t[:, None, None, None] * rim
    weights = np.einsum("r,s,g->rsg", t * w, a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0], w)
    return points.reshape(-1, 2), weights.ravel() / patches.areas[patch]


def nearest(patches, point):
    return np.hypot(*(patches.centroids - point).T).argmin()


@every_model
def test_soil_is_a_value(build):
    assert len({build(), build()}) == 1


@every_model
def test_patch_block_is_symmetric_positive_definite(build, square):
    assert_positive_definite(build().patch_flexibility(square(8, PILES)))


@every_continuum
@pytest.mark.parametrize("fineness", [1, 2])
def test_whole_matrix_is_symmetric_positive_definite(build, fineness, square, whole_matrix):
    soil = build()
    assert_positive_definite(whole_matrix(soil, square(8, PILES, fineness), divide(soil)))


@every_continuum
@pytest.mark.parametrize("base", [1.0, 4.0])
def test_touching_piles_are_positive_definite(build, base):
    soil = build()
    piles = [Pile(base * i, base * j, 9.0, 1.0, base) for i in range(3) for j in range(3)]
    assert_positive_definite(between_piles(soil, divide(soil, piles)))


@every_model
@every_similarity
def test_patch_blocks_follow_a_similarity(build, change, tolerance, square):
    soil, changed, patches = build(), build(change.scale), square(8)
    moved = change.patches(patches)
    factor = change.scale ** (1 if build in CONTINUA.values() else 2)  # a bed's modulus is per m³
    actual = factor * changed.patch_flexibility(moved)
    assert_same(actual, soil.patch_flexibility(patches), tolerance)
    actual = factor * changed.point_patch_flexibility(change.points(POINTS), moved)
    assert_same(actual, soil.point_patch_flexibility(POINTS, patches), tolerance)


@every_continuum
@every_similarity
def test_pile_blocks_follow_a_similarity(build, change, tolerance, square):
    soil, changed, patches = build(), build(change.scale), square(8)
    piles = divide(soil)
    moved = change.piles(piles)
    assert_same(change.scale * between_piles(changed, moved), between_piles(soil, piles), tolerance)
    actual = change.scale * patches_by_piles(changed, change.patches(patches), moved)
    assert_same(actual, patches_by_piles(soil, patches, piles), tolerance)
    actual = change.scale * points_by_piles(changed, change.points(POINTS), moved)
    assert_same(actual, points_by_piles(soil, POINTS, piles), tolerance)


@every_continuum
@pytest.mark.parametrize("chosen", [(2, 0, 1), (1,), (2, 1)])
def test_piles_do_not_depend_on_their_order_or_company(build, chosen, square):
    soil, patches = build(), square(8)
    piles, some = divide(soil), divide(soil, [PILES[i] for i in chosen])
    forces = np.r_[tuple(piles.sites_of(i) for i in chosen)]
    assert_same(between_piles(soil, some), between_piles(soil, piles)[np.ix_(forces, forces)], 1e-9)
    expected = patches_by_piles(soil, patches, piles)[:, forces]
    assert_same(patches_by_piles(soil, patches, some), expected, 1e-9)


@every_continuum
@pytest.mark.parametrize("components", [1, 6])
def test_any_pairs_may_be_asked_for(build, components):
    soil = build()
    piles = PileGroup.of(PILES, boundaries_of(soil.layers), AXIAL._replace(segments=4), components)
    whole, pairs = between_piles(soil, piles), np.array([[0, 0, 1], [0, 0, 0], [1, 1, 1]], bool)
    strips = dict(soil.pile_flexibility(piles, pairs))
    assert strips.keys() == {0, 2}
    for pile, strip in strips.items():
        assert_same(strip, whole[piles.unknowns_of(pile), pairs[pile, piles.owner]], 1e-9)


@every_model
@pytest.mark.parametrize("place", [(0, 0), (4, 1), (4, 4)], ids=["middle", "edge", "corner"])
def test_patch_values_are_means_of_point_values(build, place, square):
    soil, patches = build(), square(8)
    patch = nearest(patches, place)
    points, weights = quadrature(patches, patch)
    # The rule here converges slowly, because settlement has an infinite slope at a load's edge.
    expected = weights @ soil.point_patch_flexibility(points, patches)
    assert_same(soil.patch_flexibility(patches)[patch], expected, 2e-3)


@every_continuum
@pytest.mark.parametrize("place", [(-2.1, 1.3), (-1.8, 1.3), (2.6, -2.9), (-4, -4)])
def test_patch_values_round_piles_are_means_of_point_values(build, place, square):
    soil, patches = build(), square(8, PILES)
    patch, piles = nearest(patches, place), divide(soil)
    points, weights = quadrature(patches, patch)
    # The tabulated trough rounds off its kink at the pile's wall.
    expected = weights @ points_by_piles(soil, points, piles)
    assert_same(patches_by_piles(soil, patches, piles)[patch], expected, 5e-3)


@every_continuum
@pytest.mark.parametrize("field", ["x", "length", "diameter", "base_diameter"])
def test_small_finite_differences_agree_with_larger_ones(build, field, square):
    soil, patches = build(), square(8)

    def slopes(step):
        blocks = []
        for change in (step, -step):
            changed = PILES[1]._replace(**{field: getattr(PILES[1], field) + change})
            piles = divide(soil, (PILES[0], changed))
            blocks.append((between_piles(soil, piles), patches_by_piles(soil, patches, piles)))
        return [(ahead - behind) / (2 * step) for ahead, behind in zip(*blocks, strict=True)]

    # Rounding of 1e-11, over the smaller step and a slope a hundredth of the value.
    for small, large in zip(slopes(1e-6), slopes(1e-5), strict=True):
        assert_same(small, large, 1e-3)
