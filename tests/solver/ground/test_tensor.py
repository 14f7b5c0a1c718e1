"""The ground's flexibility for piles in space, against Mindlin (1936) and the laws it must obey."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import eigvalsh

from helpers.mechanics import assert_close, boundaries_of, seeded
from helpers.piles import (
    between_piles,
    divide_beams,
    own_flexibility,
    patches_by_piles,
    points_by_piles,
)
from radier_solver.ground.half_space import HalfSpace
from radier_solver.ground.layered import LayeredSoil
from radier_solver.ground.profile import Layer
from radier_solver.structures.pile.pile import Pile

INF = math.inf
UPRIGHT = (Pile(0, 0, 6, 0.5, 0.5), Pile(2.4, -1.8, 4, 0.4, 0.6))
RAKED = (Pile(0, 0, 6, 0.5, 0.5, 0.5, 2.5), Pile(2.4, -1.8, 4, 0.4, 0.6, 0.2, -1.0, 1.5))
# Four points round a pile are too few for the couples of a near neighbour.
RING = np.column_stack([f(np.arange(8) * math.pi / 4) for f in (np.cos, np.sin)])
LAYERS = (Layer(2, 3.0, 0.5), Layer(3, 0.2, 0.1), Layer(4, 8.0, 0.3))


def mindlin(points, sources, nu):
    """(point and x y z, source and x y z), with z upward and a Young's modulus of 1."""
    offsets = points[:, None, :2] - sources[:, :2]
    z, c, square = -points[:, None, 2], -sources[:, 2], (offsets**2).sum(axis=-1)
    near, far = np.sqrt(square + (z - c) ** 2), np.sqrt(square + (z + c) ** 2)
    kappa, rest, beyond = 3 - 4 * nu, 4 * (1 - nu) * (1 - 2 * nu), far + z + c
    plain = kappa / near + 1 / far + 2 * c * z / far**3 + rest / beyond
    radial = 1 / near**3 + kappa / far**3 - 6 * c * z / far**5 - rest / (far * beyond**2)
    odd = (z - c) * (1 / near**3 + kappa / far**3)
    even = rest / (far * beyond) - 6 * c * z * (z + c) / far**5
    tensor = np.empty((*square.shape, 3, 3))
    tensor[..., :2, :2] = radial[..., None, None] * offsets[..., None] * offsets[..., None, :]
    tensor[..., :2, :2] += plain[..., None, None] * np.eye(2)
    tensor[..., 2, :2] = -offsets * (odd + even)[..., None]
    tensor[..., :2, 2] = -offsets * (odd - even)[..., None]
    tensor[..., 2, 2] = kappa / near + (8 * (1 - nu) ** 2 - kappa) / far + (z - c) ** 2 / near**3
    tensor[..., 2, 2] += (
        kappa * (z + c) ** 2 - 2 * c * z * (1 - 3 * (z + c) ** 2 / far**2)
    ) / far**3
    return tensor.swapaxes(1, 2).reshape(3 * len(points), -1) * (1 + nu) / (8 * math.pi * (1 - nu))


def summed(piles, nu):
    """Mindlin's tensor between rings of points, which is right only for sites well apart."""
    points, averaging = piles.quadrature(RING)
    with np.errstate(all="ignore"):
        tensor = np.nan_to_num(mindlin(points, points, nu), posinf=0)
    return averaging @ tensor @ averaging.T


