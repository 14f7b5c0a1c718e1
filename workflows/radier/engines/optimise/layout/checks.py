"""Refusing a layout search that cannot work, or a rule that would have no effect."""

import math
from itertools import compress

from radier.engines.optimise.goal import Goal
from radier.engines.optimise.layout.rules import CLEARANCES, DIAMETER, LENGTH, Layout, Rules
from radier.errors import InputError
from radier.kinds.foundation.common.pile_sizes import PER_PILE
from radier.kinds.foundation.common.size_limits import MAX_PILES
from radier.kinds.foundation.schema.piles import each
from radier.kinds.foundation.study import Study
from radier.study.base import BaseStudy
from radier.study.keys import split
from radier.study.optimise_settings import Optimise

MAX_DESCENDING_PILES = 400
_OF_POSITIONS = {*CLEARANCES, "position_step"}
_LAYOUT = ("grid", "positions", "rings", "length", "diameter")


def checked_rules(base: BaseStudy, settings: Optimise, goal: Goal) -> Rules:
    if not (isinstance(base, Study) and base.raft and base.piles):
        raise InputError(
            "needs a raft with piles to start from; use ranges for other keys", "optimise.vary"
        )
    rules = Rules(base, settings)
    if base.soil.model != "elastic" and (rules.varies("length") or rules.varies("diameter")):
        raise InputError("piles given as springs have no size to optimise", "optimise.vary")
    _check_counts(settings, len(rules.own.piles))
    _check_scenarios(goal)
    _check_sizes(rules, goal)
    _check_alike(rules)
    for name, missed in rules.misses(rules.own).items():
        key = name.split()[0]
        if missed > 0 and key in _OF_POSITIONS and not rules.varies("position"):
            raise InputError(
                'is broken by piles that cannot move; add "position" to vary', f"optimise.{key}"
            )
    return rules


def _check_counts(settings: Optimise, count: int) -> None:
    for pile in (pile for pile in settings.fixed if pile >= count):
        raise InputError(
            f"there is no pile {pile}; they run from 0 to {count - 1}", "optimise.fixed"
        )
    fixed = len(set(settings.fixed))
    if fixed == count:
        raise InputError("holds every pile; leave at least one free", "optimise.fixed")
    if settings.count and not (fixed < settings.count[0] and settings.count[1] <= MAX_PILES):
        raise InputError(f"must lie from {fixed + 1} to {MAX_PILES:,}", "optimise.count")
    if max([count, *(settings.count or ())]) > MAX_DESCENDING_PILES:
        raise InputError(
            f"a layout search takes at most {MAX_DESCENDING_PILES} piles", "optimise.vary"
        )


def _check_scenarios(goal: Goal) -> None:
    for index, scenario in enumerate(goal.scenarios):
        for path in map(split, scenario):
            moves_raft = path[0] == "raft" and path[1:2] in ((), ("outline",), ("centre",))
            if moves_raft or (path[0] == "piles" and (len(path) == 1 or path[1] in _LAYOUT)):
                problem = f"{'.'.join(path)} belongs to the design, which all scenarios share"
                raise InputError(problem, f"optimise.scenarios.{index}")


def _check_alike(rules: Rules) -> None:
    """Refuse piles that differ where the search would need them alike.

    Piles that are added, or paired anew with mirror images, cannot tell whose values to take.
    """
    if not (rules.varies("count") or rules.misses(rules.own).get("symmetry")):
        return
    free = ~rules.is_fixed(rules.own)
    for key in (key for key in PER_PILE if not rules.varies(key)):
        if len(set(compress(each(rules.section, key), free))) > 1:
            why = "their count varies" if rules.varies("count") else "they are to be symmetric"
            raise InputError(f"must be the same for all free piles, since {why}", f"piles.{key}")


def _check_sizes(rules: Rules, goal: Goal) -> None:
    """The shortest stout pile and the longest must both be valid, in every scenario."""
    settings, first = rules.settings, rules.own.piles[:1].copy()
    if settings.length and settings.length_step:
        low, high = (length / settings.length_step for length in settings.length)
        if math.ceil(low - 1e-9) > math.floor(high + 1e-9):
            raise InputError("has no multiple within the range of length", "optimise.length_step")
    if rules.varies("diameter"):
        first[0, DIAMETER] = max(settings.diameters or settings.diameter or ())
    for length in settings.length or first[:, LENGTH].tolist():
        first[0, LENGTH] = length
        alone = rules.values(Layout(first, rules.own.sources[:1]))
        if rules.section._given("rake"):
            alone["piles.rake_direction"] = 0.0  # a lone pile has no outward
        if rules.study.raft and rules.study.raft.parts:
            alone["raft.contact"] = "bilateral"  # nor can it hold up every cap
        for scenario in goal.scenarios:
            try:
                rules.study.with_values({**scenario, **alone})
            except InputError as error:
                key = "length" if rules.varies("length") else "vary"
                raise InputError(
                    f"allows a pile that is not valid ({error})", f"optimise.{key}"
                ) from None
