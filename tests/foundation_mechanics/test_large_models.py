"""What makes a large model quick changes its results no more than the manual says."""

from dataclasses import replace

import numpy as np
import pytest

import radier
from helpers.mechanics import SOIL, assert_close, box, column
from radier.engines.running import threads
from radier.kinds.foundation.adapter import KIND
from radier.kinds.foundation.analysis.model import Model
from radier_solver import parallel
from radier_solver.foundation.assembly.assembly import Assembly
from radier_solver.foundation.settings import Settings

FULL, REDUCED = Settings(most_node_patches=10**6), Settings(most_in_full=0)
ITERATED = replace(REDUCED, most_factorised=0)


def random_group(seed, values=()):
    random = np.random.default_rng(seed)
    diameter, modulus = random.uniform(0.5, 1.2), 10 ** random.uniform(4, 5)
    spacing = diameter * random.uniform(2.8, 6)
    places = spacing * (np.mgrid[:4, :3].reshape(2, -1).T - [1.5, 1])
    upper = {"thickness": random.uniform(2, 8), "modulus": modulus, "poisson": 0.4}
    study = radier.Study(
        soil={"layers": [upper, {"modulus": modulus * random.uniform(0.5, 5), "poisson": 0.25}]},
        raft={
            "rectangle": [4 * spacing, 3 * spacing],
            "thickness": spacing * random.uniform(0.2, 0.5),
        },
        piles={
            "positions": (places + random.uniform(-0.2, 0.2, places.shape)).tolist(),
            "length": (diameter * np.resize(random.uniform(10, 25, 2), 12)).tolist(),
            "diameter": diameter,
            "head": "fixed",
        },
        loads=[
            {"pressure": 100},
            column(1, 0.7, 300 * spacing**2, size=[1, 1], fx=50 * spacing**2, case="live"),
        ],
    )
    return study.with_values(dict(values))


def solved(monkeypatch, study, settings):
    monkeypatch.setattr(KIND, "settings", settings)
    return radier.solve(study)


@pytest.mark.parametrize(
    ("seed", "values"),
    [
        (0, {}),
        pytest.param(1, {"raft.base": "rough"}, marks=pytest.mark.slow),
        pytest.param(2, {"raft.contact": "unilateral", "loads.1.my": 3e4}, marks=pytest.mark.slow),
        pytest.param(3, {"piles.shaft_limit": 30, "piles.base_limit": 800}, marks=pytest.mark.slow),
        pytest.param(4, {"piles.rake": 6, "raft.base": "rough"}, marks=pytest.mark.slow),
    ],
)
def test_cells_and_shapes_agree_with_the_full_equations(monkeypatch, seed, values):
    study = random_group(seed, values)
    quick, full = (solved(monkeypatch, study, settings) for settings in (REDUCED, FULL))
    assert not np.array_equal(quick.contact_pressure, full.contact_pressure)
    assert_close(quick.settlement, full.settlement, 0.01)
    for name in ("settlement_differential", "pile_load", "moment_max", "pile_deflection_max"):
        np.testing.assert_allclose(quick[name], full[name], rtol=0.03, err_msg=name)


def test_a_finer_plate_has_no_more_contact_forces_past_a_point():
    study = radier.Study(
        soil=SOIL, raft={"rectangle": [20, 20], "thickness": 1}, loads=[{"pressure": 1}]
    )
    coarse, fine = (
        Assembly(Model(study.with_values({"raft.mesh_size": s})).foundation) for s in (0.4, 0.2)
    )
    assert len(fine.raft.meshed.mesh.nodes) > 3 * len(coarse.raft.meshed.mesh.nodes) > 9000
    assert fine.contact.count == coarse.contact.count < 2000


def test_a_raft_too_soft_for_cells_keeps_a_patch_round_each_node():
    soft = random_group(0, {"raft.thickness": 0.02})
    assert Assembly(Model(soft).foundation).contact.tiles is None


def test_nodal_pressures_have_the_resultant_of_the_cells():
    raft = {"outline": [[0, 0], [12, 0], [12, 5], [6, 5], [6, 9], [0, 9]], "thickness": 1.2}
    raft |= {"holes": [box(2, 5, 3.5, 7)], "base": "rough"}
    loads = [column(4, 3, 1000, size=[1, 1], my=300), column(9, 2, 500, size=[3, 0.4])]
    study = radier.Study(soil=SOIL, raft=raft, loads=loads)
    result = radier.solve(study)
    assert Assembly(Model(study).foundation).contact.tiles
    forces = result.contact_pressure * result.node_area
    moments = [forces.sum(), (forces * result.node_x).sum(), (forces * result.node_y).sum()]
    assert_close(moments, [1500, 8800, 4000], 1e-9)


