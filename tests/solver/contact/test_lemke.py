"""Lemke's algorithm, on problems whose answers are planted or found another way."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import nnls

from radier_solver.contact.lemke import lemke
from radier_solver.errors import SelfCheckError

SEEDS = st.integers(0, 10**6)


@given(SEEDS, st.integers(1, 30))
def test_it_solves_nonnegative_least_squares(seed, count):
    random = np.random.default_rng(seed)
    matrix, target = random.normal(size=(count + 5, count)), random.normal(size=count + 5)
    found = lemke(matrix.T @ matrix, -matrix.T @ target)
    assert found == pytest.approx(nnls(matrix, target)[0], abs=1e-8)


@pytest.mark.parametrize("seed", range(60))
def test_degenerate_singular_and_unsymmetric_problems_end(seed):
    """Small whole numbers make the ratio test tie, and many pairs are planted with both zero."""
    random = np.random.default_rng(seed)
    root, skew = random.integers(-1, 2, (3, 10)), random.integers(-1, 2, (10, 10))
    matrix, roles = 1.0 * (root.T @ root + seed % 2 * (skew - skew.T)), random.integers(0, 4, 10)
    offset = (roles == 1) - matrix @ (roles == 0)
    found = lemke(matrix, offset)
    slack = offset + matrix @ found
    assert min(found.min(), slack.min()) > -1e-9
    assert found @ slack == pytest.approx(0, abs=1e-9)


def test_a_problem_that_is_degenerate_from_the_start():
    """Every row ties at the first step. The matrix is semi-definite, and the answer is unique."""
    matrix = np.array([[1.0, 2, 0], [0, 1, 2], [2, 0, 1]])
    assert lemke(matrix, -np.ones(3)) == pytest.approx([1 / 3] * 3)


def test_rounding_does_not_hide_the_solution_of_a_singular_problem():
    found = lemke(np.array([[1.0, -1], [-1, 1]]), np.array([-1, 1 - 1e-9]))
    assert found[0] - found[1] == pytest.approx(1)


def test_a_problem_without_a_solution_is_an_error():
    with pytest.raises(SelfCheckError, match="ray"):
        lemke(np.array([[1.0, -1], [-1, 1]]), -np.ones(2))
