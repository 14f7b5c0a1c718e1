"""The settlement of each column, and the movement of each building on the raft."""

from collections.abc import Callable
from functools import partial

import numpy as np
import shapely

from radier.kinds.foundation.analysis.solution import Solution
from radier.kinds.foundation.build.blocks import Block, Blocks
from radier.kinds.foundation.build.columns import has_columns
from radier.kinds.foundation.results.reading import MeasuredWithStudy, group
from radier_solver.arrays import Floats, Ints
from radier_solver.foundation.results import fields
from radier_solver.foundation.results.differentiable import Measure

_OfBlock = Callable[[Solution, Block, Measure, float], Measure]


def _places(s: Solution) -> Floats:
    return np.array([column.at for column in s.model.columns])


def column_settlements(s: Solution, width: float = 0.0) -> Measure:
    """A frame's bases move as their footprints do; a point load's is read at its middle."""
    assembly, frame, parts = s.response.assembly, s.model.study.frame, []
    if bases := len(frame.supports) if frame else 0:
        first = assembly.kinematics.ports.first_column
        ports = first + assembly.foundation.freedoms * np.arange(bases)
        parts.append((fields.port_movements(s.response, ports), lambda w: w[:bases]))
    if places := s.model.plan.local(column.at for column in s.model.columns[bases:]):
        read = fields.settlements_at(s.response, np.array(places), "columns")
        parts.append((read, lambda w: w[bases:]))
    return Measure.of(np.concatenate([part.value for part, _ in parts]), *parts)


def _at_points(s: Solution) -> Measure:
    """The settlement at every point of the blocks."""
    count = len(s.model.columns)
    others = fields.settlements_at(s.response, s.model.blocks.points[count:], "blocks")
    if not count:
        return others
    columns = column_settlements(s)
    parts = (columns, lambda w: w[:count]), (others, lambda w: w[count:])
    return Measure.of(np.append(columns.value, others.value), *parts)


def _taken(measure: Measure, chosen: Ints) -> Measure:
    spread = partial(np.bincount, chosen, minlength=len(measure.value))
    return Measure.of(measure.value[chosen], (measure, lambda w: spread(w).astype(float)))


def _stacked(measures: list[Measure]) -> Measure:
    parts = ((each, partial(np.take, indices=i, axis=0)) for i, each in enumerate(measures))
    return Measure.of(np.array([each.value for each in measures]), *parts)


def _settlement(s: Solution, block: Block, settled: Measure, width: float) -> Measure:
    """The raft's own gauges count too, so that a block as large as the raft has its peak."""
    read = (settled, s.model.blocks.points), (fields.settlements(s.response), s.raft.gauges.places)
    within = (
        _taken(measure, np.flatnonzero(shapely.intersects_xy(block.region, *points.T)))
        for measure, points in read
    )
    return _stacked([each.max(width) for each in within if each.value.size]).max(width)


def _slope(s: Solution, block: Block, settled: Measure, width: float) -> Measure:
    own = _taken(settled, block.stations)
    return Measure.of(block.fit @ own.value, (own, lambda w: w @ block.fit))


def _tilt(s: Solution, block: Block, settled: Measure, width: float) -> Measure:
    return _slope(s, block, settled, width).norm(width)


def _distortion(s: Solution, block: Block, settled: Measure, width: float) -> Measure:
    slope = _slope(s, block, settled, width)
    return _rotations(s.model.blocks, block.pairs, settled, slope).magnitude(width)


def _between(s: Solution, width: float) -> Measure:
    blocks, level = s.model.blocks, Measure.constant(np.zeros(2))
    return _rotations(blocks, blocks.junctions, _at_points(s), level).magnitude(width)


def _rotations(blocks: Blocks, pairs: Ints, settled: Measure, slope: Measure) -> Measure:
    directions, lengths = blocks.chords(pairs)

    def on_points(weights: Floats) -> Floats:
        signed = np.outer(weights / lengths, [1, -1]).ravel()
        return np.bincount(pairs.ravel(), signed, len(blocks.points)).astype(float)

    values = blocks.rotations(pairs, settled.value, slope.value)
    return Measure.of(values, (settled, on_points), (slope, lambda w: -w @ directions))


def _each(of_block: _OfBlock, s: Solution, width: float) -> Measure:
    settled = _at_points(s)
    return _stacked([of_block(s, block, settled, width) for block in s.model.blocks.each])


def _by_block(of_block: _OfBlock) -> MeasuredWithStudy:
    return MeasuredWithStudy(partial(_each, of_block))


def _greatest(of_block: _OfBlock) -> MeasuredWithStudy:
    return MeasuredWithStudy(lambda s, width: _each(of_block, s, width).max(width))


def _along(axis: int) -> MeasuredWithStudy:
    unit = np.eye(2)[axis]

    def measure(s: Solution, width: float) -> Measure:
        slopes = _each(_slope, s, width)
        return Measure.of(slopes.value @ unit, (slopes, lambda w: np.outer(w, unit)))

    return MeasuredWithStudy(measure)


# fmt: off
COLUMN_PLACES = group(
    ("column",),
    ("column_x", "m", "column x", lambda s: _places(s)[:, 0]),
    ("column_y", "m", "column y", lambda s: _places(s)[:, 1]),
    loaded=False, applies=has_columns,
)
COLUMN_SETTLEMENT = group(
    ("column",),
    ("column_settlement", "m", "settlement of the column's base",
     MeasuredWithStudy(column_settlements)),
    applies=has_columns,
)
READINGS = [
    *group(
        (),
        ("block_settlement_max_max", "m", "greatest settlement of any block",
         _greatest(_settlement)),
        ("block_tilt_max", "rad", "greatest tilt of any block", _greatest(_tilt)),
        ("block_distortion_max", "rad", "greatest distortion within any block",
         _greatest(_distortion)),
        ("junction_distortion_max", "rad",
         "greatest rotation between neighbouring columns of different blocks",
         MeasuredWithStudy(_between)),
        applies=lambda study: study.output.blocks,
    ),
    *group(
        ("block",),
        ("block_area", "m2", "area of the raft under the block",
         lambda s: [block.area for block in s.model.blocks.each]),
        loaded=False, applies=lambda study: study.output.blocks,
    ),
    *group(
        ("block",),
        ("block_settlement_max", "m", "greatest settlement of the raft under the block",
         _by_block(_settlement)),
        ("block_tilt", "rad", "slope of the plane that best fits the block's columns",
         _by_block(_tilt)),
        ("block_distortion", "rad",
         "greatest rotation between neighbouring columns, less the block's tilt",
         _by_block(_distortion)),
        ("block_slope_x", "rad", "growth of that plane's settlement along x", _along(0)),
        ("block_slope_y", "rad", "growth of that plane's settlement along y", _along(1)),
        applies=lambda study: study.output.blocks,
    ),
]
# fmt: on
