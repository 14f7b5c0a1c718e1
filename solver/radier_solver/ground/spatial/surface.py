"""Settlement of the surface round piles that push and turn the ground, and its mean over patches.

A cell's vertical force settles the surface by w(r), and its horizontal force or couple by h(r)
times the offset along one direction. Each is tabulated against u = log(1 + (r/a)²), for a pile of
radius a, along with a potential that a near patch integrates round its boundary. A far one uses its
moments.
"""

import math
from functools import lru_cache
from typing import cast

import numpy as np

from radier_solver.arrays import Floats, Ints, gauss
from radier_solver.ground.protocol import ByPile
from radier_solver.ground.spatial.cells import Cells, cells_of
from radier_solver.ground.spectral import transforms
from radier_solver.ground.spectral.recursion import Strata, cut_column, spectra_between, stations_of
from radier_solver.ground.spectral.transforms import BASE, FINE, SHAFT
from radier_solver.jit import kernel, subroutine
from radier_solver.mesh.patches import Patches
from radier_solver.structures.pile.group import PileGroup

CELL = 0.2137  # of the distance to the rim of the pile at the surface
STEP = math.log(2) / 8  # an entry lies on the pile's wall
BATCH = 64  # tables grow by this many entries
FAR, CLEAR = 4.137, 1.36  # radii of the patch and of the pile
POINTS, WEIGHTS = gauss(3)
# The tables: w, h of a force and h of a couple; then w's disc mean, and the potentials of the two.
# Plain integers would each compile `_read` anew.
W, FORCE, COUPLE, DISC, OF_FORCE, OF_COUPLE = cast(list[int], np.arange(6))
ENTRY = [3, 2, 3, 3, 2, 3]  # of the spectrum's block
POWERS = np.array([1, 2, 3, 1, 0, 1])  # of the radius that divides it


def flexibility(strata: Strata, patches: Patches, piles: PileGroup) -> ByPile:
    """Each pile with its (patch, unknown)."""
    radii = piles.segments.radii[piles.segments.owner]
    groups = cells_of(piles, CELL * (piles.depths + radii))
    surface = np.zeros(1)
    depths = np.concatenate([surface, *(group.depths for group in groups)])
    stations = stations_of(cut_column(strata, depths))
    corners = np.array([patches.centroids.min(axis=0), patches.centroids.max(axis=0)])
    for group in groups:
        # A raked pile's level section is an ellipse, for which its mean radius stands.
        group = group._replace(radii=group.radii * (1 - 1 / group.axes[0, 0, 2]) / 2)
        span = np.abs(group.centres[..., None, :] - corners).max()
        spectra = spectra_between(stations, surface, group.depths)[0]
        tables = _tables(spectra, group.radii, 1.5 * span + patches.reach.max())
        for p, pile in enumerate(group.piles.tolist()):
            own = np.zeros((len(patches.areas), 6 * group.sites[-1] + 6))
            _add_means(own, tables, group, p, patches)
            yield pile, own


def _tables(spectra: Floats, radii: Floats, reach: float) -> Floats:
    """(cell, entry, 6)."""
    batches = int((math.log1p((reach / radii[SHAFT]) ** 2) / STEP + 4) / BATCH) + 1
    tables = np.empty((len(spectra), batches * BATCH, 6))
    for part, cells in ((SHAFT, slice(-1)), (BASE, slice(-1, None))):
        fine = spectra[cells, 2:4].swapaxes(0, 1) @ transforms.interpolation(radii[part]).T
        for batch in range(batches):
            entries = slice(batch * BATCH, (batch + 1) * BATCH)
            for table, weights in enumerate(_weights(part, batch)):
                values = fine[ENTRY[table] - 2] @ weights.T
                tables[cells, entries, table] = values / radii[part] ** POWERS[table]
    return tables


@lru_cache(maxsize=16)
def _weights(part: int, batch: int) -> Floats:
    """(table, entry, fine), for a unit radius."""
    u = STEP * (batch * BATCH + np.arange(BATCH))
    distances = np.sqrt(np.expm1(u)).clip(1e-4)[:, None]
    waves = transforms.bessel(0, distances), transforms.bessel(1, distances)
    (force_0, force_1), (couple_0, couple_1) = (
        [transforms.product_weights(wave, transforms.shape(part, couple)) for wave in waves]
        for couple in (0, 1)
    )
    values = force_0, force_1 / distances, couple_1 * FINE / distances
    return np.array([*values, 2 * force_1 / (FINE * distances), force_0 / FINE, couple_0])


