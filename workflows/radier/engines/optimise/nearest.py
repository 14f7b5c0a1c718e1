"""How near a search came, when no design meets its limits.

It is read from the table of trials, which the folder keeps, so that the command and a later report
quote the same design.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from radier.engines.optimise.goal import Goal, miss
from radier.errors import NoSolutionError
from radier.study.limits import Bound


class NearestMiss(NamedTuple):
    """The trial that came nearest to meeting the limits.

    `held` has the figure that each limit applies to, and `rules` names the rules it breaks.
    """

    trial: int
    held: dict[Bound, float]
    rules: list[str]

    @property
    def shortfall(self) -> float:
        return sum(max(0.0, miss(bound, value)) for bound, value in self.held.items())


def nearest_miss(trials: pd.DataFrame, bounds: Sequence[Bound]) -> NearestMiss | None:
    """The trial that came nearest to the limits; None if only failed trials explain the miss."""
    rows = trials[trials["state"] == "complete"].to_dict("index")
    designs = [_as_judged(trial, row, bounds) for trial, row in rows.items()]
    if all(design.rules for design in designs) and _failures(trials.iloc[1:]):
        return None
    # The study's own design may be nearest only because it ignores the rules of the search.
    return min(designs, key=lambda design: (bool(design.rules), design.shortfall), default=None)


def no_design(trials: pd.DataFrame, goal: Goal) -> NoSolutionError:
    """Says which limit the nearest design misses, and by how much."""
    if not (nearest := nearest_miss(trials, goal.bounds)):
        reason = (_failures(trials) or ["every trial stopped early"])[-1]
        return NoSolutionError(f"no design could be made that stands and obeys the rules: {reason}")
    missed = list(nearest.rules)
    for bound, value in nearest.held.items():
        if (share := miss(bound, value)) > 0:
            unit = goal.units[bound.name]
            by = f"{abs(value - bound.value):.3g}{'' if unit == '1' else ' ' + unit}"
            by += f" ({share:.1%})" if bound.value else ""
            missed.append(f"{bound.label}: it has {value:.5g}, which is {by} beyond")
    detail = "; ".join(missed) or "a limit on the full model, or was not solved on it"
    return NoSolutionError(
        f"no design meets the limits, in {len(trials):,} trials; the nearest misses {detail} "
        f"(trial {nearest.trial})"
    )


def held_to(row: Mapping[Any, Any], bound: Bound) -> float:
    """The figure that a limit applies to, in a row of the table of trials."""
    return float(row[bound.name if pd.isna(row.get(bound.label)) else bound.label])


def _as_judged(trial: Any, row: Mapping[Any, Any], bounds: Sequence[Bound]) -> NearestMiss:
    held = {bound: held_to(row, bound) for bound in bounds}
    broken = [] if pd.isna(row["reason"]) else row["reason"].split(", ")
    limits = {bound.label for bound in bounds}
    return NearestMiss(int(trial), held, [name for name in broken if name and name not in limits])


def _failures(trials: pd.DataFrame) -> list[str]:
    return [str(reason) for reason in trials.loc[trials["state"] == "failed", "reason"]]
