"""How far a layout keeps to the rules of its search, and the study keys that make it."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, count
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from radier.engines.optimise.goal import Assessment, Goal
from radier.engines.optimise.layout.space.layouts import (
    COLUMNS,
    DIAMETER,
    EXACT,
    LENGTH,
    SAME_PLACE,
    SIZES,
    Layout,
    gaps,
    on_grid,
)
from radier.engines.optimise.layout.space.rules import Rules
from radier.errors import InputError, NoSolutionError
from radier.kinds.foundation.common.pile_sizes import PER_PILE
from radier.kinds.foundation.schema.piles import groups_of
from radier.kinds.foundation.study import Study
from radier.study.optimise_settings import Optimise
from radier_solver.workspace import Workspace

CLEARANCES = {"min_spacing", "edge_distance", "no_go", "region"}
NEAR = 3.0  # least spacings, beyond which it does not matter how far apart piles are


def misses(rules: Rules, layout: Layout) -> dict[str, float]:
    """How far a layout breaks each rule, as in `Assessment`. Fixed piles answer to none."""
    layout, missed = layout.built, {}
    free = layout.piles[~rules.is_fixed(layout)]
    if len(free) and (rules.places_piles or rules.settings._given(*CLEARANCES)):
        apart, needed = closest_pair(rules, layout)
        spacing = rules.settings.min_spacing if rules.spacing_ratio else f"{rules.spacing:.6g}"
        missed[f"min_spacing {spacing}"] = (needed - apart - EXACT) / needed
        room, slack = rules.room(free[:, :2]), rules.fences.distances[0] - rules.edge_distance
        edge = -(room[0].min() + 2 * slack + EXACT) / max(rules.edge_distance, rules.widest)
        missed[f"edge_distance {rules.edge_distance:.6g}"] = edge
        if rules.no_go:
            missed["no_go"] = -(room[1].min() + EXACT) / rules.widest
    missed |= {name: 1.0 for name, holds in _demands(rules, layout) if not holds}
    return {name: max(float(value), -1e6) for name, value in missed.items()}


def broken(rules: Rules, layout: Layout) -> set[str]:
    """The keys of the rules that a layout breaks."""
    return {name.split()[0] for name, missed in misses(rules, layout).items() if missed > 0}


def judged(
    rules: Rules, goal: Goal, base: Study, picked: dict[str, Any], layout: Layout
) -> Assessment:
    """The verdict of the full model and the rules on a layout, with a trial's other values."""
    try:
        assessment = goal.assess(base, picked | study_values(rules, layout), Workspace())
    except (NoSolutionError, InputError) as error:
        return Assessment({}, failure=str(error))
    return replace(assessment, misses=assessment.misses | misses(rules, layout))


def rules_of_design(rules: Rules, design: Study) -> Rules:
    """The same rules, with the piles of a design that they led to in place of the study's.

    Where their count may vary, any of them may be left out.
    """
    settings, places = rules.settings, Rules(design, rules.settings).given.piles[:, :2]
    # A design does not record where its piles came from, but the fixed ones have not moved.
    fixed = KDTree(places).query(rules.own.piles[rules.is_fixed(rules.own), :2])[1]
    assert design.piles
    kept = {name: g for name, g in settings.groups.items() if name in groups_of(design.piles)}
    changes = {
        "fixed": tuple(np.ravel(fixed).tolist()),
        "groups": kept,
        "min_spacing": settings.min_spacing if rules.spacing_ratio else rules.spacing,
        "edge_distance": rules.edge_distance,
    }
    return Rules(design, with_presence(settings).model_copy(update=changes), rules.picked)


def with_presence(settings: Optimise) -> Optimise:
    """Where the count may vary, any pile may be left out."""
    if not settings.count:
        return settings
    return settings.model_copy(update={"vary": (*settings.varied, "presence")})


def own_misses(rules: Rules) -> dict[str, float]:
    """Those of the study's own piles, which must also lie on a grid if one is asked for."""
    given, span = rules.given, rules.settings.grid_spacing
    missed, points = misses(rules, given), given.piles[~rules.is_fixed(given), :2]
    if span and len(points) > 1:
        spacing = float(gaps(points).min())
        if not (
            span[0] - EXACT <= spacing <= span[1] + EXACT and on_grid(points - points[0], spacing)
        ):
            missed["grid_spacing"] = 1.0
    return missed


