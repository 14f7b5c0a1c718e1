"""Loads over factored resistances: of each pile, and of the whole foundation."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from radier.kinds.foundation.analysis import measures
from radier.kinds.foundation.analysis.solution import Solution
from radier.kinds.foundation.build.excavation import water_pressure
from radier.kinds.foundation.build.strength import (
    has_block_check,
    has_overall_check,
    has_pile_factors,
)
from radier.kinds.foundation.design.block_failure import PileBlock, bearing_resistance, pile_rows
from radier.kinds.foundation.results.reading import Measured, MeasuredWithStudy, group, has_shafts
from radier.kinds.foundation.schema.design import PileFactors, factors_of
from radier.kinds.foundation.schema.excavation import WATER_CASE
from radier.kinds.foundation.study import Study
from radier_solver.arrays import Floats
from radier_solver.foundation.model import AreaLoad, Foundation
from radier_solver.foundation.results import fields
from radier_solver.foundation.results.differentiable import Functional, Measure
from radier_solver.foundation.results.response import Response

_Resistance = Callable[[PileFactors, Response], Floats]


def _in_compression(factors: PileFactors, response: Response) -> Floats:
    shaft, whole = response.piles.capacities
    return np.asarray(shaft / factors.shaft + (whole - shaft) / factors.base)


def _in_tension(factors: PileFactors, response: Response) -> Floats:
    return np.asarray(response.piles.capacities[0] / (factors.tension or factors.shaft))


def _of_piles(resistance: _Resistance, s: Solution) -> Measure:
    return fields.of_piles(s.response, partial(resistance, factors_of(s.model.study.design)), None)


def _upright(resistance: _Resistance, s: Solution) -> Measure:
    """The vertical part of all the piles' resistance; none if they have no factors."""
    if not has_pile_factors(s.model.study):
        return measures.NOTHING
    each, cosines = _of_piles(resistance, s), np.cos([pile.rake for pile in s.model.piles])
    return Measure.of(each.value @ cosines, (each, lambda w: w * cosines))


def _plus(one: Measure, other: Measure, times: float = 1.0) -> Measure:
    parts = (one, np.positive), (other, partial(np.multiply, times))
    return Measure.of(one.value + times * other.value, *parts)


def _over(demand: Measure, resistance: Measure) -> Measure:
    """With no resistance the ratio is infinite, unless there is no demand either."""
    resists = resistance.value > 1e-9
    rate = np.divide(1.0, resistance.value, out=np.zeros(np.shape(resists)), where=resists)
    ratio = demand.value * rate
    parts = (demand, lambda w: w * rate), (resistance, lambda w: -w * ratio * rate)
    return Measure.of(np.where(resists | (demand.value < 1e-6), ratio, math.inf)[()], *parts)


def _is_dragged(study: Study) -> bool:
    return has_pile_factors(study) and bool(study.ground_movement) and has_shafts(study)


def _drag(response: Response, width: float) -> Measure:
    """The greatest axial force less that at the head. Its slope holds the neutral plane still."""
    supports, stride = response.assembly.supports, response.assembly.supports.piles.components
    segments = supports.piles.segments

    def rows(weights: Floats) -> Floats:
        shed, on_sites = response.piles.site_forces[::stride], np.zeros(len(supports.piles.owner))
        for pile, weight in enumerate(weights):
            own = segments.sites_of(pile)
            above = int(np.cumsum([0.0, *shed[own]]).argmin())
            on_sites[::stride][own][:above] = -weight
        return supports.from_sites(on_sites)

    return fields.of_piles(
        response, lambda r: np.maximum(r.piles.greatest_forces - r.piles.loads, 0.0), rows
    )


def _pile_ratios(s: Solution, width: float) -> Measure:
    """The greater of each pile's ratios in compression and in tension.

    Friction that drags a pile down adds to its load, and is lost from its shaft's resistance.
    """
    loads = pushed = fields.pile_loads(s.response)
    resistance = _of_piles(_in_compression, s)
    if _is_dragged(s.model.study):
        drag, factor = _drag(s.response, width), factors_of(s.model.study.design).shaft
        pushed, resistance = _plus(loads, drag), _plus(resistance, drag, -1 / factor)
    down = _over(pushed, resistance)
    up = _over(Measure.of(-loads.value, (loads, np.negative)), _of_piles(_in_tension, s))
    pulled = up.value > down.value
    parts = (down, lambda w: w * ~pulled), (up, lambda w: w * pulled)
    return Measure.of(np.maximum(down.value, up.value), *parts)


