"""Flexibilities of piles in layered ground, from the stack's response at their levels.

A segment's load is the difference of two loads that run from the surface to its ends, and its mean
settlement the difference of two integrals from the surface. So each pile has *stations*: one for
each level, and one for its base. A station's displacement is carried down to all lower ones.
"""

import math
from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Floats, Ints
from radier_solver.jit import kernel
from radier_solver.piles.segments import PileSegments
from radier_solver.soil import rings
from radier_solver.soil.layered.hankel import Filter, bessel_filter
from radier_solver.soil.layered.stack import VERTICAL, Response, Stack, respond
from radier_solver.soil.radial import Trough

SHORTEST, LONGEST = 1e-12, 1e9  # distances that the filter's table covers


class Stations(NamedTuple):
    """Pile i owns stations `first[i]:first[i + 1]`, the last of them its base.

    `depth` indexes the response, and `order` lists the stations from the top down.
    """

    first: Ints
    owner: Ints
    depth: Ints
    order: Ints


def between_piles(stack: Stack, piles: PileSegments) -> Floats:
    response, depth = response_at(stack, piles.levels)
    ends, count = piles.first[1:], len(piles.radii)
    depth = np.insert(depth, ends, depth[piles.bases])
    owner = np.insert(piles.owner, ends, np.arange(count))
    stations = Stations(
        piles.first + np.arange(count + 1), owner, depth, depth.argsort(kind="stable")
    )
    distances, size = rings.between_piles(piles), len(stack.wavenumbers)
    flexibility = np.empty((len(piles.levels), len(piles.levels)))
    for pile in range(count):
        weights = _pair_weights(bessel_filter(), distances[pile], size)
        weights[pile] = _own_weights(piles.radii[pile], piles.base_radii[pile], size)
        values = _carry_down(response, stations, pile, weights)
        _difference(values, piles, pile, flexibility[piles.forces_of(pile)])
    _add_transpose(flexibility)
    return flexibility


def troughs(stack: Stack, piles: PileSegments) -> Trough:
    response, depth = response_at(stack, piles.levels)
    spectra = _surface_spectra(response, piles, depth)

    def trough(forces: slice, rules: rings.Rules) -> Floats:
        weights = weigh(bessel_filter(), rules, spectra.shape[1])
        values = weights[rings.SHAFT :: 2] @ spectra[forces].T
        values[:, -1] = weights[rings.BASE :: 2] @ spectra[forces][-1]
        return values

    return trough


def response_at(stack: Stack, levels: Floats) -> tuple[Response, Ints]:
    """The response at the distinct depths, and which of them each level is."""
    depths, which = np.unique(levels, return_inverse=True)
    within = np.searchsorted(stack.slices.depths, depths, side="right") - 1
    return respond(stack, depths, within), which


def hold_tail(weights: Floats, mean_inverse_distance: Floats) -> None:
    """Adapt weights to a spectrum that ends constant, as it does in the plane of a flat load."""
    weights[..., -1] += mean_inverse_distance / (2 * math.pi) - weights.sum(axis=-1)


def _own_weights(radius: float, base_radius: float, size: int) -> Floats:
    rules = rings.within_pile(radius, base_radius)
    weights, across = weigh(bessel_filter(), rules, size), slice(rules.first[2], None)
    hold_tail(weights[2], rules.weights[across] @ (1 / rules.distances[across]))
    return weights[[0, 1, 1, 2]].reshape(2, 2, size)


@kernel
def weigh(bessel: Filter, rules: rings.Rules, size: int) -> Floats:
    """(mean, wavenumber): the weights that take a spectrum to each of the rules' means."""
    weights = np.zeros((len(rules.first) - 1, size))
    for i in range(len(weights)):
        for k in range(rules.first[i], rules.first[i + 1]):
            _add_distance(weights[i], bessel, rules.distances[k], rules.weights[k])
    return weights


@kernel
def _pair_weights(bessel: Filter, distances: Floats, size: int) -> Floats:
    weights = np.zeros((len(distances), 2, 2, size))
    for q in range(len(distances)):
        for i in range(2):
            for j in range(2):
                for k in range(2):
                    _add_distance(weights[q, i, j], bessel, distances[q, i, j, k], 0.5)
    return weights


