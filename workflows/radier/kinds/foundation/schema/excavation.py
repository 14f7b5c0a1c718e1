"""The [excavation] section, and the ground that it leaves under the raft."""

import math
from bisect import bisect_right
from functools import lru_cache
from typing import Annotated, Protocol

from radier.kinds.foundation.common.layer import Layer
from radier.kinds.foundation.schema.soil import Soil, layer_bottoms, layers_of
from radier.study.key_types import Matrix, Scalar, about
from radier.study.section import Section
from radier.study.times import DAYS
from radier.study.values import Number, Polygon

WATER_CASE = "water"
THINNEST = 1e-6  # m; a pit that leaves less than this of a layer has taken it all


class Excavation(Section):
    """A pit, on whose floor the raft is cast.

    The soil then runs from the ground's surface, and all other depths from the pit's floor.
    Settlements count from the casting of the raft, and any water lifts it as the case `water`.
    """

    depth: Scalar[Annotated[float, Number("m", 0.0, 1000.0)]] = about(
        "The depth of the raft's underside below the ground's surface, in m."
    )
    outline: Matrix[Polygon | None] = about(
        "The corners of the pit, in order, in m. If it is left out, the pit is the raft's outline "
        "with any holes dug out too.",
        default=None,
    )
    heave_before_raft: Scalar[Annotated[float, Number("1", 0.0, 1.0)]] = about(
        "The share of the heave that is over before the raft is cast. The rest acts on the raft "
        "and the piles.",
        default=1.0,
    )
    open_for: Scalar[Annotated[float, DAYS] | None] = about(
        'How long the pit stands open before the raft is cast, in days or as in "6 months". Layers '
        "with a `permeability` swell meanwhile, and the rest of their heave comes later. Give it "
        "instead of `heave_before_raft`.",
        default=None,
    )

    _choices = ("heave_before_raft | open_for",)


class Site(Protocol):
    """The part of a study that says where the raft lies in the ground."""

    @property
    def soil(self) -> Soil: ...

    @property
    def excavation(self) -> Excavation | None: ...


def pit_depth(study: Site) -> float:
    return study.excavation.depth if study.excavation else 0.0


def layers_dug(study: Site) -> int:
    """How many whole layers the pit removes, which a layer under the raft adds to its number."""
    depth = pit_depth(study)
    return _dug(study.soil, depth) if depth else 0


def under_raft(study: Site) -> Soil:
    """The soil from the raft's underside down. Its stresses at rest are those of `study.soil`."""
    depth = pit_depth(study)
    return _cut(study.soil, depth) if depth else study.soil


def _dug(soil: Soil, depth: float) -> int:
    return bisect_right(layer_bottoms(soil), depth + THINNEST)


@lru_cache(maxsize=64)
def _cut(soil: Soil, depth: float) -> Soil:
    count, bottoms = _dug(soil, depth), [0.0, *layer_bottoms(soil)]
    top, *rest = layers_of(soil)[count:]
    top = _lowered(top, max(depth - bottoms[count], 0.0), bottoms[count + 1] - depth)
    if soil.layers:
        return soil.model_copy(update={"layers": (top, *rest)})
    return soil.model_copy(update={"modulus": top.modulus, "reload_modulus": top.reload_modulus})


def _lowered(layer: Layer, cut: float, left: float) -> Layer:
    """What is `left` of a layer whose top has been `cut` off."""
    modulus = layer.modulus + cut * layer.modulus_gradient
    thickness = round(left, 9) if left < math.inf else None
    values = {"thickness": thickness, "modulus": modulus}
    if layer.reload_modulus:
        values["reload_modulus"] = layer.reload_modulus * (modulus / layer.modulus)
    return layer.model_copy(update=values)
