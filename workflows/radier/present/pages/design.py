"""What the report of a solve adds for a study with [design]."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import xarray as xr

from radier.kinds.design_check import Check
from radier.kinds.limit_states import DESIGN_RATIO, limits_of
from radier.kinds.presenter import Checker
from radier.kinds.registry import kind_of, presenter_of
from radier.present.pages.common import design_checks, limits
from radier.present.pages.common.wording import Messages
from radier.present.tables.document import Block, Finding, Paragraph, Points, Section, Table
from radier.present.tables.items import item_labels, listing_of
from radier.study.base import BaseStudy
from radier.study.limits import bounds_of


@dataclass(frozen=True, eq=False)
class DesignReport:
    study: BaseStudy
    result: xr.Dataset

    @cached_property
    def _checker(self) -> Checker:
        presenter = presenter_of(self.study)
        assert isinstance(presenter, Checker)
        return presenter

    @cached_property
    def checks(self) -> list[Check]:
        reword = cache(Messages(self.study).in_words)
        checks = self._checker.design_checks(self.study, self.result)
        return [replace(check, note=reword(check.note)) for check in checks]

    def beyond(self, held: Sequence[limits.Check]) -> list[limits.Check]:
        """Those of these limits that the design's own checks do not already show."""
        own = {k: v for k, v in limits_of(self.study)["design.limits"].items() if k in self.result}
        shown = bounds_of(own, {name: self.result[name].attrs for name in own}, "design.limits")
        fails = not all(check.passes for check in self.checks)

        def is_shown(limit: limits.Check) -> bool:
            bound = limit.bound
            ratio = bool(DESIGN_RATIO.search(bound.name)) and (bound.sign, bound.value) == (1, 1)
            return (ratio or bound in shown) and (fails or not limit.missed)

        return [limit for limit in held if not is_shown(limit)]

    def verdict(self, others: Sequence[limits.Check], skipped: Sequence[Finding]) -> Finding:
        """On the checks, and on any `others` of the study's limits that are not plainly met."""
        own, rest = design_checks.verdict_on(self.checks), limits.verdict_on(others, skipped)
        if rest.level not in ("missed", "warning"):
            return own
        level = "missed" if own.level == "missed" else rest.level
        return Finding(
            level, f"{own.text} Beyond those checks: {rest.text[0].lower()}{rest.text[1:]}"
        )

    def summary(self) -> Table:
        note = "Each is the worst of its kind. The next section says what is not checked."
        return design_checks.governing_table(self.checks)._replace(note=note)

    def unchecked(self) -> Section:
        points = map(
            Messages(self.study).in_words, self._checker.unchecked(self.study, self.result)
        )
        return Section("Not checked", [Points(list(points))])

    def sections(self) -> Iterator[Section]:
        labels = item_labels(kind_of(self.study), self.study)
        items: dict[str, list[xr.DataArray]] = {}
        for name in (name for name in listing_of(self.study).checked if name in self.result):
            if (values := self.result[name]).size:
                items.setdefault(str(values.dims[-1]), []).append(values)
        tables = [design_checks.item_table(item, own, labels) for item, own in items.items()]
        yield Section(" and ".join(f"{item}s" for item in items).capitalize(), tables)
        lead = Paragraph(
            "Each check is made in the combination that governs it. Its ratio is the demand over "
            "what is allowed, and it fails above 1."
        )
        blocks: list[Block] = [lead, *design_checks.workings(self.checks)] if self.checks else []
        yield Section("The checks in full", blocks)
