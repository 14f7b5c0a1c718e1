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

PRECEDING = [2, 0, 1]
SHEAR_FACTOR = 5 / 6
_UNKNOWNS = np.eye(9).reshape(3, 3, 9)
DEFLECTIONS, SLOPES = _UNKNOWNS[:, 0], _UNKNOWNS[:, 1:]


@dataclass(frozen=True, eq=False)
class Elements:
    """Per element: its stiffness, its (xx, yy, xy) moments at the corners, and the coefficients
    of its deflection in the shapes of `radier_solver.plate.shapes`."""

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
    at_start = np.einsum("esx,sxu->esu", tangent, SLOPES)
    at_end = np.einsum("esx,sxu->esu", tangent, SLOPES[FOLLOWING])
    mismatch = (DEFLECTIONS[FOLLOWING] - DEFLECTIONS) / length - (at_start + at_end) / 2
    shear_ratio = shear_lengths[:, None, None] / length
    extra = 1.5 * mismatch / (1 + shear_ratio**2)
    bow = length * (at_start - at_end) / 2
    corners = np.broadcast_to(DEFLECTIONS, bow.shape)
    coefficients = np.concatenate([corners, bow, 2 / 3 * length * extra], axis=1)

    extra_slope = tangent[..., None] * extra[:, :, None]
    gradient = _slope_gradient(mesh, extra_slope)
    if name == "hsm":
        gradient += _hybrid_correction(mesh, extra_slope, bow)
    twist = gradient[:, :, 0, 1] + gradient[:, :, 1, 0]
    curvature = -np.stack([gradient[:, :, 0, 0], gradient[:, :, 1, 1], twist], axis=2)
    law = np.array([[1, poisson, 0], [poisson, 1, 0], [0, 0, (1 - poisson) / 2]])
    moments = law @ curvature

    shear = _along_sides(mesh, 2 / 3 * shear_ratio * extra)
    stiffness = _work(mesh, curvature, moments) + 12 * _work(mesh, shear, shear)
    scale = rigidity[:, None, None]
    return Elements(scale * stiffness, scale[..., None] * moments, coefficients)


def _slope_gradient(mesh: Mesh, extra_slope: Floats) -> Floats:
    """(element, corner, slope component, direction, unknown)."""
    gradients = mesh.gradients[:, :, None, :, None]
    extra = extra_slope[:, :, :, None]
    uniform = np.einsum("ecd,cxu->exdu", mesh.gradients, SLOPES)[:, None]
    varying = extra * gradients[:, FOLLOWING] + (extra * gradients)[:, PRECEDING]
    return np.asarray(uniform + 4 * varying)


def _hybrid_correction(mesh: Mesh, extra_slope: Floats, bow: Floats) -> Floats:
    """What makes the linear curvature that of a true deflection with the same boundary.

    Integrating by parts, the two differ only through ∫ slope dA − ∮ w n ds.
    """
    mean_slope = SLOPES.mean(axis=0) + extra_slope.sum(axis=1) / 3
    mean_deflection = (DEFLECTIONS + DEFLECTIONS[FOLLOWING]) / 2 + bow / 6
    outward = np.stack([mesh.sides[..., 1], -mesh.sides[..., 0]], axis=-1)
    boundary = np.einsum("esx,esu->exu", outward, mean_deflection) / mesh.areas[:, None, None]
    return np.asarray(12 * np.einsum("exu,ecd->ecxdu", mean_slope - boundary, mesh.gradients))


def _along_sides(mesh: Mesh, circulation: Floats) -> Floats:
    """At the corners, the linear vector field with these integrals along the three sides."""
    gradients, along = mesh.gradients[..., None], circulation[:, :, None]
    return np.asarray(along * gradients[:, FOLLOWING] - (along * gradients)[:, PRECEDING])


def _work(mesh: Mesh, strain: Floats, stress: Floats) -> Floats:
    """∫ strainᵀ stress dA for linear fields given at the corners."""
    weighted = (stress + stress.sum(axis=1, keepdims=True)).reshape(len(stress), -1, 9)
    product = strain.reshape(len(strain), -1, 9).transpose(0, 2, 1) @ weighted
    return np.asarray(product * mesh.areas[:, None, None] / 12)
