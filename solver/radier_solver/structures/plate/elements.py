"""The three-node plate elements.

DKMT (Katili 1993) adds a quadratic term to the slope along each side and fixes it from the mean
shear strain there. Without shear deformation it is DKT. HSM has DKT's boundary and an assumed
linear moment field (Batoz, Bathe and Ho 1980). Arrays end in an axis of nine element unknowns.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.jit import kernel, subroutine
from radier_solver.mesh.mesh import FOLLOWING, Mesh

ElementName = Literal["dkmt", "dkt", "hsm"]

SHEAR_FACTOR = 5 / 6
_UNKNOWNS = np.eye(9).reshape(3, 3, 9)
DEFLECTIONS, SLOPES = _UNKNOWNS[:, 0].copy(), _UNKNOWNS[:, 1:].copy()
# Takes the gradient of the slopes (xx, xy, yx, yy) to the curvatures (xx, yy, twist).
CURVATURES = -np.array([[1.0, 0, 0, 0], [0, 0, 0, 1], [0, 1, 1, 0]])
_CORNER_WEIGHTS = {3 * count: np.kron((1 + np.eye(3)) / 12, np.eye(count)) for count in (2, 3)}


@dataclass(frozen=True, eq=False)
class Elements:
    """Per element: its stiffness, its (xx, yy, xy) moments at the corners, and the coefficients
    of its deflection in the shapes of `radier_solver.structures.plate.shapes`."""

    stiffness: Floats
    moments: Floats
    coefficients: Floats


def shear_length(thickness: float, poisson: float) -> float:
    """√(12 D / κGt): sides much longer than this deform in bending alone."""
    return float(thickness * np.sqrt(2 / (SHEAR_FACTOR * (1 - poisson))))


def build_elements(
    mesh: Mesh, name: ElementName, poisson: float, rigidity: Floats, shear_lengths: Floats
) -> Elements:
    """`rigidity` and `shear_lengths` have a value per triangle; the latter is 0 for thin plates."""
    coefficients, curvature, shear = _fields(mesh.sides, mesh.gradients, shear_lengths)
    if name == "hsm":
        curvature += _hybrid_correction(mesh, coefficients)
    law = np.array([[1, poisson, 0], [poisson, 1, 0], [0, 0, (1 - poisson) / 2]])
    moments = np.kron(np.eye(3), law) @ curvature
    moments *= rigidity[:, None, None]
    stiffness = _work(curvature, moments, mesh.areas)
    if shear_lengths.any():
        stiffness += _work(shear, shear, 12 * rigidity * mesh.areas)
    return Elements(stiffness, moments.reshape(-1, 3, 3, 9), coefficients)


@kernel
def _fields(
    sides: Floats, gradients: Floats, shear_lengths: Floats
) -> tuple[Floats, Floats, Floats]:
    """The deflection's coefficients; the curvature, as (element, corner × xx yy xy, unknown); and
    likewise the shear strain times its length, a linear field that each side's `extra` sets."""
    count = len(sides)
    shapes, curvature, shear = (
        np.empty((count, 9, 9)),
        np.zeros((count, 9, 9)),
        np.zeros((count, 6, 9)),
    )
    for e in range(count):
        for side in range(3):
            after, length = (
                (side + 1) % 3,
                math.sqrt(sides[e, side, 0] ** 2 + sides[e, side, 1] ** 2),
            )
            tx, ty, ratio = (
                sides[e, side, 0] / length,
                sides[e, side, 1] / length,
                shear_lengths[e] / length,
            )
            ax, ay, bx, by = (
                gradients[e, side, 0],
                gradients[e, side, 1],
                gradients[e, after, 0],
                gradients[e, after, 1],
            )
            share, over = 1.5 / (1 + ratio**2), 1 / length
            for corner in range(3):
                _bend(curvature, e, corner, 3 * side + 1, 1.0, 0.0, ax, ay)
                _bend(curvature, e, corner, 3 * side + 2, 0.0, 1.0, ax, ay)
            for u in range(9):
                at_start = tx * SLOPES[side, 0, u] + ty * SLOPES[side, 1, u]
                at_end = tx * SLOPES[after, 0, u] + ty * SLOPES[after, 1, u]
                rise = DEFLECTIONS[after, u] - DEFLECTIONS[side, u]
                extra = share * (rise * over - (at_start + at_end) / 2)
                shapes[e, side, u] = DEFLECTIONS[side, u]
                shapes[e, 3 + side, u] = length / 2 * (at_start - at_end)
                shapes[e, 6 + side, u] = 2 / 3 * length * extra
                _bend(curvature, e, side, u, 4 * extra * tx, 4 * extra * ty, bx, by)
                _bend(curvature, e, after, u, 4 * extra * tx, 4 * extra * ty, ax, ay)
                for axis in range(2):
                    circulation = 2 / 3 * ratio * extra
                    shear[e, 2 * side + axis, u] += circulation * gradients[e, after, axis]
                    shear[e, 2 * after + axis, u] -= circulation * gradients[e, side, axis]
    return shapes, curvature, shear


@subroutine
def _bend(
    curvature: Floats, e: int, corner: int, u: int, sx: float, sy: float, x: float, y: float
) -> None:
    """Add the curvature of the slope (sx, sy) times a shape whose gradient there is (x, y)."""
    curvature[e, 3 * corner, u] -= sx * x
    curvature[e, 3 * corner + 1, u] -= sy * y
    curvature[e, 3 * corner + 2, u] -= sx * y + sy * x


def _hybrid_correction(mesh: Mesh, coefficients: Floats) -> Floats:
    """What makes the linear curvature that of a true deflection with the same boundary.

    Integrating by parts, the two differ only through ∫ slope dA − ∮ w n ds.
    """
    bow, scaled = coefficients[:, 3:6], mesh.sides / (mesh.sides**2).sum(axis=2, keepdims=True)
    extra_slope = 1.5 * scaled[..., None] * coefficients[:, 6:, None]
    mean_slope = SLOPES.mean(axis=0) + extra_slope.sum(axis=1) / 3
    mean_deflection = (DEFLECTIONS + DEFLECTIONS[FOLLOWING]) / 2 + bow / 6
    outward = np.stack([mesh.sides[..., 1], -mesh.sides[..., 0]], axis=-1)
    boundary = np.einsum("esx,esu->exu", outward, mean_deflection) / mesh.areas[:, None, None]
    gradient = 12 * np.einsum("exu,ecd->ecxdu", mean_slope - boundary, mesh.gradients)
    return np.asarray(CURVATURES @ gradient.reshape(-1, 4, 9)).reshape(-1, 9, 9)


def _work(strain: Floats, stress: Floats, areas: Floats) -> Floats:
    """∫ strainᵀ stress dA for linear fields given as (element, corner × component, unknown)."""
    weights = _CORNER_WEIGHTS[stress.shape[1]]
    product: Floats = strain.swapaxes(1, 2) @ (weights @ stress)
    product *= areas[:, None, None]
    return product
