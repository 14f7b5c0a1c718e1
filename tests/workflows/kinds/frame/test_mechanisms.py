"""What is left free on purpose works; a mechanism is named."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import radier
from helpers.frames import EA, EI, GJ, SECTION, solve

SPAN = {"A": [0, 0, 0], "B": [4, 0, 0]}
PORTAL = {"A": [0, 0, 0], "B": [0, 0, 4], "C": [4, 0, 4], "D": [4, 0, 0]}
PINS = {"A": "ux uy uz", "D": "ux uy uz"}
BAR, DOWN, SWAY = {"EA": EA}, {"node": "B", "fz": -10}, {"node": "B", "fx": 10}
BALLS = {"releases": {"start": ["ry", "rz"], "end": ["ry", "rz"]}}
TURNS = [Rotation.identity(), Rotation.from_euler("z", 31, degrees=True), Rotation.random(rng=1)]


def turned(turn, nodes, load):
    force = turn.apply([load.get(key, 0) for key in ("fx", "fy", "fz")])
    load = {"node": load["node"]} | dict(zip(("fx", "fy", "fz"), force, strict=True))
    return {name: turn.apply(at) for name, at in nodes.items()}, load


@pytest.mark.parametrize("turn", TURNS)
@pytest.mark.parametrize("section", [BAR, SECTION | BALLS])
def test_a_plane_truss_in_any_plane(turn, section):
    nodes, load = turned(turn, PORTAL, SWAY)
    result = solve(nodes, "AB BC CD AC", PINS, load, section=section)
    assert result.axial_force[:, 0].values == pytest.approx([0, -10, -10, 10 * 2**0.5], abs=1e-9)


@pytest.mark.parametrize("turn", TURNS)
@pytest.mark.parametrize("torsion", [{}, {"GJ": GJ}])
def test_a_pinned_portal_in_any_plane(turn, torsion):
    nodes, load = turned(turn, PORTAL, SWAY)
    result = solve(nodes, "AB BC CD", PINS, load, section={"EA": 1e13, "EI": EI} | torsion)
    assert result.displacement_max >= 10 * 4**3 / (4 * EI) * (1 - 1e-9)
    assert np.hypot(result.moment_y, result.moment_z)[0, -1] == pytest.approx(20)


@pytest.mark.parametrize("section", [SECTION, {"EI": EI}])
def test_crossing_beams_held_only_vertically(section):
    nodes = {"O": [0, 0, 0], "A": [3, 4, 0], "B": [-3, -4, 0], "C": [5, 0, 0], "D": [-5, 0, 0]}
    load = {"node": "O", "vertical": 10}
    result = solve(nodes, "OA OB OC OD", dict.fromkeys("ABCD", "uz"), load, section=section)
    assert result.node_uz[0] == pytest.approx(-5 * 10**3 / (48 * EI))


def test_a_beam_that_could_spin_on_its_pins():
    load = {"member": "A-B", "qy": 3, "qz": 4}
    result = solve(SPAN, "AB", {"A": "ux uy uz", "B": "uy uz"}, load)
    assert result.displacement_max == pytest.approx(5 * 5 * 4**4 / (384 * EI))


def test_a_space_truss_whose_bars_could_spin():
    nodes = {"A": [1, 0, 0], "C": [0, 1, 0], "D": [0, 0, 1], "B": [0, 0, 0]}
    supports = dict.fromkeys("ACD", "ux uy uz")
    result = solve(nodes, "AB CB DB AC", supports, DOWN | SWAY, section=SECTION | BALLS)
    assert result.axial_force[:, 0].values == pytest.approx([-10, 0, 10, 0], abs=1e-9)


@pytest.mark.parametrize(
    ("arguments", "section", "message"),
    [
        ((SPAN, "AB", {"A": "ux uy uz"}, DOWN), SECTION, r"node B is free to move along z \(uz\)"),
        ((SPAN, "AB", {}, DOWN), SECTION, "node [AB] is free to move"),
        ((SPAN, "AB", {"A": ""}, DOWN), BAR, "node B is free to move along z"),
        ((SPAN, "AB", {"A": ""}, {"node": "B", "mx": 1}), {"EI": EI}, "node B .* turn about x"),
        ((SPAN, "AB", {"A": "uz", "B": "uz"}, {"node": "B", "my": 1}), SECTION, "along x"),
        ((SPAN, "AB", {"A": "ux uz", "B": "uz"}, {"node": "B", "mx": 1}), SECTION, "about x"),
        ((PORTAL, "AB BC CD", PINS, SWAY), BAR, "node [BC] is free to move along x"),
        ((PORTAL, "AB BC CD", PINS, DOWN), BAR, "node [BC] is free to move along x"),
        ((PORTAL, "AB BC CD", PINS, DOWN), SECTION | BALLS, "node [BC] is free to move along x"),
        ((PORTAL, "AB BC CD", PINS, SWAY | {"fy": 0.01}), SECTION, "node [BC] .* along y"),
        ((SPAN, "AB", {"A": ""}, {"member": "A-B", "qx": 1}), {"EI": EI}, "member A-B .* EA"),
    ],
)
def test_a_mechanism_is_named(arguments, section, message):
    with pytest.raises(radier.NoSolutionError, match=f"mechanism: .*{message}"):
        solve(*arguments, section=section)


@pytest.mark.parametrize("seed", range(5))
def test_a_mechanism_that_rounding_hides(seed):
    nodes, load = turned(Rotation.random(rng=seed), PORTAL, SWAY)
    with pytest.raises(radier.NoSolutionError, match=r"node [BC] is free to move"):
        solve(nodes, "AB BC CD", PINS, load, section=BAR)
