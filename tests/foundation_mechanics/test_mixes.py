"""Features together: a mix passes its self-checks, or is refused for a reason the manual gives."""

import re
from functools import cache

import numpy as np
import pytest

import radier
from helpers.feature_mixes import BasementMix, Mix, RoughMix, StrengthMix
from helpers.mechanics import assert_close
from helpers.small_raft import ROOT

MANUAL = (
    (ROOT / "docs/theory/method.md").read_text("utf-8").partition("## What cannot be combined")[2]
)
REFUSED = set(re.findall(r"^\| `([\w.]+)`", MANUAL, re.MULTILINE))
MAY_BE_NAN = ("probe_moment", "pile_base_load")
ROUGH = 1000  # and later seeds have a rough base
STRONG = 2000  # and later seeds have limits from strength instead
DUG = 3000  # and later seeds have a pit, or ground that is stiffer in reloading
QUICK = [*range(1, 17), 78, *range(ROUGH, ROUGH + 6), *range(STRONG, STRONG + 5)]
MORE = [*range(17, 57), *range(ROUGH + 6, ROUGH + 30), ROUGH + 48, *range(STRONG + 5, STRONG + 25)]
MORE += [*range(DUG, DUG + 9), *range(DUG + 10, DUG + 16)]


@cache
def outcome(seed):
    """The study and its result, or else the error that stopped it."""
    try:
        study = radier.Study(
            **(Mix, RoughMix, StrengthMix, BasementMix)[seed // ROUGH](seed).study()
        )
        return study, radier.solve(study)
    except (radier.InputError, radier.NoSolutionError) as error:
        return None, error


@pytest.mark.parametrize("seed", [*QUICK, *(pytest.param(s, marks=pytest.mark.slow) for s in MORE)])
def test_a_mix_obeys_the_laws_or_is_refused(seed):
    study, result = outcome(seed)
    if isinstance(result, radier.InputError):
        assert re.sub(r"\.\d+", "", str(result).partition(":")[0]) in REFUSED
    elif isinstance(result, radier.NoSolutionError):
        assert re.search("collapse|tips over|slides|would float", str(result))
    else:
        assert not [n for n in result if not n.startswith(MAY_BE_NAN) and result[n].isnull().any()]
        check_balance(study, result)
        check_limits(study, result)
        check_scaling(study, result)


@pytest.mark.parametrize(
    ("seeds", "least"), [(QUICK, 20), pytest.param(MORE, 58, marks=pytest.mark.slow)]
)
def test_most_mixes_are_solved(seeds, least):
    assert sum(outcome(seed)[0] is not None for seed in seeds) >= least


def check_balance(study, result):
    """The loads as they were typed, against the reactions as they are reported."""
    factors = study.combinations.values() or [{"dead": 1, "live": 1, "water": 1}]
    dead = study.loads[0].pressure * float(result.node_area.sum()) + 80 * 6.5 * bool(study.frame)
    wet = study.excavation and study.soil.water_depth is not None
    head = max(study.excavation.depth - study.soil.water_depth, 0) if wet else 0
    totals = {"dead": dead, "live": study.loads[1].vertical}
    totals["water"] = -9.81 * head * float(result.node_area.sum())
    load = [sum(factor * totals[case] for case, factor in f.items()) for f in factors]
    on_piles = -result.pile_fz if "pile_fz" in result else result.pile_load
    carried = (result.contact_pressure * result.node_area).sum("node") + on_piles.sum("pile")
    carried += result.spring_load.sum("spring") if study.springs else 0
    assert_close(np.ravel(result.total_load), load, 1e-9)
    assert_close(np.ravel(carried), load, 1e-7)
    assert_close(result.pile_load_share * result.total_load, on_piles.sum("pile"), 1e-7)
    assert result.equilibrium_error.max() < 1e-8
    if "contact_shear_x" in result and not study.frame:
        sideways = (result.contact_shear_x * result.node_area).sum("node")
        sideways += result.pile_fx.sum("pile") if study.piles else 0
        applied = [f["live"] * study.loads[1].fx for f in factors]
        np.testing.assert_allclose(np.ravel(sideways), applied, atol=1e-7 * max(load))


def check_limits(study, result):
    pressure, slack = result.contact_pressure, 1 + 1e-5
    assert pressure.max() <= slack * (study.raft.bearing_limit or np.inf)
    assert study.raft.contact == "bilateral" or pressure.min() >= -1e-6
    if study.raft.friction and study.raft.contact == "unilateral":
        excess = (
            np.hypot(result.contact_shear_x, result.contact_shear_y)
            - study.raft.friction * pressure
        )
        assert excess.max() < 1e-4 * pressure.max()
    assert study.raft.contact != "none" or not pressure.any()
    assert (result.get("factor_of_safety", np.array(2)) > 1).all()
    if "pile_capacity" in result and not (study.interface and study.interface.hardening):
        assert (result.pile_load <= slack * result.pile_capacity).all()
    assert (result.settlement_min <= result.settlement_mean).all()
    assert (result.settlement_mean <= result.settlement_max).all()


def check_scaling(study, result):
    """With no strength to reach, the response is in proportion to the load, even if it lifts."""
    if "factor_of_safety" in result or study.ground_movement or study.soil.unit_weight:
        return
    combinations = study.combinations or {"all": {"dead": 1, "live": 1}}
    tripled = {
        name: {case: 3 * f for case, f in factors.items()} for name, factors in combinations.items()
    }
    more = radier.solve(study.with_values({"combinations": tripled}))
    for name in ("settlement", "contact_pressure", "moment_x", "probe_settlement"):
        assert_close(np.ravel(more[name]), 3 * np.ravel(result[name]), 1e-6)


@pytest.mark.parametrize("seed", [1, 7])
def test_a_mix_sweeps_as_it_solves(seed):
    study = radier.Study(**Mix(seed).study())
    grid = radier.sweep(study, {"piles.length": [9, 11], "loads.1.vertical": [300, 700]}, workers=1)
    alone = radier.solve(study.with_values({"piles.length": 11, "loads.1.vertical": 700}))
    case = grid.sel(piles_length=11, loads_1_vertical=700)
    for name in ("settlement_max", "pile_load", "moment_min", "probe_settlement"):
        np.testing.assert_allclose(case[name], alone[name], rtol=1e-8)
        assert not np.allclose(grid[name][0], grid[name][1], rtol=1e-8, atol=0)
