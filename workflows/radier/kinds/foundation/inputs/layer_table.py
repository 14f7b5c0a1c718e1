"""Soil layers from a table of thicknesses, depths or levels."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

from radier.errors import InputError
from radier.io.tables.body import rows_named
from radier.io.tables.headers import Column, key_of
from radier.io.tables.sheets import Row, RowLimit
from radier.io.tables.table import Form, Table, naming, read_table
from radier.kinds.foundation.common.layer import (
    FRICTION_ANGLE,
    OVERCONSOLIDATION,
    PERMEABILITY,
    UNIT_WEIGHT,
    Layer,
)
from radier.kinds.foundation.common.size_limits import MAX_LAYERS
from radier.kinds.foundation.inputs import common
from radier.study.file_options import LayerOptions
from radier.study.sources import SOURCE, located
from radier.study.values import STRESS, Number

TOLERANCE = 0.011  # m; two levels, each rounded to a centimetre
_PRIMES = {"'", "\N{PRIME}", "\N{RIGHT SINGLE QUOTATION MARK}"}
_ASKING = {"methods", "water_depth"}  # keys that would mean little without the optional columns
_ENDLESS = ("inf", "infinite", "infinity", "infinito", "infinita", "halfspace", "semiinfinite")
_LAYERS = Form(
    "soil layers",
    (
        Column(
            "name",
            "name, layer name, description, soil, soil type, stratum, strata, material, nome, "
            "descrição, solo, layer, camada, estrato, unit",
            ranked=True,
        ),
        Column("thickness", "thickness, h, t, layer thickness, espessura", Number("m", 1e-3, 1e5)),
        Column(
            "top",
            "top, from, depth from, from depth, top depth, depth to top, depth top, top of layer, "
            "top level, level top, top elevation, z top, topo, de, profundidade do topo, "
            "profundidade inicial, cota do topo, cota de topo, cota topo",
            common.LEVEL,
        ),
        Column(
            "bottom",
            "bottom, base, to, depth to, to depth, bottom depth, base depth, depth to base, "
            "depth to bottom, depth bottom, bottom of layer, bottom level, base level, "
            "level bottom, bottom elevation, z bottom, até, profundidade da base, "
            "profundidade final, cota da base, cota de base, cota base",
            common.LEVEL,
        ),
        Column("modulus", f"{common.MODULUS}, es, soil modulus, módulo de deformabilidade", STRESS),
        Column(
            "poisson",
            "poisson, nu, v, poisson's ratio, poisson ratio, poisson's, coeficiente de poisson, "
            "coef poisson, coef de poisson",
            Number("1", 0.0, 0.5),
        ),
        Column(
            "modulus_gradient",
            "modulus gradient, gradient, de dz, e gradient, e inc, gradiente",
            Number("kPa/m"),
        ),
        common.SHAFT_LIMIT,
        common.BASE_LIMIT,
    ),
    needs=(("modulus",), ("thickness", "top", "bottom")),
    sheet_names=("layers", "soil", "soillayers", "camadas", "solo"),
    alike=(("thickness", "top", "bottom"),),
    sums=("thickness",),
)
# Few studies need these columns, so one that cannot be read stops none. Each has its plural.
_OPTIONAL = {
    Column(
        "undrained_strength", "undrained strength, undrained shear strength, cu, su", STRESS
    ): "undrained strengths",
    Column(
        "friction_angle",
        "friction angle, angle of friction, effective friction angle, internal friction angle, "
        "angle of internal friction, angle of shearing resistance, phi, φ, ϕ, ângulo de atrito",
        Number("deg", 0.0, FRICTION_ANGLE.most),
    ): "friction angles",
    Column(
        "unit_weight",
        "unit weight, total unit weight, bulk unit weight, saturated unit weight, bulk weight, "
        "weight density, gamma, gamma sat, gamma bulk, γ, γ sat, γ bulk, γt, peso específico, "
        "peso específico natural, peso volúmico",
        UNIT_WEIGHT,
    ): "unit weights",
    Column(
        "overconsolidation",
        "overconsolidation, overconsolidation ratio, ocr, rsa, razão de sobreadensamento",
        OVERCONSOLIDATION,
    ): "overconsolidation ratios",
    Column(
        "permeability",
        "permeability, hydraulic conductivity, coefficient of permeability, k, kv, k v, "
        "permeabilidade, coeficiente de permeabilidade, condutividade hidráulica",
        PERMEABILITY,
    ): "permeabilities",
    Column("reload_modulus", "reload modulus, reloading modulus", STRESS): "reload moduli",
}


def layers_from_file(
    key: str, options: LayerOptions, given: dict[str, Any], replacing: bool
) -> dict[str, Any]:
    """The keys of [soil], where `key` names the file."""
    path = located(given.pop(key))
    for rival in sorted(given.keys() & {"layers", "table", "modulus", "modulus_gradient"}):
        raise InputError(f"cannot be given together with {key}; keep one", rival)
    with naming(path, key):
        table, layers = _with_optional_columns(path, options, bool(given.keys() & _ASKING))
        ratios = [table.optional(row, "poisson") for row in table.rows]
    table.source.keys = ["layers"]
    table.source.levels = {
        k: getattr(options, k) for k in options._given("raft_depth", "raft_level")
    }
    if not replacing:
        common.check_agrees(
            "poisson", options.poisson, ratios, table.source, "poisson" in table.merged
        )
    below = "on a rigid base" if layers[-1].thickness else "the last without end"
    table.source.notes.insert(0, f"{len(layers)} layer{'s' * (len(layers) > 1)}, {below}")
    return {**given, "layers": layers, SOURCE: table.source}


def _with_optional_columns(
    path: Path, options: LayerOptions, wanted: bool
) -> tuple[Table, list[Layer]]:
    """The table with each optional column that can be read. One that the study names must be, and
    all must be if they are `wanted`."""

    def read(columns: Iterable[Column]) -> tuple[Table, list[Layer]]:
        return _read(path, replace(_LAYERS, columns=(*_LAYERS.columns, *columns)), options)

    with suppress(InputError):
        return read(_OPTIONAL)
    named = {*options.columns, *(options.units if isinstance(options.units, Mapping) else ())}
    kept = [column for column in _OPTIONAL if wanted or column.name in named]
    (table, layers), warnings = read(kept), []
    for column in [column for column in _OPTIONAL if column not in kept]:
        try:
            table, layers = read([*kept, column])
            kept.append(column)
        except InputError as error:
            warnings.append(f"its {_OPTIONAL[column]} are not read: {error}")
    table.source.warnings += warnings
    return table, layers


def _read(path: Path, form: Form, options: LayerOptions) -> tuple[Table, list[Layer]]:
    table = read_table(path, form, options, limit=RowLimit.of(MAX_LAYERS, "layers"))
    if len(table.rows) > MAX_LAYERS:
        raise InputError(f"has {len(table.rows):,} layers; the limit is {MAX_LAYERS}")
    if "poisson" not in table and options.poisson is None:
        raise InputError("has no column of Poisson's ratios; give poisson beside it")
    if "unit_weight" in table and set(table.headings["unit_weight"].name) & _PRIMES:
        raise table.error(table.header, "unit_weight", "is a submerged weight; give the total one")
    spans = _spans(table, options)
    return table, [_layer(table, index, *span, options) for index, span in spans.items()]


def _spans(table: Table, options: LayerOptions) -> dict[int, tuple[float, float]]:
    """The thickness of each layer under the raft, and what is cut off its top, by its index."""
    depths, down = _boundaries(table)
    start = _start(table, options, depths[0], down)
    spans = {
        index: (round(bottom - max(top, start), 9), max(start - top, 0.0))
        for index, (top, bottom) in enumerate(pairwise(depths))
        if bottom > start + 1e-6
    }
    if not spans:
        raise InputError("has no layer below the raft")
    if above := [row.number for index, row in enumerate(table.rows) if index not in spans]:
        table.source.notes.append(f"skipped {rows_named(above)}: above the raft's underside")
    return spans


def _boundaries(table: Table) -> tuple[list[float], int]:
    """The top of each layer and the bottom of the last, increasing; and -1 if they were levels."""
    rows = table.rows
    sizes, tops, bottoms = (_column(table, name) for name in ("thickness", "top", "bottom"))
    listed = [
        value for pair in zip(tops, bottoms, strict=True) for value in pair if value is not None
    ]
    names = " ".join(table.headings[n].name.lower() for n in ("top", "bottom") if n in table)
    levels = any(word in names for word in ("level", "elev", "cota"))
    down = (
        -1 if levels or (len(listed) > 1 and listed[-1] < listed[0] and "dep" not in names) else 1
    )
    if tops[0] is None and "top" in table:
        table.number(rows[0], "top")
    if "top" not in table and sizes[0] is None and down < 0:
        raise table.error(rows[0], "bottom", "a level alone gives no thickness; add the top level")
    first = tops[0] if "top" in table else None
    if first is None and bottoms[0] is not None and sizes[0]:
        first = bottoms[0] - down * sizes[0]
    depths = [down * (first or 0.0)]
    for row, size, bottom, below in zip(rows, sizes, bottoms, [*tops[1:], None], strict=True):
        ends = [down * end for end in (bottom, below) if end is not None]
        ends = [depths[-1] + size, *ends] if size else ends
        column = "thickness" if "thickness" in table else "bottom"
        if not ends and row is not rows[-1]:
            raise table.error(row, column, "the cell is empty; only the last layer may have no end")
        if ends and max(ends) - min(ends) > TOLERANCE:
            problem = "its thickness, its bottom and the next layer's top do not agree"
            raise table.error(row, column, f"{problem}; layers must leave no gap and not overlap")
        if ends and ends[0] <= depths[-1]:
            raise table.error(row, column, "does not lie below its top; list layers from the top")
        depths.append(ends[0] if ends else math.inf)
    return depths, down


def _column(table: Table, name: str) -> list[float | None]:
    def endless(row: Row) -> bool:
        text = table.text(row, name)
        return text == "∞" or key_of(text) in _ENDLESS

    return [None if endless(row) else table.optional(row, name) for row in table.rows]


def _start(table: Table, options: LayerOptions, top: float, down: int) -> float:
    """Where the raft's underside is, measured as the boundaries are."""
    key, other = ("raft_level", "raft_depth")[::-down]
    if getattr(options, other) is not None:
        raise InputError(f"gives {'levels' if down < 0 else 'depths'}, so use {key}, not {other}")
    if (given := getattr(options, key)) is None and down > 0 and abs(top) > 1e-6:
        problem = f"the first layer starts {top:g} m down; say where the raft's underside is"
        raise table.error(table.rows[0], "top", f"{problem} with {key}")
    start: float = top if given is None else down * given
    if start < top - 1e-6:
        raise InputError(f"{key} is above the top of the first layer, {down * top:g} m")
    if given is not None or down < 0:
        table.source.notes.append(f"the raft's underside is at {key} = {down * start + 0.0:g} m")
    return start


def _layer(table: Table, index: int, thickness: float, cut: float, options: LayerOptions) -> Layer:
    row = table.rows[index]
    gradient = table.optional(row, "modulus_gradient")
    values: dict[str, Any] = {
        "thickness": thickness if thickness < math.inf else None,
        "modulus": table.number(row, "modulus") + cut * (gradient or 0.0),
        "poisson": table.number(row, "poisson", options.poisson, "give poisson beside the table"),
        "modulus_gradient": gradient or None,
        "shaft_limit": table.optional(row, "shaft_limit"),
        "base_limit": table.optional(row, "base_limit"),
        "undrained_strength": table.optional(row, "undrained_strength") or None,
        "friction_angle": table.optional(row, "friction_angle") or None,
        "unit_weight": table.optional(row, "unit_weight"),
        "overconsolidation": table.optional(row, "overconsolidation"),
        "permeability": table.optional(row, "permeability"),
        "name": table.text(row, "name") or None,
    }
    if again := table.optional(row, "reload_modulus"):
        values["reload_modulus"] = again * (values["modulus"] / (table.number(row, "modulus") or 1))
    try:
        return Layer(**values)
    except InputError as error:
        raise table.error(row, error.key, error.problem) from None
