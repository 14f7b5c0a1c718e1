"""Setting a schedule's cut-off levels against the raft's level that the soil's table gave.

A schedule is read alone, and so at first takes its commonest level for the raft's underside.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from radier.kinds.foundation.common.head_levels import (
    ASSUMED,
    commonest,
    depths_below,
    levels_differ,
)
from radier.kinds.foundation.schema.excavation import Excavation
from radier.kinds.foundation.schema.piles import Piles, each
from radier.kinds.foundation.schema.soil import Soil
from radier.study.sources import SOURCE, FromFile, Source, source_of
from radier.study.values import at_key

EMBEDMENT = 0.3  # m; a head that is cut off this near to the underside is at it


def on_soils_datum(values: dict[str, Any]) -> dict[str, Any]:
    """A study's keys, with the heads' depths measured from where its soil starts."""
    source = _source(values, "piles", Piles)
    if not (source and (levels := source.levels.get("cut_off"))):
        return values
    soil = _source(values, "soil", Soil)
    datum = _pit_floor(values) or (soil and soil.levels)
    if not datum:
        return values
    piles, source = values["piles"], replace(source, levels={})
    ((key, given),) = datum.items()
    named = "excavation.depth" if key == "depth" else f"soil.{key}"
    # A depth is a level only if the ground is at 0, which a head at just that level bears out.
    underside = given if key == "raft_level" else -given
    nearest = min((x for x in levels if x is not None), key=lambda x: abs(x - underside))
    agrees = abs(nearest - underside) <= EMBEDMENT
    keys = {name: getattr(piles, name) for name in piles.model_fields_set}
    if list(each(piles, "head_depth")) != depths_below(commonest(levels), levels):
        return values  # they have been set since
    if levels_differ(levels) and (agrees or key == "raft_level"):
        underside = nearest if agrees else underside
        keys["head_depth"] = depths_below(underside, levels)
        source.warnings = [text for text in source.warnings if not text.startswith(ASSUMED)]
        note = f"the raft's underside is at the level {underside:g} m, from {named}"
        source.notes = [*source.notes, note]
    elif key == "raft_level" and not agrees:
        problem = f"its heads are at {nearest:g} m, and soil.raft_level is {given:g} m"
        advice = f"add raft_level = {given:g} to [piles] to keep their own level"
        source.warnings = [*source.warnings, f"{problem}; they are taken at the raft, so {advice}"]
    keys[SOURCE] = source
    return values | {"piles": at_key("piles", lambda: Piles(**keys))}


def _pit_floor(values: dict[str, Any]) -> dict[str, float]:
    pit = values.get("excavation")
    if isinstance(pit, Mapping):
        pit = at_key("excavation", partial(Excavation, **pit))
    return {"depth": pit.depth} if isinstance(pit, Excavation) and pit.depth else {}


def _source(values: dict[str, Any], name: str, kind: type[FromFile]) -> Source | None:
    """A section's source. If it has one, the section is built in `values`."""
    keys = values.get(name)
    if isinstance(keys, Mapping) and (SOURCE in keys or kind._file_key(keys)):
        values[name] = at_key(name, lambda: kind(**keys))
    return source_of(values[name]) if isinstance(values.get(name), kind) else None
