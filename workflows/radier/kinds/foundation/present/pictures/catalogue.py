"""Every picture of a foundation's result, in the order of the report."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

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
NIL = 1e-6  # kN or kNm; a picture of no more than this is drawn only if it is asked for


class Entry(NamedTuple):
    """A result has this picture if it holds `needs`, and the picture `applies` to its study."""

    name: str
    caption: str
    draw: Callable[[Study, xr.Dataset], Figure]
    needs: str
    applies: Callable[[Study], object] = lambda study: True
    extra: bool = False


def _over_raft(name: str, caption: str, extra: bool = False, signed: bool = True) -> Entry:
    draw = partial(plans.draw_over_raft, name=name, signed=signed)
    return Entry(name, caption, draw, name, extra=extra)


def _at_piles(name: str, caption: str, extra: bool = False) -> Entry:
    return Entry(name, caption, partial(plans.draw_at_piles, name=name), name, _is_group, extra)


def _is_group(study: Study) -> bool:
    """Whether there is a raft or several piles. A plan of one lone pile would show nothing."""
    return bool(study.raft or (study.piles and count_of(study.piles) > 1))


def _is_bare_group(study: Study) -> bool:
    return not study.raft and _is_group(study)


def pictures(study: Study, result: xr.Dataset) -> Iterator[Picture]:
    for name, caption, draw, needs, applies, extra in CATALOGUE:
        if needs in result and result[needs].size and applies(study):
            whole = " ".join([caption, *_remarks(study, name)])
            idle = needs.startswith(_MAY_BE_NIL) and float(np.abs(result[needs]).max()) < NIL
            yield Picture(name, whole, partial(draw, study, result), extra or idle)
    if study.frame and "frame_axial_force" in result:
        yield from building.frame_pictures(study, study.frame, result)


def _remarks(study: Study, name: str) -> Iterator[str]:
    movement = study.ground_movement
    if name == "contact_pressure" and study.raft and study.raft.contact == "unilateral":
        yield "Any lift-off is hatched."
    if name == "bending" and study.piles and np.any(study.piles.rake):
        yield "A raked pile's shear and moment are in its own axes."
    if name == "load_curve" and movement:
        yield "The ground's own movement is left out."
    if name.endswith("settlement") and movement and (movement.tunnel or movement.cavity):
        yield f"The {'tunnel' if movement.tunnel else 'opening'} is dashed, where it is in view."


CATALOGUE = (
    Entry(
        "settlement",
        "Settlement of the raft, with its greatest and least values and the lines of the sections.",
        plans.draw_settlement,
        "settlement",
    ),
    Entry(
        "contact_pressure",
        "Contact pressure. Elastic pressure is singular at an edge, so the colours stop near "
        "the greatest averaged value.",
        plans.draw_pressure,
        "contact_pressure",
        diagrams.bears_on_ground,
    ),
    _over_raft("moment_x", "Bending moment that stresses the raft along x; sagging is positive."),
    _over_raft("moment_y", "Bending moment that stresses the raft along y; sagging is positive."),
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
    _at_piles("pile_settlement", "Settlement of each pile's head.")._replace(
        applies=_is_bare_group
    ),
    _at_piles("pile_load", "Load on each pile's head; compression is positive."),
    _at_piles("pile_utilisation", "Load on each pile over its capacity."),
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
