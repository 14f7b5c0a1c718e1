"""One trial on many piles, or on piles that may be left out: relax, round, improve and confirm."""

import math
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import KDTree

from radier.engines.optimise.goal import Assessment, Goal
from radier.engines.optimise.layout.selection.local_search import LocalSearch
from radier.engines.optimise.layout.selection.relaxation import Relaxation
from radier.engines.optimise.layout.space.compliance import judged, with_presence
from radier.engines.optimise.layout.space.layouts import (
    COLUMNS,
    DIAMETER,
    LENGTH,
    PRESENCE,
    SIZES,
    Layout,
    X,
    Y,
)
from radier.engines.optimise.layout.space.placement import set_out
from radier.engines.optimise.layout.space.rules import Rules
from radier.engines.optimise.layout.space.sites import Grid, crowded_pairs, mended, sites_of
from radier.engines.optimise.layout.space.sizes import largest
from radier.engines.optimise.layout.subproblem import Subproblem
from radier.errors import NoSolutionError
from radier.kinds.foundation.study import Study
from radier.study.optimise_settings import Optimise
from radier_solver.workspace import Workspace

STARTS = ("own", "full", "lean", "scattered", "from_best")
SAFETIES = (0.001, 0.003, 0.01, 0.03)  # of a limit, each time that the full model misses one
GENEROUS = 0.15  # the presence from which a pile is kept in a second rounding
RELAXING = 0.45  # of the time that is left


