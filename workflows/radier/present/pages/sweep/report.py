"""The report of a sweep."""

import json
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice

import numpy as np
import xarray as xr

from radier.engines.sweep.block import DONE, FAILED, PENDING
from radier.errors import InputError
from radier.io.tables.body import counted
from radier.kinds.kind import COMBINATION
from radier.kinds.presenter import Picture
from radier.present.pages.common import inputs, limits
from radier.present.pages.common.wording import Messages
from radier.present.pages.solve import governing_items
from radier.present.pages.sweep import cases, grid
from radier.present.pages.sweep.charts import draw_chart, draw_map
from radier.present.pages.sweep.labels import locator
from radier.present.tables import scalars
from radier.present.tables.document import (
    Answer,
    Block,
    Card,
    Document,
    Finding,
    Paragraph,
    Section,
    Table,
    gallery,
)
from radier.present.tables.items import listing_of
from radier.study.base import BaseStudy
from radier.study.sweep_settings import first_values

MOST_CHARTED = 4


@dataclass(frozen=True, eq=False)
class SweepReport:
    """The report of a sweep.

    `combination` chooses what is drawn. The answer always covers every combination.
    """

    result: xr.Dataset
    combination: str | None = None

    @cached_property
    def study(self) -> BaseStudy:
        """The study with the first value of each swept key, if those make a valid case."""
        stored = scalars.study_of(self.result)
        try:
            return stored.with_values(first_values(stored.sweep or {}))
        except InputError:
            return stored

    @property
    def version(self) -> str:
        return str(self.result.attrs["radier_version"])

    @cached_property
    def status(self) -> xr.DataArray:
        return self.result["status"].compute()

    @cached_property
    def names(self) -> list[str]:
        return scalars.scalar_names(self.result, self.status.dims)

    @cached_property
    def solved(self) -> xr.Dataset:
        """The results of the solved cases alone.

        A run that was killed may have left figures in a case that it did not finish.
        """
        return self.result[self.names].compute().where(self.status == DONE)

    @cached_property
    def data(self) -> xr.Dataset:
        """The figures that the answer rests on."""
        return self.solved

    @cached_property
    def swept_keys(self) -> set[str]:
        return {key for axis in json.loads(self.result.attrs["keys"]) for key in axis}

    @cached_property
    def messages(self) -> Messages:
        return Messages(self.study)

    @cached_property
    def checks(self) -> list[limits.Check]:
        bounds = limits.study_bounds(self.study, self.data, self.names)
        return [limits.Check(bound, self.data[bound.name]) for bound in bounds]

    @cached_property
    def headlines(self) -> list[str]:
        return scalars.headlines(self.study, self.data, self.status.dims)

    @cached_property
    def leading(self) -> list[str]:
        limited = [check.bound.name for check in self.checks]
        return list(dict.fromkeys([*self.headlines[:MOST_CHARTED], *limited]))

    @cached_property
    def charted(self) -> tuple[xr.Dataset, list[str]]:
        return grid.for_charts(scalars.under(self.data, self.combination))

    def drawn_in(self, name: str) -> str:
        """Words for the combination in which a result is drawn."""
        if name not in self.data or COMBINATION not in self.data[name].dims:
            return ""
        return self.combination or scalars.governed_by(self.data[name])

    def limits_on(self, name: str) -> list[float]:
        return [check.bound.value for check in self.checks if check.bound.name == name]

    def pictures(self) -> list[Picture]:
        return [*self.charts(), *inputs.input_pictures(self.study)]

    def charts(self) -> Iterator[Picture]:
        data, axes = self.charted
        for name in dict.fromkeys([*self.leading, *map(str, data)]):
            along = [axis for axis in axes if axis in data[name].dims]
            about = scalars.described(data[name])
            about += f", in {where}" if (where := self.drawn_in(name)) else ""
            given = data[name], along, self.limits_on(name), where
            extra = name not in self.leading
            if along:
                yield Picture(name, f"{about}.", partial(draw_chart, *given), extra)
            if along[1:]:
                caption = f"{about}, with a cell for each case; a blank one has no value."
                yield Picture(f"{name}_map", caption, partial(draw_map, *given), extra)

    def document(self) -> Document:
        first = Paragraph("What follows has the first value, or the mean, of each swept input.")
        same = Paragraph("These too are for that case; a swept input may change them in others.")
        failed = [cases.failures_table(self.result, self.messages)] if self._count(FAILED) else []
        sections = [
            inputs.inputs_section(self.study, [cases.axes_table(self.status), first]),
            inputs.assumptions_section(self.study, [same]),
            Section("Self-checks", self._self_checks()),
            *self.results(),
            Section("Failed cases", failed),
            inputs.study_section(self.study, self.swept_keys),
        ]
        return Document(f"Sweep of {counted(self.status.size, 'case')}", self.answer(), sections)

    def results(self) -> list[Section]:
        if not self._count(DONE):
            return []
        names = list(dict.fromkeys(self.leading + self.headlines))
        tables = [
            cases.ranges_table(self.data, self.status, names),
            *cases.case_tables(self.data, self.status, names, self.missing(self.checks)),
        ]
        return [self.design_charts(), Section("Results", tables)]

    def design_charts(self) -> Section:
        data, axes = self.charted
        if not axes:
            return Section("Design charts", [])
        bounds = [check.bound for check in self.checks]
        explorer = grid.explorer(data, axes, self.leading, bounds, self.drawn_in)
        return Section("Design charts", [*explorer, gallery(list(self.charts()))])

    def answer(self) -> Answer:
        skipped = list(limits.unchecked(self.study, self.names))
        findings = [*skipped, *self._about_cases(), *self._most_loaded()]
        findings += limits.safety(self.data, (check.bound for check in self.checks))
        cards = [self.card(name) for name in self.headlines] if self._count(DONE) else []
        tables = [self.limit_table()] if self.checks and self._count(DONE) else []
        return Answer(self.verdict(bool(skipped)), cards, findings, tables)

    def card(self, name: str) -> Card:
        values = scalars.worst(self.data[name])
        least, greatest = (scalars.written(values, end) for end in (values.min(), values.max()))
        remark = "in every case" if least == greatest else f"ranges from {least} to {greatest}"
        found = self._worst_case(name)
        if (where := scalars.governed_by(found)) not in ("", scalars.EVERY):
            remark = f"in {where}\n{remark}"
        worst = scalars.written(scalars.worst(found))
        missed = any(check.missed for check in self.checks if check.bound.name == name)
        return Card(scalars.described(values), worst, scalars.unit_shown(values), remark, missed)

    def _worst_case(self, name: str) -> xr.DataArray:
        """A result in each combination of the case in which it is worst."""
        return self.data[name].isel(self._worst_place(name))

    def _worst_place(self, name: str) -> dict[Hashable, np.intp]:
        values = scalars.worst(self.data[name])
        place = np.unravel_index(scalars.severity(values).argmax(), values.shape)
        return dict(zip(values.dims, place, strict=True))

    def _most_loaded(self) -> Iterator[Finding]:
        """A note on the most loaded pile of all cases.

        The study's marks are not that case's if the piles themselves are swept.
        """
        if "pile_load_max" in self.data and self.data["pile_load_max"].max() > 1e-3:
            place = self._worst_place("pile_load_max")
            own = self.swept_keys.isdisjoint({"piles", "piles.names", "piles.table"})
            labels = listing_of(self.study).labels if own else {}
            where = locator(self.status)(self.status.isel(place))
            found = governing_items(self.study, self.result.isel(place), labels)
            for finding in islice(found, 1):  # the others would be of this case alone
                yield finding._replace(text=f"{finding.text} That is in the case with {where}.")

    def verdict(self, skipped: bool) -> Finding:
        done, total = self._count(DONE), self.status.size
        solved = f"{done:,} of {counted(total, 'case')} solved"
        if not (self.checks and done):
            unjudged = "; the study sets no limits" * (not self.checks and not skipped)
            return Finding("note" if done == total else "warning", f"{solved}{unjudged}.")
        missing = int(self.missing(self.checks).sum())
        if missing:
            verb = "misses" if missing == 1 else "miss"
            return Finding("missed", f"{solved}; {missing:,} {verb} a limit.")
        if spent := limits.nearly_spent(self.checks):
            return Finding("warning", f"{solved}; none misses a limit, but at worst {spent}.")
        whole = done == total and not skipped
        if [check.bound for check in self.checks] == [limits.CAPACITY]:
            text = f"{solved}; in none of them does a pile reach its capacity."
            return Finding("note" if whole else "warning", text)
        return Finding("met" if whole else "warning", f"{solved}; none of them misses a limit.")

    def missing(self, checks: list[limits.Check]) -> xr.DataArray:
        """Whether each case misses any of these, in any combination."""
        missed = xr.zeros_like(self.status, dtype=bool)
        for check in checks:
            missed = missed | (check.excess > 0)
        return missed.any(COMBINATION) if COMBINATION in missed.dims else missed

    def limit_table(self) -> Table:
        combined = any(check.combination for check in self.checks)
        rows = [
            [
                scalars.described(check.values),
                *[check.combination] * combined,
                check.limit,
                check.value,
                self.how_often(check),
            ]
            for check in self.checks
        ]
        flagged = [index for index, check in enumerate(self.checks) if check.missed]
        headings = ["Result", *["Worst in"] * combined, "Limit", "Worst", "Missed in"]
        return Table("Limits", headings, rows, 1 + combined, flagged=flagged)

    def how_often(self, check: limits.Check) -> str:
        return counted(int(self.missing([check]).sum()), "case")

    def _count(self, status: int) -> int:
        return int((self.status == status).sum())

    def _about_cases(self) -> Iterator[Finding]:
        for note in json.loads(self.result.attrs.get("warnings", "[]")):
            yield Finding("warning", f"{note[0].upper()}{note[1:]}.")
        if pending := self._count(PENDING):
            text = f"The sweep is unfinished, with {counted(pending, 'case')} still to solve."
            yield Finding("warning", text)
        if self._count(FAILED):
            yield from cases.messages(self.result["reason"], "failed", self.messages)
        if "warning" in self.result:
            yield from cases.messages(self.result["warning"], "warned", self.messages)

    def _self_checks(self) -> list[Block]:
        rows = [
            [word, counted(self._count(status), "case")]
            for word, status in (("Solved", DONE), ("Failed", FAILED), ("Pending", PENDING))
        ]
        if "equilibrium_error" in self.data and self._count(DONE):
            error = scalars.written(self.data["equilibrium_error"].max())
            rows.append(["Equilibrium", f"out by at most {error} of the load"])
        lead = "Every case checks itself. One that fails a check has a reason, and no figures."
        return [Paragraph(lead), Table("", [], rows, left=2)]
