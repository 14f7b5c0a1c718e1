"""Taking a foundation through stages: whole, in steps, back again, and too far."""

import math
from dataclasses import replace

import numpy as np
import pytest

from helpers.foundations import RAFT, SMALL, assembly_of, fixed, foundation, on_bed, pile, piles
from helpers.mechanics import assert_close
from radier_solver.errors import CollapseError
from radier_solver.foundation.analysis.driver import Analysis
from radier_solver.foundation.analysis.loading import Stage
from radier_solver.foundation.model import AreaLoad
from radier_solver.foundation.results.response import Response

LIMITED = piles(shaft_limit=20.0, base_limit=500.0)
LIFTING = replace(RAFT, contact="unilateral", bearing_limit=90.0)


def states(model, *factors):
    return list(Analysis(assembly_of(model)).run(0, [Stage(factor) for factor in factors]))


def slipping_spring():
    """A rigid raft on a bed of 240 MN/m in all, with a central spring of 80 MN/m that slips at
    300 kN, under 2,400 kN."""
    spring = pile(0.0, 0.0, 10.0, spring=8e4, perimeter=2.0, shaft_limit=15.0, base_limit=0.0)
    loads = {"loads": (AreaLoad(),), "intensities": np.array([[50.0]])}
    return on_bed(raft=replace(RAFT, thickness=None), piles=(spring,), **loads)


def test_one_stage_is_that_multiple_of_the_load_put_on_in_proportion():
    model = foundation(piles=LIMITED, raft=LIFTING)
    (staged,) = states(model, 1.4)
    (whole,) = Analysis(assembly_of(replace(model, intensities=1.4 * model.intensities))).run()
    assert staged.plastic is None
    assert staged.active.any()
    assert_close(staged.forces, whole.forces, 1e-9)
    assert_close(staged.movement, whole.movement, 1e-9)


def test_a_linear_foundation_follows_its_load_and_keeps_nothing():
    full, reversed_, none = states(fixed(), 1, -0.5, 0)
    assert_close(reversed_.forces, -0.5 * full.forces, 1e-9)
    assert np.abs(none.forces).max() < 1e-9 * np.abs(full.forces).max()


@pytest.mark.parametrize("build", [foundation, fixed])
def test_steps_agree_with_the_whole_under_a_load_that_only_grows(build):
    model = build(piles=LIMITED)
    (whole,), (*_, stepped) = states(model, 1.0), states(model, 0.4, 1.0)
    assert stepped.plastic.permanent.any()
    assert_close(stepped.forces, whole.forces, 1e-7)
    assert_close(stepped.movement, whole.movement, 1e-7)


def test_unloading_is_elastic_and_leaves_the_set_of_two_springs_side_by_side():
    loaded, unloaded, again = map(Response, states(slipping_spring(), 1, 0, 1))
    settlement = (2400 - 300) / 2.4e5
    left = settlement - 2400 / (2.4e5 + 8e4)
    for response, moved, force in (
        (loaded, settlement, 300),
        (unloaded, left, -2.4e5 * left),
        (again, settlement, 300),
    ):
        assert response.head_settlements == pytest.approx([moved], rel=1e-6)
        assert response.head_loads == pytest.approx([force], rel=1e-6)


def test_a_gap_that_opened_closes_again_with_no_set():
    model = foundation(piles=(), raft=replace(RAFT, contact="unilateral", bearing_limit=1e5))
    model = replace(model, intensities=np.array([[2.0, 700.0]]))
    loaded, half = states(model, 1, 0.5)
    assert (loaded.forces == 0).sum() > 10
    assert not half.plastic.permanent.any()
    assert_close(half.movement, loaded.movement / 2, 1e-7)


@pytest.mark.parametrize(("path", "limit"), [((1, 3), 2.125), ((1, -0.2), -0.125)])
def test_a_path_past_collapse_is_refused_before_any_step(path, limit):
    """It can carry 48 m² × 100 kPa + 300 kN downward, and 300 kN upward."""
    model = slipping_spring()
    model = replace(model, raft=replace(model.raft, contact="unilateral", bearing_limit=100.0))
    with pytest.raises(CollapseError, match=f"reaches {path[1]} .* at {limit} times") as caught:
        Analysis(assembly_of(model, SMALL)).run(0, [Stage(factor) for factor in path])
    assert math.isclose(caught.value.load_factor, abs(limit), rel_tol=1e-6)
