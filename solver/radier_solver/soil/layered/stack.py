"""The exact response of a stack of uniform slices, for every wavenumber k at once.

Radial and vertical displacements u J1(kr) and w J0(kr) are held as (a, b) = (w + u, w − u)/√2. With
x = kz and κ = 3 − 4ν, a field that dies out downward is then P(x) (a, b), where

    P(x) = exp(−x) [[1, 2x/κ], [0, 1]],

and a half-space has stiffness k diag(2G, 2G/κ). Looking upward merely swaps a and b. Only decaying
exponentials appear, so thick slices cannot overflow, and nothing is singular at ν = 0.5.

A *side* is all the ground below, or above, some depth, as five rows over the wavenumbers: its
stiffness over k (aa, ab, bb), and the force (a, b) it passes to that depth, if held still there,
from a unit vertical load on every metre of its height. A *transfer* (aa, ab, ba, bb) takes the
displacement at one depth to that at a lower one, when all load lies above both.
"""

import math
from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Floats, Ints
from radier_solver.jit import kernel, subroutine
from radier_solver.soil.layered.slices import Slices

VERTICAL = math.sqrt(0.5)  # a and b of a unit vertical vector


class Stack(NamedTuple):
    """Both sides at each slice's top, its transfer, and its top's `Response.sources[0, 2]`."""

    slices: Slices
    wavenumbers: Floats
    above: Floats
    below: Floats
    transfers: Floats
    totals: Floats


class Response(NamedTuple):
    """Spectra by (depth, row, wavenumber), at increasing depths.

    `sources[:, 0]` is for a unit load per metre from the surface to the depth, and `sources[:, 1]`
    for a unit load at the depth. Their rows are the displacement (a, b) there, and settlement
    integrated over all depths. `beneath` (a, b) integrates settlement over all lower depths from a
    displacement, and `transfers` lead down from the previous depth.
    """

    sources: Floats
    beneath: Floats
    transfers: Floats


def response_at(stack: Stack, levels: Floats) -> tuple[Response, Ints]:
    """The response at the distinct depths, and which of them each level is."""
    depths, which = np.unique(levels, return_inverse=True)
    within = np.searchsorted(stack.slices.depths, depths, side="right") - 1
    return _respond(stack, depths, within), which


@kernel
def build_stack(slices: Slices, wavenumbers: Floats) -> Stack:
    count, size, depths = len(slices.kolosov), len(wavenumbers), slices.depths
    above, below = np.zeros((count + 1, 5, size)), np.zeros((count + 1, 5, size))
    transfers, totals = np.empty((count, 4, size)), np.zeros((count, size))
    stack = Stack(slices, wavenumbers, above, below, transfers, totals)
    unused, sources = np.empty((4, size)), np.empty((2, 3, size))
    for s in range(count - 1, -1, -1):
        _extend(stack, s, depths[s + 1] - depths[s], below[s + 1], below[s], transfers[s])
    for s in range(count - 1):
        _extend(stack, s, depths[s + 1] - depths[s], above[s], above[s + 1], unused)
        _load(stack, s, depths[s + 1] - depths[s], above[s + 1], below[s + 1], sources)
        for n in range(size):
            totals[s + 1, n] = sources[0, 2, n]
    return stack


@kernel
def _respond(stack: Stack, depths: Floats, within: Ints) -> Response:
    """`within` names the slice that holds each depth."""
    count, size, tops = len(depths), len(stack.wavenumbers), stack.slices.depths
    sources, beneath = np.empty((count, 2, 3, size)), np.empty((count, 2, size))
    transfers, step = np.zeros((count + 1, 4, size)), np.empty((4, size))
    above, below, previous = np.empty((5, size)), np.empty((5, size)), np.empty((5, size))
    for d in range(count - 1, -1, -1):
        s, last, transfer = within[d], d == count - 1, transfers[d + 1]
        below, previous = previous, below
        if not last and within[d + 1] == s:
            _extend(stack, s, depths[d + 1] - depths[d], previous, below, transfer)
        else:
            _extend(stack, s, tops[s + 1] - depths[d], stack.below[s + 1], below, transfer)
            if not last:
                end = within[d + 1]
                for between in range(s + 1, end):
                    _chain(transfer, stack.transfers[between])
                _extend(stack, end, depths[d + 1] - tops[end], previous, above, step)
                _chain(transfer, step)
        _extend(stack, s, depths[d] - tops[s], stack.above[s], above, step)
        _load(stack, s, depths[d] - tops[s], above, below, sources[d])
        for n in range(size):
            beneath[d, 0, n], beneath[d, 1, n] = below[3, n], below[4, n]
    return Response(sources, beneath, transfers[:count])


@subroutine
def _losses(wavenumbers: Floats, thickness: float) -> Floats:
    """1 − exp(−kh), which keeps its precision in a thin slice."""
    losses = np.ones(len(wavenumbers))
    for n in range(len(wavenumbers)):
        x = wavenumbers[n] * thickness
        if x > 40:
            break
        losses[n] = -math.expm1(-x)
    return losses


