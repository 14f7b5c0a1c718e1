"""What a search may change about each of a study's piles."""

import math
from typing import NamedTuple

import numpy as np

from radier.engines.optimise.layout.space.layouts import COLUMNS, DIAMETER, LENGTH, MILLIMETRE, X, Y
from radier.errors import InputError
from radier.kinds.foundation.schema.piles import Piles, count_of, groups_of
from radier.study.optimise_settings import Optimise
from radier.study.section import unknown
from radier_solver.arrays import Floats, Point

MOST_MARKS_LISTED = 12


class Freedom(NamedTuple):
    """That of one group, or with no `name` that of the piles in none.

    `length` and `diameter` are the bounds of sizes that vary within a range. `diameters` is a
    catalogue instead, and `catalogue` names the group that it belongs to.
    """

    name: str = ""
    vary: frozenset[str] = frozenset()
    length: tuple[float, float] | None = None
    diameter: tuple[float, float] | None = None
    diameters: tuple[float, ...] = ()
    catalogue: str = ""
    length_step: float = MILLIMETRE
    region: tuple[Point, ...] | None = None
    alike: bool = False

    def varies(self, column: int) -> bool:
        return ("position" if column in (X, Y) else COLUMNS[column]) in self.vary

    def step(self, column: int) -> float:
        return self.length_step if column == LENGTH else MILLIMETRE

    def span(self, column: int) -> tuple[float, float]:
        """The least and the greatest value that can be built, of a size that varies."""
        if column == DIAMETER and self.diameters:
            return min(self.diameters), max(self.diameters)
        given, step = self.length if column == LENGTH else self.diameter, self.step(column)
        assert given
        low, high = math.ceil(given[0] / step - 1e-9), math.floor(given[1] / step + 1e-9)
        return round(min(low, high) * step, 8), round(max(low, high) * step, 8)

    def nearest(self, column: int, sizes: Floats) -> Floats:
        """The nearest values that can be built."""
        if column == DIAMETER and self.diameters:
            catalogue = np.array(self.diameters)
            return np.asarray(catalogue[np.abs(sizes[..., None] - catalogue).argmin(axis=-1)])
        step = self.step(column)
        return np.asarray(np.clip(np.round(sizes / step) * step, *self.span(column)).round(8))


FIXED = Freedom()


def freedoms_of(piles: Piles, settings: Optimise) -> list[Freedom | None]:
    """One for each of the study's piles; None for a pile that stays as it is."""
    names = groups_of(piles)
    for name in (name for name in settings.groups if not name or name not in names):
        known = sorted(set(names) - {""})
        problem = unknown(name, known, "group") if known else "is no group; give piles.groups"
        raise InputError(problem, f"optimise.groups.{name}")
    by_name = {name: _freedom(settings, name) for name in ("", *settings.groups)}
    freedoms = [by_name.get(name, by_name[""]) for name in names]
    for pile in settings.fixed:
        freedoms[_number_of(piles, pile)] = None
    return freedoms


def _freedom(settings: Optimise, name: str) -> Freedom | None:
    group = settings.groups.get(name)
    vary = frozenset(settings.varied_in(group))
    if not vary and (not settings.grid_spacing or (group and group.vary is not None)):
        return None
    own = group if group and group._given("diameter", "diameters") else None
    sizes, widens = own or settings, "diameter" in vary
    return Freedom(
        name,
        vary,
        ((group and group.length) or settings.length) if "length" in vary else None,
        sizes.diameter if widens else None,
        (sizes.diameters or ()) if widens else (),
        name if own else "",
        settings.length_step or MILLIMETRE,
        group.region if group else None,
        bool(group and group.alike),
    )


def _number_of(piles: Piles, pile: int | str) -> int:
    """Text is a mark, if a pile has that mark, and otherwise a number."""
    marks, count = piles.names or (), count_of(piles)
    if isinstance(pile, str) and pile in marks:
        return marks.index(pile)
    if isinstance(pile, str) and not (pile.strip().isdecimal() and len(pile) < 10):
        hint = unknown(pile, marks, "mark") if marks else "the piles have no marks, so give numbers"
        if "choices" in hint and len(marks) > MOST_MARKS_LISTED:
            hint = f"unknown mark; they run from {marks[0]} to {marks[-1]}"
        raise InputError(f"{pile}: {hint}", "optimise.fixed")
    if int(pile) >= count:
        problem = f"there is no pile {pile}; they run from 0 to {count - 1}"
        raise InputError(problem, "optimise.fixed")
    return int(pile)
