"""The checks against the ground's resistance: of each pile, and of the whole foundation."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from radier.kinds.design_check import Check, Value
from radier.kinds.foundation.analysis.model import Model
from radier.kinds.foundation.design.block_failure import PileBlock, bearing_resistance, pile_rows
from radier.kinds.foundation.design.limit_states import governing, ultimate_combinations
from radier.kinds.foundation.schema.design import factors_of
from radier.kinds.foundation.study import Study
from radier.kinds.states import states_in

if TYPE_CHECKING:
    import xarray as xr

YIELDED = 0.9  # of a pile's capacity; beside a raft in contact, it stops a little short of all
NIL = 1e-3  # kN


def pile_checks(study: Study, result: "xr.Dataset") -> Iterator[Check]:
    """One for each pile in compression, and one more for each that is ever in tension."""
    if not (study.piles and "pile_design_ratio" in result):
        return
    factors, names = factors_of(study.design), states_in(result, ultimate_combinations(study))
    marks = study.piles.names or [str(pile) for pile in range(result.sizes["pile"])]
    chosen = result.sel(combination=names) if names else result
    loads = np.atleast_2d(chosen["pile_load"])
    drags = np.atleast_2d(chosen["pile_drag"]) if "pile_drag" in result else 0 * loads
    used, tension = np.atleast_2d(chosen["pile_utilisation"]), factors.tension or factors.shaft
    shafts = result["pile_tension_resistance"].to_numpy() * tension
    bases = result["pile_capacity"].to_numpy() - shafts
    left = result["pile_resistance"].to_numpy() - drags / factors.shaft

    def remark(row: int, pile: int) -> str:
        text = "At or near its unfactored limit, so the analysis has shed load from it."
        return text * bool(used[row, pile] >= YIELDED)

    for pile, row in enumerate(((loads + drags) / np.maximum(left, 1e-9)).argmax(axis=0)):
        load, drag = float(loads[row, pile]), float(drags[row, pile])
        values = [
            Value("F", load, "kN", "load on the head"),
            *[Value("D", drag, "kN", "drag on the shaft")] * ("pile_drag" in result),
            Value("Rs", float(shafts[pile]), "kN", "limit of the shaft"),
            Value("γs", factors.shaft, "1", "factor on the shaft"),
            Value("Rb", float(bases[pile]), "kN", "limit of the base"),
            Value("γb", factors.base, "1", "factor on the base"),
        ]
        yield Check(
            "Piles in compression",
            marks[pile],
            (names or [""])[row],
            "F + D ≤ (Rs − D)/γs + Rb/γb" if "pile_drag" in result else "F ≤ Rs/γs + Rb/γb",
            tuple(values),
            max(load + drag, 0.0),
            float(left[row, pile]),
            "kN",
            remark(row, pile),
        )
    for pile, row in enumerate(loads.argmin(axis=0)):
        if (pull := -float(loads[row, pile])) > NIL:
            values = [
                Value("T", pull, "kN", "pull on the head"),
                Value("Rs", float(shafts[pile]), "kN", "limit of the shaft"),
                Value("γt", tension, "1", "factor in tension"),
            ]
            yield Check(
                "Piles in tension",
                marks[pile],
                (names or [""])[row],
                "T ≤ Rs/γt",
                tuple(values),
                pull,
                float(shafts[pile]) / tension,
                "kN",
                remark(row, pile),
            )


def overall_check(study: Study, result: "xr.Dataset") -> Iterator[Check]:
    if "overall_design_ratio" not in result:
        return
    name, own = governing(result, "overall_design_ratio")
    model, load = Model(study), _load(own)
    terms, values, resistance = [], [load], 0.0
    if "pile_resistance" in result:
        resistance = _upright(model, result["pile_resistance"])
        terms.append("ΣRd")
        values.append(Value("ΣRd", resistance, "kN", "factored resistance of all the piles"))
    if bearing := _bearing(model):
        assert model.plan.outline
        area = model.plan.outline.area
        resistance += area * bearing_resistance(study, model.foundation)
        terms.append("A q/γr")
        values += [Value("A", area, "m2", "area of the raft"), *bearing]
    where, note = "", "The load is taken as vertical and central."
    if study.raft and study.raft.contact != "none" and not bearing:
        where = "piles alone"
        note += " The raft's own bearing counts only with design.bearing_factor."
    formula = f"V ≤ {' + '.join(terms)}"
    yield Check(
        "Overall capacity", where, name, formula, tuple(values), load.value, resistance, "kN", note
    )


def block_check(study: Study, result: "xr.Dataset") -> Iterator[Check]:
    if "block_failure_ratio" not in result:
        return
    name, own = governing(result, "block_failure_ratio")
    model, factors, load = Model(study), factors_of(study.design), _load(own)
    foundation = model.foundation
    piles = pile_rows(study, foundation)
    block = PileBlock.of(study, piles).weakest(piles, foundation)
    pressure, shear = block.base / block.area, block.sides / block.perimeter / block.height
    values = [
        load,
        Value("P", block.perimeter, "m", "perimeter of the block"),
        Value("H", block.height, "m", "height of the block"),
        Value("s", shear, "kPa", "mean strength down its sides"),
        Value("γs", factors.shaft, "1", "factor on the shaft"),
        Value("Ab", block.area, "m2", "area of the block"),
    ]
    if block.bearing:
        values.append(Value("Nc", block.bearing, "1", "Skempton's factor"))
        values.append(Value("cu", pressure / block.bearing, "kPa", "strength under the block"))
    else:
        values.append(Value("qb", pressure, "kPa", "base limit, for ground that is not clay"))
    values.append(Value("γb", factors.base, "1", "factor on the base"))
    formula = f"V ≤ P H s/γs + Ab {'Nc cu' if block.bearing else 'qb'}/γb"
    if bearing := _bearing(model):
        formula += " + Ao q/γr"
        values += [Value("Ao", block.outside, "m2", "area of the raft beyond it"), *bearing]
    resistance = block.resistance(study, foundation)
    yield Check("Block failure", "", name, formula, tuple(values), load.value, resistance, "kN")


def flotation_check(study: Study, result: "xr.Dataset") -> Iterator[Check]:
    """There is none unless something lifts the foundation in an ultimate combination."""
    if "flotation_ratio" not in result:
        return
    name, own = governing(result, "flotation_ratio")
    if (uplift := float(own["uplift_load"])) <= NIL:
        return
    resistance, formula = float(own["total_load"]) + uplift, "U ≤ G"
    values = [Value("U", uplift, "kN", "uplift"), Value("G", resistance, "kN", "downward load")]
    if "pile_tension_resistance" in result:
        piles = _upright(Model(study), result["pile_tension_resistance"])
        values.append(Value("ΣRt", piles, "kN", "factored resistance of all the piles in tension"))
        resistance, formula = resistance + piles, "U ≤ G + ΣRt"
    note = "This is the foundation as a whole; a light part of it may still lift."
    yield Check("Flotation", "", name, formula, tuple(values), uplift, resistance, "kN", note)


def _load(own: "xr.Dataset") -> Value:
    return Value("V", max(float(own["total_load"]), 0.0), "kN", "total downward load")


def _upright(model: Model, along: "xr.DataArray") -> float:
    return float(along.to_numpy() @ np.cos([pile.rake for pile in model.piles]))


def _bearing(model: Model) -> list[Value]:
    study = model.study
    if not (study.design and study.design.bearing_factor and model.raft):
        return []
    return [
        Value("q", model.raft.bearing_limit, "kPa", "bearing limit"),
        Value("γr", study.design.bearing_factor, "1", "factor on bearing"),
    ]
