"""A raft that is bonded to the ground, or that slides on it, against closed forms and laws."""

import math

import numpy as np
import pytest

import radier
from helpers.mechanics import SOIL, assert_close, box, column, solve, winkler
from radier_solver.contact import friction

SHEAR = SOIL["modulus"] / 2.6
RAFT = {"rectangle": [8, 6], "thickness": 0.6, "mesh_size": 2, "base": "rough"}
PILES = {"positions": box(-2.5, -1.5, 2.5, 1.5), "length": 9, "diameter": 0.6, "head": "fixed"}
PRESSURE = {"pressure": 50}
WEIGHT = 50 * 48
PUSH = column(1, 0.5, 0, size=[2, 2], fx=400, fy=-150, mz=600, height=1.5)


def summed(result, name):
    return float((result[name] * result.node_area).sum())


def shears(result):
    return np.hypot(result.contact_shear_x, result.contact_shear_y)


def test_a_rigid_disc_twists_as_reissner_and_sagoci_found():
    disc = {"radius": 3, "rigid": True, "base": "rough"}
    result = solve(raft=disc, loads=[column(0, 0, mz=500)])
    turn, radii = 3 * 500 / (16 * SHEAR * 27), np.hypot(result.node_x, result.node_y)
    assert_close(result.raft_uy, turn * result.node_x, 0.005)
    inner = (radii > 0.5) & (radii < 2.2)
    exact = 3 * 500 * radii[inner] / (4 * math.pi * 27 * np.sqrt(9 - radii[inner] ** 2))
    assert_close(shears(result)[inner], exact, 0.03)
    assert np.abs(result.settlement).max() < 1e-4 * turn


def test_a_rigid_disc_slides_as_mindlin_found():
    disc = {"radius": 3, "rigid": True, "base": "rough"}
    result = solve(raft=disc, loads=[column(0, 0, fx=200)])
    assert_close(result.raft_displacement_max, 200 * 1.7 / (8 * SHEAR * 3), 0.005)


@pytest.mark.parametrize("ratio", [0.3, 0.7])
def test_a_flat_punch_on_incompressible_ground_holds_until_it_all_slides(ratio):
    """There shear and pressure do not couple, and the punch's pressure and its stuck shear have the
    same shape."""
    disc = {"radius": 3, "rigid": True, "base": "rough", "friction": 0.4}
    loads = [column(0, 0, 1000, fx=ratio * 400)]
    result = solve({"modulus": 3e4, "poisson": 0.5}, raft=disc, loads=loads)
    assert_close(result.raft_displacement_max, ratio * 400 * 1.5 / (8e4 * 3), 0.01)
    assert result.sliding_fraction < 0.05
    assert_close(result.factor_of_safety, 1 / ratio, 1e-4)


def test_a_soft_raft_lets_the_surface_draw_in_as_boussinesq_found():
    raft = {"radius": 4, "thickness": 0.01, "modulus": 1e4, "base": "rough"}
    result = solve(raft=raft, loads=[{"pressure": 100}])
    inward = 0.4 * 1.3 * 100 / (2 * SOIL["modulus"])
    inner = np.hypot(result.node_x, result.node_y) < 3.5
    assert_close(result.raft_ux[inner], -inward * result.node_x[inner], 0.02)


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"piles": PILES},
        {"piles": PILES | {"head": "pinned", "rake": 8}},
        {"raft": RAFT | {"thickness": None, "rigid": True}, "piles": PILES},
        {"raft": RAFT | {"friction": 0.3, "contact": "unilateral"}, "piles": PILES},
    ],
    ids=["alone", "piled", "raked", "rigid", "sliding"],
)
def test_the_base_and_the_piles_together_balance_the_load(keys):
    result = solve(**{"raft": RAFT, "loads": [PRESSURE, PUSH]} | keys)
    x, y, piled = result.node_x, result.node_y, "piles" in keys
    on_piles = [float(result[f"pile_f{axis}"].sum()) if piled else 0 for axis in "xy"]
    on_base = [summed(result, f"contact_shear_{axis}") for axis in "xy"]
    assert_close(np.add(on_piles, on_base), [400, -150], 1e-8)
    assert_close(result.base_shear, math.hypot(*on_base), 1e-8)
    share = np.dot(on_piles, [400, -150]) / (400**2 + 150**2)
    assert result.pile_shear_share == pytest.approx(share, abs=1e-9)
    assert not piled or 0.1 < share < 0.9
    # Each node stands for its patch, whose centroid lies a little off it.
    torque = float(
        ((x * result.contact_shear_y - y * result.contact_shear_x) * result.node_area).sum()
    )
    assert_close((1 - result.pile_torsion_share) * (600 - 150 - 200), torque, 0.03)


