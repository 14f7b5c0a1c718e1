"""The moments that bars along x and y must resist, by Wood (1968) and Armer (1968)."""

import numpy as np

from radier_solver.arrays import Floats

LAYERS = ("bottom_x", "bottom_y", "top_x", "top_y")


def design_moments(moments: Floats) -> Floats:
    """From (place, xx yy xy), sagging positive, to (place, one of `LAYERS`), none negative."""
    xx, yy, xy = moments.T
    return np.column_stack([*_one_face(xx, yy, np.abs(xy)), *_one_face(-xx, -yy, np.abs(xy))])


def _one_face(xx: Floats, yy: Floats, twist: Floats) -> tuple[Floats, Floats]:
    """Each layer takes the twist in full, unless the other one's moment is low enough to need no
    bars; that then relieves it."""

    def needed(own: Floats, other: Floats) -> Floats:
        relief = np.divide(twist, -other, out=np.ones(len(own)), where=other < -twist)
        return np.maximum(own + twist * relief, 0.0)

    return needed(xx, yy), needed(yy, xx)
