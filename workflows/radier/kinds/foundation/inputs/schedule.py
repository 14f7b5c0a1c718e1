"""Piles from a pile schedule, or from a drawing."""

import math
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from radier.errors import InputError
from radier.io.drawings import is_drawing
from radier.io.tables.body import counted, rows_named
from radier.io.tables.headers import Column, key_of
from radier.io.tables.sheets import Row, RowLimit
from radier.io.tables.table import Form, Table, naming, read_table
from radier.kinds.foundation.common import head_levels
from radier.kinds.foundation.common.head_levels import LEVEL_TOLERANCE
from radier.kinds.foundation.common.pile_sizes import PER_PILE, check_proportions
from radier.kinds.foundation.common.size_limits import MAX_PILES
from radier.kinds.foundation.inputs import common, rakes, schedule_groups
from radier.kinds.foundation.inputs.drawn import piles_from_drawing
from radier.study.file_options import PileOptions, placement_notes
from radier.study.sources import SOURCE, located
from radier.study.values import LENGTH, Number, Several, at_key, positive

_ROWS = RowLimit(200 * MAX_PILES, f"{MAX_PILES:,} piles")  # results list each pile many times
_READ_APART = ("length", "rake", "rake_direction")
_FILL = "give {} beside table if all the empty cells are alike"
_WIDTH = Number("m", 1e-3, 100.0)
_SHAPES = {"round": "round", "circular": "round", "square": "square", "quadrada": "square"}
_COLUMNS = (
    Column(
        "name",
        "pile name, pile mark, mark, pile id, pile no, pile nr, pile number, pile ref, "
        "pile reference, name, label, estaca, estaca no, no estaca, no da estaca, nome, "
        "identificação, pile, id, ref, reference, no, nr, number, número",
        ranked=True,
    ),
    common.X,
    common.Y,
    Column(
        "length",
        "length, l, len, pile length, embedded length, embedment, depth, pile depth, comprimento, "
        "comp, compr, comprimento da estaca, profundidade",
        Number("m", 1e-3, 500.0),
    ),
    Column(
        "cut_off_level",
        "cut off level, cut off, col, pile cut off level, cut off elevation, cut off rl, "
        "top level, head level, pile head level, top of pile, top elevation, cota de arrasamento, "
        "cota arrasamento, arrasamento, cota de topo, cota do topo, cota topo, cota da cabeça",
        common.LEVEL,
    ),
    Column(
        "toe_level",
        "toe level, toe, pile toe level, toe elevation, toe rl, tip level, tip elevation, "
        "base level, bottom level, founding level, cota de ponta, cota da ponta, cota ponta, "
        "cota de base, cota da base, cota de apoio, cota de assentamento, cota de pé",
        common.LEVEL,
    ),
    Column(
        "diameter",
        "diameter, d, dia, diam, pile diameter, pile dia, shaft diameter, size, pile size, "
        "diâmetro, diâmetro da estaca, diâmetro do fuste",
        _WIDTH,
    ),
    Column(
        "base_diameter",
        "base diameter, base dia, db, pile base diameter, bell diameter, under ream diameter, "
        "diâmetro da base, diâmetro base",
        Number("m", 0.0, 100.0),
    ),
    Column(
        "wall_thickness",
        "wall thickness, wall, pile wall thickness, espessura da parede",
        Number("m", 0.0, LENGTH.most),
    ),
    Column("modulus", f"{common.MODULUS}, ep, pile modulus", positive("kPa")),
    Column("stiffness_ratio", "stiffness ratio", positive("1")),
    Column("stiffness", "spring stiffness, spring, rigidez da mola", positive("kN/m")),
    common.SHAFT_LIMIT,
    common.BASE_LIMIT,
    Column("shape", "shape, pile shape, forma"),
    *rakes.COLUMNS,
    Column(
        "free_length",
        "free length, pile free length, free standing length, comprimento livre",
        Number("m", 0.0, 100.0),
    ),
    Column("head_depth", "head depth, pile head depth", Number("m", -100.0, 100.0)),
    schedule_groups.COLUMN,
    Column("combination", "combination"),
)
_SCHEDULE = Form(
    "piles",
    _COLUMNS,
    needs=(("x",), ("y",)),
    sheet_names=("piles", "pileschedule", "estacas"),
    alike=(("x", "y"), ("cut_off_level", "toe_level")),
)


