"""Each way of finding the contact, on its own: in a solve, exchanges would mend a small slip."""

import numpy as np
import pytest

from helpers.beams import random_beam
from radier.kinds.beam.build import solver_beam, solver_loads
from radier.kinds.registry import study_from
from radier_solver.beam.complementarity import dual_contact, primal_contact
from radier_solver.beam.pivoting import interior_guesses
from radier_solver.beam.solve import respond
from radier_solver.workspace import Workspace


def last_interior_guess(equations):
    return list(interior_guesses(equations))[-1]


@pytest.mark.parametrize("find", [primal_contact, dual_contact, last_interior_guess])
@pytest.mark.parametrize("seed", range(3))
def test_the_same_contact_is_found(find, seed):
    keys = random_beam(seed, supports=2, decays=(6, 12))
    keys["springs"] = [{"at": keys["output"]["probes"][0], "stiffness": 1e4}]
    study = study_from(keys).with_values({"beam.elements": 16, "supports.0.settlement": 1e-4})
    response = respond(solver_beam(study), solver_loads(study), Workspace())
    forces = response.state.forces
    assert 0 < response.touching.sum() < len(forces)
    found = response.equations.solve(find(response.equations))
    assert found.forces == pytest.approx(forces, abs=1e-8 * np.abs(forces).max())
