"""What the engine asks of a way of searching, and the way that suits any kind of study."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol

from radier.engines.optimise.goal import Assessment, Goal
from radier.engines.optimise.ranges import KeyRange
from radier.errors import RadierError
from radier.kinds.registry import kind_of
from radier.study.base import BaseStudy
from radier_solver.workspace import Workspace

if TYPE_CHECKING:
    import optuna


class Attempt(Protocol):
    """One trial's work. Attempts with the same identity give the same assessment."""

    @property
    def identity(self) -> str: ...

    def __call__(self, workspace: Workspace) -> Assessment: ...


class Strategy(Protocol):
    @property
    def sampler(self) -> str: ...

    @property
    def default_trials(self) -> int: ...

    @property
    def trial_seconds(self) -> float: ...

    def own_misses(self) -> dict[str, float]:
        """How far the study as given breaks the rules of the search."""

    def waits_for(self, number: int) -> bool:
        """Whether this trial needs all earlier ones to have finished."""

    def presets(self, number: int) -> Mapping[str, Any]:
        """Parameters of this trial that are not left to the sampler."""

    def propose(
        self, trial: "optuna.Trial", history: Sequence[Assessment], deadline: float
    ) -> Attempt:
        """The work of the next trial. `deadline` is in seconds since the epoch."""


def guarded(attempt: Attempt, workspace: Workspace) -> Assessment:
    try:
        return attempt(workspace)
    except Exception as error:  # whatever stops one trial must not end the search
        expected = isinstance(error, RadierError)
        return Assessment(
            {}, failure=str(error) if expected else f"{type(error).__name__}: {error}"
        )


@dataclass(frozen=True)
class GivenDesign:
    """Solve one given design in full."""

    base: BaseStudy
    goal: Goal
    values: dict[str, Any]

    @property
    def identity(self) -> str:
        return repr(sorted(self.values.items()))

    def __call__(self, workspace: Workspace) -> Assessment:
        return self.goal.assess(self.base, self.values, workspace)


@dataclass(frozen=True)
class RangeSearch:
    """Optuna picks the keys in `ranges`, and each pick is solved."""

    base: BaseStudy
    goal: Goal
    ranges: Sequence[KeyRange]
    sampler: str
    default_trials: int = 100

    @property
    def trial_seconds(self) -> float:
        return len(self.goal.scenarios) * sum(
            kind_of(self.base).estimate(self.base).seconds_by_phase
        )

    def own_misses(self) -> dict[str, float]:
        return {
            f"{each.key} within its range": 1.0
            for each in self.ranges
            if each.own(self.base) is None
        }

    def waits_for(self, number: int) -> bool:
        return False

    def presets(self, number: int) -> Mapping[str, Any]:
        return {}

    def pick(self, trial: "optuna.Trial") -> dict[str, Any]:
        return {each.key: each.suggest(trial) for each in self.ranges}

    def propose(
        self, trial: "optuna.Trial", history: Sequence[Assessment], deadline: float
    ) -> Attempt:
        return GivenDesign(self.base, self.goal, self.pick(trial))
