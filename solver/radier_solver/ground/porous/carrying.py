"""Carrying the displacements and pore pressures that stations cause down to the lower ones."""

import numpy as np

from radier_solver.arrays import Bools, Floats, Ints
from radier_solver.ground.axial.layered import PileStations
from radier_solver.ground.porous.column import Stations
from radier_solver.ground.porous.waves import Blocks
from radier_solver.jit import kernel, subroutine


@kernel
def between_lines(stations: Stations, which: Ints, order: Ints, rows: int) -> Blocks:
    """(row, column, 2, 2, wavenumber), between the first `rows` of some stations and the rest."""
    _, moved, whole, reading, transfers = stations
    size, reached = moved.shape[3], which[order[0]] // 2
    values = np.empty((rows, len(which) - rows, 2, 2, size), moved.dtype)
    carried, step = np.empty((2 * len(which), 3, size), moved.dtype), np.empty((3, 3, size))
    for turn in range(len(order)):
        low, s = order[turn], which[order[turn]]
        if s // 2 > reached:
            _chain(step, transfers, reached + 1, s // 2 + 1)
            _transfer(carried, 2 * turn, step)
            reached = s // 2
        for j in range(2):
            _take(carried[2 * turn + j], moved[s], j)
        for earlier in range(turn):
            high = order[earlier]
            for entry in range(4 if (high < rows) != (low < rows) else 0):
                i, j = entry // 2, entry % 2
                by, there, own = reading[s, i], carried[2 * earlier + j], whole[which[high], i, j]
                for n in range(size):
                    value = by[0, n] * there[0, n] + by[1, n] * there[1, n] + by[2, n] * there[2, n]
                    value += (1 - s % 2) * own[n]
                    if low < rows:
                        values[low, high - rows, i, j, n] = value
                    else:
                        values[high, low - rows, j, i, n] = value.conjugate()
    return values


@kernel
def from_one_pile(
    stations: Stations, entries: PileStations, pile: int, partners: Bools, weights: Floats
) -> Floats:
    """(entry of one pile, any entry): the first's effect on the second, if that comes later."""
    (_, moved, whole, reading, transfers), (first, owners, numbers, order) = stations, entries
    count, size = first[pile + 1] - first[pile], weights.shape[-1]
    values, carried = np.zeros((count, len(order))), np.empty((count, 3, size))
    reached = active = 0
    for entry in order:
        station, owner, base = numbers[entry], owners[entry], numbers[entry] % 2
        if station // 2 > reached:
            reached = station // 2
            _transfer(carried, active, transfers[reached])
        if owner == pile:
            _take(carried[active], moved[station], 1 + 0 * pile)
            active += 1
        for s in range(active if partners[owner] else 0):
            by, there, own = reading[station, 1], carried[s], whole[numbers[first[pile] + s], 1, 1]
            weight, total = weights[owner, int(s == count - 1), base], 0.0
            for n in range(size):
                felt = by[0, n] * there[0, n] + by[1, n] * there[1, n] + by[2, n] * there[2, n]
                total += weight[n] * (felt + (1 - base) * own[n])
            values[s, entry] = total / 2 if first[pile] + s == entry else total
    return values


@subroutine
def _take(state: Blocks, block: Blocks, column: int) -> None:
    for i in range(3):
        for n in range(state.shape[1]):
            state[i, n] = block[i, column, n]


@subroutine
def _transfer(states: Blocks, count: int, by: Floats) -> None:
    """Multiply the first `count` states by a block."""
    for s in range(count):
        for n in range(states.shape[2]):
            u, w, p = states[s, 0, n], states[s, 1, n], states[s, 2, n]
            for i in range(3):
                states[s, i, n] = by[i, 0, n] * u + by[i, 1, n] * w + by[i, 2, n] * p


@subroutine
def _chain(product: Floats, transfers: Floats, start: int, end: int) -> None:
    """The product of a run of transfers."""
    for j in range(3):
        for n in range(product.shape[2]):
            for i in range(3):
                product[i, j, n] = transfers[start, i, j, n]
        for d in range(start + 1, end):
            by = transfers[d]
            for n in range(product.shape[2]):
                u, w, p = product[0, j, n], product[1, j, n], product[2, j, n]
                alive = 1.0 if abs(u) + abs(w) > 1e-100 else 0.0  # subnormal numbers are slow
                for i in range(3):
                    product[i, j, n] = alive * (by[i, 0, n] * u + by[i, 1, n] * w + by[i, 2, n] * p)
