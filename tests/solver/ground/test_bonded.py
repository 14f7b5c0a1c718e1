"""The ground under a rough base, against point loads and against piles that stand for patches."""

import math

import numpy as np
import pytest
import shapely

from helpers.mechanics import assert_close
from helpers.piles import between_piles, divide_beams
from radier_solver.arrays import gauss
from radier_solver.ground.half_space import HalfSpace
from radier_solver.ground.layered import LayeredSoil
from radier_solver.ground.profile import Layer
from radier_solver.mesh.patches import polygon_patches
from radier_solver.structures.pile.pile import Pile

LAYERED = LayeredSoil((Layer(2.0, 1.0, 0.2), Layer(math.inf, 6.0, 0.4)))
SQUARES = [(0, 0, 1), (1.2, 0.3, 0.8), (-1.5, 2, 1.5), (9, -7, 1)]  # a corner, and the side


def squares(rows):
    return polygon_patches(np.array([shapely.box(x, y, x + s, y + s) for x, y, s in rows]))


def cerruti_and_boussinesq(x, y, poisson):
    """(movement down, along x, along y; force likewise), for a unit modulus."""
    r, outward = np.hypot(x, y), np.array([x, y]) / np.hypot(x, y)
    tensor = np.zeros((3, 3, *r.shape))
    tensor[0, 0] = tensor[1, 1] = tensor[2, 2] = 1 - poisson
    tensor[1:, 1:] += poisson * outward[:, None] * outward
    tensor[1:, 0], tensor[0, 1:] = -(0.5 - poisson) * outward, (0.5 - poisson) * outward
    return tensor * (1 + poisson) / (math.pi * r)


@pytest.mark.parametrize("poisson", [0.0, 0.3, 0.5])
@pytest.mark.parametrize("other", [1, 2, 3])
def test_patches_on_a_half_space_move_as_the_means_of_point_loads(poisson, other):
    along, weights = gauss(10)
    weights, unit = (
        np.outer(weights, weights).ravel(),
        np.reshape(np.meshgrid(along, along), (2, -1)),
    )
    here, there = (np.c_[[x, y]] + s * unit for x, y, s in (SQUARES[other], SQUARES[0]))
    exact = cerruti_and_boussinesq(*(here[..., None] - there[:, None]), poisson) @ weights @ weights
    found = HalfSpace(poisson).bonded_flexibility(squares(SQUARES)).reshape(3, 4, 3, 4)
    assert_close(found[:, other, :, 0], exact, 5e-4)


def test_a_square_shears_itself_as_the_mean_of_one_over_r_says():
    mean = 4 * (math.log(1 + math.sqrt(2)) + (1 - math.sqrt(2)) / 3)
    expected = np.diag([0.7, 0.85, 0.85]) * 1.3 / math.pi * mean
    assert_close(HalfSpace(0.3).bonded_flexibility(squares(SQUARES[:1])), expected, 5e-4)


def test_points_spread_as_small_patches_do():
    points = np.array([[0.5, 0.2], [1.4, -0.3], [30.0, 11.0]])
    patches = squares([SQUARES[0], *((x - 0.01, y - 0.01, 0.02) for x, y in points)])
    expected = LAYERED.bonded_flexibility(patches).reshape(3, 4, 3, 4)[1:, 1:, 0, 0].T
    assert_close(LAYERED.point_patch_spreading(points, patches)[..., 0], expected, 2e-3)


@pytest.mark.parametrize("rake", [0.0, 0.25])
@pytest.mark.parametrize("place", [(1.6, 1.1), (-7.0, 4.0)])
def test_a_patch_feels_a_pile_as_a_stub_of_a_pile_does(rake, place):
    """Piles act on each other by another route, with no tables and no boundary integrals."""
    pile, stub = Pile(0, 0, 6, 0.6, 0.6, rake, 0.8), Pile(*place, 0.002, 0.05, 0.05)
    both = divide_beams([pile, stub], (2.0,), segments=5)
    expected = between_piles(LAYERED, both)[both.unknowns_of(1), both.unknowns_of(0)][:3]
    patch = squares([(place[0] - 0.02, place[1] - 0.02, 0.04)])
    found = dict(LAYERED.patch_pile_flexibility(patch, both, 3))[0]
    for kind in (np.s_[:3], np.s_[3:]):  # forces, and then couples
        assert_close(*(each.reshape(3, -1, 6)[..., kind] for each in (found, expected)), 0.02)


def test_a_large_patch_by_a_pile_is_the_mean_of_its_small_parts():
    piles, cuts = (
        divide_beams([Pile(0.1, 0.2, 6, 0.6, 0.6)], (2.0,), segments=5),
        np.arange(24) / 12,
    )
    parts = squares([(x - 0.4, y - 0.7, 1 / 12) for x in cuts for y in cuts])
    ((_, whole),), ((_, each),) = (
        LAYERED.patch_pile_flexibility(patches, piles, 3)
        for patches in (squares([(-0.4, -0.7, 2)]), parts)
    )
    assert_close(whole, each.reshape(3, 24**2, -1).mean(axis=1), 2e-3)
