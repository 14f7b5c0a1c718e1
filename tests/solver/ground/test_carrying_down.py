"""Loads are carried down a column in leaps over the depths that other piles have cut it at."""

import numpy as np
import pytest

from helpers.mechanics import assert_close
from radier_solver.ground.profile import Layer
from radier_solver.ground.spectral.recursion import (
    cut_column,
    spectra_between,
    stations_of,
    strata_of,
)


@pytest.mark.parametrize("others", [1, 6, 7, 8, 57, 300])
def test_the_depths_of_other_piles_change_nothing(others):
    strata = strata_of((Layer(8, 2e4, 0.4), Layer(50, 9e4, 0.25)))
    one, other = np.array([0.0, 1, 9, 30]), np.array([0.5, 3, 4, 21])
    own, more = np.append(one, other), np.random.default_rng(others).uniform(0, 30, others)
    alone, among = (
        spectra_between(stations_of(cut_column(strata, depths, 100)), one, other)
        for depths in (own, np.append(own, more))
    )
    assert_close(among, alone, 1e-9)
