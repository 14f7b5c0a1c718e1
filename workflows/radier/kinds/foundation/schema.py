"""A foundation study as a whole."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field

from radier.errors import InputError
from radier.kinds.foundation import guesses, table_entries
from radier.kinds.foundation.building import Frame
from radier.kinds.foundation.interface import Interface
from radier.kinds.foundation.loads import MAX_LOADS, Load
from radier.kinds.foundation.movement import GroundMovement
from radier.kinds.foundation.output import Output
from radier.kinds.foundation.piles import MAX_PILES, Piles, Spring
from radier.kinds.foundation.raft import Raft
from radier.kinds.foundation.soil import Soil
from radier.study.base import BaseStudy
from radier.study.section import Section
from radier.study.values import Number, is_list

MAX_COMBINATIONS = 200
_Rate = Annotated[float, Number("1", 0.0)]


class Rates(Section):
    """What one m³ of raft, one m³ of pile, one metre of pile and one pile each add."""

    raft_volume: _Rate = 0.0
    pile_volume: _Rate = 0.0
    pile_length: _Rate = 0.0
    pile_count: _Rate = 0.0


class Study(BaseStudy):
    """A raft, piles, or both, on the ground."""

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

    def __init__(self, /, **values: Any) -> None:
        loads = values.get("loads", ())
        if (type(loads) is tuple or is_list(loads)) and any(map(table_entries.is_table, loads)):
            values["loads"] = table_entries.spread(loads, values.get("combinations"))
        super().__init__(**values)

    def with_values(self, values: Mapping[str, Any]) -> Self:
        loads = table_entries.without_replaced(self.loads, values)
        study = self.model_copy(update={"loads": loads}) if loads else self
        return BaseStudy.with_values(study, values)

    def _check(self) -> None:
        from radier.kinds.foundation.checks import check_study  # which builds on this schema

        if not self.raft and not self.piles:
            raise InputError("is missing; a foundation needs a raft, piles, or both", "raft")
        if not (self.loads or self.ground_movement or (self.frame and self.frame.loads)):
            raise InputError(
                "is missing; give at least one, as in [[loads]] pressure = 100", "loads"
            )
        try:
            check_study(self)
        except InputError as error:
            raise table_entries.traced(error, self.loads) from None