def test_the_forces_in_the_raft_s_plane_carry_the_shear_beyond_a_section():
    raft = RAFT | {"rectangle": [16, 4], "mesh_size": 0.5}
    result = solve(raft=raft, loads=[column(-7, 0, size=[1, 3], fx=-500)])
    near = np.abs(result.node_x) < 1.5
    tension = 4 * np.average(result.membrane_force_x[near], weights=result.node_area[near])
    beyond = np.clip((result.node_x + 1.5) / 3, 0, 1)
    assert_close(tension, -(result.contact_shear_x * result.node_area * beyond).sum(), 0.02)
    assert result.membrane_force_max > tension / 4 > 0 > result.membrane_force_min


def test_the_stiffness_matrix_is_symmetric_and_greater_than_on_a_smooth_base():
    rough, smooth = (
        solve(raft=RAFT | {"base": base}, piles=PILES, loads=[PRESSURE]).stiffness_matrix.values
        for base in ("rough", "smooth")
    )
    assert_close(rough.T, rough, 1e-9)
    assert np.linalg.eigvalsh(rough - smooth)[0] > 0


def test_friction_runs_from_a_smooth_base_to_a_bonded_one():
    smooth, bonded = (solve(raft=RAFT | {"base": b}, loads=[PRESSURE]) for b in ("smooth", "rough"))
    least, some, most = (
        solve(raft=RAFT | {"friction": f}, loads=[PRESSURE]) for f in (1e-6, 0.2, 100)
    )
    assert_close(least.moment_x, smooth.moment_x, 1e-4)
    assert_close(most.moment_x, bonded.moment_x, 1e-8)
    assert bonded.settlement_max < some.settlement_max < smooth.settlement_max
    assert least.sliding_fraction > some.sliding_fraction > most.sliding_fraction == 0


def test_a_patch_slips_along_its_shear_and_only_at_its_limit():
    result = solve(raft=RAFT | {"friction": 0.25}, loads=[PRESSURE, PUSH])
    slid, used = np.hypot(result.slip_x, result.slip_y), shears(result) / result.contact_pressure
    assert 0.2 < result.sliding_fraction < 0.95
    assert used.max() < 0.25 * (1 + 1e-7)
    assert_close(used[slid > 0], np.full(int((slid > 0).sum()), 0.25), 1e-7)
    along = result.slip_x * result.contact_shear_x + result.slip_y * result.contact_shear_y
    assert_close(along, slid * shears(result), 1e-6)


@pytest.mark.parametrize("keys", [{"friction": 0.3}, {}], ids=["sliding", "bonded"])
def test_rounds_of_fixed_bounds_find_the_state_that_newton_s_method_does(monkeypatch, keys):
    study = {
        "raft": RAFT | keys | {"contact": "unilateral"},
        "loads": [PRESSURE, PUSH | {"my": 6000}],
    }
    direct, newton = solve(**study), friction._newton
    monkeypatch.setattr(friction, "_newton", lambda *a, **k: k and newton(*a, **k))
    assert direct.contact_fraction < 0.9
    # A bonded patch on the margin of lifting may go either way.
    assert_close(solve(**study).settlement, direct.settlement, 1e-7 if keys else 0.01)


def test_a_lifted_patch_carries_no_shear():
    result = solve(raft=RAFT | {"contact": "unilateral"}, loads=[PRESSURE, PUSH | {"my": 6000}])
    lifted = result.contact_pressure == 0
    assert lifted.sum() > 10
    assert not shears(result)[lifted].any()
    assert shears(result)[~lifted].mean() > 5


