"""All the checks of a solved study."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from radier.kinds.design_check import Check
from radier.kinds.foundation.design import concrete, ground
from radier.kinds.foundation.design.movements import limit_checks
from radier.kinds.foundation.study import Study
from radier.kinds.states import folded

if TYPE_CHECKING:
    import xarray as xr

SOURCES: list[Callable[[Study, "xr.Dataset"], Iterable[Check]]] = [
    limit_checks,
    ground.pile_checks,
    ground.overall_check,
    ground.block_check,
    ground.flotation_check,
    concrete.punching_checks,
    concrete.one_way_checks,
    concrete.bending_checks,
]
"""Each gives one check for each of its items, or none if the dataset lacks what it needs."""


def design_checks(study: Study, result: "xr.Dataset") -> list[Check]:
    """Every check of one solve, whose `result` runs over all of its combinations and times."""
    result = folded(result)
    return [check for source in SOURCES for check in source(study, result)] if study.design else []
