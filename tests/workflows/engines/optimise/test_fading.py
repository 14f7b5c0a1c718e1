"""Piles that fade out, against foundations that have them whole or not at all."""

import numpy as np
import pytest

from helpers.small_raft import small_study
from radier.engines.optimise.layout.evaluation import Scenario, Solved, Term
from radier.engines.optimise.layout.selection.linearised import Lineariser, Quantities
from radier.engines.optimise.layout.space.layouts import LENGTH, PRESENCE
from radier.engines.optimise.layout.space.rules import Rules
from radier.engines.optimise.layout.subproblem import Subproblem
from radier.engines.optimise.problem import problem_of
from radier_solver.workspace import Workspace

LIMITED = {"piles.shaft_limit": 40, "piles.base_limit": 1500}
MODELS = {
    "vertical": LIMITED,
    "general": LIMITED | {"piles.head": "fixed", "raft.base": "rough", "loads.1.fx": 300},
    "springs": {"soil": {"model": "winkler", "subgrade_modulus": 8e3}, "piles.stiffness": 1e5},
}
RESULTS = ["settlement_max", "settlement_differential", "moment_max", "pile_load_max", "cost"]


def searched(values, **settings):
    search = {"minimise": "cost", "vary": ["presence"]} | settings
    return small_study(
        values | {"cost": {"pile_volume": 400, "pile_count": 900}, "optimise": search}
    )


@pytest.mark.parametrize("values", MODELS.values(), ids=MODELS)
def test_a_pile_fades_from_being_whole_to_being_absent(values):
    study = searched(values)
    layout, scenario = Rules(study, study.optimise).own, Scenario.of(study, Workspace())

    def results(layout, fading):
        return [Solved(scenario, layout, fading).exact(Term(name)) for name in RESULTS]

    np.testing.assert_allclose(results(layout, True), results(layout, False), rtol=1e-10)
    faded = layout.with_column(PRESENCE, [1, 1, 1e-7, 1])
    without = layout.only(np.arange(4) != 2)
    np.testing.assert_allclose(results(faded, True), results(without, False), rtol=1e-5)


def test_alone_a_pile_is_as_stiff_and_as_strong_as_it_is_present():
    lone = {"piles.positions": [[0, 0]], "raft.contact": "none", "raft.rigid": True, "output": None}
    study = searched(LIMITED | lone | {"loads": [{"at": [0, 0], "vertical": 50}]})
    layout, scenario = Rules(study, study.optimise).own, Scenario.of(study, Workspace())
    whole, part = (Solved(scenario, layout.with_column(PRESENCE, [s]), True) for s in (1, 0.25))
    for name in ("settlement_max", "pile_utilisation_max"):
        assert part.exact(Term(name))[0] == pytest.approx(4 * whole.exact(Term(name))[0])


@pytest.mark.parametrize("column", [PRESENCE, LENGTH])
def test_the_rows_follow_their_terms(column):
    limits = {
        "settlement_differential": {"max": "4 mm"},
        "moment_min": {"min": -50},
        "pile_utilisation_max": {"max": 0.5},
        "pile_load_max": {"max": 600},
    }
    scenarios = [{}, {"soil.modulus_factor": 0.8}]
    study = searched(LIMITED, limits=limits, scenarios=scenarios)
    problem = problem_of(study)
    rules = problem.strategy.rules
    subproblem = Subproblem.of(rules, problem.goal, Workspace())
    whole = Lineariser(subproblem, rules).at(rules.own, [column])
    np.testing.assert_allclose(whole.peaks, subproblem.evaluate(rules.own).exact(), rtol=1e-10)

    layout = rules.own.with_column(PRESENCE, [0.9, 0.4, 0.7, 0.6])
    rows, step = Lineariser(subproblem, rules).at(layout, [column]), 1e-4 * np.array([1, -2, 3, 1])
    ahead, behind = (
        Lineariser(subproblem, rules).at(
            layout.with_column(column, layout.piles[:, column] + s), []
        )
        for s in (step, -step)
    )
    slopes = (rows.slopes + Quantities(subproblem).slopes(layout)[rows.terms])[..., column]
    predicted = [np.maximum.reduceat(rows.values + slopes @ s, rows.starts) for s in (step, -step)]
    np.testing.assert_allclose(np.subtract(*predicted), ahead.peaks - behind.peaks, rtol=2e-3)
