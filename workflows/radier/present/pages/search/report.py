"""The report of an optimisation."""

import json
import warnings
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import cast

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from radier.engines.optimise.charts import (
    draw_designs,
    draw_front,
    draw_history,
    objectives_in_words,
)
from radier.engines.optimise.layout.clearances import Clearance, clearances
from radier.engines.optimise.nearest import held_to, nearest_miss
from radier.engines.optimise.optimum import SAVINGS
from radier.engines.solve import solve
from radier.errors import InputError, NoSolutionError, RadierWarning
from radier.io.tables.body import counted
from radier.kinds import kind
from radier.kinds.limit_states import only_in
from radier.kinds.presenter import Comparer, Picture
from radier.kinds.registry import kind_of, presenter_of
from radier.kinds.states import folded
from radier.present.pages.common import inputs, limits
from radier.present.pages.common.wording import Messages, key_name
from radier.present.pages.search.record import SearchRecord
from radier.present.pages.search.rules import rule_in_words, rule_table
from radier.present.pages.solve import SolveReport
from radier.present.tables import scalars
from radier.present.tables.document import (
    Answer,
    Block,
    Card,
    Document,
    Finding,
    Gallery,
    Paragraph,
    Section,
    Table,
    capital,
    left_out,
)
from radier.study.base import BaseStudy, model_only
from radier.study.keys import value_at
from radier.study.limits import Bound, subject_of
from radier.study.sources import reading_warnings

MOST_ON_FRONT, MOST_REASONS, MOST_CARDS = 100, 5, 8


