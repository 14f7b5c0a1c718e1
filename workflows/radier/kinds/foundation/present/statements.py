"""What a report says of a foundation in words: its assumptions and its self-checks."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from radier.kinds.foundation.build.features import base_yields, has_limits, is_path_dependent
from radier.kinds.foundation.build.general import why_general
from radier.kinds.foundation.build.reloading import reloads
from radier.kinds.foundation.build.strength import has_block_check
from radier.kinds.foundation.present import excavation, time
from radier.kinds.foundation.present.strength import of_bearing, of_pile_limits
from radier.kinds.foundation.schema.design import Design
from radier.kinds.foundation.schema.excavation import under_raft
from radier.kinds.foundation.schema.interface import Interface
from radier.kinds.foundation.schema.movement import GroundMovement
from radier.kinds.foundation.schema.piles import Piles
from radier.kinds.foundation.schema.raft import Raft
from radier.kinds.foundation.schema.soil import Soil, layer_bottoms
from radier.kinds.foundation.study import Study
from radier.present.style.numbers import number
from radier_solver.foundation.analysis.checks import BALANCED, COMPATIBLE

if TYPE_CHECKING:
    import xarray as xr

_CONTACTS = {
    "bilateral": "The raft cannot lift off, so it may pull on the ground.",
    "unilateral": "The raft lifts off wherever it would otherwise pull on the ground.",
    "none": "The cap stands clear of the ground, which it does not load.",
}
_CODES = {"EC2": "Eurocode 2 (2004), with its recommended values", "ACI318": "ACI 318-19"}
_CRITERIA = {"mohr_coulomb": "Mohr–Coulomb", "drucker_prager": "Drucker–Prager"}


def assumptions(study: Study) -> Iterator[str]:
    yield from _of_ground(under_raft(study), linear=not reloads(study))
    yield from time.assumptions(study)
    yield from excavation.assumptions(study)
    if study.raft:
        yield from _of_raft(study.raft, bool(study.excavation))
        yield from of_bearing(study)
        yield from _of_building(study)
    if study.piles:
        yield from _of_piles(study, study.piles)
        yield from _of_strength(study)
        yield from of_pile_limits(study)
    if study.springs:
        yield "Point springs are linear, and do not act through the ground."
    if has_limits(study) or base_yields(study):
        yield (
            "The factor of safety counts only the limits given. It takes the concrete as "
            "unbreakable, and block failure of a pile group is "
            + ("checked apart." if has_block_check(study) else "not checked.")
        )
    if study.design:
        yield from _of_design(study, study.design)
    if study.ground_movement:
        yield from _of_movement(study, study.ground_movement)
    if study.combinations and not study.time:
        yield "Each combination is solved whole, as if loaded in proportion from zero."
    if is_path_dependent(study) and not study.time:
        yield f"The load is applied in {study.output.load_steps} steps, and slip is not undone."
    yield (
        "Settlement is positive downward, pile load and pressure in compression, and bending "
        "moment in sagging."
        + " Other components follow x, y and z, with z up."
        * bool(why_general(study) or study.frame)
    )


def _of_design(study: Study, design: Design) -> Iterator[str]:
    if study.combinations:
        for what, names in (("Movements", design.service), ("Forces", design.ultimate)):
            yield f"{what} are judged in {', '.join(names) or 'every combination'}."
    if design.pile_factors:
        yield (
            "The analysis caps each pile at its unfactored limits, and the load that it finds is "
            "then set against the factored ones. The piles' weight, their strength as concrete "
            "and their resistance sideways are not part of that check."
        )
    elif study.piles:
        yield "No factors are given for the piles, so their design resistance is not checked."
    if design.code:
        yield (
            f"The raft is checked to {_CODES[design.code]}. The formulas are restated from memory "
            "and secondary sources; confirm them against the code."
        )
        yield (
            "Shear is found by equilibrium, and is resisted without shear reinforcement. One-way "
            "shear is the mean along a whole section."
            + " The raft takes all the shear where a wall crosses a section or a perimeter."
            * bool(study.walls)
        )


def _of_ground(soil: Soil, linear: bool) -> Iterator[str]:
    if soil.model == "winkler":
        yield "The ground is a bed of independent linear springs (Winkler), which spreads no load."
    elif soil.model == "pasternak":
        yield "The ground is a bed of linear springs joined by a layer in shear (Pasternak)."
    else:
        base = layer_bottoms(soil)[-1]
        below = f"on a rough rigid base at {base:g} m" if np.isfinite(base) else "to any depth"
        layered = "in horizontal layers, " if len(soil.layers or ()) > 1 else ""
        yield f"The ground is {'linear ' * linear}elastic and isotropic, {layered}{below}."


def _of_raft(raft: Raft, in_pit: bool) -> Iterator[str]:
    if len(raft.parts) > 1:
        yield (
            f"The raft is in {len(raft.parts)} separate parts, with no ground beams between them. "
            "Differential settlement and angular distortion span the parts; the deflection ratio "
            "is read within each."
        )
    if raft.rigid:
        each = "Each part" if len(raft.parts) > 1 else "The raft"
        yield f"{each} is rigid; its moments are those of an ever stiffer thin plate."
    else:
        plate = "thick plate, which deforms in shear" if raft.element == "dkmt" else "thin plate"
        yield f"The raft is an elastic, uncracked {plate}."
    yield _CONTACTS[raft.contact]
    if raft.contact != "none":
        place = "the pit's floor" if in_pit else "the surface, with no embedment"
        yield f"The raft lies on {place}, and its contact is {raft.base}."
    if raft.friction:
        yield (
            f"The base slides where its shear reaches {raft.friction:g} times the pressure. The "
            "factor of safety counts the friction that the solved pressures give."
        )
    elif raft.base == "rough":
        yield "The base is bonded wherever it is in contact, and never slides."
    if raft.bearing_limit:
        yield f"The ground under the raft yields at {number(raft.bearing_limit)} kPa."


def _of_building(study: Study) -> Iterator[str]:
    if walled := bool(study.walls and study.raft and not study.raft.rigid):
        yield (
            "The walls are elastic and uncracked, with no openings, and are built into the raft "
            "and into each other. No floors hold their tops. Their weight acts only as a given "
            "load, their volume is not counted, and loads act on the raft at their feet."
        )
    if not study.frame:
        yield f"The {'rest of the ' * walled}building above adds no stiffness."
        return
    yield (
        "The frame is linear elastic and is solved together with the foundation, so its stiffness "
        "moves load between the columns. It is loaded once complete, not storey by storey."
    )
    if not why_general(study):
        yield (
            "The columns' bases are held in plan. Their horizontal reactions are listed, but do "
            "not act on the foundation, and sliding is not checked."
        )


def _of_piles(study: Study, piles: Piles) -> Iterator[str]:
    reason = why_general(study)
    if study.soil.model != "elastic":
        yield "Each pile is a vertical spring."
    elif not reason:
        yield (
            "The vertical model ran: piles carry axial load only, have no weight, and interact "
            "through the ground."
        )
    else:
        yield (
            f"The general model ran, because of {reason}: piles shorten, bend and twist, have no "
            "weight, and interact through the ground in every direction. No gap opens behind a "
            "pile, and buckling and second-order moments are not considered."
        )
    if study.raft:
        joint = "fixed into" if piles.head == "fixed" else "pinned to"
        alone = " The piles alone resist horizontal load and twist."
        alone *= bool(reason) and study.raft.base == "smooth"
        yield f"Pile heads are {joint} the raft.{alone}"
    else:
        held = ", but their heads are held against tilting" * (piles.head == "fixed")
        yield f"The piles have no cap{held}."
    if np.any(piles.rake):
        yield (
            f"Piles are raked by up to {np.max(piles.rake):g}° from the vertical. Their length and "
            "their load are measured along the axis."
        )
    if study.soil.model == "elastic" and np.max(piles.head_depth) > 0:
        yield (
            f"Pile heads stand up to {np.max(piles.head_depth):g} m below the top of the soil, and "
            "their shafts start there. The ground above them is not dug out, and a raft still "
            "bears on its top."
        )
    if study.soil.model == "elastic" and np.min(piles.head_depth) < 0:
        yield (
            f"Pile heads stand up to {-np.min(piles.head_depth):g} m above the top of the soil. No "
            "ground holds that part of their shafts."
        )
    if np.any(piles.free_length):
        yield (
            f"Pile heads stand up to {np.max(piles.free_length):g} m above the ground. A pile's "
            "length is the part that is embedded."
        )


def _of_strength(study: Study) -> Iterator[str]:
    if study.interface:
        yield from _of_interface(study.interface, bool(why_general(study)))
    elif has_limits(study):
        sideways = " Sideways, the soil never yields." * bool(why_general(study))
        yield f"Pile shafts and bases are elastic up to their limits, and then yield.{sideways}"
    else:
        yield "No pile capacity is given, so piles never yield and their capacity is not checked."


def _of_interface(interface: Interface, general: bool) -> Iterator[str]:
    ways = "in shear and under sideways pressure" if general else "in shear"
    yield (
        f"The soil against the shafts yields {ways}, by the {_CRITERIA[interface.criterion]} "
        "criterion. Away from the shafts it stays elastic."
    )
    if np.any(interface.hardening):
        yield "Shafts harden without limit as they slip, so there may be no collapse load."


def _of_movement(study: Study, movement: GroundMovement) -> Iterator[str]:
    yield (
        "Ground movement is taken in two stages: the free field is found with no foundation "
        "present, and is then imposed through the ground. It acts after the loads, unfactored. "
        'Results include it, and those called "added" are its share.'
    )
    if movement.tunnel:
        yield (
            f"The tunnel is long and level, with a volume loss of "
            f"{100 * movement.tunnel.volume_loss:.3g} %. Its free field is that of Loganathan and "
            "Poulos (1998), for uniform ground."
        )
    if movement.cavity:
        yield "The opening's free field is elastic, and is found in the opening's own soil."
    if movement.tunnel or movement.cavity:
        yield (
            "The two stages are an approximation: the foundation neither loads nor restrains the "
            "opening, and the opening does not soften the ground. It is poorest for piles that "
            "end close to the opening."
        )
    if (movement.tunnel or movement.cavity or movement.surface_loads) and not why_general(study):
        yield "Only the vertical part of the ground's movement acts on the foundation."
    if has_limits(study):
        yield "A pile's utilisation counts the load on its head, and not any drag on its shaft."


def self_checks(study: Study, result: "xr.Dataset") -> Iterator[tuple[str, str]]:
    error = number(float(result["equilibrium_error"]))
    allowed = f"{BALANCED:g} is allowed"
    yield "Equilibrium of forces and moments", f"out by {error} of the load; {allowed}"
    yield "Compatibility with the ground", f"met to {COMPATIBLE:g} of the settlement, or better"
    carried = {"piles": -result["pile_fz"]} if "pile_fz" in result else {}
    if study.piles and not carried:
        carried["piles"] = result["pile_load"]
    if "spring_load" in result:
        carried["springs"] = result["spring_load"]
    if "contact_pressure" in result and study.raft and study.raft.contact != "none":
        carried["ground under the raft"] = result["contact_pressure"] * result["node_area"]
    parts = " + ".join(f"{name} {_force(forces)}" for name, forces in carried.items())
    yield "Vertical reactions, summed", f"{parts}, for a load of {_force(result['total_load'])}"
    if "pile_fx" in result:
        sums = (f"{_force(result[f'pile_f{axis}'])} along {axis}" for axis in "xy")
        yield "Horizontal load on the piles, summed", " and ".join(sums)
    if "contact_shear_x" in result:
        on_base = {axis: result[f"contact_shear_{axis}"] * result["node_area"] for axis in "xy"}
        sums = (f"{_force(forces)} along {axis}" for axis, forces in on_base.items())
        yield "Horizontal load on the base, summed", " and ".join(sums)
    if "column_load" in result:
        found, fixed = (_force(result[name]) for name in ("column_load", "column_load_fixed"))
        yield "Column loads, summed", f"{found} on the foundation, and {fixed} on fixed bases"
    if "triangle_nodes" in result:
        counts = f"{result.sizes['node']:,} nodes and {result.sizes['triangle']:,} elements"
        yield "Mesh", counts
    if "triangle_nodes" in result and "moment_error" in result:
        about = f"about {100 * float(result['moment_error']):.1f} % of the peak"
        yield "Mesh error in the peak moments", f"{about}; over 5 % is warned of"


def _force(forces: "xr.DataArray") -> str:
    return f"{number(round(float(forces.sum()), 3))} kN"
