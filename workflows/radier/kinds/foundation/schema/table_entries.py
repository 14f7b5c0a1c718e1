"""Entries of [[loads]] that name a table, and so stand for many loads.

The first row takes the entry's place and the others go to the end of the list, so that a key such
as `loads.2.pressure` still means the entry that the user wrote third.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from radier.errors import InputError
from radier.kinds.foundation.common.load_source import DEFAULT_CASE, IN_PLAN, LoadSource
from radier.kinds.foundation.schema.loads import Load
from radier.study.keys import split
from radier.study.sources import marked, source_of
from radier.study.values import at_key

_SIDEWAYS = "that table acts mostly sideways, so check which of its axes is up"
_IN_PLAN_KEY = re.compile(r"loads\.(\d+)\.(fx|fy|mz)")


def is_table(entry: Any) -> bool:
    if isinstance(entry, Load):
        return (source := source_of(entry)) is not None and not _is_spread(source)
    return isinstance(entry, Mapping) and "table" in entry


def spread(entries: Sequence[Any], combinations: Any) -> list[Any]:
    """The entries with a load for each row of their tables."""
    factors = list(combinations.values()) if isinstance(combinations, Mapping) else []
    factors = [each for each in factors if isinstance(each, Mapping)]
    spellings = _spellings([entry for entry in entries if not is_table(entry)], factors)
    loads, later = list(entries), list[Any]()
    for index, entry in enumerate(entries):
        if is_table(entry):
            table = at_key(f"loads.{index}", _table_of, entry)
            source = at_key(f"loads.{index}.table", _joined, table, index, spellings, factors)
            loads[index], *rest = source.loads if source else [entry]
            later += rest
    return [*loads, *later]


def without_replaced(loads: Sequence[Load], values: Mapping[str, Any]) -> list[Any] | None:
    """The loads less the rows of tables whose entries the values replace; None if they don't."""
    gone: dict[int, LoadSource] = {}
    paths = [path for path in map(split, values) if path[0] == "loads" and path[1:]]
    for _, place, *inner in paths:
        index = int(place) if place.isdigit() else len(loads)
        source = source_of(loads[index]) if index < len(loads) else None
        if not isinstance(source, LoadSource) or source.entry != index:
            continue
        if not inner or ("loads", place, "table") in paths:
            gone[index] = source
        elif len(source.loads) > 1:
            problem = f"stands for the {len(source.loads):,} loads of {source.file}, so one value"
            hint = "name the table again with it, or scale a case with [combinations]"
            raise InputError(f"{problem} cannot be set; {hint}", f"loads.{place}")
    if not gone:
        return None
    kept = [i for i, load in enumerate(loads) if i in gone or source_of(load) not in gone.values()]
    return [{} if index in gone else loads[index] for index in kept]


def traced(error: InputError, loads: Sequence[Load]) -> InputError:
    """An error in a load, or caused by one, told by its file and row where it came from one."""
    name, place, *inner = [*error.key.split("."), ""]
    if name == "loads" and place.isdigit() and (found := _origin(loads[int(place)])):
        part = f"{inner[0]} " if inner[0] in IN_PLAN else ""
        problem = error.problem
        if part and found[0].sideways:  # leaving the forces out would leave no load
            problem = f"{problem.partition(';')[0]}; {_SIDEWAYS}"
        return InputError(f"{found[1]}: {part}{problem}", f"loads.{found[0].entry}.table")
    if (told := _IN_PLAN_KEY.sub(lambda key: cause(key[0], loads), error.problem)) != error.problem:
        hint = "horizontal = false beside that table leaves it out"
        if any(getattr(source_of(load), "sideways", False) for load in loads):
            hint = _SIDEWAYS
        return InputError(f"{told}; {hint}", error.key)
    return error


def cause(key: str, loads: Sequence[Load]) -> str:
    """A key such as loads.57.fx, as the user knows it."""
    parts = _IN_PLAN_KEY.fullmatch(key)
    found = parts and _origin(loads[int(parts[1])])
    return f"{parts[2]} in {found[1]}" if parts and found else key


def _origin(load: Load) -> tuple[LoadSource, str] | None:
    if not isinstance(source := source_of(load), LoadSource):
        return None
    row = next(row for row, other in zip(source.places, source.loads, strict=True) if other == load)
    return source, f"{source.file}: {row}" + (f" ({load.name})" if load.name else "")


def _is_spread(source: Any) -> bool:
    return source.entry is not None


def _table_of(entry: Any) -> LoadSource | None:
    source = source_of(entry if isinstance(entry, Load) else Load(**entry))
    return source if isinstance(source, LoadSource) else None


def _spellings(entries: list[Any], factors: list[Mapping[str, Any]]) -> dict[str, str]:
    """The study's own names of load cases. A file's Dead is the study's dead."""
    keys = [vars(entry) if isinstance(entry, Load) else entry for entry in entries]
    cases = [entry.get("case") or DEFAULT_CASE for entry in keys if isinstance(entry, Mapping)]
    names = [str(case) for each in factors for case in each] or list(map(str, cases))
    return {name.casefold(): name for name in reversed(names)}


def _joined(
    table: LoadSource | None,
    index: int,
    spellings: dict[str, str],
    factors: list[Mapping[str, Any]],
) -> LoadSource | None:
    if table is None:
        return None

    def spelled(case: str) -> str:
        return spellings.setdefault(case.casefold(), case)

    source = replace(table, loads=[], entry=index)
    for load in table.loads:
        changed = {"case": spelled(load.case)} if spelled(load.case) != load.case else None
        source.loads.append(marked(load.model_copy(update=changed), source))
    for one, other in (map(spelled, pair) for pair in table.never_together):
        if not factors or any(each.get(one) and each.get(other) for each in factors):
            problem = f"{one} and {other} would be added, but are alternatives or combinations"
            hint = (
                "list in cases all that act together and no others, or part them in [combinations]"
            )
            raise InputError(f"{table.file}: {problem}; {hint}")
    return source
