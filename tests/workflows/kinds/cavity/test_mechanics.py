"""Openings and bodies against closed forms and laws. data/openings.toml has more."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import radier
from helpers.mechanics import assert_close, seeded
from helpers.openings import (
    COARSE,
    MODULUS,
    SPHERE,
    STRESS,
    UNEVEN,
    directions,
    round_a_sphere,
    round_a_tunnel,
    solve,
    study_of,
    tensors,
)
from radier.kinds.cavity.ground import crown_level, footprint, solved_ground
from radier_solver.workspace import Workspace

ROLLERS = [{"on": "x_min", "ux": 0}, {"on": "y_min", "uy": 0}, {"on": "bottom", "uz": 0}]
SHALLOW = SPHERE | {"depth": 2}


def test_a_sphere_under_any_stress_in_every_direction():
    radii = np.repeat([1, 1.001, 1.01, 1.03, 1.3, 5], 6)
    points = radii[:, None] * directions(len(radii))
    result = solve(probes=points, stress=UNEVEN, poisson=0.3)
    movements, stresses = round_a_sphere(points, tensors(UNEVEN), 0.3)
    scales = radii[:, None] ** 2
    assert_close(result.probe_displacement * scales, movements * scales, 0.003)
    assert_close(tensors(result.probe_stress), stresses, 0.005)
    assert_close(result.probe_principal_stress, np.linalg.eigvalsh(stresses)[:, ::-1], 0.005)
    nodes = np.column_stack([result.node_x, result.node_y, result.node_z])
    assert_close(tensors(result.stress), round_a_sphere(nodes, tensors(UNEVEN), 0.3)[1], 0.01)


def test_errors_fall_at_least_as_the_cube_of_the_size():
    point = np.array([[1.2, 0.9, 0.8]])
    exact = round_a_sphere(point, tensors(UNEVEN), 0.2)[0]
    results = [solve(probes=point, stress=UNEVEN, mesh_size=size) for size in (COARSE, COARSE / 2)]
    coarse, fine = (np.abs(result.probe_displacement - exact).max() for result in results)
    assert fine < coarse / 8
    assert results[1].solution_error < results[0].solution_error / 8


def test_undrained_ground():
    result = solve(probes=[[2, 0, 0]], poisson=0.5, mesh_size=0.6)
    assert result.volume_loss == pytest.approx(2.25 * STRESS / MODULUS, rel=1e-3)
    assert_close(result.probe_stress[0], [875, 1062.5, 1062.5, 0, 0, 0], 1e-3)


def test_a_tunnel_at_an_angle_is_kirschs():
    angles = np.linspace(0, 6, 8)
    points = np.column_stack([np.cos(angles), 0 * angles, np.sin(angles)]) * 1.3
    movements, stresses = round_a_tunnel(points, 600, 1000, 600, 0.2)
    turn = np.array([[0.8, -0.6, 0], [0.6, 0.8, 0], [0, 0, 1]])
    tunnel = {"diameter": 2, "direction": np.degrees(np.arctan2(0.8, -0.6))}
    result = solve(
        {"tunnel": tunnel}, points @ turn.T, 0.2, [600, 600, 1e3, 0, 0, 0], mesh_size=0.6
    )
    assert_close(result.probe_displacement.values @ turn, movements, 0.015)
    assert_close(turn.T @ tensors(result.probe_stress) @ turn, stresses, 0.015)


def test_a_flat_ellipsoid_closes_like_a_penny_shaped_crack():
    cavity = {"ellipsoid": {"radii": [1, 1, 0.02]}}
    result = solve(cavity, [[0, 0, 0.02]], stress=[0, 0, 10, 0, 0, 0], mesh_size=0.12)
    assert result.probe_settlement[0] == pytest.approx(4 * 0.96 * 10 / np.pi / MODULUS, rel=0.01)


def test_a_rigid_sphere_pushed_through_the_ground():
    result = solve(stress=0, supports=[{"ux": 0, "uy": 0, "uz": "1 mm"}], mesh_size=0.6)
    stiffness = 24 * np.pi * MODULUS / 2.4 * 0.8 / (5 - 6 * 0.2)
    assert_close(result.support_force[0], [0, 0, 1e-3 * stiffness], 0.003)


def test_a_thick_shell_is_lames():
    body, probes = {"sphere": {"radius": 2}}, [[1, 0, 0], [0, 1.5, 0], [0, 0, 2]]
    result = solve(SPHERE, probes, 0.2, 0, body=body, loads=[{"pressure": 700}], mesh_size=0.6)
    radii = np.diag(probes)
    assert_close(np.diag(result.probe_displacement), 1e-4 * (0.6 * radii + 4.8 / radii**2), 0.01)


@seeded(4)
@given(st.tuples(*[st.floats(0.5, 2)] * 3), st.floats(0, 0.5), st.booleans())
def test_any_block_in_tension_is_exact(sides, poisson, pulled):
    points = np.array([[1, 1, 1], [0.99, 0.98, 0.3], [0.2, -0.4, 0.1], [-1, 0, 0]]) * sides / 2
    keys = {"supports": ROLLERS, "loads": [{"on": "top", "tz": 100}]}
    if pulled:
        keys = {"supports": [*ROLLERS, {"on": "top", "uz": 1e-4 * sides[2]}]}
    result = solve(None, points, poisson, 0, body={"box": {"size": sides}}, mesh_size=1, **keys)
    exact = (points + np.divide(sides, 2)) * [-poisson, -poisson, 1] * 1e-4
    assert_close(result.probe_displacement, exact, 1e-4)
    assert_close(result.probe_stress, np.tile([0, 0, -100, 0, 0, 0], (4, 1)), 1e-4)


def test_inside_a_plate_that_is_much_thinner_than_its_elements():
    keys = {"supports": ROLLERS, "loads": [{"on": "x_max", "tx": 100}], "mesh_size": 5}
    probes = [[1, 2, z] for z in (0, 0.02, 0.04)]
    result = solve(None, probes, 0.2, 0, body={"box": {"size": [10, 10, 0.1]}}, **keys)
    assert_close(result.probe_stress, np.tile([-100, 0, 0, 0, 0, 0], (3, 1)), 1e-4)


def test_a_cantilever_bends_as_timoshenkos():
    keys = {"supports": [{"on": "x_min", "ux": 0, "uy": 0, "uz": 0}], "mesh_size": 0.9}
    keys |= {"loads": [{"on": "x_max", "tz": -10}], "body": {"box": {"size": [10, 1, 1]}}}
    result = solve(None, [[5, 0, 0]], 0, 0, **keys)
    assert result.probe_settlement[0] == pytest.approx(0.04 + 2.4e-4, rel=0.02)
    assert result.support_force[0, 2] == pytest.approx(10, rel=0.01)


def test_a_free_body_needs_loads_that_balance():
    keys = {"body": {"box": {"size": [1, 1, 1]}}, "stress": 0, "mesh_size": 1}
    result = solve(None, [[0.5, 0.5, 0.5]], loads=[{"pressure": 100}], **keys)
    assert_close(result.probe_displacement[0], [-3e-5] * 3, 1e-4)
    with pytest.raises(radier.NoSolutionError, match="do not balance"):
        solve(None, loads=[{"on": "top", "pressure": 100}], **keys)


def test_a_deep_opening_tends_to_the_infinite_one():
    def movements(depth, domain):
        cavity = SPHERE | {"depth": depth}
        return solve(cavity, stress=UNEVEN, domain=domain, mesh_size=COARSE).displacement.values

    infinite = movements(1, "infinite")
    gaps = [np.abs(movements(depth, "half-space") - infinite).max() for depth in (30, 300)]
    assert gaps[1] == pytest.approx(gaps[0] / 100, rel=0.1)  # it rides on a field that is as 1/d²
    assert gaps[1] < 1e-4 * np.abs(infinite).max()


def test_the_surface_stays_free_above_thin_cover():
    keys = {"domain": "half-space", "loads": [{"pressure": 100}], "mesh_size": 0.6}
    result = solve(SPHERE | {"depth": 1.04}, [[0, 0, 0], [0.7, 0.2, 0]], stress=0, **keys)
    on_surface = result.probe_stress.sel(component=["zz", "yz", "xz"])
    assert np.abs(on_surface).max() < 1e-5 * np.abs(result.probe_stress).max()
    assert "the cover is thin" in result.warnings


def test_reciprocity_between_a_pressure_and_a_traction():
    keys = {"stress": 0, "domain": "half-space", "mesh_size": 0.6}
    studies = [study_of(SHALLOW, loads=[load], **keys) for load in ({"pressure": 1}, {"tz": 1})]
    workspace = Workspace()
    one, other = (solved_ground(study, workspace).field for study in studies)
    spots, areas = one.problem.surface.quadrature
    works = [
        areas @ np.sum(first.tractions_on(spots) * second.displacements_on(spots)[:, 0], axis=1)
        for first, second in ((one, other), (other, one))
    ]
    assert works[0] == pytest.approx(works[1], rel=0.002)


@seeded(4)
@given(st.floats(0.01, 100), st.floats(-1e6, 1e6))
def test_size_and_place_only_scale_the_answer(scale, east):
    def solved(scale, east):
        cavity = {"sphere": {"radius": scale}, "centre": [east, 2 * east, -2 * scale]}
        probes = scale * np.array([[1, 2, 0], [1.1, 0, -2]]) + [east, 2 * east, 0]
        return solve(cavity, probes, 0.2, UNEVEN, "half-space", mesh_size=COARSE * scale)

    unit, result = solved(1, 0), solved(scale, east)
    assert_close(result.probe_displacement / scale, unit.probe_displacement, 1e-5)
    assert_close(result.probe_stress, unit.probe_stress, 1e-5)


def test_excavation_acts_in_full_in_every_combination():
    combinations = {"dug": {"dead": 0}, "half": {"dead": 0.5}, "held": {"dead": 1}}
    result = solve(loads=[{"pressure": STRESS}], combinations=combinations, mesh_size=COARSE)
    assert_close(result.volume_loss, [1.8e-3, 0.9e-3, 0], 1e-3)


def test_ground_is_given_in_the_studys_own_coordinates():
    cavity = SPHERE | {"depth": 20, "offset": 7}
    study = study_of(cavity, domain="half-space", mesh_size=0.6)
    ground, points = (
        solved_ground(study, Workspace()),
        np.array([[7, 0, 0], [7, 0, -20], [7, 0, 1]]),
    )
    moved = ground.displacements(points)
    assert moved[0, 2] == pytest.approx(-0.8 * 2.4e-3 / 400, rel=0.003)  # Mogi
    assert np.isnan(moved[1:]).all()
    assert ground.inside(points).tolist() == [False, True, False]
    assert crown_level(study) == pytest.approx(-19, abs=0.01)
    assert footprint(study).bounds == pytest.approx((6, -1, 8, 1), abs=0.02)
