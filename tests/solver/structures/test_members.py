import numpy as np
import pytest

from radier_solver.structures import members

LENGTH, EI = 3.0, 2e4
pytestmark = pytest.mark.parametrize("ga", [np.inf, 5e3])


def cantilever(ga, loads):
    shear = members.shear_ratio(LENGTH, EI, ga)
    return np.linalg.solve(members.stiffness(LENGTH, EI, shear)[2:, 2:], loads(shear)[2:])


def test_a_force_in_the_span_moves_a_cantilever_as_by_hand(ga):
    a = 1.2
    tip = cantilever(ga, lambda shear: members.deflection_shapes(a / LENGTH, LENGTH, shear))
    assert tip == pytest.approx([a**2 * (3 * LENGTH - a) / (6 * EI) + a / ga, a**2 / (2 * EI)])


def test_a_moment_in_the_span_moves_a_cantilever_as_by_hand(ga):
    a = 1.2
    tip = cantilever(ga, lambda shear: members.rotation_shapes(a / LENGTH, LENGTH, shear))
    assert tip == pytest.approx([a * (LENGTH - a / 2) / EI, a / EI])


def test_rigid_movements_take_no_force(ga):
    lengths = np.array([1.0, 2.5])
    matrices = members.stiffness(lengths, EI, members.shear_ratio(lengths, EI, ga))
    for length, matrix in zip(lengths, matrices, strict=True):
        assert matrix @ [2, 1, 2 + length, 1] == pytest.approx(0, abs=1e-9)
        assert matrix == pytest.approx(matrix.T)
