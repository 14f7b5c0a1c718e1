"""A checked sweep: its cases, what is kept of each, and how they are cut into blocks."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, product
from typing import Any

import xarray as xr

from radier.engines.sweep.axes import Axis, build_axes, check_count, check_dimensions
from radier.engines.sweep.derived import declare
from radier.engines.sweep.kept_results import KeptResults, kept_results
from radier.errors import InputError, NoSolutionError
from radier.io.tables.varied_files import sweep_with_files
from radier.kinds.kind import (
    COMBINATION,
    MARKED,
    STATES,
    TIME,
    Estimate,
    Kind,
    Result,
    discretisation_of,
)
from radier.kinds.limit_states import check_combinations_named, checked_bounds, design_of, limits_of
from radier.kinds.registry import kind_of
from radier.study.base import BaseStudy, model_only
from radier.study.limits import Bound
from radier.study.section import drafting
from radier.study.sources import Source, source_of
from radier.study.sweep_settings import Sweep, SweepOptions, read_sweep, sweep_table
from radier.study.values import at_key

MAX_BLOCK_CASES = 1024
MAX_BLOCK_BYTES = 50e6
BLOCK_SECONDS = (0.5, 2.0, 4.0)  # the least; enough to repay storing; short enough to lose little
STORING_SECONDS = 0.06  # for a block
PLACES_ASKED = 12  # along each axis, for their discretisation

Derive = Callable[[xr.Dataset], Mapping[str, Any]]
Region = tuple[slice, ...]


@dataclass(frozen=True, eq=False)
class SweepPlan:
    study: BaseStudy
    axes: Sequence[Axis]
    options: SweepOptions
    derive: Derive | None = None
    stored_sizes: Mapping[str, int] = field(default_factory=dict)
    """Of the dimensions of cases that are stored already, whose meshes may have been larger."""

    @cached_property
    def base(self) -> BaseStudy:
        return model_only(self.study)

    @property
    def kind(self) -> Kind:
        return kind_of(self.study)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.axes))

    @property
    def count(self) -> int:
        return math.prod(self.shape)

    def values_at(self, places: Sequence[int]) -> dict[str, Any]:
        pairs = zip(self.axes, places, strict=True)
        return {key: value for axis, place in pairs for key, value in axis.at(place).items()}

    def draft(self, places: Sequence[int]) -> BaseStudy:
        with drafting():
            return self.base.with_values(self.values_at(places))

    def spread_of_cases(self) -> Iterator[BaseStudy]:
        """Valid cases from across the grid, starting in the middle."""
        fractions = (0.5, 0.0, 1.0, 0.25, 0.75)
        diagonal = ([round(f * (size - 1)) for size in self.shape] for f in fractions)
        for places in (*diagonal, *islice(product(*map(range, self.shape)), 20)):
            try:
                yield self.base.with_values(self.values_at(places))
            except InputError:
                continue

    @cached_property
    def discretisation(self) -> int:
        """The latest revision among cases from across the grid and along each axis."""
        if not hasattr(self.kind, "discretisation"):
            return 1
        revisions = [discretisation_of(self.kind, study) for study in self.spread_of_cases()]
        for index, size in enumerate(self.shape):
            for place in range(0, size, math.ceil(size / PLACES_ASKED)):
                places = [place * (axis == index) for axis in range(len(self.shape))]
                with suppress(InputError):
                    study = self.base.with_values(self.values_at(places))
                    revisions.append(discretisation_of(self.kind, study))
        return max(revisions, default=1)

    @cached_property
    def _phases(self) -> list[int]:
        first = self.draft([0] * len(self.axes))
        return [min(self.kind.phase(first, key) for key in axis.columns) for axis in self.axes]

    @cached_property
    def order(self) -> list[int]:
        """The axes from outermost to innermost: costly phases change least often."""
        return sorted(range(len(self.axes)), key=lambda i: (self._phases[i], self.shape[i]))

    @cached_property
    def estimate(self) -> Estimate:
        """The estimated time and memory of a typical case."""
        for study in self.spread_of_cases():
            try:
                return self.kind.estimate(study)
            except (InputError, NoSolutionError):
                continue
        return self.kind.estimate(self.base)

    @cached_property
    def seconds(self) -> float:
        """The estimated time of all cases on one core."""
        by_phase = enumerate(self.estimate.seconds_by_phase)
        return sum(seconds * self._repeats(phase) for phase, seconds in by_phase)

    def _repeats(self, phase: int) -> int:
        """How many times the work of a phase is done."""
        pairs, kept = list(zip(self.shape, self._phases, strict=True)), self.estimate.remembered
        values = math.prod(size for size, redoes in pairs if redoes == phase)
        spared = kept.despite if kept and kept.phase == phase and values <= kept.most else ()
        return math.prod(size for size, redoes in pairs if redoes <= phase and redoes not in spared)

    @cached_property
    def layout(self) -> KeptResults:
        kind, first = self.kind, self.draft([0] * len(self.axes))
        known = {r.name: r for study in self._variants(()) for r in kind.results(study)}
        results = kept_results(kind, known, self.options.keep)
        labels = kind.coordinates(first)
        names = {name for result in results for name in result.dimensions_with(labels)}
        sizes, numbered = {name: self.stored_sizes.get(name, 0) for name in names}, set[str]()
        for study in self._variants(names):
            own = kind.coordinates(study)
            numbered |= {name for name in {*own, *labels} if own.get(name) != labels.get(name)}
            if TIME in numbered:
                problem = "every case must have the same times; list them all in time.at"
                raise InputError(problem, "sweep")
            if numbered.difference(MARKED):
                raise InputError("every case must have the same load combinations", "sweep")
            if _judging(study) != _judging(first):
                problem = "every case must have the same limit states and limits in [design]"
                raise InputError(problem, "sweep")
            try:
                sizes = {k: max(sizes[k], size) for k, size in kind.sizes(study, names).items()}
            except InputError:
                continue  # it will fail with this reason when its turn comes
        labelled = {*names, *STATES} - numbered
        labels = {name: values for name, values in labels.items() if name in labelled}
        return KeptResults((*results, *self._derived), sizes, labels)

    @cached_property
    def limits(self) -> list[Bound]:
        results = {r.name: r for r in self.layout.results if not r.dimensions}
        check_combinations_named(self.study, self.layout.labels.get(COMBINATION, ()))
        tables = [(key, own) for key, own in limits_of(self.study).items() if "optimise" not in key]
        return [b for key, own in tables for b in checked_bounds(self.kind, own, results, key)]

    @cached_property
    def case_bytes(self) -> int:
        return sum(8 * math.prod(self.layout.shape_of(result)) for result in self.layout.results)

    @cached_property
    def block_shape(self) -> tuple[int, ...]:
        """The shape of a block, which is one task and one chunk of the store.

        It does not depend on the workers.
        """
        shortest, ample, longest = BLOCK_SECONDS
        seconds = min(max(self.seconds / 24, min(self.seconds / 8, ample), shortest), longest)
        room = min(
            self.count * seconds / self.seconds, MAX_BLOCK_CASES, MAX_BLOCK_BYTES / self.case_bytes
        )
        shape = [1] * len(self.axes)
        for axis in reversed(self.order):
            pieces = max(1, round(self.shape[axis] / max(room, 1)))
            shape[axis] = math.ceil(self.shape[axis] / pieces)
            room /= self.shape[axis]
        return tuple(shape)

    @property
    def storing_seconds(self) -> float:
        return STORING_SECONDS * self.count / math.prod(self.block_shape)

    def _variants(self, dimensions: Sequence[str] | set[str]) -> Iterator[BaseStudy]:
        """Enough cases to meet every size of these dimensions, and every result."""
        first, choices = self.draft([0] * len(self.axes)), []
        for axis in self.axes:
            keys = [key for key in axis.columns if self.kind.resizes(first, key, dimensions)]
            distinct = (
                dict(zip(axis.identities(keys), range(len(axis)), strict=True)) if keys else {}
            )
            choices.append(list(distinct.values()) or [0])
        return map(self.draft, product(*choices))

    @cached_property
    def _derived(self) -> list[Result]:
        return declare(self.derive, self.spread_of_cases(), self.axes) if self.derive else []


def _judging(study: BaseStudy) -> tuple[Any, ...]:
    design = design_of(study)
    return (design.service, design.ultimate, design.limits) if design else ((), (), {})


def regions(shape: Sequence[int], block: Sequence[int], order: Sequence[int]) -> Iterator[Region]:
    """The blocks of a grid, with the axes nested in this order."""
    for starts in product(*(range(0, shape[axis], block[axis]) for axis in order)):
        start = dict(zip(order, starts, strict=True))
        yield tuple(slice(start[i], min(start[i] + block[i], size)) for i, size in enumerate(shape))


def plan_sweep(
    study: BaseStudy, values: Sweep | Mapping[str, Any] | None = None, derive: Derive | None = None
) -> SweepPlan:
    kind_of(study)
    asked = study.sweep or {} if values is None else sweep_table(values)
    table, source = at_key("sweep", sweep_with_files, type(study), study, asked)
    source = source_of(study) if values is None else source
    study = study.with_values({"sweep": table})
    swept, options = read_sweep(study.sweep or {})
    try:
        axes = at_key("sweep", build_axes, model_only(study), swept, options)
    except InputError as error:
        raise _traced(error, source) from None
    plan = SweepPlan(study, axes, options, derive)
    check_count(plan.count, "sweep")
    at_key("sweep", plan.draft, [0] * len(axes))
    _ = plan.limits
    own = max(len(plan.layout.shape_of(result)) for result in plan.layout.results)
    at_key("sweep", check_dimensions, len(axes), own)
    return plan


def _traced(error: InputError, source: Source | None) -> InputError:
    """An error in a case, told by its file and row where it came from one."""
    found = re.fullmatch(r'sweep\.cases\.(\d+)\."([^"]*)".*', error.key)
    if not (source and found):
        return error
    where = f"{source.file}: {source.places[int(found[1])]}, {found[2]}"
    return InputError(f"{where}: {error.problem}", "sweep.cases")
