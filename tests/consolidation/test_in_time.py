"""Laws that a consolidating foundation obeys."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import radier
from helpers.consolidating import CLAY, FOREVER, PILED, SAND, undrained
from helpers.mechanics import assert_close
from radier.kinds.foundation.adapter import FoundationKind
from radier_solver.foundation.consolidation.creep import Creep
from radier_solver.foundation.settings import DEFAULT
from radier_solver.workspace import Workspace

NAMES = ("settlement", "pile_load", "moment_x", "contact_pressure", "probe_settlement")
PROBED = PILED.with_values({"output.probes": [[0, 0], [6, 1]]})
LIMITED = {"piles.shaft_limit": 35, "piles.base_limit": 900, "raft.contact": "unilateral"}
FIXED = {"piles.head": "fixed", "raft.base": "rough", "piles.rake": 8}


@cache
def usual():
    return radier.solve(PROBED)


def assert_alike(one, other, tolerance):
    for name in NAMES:
        assert_close(one[name], other[name], tolerance)


def test_it_starts_undrained_and_ends_drained():
    assert usual().settlement.dims == ("time", "node")
    assert_alike(usual().isel(time=0), radier.solve(undrained(PROBED)), 1e-4)
    assert_alike(usual().isel(time=-1), radier.solve(PROBED.with_values({"time": None})), 1e-9)
    assert (usual().settlement_mean.diff("time") > 0).all()


@pytest.mark.slow
@pytest.mark.parametrize("keys", [FIXED, LIMITED], ids=["in space", "limited"])
def test_it_starts_undrained_in_other_models(keys):
    study = PROBED.with_values(keys)
    assert_alike(radier.solve(study).isel(time=0), radier.solve(undrained(study)), 1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(("factor", "tolerance"), [(10, 1e-6), (3.7, 1e-3)])
def test_a_greater_permeability_is_the_same_curve_sooner(factor, tolerance):
    sooner = {"soil.layers.1.permeability": factor * 1e-9, "time.at": usual().time.values / factor}
    assert_alike(radier.solve(PROBED.with_values(sooner)), usual(), tolerance)


@pytest.mark.slow
@pytest.mark.parametrize("keys", [{}, LIMITED | {"time.loading": {"dead": [[0, 0], [200, 1]]}}])
def test_the_answer_does_not_depend_on_the_times_asked_for(keys):
    study = PROBED.with_values(keys)
    alone = radier.solve(study.with_values({"time.at": 100}))
    assert_alike(alone, radier.solve(study).sel(time=[100]), 1e-12)


@pytest.mark.slow
def test_a_ramp_is_the_sum_of_its_steps():
    """Duhamel's integral, by Gauss's rule in the root of the time since each step."""
    points, weights = np.polynomial.legendre.leggauss(12)
    ramp = {"time.at": [40, 100], "time.loading": {"dead": [[0, 0], [60, 1]]}}
    found = radier.solve(PROBED.with_values(ramp))
    for time in (40, 100):
        first, last = np.sqrt([max(time - 60, 0), time])
        roots = first + (last - first) * (points + 1) / 2
        steps = radier.solve(PROBED.with_values({"time.at": roots**2}))
        for name in NAMES:
            summed = (last - first) * weights * roots / 60 @ steps[name].values
            assert_close(found[name].sel(time=time), summed, 2e-3)


@pytest.mark.slow
def test_a_late_load_starts_its_own_consolidation():
    late = {"time.at": [499, 500, 503, 600], "time.loading": {"dead": [[500, 1]]}}
    found = radier.solve(PROBED.with_values(late))
    assert not found.settlement.sel(time=499).any()
    assert_alike(found.isel(time=slice(1, None)), usual().isel(time=slice(3)), 1e-4)


@pytest.mark.slow
def test_a_load_that_is_taken_off_leaves_only_slip_behind():
    path = {"dead": [[0, 0], [50, 1], [400, 1], [450, 0.2]]}
    study = PROBED.with_values({"time.at": [400, FOREVER], "time.loading": path})
    light = {"time": None, "loads.0.pressure": 20}
    assert_alike(radier.solve(study).isel(time=1), radier.solve(study.with_values(light)), 1e-8)
    study = study.with_values(LIMITED | {"piles.shaft_limit": 15})
    slipped, direct = radier.solve(study), radier.solve(study.with_values(light))
    assert slipped.settlement_mean[1] > 1.1 * direct.settlement_mean
    assert (slipped.pile_load[1] < 0.8 * direct.pile_load).all()


@pytest.mark.slow
def test_slip_in_ground_that_drains_at_once_follows_the_load_path():
    study = PROBED.with_values(LIMITED | {"soil.layers.1.permeability": None})
    path = {"time.at": [1, 2], "time.loading": {"dead": [[0, 0], [1, 1], [2, 0.2]]}}
    with pytest.warns(radier.RadierWarning, match="drained at every time"):
        timed = radier.solve(study.with_values(path))
    curve = radier.solve(study.with_values({"time": None, "output.load_path": [1, 0.2]}))
    assert_close(timed.settlement_mean, curve.curve_settlement_mean[[10, -1]], 1e-6)


@pytest.mark.slow
def test_a_raft_that_lifts_ends_as_a_drained_one_does():
    column = [{"at": [2, 0], "size": [1, 1], "vertical": 900}]
    study = PROBED.with_values({"piles": None, "raft.contact": "unilateral", "loads": column})
    found, drained = radier.solve(study), radier.solve(study.with_values({"time": None}))
    assert (found.contact_fraction < 0.8).all()
    assert found.contact_pressure.min() >= 0
    assert_close(found.settlement[-1], drained.settlement, 1e-6)
    assert_close(found.settlement[0], radier.solve(undrained(study)).settlement, 1e-3)


def test_a_collapse_on_the_way_names_its_time():
    loads = [{"pressure": 100}, {"pressure": -40, "case": "water"}]
    rising = {"loads": loads, "time.loading": {"dead": [[0, 0], [200, 1]]}}
    study = PILED.with_values({"piles": None, "raft.contact": "unilateral"} | rising)
    with pytest.raises(radier.NoSolutionError, match="at 0 days, the net load is upward"):
        radier.solve(study)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keys", "tolerance"),
    [
        ({"creep_tolerances": (1e-5, 1e-5)}, 5e-4),
        ({"most_timed_finely": 0}, 5e-3),
        ({"most_sample_bytes": 0}, 1e-9),
        ({"most_lagging_in_full": 0, "most_alike_in_full": 0}, 5e-3),
    ],
)
def test_the_numerical_choices_hardly_matter(keys, tolerance):
    layers = [SAND, CLAY | {"thickness": 4}, SAND | {"permeability": 1e-6}, CLAY]
    study = PILED.with_values({"soil.layers": layers, "piles.head": "fixed"})
    names = ["settlement", "pile_load"]
    found, expected = (
        FoundationKind(settings).solve(study, Workspace(), names).values
        for settings in (replace(DEFAULT, **keys), DEFAULT)
    )
    for name in names:
        assert_close(found[name], expected[name], tolerance)


@pytest.mark.slow
@pytest.mark.parametrize(
    "layers",
    [
        [SAND | {"thickness": 40, "modulus": 2e5}, CLAY | {"thickness": 40, "modulus": 3e3}],
        [SAND | {"thickness": 10, "modulus": 1e7}, CLAY | {"thickness": None}],
        [CLAY | {"thickness": 0.3}, SAND | {"permeability": 1e-5}, CLAY | {"thickness": None}],
    ],
    ids=["deep clay", "stiff crust", "many rates"],
)
def test_the_samples_cover_every_rate_that_matters(layers, monkeypatch):
    """Clay far below a small raft is reached only by waves much longer than the raft."""
    study = PILED.with_values({"soil.layers": layers, "time.at": np.geomspace(1e-4, 1e9, 27)})
    chosen = radier.solve(study).settlement_max
    monkeypatch.setattr(Creep, "of", lambda *_: Creep(-11, (4,) * 18))
    assert chosen[0] < 0.9 * chosen[-1]
    assert_close(chosen, radier.solve(study).settlement_max, 5e-4)
