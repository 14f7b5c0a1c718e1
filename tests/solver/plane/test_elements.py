import numpy as np
import pytest

from radier_solver.plane.elements import Elasticity, stiffness
from radier_solver.plane.shape_functions import SHAPES

CORNERS = np.array([[0.0, 0.0], [2.0, 0.3], [2.4, 1.9], [-0.2, 1.2]])
pytestmark = pytest.mark.parametrize("count", SHAPES)


def distorted(count):
    shape = SHAPES[count]
    x, y = CORNERS[: shape.corners].T
    area = (x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2
    return SHAPES[shape.corners].values(shape.nodes) @ CORNERS[: shape.corners], area


@pytest.mark.parametrize("poisson", [0.2, 0.49])
def test_only_the_three_rigid_movements_are_free(count, poisson):
    matrix = stiffness(distorted(count)[0][None], Elasticity.plane_strain(1.0, poisson))[0]
    assert matrix == pytest.approx(matrix.T)
    values = np.linalg.eigvalsh(matrix)
    assert values[:3] == pytest.approx(0, abs=1e-12)
    assert values[3] > 1e-2


@pytest.mark.parametrize("poisson", [0.2, 0.49])
def test_uniaxial_stress_stores_the_energy_of_hookes_law(count, poisson):
    nodes, area = distorted(count)
    for material, strains in [
        (Elasticity.plane_stress(7.0, poisson), [1, -poisson]),
        (Elasticity.plane_strain(7.0, poisson), [1 - poisson**2, -poisson * (1 + poisson)]),
    ]:
        moved = (nodes * strains).ravel() / 7
        work = moved @ stiffness(nodes[None], material, 0.3)[0] @ moved
        assert work == pytest.approx(strains[0] / 7 * area * 0.3)
