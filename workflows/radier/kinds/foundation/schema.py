"""A foundation study as a whole."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, StrictBool

from radier.errors import InputError
from radier.kinds.foundation import table_entries
from radier.kinds.foundation.loads import MAX_LOADS, Load
from radier.kinds.foundation.piles import MAX_PILES, Piles, Spring
from radier.kinds.foundation.raft import Raft
from radier.kinds.foundation.soil import Soil
from radier.study.base import BaseStudy
from radier.study.section import Section
from radier.study.values import POINT, Length, Number, Point, Several, is_list

MAX_PROBES = 10_000
MAX_COMBINATIONS = 200
_Rate = Annotated[float, Number("1", 0.0)]


class Output(Section):
    """Where and how results are read."""

    probes: Annotated[tuple[Point, ...], Several(POINT, 0, MAX_PROBES)] = ()
    gauge_length: Length | None = None
    pressure_width: Length | None = None
    load_curve: StrictBool = False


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
    loads: Annotated[tuple[Load, ...], Field(min_length=1, max_length=MAX_LOADS)]
    combinations: Annotated[
        dict[str, dict[str, Annotated[float, Number()]]], Field(max_length=MAX_COMBINATIONS)
    ] = Field(default_factory=dict)
    output: Output = Field(default_factory=Output)
    cost: Rates | None = None
    carbon: Rates | None = None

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
        try:
            check_study(self)
        except InputError as error:
            raise table_entries.traced(error, self.loads) from None
