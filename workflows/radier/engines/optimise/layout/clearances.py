"""How closely a chosen layout keeps to the distances that its search had to respect."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from radier.engines.optimise.goal import Assessment
from radier.engines.optimise.layout.rules import Layout, Rules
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
    if not (settings and settings.varied and isinstance(base, Study) and isinstance(design, Study)):
        return []
    picked = {each.key: value_at(design, each.key) for each in read_ranges(base, settings.ranges)}
    rules = Rules(base.with_values(picked), settings)
    piles = Rules(design, settings).own.piles
    # A design does not record where its piles came from, but the fixed ones have not moved.
    sources, fixed, tree = np.full(len(piles), -1), list(settings.fixed), KDTree(piles[:, :2])
    sources[tree.query(rules.own.piles[fixed, :2])[1]] = fixed
    misses, free = rules.misses(Layout(piles, sources)), piles[sources < 0, :2]
    distances = {
        "min_spacing": (rules.spacing, np.min(tree.query(free, [2])[0])),
        "edge_distance": (rules.edge_distance, rules.outline.depth(free).min()),
        "no_go": (rules.widest / 2, rules.room(free)[1].min() + rules.widest / 2),
    }
    binds = binding(Assessment({}, misses=misses))
    return [
        Clearance(rule, float(found[0]), float(found[1]), rule in binds)
        for rule in misses
        if (found := distances.get(rule.partition(" ")[0]))
    ]
