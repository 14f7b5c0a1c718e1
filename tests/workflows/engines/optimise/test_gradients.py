"""Adjoint gradients against central differences of the same smoothed results."""

import numpy as np
import pytest

import radier
from helpers.buildings import portal
from helpers.mechanics import box
from helpers.small_raft import small_study
from radier.engines.optimise.layout.evaluation import DIFFERENTIABLE, Evaluation, Scenario, Term
from radier.engines.optimise.layout.space.layouts import Layout
from radier.kinds.foundation.results import READINGS
from radier_solver.workspace import Workspace

PILES = np.array(
    [
        [-3.1, -2.2, 12, 0.6],
        [2.7, -2.6, 15, 0.8],
        [3.3, 2.4, 9, 0.5],
        [-2.6, 2.9, 13, 0.7],
        [0.3, -0.4, 14, 0.6],
    ]
)
PILES = np.pad(PILES, ((0, 0), (0, 1)), constant_values=1)
LAYOUT = Layout(PILES, np.arange(len(PILES)))
LAYERS = [
    {"thickness": 5, "modulus": 1e4, "poisson": 0.4},
    {"modulus": 3e4, "poisson": 0.3, "shaft_limit": 45},
]
BOUNDED = {
    "soil.layers": LAYERS,
    "raft.contact": "unilateral",
    "raft.bearing_limit": 300,
    "piles.shaft_limit": 25,
    "piles.base_limit": 900,
    "loads.0.pressure": 10,
    "loads.1": {"at": [3.5, 1], "vertical": 3500, "case": "live"},
    "combinations": {"A": {"dead": 1, "live": 1}, "B": {"dead": 1.5, "live": 0.95}},
}
ROUGH = {"piles.head": "fixed", "raft.base": "rough"}
ROUGH |= {"loads.1": {"at": [3.5, 1], "vertical": 3500, "fx": 500, "mz": 400, "case": "live"}}
SLIDING = ROUGH | {"raft.friction": 0.3}
MODELS = {
    "half-space and a spring": {
        "springs": [{"at": [0, 3], "stiffness": 1e4}],
        "cost": {"pile_volume": 2, "pile_count": 9},
    },
    "layers, limits, lift-off and combinations": BOUNDED,
    "rigid cap on square tubes": {
        "raft.rigid": True,
        "raft.contact": "none",
        "piles.shape": "square",
        "piles.wall_thickness": 0.1,
        "piles.stiffness_ratio": 900,
    },
    "quadratic belled piles": {
        "piles.element": "quadratic",
        "piles.base_diameter": 1.2,
        "raft.element": "hsm",
    },
    "tunnel and neighbour": {
        "piles.shaft_limit": 60,
        "piles.base_limit": 1500,
        "raft.bearing_limit": 500,
        "ground_movement": {
            "tunnel": {"depth": 22, "diameter": 6, "volume_loss": 0.01, "offset": 4},
            "surface_loads": [{"region": box(7, -3, 12, 3), "pressure": 80}],
        },
    },
    "rough base": ROUGH,
    "rough base that lifts and slides": BOUNDED | SLIDING,
    "frame": {"frame": portal(-4, 3.5, 1)},
    "bed": {
        "soil": {"model": "pasternak", "subgrade_modulus": 5e3, "shear_parameter": 5e3},
        "piles.stiffness": 1e5,
    },
}


def scenarios(values, factors=(1,)):
    study = small_study({**values, "piles.positions": PILES[:, :2]})
    return [
        Scenario.of(study.with_values({"soil.modulus_factor": f}), Workspace()) for f in factors
    ]


def assert_matches_differences(cases, terms):
    here = Evaluation(cases, LAYOUT, terms)
    sizes = np.abs(here.exact()) + 1e-9
    here.smoothed(0.02 * sizes)
    gradients, random = here.gradients(range(4)), np.random.default_rng(0)
    for column in range(4):
        step = np.zeros(PILES.shape)
        step[:, column] = 2e-5 * random.normal(size=len(PILES))
        ahead, behind = (
            Evaluation(cases, LAYOUT.replacing(PILES + s * step), terms).smoothed(0.02 * sizes)
            for s in (1, -1)
        )
        error = np.abs((gradients * step).sum(axis=(1, 2)) - (ahead - behind) / 2)
        # The blocks' own derivatives are one-sided differences, good to about 1e-4.
        allowed = 1e-3 * np.abs(gradients * step).sum(axis=(1, 2)) + 1e-11 * sizes + 1e-15
        assert [
            term.name for term, wrong in zip(terms, error > allowed, strict=True) if wrong
        ] == []
    assert np.abs(gradients[0]).max() > 0


@pytest.mark.parametrize("values", MODELS.values(), ids=MODELS)
def test_every_differentiable_result(values):
    cases = scenarios(values)
    names = [name for name in DIFFERENTIABLE if READINGS[name].applies(cases[0].model.study)]
    assert_matches_differences(
        cases, [Term(name, -1 if name.endswith("_min") else 1) for name in names]
    )


def test_worst_and_mean_of_scenarios():
    terms = [
        Term("settlement_max"),
        Term("settlement_max", averaged=True),
        Term("pile_load_max", -1),
    ]
    assert_matches_differences(scenarios({}, (1, 1.02)), terms)


def test_smoothing_tends_to_the_reported_results():
    cases = scenarios(BOUNDED)
    names = [name for name in DIFFERENTIABLE if READINGS[name].applies(cases[0].model.study)]
    evaluation = Evaluation(cases, LAYOUT, [Term(name) for name in names])
    exact = evaluation.exact()
    np.testing.assert_allclose(evaluation.smoothed(1e-7 * np.abs(exact)), exact, rtol=1e-5)
    sizes = {"piles.length": PILES[:, 2], "piles.diameter": PILES[:, 3]}
    full = radier.solve(cases[0].model.study.with_values(sizes))
    # The search model has no refinement round its piles, which settlement hardly feels.
    assert exact[0] == pytest.approx(float(full.settlement_max.max()), rel=0.02)
