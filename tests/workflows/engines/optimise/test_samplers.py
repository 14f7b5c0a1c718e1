"""Each sampler must beat random draws, on problems whose least value is known to be zero."""

from dataclasses import asdict

import numpy as np
import optuna
import pytest
from optuna.distributions import CategoricalDistribution, FloatDistribution

import radier
from helpers.formula_searches import search_formula
from helpers.small_raft import small_study
from radier.engines.optimise.goal import Assessment, Goal
from radier.engines.optimise.ranges import KeyRange

METHODS = {"tpe": 100, "cmaes": 200, "nsga2": 400}  # and the trials that each is given
CENTRE = {"a": 0.8, "b": 0.2, "c": 0.3, "d": 0.7}
NUMBERS = [KeyRange(key, low=0.0, high=1.0) for key in CENTRE]
CHOICE = KeyRange("kind", tuple("pqrstu"))


def bowl(values):
    return Assessment(values, [sum((values[key] - at) ** 2 for key, at in CENTRE.items())])


def weak_limit(values):
    """Missing the limit by 1 % gains more than the whole objective. The best is 0.5 throughout."""
    numbers = np.array([values[key] for key in CENTRE])
    return Assessment(values, [numbers @ numbers - 1], misses={"sum": 0.01 * (2 - numbers.sum())})


def cliff(values):
    """The middle of the ranges cannot be solved."""
    return bowl(values) if values["a"] > 0.6 else Assessment({}, failure="it collapses")


def with_a_choice(values):
    return Assessment(values, [bowl(values).objectives[0] + 0.5 * (values["kind"] != "r")])


def drawn_at_random(ranges, count):
    random = np.random.default_rng(0)
    return [
        {r.key: str(random.choice(r.choices)) if r.choices else random.random() for r in ranges}
        for _ in range(count)
    ]


def typical(assessments):
    """The lower quartile. One lucky draw can give a good best, but not a good quartile."""
    values = sorted(each.objectives[0] if each.feasible else np.inf for each in assessments)
    return values[len(values) // 4]


def assert_learnt(assessments, formula, ranges):
    by_chance = typical([formula(values) for values in drawn_at_random(ranges, 2000)])
    assert typical(assessments[-24:]) < min(by_chance / 4, 0.2)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("formula", [bowl, weak_limit, cliff, with_a_choice])
def test_a_sampler_learns(method, formula):
    ranges = NUMBERS + [CHOICE] * (formula is with_a_choice)
    trial_log = search_formula(formula, ranges, method, METHODS[method])
    assert_learnt(trial_log.assessments, formula, ranges)


@pytest.mark.parametrize("method", METHODS)
def test_a_resumed_sampler_keeps_what_it_had_learnt(method):
    """The last run is too short to learn anything by itself."""
    journal, trials = optuna.create_study(), METHODS[method]
    for stop in (trials // 2, trials - 24, trials):
        trial_log = search_formula(cliff, NUMBERS, method, stop, journal=journal)
    assert len(journal.trials) == trials
    assert_learnt(trial_log.assessments, cliff, NUMBERS)


def older_journal(formula, ranges, count):
    """As older folders are: the study's own design, and then random draws."""
    journal = optuna.create_study()
    spaces = {
        r.key: CategoricalDistribution(r.choices) if r.choices else FloatDistribution(0, 1)
        for r in ranges
    }
    for number, values in enumerate([{}, *drawn_at_random(ranges, count)]):
        assessment = formula(values) if values else Assessment({}, [9.0])
        notes = {"trial": number, "identity": str(number), "verdict": asdict(assessment)}
        stored = optuna.trial.create_trial(
            value=assessment.objectives[0],
            params=values,
            distributions=spaces if values else {},
            user_attrs=notes,
        )
        journal.add_trial(stored)
    return journal


@pytest.mark.parametrize("method", METHODS)
def test_a_sampler_learns_in_an_older_folder(method):
    ranges = [*NUMBERS, CHOICE]
    journal = older_journal(with_a_choice, ranges, 30)
    for stop in (50, 30 + METHODS[method]):
        trial_log = search_formula(with_a_choice, ranges, method, stop, journal=journal)
    assert_learnt(trial_log.assessments, with_a_choice, ranges)


def test_an_older_folder_with_very_many_parameters_resumes():
    ranges = NUMBERS + [KeyRange(f"idle_{k}", low=0.0, high=1.0) for k in range(200)]
    trial_log = search_formula(bowl, ranges, "cmaes", 23, journal=older_journal(bowl, ranges, 20))
    assert all(assessment.complete for assessment in trial_log.assessments)


@pytest.mark.parametrize("method", ["tpe", "nsga2"])
def test_a_sampler_nears_a_known_front(method):
    """The front is where b and c are at the bowl's centre. Random draws are 0.31 from it."""

    def gap(values):
        return (values["b"] - 0.2) ** 2 + (values["c"] - 0.3) ** 2

    def two(values):
        if values["b"] > 0.9:
            return Assessment({}, failure="it collapses")
        return Assessment(
            values, [values["a"] + 3 * gap(values), 1 - values["a"] + 3 * gap(values)]
        )

    last = search_formula(two, NUMBERS[:3], method, METHODS[method], count=2).parameters[-24:]
    assert np.median([gap(values) for values in last]) < 0.31 / 5
    assert np.ptp([values["a"] for values in last]) > 0.5


@pytest.mark.slow
def test_a_sampled_layout_learns_through_its_mending(monkeypatch):
    """Each pile has a place where it should be. Draws that break the rules are moved."""
    wanted = np.array([[-2, -1.5], [2, -1.5], [-2, 1.5], [2, 1.5]])

    def assess(self, base, values, workspace, searching=False):
        places = np.array(values.get("piles.positions", wanted * 1.7))
        apart = np.linalg.norm(places[:, None] - wanted, axis=2).min(axis=0)
        return Assessment(values, [float(apart.mean())], confirmed=not searching)

    monkeypatch.setattr(Goal, "assess", assess)
    search = {"minimise": "settlement_max", "method": "cmaes", "trials": 320, "min_spacing": 2}
    best = radier.optimise(small_study({"optimise": search}), workers=1)
    distances = best.trials.settlement_max
    assert distances[-30:].median() < distances[1:31].median() / 2


def test_stepped_values_are_listed_as_they_were_solved():
    ranges = {
        "raft.thickness": {"from": 0.3, "to": 0.9, "step": 0.1},
        "loads.1.at.0": {"from": -0.3, "to": 0.3, "step": 0.1},
        "piles.length": [8, 20],
    }
    search = {"minimise": "settlement_max", "ranges": ranges, "trials": 12}
    best = radier.optimise(small_study({"optimise": search}), workers=1)
    for trial, row in best.trials[1:].iterrows():
        design = best.design(trial)
        solved = [design.raft.thickness, design.loads[1].at[0], design.piles.length]
        assert [row[key] for key in ranges] == solved
        assert [f"{value:.1f}" for value in solved[:2]] == [str(value) for value in solved[:2]]


def test_rounding_keeps_a_narrow_range_far_from_zero():
    northing = KeyRange("y", low=5712340.0, high=5712345.0)
    assert northing.rounded(5712342.34567) == 5712342.346
    assert str(KeyRange("x", low=-0.3, high=0.3, step=0.1).rounded(-0.3 + 3 * 0.1)) == "0.0"
