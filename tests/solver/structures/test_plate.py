"""The factorised free plate, and the recovery of moments."""

import numpy as np
import scipy.sparse

from helpers.mechanics import assert_close
from radier_solver.linalg.sparse_cholesky import TILE, SparseFactor
from radier_solver.mesh.generate import generate_mesh
from radier_solver.mesh.outline import Outline
from radier_solver.mesh.plan import Focus, MeshPlan
from radier_solver.structures.plate.elements import build_elements
from radier_solver.structures.plate.plate import Plate, elimination_of
from radier_solver.structures.plate.recovery import Recovery
from radier_solver.structures.plate.shapes import deflection_at

OUTLINE = Outline(((0, 0), (6, 0), (6, 4), (0, 4)))


def meshed():
    return generate_mesh(MeshPlan(OUTLINE, 1.0, (Focus(2, 1, 0.2),)))[0]


def test_sparse_factor_agrees_with_a_dense_solve():
    random = np.random.default_rng(0)
    root, readings, loads = (
        scipy.sparse.csr_array(random.normal(size=(n, 60)) * (random.random((n, 60)) < 0.1))
        for n in (60, 7, 2 * TILE + 3)
    )
    matrix = root @ root.T + scipy.sparse.eye_array(60)
    factor, inverse = SparseFactor.of(matrix), np.linalg.inv(matrix.toarray())
    assert_close(factor.solve(np.arange(60.0)), inverse @ np.arange(60.0), 1e-12)
    own, across = factor.flexibility(loads, readings)
    assert_close(own, loads @ inverse @ loads.T, 1e-12)
    assert_close(across, loads @ inverse @ readings.T, 1e-12)


def test_corner_forces_twist_a_free_plate_exactly():
    mesh = meshed()
    ones = np.ones(len(mesh.triangles))
    plate = Plate.assemble(mesh, build_elements(mesh, "dkt", 0.25, ones, 0 * ones))
    corners, signs = deflection_at(mesh, OUTLINE.rings[0]), np.array([1, -1, 1, -1])
    rows = corners @ plate.coefficients
    warp = signs @ plate.factorised(elimination_of(mesh)).flexibility(rows)[0] @ signs
    assert_close(warp, 6 * 4 / (2 * (1 - 0.25)), 1e-7)


def test_recovery_reproduces_a_linear_field_and_its_divergence():
    mesh = meshed()
    recovery, gradient = Recovery.of(mesh), np.array([[1, 2, 3], [-4, 5, 7]])
    corners = mesh.corners.reshape(-1, 2) @ gradient
    points = np.array([[0.0, 0.0], [2.1, 1.1], [5.3, 4.0]])
    assert_close(recovery.values @ corners, mesh.nodes @ gradient, 1e-9)
    assert_close(recovery.at(mesh, points) @ corners, points @ gradient, 1e-9)
    assert_close(recovery.shears(corners) / [1 + 7, 3 + 5], 1, 1e-9)
