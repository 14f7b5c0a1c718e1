"""Smooth stand-ins for the scalar results, with their derivatives by the solution.

A maximum becomes width × log Σ exp(value / width), which tends to it as the width shrinks.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.foundation.raft_response import RaftResponse
from radier_solver.foundation.response import Response


@dataclass(frozen=True, eq=False)
class Measure:
    """A value, and its partial derivatives by the forces, the plate's state, the bodies'
    movements, the lower and upper bounds on the supports' forces, and the piles' positions."""

    value: float
    by_forces: Floats | float = 0.0
    by_bending: Floats | float = 0.0
    by_rigid: Floats | float = 0.0
    by_limits: Floats | float = 0.0
    by_position: Floats | float = 0.0


def soft_max(values: Floats, width: float) -> tuple[float, Floats]:
    """And its derivative by each value. A negative width gives the soft minimum."""
    scaled = values / width
    peak = scaled.max()
    weights = np.exp(np.maximum(scaled - peak, -60.0))
    total = weights.sum()
    return width * (peak + math.log(total)), weights / total


def _soft_magnitude(values: Floats, width: float) -> tuple[float, Floats]:
    value, weights = soft_max(np.concatenate([values, -values]), width)
    return value, weights[: len(values)] - weights[len(values) :]


def _raft(response: Response) -> RaftResponse:
    assert response.raft
    return response.raft


def _of_settlement(
    raft: RaftResponse, value: float, gauges: Floats | None = None, patches: Floats | None = None
) -> Measure:
    """From derivatives by the settlement at the gauges, and by that of the patches."""
    shapes = np.zeros(len(raft.bending))
    for weights, rows in ((gauges, raft.gauges.rows), (patches, raft.stages.meshed.patch_means)):
        if weights is not None:
            shapes += weights @ rows
    bending = raft.stages.raft.compliance * (shapes @ raft.stages.plate.coefficients)
    return Measure(value, by_bending=bending, by_rigid=shapes @ raft.rigid_shapes)


def _settlement(response: Response, width: float) -> Measure:
    return _of_settlement(_raft(response), *soft_max(response.settlements, width))


def _differential(response: Response, width: float) -> Measure:
    (high, up), (low, down) = (soft_max(response.settlements, w) for w in (width, -width))
    return _of_settlement(_raft(response), high - low, up - down)


def _mean(response: Response, width: float) -> Measure:
    areas = _raft(response).stages.meshed.patches.areas
    return _of_settlement(_raft(response), response.mean_settlement, patches=areas / areas.sum())


def _tilt(response: Response, width: float) -> Measure:
    raft, value = _raft(response), math.hypot(response.tilt, width)
    return _of_settlement(raft, value, patches=response.slope / value @ raft.plane_fit[1:])


def _distortion(response: Response, width: float) -> Measure:
    raft = _raft(response)
    sections, gauges = raft.gauges.sections, np.zeros(len(raft.gauged))
    value, weights = _soft_magnitude(raft.rotations, width)
    chords = slice(sections.station_count, len(sections.points))
    gauges[chords] = np.concatenate([-weights / sections.spans, weights / sections.spans])
    return _of_settlement(raft, value, gauges, -(gauges @ raft.gauges.places) @ raft.plane_fit[1:])


def _deflection(response: Response, width: float) -> Measure:
    raft = _raft(response)
    ratios, best = raft.gauges.sections.deflection_ratios(raft.gauged)
    value, weights = soft_max(ratios, width)
    where, rates = raft.gauges.sections.deflection_rates(raft.gauged, best)
    gauges = np.bincount(where.ravel(), (weights[:, None] * rates).ravel(), len(raft.gauged))
    return _of_settlement(raft, value, np.asarray(gauges, dtype=float))


def _by_heads(response: Response, weights: Floats) -> Floats:
    """Derivatives by the piles' loads, as derivatives by every force."""
    supports = response.coupling.supports
    heads = np.pad(weights, (0, len(supports.heads) + 1 - len(weights)))
    return np.pad(heads[supports.head_of], (response.coupling.patch_count, 0))


def _pile_load(response: Response, width: float) -> Measure:
    value, weights = soft_max(response.pile_loads, width)
    return Measure(value, _by_heads(response, weights))


def _share(response: Response, width: float) -> Measure:
    weights = np.full(len(response.pile_loads), 1 / (response.total_load or math.inf))
    return Measure(response.pile_load_share, _by_heads(response, weights))


def _utilisation(response: Response, width: float) -> Measure:
    loads, used = response.pile_loads, response.pile_utilisation
    value, weights = soft_max(used, width)
    weights = weights / np.maximum(np.where(loads < 0, *response.pile_capacities), 1e-12)
    sides = (weights * used * (loads < 0), -weights * used * (loads >= 0))
    limits = np.array(
        [_by_heads(response, side)[response.coupling.patch_count :] for side in sides]
    )
    return Measure(value, _by_heads(response, weights * np.sign(loads)), by_limits=limits)


def _safety(response: Response, width: float) -> Measure:
    """The work of the limits on the collapse mechanism, which is stationary."""
    coupling, (factor, mechanism, forces) = response.coupling, response.loaded.collapse
    links, count = coupling.links, len(response.pile_loads)
    slip = links.modes[coupling.patch_count :] @ mechanism
    limits = np.array([np.minimum(slip, 0), np.maximum(slip, 0)])
    slopes = links.movements(mechanism).reshape(-1, 3)[:, 1:] / links.bodies.sizes[:, None]
    slopes = slopes[links.bodies.holding(coupling.supports.heads[:count, :2])]
    loads = coupling.port_forces(forces)[:count, None]
    return Measure(factor, by_limits=limits, by_position=loads * slopes)


def _moment(response: Response, width: float) -> Measure:
    raft, sign = _raft(response), math.copysign(1, width)
    value, weights = soft_max(raft.principal_moments[int(width > 0)], width)
    xx, yy, xy = raft.moments.T
    radius = sign * np.maximum(np.hypot((xx - yy) / 2, xy), 1e-300)
    lean = (xx - yy) / (4 * radius)
    nodal = weights[:, None] * np.column_stack([0.5 + lean, 0.5 - lean, xy / radius])
    corners = raft.stages.meshed.recovery.values.T @ nodal
    return Measure(value, by_bending=corners.ravel() @ raft.stages.plate.moments)


def _pressure(response: Response, width: float) -> Measure:
    raft = _raft(response)
    if not raft.stages.touches_ground:
        return Measure(0.0)
    value, weights = soft_max(raft.averaged_pressure, width)
    supports = len(response.coupling.supports.head_of)
    return Measure(value, np.pad(weights @ raft.pressure_average, (0, supports)))


MEASURES: dict[str, Callable[[Response, float], Measure]] = {
    "settlement_max": _settlement,
    "settlement_min": lambda response, width: _settlement(response, -width),
    "settlement_mean": _mean,
    "settlement_differential": _differential,
    "tilt": _tilt,
    "angular_distortion": _distortion,
    "deflection_ratio": _deflection,
    "pile_load_share": _share,
    "pile_load_max": _pile_load,
    "pile_load_min": lambda response, width: _pile_load(response, -width),
    "pile_utilisation_max": _utilisation,
    "factor_of_safety": _safety,
    "moment_max": _moment,
    "moment_min": lambda response, width: _moment(response, -width),
    "contact_pressure_max": _pressure,
}
