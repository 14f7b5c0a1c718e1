"""Layered ground against the half-space, closed forms and its own invariants."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from helpers.mechanics import boundaries_of
from helpers.piles import (
    between_piles,
    divide_piles,
    own_flexibility,
    patches_by_piles,
    points_by_piles,
)
from radier_solver.ground.half_space import HalfSpace
from radier_solver.ground.layered import LayeredSoil
from radier_solver.ground.profile import Layer
from radier_solver.ground.spectral.slices import FLOOR_DEPTH
from radier_solver.structures.pile.pile import Pile

INF = math.inf
PILES = (
    Pile(-2.0, 1.0, 12.0, 0.6, 0.6),
    Pile(-0.5, 1.0, 7.0, 0.6, 1.8),
    Pile(2.5, -2.5, 100.0, 3.0, 3.0),
    Pile(2.0, 2.0, 30.0, 0.2, 0.2),
)
POINTS = np.array([(0.0, 0.0), (-2.0, 1.0), (4.0, 4.0), (30.0, 5.0), (1000.0, 0.0)])
quick = settings(max_examples=20, derandomize=True, deadline=None, database=None)


def ground(*rows):
    return LayeredSoil(tuple(Layer(*row) for row in rows))


def blocks(soil, patches, piles):
    return [
        soil.patch_flexibility(patches),
        between_piles(soil, piles),
        patches_by_piles(soil, patches, piles),
        soil.point_patch_flexibility(POINTS, patches),
        points_by_piles(soil, POINTS, piles),
    ]


def assert_same_blocks(actual, expected, tolerance):
    for one, other in zip(actual, expected, strict=True):
        np.testing.assert_allclose(one, other, rtol=0, atol=tolerance * np.abs(other).max())


def head_flexibility(soil, length, diameter=0.8, modulus=3000.0):
    pile = divide_piles([Pile(0, 0, length, diameter, diameter)], boundaries_of(soil.layers))
    axial = modulus * math.pi * diameter**2 / 4
    flexibility = between_piles(soil, pile) + own_flexibility(pile, 1.0) / axial
    return 1 / np.linalg.solve(flexibility, np.ones(len(flexibility))).sum()


@pytest.mark.parametrize("poisson", [0.0, 0.3, 0.5])
@pytest.mark.parametrize("side", [1, 8, 300])
def test_identical_layers_are_the_half_space(poisson, side, square):
    soil = ground(*((thickness, 1, poisson) for thickness in (0.2, 6.8, 50, INF)))
    patches, piles = square(side), divide_piles(PILES, boundaries_of(soil.layers))
    expected = blocks(HalfSpace(poisson), patches, piles)
    for one, other in zip(blocks(soil, patches, piles), expected, strict=True):
        np.testing.assert_allclose(one, other, rtol=2e-3)


@pytest.mark.parametrize("side", [1, 12, 300])
def test_incompressible_gibson_soil_is_a_bed_of_springs(side, square, under_unit_pressure):
    """Gibson (1967): q / (2 dG/dz) under the load, and nothing beside it."""
    soil, patches, spring = ground((INF, 0, 0.5, 6.0)), square(side), 2 * 6.0 / 3
    places = side * np.array([(0, 0), (0.31, -0.17), (0.5, 0.1), (0.6, 0), (3, 0)])
    assert spring * under_unit_pressure(soil, patches, *places) == pytest.approx(
        [1, 1, 0.5, 0, 0], abs=2e-3
    )
    # The floor blurs the load's edge over a millimetre, which the 1 m raft just feels.
    rigid = np.linalg.solve(soil.patch_flexibility(patches), np.ones(len(patches.areas))).sum()
    assert rigid == pytest.approx(spring * side**2, rel=2e-3 + 4 * FLOOR_DEPTH / side)


def constrained(modulus, poisson):
    return modulus * (1 - poisson) / ((1 + poisson) * (1 - 2 * poisson))


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([(0.2, 2, 0.0)], 0.1),
        ([(0.2, 2, 0.3), (0.5, 40, 0.45)], 0.2 / constrained(2, 0.3) + 0.5 / constrained(40, 0.45)),
        ([(1, 1, 0.3, 9)], math.log(10) / constrained(9, 0.3)),
        ([(1, 10, 0.3, -9)], math.log(10) / constrained(9, 0.3)),
        ([(1, 0, 0.3, 9)], (1 + math.log(1 / FLOOR_DEPTH)) / constrained(9, 0.3)),
    ],
    ids=["uniform", "two layers", "stiffening", "softening", "from zero"],
)
def test_thin_ground_under_a_wide_load_is_an_oedometer(rows, expected, square, under_unit_pressure):
    soil, patches = ground(*rows), square(100)
    # Slices of 5 % err by 0.02 %; the rest is the boundary rule on a nearly singular kernel.
    assert under_unit_pressure(soil, patches, (1, 2)) == pytest.approx(expected, rel=1e-3)
    inner = np.abs(patches.centroids).max(axis=1) < 40
    assert soil.patch_flexibility(patches)[inner] @ patches.areas == pytest.approx(
        expected, rel=1e-3
    )


def test_stiff_crust_bends_as_a_plate(square, under_unit_pressure):
    """Hogg (1938): a thin plate on a half-space settles P l² / (3√3 D) under a point load."""
    rigidity = 1e6 * 0.1**3 / (12 * (1 - 0.2**2))
    length = (2 * rigidity * (1 - 0.5**2)) ** (1 / 3)
    soil = ground((0.1, 1e6, 0.2), (INF, 1, 0.5))
    settlement = under_unit_pressure(soil, square(0.2), (0, 0)) / 0.2**2
    # The crust's shear and the load's width each count for (0.1 / l)² log(l / 0.1), or 0.15 %.
    assert settlement == pytest.approx(length**2 / (3 * math.sqrt(3) * rigidity), rel=3e-3)


def test_far_probes_see_only_the_half_space(square, under_unit_pressure):
    soil = ground((0.5, 1, 0.3), (0.5, 5, 0.5), (INF, 20, 0.25))
    far = under_unit_pressure(soil, square(1), (1000, 0))
    assert far == pytest.approx((1 - 0.25**2) / (20 * math.pi * 1000), rel=1e-3)  # 1 m in 1 km


@pytest.mark.parametrize("lower", [10, 0.1])
def test_toe_passes_a_boundary_continuously(lower):
    soil = ground((20, 1, 0.4), (INF, lower, 0.25))
    above, on, below = (head_flexibility(soil, length) for length in (19.999, 20, 20.001))
    # A millimetre is 1/800 of the diameter, and the contrast is ten.
    assert (above, below) == pytest.approx((on, on), rel=10 / 800)


def test_toe_on_rock_bears_on_it():
    soil = ground((20, 1, 0.4), (INF, 1000, 0.25))
    lengths = (19.9, 19.99, 19.999, 20 - 1e-9, 20, 20 + 1e-9, 20.001, 20.1)
    values = np.array([head_flexibility(soil, length) for length in lengths])
    assert (np.diff(values[:4]) < 0).all()
    assert values[3:7] == pytest.approx(values[4], rel=1e-3)
    # No softer than the bare column on a punch, which ignores the clay.
    assert values[4] < 20 / (3000 * math.pi * 0.4**2) + (1 - 0.25**2) / (1000 * 0.8)


@pytest.mark.parametrize("gap", [0.0, 1e-3])
def test_pile_on_the_rigid_base_is_a_column(gap):
    column = 20 / (3.0 * math.pi * 0.4**2)
    # Clay too soft to hold the shaft, over a millimetre as stiff as the pile.
    soil = ground((19.99, 1e-7, 0.4), (0.01, 3.0, 0.2))
    assert head_flexibility(soil, 20 - gap, modulus=3.0) == pytest.approx(column, rel=1e-3)


@pytest.mark.parametrize("gap", [0.0, 1e-3])
@pytest.mark.parametrize("poisson", [0.3, 0.5])
def test_group_on_the_rigid_base_is_positive_definite(gap, poisson, square, whole_matrix):
    piles = divide_piles([pile._replace(length=20 - gap) for pile in PILES], [20])
    matrix = whole_matrix(ground((20, 1, poisson)), square(8, PILES), piles)
    assert np.isfinite(np.linalg.cholesky(matrix)).all()


def test_results_do_not_depend_on_history(square):
    rows, patches, piles = [(3, 1, 0.3, 0.5), (40, 9, 0.5)], square(8), divide_piles(PILES[:2], [3])
    before = blocks(ground(*rows), patches, piles)
    for modulus in range(1, 9):
        ground((5, modulus, 0.3)).patch_flexibility(square(300, (), 0.3))
    between_piles(ground(*rows), divide_piles(PILES[3:], [3]))
    assert_same_blocks(blocks(ground(*rows), patches, piles), before, 0)


def test_soft_skin_round_a_wide_pile_stays_positive_definite(square, whole_matrix):
    """The trough peaks at the wall over a fifteenth of the diameter."""
    shapes = (Pile(0, 0, 45, 3, 3),)
    for soil in ground((0.2, 1, 0.5), (INF, 1000, 0.2)), ground((INF, 0, 0.5, 1)):
        piles = divide_piles(shapes, boundaries_of(soil.layers))
        assert np.linalg.eigvalsh(whole_matrix(soil, square(300, shapes), piles))[0] > 0


def test_a_hundred_layers_tend_to_the_gradient():
    steps = ground(*((0.5, 1 + 0.2 * (i + 0.5) / 2, 0.3) for i in range(100)))
    graded = ground((50, 1, 0.3, 0.2))
    # The toe lies on a step, and so feels the mean of its two sides.
    assert head_flexibility(steps, 20) == pytest.approx(head_flexibility(graded, 20), rel=2e-3)


@pytest.mark.parametrize(
    "rows",
    [
        [],
        [(0, 1, 0.3)],
        [(math.nan, 1, 0.3)],
        [(1, 0, 0.3)],
        [(1, -1, 0.3, 5)],
        [(1, 1, 0.51)],
        [(2, 1, 0.3, -0.5)],
        [(INF, 1, 0.3, -1e-6)],
        [(INF, 1, 0.3), (1, 1, 0.3)],
    ],
)
def test_impossible_ground_is_refused(rows):
    with pytest.raises(ValueError, match="layer"):
        ground(*rows)


def powers_of_ten(low, high):
    return st.floats(low, high).map(lambda power: 10**power)


@st.composite
def profiles(draw):
    layers = []
    for thickness in [*draw(st.lists(powers_of_ten(-0.7, 1.7), max_size=4)), 110.0]:
        modulus, ratio = draw(powers_of_ten(-1.5, 1.5)), draw(st.sampled_from([1, 1, 0.5, 4]))
        poisson = draw(st.sampled_from([0.0, 0.3, 0.5]))
        layers.append(Layer(thickness, modulus, poisson, modulus * (ratio - 1) / thickness))
    if draw(st.booleans()):
        layers.append(Layer(INF, draw(powers_of_ten(-1.5, 1.5)), 0.3))
    return tuple(layers)


@quick
@given(profiles())
def test_any_profile_is_positive_definite(square, whole_matrix, layers):
    piles = divide_piles(PILES, boundaries_of(layers))
    matrix = whole_matrix(LayeredSoil(layers), square(8, PILES), piles)
    assert np.isfinite(np.linalg.cholesky(matrix)).all()


@quick
@given(profiles(), st.floats(0.01, 0.99))
def test_splitting_a_layer_changes_nothing(square, layers, share):
    whole, cut = layers[0], share * layers[0].thickness
    lower = replace(whole, thickness=whole.thickness - cut, modulus=whole.modulus_at(cut))
    split = LayeredSoil((replace(whole, thickness=cut), lower, *layers[1:]))
    patches, piles = square(8, (), 0.4), divide_piles(PILES, boundaries_of(layers))
    # A graded layer is sliced afresh, and a base feels a part of its own slice's step.
    tolerance = 2e-3 if whole.modulus_gradient else 1e-7
    expected = blocks(LayeredSoil(layers), patches, piles)
    assert_same_blocks(blocks(split, patches, piles), expected, tolerance)


@quick
@given(profiles())
def test_flexibility_is_inverse_to_the_moduli(square, layers):
    stiffer = tuple(
        replace(each, modulus=3e4 * each.modulus, modulus_gradient=3e4 * each.modulus_gradient)
        for each in layers
    )
    patches, piles = square(8, (), 0.4), divide_piles(PILES, boundaries_of(layers))
    actual = [3e4 * block for block in blocks(LayeredSoil(stiffer), patches, piles)]
    assert_same_blocks(actual, blocks(LayeredSoil(layers), patches, piles), 1e-7)


@quick
@given(profiles())
def test_stiffening_a_layer_stiffens_every_load(layers):
    top = layers[0]
    stiffer = replace(top, modulus=2 * top.modulus, modulus_gradient=2 * top.modulus_gradient)
    piles = divide_piles(PILES, boundaries_of(layers))
    before = between_piles(LayeredSoil(layers), piles)
    after = between_piles(LayeredSoil((stiffer, *layers[1:])), piles)
    # By least energy, no pattern of forces loses stiffness or gains more than the layer does.
    ratios = np.linalg.eigvals(np.linalg.solve(before, after)).real
    assert 0.5 - 1e-3 < ratios.min() < ratios.max() < 1 + 1e-3
