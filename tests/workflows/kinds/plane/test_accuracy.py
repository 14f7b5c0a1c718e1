"""Plane bodies against closed forms, and against the layered soil model."""

import numpy as np
import pytest

import radier
from helpers import mechanics
from helpers.mechanics import assert_close
from helpers.plane_bodies import BOTH, ROLLERS, E, block, region, solve, stresses
from helpers.small_raft import ROOT
from radier_solver.plane.shape_functions import SHAPES

STATES = [("stress", 0.3), ("strain", 0.5)]
# MacNeal and Harder's (1985) patch of five distorted quadrilaterals.
PATCH = [[0, 0], [24, 0], [24, 12], [0, 12], [4, 2], [18, 3], [16, 8], [8, 8]]
QUADS = [[0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7], [4, 5, 6, 7]]


def patch(*counts):
    """Its quadrilaterals take each type in turn, and every other one runs clockwise."""
    nodes, elements = {tuple(map(float, point)): index for index, point in enumerate(PATCH)}, []
    for index, quad in enumerate(QUADS):
        shape, quad = SHAPES[counts[index % len(counts)]], quad[:: (-1) ** index]
        for corners in [quad] if shape.corners == 4 else [quad[:3], [*quad[2:], quad[0]]]:
            places = SHAPES[shape.corners].values(shape.nodes) @ np.take(PATCH, corners, axis=0)
            elements.append([nodes.setdefault(tuple(p), len(nodes)) for p in places.round(9)])
    return list(nodes), elements


@pytest.mark.parametrize(("plane", "poisson"), STATES)
@pytest.mark.parametrize("counts", [(3,), (4,), (6,), (8,), (9,), (3, 4), (6, 8, 9)])
def test_a_distorted_patch_carries_any_uniform_stress(counts, plane, poisson):
    xx, yy, xy, thickness = 70.0, -20.0, 30.0, 0.25
    normals = {"left": (-1, 0), "right": (1, 0), "bottom": (0, -1), "top": (0, 1)}
    loads = [
        {"edge": edge, "qx": thickness * (xx * x + xy * y), "qy": thickness * (xy * x + yy * y)}
        for edge, (x, y) in normals.items()
    ]
    nodes, elements = patch(*counts)
    regions = [region(poisson, thickness=thickness, elements=elements)]
    supports = [{"node": 0, "fix": BOTH}, {"at": [24, 0], "fix": "uy"}]
    result = solve(regions, supports, *loads, nodes=nodes, plane=plane, probes=[[7, 5], [23, 1]])
    for prefix in ("", "probe_", "element_"):
        assert np.allclose(stresses(result, prefix), [xx, yy, xy], rtol=1e-7)
    # The strains are those of the movements, and the principal values those of the tensors.
    x, y = result.node_x, result.node_y
    assert_close(result.ux, result.strain_xx * x + result.strain_xy * y, 1e-5)
    assert_close(result.uy, result.strain_yy * y, 1e-5)
    zz, at = poisson * (xx + yy) * (plane == "strain"), result.isel(probe=0)
    assert at.probe_strain_xx == pytest.approx((xx - poisson * (yy + zz)) / E)
    assert at.probe_strain_zz == pytest.approx((zz - poisson * (xx + yy)) / E)
    (minor, major), ways = np.linalg.eigh([[xx, xy], [xy, yy]])
    assert [at.probe_stress_major, at.probe_stress_minor] == pytest.approx([major, minor])
    assert [result.tension_max, result.compression_max] == pytest.approx([major, -minor])
    assert np.tan(at.probe_principal_angle) == pytest.approx(ways[1, 1] / ways[0, 1])
    assert at.probe_strain_major == pytest.approx((major - poisson * (minor + zz)) / E)
    deviator = np.array([major, minor, zz]) - (major + minor + zz) / 3
    assert result.von_mises_max == pytest.approx(1.5**0.5 * np.linalg.norm(deviator))
    assert not result.reaction_fx.any()


