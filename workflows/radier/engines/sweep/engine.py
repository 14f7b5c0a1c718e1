"""Running a sweep: blocks go out to the workers, and only this process writes the store."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from radier.engines.running.pool import Pool, check_placement, open_pool, worker_count
from radier.engines.running.progress import progress_bar
from radier.engines.running.task import WorkerDied
from radier.engines.sweep.axes import dimension_name
from radier.engines.sweep.block import DONE, FAILED, PENDING, Block
from radier.engines.sweep.plan import Region, SweepPlan
from radier.engines.sweep.resume import prepare_store
from radier.engines.sweep.store import Store, labels_of
from radier.errors import InputError, warn
from radier.io.files.output import sole_writer, writing_to
from radier.io.files.text import PathLike
from radier.io.formats.datasets import with_plain_text
from radier.io.formats.discretisation import mixing
from radier.version import version

MAX_BYTES_IN_MEMORY = 4e9
LOADED_BYTES = 20e6  # a store up to this size is read at once; a larger one as it is used
DEATH = "the worker died while solving this case; it may have run out of memory"


def run_sweep(
    plan: SweepPlan,
    target: PathLike | None,
    client: Any,
    workers: int | None,
    retry: bool,
    overwrite: bool,
    show_progress: bool | None,
) -> xr.Dataset:
    check_placement(client, workers)
    with ExitStack() as stack:
        if target is None:
            if plan.count * plan.case_bytes > MAX_BYTES_IN_MEMORY:
                raise InputError("is needed: the results are too large to hold in memory", "store")
            store = Store.create(None, plan)
        else:
            stack.enter_context(sole_writer(Path(target)))
            store, plan = prepare_store(Path(target).resolve(), plan, overwrite)
        unfinished = (PENDING, FAILED) if retry else (PENDING,)
        run = _Run(plan, store, Path(target or "memory"), unfinished)
        missing = run.missing()
        warn(mixing(store.revisions | ({plan.discretisation} if missing else set())))
        if missing:
            if (made_by := store.group.attrs["radier_version"]) != version():
                warn([f"the cases already in {target} were solved by Radier {made_by}"])
            seconds = plan.seconds * missing / plan.count
            count = workers or worker_count(seconds, plan.estimate.memory)
            bar = progress_bar("cases", plan.count - missing, plan.count, show_progress)
            with open_pool(client, count) as pool, bar as advance:
                run.solve(pool, advance)
        warn(run.notes())
        return _as_returned(store, plan, target is None)


@dataclass(frozen=True, eq=False)
class _Run:
    plan: SweepPlan
    store: Store
    path: Path
    unfinished: tuple[int, ...]

    def missing(self) -> int:
        statuses = map(self.store.status, self.store.regions())
        return sum(int(np.isin(status, self.unfinished).sum()) for status in statuses)

    def solve(self, pool: Pool, advance: Callable[[int], None]) -> None:
        # A block that kills workers is tried again case by case, with nothing else running that
        # could share the blame.
        for region, block in self._dispatch(pool, self._blocks(), advance, alone=False):
            for _, case in self._dispatch(pool, _single_cases(region, block), advance, alone=True):
                self._store(region, case, case.failed(DEATH), advance)

    def notes(self) -> Iterator[str]:
        for name, verb in (("reason", "failed"), ("warning", "have warnings")):
            count, example = 0, ""
            for region in self.store.regions():
                texts = Counter(filter(None, np.ravel(self.store.arrays[name][region]).tolist()))
                count, example = count + texts.total(), example or next(iter(texts), "")
            if count:
                cases = f"{count:,} of {self.plan.count:,} cases"
                yield f"{cases} {verb} (see `{name}`), such as: {example}"

    def _blocks(self) -> Iterator[tuple[Region, Block]]:
        plan = self.plan
        for region in self.store.regions(plan.order):
            wanted = np.isin(self.store.status(region), self.unfinished)
            if wanted.any():
                axes = [axis.part(part) for axis, part in zip(plan.axes, region, strict=True)]
                yield region, Block(plan.base, axes, plan.order, wanted, plan.layout, plan.derive)

    def _dispatch(
        self,
        pool: Pool,
        blocks: Iterable[tuple[Region, Block]],
        advance: Callable[[int], None],
        alone: bool,
    ) -> list[tuple[Region, Block]]:
        """Keep workers fed, with few blocks in flight. Returns those that killed their workers."""
        fatal: list[tuple[Region, Block]] = []
        waiting = iter(blocks)
        while True:
            room = 1 if alone else 2 * pool.workers + 1
            while len(pool) < room and (item := next(waiting, None)):
                pool.submit(item, item[1])
            if not len(pool):
                return fatal
            (region, block), arrays = pool.collect()
            if isinstance(arrays, WorkerDied):
                fatal.append((region, block))
            else:
                self._store(region, block, arrays, advance)

    def _store(
        self, region: Region, block: Block, arrays: Any, advance: Callable[[int], None]
    ) -> None:
        with writing_to(self.path):
            if (arrays["status"] == DONE).any():
                self.store.record_revisions(self.store.revisions | {self.plan.discretisation})
            self.store.write(region, arrays, block.wanted)
        advance(int(block.wanted.sum()))


def _single_cases(region: Region, block: Block) -> Iterator[tuple[Region, Block]]:
    for place in np.argwhere(block.wanted):
        wanted = np.zeros_like(block.wanted)
        wanted[tuple(place)] = True
        yield region, replace(block, wanted=wanted)


def _as_returned(store: Store, plan: SweepPlan, in_memory: bool) -> xr.Dataset:
    dataset = store.dataset()
    if in_memory or plan.count * plan.case_bytes < LOADED_BYTES:
        dataset = with_plain_text(dataset.load())
    # The caller selects by the values they gave, which may differ from the stored by rounding.
    given = {
        name: (axis.dimension, labels_of(values)[0], dataset[name].attrs)
        for axis in plan.axes
        for key, values in axis.columns.items()
        for name in [dimension_name(key)]
    }
    return dataset.assign_coords(given).drop_encoding()
