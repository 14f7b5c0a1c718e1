"""Which rows of a table of loads act, and as which load case."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from radier.errors import InputError
from radier.io.tables.body import counted, some
from radier.io.tables.headers import key_of
from radier.io.tables.numbers import HALF_WIDTH
from radier.io.tables.sheets import Row
from radier.io.tables.table import Table
from radier.kinds.foundation.inputs.loads.programs import DATE, ROBOT
from radier.study.file_options import LoadOptions

_BOUND = re.compile(r"(.+?)(?: | ?\()(max|min|all(?=\))|rs(?=\)))\)?", re.IGNORECASE)
# Where a file does not say which of its cases are combinations, their names may.
_COMBINED = re.compile(
    r"(u?dcon|u?dstl|dwal|dslb|co?mb|env|uls|sls|elu|els|lrfd|asd|service|strength|ultimate).*"
    r"|[a-z]{0,2}lcb\d.*|generated .*|.*\(cb[a-z]?\)"
    r"|.*[\w)] ?\+ ?[\w(].*|\d[.,]\d+ ?\(?[a-z].*",
    re.IGNORECASE,
)
_SIMPLE = re.compile(
    r"(dead|live|super|self|sdl?|sidl|dl|ll|sw|wind|snow|roof|eq|seism|quake|perm|sobre|vento|peso"
    r"|acid|imposed).*|[dlgqwes]k?[xy]?\d*"
)
_GRAVITY = re.compile(
    r"(dead|live|super|self|sdl|sidl|perm|sobrec|peso|acid|imposed|snow).*|(dl|ll|sw|[dgq]k?)\d*"
)
_SEVERAL = re.compile(r"&|\b(and|plus|with)\b|\b(dl|dead)\b.*\b(ll|live)\b", re.IGNORECASE)
_NOT_LOADS = re.compile(r"(lin)?(mod(al|e|eigen|ritz)|buckling)")


class Entry(NamedTuple):
    """A row of loads with its case.

    `parent` is the file's case; `case` also tells its steps apart.
    """

    row: Row
    parent: str
    case: str
    combined: bool
    bound: str
    mode: bool


def chosen_rows(
    table: Table, options: LoadOptions, fill: str | None, reactions: bool
) -> list[Entry]:
    """The rows that act. `fill` is the case of a row that names none."""
    spellings = _plainest(table.text(row, "case") for row in table.rows)
    entries = [_entry(table, row, fill, reactions, spellings) for row in table.rows]
    if options.cases is not None:
        entries = _asked_for(table, entries, options.cases)
    entries = _skipping(table, entries, [e.mode for e in entries], "mode shapes, not loads")
    entries = _without_envelopes(table, entries, options)
    if options.cases is None and not all(entry.combined for entry in entries):
        for entry in (entry for entry in entries if entry.combined and entry.bound):
            problem = f"{entry.parent} is a combination; to use its envelope, name it in cases"
            raise table.error(entry.row, "case", problem)
        why = "combinations, which are never added to the cases; to use one, name it in cases"
        entries = _skipping(table, entries, [entry.combined for entry in entries], why)
    if not entries:
        raise InputError("has no loads left once those that cannot act are skipped")
    cases = list(dict.fromkeys(entry.parent for entry in entries))
    if reactions and "case_type" not in table and options.cases is None and len(cases) > 1:
        unsure = [e.parent for e in entries if not (e.combined or _is_simple(e.parent))]
        if unsure:
            table.source.warnings.append(
                f"it does not say whether {some(dict.fromkeys(unsure))} are combinations, and "
                "they are taken as load cases; list in cases every load case that is to act"
            )
    return entries


def is_gravity(case: str) -> bool:
    """Whether its name is that of a weight."""
    return bool(_GRAVITY.fullmatch(key_of(_title(case))))


def never_together(entries: Iterable[Entry]) -> list[tuple[str, str]]:
    """Pairs that must not be added: a combination and anything else, or two steps of one case."""
    cases = list({entry.case: entry for entry in entries}.values())
    if len(cases) > 1000:
        raise InputError(f"has {len(cases):,} load cases; choose some with cases")
    return [
        (one.case, other.case)
        for index, one in enumerate(cases)
        for other in cases[index + 1 :]
        if one.combined or other.combined or one.parent == other.parent
    ]


def _folded(case: str) -> str:
    """A case's name without its letter case, full-width letters or a full stop."""
    return case.translate(HALF_WIDTH).casefold().rstrip(".")


