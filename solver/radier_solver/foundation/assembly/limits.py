"""The limits on all of a foundation's unknown forces: lift-off, bearing, shafts and bases."""

import math

import numpy as np

from radier_solver.contact.limits import Limits
from radier_solver.foundation.assembly.supports import Supports
from radier_solver.mesh.patches import Patches


def limits_of(supports: Supports, patches: Patches | None, with_interface: bool) -> Limits | None:
    """None if the problem is linear. Without the interface, only its axial strength counts."""
    foundation = supports.foundation
    lifts = bool(foundation.raft and foundation.raft.contact == "unilateral")
    if not (lifts or foundation.can_slip):
        return None
    lower, upper = supports.bounds
    count = len(patches.areas) if patches else 0
    if patches and foundation.raft:
        lower = np.concatenate([np.full(count, 0.0 if lifts else -math.inf), lower])
        upper = np.concatenate([patches.areas * foundation.raft.bearing_limit, upper])
    if not (lifts or np.isfinite(upper).any()):
        return None
    box, interface = Limits.box(lower.copy(), upper.copy()), foundation.ground.interface
    return _with_sites(box, supports, count) if interface and with_interface else box


def _with_sites(box: Limits, supports: Supports, first: int) -> Limits:
    """The components of each site yield together. The piles' unknowns start at `first`."""
    resistance, capacities = supports.resistance, supports.resistance.capacities()
    limited = np.isfinite(capacities)
    site, where = limited.nonzero()[0], first + np.flatnonzero(limited)
    capacity = capacities[limited]
    strong = capacity > 0
    box.upper[where] = np.where(strong, math.inf, 0.0)
    box.lower[where] = -box.upper[where]
    sites, box.site[where[strong]] = np.unique(site[strong], return_inverse=True)
    box.capacity[where[strong]] = capacity[strong]
    shear, _, gain = resistance.interface[:, sites]  # a slip of s adds gain × s to the shear
    scale = shear**2 * resistance.areas[sites]
    hardening = np.divide(gain, scale, out=np.zeros(len(sites)), where=scale > 0)
    return Limits(box.lower, box.upper, box.site, box.capacity, hardening)
