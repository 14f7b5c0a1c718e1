"""A frame study's keys, in PyNite.

Its Y is up, so a vector (x, y, z) is its (X, Z reversed, Y), in the frame's axes and a member's.
"""

import numpy as np
from Pynite import FEModel3D

COMBINATION = "Combo 1"
AXES = {"x": ("X", 1), "y": ("Z", -1), "z": ("Y", 1)}
MOVEMENTS = {
    f"{ours}{axis}": (f"{theirs}{name}", sign)
    for ours, theirs in ("uD", "rR")
    for axis, (name, sign) in AXES.items()
}


def solved(study, check_stability=False):
    """Members need a name, and every rigidity apart: EA, GJ, EIy and EIz."""
    model = FEModel3D()
    model.add_material("unit", 1.0, 1.0, 0.3, 0.0)
    for name, (x, y, z) in study["nodes"].items():
        model.add_node(name, x, z, -y)
    for member in study["members"]:
        _add_member(model, member)
    for support in study["supports"]:
        fixed = {f"support_{MOVEMENTS[way][0]}": True for way in support.get("fix", ())}
        model.def_support(support["node"], **fixed)
        for way, stiffness in support.get("springs", {}).items():
            model.def_support_spring(support["node"], MOVEMENTS[way][0], stiffness)
    for load in study["loads"]:
        _add_load(model, load)
    model.analyze_linear(check_stability=check_stability)
    return model


def movements(model):
    return np.array(
        [
            [sign * getattr(node, way)[COMBINATION] for way, sign in MOVEMENTS.values()]
            for node in model.nodes.values()
        ]
    )


def reactions(model, nodes):
    ways = [(f"Rxn{kind}{name}", sign) for kind in "FM" for name, sign in AXES.values()]
    return np.array(
        [[sign * getattr(model.nodes[n], way)[COMBINATION] for way, sign in ways] for n in nodes]
    )


def _add_member(model, member):
    rigidities = [member[key] for key in ("EA", "EIz", "EIy", "GJ")]
    if (section := str(rigidities)) not in model.sections:
        model.add_section(section, *rigidities)
    model.add_member(member["name"], *member["nodes"], "unit", section, member.get("roll", 0.0))
    released = {
        f"{MOVEMENTS[way][0].capitalize()}{'i' if end == 'start' else 'j'}": True
        for end, ways in member.get("releases", {}).items()
        for way in ways
    }
    if released:
        model.def_releases(member["name"], **released)


def _add_load(model, load):
    for key in load.keys() & MOVEMENTS.keys():
        way, sign = MOVEMENTS[key]
        amount = load[key] if key[0] == "u" else np.radians(load[key])
        model.def_node_disp(load["node"], way, sign * amount)
    for key in sorted(key for key in load if key[0] in "fmq" and key[1:] in AXES):
        name, sign = AXES[key[1]]
        way = ("M" if key[0] == "m" else "F") + (name.lower() if "axes" in load else name)
        if "node" in load:
            model.add_node_load(load["node"], way, sign * load[key])
        elif "at" in load:
            model.add_member_pt_load(load["member"], way, sign * load[key], load["at"])
        else:
            ends = sign * np.broadcast_to(load[key], 2)
            model.add_member_dist_load(load["member"], way, *ends, load.get("from"), load.get("to"))
