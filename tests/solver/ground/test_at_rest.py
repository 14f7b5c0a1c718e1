import math

import numpy as np
import pytest

from radier_solver.ground.at_rest import StressAtRest

# 3 m of fill at 18 kN/m³ over clay at 20, with water 2 m down.
GROUND = StressAtRest((3.0,), (18.0, 20.0), (1.0, 2.0), 2.0)


def test_stresses_match_a_hand_calculation():
    depths = [0, 2, 3, 10]
    assert GROUND.total(depths) == pytest.approx([0, 36, 54, 194])
    assert GROUND.pore(depths) == pytest.approx([0, 0, 9.81, 78.48])
    assert GROUND.effective(depths) == pytest.approx([0, 36, 44.19, 115.52])
    assert GROUND.greatest(depths) == pytest.approx([0, 36, 88.38, 231.04])


def test_under_a_pit_only_the_submerged_weight_below_its_floor_is_left():
    assert GROUND.effective([1, 5, 15], dug=5) == pytest.approx([0, 0, 101.9])


def test_an_unknown_weight_spoils_only_the_stresses_below_it():
    stresses = StressAtRest((3.0,), (18.0, math.nan), (1.0, 1.0)).effective([3, 4])
    assert stresses[0] == 54
    assert np.isnan(stresses[1])
