"""The keys at the top of a foundation study."""

from typing import Annotated, Literal

from pydantic import Field

from radier.kinds.foundation import guesses
from radier.kinds.foundation.building import Frame
from radier.kinds.foundation.interface import Interface
from radier.kinds.foundation.loads import Load
from radier.kinds.foundation.movement import GroundMovement
from radier.kinds.foundation.output import Output
from radier.kinds.foundation.piles import Piles, Spring
from radier.kinds.foundation.raft import Raft
from radier.kinds.foundation.size_limits import MAX_LOADS, MAX_PILES
from radier.kinds.foundation.soil import Soil
from radier.study.base import BaseStudy
from radier.study.section import Section
from radier.study.values import Number

MAX_COMBINATIONS = 200
_Rate = Annotated[float, Number("1", 0.0)]


class Rates(Section):
    """What one m³ of raft, one m³ of pile, one metre of pile and one pile each add."""

    raft_volume: _Rate = 0.0
    pile_volume: _Rate = 0.0
    pile_length: _Rate = 0.0
    pile_count: _Rate = 0.0


class StudyFields(BaseStudy):
    """The keys alone. `Study` adds the checks of how they fit together."""

    kind: Literal["foundation"] = "foundation"
    soil: Soil
    raft: Raft | None = None
    piles: Piles | None = None
    springs: Annotated[tuple[Spring, ...], Field(max_length=MAX_PILES)] = ()
    interface: Interface | None = None
    frame: Frame | None = None
    loads: Annotated[tuple[Load, ...], Field(max_length=MAX_LOADS)] = ()
    ground_movement: GroundMovement | None = None
    combinations: Annotated[
        dict[str, dict[str, Annotated[float, Number()]]], Field(max_length=MAX_COMBINATIONS)
    ] = Field(default_factory=dict)
    output: Output = Field(default_factory=Output)
    cost: Rates | None = None
    carbon: Rates | None = None

    _refused = guesses.STUDY
