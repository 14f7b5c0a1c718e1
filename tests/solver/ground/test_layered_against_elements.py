"""Hard profiles against axisymmetric finite elements, which share nothing with the Hankel method.

Their pile is a solid cylinder, whereas the solver's is a bar that loads the ground only vertically.
"""

import math

import numpy as np
import pytest

from helpers.mechanics import CONCRETE, boundaries_of
from helpers.piles import (
    between_piles,
    divide_piles,
    own_flexibility,
)
from helpers.solid_pile import SolidPile
from radier_solver.ground.layered import LayeredSoil
from radier_solver.ground.profile import Layer
from radier_solver.structures.pile.pile import Pile

INF = math.inf
CRUST = (Layer(3, 2e5, 0.3), Layer(15, 4e3, 0.5), Layer(INF, 8e4, 0.3))
ROCK = (Layer(20, 1e4, 0.4), Layer(INF, 1e7, 0.25))
GIBSON = (Layer(INF, 0, 0.3, 2e3),)
SEAM = (Layer(3, 1e6, 0.3), Layer(0.2, 1e3, 0.5), Layer(50, 1e6, 0.3))


@pytest.mark.parametrize("layers", [CRUST, ROCK, SEAM], ids=["crust", "rock", "soft seam"])
def test_rigid_circle(layers, circle):
    flexibility = LayeredSoil(layers).patch_flexibility(circle(10.0))
    stiffness = np.linalg.solve(flexibility, np.ones(len(flexibility))).sum()
    # Both meshes err by a few tenths of a per cent at the edge, in opposite directions.
    assert 1 / stiffness == pytest.approx(SolidPile(layers, 10.0, 0.0).settlement(), rel=0.01)


# A solid pile also holds a crust radially and against bending, which makes it 1.2 % stiffer, and
# these elements are themselves 0.4 % too stiff for a crust.
@pytest.mark.parametrize(
    ("layers", "length", "diameter", "base_diameter", "tolerance"),
    [
        (CRUST, 12, 0.6, None, 0.02),
        (ROCK, 20, 0.8, None, 0.01),
        (ROCK, 21, 0.8, None, 0.01),
        (GIBSON, 20, 0.8, None, 0.01),
        ((Layer(10, 1e4, 0.4), Layer(30, 6e4, 0.3)), 10, 0.8, 3.2, 0.01),
    ],
    ids=["through a crust", "on rock", "rock socket", "zero surface modulus", "enlarged base"],
)
def test_single_pile(layers, length, diameter, base_diameter, tolerance):
    shape = Pile(0, 0, length, diameter, base_diameter or diameter)
    pile, axial = divide_piles([shape], boundaries_of(layers)), CONCRETE * math.pi * diameter**2 / 4
    flexibility = between_piles(LayeredSoil(layers), pile) + own_flexibility(pile, 1.0) / axial
    stiffness = np.linalg.solve(flexibility, np.ones(len(flexibility))).sum()
    expected = SolidPile(layers, diameter / 2, length).settlement(
        base_diameter and base_diameter / 2
    )
    assert 1 / stiffness == pytest.approx(expected, rel=tolerance)
