"""Building frames: how the cost grows, and beside PyNite. Checking the study counts in the time."""

from itertools import product

import radier
from benchmarks.measuring import check_same, peer, timed
from benchmarks.table import Row
from radier.kinds.registry import study_from

BAY, STOREY = 6.0, 3.5
RIGIDITIES = {"EA": 6e6, "GJ": 4e4, "EIy": 1.2e5, "EIz": 8e4}
SMALL, LARGE = (6, 6, 11), (13, 13, 21)  # columns each way, and storeys: 1,056 and 10,101 members


def building(nx, ny, storeys):
    """Loaded on every beam, and by wind on one face."""
    places = list(product(range(nx), range(ny), range(storeys + 1)))
    names = {place: "{} {} {}".format(*place) for place in places}
    members, loads = [], []
    for i, j, k in (place for place in places if place[2]):
        for other in filter(names.get, [(i, j, k - 1), (i - 1, j, k), (i, j - 1, k)]):
            name = str(len(members))
            members.append({"name": name, "nodes": [names[other], names[i, j, k]], **RIGIDITIES})
            loads += [{"member": name, "qz": -20.0}] if other[2] == k else []
        loads += [] if i else [{"node": names[i, j, k], "fx": 15.0}]
    fix = ["ux", "uy", "uz", "rx", "ry", "rz"]
    return {
        "kind": "frame",
        "nodes": {names[i, j, k]: [BAY * i, BAY * j, STOREY * k] for i, j, k in places},
        "members": members,
        "supports": [{"node": names[place], "fix": fix} for place in places if not place[2]],
        "loads": loads,
    }


def timed_frame(run, keys):
    return timed(lambda: radier.solve(study_from(keys)), run.sized(3, 2))


def growth(run):
    small, large = building(*run.sized(SMALL, (3, 3, 4))), building(*run.sized(LARGE, (6, 6, 9)))
    label = f"A frame of {len(large['members']):,} members, against {len(small['members']):,}"
    yield Row(label, timed_frame(run, large).seconds, timed_frame(run, small).seconds).at_most(15)


def against_pynite(run):
    pynite, keys = peer("pynite_frame"), building(*run.sized(LARGE, (4, 4, 5)))
    ours, theirs = timed_frame(run, keys), timed(lambda: pynite.solved(keys))
    roof = pynite.movements(theirs.answer)[-1, [0, 2]]
    check_same("the frame", [ours.answer.node_ux[-1], ours.answer.node_uz[-1]], roof, 1e-8)
    label = f"A frame of {len(keys['members']):,} members, against PyNite"
    yield Row(label, ours.seconds, theirs.seconds).faster(10)


BENCHMARKS = (growth, against_pynite)
