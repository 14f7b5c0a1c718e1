"""The limits on all of a foundation's unknown forces."""

import math

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.contact.strength import Strength
from radier_solver.foundation.coupling import Coupling

Bounds = tuple[Floats, Floats]


def bounds_of(coupling: Coupling) -> Bounds | None:
    """On each force by itself; None if the problem is linear."""
    supports, bedded = coupling.supports, coupling.bedded
    lifts = bedded is not None and bedded.raft.contact == "unilateral"
    if not (lifts or supports.limited or (bedded and bedded.raft.bearing_limit < math.inf)):
        return None
    lower, upper = supports.limits
    if bedded:
        areas = bedded.meshed.patches.areas
        lower = np.concatenate([np.full(len(areas), 0.0 if lifts else -math.inf), lower])
        upper = np.concatenate([areas * bedded.raft.bearing_limit, upper])
    return (lower, upper) if lifts or np.isfinite(upper).any() else None


def strength_of(coupling: Coupling, bounds: Bounds | None) -> Strength:
    """The same for loading in steps, with each segment of a pile as a site."""
    count, supports = len(coupling.links.modes), coupling.supports
    lower, upper = np.array(bounds or np.full((2, count), [[-math.inf], [math.inf]]))
    site, capacity, hardening = np.full(count, -1), np.ones(count), np.empty(0)
    if supports.embedded and bounds:
        segment, slipping = supports.yielding()
        limited = np.isfinite(slipping)
        where = coupling.patch_count + np.flatnonzero(limited)
        segment, slipping = segment[limited], slipping[limited]
        strong = slipping > 0
        upper[where] = np.where(strong, math.inf, 0.0)
        lower[where] = -upper[where]
        sites, site[where[strong]] = np.unique(segment[strong], return_inverse=True)
        capacity[where[strong]] = slipping[strong]
        shear, _, gain = supports.resistance.interface[:, sites]
        # A slip of s, which the equations hold times the modulus, adds gain × s to the shear.
        scale = shear**2 * supports.resistance.areas[sites] * coupling.foundation.ground.modulus
        hardening = np.divide(gain, scale, out=np.zeros(len(sites)), where=scale > 0)
    return Strength(lower, upper, site, capacity, hardening)