def piles_from_file(
    key: str,
    options: PileOptions,
    given: dict[str, Any],
    replacing: bool,
    rivals: Callable[[str], list[str]],
) -> dict[str, Any]:
    """The keys of [piles]. `key` names the file, and `rivals` gives a key's alternatives."""
    path = located(given.pop(key))
    for rival in given.keys() & {"grid", "rings", "positions", "table"}:
        raise InputError(f"cannot be given together with {key}; keep one", rival)
    merged: set[str] = set()
    if stale := replacing and isinstance(given.get("head_depth"), list | tuple):
        del given["head_depth"]  # they were other piles'
    with naming(path, key):
        if is_drawing(path):
            read, source = piles_from_drawing(path, options)
        else:
            read, table = _from_table(path, options, _fills(given, replacing))
            source, merged = table.source, table.merged
            if "toe_level" in merged:
                merged = merged | {"length"}
        if len(read["positions"]) > MAX_PILES:
            raise InputError(f"has {len(read['positions']):,} piles; the limit is {MAX_PILES:,}")
    if stale:
        read.setdefault("head_depth", [0.0] * len(read["positions"]))
    source.notes[:0] = [counted(len(read["positions"]), "pile")]
    source.notes += placement_notes(options)
    source.keys = [*read, "length", "diameter"]
    for name, values in read.items():
        if replacing:
            given = {k: value for k, value in given.items() if k not in rivals(name)}
        elif name not in ("positions", "groups"):
            common.check_agrees(name, _beside(given, name), values, source, name in merged)
        given[name] = _filled(name, values, given, path.name)
    for name in (name for name in ("length", "diameter") if name not in read):
        source.notes.append(f"{name} is not in the file, so it is the study's")
    return {**given, SOURCE: source}


def _beside(given: Mapping[str, Any], name: str) -> Any:
    """A key's value in Radier's units: one, or a list with one for each pile."""
    number = next((column.number for column in _COLUMNS if column.name == name), None)
    value = given.get(name)
    if number and value is not None:
        value = at_key(name, Several(number, most=MAX_PILES, single=True), value)
    return list(value) if isinstance(value, tuple) else value


def _fills(given: Mapping[str, Any], replacing: bool) -> dict[str, Any]:
    """The keys that can fill a blank cell. A list that is being replaced is of other piles."""
    return {k: v for k, v in given.items() if not (replacing and isinstance(v, list | tuple))}


def _filled(name: str, values: list[Any], given: Mapping[str, Any], file: str) -> Any:
    if None in values:
        fill = _beside(given, name)
        if fill is None and name not in ("base_diameter", "wall_thickness"):
            raise InputError(f"is missing, and {file} gives it for only some piles", name)
        if fill is None:  # a plain base, or a solid section
            widths = _beside(given, "diameter")
            if widths is None:
                raise InputError(f"is missing, and {file} does not give it", "diameter")
            widths = widths if isinstance(widths, list) else [widths] * len(values)
            fill = [width / 2 if name == "wall_thickness" else width for width in widths]
        fills = fill if isinstance(fill, list) else [fill] * len(values)
        if len(fills) != len(values):
            raise InputError(f"has {len(fills)} values for {len(values)} piles", name)
        values = [f if value is None else value for value, f in zip(values, fills, strict=True)]
    return values[0] if name not in ("positions", "names") and len(set(values)) == 1 else values


