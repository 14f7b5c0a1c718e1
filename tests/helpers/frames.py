"""Builders that the tests of frames share."""

from itertools import combinations

import numpy as np

from helpers import mechanics

ALL = ["ux", "uy", "uz", "rx", "ry", "rz"]
ACTIONS = ["fx", "fy", "fz", "mx", "my", "mz"]
EA, EI, GJ = 3e5, 3.24e4, 2e4
SECTION = {"EA": EA, "EI": EI, "GJ": GJ}


def frame(nodes, members, supports, *loads, section=SECTION, **keys):
    """`members` as "AB BC", or as tables; `supports` as {"A": "ux uz"}, or as tables."""
    if isinstance(members, str):
        members = [{"nodes": list(ends), **section} for ends in members.split()]
    if isinstance(supports, dict):
        supports = [{"node": node, "fix": ways.split() or ALL} for node, ways in supports.items()]
    parts = {"nodes": nodes, "members": members, "supports": supports, "loads": list(loads)}
    return {"kind": "frame", **parts, **keys}


def solve(*arguments, **keys):
    return mechanics.solve(**frame(*arguments, **keys))


def stacked(result, prefix, names):
    return np.stack([result[f"{prefix}{name}"] for name in names], axis=-1)


def random_frame(seed):
    """A rigid tree, which makes it stable, braced by members with releases; every form of load."""
    rng = np.random.default_rng(seed)
    names = [f"n{i}" for i in range(7)]
    places = rng.uniform(-5, 5, (7, 3))
    places[1], places[2, 2] = places[0] + [0, 0, rng.choice([-3, 3])], places[0, 2]
    tree = [(0, 1), (0, 2)] + [(int(rng.integers(i)), i) for i in range(3, 7)]
    braces = rng.permutation([pair for pair in combinations(range(7), 2) if pair not in tree])[:4]
    members, loads = [], [{"node": "n0", "uz": -0.004, "ry": 0.05}]

    def amounts(keys):
        return dict(zip(keys, rng.normal(0, 20, len(keys)).tolist(), strict=True))

    for index, (i, j) in enumerate([*tree, *braces]):
        rigidities = rng.uniform(0.3, 3, 4) * [EA, GJ, EI, EI]
        member = {
            "name": f"m{index}",
            "nodes": [names[i], names[j]],
            "roll": rng.uniform(-180, 180),
        }
        member |= dict(zip(["EA", "GJ", "EIy", "EIz"], rigidities.tolist(), strict=True))
        if index >= len(tree):
            ends = {
                end: [w for w in ("ry", "rz") if rng.random() < 0.5] for end in ("start", "end")
            }
            for way in rng.choice(["ux", "rx"], 1).tolist():
                ends[rng.choice(["start", "end"])].append(way)
            member["releases"] = ends
        members.append(member)
        start, at, end = np.sort(rng.random(3)) * np.linalg.norm(places[i] - places[j])
        on = {"member": member["name"]} | ({"axes": "local"} if index % 2 else {})
        spread = {key: rng.normal(0, 5, 2).tolist() for key in ("qx", "qy", "qz")}
        loads += [on | {"at": at} | amounts(ACTIONS), on | {"from": start, "to": end} | spread]
    loads += [{"node": name} | amounts(ACTIONS) for name in names]
    supports = [
        {"node": "n0", "fix": ALL},
        {"node": "n3", "fix": ["ux", "uz"], "springs": {"uy": 4e3, "rx": 9e3}},
        {"node": "n6", "springs": {"uz": 2e4}},
    ]
    return frame(dict(zip(names, places.tolist(), strict=True)), members, supports, *loads)
