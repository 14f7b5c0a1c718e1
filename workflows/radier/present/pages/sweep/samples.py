"""The report of a finished sweep over uncertain values."""

from collections.abc import Iterator
from functools import cached_property, partial

import numpy as np
import xarray as xr

from radier.engines.sweep.axes import SAMPLE
from radier.engines.sweep.block import DONE
from radier.engines.sweep.uncertainty import statistics
from radier.io.tables.body import counted
from radier.kinds.kind import COMBINATION
from radier.kinds.presenter import Picture
from radier.present.pages.common import inputs, limits
from radier.present.pages.common.wording import key_name
from radier.present.pages.sweep import grid
from radier.present.pages.sweep.charts import draw_distribution
from radier.present.pages.sweep.report import SweepReport
from radier.present.tables import scalars
from radier.present.tables.document import Block, Card, Finding, Section, Table, capital, gallery
from radier.study.sweep_settings import Distribution, read_sweep

CHANCE = "exceedance"


class SampleReport(SweepReport):
    """The report of a sweep over uncertain values.

    Each sample stands for its worst combination, and a failed one for a limit missed.
    """

    @cached_property
    def summary(self) -> xr.Dataset:
        return self._statistics(self.solved)

    @cached_property
    def draws(self) -> dict[str, np.ndarray]:
        """Selects the independent samples; the rest serve only for sensitivities."""
        group = self.summary.sizes["parameter"] + 2 if "parameter" in self.summary.dims else 1
        return {SAMPLE: np.arange(self.status.sizes[SAMPLE]) % group < 2}

    @cached_property
    def data(self) -> xr.Dataset:
        """The results of the independent samples.

        The cases that serve only for sensitivities are no samples, and decide nothing.
        """
        return self.solved.where(xr.DataArray(self.draws[SAMPLE], dims=SAMPLE))

    @cached_property
    def charted(self) -> tuple[xr.Dataset, list[str]]:
        """Percentiles and the chance of a miss, over any other axes."""
        chosen = self._statistics(self._chosen) if self.combination else self.summary
        data = chosen[self.names]
        if self.checks:
            about = {"units": "%", "long_name": "chance of missing a limit"}
            checks = [c._replace(values=self._chosen[c.bound.name]) for c in self.checks]
            data[CHANCE] = (100 * self._chance(checks)).drop_attrs(deep=False)
            data[CHANCE].attrs = about
        data, axes = grid.for_charts(data)
        return data, axes if axes != ["percentile"] else []

    @property
    def _chosen(self) -> xr.Dataset:
        return scalars.under(self.solved, self.combination)

    def drawn_in(self, name: str) -> str:
        if name == CHANCE and COMBINATION in self.data.dims:
            return self.combination or "any combination"
        return super().drawn_in(name)

    def pictures(self) -> list[Picture]:
        return [*self._distributions(), *super().pictures()]

    def results(self) -> list[Section]:
        blocks: list[Block] = [self._inputs(), self._percentiles(), *self._sensitivities()]
        blocks.append(gallery(list(self._distributions())))
        return [Section("Uncertainty", blocks), self.design_charts()]

    def card(self, name: str) -> Card:
        low, median, high = self._at_worst(self.summary[name], "percentile")
        values = self.data[name]
        remark = "median" + ", at worst" * (self.status.ndim > 1)
        remark += f", in {where}" if (where := scalars.governed_by(values)) else ""
        remark += f"\n5–95 %: {low} to {high}"
        own = [check for check in self.checks if check.bound.name == name]
        if missed := any(check.missed for check in own):
            remark += f"\nchance of a miss: {_range(self._chance(own))}"
        return Card(scalars.described(values), median, scalars.unit_shown(values), remark, missed)

    def verdict(self, skipped: bool) -> Finding:
        if not self.checks:
            return super().verdict(skipped)
        chance, count = self._chance(self.checks), counted(self.draws[SAMPLE].sum(), "sample")
        if not chance.any() and (spent := limits.nearly_spent(self.checks)):
            return Finding("warning", f"None of {count} misses a limit, but at worst {spent}.")
        if not chance.any():
            return Finding("warning" if skipped else "met", f"None of {count} misses a limit.")
        return Finding("missed", f"The chance of missing a limit is {_range(chance)}, in {count}.")

    def limit_table(self) -> Table:
        table = super().limit_table()
        note = "A sample that failed counts as missing every limit. " * bool(
            (self.status != DONE).any()
        )
        if not self.draws[SAMPLE].all():
            note += "Cases that serve only for sensitivities are left out of every figure here."
        headings = [*table.headings[:-1], "Chance of a miss"]
        flagged = [row for row, check in enumerate(self.checks) if self._chance([check]).any()]
        return table._replace(headings=headings, note=note.strip(), flagged=flagged)

    def how_often(self, check: limits.Check) -> str:
        return _range(self._chance([check]))

    def _chance(self, checks: list[limits.Check]) -> xr.DataArray:
        return (self.missing(checks) | (self.status != DONE)).isel(self.draws).mean(SAMPLE)

    def _statistics(self, data: xr.Dataset) -> xr.Dataset:
        worst = xr.Dataset({name: scalars.worst(data[name]) for name in self.names})
        return statistics(worst.assign(status=self.status).assign_attrs(self.result.attrs), {})

    def _at_worst(self, values: xr.DataArray, kept: str) -> list[str]:
        for dimension in set(values.dims) - {kept}:
            values = scalars.worst(values, dimension)
        return [scalars.written(values, value) for value in values.to_numpy()]

    def _inputs(self) -> Table:
        swept, options = read_sweep(self.study.sweep or {})
        rows = [
            [inputs.with_unit(self.study, key), inputs.spelled(value)]
            for key, value in swept.items()
            if isinstance(value, Distribution)
        ]
        rows += [["Samples", inputs.spelled(options.samples)]] if options.samples else []
        return Table("Uncertain values", [], rows, left=2)

    def _percentiles(self) -> Table:
        names = scalars.worth_listing(self.study, self.data, self.names)
        rows = [
            [scalars.described(v), scalars.unit_shown(v), *self._at_worst(v, "percentile")]
            for v in (self.summary[name] for name in names if grid.varies(self.data[name]))
        ]
        note = "Among the samples that were solved, each in its worst combination."
        note += " Each figure is the worst over the other swept inputs." * (self.status.ndim > 1)
        columns = [f"{share:g} %" for share in self.summary["percentile"].to_numpy()]
        return Table("Percentiles", ["Result", "Unit", *columns], rows, 2, note)

    def _sensitivities(self) -> Iterator[Table]:
        if "parameter" not in self.summary.dims:
            return
        rows = []
        for name in dict.fromkeys(self.headlines + self.leading):
            indices = self.summary[f"{name}_sobol_total"]
            greatest = indices.max([d for d in indices.dims if d != "parameter"]).to_numpy()
            shares = ["–" if np.isnan(share) else f"{100 * share:.0f} %" for share in greatest]
            rows.append([scalars.described(self.data[name]), *shares])
        note = "Total Sobol indices: the share of a result's variance that involves each input."
        headings = ["Result", *(capital(key_name(key)) for key in self.summary["parameter"].values)]
        yield Table("Sensitivities", headings, rows, note=note)

    def _distributions(self) -> Iterator[Picture]:
        for name in dict.fromkeys([*self.leading, *self.names]):
            values = self._chosen[name].isel(self.draws)
            where = self.drawn_in(name)
            draw = partial(draw_distribution, values, self.limits_on(name), where)
            caption = f"{scalars.described(values)}{where and f', in {where}'}, over the samples."
            yield Picture(f"{name}_distribution", caption, draw, name not in self.leading)

    def charts(self) -> Iterator[Picture]:
        for picture in super().charts():
            yield picture._replace(extra=False) if picture.name == CHANCE else picture


def _range(chance: xr.DataArray) -> str:
    ends = (f"{100 * float(end):.3g}" for end in (chance.min(), chance.max()))
    return f"{' to '.join(dict.fromkeys(ends))} %"
