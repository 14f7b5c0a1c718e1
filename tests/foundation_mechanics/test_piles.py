"""Piles alone and under caps, their shapes, and the forces down their shafts."""

import math

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

import radier
from helpers.mechanics import CONCRETE, SOIL, assert_close, column, solve

PILE = {"positions": [[0, 0]], "length": 15, "diameter": 0.6}
CAP = {"rectangle": [8, 3], "thickness": 1.0, "contact": "none", "mesh_size": 1}


def alone(soil=SOIL, load=1000, **keys):
    return solve(soil, piles=PILE | keys, loads=[column(0, 0, load)]).isel(pile=0)


def settles(**keys):
    return float(alone(**keys).pile_settlement)


@pytest.mark.parametrize("element", ["segments", "quadratic"])
def test_shaft_force_falls_from_head_to_base_and_shortens_the_pile(element):
    pile = alone(element=element)
    force = pile.shaft_force.values
    assert_close(force[[0, -1]], [1000, pile.pile_base_load], 1e-9)
    assert (np.diff(force) < 0).all()
    strain = force / (CONCRETE * math.pi * 0.3**2)
    shortening = cumulative_trapezoid(strain, 15 * pile.depth_fraction, initial=0)
    # The trapezoid rule, over twenty steps.
    assert_close(pile.pile_settlement - pile.shaft_settlement, shortening, 3e-3)


def test_pile_on_rock_through_mud_is_a_column():
    mud = {"layers": [{"thickness": 15, "modulus": 10, "poisson": 0.3}]}
    # The mud takes about G L² / (E A), or 1e-4, of the load.
    for keys, area in [
        ({}, math.pi * 0.3**2),
        ({"wall_thickness": 0.05}, math.pi * (0.3**2 - 0.25**2)),
        ({"shape": "square"}, 0.6**2),
        ({"shape": "square", "wall_thickness": 0.1}, 0.6**2 - 0.4**2),
    ]:
        pile = alone(mud, **keys)
        assert pile.pile_settlement == pytest.approx(1000 * 15 / (CONCRETE * area), rel=1e-3)
        assert pile.concrete_volume == pytest.approx(15 * area)


def test_square_pile_lies_between_the_circles_inside_and_round_it():
    inside, outside = (settles(rigid=True, diameter=d) for d in (0.6, 0.6 * 2**0.5))
    assert outside < settles(rigid=True, shape="square") < inside


@pytest.mark.parametrize(
    ("keys", "capacity"),
    [
        ({}, math.pi * (0.6 * 15 * 40 + 0.3**2 * 2000)),
        ({"shape": "square"}, 2.4 * 15 * 40 + 0.36 * 2000),
        ({"base_diameter": 1.5}, math.pi * (0.6 * 15 * 40 + 0.75**2 * 2000)),
    ],
    ids=["round", "square", "enlarged base"],
)
def test_capacity_uses_the_true_perimeter_and_base(keys, capacity):
    pile = alone(shaft_limit=40, base_limit=2000, **keys)
    assert pile.pile_capacity == pytest.approx(capacity)
    assert pile.factor_of_safety == pytest.approx(capacity / 1000)
    assert pile.pile_utilisation == pytest.approx(1000 / capacity)


def test_smooth_pile_on_an_enlarged_base_is_a_deep_rigid_disc():
    pile = alone(length=300, base_diameter=1.5, rigid=True, shaft_limit=0)
    shear = 3e4 / 2.6
    # A disc bonded in a whole space (Selvadurai, 1976); the surface adds about 0.3 % here.
    stiffness = 32 * shear * 0.75 * 0.7 / (3 - 1.2)
    assert pile.pile_stiffness == pytest.approx(stiffness, rel=5e-3)


def test_quadratic_element_is_a_little_softer_than_segments():
    # Fewer shapes of traction can only add flexibility; a parabola misses the peaks at the ends.
    assert 1 < settles(element="quadratic") / settles() < 1.02


def test_stiffness_ratio_is_the_pile_s_modulus_over_the_soil_s():
    assert settles(stiffness_ratio=400) == pytest.approx(settles(modulus=400 * 3e4))
    assert settles(stiffness_ratio=1e10) == pytest.approx(settles(rigid=True), rel=1e-6)


def test_a_distant_pile_and_the_ground_move_as_under_a_point_load():
    result = solve(
        piles=PILE | {"positions": [[0, 0], [600, 0]]},
        loads=[column(0, 0, 1000)],
        output={"probes": [[0, 600], [0, 0]]},
    )
    boussinesq = 1000 * (1 - 0.3**2) / (math.pi * 3e4 * 600)
    # Depth matters as (L/r)², which is 6e-4.
    assert_close([result.pile_settlement[1], result.probe_settlement[0]], boussinesq, 1e-3)
    assert_close(result.pile_load, [1000, 0], 1e-9)
    assert result.probe_settlement[1] == result.pile_settlement[0]


def test_unequal_piles_without_a_cap_are_reciprocal():
    piles = {"positions": [[0, 0], [2, 1]], "length": [8, 20], "diameter": [1.0, 0.5]}
    first, second = (solve(piles=piles, loads=[column(*at, 1)]) for at in piles["positions"])
    assert_close(first.pile_settlement[1], second.pile_settlement[0], 1e-9)


@pytest.mark.parametrize(
    ("positions", "at", "expected"),
    [
        ([[1, 0.5]], (1, 0.5), [900]),
        ([[-3, 0], [3, 0]], (1, 0), [300, 600]),
        ([[-3, -1], [3, 1]], (-1.5, -0.5), [675, 225]),
        ([[-3, -1], [3, -1], [0, 1]], (1, 0), [75, 375, 450]),
    ],
    ids=["one", "two", "two askew", "three"],
)
def test_a_determinate_cap_shares_its_load_by_statics(positions, at, expected):
    piles = PILE | {"positions": positions}
    result = solve(raft=CAP, piles=piles, loads=[column(*at, 900)])
    assert_close(result.pile_load, expected, 1e-9)
    bare = solve(
        piles=piles, loads=[column(*p, f) for p, f in zip(positions, expected, strict=True)]
    )
    assert_close(result.pile_settlement, bare.pile_settlement, 1e-9)


def test_a_cap_on_a_row_of_piles_carries_a_load_on_that_row():
    piles = PILE | {"positions": [[-3, 0.5], [0, 0.5], [3, 0.5]]}
    result = solve(raft=CAP, piles=piles, loads=[column(1, 0.5, 900)])
    assert_close([result.pile_load.sum(), result.pile_load @ result.pile_x], [900, 900], 1e-9)


@pytest.mark.parametrize("positions", [[[0, 0]], [[-3, 0], [3, 0]], [[-3, 0], [0, 0], [3, 0]]])
@pytest.mark.parametrize("load", [column(0, 0.01, 900), column(0, 0, 900, mx=5)], ids=["off", "mx"])
def test_an_unbalanced_cap_tips_over(positions, load):
    with pytest.raises(radier.NoSolutionError, match="tips over"):
        solve(raft=CAP, piles=PILE | {"positions": positions}, loads=[load])
