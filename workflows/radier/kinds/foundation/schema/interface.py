"""The [interface] section: soil that yields against the piles' shafts."""

import math
from collections.abc import Callable
from typing import Annotated, Literal

import numpy as np

from radier.errors import InputError
from radier.kinds.foundation.common.size_limits import MAX_LAYERS
from radier.kinds.foundation.schema.excavation import Site, layers_dug, under_raft
from radier.kinds.foundation.schema.soil import layer_bottoms, layers_of
from radier.study.key_types import ScalarOrVector, about
from radier.study.section import Section
from radier.study.values import STRESS, Number, Several
from radier_solver.structures.pile import interface

_ByLayer = float | tuple[float, ...]
_BY_LAYER = ("cohesion", "friction_angle", "unit_weight", "earth_pressure", "hardening")


def _by_layer(number: Number) -> Several:
    return Several(number, most=MAX_LAYERS, single=True)


class Interface(Section):
    """Soil that yields against the shafts. Each number is one value, or one for each layer."""

    criterion: Literal["mohr_coulomb", "drucker_prager"] = about(
        "The yield criterion of the soil beside the shafts.", default="mohr_coulomb"
    )
    cohesion: ScalarOrVector[Annotated[_ByLayer, _by_layer(STRESS)]] = about(
        "The soil's cohesion, in kPa. Give it, `friction_angle` or both.", default=0.0
    )
    friction_angle: ScalarOrVector[Annotated[_ByLayer, _by_layer(Number("deg", 0.0, 60.0))]] = (
        about("The soil's angle of friction, in degrees.", default=0.0)
    )
    unit_weight: ScalarOrVector[Annotated[_ByLayer, _by_layer(Number("kN/m3", 0.0, 100.0))]] = (
        about(
            "An effective unit weight for the interface alone, in kN/m³. If it is left out, the "
            "stresses are those of the ground's own unit weights and water.",
            default=0.0,
        )
    )
    earth_pressure: ScalarOrVector[
        Annotated[_ByLayer, _by_layer(Number("1", 0.0, 10.0))] | None
    ] = about(
        "The ratio of horizontal to vertical stress at rest. It is 1 − sin φ if left out, φ being "
        "the angle of friction.",
        default=None,
    )
    hardening: ScalarOrVector[Annotated[_ByLayer, _by_layer(Number("kPa/m", 0.0))]] = about(
        "The gain in shear strength for each metre of slip, in kPa/m.", default=0.0
    )

    def _check(self) -> None:
        self._require("cohesion", "friction_angle")


def interface_of(section: Interface, site: Site) -> interface.Interface:
    """For the layers under the raft."""
    layers = []
    for index in range(layers_dug(site), len(layers_of(site.soil))):
        values = [getattr(section, key) for key in _BY_LAYER]
        cohesion, degrees, weight, ratio, gain = (
            value[index] if isinstance(value, tuple) else value for value in values
        )
        angle = math.radians(degrees)
        at_rest = 1 - math.sin(angle) if ratio is None else ratio  # Jaky (1944)
        layers.append(interface.InterfaceLayer(cohesion, angle, weight, at_rest, gain))
    return interface.Interface(section.criterion, tuple(layers))


def check_interface(
    section: Interface, site: Site, deepest: float, built: Callable[[], interface.Interface]
) -> None:
    """Refuse an interface that does not fit the layers, down to the deepest pile's toe."""
    count = len(layers_of(site.soil))
    for key in _BY_LAYER:
        if isinstance(value := getattr(section, key), tuple) and len(value) != count:
            raise InputError(f"has {len(value)} values for {count} layers", f"interface.{key}")
    bottoms = layer_bottoms(under_raft(site))
    tops = np.array([top for top in (0.0, *bottoms[:-1]) if top < deepest])
    depths = np.column_stack([tops, np.minimum(bottoms[: len(tops)], deepest)]).ravel()
    layers = np.arange(len(depths)) // 2
    shear, _, gain = built().limits(tuple(bottoms[:-1]), depths, layers)
    for place in np.flatnonzero(np.isnan(shear)):
        problem = f"makes the soil yield under its own weight at {depths[place]:g} m"
        raise InputError(f"{problem}; give a ratio nearer to 1", "interface.earth_pressure")
    for layer in np.flatnonzero((shear[1::2] == 0) & (gain[1::2] > 0)) + layers_dug(site):
        raise InputError(f"needs layer {layer} to have some strength", "interface.hardening")