def assert_close_by_kind(actual, expected, tolerance):
    """Forces and couples have different units, so each pairing is held to its own largest."""
    actual, expected = (each.reshape(len(each) // 6, 2, 3, -1, 2, 3) for each in (actual, expected))
    for i, j in np.ndindex(2, 2):
        assert_close(actual[:, i, :, :, j], expected[:, i, :, :, j], tolerance)


def component(piles):
    return np.arange(len(piles.owner)) % 6


@pytest.mark.parametrize("nu", [0.0, 0.3, 0.5])
def test_two_piles_feel_each_other_by_mindlins_tensor(nu):
    piles = divide_beams(UPRIGHT)
    block = piles.unknowns_of(0), piles.unknowns_of(1)
    assert_close_by_kind(between_piles(HalfSpace(nu), piles)[block], summed(piles, nu)[block], 1e-3)


def test_raked_piles_are_as_stiff_as_mindlins_tensor_makes_them():
    """From outside, a couple is taken as an upright pile's, so single entries differ."""
    piles = divide_beams(
        [Pile(0, 0, 6, 0.5, 0.5, 0.4, 2.5), Pile(1.2, -0.9, 6, 0.5, 0.5, 0.3, 2.0)]
    )
    found, (one, other) = between_piles(HalfSpace(0.3), piles), map(piles.unknowns_of, (0, 1))
    expected = summed(piles, 0.3)
    expected[one, one], expected[other, other] = found[one, one], found[other, other]
    forces = np.ix_(*[component(piles) < 3] * 2)
    assert_close(found[forces], expected[forces], 1e-3)
    own = own_flexibility(piles, 200, 70, 3, 2.5)
    heads = np.hstack([piles.transfer * (piles.owner == pile)[:, None] for pile in (0, 1)])
    stiffnesses = [heads.T @ np.linalg.solve(each + own, heads) for each in (found, expected)]
    assert eigvalsh(*stiffnesses) == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("rod", [UPRIGHT[0], RAKED[0], RAKED[0]._replace(rake=math.pi / 4)])
def test_the_ends_of_one_pile_feel_each_other_by_mindlins_tensor(rod):
    piles = divide_beams([rod])
    found = between_piles(HalfSpace(0.3), piles)
    assert_close_by_kind(found[:18, -12:], summed(piles, 0.3)[:18, -12:], 2e-3)


@pytest.mark.parametrize(("rods", "kinds"), [(UPRIGHT, (False, True)), (RAKED, (False,))])
def test_the_surface_settles_by_mindlins_tensor(rods, kinds):
    piles, points = divide_beams(rods), np.array([[1.5, 2, 0], [-3, -1, 0], [40, 9, 0]])
    sources, averaging = piles.quadrature(RING)
    expected = -mindlin(points, sources, 0.25)[2::3] @ averaging.T
    found = points_by_piles(HalfSpace(0.25), points[:, :2], piles)
    for couples in kinds:
        kind = (component(piles) >= 3) == couples
        assert_close(found[:, kind], expected[:, kind], 2e-3)


def test_the_patches_together_settle_by_the_mean_of_their_points(square):
    patches, piles, soil = square(3.0), divide_beams(RAKED, (2, 5)), LayeredSoil(LAYERS)
    ticks = (np.arange(120) + 0.5) / 40 - 1.5
    points = np.stack(np.meshgrid(ticks, ticks), axis=-1).reshape(-1, 2)
    found = patches.areas @ patches_by_piles(soil, patches, piles) / 9
    assert_close(found, points_by_piles(soil, points, piles).mean(axis=0), 2e-3)


def test_identical_layers_are_a_half_space():
    piles = divide_beams(RAKED)
    layers = LayeredSoil(tuple(Layer(depth, 2.0, 0.4) for depth in (0.3, 2.2, 30, INF)))
    points = np.array([[0.2, 0.1], [7.0, 3.0]])
    assert_close(2 * between_piles(layers, piles), between_piles(HalfSpace(0.4), piles), 1e-8)
    found, expected = (points_by_piles(soil, points, piles) for soil in (layers, HalfSpace(0.4)))
    assert_close(2 * found, expected, 1e-8)


def test_axial_forces_agree_with_the_vertical_model_in_layers():
    piles, soil = divide_beams(UPRIGHT, (2, 5)), LayeredSoil(LAYERS)
    axial = component(piles) == 0
    assert_close(
        between_piles(soil, piles)[axial][:, axial], between_piles(soil, piles.segments), 1e-4
    )


def test_reciprocity_holds_whichever_pile_is_taken_as_the_loaded_one():
    piles, swapped = (divide_beams(rods, (2, 5)) for rods in (RAKED, RAKED[::-1]))
    found, other = (between_piles(LayeredSoil(LAYERS), each) for each in (piles, swapped))
    expected = other[swapped.unknowns_of(1), swapped.unknowns_of(0)]
    assert_close_by_kind(found[piles.unknowns_of(0), piles.unknowns_of(1)], expected, 1e-9)


def test_halving_segments_keeps_their_mean():
    whole = divide_beams([RAKED[0]], (2, 5))
    cut = divide_beams([RAKED[0]], (2, 5), pieces=30)
    within = whole.segments.levels.searchsorted(cut.segments.levels, "right") - 1
    shares = np.equal.outer(range(within.max() + 1), within) / np.bincount(within)[:, None]
    mean, soil = np.kron(shares, np.eye(6)), LayeredSoil(LAYERS)
    assert_close_by_kind(mean @ between_piles(soil, cut) @ mean.T, between_piles(soil, whole), 1e-6)


@seeded(10)
@given(
    spacing=st.sampled_from([1.1, 1.3, 2.0]),
    slenderness=st.sampled_from([1.0, 2.0, 12.0]),
    rake=st.sampled_from([0.0, 15.0, 45.0]),
    direction=st.floats(0, math.tau),
    nu=st.sampled_from([0.5, 0.0, 0.3]),
    below=st.sampled_from([0.02, 0.5, INF]),
    contrast=st.sampled_from([1.0, 0.01, 100.0]),
)
def test_every_load_does_positive_work(spacing, slenderness, rake, direction, nu, below, contrast):
    rake = math.radians(rake)
    pitch, depth = spacing / math.cos(rake), slenderness * math.cos(rake)
    places = pitch * np.array([(0, 0), (1, 0), (0.5, 0.75**0.5)])
    layers = (Layer(depth / 2, contrast, nu), Layer(depth / 2 + below, 1.0, nu))
    rods = [Pile(x, y, slenderness, 1.0, 1.0, rake, direction) for x, y in places]
    found = between_piles(LayeredSoil(layers), divide_beams(rods, boundaries_of(layers)))
    assert np.array_equal(found, found.T)
    assert np.linalg.eigvalsh(found / np.sqrt(np.outer(*[found.diagonal()] * 2))).min() > 0
