"""Refusing a layout search that cannot work, or a rule that would have no effect."""

import math
from itertools import compress

from radier.engines.optimise.goal import Goal
from radier.engines.optimise.layout.space.compliance import CLEARANCES, broken, study_values
from radier.engines.optimise.layout.space.freedom import Freedom
from radier.engines.optimise.layout.space.layouts import (
    COLUMNS,
    DIAMETER,
    EXACT,
    LENGTH,
    PRESENCE,
    SIZES,
    Layout,
    X,
)
from radier.engines.optimise.layout.space.placement import family_heads
from radier.engines.optimise.layout.space.rules import Rules
from radier.engines.optimise.layout.space.sites import Grid, spacing_steps
from radier.engines.optimise.layout.space.sizes import buildable_sizes
from radier.errors import InputError, NoSolutionError
from radier.kinds.foundation.common.pile_sizes import PER_PILE
from radier.kinds.foundation.common.size_limits import MAX_PILES
from radier.kinds.foundation.schema.piles import each, label
from radier.kinds.foundation.study import Study
from radier.study.base import BaseStudy
from radier.study.keys import split
from radier.study.optimise_settings import Optimise
from radier_solver.arrays import Bools

MOST_CANDIDATES = 1000
_LAYOUT = ("grid", "positions", "rings", "length", "diameter")


def checked_rules(base: BaseStudy, settings: Optimise, goal: Goal) -> Rules:
    if not (isinstance(base, Study) and base.raft and base.piles):
        raise InputError(
            "needs a raft with piles to start from; use ranges for other keys", "optimise.vary"
        )
    rules = Rules(base, settings)
    if base.soil.model != "elastic" and (rules.varies("length") or rules.varies("diameter")):
        raise InputError("piles given as springs have no size to optimise", "optimise.vary")
    _check_counts(rules)
    _check_scenarios(goal)
    for freedom, members in rules.by_freedom(rules.own):
        _check_sizes(rules, goal, freedom, members)
    _check_classes(rules)
    _check_alike(rules)
    if settings.grid_spacing:
        _check_grid(rules)
    else:
        _check_places(rules)
    return rules


def _check_counts(rules: Rules) -> None:
    settings, count = rules.settings, len(rules.own.piles)
    fixed = int(rules.is_fixed(rules.own).sum())
    if fixed == count:
        key = "optimise.fixed" if settings.fixed else "optimise.vary"
        raise InputError("holds every pile; leave at least one free", key)
    if settings.count and not (fixed < settings.count[0] and settings.count[1] <= MAX_PILES):
        raise InputError(f"must lie from {fixed + 1} to {MAX_PILES:,}", "optimise.count")
    if max([count, *(settings.count or ())]) > MOST_CANDIDATES:
        problem = f"a layout search takes at most {MOST_CANDIDATES:,} piles"
        raise InputError(problem, "optimise.vary")


def _check_scenarios(goal: Goal) -> None:
    for index, scenario in enumerate(goal.scenarios):
        for path in map(split, scenario):
            moves_raft = path[0] == "raft" and path[1:2] in ((), ("outline",), ("centre",))
            if moves_raft or (path[0] == "piles" and (len(path) == 1 or path[1] in _LAYOUT)):
                problem = f"{'.'.join(path)} belongs to the design, which all scenarios share"
                raise InputError(problem, f"optimise.scenarios.{index}")


def _check_places(rules: Rules) -> None:
    """Refuse rules that are broken by piles which can neither move nor be left out."""
    own, changing = _slenderest(rules), rules.may_change(rules.own)
    staying = own.only(~changing[:, X] & ~changing[:, PRESENCE])
    problem = 'is broken by piles that cannot move; add "position"{} to vary'
    for key in sorted(broken(rules, staying) & CLEARANCES):
        where = "groups" if key == "region" else key
        raise InputError(problem.format(' or "presence"'), f"optimise.{where}")
    if "position_step" in broken(rules, own.only(~changing[:, X])):
        raise InputError(problem.format(""), "optimise.position_step")
    if not rules.varies("presence"):
        return
    if ((family_heads(rules, own) < 0) & changing[:, PRESENCE] | rules.is_fixed(own)).all():
        problem = "leaves no free pile with a mirror image; give the piles' own symmetry_centre"
        raise InputError(problem, "optimise.symmetry")


