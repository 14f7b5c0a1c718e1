"""Stiffness and stress of plane elements, many at a time.

    ε = B u,    σ = λ tr(ε) I + 2 G ε,    k = ∫ t Bᵀ D B dA

u is an element's movements, t its thickness, and D the matrix of the law between σ and ε.

`nodes` is shaped (element, node, 2), ordered as in `shape_functions`; the number of nodes picks the
type. An element's unknowns are x then y of each node in turn. Strains are xx, yy and the
engineering xy.
"""

from dataclasses import dataclass

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.plane.shape_functions import SHAPES

# Lamé's λ as a multiple of G. Up to the first (ν = 1/3 in plane strain, and any ν in plane stress)
# elements are the textbook's. The rest resists only a smoothed change of area, so that they do not
# lock (Hughes, 1980). The second stands for ν = 0.5, which it matches to six digits.
POINTWISE_LAME = 2.0
GREATEST_LAME = 1e6
AREA = np.array([1.0, 1.0, 0.0])


@dataclass(frozen=True, eq=False)
class Elasticity:
    """Lamé's constants in the plane, one value or one per element."""

    shear: Floats
    lame: Floats

    @classmethod
    def plane_stress(cls, modulus: Floats | float, poisson: Floats | float) -> "Elasticity":
        shear = np.atleast_1d(modulus / (2 * (1 + poisson)))
        return cls(shear, 2 * shear * poisson / (1 - poisson))

    @classmethod
    def plane_strain(cls, modulus: Floats | float, poisson: Floats | float) -> "Elasticity":
        shear = np.atleast_1d(modulus / (2 * (1 + poisson)))
        return cls(shear, 2 * shear * poisson / np.maximum(1 - 2 * poisson, 1 / GREATEST_LAME))

    @property
    def smoothed(self) -> Floats:
        """The part of λ that acts on the smoothed change of area."""
        return np.maximum(self.lame - POINTWISE_LAME * self.shear, 0)

    @property
    def pointwise(self) -> Floats:
        """Stress per strain without the `smoothed` part of λ, shaped (element, 3, 3)."""
        distortion = np.multiply.outer(self.shear, np.diag([2.0, 2.0, 1.0]))
        swelling = np.multiply.outer(self.lame - self.smoothed, np.outer(AREA, AREA))
        return np.asarray(distortion + swelling)


def stiffness(nodes: Floats, material: Elasticity, thickness: Floats | float = 1.0) -> Floats:
    """The elements' stiffness matrices, shaped (element, unknown, unknown).

    Three-node triangles may also run clockwise.
    """
    strains, areas = strain_matrices(nodes)
    forces = stress_matrices(nodes, material, strains, areas)
    forces *= (areas * np.reshape(thickness, (-1, 1)))[..., None, None]
    flat = (len(nodes), -1, strains.shape[-1])
    return strains.reshape(flat).mT @ forces.reshape(flat)


def strain_matrices(nodes: Floats) -> tuple[Floats, Floats]:
    """Strain per unknown (element, point, 3, unknown) at the Gauss points, and their areas."""
    shape = SHAPES[nodes.shape[1]]
    points, weights = shape.rule
    slopes = shape.slopes(points)
    tangents = slopes @ (nodes - nodes[:, :1])[:, None]
    (a, b), (c, d) = np.moveaxis(tangents, (2, 3), (0, 1))[..., None]
    jacobian = a * d - b * c
    strains = np.zeros((len(nodes), len(points), 3, 2 * nodes.shape[1]))
    strains[..., 0, 0::2] = strains[..., 2, 1::2] = (d * slopes[:, 0] - b * slopes[:, 1]) / jacobian
    strains[..., 1, 1::2] = strains[..., 2, 0::2] = (a * slopes[:, 1] - c * slopes[:, 0]) / jacobian
    return strains, np.abs(jacobian[..., 0]) * weights


def stress_matrices(nodes: Floats, material: Elasticity, strains: Floats, areas: Floats) -> Floats:
    """Stress per unknown at the Gauss points, from what `strain_matrices` gives."""
    stresses = material.pointwise[:, None] @ strains
    if material.smoothed.any():
        swelling = _smoothed(nodes, strains[:, :, 0] + strains[:, :, 1], areas)
        stresses[:, :, :2] += (material.smoothed[:, None, None] * swelling)[:, :, None]
    return stresses


def _smoothed(nodes: Floats, values: Floats, areas: Floats) -> Floats:
    """The least-squares plane over a quadratic quadrilateral, and the mean over other elements."""
    shape = SHAPES[nodes.shape[1]]
    basis = np.ones((*areas.shape, 1))
    if shape.quadratic and shape.corners == 4:
        places = shape.values(shape.rule[0]) @ (nodes - nodes.mean(axis=1, keepdims=True))
        basis = np.concatenate([basis, places], axis=-1)
    weighted = (basis * areas[..., None]).mT
    return np.asarray(basis @ np.linalg.solve(weighted @ basis, weighted @ values))
