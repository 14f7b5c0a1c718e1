"""What the slopes at one layout predict for its neighbours, and which of those look best."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from radier.engines.optimise.layout.selection.linearised import Quantities, Rows
from radier.engines.optimise.layout.selection.moves import Neighbourhood
from radier.engines.optimise.layout.space.layouts import DIAMETER, LENGTH, PRESENCE, SIZES, Layout
from radier.engines.optimise.layout.space.rules import Rules
from radier.engines.optimise.layout.subproblem import PENALTY, Subproblem
from radier.kinds.foundation.schema.excavation import under_raft
from radier.kinds.foundation.schema.soil import mean_properties
from radier_solver.arrays import Bools, Floats, Sparse

GHOST = 1e-3  # the presence at which a pile that is left out gives its slopes
GONE = -1e3  # in the row of a pile that is dropped
PAIR_ENTRIES, FEWEST_FIRST_MOVES, MOST_TRIES = 2_000_000, 8, 12
ROUNDING = 1e-11
STEP, DEPTHS = 1e-3, 200
STIFFENING = 10.0  # a limit that is broken by 1/10 is charged at twice the rate


class Charge(NamedTuple):
    """What a broken limit adds to the objective: `rate` for each share by which it is broken, and
    `jump` for being broken at all."""

    rate: float
    jump: float = 0.0

    def merit(self, terms: Floats) -> Floats:
        """From the objective and each limit's excess, as shares, along the first axis."""
        excess = np.maximum(terms[1:] - ROUNDING, 0).sum(axis=0)
        charged = self.rate * excess * (1 + STIFFENING * np.minimum(excess, 1.0))
        return np.asarray(terms[0] + charged + self.jump * (excess > 0))


STRICT = Charge(PENALTY, 1.0)


