"""Where many sets of piles meet many rafts, a sweep's short cut changes nothing but the time."""

from itertools import product

import numpy as np
import pytest

from helpers.small_raft import small_study
from radier.kinds.foundation.adapter import FoundationKind
from radier_solver.foundation.settings import Settings
from radier_solver.workspace import Workspace

# Short series share a basis too, and there is no refinement to hide a wrong factor.
KIND = FoundationKind(Settings(borders_for_a_basis=1, patches_to_an_unknown=1, refinements=0))
LAYERS = [{"thickness": 9, "modulus": 1e4, "poisson": 0.4}, {"modulus": 5e4, "poisson": 0.3}]
CHANGES = {
    "plain": {},
    "layers that change the count of segments": {"soil": {"layers": LAYERS}},
    "limits": {"piles.shaft_limit": 30, "piles.base_limit": 900, "raft.contact": "unilateral"},
    "springs": {"springs": [{"at": [-1, 2], "stiffness": 1e5}]},
    "one element to a pile": {"piles.element": "quadratic"},
}


def studies_of(changes):
    grid = product([0.15, 0.6, 3.0], [4, 7, 11, 16, 24, 40])
    return [small_study({**changes, "raft.thickness": t, "piles.length": n}) for t, n in grid]


@pytest.mark.parametrize("changes", CHANGES.values(), ids=CHANGES)
def test_each_case_is_what_it_would_be_alone(changes):
    studies, together, apart = studies_of(changes), Workspace(), Workspace()
    names = ["settlement", "pile_load", "pile_base_load", "moment_x", "contact_pressure"]
    for study, found in zip(studies, KIND.solve_together(studies, together, names), strict=True):
        for name, alone in KIND.solve(study, apart, names).values.items():
            assert found.values[name] == pytest.approx(alone, abs=1e-9 * np.abs(alone).max())
    assert (together.builds["common basis"], together.builds["substituted basis"]) == (1, 3)


def test_the_last_digits_do_not_depend_on_earlier_work():
    studies, used = studies_of({}), Workspace()
    list(KIND.solve_together(studies[::-1], used, []))
    fresh, later = (
        [
            outcome.values["settlement"]
            for outcome in KIND.solve_together(studies, w, ["settlement"])
        ]
        for w in (Workspace(), used)
    )
    assert np.array_equal(fresh, later)
