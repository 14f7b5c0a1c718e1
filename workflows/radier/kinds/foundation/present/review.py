"""Telling the user how a valid study was read: its totals, and what looks like a slip."""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

import numpy as np

from radier.kinds.foundation.analysis.model import Model
from radier.kinds.foundation.build.features import has_limits, keyed_loads
from radier.kinds.foundation.build.free_field import clashes
from radier.kinds.foundation.build.general import why_general
from radier.kinds.foundation.build.plan import Plan, plan_of
from radier.kinds.foundation.build.strength import is_strong
from radier.kinds.foundation.checks.plan import bare_parts
from radier.kinds.foundation.common.load_source import IN_PLAN
from radier.kinds.foundation.design.limit_states import unjudged_combinations
from radier.kinds.foundation.present import excavation, time
from radier.kinds.foundation.present.strength import strength_warnings
from radier.kinds.foundation.schema.building import superstructure_of
from radier.kinds.foundation.schema.excavation import layers_dug, under_raft
from radier.kinds.foundation.schema.loads import downward
from radier.kinds.foundation.schema.piles import Piles, count_of, each, toe_depths
from radier.kinds.foundation.schema.raft import Raft
from radier.kinds.foundation.schema.soil import (
    Soil,
    described,
    layer_bottoms,
    layers_of,
    mean_properties,
    unused_keys,
)
from radier.kinds.foundation.schema.table_entries import cause
from radier.kinds.foundation.schema.walls import lines_of
from radier.kinds.foundation.study import Study
from radier.study.sources import reading_warnings, sources_in
from radier_solver.foundation.assembly.unit_loads import resultant

SOFTEST_SOIL = 300.0  # kPa
SOFTEST_STRUCTURE = 1e5
STIFF_CONTRAST = 20
THICKEST_RAFT = 20.0  # m
WIDEST_RAFT = 2000.0  # m
GREATEST_PRESSURE = 1e4  # kPa, over a whole raft
HEAVIEST_RAFT = 100.0  # kN/m³


def input_warnings(study: Study) -> Iterator[str]:
    yield from reading_warnings(sources_in(study))
    yield from _soil_warnings(study)
    yield from strength_warnings(study)
    for key, part in (("raft", study.raft), ("piles", study.piles)):
        if part and np.min(part.modulus) < SOFTEST_STRUCTURE:
            yield f'{key}.modulus is only {np.min(part.modulus):g} kPa; concrete is about "30 GPa"'
    if study.raft and study.piles:
        plan = plan_of(study.raft, study.piles)
        yield from _overhanging(plan, each(study.piles, "diameter"), study.piles.names)
    yield from _unit_slips(study)
    yield from _idle_keys(study)
    if study.piles and has_limits(study):
        yield from _missing_limits(study, study.piles)
    yield from _model_warnings(study)
    yield from excavation.warnings(study)
    yield from time.warnings(study)
    for name in unjudged_combinations(study):
        yield f"combination {name} is neither service nor ultimate in [design], so it is not judged"
    used = {case for factors in study.combinations.values() for case in factors}
    loads = keyed_loads(study).values() if used else ()
    for case in dict.fromkeys(load.case for load in loads if load.case not in used):
        yield f"load case {case} is in no combination, so it never acts"
    for index, load in enumerate(study.loads):
        if load.line and downward(load) is not None:
            yield (
                f"loads.{index} spreads {downward(load):g} kN in all along its line; "
                "for a load in kN/m, use the key distributed"
            )


def _unit_slips(study: Study) -> Iterator[str]:
    if study.raft and (study.raft.thickness or 0) > THICKEST_RAFT:
        yield f'raft.thickness is {study.raft.thickness:g} m; for mm, write it like "800 mm"'
    if study.raft and (span := _span(study.raft)) > WIDEST_RAFT:
        yield f"the raft is {span:,.0f} m across; lengths are in m unless they name a unit"
    for index, wall in enumerate(study.walls):
        if wall.thickness > THICKEST_RAFT:
            yield f'walls.{index}.thickness is {wall.thickness:g} m; for mm, write it like "90 mm"'
        if wall.modulus and wall.modulus < SOFTEST_STRUCTURE:
            yield f'walls.{index}.modulus is only {wall.modulus:g} kPa; concrete is about "30 GPa"'
    for index, load in enumerate(study.loads):
        if not load.region and (load.pressure or 0) > GREATEST_PRESSURE:
            yield f'loads.{index}.pressure is {load.pressure:,.0f} kPa; for Pa, write "120000 Pa"'
        if (load.self_weight or 0) > HEAVIEST_RAFT:
            yield f"loads.{index}.self_weight is {load.self_weight:g} kN/m³; concrete is about 25"


