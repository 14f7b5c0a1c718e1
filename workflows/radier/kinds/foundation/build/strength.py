"""Which strengths a study gives, the limits that follow from them, and the checks they allow."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from radier.kinds.foundation.build.general import axes_of
from radier.kinds.foundation.build.plan import Plan
from radier.kinds.foundation.build.reloading import reloads
from radier.kinds.foundation.build.stresses import stress_at_rest
from radier.kinds.foundation.common.layer import Layer
from radier.kinds.foundation.schema.excavation import layers_dug, pit_depth, under_raft
from radier.kinds.foundation.schema.fields import StudyFields
from radier.kinds.foundation.schema.interface import interface_of
from radier.kinds.foundation.schema.methods import Methods
from radier.kinds.foundation.schema.soil import layer_bottoms, layers_of
from radier_solver.arrays import Floats
from radier_solver.ground.strength import Clay, RaftFactors, Sand, Strength
from radier_solver.mesh.outline import Outline
from radier_solver.structures.pile.interface import Interface

LIMITS = ("shaft_limit", "base_limit")


def has_pile_factors(study: StudyFields) -> bool:
    return bool(study.design and study.design.pile_factors and study.piles)


def has_overall_check(study: StudyFields) -> bool:
    return has_pile_factors(study) or bool(study.design and study.design.bearing_factor)


def is_strong(layer: Layer) -> bool:
    return bool(layer.undrained_strength or layer.friction_angle)


def has_strengths(study: StudyFields) -> bool:
    return any(map(is_strong, _layers(study)))


def is_derived(study: StudyFields, layer: Layer, key: str) -> bool:
    """Whether the piles' `shaft_limit` or `base_limit` in a layer follows from its strength."""
    piles, lined = study.piles, study.interface and key == "shaft_limit"
    if not piles or lined or not is_strong(layer):
        return False
    return getattr(layer, key) is None and getattr(piles, key) is None


def derives_bearing(study: StudyFields) -> bool:
    """Whether the raft's limit follows from strength.

    Weightless layers that give undrained strengths beside stated limits, or under a raft with no
    piles, do so for the check of block failure alone.
    """
    raft, soil = study.raft, study.soil
    if not (raft and has_strengths(study)) or raft.bearing_limit or raft.contact == "none":
        return False
    if soil.methods:
        return soil.methods.bearing
    return bool(
        soil._given("undrained_strength", "unit_weight")
        or any(layer.unit_weight or layer.friction_angle for layer in layers_of(soil))
        or is_derived(study, _layers(study)[0], "shaft_limit")
        or (study.design and study.design.bearing_factor)
    )


def derives_limits(study: StudyFields) -> bool:
    of_piles = (is_derived(study, layer, key) for layer in _layers(study) for key in LIMITS)
    return any(of_piles) or derives_bearing(study)


def interface_takes_stresses(study: StudyFields) -> bool:
    """Whether [interface] leaves its stresses to the ground, which it does if it has no weight."""
    if not (section := study.interface) or section._given("unit_weight"):
        return False
    return bool(np.any(section.friction_angle) or section._given("earth_pressure")) and bool(
        study.soil.unit_weight or any(layer.unit_weight for layer in layers_of(study.soil))
    )


def weights_act(study: StudyFields) -> bool:
    """Whether any result may depend on the layers' weights."""
    soil = study.soil
    wet_or_dug = soil.water_depth is not None or study.excavation or reloads(study)
    sandy = any(layer.friction_angle for layer in _layers(study))
    return bool(wet_or_dug or sandy or derives_bearing(study) or interface_takes_stresses(study))


def strength_of(study: StudyFields) -> Strength:
    soil = under_raft(study)
    methods = soil.methods or Methods()
    return Strength(
        tuple(_material(layer, methods) for layer in layers_of(soil)),
        (0.0, *layer_bottoms(soil)[:-1]),
        stress_at_rest(study.soil),
        pit_depth(study),
        methods.shaft_cap or math.inf,
        methods.base_cap,
        RaftFactors(methods.raft_nc, methods.raft_nq, methods.raft_ngamma),
    )


