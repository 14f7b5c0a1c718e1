"""A design's checks as a checker reads them: those that govern, then every formula and value."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from radier.io.tables.body import counted
from radier.kinds.design_check import Check, Value
from radier.kinds.kind import COMBINATION
from radier.kinds.limit_states import DESIGN_RATIO
from radier.present.style.numbers import report_figure, report_unit
from radier.present.style.terms import term
from radier.present.tables import scalars
from radier.present.tables.document import (
    Block,
    Finding,
    Formula,
    Paragraph,
    Table,
    capital,
    listed,
)
from radier.present.tables.items import Column, side_by_side

MOST_COLUMNS = 14
DECIMALS = 9  # past these, a value in any stored unit is round-off
ALIKE = 1e-4  # of a ratio


def by_kind(checks: Sequence[Check]) -> dict[str, list[Check]]:
    """The checks of each kind, in their own order. Each limited result is a kind."""
    kinds: dict[str, list[Check]] = {}
    for check in checks:
        kinds.setdefault(capital(term(check.result)) if check.result else check.title, []).append(
            check
        )
    return kinds


def verdict_on(checks: Sequence[Check]) -> Finding:
    failing = {kind: sum(not c.passes for c in own) for kind, own in by_kind(checks).items()}
    if count := sum(failing.values()):
        kinds = listed([_lower(kind) for kind, failed in failing.items() if failed])
        fail = "fails" if count == 1 else "fail"
        return Finding("missed", f"{count:,} of {counted(len(checks), 'check')} {fail}: {kinds}.")
    kind, worst = _governing(checks)[0]
    passed = f"All {len(checks):,} checks made pass" if checks[1:] else "The one check made passes"
    return Finding(
        "met", f"{passed}. The highest ratio is {_ratio(worst.ratio)}, for {_lower(kind)}."
    )


def governing_table(checks: Sequence[Check]) -> Table:
    kinds, governing, rows = by_kind(checks), _governing(checks), []
    for kind, check in governing:
        failed, count = sum(not each.passes for each in kinds[kind]), len(kinds[kind])
        outcome = f"{failed:,} of {count:,} fail" if failed else f"{count:,} of {count:,} pass"
        sides = [_amount(check.result, check.unit, v) for v in (check.demand, check.resistance)]
        if "≥" in check.formula and check.result and check.values[-1].value > 0:
            sides = [f"needs {sides[0]}", f"has {sides[1]}"]
        outcome = outcome if count > 1 else _outcome(check.passes)
        rows.append([kind, check.where, check.combination, *sides, _ratio(check.ratio), outcome])
    headings = ["Check", "Governed by", "In", "Demand", "Allowed", "Ratio", "Outcome"]
    flagged = [index for index, (_, check) in enumerate(governing) if not check.passes]
    return _without_blanks(Table("The checks that govern", headings, rows, 3, "", flagged))


def workings(checks: Sequence[Check]) -> Iterator[Block]:
    """For each formula, its worst case worked in full, and then a line for every other case."""
    if limits := [check for check in checks if check.result]:
        yield _limits(limits)
    formulas: dict[tuple[str, str], list[Check]] = {}
    for check in (check for check in checks if not check.result):
        formulas.setdefault((check.title, check.formula), []).append(check)
    for (title, formula), own in formulas.items():
        worst = _worst(own)
        yield Formula(title, formula)
        yield Paragraph(_worked(worst, several=len(own) > 1))
        rows = [[v.symbol, capital(v.meaning), _amount("", v.unit, v.value)] for v in worst.values]
        yield Table("", ["Symbol", "Meaning", "Value"], rows, left=2)
        if len(own) > 1:
            yield from _lines(own)


def item_table(
    item: str, values: Sequence[xr.DataArray], labels: Mapping[str, Sequence[Any]]
) -> Table:
    """A line for each pile or column: the worst of each of these results, and where that is."""
    count = values[0].sizes[item]
    columns = [Column(capital(item), "", list(map(str, labels.get(item, range(count)))))]
    ratios = []
    for each in values:
        name, names = str(each.name), scalars.combinations_of(each)
        table = np.atleast_2d(scalars.judged(each).transpose(..., item))
        is_ratio, words = bool(DESIGN_RATIO.search(name)), term(name.removeprefix(f"{item}_"))
        pulled = each.attrs["units"] == "kN" and (table < 0).any()
        for sign, end in [(1, "greatest "), (-1, "least ")] if pulled else [(1, "")]:
            rows = np.nan_to_num(sign * table, nan=-np.inf).argmax(axis=0)
            worst = table[rows, np.arange(count)]
            cells = [_ratio(v) if is_ratio else scalars.written(each, v) for v in worst]
            columns.append(Column(capital(end + words), scalars.unit_shown(each), cells))
            if COMBINATION in each.dims:
                shown = zip(rows, np.isnan(worst), strict=True)
                columns.append(Column("in", "", ["" if no else names[row] for row, no in shown]))
            ratios += [worst] * is_ratio
    failed = np.asarray((np.reshape(ratios, (-1, count)) > 1).any(axis=0))
    if ratios:
        columns.append(Column("Outcome", "", [_outcome(not each) for each in failed]))
    return _table(f"Each {item}", columns, 1, "", np.flatnonzero(failed).tolist())


def _worst(checks: Sequence[Check]) -> Check:
    """The first of any that read alike."""
    worst = max(checks, key=lambda check: check.ratio)
    alike = (c for c in checks if c.ratio >= (1 - ALIKE) * worst.ratio and c.passes == worst.passes)
    return next(alike, worst)


def _governing(checks: Sequence[Check]) -> list[tuple[str, Check]]:
    worst = {kind: _worst(own) for kind, own in by_kind(checks).items()}
    return sorted(worst.items(), key=lambda pair: -pair[1].ratio)


def _worked(check: Check, several: bool) -> str:
    where = ", ".join(filter(None, [check.where, check.combination and f"in {check.combination}"]))
    demand, allowed = (_amount("", check.unit, v) for v in (check.demand, check.resistance))
    lead = f"Worst case, {where}" if several else "for " * bool(check.where) + where
    found = f"{demand} against {allowed}, a ratio of {_ratio(check.ratio)}"
    text = ": ".join(filter(None, [capital(lead), found]))
    return f"{text}, which {_outcome(check.passes)}. {check.note}".strip()


def _limits(checks: Sequence[Check]) -> Table:
    rows = []
    for check in checks:
        value, limit = (_amount(check.result, check.unit, each.value) for each in check.values)
        sign = "≤" if "≤" in check.formula else "≥"
        where = [capital(term(check.result)), check.where, check.combination]
        rows.append([*where, value, f"{sign} {limit}", _ratio(check.ratio), _outcome(check.passes)])
    headings = ["Result", "Of", "In", "Value", "Limit", "Ratio", "Outcome"]
    flagged = [index for index, check in enumerate(checks) if not check.passes]
    return _without_blanks(Table("Limits", headings, rows, 3, "", flagged))


def _lines(checks: Sequence[Check]) -> Iterator[Table]:
    """The values that differ between the checks. The others are those of the worked case."""
    symbols: dict[str, Value] = {v.symbol: v for check in checks for v in check.values}
    notes = list(dict.fromkeys(check.note for check in checks if check.note))
    marks = {note: f" ({number})" for number, note in enumerate(notes, 1)}
    if len({check.note for check in checks}) == 1:
        marks = {}
    groups = [[Column("Of", "", [c.where + marks.get(c.note, "") for c in checks])]]
    if any(check.combination for check in checks):
        groups[0].append(Column("In", "", [check.combination for check in checks]))
    given = [{v.symbol: round(v.value, DECIMALS) + 0.0 for v in check.values} for check in checks]
    for symbol, (_, _, unit, _) in symbols.items():
        cells = [report_figure("", unit, own[symbol]) if symbol in own else "" for own in given]
        if len(set(cells)) > 1:
            groups.append([Column(symbol, report_unit("", unit)[1], cells)])
    unit = checks[0].unit
    sides = {"Demand": [c.demand for c in checks], "Allowed": [c.resistance for c in checks]}
    last = [
        Column(name, report_unit("", unit)[1], [report_figure("", unit, v) for v in values])
        for name, values in sides.items()
    ]
    groups.append([*last, Column("Ratio", "", [_ratio(check.ratio) for check in checks])])
    flagged = [index for index, check in enumerate(checks) if not check.passes]
    remarks = [f"{mark.strip()} {note}" for note, mark in marks.items()]
    note = " ".join(["Values that are not listed are the same for all.", *remarks])
    tables = side_by_side(groups, MOST_COLUMNS)
    for columns in tables:
        yield _table("", columns, len(groups[0]), note * (columns is tables[-1]), flagged)


def _table(title: str, columns: list[Column], left: int, note: str, flagged: list[int]) -> Table:
    headings = [f"{column.title}\n{column.unit}" for column in columns]
    rows = list(zip(*(column.cells for column in columns), strict=True))
    return Table(title, headings, rows, left, note, flagged)


def _without_blanks(table: Table) -> Table:
    kept = [index for index in range(len(table.headings)) if any(row[index] for row in table.rows)]
    return table._replace(
        headings=[table.headings[index] for index in kept],
        rows=[[row[index] for index in kept] for row in table.rows],
        left=sum(index < table.left for index in kept),
    )


def _amount(name: str, unit: str, value: float) -> str:
    value = round(value, DECIMALS) + 0.0
    return f"{report_figure(name, unit, value)} {report_unit(name, unit)[1]}".strip()


def _ratio(ratio: float) -> str:
    """Three decimals, with which a check that fails never reads as 1.000."""
    if not np.isfinite(ratio):
        return "–" if np.isnan(ratio) else "∞"
    return f"{max(ratio, 1.001) if ratio > 1 else ratio + 0.0:.3f}"


def _outcome(passes: bool) -> str:
    return "passes" if passes else "fails"


def _lower(title: str) -> str:
    return title[:1].lower() + title[1:]
