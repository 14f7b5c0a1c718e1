"""Flat rectangular shell elements, with four nodes and six movements at each.

In its plane, and in bending, an element has its mean strains and two modes of pure bending, as
Wilson's incompatible rectangle has. Its transverse shear is sampled at the middles of its sides, as
in MITC4 (Bathe and Dvorkin 1985). So neither part locks.

The strains are chosen so that the energy is a plain sum, ½ Σ stiffness × strain². An element's own
axes run along the wall, up it, and square to it. Its nodes go anticlockwise from the bottom at the
start, and each has three movements and then three rotations.
"""

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.structures.plate.elements import SHEAR_FACTOR

STRAINS = 18
SWELLING, STRETCH, SHEAR, BENDING = range(4)  # the first strains, which are in the wall's plane
DRILLING = 1e-6  # of the stiffness in shear: only enough to tie each node's spin to the element's
_XI, _ETA = np.array([-1.0, 1, 1, -1]), np.array([-1.0, -1, 1, 1])
_MOVEMENTS = np.eye(24).reshape(4, 6, 24).swapaxes(0, 1)  # (movement, node, unknown)


def strains(tangents: Floats, lengths: Floats, heights: Floats) -> Floats:
    """(element, strain, unknown), for movements along and about x, y and z."""
    u, v, w, about_u, about_v, about_w = _MOVEMENTS
    a, b = lengths[:, None], heights[:, None]

    def along(field: Floats) -> Floats:
        return np.asarray(_XI @ field / (2 * a))

    def up(field: Floats) -> Floats:
        return np.asarray(_ETA @ field / (2 * b))

    def in_plane(x: Floats, y: Floats) -> list[Floats]:
        means = [along(x) + up(y), along(x) - up(y), up(x) + along(y)]
        return [*means, along(_ETA[:, None] * x), up(_XI[:, None] * y)]

    rows = in_plane(u, v) + in_plane(about_v, -about_u)
    for slope, turn, across in ((along, about_v, _ETA), (up, -about_u, _XI)):
        rows += [slope(w) + turn.mean(axis=0), slope(across[:, None] * w) + across @ turn / 4]
    rows += [spin - (along(v) - up(u)) / 2 for spin in about_w]
    axes = np.zeros((len(lengths), 3, 3))
    axes[:, 0, :2], axes[:, 1, 2], axes[:, 2, :2] = tangents, 1.0, tangents[:, ::-1] * [1, -1]
    own = np.stack(rows, axis=1).reshape(len(lengths), -1, 3)
    return np.asarray(own @ axes).reshape(-1, STRAINS, 24)


def stiffnesses(areas: Floats, thickness: Floats, modulus: Floats, poisson: float) -> Floats:
    """(element, strain). A strain that varies from −1 to 1 has a mean square of a third."""
    shear = 1 / (2 + 2 * poisson)
    in_plane = np.array([1 / (2 - 2 * poisson), shear, shear, 1 / 3, 1 / 3])
    others = shear * np.append(SHEAR_FACTOR * np.array([1, 1 / 3, 1, 1 / 3]), [DRILLING] * 4)
    parts = [np.outer(thickness, in_plane), np.outer(thickness**3 / 12, in_plane)]
    return np.asarray(np.hstack([*parts, np.outer(thickness, others)]) * (areas * modulus)[:, None])