@pytest.mark.parametrize(
    "values",
    [{"raft.base": "rough"}, {"piles.shaft_limit": 30}, {"output.load_curve": True}],
    ids=["rough", "limited", "many solves"],
)
def test_iterating_finds_the_factor_s_answer(monkeypatch, values):
    study = random_group(
        5, values | {"raft.mesh_size": 3, "springs": [{"at": [0, 1], "stiffness": 1e4}]}
    )
    settings = (
        replace(REDUCED, most_without_limits=0) if "output.load_curve" in values else ITERATED
    )
    direct, iterated = (solved(monkeypatch, study, each) for each in (REDUCED, settings))
    assert not np.array_equal(iterated.pile_load, direct.pile_load)
    for name in ("settlement", "pile_load", "pile_moment", "moment_x"):
        assert_close(iterated[name], direct[name], 1e-5)
    scale = np.sqrt(np.outer(*[np.diag(direct.stiffness_matrix)] * 2))
    assert_close(iterated.stiffness_matrix / scale, direct.stiffness_matrix / scale, 1e-3)


def test_combinations_solved_together_are_each_as_alone():
    factors = {"A": (1, 0), "B": (1, 0.5), "none": (0, 0), "C": (1.35, 1.5), "small": (0, 1e-6)}
    cases = {name: {"dead": dead, "live": live} for name, (dead, live) in factors.items()}
    study = random_group(6, {"raft.mesh_size": 3, "piles.head": "pinned", "loads.1.fx": 0})
    together = radier.solve(study.with_values({"combinations": cases}))
    for name in ("none", "C", "small"):
        alone = radier.solve(study.with_values({"combinations": {name: cases[name]}}))
        assert_close(together.pile_load.sel(combination=name), alone.pile_load[0], 1e-8)


def test_threads_change_only_the_last_digits(monkeypatch):
    monkeypatch.setattr(KIND, "settings", ITERATED)
    monkeypatch.setattr(parallel, "WORTH_SHARING", 0)
    study = random_group(7, {"raft.base": "rough", "raft.mesh_size": 3})
    one, three = (radier.solve(study, threads=count) for count in (1, 3))
    assert_close(three.shaft_moment_x, one.shaft_moment_x, 1e-7)


@pytest.mark.parametrize("count", [0, -1, 1.5, True, "2", 10**6])
def test_a_bad_number_of_threads_is_refused(count):
    with pytest.raises(radier.InputError, match="threads"):
        radier.solve(random_group(0), threads=count)


def test_the_command_takes_threads_and_the_environment_may_limit_them(run, tmp_path, monkeypatch):
    random_group(0, {"raft.mesh_size": 3}).save(tmp_path / "s.toml")
    assert run("solve", "s.toml", "--threads", 2)[0] == 0
    assert "threads" in run("solve", "s.toml", "--threads", 0)[2]
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    assert threads.cores() == 1


def test_alike_piles_have_smooth_slopes_although_they_share_shapes():
    grid = 3.0 * (np.mgrid[:3, :3].reshape(2, -1).T - 1)
    piles = {"positions": grid.tolist(), "length": 12, "diameter": 0.6, "head": "fixed"}
    raft = {"rectangle": [9, 9], "rigid": True, "contact": "none"}
    study = radier.Study(soil=SOIL, raft=raft, piles=piles, loads=[column(0.4, 0.3, 5000, fx=300)])
    assert Assembly(Model(study).foundation).ground.shapes
    slopes = radier.gradient(study, "pile_load", ["piles.positions", "piles.length"])
    for key, value, index in (("positions", grid, (0, 0)), ("length", np.full(9, 12.0), (0,))):
        step = np.zeros(value.shape)
        step[index] = 1e-4
        ahead, behind = (
            radier.solve(study.with_values({f"piles.{key}": (value + s).tolist()})).pile_load
            for s in (step, -step)
        )
        assert_close(slopes[f"piles_{key}"][(..., *index)], (ahead - behind) / 2e-4, 0.005)
