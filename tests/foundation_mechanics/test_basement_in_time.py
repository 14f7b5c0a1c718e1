"""A pit that swells while it stands open and afterwards, and reloading as the ground drains."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import radier
from helpers.feature_mixes import BasementMix, TimedMix
from helpers.mechanics import assert_close, column, solve

CLAY = {"modulus": 1e4, "poisson": 0.3, "unit_weight": 20, "permeability": 1e-9}
STIFF = CLAY | {"reload_modulus": 4e4}
FIRST = 1e4 * 0.7 / (1.3 * 0.4)  # its constrained modulus
WIDE = {"raft": {"rectangle": [3000, 3000], "thickness": 0.3, "mesh_size": 300}}
WIDE |= {"output": {"probes": [[0, 0]]}}
RAFT = {"rectangle": [10, 8], "thickness": 0.6, "mesh_size": 2.5}
PILES = {"positions": [[-2.6, 0.3], [2.4, -0.5], [0.3, 2.1]], "length": 12.3, "diameter": 0.6}
PILED = {"raft": RAFT, "piles": PILES, "loads": [{"pressure": 120}, column(1, 1, 500)]}
PILED |= {"output": {"probes": [[9, 2]]}}
COMPARED = ("settlement", "pile_load", "moment_x", "probe_settlement")
slow = pytest.mark.slow


def degree(days, modulus):
    """Terzaghi's degree of consolidation, for 10 m of the clay that drains upward."""
    factor = 1e-9 * 86400 * modulus / 9.81 * np.asarray(days)[..., None] / 10**2
    roots = math.pi * (np.arange(400) + 0.5)
    return 1 - (2 / roots**2 * np.exp(-(roots**2) * factor)).sum(axis=-1)


@slow
def test_a_wide_pit_has_swollen_as_terzaghi_says_when_the_raft_is_cast():
    pit = {"depth": 6, "open_for": "60 days"}
    result = solve({"layers": [CLAY | {"thickness": 16}]}, excavation=pit, **WIDE)
    left = 120 * 10 / FIRST * (1 - degree(60, FIRST))
    assert result["probe_settlement"].item() == pytest.approx(-left, rel=5e-3)


@slow
def test_under_a_wide_raft_the_heave_and_the_reloading_go_at_the_rate_of_reloading():
    days = np.array([0, 10, 60, 300, 1e5])
    result = solve(
        {"layers": [STIFF | {"thickness": 16}]},
        excavation={"depth": 6, "open_for": 40},
        loads=[{"pressure": 70}],
        time={"at": days.tolist()},
        **WIDE,
    )
    heave = 120 * (degree(days + 40, 4 * FIRST) - degree(40, 4 * FIRST))
    expected = (70 * degree(days, 4 * FIRST) - heave) * 10 / (4 * FIRST)
    np.testing.assert_allclose(result["probe_settlement"].values[:, 0], expected, atol=1e-4)


@slow
@pytest.mark.parametrize("piles", [PILES, PILES | {"head": "fixed"}])
def test_the_last_time_is_the_drained_solve(piles):
    soil = {"layers": [STIFF | {"thickness": 14}, CLAY | {"thickness": 20, "modulus": 5e4}]}
    keys = PILED | {"excavation": {"depth": 4, "open_for": 30}, "piles": piles}
    time = {"at": [20, 1e8], "loading": {"dead": [[0, 0], [200, 1]]}}
    timed, drained = solve(soil, time=time, **keys), solve(soil, **keys)
    for name in COMPARED:
        assert_close(timed[name][-1], drained[name], 1e-3)


@slow
@pytest.mark.parametrize(("carried", "modulus"), [(500, 4e4), (1 + 1e-6, 1e4)])
def test_each_extreme_of_reloading_is_linear_ground_at_every_time(carried, modulus):
    keys = PILED | {"time": {"at": [0, 3, 100, 1e4]}, "piles": PILES | {"shaft_limit": 45}}
    found = solve({"layers": [STIFF | {"thickness": 30}], "overconsolidation": carried}, **keys)
    linear = solve({"layers": [CLAY | {"thickness": 30, "modulus": modulus}]}, **keys)
    for name in COMPARED:
        assert_close(found[name], linear[name], 3e-3)


def drained_by_differences(days, pressure, count=40):
    """The settlement of 10 m of the clay that was relieved of 120 kPa, in one dimension."""

    def rates(_, strains):
        beyond = strains - 120 / (4 * FIRST)
        pore = pressure - 120 - FIRST * np.where(beyond < 0, 4 * beyond, beyond)
        return -1e-9 * 86400 / 9.81 * np.diff([-pore[0], *pore, pore[-1]], 2) * (count / 10) ** 2

    found = solve_ivp(rates, (0, days[-1]), np.zeros(count), "BDF", days, rtol=1e-4, atol=1e-8)
    return 10 * found.y.mean(axis=0)


