"""The task that solves one block of cases."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from radier.errors import InputError, RadierError
from radier.kinds.kind import Outcome
from radier.kinds.registry import kind_of
from radier.study.base import BaseStudy
from radier.sweep.axes import Axis
from radier.sweep.layout import Layout
from radier_solver.arrays import Bools
from radier_solver.workspace import Workspace

PENDING, DONE, FAILED = 0, 1, 2
Arrays = dict[str, NDArray[Any]]


@dataclass(frozen=True, eq=False)
class Block:
    """`axes` hold only this block's values. Cases that are not `wanted` are left pending."""

    base: BaseStudy
    axes: Sequence[Axis]
    order: Sequence[int]
    wanted: Bools
    layout: Layout
    derive: Any = None

    def __call__(self, workspace: Workspace) -> Arrays:
        arrays = self.blank()
        nesting = np.argsort(self.order)
        for nested in product(*(range(len(self.axes[axis])) for axis in self.order)):
            place = tuple(nested[depth] for depth in nesting)
            if self.wanted[place]:
                self._record(arrays, place, workspace)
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

    def _record(self, arrays: Arrays, place: tuple[int, ...], workspace: Workspace) -> None:
        try:
            outcome = self._solve(place, workspace)
        except Exception as error:  # whatever stops one case must not stop the rest
            expected = isinstance(error, RadierError)
            arrays["reason"][place] = str(error) if expected else f"{type(error).__name__}: {error}"
            arrays["status"][place] = FAILED
            return
        for name, values in outcome.values.items():
            if name in arrays:
                where: tuple[Any, ...] = (*place, *map(slice, values.shape))
                arrays[name][where] = values
        arrays["warning"][place], arrays["status"][place] = "; ".join(outcome.warnings), DONE

    def _solve(self, place: tuple[int, ...], workspace: Workspace) -> Outcome:
        values: dict[str, Any] = {}
        for axis, index in zip(self.axes, place, strict=True):
            values |= axis.at(index)
        study = self.base.with_values(values)
        kind = kind_of(study)
        if self.derive:
            from radier.sweep.derived import solve_and_derive  # which imports xarray

            outcome = solve_and_derive(self.derive, study, workspace)
            known = {result.name for result in (*self.layout.results, *kind.results(study))}
            for name in outcome.values.keys() - known:
                raise InputError(
                    f"gave {name} here, but not for the case it was tried on", "derive"
                )
        else:
            outcome = kind.solve(study, workspace, [result.name for result in self.layout.results])
        return Outcome(outcome.values, [*kind.warnings(study), *outcome.warnings])
