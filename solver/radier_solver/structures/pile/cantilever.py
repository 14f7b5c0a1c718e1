"""Piles as Timoshenko cantilevers, built in at their heads, by the unit load method.

At distance x from the head, a unit load at y ≥ x moves the pile by

    x / EA,     x / κGA + (x² y / 2 − x³ / 6) / EI,     x / GJ,

along it, across it and in twist, and a unit couple moves it across by x² / 2EI and turns it by x /
EI. Each site's loads are spread evenly along it, so these polynomials are averaged in closed form.
"""

import numpy as np

from radier_solver.arrays import Floats, Ints, Sparse, sparse
from radier_solver.jit import kernel
from radier_solver.structures.pile.group import PileGroup

# A lateral force, the couple that bends the pile in the same plane, and the sign between them.
PLANES = ((1, 5, -1), (2, 4, 1))
BY_COMPONENT = [0, 1, 1, 3, 2, 2]  # which of EA, κGA, EI and GJ resists each


def flexibility(piles: PileGroup, stiffnesses: Floats) -> Sparse:
    """(unknown, unknown), from a row of EA, κGA, EI and GJ for each pile. Infinity is rigid."""
    segments, width, owner = piles.segments, piles.components, piles.segments.owner
    counts = np.diff(segments.first)[owner]
    one = np.repeat(np.arange(len(owner)), counts)
    other = np.arange(len(one)) - (np.cumsum(counts) - counts - segments.first[owner])[one]
    (mean, square, cube), upper = _moments(piles), np.minimum(one, other)
    lower, overlap = mean[np.maximum(one, other)], (one == other) * segments.lengths[one]
    compliance = 1 / stiffnesses[:, BY_COMPONENT[:width]][owner[one]].T
    entries = [(c, c, compliance[c] * (mean[upper] - overlap / 6)) for c in range(width)]
    for force, couple, sign in PLANES if width > 1 else ():
        sway = square[upper] * lower / 2 - cube[upper] / 6 + overlap**3 / 120
        above, below = square[upper] / 2 - overlap**2 / 24, mean[upper] * lower - square[upper] / 2
        entries += [
            (force, force, compliance[couple] * sway),
            (force, couple, sign * compliance[couple] * np.where(one <= other, above, below)),
            (couple, force, sign * compliance[couple] * np.where(one >= other, above, below)),
        ]
    rows, columns, values = map(np.array, zip(*entries, strict=True))
    shape = (len(piles.owner), len(piles.owner))
    return sparse(values, width * one + rows[:, None], width * other + columns[:, None], shape)


def _beyond(piles: PileGroup, fractions: Floats) -> Floats:
    """(power 0 to 3, site, place): the mean over each site of (y − x)^power where y is beyond x.

    The places x are fractions of the way from each pile's head to its toe.
    """
    segments, lengths = piles.segments, piles.segments.lengths[:, None]
    beyond = (segments.levels + piles.free_lengths[segments.owner])[:, None] + lengths
    beyond = beyond - _places(piles, fractions)[segments.owner]
    rest = np.clip(beyond, 0, lengths)
    share = np.divide(rest, lengths, out=np.ones(rest.shape), where=lengths > 0)
    arm, variance = beyond - rest / 2, rest**2 / 12
    return np.array(
        [share, share * arm, share * (arm**2 + variance), share * arm * (arm**2 + 3 * variance)]
    )


def section_forces(piles: PileGroup, forces: Floats, fractions: Floats) -> Floats:
    """(pile, place, 6): what the pile above a section puts on the pile below, in its own axes."""
    segments = piles.segments
    tops = segments.levels + piles.free_lengths[segments.owner]
    loads, places = np.ascontiguousarray(_loads(piles, forces)), _places(piles, fractions)
    return _carried(segments.first, tops, segments.lengths, loads, places)


@kernel
def _carried(first: Ints, tops: Floats, lengths: Floats, loads: Floats, places: Floats) -> Floats:
    carried = np.zeros((places.shape[0], places.shape[1], 6))
    for pile in range(len(places)):
        for site in range(first[pile], first[pile + 1]):
            for k in range(places.shape[1]):
                beyond = tops[site] + lengths[site] - places[pile, k]
                rest = min(max(beyond, 0.0), lengths[site])
                share = rest / lengths[site] if lengths[site] else 1.0
                for c in range(6):
                    carried[pile, k, c] += share * loads[site, c]
                for force, couple, sign in PLANES:
                    carried[pile, k, couple] += (
                        sign * share * (beyond - rest / 2) * loads[site, force]
                    )
    return carried


def section_work(piles: PileGroup, weights: Floats, fractions: Floats) -> Floats:
    """The transpose of `section_forces`: from weights on those to one on each unknown."""
    (share, arm, _, _), weights = _beyond(piles, fractions), weights[piles.segments.owner]
    work = (share[..., None] * weights).sum(axis=1)
    for force, couple, sign in PLANES:
        work[:, force] += sign * (arm * weights[..., couple]).sum(axis=1)
    return np.asarray(work[:, : piles.components].ravel())


def displacements(
    piles: PileGroup, stiffnesses: Floats, forces: Floats, heads: Floats, fractions: Floats
) -> Floats:
    """(pile, place, x y z), from the value of every unknown and each head's six movements."""
    owner, places = piles.segments.owner, _places(piles, fractions)
    (_, arm, arm_square, arm_cube), x = _beyond(piles, fractions), places[owner]
    (mean, square, cube), loads = _moments(piles)[..., None], _loads(piles, forces).T[..., None]
    compliance = 1 / stiffnesses[:, BY_COMPONENT][owner].T[..., None]
    moved = compliance[:3] * loads[:3] * (mean - arm)
    by_force, by_couple = (
        square * x / 2 + (arm_cube - cube) / 6,
        mean * x + (arm_square - square) / 2,
    )
    for force, couple, sign in PLANES:
        moved[force] += compliance[couple] * (
            by_force * loads[force] + sign * by_couple * loads[couple]
        )
    bent = np.add.reduceat(np.moveaxis(moved, 0, -1), piles.segments.first[:-1]) @ piles.axes
    turned = np.cross(heads[:, 3:], piles.axes[:, 0])
    return np.asarray(heads[:, None, :3] + places[..., None] * turned[:, None] - bent)


def _moments(piles: PileGroup) -> Floats:
    """The means of y, y² and y³ over each site."""
    mean = piles.middles + piles.free_lengths[piles.segments.owner]
    variance = piles.segments.lengths**2 / 12
    return np.array([mean, mean**2 + variance, mean**3 + 3 * mean * variance])


def _places(piles: PileGroup, fractions: Floats) -> Floats:
    return np.asarray(
        (piles.middles[piles.segments.bases] + piles.free_lengths)[:, None] * fractions
    )


def _loads(piles: PileGroup, forces: Floats) -> Floats:
    """(site, 6), with zeros for the components that the piles lack."""
    return np.pad(forces.reshape(-1, piles.components), ((0, 0), (0, 6 - piles.components)))