@subroutine
def _invert(aa: float, ab: float, bb: float) -> tuple[float, float, float]:
    inverse = 1 / (aa * bb - ab * ab)
    return bb * inverse, -ab * inverse, aa * inverse


@subroutine
def _extend(
    stack: Stack, s: int, thickness: float, side: Floats, longer: Floats, transfer: Floats
) -> None:
    """Add a thickness of slice s to a side, and find the transfer across it.

    The far face moves by C times the field that arrives there, so C − I is reflected. The near face
    then moves by N = I + Pᵀ (C − I) P times the field that leaves it.
    """
    wavenumbers, losses = stack.wavenumbers, _losses(stack.wavenumbers, thickness)
    stiff, shift = 2 * stack.slices.shear_moduli[s], 2 / stack.slices.kolosov[s]
    soft = stiff * shift / 2
    both = stiff + soft
    for n in range(len(wavenumbers)):
        k, loss = wavenumbers[n], losses[n]
        e, y = 1 - loss, shift * k * thickness
        caa, cab, cbb = _invert(side[0, n] + soft, side[1, n], side[2, n] + stiff)
        caa, cab, cbb = both * caa, both * cab, both * cbb
        paa, pab, pba, pbb = e * caa, e * (caa * y + cab), e * cab, e * (cab * y + cbb)  # C P
        lost, ey = loss * (2 - loss), e * y
        iaa, iab, ibb = _invert(
            lost + e * paa, e * (pab - ey), lost + e * pbb + ey * (pab - ey)
        )  # N⁻¹
        taa, tab = paa * iaa + pab * iab, paa * iab + pab * ibb
        tba, tbb = pba * iaa + pbb * iab, pba * iab + pbb * ibb
        # Settlement integrated across the slice, per unit of the field that leaves the near face.
        plain = VERTICAL * loss / k
        mixed = plain + VERTICAL * (shift * loss - ey) / k
        ja = plain + mixed * (paa - e) + plain * pba
        jb = mixed + mixed * (pab - ey) + plain * (pbb - e)
        fa, fb = side[3, n], side[4, n]
        longer[0, n], longer[1, n], longer[2, n] = both * iaa - soft, both * iab, both * ibb - stiff
        longer[3, n] = ja * iaa + jb * iab + fa * taa + fb * tba
        longer[4, n] = ja * iab + jb * ibb + fa * tab + fb * tbb
        transfer[0, n], transfer[1, n], transfer[2, n], transfer[3, n] = taa, tab, tba, tbb


@subroutine
def _chain(transfer: Floats, then: Floats) -> None:
    for column in range(2):
        for n in range(transfer.shape[1]):
            a, b = transfer[column, n], transfer[2 + column, n]
            transfer[column, n] = then[0, n] * a + then[1, n] * b
            transfer[2 + column, n] = then[2, n] * a + then[3, n] * b


@subroutine
def _load(
    stack: Stack, s: int, below_top: float, above: Floats, below: Floats, sources: Floats
) -> None:
    """Fill one depth's `Response.sources` from its two sides.

    By reciprocity the integrals come from the ground's displacement under load at all depths. In a
    slice that is 1/Gk² plus a free field, which the displacements of the two faces determine.
    """
    wavenumbers, losses = stack.wavenumbers, _losses(stack.wavenumbers, below_top)
    over, under, totals = stack.above[s], stack.below[s], stack.totals[s]
    shear, shift = stack.slices.shear_moduli[s], 2 / stack.slices.kolosov[s]
    for n in range(len(wavenumbers)):
        aa, ab, bb = _invert(
            over[2, n] + under[0, n], over[1, n] + under[1, n], over[0, n] + under[2, n]
        )
        fa, fb = over[4, n] + under[3, n], over[3, n] + under[4, n]
        top_a, top_b = aa * fa + ab * fb, ab * fa + bb * fb
        aa, ab, bb = _invert(
            above[2, n] + below[0, n], above[1, n] + below[1, n], above[0, n] + below[2, n]
        )
        fa, fb = above[4, n], above[3, n]
        line_a, line_b = aa * fa + ab * fb, ab * fa + bb * fb
        all_a = line_a + aa * below[3, n] + ab * below[4, n]
        all_b = line_b + ab * below[3, n] + bb * below[4, n]

        k, loss = wavenumbers[n], losses[n]
        e, steady = 1 - loss, 1 / (shear * k)
        ey = e * shift * k * below_top
        free_a, free_b = top_a + all_b - steady / VERTICAL, top_b + all_a - steady / VERTICAL
        free = loss * ((loss + ey) * free_a + loss * free_b)
        free += (shift * loss - ey) * (free_b - e * free_a)
        free *= VERTICAL / (k * max(loss * (2 - loss) + ey, 1e-300))
        sources[0, 0, n], sources[0, 1, n] = line_a, line_b
        sources[0, 2, n] = totals[n] + steady * below_top + free
        sources[1, 0, n], sources[1, 1, n] = VERTICAL * (aa + ab), VERTICAL * (ab + bb)
        sources[1, 2, n] = VERTICAL * (all_a + all_b)