def _span(raft: Raft) -> float:
    if raft.outline:
        return float(np.ptp(raft.outline, axis=0).max())
    return max(raft.rectangle or [2 * (raft.radius or 0.0)])


def _idle_keys(study: Study) -> Iterator[str]:
    if study.raft and study.raft.rigid and study.raft._given("modulus"):
        yield "raft.modulus is not used by a rigid raft"
    if study.piles and study.soil.model != "elastic" and np.any(study.piles.head_depth):
        yield "piles.head_depth is not used by piles that are springs"
    if study.raft and study.raft.rigid and study.walls:
        yield "walls add nothing to a rigid raft, and have no results; give raft.thickness"
    for index, load in enumerate(study.loads):
        if load.clip and not load.region:
            yield f"loads.{index}.clip is not used without a region"


def _model_warnings(study: Study) -> Iterator[str]:
    movement, general = study.ground_movement, why_general(study)
    raft, piles = study.raft, study.piles
    built_in = raft and not raft.rigid and study.soil.model == "elastic"
    if built_in and piles and not piles._given("head"):
        yield (
            "piles.head is not given, so the heads are taken as pinned, which can overstate "
            'differential settlement by half if they are built into the raft; give "fixed" or '
            '"pinned"'
        )
    if study.piles and study.optimise and "position" in study.optimise.varied:
        depths, fixed = enumerate(each(study.piles, "head_depth")), study.optimise.fixed
        marks = study.piles.names or range(count_of(study.piles))
        if len({depth for i, depth in depths if i not in fixed and marks[i] not in fixed}) > 1:
            yield (
                "a pile keeps its head_depth wherever a search moves it; list those in a pit or "
                "on a step in optimise.fixed"
            )
    if general and has_limits(study) and not study.interface:
        yield (
            "shaft_limit and base_limit act along the piles, so sideways the soil never yields; "
            "[interface] limits both"
        )
    if study.frame and not general and study.raft and study.raft.parts:
        yield (
            "the frame's bases are held in plan, as if by ground beams; check column_fx and "
            "column_fy against sliding"
        )
    elif study.frame and not general and superstructure_of(study.frame).pushes_sideways:
        yield "the raft is held in plan under the frame's horizontal loads; check it for sliding"
    if general and raft and raft.base == "smooth" and (bare := bare_parts(plan_of(raft, piles))):
        yield (
            f"raft.parts.{bare[0]} has no pile, so in the general model it is free to slide, and "
            "takes no horizontal force"
        )
    if movement and (clash := next(clashes(study, plan_of(study.raft, study.piles)), None)):
        yield f"this layout cannot be solved as it stands: {clash}"
    sways = movement and (movement.tunnel or movement.cavity or movement.surface_loads)
    if sways and study.piles and not general:
        yield (
            "the ground also moves sideways, which the vertical model leaves out; "
            'set piles.model = "general" for the bending of the piles'
        )


def _missing_limits(study: Study, piles: Piles) -> Iterator[str]:
    """Warnings of the parts of piles that have no limit, and so can carry the whole load."""
    soil, lined, lengths = under_raft(study), bool(study.interface), np.array(toe_depths(piles))
    layers = soil.layers if soil.model == "elastic" else None
    tops = [0.0, *layer_bottoms(soil)[:-1]] if layers else [0.0]
    highest = max(np.min(piles.head_depth), 0.0)
    crossed = range(
        np.searchsorted(tops, highest, "right") - 1, np.searchsorted(tops, lengths.max())
    )
    under_toes = np.unique(np.searchsorted(tops, lengths, side="right") - 1)
    for key, reached in (("shaft_limit", () if lined else crossed), ("base_limit", under_toes)):
        bare = [i for i in reached if not layers or getattr(layers[i], key) is None]
        bare = [i for i in bare if soil.model != "elastic" or not is_strong(layers_of(soil)[i])]
        if bare and getattr(piles, key) is None:
            where = f"soil.layers.{bare[0] + layers_dug(study)}.{key}" if layers else f"piles.{key}"
            yield f"{where} is not given, so piles have unlimited capacity and a utilisation of 0"


def _soil_warnings(study: Study) -> Iterator[str]:
    soil = under_raft(study)
    for key in unused_keys(soil):
        yield f'soil.{key} is not used by the model "{soil.model}"'
    if soil.model != "elastic":
        return
    if study.piles and study.piles.stiffness is not None:
        yield 'piles.stiffness is not used by the soil model "elastic"'
    if (modulus := mean_properties(soil, 10.0)[0]) < SOFTEST_SOIL:
        yield f'the soil\'s modulus is only {modulus:.3g} kPa; for MPa, write it like "30 MPa"'
    top = layers_of(soil)[0]
    if top.modulus == 0 and top.poisson < 0.5 and study.raft and study.raft.contact != "none":
        yield (
            "compressible soil with no stiffness at its surface settles without limit under a "
            "raft, so this result is arbitrary; give the modulus at the raft's underside"
        )
    if study.piles:
        yield from _thin_cushions(soil, study.piles)


