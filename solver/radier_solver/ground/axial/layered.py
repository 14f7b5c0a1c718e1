"""The flexibility of upright piles under axial forces in layered ground.

A segment's load is the difference of two loads that run from the surface to its ends, and its mean
settlement the difference of two integrals from the surface. So each pile has one station for each
of its levels, and one for its base. The displacement that a station causes is carried down the
layers to all lower ones, and reciprocity gives its effect on those above.
"""

import math
from functools import lru_cache, singledispatch
from typing import Any, NamedTuple

import numpy as np

from radier_solver.arrays import Bools, Floats, Ints
from radier_solver.ground.axial import rings
from radier_solver.ground.axial.surface import Trough
from radier_solver.ground.profile import Layer
from radier_solver.ground.protocol import ByPile
from radier_solver.ground.spectral import hankel
from radier_solver.ground.spectral.recursion import Stations, cut_column, stations_of, strata_of
from radier_solver.jit import kernel, subroutine
from radier_solver.structures.pile.segments import Segments

KEPT_DEPTHS = 1000


class PileStations(NamedTuple):
    """Pile i owns entries `first[i]:first[i + 1]`, the last of them its base.

    `station` is each entry's number among the `Stations`, and `order` lists them from the top down.
    """

    first: Ints
    owner: Ints
    station: Ints
    order: Ints


def flexibility(layers: tuple[Layer, ...], piles: Segments, pairs: Bools) -> ByPile:
    """Each pile that has a mark in `pairs`, with (its site, the marked piles' sites)."""
    stations = _stations(layers, piles.levels)
    ends, count, owner = piles.first[1:], len(piles.radii), piles.owner
    station = 2 * stations.depths.searchsorted(piles.levels)
    station = np.insert(station, ends, station[piles.bases] + 1)
    first, owners = piles.first + np.arange(count + 1), np.insert(owner, ends, np.arange(count))
    entries = PileStations(first, owners, station, station.argsort(kind="stable"))
    downward = np.empty((len(piles.levels), len(piles.levels)))
    for pile, partners in enumerate(pairs | pairs.T):
        values = from_one_pile(stations, entries, pile, partners, _weights(piles, pile, partners))
        _difference(values, piles, pile, downward[piles.sites_of(pile)])
    for pile in np.flatnonzero(pairs.any(axis=1)).tolist():
        own, marked = piles.sites_of(pile), np.flatnonzero(pairs[pile, owner])
        yield pile, downward[own, marked] + downward[marked, own].T