@dataclass(frozen=True, eq=False)
class Prediction:
    """Rows are scaled: the objective's by `scale`, and a limit's to its excess as a share of it.

    With `caution`, each change is taken to do worse than predicted by that share of its effect.
    """

    subproblem: Subproblem
    neighbourhood: Neighbourhood
    rows: Rows
    quantities: Quantities
    scale: float
    caution: float = 0.0

    def terms(self, layout: Layout) -> Floats:
        (changed,) = np.nonzero((layout.piles != self._layout.piles).any(axis=1))
        return self._peaks(self._here + self._effects(changed, layout.piles[changed]).sum(axis=1))

    @property
    def after_each_move(self) -> Floats:
        """(term, move)."""
        return self._peaks(self._here[:, None] + self._of_moves)

    @cached_property
    def worth(self) -> float:
        """How much of the objective all the piles together can change."""
        slopes = self.rows.slopes[self.rows.values[self.rows.terms == 0].argmax(), :, PRESENCE]
        free = self._layout.present & ~self.neighbourhood.rules.is_fixed(self._layout)
        each = np.abs(slopes + self.quantities.of(self._layout)[0])[free]
        return max(float(each.sum()) / self.scale, 1e-3)

    def path(self, stages: Sequence[tuple[Charge, int]]) -> Layout:
        """Where the best moves lead, taken one or two at a time. Each stage has its own charge, and
        takes at most so many moves. No pile is changed twice."""
        layout, taken = self._layout, list[int]()
        for charge, most in stages:
            end = len(taken) + most
            while len(taken) < end and (step := self._better(layout, taken, charge)):
                layout, taken = step
        return layout

    def nearest(self, charge: Charge) -> Iterator[Layout]:
        """The layouts that are one or two moves away, best first."""
        for moves in self._ranked(self._here, self._of_moves, [], charge):
            if layout := self._after(moves):
                yield layout

    def _better(
        self, layout: Layout, taken: list[int], charge: Charge
    ) -> tuple[Layout, list[int]] | None:
        (changed,) = np.nonzero((layout.piles != self._layout.piles).any(axis=1))
        here = self._here + self._effects(changed, layout.piles[changed]).sum(axis=1)
        merit = float(charge.merit(self._peaks(here))) - 1e-9
        ranked = self._ranked(here, self._of_moves, taken, charge, merit)
        for _, moves in zip(range(MOST_TRIES), ranked, strict=False):
            if (after := self._after(taken + moves)) and charge.merit(self.terms(after)) < merit:
                return after, taken + moves
        return None

    def _after(self, moves: list[int]) -> Layout | None:
        return self.neighbourhood.after([self.neighbourhood.moves[k] for k in moves])

    def _ranked(
        self, here: Floats, effects: Floats, taken: list[int], charge: Charge, below: float = np.inf
    ) -> Iterator[list[int]]:
        """Single moves and pairs, by their merit. A pair starts with a move that gains much for
        the limits that it breaks, and may end with any."""
        (usable,) = np.nonzero(~self._clashes(taken).any(axis=0))
        if not len(usable):
            return
        after = here[:, None] + effects[:, usable]
        singles = self._peaks(after)
        count = max(PAIR_ENTRIES // after.size, FEWEST_FIRST_MOVES)
        firsts = np.argsort(Charge(self.worth).merit(singles), kind="stable")[:count]
        pairs = charge.merit(self._peaks(after[:, None] + effects[:, usable[firsts], None]))
        pairs[self._clashes(usable[firsts].tolist())[:, usable]] = np.inf
        merits = np.vstack([charge.merit(singles), pairs + 1e-9]).ravel()
        (kept,) = np.nonzero(merits < below)
        for index in kept[np.argsort(merits[kept], kind="stable")]:
            first, second = divmod(int(index), len(usable))
            yield [int(usable[firsts[first - 1]])] * bool(first) + [int(usable[second])]

    def _clashes(self, moves: list[int]) -> Bools:
        """(one of these moves, any move): whether the two change the same pile or class."""
        return np.asarray((self._touched[moves] @ self._touched.T).toarray() > 0)

    @cached_property
    def _touched(self) -> Sparse:
        count, classes, every = len(self._layout.piles), dict[tuple[int, float], int](), []
        for piles, _, shift in self.neighbourhood.moves:
            every.append([count + classes.setdefault(shift[:2], len(classes))] if shift else piles)
        starts = np.cumsum([0, *map(len, every)])
        parts = np.ones(starts[-1]), np.concatenate([[], *every]).astype(int), starts
        return csr_array(parts, shape=(len(every), count + len(classes)))

    @property
    def _layout(self) -> Layout:
        return self.neighbourhood.layout

    @cached_property
    def _sizes(self) -> Floats:
        return np.append(self.scale, self.subproblem.sizes(self.rows.peaks)[1:])[self.rows.terms]

    @cached_property
    def _here(self) -> Floats:
        rows, subproblem, absent = self.rows, self.subproblem, ~self._layout.present
        whole = (
            rows.slopes[:, absent, PRESENCE]
            + self.quantities.of(self._layout)[rows.terms][:, absent]
        )
        zeros = np.append(0.0, subproblem.ceilings - subproblem.bias[1:])[rows.terms]
        return np.asarray((rows.values - GHOST * whole.sum(axis=1) - zeros) / self._sizes)

    def _peaks(self, rows: Floats) -> Floats:
        starts = self.rows.starts
        return np.array([each.max(axis=0) for each in np.split(rows, starts[1:])])

    @cached_property
    def _of_moves(self) -> Floats:
        """(row, move)."""
        if not (moves := self.neighbourhood.moves):
            return np.empty((len(self.rows.terms), 0))
        piles = np.concatenate([move.piles for move in moves])
        effects = self._effects(piles, np.concatenate([move.rows for move in moves]))
        starts = np.cumsum([0, *(len(move.piles) for move in moves[:-1])])
        return np.asarray(np.add.reduceat(effects, starts, axis=1))

    def _effects(self, piles: np.ndarray, new: Floats) -> Floats:
        """(row, pile): of giving each of these piles its new row of the layout.

        A pile's whole effect is its slope by presence. Lengths are measured by the stiffness of the
        ground that they pass through, and as a pile shortens its effect runs to nothing along a
        parabola. Its own rows follow their slopes, and go when it does.
        """
        old, slopes = self._layout.piles[piles], self.rows.slopes[:, piles]
        rates = slopes[..., SIZES] / np.maximum(old[:, PRESENCE], GHOST)[:, None]
        lengths = old[:, LENGTH], old[:, LENGTH] * (1 + STEP), new[:, LENGTH]
        grip, longer, wanted = (np.interp(x, *_grip(self.neighbourhood.rules)) for x in lengths)
        whole, growth = slopes[..., PRESENCE], wanted / grip - 1
        by_growth = rates[..., 0] * STEP * old[:, LENGTH] / (longer / grip - 1)
        linear = by_growth * growth + rates[..., 1] * (new - old)[:, DIAMETER]
        resized = linear + (by_growth - whole) * np.minimum(growth, 0) ** 2
        effects = new[:, PRESENCE] * (whole + resized) - old[:, PRESENCE] * whole
        own = np.where(new[:, PRESENCE] > 0, linear, GONE * self._sizes[:, None])
        effects = np.where(self.rows.owners[:, None] == piles, own, effects)
        effects += self.caution * np.abs(effects)
        for sign, rows in ((1, new), (-1, old)):
            amounts = self.quantities.of(Layout(rows, self._layout.sources[piles]))
            effects += sign * rows[:, PRESENCE] * amounts[self.rows.terms]
        return np.asarray(effects / self._sizes[:, None])


@lru_cache(maxsize=1)
def _grip(rules: Rules) -> tuple[Floats, Floats]:
    """Lengths, and the integral of the ground's modulus down to each."""
    spans = [freedom.span(LENGTH)[1] for freedom in rules.freedoms if freedom.length]
    lengths = np.linspace(0, 1.01 * max([*spans, *rules.own.piles[:, LENGTH]]), DEPTHS)
    soil = under_raft(rules.study)
    moduli = [mean_properties(soil, length)[0] if spans else 1.0 for length in lengths[1:].tolist()]
    return lengths, lengths * [0.0, *moduli]
