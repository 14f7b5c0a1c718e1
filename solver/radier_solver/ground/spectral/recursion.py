"""The exact response of uniform slices to horizontal and vertical loads, wavenumber by wavenumber.

A wave exp(ikx) moves the ground by −iu along x, v across it and w downward. A *block* is a matrix
on (u, w, v), held as its five entries uu, uw, wu, ww, vv; spectra are blocks of flexibility times
k. With x = kz and κ = 3 − 4ν, a field that dies out downward is P(x) times its value at z = 0:

    P(x) = exp(−x) [[1 − x/κ, x/κ], [−x/κ, 1 + x/κ]] on (u, w),        exp(−x) on v.

One that dies out upward has the transpose. The stiffness of the ground below each depth follows
from that of the ground below the next, and likewise above. A load within a slice makes Kelvin's
field and two reflections. Only decaying exponentials appear, and nothing is singular at ν = 0.5.

Along a raked pile the load's phase turns with depth, as exp(ik × slope × z).
"""

import math
from functools import lru_cache, singledispatch
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from radier_solver.arrays import Floats, Ints
from radier_solver.ground.profile import Layer
from radier_solver.ground.spectral.hankel import WAVENUMBERS
from radier_solver.ground.spectral.slices import Slices, slice_profile
from radier_solver.jit import kernel, subroutine

Block = tuple[Any, Any, Any, Any, Any]
Blocks = NDArray[Any]  # (..., 5, wavenumber), real or complex
IDENTITY = (1.0, 0.0, 0.0, 1.0, 1.0)
MIRROR = np.array([1.0, -1.0, -1.0, 1.0, 1.0])[:, None]
ONLY = cast(int, np.int64(0))  # a plain 0 would compile each callee a second time
PROFILES_KEPT = 4
SPENT = 60.0  # a field has died out after this many times 1/k
SERIES = np.array([1 / (math.factorial(n) * (n + 3)) for n in range(7)])[::-1].copy()


class Strata(NamedTuple):
    """A whole profile. `below` is the stiffness over k of the ground beneath each slice's top."""

    slices: Slices
    below: Blocks


class Column(NamedTuple):
    """The slices down to the deepest depth of interest, cut at every such depth.

    At each cut, `above` and `below` are the stiffness over k of all the ground on that side.
    `transfers` take a displacement to the next cut, when all load lies higher.
    """

    slices: Slices
    wavenumbers: Floats
    above: Blocks
    below: Blocks
    transfers: Blocks
    depths: Floats


class Stations(NamedTuple):
    """Station 2i is a unit load per metre from the surface to depth i, and 2i + 1 one at depth i.

    `moved` is the displacement that it causes at its depth, and `whole` that integrated down the
    column. A station feels a higher one by `reading` times the displacement at its depth, plus the
    other's `whole` if it is even. `transfers` lead down from the previous depth. Leap i
    is the product of as many of them from there on as the greatest power of 2 that divides i.
    """

    depths: Floats
    moved: Blocks
    whole: Blocks
    reading: Blocks
    transfers: Blocks
    leaps: Blocks


@lru_cache(maxsize=PROFILES_KEPT)
def strata_of(layers: tuple[Layer, ...]) -> Strata:
    return strata_in(layers)


@singledispatch
def strata_in(layers: tuple[Layer, ...]) -> Strata:
    """Porous layers have their own form of this, and of each step that dispatches likewise."""
    slices = slice_profile(layers)
    pieces = np.column_stack([np.diff(slices.depths), *slices[1:]])
    return Strata(slices, _sides(pieces, WAVENUMBERS, np.zeros((1, 5, len(WAVENUMBERS))))[0])


@singledispatch
def cut_column(strata: Strata, depths: Floats, size: int = len(WAVENUMBERS)) -> Column:
    """For the first `size` wavenumbers."""
    slices, wavenumbers = strata.slices, WAVENUMBERS[:size]
    deepest = slices.depths.searchsorted(depths.max(), side="right")
    cuts = np.union1d(slices.depths[: deepest + 1], depths)
    within = slices.depths.searchsorted(cuts[:-1], side="right") - 1
    pieces = np.column_stack([np.diff(cuts), slices.shear_moduli[within], slices.kolosov[within]])
    below, transfers = _sides(pieces, wavenumbers, strata.below[[deepest], :, :size].copy())
    above = MIRROR * _sides(pieces[-2::-1].copy(), wavenumbers, 0 * below[:1])[0][::-1]
    upper = Slices(cuts[:-1], *pieces[:-1, 1:].T.copy())
    return Column(upper, wavenumbers, above, below, transfers, np.unique(depths))