@kernel
def _add_distance(weights: Floats, bessel: Filter, distance: float, share: float) -> None:
    """Interpolate the filter by a cubic in log r."""
    place = (math.log(min(max(distance, SHORTEST), LONGEST)) - bessel.start) / bessel.step
    phases, last, t = len(bessel.inner), len(weights) - 1, place - int(place)
    outer, inner = share / distance * t * (t - 1) / 6, share / distance * (t + 1) * (t - 2) / 2
    cubic = (outer * (2 - t), inner * (t - 1), -inner * t, outer * (t + 1))
    for tap in range(4):
        column, row = divmod(int(place) + tap - 1, phases)
        samples, factor = bessel.inner[row, column:], cubic[tap]
        for n in range(len(weights)):
            weights[n] += factor * samples[n]
        weights[0] += factor * (bessel.lowest[row, column] - samples[0])
        weights[last] += factor * (bessel.highest[row, column + last] - samples[last])


@kernel
def _carry_down(response: Response, stations: Stations, pile: int, weights: Floats) -> Floats:
    """(station of one pile, any station): the first's effect on the second, if that comes later."""
    start, count = stations.first[pile], stations.first[pile + 1] - stations.first[pile]
    size = weights.shape[-1]
    values = np.zeros((count, len(stations.order)))
    carried, gauge = np.empty((count, 3 * size)), np.empty((2, 3 * size))
    reached = active = 0
    for station in stations.order:
        depth, owner = stations.depth[station], stations.owner[station]
        at_base = int(station + 1 == stations.first[owner + 1])
        if depth > reached:
            _transfer(carried[:active], response.transfers[depth])
            reached = depth
        if owner == pile:
            for row in range(3):
                for n in range(size):
                    carried[active, row * size + n] = response.sources[depth, at_base, row, n]
            active += 1
        for part in range(1 + (active == count)):
            _gauge(gauge[part], response.beneath[depth], at_base, weights[owner, part, at_base])
        for source in range(active):
            part, total = int(source == count - 1), 0.0
            for n in range(3 * size):
                total += carried[source, n] * gauge[part, n]
            values[source, station] = total / 2 if start + source == station else total
    return values


@kernel
def _transfer(carried: Floats, transfer: Floats) -> None:
    size = transfer.shape[1]
    for source in range(len(carried)):
        first, second = carried[source, :size], carried[source, size:]
        for n in range(size):
            a, b = first[n], second[n]
            first[n] = transfer[0, n] * a + transfer[1, n] * b
            second[n] = transfer[2, n] * a + transfer[3, n] * b


@kernel
def _gauge(gauge: Floats, beneath: Floats, at_base: int, weights: Floats) -> None:
    """A base reads its settlement; a level reads the integral over all depths less that beneath."""
    size = len(weights)
    for row in range(2):
        part = gauge[row * size :]
        for n in range(size):
            part[n] = weights[n] * (VERTICAL if at_base else -beneath[row, n])
    part = gauge[2 * size :]
    for n in range(size):
        part[n] = 0.0 if at_base else weights[n]


@kernel
def _difference(values: Floats, piles: PileSegments, pile: int, rows: Floats) -> None:
    """From stations to forces, in both directions."""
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


@kernel
def _add_transpose(matrix: Floats) -> None:
    """In place, and in bands that stay in the cache."""
    for band in range(0, len(matrix), 32):
        end = min(band + 32, len(matrix))
        for j in range(end):
            for i in range(max(band, j), end):
                matrix[i, j] = matrix[j, i] = matrix[i, j] + matrix[j, i]


@kernel
def _surface_spectra(response: Response, piles: PileSegments, depth: Ints) -> Floats:
    """(force, wavenumber): by reciprocity, each force's mean settlement under a surface load."""
    count, _, size = response.beneath.shape
    at, under = np.empty((count, size)), np.empty((count, size))
    carried = np.empty((1, 2 * size))
    for d in range(count):
        _transfer(carried, response.transfers[d])
        for n in range(size):
            if d == 0:
                carried[0, n] = response.sources[0, 1, 0, n]
                carried[0, size + n] = response.sources[0, 1, 1, n]
            a, b = carried[0, n], carried[0, size + n]
            at[d, n] = VERTICAL * (a + b)
            under[d, n] = response.beneath[d, 0, n] * a + response.beneath[d, 1, n] * b
    spectra = np.empty((len(depth), size))
    for pile in range(len(piles.radii)):
        base = piles.first[pile + 1] - 1
        for j in range(piles.first[pile], base):
            length = piles.levels[j + 1] - piles.levels[j]
            for n in range(size):
                spectra[j, n] = (under[depth[j], n] - under[depth[j + 1], n]) / length
        for n in range(size):
            spectra[base, n] = at[depth[base], n]
    return spectra