def _from_table(
    path: Path, options: PileOptions, fills: Mapping[str, Any]
) -> tuple[dict[str, list[Any]], Table]:
    """Each key's values, with None where one of `fills` or a default applies."""
    if options.layer:
        raise InputError("is not a drawing, so it has no layers; remove layer")
    table = read_table(path, _SCHEDULE, schedule_groups.without_search(options), limit=_ROWS)
    _ROWS.check(len(table.rows))
    rows = _distinct(table, options)
    read: dict[str, list[Any]] = {"positions": [common.position(table, r, options) for r in rows]}
    names = [table.text(row, "name") for row in rows]
    if "name" in table and names != list(map(str, range(len(rows)))):  # as unnamed piles are shown
        read["names"] = names
    read["groups"] = schedule_groups.read_groups(table, rows, options, fills.get("groups"))
    read |= rakes.read_rakes(table, rows, options, fills)
    for name in (name for name in PER_PILE if name in table and name not in _READ_APART):
        read[name] = [_size(table, row, name, name in fills) for row in rows]
    if any(name in table for name in ("length", "toe_level")):
        slopes, frees = (_with_fills(name, read, fills) for name in ("rake", "free_length"))
        piles = zip(rows, slopes, frees, strict=True)
        read["length"] = [_length(table, *pile, options, "length" in fills) for pile in piles]
    read |= _shape(table, rows)
    _check_rows(table, rows, read)
    read |= _head_depths(table, rows, options, read, fills)
    if any(heading.startswith("pile_fx") for heading, _ in table.unused):
        problem = "is a table of results, which holds no rakes or free lengths"
        table.source.warnings.append(f"it {problem}; export --table schedule for those")
    for name in (name for name in read if name in fills and any(v is not None for v in read[name])):
        if blank := [row.number for row, v in zip(rows, read[name], strict=True) if v is None]:
            table.source.notes.append(
                f"{name} is blank in {rows_named(blank)}, so it is the study's"
            )
    table.source.places = [f"row {row.number}" for row in rows]
    if read.get("base_diameter") == read.get("diameter"):
        read.pop("base_diameter", None)
    return {k: v for k, v in read.items() if any(item is not None for item in v)}, table


def _distinct(table: Table, options: PileOptions) -> list[Row]:
    rows, rule = table.rows, options.duplicates
    if "combination" in table:  # an exported result lists every pile under each
        first = table.text(rows[0], "combination")
        rows = [row for row in rows if table.text(row, "combination") == first]
        table.source.notes.append(f"took the rows of the combination {first}")
    hint = 'if one replaces the other, remove it, or add duplicates = "first" or "last"'

    def same_name(one: Row, other: Row) -> str:
        problem = f"both are pile {table.text(one, 'name').upper()}"
        return f"{problem}; if they are two piles, rename one, and {hint}"

    def same_place(one: Row, other: Row) -> str:
        return f"both piles are at {common.position(table, one, options)}; {hint}"

    if "name" in table:
        for row in (row for row in rows if not table.text(row, "name")):
            common.position(table, row, options)
            problem = "the cell is empty; fill it in, or add columns = { name = false }"
            raise table.error(row, "name", problem)
        names = [table.text(row, "name").upper() for row in rows]
        rows = [rows[i] for i in common.without_repeats(table, rows, names, rule, same_name)]
    points = [common.position(table, row, options) for row in rows]
    return [rows[i] for i in common.without_repeats(table, rows, points, rule, same_place)]


def _with_fills(name: str, read: Mapping[str, list[Any]], fills: Mapping[str, Any]) -> list[float]:
    """A value for each pile, from the table or from the key beside it; otherwise 0."""
    count, fill = len(read["positions"]), _beside(fills, name) or 0.0
    others = fill if isinstance(fill, list) else [fill] * count
    if len(others) != count:
        raise InputError(f"has {count} piles, but {name} has {len(others)} values")
    pairs = zip(read.get(name, others), others, strict=True)
    return [other if own is None else own for own, other in pairs]