def _slenderest(rules: Rules) -> Layout:
    diameters = rules.own.piles[:, DIAMETER].copy()
    for freedom, members in rules.by_freedom(rules.own):
        if freedom.varies(DIAMETER):
            diameters[members] = freedom.span(DIAMETER)[0]
    return rules.own.with_column(DIAMETER, diameters)


def _check_grid(rules: Rules) -> None:
    (low, high, _), key = spacing_steps(rules), "optimise.grid_spacing"
    if low > high:
        raise InputError("has no multiple of twice the position_step within it", key)
    diameters = _slenderest(rules).piles[~rules.is_fixed(rules.own), DIAMETER]
    least = float(rules.room_needed(diameters).max())
    if high < least - EXACT and not rules.varies("presence"):
        raise InputError(f"must reach the least spacing of the piles, which is {least:g} m", key)
    if rules.outline.area / low**2 > 2 * MOST_CANDIDATES or _count_on(rules, low) > MOST_CANDIDATES:
        problem = f"gives more than {MOST_CANDIDATES:,} piles at {low:g} m; raise the least spacing"
        raise InputError(problem, key)


def _count_on(rules: Rules, spacing: float) -> int:
    try:
        return len(Grid(spacing).layout(rules).piles)
    except NoSolutionError:
        return 0


def _check_alike(rules: Rules) -> None:
    """Refuse piles that differ where the search would need them alike.

    Piles that are added, or paired anew with mirror images, cannot tell whose values to take. The
    depth of a head belongs to its place, so it is taken from the nearest pile.
    """
    settings, own = rules.settings, rules.own
    if settings.grid_spacing:
        return
    lonely = (family_heads(rules, own) < 0) & ~rules.is_fixed(own)
    lonely &= ~rules.may_change(own)[:, PRESENCE]
    if settings.groups and lonely.any():
        pile = label(rules.section, int(lonely.argmax()))
        problem = f"needs pile {pile} to have a mirror image in its own group; fix it, or let"
        raise InputError(f'{problem} that group vary "presence"', "optimise.symmetry")
    uneven = "symmetry" in broken(rules, buildable_sizes(rules, own))
    if not (rules.varies("count") or (uneven and not rules.varies("presence"))):
        return
    why = "their count varies" if rules.varies("count") else "they are to be symmetric"
    for freedom, members in rules.by_freedom(own):
        for key in (key for key in PER_PILE if key not in (*freedom.vary, "head_depth")):
            if len(set(compress(each(rules.section, key), members))) > 1:
                problem = f"must be the same for all free piles, since {why}"
                raise InputError(problem, f"piles.{key}")


def _check_classes(rules: Rules) -> None:
    too_few = broken(rules, buildable_sizes(rules, rules.own))
    for name in (COLUMNS[column] for column in SIZES if rules.classes(column)):
        if too_few & {name, f"{name}s"} and rules.settings.groups:
            problem = f"is too few to give each group a {name} that it allows"
            raise InputError(problem, f"optimise.{name}_classes")


def _check_sizes(rules: Rules, goal: Goal, freedom: Freedom, members: Bools) -> None:
    """The shortest stout pile and the longest must both be valid, in every scenario."""
    settings, sources = rules.settings, rules.own.sources[members][:1]
    group = settings.groups.get(freedom.name)
    where = f"optimise.groups.{freedom.name}" if group and group.length else "optimise"
    if freedom.length and settings.length_step:
        low, high = (length / settings.length_step for length in freedom.length)
        if math.ceil(low - 1e-9) > math.floor(high + 1e-9):
            whose = f" of group {freedom.name}" * (where != "optimise")
            problem = f"has no multiple within the range of length{whose}"
            raise InputError(problem, "optimise.length_step")
    first = rules.own.piles[sources]
    if freedom.varies(DIAMETER):
        first[0, DIAMETER] = max(freedom.diameters or freedom.diameter or ())
    for length in freedom.length or first[:, LENGTH].tolist():
        first[0, LENGTH] = length
        alone = study_values(rules, Layout(first, sources))
        if rules.section._given("rake"):
            alone["piles.rake_direction"] = 0.0  # a lone pile has no outward
        if rules.study.raft and rules.study.raft.parts:
            alone["raft.contact"] = "bilateral"  # nor can it hold up every cap
        for scenario in goal.scenarios:
            try:
                rules.study.with_values({**scenario, **alone})
            except InputError as error:
                key = f"{where}.length" if freedom.length else "optimise.vary"
                raise InputError(f"allows a pile that is not valid ({error})", key) from None