@lru_cache(maxsize=2)
def trough_of(layers: tuple[Layer, ...], all_levels: bytes) -> Trough:
    """By reciprocity, the surface settles as each site does under a load on the surface."""
    depths = np.frombuffer(all_levels)
    stations = _stations(layers, depths)
    spectra, station = under_surface_load(stations), 2 * stations.depths.searchsorted(depths)

    def trough(sites: slice, rules: rings.Rules) -> Floats:
        weights, levels, at = hankel.weights(*rules), depths[sites], station[sites]
        shaft = (spectra[at[1:]] - spectra[at[:-1]]) / (levels[1:] - levels[:-1])[:, None]
        values = np.empty((len(weights) // 2, len(levels)))
        values[:, :-1] = weights[rings.SHAFT :: 2] @ shaft.T
        values[:, -1] = weights[rings.BASE :: 2] @ spectra[at[-1] + 1]
        return values

    return trough


def _stations(layers: tuple[Layer, ...], levels: Floats) -> Stations:
    """The latest are kept for the trough to share, unless they would weigh on the memory."""
    depths = np.union1d(levels, [0.0])  # the surface, even if no shaft starts there
    find = _kept_stations if len(depths) <= KEPT_DEPTHS else _kept_stations.__wrapped__
    return find(layers, depths.tobytes())


@lru_cache(maxsize=1)
def _kept_stations(layers: tuple[Layer, ...], depths: bytes) -> Stations:
    return stations_of(cut_column(strata_of(layers), np.frombuffer(depths)))


def _weights(piles: Segments, pile: int, partners: Bools) -> Floats:
    """By (other pile, part of this pile, part of the other, wavenumber)."""
    others = np.flatnonzero(partners)
    weights = np.empty((len(partners), 4, len(hankel.WAVENUMBERS)))
    # Under a stiff crust the differences between piles are a small part of their settlement.
    rules = rings.between_piles(piles, pile, others, fine=True)
    weights[others] = hankel.weights(*rules).reshape(-1, *weights.shape[1:])
    if partners[pile]:
        own = hankel.weights(*rings.within_pile(piles.radii[pile], piles.base_radii[pile]))
        hankel.hold_tail(own[2], math.pi / (2 * piles.base_radii[pile]))
        weights[pile] = own[[0, 1, 1, 2]]
    return weights.reshape(len(weights), 2, 2, -1)


@singledispatch
def from_one_pile(stations: Stations, *pile: Any) -> Floats:
    return _carry_down(stations, *pile)


@kernel
def _carry_down(
    stations: Stations, entries: PileStations, pile: int, partners: Bools, weights: Floats
) -> Floats:
    """(entry of one pile, any entry): the first's effect on the second, if that comes later."""
    (_, moved, whole, reading, transfers, _), (first, owners, numbers, order) = stations, entries
    count, size = first[pile + 1] - first[pile], weights.shape[-1]
    values, u, w = np.zeros((count, len(order))), np.empty((count, size)), np.empty((count, size))
    reached = active = 0
    for entry in order:
        station, owner = numbers[entry], owners[entry]
        if station // 2 > reached:
            reached = station // 2
            _transfer(u, w, active, transfers, reached)
        if owner == pile:
            for n in range(size):
                u[active, n], w[active, n] = moved[station, 1, n], moved[station, 3, n]
            active += 1
        for s in range(active if partners[owner] else 0):
            part, base, source = int(s == count - 1), station % 2, numbers[first[pile] + s]
            total = 0.0
            for n in range(size):
                felt = reading[station, 2, n] * u[s, n] + reading[station, 3, n] * w[s, n]
                total += weights[owner, part, base, n] * (felt + (1 - base) * whole[source, 3, n])
            values[s, entry] = total / 2 if first[pile] + s == entry else total
    return values


@subroutine
def _transfer(u: Floats, w: Floats, count: int, transfers: Floats, d: int) -> None:
    """Carry the first `count` displacements down to depth d."""
    for s in range(count):
        for n in range(u.shape[1]):
            one, other = u[s, n], w[s, n]
            u[s, n] = transfers[d, 0, n] * one + transfers[d, 1, n] * other
            w[s, n] = transfers[d, 2, n] * one + transfers[d, 3, n] * other


@kernel
def _difference(values: Floats, piles: Segments, pile: int, rows: Floats) -> None:
    """From stations to sites, in both directions."""
    levels, own = piles.levels, piles.levels[piles.first[pile] :]
    line = np.empty(values.shape[1])
    for i in range(len(rows)):
        shaft = i < len(rows) - 1
        for s in range(len(line)):
            here = values[i + 1, s]
            line[s] = (here - values[i, s]) / (own[i + 1] - own[i]) if shaft else here
        for q in range(len(piles.radii)):
            base = piles.first[q + 1] - 1
            for j in range(piles.first[q], base):
                rows[i, j] = (line[j + q + 1] - line[j + q]) / (levels[j + 1] - levels[j])
            rows[i, base] = line[base + q + 1]


@singledispatch
def under_surface_load(stations: Stations) -> Floats:
    """(station, wavenumber): what each feels of a load on the surface, but for a common
    constant."""
    moved = np.empty((len(stations.depths), 2, stations.moved.shape[2]))
    moved[0] = stations.moved[1, 1:4:2]
    for d, transfer in enumerate(stations.transfers[1:], 1):
        moved[d] = transfer[0:4:2] * moved[d - 1, 0] + transfer[1:4:2] * moved[d - 1, 1]
    return np.asarray((stations.reading[:, 2:4] * moved.repeat(2, axis=0)).sum(axis=1))
