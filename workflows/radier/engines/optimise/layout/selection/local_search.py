"""Improving a buildable layout by dropping, adding and resizing piles.

Slopes at the most promising layout so far propose a few others, and each of those is solved on the
search model. Layouts that just miss a limit are followed up too, since the best lie among them. The
best of all are then confirmed on the full model, which also corrects the search model's limits.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from radier.engines.optimise.goal import Assessment
from radier.engines.optimise.layout.selection.linearised import Lineariser, Quantities
from radier.engines.optimise.layout.selection.moves import Neighbourhood
from radier.engines.optimise.layout.selection.prediction import (
    GHOST,
    ROUNDING,
    STRICT,
    Charge,
    Prediction,
)
from radier.engines.optimise.layout.selection.spare_sites import promising
from radier.engines.optimise.layout.space.layouts import PRESENCE, SIZES, Layout
from radier.engines.optimise.layout.space.rules import Rules
from radier.engines.optimise.layout.subproblem import Subproblem
from radier.errors import NoSolutionError
from radier_solver.arrays import Floats

# While exploring, a broken limit is charged at this rate times what the piles are worth. The rate
# rises for as long as the layouts that are followed up miss their limits.
LEAST_RATE, STERNER = 1.5, 1.4
CAUTION = 0.3  # of a move's predicted effect
HOPEFUL, MOST_LOOKED_AT = 3, 400  # neighbours that are tried from each layout, and from how many
LEAST_DOUBT = 0.004  # of a limit, between the search model and the full one


class Tried(NamedTuple):
    """A layout with the values of its terms on the search model."""

    layout: Layout
    values: Floats


@dataclass(eq=False)
class LocalSearch:
    """`judge` solves a layout on the full model. `confirmed` holds its verdicts, by layouts'
    keys."""

    subproblem: Subproblem
    rules: Rules
    judge: Callable[[Layout], Assessment]
    confirmed: dict[bytes, Assessment] = field(default_factory=dict)
    _tried: dict[bytes, Tried | None] = field(default_factory=dict)
    _followed: set[bytes] = field(default_factory=set)
    _biases: list[Floats] = field(default_factory=list)
    _lenient: Charge = STRICT
    _scale: float = 0.0
    _rate: float = LEAST_RATE
    _reach: int = 0

    def visit(self, layout: Layout) -> Tried | None:
        """None if the layout does not stand."""
        if (key := layout.key) not in self._tried:
            try:
                values = self.subproblem.evaluate(layout.built).exact()
                self._tried[key] = Tried(
                    layout, np.nan_to_num(values, nan=math.inf, posinf=1e30, neginf=-1e30)
                )
                self._scale = self._scale or float(self.subproblem.sizes(values)[0])
            except NoSolutionError:
                self._tried[key] = None
        return self._tried[key]

    @property
    def best(self) -> Tried | None:
        """By the search model: the least objective within the limits, or else the nearest miss."""
        return min(self._stood, key=lambda each: self._merit(each, STRICT), default=None)

    def confirm(self, tried: Tried, safety: float = 0.0) -> Assessment:
        if (key := tried.layout.key) not in self.confirmed:
            self.confirmed[key] = self.judge(tried.layout)
        if (assessment := self.confirmed[key]).complete:
            self.subproblem.calibrate(tried.values, assessment)
            self._biases.append(self.subproblem.bias.copy())
            self.subproblem.calibrate(tried.values, assessment, safety)
        return assessment

    def improve(self, rounds: int, patience: int, hopeful: int = HOPEFUL) -> None:
        """Follow up so many layouts, or until `patience` in a row have led to nothing better."""
        idle = 0
        for _ in range(rounds):
            waiting = [each for each in self._stood if each.layout.key not in self._followed]
            if not waiting or idle >= patience or self.subproblem.is_late:
                return
            best = self.best
            self._follow(min(waiting, key=lambda each: self._merit(each, self._lenient)), hopeful)
            idle = idle + 1 if self.best is best else 0

    def set_aside(self, tried: Tried) -> None:
        """Keep a layout to fall back on, without following it up."""
        self._followed.add(tried.layout.key)

    def follow_again(self) -> None:
        """For when the limits have shifted, so that the same layouts lead elsewhere."""
        self._followed.clear()

    def settle(self, most: int, safety: float = 0.0) -> bool:
        """Confirm up to so many layouts that may beat the best confirmed one, likeliest first.

        It says whether the search model's own choice has held.
        """
        choice = self.best
        for count in range(most):
            if (count and self.subproblem.is_late) or not (tried := self._next_to_confirm()):
                break
            self.confirm(tried, safety)
        verdict = self.confirmed.get(choice.layout.key) if choice else None
        return bool(verdict and verdict.feasible)

    def trim(self, tried: Tried, screen: float, most: int, least_gain: float) -> None:
        """Go on from a confirmed layout until no single move improves it on the full model.

        A move is tried unless its slopes say that it breaks a limit by more than `screen`.
        """
        while not self.subproblem.is_late and (prediction := self._predicted(tried.layout)):
            neighbourhood, terms = prediction.neighbourhood, prediction.after_each_move
            gains, excess = self._terms(tried)[0] - terms[0], terms[1:].max(axis=0, initial=-1.0)
            (likely,) = np.nonzero((gains > least_gain) & (excess < screen))
            strict = STRICT.merit(terms[:, likely])
            layouts = (
                neighbourhood.after([neighbourhood.moves[k]]) for k in likely[strict.argsort()]
            )
            for layout in filter(None, (prediction.path([(STRICT, len(terms.T))]), *layouts)):
                if self.subproblem.is_late or self._is_better(self.visit(layout), tried):
                    break
            self.settle(most)
            winner = self.winner
            if not winner or self._terms(tried)[0] - self._terms(winner)[0] < least_gain:
                break
            tried = winner

    @property
    def winner(self) -> Tried | None:
        """The best layout that the full model has found to meet every limit."""
        verdicts = ((each, self.confirmed.get(each.layout.key)) for each in self._stood)
        held = [(each, verdict) for each, verdict in verdicts if verdict and verdict.feasible]
        best = min(held, key=lambda pair: self.subproblem.rank(pair[1]), default=None)
        return best[0] if best else None

    def _is_better(self, tried: Tried | None, than: Tried) -> bool:
        """Whether it is, on the full model. That is asked only if the search model says so."""
        if not tried or self._merit(tried, STRICT) >= self._terms(than)[0] - 1e-9:
            return False
        return self.confirm(tried).feasible and self.winner is tried

    def _next_to_confirm(self) -> Tried | None:
        winner, sizes = self.winner, np.abs(self.subproblem.ceilings)
        solved = [term.is_solved(self.subproblem.scenarios) for term in self.subproblem.terms[1:]]
        spread = np.ptp(self._biases[-6:], axis=0)[1:] if self._biases else 0 * sizes
        doubts = np.where(solved, LEAST_DOUBT + spread / np.where(sizes > 0, sizes, np.inf), 0.0)
        ceiling, hopes = self._terms(winner)[0] - 1e-9 if winner else math.inf, []
        for each in self._stood:
            terms = self._terms(each)
            if each.layout.key not in self.confirmed and terms[0] < ceiling:
                excess = np.maximum(terms[1:] - ROUNDING, 0)
                if (excess <= doubts).all():
                    hopes.append(((excess.sum(), terms[0]), each))
        best = self.best
        if not (hopes or winner) and best and best.layout.key not in self.confirmed:
            return best  # the nearest miss
        return min(hopes, key=lambda pair: pair[0])[1] if hopes else None

    def _follow(self, tried: Tried, hopeful: int) -> None:
        """A bold path, a cautious one, and the nearest layouts that have not been tried."""
        self._followed.add(tried.layout.key)
        if not (prediction := self._predicted(tried.layout)):
            return
        kept = promising(self.subproblem, self.rules, tried.layout, prediction.rows)

        def visit(layout: Layout) -> Tried | None:
            late = self.subproblem.is_late
            return None if late else self.visit(layout.only(layout.present | kept))

        misses = self._merit(tried, STRICT) > self._terms(tried)[0]
        self._rate = max(self._rate * (STERNER if misses else 1 / STERNER**2), LEAST_RATE)
        lenient = self._lenient = Charge(self._rate * prediction.worth)
        reach = self._reach or max(2, len(tried.layout.piles) // len(self.rules.mirrors) // 8)
        bold = visit(prediction.path([(lenient, reach), (STRICT, 2 * reach + 4)]))
        gained = bold and self._merit(bold, lenient) < self._merit(tried, lenient)
        self._reach = math.ceil(reach * (1.5 if gained else 0.5))
        cautious = replace(prediction, caution=CAUTION)
        visit(cautious.path([(STRICT, 4 + reach)]))
        near = replace(prediction, caution=CAUTION / 3 if misses else -CAUTION / 2).nearest(STRICT)
        unseen = (each for each in islice(near, MOST_LOOKED_AT) if each.key not in self._tried)
        for layout in islice(unseen, hopeful):
            visit(layout)

    def _predicted(self, layout: Layout) -> Prediction | None:
        ghosted = layout.with_column(PRESENCE, np.maximum(layout.piles[:, PRESENCE], GHOST))
        neighbourhood = Neighbourhood(self.rules, layout)
        if not neighbourhood.moves:
            return None
        changed = np.concatenate(
            [move.rows != layout.piles[move.piles] for move in neighbourhood.moves]
        )
        columns = [PRESENCE, *(column for column in SIZES if changed[:, column].any())]
        try:
            rows = self._lineariser.at(ghosted, columns)
        except NoSolutionError:
            return None
        return Prediction(self.subproblem, neighbourhood, rows, self._quantities, self._scale)

    @cached_property
    def _lineariser(self) -> Lineariser:
        return Lineariser(self.subproblem, self.rules)

    @cached_property
    def _quantities(self) -> Quantities:
        return Quantities(self.subproblem)

    @property
    def _stood(self) -> list[Tried]:
        """Without any that the full model could not solve."""
        failed = {key for key, verdict in self.confirmed.items() if not verdict.complete}
        return [each for key, each in self._tried.items() if each and key not in failed]

    def _terms(self, tried: Tried) -> Floats:
        return np.append(tried.values[0] / self._scale, self.subproblem.excess(tried.values))

    def _merit(self, tried: Tried, charge: Charge) -> float:
        return float(charge.merit(self._terms(tried)))
