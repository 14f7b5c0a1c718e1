"""The limits on all of a foundation's unknown forces: lift-off, bearing, shafts and bases."""

import math
from dataclasses import replace

import numpy as np

from radier_solver.contact.limits import Friction, Limits
from radier_solver.foundation.assembly.contact import ContactBasis
from radier_solver.foundation.assembly.supports import Supports


def limits_of(
    supports: Supports, contact: ContactBasis | None, with_interface: bool
) -> Limits | None:
    """None if the problem is linear. Without the interface, only its axial strength counts."""
    foundation, raft = supports.foundation, supports.foundation.raft
    lifts = bool(raft and raft.contact == "unilateral")
    if not foundation.has_limits:
        return None
    (lower, upper), friction = supports.bounds, None
    if contact and raft:
        lower = np.append(np.full(len(contact.directions), -math.inf), lower)
        upper = np.append(np.full(len(contact.directions), math.inf), upper)
        lower[: contact.count] = 0.0 if lifts else -math.inf
        upper[: contact.count] = contact.patches.areas * raft.bearing_limit
        if raft.friction and (lifts or raft.slides):
            friction = Friction(raft.friction, contact.count)
    if not (lifts or friction or np.isfinite(upper).any()):
        return None
    box = replace(Limits.box(lower.copy(), upper.copy()), friction=friction)
    first, interface = len(lower) - len(supports.head_of), foundation.ground.interface
    return _with_sites(box, supports, first) if interface and with_interface else box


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
    return replace(box, hardening=hardening)