@pytest.mark.parametrize(("plane", "poisson"), STATES)
def test_quadratic_quadrilaterals_bend_exactly_however_distorted(plane, poisson):
    nodes, elements = patch(9)
    supports = [{"edge": "left", "fix": "ux"}, {"node": 0, "fix": "uy"}]
    couple = {"line": [[24, 0], [24, 12]], "pressure": [-6, 6]}
    result = solve([region(poisson, elements=elements)], supports, couple, nodes=nodes, plane=plane)
    assert_close(stresses(result), np.outer(6 - result.node_y, [1, 0, 0]), 1e-6)
    assert result.reaction_mz[0] == pytest.approx(-(12**3) / 12)


def quarter_ring(count, across):
    """Radii 1 and 2, with nodes on the true circles."""
    shape, nodes, elements = SHAPES[count], {}, []
    cuts = [np.eye(2)] if shape.corners == 4 else [[[1, 0], [1, 1]], [[1, 1], [0, 1]]]
    for cell in np.ndindex(across, 2 * across):
        for cut in cuts:
            places = (cell + shape.nodes @ cut).tolist()
            elements.append([nodes.setdefault(tuple(place), len(nodes)) for place in places])
    out, around = np.transpose(list(nodes)) / across
    points = (1 + out) * np.exp(0.25j * np.pi * around)
    return np.column_stack([points.real, points.imag]), elements, np.flatnonzero(out == 0)


@pytest.mark.parametrize(
    ("count", "poisson", "movement", "stress"),
    [
        (3, 0.3, 2, 1),
        (4, 0.3, 2, 1.5),
        (4, 0.5, 2, 1.5),
        (6, 0.3, 3, 2),
        (8, 0.3, 3, 2),
        (9, 0.5, 3, 2),
    ],
)
def test_rates_of_convergence_on_lames_cylinder(count, poisson, movement, stress):
    errors = []
    for across in (6, 12):
        nodes, elements, bore = quarter_ring(count, across)
        regions, load = [region(poisson, elements=elements)], {"node": bore, "pressure": 3}
        result = solve(regions, ROLLERS, load, nodes=nodes, plane="strain")
        r = np.hypot(*nodes.T)
        outward = (1 + poisson) / E * ((1 - 2 * poisson) * r + 4 / r)
        misses = np.hypot(result.ux, result.uy) - outward, result.stress_major - (1 + 4 / r**2)
        errors.append([np.sqrt(np.mean(miss**2)) for miss in misses])
    assert (np.log2(np.divide(*errors)) > np.array([movement, stress]) - 0.2).all()


@pytest.mark.parametrize(
    ("element", "plane", "poisson", "tolerance"),
    [
        ("quad9", "stress", 0.3, 0.005),
        ("quad9", "strain", 0.5, 0.005),
        ("quad8", "stress", 0.3, 0.01),
        ("triangle6", "stress", 0.3, 0.01),
        ("quad4", "stress", 0.3, 0.02),
        ("triangle3", "stress", 0.3, 0.02),
    ],
)
def test_kirschs_plate_with_a_hole(element, plane, poisson, tolerance):
    r, angle = np.reshape(np.meshgrid([1, 1.2, 2, 4], np.linspace(0, np.pi / 2, 6)), (2, -1))
    probes = np.column_stack([r * np.cos(angle), r * np.sin(angle)])
    plate, pull = (
        block(200, 200, poisson=poisson, holes=[{"radius": 1}]),
        {"edge": "right", "pressure": -1},
    )
    result = solve([plate], ROLLERS, pull, element=element, plane=plane, probes=probes)
    two, four, a, b = 2 * angle, 4 * angle, r**-2, 1.5 * r**-4
    exact = [
        1 - a * (1.5 * np.cos(two) + np.cos(four)) + b * np.cos(four),
        -a * (0.5 * np.cos(two) - np.cos(four)) - b * np.cos(four),
        -a * (0.5 * np.sin(two) + np.sin(four)) + b * np.sin(four),
    ]
    assert_close(stresses(result, "probe_").T, exact, tolerance)
    assert result.tension_max == pytest.approx(3, rel=tolerance)


