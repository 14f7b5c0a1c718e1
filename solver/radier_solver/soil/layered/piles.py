"""Flexibilities of piles in layered ground, from the stack's response at their levels.

A segment's load is the difference of two loads that run from the surface to its ends, and its mean
settlement the difference of two integrals from the surface. So each pile has *stations*: one for
each level, and one for its base. A station's displacement is carried down to all lower ones.
"""

import math
from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Floats, Ints
from radier_solver.jit import kernel, subroutine
from radier_solver.piles.segments import PileSegments
from radier_solver.soil import rings
from radier_solver.soil.layered import hankel
from radier_solver.soil.layered.stack import VERTICAL, Response, Stack, response_at
from radier_solver.soil.radial import Trough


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
    flexibility = np.empty((len(piles.levels), len(piles.levels)))
    for pile in range(count):
        weights = _weights_from(piles, pile)
        values = _carry_down(response, stations, pile, weights)
        _difference(values, piles, pile, flexibility[piles.forces_of(pile)])
    _add_transpose(flexibility)
    return flexibility


def troughs(stack: Stack, piles: PileSegments) -> Trough:
    """By reciprocity, the surface settles as each force does under a load on the surface."""
    response, depth = response_at(stack, piles.levels)
    settlement, beneath = _from_surface(response)

    def trough(forces: slice, rules: rings.Rules) -> Floats:
        weights, levels, at = hankel.weigh(rules), piles.levels[forces], depth[forces]
        shaft = (beneath[at[:-1]] - beneath[at[1:]]) / (levels[1:] - levels[:-1])[:, None]
        values = np.empty((len(weights) // 2, len(levels)))
        values[:, :-1] = weights[rings.SHAFT :: 2] @ shaft.T
        values[:, -1] = weights[rings.BASE :: 2] @ settlement[at[-1]]
        return values

    return trough


def _weights_from(piles: PileSegments, pile: int) -> Floats:
    """By (other pile, part of this pile, part of the other, wavenumber)."""
    # Under a stiff crust the differences between piles are a small part of their settlement.
    rules = rings.between_piles(piles, pile, others=len(piles.radii), fine=True)
    weights = hankel.weigh(rules).reshape(len(piles.radii), 4, -1)
    own = hankel.weigh(rings.within_pile(piles.radii[pile], piles.base_radii[pile]))
    hankel.hold_tail(own[2], math.pi / (2 * piles.base_radii[pile]))
    weights[pile] = own[[0, 1, 1, 2]]
    return weights.reshape(len(weights), 2, 2, -1)


@kernel
def _carry_down(response: Response, stations: Stations, pile: int, weights: Floats) -> Floats:
    """(station of one pile, any station): the first's effect on the second, if that comes later.

    A base reads its settlement; a level reads the integral over all depths less that beneath it.
    """
    (sources, beneath, transfers), (first, owners, depths, order) = response, stations
    count, size = first[pile + 1] - first[pile], weights.shape[-1]
    values = np.zeros((count, len(order)))
    a, b, whole = np.empty((count, size)), np.empty((count, size)), np.empty((count, size))
    reached = active = 0
    for station in order:
        d, owner = depths[station], owners[station]
        at_base = int(station + 1 == first[owner + 1])
        if d > reached:
            _transfer(a, b, active, transfers, d)
            reached = d
        if owner == pile:
            for n in range(size):
                a[active, n], b[active, n] = sources[d, at_base, 0, n], sources[d, at_base, 1, n]
                whole[active, n] = sources[d, at_base, 2, n]
            active += 1
        for s in range(active):
            part, total = int(s == count - 1), 0.0
            if at_base:
                for n in range(size):
                    total += weights[owner, part, 1, n] * VERTICAL * (a[s, n] + b[s, n])
            else:
                for n in range(size):
                    lower = beneath[d, 0, n] * a[s, n] + beneath[d, 1, n] * b[s, n]
                    total += weights[owner, part, 0, n] * (whole[s, n] - lower)
            values[s, station] = total / 2 if first[pile] + s == station else total
    return values


@subroutine
def _transfer(a: Floats, b: Floats, count: int, transfers: Floats, d: int) -> None:
    """Carry the first `count` displacements down to depth d."""
    for s in range(count):
        for n in range(a.shape[1]):
            one, other = a[s, n], b[s, n]
            a[s, n] = transfers[d, 0, n] * one + transfers[d, 1, n] * other
            b[s, n] = transfers[d, 2, n] * one + transfers[d, 3, n] * other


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
def _from_surface(response: Response) -> tuple[Floats, Floats]:
    """Under a surface load: settlement at each depth, and its integral beneath that depth."""
    (sources, beneath, transfers), (count, _, size) = response, response.beneath.shape
    at, under = np.empty((count, size)), np.empty((count, size))
    a, b = np.zeros((1, size)), np.zeros((1, size))
    for d in range(count):
        _transfer(a, b, len(a), transfers, d)
        for n in range(size):
            if d == 0:
                a[0, n], b[0, n] = sources[0, 1, 0, n], sources[0, 1, 1, n]
            at[d, n] = VERTICAL * (a[0, n] + b[0, n])
            under[d, n] = beneath[d, 0, n] * a[0, n] + beneath[d, 1, n] * b[0, n]
    return at, under
