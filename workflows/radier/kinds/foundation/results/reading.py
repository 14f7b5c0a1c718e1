"""How a foundation's results are declared."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from radier.kinds.foundation.analysis.model import Model
from radier.kinds.foundation.analysis.solution import Solution
from radier.kinds.foundation.design.limit_states import ultimate_combinations
from radier.kinds.foundation.schema.fields import Rates
from radier.kinds.foundation.study import Study
from radier.kinds.kind import Result
from radier_solver.arrays import Floats
from radier_solver.foundation.concrete.steel_mass import steel_masses
from radier_solver.foundation.results.differentiable import Measure
from radier_solver.foundation.results.response import Response

Read = Callable[[Solution], Any]
Row = tuple[str, str, str, Read]
"""A name, a unit, a description, and how to read it."""


@dataclass(frozen=True)
class Measured:
    """Reads a result that carries its derivative; if `added`, from what ground movement adds."""

    function: Callable[[Response, float], Measure]
    added: bool = False

    def __call__(self, solution: Solution) -> Any:
        return self.measure(solution)[1].value

    def measure(self, solution: Solution, width: float = 0.0) -> tuple[Response, Measure]:
        """The response and this result's measure of it, with any maximum smoothed over `width`."""
        response = (solution.added if self.added else solution).response
        return response, self.function(response, width)


@dataclass(frozen=True)
class MeasuredWithStudy(Measured):
    """Its function takes the whole `Solution`, since it needs keys that the solver lacks."""

    function: Callable[[Any, float], Measure]

    def measure(self, solution: Solution, width: float = 0.0) -> tuple[Response, Measure]:
        return solution.response, self.function(solution, width)


@dataclass(frozen=True)
class Enveloped:
    """Reads the greatest of a result over the ultimate combinations."""

    read: Read

    def __call__(self, solution: Solution) -> Any:
        return self.read(solution)

    def over(self, solved: list[Solution]) -> Any:
        return np.max([self.read(each) for each in _ultimate(solved)], axis=0)


def _ultimate(solved: list[Solution]) -> list[Solution]:
    names = ultimate_combinations(solved[0].model.study) or [""]
    return [each for each in solved if each.combination in names]


@dataclass(frozen=True)
class Priced:
    """Reads a total of quantities at some rates. Only the steel among them needs a solution."""

    rates: Callable[[Study], Rates | None]

    def __call__(self, solution: Solution) -> float:
        assert not self.steel_rate(solution.model.study), "steel is read `over` all combinations"
        return self.total(solution.model)

    def over(self, solved: list[Solution]) -> float:
        """The whole, with any steel, from the solutions under every combination."""
        steel = math.fsum(measure.value for _, measure in self.measures(solved))
        return self.total(solved[0].model) + steel

    def steel_rate(self, study: Study) -> float:
        rates = self.rates(study)
        return (rates and rates.steel_mass) or 0.0

    def measures(self, solved: list[Solution]) -> list[tuple[Response, Measure]]:
        """Scalars whose values and derivatives add up to the priced steel's."""
        if not (rate := self.steel_rate(solved[0].model.study)):
            return []
        bendings = [each.concrete.bending for each in _ultimate(solved)]
        return steel_masses(bendings, solved[0].concrete.code, rate)

    def total(self, model: Model) -> float:
        """All but the steel.

        It is rounded, so that lengths which add up to a limit do not pass it by their last digit.
        """
        return round(math.fsum(self.parts(model)), 9)

    def parts(self, model: Model) -> Floats:
        """Each pile's part of this quantity, and then the raft's."""
        rates = self.rates(model.study)
        assert rates
        return model.priced(rates)


class Reading(NamedTuple):
    result: Result
    read: Read
    applies: Callable[[Study], object]


def group(
    dimensions: tuple[str, ...],
    *rows: Row,
    loaded: bool = True,
    applies: Callable[[Study], object] = lambda study: True,
    formerly: float | None = None,
) -> list[Reading]:
    return [
        Reading(Result(*row[:3], dimensions, loaded, formerly), row[3], applies) for row in rows
    ]


def part(whole: Read, *index: Any) -> Read:
    return lambda s: whole(s)[index]


def has_shafts(study: Study) -> bool:
    return bool(study.piles and study.soil.model == "elastic")