def lining_of(study: StudyFields) -> Interface:
    """The solver's [interface], with the ground's stresses if it takes them."""
    assert study.interface
    own = interface_of(study.interface, study)
    if interface_takes_stresses(study):
        return replace(own, stresses=stress_at_rest(study.soil), dug=pit_depth(study))
    return own


def shaft_limits(study: StudyFields, layer: int, depths: Floats) -> Floats:
    """A shaft's limit at depths in a layer, both counted from the raft. Of piles that state limits
    of their own, it is the weakest's."""
    piles, strength = study.piles, strength_of(study)
    assert piles
    if study.interface:
        limits = lining_of(study).limits(strength.tops[1:], depths, np.full(len(depths), layer))[0]
    elif (stated := _layers(study)[layer].shaft_limit) is not None:
        limits = np.full(len(depths), stated)
    elif piles.shaft_limit is not None:
        limits = np.full(len(depths), np.min(piles.shaft_limit))
    else:
        limits = strength.shaft_at(layer, depths)
    return np.asarray(piles.shaft_limit_factor * limits)


def _material(layer: Layer, methods: Methods) -> Clay | Sand | None:
    if layer.friction_angle and (methods.drained or not layer.undrained_strength):
        angle = math.radians(layer.friction_angle)
        return Sand(angle, layer.beta or methods.beta, layer.nq or methods.nq)
    if layer.undrained_strength:
        return Clay(layer.undrained_strength, layer.alpha or methods.alpha, methods.nc)
    return None


def sides_of(area: float, perimeter: float) -> tuple[float, float]:
    """The breadth and length of the rectangle with this area and perimeter, or else a square's."""
    spread = math.sqrt(max(perimeter**2 / 16 - area, 0.0))
    length = max(perimeter / 4 + spread, math.sqrt(area))
    return area / length, length


def part_sides(outline: Outline) -> list[tuple[float, float]]:
    """The breadth and length of each part of a raft. Holes are too small to fail into."""
    return [sides_of(part.area, part.exterior.length) for part in outline.parts]


def weakest_bearing(strength: Strength, outline: Outline) -> tuple[float, int, float, float]:
    """The least limit of any part of a raft in any layer: it, the layer, and the part's sides."""
    layers = range(len(strength.layers))
    return min((strength.bearing(i, *at), i, *at) for at in part_sides(outline) for i in layers)


def bearing_limit(study: StudyFields, outline: Outline) -> float:
    """The limit of the contact pressure, stated or derived; infinite if there is none."""
    if derives_bearing(study):
        return weakest_bearing(strength_of(study), outline)[0]
    return (study.raft and study.raft.bearing_limit) or math.inf


def _layers(study: StudyFields) -> tuple[Layer, ...]:
    return layers_of(under_raft(study)) if study.soil.model == "elastic" else ()


def has_block_check(study: StudyFields) -> bool:
    """Separate caps, and piles with none, do not go down as one block."""
    one_raft = study.raft is not None and len(study.raft.parts) < 2
    return has_pile_factors(study) and one_raft and has_strengths(study)


def missing_limits(study: StudyFields, plan: Plan) -> Iterator[tuple[str, int | None]]:
    """Each key that some part of a pile lacks, with the number of the layer that it lies in."""
    if not (piles := study.piles):
        return
    keys = [key for key in LIMITS if getattr(piles, key) is None]
    keys = [key for key in keys if not (study.interface and key == "shaft_limit")]
    layers = study.soil.layers if study.soil.model == "elastic" else None
    if not (layers and keys):
        yield from ((key, None) for key in keys if not has_strengths(study))
        return
    heads, toes = (-axes_of(piles, plan)[:, :, 2].T).round(9)
    boundaries = layer_bottoms(under_raft(study))[:-1]
    first = int(np.searchsorted(boundaries, heads.min(), side="right"))
    reached = {
        "shaft_limit": range(first, int(np.searchsorted(boundaries, toes.max())) + 1),
        "base_limit": np.unique(np.searchsorted(boundaries, toes, side="right")).tolist(),
    }
    for key in keys:
        numbers = (index + layers_dug(study) for index in reached[key])
        bare = (index for index in numbers if getattr(layers[index], key) is None)
        yield from ((key, index) for index in bare if not is_strong(layers[index]))
