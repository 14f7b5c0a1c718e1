"""The peak moments of the default mesh, and the estimate of their error."""

import json

import numpy as np
import pytest
from scipy.special import kei

import radier
from helpers.mechanics import SOIL, box, column, rigidity, solve, winkler
from radier.kinds.foundation.adapter import KIND

LOADS = ("column", "couple", "core", "long", "line", "closed line", "region", "wall")


def random_case(kind, seed):
    """The keys of a raft on a bed of springs under one kind of load, and its default mesh size."""
    uniform = np.random.default_rng([LOADS.index(kind), seed]).uniform
    side = uniform(14, 45)
    (x, y), (a, b), force = uniform(-0.25, 0.25, 2) * side, uniform(1.5, side / 6, 2), 5000
    line = [[x - a, y - b], [x + a, y + b]]
    loads = {
        "column": column(x, y, force, size=uniform(0.4, 1, 2)),
        "couple": column(x, y, force, size=uniform(0.4, 1, 2), my=force * uniform(0.2, 2)),
        "core": column(x, y, force, size=[2 * a, 2 * b], my=force * a * uniform(0, 1)),
        "long": column(x, y, force, size=[2 * a, 0.3], my=force * a * uniform(0.3, 1)),
        "line": {"line": line, "distributed": 500},
        "closed line": {"line": [*box(*line[0], *line[1]), line[0]], "distributed": 500},
        "region": {"region": box(*line[0], *line[1]), "pressure": 300},
        "wall": {"line": line, "distributed": 500},
    }
    keys = {
        "soil": winkler(uniform(5e3, 5e4)),
        "raft": {"rectangle": [side, side], "thickness": uniform(0.02, 0.045) * side},
        "loads": [loads[kind]],
        "walls": [{"line": line, "height": 4, "thickness": 0.3}] * (kind == "wall"),
    }
    return keys, side / 12


def on_mesh(keys, size):
    return solve(**keys | {"raft": keys["raft"] | {"mesh_size": size}})


def warned(result):
    return [each for each in json.loads(result.attrs["warnings"]) if "moment_error" in each]


@pytest.mark.parametrize("seed", [0, pytest.param(1, marks=pytest.mark.slow)])
@pytest.mark.parametrize("kind", LOADS)
def test_the_default_peak_is_within_five_per_cent_and_its_error_is_estimated(kind, seed):
    keys, size = random_case(kind, seed)
    found, fine = solve(**keys), on_mesh(keys, size / 2.5)
    error = abs(float(found.moment_max / fine.moment_max) - 1)
    assert error < 0.03  # the fine mesh may itself be out by a per cent or so
    assert error - 0.015 < found.moment_error < 0.05
    assert not warned(found)


def on_a_wide_slab(x, y, points, forces, length):
    """The moment along x under point forces on a thin slab on springs (Hertz 1884; Wyman 1950)."""

    def deflection(dx, dy):
        radii = np.hypot(x + dx - points[:, :1], y + dy - points[:, 1:])
        return -(length**2) / (2 * np.pi) * forces @ kei(radii / length)

    h = 0.05
    along = deflection(h, 0) + deflection(-h, 0) + 0.2 * (deflection(0, h) + deflection(0, -h))
    return (2.4 * deflection(0, 0) - along) / h**2


def test_the_peak_under_a_core_with_a_moment_is_that_of_a_wide_slab():
    raft = {"rectangle": [40, 40], "thickness": 0.7, "element": "dkt"}
    found = solve(winkler(5e4), raft=raft, loads=[column(0, 0, 2e4, size=[6, 6], my=4e4)])
    steps = np.linspace(-3, 3, 121)[:-1] + 0.025
    points = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    forces = (2e4 + 4e4 * points[:, 0] / 3) / len(points)
    length = (rigidity(0.7) / 5e4) ** 0.25
    exact = on_a_wide_slab(np.linspace(1, 2.6, 9), 0.0, points, forces, length).max()
    assert found.moment_max == pytest.approx(exact, rel=0.03)


def test_a_mesh_that_is_too_coarse_warns_and_the_advice_ends_that():
    keys = {"soil": winkler(3e4), "raft": {"rectangle": [30, 30], "thickness": 0.5}}
    keys["loads"] = [column(1, 2, 1500, size=[0.5, 0.5])]
    coarse, fine = on_mesh(keys, 5.5), on_mesh(keys, 1)
    error = float(1 - coarse.moment_max / fine.moment_max)
    assert error > 0.05
    assert 0.6 * error < coarse.moment_error < 1.6 * error
    (warning,) = warned(coarse)
    assert "moment_max" in warning
    assert not warned(on_mesh(keys, float(warning.split(" to ")[-1].split()[0])))


def test_the_couples_of_fixed_heads_are_not_missed_in_silence():
    piles = {"grid": {"nx": 3, "ny": 3, "spacing": 4}, "length": 15, "diameter": 0.8}
    keys = {"raft": {"rectangle": [12, 12], "thickness": 0.8}, "loads": [{"pressure": 100}]}
    keys["piles"] = piles | {"head": "fixed"}
    found, fine = solve(**keys), on_mesh(keys, 0.5)
    error = float(1 - found.moment_min / fine.moment_min)
    assert 0.6 * error < found.moment_error < 1.6 * error
    assert error < 0.05 or warned(found)


def test_the_peak_over_a_fixed_head_that_is_pushed_sideways_is_resolved():
    keys = {"raft": {"rectangle": [8, 8], "thickness": 0.6, "contact": "none"}}
    keys["piles"] = {"positions": box(-2, -2, 2, 2), "length": 10, "diameter": 0.6, "head": "fixed"}
    keys["loads"] = [{"pressure": 40}, column(0, 0, size=[3, 3], fx=900)]
    found, fine = solve(**keys), on_mesh(keys, 0.25)
    assert float(found.moment_min) == pytest.approx(float(fine.moment_min), rel=0.05)


def test_a_raft_that_does_not_bend_has_no_error():
    raft = {"rectangle": [10, 6], "thickness": 0.5}
    assert solve(winkler(2e4), raft=raft, loads=[{"pressure": 50}]).moment_error < 1e-3


@pytest.mark.parametrize(
    ("count", "nodes"), [(3, (584, 585)), (12, (0, 6000)), (32, (8000, 15000))]
)
def test_piles_under_a_plain_pressure_keep_a_small_mesh(count, nodes):
    piles = {"grid": {"nx": count, "ny": count, "spacing": 4}, "length": 15, "diameter": 0.8}
    raft = {"rectangle": [4 * count] * 2, "thickness": 1}
    study = radier.Study(soil=SOIL, raft=raft, piles=piles, loads=[{"pressure": 100}])
    assert nodes[0] < KIND.sizes(study, ["node"])["node"] <= nodes[1]


@pytest.mark.parametrize(
    "loads",
    [
        [column(x - 24.5, y - 19.5, 100, my=10) for x in range(50) for y in range(40)],
        [column(0, 0, 1000, size=[30, 0.002])],
    ],
    ids=["thousands of couples", "a thread of a footprint"],
)
def test_grids_give_way_before_a_mesh_grows_too_large(loads):
    study = radier.Study(soil=SOIL, raft={"rectangle": [52, 42], "thickness": 1}, loads=loads)
    assert len(loads) < KIND.sizes(study, ["node"])["node"] < 3000 + 7 * len(loads)