class Effort(NamedTuple):
    """How many steps a relaxation takes, how many layouts a local search follows up, and how many
    it confirms at a time."""

    steps: int
    rounds: int
    confirmations: int

    @classmethod
    def at(cls, seconds: float) -> "Effort":
        """For layouts that take about this long each. It does not depend on the machine's speed, so
        that a search repeats."""
        rounds, confirmations = np.clip([5 / seconds, 1 / seconds], [4, 3], [30, 20]).round()
        return cls(round(np.clip(12 / seconds, 16, 26)), int(rounds), int(confirmations))

    def brief(self) -> "Effort":
        return self._replace(rounds=1 + self.rounds // 3)


@dataclass(frozen=True)
class Selection:
    """One trial. It minimises objective number `leading`, with the others under any finite `caps`.

    With a `count`, that many piles are placed, and some may then be left out.
    `start` is one of `STARTS`: "own" mends the study's design and improves that, and the others
    begin with a relaxation. `parent` holds the rows of the best layout so far. `efforts` are for
    the vertical model, where that stands in, and for the study's own.
    """

    base: Study
    settings: Optimise
    goal: Goal
    picked: dict[str, Any]
    diameters: dict[str, float]
    grid: Grid | None
    count: int | None
    start: str
    variant: int
    efforts: tuple[Effort, Effort]
    parent: Sequence[Sequence[float]] = ()
    leading: int = 0
    caps: tuple[float, ...] = ()
    deadline: float = math.inf

    @property
    def identity(self) -> str:
        choices = sorted(self.picked.items()), self.diameters, self.grid, self.count
        return repr((*choices, self.start, self.variant, self.parent, self.leading, self.caps))

    def __call__(self, workspace: Workspace) -> Assessment:
        return _Run(self, workspace).assessment()


@dataclass(eq=False)
class _Run:
    task: Selection
    workspace: Workspace

    @cached_property
    def rules(self) -> Rules:
        task = self.task
        return Rules(
            task.base.with_values(task.picked), with_presence(task.settings), task.diameters
        )

    @cached_property
    def random(self) -> np.random.Generator:
        return np.random.default_rng([self.task.settings.seed, self.task.variant])

    def assessment(self) -> Assessment:
        task, rules = self.task, self.rules
        pattern = "own" if task.start in ("own", "full") else "under_loads"
        sites = sites_of(rules, task.grid, task.count, pattern, task.variant)
        aims = task.leading, task.caps, task.deadline
        own = LocalSearch(
            Subproblem.of(rules, task.goal, self.workspace, *aims), rules, self._judge
        )
        strongest = mended(rules, largest(rules, sites))
        quicker = own.subproblem.vertical(strongest.built, self.workspace)
        first = LocalSearch(quicker, rules, self._judge, own.confirmed) if quicker else own
        effort, last_effort = task.efforts[not quicker], task.efforts[1]
        if task.start == "own":
            effort, last_effort = effort.brief(), last_effort.brief()
            starts = [mended(rules, sites)]
        else:
            if quicker and (tried := first.visit(mended(rules, sites))):
                first.confirm(tried)
                first.set_aside(tried)
            starts = self._relaxed(first.subproblem, sites, effort.steps)
        fallbacks = map(first.visit, (mended(rules, largest(rules, starts[0])), strongest))
        stood = [*filter(None, map(first.visit, starts))]
        if not (tried := next(chain(stood, filter(None, fallbacks)), None)):
            return self._judge(strongest)
        if not first.subproblem.is_late:
            first.confirm(tried)
        first.improve(effort.rounds, 2 + effort.rounds // 4)
        if quicker and (best := first.best):
            if not (tried := own.visit(best.layout)):
                return self._judge(best.layout)
            own.confirm(tried)
            if (start := stood[0].layout if stood else None) and start.key in own.confirmed:
                own.visit(start)  # the true model may like it better than the vertical one did
            own.improve(last_effort.rounds, 2 + last_effort.rounds // 4)
        self._finish(own, last_effort, strongest)
        return min(own.confirmed.values(), key=own.subproblem.rank)

    def _finish(self, search: LocalSearch, effort: Effort, strongest: Layout) -> None:
        """While the full model rejects the search's choice, search on with tighter limits. If no
        layout has met them by then, the one with the most pile is tried."""
        for safety in SAFETIES:
            if search.settle(effort.confirmations, safety) or search.subproblem.is_late:
                break
            if search.winner and safety > SAFETIES[0]:
                break
            search.follow_again()
            search.improve(2 + effort.rounds // 4, 2)
        if not search.winner and search.visit(strongest):
            search.improve(2, 2)
            search.settle(1)

    def _judge(self, layout: Layout) -> Assessment:
        return judged(self.rules, self.task.goal, self.task.base, self.task.picked, layout)

    def _relaxed(self, subproblem: Subproblem, sites: Layout, steps: int) -> list[Layout]:
        """Buildable layouts near the relaxation's end, the likeliest first.

        Sizes and presence are found on the sites as they are. Then the piles that stay may move.
        """
        rules, moving = self.rules, self.rules.varies("position")
        if moving and not rules.varies("presence"):
            sites = set_out(rules, sites)
        until = time.time() + RELAXING * (subproblem.deadline - time.time()) / (1 + moving / 2)
        relaxation = Relaxation(subproblem, rules, [*SIZES, PRESENCE], steps, until)
        try:
            faded = relaxation.run(self._spread(sites))
        except NoSolutionError:
            faded = relaxation.run(self._shared(largest(rules, sites)))
        layout, fuller = mended(rules, faded), mended(rules, faded, GENEROUS)
        if not moving or subproblem.is_late:
            return [layout, fuller]
        until = time.time() + RELAXING * (subproblem.deadline - time.time())
        piles, relaxation = layout.piles.copy(), replace(relaxation, until=until)
        with suppress(NoSolutionError):
            moved = replace(relaxation, columns=[X, Y, *SIZES]).run(layout.built)
            piles[layout.present] = set_out(rules, moved).piles
        moved = mended(rules, layout.replacing(piles))
        crowded = np.isin(range(len(piles)), crowded_pairs(rules, moved))
        return [moved.only(moved.present | ~crowded), layout, fuller]

    def _spread(self, sites: Layout) -> Layout:
        """Where the relaxation begins."""
        rules, start, random = self.rules, self.task.start, self.random
        piles, changing = largest(rules, sites).piles, rules.may_change(sites)
        piles[:, DIAMETER] = sites.piles[:, DIAMETER]
        shares = np.full(len(piles), {"full": 1.0, "lean": 0.5}.get(start, 0.75))
        if start == "scattered":
            shares = random.uniform(0.3, 1.0, len(piles))
        for freedom, own in rules.by_freedom(sites):
            if freedom.varies(LENGTH):
                piles[own, LENGTH] = np.interp(shares[own], [0, 1], freedom.span(LENGTH))
        if start == "scattered":
            shares = random.uniform(0.2, 1.0, len(piles))
        if start == "from_best":
            parent = np.reshape(self.task.parent, (-1, len(COLUMNS)))
            apart, nearest = KDTree(parent[:, :2]).query(piles[:, :2])
            shares = np.where(apart < rules.spacing / 2, 0.7, 0.3) + random.uniform(
                -0.3, 0.3, len(piles)
            )
            piles[:, LENGTH] = parent[nearest, LENGTH]
        piles[:, PRESENCE] = shares
        return self._shared(sites.replacing(np.where(changing, piles, sites.piles)))

    def _shared(self, layout: Layout) -> Layout:
        """Piles that are too close for both to be built begin at most half present."""
        presence, fades = (
            layout.piles[:, PRESENCE].copy(),
            self.rules.may_change(layout)[:, PRESENCE],
        )
        close = np.isin(range(len(presence)), crowded_pairs(self.rules, layout)) & fades
        presence[close] /= 2
        return layout.with_column(PRESENCE, presence)
