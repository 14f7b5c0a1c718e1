"""Bending of prismatic two-node members in one plane, exact with or without shear deformation.

The unknowns are (w₁, θ₁, w₂, θ₂): at each end the deflection, and the section's rotation in the
sense of dw/dx. Forces act along w and moments along θ. Arguments broadcast together, and the
unknowns are the last axes of a result. Places are fractions of the length. `shear` is the ratio
that `shear_ratio` gives; zero is Euler–Bernoulli. Formulas: Friedman and Kosmatka (1993).
"""

import numpy as np

from radier_solver.arrays import Floats

Values = Floats | float


def shear_ratio(length: Values, flexural_rigidity: Values, shear_rigidity: Values) -> Floats:
    """φ = 12 EI / (GA L²), with GA already reduced for the section's shape. GA may be infinite."""
    return np.asarray(12.0 * flexural_rigidity / (shear_rigidity * np.square(length)))


def stiffness(length: Values, flexural_rigidity: Values, shear: Values = 0.0) -> Floats:
    """End forces per unit end movement, shaped (..., 4, 4)."""
    unit = flexural_rigidity / ((1.0 + shear) * length)
    sway, cross = 12 * unit / length**2, 6 * unit / length
    near, far = (4 + shear) * unit, (2 - shear) * unit
    rows = [
        _stack(sway, cross, -sway, cross),
        _stack(cross, near, -cross, far),
        _stack(-sway, -cross, sway, -cross),
        _stack(cross, far, -cross, near),
    ]
    return np.stack(rows, axis=-2)


def deflection_shapes(at: Values, length: Values, shear: Values = 0.0) -> Floats:
    """w at `at` per unit end movement; also the end loads equivalent to a unit force there."""
    rise = (at**2 * (3 - 2 * at) + shear * at) / (1 + shear)
    arch = length * at * (1 - at) / (1 + shear)
    return _stack(1 - rise, arch * (1 - at + shear / 2), rise, -arch * (at + shear / 2))


def rotation_shapes(at: Values, length: Values, shear: Values = 0.0) -> Floats:
    """θ at `at` per unit end movement; also the end loads equivalent to a unit moment there."""
    arch = 3 * at * (1 - at) / (1 + shear)
    return _stack(-2 * arch / length, 1 - at - arch, 2 * arch / length, at - arch)


def _stack(*parts: Values) -> Floats:
    return np.stack(np.broadcast_arrays(*parts), axis=-1, dtype=np.float64)