@singledispatch
def stations_of(column: Column, slope: float = 0.0) -> Stations:
    """They are real for a vertical line of load, and complex for one that slopes."""
    rate = complex(1, slope) if slope else 1.0
    shape = (3, 2 * len(column.depths), *column.below.shape[1:])
    moved, whole, reading = np.empty(shape, type(rate))
    _fill_stations(column, rate, moved, whole, reading)
    cuts = np.searchsorted(column.slices.depths, column.depths)
    return Stations(column.depths, moved, whole, reading, *_joined(column.transfers, cuts))


def spectra_between(stations: Stations, rows: Floats, columns: Floats) -> Blocks:
    """(row, column, 5, wavenumber) for two lines of unit loads.

    A line has one load spread between each pair of its depths, and one more at the last.
    """
    depths = np.concatenate([rows, rows[-1:], columns, columns[-1:]])
    which = 2 * stations.depths.searchsorted(depths)
    which[len(rows)] += 1
    which[-1] += 1
    values = between_stations(stations, which, len(rows) + 1)
    _difference(values, rows, columns)
    return values[1:, 1:].copy()  # contiguous, so that sums over it vectorise


@singledispatch
def between_stations(stations: Stations, which: Ints, rows: int) -> Blocks:
    return _carried_down(stations, which, which.argsort(), rows)


@subroutine
def _get(blocks: Blocks, i: int, n: int) -> Block:
    return blocks[i, 0, n], blocks[i, 1, n], blocks[i, 2, n], blocks[i, 3, n], blocks[i, 4, n]


@subroutine
def _put(blocks: Blocks, i: int, n: int, a: Block) -> None:
    blocks[i, 0, n], blocks[i, 1, n], blocks[i, 2, n], blocks[i, 3, n], blocks[i, 4, n] = a


@subroutine
def _add(a: Block, b: Block) -> Block:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3], a[4] + b[4]


@subroutine
def _scale(factor: complex, a: Block) -> Block:
    return factor * a[0], factor * a[1], factor * a[2], factor * a[3], factor * a[4]


@subroutine
def _times(a: Block, b: Block) -> Block:
    uu, uw = a[0] * b[0] + a[1] * b[2], a[0] * b[1] + a[1] * b[3]
    return uu, uw, a[2] * b[0] + a[3] * b[2], a[2] * b[1] + a[3] * b[3], a[4] * b[4]


@subroutine
def _adjoint(a: Block) -> Block:
    return a[0].conjugate(), a[2].conjugate(), a[1].conjugate(), a[3].conjugate(), a[4].conjugate()


@subroutine
def _inverse(a: Block) -> Block:
    over = 1 / (a[0] * a[3] - a[1] * a[2])
    return over * a[3], -over * a[1], -over * a[2], over * a[0], 1 / a[4]


@subroutine
def _less(a: Block, b: Block) -> Block:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3], a[4] - b[4]


@subroutine
def _wave(plain: complex, growing: complex) -> Block:
    """P(x) is this of exp(−x) and of x exp(−x)/κ, and so are its integrals of theirs."""
    return plain - growing, growing, -growing, plain + growing, plain


@subroutine
def _half_spaces(shear: float, kolosov: float) -> tuple[Block, Block]:
    """The stiffness over k of a half-space that lies above, and of one that lies below."""
    mean, half = shear * (1 + 1 / kolosov), shear * (1 - 1 / kolosov)
    return (mean, -half, -half, mean, shear), (mean, half, half, mean, shear)


@kernel
def _sides(pieces: Floats, wavenumbers: Floats, beyond: Blocks) -> tuple[Blocks, Blocks]:
    """`Column.below` and its transfers, from each piece's thickness, shear modulus and κ, and the
    stiffness of what lies `beyond` the last."""
    sides = np.empty((len(pieces) + 1, 5, len(wavenumbers)))
    for n in range(len(wavenumbers)):
        _put(sides, len(pieces), n, _get(beyond, ONLY, n))
    transfers = np.empty((len(pieces), 5, len(wavenumbers)))
    for p in range(len(pieces) - 1, -1, -1):
        upper, lower = _half_spaces(pieces[p, 1], pieces[p, 2])
        both = _add(upper, lower)
        for n in range(len(wavenumbers)):
            x = wavenumbers[n] * pieces[p, 0]
            decay = math.exp(-x) if x < SPENT else 0.0
            down = _wave(decay, decay * x / pieces[p, 2])
            far = _times(_times(both, _inverse(_add(_get(sides, p + 1, n), upper))), down)
            leaving = _inverse(_add(IDENTITY, _times(_adjoint(down), _less(far, down))))
            _put(sides, p, n, _less(_times(both, leaving), upper))
            _put(transfers, p, n, _times(far, leaving))
    return sides, transfers