def _thin_cushions(soil: Soil, piles: Piles) -> Iterator[str]:
    layers = layers_of(soil)
    below = [*(layer.modulus for layer in layers[1:]), math.inf]
    toes = set(zip(toe_depths(piles), each(piles, "diameter"), strict=True))
    for layer, depth, modulus in zip(layers, layer_bottoms(soil), below, strict=True):
        above = layer.modulus + layer.modulus_gradient * (layer.thickness or 0)
        close = (0 < depth - (length or 0) < (width or 0) / 4 for length, width in toes)
        if modulus > STIFF_CONTRAST * above and any(close):
            yield (
                f"a toe stops just short of the much stiffer ground at {depth:g} m, and its "
                "settlement may be up to 15 % too high; end it on or in that ground"
            )


@lru_cache(maxsize=16)
def _overhanging(
    plan: Plan, diameters: tuple[float, ...], names: tuple[str, ...] | None
) -> tuple[str, ...]:
    assert plan.outline
    clear = plan.outline.depth(np.array(plan.pile_positions)) + plan.outline.slack
    piles = np.flatnonzero(clear < np.array(diameters) / 2)
    listed = ", ".join(names[i] if names else str(i) for i in piles[:8])
    listed += ", …" if len(piles) > 8 else ""
    return (f"the heads of piles {listed} overhang the raft's edge",) if len(piles) else ()


def summary(model: Model) -> Iterator[tuple[str, str]]:
    study, outline = model.study, model.plan.outline
    yield "soil", described(under_raft(study))
    yield from excavation.summary(study)
    yield from time.summary(study)
    if study.raft and outline:
        section = (
            f"{model.thickness:.3g} m thick, {study.raft.element}" if model.thickness else "rigid"
        )
        base = ", rough base" * (study.raft.base == "rough")
        base += f" with friction {study.raft.friction:g}" if study.raft.friction else ""
        yield "raft", f"{outline.area:,.1f} m², {section}, contact {study.raft.contact}{base}"
    if lines := lines_of(study.walls):
        length = sum(math.dist(*ends) for each in lines for ends in pairwise(each.line))
        yield "walls", f"{len(lines)}, {length:,.1f} m in all"
    if study.piles:
        yield "piles", f"{len(model.piles)}, {model.pile_length:,.1f} m in all"
        reason = why_general(study)
        yield "model", f"general, because of {cause(reason, study.loads)}" if reason else "vertical"
    if frame := study.frame:
        yield "frame", f"{len(frame.members):,} members on {len(frame.supports):,} columns"
    if movement := study.ground_movement:
        yield "ground movement", ", ".join(movement._given(*type(movement).model_fields))
    totals: dict[str, np.ndarray] = {}
    for case, shape, intensity in model.unit_loads:
        sideways = [getattr(shape, "component", "") == name for name in IN_PLAN]
        unit = np.append(resultant(shape, outline), sideways)
        totals[case] = totals.get(case, 0.0) + intensity * unit
    for case, total in totals.items():
        yield "load" if len(totals) == 1 else f"load case {case}", _total(model, total)
    for name, factors in study.combinations.items():
        total = np.sum([factor * totals[case] for case, factor in factors.items()], axis=0)
        yield f"combination {name}", _total(model, total)


def _total(model: Model, total: np.ndarray) -> str:
    """A total load in words, from the downward force, its two first moments, fx, fy and the
    columns' own mz."""
    down, my, mx, fx, fy, mz = np.where(np.abs(total) < 1e-9 * np.abs(total).max(), 0.0, total)
    others = {"fx": fx, "fy": fy, **({} if down else {"mx": -mx, "my": my}), "mz": mz}
    listed = [f"{k} {_force(v)} {'kN' if k[0] == 'f' else 'kNm'}" for k, v in others.items() if v]
    sideways = f", with {' and '.join(listed)}" if listed else ""
    if not down:
        return f"0 kN{sideways}"
    x, y = np.round(total[1:3] / down + model.plan.origin, 3) + 0.0
    return f"{_force(down)} kN at ({x:.12g}, {y:.12g}){sideways}"


def _force(value: float) -> str:
    return f"{value:,.6g}" if abs(value) < 999_999 else f"{value:,.0f}"
