"""A report's tables of the ground: its stresses at rest, and where each limit comes from."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from radier.kinds.foundation.analysis.model import Model
from radier.kinds.foundation.build.strength import (
    derives_bearing,
    derives_limits,
    is_derived,
    shaft_limits,
    strength_of,
    weakest_bearing,
    weights_act,
)
from radier.kinds.foundation.build.stresses import stress_at_rest
from radier.kinds.foundation.schema.excavation import layers_dug, pit_depth
from radier.kinds.foundation.schema.soil import layer_bottoms, layers_of
from radier.kinds.foundation.study import Study
from radier.kinds.presenter import InputTable
from radier.present.style.numbers import number
from radier_solver.arrays import Floats
from radier_solver.ground.strength import Clay, Strength

_STRESSES = ("Depth\nm", "Unit weight\nkN/m³", "OCR", "Total\nkPa", "Water\nkPa", "Effective\nkPa")
_LIMITS = ("Part", "Layer", "Method", "Factors", "Depth\nm", "Limit\nkPa")
_GIVEN = "with a given factor"


def describes_ground(study: Study) -> bool:
    """Whether the ground's weight, water or strength bears on the results."""
    return study.soil.model == "elastic" and (weights_act(study) or derives_limits(study))


def ground_tables(study: Study) -> Iterator[InputTable]:
    if rows := list(_stresses(study)):
        note = "Stresses are vertical, before any digging, and run from the top of each stretch."
        yield InputTable("Stresses at rest", ("Layer", *_STRESSES), rows, 1, note)
    model = Model(study)
    if rows := [*_of_piles(model), *_of_raft(model)]:
        note = "Limits are unfactored, and depths are from the ground's surface."
        note += " Under a pile, σ′v is the effective stress that digging leaves." * bool(
            pit_depth(study) and any("σ′v" in row[2] for row in rows)
        )
        for part in ("shaft", "base") if study.piles else ():
            factor = getattr(study.piles, f"{part}_limit_factor")
            note += f" Those of the {part}s include their factor of {factor:g}." * (factor != 1)
        yield InputTable("Limits of the ground", _LIMITS, rows, 4, note)


def _stresses(study: Study) -> Iterator[list[str]]:
    """A row for each layer, or two if the water table cuts it. A half-space has only its top."""
    stresses, bottoms = stress_at_rest(study.soil), [0.0, *layer_bottoms(study.soil)]
    for index, weight in enumerate(stresses.unit_weights):
        if math.isnan(weight):
            return
        (top, bottom), water = bottoms[index : index + 2], stresses.water_depth
        for ends in ((top, water), (water, bottom)) if top < water < bottom else ((top, bottom),):
            z = np.array([end for end in ends if end < math.inf])
            figures = [
                _span(each(z)) for each in (stresses.total, stresses.pore, stresses.effective)
            ]
            depths = _span(z) if len(z) > 1 else f"from {number(z[0])}"
            ratio = f"{stresses.overconsolidation[index]:g}"
            yield [_name(study, index), depths, number(weight), ratio, *figures]


def _of_piles(model: Model) -> Iterator[list[str]]:
    """The shafts in each layer that they cross, and the bases in each that they stand in."""
    if not (piles := (study := model.study).piles):
        return
    strength, layers = strength_of(study), layers_of(study.soil)[layers_dug(study) :]
    toes = np.array([pile.length * math.cos(pile.rake) for pile in model.piles])
    widths = np.array([pile.base_diameter for pile in model.piles])
    under = np.searchsorted(strength.tops, toes.round(9), side="right") - 1

    def row(part: str, layer: int, how: tuple[str, str], depths: Floats, at: Floats) -> list[str]:
        name = _name(study, layer + layers_dug(study))
        return [part, name, *how, _span(depths + strength.dug), _span(at)]

    for index, (top, bottom) in enumerate(
        zip(strength.tops, [*strength.tops[1:], math.inf], strict=True)
    ):
        if top < toes.max():
            depths = np.array([top + 1e-9, min(bottom, toes.max())])
            limits = shaft_limits(study, index, depths)
            how = "[interface]" if study.interface else _stated(limits), ""
            if is_derived(study, layers[index], "shaft_limit"):
                how = _shaft_method(strength, index, depths)
            elif layers[index].shaft_limit is None and isinstance(piles.shaft_limit, tuple):
                limits = piles.shaft_limit_factor * np.sort(piles.shaft_limit)
                how = "stated, by pile", ""
            yield row("Shaft", index, how, depths, limits)
    for index in np.unique(under).tolist():
        own, stated = under == index, layers[index].base_limit
        limits = np.array([pile.base_limit if stated is None else stated for pile in model.piles])
        how, limits = (_stated(limits), ""), limits[own]
        if is_derived(study, layers[index], "base_limit"):
            limits = strength.base(under[own], toes[own], widths[own])
            how = _base_method(strength, index, toes[own] / widths[own], limits)
        yield row("Base", index, how, np.sort(toes[own]), piles.base_limit_factor * np.sort(limits))


