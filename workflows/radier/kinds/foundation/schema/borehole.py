"""Which columns of a table of layers a study uses.

A borehole's table often lists weights and strengths that the study has no use for. They change its
results only if the study asks for them, by a key of its own or by a check that needs them.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from radier.errors import InputError
from radier.kinds.foundation.common.layer import Layer
from radier.kinds.foundation.schema.soil import Soil, layers_of, without
from radier.study.sources import SOURCE, Source, marked, source_of
from radier.study.values import at_key

WEIGHTS = ("unit_weight", "overconsolidation")
_LIMITS = ("shaft_limit", "base_limit")


def with_columns_in_use(values: dict[str, Any]) -> dict[str, Any]:
    """A study's keys, less the columns of its soil's table that would act unasked."""
    soil = values.get("soil")
    if isinstance(soil, Mapping) and (SOURCE in soil or Soil._file_key(soil)):
        soil = at_key("soil", lambda: Soil(**values["soil"]))
    if not (isinstance(soil, Soil) and (source := source_of(soil))):
        return values
    if soil.water_depth is not None and values.get("excavation") is None:
        check_whole(source)
    if not _asks(values, soil) and (idle := _idle(values, layers_of(soil))):
        note = f"{' and '.join(idle)} not used; for limits from strength, add [soil.methods]"
        soil = marked(without(soil, *idle), replace(source, notes=[*source.notes, note]))
    return values | {"soil": soil}


def check_whole(source: Source) -> None:
    """Refuse a water table in a profile whose top has been cut off."""
    for key in (key for key, level in source.levels.items() if level or key == "raft_level"):
        problem = f"is from the ground's surface, but {key} drops the ground above the raft"
        raise InputError(f"{problem}; give [excavation] instead of {key}", "soil.water_depth")


def _asks(values: Mapping[str, Any], soil: Soil) -> bool:
    reloaded = any(x.reload_modulus and (x.overconsolidation or 1) > 1 for x in layers_of(soil))
    if reloaded or soil._given("methods", "water_depth", *WEIGHTS):
        return True
    design, interface, piles = map(values.get, ("design", "interface", "piles"))
    on_clay = design is not None and piles is not None and layers_of(soil)[0].undrained_strength
    needed = _LIMITS if _key(design, "pile_factors") else _LIMITS[:1] if on_clay else ()
    limits = needed[interface is not None :]
    return (
        bool(_key(values.get("excavation"), "depth"))
        or any(all(_key(x, key) is None for x in (piles, *layers_of(soil))) for key in limits)
        or bool(_key(design, "bearing_factor") and not _key(values.get("raft"), "bearing_limit"))
        or (_lacks_weight(interface) and _has_friction(interface))
    )


def _idle(values: Mapping[str, Any], layers: tuple[Layer, ...]) -> list[str]:
    clays = [layer for layer in layers if layer.undrained_strength]
    keys, raft = ["friction_angle"], values.get("raft")
    if values.get("design") is None and any(_key(x, k) is None for x in clays for k in _LIMITS):
        keys, clays = ["undrained_strength", *keys], []
    bears = clays and raft is not None and _key(raft, "bearing_limit") is None
    if bears or _lacks_weight(values.get("interface")):
        keys += WEIGHTS
    return [key for key in keys if any(getattr(layer, key) for layer in layers)]


def _lacks_weight(interface: Any) -> bool:
    return interface is not None and _key(interface, "unit_weight") is None


def _has_friction(interface: Any) -> bool:
    return bool(np.any(np.array(_key(interface, "friction_angle"), dtype=object)))


def _key(section: Any, key: str) -> Any:
    """What was given for a key of a section, whether that has been built yet or not."""
    if isinstance(section, Mapping):
        return section.get(key)
    return getattr(section, key) if key in getattr(section, "model_fields_set", ()) else None
