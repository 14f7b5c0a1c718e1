"""Seeded foundations of many shapes, each with the rules of a least-cost search."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

import radier
from benchmarks.layouts.problem import Problem, limits_from

SEEDS = range(10)
COUNTS = np.geomspace(32, 144, len(SEEDS))
# The shape of the raft, whether the core is off centre along x and y, and the symmetry that leaves.
PLANS = (
    ("rectangle", (0, 0), "both"),
    ("L", (1, 1), None),
    ("rectangle", (1, 0), "y"),
    ("cross", (0, 0), "both"),
    ("rectangle", (1, 1), None),
    ("T", (0, 1), "x"),
    ("rectangle", (0, 0), "both"),
    ("cross", (1, 0), "y"),
    ("L", (1, 1), None),
    ("rectangle", (0, 1), "x"),
)
# The piles along x and y, a plan, and the lengths that a pile may have.
SMALL_GRIDS = (
    ((3, 3), ("rectangle", (0, 0), "both"), (8, 16, 24)),
    ((4, 4), ("rectangle", (0, 0), "both"), (12, 18, 24)),
    ((5, 2), ("rectangle", (1, 0), "y"), (10, 15, 20)),
    ((3, 3), ("rectangle", (0, 1), "x"), (10, 20)),
    ((3, 2), ("rectangle", (1, 1), None), (9, 18)),
    ((5, 3), ("rectangle", (0, 0), "both"), (12, 24)),
)
_CUT_CORNERS = {"rectangle": (), "L": (2,), "T": (0, 1), "cross": (0, 1, 2, 3)}
_CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])


@cache
def random_foundation(seed):
    """A problem of 30 to 150 piles. Seeds from 0 to 9 give ever more."""
    random, plan = np.random.default_rng([1, seed]), PLANS[seed % len(PLANS)]
    aspect, target = random.uniform(1, 1.8), COUNTS[seed % len(COUNTS)]
    grids = [(nx, ny) for ny in range(4, 14) for nx in range(ny, 2 * ny + 1)]

    def misfit(grid):
        count = len(_piles(grid, plan[0]))
        odd = abs(math.log(count / target)) + 0.3 * abs(math.log(grid[0] / grid[1] / aspect))
        return odd if 30 <= count <= 150 else math.inf

    length = int(random.integers(9, 15)) * 2
    rules = {
        "length": [2 * round(0.2 * length), 2 * round(0.65 * length)],
        "length_step": int(random.integers(1, 3)),
        "length_classes": int(random.integers(2, 5)),
    }
    limited = seed % 3 != 0
    return _problem(f"Seed {seed}", random, min(grids, key=misfit), plan, length, limited, rules)


@cache
def small_grid(index):
    """A problem with at most 1,024 designs."""
    grid, plan, lengths = SMALL_GRIDS[index]
    rules = {"length": [lengths[0], lengths[-1]], "length_step": lengths[1] - lengths[0]}
    random = np.random.default_rng([2, index])
    return _problem(f"Grid {index}", random, grid, plan, lengths[-1], index % 2 == 1, rules)


@cache
def large_grid(nx=25, ny=20):
    rules = {"length": [10, 32], "length_step": 1, "length_classes": 4}
    plan, random = ("rectangle", (1, 0), "y"), np.random.default_rng(3)
    problem = _problem("Large grid", random, (nx, ny), plan, 26, False, rules)
    # Without this limit a handful of piles under the core would do.
    limits = problem.rules["limits"] | limits_from(problem.base, {"settlement_mean": 1.15})
    return replace(problem, rules=problem.rules | {"limits": limits})


def _problem(name, random, grid, plan, length, limited, rules):
    shape, off_centre, symmetry = plan
    diameter = float(random.choice([0.6, 0.75, 0.9, 1.2]))
    spacing = round(diameter * random.uniform(3.2, 4.5), 1)
    positions, shaft = spacing * _piles(grid, shape), round(random.uniform(60, 110))
    # The full grid carries the building at about half of its shafts' resistance.
    weight = len(positions) * math.pi * diameter * length * shaft * random.uniform(0.45, 0.6)
    size = spacing * np.array(grid)
    # A heavier building is put on stiffer ground, so that it settles a few centimetres.
    modulus = random.uniform(20e3, 40e3) * max(1, weight / 1e5) ** 0.7
    study = radier.Study(
        soil={"layers": _layers(random, modulus, rules["length"][1], shaft if limited else None)},
        raft={
            "outline": spacing * _outline(grid, shape),
            "thickness": round(spacing * random.uniform(0.35, 0.6), 1),
            "mesh_size": 2 * spacing,
        },
        piles={"positions": positions.round(6), "length": length, "diameter": diameter},
        loads=_loads(random, weight, size, spacing, shape, grid, off_centre),
        cost={"pile_volume": 450, "pile_count": round(random.uniform(800, 3500), -2)},
    )
    slacks = {
        "settlement_max": random.uniform(1.12, 1.35),
        str(random.choice(["angular_distortion", "settlement_differential"])): random.uniform(
            1.05, 1.3
        ),
    }
    if random.random() < 0.6:
        slacks["pile_utilisation_max" if limited else "pile_load_max"] = random.uniform(1.25, 1.5)
    limits = limits_from(study, slacks)
    if own := limits.get("pile_utilisation_max"):  # no pile passes 1, so that would not bind
        start = own["max"] / slacks["pile_utilisation_max"]
        own["max"] = min(own["max"], round(start + 0.7 * (1 - start), 3))
    rules = rules | {"minimise": "cost", "vary": ["presence", "length"], "limits": limits}
    rules |= {"symmetry": symmetry} if symmetry else {}
    return Problem(f"{name}, {len(positions)} piles", study, rules)


def _notch(grid, shape):
    """How many bays are cut from a corner, along x and y."""
    return np.array(grid) // {"L": 2.4, "T": 3.5}.get(shape, 4)


def _inside(points, grid, shape):
    """Whether each point, in bays from the middle, is clear of the corners that are cut."""
    inner = np.array(grid) / 2 - _notch(grid, shape)
    cut = [(points * _CORNERS[corner] > inner).all(axis=1) for corner in _CUT_CORNERS[shape]]
    return ~np.any([np.zeros(len(points), bool), *cut], axis=0)


def _piles(grid, shape):
    """A pile in the middle of each bay."""
    points = np.mgrid[: grid[0], : grid[1]].reshape(2, -1).T - (np.array(grid) - 1) / 2
    return points[_inside(points, grid, shape)]


def _outline(grid, shape):
    (x, y), (dx, dy), points = np.array(grid) / 2, _notch(grid, shape), []
    for corner, signs in enumerate(_CORNERS):
        notch = [(x, y - dy), (x - dx, y - dy), (x - dx, y)][:: -1 if corner % 2 else 1]
        points += list(signs * np.array(notch if corner in _CUT_CORNERS[shape] else [(x, y)]))
    return np.array(points)


def _layers(random, modulus, longest, shaft):
    """Two or three layers that grow stiffer and stronger, the last well below any toe."""
    count = int(random.integers(2, 4))
    thicknesses = [*(random.uniform(0.35, 0.7, count - 1) * longest).round(1), 2.0 * longest]
    layers = []
    for index, thickness in enumerate(thicknesses):
        layer = {"thickness": thickness, "modulus": round(modulus, -3), "poisson": 0.3}
        if shaft:
            layer |= {"shaft_limit": shaft * (1 + 0.3 * index), "base_limit": 1200 * (1 + index)}
        layers.append(layer)
        modulus *= random.uniform(1.4, 2.5)
    return layers


def _loads(random, weight, size, spacing, shape, grid, off_centre):
    """A core, columns round it, and an even pressure for the raft and the lowest floor."""
    share, away = random.uniform(0.3, 0.5), -np.array(off_centre) * random.uniform(0.1, 0.16, 2)
    away[1] *= -1 if shape == "T" else 1  # towards the wider part
    at, core = (size * away).round(1), (size * random.uniform(0.2, 0.3, 2)).round(1)
    lines = [np.linspace(-1, 1, min(5, max(2, round(n / 2.2)))) * (n / 2 - 0.7) for n in grid]
    bays = np.array([(x, y) for x in lines[0] for y in lines[1]])
    nudges = 0.6 / spacing * _CORNERS  # a column's whole footprint is on the raft
    columns = spacing * bays[np.all([_inside(bays + n, grid, shape) for n in nudges], axis=0)]
    columns = columns[(np.abs(columns - at) > core / 2 + 0.5).any(axis=1)]
    each = round((0.85 - share) * weight / len(columns))
    return [
        {"pressure": round(0.15 * weight / len(_piles(grid, shape)) / spacing**2)},
        {"at": at, "size": core, "vertical": round(share * weight)},
        *({"at": place, "size": [0.9, 0.9], "vertical": each} for place in columns.round(2)),
    ]
