import pytest

import radier
from helpers.small_raft import small_study


def test_the_error_estimate_brackets_the_true_error_of_a_rigid_square():
    study = radier.Study(
        soil={"modulus": 3e4, "poisson": 0.3},
        raft={"rectangle": [10, 10], "rigid": True, "mesh_size": 2},
        loads=[{"pressure": 100}],
    )
    meshes = radier.converge(study)
    true_error = abs(meshes.settlement_max[0] - 0.86783 * 1e4 * (1 - 0.3**2) / (3e4 * 10))
    assert meshes.raft_mesh_size[0] == 2
    assert true_error <= meshes.settlement_max_error <= 3 * true_error


def test_meshes_that_hardly_differ_are_no_evidence():
    with pytest.warns(radier.RadierWarning, match="differ too little"):
        radier.converge(small_study({"raft.mesh_size": 30}))


def test_piles_alone_have_no_mesh():
    study = radier.Study(
        soil={"modulus": 3e4, "poisson": 0.3},
        piles={"positions": [[0, 0]], "length": 10, "diameter": 0.5},
        loads=[{"at": [0, 0], "vertical": 1}],
    )
    with pytest.raises(radier.InputError, match="no mesh"):
        radier.converge(study)
