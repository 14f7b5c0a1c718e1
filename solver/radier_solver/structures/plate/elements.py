"""The three-node plate elements.

DKMT (Katili 1993) adds a quadratic term to the slope along each side and fixes it from the mean
shear strain there. Without shear deformation it is DKT. HSM has DKT's boundary and an assumed
linear moment field (Batoz, Bathe and Ho 1980). Arrays end in an axis of nine element unknowns.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.mesh.mesh import FOLLOWING, Mesh

ElementName = Literal["dkmt", "dkt", "hsm"]

SHEAR_FACTOR = 5 / 6
_UNKNOWNS = np.eye(9).reshape(3, 3, 9)
DEFLECTIONS, SLOPES = _UNKNOWNS[:, 0], _UNKNOWNS[:, 1:]
# Takes the gradient of the slopes (xx, xy, yx, yy) to the curvatures (xx, yy, twist).
CURVATURES = -np.array([[1.0, 0, 0, 0], [0, 0, 0, 1], [0, 1, 1, 0]])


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
    length = np.hypot(mesh.sides[..., 0], mesh.sides[..., 1])[..., None]
    tangent = mesh.sides / length
    at_start, at_end = _by_side(tangent, SLOPES), _by_side(tangent, SLOPES[FOLLOWING])
    mismatch = (DEFLECTIONS[FOLLOWING] - DEFLECTIONS) / length - (at_start + at_end) / 2
    shear_ratio = shear_lengths[:, None, None] / length
    extra = 1.5 / (1 + shear_ratio**2) * mismatch
    bow = length / 2 * (at_start - at_end)
    corners = np.broadcast_to(DEFLECTIONS, bow.shape)
    coefficients = np.concatenate([corners, bow, 2 / 3 * length * extra], axis=1)

    curvature = _curvature(mesh, tangent, extra)
    if name == "hsm":
        curvature += _hybrid_correction(mesh, tangent[..., None] * extra[:, :, None], bow)
    law = np.array([[1, poisson, 0], [poisson, 1, 0], [0, 0, (1 - poisson) / 2]])
    moments = rigidity[:, None, None] * (np.kron(np.eye(3), law) @ curvature)

    shear = _along_sides(mesh, 2 / 3 * shear_ratio * extra)
    stiffness = _work(curvature, moments, mesh.areas)
    stiffness += _work(shear, shear, 12 * rigidity * mesh.areas)
    return Elements(stiffness, moments.reshape(-1, 3, 3, 9), coefficients)


def _by_side(vectors: Floats, unknowns: Floats) -> Floats:
    """The product of each side's vector (element, side, xy) with its (side, xy, unknown)."""
    return np.asarray(vectors.swapaxes(0, 1) @ unknowns).swapaxes(0, 1)


def _curvature(mesh: Mesh, tangent: Floats, extra: Floats) -> Floats:
    """(element, corner × xx yy xy, unknown), from the corners' slopes and the sides' extra."""
    gradients = mesh.gradients
    by_extra = np.zeros((len(extra), 3, 3, 3))
    for side, following in enumerate(FOLLOWING):
        for corner, other in ((side, following), (following, side)):
            products = tangent[:, side, :, None] * gradients[:, other, None]
            by_extra[:, corner, :, side] = 4 * products.reshape(-1, 4) @ CURVATURES.T
    by_gradient = np.einsum("kxd,cxu->cdku", CURVATURES.reshape(3, 2, 2), SLOPES)
    uniform = gradients.reshape(-1, 6) @ np.tile(by_gradient.reshape(6, -1), 3)
    return np.asarray(uniform.reshape(-1, 9, 9) + by_extra.reshape(-1, 9, 3) @ extra)


def _hybrid_correction(mesh: Mesh, extra_slope: Floats, bow: Floats) -> Floats:
    """What makes the linear curvature that of a true deflection with the same boundary.

    Integrating by parts, the two differ only through ∫ slope dA − ∮ w n ds.
    """
    mean_slope = SLOPES.mean(axis=0) + extra_slope.sum(axis=1) / 3
    mean_deflection = (DEFLECTIONS + DEFLECTIONS[FOLLOWING]) / 2 + bow / 6
    outward = np.stack([mesh.sides[..., 1], -mesh.sides[..., 0]], axis=-1)
    boundary = np.einsum("esx,esu->exu", outward, mean_deflection) / mesh.areas[:, None, None]
    gradient = 12 * np.einsum("exu,ecd->ecxdu", mean_slope - boundary, mesh.gradients)
    return np.asarray(CURVATURES @ gradient.reshape(-1, 4, 9)).reshape(-1, 9, 9)


def _along_sides(mesh: Mesh, circulation: Floats) -> Floats:
    """At the corners, the linear vector field with these integrals along the three sides."""
    by_side = np.zeros((len(circulation), 3, 2, 3))
    for side, following in enumerate(FOLLOWING):
        by_side[:, side, :, side] = mesh.gradients[:, following]
        by_side[:, following, :, side] = -mesh.gradients[:, side]
    return np.asarray(by_side.reshape(-1, 6, 3) @ circulation)


def _work(strain: Floats, stress: Floats, areas: Floats) -> Floats:
    """∫ strainᵀ stress dA for linear fields given as (element, corner × component, unknown)."""
    weights = np.kron((1 + np.eye(3)) / 12, np.eye(stress.shape[1] // 3))
    product: Floats = strain.swapaxes(1, 2) @ (weights @ stress)
    product *= areas[:, None, None]
    return product
