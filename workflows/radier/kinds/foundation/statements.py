"""What a report says of a foundation in words: its assumptions and its self-checks."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from radier.kinds.foundation.checks import has_limits
from radier.kinds.foundation.raft import Raft
from radier.kinds.foundation.schema import Study
from radier.kinds.foundation.soil import Soil, layer_bottoms
from radier.report.figures import number

if TYPE_CHECKING:
    import xarray as xr

_CONTACTS = {
    "bilateral": "The raft is bonded to the ground, so it may pull on it and cannot lift off.",
    "unilateral": "The raft lifts off wherever it would otherwise pull on the ground.",
    "none": "The cap stands clear of the ground, which it does not load.",
}


def assumptions(study: Study) -> Iterator[str]:
    yield from _of_ground(study.soil)
    if study.raft:
        yield from _of_raft(study.raft)
    if study.piles:
        yield from _of_piles(study)
    if study.springs:
        yield "Point springs are linear, and do not act through the ground."
    if has_limits(study) or (study.raft and study.raft.bearing_limit):
        yield (
            "The factor of safety counts only the limits given. It takes the raft as unbreakable, "
            "and block failure of a pile group is not checked."
        )
    if study.combinations:
        yield "Each combination is solved whole, as if loaded in proportion from zero."
    yield (
        "Settlement is positive downward, pile load and pressure in compression, and bending "
        "moment in sagging."
    )


def _of_ground(soil: Soil) -> Iterator[str]:
    if soil.model == "winkler":
        yield "The ground is a bed of independent linear springs (Winkler), which spreads no load."
    elif soil.model == "pasternak":
        yield "The ground is a bed of linear springs joined by a layer in shear (Pasternak)."
    else:
        base = layer_bottoms(soil)[-1]
        below = f"on a rough rigid base at {base:g} m" if np.isfinite(base) else "of any depth"
        layered = "in horizontal layers, " if len(soil.layers or ()) > 1 else ""
        yield f"The ground is linear elastic and isotropic, {layered}{below}."
    yield (
        "There is no consolidation, creep, water pressure or softening with strain: the "
        "stiffness given must suit the duration and size of the load."
    )


def _of_raft(raft: Raft) -> Iterator[str]:
    if raft.rigid:
        yield "The raft is rigid; its moments are those of an ever stiffer thin plate."
    else:
        plate = "thick plate, which deforms in shear" if raft.element == "dkmt" else "thin plate"
        yield f"The raft is an elastic, uncracked {plate}. The building above adds no stiffness."
    yield _CONTACTS[raft.contact]
    if raft.contact != "none":
        yield "The raft lies on the surface, with no embedment, and its contact is smooth."
    if raft.bearing_limit:
        yield f"The ground under the raft yields at {number(raft.bearing_limit)} kPa."


def _of_piles(study: Study) -> Iterator[str]:
    if study.soil.model != "elastic":
        yield "Each pile is a vertical spring."
    else:
        yield "Piles carry axial load only, have no weight, and interact through the ground."
    yield "Pile heads are pinned to the raft." if study.raft else "The piles have no cap."
    if has_limits(study):
        yield "Pile shafts and bases are elastic up to their limits, and then yield."
    else:
        yield "No pile capacity is given, so piles never yield and their capacity is not checked."


def self_checks(study: Study, result: "xr.Dataset") -> Iterator[tuple[str, str]]:
    error = number(float(result["equilibrium_error"]))
    yield "Equilibrium of forces and moments", f"out by {error} of the load; 1e-08 is allowed"
    yield "Compatibility of foundation and ground", "met to 1e-05, or there would be no result"
    carried = {"piles": result["pile_load"].sum()} if study.piles else {}
    if "spring_load" in result:
        carried["springs"] = result["spring_load"].sum()
    if "contact_pressure" in result:
        carried["ground under the raft"] = (result["contact_pressure"] * result["node_area"]).sum()
    parts = " + ".join(f"{name} {_force(float(force))}" for name, force in carried.items())
    total = _force(float(result["total_load"]))
    yield "Reactions, summed from these results", f"{parts}, against a load of {total}"
    if "triangle_nodes" in result:
        counts = f"{result.sizes['node']:,} nodes and {result.sizes['triangle']:,} elements"
        yield "Mesh", f"{counts}; its error is not estimated here"


def _force(value: float) -> str:
    return f"{number(round(value, 6))} kN"
