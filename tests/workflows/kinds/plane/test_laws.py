"""What must hold for any plane body."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import radier
from helpers.mechanics import assert_close, seeded
from helpers.plane_bodies import BOTH, ELEMENTS, ROLLERS, E, block, region, solve, stresses

BASE = [{"edge": "bottom", "fix": BOTH}]
WEIGHT = {"unit_weight": 20}
WEDGE = np.array([[0, 0], [5, 0], [1.5, 6], [0, 6]])


def shapes(low, high):
    centres = st.tuples(st.integers(-3, 3), st.integers(low, high))
    return st.one_of(
        st.fixed_dictionaries({"radius": st.sampled_from([1, 1.5, 2]), "centre": centres}),
        st.fixed_dictionaries(
            {"rectangle": st.tuples(*[st.integers(1, 4)] * 2), "centre": centres}
        ),
        centres.map(lambda centre: {"outline": (WEDGE / 2 + centre).tolist()}),
    )


@seeded(10)
@given(st.lists(shapes(-4, -2), max_size=1), shapes(1, 3), st.sampled_from(ELEMENTS))
def test_pressure_all_round_any_drawing_is_uniform(inclusions, hole, element):
    """Whole-number sizes make the shapes touch, graze and cross in every way."""
    others = [region(**shape) for shape in inclusions]
    slab = block(14, 8.5, (-7, -1.5), holes=[hole | {"name": "rim"}])
    regions = [block(14, 14, (-7, -7)), *others, slab]
    load = {"edge": ["top", "right", "rim"], "pressure": 5}
    result = solve(regions, ROLLERS, load, element=element, mesh_size=2)
    assert np.allclose(stresses(result), [-5, -5, 0], atol=1e-5)


def test_circles_that_touch_each_other_and_an_edge():
    regions = [block(8, 4), region(radius=1, centre=[3, 1]), region(radius=1, centre=[5, 1])]
    result = solve(regions, ROLLERS, {"edge": "top", "pressure": 5}, mesh_size=1)
    assert np.allclose(stresses(result), [0, -5, 0], atol=1e-5)
    assert result.volume == pytest.approx(32)


def test_reciprocity_between_regions_of_different_stiffness():
    regions = [region(outline=WEDGE), block(1, 2, (1, 1), modulus=50 * E, thickness=0.3)]
    a, b = [0.5, 5], [3, 1]
    loads = {"at": a, "fx": 1, "case": "a"}, {"at": b, "fy": 1, "case": "b"}
    cases = {"a": {"a": 1}, "b": {"b": 1}, "both": {"a": 2, "b": -3}}
    result = solve(regions, BASE, *loads, probes=[a, b], combinations=cases, mesh_size=1)
    assert result.probe_uy[0, 1] == pytest.approx(float(result.probe_ux[1, 0]), rel=1e-9)
    assert_close(result.stress_xy[2], 2 * result.stress_xy[0] - 3 * result.stress_xy[1], 1e-9)


def test_survey_coordinates_change_nothing():
    def dam(origin):
        outline = WEDGE + origin
        water = {"line": outline[[3, 0]], "pressure": [0, 60]}
        return solve([region(outline=outline)], BASE, WEIGHT, water, probes=outline[2:])

    near, far = dam(0), dam(np.array([512345.678, 7123456.789]))
    assert_close(stresses(far), stresses(near), 1e-9)
    assert [near.reaction_fx[0], near.reaction_fy[0]] == pytest.approx([-180, 20 * 19.5])
    assert_close(far.reaction_mz, near.reaction_mz, 1e-9)


def test_a_point_typed_to_the_millimetre_is_on_a_sloping_edge():
    face = {"line": [[50, 0], [38.333, 20]], "pressure": 1}
    result = solve([region(outline=10 * WEDGE)], BASE, face)
    assert result.reaction_fx[0] == pytest.approx(20, rel=1e-4)


def test_a_footing_a_billion_times_stiffer_than_the_ground():
    def settlement(modulus):
        regions = [block(20, 10, (-10, -10), poisson=0.5), block(2, 1, (-1, 0), modulus=modulus)]
        return solve(regions, BASE, {"edge": "top", "vertical": 200}, plane="strain").settlement_max

    assert settlement(1e9 * E) == pytest.approx(float(settlement(1e5 * E)), rel=1e-4)


def test_the_greatest_stress_does_not_follow_the_mesh_into_a_corner():
    wall = [block(4, 6, holes=[{"rectangle": [1, 1], "centre": [2, 2]}])]
    coarse, fine = (solve(wall, BASE, {"edge": "top", "fx": 1}, mesh_size=h) for h in (0.6, 0.3))
    assert fine.stress_major.max() > 1.2 * coarse.stress_major.max()
    assert fine.tension_max == pytest.approx(float(coarse.tension_max), rel=0.02)


def test_supports_that_move_together_strain_nothing():
    moved = {"edge": "bottom", "ux": 0.01}, {"edge": "left", "ux": 0.01}
    result = solve([block(2, 1)], [*BASE, ROLLERS[0]], *moved)
    assert np.allclose(result.ux, 0.01)
    assert result.von_mises_max < 1e-8


def test_a_three_hinged_arch_stands():
    halves = [region(outline=[[-4 * s, 0], [0, 3], [-4 * s, 2]]) for s in (1, -1)]
    pins = [{"at": [x, 0], "fix": BOTH} for x in (-4, 4)]
    result = solve(halves, pins, {"at": [0, 3], "vertical": 6}, mesh_size=0.5)
    assert result.reaction_fx.values == pytest.approx([4, -4])
    assert "2 pieces that share no side" in result.warnings


@pytest.mark.parametrize(
    ("others", "supports", "message"),
    [
        ([], [ROLLERS[1]], r"along x \(ux\) as its piece slides"),
        ([], [{"at": [0, 0], "fix": BOTH}], r"at \(2, .*along y \(uy\) as its piece turns"),
        ([], [{"edge": "bottom", "fix": "ux"}, {"edge": "left", "fix": "uy"}], "turns"),
        ([block(2, 1, (0, 1.01))], BASE, "slides"),
        ([block(2, 1, (2, 1))], BASE, r"at \(4, .*turns"),
    ],
)
def test_a_mechanism_is_named(others, supports, message):
    with pytest.raises(radier.NoSolutionError, match=message):
        solve([block(2, 1), *others], supports, WEIGHT, mesh_size=0.5)


def test_what_rounding_would_spoil_is_refused():
    regions = [block(2, 1, modulus=1e-9), block(1, 1, (0, 1), modulus=1e15)]
    with pytest.raises(radier.NoSolutionError, match="lost in rounding"):
        solve(regions, BASE, WEIGHT, mesh_size=0.5)
