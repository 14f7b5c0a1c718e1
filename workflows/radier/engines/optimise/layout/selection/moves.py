"""The small changes that take one buildable layout to another."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from radier.engines.optimise.layout.space.freedom import Freedom
from radier.engines.optimise.layout.space.layouts import (
    DIAMETER,
    EXACT,
    LENGTH,
    PRESENCE,
    SIZES,
    Layout,
)
from radier.engines.optimise.layout.space.placement import families
from radier.engines.optimise.layout.space.rules import Rules
from radier.engines.optimise.layout.space.sites import misplaced
from radier.engines.optimise.layout.space.sizes import allowed_sizes
from radier_solver.arrays import Bools, Floats, Ints

RUNGS, FEW_STEPS = 6, 200  # a size changes by its range, a third of that, a ninth and so on
MOST_SIZES_OF_A_NEW_PILE = 5


class Move(NamedTuple):
    """It gives `piles` these `rows`. With a `shift` of (column, old, new), it resizes a whole
    class, and takes along any pile that another move puts in that class."""

    piles: Ints
    rows: Floats
    shift: tuple[int, float, float] | None = None


@dataclass(frozen=True, eq=False)
class Neighbourhood:
    """Dropping a pile, adding one, resizing one, and resizing a class. Mirror images go together,
    and a pile that is added or widened displaces any that it would crowd."""

    rules: Rules
    layout: Layout

    @cached_property
    def moves(self) -> list[Move]:
        every = (*self._of_families(), *self._of_alike_groups(), *self._of_classes())
        return [cleared for move in every if (cleared := self._cleared(move))]

    def after(self, moves: Sequence[Move]) -> Layout | None:
        """None if these moves together break a rule."""
        rules, piles = self.rules, self.layout.piles.copy()
        for move in (move for move in moves if not move.shift):
            piles[move.piles] = move.rows
        before = piles.copy()
        for column, old, new in (move.shift for move in moves if move.shift):
            members = self._changing[:, column] & (before[:, column] == old)
            allowed = allowed_sizes(rules, self.layout, column, np.array([new]))[:, 0]
            piles[members & allowed, column] = new
        present = piles[:, PRESENCE] > 0
        classes = (
            len(set(piles[present & self._changing[:, column], column])) <= most
            for column in SIZES
            if (most := rules.classes(column))
        )
        valid = present.any() and all(classes) and not len(self._crowded(piles))
        return self.layout.replacing(piles) if valid else None

    @cached_property
    def _changing(self) -> Bools:
        return self.rules.may_change(self.layout)

    @cached_property
    def _close(self) -> tuple[Ints, Floats]:
        """The pairs that some diameters would crowd, and their distances."""
        pairs, apart, _ = self.rules.neighbours(self.layout)
        near = apart < self.rules.spacing - EXACT
        return pairs[near], apart[near]

    def _crowded(self, piles: Floats) -> Ints:
        pairs, apart = self._close
        if not len(pairs):
            return pairs
        needed = self.rules.room_needed(piles[:, DIAMETER])[pairs].max(axis=1)
        return np.asarray(
            pairs[(piles[pairs, PRESENCE] > 0).all(axis=1) & (apart < needed - EXACT)]
        )

    def _cleared(self, move: Move) -> Move | None:
        if not len(self._close[0]):
            return move
        piles = self.layout.piles.copy()
        piles[move.piles] = move.rows
        pairs = self._crowded(piles)
        others = np.setdiff1d(pairs, move.piles)
        if len(others) and (move.shift or not self._changing[others, PRESENCE].all()):
            return None
        piles[others, PRESENCE] = 0.0
        every = np.append(move.piles, others)
        return None if len(self._crowded(piles)) else Move(every, piles[every], move.shift)

    def _of_families(self) -> Iterator[Move]:
        rules, layout = self.rules, self.layout
        numbers, barred = rules.freedom_numbers(layout), misplaced(rules, layout)
        for members, _ in families(rules, layout):
            freedom, row = rules.freedoms[numbers[members[0]]], layout.piles[members[0]]
            if row[PRESENCE] and freedom.varies(PRESENCE):
                yield self._move(members, {PRESENCE: 0.0})
            if row[PRESENCE] and not freedom.alike:
                yield from self._resized(members, freedom)
            if not row[PRESENCE] and not barred[members].any():
                choices = (self._sizes_when_new(freedom, column, row[column]) for column in SIZES)
                for length, diameter in product(*choices):
                    yield self._move(members, {PRESENCE: 1.0, LENGTH: length, DIAMETER: diameter})

    def _of_alike_groups(self) -> Iterator[Move]:
        for freedom, own in self.rules.by_freedom(self.layout):
            if freedom.alike and self.layout.present[own].any():
                yield from self._resized(np.flatnonzero(own), freedom)

    def _of_classes(self) -> Iterator[Move]:
        """Without classes, all the piles of one size are resized together in the same way."""
        rules, layout = self.rules, self.layout
        for column, in_use in self._in_use.items():
            for old in in_use.tolist():
                members = self._changing[:, column] & (layout.piles[:, column] == old)
                built = members & layout.present
                values = _ladder(
                    rules.freedoms[rules.freedom_numbers(layout)[built][0]], column, old
                )
                if built.sum() > len(rules.mirrors) or rules.classes(column):
                    allowed = allowed_sizes(rules, layout, column, values)[built].all(axis=0)
                    for new in values[allowed].tolist():
                        move = self._move(np.flatnonzero(built), {column: new})
                        yield move._replace(shift=(column, old, new))

    def _resized(self, members: Ints, freedom: Freedom) -> Iterator[Move]:
        for column in filter(freedom.varies, SIZES):
            old = float(self.layout.piles[members[0], column])
            values = self._classes_for(freedom, column)
            if not self._is_full(column):
                values = np.union1d(values, _ladder(freedom, column, old))
            yield from (self._move(members, {column: new}) for new in values[values != old])

    def _sizes_when_new(self, freedom: Freedom, column: int, last: float) -> list[float]:
        if freedom.alike or not freedom.varies(column):
            return [last]
        values = self._classes_for(freedom, column)
        if not self._is_full(column):
            wanted = np.append(np.linspace(*freedom.span(column), 3), last)
            values = np.union1d(values, freedom.nearest(column, wanted))
        return list(values[np.argsort(np.abs(values - last))[:MOST_SIZES_OF_A_NEW_PILE]])

    @cached_property
    def _in_use(self) -> dict[int, Floats]:
        piles, built = self.layout.piles, self._changing & self.layout.present[:, None]
        return {column: np.unique(piles[built[:, column], column]) for column in SIZES}

    def _is_full(self, column: int) -> bool:
        """Whether there can be no more classes of this size."""
        most = self.rules.classes(column)
        return bool(most and len(self._in_use[column]) >= most)

    def _classes_for(self, freedom: Freedom, column: int) -> Floats:
        values = self._in_use[column] if self.rules.classes(column) else np.empty(0)
        return np.asarray(values[np.abs(freedom.nearest(column, values) - values) < EXACT])

    def _move(self, piles: Ints, values: dict[int, float]) -> Move:
        rows = self.layout.piles[piles]
        rows[:, list(values)] = list(values.values())
        return Move(piles, rows)


def _ladder(freedom: Freedom, column: int, old: float) -> Floats:
    """Other sizes to try: near ones closely, and far ones sparsely."""
    values, step = np.array(freedom.diameters), freedom.step(column)
    if column == LENGTH or not freedom.diameters:
        steps = np.ptp(freedom.span(column)) / step
        rungs = np.append(
            np.ceil(steps / 3.0 ** np.arange(RUNGS)), [1, 2] * int(steps <= FEW_STEPS)
        )
        values = freedom.nearest(column, old + step * np.append(rungs, -rungs))
    return np.setdiff1d(values, [old])
