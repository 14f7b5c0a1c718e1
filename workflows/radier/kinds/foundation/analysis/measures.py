"""How each scalar result follows from the solver's fields, which gives its derivative too.

A `width` of 0 gives the value that is reported. A search softens each maximum over a greater one.
"""

import math

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.foundation.assembly.bodies import ALONG_X, ALONG_Y
from radier_solver.foundation.results import fields
from radier_solver.foundation.results.differentiable import Measure, Peaks
from radier_solver.foundation.results.response import Response

NOTHING = Measure.constant(0.0)


def settlement_max(response: Response, width: float) -> Measure:
    return fields.settlements(response).max(width)


def settlement_min(response: Response, width: float) -> Measure:
    return fields.settlements(response).min(width)


def settlement_differential(response: Response, width: float) -> Measure:
    high, low = settlement_max(response, width), settlement_min(response, width)
    difference = Measure.of(high.value - low.value, (high, np.positive), (low, np.negative))
    peaks = high.peaks and low.peaks and Peaks(1, high.peaks.parts + low.peaks.parts)
    return difference._replace(peaks=peaks)


def settlement_mean(response: Response, width: float) -> Measure:
    def shares(other: Response) -> Floats:
        areas = other.raft.model.meshed.patches.areas
        return np.asarray(areas[None] / areas.sum())

    if response.assembly.raft:
        return fields.patch_sums(response, shares).sum()
    total, count = fields.settlements(response).sum(), len(response.head_settlements)
    return Measure.of(total.value / count, (total, lambda w: w / count))


def tilt(response: Response, width: float) -> Measure:
    return fields.slope(response).norm(width)


def angular_distortion(response: Response, width: float) -> Measure:
    return fields.rotations(response).magnitude(width)


def deflection_ratio(response: Response, width: float) -> Measure:
    if not response.assembly.raft:
        return NOTHING
    if width:
        return fields.deflection_ratios(response).max(width)
    # The value alone can be found without going through every section.
    value = response.raft.deflection_ratio
    return Measure(value, lambda w: fields.deflection_ratios(response).max().pulled(w))


def moment_max(response: Response, width: float) -> Measure:
    return (
        fields.principal_moments(response, True).max(width) if response.assembly.raft else NOTHING
    )


def moment_min(response: Response, width: float) -> Measure:
    return (
        fields.principal_moments(response, False).min(width) if response.assembly.raft else NOTHING
    )


def contact_pressure_max(response: Response, width: float) -> Measure:
    return fields.pressures(response).max(width) if response.assembly.contact else NOTHING


def total_load(response: Response, width: float) -> Measure:
    return fields.field(response, lambda other: other.total_load)


def pile_load_share(response: Response, width: float) -> Measure:
    """The piles' part of the downward load; 0 if the loads balance each other."""
    total, carried = total_load(response, width), fields.downward_loads(response).sum()
    if abs(load := total.value) <= 1e-12 * np.abs(response.state.loading.downward).sum():
        return NOTHING
    share = carried.value / load
    return Measure.of(share, (carried, lambda w: w / load), (total, lambda w: -w * share / load))


def pile_load_max(response: Response, width: float) -> Measure:
    return fields.pile_loads(response).max(width)


def pile_load_min(response: Response, width: float) -> Measure:
    return fields.pile_loads(response).min(width)


def pile_load_magnitude(response: Response, width: float) -> Measure:
    return fields.pile_loads(response).magnitude(width)


def pile_utilisation_max(response: Response, width: float) -> Measure:
    piles = response.piles
    used, capacity = piles.utilisation, np.maximum(piles.capacity_in_use, 1e-12)
    limited = fields.of_piles(
        response, lambda other: np.nan_to_num(other.piles.capacity_in_use, posinf=0.0), None
    )
    by_load = fields.pile_loads(response), lambda w: w * np.sign(piles.loads) / capacity
    return Measure.of(used, by_load, (limited, lambda w: -w * used / capacity)).max(width)


def pile_settlements(response: Response, width: float) -> Measure:
    return fields.port_movements(response, np.arange(len(response.piles.loads)))


def pile_deflection_max(response: Response, width: float) -> Measure:
    first = len(response.head_loads) * np.array([ALONG_X, ALONG_Y])
    sways = fields.port_movements(response, np.arange(len(response.piles.loads))[:, None] + first)
    return sways.norm().max(width)


def pile_moment_max(response: Response, width: float) -> Measure:
    return fields.section_forces(response, slice(4, 6)).norm().max(width)


def pile_shear_max(response: Response, width: float) -> Measure:
    return fields.section_forces(response, slice(1, 3)).norm().max(width)


def factor_of_safety(response: Response, width: float) -> Measure:
    return fields.load_factor(response)


def collapse_load(response: Response, width: float) -> Measure:
    """The size of the resultant force at collapse."""
    factor = fields.load_factor(response)
    if factor.value == math.inf:
        return factor
    force = fields.field(response, lambda other: other.state.loading.force)
    parts = (factor, lambda w: w * force.value), (force, lambda w: w * factor.value)
    return Measure.of(force.value * factor.value, *parts)