@subroutine
def _moments(s: complex, decay: complex) -> tuple[complex, complex, complex]:
    """∫ tⁿ exp(−st) dt over 0..1 for n = 0, 1, 2, given exp(−s)."""
    if s.real < 0.05:
        second = 0 * s
        for term in SERIES:
            second = term - s * second
        first = 0.5 * (s * second + decay)
        return s * first + decay, first, second
    over = s.conjugate() * (1 / (s.real**2 + s.imag**2))
    zeroth = (1 - decay) * over
    first = (zeroth - decay) * over
    return zeroth, first, (2 * first - decay) * over


@subroutine
def _loaded_piece(
    column: Column, p: int, n: int, rate: complex
) -> tuple[Block, Block, Block, complex]:
    """For a unit load per metre on one piece, with a phase of zero at its top. `rate` is 1 + i
    slope.

    Returns the displacement at its bottom, the integral of that within it, the same integral per
    unit displacement of its top by higher loads, and the phase at its bottom.
    """
    depths, shear_moduli, kolosov = column.slices
    h = depths[p + 1] - depths[p]
    x = column.wavenumbers[n] * h
    decay = math.exp(-x) if x < SPENT else 0.0
    turn = rate if rate == 1 else np.exp((rate - 1) * x)
    m0, m1, m2 = _moments(rate * x, decay * turn.conjugate())
    growth = x / kolosov[p]
    down, spread = _wave(decay, decay * growth), _wave(h * m0, h * growth * m1)
    direct = _wave(h * h * (m0 - m1), h * h * growth * (m1 - m2))

    upper, lower = _half_spaces(shear_moduli[p], kolosov[p])
    both, up = _add(upper, lower), _adjoint(down)
    at_bottom = _inverse(_add(_get(column.below, p + 1, n), upper))
    floor = _less(_times(both, at_bottom), IDENTITY)
    roof = _less(_times(both, _inverse(_add(_get(column.above, p, n), lower))), IDENTITY)
    echo = _times(up, _times(floor, down))
    falling = _scale(turn, spread)
    rising = _add(_adjoint(spread), _times(_times(up, floor), falling))
    returned = _times(_times(_inverse(_less(IDENTITY, _times(roof, echo))), roof), rising)
    within = _add(_times(_adjoint(rising), returned), _add(direct, _adjoint(direct)))
    within = _add(within, _times(_adjoint(falling), _times(floor, falling)))
    moved = _times(at_bottom, _add(falling, _times(down, returned)))
    felt = _times(_adjoint(rising), _inverse(_add(IDENTITY, echo)))
    return moved, _times(_inverse(both), within), felt, turn


