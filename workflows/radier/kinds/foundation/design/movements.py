"""The checks of the limits in [design], and the columns between which distortion is greatest."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from radier.kinds.design_check import Check, Value
from radier.kinds.foundation.build.blocks import blocks_of
from radier.kinds.foundation.design.limit_states import governing
from radier.kinds.foundation.study import Study
from radier.kinds.kind import COMBINATION
from radier.study.limits import bounds_of

if TYPE_CHECKING:
    import xarray as xr

_OF_BLOCKS = ("block_settlement_max_max", "block_tilt_max", "block_distortion_max")
JUNCTION = "junction_distortion_max"
_BETWEEN_COLUMNS = ("block_distortion", JUNCTION)


class Pair(NamedTuple):
    """The neighbours between which a block distorts most; `block` is None between blocks.

    There are no `columns` where a block is measured on a grid.
    """

    block: str | None
    combination: str
    distortion: float
    columns: tuple[str, ...]


def limit_checks(study: Study, result: "xr.Dataset") -> Iterator[Check]:
    """A limit on the greatest of all blocks is checked for each block."""
    limits = study.design.limits if study.design else {}
    known = {name: limit for name, limit in limits.items() if name in result}
    for bound in bounds_of(known, {name: result[name].attrs for name in known}, "design.limits"):
        name, parts = bound.name, {"": result}
        if name in _OF_BLOCKS and bound.sign > 0:
            name = name.removesuffix("_max")
            parts = {block: result.sel(block=block) for block in study.output.blocks}
        for block, part in parts.items():
            combination, own = governing(part, name, bound.combinations, bound.sign, bound.times)
            value, attributes = float(own[name]), result[name].attrs
            lesser, greater = (value, bound.value)[:: bound.sign]
            if bound.value < 0 or (bound.value == 0 and bound.sign < 0):
                lesser, greater = -greater + 0.0, -lesser + 0.0  # as sizes, for hogging or tension
            columns = _columns(study, own, block or None) if name in _BETWEEN_COLUMNS else ()
            yield Check(
                "Limits",
                ", ".join(filter(None, [block, " to ".join(columns)])),
                combination if COMBINATION in result[name].dims else "",
                f"{name} {'≤' if bound.sign > 0 else '≥'} limit",
                (
                    Value(name, value, attributes["units"], attributes["long_name"]),
                    Value("limit", bound.value, attributes["units"]),
                ),
                lesser,
                greater,
                attributes["units"],
                result=name,
            )


def governing_pairs(study: Study, result: "xr.Dataset") -> Iterator[Pair]:
    """For each block, and then between blocks, in the worst of the service combinations."""
    if "block_distortion" not in result:
        return
    for block in study.output.blocks:
        combination, own = governing(result.sel(block=block), "block_distortion")
        yield Pair(block, combination, float(own["block_distortion"]), _columns(study, own, block))
    if len(blocks_of(study).junctions):
        combination, own = governing(result, JUNCTION)
        yield Pair(None, combination, float(own[JUNCTION]), _columns(study, own, None))


def _columns(study: Study, own: "xr.Dataset", block: str | None) -> tuple[str, ...]:
    """The marks of the pair that distorts most, in a result for one combination and block."""
    blocks = blocks_of(study)
    pairs, slope, greatest = blocks.junctions, np.zeros(2), own[JUNCTION]
    if block is not None:
        pairs = blocks.each[list(study.output.blocks).index(block)].pairs
        slope = np.array([own["block_slope_x"], own["block_slope_y"]])
        greatest = own["block_distortion"]
    pairs = pairs[pairs.max(axis=1) < own.sizes.get("column", 0)]
    if not len(pairs):
        return ()
    rotations = np.abs(blocks.rotations(pairs, own["column_settlement"].to_numpy(), slope))
    found = np.flatnonzero(rotations >= (1 - 1e-6) * float(greatest))
    return tuple(map(str, own["column"].to_numpy()[pairs[found[:1]].ravel()]))
