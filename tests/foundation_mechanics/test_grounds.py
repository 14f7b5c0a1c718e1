"""Rafts on layers, Gibson's soil, and beds of springs."""

import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import j1, k0e, k1e, kei

from helpers.mechanics import SOIL, assert_close, box, column, rigidity, solve, winkler

BED = 2e4
RADIUS_OF_STIFFNESS = (rigidity(0.3) / BED) ** 0.25
WIDE_PLATE = {"radius": 7 * RADIUS_OF_STIFFNESS, "thickness": 0.3, "element": "dkt"}


def pasternak(shear):
    return {"model": "pasternak", "subgrade_modulus": BED, "shear_parameter": shear}


def test_identical_layers_are_a_half_space():
    keys = {
        "raft": {"rectangle": [12, 9], "thickness": 0.6, "mesh_size": 1.5},
        "piles": {"grid": {"nx": 2, "ny": 2, "spacing": 6}, "length": 15, "diameter": 0.6},
        "loads": [{"pressure": 100}, column(2, 1, 2000)],
        "output": {"probes": [[0, 0], [20, 0]]},
    }
    layers = [SOIL | {"thickness": 4}, SOIL | {"thickness": 7}, SOIL]
    layered, uniform = solve({"layers": layers}, **keys), solve(**keys)
    for name in ("settlement", "pile_load", "probe_settlement", "moment_max"):
        assert_close(layered[name], uniform[name], 2e-3)


@pytest.mark.parametrize("raft", [{"thickness": 1e-3}, {"rigid": True}], ids=["flexible", "rigid"])
def test_incompressible_gibson_soil_settles_evenly(raft):
    result = solve(
        {"modulus": 0, "modulus_gradient": 3000, "poisson": 0.5},
        raft={"rectangle": [12, 8], **raft},
        loads=[{"pressure": 100}],
        output={"probes": [[0, 0], [4, 2], [9, 0]]},
    )
    # dG/dz is 1000. The modulus rises in slices, and is held over the top millimetre.
    assert_close(result.probe_settlement, np.array([1, 1, 0]) * 100 / (2 * 1000), 5e-3)


def test_wide_plate_on_springs_under_a_point_load():
    distances = np.array([0, 1, 2, 3.5])
    probes = np.outer(distances * RADIUS_OF_STIFFNESS, [0.6, 0.8]).tolist()
    keys = {"loads": [column(0, 0, 1000)], "output": {"probes": probes}}
    default, fine = (
        solve(winkler(BED), raft=WIDE_PLATE | {"mesh_size": size}, **keys).probe_settlement
        for size in (None, RADIUS_OF_STIFFNESS / 2)
    )
    centre = 1000 / (8 * math.sqrt(BED * rigidity(0.3)))
    # The column's 0.3 m footprint takes off 0.7 %.
    assert_close(default[0], centre, 1e-2)
    # The dish round it needs elements smaller than the radius of stiffness.
    assert_close(fine, centre * kei(distances) / kei(0), 1e-2)


@pytest.mark.parametrize("shear", [1e-6, 1, 1e2, 1e4, 1e6])
def test_rigid_circle_on_a_shear_layer_that_runs_on_beyond_it(shear):
    shear *= BED / 100
    spread = math.sqrt(shear / BED)
    result = solve(
        pasternak(shear),
        raft={"radius": 5, "rigid": True},
        loads=[{"pressure": 100}],
        output={"probes": [[7, 0]]},
    )
    # Springs under the raft, and the pull of the layer round its rim.
    settlement = 100 / BED / (1 + 2 * spread / 5 * k1e(5 / spread) / k0e(5 / spread))
    beside = settlement * k0e(7 / spread) / k0e(5 / spread) * math.exp(-2 / spread)
    # That pull is a line force, which the edge patches spread over their width.
    assert_close([result.settlement_mean, result.probe_settlement[0]], [settlement, beside], 5e-3)


@pytest.mark.parametrize("ratio", [1e-6, 0.1, 1, 4])
def test_wide_plate_on_a_shear_layer_under_a_point_load(ratio):
    shear = ratio * math.sqrt(BED * rigidity(0.3))
    result = solve(pasternak(shear), raft=WIDE_PLATE, loads=[column(0, 0, 1000)])
    # The inverse Hankel transform at the origin, of the column's disc of radius 0.15 m.
    integral, _ = quad(
        lambda k: j1(0.15 * k) / (rigidity(0.3) * k**4 + shear * k**2 + BED), 0, np.inf, limit=500
    )
    assert result.settlement_max == pytest.approx(1000 * integral / (0.15 * math.pi), rel=2e-2)


def test_piles_and_point_springs_act_beside_the_bed():
    keys = {"raft": {"rectangle": [10, 6], "rigid": True}, "loads": [{"pressure": 100}]}
    corners = box(-3, -2, 3, 2)
    piles = {"positions": corners, "length": 10, "diameter": 0.5, "stiffness": 2e5}
    on_piles = solve(winkler(BED), piles=piles, **keys)
    on_springs = solve(
        winkler(BED), springs=[{"at": at, "stiffness": 2e5} for at in corners], **keys
    )
    settlement = 6000 / (60 * BED + 4 * 2e5)
    assert_close([on_piles.settlement_mean, on_springs.settlement_mean], settlement, 1e-9)
    assert_close([on_piles.pile_load, on_springs.spring_load], 2e5 * settlement, 1e-9)


@pytest.mark.parametrize("thickness", [0.02, 0.5, 20])
def test_springs_are_a_shear_layer_that_does_not_spread(thickness):
    """One is solved sparsely and the other densely."""
    keys = {
        "raft": {"rectangle": [10, 6], "thickness": thickness, "mesh_size": 1.5},
        "piles": {"positions": box(-3, -2, 3, 2), "length": 9, "diameter": 0.5, "stiffness": 2e5},
        "loads": [{"pressure": 5}, column(4, 1, 3000, size=[1, 1])],
    }
    keys["raft"]["contact"] = "unilateral"
    sparse, dense = (solve(soil, **keys) for soil in (winkler(BED), pasternak(1e-8 * BED)))
    assert sparse.contact_fraction < 1
    for name in ("settlement", "pile_load", "moment_x"):
        assert_close(sparse[name], dense[name], 1e-3)  # the spread over the thinnest patch's width


def test_a_point_spring_does_not_act_through_the_soil():
    result = solve(
        raft={"radius": 5, "rigid": True},
        springs=[{"at": [0, 0], "stiffness": 3e5}],
        loads=[column(0, 0, 1000)],
    )
    punch = 2 * 3e4 * 5 / (1 - 0.3**2)
    assert result.settlement_mean == pytest.approx(1000 / (punch + 3e5), rel=2e-3)  # mesh error


@pytest.mark.parametrize("soil", [SOIL, winkler(BED), pasternak(5e4)], ids=str)
def test_modulus_factor_scales_the_whole_ground(soil):
    keys = {
        "raft": {"rectangle": [8, 6], "rigid": True, "mesh_size": 2},
        "loads": [{"pressure": 1}],
    }
    stiffer = solve(soil | {"modulus_factor": 4}, **keys)
    assert_close(4 * stiffer.settlement, solve(soil, **keys).settlement, 1e-9)
