"""The report of one solve."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile
from typing import Any

import numpy as np
import xarray as xr

from radier.kinds.envelopes import ENVELOPES, ends_of
from radier.kinds.kind import COMBINATION, Result
from radier.kinds.limit_states import design_of
from radier.kinds.presenter import Locator, Picture
from radier.kinds.registry import kind_of, presenter_of
from radier.kinds.states import OWN_NAME
from radier.present.pages.common import inputs, limits
from radier.present.pages.common.wording import Messages
from radier.present.pages.design import DesignReport
from radier.present.pages.drawings import Drawings
from radier.present.pages.in_time import by_time, histories
from radier.present.tables import scalars
from radier.present.tables.document import (
    Answer,
    Block,
    Card,
    Combinations,
    Document,
    Finding,
    Paragraph,
    Section,
    Table,
    capital,
    gallery,
    left_out,
    without_figures,
)
from radier.present.tables.items import (
    item_columns,
    item_count,
    item_labels,
    item_results,
    listing_of,
    side_by_side,
)
from radier.study.base import BaseStudy
from radier.study.limits import judged_in

MOST_DRAWN = 6  # combinations
MOST_SIDE_BY_SIDE, MOST_ALIKE = 5, 3
MOST_ROWS, MOST_COLUMNS = 1500, 11


@dataclass(frozen=True, eq=False)
class SolveReport:
    """The report of one solve.

    `combination` chooses what is drawn. The answer always covers every combination.
    """

    result: xr.Dataset
    combination: str | None = None

    @cached_property
    def study(self) -> BaseStudy:
        return scalars.study_of(self.result)

    @property
    def version(self) -> str:
        return str(self.result.attrs["radier_version"])

    @cached_property
    def names(self) -> list[str]:
        return scalars.scalar_names(self.result)

    @cached_property
    def headlines(self) -> list[str]:
        return scalars.headlines(self.study, self.result)

    @cached_property
    def checks(self) -> list[limits.Check]:
        bounds = limits.study_bounds(self.study, self.result, self.names)
        return [limits.Check(bound, self.result[bound.name]) for bound in bounds]

    @cached_property
    def design(self) -> DesignReport | None:
        solved = self.result.attrs["radier_content"] == "solve"  # a mesh study has only scalars
        return DesignReport(self.study, self.result) if solved and design_of(self.study) else None

    @cached_property
    def _drawings(self) -> Drawings:
        return Drawings(self.study, self.result)

    @cached_property
    def _envelope(self) -> list[Picture]:
        """Its pictures, if they were asked for, or if a design has several combinations."""
        every = scalars.combinations_of(self.result)
        usual = ENVELOPES["envelope"] if self.design and every[1:] else ()
        ends = usual if self.combination is None else ends_of(self.combination, every)
        return self._drawings.envelope(ends) if ends else []

    @cached_property
    def drawn(self) -> list[str]:
        """The combinations to draw, starting with the one that governs the first headline."""
        every = scalars.combinations_of(self.result)
        if self.combination in every:
            return [self.combination]
        if self.design and every:  # the first that governs in each limit state
            headlines = [self.result[name] for name in reversed(self.headlines)]
            states = {judged_in(each.attrs): scalars.governing(each) for each in headlines}
            first = scalars.governing(headlines[-1])
            return list(dict.fromkeys(filter(None, [first, *states.values()]))) or every[:1]
        missed = [check.bound.name for check in self.checks if check.missed]
        names = [*self.headlines[:1], *missed, *self.headlines]
        governing = [scalars.governing(self.result[name]) for name in names]
        others = every if len(every) <= MOST_DRAWN else []
        return [c for c in dict.fromkeys([*governing, *others]) if c in every][:MOST_DRAWN]

    def pictures(self) -> list[Picture]:
        own = self._envelope or self._drawings.under(next(iter(self.drawn), None))
        if self._envelope and self.combination is None:
            others = (p for name in self.drawn for p in self._drawings.judged(name, own))
            named = {picture.name: picture for picture in reversed(list(others))}
            own = [*(p for p in own if p.name not in named), *reversed(named.values())]
        own = [*own, *histories(self.study, self.result, self.combination)]
        return [*own, *self._key_plans(), *inputs.input_pictures(self.study)]

    def _in_time(self) -> Iterator[Section]:
        for picture in histories(self.study, self.result, self.combination):
            table = by_time(self.result, self.headlines, self.drawn[0])
            yield Section("In time", [gallery([picture]), table])

    def _key_plans(self) -> list[Picture]:
        presenter = presenter_of(self.study)
        return presenter.key_plans(self.study) if isinstance(presenter, Locator) else []

    def document(self) -> Document:
        sections = [
            *self.unchecked(),
            inputs.inputs_section(self.study),
            inputs.assumptions_section(self.study),
            self.self_checks(),
            *self.workings(),
            Section("Results", [self.scalar_table()]),
            *self._in_time(),
            self.drawings(),
            Section("Schedules", self.schedules()),
            inputs.study_section(self.study),
        ]
        return Document("Analysis", self.answer(self.checks), sections)

    def unchecked(self) -> list[Section]:
        return [self.design.unchecked()] if self.design else []

    def workings(self) -> list[Section]:
        return list(self.design.sections()) if self.design else []

    def answer(self, checks: Sequence[limits.Check]) -> Answer:
        skipped = list(limits.unchecked(self.study, self.names))
        missed = {check.bound.name for check in checks if check.missed}
        safety = list(limits.safety(self.result, (check.bound for check in checks)))
        design = self.design
        checks = design.beyond(checks) if design else checks
        findings = [
            *limits.misses(checks),
            *skipped,
            *self._warnings(),
            *governing_items(self.study, self.result, listing_of(self.study).labels),
            *safety,
        ]
        cards = [self.card(name)._replace(missed=name in missed) for name in self.headlines]
        tables = [limits.limit_table(checks)] if checks else []
        if design and design.checks:
            return Answer(
                design.verdict(checks, skipped), cards, findings, tables, [design.summary()]
            )
        return Answer(limits.verdict_on(checks, skipped), cards, findings, tables)

    def _warnings(self) -> Iterator[Finding]:
        """The result's warnings. One that recurs in many combinations is given once."""
        names = np.ravel(self.result.coords.get(OWN_NAME, scalars.combinations_of(self.result)))
        starts = [f"combination {name}: " for name in names]
        alike: dict[str, list[str]] = {}
        for note in json.loads(self.result.attrs.get("warnings", "[]")):
            start = next(filter(note.startswith, starts), "")
            key = without_figures(note.removeprefix(start)) if start else note
            alike.setdefault(key, []).append(note)
        messages = Messages(self.study)
        for notes in alike.values():
            if len(notes) > MOST_ALIKE:
                notes = [f"in {len(notes)} combinations, for example {notes[0]}"]
            yield from (Finding("warning", messages.sentence(note)) for note in notes)

    def card(self, name: str) -> Card:
        values = self.result[name]
        value, unit = scalars.written(scalars.worst(values)), scalars.unit_shown(values)
        alike = len({scalars.written(values, each, fine=True) for each in np.ravel(values)}) == 1
        where = "" if alike else scalars.governing(values)
        return Card(scalars.described(values), value, unit, where and f"in {where}")

    def self_checks(self) -> Section:
        presenter, rows = presenter_of(self.study), []
        found: dict[str, dict[str, str]] = {}
        for name in self.drawn or [""]:
            own = scalars.under(self.result, name if self.drawn else None)
            for what, text in presenter.self_checks(self.study, own):
                found.setdefault(what, {})[name] = text
        for what, texts in found.items():
            alike = len(set(texts.values())) == 1 and self.combination not in self.drawn
            lines = set(texts.values()) if alike else [f"{c}: {t}" for c, t in texts.items()]
            rows.append([capital(what), "\n".join(lines)])
        lead = Paragraph("Every solve checks itself, and gives no result if a check fails.")
        return Section("Self-checks", [lead, Table("", [], rows, left=2)])

    def scalar_table(self) -> Table:
        every = scalars.combinations_of(self.result)
        rows, few = [], len(every) <= MOST_SIDE_BY_SIDE
        for name in scalars.worth_listing(self.study, self.result, self.names):
            values = self.result[name]
            if COMBINATION not in values.dims:
                figures = [scalars.written(values)] * (max(len(every), 1) if few else 2)
                figures += [] if few else ["", ""]
            elif few:
                figures = [scalars.written(values, value) for value in values.to_numpy()]
            else:
                own = scalars.judged(values)
                ends = (
                    own.fillna(np.inf).to_numpy().argmin(),
                    own.fillna(-np.inf).to_numpy().argmax(),
                )
                figures = [*(scalars.written(own[i]) for i in ends), *(every[i] for i in ends)]
            rows.append([scalars.defined(values), scalars.unit_shown(values), *figures])
        columns = (every or ["Value"]) if few else ["Least", "Greatest", "Least in", "Greatest in"]
        note = "Results that are 0 are left out."
        note += " Each is over the combinations of its limit state." * bool(self.design and not few)
        return Table("", ["Result", "Unit", *columns], rows, 2, note)

    def drawings(self) -> Section:
        if not self.drawn:
            return Section("Drawings", [gallery(self._drawings.under(None))])
        apart = Paragraph("An envelope's values at different places need not act together.")
        envelope: list[Block] = [apart, gallery(self._envelope)] if self._envelope else []
        if envelope and self.combination is not None:
            return Section("Drawings", envelope)
        own: dict[str, list[Block]] = {}
        for name in self.drawn:
            drawings = self._drawings
            pictures = drawings.judged(name, self._envelope) if envelope else drawings.under(name)
            pictures = [picture for picture in pictures if drawings.varies(picture) or not own]
            own[name] = [gallery(pictures), *self._items(scalars.under(self.result, name))]
        blocks: list[Block] = [Combinations(own)]
        if len(own) < (count := len(scalars.combinations_of(self.result))):
            why = "was chosen" if self.combination else "that govern the answer are drawn"
            why = "that lead a limit state are drawn too" if envelope else why
            blocks.insert(0, Paragraph(f"Of the {count} combinations, the {len(own)} {why}."))
        return Section("Drawings", [*envelope, *blocks])

    def schedules(self) -> list[Block]:
        """The key plans, and the tables of piles and other items.

        Rows that the load itself defines are listed with their combination instead.
        """
        tables = self._items(self.result, loaded=False if self.drawn else None)
        return [*(gallery([plan]) for plan in self._key_plans()), *tables]

    def _items(self, result: xr.Dataset, loaded: bool | None = True) -> Iterator[Table]:
        kind = kind_of(self.study)
        labels, listing = item_labels(kind, self.study), listing_of(self.study)
        result = result.assign({r.name: (r.dimensions, v) for r, v in listing.given.items()})
        for item, declared in item_results(kind, self.study).items():
            own = [each for each in declared if each.name in result]
            fixed = sum(1 for _ in takewhile(lambda each: not each.loaded, own))
            own[fixed:fixed] = [each for each in listing.given if each.dimensions == (item,)]
            # A design draws few of its combinations, so only a curve's rows go with those.
            apart = item == "curve" if self.design else all(each.loaded for each in own)
            if own and loaded in (None, apart):
                title = listing.titles.get(
                    item, (f"{capital(item.replace('_', ' '))} schedule", "")
                )
                yield from _item_tables(*title, own, result, labels)


