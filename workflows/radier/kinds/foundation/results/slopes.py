"""Slopes of results by the piles' own values, from models in which every pile is varied at once."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from radier.kinds.foundation.analysis.model import Model
from radier.kinds.foundation.results.reading import Priced
from radier.kinds.foundation.schema.excavation import under_raft
from radier.kinds.foundation.schema.soil import layer_bottoms
from radier_solver.arrays import Floats
from radier_solver.foundation.adjoint import Adjoint
from radier_solver.foundation.consolidation.adjoint import AdjointInTime
from radier_solver.foundation.results.differentiable import Measure
from radier_solver.foundation.results.response import Response

STEP = 1e-5  # as a share of the value
# Positions (in m) and diameters move the mesh, whose stiffness has a large second derivative.
MESH_STEP = 1e-6
# A shaft may not outgrow its base, nor a wall its shaft, and a pile is at most wholly present.
_SHRUNK = ("diameter", "wall_thickness", "presence")


class Slopes:
    """The adjoint of some measures of one solved model. Each entry of each is an output."""

    def __init__(self, model: Model, measures: Sequence[tuple[Response, Measure]]) -> None:
        self.model = model
        self._adjoint = (AdjointInTime if model.study.time else Adjoint)(measures)
        self._assembly = measures[0][0].assembly

    def changes(self, varied: Model) -> Floats:
        """(output, pile and then the rest): how much each output differs in a nearby model."""
        return self._adjoint.changes(self._assembly.varied(varied.foundation))

    def by_piles(self, key: str) -> Floats:
        """(output, pile): the slope by each pile's `x`, `y`, or value of a per-pile key."""
        slopes = by_piles(self.model, key, self.changes)
        turning = [bool(v["rake"]) and v["rake_direction"] is None for v in self.model.pile_values]
        if key not in ("x", "y") or not any(turning):
            return slopes
        # Unless its direction is given, a rake turns as its pile, or the group's middle, moves.
        x, y = self.model.from_middle.T
        turns = np.degrees({"x": -y, "y": x}[key] / np.maximum(x * x + y * y, 1e-12)) * turning
        outward = np.degrees(np.arctan2(y, x))
        values = zip(self.model.pile_values, outward.tolist(), strict=True)
        given = replace(self.model, layout=[v | {"rake_direction": angle} for v, angle in values])
        turned = turns * by_piles(given, "rake_direction", self.changes)
        return np.asarray(slopes + turned - turned.mean(axis=1, keepdims=True))


def priced_by_piles(model: Model, priced: Priced, key: str) -> Floats:
    """The slope of a total of quantities by each pile's value of a key."""
    return by_piles(model, key, lambda varied: priced.parts(varied) - priced.parts(model))


def by_piles(model: Model, key: str, changes: Callable[[Model], Floats]) -> Floats:
    """`changes` gives each pile's part of a change along its last axis, and then the rest."""
    steps = pile_steps(model, key)
    return np.asarray(changes(with_steps(model, key, steps))[..., :-1] / steps)


def pile_steps(model: Model, key: str) -> Floats:
    """A small step for each pile, in a direction in which it stays a valid pile."""
    if key in ("x", "y", "rake_direction"):
        return np.full(len(model.piles), 100 * STEP if key == "rake_direction" else MESH_STEP)
    share = MESH_STEP if key == "diameter" else STEP
    steps: Floats = share * np.array([values[key] for values in model.pile_values], dtype=float)
    if key == "length" and model.study.soil.model == "elastic":
        toes = np.array([pile.length * np.cos(pile.rake) for pile in model.piles])
        return np.where(toes + steps < layer_bottoms(under_raft(model.study))[-1], steps, -steps)
    return -steps if key in _SHRUNK else steps


def with_steps(model: Model, key: str, steps: Floats) -> Model:
    rows = zip(model.pile_values, steps.tolist(), strict=True)
    return replace(model, layout=[v | {key: (v[key] or 0.0) + step} for v, step in rows])
