"""A small raft under two buildings, with limit states."""

import warnings

import radier
from helpers.mechanics import box, column
from radier.kinds.foundation.design.catalogue import design_checks

CLAY = {"modulus": 3e4, "poisson": 0.3, "shaft_limit": 60, "base_limit": 1500}
BLOCKS = {"tower": box(-5, -3, 0, 3), "podium": box(1, -4, 6, 4)}
COMBINATIONS = {
    "QP": {"dead": 1, "live": 0.3},
    "SLS": {"dead": 1, "live": 1},
    "ULS": {"dead": 1.35, "live": 1.5},
    "UPL": {"dead": 0.9, "water": 1.1},
}


def columns():
    places = {"T": ([-4.5, -1], 700), "P": ([2, 5], 150)}
    return [
        column(x, y, share * (load + 20 * y), name=f"{mark}{i}{j}", case=case, size=[0.8, 0.8])
        for case, share in (("dead", 1), ("live", 0.4))
        for mark, (xs, load) in places.items()
        for i, x in enumerate(xs)
        for j, y in enumerate([-2.5, 2.5])
    ]


def designed(values=None):
    study = radier.Study(
        soil={"layers": [CLAY | {"undrained_strength": 80}]},
        raft={"rectangle": [12, 8], "thickness": 0.6, "mesh_size": 2},
        piles={
            "positions": [[-4, -2], [0.3, -2.2], [4, -2], [4, 2], [-0.2, 1.9], [-4, 2]],
            "length": [12, 11, 9, 10, 11, 12],
            "diameter": 0.6,
        },
        loads=[*columns(), {"pressure": -30, "case": "water"}],
        combinations=COMBINATIONS,
        design={
            "service": ["QP", "SLS"],
            "ultimate": ["ULS", "UPL"],
            "pile_factors": {"shaft": 1.6, "base": 2, "tension": 2.5},
        },
        output={"blocks": BLOCKS},
    )
    return study.with_values(values or {})


def quietly(function, *arguments, **keys):
    with warnings.catch_warnings(action="ignore", category=radier.RadierWarning):
        return function(*arguments, **keys)


def solved(values=None):
    """The result, and its checks under their titles."""
    result, checks = quietly(radier.solve, study := designed(values)), {}
    for check in design_checks(study, result):
        checks.setdefault(check.title, []).append(check)
    return result, checks