@dataclass(frozen=True, eq=False)
class SearchReport:
    record: SearchRecord
    combination: str | None = None

    @property
    def study(self) -> BaseStudy:
        return self.record.study

    @property
    def version(self) -> str:
        return self.record.version

    @cached_property
    def after(self) -> SolveReport | None:
        result = self.record.result
        return None if result is None else SolveReport(folded(result), self.combination)

    @cached_property
    def before(self) -> xr.Dataset | None:
        """The result of the study's own design, solved again since only the best one is stored."""
        try:
            with warnings.catch_warnings(action="ignore", category=RadierWarning):
                return folded(solve(model_only(self.study)))
        except (InputError, NoSolutionError):  # its piles may stand in a tunnel's way
            return None

    @cached_property
    def objectives(self) -> dict[str, xr.DataArray]:
        return {name: self._by_trial(name) for name in self.record.objectives}

    def _by_trial(self, name: str) -> xr.DataArray:
        known = kind.scalars(kind_of(self.study), self.study)
        attributes = known[name].attributes if name in known else {"units": ""}
        values = self.record.trials.reindex(columns=[name])[name].to_numpy(float)
        return xr.DataArray(values, name=name, attrs=attributes)

    @cached_property
    def _messages(self) -> Messages:
        return Messages(self.study)

    def _in_words(self, state: str, reason: str) -> str:
        """Why a trial failed, or the limits and rules that it broke."""
        if state == "failed":
            return self._messages.in_words(reason)
        return "; ".join(map(self._requirement, reason.split(", ")))

    def _requirement(self, label: str) -> str:
        """A limit or a rule, in the units and terms of the rest of the report."""
        for bound in (bound for bound in self.record.bounds if bound.label == label):
            check = limits.Check(bound, self._by_trial(bound.name))
            return subject_of(
                f"{scalars.named(check.values)} {check.limit}", bound.combinations, bound.times
            )
        return rule_in_words(label)

    def pictures(self) -> list[Picture]:
        own = self.after.pictures() if self.after else [inputs.model_picture(self.study)]
        return [*self._comparison(), *self._progress(), *own]

    def document(self) -> Document:
        about = f"Optimisation in {counted(len(self.record.trials), 'trial')}"
        about += ", unfinished" * self.record.unfinished
        search = Section("The search", list(self._search()))
        if not (after := self.after):
            sections = [
                inputs.inputs_section(self.study, (), self.record.sources),
                inputs.assumptions_section(self.study),
            ]
            sections += [search, inputs.study_section(self.study)]
            return Document(about, self._no_answer(), sections)
        lead = Paragraph(
            "These are of the chosen design."
            + " The files are those that the search began from." * bool(self.record.sources)
        )
        sections = [
            *after.unchecked(),
            inputs.inputs_section(after.study, [lead], self.record.sources),
            inputs.assumptions_section(after.study),
            after.self_checks(),
            Section("Before and after", [Gallery(list(self._comparison())), *self._changes(after)]),
            search,
            *after.workings(),
            Section("Schedules", after.schedules()),
            Section("Results", [after.scalar_table()]),
            after.drawings(),
            inputs.study_section(after.study),
        ]
        return Document(about, self._answer(after), sections)

    def _answer(self, after: SolveReport) -> Answer:
        record, limited = self.record, {bound.subject for bound in self.record.bounds}
        checks = [limits.Check(bound, self._judged(after, bound)) for bound in record.bounds]
        checks += [check for check in after.checks if check.bound.subject not in limited]
        answer = after.answer(checks)
        cards = [self._card(values) for values in self.objectives.values()]
        others = zip(after.headlines, answer.cards, strict=True)
        cards += [self._beside(name, card) for name, card in others if name not in self.objectives]
        chosen = f"Trial {record.best} is the best design found."
        if len(self.objectives) > 1:
            front = counted(len(record.front), "design")
            chosen = f"Trial {record.best} is the knee of a Pareto front of {front}."
        elif len(record.trials) == 1:
            chosen = "Nothing was searched: the one trial is the study's own design."
        elif record.best == 0:
            chosen = "No trial improved on the study's own design."
        if record.unfinished:
            chosen = f"The search is unfinished. So far, trial {record.best} is its best design."
        verdict = answer.verdict._replace(text=f"{chosen} {answer.verdict.text}")
        rules = clearances(self.study, after.study)
        binding = self._binding(checks[: len(record.bounds)], rules)
        findings = dict.fromkeys([*answer.findings, *self._as_read(), *binding, *self._remarks()])
        tables = [*answer.tables, *self._savings(after), *[rule_table(rules)] * bool(rules)]
        return Answer(verdict, cards[:MOST_CARDS], list(findings), tables, answer.leading)

    def _savings(self, after: SolveReport) -> Iterator[Table]:
        savings = json.loads(after.result.attrs.get(SAVINGS, "{}"))
        values = next(iter(self.objectives.values()))
        total = abs(float(values[self.record.best])) or 1.0
        rows = []
        for limit, saved in savings.items():
            amount = scalars.with_unit(values, saved) if saved else "none found"
            rows.append([capital(self._requirement(limit)), amount, f"{100 * saved / total:.1f} %"])
        if rows:
            headings = ["Limit", f"Saving in {scalars.named(values)}", "Share"]
            note = "Each is what a short search finds with that one limit relaxed by 10 %."
            yield Table("What the limits cost", headings, rows, note=note)

    def _binding(self, checks: list[limits.Check], rules: list[Clearance]) -> Iterator[Finding]:
        labels = [check.bound.label for check in checks if check.binds]
        labels += [each.rule for each in rules if each.binds]
        if labels:
            named = "; ".join(map(self._requirement, labels))
            yield Finding("note", f"Limits and rules that bind, to within 1 %: {named}.")
        elif checks or rules:
            yield Finding("note", "No limit or rule binds: the design is not within 1 % of any.")

    def _judged(self, after: SolveReport, bound: Bound) -> xr.DataArray:
        """The values that a limit applies to.

        With scenarios, the search's worst figure stands beside the stored result's.
        """
        values = only_in(after.result[bound.name], bound.combinations, bound.times)
        if self.record.scenarios == 1:
            return values
        both = np.append(
            values, held_to(self.record.trials.iloc[self.record.best or 0].to_dict(), bound)
        )
        return xr.DataArray(both, name=bound.name, attrs=values.attrs)

    def _card(self, values: xr.DataArray) -> Card:
        old, new = float(values[0]), float(values[self.record.best])
        remark = f"minimised; was {scalars.with_unit(values, old)}" if np.isfinite(old) else ""
        label, unit = scalars.described(values), scalars.unit_shown(values)
        return Card(label, scalars.written(values, new), unit, remark)

    def _beside(self, name: str, card: Card) -> Card:
        """The card, with a remark on what the result was before the search."""
        if self.before is None or name not in self.before:
            return card
        was = f"was {scalars.with_unit(scalars.worst(self.before[name]))}"
        return card._replace(remark="; ".join(filter(None, [card.remark, was])))

    def _as_read(self) -> list[Finding]:
        notes = reading_warnings(self.record.sources)
        return [Finding("warning", self._messages.sentence(note)) for note in notes]

    def _remarks(self) -> Iterator[Finding]:
        own = self.record.trials.iloc[0]
        if not own["feasible"]:
            verb = "fails" if own["state"] == "failed" else "breaks a limit or rule"
            reason = self._in_words(own["state"], str(own["reason"]))
            yield Finding("note", f"The study's own design {verb}: {reason}.")
        if self.record.scenarios > 1:
            yield Finding(
                "note",
                f"Objectives and limits are judged over {self.record.scenarios} scenarios. "
                "Other figures, and the drawings, are for the study's own values.",
            )

    def _no_answer(self) -> Answer:
        trials, findings, tables = self.record.trials, [], []
        if nearest := nearest_miss(trials, self.record.bounds):
            checks = [
                limits.Check(bound, self._by_trial(bound.name)[0].copy(data=value))
                for bound, value in nearest.held.items()
            ]
            missed = [
                f"{self._requirement(c.bound.label)}, with {c.value}" for c in checks if c.missed
            ]
            missed += map(rule_in_words, nearest.rules)
            detail = f", which misses: {'; '.join(missed)}" * bool(missed)
            findings.append(Finding("missed", f"The nearest is trial {nearest.trial}{detail}."))
            title = f"Limits, in trial {nearest.trial}"
            tables += [limits.limit_table(checks)._replace(title=title)] * bool(checks)
        trials = trials.dropna(subset="reason")
        reasons = Counter(zip(trials["state"], trials["reason"], strict=True))
        for (state, reason), count in reasons.most_common(MOST_REASONS):
            verb = "failed" if state == "failed" else "broke a limit or rule"
            text = f"{counted(count, 'trial')} {verb}: {self._in_words(state, reason)}."
            findings.append(Finding("missed", text))
        findings += self._as_read()
        verdict = "No design meets the limits."
        if self.record.unfinished:
            verdict = "The search is unfinished. So far, no design is confirmed to meet the limits."
        return Answer(Finding("missed", verdict), [], findings, tables)

    def _changes(self, after: SolveReport) -> Iterator[Table]:
        keys = [key for key in map(str, self.record.trials) if "." in key and " " not in key]
        ends = (self.study, after.study)
        rows = [
            [capital(key_name(key)), *(inputs.stated(s, key, value_at(s, key)) for s in ends)]
            for key in keys
        ]
        if rows:
            yield Table("Values that were searched", ["Value", "Before", "After"], rows)
        rows, before = [], self.before or xr.Dataset()
        listed = scalars.worth_listing(after.study, after.result, after.names)
        listed += scalars.worth_listing(self.study, before, scalars.scalar_names(before))
        for name in (name for name in after.names if name in listed):
            new = scalars.worst(after.result[name])
            old = float(scalars.worst(before[name])) if name in before else np.nan
            figures = [scalars.written(new, old), scalars.written(new)]
            if figures[0] != figures[1]:
                change = _change(old, float(new))
                rows.append([scalars.described(new), scalars.unit_shown(new), *figures, change])
        if not rows:
            return
        note = "Results that did not change are left out."
        note += " Each figure is that of its worst combination." * bool(after.drawn)
        yield Table("", ["Result", "Unit", "Before", "After", "Change"], rows, 2, note)

    def _search(self) -> Iterator[Block]:
        trials, front = self.record.trials, self.record.front
        states = Counter(trials["state"])
        yield Paragraph(
            f"Of {counted(len(trials), 'trial')}, {trials['feasible'].sum():,} met every limit and "
            f"rule, {states['pruned']:,} stopped early and {states['failed']:,} failed. A search "
            "finds good designs, but cannot prove that there is no better."
        )
        yield Gallery(list(self._progress()))
        if front and len(self.objectives) > 1:
            shown = self.objectives.values()
            headings = [f"{scalars.described(v)}\n{scalars.unit_shown(v)}" for v in shown]
            rows = [
                [f"{trial}" + " (chosen)" * (trial == self.record.best)]
                + [scalars.written(values[trial]) for values in shown]
                for trial in front[:MOST_ON_FRONT]
            ]
            note = left_out(len(front), MOST_ON_FRONT, "the search's folder holds them all")
            yield Table("Pareto front", ["Trial", *headings], rows, note=note)
        if self.study.optimise:
            yield from inputs.settings_tables(self.study, "optimise", "Settings")

    def _comparison(self) -> Iterator[Picture]:
        if self.after and isinstance(presenter_of(self.study), Comparer):
            yield Picture("layout", "The study's own design and the chosen one.", self._draw_both)
        elif self.after:
            own = inputs.model_picture(model_only(self.study))
            yield own._replace(name="before", caption="Before: the study's own design.")

    def _draw_both(self) -> Figure:
        record = self.record
        after = "Best so far, of an unfinished search" if record.unfinished else "After"
        units = {name: values.attrs["units"] for name, values in self.objectives.items()}
        heading = objectives_in_words(record.trials, record.best or 0, units)
        both = {"Before": self.before, after: record.result}
        return cast(Figure, draw_designs(self.study, both, heading, self.combination))

    def _progress(self) -> Iterator[Picture]:
        trials, best = self.record.trials, self.record.best
        units = {name: values.attrs["units"] for name, values in self.objectives.items()}
        draw = partial(draw_history, trials, best, units)
        yield Picture("convergence", "How the search progressed.", draw)
        if best is not None and len(units) > 1:
            draw = partial(draw_front, trials, trials.loc[list(self.record.front)], best, units)
            yield Picture("pareto", "Designs that no other beats in every objective.", draw)


def _change(old: float, new: float) -> str:
    if not (np.isfinite([old, new]).all() and abs(old) > 1e-6 and old * new >= 0):
        return ""
    share = round(100 * (new / old - 1), 1)
    return f"{share:+,.1f} %" if share else ""