@kernel
def _add_means(means: Floats, tables: Floats, cells: Cells, pile: int, patches: Patches) -> None:
    (_, sites, shares, radii, centres, axes, _), count = cells, len(cells.sites)
    first, segments, areas, centroids, spread, reach, _ = patches
    for j in range(len(areas)):
        for cell in range(count):
            radius = radii[(cell + 1) // count]
            cx, cy = centres[pile, cell, 0], centres[pile, cell, 1]
            x, y = centroids[j, 0] - cx, centroids[j, 1] - cy
            if areas[j] > 0 and x * x + y * y < (FAR * reach[j] + CLEAR * radius) ** 2:
                w, fx, fy, cx, cy = _near(tables, cell, radius, cx, cy, segments, first, j)
                share = shares[cell] / areas[j]
            else:
                moments = spread[j, 0], spread[j, 1], spread[j, 2]
                w, fx, fy, cx, cy = _far(tables, cell, radius, x, y, moments)
                share = shares[cell]
            column = 6 * sites[cell]
            for axis in range(3):
                ex, ey, ez = axes[pile, axis, 0], axes[pile, axis, 1], axes[pile, axis, 2]
                means[j, column + axis] -= share * (ez * w + ex * fx + ey * fy)
                means[j, column + 3 + axis] += share * (ey * cx - ex * cy)


@subroutine
def _read(tables: Floats, cell: int, table: int, place: float) -> tuple[float, float, float]:
    """The cubic interpolant at u = `STEP` × place, and its two derivatives in u."""
    row = max(int(place) - 1, 0)
    t, before, here = place - row - 1, tables[cell, row, table], tables[cell, row + 1, table]
    after, last = tables[cell, row + 2, table], tables[cell, row + 3, table]
    square, cube = (before + after) / 2 - here, (last - before + 3 * (here - after)) * (1 / 6)
    linear = after - here - square - cube
    slope, curvature = linear + t * (2 * square + 3 * t * cube), 2 * square + 6 * t * cube
    return here + t * (linear + t * (square + t * cube)), slope * (1 / STEP), curvature * STEP**-2


@subroutine
def _far(
    tables: Floats, cell: int, radius: float, x: float, y: float, spread: tuple[float, float, float]
) -> tuple[float, float, float, float, float]:
    """Means of w, and of h x and h y for a force and a couple, to second order in the spread."""
    (xx, xy, yy), square = spread, radius * radius + x * x + y * y
    place, over = math.log(square / (radius * radius)) * (1 / STEP), 1 / square
    sx, sy = 2 * (xx * x + xy * y) * over, 2 * (xy * x + yy * y) * over
    along = (sx * x + sy * y) * over
    bend = (xx + yy) * over - along
    w, dw, ddw = _read(tables, cell, W, place)
    f, df, ddf = _read(tables, cell, FORCE, place)
    c, dc, ddc = _read(tables, cell, COUPLE, place)
    w, f, c = w + bend * dw + along * ddw, f + bend * df + along * ddf, c + bend * dc + along * ddc
    return w, f * x + df * sx, f * y + df * sy, c * x + dc * sx, c * y + dc * sy


@subroutine
def _near(
    tables: Floats,
    cell: int,
    radius: float,
    cx: float,
    cy: float,
    ends: Floats,
    first: Ints,
    j: int,
) -> tuple[float, float, float, float, float]:
    """The integrals over patch j of what `_far` averages."""
    w = fx = fy = mx = my = 0.0
    a2 = radius * radius
    for s in range(first[j], first[j + 1]):
        x, y = ends[s, 0] - cx, ends[s, 1] - cy
        dx, dy = ends[s, 2] - ends[s, 0], ends[s, 3] - ends[s, 1]
        square = dx * dx + dy * dy
        foot = min(1.0, max(0.0, -(x * dx + y * dy) / square))
        pieces = 1 + int(
            2.137 * math.sqrt(square / (a2 + (x + foot * dx) ** 2 + (y + foot * dy) ** 2))
        )
        for piece in range(pieces):
            for g in range(len(POINTS)):
                t, weight = (piece + POINTS[g]) / pieces, WEIGHTS[g] / pieces
                place = math.log(1 + ((x + t * dx) ** 2 + (y + t * dy) ** 2) / a2) * (1 / STEP)
                w += weight * (x * dy - y * dx) / 2 * _read(tables, cell, DISC, place)[0]
                force = weight * _read(tables, cell, OF_FORCE, place)[0]
                couple = weight * _read(tables, cell, OF_COUPLE, place)[0]
                fx, fy, mx, my = (
                    fx - force * dy,
                    fy + force * dx,
                    mx - couple * dy,
                    my + couple * dx,
                )
    return w, fx, fy, mx, my
