"""Refusing a study that the general model cannot take, or that needs it and has no piles."""

import numpy as np
from scipy.spatial import KDTree

from radier.errors import InputError
from radier.kinds.foundation.build.general import (
    axes_of,
    is_rough,
    pile_values,
    sideways_load,
    why_general,
)
from radier.kinds.foundation.build.ground import ground_of
from radier.kinds.foundation.build.plan import Plan
from radier.kinds.foundation.schema.excavation import under_raft
from radier.kinds.foundation.schema.fields import StudyFields
from radier.kinds.foundation.schema.piles import Piles, count_of, label
from radier_solver.structures.pile.grading import BENDING, divide

MAX_PILES, MAX_SEGMENTS = 1200, 30_000
MOST_IN_A_LAYER = 100  # more segments than the most slender pile has in one layer
_SIZES = ("length", "diameter", "rake")


def check_model(study: StudyFields, plan: Plan) -> None:
    if is_rough(study) and study.soil.model != "elastic":
        problem = 'is "rough", but a bed of springs takes no shear; use elastic soil'
        raise InputError(f"{problem}, or a smooth base", "raft.base")
    if not study.piles:
        if not is_rough(study) and (key := sideways_load(study)):
            problem = "needs piles or a rough base to resist it, as the raft's contact is smooth"
            advice = 'set raft.base = "rough", or leave it out (a table takes horizontal = false)'
            raise InputError(f"{problem}; {advice}", key)
    elif key := why_general(study):
        _check_general(study, study.piles, key)
        _check_segments(study, study.piles)
        _check_clear(study.piles, plan)
    elif study.piles._given("rake_direction") and not study.piles._given("rake"):
        raise InputError("has no effect without rake", "piles.rake_direction")


def _check_general(study: StudyFields, piles: Piles, reason: str) -> None:
    needs = f"the general model, which {reason} calls for"
    if piles.model == "vertical":
        raise InputError(f'is "vertical", but {reason} needs the general model', "piles.model")
    if study.soil.model != "elastic":
        raise InputError(f'must be "elastic" for {needs}', "soil.model")
    if piles.element != "segments":
        raise InputError(f'must be "segments" for {needs}', "piles.element")
    if count_of(piles) > MAX_PILES:
        raise InputError(
            f"are {count_of(piles):,}; the limit is {MAX_PILES:,} for {needs}", "piles"
        )
    if study.raft and np.any(piles.free_length):
        if study.raft.contact != "none":
            problem = 'lifts the cap off the ground; set raft.contact = "none"'
            raise InputError(problem, "piles.free_length")
        if np.ptp(piles.free_length):
            raise InputError("must be the same for all piles under a cap", "piles.free_length")
    for index, load in enumerate(study.loads if not study.raft and piles.head == "fixed" else ()):
        for key in (key for key in ("mx", "my", "height") if getattr(load, key)):
            problem = 'would go straight into what holds the head; use piles.head = "pinned"'
            raise InputError(problem, f"loads.{index}.{key}")


def _check_segments(study: StudyFields, piles: Piles) -> None:
    """Refuse piles with too many segments. Every layer that a pile crosses adds to them."""
    boundaries = ground_of(under_raft(study)).boundaries
    if count_of(piles) * (1 + len(boundaries)) * MOST_IN_A_LAYER <= MAX_SEGMENTS:
        return
    lengths, diameters, rakes = (pile_values(piles, key) for key in _SIZES)
    rakes = np.radians(rakes)
    sunk = pile_values(piles, "head_depth") / np.cos(rakes)
    division = divide(lengths + sunk, diameters, rakes, boundaries, BENDING, starts=sunk.clip(0))
    count = len(division.levels)
    if count > MAX_SEGMENTS:
        problem = f"cut the piles into {count:,} segments; the general model takes {MAX_SEGMENTS:,}"
        raise InputError(f"{problem}, so merge thin layers", "soil.layers")


def _check_clear(piles: Piles, plan: Plan) -> None:
    """Refuse raked piles that run into each other."""
    if not np.any(piles.rake):
        return
    (heads, toes), widths = axes_of(piles, plan).transpose(1, 0, 2), pile_values(piles, "diameter")
    runs = toes - heads
    reach = 2 * np.hypot(*runs[:, :2].T).max() + widths.max()
    one, other = KDTree(heads[:, :2]).query_pairs(reach, output_type="ndarray").T
    along, apart = np.zeros(len(one)), heads[other] - heads[one]
    cross, (first, second) = (runs[one] * runs[other]).sum(1), (runs**2).sum(1)[[one, other]]
    to_one, to_other = (apart * runs[one]).sum(1), (apart * runs[other]).sum(1)
    skew = first * second - cross**2
    np.divide(to_one * second - to_other * cross, skew, out=along, where=skew > 1e-12 * first**2)
    across = np.clip((np.clip(along, 0, 1) * cross - to_other) / second, 0, 1)
    along = np.clip((across * cross + to_one) / first, 0, 1)
    gaps = apart + across[:, None] * runs[other] - along[:, None] * runs[one]
    touching = (widths[one] + widths[other]) / 2 * np.cos(np.radians(np.max(piles.rake)))
    for k in np.flatnonzero(np.linalg.norm(gaps, axis=1) < touching - 1e-8):
        pair = f"piles {label(piles, one[k])} and {label(piles, other[k])}"
        depth = -(heads[one[k], 2] + along[k] * runs[one[k], 2])
        raise InputError(f"makes {pair} meet, at a depth of {depth:.3g} m", "piles.rake")
