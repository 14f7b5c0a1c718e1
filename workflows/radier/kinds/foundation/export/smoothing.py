"""One subgrade modulus for each zone of the raft, and one stiffness for each group of piles."""

import numpy as np

from radier.kinds.foundation.analysis.model import Model
from radier.kinds.foundation.export.pile_types import pile_types
from radier.kinds.foundation.export.springs import (
    NO_FORCE,
    STILL,
    UP,
    Springs,
    Supports,
    Texts,
    is_atypical,
    secant_springs,
)
from radier_solver.arrays import Floats

ONE_WAY = 0.5  # a group moves one way if its mean movement is this share of the mean of their sizes


def smoothed_springs(model: Model, supports: Supports) -> Springs:
    """Springs with which each group carries its coupled force, at its coupled settlements.

    Where no fitting spring can, the rest of that force is spread evenly over the group as a load.
    """
    if supports.kind == "spring":
        return secant_springs(supports)
    groups = _groups(model, supports)
    stiffnesses, loads = np.zeros((2, *supports.forces.shape))
    bases = np.full(len(groups), "", dtype="U8")
    # Ground that the raft has left has no spring.
    bearing = (supports.forces[:, UP] != 0) | (supports.kind == "pile")
    greatest = np.abs(supports.movements).reshape(-1, 2, 3).max(axis=(0, 2)).repeat(3)
    for group in np.unique(groups[bearing]):
        own = bearing & (groups == group)
        sizes, forces, moved = supports.sizes[own], supports.forces[own], supports.movements[own]
        moves = np.abs(moved).max(axis=0) > STILL * greatest
        rates = np.array(
            [_fit(sizes, forces[:, i], moved[:, i]) if moves[i] else 0.0 for i in range(6)]
        )
        bases[own] = "smoothed" if rates[UP] else ""
        if supports.typical is not None:
            typical = supports.typical[own].sum() / sizes.sum()
            if is_atypical(rates[UP], typical):
                rates[UP], bases[own] = typical, "typical"
        stiffnesses[own] = np.outer(sizes, rates)
        missing = (stiffnesses[own] * moved - forces).sum(axis=0)
        missing[np.abs(missing) <= NO_FORCE * np.abs(forces).sum(axis=0)] = 0.0
        loads[own] = np.outer(sizes / sizes.sum(), missing)
    return Springs(supports, stiffnesses, loads, bases, groups)


def _fit(sizes: Floats, forces: Floats, movements: Floats) -> float:
    """The stiffness for each unit of size. A group that rocks is fitted by least squares."""
    one_way = abs(sizes @ movements) > ONE_WAY * (sizes @ np.abs(movements))
    weights = np.ones(len(sizes)) if one_way else movements
    return max(float(weights @ forces / (weights @ (sizes * movements))), 0.0)


def _groups(model: Model, supports: Supports) -> Texts:
    """The ground's group is its zone. A pile's is its type, within the zone where it stands."""
    if supports.kind == "ground":
        return np.array(_zones(model, supports.places - model.plan.origin))
    piles = model.study.piles
    assert piles
    zones, types = _zones(model, np.array(model.plan.pile_positions)), pile_types(piles)
    groups = [f"{own} in {zone}" if zone else own for own, zone in zip(types, zones, strict=True)]
    by_name = dict(zip(piles.names or map(str, range(len(groups))), groups, strict=True))
    return np.array([by_name[name] for name in supports.names])


def _zones(model: Model, points: Floats) -> list[str]:
    if not (raft := model.raft):
        return [""] * len(points)
    places = zip(raft.zoning.at(points), raft.outline.part_of(points), strict=True)
    outside = "part {}" if raft.outline.others else "raft"
    return [f"zone {zone}" if zone >= 0 else outside.format(part) for zone, part in places]
