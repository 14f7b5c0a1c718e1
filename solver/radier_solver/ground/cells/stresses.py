"""The stress in each cell of level, linear ground under forces on its grid, and the transpose.

Displacements are staggered on the cells' faces. The grid's own sines and cosines then separate
the equations as waves do in the continuum, however the cells are graded, and leave one banded
system down the slices for each pair of modes. Nothing larger than a field over the cells is held.

Stresses are (xx yy zz xy xz yz, slice, y, x), with z down and tension positive. Forces and
displacements are (down x y, slice, y, x), at the middle of each cell's top.
"""

import numpy as np
from scipy.linalg import cholesky_banded

from radier_solver.arrays import Floats
from radier_solver.ground.cells.grid import Grid, Modes

XX, YY, ZZ, XY, XZ, YZ = range(6)
MOST_POISSON = 0.4995  # the stresses hardly change beyond, and the bulk modulus stays finite


class CellStresses:
    """For ground with this Young's modulus and Poisson's ratio in each slice."""

    def __init__(self, grid: Grid, moduli: Floats, poisson: Floats) -> None:
        self.grid, (y, x) = grid, (Modes.of(np.array(edges)) for edges in (grid.y, grid.x))
        plain, along_x, along_y = (y.cosines, x.cosines), (y.cosines, x.sines), (y.sines, x.cosines)
        self._of_forces = plain, along_x, along_y
        self._of_stresses = plain, plain, plain, (y.sines, x.sines), along_x, along_y
        self._kx, self._ky = np.meshgrid(x.wavenumbers, y.wavenumbers)
        wavenumbers = np.hypot(self._kx, self._ky)
        angles = np.arctan2(self._ky, self._kx)
        self._cosine, self._sine = np.cos(angles), np.sin(angles)

        poisson, heights = np.minimum(poisson, MOST_POISSON), np.diff(grid.depths)
        shear = moduli / moduli[0] / (2 + 2 * poisson)
        lame = 2 * shear * poisson / (1 - 2 * poisson)
        self._shear, self._lame = shear[:, None, None], lame[:, None, None]
        here, below = np.eye(len(heights)), np.eye(len(heights), k=1)
        self._stretch = (below - here) / heights[:, None]
        # Each slice's bottom face shears over half of it and half of the next.
        gaps, springs = (here + below) @ heights / 2, 2 / ((here + below) @ (heights / shear))
        mean = (here + below.T) / 2 * springs
        self._by_sway, self._by_sag = mean @ (below - here), mean * gaps @ below
        upper = np.append(0.0, heights[1:] / 2 / gaps[:-1])
        self._to_tops = np.diag(1 - upper) + upper[:, None] * below.T
        self._factors = _factors(wavenumbers.ravel(), heights, shear, lame, gaps, springs)

    def stresses(self, forces: Floats) -> Floats:
        down, *level = (_to_modes(*each) for each in zip(forces, self._of_forces, strict=True))
        w, u, v = self._solve(down, *(_down(self._to_tops.T, each) for each in level))
        kx, ky, twice = self._kx, self._ky, 2 * self._shear
        strains, sag = (kx * u, ky * v, _down(self._stretch, w)), _down(self._by_sag, w)
        swelling = self._lame * sum(strains)
        modal = [swelling + twice * strain for strain in strains]
        modal.append(-self._shear * (ky * u + kx * v))
        modal += [_down(self._by_sway, u) - kx * sag, _down(self._by_sway, v) - ky * sag]
        return np.array([_to_cells(*each) for each in zip(modal, self._of_stresses, strict=True)])

    def displacements(self, strains: Floats) -> Floats:
        """The transpose of `stresses`. By virtual work it is the movement that follows from
        imposing these strains, each times its cell's volume. Shears are engineering ones."""
        modal = [_to_modes(*each) for each in zip(strains, self._of_stresses, strict=True)]
        kx, ky, swelling = self._kx, self._ky, self._lame * sum(modal[:3])
        xx, yy, zz = (swelling + 2 * self._shear * strain for strain in modal[:3])
        xy, xz, yz = self._shear * modal[XY], modal[XZ], modal[YZ]
        w, *level = self._solve(
            _down(self._stretch.T, zz) - _down(self._by_sag.T, kx * xz + ky * yz),
            kx * xx - ky * xy + _down(self._by_sway.T, xz),
            ky * yy - kx * xy + _down(self._by_sway.T, yz),
        )
        moved = w, *(_down(self._to_tops, each) for each in level)
        return np.array([_to_cells(*each) for each in zip(moved, self._of_forces, strict=True)])

    def _solve(self, down: Floats, fx: Floats, fy: Floats) -> tuple[Floats, Floats, Floats]:
        """Each mode moves down and along its own direction together, and across that alone."""
        cosine, sine, (first, second) = self._cosine, self._sine, self._factors
        both, across = np.stack([down, cosine * fx + sine * fy], axis=1), cosine * fy - sine * fx
        _substitute(first, both.reshape(-1, cosine.size))
        _substitute(second, across.reshape(-1, cosine.size))
        w, along = both[:, 0], both[:, 1]
        return w, cosine * along - sine * across, sine * along + cosine * across


