"""The outcome of a search."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass, field
from itertools import chain, repeat
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from radier.engines.optimise.goal import Assessment, Goal, nondominated
from radier.errors import InputError
from radier.study.base import BaseStudy, model_only

BINDING = 0.01  # of a limit
MOST_PARAMETERS_SHOWN = 12
RELAXED_BY = 0.1  # of a limit, to say what it costs
SAVINGS = "savings"  # the attribute of the best result that holds those costs, as JSON


@dataclass(frozen=True, eq=False)
class Optimum:
    """The outcome of `radier.optimise`.

    `study` is the best design and `result` its full solution. `trials` has a row for each trial,
    and `pareto` for each that no other beats in every objective; on a front, the best design is its
    knee. `trial` is the design's row, and `binding` names the limits and rules that the design is
    within 1 % of. `savings` gives, for each limit that holds the design back, about how much less
    the objective would be if that limit were relaxed by 10 %.
    """

    study: Any
    result: xr.Dataset = field(repr=False)
    trials: pd.DataFrame = field(repr=False)
    pareto: pd.DataFrame = field(repr=False)
    trial: int
    binding: tuple[str, ...]
    _base: BaseStudy = field(repr=False)
    _assessments: Sequence[Assessment] = field(repr=False)
    savings: Mapping[str, float] = field(default_factory=dict)
    _before: xr.Dataset | None = field(default=None, repr=False)

    def design(self, trial: int) -> Any:
        """The study that a row of `trials` or `pareto` stands for."""
        if not (0 <= trial < len(self._assessments) and self._assessments[trial].complete):
            raise InputError(f"trial {trial} has no finished design")
        return model_only(self._base).with_values(self._assessments[trial].values)


def front_of(assessments: Sequence[Assessment]) -> list[int]:
    """The feasible trials that no other dominates, by their first objective."""
    feasible = np.array(
        [trial for trial, assessment in enumerate(assessments) if assessment.feasible]
    )
    if not len(feasible):
        return []
    front = feasible[nondominated(np.array([assessments[trial].objectives for trial in feasible]))]
    return sorted(front.tolist(), key=lambda trial: assessments[trial].objectives)


def knee(assessments: Sequence[Assessment], front: Sequence[int]) -> int:
    """The design nearest to the best of every objective, each scaled by its span on the front."""
    values = np.array([assessments[trial].objectives for trial in front])
    spans = np.ptp(values, axis=0)
    scaled = (values - values.min(axis=0)) / np.where(spans > 0, spans, 1)
    return front[int(np.linalg.norm(scaled, axis=1).argmin())]


def binding(assessment: Assessment) -> tuple[str, ...]:
    return tuple(name for name, missed in assessment.misses.items() if missed > -BINDING)


def trial_table(
    assessments: Sequence[Assessment],
    parameters: Sequence[Mapping[str, Any]],
    objectives: Sequence[str],
    goal: Goal,
) -> pd.DataFrame:
    rows = []
    for assessment, chosen in zip(assessments, parameters, strict=False):
        state = "failed" if assessment.failure else "pruned" if assessment.pruned else "complete"
        row: dict[str, Any] = {"state": state, "feasible": assessment.feasible}
        row |= dict(zip(objectives, chain(assessment.objectives, repeat(np.nan)), strict=False))
        for bound in goal.bounds if assessment.complete else ():
            held = assessment.held_to(bound)
            if abs(row.setdefault(bound.name, held) - held) > 0:
                row[bound.label] = held  # an objective or the other limit has the result's column
        few = len(chosen) <= MOST_PARAMETERS_SHOWN
        row |= {key: value for key, value in chosen.items() if few or "." in key}
        broken = ", ".join(name for name, missed in assessment.misses.items() if missed > 0)
        rows.append(
            row | {"confirmed": assessment.confirmed, "reason": assessment.failure or broken}
        )
    table = pd.DataFrame(rows).rename_axis("trial")
    table.attrs = {  # what the trials were judged by, for a report
        "objectives": list(objectives),
        "limits": [
            astuple(bound)[: 5 if bound.times else 4 if bound.combinations else 3]
            for bound in goal.bounds
        ],
        "scenarios": len(goal.scenarios),
    }
    last = ["confirmed", "reason"]
    return table[[*(name for name in table if name not in last), *last]]
