"""Ground that takes no tension, by every method."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

import radier
from helpers import mechanics
from helpers.beams import (
    EI,
    PASTERNAK,
    Exact,
    beam,
    changed,
    contact_of,
    error_against,
    force,
    random_beam,
    solve,
)
from helpers.mechanics import SOIL, assert_close, seeded
from helpers.small_raft import ROOT

METHODS = ("pivoting", "primal", "dual", "ritz")
LIFTS = {"contact": "unilateral"}


def pereira(problem):
    return radier.load(ROOT / f"studies/pereira-{problem}/pereira-{problem}.toml")


@seeded(6)
@given(st.integers(0, 10**6), st.integers(0, 3))
def test_every_method_finds_the_exact_answer_for_a_random_beam(seed, supports):
    keys = random_beam(seed, supports)
    methods = [method for method in METHODS if supports > 1 or method != "dual"]
    results = [mechanics.solve(**changed(keys, method=method)) for method in methods]
    exact = Exact.lifting(keys, contact_of(results[0]))
    for result in results:
        assert error_against(result, exact) < 1e-4
        assert result.contact_pressure.min() >= 0


@pytest.mark.parametrize(("problem", "count"), [*enumerate([1, 1, 2, 1, 1, 1, 1], 1)])
def test_the_methods_agree_on_pereiras_problems(problem, count):
    """The numbers of contacts are those in his headings."""
    study = pereira(problem).with_values({"soil.subgrade_modulus": 400 if problem < 6 else 4e3})
    default = radier.solve(study)
    assert default.contact_count == count
    assert default.contact_fraction < 0.7
    for method in ["primal"] + ["dual"] * (problem < 6) + ["ritz"] * (not study.beam.GA):
        result = radier.solve(study.with_values({"beam.method": method, "beam.elements": 24}))
        assert_close(contact_of(result), contact_of(default), 1e-4)
        for name in ("settlement_max", "settlement_min", "moment_max", "contact_pressure_max"):
            assert_close(result[name], default[name], 1e-3)


@pytest.mark.parametrize("soil", [PASTERNAK, SOIL])
def test_the_methods_agree_on_other_ground(soil):
    keys = beam(9, [force(2, 100), force(8, 30)], None, [0, 5], soil=soil, elements=20, **LIFTS)
    default, *others = (mechanics.solve(**changed(keys, method=name)) for name in METHODS[:3])
    assert default.contact_count == 2
    for result in others:
        assert_close(result.settlement, default.settlement, 1e-8)


@pytest.mark.parametrize("method", ["pivoting", "primal", "ritz"])
@pytest.mark.parametrize("edge_distance", [3, 0.05])
def test_a_rigid_footing_bears_on_a_triangle(method, edge_distance):
    keys = {"EI": 1e15, "method": method, "elements": 12}
    result = solve(12, [force(edge_distance, 90)], 4e3, **keys, **LIFTS)
    assert_close(contact_of(result), [[0, 3 * edge_distance]], 1e-4)
    assert_close(result.contact_pressure_max, 60 / edge_distance, 1e-4)


@pytest.mark.parametrize("weight", [0, 0.1])
def test_a_very_long_beam(weight):
    """Exchanges alone would take a step for each wave of the bonded beam."""
    keys = beam(120, [force(50, 100), {"distributed": weight}], 4e3, probes=[40, 50, 51], **LIFTS)
    result = mechanics.solve(**keys)
    exact = Exact.lifting(keys, contact_of(result))
    assert len(exact.contact) == (3 if weight else 1)
    assert_close(contact_of(result), exact.contact, 1e-4)
    assert error_against(result, exact) < 1e-4


def test_a_weightless_beam_on_a_shear_layer():
    """Past the contact the beam is straight and the bed decays, and the two meet at one slope."""
    roots = np.roots([EI, 0, -1e3, 0, 4e3])

    def shape(reach):
        grown = np.exp(roots * reach)
        rows = [roots, EI * roots**3, roots**2 * grown, roots**3 * grown]
        parts = np.linalg.solve(rows, [0, 50, 0, 0])
        return parts.sum().real, (parts @ ((roots + 2) * grown)).real

    reach = brentq(lambda reach: shape(reach)[1], 0.3, 2)
    result = solve(12, [force(6, 100)], soil=PASTERNAK, **LIFTS)
    assert result.settlement_max.item() == pytest.approx(shape(reach)[0], rel=1e-4)
    assert result.contact_length.item() == pytest.approx(2 * reach, rel=0.01)


def test_kinks_between_elements_are_not_gaps_in_a_shear_layer():
    keys = {"soil": PASTERNAK | {"shear_parameter": 1e4}, "GA": 2e4, "element": "hermite"}
    result = solve(12, [force(6, 100), {"distributed": 1}], elements=40, **keys, **LIFTS)
    fine = solve(12, [force(6, 100), {"distributed": 1}], **keys | {"element": "cubic"}, **LIFTS)
    assert_close(contact_of(result), contact_of(fine), 0.01)


@pytest.mark.parametrize("method", ["pivoting", "primal"])
@pytest.mark.parametrize(("anchored", "loads"), [(False, [0, 20, 80]), (True, [-20, 100, 220])])
def test_a_rigid_beam_on_three_springs(method, anchored, loads):
    springs = [{"at": at, "stiffness": 1e4, "anchored": anchored} for at in (0, 5, 10)]
    result = solve(10, [force(9, sum(loads))], springs=springs, EI=1e14, method=method, **LIFTS)
    assert_close(result.spring_load, loads, 1e-6)
    assert result.spring_settlement[0] < 0


@pytest.mark.parametrize("method", METHODS)
def test_beams_that_press_nowhere(method):
    lifted = solve(12, [force(6, -10)], 4e3, [0, 12], method=method, elements=12, **LIFTS)
    assert lifted.settlement_min.item() == pytest.approx(-10 * 12**3 / (48 * EI))
    loads = [force(0, 10), force(7, 5), {"at": 7, "moment": 3}]
    still = solve(12, loads, 4e3, {0: "pin", 7: "fixed"}, method=method, **LIFTS)
    assert still.support_reaction.values == pytest.approx([10, 5])
    assert still.support_moment.values == pytest.approx([0, -3])
    assert lifted.contact_count == still.contact_count == 0


def test_ripples_of_the_series_behind_a_fixed_support_are_not_contact():
    result = solve(12, [force(6, 100)], 4e3, {2: "fixed", 5: "pin"}, method="ritz", **LIFTS)
    assert result.contact_start.values == pytest.approx([5])


def test_lemkes_rounding_on_a_very_soft_bed_is_mended():
    keys = changed(random_beam(200, decays=(0.01, 0.5)), method="primal")
    result = mechanics.solve(**keys)
    assert error_against(result, Exact(keys, contact_of(result))) < 1e-6


@pytest.mark.parametrize(
    ("loads", "keys", "message"),
    [
        ([force(6, 1)], {"bed": None}, "free to fall"),
        ([force(6, 1)], {"supports": [0], "contact": "none"}, "free to turn"),
        ([force(6, -1)], LIFTS, "lifts off: its loads add up to -1 kN"),
        ([force(6, 1), {"at": 6, "moment": 7}], LIFTS, "overturns about x = 12 m: .* x = 13 m"),
        ([force(6, -1)], LIFTS | {"supports": [0]}, "overturns about x = 0 m"),
        ([force(0, -1), force(12, -1)], LIFTS | {"supports": [6]}, "free to rock"),
    ],
)
def test_a_beam_that_cannot_stand_has_no_solution(loads, keys, message):
    with pytest.raises(radier.NoSolutionError, match=message):
        solve(12, loads, **{"bed": 4e3} | keys)