def _length(
    table: Table, row: Row, rake: float, free: float, options: PileOptions, filled: bool
) -> float | None:
    """A pile's length in the ground, measured along it."""
    length, toe = table.optional(row, "length"), table.optional(row, "toe_level")
    top = table.optional(row, "cut_off_level")
    top = options.cut_off_level if top is None else top
    if toe is not None and top is None and length is None:
        raise table.error(row, "toe_level", "gives no length without the head's; add cut_off_level")
    if toe is None or top is None:
        name = "length" if "length" in table else "toe_level"
        return length if filled else table.number(row, name, hint=_FILL.format("length"))
    between = round((top - free - toe) / math.cos(math.radians(rake)), 9)
    if between <= 0:
        above = f"the ground, {top - free:g} m" if free else f"the cut-off, {top:g} m"
        raise table.error(row, "toe_level", f"{toe:g} m is not below {above}")
    if length is not None and abs(length - between) > LEVEL_TOLERANCE:
        how = " along the pile in the ground" if rake or free else ""
        problem = f"{length:g} m, but the levels are {between:g} m apart{how}; mend one, or add"
        hint = "columns = { length = false } or { toe_level = false }"
        raise table.error(row, "length", f"{problem} {hint}")
    return between if length is None else length


def _size(table: Table, row: Row, name: str, filled: bool) -> float | None:
    if name in ("base_diameter", "wall_thickness"):
        return table.optional(row, name) or None
    if filled or not any(table.text(other, name) for other in table.rows):
        return table.optional(row, name)
    return table.number(row, name, hint=_FILL.format(name))


def _shape(table: Table, rows: list[Row]) -> dict[str, list[Any]]:
    if "shape" not in table:
        return {}
    shapes = [_SHAPES.get(key_of(table.text(row, "shape"))) for row in rows]
    for row, shape in zip(rows, shapes, strict=True):
        if shape is None or shape != shapes[0]:
            raise table.error(row, "shape", "piles must be all round, or all square")
    return {"shape": shapes}


def _check_rows(table: Table, rows: list[Row], read: Mapping[str, list[Any]]) -> None:
    keys = ("length", "diameter", "base_diameter", "wall_thickness")
    for index, row in enumerate(rows):
        sizes = [read[key][index] if key in read else None for key in keys]
        try:
            if sizes[0] and sizes[1]:
                check_proportions(*sizes)
        except InputError as error:
            raise table.error(row, error.key, error.problem) from None


def _head_depths(
    table: Table,
    rows: list[Row],
    options: PileOptions,
    read: Mapping[str, list[Any]],
    fills: Mapping[str, Any],
) -> dict[str, list[Any]]:
    """From the cut-off levels, unless the depths are given. Heads at one level are at the raft."""
    levels = [table.optional(row, "cut_off_level") for row in rows]
    if options.cut_off_level is not None and "toe_level" not in table:
        raise InputError("has no toe levels, so cut_off_level has no use; remove it")
    merged = "cut_off_level" in table.merged
    common.check_agrees("cut_off_level", options.cut_off_level, levels, table.source, merged)
    levels = [options.cut_off_level if level is None else level for level in levels]
    known, underside = [level for level in levels if level is not None], options.raft_level
    if underside is not None and not known:
        raise InputError("has no cut-off levels, so raft_level has no use; remove it")
    frees, table.source.first_cut_off = _with_fills("free_length", read, fills), levels[0]
    if not known or "head_depth" in fills or any(x is not None for x in read.get("head_depth", ())):
        if underside is not None:
            raise InputError("gives head_depth, or the study does, so raft_level has no use")
        return {}
    if underside is None:
        spread = f"{head_levels.ASSUMED} {min(known):g} to {max(known):g} m"
        table.source.levels = {} if any(frees) else {"cut_off": levels}
        grounds = [None if x is None else x - free for x, free in zip(levels, frees, strict=True)]
        if not (head_levels.levels_differ(levels) and head_levels.levels_differ(grounds)):
            return {}
        if any(frees):
            how = "each pile keeps its length, and its head is its free length above the ground"
            table.source.warnings.append(f"{spread}; {how}")
            return {}
        underside = head_levels.commonest(levels)
        table.source.warnings.append(
            f"{spread}; the raft's underside is taken to be at the commonest, {underside:g} m, so "
            "add raft_level to [piles] to confirm or change that"
        )
    return {"head_depth": head_levels.depths_below(underside, levels)}
