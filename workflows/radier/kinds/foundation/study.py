"""A foundation study as a whole."""

from collections.abc import Mapping
from typing import Any, Self

from radier.errors import InputError
from radier.kinds.foundation.build.strength import derives_limits, weights_act
from radier.kinds.foundation.checks.study import check_study
from radier.kinds.foundation.schema import table_entries
from radier.kinds.foundation.schema.borehole import WEIGHTS, check_whole, with_columns_in_use
from radier.kinds.foundation.schema.datum import on_soils_datum
from radier.kinds.foundation.schema.fields import StudyFields
from radier.kinds.foundation.schema.soil import without
from radier.study.base import BaseStudy
from radier.study.sources import source_of
from radier.study.values import is_list


class Study(StudyFields):
    """A study of a foundation: a raft, piles, or both, on the ground."""

    @classmethod
    def _prepared(cls, values: dict[str, Any]) -> dict[str, Any]:
        loads = values.get("loads", ())
        if (type(loads) is tuple or is_list(loads)) and any(map(table_entries.is_table, loads)):
            values["loads"] = table_entries.spread(loads, values.get("combinations"))
        return with_columns_in_use(on_soils_datum(values))

    def _as_used(self) -> Self:
        idle: tuple[str, ...] = () if weights_act(self) else WEIGHTS
        if not (self.design or derives_limits(self)):
            idle = (*idle, "undrained_strength")
        swells = self.excavation and self.excavation.open_for is not None
        idle += () if self.time or swells else ("permeability",)
        soil = without(self.soil, *idle)
        piles = self.piles
        if piles and not getattr(self.optimise, "groups", None):
            piles = piles.model_copy(update={"groups": None})
        return self.model_copy(update={"soil": soil, "piles": piles})

    def with_values(self, values: Mapping[str, Any]) -> Self:
        loads = table_entries.without_replaced(self.loads, values)
        study = self.model_copy(update={"loads": loads}) if loads else self
        source, kept = source_of(self.soil), values.keys().isdisjoint({"soil.table", "soil.layers"})
        if source and kept and values.get("soil.water_depth") is not None:
            check_whole(source)
        return BaseStudy.with_values(study, values)

    def _check(self) -> None:
        if not self.raft and not self.piles:
            raise InputError("is missing; a foundation needs a raft, piles, or both", "raft")
        moves = self.ground_movement or self.excavation
        if not (self.loads or moves or (self.frame and self.frame.loads)):
            raise InputError(
                "is missing; give at least one, as in [[loads]] pressure = 100", "loads"
            )
        try:
            check_study(self)
        except InputError as error:
            raise table_entries.traced(error, self.loads) from None