def _downward(s: Solution) -> Measure:
    total = measures.total_load(s.response, 0.0)
    return total if total.value > 0 else measures.NOTHING


def _overall(s: Solution, width: float) -> Measure:
    area = s.model.plan.outline.area if s.model.plan.outline else 0.0
    pressure = partial(bearing_resistance, s.model.study)
    raft = fields.field(s.response, lambda r: area * pressure(r.assembly.foundation))
    return _over(_downward(s), _plus(_upright(_in_compression, s), raft))


def _uplift(s: Solution, width: float) -> Measure:
    """The upward pressures, and any load case that is upward as a whole.

    Wind lifts some columns as it loads others, which is no uplift of the foundation.
    """
    lifts = {(each.case, each.pressure) for each in s.model.study.loads if (each.pressure or 0) < 0}
    lifts.add((WATER_CASE, -water_pressure(s.model.study)))
    numbers: dict[tuple[str, bool], int] = {}
    sets = [
        numbers.setdefault((case, type(shape) is AreaLoad and (case, size) in lifts), len(numbers))
        for case, shape, size in s.model.unit_loads
    ]

    def read(response: Response) -> float:
        sums = np.bincount(np.array(sets, dtype=int), response.state.loading.downward)
        return float(-sums[sums < -1e-9 * response.state.loading.gross_load].sum()) + 0.0

    return fields.field(s.response, read)


def _flotation(s: Solution, width: float) -> Measure:
    uplift = _uplift(s, width)
    weight = _plus(measures.total_load(s.response, width), uplift)
    return _over(uplift, _plus(weight, _upright(_in_tension, s)))


def _block_failure(s: Solution, width: float) -> Measure:
    study, foundation = s.model.study, s.model.foundation
    piles = pile_rows(study, foundation)
    block = PileBlock.of(study, piles)

    def resisted(rows: Floats, on: Foundation) -> float:
        return block.weakest(rows, on).resistance(study, on)

    resistance = resisted(piles, foundation)

    def change(weight: float, other: Response) -> Floats:
        """By each pile's doing, and then by the ground's."""
        varied, changes = other.assembly.foundation, np.zeros(len(piles) + 1)
        moved = pile_rows(study, varied)
        for pile in np.union1d(block.corners, block.shortest):
            if (moved[pile] != piles[pile]).any():
                one = np.where(np.arange(len(piles))[:, None] == pile, moved, piles)
                changes[pile] = resisted(one, foundation) - resistance
        changes[-1] = resisted(piles, varied) - resistance
        return weight * changes

    return _over(_downward(s), Measure(resistance, lambda w: [Functional({}, partial(change, w))]))


# fmt: off
READINGS = [
    *group(
        (),
        ("pile_design_ratio_max", "1", "greatest pile load over its factored resistance",
         MeasuredWithStudy(lambda s, width: _pile_ratios(s, width).max(width))),
        applies=has_pile_factors,
    ),
    *group(
        (),
        ("overall_design_ratio", "1", "total load over the factored resistance of piles and raft",
         MeasuredWithStudy(_overall)),
        applies=has_overall_check,
    ),
    *group(
        (),
        ("block_failure_ratio", "1", "total load over the factored resistance of the pile block",
         MeasuredWithStudy(_block_failure)),
        applies=has_block_check,
    ),
    *group(
        (),
        ("uplift_load", "kN", "total of the loads that lift the foundation",
         MeasuredWithStudy(_uplift)),
        ("flotation_ratio", "1", "uplift over the weight and the piles' resistance in tension",
         MeasuredWithStudy(_flotation)),
        applies=lambda study: study.design and study.raft,
    ),
    *group(
        ("pile",),
        ("pile_resistance", "kN", "factored resistance in compression",
         lambda s: _of_piles(_in_compression, s).value),
        ("pile_tension_resistance", "kN", "factored resistance in tension",
         lambda s: _of_piles(_in_tension, s).value),
        loaded=False, applies=has_pile_factors,
    ),
    *group(
        ("pile",),
        ("pile_drag", "kN", "load that the ground adds to the pile below its head",
         Measured(_drag)),
        applies=_is_dragged,
    ),
    *group(
        ("pile",),
        ("pile_design_ratio", "1", "pile load over its factored resistance, in either direction",
         MeasuredWithStudy(_pile_ratios)),
        applies=has_pile_factors,
    ),
]
# fmt: on