def _shaft_method(strength: Strength, layer: int, depths: Floats) -> tuple[str, str]:
    soil, factors = strength.layers[layer], _span(strength.shaft_factor(layer, depths), 3)
    cap = f", up to {number(strength.shaft_cap)} kPa" * (strength.shaft_cap < math.inf)
    assert soil
    if isinstance(soil, Clay):
        method = _GIVEN if soil.alpha else "after the FHWA"
        return f"α cu, {method}", f"α = {factors}, cu = {number(soil.strength)} kPa{cap}"
    method = _GIVEN if soil.beta else "after the FHWA"
    return f"β σ′v, {method}", f"β = {factors}, φ = {math.degrees(soil.angle):.3g}°{cap}"


def _base_method(
    strength: Strength, layer: int, slenderness: Floats, limits: Floats
) -> tuple[str, str]:
    soil = strength.layers[layer]
    assert soil
    if isinstance(soil, Clay):
        factors = _span(np.sort(soil.base_factor(slenderness)), 3)
        method = _GIVEN if soil.nc else "after O'Neill and Reese"
        return f"Nc cu, {method}", f"Nc = {factors}, cu = {number(soil.strength)} kPa"
    method = _GIVEN if soil.nq else "after Prandtl and Reissner"
    cap = "; the cap governs" * bool(limits.max() >= strength.base_cap)
    factors = f"Nq = {soil.base_factor:.3g}, up to {number(strength.base_cap)} kPa{cap}"
    return f"Nq σ′v, {method}", factors


def _of_raft(model: Model) -> Iterator[list[str]]:
    study, raft = model.study, model.raft
    if not raft or raft.contact == "none":
        return
    strength, layer, how = strength_of(study), 0, (_stated(np.array([raft.bearing_limit])), "")
    if derives_bearing(study) and raft.bearing_limit < math.inf:
        _, layer, breadth, length = weakest_bearing(strength, raft.outline)
        factors = zip(
            ("Nc", "Nq", "Nγ"), strength.bearing_factors(layer, breadth, length), strict=True
        )
        listed = [f"{symbol} = {value:.3g}" for symbol, value in factors if value]
        clay = isinstance(strength.layers[layer], Clay)
        method = "Nc cu + σ′v" if clay else "Nq σ′v + ½ γ′ B Nγ"
        given = strength.raft_factors[:1] if clay else strength.raft_factors[1:]
        method += f", {_GIVEN if any(given) else 'after Eurocode 7'}"
        method += ", with the load spread at 2:1" * bool(layer)
        how = method, ", ".join([*listed, f"B = {breadth:.3g} m, L = {length:.3g} m"])
    name, depth = _name(study, layer + layers_dug(study)), strength.dug + strength.tops[layer]
    yield ["Raft", name, *how, number(depth), _span([raft.bearing_limit])]


def _stated(limits: Floats) -> str:
    return "stated" if np.isfinite(limits).any() else "none is given"


def _name(study: Study, index: int) -> str:
    return layers_of(study.soil)[index].name or f"Layer {index}"


def _span(values: ArrayLike, digits: int = 4) -> str:
    """From the first value to the last, or one figure if they read alike."""
    ends = np.round(np.asarray(values, dtype=float)[[0, -1]], 3)
    texts = ("unlimited" if math.isinf(x) else number(float(f"{x:.{digits}g}")) for x in ends)
    return " to ".join(dict.fromkeys(texts))
