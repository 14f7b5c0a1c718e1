"""The recursion of `spectral/recursion.py` for porous slices, whose blocks hold the pore pressure.

The surface is drained, and a rigid base is sealed. Shear across a wave moves no water, so that
part is the elastic ground's own.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.ground.porous.waves import (
    IDENTITY,
    MIRROR,
    Blocks,
    Waves,
    adjoint,
    inverse,
    times,
)
from radier_solver.ground.spectral.slices import Slices

DRAINED = np.diag([0.0, 0.0, -1e60])[:, :, None]  # above the surface, which holds no pressure


class Stations(NamedTuple):
    """As the elastic ones, with arrays of (station or depth, 3, 3, wavenumber)."""

    depths: Floats
    moved: Blocks
    whole: Blocks
    reading: Blocks
    transfers: Blocks


@dataclass(frozen=True, eq=False)
class Column:
    """`leaks` are by (slice, wavenumber). So are `above` and `below`: the stiffness over k of all
    the ground on each side of a slice's top."""

    slices: Slices
    wavenumbers: Floats
    leaks: Floats
    above: Blocks
    below: Blocks

    @classmethod
    def of(cls, slices: Slices, wavenumbers: Floats, leaks: Floats) -> "Column":
        waves = Waves.of(slices.shear_moduli, slices.kolosov, leaks)
        down = waves.down(np.diff(slices.depths)[:, None] * wavenumbers)
        # Both sides at once: the ground above is its own mirror image, taken from the other end.
        parts = [
            np.stack([each, each[:, :, ::-1]], axis=3)
            for each in (waves.upper, waves.lower + waves.upper, down, MIRROR * down)
        ]
        count = len(leaks)
        sides = np.empty((3, 3, count + 1, 2, len(wavenumbers)))
        sides[:, :, count] = np.stack([waves.lower[:, :, -1], 0 * down[:, :, 0] + DRAINED], axis=2)
        for p in reversed(range(count)):
            sides[:, :, p] = _through(*(each[:, :, p] for each in (*parts, sides[:, :, 1:])))[0]
        return cls(slices, wavenumbers, leaks, MIRROR * sides[:, :, ::-1, 1], sides[:, :, :, 0])

    def flexibilities(self) -> Blocks:
        """Times k, under a load at the top of each slice."""
        return inverse(self.above + self.below)[:, :, :-1]

    def stations(self, depths: Floats, size: int, slope: float) -> Stations:
        """At these ascending depths, for the first `size` wavenumbers."""
        tops = self.slices.depths
        cuts = np.union1d(tops[tops < depths[-1]], depths)
        within = tops.searchsorted(cuts, side="right") - 1
        k, (_, shear, kolosov) = self.wavenumbers[:size], self.slices
        waves = Waves.of(shear[within], kolosov[within], self.leaks[within, :size])

        def beyond(distances: Floats, stiffness: Blocks) -> Blocks:
            down, upper = waves.down(distances[:, None] * k), waves.upper
            return _through(upper, waves.lower + upper, down, MIRROR * down, stiffness)[0]

        below = beyond(tops[within + 1] - cuts, self.below[:, :, within + 1, :size])
        above = self.above[:, :, within, :size]
        inside = (cuts > tops[within])[:, None]
        above = np.where(inside, MIRROR * beyond(cuts - tops[within], MIRROR * above), above)
        rate = complex(1, slope) if slope else 1.0
        pieces = Waves(*(each[..., :-1, :] for each in waves))
        loaded = _loaded(pieces, np.diff(cuts), k, rate, above[:, :, :-1], below[:, :, 1:])
        phases = np.exp((rate - 1) * cuts[:, None] * k)
        return _summed(depths, cuts, phases, inverse(above + below), *loaded)


def _through(
    upper: Blocks, both: Blocks, down: Blocks, up: Blocks, beyond: Blocks
) -> tuple[Blocks, Blocks, Blocks]:
    """For a piece that lies on ground of the stiffness `beyond`: the stiffness of the two, the
    wave that its floor sends back, and the downward wave for a unit displacement of its top."""
    passed = times(inverse(beyond + upper), both)
    leaving = inverse(IDENTITY - times(up, down) + times(up, passed, down))
    return times(both, leaving) - upper, passed - IDENTITY, leaving


def _loaded(
    waves: Waves, heights: Floats, k: Floats, rate: complex, above: Blocks, below: Blocks
) -> tuple[Blocks, Blocks, Blocks, Blocks]:
    """For a unit load per metre on each piece, with a phase of zero at its top: the displacement
    at its bottom, and the integral of that within it. Then, for a unit displacement of its top by
    higher loads, the same two."""
    h = heights[:, None]
    upper, down, turn = waves.upper, waves.down(h * k), np.exp((rate - 1) * h * k)
    both, up, (spread, ramp) = waves.lower + upper, MIRROR * down, waves.integrals(h * k, rate)
    kelvin, (_, floor, leaving) = inverse(both), _through(upper, both, down, up, below)
    roof = times(inverse(above + waves.lower), both) - IDENTITY
    spread, direct = h * spread, h * h * times(ramp, kelvin)
    falling, rising = turn * times(spread, kelvin), times(kelvin, adjoint(spread))
    back, echo = turn.conj() * times(rising, both, floor), times(up, floor)
    returned = times(roof, rising + times(echo, falling))
    returned = times(inverse(IDENTITY - times(roof, echo, down)), returned)
    arriving, passing = falling + times(down, returned), times(down, leaving)
    within = direct + adjoint(direct) + times(spread, returned) + times(back, arriving)
    felt = times(spread, leaving) + times(back, passing)
    return times(IDENTITY + floor, arriving), within, times(IDENTITY + floor, passing), felt


def _summed(
    depths: Floats,
    cuts: Floats,
    phases: Blocks,
    point: Blocks,
    own: Blocks,
    within: Blocks,
    transfers: Blocks,
    felt: Blocks,
) -> Stations:
    """From the pieces between the `cuts` to lines of load that run from the surface."""
    own, felt = phases[:-1] * own, phases[:-1].conj() * felt
    here, beneath, total = np.zeros((3, *point.shape), own.dtype)
    joined, at = np.empty((3, 3, len(depths), point.shape[-1])), cuts.searchsorted(depths)
    for p in range(len(cuts) - 1):
        here[:, :, p + 1] = times(transfers[:, :, p], here[:, :, p]) + own[:, :, p]
    for p in reversed(range(len(cuts) - 1)):
        beneath[:, :, p] = felt[:, :, p] + times(beneath[:, :, p + 1], transfers[:, :, p])
    joined[:] = IDENTITY
    for p in range(at[0], at[-1]):
        d = at.searchsorted(p, side="right")
        longer = times(transfers[:, :, p], joined[:, :, d])
        joined[:, :, d] = longer * (np.abs(longer[1, 1]) > 1e-40)  # subnormal numbers are slow
    cross = times(felt, here[:, :, :-1])
    total[:, :, 1:] = np.cumsum(within + cross + adjoint(cross), axis=2)
    here, beneath, total, point = (each[:, :, at] for each in (here, beneath, total, point))
    phase = phases[at]
    moved = here, phase * point
    whole = total + times(beneath, here), phase * adjoint(here) + times(beneath, moved[1])
    reading = -beneath, phase.conj() * IDENTITY
    by_station = (
        np.stack(pair, axis=3).reshape(3, 3, -1, phase.shape[1]) for pair in (moved, whole, reading)
    )
    arrays = (np.ascontiguousarray(np.moveaxis(each, 2, 0)) for each in (*by_station, joined))
    return Stations(depths, *arrays)
