"""Load cases and their combinations, for any kind of study whose loads have a `case`."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from radier.errors import InputError
from radier.study.section import unknown
from radier.study.values import Number
from radier_solver.arrays import Floats

MAX_COMBINATIONS = 200
Combinations = Annotated[
    dict[str, dict[str, Annotated[float, Number()]]], Field(max_length=MAX_COMBINATIONS)
]
Factors = Mapping[str, Mapping[str, float]]


def cases_of(loads: Sequence[Any]) -> list[str]:
    return list(dict.fromkeys(load.case for load in loads))


def case_factors(combinations: Factors, cases: Sequence[str]) -> Floats:
    """The factors, shaped (combination, case). Without combinations, every case acts once."""
    rows = [[factors.get(case, 0.0) for case in cases] for factors in combinations.values()]
    return np.array(rows or [[1.0] * len(cases)])


def check_combinations(combinations: Factors, loads: Sequence[Any]) -> None:
    cases = cases_of(loads)
    for name, factors in combinations.items():
        if not factors:
            raise InputError("is empty; give a factor for each load case", f"combinations.{name}")
        for case in factors.keys() - set(cases):
            raise InputError(unknown(case, cases, "load case"), f"combinations.{name}.{case}")
    unused = _unused(combinations, cases)
    for index, load in enumerate(loads):
        if load.case in unused and not load._given("case"):
            problem = f'is missing, so the load is "{load.case}", which no combination includes'
            raise InputError(problem, f"loads.{index}.case")


def unused_case_warnings(combinations: Factors, loads: Sequence[Any]) -> Iterator[str]:
    for case in _unused(combinations, cases_of(loads)):
        yield f"load case {case} is in no combination, so it never acts"


def _unused(combinations: Factors, cases: Sequence[str]) -> list[str]:
    used = {case for factors in combinations.values() for case in factors}
    return [case for case in cases if used and case not in used]
