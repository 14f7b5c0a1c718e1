"""`radier verify`."""

import json
import math
from collections.abc import Sequence
from typing import Any

from radier.engines.running.progress import progress_bar
from radier.engines.verify.cases import Case, named, reference_cases
from radier.engines.verify.checks import Check, checked
from radier.engines.verify.tables import HEADINGS, tables
from radier.io.files.shipped import shipped_folder
from radier.present.tables.terminal import say, show_table
from radier.version import version


def list_cases(names: Sequence[str]) -> None:
    rows = [
        (case.name, case.topic, ", ".join(dict.fromkeys(value.origin for value in case.values)))
        for case in named(reference_cases(), names)
    ]
    show_table(("Case", "File", "Origins"), rows, left=3)
    say(f"Their studies and values are in {shipped_folder('data')}")


def verify(names: Sequence[str], as_json: bool) -> bool:
    """Whether every value is met."""
    cases = named(reference_cases(), names)
    checks = []
    with progress_bar("cases", 0, len(cases), None) as advance:
        for case in cases:
            checks += checked(case)
            advance(1)
    if as_json:
        print(json.dumps({"radier_version": version(), "values": [*map(_record, checks)]}))
    else:
        _show(checks)
        _conclude(cases, checks)
    return not any(check.missed for check in checks)


def _show(checks: Sequence[Check]) -> None:
    for table in tables(checks):
        say(f"{table.title}. {table.about}\n")
        rows = [
            (*row, _verdict(check)) for row, check in zip(table.rows, table.checks, strict=True)
        ]
        show_table((*HEADINGS, ""), rows, left=3)
        if table.notes:
            say("".join(f"({number}) {note}\n" for number, note in enumerate(table.notes, 1)))


def _verdict(check: Check) -> str:
    return "MISS" if check.missed else "" if check.value.differs else "ok"


def _conclude(cases: Sequence[Case], checks: Sequence[Check]) -> None:
    for check in checks:
        if check.missed:
            why = f"; no solution: {check.failure}" if check.failure else ""
            say(f"MISS: {check.case.name}: {check.value.label}{why}")
    verdicts = [_verdict(check) for check in checks]
    say(
        f"Radier {version()}. Cases: {len(cases)}. Values met: {verdicts.count('ok')}. "
        f"Missed: {verdicts.count('MISS')}. Known to differ: {verdicts.count('')}."
    )


def _record(check: Check) -> dict[str, Any]:
    value, solved = check.value, math.isfinite(check.computed)
    return {
        "case": check.case.name,
        **value.model_dump(include={"label", "result", "expected", "origin", "source", "differs"}),
        "unit": check.unit,
        "computed": check.computed if solved else None,
        "error": check.error if solved else None,
        "absolute_tolerance": value.allowance,
        "missed": check.missed,
    }
