"""One straight pile. Axes are x, y and z upward, with the ground's surface at z = 0."""

import math
from typing import NamedTuple


class Pile(NamedTuple):
    """`x` and `y` place the head. Lengths run along the axis: `free_length` from the head to the
    ground, and `length` on to the toe. `rake` is from the vertical and `direction`, in which the
    toe moves, anticlockwise from x; both are in radians.

    A head below the surface has a negative `free_length`. Its shaft starts there, but its `length`
    still counts from the surface. `drop` is how far the head hangs, rigidly, below the raft.

    The diameters are those of the round pile that the ground feels, while `perimeter` and
    `base_area` are the true ones, for the limits. The stiffnesses are EA, κGA, EI and GJ. With a
    `spring` stiffness the pile acts as that spring alone. The factors multiply its limits, whether
    those are its own or the ground's. A search gives piles a `presence`, from 1 for a whole pile
    towards 0 for one that has faded out.
    """

    x: float
    y: float
    length: float
    diameter: float
    base_diameter: float
    rake: float = 0.0
    direction: float = 0.0
    free_length: float = 0.0
    axial_stiffness: float = math.inf
    shear_stiffness: float = math.inf
    bending_stiffness: float = math.inf
    torsional_stiffness: float = math.inf
    perimeter: float = 0.0
    base_area: float = 0.0
    shaft_limit: float = math.inf
    base_limit: float = math.inf
    spring: float | None = None
    drop: float = 0.0
    shaft_factor: float = 1.0
    base_factor: float = 1.0
    presence: float | None = None

    @property
    def geometry(self) -> tuple[float, ...]:
        """The leading fields, which are all that the ground feels."""
        return self[:8]

    @property
    def stiffnesses(self) -> tuple[float, ...]:
        return self[8:12]
