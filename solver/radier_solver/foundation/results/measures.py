"""The scalar results, each with its derivative. A `width` of 0 gives the value that is reported."""

import math

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.foundation.results import fields
from radier_solver.foundation.results.differentiable import Measure
from radier_solver.foundation.results.raft import RaftResponse
from radier_solver.foundation.results.response import Response

NOTHING = Measure.constant(0.0)


def settlement_max(response: Response, width: float) -> Measure:
    return fields.settlements(response).max(width)


def settlement_min(response: Response, width: float) -> Measure:
    return fields.settlements(response).min(width)


def settlement_differential(response: Response, width: float) -> Measure:
    return settlement_max(response, width).less(settlement_min(response, width))


def settlement_mean(response: Response, width: float) -> Measure:
    if not (raft := response.raft):
        heads = fields.settlements(response)
        count = len(heads.value)
        return Measure.of(heads.value.mean(), (heads, lambda w: np.full(count, w / count)))
    areas, means = raft.model.meshed.patches.areas, raft.model.meshed.patch_means
    return Measure.of(
        raft.mean_settlement, (fields.deflection(raft), lambda w: w / areas.sum() * areas @ means)
    )


def tilt(response: Response, width: float) -> Measure:
    return fields.slope(response).norm(width)


def angular_distortion(response: Response, width: float) -> Measure:
    if not (raft := response.raft):
        return Measure(response.rotations, None).magnitude(width)

    def on_gauges(weights: Floats) -> Floats:
        sections, gauges = raft.gauges.sections, np.zeros(len(raft.gauged))
        chords = slice(sections.station_count, len(sections.points))
        gauges[chords] = np.concatenate([-weights / sections.spans, weights / sections.spans])
        return gauges

    tilting = fields.slope(response), lambda w: -on_gauges(w) @ raft.gauges.places
    return Measure.of(raft.rotations, (fields.settlements(response), on_gauges), tilting).magnitude(
        width
    )


def deflection_ratio(response: Response, width: float) -> Measure:
    if not (raft := response.raft):
        return NOTHING
    if width:
        return _deflection_ratios(response, raft).max(width)
    # The value alone can be found without going through every section.
    return Measure(
        raft.deflection_ratio, lambda w: _deflection_ratios(response, raft).max().pulled(w)
    )


def _deflection_ratios(response: Response, raft: RaftResponse) -> Measure:
    ratios, best = raft.gauges.sections.deflection_ratios(raft.gauged)

    def on_gauges(weights: Floats) -> Floats:
        where, rates = raft.gauges.sections.deflection_rates(raft.gauged, best)
        return np.bincount(
            where.ravel(), (weights[:, None] * rates).ravel(), len(raft.gauged)
        ).astype(float)

    return Measure.of(ratios, (fields.settlements(response), on_gauges))


def total_load(response: Response, width: float) -> Measure:
    return fields.of_foundation(response.total_load, lambda other, w: w * other.total_load)


def pile_load_share(response: Response, width: float) -> Measure:
    """The piles' part of the downward load; 0 if the loads balance each other."""
    total, count = response.total_load, response.assembly.unknowns.pile_count
    if abs(total) <= 1e-12 * np.abs(response.state.loading.downward).sum():
        return NOTHING

    def row(other: Response, weight: Floats) -> Floats:
        kinematics = other.assembly.kinematics
        on_supports = kinematics.transfer @ (weight * (np.arange(len(kinematics.ports)) < count))
        return np.pad(on_supports, (other.assembly.unknowns.patch_count, 0))

    carried = fields.of_forces(response, response.head_loads[:count].sum(), row)
    share, load = carried.value / total, total_load(response, width)
    return Measure.of(share, (carried, lambda w: w / total), (load, lambda w: -w * share / total))


def pile_load_max(response: Response, width: float) -> Measure:
    return fields.pile_loads(response).max(width)


def pile_load_min(response: Response, width: float) -> Measure:
    return fields.pile_loads(response).min(width)


def pile_load_magnitude(response: Response, width: float) -> Measure:
    return fields.pile_loads(response).magnitude(width)


def pile_utilisation_max(response: Response, width: float) -> Measure:
    piles = response.piles
    used, capacity = piles.utilisation, np.maximum(piles.capacity_in_use, 1e-12)

    def capacities(other: Response, weights: Floats) -> Floats:
        return np.append(weights * np.nan_to_num(other.piles.capacity_in_use, posinf=0.0), 0.0)

    by_load = fields.pile_loads(response), lambda w: w * np.sign(piles.loads) / capacity
    by_capacity = fields.of_foundation(capacity, capacities), lambda w: -w * used / capacity
    return Measure.of(used, by_load, by_capacity).max(width)


def pile_deflection_max(response: Response, width: float) -> Measure:
    return fields.sways(response).norm().max(width)


def pile_moment_max(response: Response, width: float) -> Measure:
    return fields.section_forces(response, slice(4, 6)).norm().max(width)


def pile_shear_max(response: Response, width: float) -> Measure:
    return fields.section_forces(response, slice(1, 3)).norm().max(width)


def factor_of_safety(response: Response, width: float) -> Measure:
    """The collapse mechanism is stationary, so the factor changes only by the work done on it: by
    the forces at collapse, which grow with their bounds, less that of the load."""
    (factor, mechanism, forces), limits = response.state.loading.collapse, response.assembly.limits
    if not limits or factor == math.inf:
        return Measure.constant(factor)

    def work(other: Response, weight: Floats) -> Floats:
        assembly, varied = other.assembly, other.assembly.limits
        assert varied
        old, new = (
            np.where(each.grouped, each.capacity, np.where(forces < 0, each.lower, each.upper))
            for each in (limits, varied)
        )
        growth = np.divide(new, old, out=np.ones(len(old)), where=np.isfinite(old) & (old != 0))
        shares = assembly.unknowns.by_pile(
            forces * growth * (assembly.kinematics.modes @ mechanism)
        )
        shares[-1] -= factor * other.state.loading.resultant @ mechanism
        return weight * shares

    return fields.of_foundation(factor, work)


def collapse_load(response: Response, width: float) -> Measure:
    """The size of the resultant force at collapse."""
    factor, size = factor_of_safety(response, width), response.state.loading.force
    force = fields.of_foundation(size, lambda other, w: w * other.state.loading.force)
    if factor.value == math.inf:
        return factor
    return Measure.of(
        size * factor.value, (factor, lambda w: w * size), (force, lambda w: w * factor.value)
    )


def moment_max(response: Response, width: float) -> Measure:
    return fields.principal_moments(response.raft, True).max(width) if response.raft else NOTHING


def moment_min(response: Response, width: float) -> Measure:
    return fields.principal_moments(response.raft, False).min(width) if response.raft else NOTHING


def contact_pressure_max(response: Response, width: float) -> Measure:
    if not ((raft := response.raft) and raft.model.touches_ground):
        return NOTHING
    supports = (0, len(response.assembly.unknowns.owner))
    return fields.of_forces(
        response, raft.averaged_pressure, lambda _, w: np.pad(w @ raft.pressure_average, supports)
    ).max(width)