@slow
def test_a_load_that_is_half_new_consolidates_nearly_as_in_one_dimension():
    days = [10, 100, 300, 1e4]
    keys = {"excavation": {"depth": 6}, "loads": [{"pressure": 240}], "time": {"at": days}}
    result = solve({"layers": [STIFF | {"thickness": 16}]}, **keys, **WIDE)
    assert_close(result["probe_settlement"][:, 0], drained_by_differences(days, 240), 0.05)


@slow
@pytest.mark.parametrize("seed", [4003, 4004, 4006])
def test_a_mix_in_a_pit_keeps_its_balance_in_time(seed):
    keys = TimedMix(BasementMix(seed)).study()
    if keys.get("excavation", {}).pop("heave_before_raft", None) is not None:
        keys["excavation"]["open_for"] = 30
    result = solve(**keys)
    on_piles = -result["pile_fz"] if "pile_fz" in result else result["pile_load"]
    carried = (result["contact_pressure"] * result["node_area"]).sum("node") + on_piles.sum("pile")
    carried += result["spring_load"].sum("spring") if "springs" in keys else 0
    assert_close(carried, result["total_load"], 1e-7)


@slow
def test_no_heave_has_come_at_time_zero():
    soil, keys = {"layers": [CLAY | {"thickness": 30}]}, PILED | {"time": {"at": [0, 1e4]}}
    over = solve(soil, excavation={"depth": 4}, **keys)
    swelling = solve(soil, excavation={"depth": 4, "open_for": 0}, **keys)
    for name in COMPARED:
        assert_close(swelling[name][0], over[name][0], 1e-3)  # heave divides the piles more finely
    assert swelling["settlement_mean"][1] < 0.9 * over["settlement_mean"][1]


@slow
@pytest.mark.filterwarnings("ignore::radier.RadierWarning")
def test_the_slopes_of_the_heave_that_is_left_agree_with_differences():
    soil, pit = {"layers": [CLAY | {"thickness": 30}]}, {"depth": 4, "open_for": 50}
    study = radier.Study(soil=soil, excavation=pit, **PILED)
    values = {"excavation.open_for": 50, "soil.layers.0.permeability": 1e-9}
    slopes = radier.gradient(study, "settlement_mean", list(values))
    for key, value in values.items():
        low, high = (radier.solve(study.with_values({key: value * x})) for x in (0.98, 1.02))
        expected = (high["settlement_mean"] - low["settlement_mean"]) / (0.04 * value)
        assert_close(slopes[key.replace(".", "_")], expected, 0.01)


@slow
@pytest.mark.filterwarnings("ignore::radier.RadierWarning")
def test_the_adjoint_follows_the_heave_back_through_time(monkeypatch):
    study = radier.Study(
        soil={"layers": [CLAY | {"thickness": 30}]},
        excavation={"depth": 4, "open_for": 5},
        time={"at": [40], "loading": {"dead": [[0, 0.5], [20, 1]]}},
        **PILED | {"piles": PILES | {"shaft_limit": 30}},
    )
    by = ["piles.length", "excavation.depth", "excavation.open_for"]
    adjoint = radier.gradient(study, "settlement_differential", by)
    monkeypatch.setattr("radier.kinds.foundation.results.gradient.has_adjoint", lambda *_: False)
    for name, expected in radier.gradient(study, "settlement_differential", by).items():
        assert_close(adjoint[name], expected, 0.01)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"soil": CLAY | {"permeability": None}}, "open_for.*needs a layer with a permeability"),
        ({"excavation": {"depth": 4, "open_for": 9, "heave_before_raft": 0.5}}, "keep one"),
        (
            {"excavation": {"depth": 4, "heave_before_raft": 0.5}, "time": {"at": [1]}},
            "heave_before_raft.*give open_for instead",
        ),
        (
            {"soil": CLAY | {"water_depth": 1}, "piles": None}
            | {"time": {"at": [900], "loading": {"dead": [[0, 0], [200, 1]]}}},
            "would float at 0 days",
        ),
    ],
)
def test_a_pit_that_does_not_fit_its_times_is_refused(keys, message):
    with pytest.raises(radier.InputError, match=message):
        solve(**PILED | {"soil": CLAY, "excavation": {"depth": 4, "open_for": 9}} | keys)