def governing_items(
    study: BaseStudy, result: xr.Dataset, labels: Mapping[str, Sequence[Any]]
) -> Iterator[Finding]:
    """Notes on the items that govern, such as the most loaded pile."""
    if isinstance(presenter := presenter_of(study), Locator):
        for text in presenter.governing_items(result, labels):
            yield Finding("note", f"{text}.")


def _item_tables(
    title: str,
    note: str,
    own: Sequence[Result],
    result: xr.Dataset,
    labels: Mapping[str, Sequence[Any]],
) -> Iterator[Table]:
    values = {each.name: result[each.name].to_numpy() for each in own}
    if not (count := item_count(own, values)):
        return
    notes = [note, left_out(count, MOST_ROWS, "the result file holds them all")]
    if any(result[each.name].sizes.get(COMBINATION, 1) > 1 for each in own):
        over = "each limit state" if any(each.judged_in for each in own) else "all combinations"
        notes.append(f"The greatest and least are over {over}, and need not act together.")
    tables = side_by_side(item_columns(own, values, labels, MOST_ROWS, True), MOST_COLUMNS)
    for index, columns in enumerate(tables):
        headings = [f"{column.title}\n{column.unit}" for column in columns]
        rows = list(zip(*(column.cells for column in columns), strict=True))
        last = " ".join(filter(None, notes)) * (columns is tables[-1])
        yield Table(title + ", continued" * bool(index), headings, rows, note=last)