@kernel
def _fill_stations(
    column: Column, rate: complex, moved: Blocks, whole: Blocks, reading: Blocks
) -> None:
    cuts, size, nil = column.slices.depths, len(column.wavenumbers), 0 * rate
    felt, zero = np.empty((len(cuts), 5, 1), moved.dtype), (nil, nil, nil, nil, nil)
    for n in range(size):
        here, total, phase, s = zero, zero, 1 + 0 * rate, ONLY
        for p in range(len(cuts)):
            if cuts[p] == column.depths[s // 2]:
                point = _inverse(_add(_get(column.above, p, n), _get(column.below, p, n)))
                _put(moved, s, n, here)
                _put(whole, s, n, total)
                _put(moved, s + 1, n, _scale(phase, point))
                _put(whole, s + 1, n, _scale(phase, _adjoint(here)))
                _put(reading, s + 1, n, _scale(phase.conjugate(), IDENTITY))
                s += 2
            if p + 1 < len(cuts):
                own, within, feels, turn = _loaded_piece(column, p, n, rate)
                feels = _scale(phase.conjugate(), feels)
                _put(felt, p, ONLY, feels)
                cross = _times(feels, here)
                total = _add(_add(total, within), _add(cross, _adjoint(cross)))
                here = _add(_times(_get(column.transfers, p, n), here), _scale(phase, own))
                phase *= turn
        beneath = zero
        for p in range(len(cuts) - 1, -1, -1):
            if p + 1 < len(cuts):
                beneath = _add(_get(felt, p, ONLY), _times(beneath, _get(column.transfers, p, n)))
            if s > 0 and cuts[p] == column.depths[s // 2 - 1]:
                s -= 2
                _put(reading, s, n, _less(zero, beneath))
                for t in range(s, s + 2):
                    _put(whole, t, n, _add(_get(whole, t, n), _times(beneath, _get(moved, t, n))))


@subroutine
def _chain(product: Blocks, i: int, transfers: Blocks, leaps: Blocks, start: int, end: int) -> None:
    """Set one entry to the product of a run of transfers, by their `leaps` unless that is empty."""
    for n in range(product.shape[2]):
        _put(product, i, n, IDENTITY)
    p = start
    while p < end:
        leaping = len(leaps) > 0 and 1 < p & -p < end - p
        steps = leaps if leaping else transfers
        for n in range(product.shape[2]):
            longer = _times(_get(steps, p, n), _get(product, i, n))
            # Subnormal numbers are slow.
            _put(product, i, n, _scale(1.0 if longer[4] > 1e-40 else 0.0, longer))
        p += p & -p if leaping else 1


@kernel
def _joined(transfers: Blocks, cuts: Ints) -> tuple[Blocks, Blocks]:
    """The transfers from each of these cuts to the next, and their leaps."""
    joined = np.empty((len(cuts), 5, transfers.shape[2]))
    leaps = np.zeros(joined.shape)
    for d in range(len(cuts)):
        _chain(joined, d, transfers, leaps[:0], cuts[max(d - 1, 0)], cuts[d])
    for d in range((len(cuts) - 1) // 2 * 2, 0, -2):
        _chain(leaps, d, joined, leaps, d, min(d + (d & -d), len(cuts)))
    return joined, leaps


@kernel
def _carried_down(stations: Stations, which: Ints, order: Ints, rows: int) -> Blocks:
    """Between the first `rows` of some stations and the rest, by carrying each down in turn."""
    _, moved, whole, reading, transfers, leaps = stations
    size, columns = moved.shape[2], len(which) - rows
    values = np.empty((rows * columns, 5, size), moved.dtype)
    carried, step = np.empty((len(which), 5, size), moved.dtype), np.empty((1, 5, size))
    for turn in range(len(order)):
        low, s, previous = order[turn], which[order[turn]], which[order[max(turn - 1, 0)]]
        if s // 2 > previous // 2:
            _chain(step, ONLY, transfers, leaps, previous // 2 + 1, s // 2 + 1)
            for earlier in range(turn):
                for n in range(size):
                    _put(
                        carried, earlier, n, _times(_get(step, ONLY, n), _get(carried, earlier, n))
                    )
        for n in range(size):
            _put(carried, turn, n, _get(moved, s, n))
        for earlier in range(turn):
            high = order[earlier]
            if (high < rows) != (low < rows):
                entry, t = min(low, high) * columns + max(low, high) - rows, which[high]
                for n in range(size):
                    value = _times(_get(reading, s, n), _get(carried, earlier, n))
                    value = _add(value, _scale(1.0 - s % 2, _get(whole, t, n)))
                    _put(values, entry, n, value if low < rows else _adjoint(value))
    return values.reshape(rows, columns, 5, size)


@kernel
def _difference(values: Blocks, rows: Floats, columns: Floats) -> None:
    """From stations to loads, in place; the first row and column are then spent."""
    flat = values.reshape(len(rows) + 1, len(columns) + 1, -1)
    for i in range(len(rows) + 1):
        for j in range(len(columns) - 1, 0, -1):
            _subtract(flat[i, j], flat[i, j - 1], 1 / (columns[j] - columns[j - 1]))
    for i in range(len(rows) - 1, 0, -1):
        for j in range(1, len(columns) + 1):
            _subtract(flat[i, j], flat[i - 1, j], 1 / (rows[i] - rows[i - 1]))


@subroutine
def _subtract(values: Blocks, others: Blocks, factor: float) -> None:
    for n in range(len(values)):
        values[n] = factor * (values[n] - others[n])
