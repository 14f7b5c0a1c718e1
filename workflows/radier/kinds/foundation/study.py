"""A foundation study as a whole."""

from collections.abc import Mapping
from typing import Any, Self

from radier.errors import InputError
from radier.kinds.foundation.checks.study import check_study
from radier.kinds.foundation.schema import table_entries
from radier.kinds.foundation.schema.datum import on_soils_datum
from radier.kinds.foundation.schema.fields import StudyFields
from radier.kinds.foundation.schema.soil import as_given_or_read, without_strengths, without_weights
from radier.study.base import BaseStudy
from radier.study.values import is_list


class Study(StudyFields):
    """A study of a foundation: a raft, piles, or both, on the ground."""

    @classmethod
    def _prepared(cls, values: dict[str, Any]) -> dict[str, Any]:
        loads = values.get("loads", ())
        if (type(loads) is tuple or is_list(loads)) and any(map(table_entries.is_table, loads)):
            values["loads"] = table_entries.spread(loads, values.get("combinations"))
        if "soil" in values and values.get("design") is None:
            values["soil"] = as_given_or_read(values["soil"])
        return on_soils_datum(values)

    def _as_used(self) -> Self:
        soil = self.soil if self.design else without_strengths(self.soil)
        if soil.water_depth is None and not self.excavation:
            soil = without_weights(soil)
        piles = self.piles
        if piles and not getattr(self.optimise, "groups", None):
            piles = piles.model_copy(update={"groups": None})
        return self.model_copy(update={"soil": soil, "piles": piles})

    def with_values(self, values: Mapping[str, Any]) -> Self:
        loads = table_entries.without_replaced(self.loads, values)
        study = self.model_copy(update={"loads": loads}) if loads else self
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
