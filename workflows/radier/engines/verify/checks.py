"""Solving a reference case, and comparing it with what is expected."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from radier.engines.verify.cases import Case, Value
from radier.errors import NoSolutionError
from radier.kinds.registry import kind_of, study_from
from radier_solver import parallel
from radier_solver.workspace import Workspace


class Check(NamedTuple):
    """One expected value beside the computed one.

    `failure` says why a case has no solution; its values are then NaN.
    """

    case: Case
    value: Value
    unit: str
    computed: float
    failure: str = ""

    @property
    def error(self) -> float:
        return self.computed - self.value.expected

    @property
    def missed(self) -> bool:
        """Whether the value is not met.

        A known difference is missed only if there is no number to compare.
        """
        return not (
            math.isfinite(self.error) and abs(self.error) <= (self.value.allowance or math.inf)
        )


def checked(case: Case, changes: Mapping[str, Any] | None = None) -> list[Check]:
    """Solve a case, and compare each of its values. `changes` replace keys of the case's study."""
    study = study_from(case.study, changes)
    kind = kind_of(study)
    units = {result.name: result.unit for result in kind.results(study)}
    try:
        with parallel.threads(1):
            solved = kind.solve(study, Workspace(), list(units)).values
    except NoSolutionError as error:
        return [Check(case, v, units[v.result], math.nan, str(error)) for v in case.values]
    return [Check(case, v, units[v.result], solved[v.result][v.index].item()) for v in case.values]