def _plainest(cases: Iterable[str]) -> dict[str, str]:
    """The spelling to use for each case that has a slip in some rows, as "Dead" for "Dead.".

    The study's combinations know only the plain one.
    """
    names = dict.fromkeys(cases)
    slips = {_folded(name) for name in names if _folded(name) != name.casefold()}
    return {name.casefold(): name for name in reversed(names) if name.casefold() in slips}


def _title(case: str) -> str:
    """A case's name, without the number that STAAD puts before it, or the (ST) that Midas puts
    after it."""
    return re.sub(r"^\d+ ?[ :] ?(?=\S)|\(ST\)$", "", case)


def _is_simple(case: str) -> bool:
    return bool(_SIMPLE.fullmatch(key_of(_title(case)))) and not _SEVERAL.search(case)


def _entry(
    table: Table, row: Row, fill: str | None, reactions: bool, spellings: dict[str, str]
) -> Entry:
    name = table.text(row, "case") or fill
    if name is None:
        hint = "fill it in, or give case beside table if all such rows are of one case"
        if table.sheet.program == ROBOT:
            problem = f"{table.text(row, 'name')!r} is not a node and a case, such as 12/ 1"
            hint = "open Robot's CSV file as text, since a spreadsheet makes dates of them"
            if "/" in (cell := table.text(row, "name")) and not DATE.fullmatch(cell):
                hint = "export the table of values, for the simple cases and manual combinations"
            raise table.error(row, "", f"{problem}; {hint}")
        raise table.error(row, "case", f"the cell is empty; {hint}")
    kind, step = (key_of(table.text(row, column)) for column in ("case_type", "step_type"))
    bound = step if step in ("max", "min") else ""
    if reactions and "step_type" not in table and (found := _BOUND.fullmatch(name)):
        # The results of a response spectrum are sizes with no signs, as in any other maximum.
        name, bound = found[1], found[2].lower().replace("rs", "max")
    name = spellings.setdefault(_folded(name), name)
    guessed = reactions and any(map(_COMBINED.fullmatch, (name, _title(name))))
    combined = kind.startswith("comb") if kind else guessed
    mode = bool(_NOT_LOADS.fullmatch(kind) or step == "mode")
    mode |= reactions and not kind and bool(re.fullmatch(r"modal( \d+)?", name.lower()))
    number = table.text(row, "step_number")
    case = f"{name} step {number}" if number and step and not bound else name
    return Entry(row, name, case, combined, bound, mode)


def _asked_for(table: Table, entries: list[Entry], cases: tuple[str, ...]) -> list[Entry]:
    def names(entry: Entry) -> set[str]:
        return {entry.parent.casefold(), entry.case.casefold()}

    known = set().union(*map(names, entries))
    for case in (case for case in cases if case.strip().casefold() not in known):
        listed = some(dict.fromkeys(entry.case for entry in entries), 20)
        raise InputError(f"has no case {case!r}; it has {listed}")
    wanted = {case.strip().casefold() for case in cases}
    return _skipping(table, entries, [not wanted & names(e) for e in entries], "not in cases")


def _without_envelopes(table: Table, entries: list[Entry], options: LoadOptions) -> list[Entry]:
    for entry in (entry for entry in entries if entry.bound and not options.envelope):
        raise InputError(
            f"row {entry.row.number}: {entry.parent} {entry.bound.title()} is an envelope, whose "
            'forces do not act together; add envelope = "skip", or "max" or "min" to use those '
            "rows all the same, or choose other cases with cases"
        )
    others = [entry.bound not in ("", options.envelope) for entry in entries]
    entries = _skipping(table, entries, others, "envelopes")
    if used := dict.fromkeys(entry.parent for entry in entries if entry.bound):
        table.source.notes.append(f"took the {options.envelope} envelope of {some(used)}")
    return entries


def _skipping(table: Table, entries: list[Entry], skip: list[bool], why: str) -> list[Entry]:
    groups: dict[bool, list[Entry]] = defaultdict(list)
    for entry, skipped in zip(entries, skip, strict=True):
        groups[skipped].append(entry)
    if counts := Counter(f"{e.parent} {e.bound.title()}".strip() for e in groups[True]):
        table.source.notes.append(
            f"skipped {counted(counts.total(), 'row')} of {some(counts)}: {why}"
        )
    return groups[False]
