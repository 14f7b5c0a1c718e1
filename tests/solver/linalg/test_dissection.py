"""The factorisation of large frames."""

import numpy as np
import pytest
import scipy.sparse
from scipy.spatial import KDTree

import radier
from benchmarks.frames import building
from helpers import mechanics
from radier_solver.frame import equilibrium
from radier_solver.linalg.dissection import DissectedFactor


@pytest.mark.parametrize("shape", ["cloud", "flat", "islands", "hub", "scrambled"])
def test_it_solves_whatever_the_links(shape):
    random, count = np.random.default_rng(0), 900
    places = random.random((count, 3)) * [1, 1, shape != "flat"]
    places[: count // 2, 0] += 5 * (shape == "islands")
    rows, columns = np.repeat(np.arange(count), 6), KDTree(places).query(places, 6)[1].ravel()
    if shape == "hub":
        columns[::6] = 0
    if shape == "scrambled":
        random.shuffle(places)
    links = scipy.sparse.csr_array((random.normal(size=len(rows)), (rows, columns)), (count, count))
    matrix = links + links.T + scipy.sparse.diags_array(abs(links + links.T).sum(axis=1) + 1)
    right = random.normal(size=count)
    assert matrix @ DissectedFactor.of(matrix, places).solve(right) == pytest.approx(right)


def test_a_building_is_solved_alike_and_its_mechanism_is_still_named(monkeypatch):
    keys = building(3, 3, 6)
    expected = mechanics.solve(**keys)
    monkeypatch.setattr(equilibrium, "DISSECTED", 0)
    mechanics.assert_close(mechanics.solve(**keys).node_ux, expected.node_ux, 1e-10)
    sliding = [support | {"fix": ["uy", "uz"]} for support in keys["supports"]]
    with pytest.raises(radier.NoSolutionError, match="ux"):
        mechanics.solve(**keys | {"supports": sliding})
