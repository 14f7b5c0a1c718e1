"""The comparisons as tables of text, one for each sort of evidence."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from radier.engines.verify.checks import Check
from radier.present.style.numbers import display_unit

HEADINGS = ("Case", "Value", "Origin", "Computed", "Expected", "Error", "Tolerance")
_OURS = "These were computed for this project: they are neither published nor measured."
_GROUPS = {
    ("exact",): ("Closed forms", "Exact solutions of the model that is solved."),
    ("published",): ("Published figures", "Computed and printed by other authors."),
    ("measured",): ("Measurements", "Load tests, as their sources report them."),
    ("FE",): ("Our own continuum computations", f"Converged continuum finite elements. {_OURS}"),
    ("G", "independent"): (
        "Our own separate models",
        "The same assumptions as Radier's, solved by other code. G is a Galerkin model with a "
        f"bicubic thin plate and pinned pile heads. {_OURS}",
    ),
}


class Table(NamedTuple):
    """A row for each check. The rows cite the `notes` by number, from 1."""

    title: str
    about: str
    checks: list[Check]
    rows: list[tuple[str, ...]]
    notes: list[str]


def tables(checks: Sequence[Check]) -> Iterator[Table]:
    for origins, (title, about) in _GROUPS.items():
        if own := [check for check in checks if check.value.origin in origins]:
            notes = list(dict.fromkeys(note for check in own for note in _notes(check)))
            names = [check.case.name for check in own]
            firsts = [
                name * (name != last) for last, name in zip(["", *names], names, strict=False)
            ]
            rows = [(name, *_row(check, notes)) for name, check in zip(firsts, own, strict=True)]
            yield Table(title, about, own, rows, notes)


def _notes(check: Check) -> list[str]:
    return [note for note in (check.value.source, check.value.differs) if note]


def _row(check: Check, notes: list[str]) -> tuple[str, ...]:
    value = check.value
    factor, unit = display_unit(value.result, check.unit)

    def cited(word: str, note: str | None) -> str:
        return f"{word} ({notes.index(note) + 1})" if note else word

    size = abs(value.expected) or value.allowance or 1.0
    step = factor * min(size / 1e3, (value.allowance or math.inf) / 5)
    if value.absolute_tolerance or not value.expected:
        error, allowed = (
            _to(factor * check.error, step, "+"),
            f"{factor * (value.allowance or 0):g}",
        )
    else:
        percent = 100 * (value.tolerance or 1)
        error = f"{_to(100 * check.error / value.expected, min(0.01, percent / 5), '+')} %"
        allowed = f"{percent:g} %"
    return (
        f"{value.label} ({unit})" if unit else value.label,
        cited(value.origin, value.source),
        _to(factor * check.computed, step),
        f"{factor * value.expected:.12g}",
        error,
        cited("differs", value.differs) if value.differs else allowed,
    )


def _to(number: float, step: float, sign: str = "") -> str:
    """The number as text, with the digits that resolve this step and none that are rounding
    error."""
    if not math.isfinite(number):
        return "none"
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    if not (rounded := round(number, decimals)):
        return "0"
    if abs(rounded) >= 1e-4:
        return f"{rounded:{sign}.{decimals}f}"
    return f"{rounded:{sign}.{decimals + math.floor(math.log10(abs(rounded)))}e}"
