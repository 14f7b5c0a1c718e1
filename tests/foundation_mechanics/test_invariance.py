"""Results belong to the foundation, not to its coordinates or the order of its lists."""

import math
from functools import cache

import numpy as np
import pytest

from helpers.mechanics import assert_close, box, column, solve

SURVEY = (512340, 5712345)
L_SHAPE = [[-7, -5], [7, -5], [7, 1], [1, 1], [1, 6], [-7, 6]]
SHAPES = ["rectangle", "circle", "L with a hole"]


@cache
def placed(shape, shift=(0, 0), degrees=0, order=1):
    """A raft with every kind of load, a zone and unequal piles. `order` -1 reverses each list."""
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))

    def put(points):
        return (np.array(points) @ [[cos, sin], [-sin, cos]] + shift).tolist()[::order]

    (centre,) = put([[0, 0]])
    rectangle = {"rectangle": [14, 10], "centre": centre}
    plans = {
        "rectangle": {"outline": put(box(-7, -5, 7, 5))} if degrees else rectangle,
        "circle": {"radius": 8, "centre": centre},
        "L with a hole": {"outline": put(L_SHAPE), "holes": [put(box(-4, 1.5, -2.5, 3))]},
    }
    zones = [{"region": put(box(2, -4, 5, -1)), "thickness": 0.9}]
    loads = [
        {"pressure": 40},
        {"pressure": 60, "region": put(box(-6, -4, -3, -1))},
        {"line": put([[-1, -4], [-1, 0], [0, 4]]), "distributed": 90},
        column(*put([[3.5, -2.5]])[0], 1500, mx=200 * cos, my=200 * sin),
        column(*put([[-5, 4]])[0], 700),
        {"self_weight": 25},
    ]
    piles = {"positions": put([[-5, -2], [4, -3], [-1, 3]]), "length": [10, 16, 12][::order]}
    return solve(
        raft=plans[shape] | {"thickness": 0.5, "zones": zones, "mesh_size": 1.6},
        piles=piles | {"diameter": 0.6},
        loads=loads[::order],
        output={"probes": put([[0, 0], [-4, -3], [12, 3]])[::order]},
    )


def assert_same_scalars(result, expected):
    for name, value in expected.data_vars.items():
        if not value.dims and name != "equilibrium_error":
            assert float(result[name]) == pytest.approx(float(value), rel=1e-3), name


@pytest.mark.parametrize("shape", SHAPES)
def test_survey_coordinates_change_nothing(shape):
    home, moved = placed(shape), placed(shape, SURVEY)
    assert_same_scalars(moved, home)
    assert_close(moved.probe_settlement, home.probe_settlement, 1e-3)
    assert_close(moved.pile_y - SURVEY[1], home.pile_y, 1e-9)


@pytest.mark.parametrize("shape", SHAPES)
def test_order_changes_nothing(shape):
    forward, backward = placed(shape), placed(shape, order=-1)
    assert_same_scalars(backward, forward)
    assert_close(backward.pile_load[::-1], forward.pile_load, 1e-3)


@pytest.mark.parametrize("degrees", [31, 200])
@pytest.mark.parametrize("shape", SHAPES)
def test_rotation_changes_settlement_within_the_mesh_error(shape, degrees):
    home, turned = placed(shape), placed(shape, degrees=degrees)
    for name in ("settlement_max", "settlement_min", "settlement_mean", "probe_settlement"):
        assert_close(turned[name], home[name], 5e-3)


@pytest.mark.parametrize("size", [{}, {"size": [0.5, 0.5]}], ids=["point", "footprint"])
@pytest.mark.parametrize("at", [(2, 1), (5, 0.5), (5, 3)], ids=["pile", "edge", "corner"])
def test_a_column_moved_a_millimetre_acts_alike(at, size):
    on, off = (
        solve(
            raft={"rectangle": [10, 6], "thickness": 0.6},
            piles={"positions": [[2, 1], [-3, -1]], "length": 12, "diameter": 0.6},
            loads=[column(at[0] - gap, at[1] - gap, 1000, **size)],
        )
        for gap in (0, 1e-3)
    )
    # The mesh may change, so each result may move by its mesh error.
    for name in ("settlement_max", "settlement_mean", "pile_load"):
        assert_close(off[name], on[name], 3e-3)
    assert_close([off.moment_min, off.moment_max], [on.moment_min, on.moment_max], 5e-2)
