"""A square mat on springs, in PyNite."""

from itertools import product

import numpy as np
from Pynite import FEModel3D


def solve(study, side):
    """The settlement at the study's probes, on `side` by `side` nodes.

    PyNite is spared what it can be: the springs are linear, nothing moves in the mat's plane, and
    neither its stability check nor its own mat builder, which is slow, is used.
    """
    raft, model = study.raft, FEModel3D()
    half = raft.rectangle[0] / 2
    ticks, step = np.linspace(-half, half, side, retstep=True)

    def name(x, y):
        return f"{round((x + half) / step)} {round((y + half) / step)}"

    def area_within(reach, *place):
        """Of a node's share of the mat, inside a centred square."""
        return np.prod(np.clip(reach - np.abs(place) + step / 2, 0, step))

    reaches = [np.max(load.region or half) for load in study.loads]
    for place in product(ticks.tolist(), repeat=2):
        node = model.add_node(name(*place), *place, 0.0)
        model.def_support(node, support_DX=True, support_DY=True, support_RZ=True)
        spring = study.soil.subgrade_modulus * area_within(half, *place)
        model.def_support_spring(node, "DZ", spring)
        for load, reach in zip(study.loads, reaches, strict=True):
            if area := area_within(reach, *place):
                model.add_node_load(node, "FZ", -load.pressure * area)

    shear = raft.modulus / (2 + 2 * raft.poisson)
    model.add_material("concrete", raft.modulus, shear, raft.poisson, 0.0)
    for x, y in product(ticks[:-1], repeat=2):
        corners = name(x, y), name(x + step, y), name(x + step, y + step), name(x, y + step)
        model.add_quad(corners[0], *corners, raft.thickness, "concrete")
    model.analyze_linear(check_stability=False)
    return [-model.nodes[name(*probe)].DZ["Combo 1"] for probe in study.output.probes]