def closest_pair(rules: Rules, layout: Layout) -> tuple[float, float]:
    """The distance between the two piles that have least to spare, and their least spacing."""
    _, apart, needed = rules.neighbours(layout, NEAR)
    if not len(apart):
        return float(gaps(layout.piles[:, :2])[~rules.is_fixed(layout)].min()), rules.spacing
    worst = (apart / needed).argmin()
    return float(apart[worst]), float(needed[worst])


def _demands(rules: Rules, layout: Layout) -> Iterator[tuple[str, Any]]:
    """The rules that are either kept or not, each with whether it is. A name may repeat."""
    settings, piles, changing = rules.settings, layout.piles, rules.may_change(layout)
    for freedom, own in rules.by_freedom(layout):
        for column, span in zip(SIZES, (freedom.length, freedom.diameter), strict=True):
            sizes = piles[own, column]
            if span:
                yield (
                    COLUMNS[column],
                    span[0] - EXACT <= min(sizes) <= max(sizes) <= span[1] + EXACT,
                )
            if freedom.alike and freedom.varies(column):
                yield "alike", np.ptp(sizes) < EXACT
        if freedom.diameters:
            yield "diameters", np.isin(piles[own, DIAMETER], freedom.diameters).all()
        yield "region", rules.room(piles[own, :2], freedom.name)[2].min() >= -EXACT
    if settings.count:
        yield "count", settings.count[0] <= len(piles) <= settings.count[1]
    for column in SIZES:
        if most := rules.classes(column):
            sizes = piles[changing[:, column], column]
            yield f"{COLUMNS[column]}_classes", len(set(sizes.round(6))) <= most
    if settings.length_step:
        yield "length_step", on_grid(piles[changing[:, LENGTH], LENGTH], settings.length_step)
    free = piles[~rules.is_fixed(layout), :4]
    if settings.position_step:
        yield "position_step", on_grid(free[:, :2] - rules.grid_origin, settings.position_step)
    if settings.symmetry and len(free):
        images = [free * [*mirror, 1, 1] for mirror in rules.mirrors]
        yield "symmetry", np.max(KDTree(free).query(np.concatenate(images))[0]) < SAME_PLACE
    for source, row in rules.images_of_fixed.items():
        yield "symmetry", (np.abs(piles[layout.sources == source] - row) < SAME_PLACE).all()


def study_values(rules: Rules, layout: Layout) -> dict[str, Any]:
    """The study keys that make a layout."""
    layout, section = layout.built, rules.section
    positions = np.round(layout.piles[:, :2] + rules.centre + rules.model.plan.origin, 8) + 0.0
    values = {"positions": positions.tolist()}
    if section.names:
        values["names"] = _marks(rules, section.names, layout)
    for key in (*PER_PILE, "groups"):
        if isinstance(listed := getattr(section, key), tuple):
            values[key] = [listed[source] for source in layout.sources]
    for column in SIZES:
        sizes = layout.piles[:, column].round(8).tolist()
        values[COLUMNS[column]] = sizes if len(set(sizes)) > 1 else sizes[0]
    return {f"piles.{key}": value for key, value in values.items()}


def _marks(rules: Rules, names: tuple[str, ...], layout: Layout) -> list[str]:
    """Each mark stays with its pile, except on a new grid. Added piles take the marks that are left
    over, and then carry on the numbering, as P25, P26."""
    numbered = re.fullmatch(r"(.*?)(\d{0,9})", names[-1], re.DOTALL)
    assert numbered
    stem, digits = numbered.groups()
    following = (f"{stem}{n:0{len(digits) or 1}}" for n in count(int(digits or 1) + 1))
    fresh = (name for name in following if name not in names)
    staying = layout.sources[rules.is_fixed(layout) | (not rules.settings.grid_spacing)]
    kept = {source: names[source] for source in staying.tolist()}
    spare = chain([name for source, name in enumerate(names) if source not in kept], fresh)
    return [kept.pop(source) if source in kept else next(spare) for source in layout.sources]
