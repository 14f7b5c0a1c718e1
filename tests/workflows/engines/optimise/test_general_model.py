"""Searches on piles that bend, and under a frame."""

import pytest

import radier
from helpers.buildings import portal
from helpers.small_raft import small_study
from radier.engines.optimise import problem


def search(values, **settings):
    settings = {"vary": ["length"], "length": [3, 16], "trials": 2, **settings}
    return radier.optimise(small_study({**values, "optimise": settings}), workers=1)


def test_the_winner_and_its_limits_are_those_of_the_general_model():
    values = {"piles.head": "fixed", "loads.1.fx": 300}
    limit = float(radier.solve(small_study(values | {"piles.length": 7})).settlement_max)
    best = search(values, minimise="pile_length_total", limits={"settlement_max": {"max": limit}})
    again = radier.solve(best.study)
    assert again.general_model == 1
    assert 0.98 * limit < again.settlement_max <= limit
    assert best.trials.settlement_max[best.trial] == pytest.approx(float(again.settlement_max))
    assert again.pile_length_total <= 4 * 7


def test_a_descent_follows_a_limit_on_sway():
    values = {"piles.head": "fixed", "loads.1.fx": 300}
    limit = float(radier.solve(small_study(values | {"piles.length": 6})).pile_deflection_max)
    limits = {"pile_deflection_max": {"max": limit}}
    best = search(values, minimise="pile_length_total", limits=limits)
    assert 0.98 * limit < best.result.pile_deflection_max <= limit
    assert best.result.pile_length_total < 4 * 6


@pytest.mark.slow
def test_a_limit_with_no_gradient_stops_a_descent_part_of_the_way():
    values = {"frame": portal(-3, 3, 2.5)}
    limit = float(radier.solve(small_study(values | {"piles.length": 6})).frame_displacement_max)
    limits = {"frame_displacement_max": {"max": limit}}
    best = search(values, minimise="pile_length_total", limits=limits)
    assert 0.99 * limit < best.result.frame_displacement_max <= limit
    assert best.result.pile_length_total <= 4 * 6


def test_piles_move_under_a_frame():
    values = {"frame": portal(-3, 3, 2.5), "loads": [{"pressure": 5}]}
    best = search(values, minimise="settlement_max", vary=["position"], length=None)
    assert best.result.pile_y.min() > 0
    assert best.result.settlement_max < 0.8 * best.trials.settlement_max[0]


@pytest.mark.slow
@pytest.mark.usefixtures("short_descents")
def test_a_search_of_a_clear_cap_that_began_with_cma_es_goes_on_by_descent(tmp_path, monkeypatch):
    """CMA-ES was the first release's default for such a cap."""

    def search_to(trials):
        settings = {"minimise": "settlement_max", "vary": ["length"], "length": [3, 16]}
        values = {"piles.head": "fixed", "raft.contact": "none"}
        study = small_study(values | {"optimise": settings | {"trials": trials}})
        return radier.optimise(study, tmp_path / "search", workers=1)

    with monkeypatch.context() as earlier:
        earlier.setattr(problem, "_default_method", lambda settings, smooth: "cmaes")
        begun = search_to(3).trials
    resumed = search_to(4)
    assert resumed.trials.settlement_max[:3].tolist() == begun.settlement_max.tolist()
    assert resumed.trial == 3
    assert resumed.result.pile_length.min() > 15