@pytest.mark.parametrize(("plane", "poisson"), STATES)
@pytest.mark.parametrize("slope", [0, 0.5])
def test_a_slender_cantilever_does_not_lock(plane, poisson, slope):
    along, across = np.array([[np.cos(slope), np.sin(slope)], [-np.sin(slope), np.cos(slope)]])
    outline = np.array([0 * along, 40 * along, 40 * along + across, across])
    load = {"line": outline[1:3], "fx": 1e-3 * across[0], "fy": 1e-3 * across[1]}
    beam, root = region(poisson, outline=outline), {"line": outline[[0, 3]], "fix": BOTH}
    probes = [40 * along + across / 2, 20 * along, 20 * along + across / 2]
    result = solve([beam], [root], load, plane=plane, probes=probes, mesh_size=0.5)
    rigidity = E / 12 / (1 - poisson**2 * (plane == "strain"))
    tip = np.hypot(result.probe_ux, result.probe_uy)[0]
    assert tip == pytest.approx(1e-3 * 40**3 / (3 * rigidity), rel=0.005)
    assert result.probe_stress_major[1] == pytest.approx(6 * 20e-3, rel=0.002)
    assert result.reaction_mz[0] == pytest.approx(-40e-3)


def test_layers_under_their_own_weight_are_at_rest():
    layers = [block(10, 4, (0, -4), name="fill"), block(10, 6, (0, -10), poisson=0.5, name="clay")]
    supports = [
        {"edge": "bottom", "fix": BOTH},
        *({"edge": e, "fix": "ux"} for e in ("left", "right")),
    ]
    weights = {"unit_weight": 18, "region": "fill"}, {"by": -20, "region": "clay"}
    result = solve(layers, supports, *weights, plane="strain", probes=[[3, 0], [3, -3.99], [3, -4]])
    rest = 0.3 / 0.7
    assert result.probe_stress_xx[1:].values == pytest.approx([-rest * 18 * 3.99, -72], rel=1e-5)
    constrained = E * 0.7 / (1.3 * 0.4)
    assert result.probe_settlement[0] == pytest.approx(18 * 4**2 / 2 / constrained, rel=1e-4)
    thrust = rest * 72 * 4 / 2 + (72 + 192) / 2 * 6  # none of it goes to the base at the corner
    assert_close(result.reaction_fx, [0, thrust, -thrust], 1e-5)
    assert result.reaction_fy[0] == pytest.approx(1920) == float(result.total_load)


def test_a_stiff_inclusion_has_uniform_stress():
    """Under a pressure p all round, it carries 2p/(1 + ν + (1 − ν) E/E')."""
    regions, supports = [block(200, 200, (-100, -100)), region(modulus=10 * E, radius=1)], ROLLERS
    result = solve(
        regions, supports, {"edge": ["top", "right"], "pressure": 1}, probes=[[0.3, 0.6]]
    )
    assert_close(stresses(result, "probe_")[0], np.array([-2, -2, 0]) / (1.3 + 0.07), 1e-3)


def test_a_rigid_punch_on_a_deep_body():
    """Pushed down by its support, it has Sadowsky's pressure P/(π √(a² − x²))."""
    supports = [*ROLLERS, {"line": [[0, 100], [1, 100]], "fix": "uy"}]
    push = {"line": [[0, 100], [1, 100]], "settlement": "10 mm"}
    result = solve([block(100, 100)], supports, push, probes=[[0, 100], [0.6, 100]])
    force = 2 * float(result.reaction_fy[2])
    assert result.probe_stress_yy.values == pytest.approx(
        force / np.pi / np.array([1, 0.8]), rel=0.01
    )


def test_the_strip_load_agrees_with_a_long_rectangle_on_layered_soil():
    study = radier.load(ROOT / "studies/strip-load/strip-load.toml")
    layers = [
        {"thickness": each.rectangle[1], "modulus": each.modulus, "poisson": each.poisson}
        for each in study.regions
    ]
    raft = {"rectangle": [4, 200], "stiffness_ratio": 1e-12, "element": "dkt", "mesh_size": 1.5}
    output = {"probes": study.output.probes[:3]}
    long = mechanics.solve({"layers": layers}, raft=raft, loads=[{"pressure": 100}], output=output)
    strip = radier.solve(study).probe_settlement[:3]
    assert_close(strip, long.probe_settlement, 0.01)
    assert strip[0] == pytest.approx(float(long.probe_settlement[0]), rel=0.002)
