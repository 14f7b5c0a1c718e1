"""Beams that stay on their ground, or have none, against exact solutions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from helpers import mechanics
from helpers.beams import EI, Exact, beam, changed, error_against, force, random_beam, solve
from helpers.mechanics import assert_close, seeded

SEEDS = st.integers(0, 10**6)
ELEMENTS = ("hermite", "linear", "quadratic", "cubic")


@pytest.mark.parametrize(
    ("element", "layer"),
    [*((name, 0) for name in (None, *ELEMENTS)), (None, 3), ("quadratic", 0.1), ("cubic", 3)],
)
@seeded(3)
@given(seed=SEEDS)
def test_random_beams_meet_the_differential_equation(seed, element, layer):
    keys = changed(random_beam(seed), contact="bilateral")
    length, rigidity, bed = keys["beam"]["length"], keys["beam"]["EI"], keys["soil"]
    if element:
        keys = changed(keys, element=element, GA=100 * rigidity / length**2)
    if layer:
        shear = layer * (bed["subgrade_modulus"] * rigidity) ** 0.5
        bed |= {"model": "pasternak", "shear_parameter": shear}
    stiffnesses = {"stiffness": rigidity / length**3, "rotational_stiffness": rigidity / length}
    keys["springs"] = [{"at": 0.3 * length, **stiffnesses}]
    keys["supports"] += [{"at": 0.7 * length, "type": "guided"}] * (seed % 2)
    keys["supports"] += [{"at": 0.9 * length, "settlement": 1e-3}] * (seed % 3 == 0)
    result, exact = mechanics.solve(**keys), Exact(keys)
    assert error_against(result, exact) < 1e-3
    carried = result.soil_reaction + result.spring_load.sum()
    if keys["supports"]:
        assert_close([result.support_reaction, result.support_moment], exact.reactions, 1e-3)
        carried += result.support_reaction.sum()
    assert carried.item() == pytest.approx(result.total_load.item(), rel=1e-8)


def test_signs_of_a_cantilever():
    result = solve(4, [force(4, 10)], supports={0: "fixed"}, probes=[0, 4], GA=2e4)
    assert result.probe_settlement.values == pytest.approx([0, 640 / (3 * EI) + 40 / 2e4])
    assert result.probe_rotation.values == pytest.approx([0, 160 / (2 * EI)])
    assert result.probe_moment.values == pytest.approx([-40, 0])
    assert result.probe_shear.values == pytest.approx([10, 10])
    assert [result.support_reaction.item(), result.support_moment.item()] == pytest.approx(
        [10, -40]
    )


def test_loads_and_rotations_have_the_axes_of_a_frame():
    loads = [{"fz": -10, "my": 7}]
    ours = solve(4, [loads[0] | {"at": 4}], supports={0: "fixed"}, probes=[4])
    frame = mechanics.solve(
        kind="frame",
        nodes={"A": [0, 0, 0], "B": [4, 0, 0]},
        members=[{"nodes": ["A", "B"], "EA": 1e6, "EI": EI}],
        supports=[{"node": "A", "fix": ["ux", "uz", "ry"]}],
        loads=[loads[0] | {"node": "B"}],
    )
    assert ours.probe_rotation.item() == pytest.approx(frame.node_ry[1].item())
    assert ours.support_moment.item() == pytest.approx(frame.reaction_my.item())


def test_extremes_are_found_between_the_nodes():
    """A propped cantilever, in a single element."""
    result = solve(8, [{"distributed": 3}], supports={0: "fixed", 8: "roller"}, elements=1)
    assert result.moment_max.item() == pytest.approx(9 * 3 * 8**2 / 128)
    assert result.moment_min.item() == pytest.approx(-3 * 8**2 / 8)
    sag = (39 + 55 * 33**0.5) / 65536
    assert result.settlement_max.item() == pytest.approx(sag * 3 * 8**4 / EI)


def test_measures_of_a_tilted_arc():
    keys = beam(10, [{"at": 0, "moment": 2}, {"at": 10, "moment": -2}], supports=[0, 10])
    keys["supports"][1]["settlement"] = "20 mm"
    result, curvature = mechanics.solve(**keys), 2 / EI
    assert result.tilt.item() == pytest.approx(0.002)
    assert result.angular_distortion.item() == pytest.approx(curvature * 10 / 2)
    assert result.deflection_ratio.item() == pytest.approx(curvature * 10 / 8)
    assert result.settlement_mean.item() == pytest.approx(0.01 + curvature * 10**2 / 12)


def test_a_pressure_acts_over_the_width_and_a_thickness_gives_the_rigidity():
    section = {"length": 6, "width": 2, "thickness": 0.5, "modulus": "24 GPa"}
    result = mechanics.solve(**beam(6, [{"pressure": 50}], supports=[0, 6]) | {"beam": section})
    assert result.settlement_max.item() == pytest.approx(5 * 100 * 6**4 / (384 * 5e5))
    assert result.concrete_volume.item() == pytest.approx(6)
    bedded = solve(6, [{"pressure": 50}], 1e4, width=2)
    assert_close(bedded.settlement, 0.005, 1e-9)
    assert_close(bedded.contact_pressure, 50, 1e-9)
    assert_close(bedded.reaction, 100, 1e-9)


@pytest.mark.parametrize("element", ELEMENTS)
@pytest.mark.parametrize("slenderness", [1e4, 1e14])
def test_no_element_locks(element, slenderness):
    keys = {"element": element, "elements": 16, "GA": slenderness * EI / 10**2}
    result = solve(10, [force(5, 1)], supports=[0, 10], **keys)
    assert result.settlement_max.item() == pytest.approx(10**3 / (48 * EI), rel=0.005)


@pytest.mark.parametrize(
    ("element", "order"), [(None, 4), ("linear", 2), ("quadratic", 4), ("cubic", 6)]
)
def test_rate_of_convergence(element, order):
    shear = {"element": element, "GA": 2e4} if element else {}
    keys = beam(6, [force(3, 100)], 4e3, probes=[3], **shear)
    exact = Exact(keys)([3])[0, 0]
    coarse, fine = (
        mechanics.solve(**changed(keys, elements=count)).probe_settlement.item() - exact
        for count in (12, 24)
    )
    assert np.log2(abs(coarse / fine)) == pytest.approx(order, abs=0.3)


def test_a_node_on_a_jump_comes_twice():
    result = solve(4, [force(1, 8)], supports=[0, 4], probes=[1], elements=4)
    assert result.node_x.values.tolist() == [0, 1, 1, 2, 3, 4]
    assert result.shear.values == pytest.approx([6, 6, -2, -2, -2, -2])
    assert result.probe_shear.item() == pytest.approx(-2)
