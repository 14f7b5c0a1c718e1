"""Warnings for slopes that hold over no useful step, or that the mesh does not resolve."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from radier.kinds.foundation.analysis.model import Model
from radier.kinds.foundation.results import READINGS
from radier.kinds.foundation.schema.excavation import layers_dug, under_raft
from radier.kinds.foundation.schema.piles import label
from radier.kinds.foundation.schema.soil import layer_bottoms
from radier.study.keys import value_at
from radier_solver.arrays import Floats
from radier_solver.mesh.plan import default_size
from radier_solver.structures.pile.grading import SLIVER

SMALL_STEP = 1e-3  # m for a position, and otherwise a share of the key's value
DIFFERENT = 0.05  # of the greatest slope
COARSE = 1.5  # times the default size of element
ROUNDING = 1e-8  # of the result, over a small step
_MAGNITUDE = re.compile(
    r"(added_)?(tilt|settlement_differential|angular_distortion|deflection_ratio"
    r"|pile_(deflection|moment|shear)_max|(block_(tilt|distortion)|junction_distortion)_max)"
)
_RAFT_MOMENT = re.compile(r"(probe_|design_)?moment_\w+|shear_[xy]|(steel|bending_ratio)_\w+")
_MOVES_TOES = re.compile(r"piles\.length|excavation\.depth|soil\.layers\.(\d+)\.thickness")


def doubts_about(
    model: Model, result: str, key: str, values: Floats, slope: Floats, rivals: Sequence[Floats]
) -> Iterator[str]:
    """`rivals` are the slopes with other weights on the places that tie for a maximum."""
    step = SMALL_STEP * (1.0 if key == "piles.positions" else np.abs(value_at(model.study, key)))

    def change(by_key: Floats) -> Floats:
        """The most that a small step changes each combination's result."""
        return np.asarray(np.abs(by_key * step).reshape(len(values), -1).max(axis=1))

    if _MAGNITUDE.fullmatch(result) and (change(slope) > values).any():
        yield (
            f"{result} is nearly 0, and grows whichever way the foundation changes, so it has no "
            "one slope; take that of a signed result, such as probe_settlement, instead"
        )
    elif any(
        (change(rival - slope) > DIFFERENT * change(slope) + ROUNDING * np.abs(values)).any()
        for rival in rivals
    ):
        yield (
            f"{result} is reached in several places at once, so its slope by {key} differs for an "
            "increase and a decrease; take that of a probe or of each pile instead"
        )
    if key in ("piles.positions", "piles.diameter"):
        yield from _unresolved(model, result)
    yield from _toes_on_boundaries(model, key)
    if key == "piles.positions" and _movement_follows_piles(model):
        yield (
            "the slopes by position hold the ground's movement where it is, although with no raft "
            "this study centres it on the piles"
        )


def _unresolved(model: Model, result: str) -> Iterator[str]:
    """The mesh follows the piles, so these slopes include the change of its own error."""
    if not (raft := model.raft):
        return
    by = "by the piles' positions and diameters"
    if _RAFT_MOMENT.fullmatch(result):
        yield (
            f"slopes of the raft's moments and shears {by} can change by tens of per cent with the "
            "mesh; check them with a smaller raft.mesh_size"
        )
    elif (raft.mesh_size or 0.0) > COARSE * default_size(raft.outline) and READINGS[
        result
    ].result.loaded:
        yield f"on so coarse a mesh, slopes {by} can be out by a tenth; leave raft.mesh_size out"


def _toes_on_boundaries(model: Model, key: str) -> Iterator[str]:
    piles, moves = model.study.piles, _MOVES_TOES.fullmatch(key)
    if not (moves and piles and model.foundation.embedded):
        return
    toes = np.array([pile.length * np.cos(pile.rake) for pile in model.piles])
    bottoms = layer_bottoms(under_raft(model.study))
    bottoms = bottoms[max(int(moves[1] or 0) - layers_dug(model.study), 0) :]
    if on := np.flatnonzero((np.abs(toes[:, None] - bottoms) < 2 * SLIVER).any(axis=1)).tolist():
        others = f" and {len(on) - 1} more" * (len(on) > 1)
        yield (
            f"the toe of pile {label(piles, on[0])}{others} is on a layer boundary, where the "
            f"slope by {key.rpartition('.')[2]} jumps; take it a little above or below instead"
        )


def _movement_follows_piles(model: Model) -> bool:
    movement = model.study.ground_movement
    if model.raft or not movement:
        return False
    return bool(movement.tilt or (movement.tunnel and movement.tunnel.centre is None))
