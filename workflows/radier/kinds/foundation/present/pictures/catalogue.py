"""Every picture of a foundation's result, in the order of the report."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from radier.kinds.foundation.build.excavation import heaves
from radier.kinds.foundation.present.pictures import (
    building,
    curve,
    diagrams,
    plans,
    shafts,
    trough,
)
from radier.kinds.foundation.schema.piles import count_of
from radier.kinds.foundation.study import Study
from radier.kinds.presenter import Picture

_MAY_BE_NIL = ("pile_moment", "pile_force", "added_pile", "shaft_force")
GREATEST, BOTH = ("max",), ("max", "min")
_FACES = {"bottom": "sagging", "top": "hogging"}
NIL = 1e-6  # kN or kNm; a picture of no more than this is drawn only if it is asked for


class Entry(NamedTuple):
    """A result has this picture if it holds `needs`, and the picture `applies` to its study.

    `extra` and `ends` are as for a `Picture`.
    """

    name: str
    caption: str
    draw: Callable[[Study, xr.Dataset], Figure]
    needs: str
    applies: Callable[[Study], object] = lambda study: True
    extra: bool = False
    ends: tuple[str, ...] = ()


def _over_raft(name: str, caption: str, extra: bool = False, signed: bool = True) -> Entry:
    draw = partial(plans.draw_over_raft, name=name, signed=signed)
    return Entry(name, caption, draw, name, extra=extra, ends=BOTH if signed else GREATEST)


def _at_piles(name: str, caption: str, extra: bool = False) -> Entry:
    draw, ends = partial(plans.draw_at_piles, name=name), BOTH if "load" in name else GREATEST
    return Entry(name, caption, draw, name, _is_group, extra, ends)


def _at_columns(name: str, caption: str, extra: bool = False) -> Entry:
    draw = partial(plans.draw_at_columns, name=name)
    return Entry(name, caption, draw, name, extra=extra, ends=GREATEST)


def _as_vectors(name: str, caption: str) -> Entry:
    return Entry(name, caption, partial(plans.draw_vectors, name=name), f"{name}_x")


def _for_design() -> Iterator[Entry]:
    for name, caption in (
        ("design_moment", "Wood and Armer's {moment} moment, for the {face} bars along {axis}."),
        ("steel", "Steel needed in the {face} face, as bars along {axis}."),
    ):
        for (face, moment), axis in product(_FACES.items(), "xy"):
            words = caption.format(moment=moment, face=face, axis=axis)
            own = f"{name}_{face}_{axis}"
            yield Entry(own, words, partial(plans.draw_for_design, name=own), own)


def _others(result: xr.Dataset) -> Iterator[Entry]:
    """Any other result that has a value at each node is drawn when it is asked for."""
    known = {entry.name for entry in CATALOGUE}
    for name, values in ((str(name), values) for name, values in result.items()):
        if values.dims == ("node",) and name not in known and not name.startswith("node_"):
            about = values.attrs["long_name"]
            yield _over_raft(name, f"{about[0].upper()}{about[1:]}.", True, bool(values.min() < 0))


def _is_group(study: Study) -> bool:
    """Whether there is a raft or several piles. A plan of one lone pile would show nothing."""
    return bool(study.raft or (study.piles and count_of(study.piles) > 1))


def _is_bare_group(study: Study) -> bool:
    return not study.raft and _is_group(study)


def pictures(study: Study, result: xr.Dataset) -> Iterator[Picture]:
    for name, caption, draw, needs, applies, extra, ends in (*CATALOGUE, *_others(result)):
        if needs in result and result[needs].size and applies(study):
            whole = " ".join([caption, *_remarks(study, name)])
            idle = needs.startswith(_MAY_BE_NIL) and float(np.abs(result[needs]).max()) < NIL
            extra = extra or idle or (name == "pile_utilisation" and "pile_design_ratio" in result)
            extra |= name.startswith("design_moment") and "steel_top_x" in result  # much alike
            extra |= name == "slip" and float(result["slip_max"]) == 0
            if name.startswith("moment_") and "design_moment_top_x" in result:
                ends = ("",)  # those for design are drawn instead
            yield Picture(name, whole, partial(draw, study, result), extra, needs, ends)
    if study.frame and "frame_axial_force" in result:
        yield from building.frame_pictures(study, study.frame, result)


def _remarks(study: Study, name: str) -> Iterator[str]:
    movement = study.ground_movement
    if name == "contact_pressure" and study.raft and study.raft.contact == "unilateral":
        yield "Any lift-off is hatched."
    if name == "settlement" and (key := plans.key_to(study)):
        yield key
    if name.startswith("design_moment") and (width := study.output.strip_width):
        yield f"It is averaged over strips {width:g} m wide."
    if name.startswith("steel_") and name != "steel_minimum":
        yield "The code's least area is not included."
    if name == "bending" and study.piles and np.any(study.piles.rake):
        yield "A raked pile's shear and moment are in its own axes."
    if name == "load_curve" and movement:
        yield "The ground's own movement is left out."
    if name == "load_curve" and heaves(study):
        yield "The pit's heave is left out."
    if name.endswith("settlement") and movement and (movement.tunnel or movement.cavity):
        yield f"The {'tunnel' if movement.tunnel else 'opening'} is dashed, where it is in view."


CATALOGUE = (
    Entry(
        "settlement",
        "Settlement of the raft, with its greatest and least values and the lines of the sections.",
        plans.draw_settlement,
        "settlement",
        ends=GREATEST,
    ),
    Entry(
        "contact_pressure",
        "Contact pressure. Elastic pressure is singular at an edge, so the colours stop near "
        "the greatest averaged value.",
        plans.draw_pressure,
        "contact_pressure",
        diagrams.bears_on_ground,
        ends=GREATEST,
    ),
    _over_raft("moment_x", "Bending moment that stresses the raft along x; sagging is positive."),
    _over_raft("moment_y", "Bending moment that stresses the raft along y; sagging is positive."),
    *_for_design(),
    _over_raft("heave", "Heave of the pit's floor if it stayed empty.", extra=True, signed=False),
    _over_raft("moment_xy", "Twisting moment.", extra=True),
    _over_raft("shear_x", "Shear across x. It is too low at a pile's or column's face.", True),
    _over_raft("shear_y", "Shear across y. It is too low at a pile's or column's face.", True),
    Entry(
        "subgrade_modulus",
        "Contact pressure over settlement. The colours stop short of the peaks at the edges.",
        plans.draw_subgrade,
        "subgrade_modulus",
        diagrams.bears_on_ground,
        extra=True,
    ),
    _as_vectors("contact_shear", "Shear that the raft puts on the ground; arrows show its way."),
    _as_vectors("slip", "Slip of the raft over the ground; arrows show its way."),
    _over_raft("membrane_force_x", "Force in the raft's plane along x; tension is positive."),
    _over_raft("membrane_force_y", "Force in the raft's plane along y; tension is positive."),
    _at_piles("pile_settlement", "Settlement of each pile's head.")._replace(
        applies=_is_bare_group
    ),
    _at_piles("pile_load", "Load on each pile's head; compression is positive."),
    _at_piles("pile_utilisation", "Load on each pile over its capacity."),
    _at_piles("pile_design_ratio", "Load on each pile over its factored resistance."),
    _at_piles("pile_punching_ratio", "Punching shear at each pile, over the raft's resistance."),
    _at_columns("column_punching_ratio", "Punching shear at each column, over the resistance."),
    _at_columns("column_settlement", "Settlement of each column.", extra=True),
    _at_piles("pile_moment", "Greatest bending moment down each pile."),
    _at_piles("pile_shear", "Greatest shear down each pile.", extra=True),
    Entry(
        "sections",
        "Sections through the raft, on the lines marked on the plan of settlement. "
        "Singular pressure at an edge may run off its scale.",
        diagrams.draw_sections,
        "settlement",
    ),
    Entry("shafts", "Axial force and settlement down each pile.", shafts.draw_axial, "shaft_force"),
    Entry(
        "bending",
        "Deflection, shear and moment down each pile. Peaks may lie between the points drawn; "
        "the schedule has them.",
        shafts.draw_bending,
        "pile_moment",
    ),
    Entry("torque", "Torque down each pile.", shafts.draw_torque, "shaft_torque", extra=True),
    Entry(
        "load_curve",
        "Movement as the whole load changes in proportion.",
        curve.draw_curve,
        "curve_load_factor",
    ),
    Entry(
        "trough",
        "Settlement added by ground movement, against that of the ground with no foundation.",
        trough.draw_trough,
        "added_settlement_max",
    ),
    _over_raft("added_settlement", "Settlement added by ground movement.", signed=False),
    _over_raft(
        "free_field_settlement", "Settlement of the ground with no foundation.", signed=False
    ),
    _at_piles("added_pile_load", "Load that ground movement adds to each pile's head.")._replace(
        applies=lambda study: study.raft
    ),
    _at_piles("pile_force", "Greatest axial force down each pile, with the ground's drag."),
    _at_piles("added_pile_moment", "Greatest moment that ground movement adds down each pile."),
    Entry(
        "column_loads",
        "Load on each column's base, against what it would take if the bases did not move.",
        building.draw_columns,
        "column_load",
    ),
)
