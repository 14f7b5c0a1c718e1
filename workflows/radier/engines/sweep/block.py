"""The task that solves one block of cases."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice, product
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from radier.engines.sweep.axes import Axis
from radier.engines.sweep.kept_results import KeptResults
from radier.errors import InputError, RadierError
from radier.kinds.kind import Outcome
from radier.kinds.registry import kind_of
from radier.study.base import BaseStudy
from radier_solver.arrays import Bools
from radier_solver.errors import SolverError
from radier_solver.workspace import Workspace

PENDING, DONE, FAILED = 0, 1, 2
TOGETHER = 256  # the most cases whose studies are made and held at once
Arrays = dict[str, NDArray[Any]]
Place = tuple[int, ...]


@runtime_checkable
class SolvesTogether(Protocol):
    """A kind may offer this, if it has a quicker way than one case after another."""

    def solve_together(
        self, studies: Sequence[Any], workspace: Workspace, names: Sequence[str]
    ) -> Iterator[Outcome]:
        """What `solve` gives for each. If it raises, the cases left are solved one by one. An
        error that no bad case explains is a bug, and fails the case that was next."""


@dataclass(frozen=True, eq=False)
class Block:
    """One block of a sweep's cases, as a task for a worker.

    `axes` hold only this block's values. Cases that are not `wanted` are left pending.
    """

    base: BaseStudy
    axes: Sequence[Axis]
    order: Sequence[int]
    wanted: Bools
    layout: KeptResults
    derive: Any = None

    def __call__(self, workspace: Workspace) -> Arrays:
        arrays, places, count = self.blank(), self._places(), int(self.wanted.sum())
        evenly = count and math.ceil(count / math.ceil(count / TOGETHER))
        while some := list(islice(places, evenly)):
            cases = []
            for place in some:
                with _recording_failure(arrays, place):
                    study = self._study(place)
                    cases.append((place, study, kind_of(study).warnings(study)))
            outcomes = self._solve_together([study for _, study, _ in cases], workspace)
            for place, study, warnings in cases:
                with _recording_failure(arrays, place):
                    values, notes = next(outcomes, None) or self._solve(study, workspace)
                    _record(arrays, place, Outcome(values, [*warnings, *notes]))
        return arrays

    def blank(self) -> Arrays:
        shape = self.wanted.shape
        arrays: Arrays = {
            result.name: np.full(shape + self.layout.shape_of(result), np.nan)
            for result in self.layout.results
        }
        arrays |= {name: np.full(shape, "", dtype=object) for name in ("reason", "warning")}
        return arrays | {"status": np.full(shape, PENDING, dtype=np.int8)}

    def failed(self, reason: str) -> Arrays:
        arrays = self.blank()
        arrays["status"][self.wanted], arrays["reason"][self.wanted] = FAILED, reason
        return arrays

    @property
    def _names(self) -> list[str]:
        return [result.name for result in self.layout.results]

    def _places(self) -> Iterator[Place]:
        nesting = np.argsort(self.order).tolist()
        for nested in product(*(range(len(self.axes[axis])) for axis in self.order)):
            if self.wanted[place := tuple(nested[depth] for depth in nesting)]:
                yield place

    def _study(self, place: Place) -> BaseStudy:
        values: dict[str, Any] = {}
        for axis, index in zip(self.axes, place, strict=True):
            values |= axis.at(index)
        return self.base.with_values(values)

    def _solve_together(self, studies: list[BaseStudy], workspace: Workspace) -> Iterator[Outcome]:
        """The outcomes of as many of the first studies as the kind can solve together."""
        kind = kind_of(self.base)
        if isinstance(kind, SolvesTogether) and not self.derive:
            try:
                yield from kind.solve_together(studies, workspace, self._names)
            except (RadierError, SolverError, np.linalg.LinAlgError, MemoryError):
                return  # solved alone, the case at fault raises it again

    def _solve(self, study: BaseStudy, workspace: Workspace) -> Outcome:
        kind = kind_of(study)
        if not self.derive:
            return kind.solve(study, workspace, self._names)
        from radier.engines.sweep.derived import solve_and_derive  # which imports xarray

        outcome = solve_and_derive(self.derive, study, workspace)
        known = {result.name for result in (*self.layout.results, *kind.results(study))}
        for name in outcome.values.keys() - known:
            raise InputError(f"gave {name} here, but not for the case it was tried on", "derive")
        return outcome


@contextmanager
def _recording_failure(arrays: Arrays, place: Place) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # whatever stops one case must not stop the rest
        expected = isinstance(error, RadierError)
        arrays["reason"][place] = str(error) if expected else f"{type(error).__name__}: {error}"
        arrays["status"][place] = FAILED


def _record(arrays: Arrays, place: Place, outcome: Outcome) -> None:
    for name, values in outcome.values.items():
        if name in arrays:
            where: tuple[Any, ...] = (*place, *map(slice, values.shape))
            arrays[name][where] = values
    arrays["warning"][place], arrays["status"][place] = "; ".join(outcome.warnings), DONE
