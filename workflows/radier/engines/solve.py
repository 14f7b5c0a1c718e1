"""One analysis."""

from typing import TYPE_CHECKING

from radier.engines.running.threads import using
from radier.errors import warn
from radier.kinds.kind import Outcome
from radier.kinds.limit_states import check_limits
from radier.kinds.registry import kind_of
from radier.study.base import BaseStudy
from radier_solver.workspace import Workspace

if TYPE_CHECKING:
    import xarray as xr


def solve(study: BaseStudy, threads: int | None = None) -> "xr.Dataset":
    """Analyse a study. Results are in kN, m, kPa and radians.

    A large model uses every core, or this many `threads`, which changes only its last digits.
    Raises `NoSolutionError` if the foundation collapses or the solution fails its self-checks.
    """
    from radier.io.formats.datasets import solved_dataset

    outcome = outcome_of(study, threads)
    warn(outcome.warnings)
    return solved_dataset(kind_of(study), study, outcome)


def outcome_of(study: BaseStudy, threads: int | None = None) -> Outcome:
    kind = kind_of(study)
    check_limits(kind, study)
    with using(threads):
        values, notes = kind.solve(study, Workspace(), [r.name for r in kind.results(study)])
    return Outcome(values, [*kind.warnings(study), *notes])
