"""Soil that yields against the shafts, loaded and unloaded in steps."""

import numpy as np
import pytest

from helpers.mechanics import assert_close, solve
from radier import InputError, NoSolutionError

PILE = {"positions": [[0, 0]], "length": 10, "diameter": 0.5, "base_limit": 0}
SHAFT = np.pi * 0.5 * 10


def pile(interface, vertical=300, piles=None, load=None, **keys):
    loads = [{"at": [0, 0], "vertical": vertical, **(load or {})}]
    return solve(piles=PILE | (piles or {}), interface=interface, loads=loads, **keys)


@pytest.mark.parametrize("criterion", ["mohr_coulomb", "drucker_prager"])
def test_without_friction_it_agrees_with_a_shaft_limit(criterion):
    piles = {"grid": {"nx": 2, "ny": 2, "spacing": 3}, "length": 10, "diameter": 0.5}
    piles |= {"base_limit": 2000}
    keys = {"raft": {"rectangle": [6, 6], "thickness": 0.6, "mesh_size": 1.5}}
    keys |= {"loads": [{"pressure": 90}]}
    limited = solve(piles=piles | {"shaft_limit": 30}, **keys)
    lined = solve(piles=piles, interface={"criterion": criterion, "cohesion": 30}, **keys)
    assert limited.settlement_max > 1.02 * solve(piles=piles, **keys).settlement_max
    for name in ("settlement", "pile_load", "shaft_force", "pile_capacity"):
        assert_close(lined[name], limited[name], 1e-6)


def test_friction_grows_with_the_soils_own_weight():
    """Under equal stresses all round, Mohr's circle touches the envelope at a radius of p sin φ."""
    interface = {"friction_angle": 30, "unit_weight": 18, "earth_pressure": 1}
    assert_close(pile(interface).collapse_load, 18 * 5 * 0.5 * SHAFT, 1e-6)


def test_a_load_beyond_collapse_reports_the_collapse_load():
    with pytest.raises(NoSolutionError, match=r"collapse load is 628\.3\d kN") as caught:
        pile({"cohesion": 40}, 1000)
    assert caught.value.load_factor == pytest.approx(40 * SHAFT / 1000)


def test_unloading_is_elastic_and_leaves_a_permanent_set():
    output = {"load_path": [1, 0, 1, 0]}
    result = pile({"cohesion": 20}, 500, {"base_limit": 5000}, output=output)
    settlement = result.curve_settlement_mean.values
    assert result.curve_load_factor[[0, 10, 20, 30]].values.tolist() == [0, 1, 0, 1]
    assert_close(settlement[10] - settlement[11], settlement[1], 1e-6)
    assert settlement[20] > 0.3 * settlement[10]
    assert_close(settlement[30], settlement[10], 1e-6)  # reloading returns to the same point
    assert_close(result.settlement_permanent, settlement[20], 1e-6)
    assert_close(result.settlement_mean, settlement[10], 1e-9)
    elastic = pile({"cohesion": 2000}, 500, output=output)
    assert abs(elastic.settlement_permanent) < 1e-9 * elastic.settlement_mean


def test_hardening_sets_the_slope_once_the_whole_shaft_has_yielded():
    gain = 50.0  # kPa per metre of slip; so little that the elastic part is 0.2 % of the slope
    output = {"load_path": [1], "load_steps": 20}
    result = pile({"cohesion": 20, "hardening": gain}, 400, output=output)
    assert result.collapse_load == np.inf
    assert_close(np.diff(result.curve_settlement_mean)[-1], 400 / 20 / (gain * SHAFT), 0.01)


def test_a_short_pile_pushed_sideways_collapses_as_a_rigid_body():
    """Tresca's soil gives way under a pressure of 2c, which a head held upright mobilises whole."""
    piles = {"head": "fixed", "length": 3}
    result = pile({"cohesion": 50}, 0, piles, {"fx": 100})
    toe = 50 * np.pi * 0.25**2
    assert_close(result.collapse_load, 2 * 50 * 0.5 * 3 + toe, 1e-3)
    assert result.pile_ux > 1.01 * pile({"cohesion": 5e4}, 0, piles, {"fx": 100}).pile_ux


def test_a_torque_is_limited_by_the_shear_on_the_shaft_and_the_base():
    result = pile({"cohesion": 40}, 0, load={"mz": 10})
    assert_close(10 * result.factor_of_safety, 40 * (SHAFT * 0.25 + 2 * np.pi * 0.25**3 / 3), 1e-3)


@pytest.mark.parametrize(
    ("interface", "keys", "message"),
    [
        ({"friction_angle": 30}, {}, r"interface\.unit_weight"),
        ({"cohesion": [10, 20]}, {}, "2 values for 1 layers"),
        ({"cohesion": 10}, {"piles": {"shaft_limit": 10}}, "keep one"),
        ({"cohesion": 1, "unit_weight": 20, "earth_pressure": 0.3}, {}, "its own weight"),
        (None, {"output": {"load_steps": 5}}, r"output\.load_steps"),
        (None, {"output": {"measured": [{"load": 1, "settlement": 0}]}}, "load_curve"),
    ],
)
def test_bad_input_is_refused(interface, keys, message):
    with pytest.raises(InputError, match=message):
        pile(interface, **keys)
