"""The checks of the raft's concrete, each with its formula and values."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from radier.kinds.design_check import Check, Value
from radier.kinds.foundation.build.columns import columns_of
from radier.kinds.foundation.build.concrete import code_of
from radier.kinds.foundation.design.limit_states import governing, ultimate_combinations
from radier.kinds.foundation.study import Study
from radier.kinds.states import states_in
from radier_solver.structures.concrete.aci import Aci318
from radier_solver.structures.concrete.code import Code
from radier_solver.structures.concrete.wood_armer import LAYERS

if TYPE_CHECKING:
    import xarray as xr

_POSITIONS = ("is closed", "runs to an edge", "runs to the edges of a corner")
_PERIMETER = ("force", "moment", "length", "depth", "distance", "free_edges", "stress", "strength")
_SHEAR_STRENGTH = "max(0.12 k (100 ρ fck)^⅓, 0.035 k^1.5 √fck)"
_CUTS = {"x": "across x, at x = {x:.2f}", "y": "across y, at y = {y:.2f}"}


def punching_checks(study: Study, result: "xr.Dataset") -> Iterator[Check]:
    """One for each column and each pile, on its governing perimeter."""
    if "column_punching_ratio" in result:
        columns = columns_of(study)
        notes = [
            "" if each.size else " The column has no size, so a small disc is taken."
            for each in columns
        ]
        yield from _punching(study, result, "column", [each.mark for each in columns], notes)
    if study.piles and "pile_punching_ratio" in result:
        marks = study.piles.names or [str(pile) for pile in range(result.sizes["pile"])]
        yield from _punching(study, result, "pile", list(marks), [""] * len(marks))


def one_way_checks(study: Study, result: "xr.Dataset") -> Iterator[Check]:
    """One for the governing section of each family that the raft has."""
    for cut in result["cut"].to_numpy() if "one_way_shear_ratio" in result else ():
        (name, own), code = governing(result.sel(cut=cut), "one_way_shear_ratio"), code_of(study)
        force, resistance, length, depth, x, y = (
            own[f"one_way_shear_{key}"].item()
            for key in ("force", "resistance", "length", "depth", "x", "y")
        )
        if not length:
            continue
        strength = "0.75 × 0.66 λs ρ^⅓ √f′c" if isinstance(code, Aci318) else _SHEAR_STRENGTH
        values = (
            Value("V", force, "kN", "shear on the whole section"),
            Value("b", length, "m", "its length"),
            Value("d", depth, "m", "its mean effective depth"),
            Value("v", resistance / length / depth, "kPa", "its mean strength"),
            *_materials(code, depth),
        )
        where = _CUTS.get(cut, "skew or closed, about ({x:.2f}, {y:.2f})").format(x=x, y=y)
        formula = f"V ≤ v b d; v = {strength}, in MPa"
        yield Check("One-way shear", where, name, formula, values, force, resistance, "kN")


def bending_checks(study: Study, result: "xr.Dataset") -> Iterator[Check]:
    """For each layer of bars, where its moment comes nearest to needing compression steel."""
    if "effective_depth" not in result:
        return
    code, depths = code_of(study), result["effective_depth"].to_numpy()
    limits, block = code.greatest_moment(depths + code.cover), code.block
    for layer in LAYERS:
        moments = result[f"design_moment_{layer}"].to_numpy()
        at = result.isel(node=(node := int((moments / limits).argmax())))
        moment, limit = float(moments[node]), float(limits[node])
        values = (
            Value("m", moment, "kN m/m", "design moment, by Wood and Armer"),
            Value("d", float(depths[node]), "m", "effective depth"),
            Value("fc", block.concrete, "kPa", "design stress of the concrete's block"),
            Value("ξ", block.deepest, "1", "greatest depth of that block, over d"),
            Value("fs", block.steel, "kPa", "design stress of the bars"),
            Value("As", at[f"steel_{layer}"].item(), "m2/m", "steel that the moment needs"),
            Value("As,min", at["steel_minimum"].item(), "m2/m", "least steel"),
        )
        place = f"({at['node_x'].item():.2f}, {at['node_y'].item():.2f})"
        yield Check(
            "Bending of the raft",
            "{} bars along {}, at {}".format(*layer.split("_"), place),
            governing(result, f"bending_ratio_{layer}_max")[0],
            "m ≤ fc ξ (1 − ξ/2) d²; As = m/(fs z), where z = d (1 + √(1 − 2m/(fc d²)))/2",
            values,
            moment,
            limit,
            "kN m/m",
            "It needs compression steel, or more depth." * (moment > limit),
        )


def _punching(
    study: Study, result: "xr.Dataset", item: str, marks: list[str], notes: list[str]
) -> Iterator[Check]:
    code, names = code_of(study), states_in(result, ultimate_combinations(study))
    chosen = result.sel(combination=names) if names else result
    rows = np.atleast_2d(chosen[f"{item}_punching_ratio"]).argmax(axis=0)
    table = np.array([np.atleast_2d(chosen[f"{item}_punching_{key}"]) for key in _PERIMETER])
    for index, (mark, note, row) in enumerate(zip(marks, notes, rows, strict=True)):
        force, moment, length, depth, distance, edges, stress, strength = table[
            :, row, index
        ].tolist()
        title, combination = f"Punching at {item}s", (names or [""])[row]
        if not length:
            note = "No perimeter fits on the raft, so only one-way shear applies."
            yield Check(title, mark, combination, "none", (), 0.0, math.inf, "kPa", note)
            continue
        formula, symbol = _punching_formula(code, distance)
        mean = abs(force) / length / depth
        values = [
            Value("V", abs(force), "kN", "net force within the perimeter"),
            Value("M", moment, "kN m", "net moment about its centroid"),
            Value(symbol, length, "m", "its length"),
            Value("d", depth, "m", "its mean effective depth"),
            Value("a", distance, "m", "its distance from the face"),
            Value("vM", stress - mean, "kPa", "stress added by M, or by a free edge"),
            *_materials(code, depth),
        ]
        note = f"The {'perimeter' if distance else 'face'} {_POSITIONS[int(edges)]}.{note}"
        if moment > 1e-3 * abs(force) * depth and math.isclose(stress, mean):
            note += " The net force is that of its neighbours, so M adds nothing here."
        yield Check(title, mark, combination, formula, tuple(values), stress, strength, "kPa", note)


def _punching_formula(code: Code, distance: float) -> tuple[str, str]:
    """The formula, and its symbol for the perimeter's length."""
    if isinstance(code, Aci318):
        least = "min(0.33, 0.17 (1 + 2/β), 0.083 (2 + αs d/b0))"
        return f"V/(b0 d) + vM ≤ 0.75 λs {least} √f′c, in MPa; vM = γv M c/Jc", "b0"
    if not distance:
        return "V/(u d) + vM ≤ 0.16 (1 − fck/250) fck, in MPa; vM = (β − 1) V/(u d)", "u"
    return f"V/(u d) + vM ≤ max(2d/a, 1) {_SHEAR_STRENGTH}, in MPa; vM = kM M/(W d)", "u"


def _materials(code: Code, depth: float) -> tuple[Value, ...]:
    aci = isinstance(code, Aci318)
    return (
        Value("f′c" if aci else "fck", code.concrete, "kPa", "strength of the concrete"),
        Value("ρ", code.counted_ratio, "1", "ratio of tension steel that is counted on"),
        Value("λs" if aci else "k", float(code.size_factor(np.array(depth))), "1", "size factor"),
    )
