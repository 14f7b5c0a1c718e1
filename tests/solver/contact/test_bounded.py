"""Bounded contact forces against SciPy's optimisers, and collapse against its dual."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize

from helpers.mechanics import assert_close, seeded
from radier_solver.contact.bounded import BoundedProblem
from radier_solver.contact.collapse import find_collapse
from radier_solver.contact.limits import Limits
from radier_solver.linalg.bordered import DenseSystem
from radier_solver.linalg.cholesky import BorderedFactor, condense, factorise, substitute

COUNT, FIRST = 24, 15
seeds = st.integers(0, 10**6)


class Contacts:
    """Points under a rigid body. Some can pull, and one is held at zero."""

    def __init__(self, seed):
        random = np.random.default_rng(seed)
        points = random.uniform(-1, 1, (COUNT, 2))
        self.modes = np.column_stack([np.ones(COUNT), points])
        self.flexibility = 1 / np.hypot(np.hypot(*(points[:, None] - points).T), 0.2)
        self.flexibility += 0.1 * np.eye(COUNT)
        self.residual = random.normal(0, 2, COUNT)
        self.upper = random.uniform(0.2, 2, COUNT) * (np.arange(COUNT) > 0)
        self.lower = -self.upper * (random.random(COUNT) < 0.3)
        self.load = np.array([1, *random.uniform(-0.3, 0.3, 2)])

    def collapse(self):
        return find_collapse(self.modes, self.load, Limits.box(self.lower, self.upper))

    def system(self):
        matrix = self.flexibility
        first = factorise(matrix[:FIRST, :FIRST].copy())
        link = substitute(first, matrix[:FIRST, FIRST:])
        last = factorise(condense(matrix[FIRST:, FIRST:].copy(), link))
        return DenseSystem(BorderedFactor(first, link, last), self.modes)

    def by_scipy(self, resultant):
        balance = {"fun": lambda q: q @ self.modes - resultant, "jac": lambda q: self.modes.T}
        return minimize(
            lambda q: q @ self.flexibility @ q / 2 - self.residual @ q,
            np.zeros(COUNT),
            jac=lambda q: self.flexibility @ q - self.residual,
            bounds=list(zip(self.lower, self.upper, strict=True)),
            constraints={"type": "eq", **balance},
            method="SLSQP",
            options={"ftol": 1e-13, "maxiter": 500},
        ).x


def test_bordered_system_is_the_saddle_point_problem():
    contacts = Contacts(0)
    modes = contacts.modes
    matrix = np.block([[contacts.flexibility, -modes], [modes.T, np.zeros((3, 3))]])
    expected = np.linalg.solve(matrix, np.r_[contacts.residual, contacts.load])
    assert_close(np.r_[contacts.system().solve(contacts.residual, contacts.load)], expected, 1e-11)


@pytest.mark.parametrize("options", [{}, {"patience": 0}], ids=["block pivoting", "fallback"])
@pytest.mark.parametrize("share", [0.3, 0.9, 0.999])
@seeded(12)
@given(seed=seeds)
def test_forces_minimise_the_energy_within_their_bounds(options, share, seed):
    contacts = Contacts(seed)
    system, resultant = contacts.system(), share * contacts.collapse().load_factor * contacts.load
    unbounded, _ = system.solve(contacts.residual, resultant)
    trial = BoundedProblem(system, unbounded, contacts.lower, contacts.upper).solve(**options)
    assert_close(trial.forces @ contacts.modes, resultant, 1e-9)
    assert_close(trial.forces, contacts.by_scipy(resultant), 1e-5)  # √ of SciPy's energy error


@seeded(10)
@given(seeds)
def test_collapse_is_the_least_upper_bound_over_hinge_lines(seed):
    contacts = Contacts(seed)
    planes = np.array([np.cross(*pair) for pair in combinations(contacts.modes, 2)])
    slips = planes / (planes @ contacts.load)[:, None] @ contacts.modes.T
    work = np.maximum(slips * contacts.lower, slips * contacts.upper).sum(axis=1)
    assert contacts.collapse().load_factor == pytest.approx(work.min(), rel=1e-7)


def test_unlimited_bearing_never_collapses_under_a_load_within_it():
    modes = Contacts(0).modes
    collapse = find_collapse(
        modes, modes.mean(axis=0), Limits.box(np.zeros(COUNT), np.full(COUNT, np.inf))
    )
    assert collapse.load_factor == np.inf
