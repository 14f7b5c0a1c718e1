"""Giving piles sizes that can be built: whole steps or a catalogue's, in a few classes."""

import numpy as np

from radier.engines.optimise.layout.space.layouts import EXACT, PRESENCE, SIZES, Layout
from radier.engines.optimise.layout.space.rules import Rules
from radier.engines.optimise.layout.space.variables import FAINT, Variables
from radier_solver.arrays import Bools, Floats

MOST_VALUES = 80  # that a class may be chosen from
FORBIDDEN = 1e12  # times any misfit


def nearest_sizes(rules: Rules, layout: Layout) -> Layout:
    """Piles that share a size take its mean, and each size is then the nearest that is allowed."""
    variables = Variables.of(rules, layout, SIZES)
    piles = variables.layout_for(variables.numbers).piles
    for freedom, own in rules.by_freedom(layout):
        for column in filter(freedom.varies, SIZES):
            piles[own, column] = freedom.nearest(column, piles[own, column])
    return layout.replacing(piles)


def in_classes(rules: Rules, layout: Layout) -> Layout:
    """With no more different values of each size than the rules allow.

    The classes are those that move the sizes least, and fading piles have little say in them.
    """
    for column in (column for column in SIZES if rules.classes(column)):
        free, sizes = rules.may_change(layout)[:, column], layout.piles[:, column].copy()
        if not free.any():
            continue
        values = np.unique(nearest_sizes(rules, layout).piles[free, column])
        ranks = np.unique(np.linspace(0, len(values) - 1, MOST_VALUES).round().astype(int))
        ends = [f.diameters or f.span(column) for f in rules.freedoms if f.varies(column)]
        ends += [f.span(column) for f in rules.freedoms if f.varies(column)]
        values = np.unique(np.concatenate([values[ranks], *ends]))
        weights = np.maximum(layout.piles[free, PRESENCE], FAINT)[:, None] ** 2
        misfits = weights * (sizes[free, None] - values) ** 2
        misfits[~allowed_sizes(rules, layout, column, values)[free]] = FORBIDDEN
        chosen = _medoids(misfits, rules.classes(column) or 0)
        sizes[free] = values[chosen][misfits[:, chosen].argmin(axis=1)]
        layout = layout.with_column(column, sizes)
    return layout


def buildable_sizes(rules: Rules, layout: Layout) -> Layout:
    return in_classes(rules, nearest_sizes(rules, layout))


def allowed_sizes(rules: Rules, layout: Layout, column: int, values: Floats) -> Bools:
    """(pile, value): whether the pile may be given that size."""
    allowed = np.zeros((len(layout.piles), len(values)), dtype=bool)
    for freedom, own in rules.by_freedom(layout):
        if freedom.varies(column):
            allowed[own] = np.abs(freedom.nearest(column, values) - values) < EXACT
    return allowed


def largest(rules: Rules, layout: Layout) -> Layout:
    """With each size that varies at its greatest."""
    piles = layout.piles.copy()
    for freedom, own in rules.by_freedom(layout):
        for column in filter(freedom.varies, SIZES):
            piles[own, column] = freedom.span(column)[1]
    return layout.replacing(piles)


def _medoids(misfits: Floats, count: int) -> list[int]:
    """Columns that leave the least sum when each row takes the best of them: chosen one by one,
    and then exchanged while that helps (Kaufman and Rousseeuw 1990)."""

    def best_beside(others: list[int]) -> int:
        known = misfits[:, others].min(axis=1, initial=FORBIDDEN, keepdims=True)
        return int(np.minimum(misfits, known).sum(axis=0).argmin())

    chosen: list[int] = []
    for _ in range(min(count, misfits.shape[1])):
        chosen.append(best_beside(chosen))
    for _ in range(3 * len(chosen)):
        chosen = [*chosen[1:], best_beside(chosen[1:])]
    return chosen
