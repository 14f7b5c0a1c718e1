"""All that the engines, the store and the exports know of a kind of study."""

import json
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol, cast

import numpy as np
from numpy.typing import NDArray

from radier.study.base import BaseStudy
from radier.study.limits import JUDGED_IN
from radier_solver.workspace import Workspace

COMBINATION = "combination"
TIME = "time"
STATES = (COMBINATION, TIME)
"""The dimensions that a loaded result starts with, where a study has them."""
MARKED = ("column", "block")
"""Items that a sweep numbers, if their marks differ between its cases."""


@dataclass(frozen=True)
class Result:
    """The one declaration of a result. `loaded` results differ between combinations and times.

    `formerly` is its value in every case of a sweep that was stored before it existed. It is
    judged in the combinations `judged_in`, or in all if there are none.
    """

    name: str
    unit: str
    description: str
    dimensions: tuple[str, ...] = ()
    loaded: bool = True
    formerly: float | None = None
    judged_in: tuple[str, ...] = ()

    @property
    def attributes(self) -> dict[str, str]:
        judged = {JUDGED_IN: json.dumps(self.judged_in)} if self.judged_in else {}
        return {"units": self.unit, "long_name": self.description, **judged}

    def dimensions_with(self, coordinates: Collection[str]) -> tuple[str, ...]:
        return (*(name for name in STATES if self.loaded and name in coordinates), *self.dimensions)


class Outcome(NamedTuple):
    values: dict[str, NDArray[Any]]
    warnings: list[str]


class Remembered(NamedTuple):
    """A `phase` whose work is kept for at `most` so many values, `despite` some earlier phases."""

    phase: int
    most: int
    despite: tuple[int, ...]


class Estimate(NamedTuple):
    """The time of each phase of a solve, in seconds on a typical core, and its memory in bytes."""

    seconds_by_phase: tuple[float, ...]
    memory: float
    remembered: Remembered | None = None


class Kind(Protocol):
    """An adapter between a study's schema and its solver."""

    schema: type[Any]
    mesh_key: str
    field_dimensions: Collection[str]
    """Results over these are large: a sweep keeps them only if asked."""
    tables: Mapping[str, tuple[str, ...]]
    """The dimensions of each table that results can be exported as; "cases" has none."""

    def results(self, study: Any) -> list[Result]:
        """The results that this study has."""

    def coordinates(self, study: Any) -> Mapping[str, list[Any]]:
        """Labels of the dimensions that have them."""

    def sizes(self, study: Any, dimensions: Collection[str]) -> dict[str, int]:
        """The sizes of these dimensions, found without solving. The study may be a draft."""

    def resizes(self, study: Any, key: str, dimensions: Collection[str]) -> bool:
        """Whether this key can change those sizes, or which results there are."""

    def phase(self, study: Any, key: str) -> int:
        """The first phase of preparation that a change of this key redoes; 0 is the costliest."""

    def estimate(self, study: Any) -> Estimate:
        """The time that each phase takes, and the bytes that a solve needs."""

    def solve(self, study: Any, workspace: Workspace, names: Collection[str]) -> Outcome:
        """Solve for the results with these names.

        The named results, with any warnings about them.
        """

    def warnings(self, study: Any) -> list[str]:
        """What can be said about the input without solving."""

    def summary(self, study: Any) -> list[tuple[str, str]]:
        """Labelled lines that let a user see that the study was read as meant."""

    def mesh_size(self, study: Any) -> float | None:
        """The value of `mesh_key` in force; None if the study has no mesh."""


class Revised(Protocol):
    """A kind offers this once it has changed how it divides a model into elements."""

    def discretisation(self, study: Any) -> int:
        """The revision that applies to this study: 1 at first, and one more after each change that
        moves its results. Stores record it, and warn if they come to hold results of several."""


def discretisation_of(kind: Kind, study: BaseStudy) -> int:
    return cast(Revised, kind).discretisation(study) if hasattr(kind, "discretisation") else 1


def envelopes(results: Iterable[Result], values: Mapping[str, Any]) -> Iterator[tuple[Result, Any]]:
    """The least and the greatest over the combinations and times, of each result that has them."""
    for result in results:
        if result.name in values and values[result.name].ndim > len(result.dimensions):
            about = f"envelope of {result.description}"
            combined, dimensions = values[result.name], ("bound", *result.dimensions)
            envelope = Result(f"{result.name}_envelope", result.unit, about, dimensions, False)
            states = tuple(range(combined.ndim - len(result.dimensions)))
            yield envelope, np.stack([combined.min(axis=states), combined.max(axis=states)])


def scalars(kind: Kind, study: BaseStudy) -> dict[str, Result]:
    return {result.name: result for result in kind.results(study) if not result.dimensions}
