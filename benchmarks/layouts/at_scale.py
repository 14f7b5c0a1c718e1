"""The search on a tower and on 500 piles, and how closely it keeps to a timeout."""

from functools import cache

import radier
from benchmarks.layouts.foundations import large_grid, random_foundation
from benchmarks.layouts.problem import Problem, limits_from, money, worst
from benchmarks.layouts.searches import search, search_by_command
from benchmarks.real_sizes import tower_and_podium
from benchmarks.table import Row, memory

OVERRUN = 1.15
# What each search of the tower is called, its time in s, and the share of the start's cost to beat.
TOWERS = {
    "presence": ("presence and length", 300, 0.8),
    "position": ("positions and lengths", 300, 0.9),
    "design": ("presence and length, with fixed heads, a rough base and [design]", 600, 0.9),
}
_DESIGN = {
    "service": "QP",
    "ultimate": "ULS",
    "pile_factors": {"shaft": 1.25, "base": 1.5},
    "code": "EC2",
    "concrete": "40 MPa",
    "steel": "500 MPa",
    "cover": 0.1,
    "reinforcement_ratio": 0.006,
}


@cache
def tower(which="presence", count=10):
    """A tower on count² free piles, of which four stand in a pit, and a podium on 20 fixed ones."""
    study = tower_and_podium(count)
    core = {"at": [0, 0], "size": [1.2 * count] * 2, "vertical": 1500 * count**2}
    study = study.with_values(
        {
            "soil.modulus_factor": 2,
            "piles.shaft_limit": 130,
            "raft.mesh_size": 7.6,
            "raft.contact": None,
            "raft.bearing_limit": None,
            "loads": [*study.loads, core],
            "combinations": {"QP": study.combinations["C0"], "ULS": study.combinations["C3"]},
            "cost": {"raft_volume": 320, "pile_volume": 480, "pile_count": 2500},
        }
    )
    slacks = {"settlement_max": 1.25, "angular_distortion": 1.2}
    if which == "design":
        study = study.with_values({"design": _DESIGN})
        forces = {"pile_design_ratio_max": 1.15, "pile_punching_ratio_max": 1.5}
        forces["bending_ratio_max"] = 1.4
    else:
        upright = [load.model_dump(exclude_unset=True, exclude={"fx"}) for load in study.loads]
        study = study.with_values({"loads": upright, "piles.head": "pinned", "raft.base": "smooth"})
        forces = {"pile_utilisation_max": 1.15}
    judged_in = dict.fromkeys(slacks, "QP") | dict.fromkeys(forces, "ULS")
    rules = {
        "minimise": "cost",
        "vary": ["position" if which == "position" else "presence", "length"],
        "length": [14, 38],
        "length_step": 1,
        "length_classes": 3,
        "symmetry": "y",
        "fixed": list(range(count**2, len(study.piles.positions))),
        "no_go": [[[-2.8, -2.8], [2.8, -2.8], [2.8, 2.8], [-2.8, 2.8]]],
        "limits": limits_from(study, slacks | forces, judged_in),
    }
    if which == "position":
        rules |= {"min_spacing": 3.3, "edge_distance": 1.4, "position_step": 0.1}
    return Problem(f"Tower on {len(study.piles.positions)} piles, {TOWERS[which][0]}", study, rules)


def a_tower(run):
    for which, (_, allowed, share) in TOWERS.items():
        problem, folder = tower(which, run.sized(10, 4)), run.output / f"tower-{which}"
        yield from _rows(run, problem, folder, allowed, share, 4e9)


def five_hundred_piles(run):
    problem = large_grid(*run.sized((25, 20), (7, 6)))
    yield from _rows(run, problem, run.output / "large-grid", 1200, 0.99, 1e10)


def timeouts(run):
    """Each search is given more trials than it can use, so that only the timeout ends it."""
    for seed, timeout in run.sized(((0, 10), (5, 20), (9, 30), (9, 90)), ((0, 5),)):
        problem = random_foundation(seed)
        seconds = search(problem, timeout=timeout, trials=10_000).seconds
        yield Row(f"{problem.name}: time taken / the timeout", seconds, timeout).at_most(OVERRUN)


def _rows(run, problem, folder, allowed, share, most_memory):
    ours = search_by_command(problem, folder, timeout=run.sized(allowed // OVERRUN, 10))
    start = worst(radier.solve(problem.base), "cost")
    label = f"{problem.name}: cost, on {len(ours.study.piles.positions)} piles / the start"
    yield Row(label, ours.cost, start, money).at_most(share)
    yield Row("Time for that search, on two workers", ours.seconds).under(allowed)
    yield Row("Peak memory of all its processes", ours.memory, None, memory).under(most_memory)


BENCHMARKS = (a_tower, five_hundred_piles, timeouts)
