"""The stiffness of elastic ground under a strip that is rigid across its width.

    S = Eᵀ F⁻¹ E

F is the ground's flexibility between patches, and E gives all the patches of a cell the same
settlement.

Each cell is cut into lanes, graded towards the sides where the pressure is singular. Such patches
are far more slender than a raft's, so the soil's response to a point load is averaged here: over
two lanes by quadrature, and along them by integrating twice.
"""

from functools import lru_cache

import numpy as np
from scipy.linalg import cho_solve

from radier_solver.arrays import Floats, gauss
from radier_solver.beam.cells import Cells
from radier_solver.beam.model import Bed, Continuum
from radier_solver.ground.protocol import Soil
from radier_solver.linalg.cholesky import factorise
from radier_solver.mesh.patches import Patches

# From the centre line to a side, as shares of the width. Each lane includes its mirror image.
LANES = np.array([0.0, 0.27, 0.42, 0.481, 0.4975, 0.5])
NEAREST = 1e-8  # of the width
LOG_STEP = 0.15
POINT_LOAD = Patches.at(np.zeros((1, 2)))._replace(areas=np.ones(1))


def strip_stiffness(soil: Soil, width: float, cells: Cells) -> Floats:
    """Forces on the cells per unit mean settlement of each, for a reference modulus of 1."""
    lanes, count = len(LANES) - 1, len(cells.lengths)
    level = np.tile(np.eye(count), (lanes, 1))
    factor = factorise(between_lanes(soil, width, cells).reshape(lanes * count, -1))
    return np.asarray(level.T @ cho_solve((factor, True), level, check_finite=False))


def equivalent_bed(ground: Continuum) -> Bed:
    """Springs as stiff as the ground is under a square of the strip."""
    return Bed(ground.modulus * _under_square(ground.soil, ground.width))


def between_lanes(soil: Soil, width: float, cells: Cells) -> Floats:
    """The mean settlement of each patch under a unit force on each other.

    It is shaped (lane, cell, lane, cell).
    """
    from scipy.interpolate import make_interp_spline  # slow to import, and beds need none

    logs = np.arange(np.log(NEAREST * width), np.log(max(cells.edges[-1], width)) + 1, LOG_STEP)
    x, (y, weights) = np.exp(logs)[:, None], _across()
    offsets = np.stack(np.broadcast_arrays(x, width * y), axis=-1).reshape(-1, 2)
    means = soil.point_patch_flexibility(offsets, POINT_LOAD).reshape(len(x), -1) @ weights
    force, moment = (
        make_interp_spline(logs, means * x**power, k=5).antiderivative()(logs) for power in (1, 2)
    )
    twice_over_x = force - moment / x
    apart = np.maximum(np.abs(cells.edges[:, None] - cells.edges), x[0])
    lanes, count, log_apart = len(LANES) - 1, len(cells.lengths), np.log(apart)
    areas = np.outer(cells.lengths, cells.lengths)
    flexibility = np.empty((lanes, count, lanes, count))
    for pair, (one, other) in enumerate(zip(*np.triu_indices(lanes), strict=True)):
        twice = apart * make_interp_spline(logs, twice_over_x[:, pair], k=5)(log_apart)
        block = -np.diff(np.diff(twice, axis=0), axis=1) / areas
        flexibility[one, :, other] = flexibility[other, :, one] = block
    return flexibility


@lru_cache(maxsize=16)
def _under_square(soil: Soil, width: float) -> float:
    return float(strip_stiffness(soil, width, Cells(np.array([0.0, width])))[0, 0]) / width


@lru_cache(maxsize=1)
def _across() -> tuple[Floats, Floats]:
    """Distances across a strip of unit width, and their weights in the mean over each pair of
    lanes, shaped (distance, pair)."""
    kinks = np.abs([np.add.outer(LANES, LANES), np.subtract.outer(LANES, LANES)]).round(12)
    panels = Cells(np.union1d(kinks, np.geomspace(NEAREST, 1.0, 21)))
    points, shares = gauss(5)
    y, dy = panels.places(points).ravel(), np.outer(panels.lengths, shares).ravel()
    one, other = np.triu_indices(len(LANES) - 1)
    low, high, widths = LANES[other], LANES[other + 1], np.diff(LANES)
    overlap = np.zeros((len(y), len(one)))
    for start, end in ((low, high), (-high, -low)):
        for shift in (y[:, None], -y[:, None]):
            shared = np.minimum(LANES[one + 1], end + shift) - np.maximum(LANES[one], start + shift)
            overlap += np.maximum(shared, 0.0)
    return y, dy[:, None] * overlap / (2 * widths[one] * widths[other])