def _factors(
    wavenumbers: Floats, h: Floats, shear: Floats, lame: Floats, gaps: Floats, springs: Floats
) -> tuple[Floats, Floats]:
    """Of every mode's column in turn. With w at a slice's top, a along the wave in its middle, and
    primes for the next slice's, twice its energy is

        h λ (k a + (w′ − w)/h)² + 2 G h (k² a² + (w′ − w)²/h²) + spring (a′ − a − k gap w′)².
    """
    k, constrained, inner = wavenumbers[:, None], lame + 2 * shear, np.arange(len(h)) < len(h) - 1

    def from_above(values: Floats) -> Floats:
        return np.roll(values * inner, 1, axis=-1)

    band = np.zeros((3, len(k), len(h), 2))
    lever, swaying = springs * k * gaps, springs + from_above(springs)
    band[0, ..., 0] = constrained / h + from_above(constrained / h + lever * k * gaps)
    band[0, ..., 1] = constrained * h * k**2 + swaying
    band[1, ..., 0] = -lame * k - from_above(lever)
    band[1, ..., 1] = (lame * k + lever) * inner
    band[2, ..., 0], band[2, ..., 1] = -constrained / h * inner, -springs * inner
    twisting = np.array(np.broadcast_arrays(shear * h * k**2 + swaying, -springs * inner))
    return _factor(band), _factor(twisting)


def _factor(band: Floats) -> Floats:
    """From (diagonal, mode, ...) to the Cholesky factors as (diagonal, row, mode)."""
    whole = cholesky_banded(band.reshape(len(band), -1), lower=True)
    return np.ascontiguousarray(whole.reshape(*band.shape[:2], -1).mT)


def _substitute(factor: Floats, rows: Floats) -> None:
    """Forward and back, in place. Taking all the modes at once is many times quicker than LAPACK's
    way along so narrow a band."""
    count, width = len(rows), len(factor)
    for row in range(count):
        rows[row] /= factor[0, row]
        rows[row + 1 : row + width] -= factor[1 : count - row, row] * rows[row]
    for row in reversed(range(count)):
        for offset in range(1, min(width, count - row)):
            rows[row] -= factor[offset, row] * rows[row + offset]
        rows[row] /= factor[0, row]


def _down(matrix: Floats, field: Floats) -> Floats:
    """The product with a matrix over the slices."""
    return (matrix @ field.reshape(len(field), -1)).reshape(field.shape)


def _to_modes(field: Floats, modes: tuple[Floats, Floats]) -> Floats:
    return modes[0].T @ _along_x(field, modes[1])


def _to_cells(field: Floats, modes: tuple[Floats, Floats]) -> Floats:
    return modes[0] @ _along_x(field, modes[1].T)


def _along_x(field: Floats, matrix: Floats) -> Floats:
    return (field.reshape(-1, len(matrix)) @ matrix).reshape(field.shape)
