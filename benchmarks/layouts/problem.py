"""A least-cost problem on a grid of piles, and how a design is judged without the search's code."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

import radier
from benchmarks.measuring import check_same, require
from radier.kinds.registry import kind_of

MIRRORS = {None: [], "x": [(-1, 1)], "y": [(1, -1)], "both": [(-1, 1), (1, -1), (-1, -1)]}
UNSOLVED = 10.0  # the miss of a design that does not stand


class Verdict(NamedTuple):
    """`misses` say by what share each limit is passed. At or below 0 it is met."""

    cost: float
    misses: tuple

    @property
    def feasible(self):
        return max(self.misses) <= 1e-9


@dataclass(frozen=True, eq=False)
class Problem:
    """`base` is the full grid, and `rules` are the keys of its [optimise] section.

    A design is an array with a length for each pile, which is 0 where the pile is left out. The
    middle of the raft is at the origin.
    """

    name: str
    base: radier.Study
    rules: dict

    def study(self, **settings):
        """What `radier.optimise` takes, with any further keys of [optimise]."""
        return self.base.with_values({"optimise": self.rules | settings})

    @cached_property
    def positions(self):
        return np.array(self.base.piles.positions)

    @cached_property
    def start(self):
        return np.broadcast_to(self.base.piles.length, len(self.positions)).astype(float)

    @cached_property
    def families(self):
        """Each pile's family, numbered from 0. Mirror images are of one family."""
        tree, first = KDTree(self.positions), np.arange(len(self.positions))
        for mirror in MIRRORS[self.rules.get("symmetry")]:
            first = np.minimum(first, tree.query(self.positions * mirror)[1])
        return np.unique(first, return_inverse=True)[1]

    def design(self, lengths):
        kept = lengths > 0
        values = {"piles.positions": self.positions[kept], "piles.length": lengths[kept]}
        return self.base.with_values(values)

    def cost(self, lengths):
        rates, area = self.base.cost, math.pi / 4 * self.base.piles.diameter**2
        return rates.pile_volume * area * lengths.sum() + rates.pile_count * (lengths > 0).sum()

    def judge(self, lengths, workspace=None):
        """By `radier.solve`; with a workspace, sooner, by reading only the limited results."""
        limits = self.rules["limits"]
        unsolved = Verdict(self.cost(lengths), (UNSOLVED,) * len(limits))
        if not lengths.any():
            return unsolved
        study = self.design(lengths)
        try:
            if workspace is None:
                return self.verdict(radier.solve(study, threads=1))
            return self.verdict(kind_of(study).solve(study, workspace, ["cost", *limits]).values)
        except radier.NoSolutionError:
            return unsolved

    def verdict(self, result):
        limits = self.rules["limits"].items()
        misses = (worst(result, name, own) / own["max"] - 1 for name, own in limits)
        return Verdict(worst(result, "cost"), tuple(misses))

    def checked(self, study):
        """The cost of the search's answer, which must obey the rules and limits when solved."""
        rules, piles = self.rules, study.piles
        places = np.array(piles.positions)
        lengths = np.broadcast_to(piles.length, len(places))
        fixed = self.positions[list(rules.get("fixed", ()))]
        if len(fixed):
            gaps, held = KDTree(places).query(fixed)
            same = gaps.max() < 1e-6 and np.allclose(lengths[held], self.start[rules["fixed"]])
            require(same, "a fixed pile has changed")
            places, lengths = np.delete(places, held, axis=0), np.delete(lengths, held)
        if "position" in rules["vary"]:
            least = KDTree(places).query(places, 2)[0][:, 1].min()
            require(least > rules["min_spacing"] - 1e-6, "piles stand too close")
        else:
            require(KDTree(self.positions).query(places)[0].max() < 1e-6, "a pile has moved")
        for corners in map(np.array, rules.get("no_go", ())):  # which are rectangles here
            inside = (corners.min(axis=0) < places) & (places < corners.max(axis=0))
            require(not inside.all(axis=1).any(), "a pile stands in a keep-out")
        rows = np.column_stack([places, lengths])
        for mirror in MIRRORS[rules.get("symmetry")]:
            require(KDTree(rows).query(rows * [*mirror, 1])[0].max() < 1e-6, "it is not symmetric")
        (least, most), steps = rules["length"], lengths / rules["length_step"]
        require(least <= lengths.min() and lengths.max() <= most, "a length is out of its range")
        check_same("lengths and whole steps", steps, steps.round(), 1e-9)
        classes = rules.get("length_classes", math.inf)
        require(len(set(steps.round())) <= classes, "there are too many lengths")
        verdict = self.verdict(radier.solve(study))
        require(verdict.feasible, f"a limit is missed by {max(verdict.misses):.2%}")
        return verdict.cost


def worst(result, name, limit=None):
    """A result's greatest value, in the limit's combinations if it names any."""
    chosen = (limit or {}).get("combination")
    return float(np.max(result[name].sel(combination=chosen) if chosen else result[name]))


def limits_from(study, slacks, combinations=None):
    """Limits that the study's own design meets: each is its result times a slack above 1."""
    result, limits = radier.solve(study), {}
    for name, slack in slacks.items():
        own = {"combination": combinations[name]} if combinations else {}
        limits[name] = own | {"max": float(f"{slack * worst(result, name, own):.3g}")}
    return limits


def money(value):
    return f"{value:,.0f}"
