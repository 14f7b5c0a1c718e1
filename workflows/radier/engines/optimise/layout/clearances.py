"""How closely a chosen layout keeps to the distances that its search had to respect."""

from typing import NamedTuple

from radier.engines.optimise.goal import Assessment
from radier.engines.optimise.layout.space.compliance import (
    CLEARANCES,
    closest_pair,
    misses,
    rules_of_design,
)
from radier.engines.optimise.layout.space.rules import Rules
from radier.engines.optimise.optimum import binding
from radier.engines.optimise.ranges import read_ranges
from radier.kinds.foundation.study import Study
from radier.study.base import BaseStudy, model_only
from radier.study.keys import value_at


class Clearance(NamedTuple):
    """A distance that a rule requires, and the one that a layout keeps.

    `rule` is named as in `Optimum.binding`. Distances are in m, from the centres of piles.
    """

    rule: str
    required: float
    kept: float
    binds: bool


def clearances(study: BaseStudy, design: BaseStudy) -> list[Clearance]:
    """The clearances of the `design` that a search of `study` found; none unless piles varied."""
    settings, base = study.optimise, model_only(study)
    if not (settings and settings.changes_layout):
        return []
    if not (isinstance(base, Study) and isinstance(design, Study)):
        return []
    picked = {each.key: value_at(design, each.key) for each in read_ranges(base, settings.ranges)}
    rules = Rules(base.with_values(picked), settings)
    chosen = rules_of_design(rules, design)
    piles = chosen.given.piles
    free = piles[~chosen.is_fixed(chosen.given), :2]
    if not len(free) or not (rules.places_piles or settings._given(*CLEARANCES)):
        return []
    missed = misses(chosen, chosen.given)
    distances = {
        "min_spacing": closest_pair(chosen, chosen.given)[::-1],
        "edge_distance": (rules.edge_distance, rules.outline.depth(free).min()),
        "no_go": (chosen.widest / 2, chosen.room(free)[1].min() + chosen.widest / 2),
    }
    binds = binding(Assessment({}, misses=missed))
    return [
        Clearance(rule, float(found[0]), float(found[1]), rule in binds)
        for rule in missed
        if (found := distances.get(rule.partition(" ")[0]))
    ]
