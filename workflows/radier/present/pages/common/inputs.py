"""The sections of a report that come from the study alone."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from radier.engines.optimise.ranges import KeyRange, read_ranges
from radier.kinds.presenter import Deriver, Picture
from radier.kinds.registry import kind_of, presenter_of
from radier.present.pages.common.wording import (
    Messages,
    choice,
    key_name,
    part_name,
    parts_in_words,
    word,
)
from radier.present.style.numbers import display_unit, report_unit
from radier.present.style.terms import term
from radier.present.tables.document import Block, Gallery, Points, Section, Table, capital, left_out
from radier.study import section
from radier.study.base import BaseStudy, model_only
from radier.study.keys import unit_of
from radier.study.sources import Source, reading_lines, sources_in

MOST_ROWS = 400
MOST_LISTED = 12
_NOT_MODEL = ("kind", "title", "sweep", "optimise")


def model_picture(study: BaseStudy) -> Picture:
    draw = partial(presenter_of(study).draw_model, study)
    return Picture("model", "The model, as it was read from the study.", draw)


def input_pictures(study: BaseStudy) -> list[Picture]:
    """The pictures that need no result."""
    presenter = presenter_of(study)
    others = presenter.input_pictures(study) if isinstance(presenter, Deriver) else []
    return [model_picture(study), *others]


def inputs_section(
    study: BaseStudy, before: Sequence[Block] = (), sources: Sequence[Source] = ()
) -> Section:
    """The report's section on the inputs.

    `sources` are files that were read earlier, and that the study no longer knows of.
    """
    lines = [*reading_lines([*sources, *sources_in(study)]), *kind_of(study).summary(study)]
    messages = Messages(study)
    rows = [
        [capital(label), parts_in_words(text) if label == "parts" else messages.in_words(text)]
        for label, text in lines
    ]
    blocks = [*before, Table("", [], rows, left=2), Gallery(input_pictures(study))]
    if isinstance(presenter := presenter_of(study), Deriver):
        blocks += [Table(*table) for table in presenter.input_tables(study)]
    return Section("Inputs", blocks)


def assumptions_section(study: BaseStudy, before: Sequence[Block] = ()) -> Section:
    points = map(Messages(study).in_words, presenter_of(study).assumptions(study))
    return Section("Assumptions", [*before, Points(list(points))])


def study_section(study: BaseStudy, swept: Collection[str] = ()) -> Section:
    """Every value that the model used, whether it was given or is a default."""
    model = {key: value for key, value in _in_force(study).items() if key not in _NOT_MODEL}
    return Section("The study in full", key_tables(study, model, "Values", swept))


def settings_tables(study: BaseStudy, key: str, title: str) -> list[Table]:
    """The tables of one part of the study, less its limits, which the answer has shown."""
    settings = _in_force(getattr(study, key))
    settings.pop("limits", None)
    if "scenarios" not in settings:
        settings.pop("across_scenarios", None)
    for name in settings.keys() & {"length", "diameter", "count"}:
        settings[name] = " to ".join(map(spelled, settings[name]))
    ranges = read_ranges(model_only(study), settings.pop("ranges", {}))
    rows = [[with_unit(study, each.key), _range(each)] for each in ranges]
    searched = [Table("Ranges searched", [], rows, left=2)] * bool(rows)
    return [*key_tables(study, {key: settings}, title), *searched]


def _range(span: KeyRange) -> str:
    if span.choices:
        return " or ".join(_nested(value, span.key) for value in span.choices)
    step = f", in steps of {spelled(span.step)}" if span.step else ""
    return f"{spelled(span.low)} to {spelled(span.high)}{step}"


def key_tables(
    study: BaseStudy, values: Mapping[str, Any], title: str, swept: Collection[str] = ()
) -> list[Table]:
    """Keys as tables: one of single values, then one for each list of entries, such as loads."""
    single, lists = [], []
    for key, value in _leaves(values):
        if _is_entries(value) and key not in swept:
            lists.append(_entries(study, key, value, swept))
        else:
            text = _unless_swept(key, swept, stated(study, key, value))
            single.append([capital(key_name(key)), text])
    return [Table(title, [], single, left=2)] * bool(single) + lists


def _unless_swept(key: str, swept: Collection[str], text: str) -> str:
    """A value in words, or else a note that it is swept.

    A sweep may replace the value, the section that holds it, or one of its items.
    """
    if any(f"{key}.".startswith(f"{other}.") for other in swept):
        return "swept"
    return text + " (partly swept)" * any(other.startswith(f"{key}.") for other in swept)


def stated(study: BaseStudy, key: str, value: Any) -> str:
    if value is None:
        return "–"
    if isinstance(value, float) and report_unit(key, "1")[1] == "%":
        return f"{spelled(100 * value)} %"
    text, unit = spelled(value, key), _unit(study, key)
    return f"{text}, in {unit}" if unit and text.endswith(" more") else f"{text} {unit}".strip()


def with_unit(study: BaseStudy, key: str) -> str:
    name = capital(key_name(key))
    return f"{name} ({unit})" if (unit := _unit(study, key)) else name


def spelled(value: Any, key: str = "") -> str:
    """The value of this key in full, unless it is a long list."""
    nested = partial(_nested, key=key)
    if isinstance(value, section.Section):
        value = _in_force(value)
    if isinstance(value, Mapping):
        items = ((part_name(key, k), _nested(item, f"{key}.{k}")) for k, item in value.items())
        return ", ".join(f"{name} = {text}" for name, text in items)
    if isinstance(value, list | tuple):
        if len(value) <= MOST_LISTED:
            return ", ".join(map(nested, value))
        if all(isinstance(item, int | float) for item in value):
            return f"{len(value):,} values, from {spelled(min(value))} to {spelled(max(value))}"
        return f"{', '.join(map(nested, value[:3]))} and {len(value) - 3:,} more"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        gap = "\N{NARROW NO-BREAK SPACE}" if abs(value) >= 1e4 else ""  # commas part the items
        return f"{value + 0.0:,.10g}".replace(",", gap)
    return choice(key, str(value))


def _nested(value: Any, key: str) -> str:
    several = isinstance(value, list | tuple | Mapping | section.Section)
    return f"({spelled(value, key)})" if several else spelled(value, key)


def _in_force(part: section.Section) -> dict[str, Any]:
    """What was given, and the defaults that are not nil and that nothing given replaces."""
    return {
        key: value
        for key in type(part).model_fields
        if (value := getattr(part, key)) not in (None, (), {})
        and (
            key in part.model_fields_set
            or (value not in (0, (0, 0)) and not part._given(*part._rivals(key)))
        )
    }


def _leaves(values: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in values.items():
        if isinstance(value, section.Section):
            yield from _leaves(_in_force(value), f"{prefix}{key}.")
        elif isinstance(value, Mapping) and not (prefix or _is_entries(value)):
            yield from _leaves(value, f"{key}.")
        else:
            yield f"{prefix}{key}", value


def _is_entries(value: Any) -> bool:
    items = list(value.values()) if isinstance(value, Mapping) else value
    if not (isinstance(items, list | tuple) and items):
        return False
    long = isinstance(value, Mapping) and len(items) > MOST_LISTED
    return long or all(isinstance(item, section.Section) for item in items)


def _entries(study: BaseStudy, key: str, value: Any, swept: Collection[str]) -> Table:
    def cell(own: str, item: Any) -> str:
        return _unless_swept(own, swept, spelled(item, own))

    named = list(value.items() if isinstance(value, Mapping) else enumerate(value))
    rows = {
        capital(term(str(name))) if key.endswith(".limits") else str(name): _in_force(entry)
        if isinstance(entry, section.Section)
        else {"": entry}
        for name, entry in named[:MOST_ROWS]
    }
    columns = list(dict.fromkeys(column for row in rows.values() for column in row))
    columns.sort(key=lambda column: column not in ("name", "case"))
    headings = [f"{word(c)}\n{_unit(study, f'{key}.0.{c}'.rstrip('.'))}" for c in columns]
    cells = [
        [name] + [cell(f"{key}.{name}.{c}".rstrip("."), row.get(c, "")) for c in columns]
        for name, row in rows.items()
    ]
    note = left_out(len(named), MOST_ROWS, "the result file holds them all")
    left = 1 + len({"name", "case"} & {*columns})
    return Table(capital(key_name(key)), ["", *headings], cells, left, note)


def _unit(study: BaseStudy, key: str) -> str:
    if key.startswith("combinations."):
        return ""
    return display_unit("", unit_of(type(study), key))[1]
