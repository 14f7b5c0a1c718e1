"""When a study needs the general model, and where its piles lie in space."""

import numpy as np

from radier.errors import InputError
from radier.kinds.foundation.build.plan import Plan
from radier.kinds.foundation.common.load_source import IN_PLAN
from radier.kinds.foundation.schema.building import superstructure_of
from radier.kinds.foundation.schema.fields import StudyFields
from radier.kinds.foundation.schema.piles import Piles, each, label
from radier_solver.arrays import Floats


def why_general(study: StudyFields) -> str | None:
    """The key that calls for the general model; None if the vertical model will do."""
    piles = study.piles
    if piles and piles.head == "fixed":
        return "piles.head"
    if is_rough(study):
        return "raft.base"
    if piles is None:
        return None
    for key in ("rake", "free_length"):
        if key in piles.model_fields_set and np.any(getattr(piles, key)):
            return f"piles.{key}"
    if load := sideways_load(study):
        return load
    if (
        study.frame
        and study.soil.model == "elastic"
        and superstructure_of(study.frame).pushes_sideways
    ):
        return "frame.loads"
    return "piles.model" if piles.model == "general" else None


def piles_bend(study: StudyFields) -> bool:
    return bool(study.piles and why_general(study))


def is_rough(study: StudyFields) -> bool:
    return study.raft is not None and study.raft.base == "rough"


def axes_of(piles: Piles, plan: Plan) -> Floats:
    """The two ends of each pile's axis, shaped (pile; head, toe; x y z)."""
    rake, towards = np.radians(pile_values(piles, "rake")), rake_directions(piles, plan)
    down = np.column_stack([np.cos(towards), np.sin(towards), 0 * rake]) * np.sin(rake)[:, None]
    down[:, 2] = -np.cos(rake)
    heights = pile_values(piles, "free_length")
    heads = np.column_stack([plan.pile_positions, heights - pile_values(piles, "head_depth")])
    whole = pile_values(piles, "length") + heights / np.cos(rake)
    return np.stack([heads, heads + whole[:, None] * down], axis=1)


def rake_directions(piles: Piles, plan: Plan) -> Floats:
    """The direction in plan of each pile's rake, in radians.

    Unless they are given, toes move out from the middle of the group.
    """
    if piles.rake_direction is not None:
        return np.radians(pile_values(piles, "rake_direction"))
    x, y = (plan.pile_positions - np.mean(plan.pile_positions, axis=0)).T
    central = np.hypot(x, y) < 1e-3
    for pile in np.flatnonzero(central & (pile_values(piles, "rake") > 0)).tolist():
        problem = (
            f"is missing; pile {label(piles, pile)} is in the middle, so it cannot rake outward"
        )
        raise InputError(problem, "piles.rake_direction")
    return np.where(central, 0.0, np.arctan2(y, x))


def pile_values(piles: Piles, key: str) -> Floats:
    return np.array(each(piles, key), dtype=float)


def sideways_load(study: StudyFields) -> str | None:
    """The key of the first load that bends the piles, or None.

    With no cap, a moment too must bend the pile.
    """
    keys = IN_PLAN if study.raft else (*IN_PLAN, "mx", "my")
    for index, load in enumerate(study.loads):
        for key in keys if load.at else ():
            if getattr(load, key):
                return f"loads.{index}.{key}"
    return None
