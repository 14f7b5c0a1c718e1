"""Searches on a rough base: their quicker models, and the base's own results as their aims."""

import numpy as np
import pytest

import radier
from helpers.small_raft import small_study, write_study
from radier.engines.optimise.layout.evaluation import Evaluation, Scenario, Term
from radier.engines.optimise.layout.models import vertical_version
from radier.engines.optimise.layout.space.rules import Rules
from radier.engines.optimise.layout.trial import Descent
from radier_solver.workspace import Workspace

ROUGH = {"piles.head": "fixed", "raft.base": "rough"}
PUSHED = ROUGH | {"loads.1.fx": 600}
SLIDING = PUSHED | {"raft.contact": "unilateral", "raft.friction": 0.2}
YIELDING = {"piles.shaft_limit": 30, "piles.base_limit": 1000}


def searched(values, **settings):
    settings = {"vary": ["length"], "length": [3, 16], "trials": 2, **settings}
    return small_study({**values, "optimise": settings})


def search(values, **settings):
    return radier.optimise(searched(values, **settings), workers=1)


def test_the_search_model_is_near_the_full_one():
    study = searched(PUSHED | {"raft.mesh_size": 1.0}, minimise="settlement_max")
    names = ["settlement_max", "pile_load_max", "raft_displacement_max"]
    layout, scenarios = Rules(study, study.optimise).own, [Scenario.of(study, Workspace())]
    coarse, full = Evaluation(scenarios, layout, [*map(Term, names)]), radier.solve(study)
    np.testing.assert_allclose(coarse.exact(), [full[name] for name in names], rtol=0.03)


@pytest.mark.parametrize(
    ("values", "result", "exists"),
    [
        (ROUGH, "settlement_max", True),
        (ROUGH | {"raft.contact": "unilateral", "raft.friction": 0.5}, "moment_max", True),
        (ROUGH, "membrane_force_max", False),
        (ROUGH, "pile_moment_max", False),
        (PUSHED, "settlement_max", False),
        (ROUGH | {"piles.rake": 5}, "settlement_max", False),
        ({"piles.head": "fixed"}, "settlement_max", False),
    ],
)
def test_a_descent_starts_on_the_vertical_model_only_where_that_can_stand_in(
    values, result, exists
):
    assert bool(vertical_version(small_study(values), [result])) == exists


@pytest.mark.usefixtures("short_descents")
@pytest.mark.parametrize(
    ("rake", "most"),
    [({}, 1.02 * 4 * 7), ({"piles.rake": 10, "piles.rake_direction": 0}, 4 * 8)],
    ids=["upright", "all raked alike"],
)
@pytest.mark.slow
def test_a_factor_of_safety_with_friction_is_kept(rake, most):
    """Piles that are all raked alike drag the base sideways as they fail, which leaves the factor
    no gradient. The descent then stops short of the limit, on the safe side."""
    values = SLIDING | YIELDING | rake | {"raft.bearing_limit": 150, "loads.1.at": [0, 0]}
    limit = float(radier.solve(small_study(values | {"piles.length": 7})).factor_of_safety)
    best = search(values, minimise="pile_length_total", limits={"factor_of_safety": {"min": limit}})
    assert best.result.factor_of_safety >= limit
    assert best.result.pile_length_total <= most


def test_a_descent_that_starts_on_the_vertical_model_ends_on_the_limit_of_its_own():
    at_seven = radier.solve(small_study(ROUGH | {"piles.length": 7}))
    limit = float(at_seven.settlement_max)
    best = search(ROUGH, minimise="pile_length_total", limits={"settlement_max": {"max": limit}})
    assert 0.99 * limit < radier.solve(best.study).settlement_max <= limit
    assert best.result.pile_length_total <= 4 * 7


@pytest.mark.slow
@pytest.mark.parametrize("values", [PUSHED, SLIDING | YIELDING], ids=["bonded", "sliding"])
def test_a_descent_follows_a_limit_on_the_raft_s_sway(values):
    limit = float(radier.solve(small_study(values | {"piles.length": 7})).raft_displacement_max)
    limits = {"raft_displacement_max": {"max": limit}}
    best = search(values, minimise="pile_length_total", limits=limits)
    assert 0.98 * limit < best.result.raft_displacement_max <= limit
    assert best.result.pile_length_total <= 4 * 7


@pytest.mark.slow
@pytest.mark.usefixtures("short_descents")
def test_piles_go_to_the_corners_to_take_torque_off_the_base():
    values = ROUGH | {"loads.1.mz": 3000, "piles.grid.spacing": 3}
    limits = {"pile_torsion_share": {"min": 0.01}}
    best = search(
        values, minimise="raft_displacement_max", vary=["position"], length=None, limits=limits
    )
    own = radier.solve(small_study(values))
    assert best.result.raft_displacement_max < own.raft_displacement_max
    assert best.result.pile_torsion_share > 1.5 * own.pile_torsion_share


def test_failed_trials_are_mentioned(run, monkeypatch):
    def fail(self, workspace):
        raise radier.NoSolutionError("it fell over")

    monkeypatch.setattr(Descent, "__call__", fail)
    path = write_study("s.toml", {"optimise": {"minimise": "settlement_max", "trials": 3}})
    status, output, _ = run("optimise", path, "--workers", 1)
    assert status == 0
    assert "2 of them failed, such as number 1: it fell over" in output
