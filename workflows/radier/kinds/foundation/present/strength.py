"""What is said of the limits that follow from the ground's strength: warnings and assumptions."""

from collections.abc import Iterator

from radier.kinds.foundation.build.plan import plan_of
from radier.kinds.foundation.build.strength import (
    LIMITS,
    bearing_limit,
    derives_bearing,
    derives_limits,
    interface_takes_stresses,
    is_derived,
    part_sides,
    strength_of,
)
from radier.kinds.foundation.schema.soil import Soil, layer_bottoms, layers_of
from radier.kinds.foundation.study import Study
from radier.present.style.numbers import number
from radier_solver.ground.strength import Sand

LIGHTEST_WET = 12.0  # kN/m³; less is more likely a submerged weight than peat
WEAKEST, STRONGEST = 2.0, 2e4  # kPa; undrained strengths beyond these may be in another unit


def strength_warnings(study: Study) -> Iterator[str]:
    soil, piles, derives = study.soil, study.piles, derives_limits(study)
    if soil.model == "elastic" and soil.methods and soil.methods.bearing and not derives:
        yield "soil.methods is not used: every limit is stated, or no layer has a strength"
    if soil.water_depth is not None and not _water_acts(study):
        yield (
            "soil.water_depth changes nothing here: it acts through an excavation, and on limits "
            "that follow from a friction angle"
        )
    for weight in sorted(_wet_weights(soil))[:1]:
        if weight < LIGHTEST_WET:
            yield f"ground below the water weighs only {weight:g} kN/m³; give its total unit_weight"
    if study.interface and study.interface._given("unit_weight") and soil.water_depth is not None:
        yield "interface.unit_weight overrules the ground's own weight and water; remove it"
    for key in LIMITS if piles else ():
        stated = (getattr(part, key) is not None for part in (piles, *layers_of(soil)))
        found = any(is_derived(study, layer, key) for layer in layers_of(soil))
        lined = study.interface and key == "shaft_limit"
        if getattr(piles, f"{key}_factor") != 1 and not (any(stated) or found or lined):
            yield f"piles.{key}_factor is not used, since the piles have no {key}"
    if derives:
        yield from _doubtful_layers(study)


def _wet_weights(soil: Soil) -> Iterator[float]:
    if soil.water_depth is not None:
        for layer, bottom in zip(layers_of(soil), layer_bottoms(soil), strict=True):
            if bottom > soil.water_depth and (weight := layer.unit_weight or soil.unit_weight):
                yield weight


def _water_acts(study: Study) -> bool:
    if study.excavation or interface_takes_stresses(study):
        return True
    return derives_limits(study) and any(isinstance(x, Sand) for x in strength_of(study).layers)


def _doubtful_layers(study: Study) -> Iterator[str]:
    layers, strength = layers_of(study.soil), strength_of(study)
    for index, layer in enumerate(layers):
        if (value := layer.undrained_strength) and not WEAKEST <= value <= STRONGEST:
            key = f"layers.{index}." * bool(study.soil.layers)
            yield f'soil.{key}undrained_strength is {value:g} kPa; name any other unit, as "2 ksf"'
    outline = plan_of(study.raft, study.piles).outline
    if outline and derives_bearing(study):
        breadth, first = max(part_sides(outline))[0], len(layers) - len(strength.layers)
        for index, (soil, top) in enumerate(
            zip(strength.layers, strength.tops, strict=True), first
        ):
            if not soil and top < breadth:
                yield f"soil.layers.{index} has no strength, so the raft's bearing limit ignores it"


def of_bearing(study: Study) -> Iterator[str]:
    outline = plan_of(study.raft, study.piles).outline
    if outline and derives_bearing(study) and (limit := bearing_limit(study, outline)) < 1e300:
        yield (
            f"The ground under the raft yields at {number(limit)} kPa, which is the mean pressure "
            "at which its weakest layer fails under a central, vertical load."
        )


def of_pile_limits(study: Study) -> Iterator[str]:
    if any(is_derived(study, layer, key) for layer in layers_of(study.soil) for key in LIMITS):
        yield (
            "Where a pile's limit is not stated, it follows from the ground's strength by methods "
            "for bored piles. It takes no account of the raft's pressure, of other piles, or of a "
            "weaker layer under a base. Confirm the factors against local practice or load tests."
        )
    for part in ("shaft", "base") if study.piles else ():
        if (factor := getattr(study.piles, f"{part}_limit_factor")) != 1:
            yield f"The limit of every {part} is multiplied by {factor:g}."