@pytest.mark.parametrize("contact", ["bilateral", "unilateral"])
def test_a_raft_stands_just_below_its_friction_and_slides_just_above(contact):
    raft = RAFT | {"friction": 0.4, "contact": contact}

    def pushed(share):
        return solve(
            raft=raft, loads=[PRESSURE, column(0, 0, size=[2, 2], fx=share * 0.4 * WEIGHT)]
        )

    result = pushed(0.98)
    assert_close(result.factor_of_safety, 1 / 0.98, 1e-4)
    assert_close(result.base_shear_ratio, 0.98 * 0.4, 1e-9)
    with pytest.raises(radier.NoSolutionError, match=r"slides.*0\.98"):
        pushed(1.02)


def test_slip_stays_when_the_load_goes():
    output = {"load_path": [1, 0.1], "load_steps": 3}
    keys = {"raft": RAFT | {"friction": 0.2}, "piles": PILES, "loads": [PRESSURE, PUSH]}
    sway = solve(**keys, output=output).curve_pile_deflection_max
    assert_close(sway.max(), solve(**keys).pile_deflection_max, 1e-6)  # loading is proportional
    assert sway[-1] > 0.11 * sway.max()


def test_separate_footings_each_take_their_own_horizontal_load():
    parts = [{"rectangle": [3, 3], "centre": [x, 0]} for x in (-2.5, 2.5)]
    raft = {"parts": parts, "thickness": 0.6, "mesh_size": 1.5, "base": "rough"}
    result = solve(raft=raft, loads=[column(-2.5, 0, 500, fx=90), column(2.5, 0, 500)])
    forces, left = result.contact_shear_x * result.node_area, result.node_x < 0
    assert_close([forces[left].sum(), forces[~left].sum()], [90, 0], 1e-8)


def test_a_tilt_of_the_ground_carries_the_raft_along_unstrained():
    keys = {"raft": RAFT, "piles": PILES, "loads": [PRESSURE]}
    still, tilted = (solve(**keys, ground_movement={"tilt": [t, -t / 2]}) for t in (1e-9, 0.002))
    for name in ("contact_shear_x", "pile_fx", "moment_x"):
        assert_close(tilted[name], still[name], 1e-6)


def test_a_neighbour_and_a_push_on_the_raft_are_reciprocal():
    """The neighbour draws the raft to it as far as a push on the raft settles the neighbour."""
    raft, beside = RAFT | {"thickness": None, "rigid": True}, box(6.9, -0.1, 7.1, 0.1)
    movement = {"surface_loads": [{"region": beside, "pressure": 100 / 0.04}]}
    drawn = solve(raft=raft, loads=[{"pressure": 0}], ground_movement=movement)
    pushed = solve(raft=raft, loads=[column(0, 0, fx=100)], output={"probes": [[7, 0]]})
    assert drawn.raft_ux.mean() > 0
    assert_close(drawn.raft_ux.mean(), pushed.probe_settlement[0], 0.005)


def test_a_swept_case_is_the_same_case_solved_alone():
    study = radier.Study(
        soil=SOIL, raft=RAFT | {"friction": 0.3}, piles=PILES, loads=[PRESSURE, PUSH]
    )
    values = {"raft.friction": [0.2, 0.5], "piles.length": [7, 9], "raft.thickness": [0.3, 0.6]}
    grid = radier.sweep(study, values, workers=1, progress=False)
    alone = radier.solve(study.with_values({key: each[-1] for key, each in values.items()}))
    for name in ("pile_shear_share", "slip_max", "membrane_force_min", "pile_moment"):
        assert_close(grid[name][-1, -1, -1], alone[name], 1e-7)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"raft": RAFT | {"base": "smooth", "friction": 0.5}}, 'raft.friction.*base = "rough"'),
        ({"raft": RAFT | {"friction": -0.1}}, "raft.friction"),
        ({"raft": RAFT | {"contact": "none"}, "piles": PILES}, "raft.base.*none"),
        ({"raft": RAFT, "soil": winkler(1e4)}, "raft.base.*bed of springs"),
        ({"raft": RAFT, "piles": PILES | {"head": "pinned", "model": "vertical"}}, "raft.base"),
        ({"raft": RAFT | {"base": "smooth"}, "loads": [PUSH]}, 'loads.0.fx.*raft.base = "rough"'),
    ],
)
def test_what_cannot_have_a_rough_base_is_refused(keys, message):
    with pytest.raises(radier.InputError, match=message):
        solve(**{"loads": [PRESSURE]} | keys)
