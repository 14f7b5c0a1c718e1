"""Results that a user's own function works out from each case."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from radier.engines.sweep.axes import Axis, dimension_name
from radier.errors import InputError, NoSolutionError
from radier.io.formats.datasets import solved_dataset
from radier.kinds.kind import Outcome, Result
from radier.kinds.registry import kind_of
from radier.study.base import BaseStudy
from radier_solver import parallel
from radier_solver.workspace import Workspace

DESCRIPTION = "derived by the user's function"


def solve_and_derive(derive: Callable[..., Any], study: BaseStudy, workspace: Workspace) -> Outcome:
    """Every result of the study, and the function's."""
    kind = kind_of(study)
    outcome = kind.solve(study, workspace, [result.name for result in kind.results(study)])
    derived = derive(solved_dataset(kind, study, outcome))
    if not isinstance(derived, Mapping) or any(np.ndim(value) for value in derived.values()):
        raise InputError("must return a dict with one number for each name", "derive")
    for name in derived.keys() & outcome.values.keys():
        raise InputError(f"{name} is the name of one of Radier's results", "derive")
    numbers = {name: np.array(float(value)) for name, value in derived.items()}
    return Outcome(outcome.values | numbers, outcome.warnings)


def declare(
    derive: Callable[..., Any], cases: Iterable[BaseStudy], axes: Sequence[Axis]
) -> list[Result]:
    """Try the function on one case, so that a fault in it shows before the sweep starts."""
    taken = {dimension_name(key) for axis in axes for key in (*axis.columns, axis.dimension)}
    taken |= {"status", "reason", "warning"}
    for study in cases:
        try:
            with parallel.threads(1):
                values = solve_and_derive(derive, study, Workspace()).values
        except NoSolutionError:
            continue
        kind = kind_of(study)
        own = {result.name for result in kind.results(study)}
        taken |= {name for result in kind.results(study) for name in result.dimensions}
        taken |= set(kind.coordinates(study))
        names = [name for name in values if name not in own]
        for name in names:
            if name in taken or not re.fullmatch(r"[A-Za-z]\w*", str(name)):
                raise InputError(f"{name!r} is taken, or is not letters, digits and _", "derive")
        return [Result(name, "", DESCRIPTION, loaded=False) for name in names]
    raise InputError("cannot be tried, because none of the first cases can be solved", "derive")
