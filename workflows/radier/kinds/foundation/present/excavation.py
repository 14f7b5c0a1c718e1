"""What a check and a report say of a pit and of its water."""

from collections.abc import Iterator

from radier.kinds.foundation.analysis.floating import floating
from radier.kinds.foundation.analysis.model import Model
from radier.kinds.foundation.analysis.solution import assembled
from radier.kinds.foundation.build.excavation import heaves, relief, water_pressure
from radier.kinds.foundation.build.reloading import reloading_of
from radier.kinds.foundation.schema.excavation import WATER_CASE, pit_depth, under_raft
from radier.kinds.foundation.schema.loads import downward
from radier.kinds.foundation.schema.soil import layers_of
from radier.kinds.foundation.study import Study
from radier.present.style.numbers import number
from radier.study.times import in_words
from radier_solver.workspace import Workspace

DEEPEST_PIT = 100.0  # m


def summary(study: Study) -> Iterator[tuple[str, str]]:
    if excavation := study.excavation:
        share = f"{100 * excavation.heave_before_raft:.3g} % of the heave before the raft"
        share = (
            share if excavation.open_for is None else f"open for {in_words(excavation.open_for)}"
        )
        yield "excavation", f"{excavation.depth:g} m deep, {relief(study):.4g} kPa off, {share}"
    if pit_depth(study):
        yield "beside the pit", "the ground is left out, which understates the raft's moments"
    if reloading_of(study):
        factor, layers = study.soil.modulus_factor / 1e3, layers_of(under_raft(study))
        moduli = (f"{factor * (layer.reload_modulus or layer.modulus):.4g}" for layer in layers)
        yield "in reloading", f"{', '.join(moduli)} MPa"
    if pressure := water_pressure(study):
        yield "water", f"{pressure:.4g} kPa under the raft, as the load case {WATER_CASE}"


def warnings(study: Study) -> Iterator[str]:
    reloading = reloading_of(study)
    if reloading and not reloading.dug and max(reloading.at_rest.overconsolidation) == 1:
        yield (
            "reload_modulus acts only in unloading, since with no [excavation] and no "
            "overconsolidation the ground has never carried more than it does now"
        )
    if (depth := pit_depth(study)) > DEEPEST_PIT:
        yield f"excavation.depth is {depth:g} m; lengths are in m unless they name a unit"
    if not (pressure := water_pressure(study)):
        return
    if dry := [name for name, factors in study.combinations.items() if WATER_CASE not in factors]:
        yield (
            f"the water's uplift of {pressure:.4g} kPa does not act in {', '.join(dry)}; add "
            f"{WATER_CASE} = 1 to each, or {WATER_CASE} = 0 where it is meant to be left out"
        )
    for case in dict.fromkeys(
        load.case
        for load in study.loads
        if (load.pressure or 0) < 0
        or (load.case.casefold() == WATER_CASE and (downward(load) or load.distributed or 0) < 0)
    ):
        yield (
            f"load case {case} lifts the raft on top of the {pressure:.4g} kPa that "
            "soil.water_depth gives; if it stands for the same water, remove it"
        )
    model = Model(study)
    for error in floating(model, assembled(model, Workspace())) if study.piles else ():
        yield f"this layout cannot be solved as it stands: {error}"


def assumptions(study: Study) -> Iterator[str]:
    if reloading_of(study):
        yield (
            "The ground has its reload modulus up to the greatest stress that each place has "
            "carried, and its first modulus beyond. Its stresses are those of level, linear "
            "ground; against continuum elements that gave settlements within about 1 % for "
            "rafts, and up to 7 % too low for piles."
        )
    if study.time and reloading_of(study):
        yield (
            "The loads' share of first loading is that of drained ground, and consolidates at the "
            "rate of first loading; the rest does so at the quicker rate of reloading."
        )
    yield from _of_pit(study)


def _of_pit(study: Study) -> Iterator[str]:
    if not ((excavation := study.excavation) and excavation.depth):
        return
    yield (
        f"A pit {excavation.depth:g} m deep takes {number(relief(study))} kPa of effective stress "
        "off its floor, and depths are measured from there. Settlements count from the casting "
        "of the raft."
    )
    if excavation.open_for is not None:
        yield (
            f"The pit is dug at once and stands open for {in_words(excavation.open_for)}, while "
            "water enters through its floor and the ground beside it. The heave that is left then "
            "acts on raft and piles through the ground, unfactored."
        )
    elif heaves(study):
        yield (
            f"Of the heave that digging causes, {100 * (1 - excavation.heave_before_raft):.3g} % "
            "comes after the raft is cast. It acts on raft and piles through the ground, "
            "unfactored and together with the loads."
        )
    else:
        yield "All the heave that digging causes is over before the raft and the piles are built."
    yield (
        "The ground beside the pit is left out above its floor. That overstates settlement but "
        "understates the raft's moments: by 11 % and 16 % at the centre of a round raft 30 m wide "
        "in a pit 12 m deep."
    )
    if pressure := water_pressure(study):
        yield (
            f"Water lifts the whole of the raft's underside by {number(pressure)} kPa, as the load "
            f"case {WATER_CASE}, also where the raft has left the ground. Contact pressures are "
            "effective, and the total load is net of the water."
        )
