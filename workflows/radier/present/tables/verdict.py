"""What the terminal says of a design: its headlines, and the checks that govern."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import xarray as xr

from radier.io.tables.body import counted
from radier.kinds.design_check import Check
from radier.kinds.presenter import Checker, Locator
from radier.kinds.registry import presenter_of
from radier.present.style.numbers import display_unit, figure, is_fraction
from radier.present.tables import scalars
from radier.present.tables.items import listing_of
from radier.present.tables.terminal import say, show_table
from radier.study.base import BaseStudy

MOST_OF_A_KIND = 3


def show_headlines(study: BaseStudy, result: xr.Dataset) -> None:
    """Print each headline at its worst within its own limit state."""
    rows = [
        [name, combination, _with_unit(name, result[name].attrs["units"], value)]
        for name, (value, combination) in _headlines(study, result).items()
    ]
    show_table(["Governing", "in" * any(row[1] for row in rows), ""], rows, left=2)


def show_checks(study: BaseStudy, result: xr.Dataset) -> None:
    """Print the items that govern, the worst few checks of each kind, and how many fail."""
    presenter, checks = presenter_of(study), _checks(study, result)
    if isinstance(presenter, Locator):
        for sentence in presenter.governing_items(result, listing_of(study).labels):
            say(f"{sentence}.")
        say("")
    if not checks:
        return
    kinds: dict[str, list[Check]] = {}
    for check in sorted(checks, key=lambda check: -check.ratio):
        kinds.setdefault(check.result or check.title, []).append(check)
    listed = [check for own in kinds.values() for check in own[:MOST_OF_A_KIND]]
    show_table(["Check", "of", "in", "demand", "allowed", "ratio", ""], map(_row, listed), left=3)
    _show_notes([check for check in listed if check.note and not check.passes])
    failed = [check for check in checks if not check.passes]
    outcome = f"Failed: {len(failed):,} of" if failed else "Passed: all of"
    outcome += f" the {counted(len(checks), 'check')} made"
    say(f"{outcome}; radier report shows each with its formula and values.")


def as_json(study: BaseStudy, result: xr.Dataset) -> dict[str, Any]:
    """The headlines and every check. JSON has no infinity, so that is null."""
    headlines = {
        name: {"value": _finite(value), "combination": combination or None}
        for name, (value, combination) in _headlines(study, result).items()
    }
    checks = [
        asdict(check)
        | {key: _finite(getattr(check, key)) for key in ("demand", "resistance", "ratio")}
        | {"values": {each.symbol: _finite(each.value) for each in check.values}}
        | {"passes": bool(check.passes)}
        for check in _checks(study, result)
    ]
    return {"headlines": headlines, "checks": checks}


def _headlines(study: BaseStudy, result: xr.Dataset) -> dict[str, tuple[float, str]]:
    own = (result[name] for name in scalars.headlines(study, result))
    return {str(v.name): (float(scalars.worst(v)), scalars.governing(v)) for v in own}


def _checks(study: BaseStudy, result: xr.Dataset) -> Sequence[Check]:
    presenter = presenter_of(study)
    return presenter.design_checks(study, result) if isinstance(presenter, Checker) else ()


def _show_notes(checks: Sequence[Check]) -> None:
    places: dict[tuple[str, str], list[str]] = {}
    for check in checks:
        places.setdefault((check.title, check.note), []).extend(filter(None, [check.where]))
    for (title, note), own in places.items():
        say(f"{title} ({', '.join(own)}): {note}" if own else f"{title}: {note}")


def _row(check: Check) -> list[str]:
    sides = (_with_unit(check.result, check.unit, v) for v in (check.demand, check.resistance))
    ratio = f"{check.ratio:.3f}"
    verdict = "ok" if check.passes else "FAILS"
    return [check.result or check.title, check.where, check.combination, *sides, ratio, verdict]


def _with_unit(name: str, unit: str, value: float) -> str:
    shown = "" if is_fraction(name, unit) else display_unit(name, unit)[1]
    return f"{figure(name, unit, value)} {shown}".strip()


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
