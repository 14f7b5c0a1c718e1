"""The cases of the poroelastic model: its own checks, and the group that Radier is held to.

    python -m benchmarks.peers.poroelastic_cases group 1 1.5 2

prints the results of one case on a mesh of each fineness. In a plan, a block is a grid of points
with two steps to an element.
"""

import math
import sys

import numpy as np

from benchmarks.peers.continuum_mesh import filled, mesh_of, perimeter, spaced, with_midpoints
from benchmarks.peers.poroelastic import NEAR, Poroelastic, Quarter

YEARS = (0.001, 0.01, 0.1, 1, 10, math.inf)
EXTENT, RADIUS, LENGTH = 150.0, 0.3, 15.0
GROWTH, AT_EDGE, AT_SHAFT, AT_SURFACE, AT_TOE = 1.1, 0.08, 0.15, 0.06, 0.15


def terzaghi(fineness):
    """A layer 10 m thick, loaded all over."""
    plan = mesh_of([filled(perimeter(*[np.linspace(0, 1, 3)] * 2))])
    layers, every = [(10, 1.5e4, 0.25, 1e-9)], np.array([True])
    outer, levels = _square(1), _levels(layers, fineness)
    return Quarter(plan, every, ~every, outer, levels, layers, 100), [(0, 0)]


def circle(fineness):
    return _round(10, [(20, 1.5e4, 0.25, 1e-9)], fineness, 100)


def round_raft(fineness):
    clays = (9, 8e3, 0.3, 5e-10), (16, 2.5e4, 0.2, 2e-10)
    layers = [(3, 4e4, 0.3, 1e-5), clays[0], (2, 6e4, 0.3, 1e-5), clays[1]]
    return _round(10, layers, fineness, 100, 0.8)


def one_pile(fineness):
    return _round(3, [(30, 1.5e4, 0.25, 1e-9)], fineness, 150, 1.0, LENGTH)


def group(fineness):
    """A raft 8 m square and 0.8 m thick, on four piles 4 m apart, under 150 kPa."""
    half, middle, inner = 4.0, np.array([2.0, 2.0]), 3.4
    ticks = np.linspace(0, inner, 2 * round(2 * fineness) + 1)
    angles = np.pi * np.linspace(-0.75, 1.25, 4 * len(ticks) - 3)
    shaft = middle + RADIUS * np.column_stack([np.cos(angles), np.sin(angles)])
    outward = with_midpoints(_graded({0: AT_SHAFT, 1.7: 2}, fineness)) / 1.7
    square = perimeter(ticks, ticks)
    frames = with_midpoints(_graded({inner: 1, half: AT_EDGE, EXTENT: EXTENT}, fineness))
    corner = square[len(ticks) - 1 : 3 * len(ticks) - 2]
    around = shaft + np.multiply.outer(outward, square - shaft)
    plan = mesh_of([filled(shaft), around, np.multiply.outer(frames / inner, corner)])
    centres, layers = _centres(plan), [(10, 1.5e4, 0.25, 1e-9), (20, 4e4, 0.3, 3e-10)]
    regions = centres.max(axis=1) < half, np.hypot(*(centres - middle).T) < RADIUS
    ground = _square(EXTENT), _levels(layers, fineness, LENGTH), layers
    return Quarter(plan, *regions, *ground, 150, 0.8, LENGTH), [(0, 0), (half, half)]


def _round(radius, layers, fineness, pressure, thickness=0.0, length=0.0):
    """A round load, with any pile at its centre. Two elements span the quarter."""
    angles = np.linspace(0, np.pi / 2, 5)
    arc, axis = np.column_stack([np.cos(angles), np.sin(angles)]), np.eye(2)
    core = RADIUS * filled(np.array([0 * axis[0], axis[0] / 2, *arc, axis[1] / 2, 0 * axis[0]]))
    sizes = {RADIUS: AT_SHAFT if length else 2, radius: AT_EDGE, EXTENT: EXTENT}
    plan = mesh_of([core, np.multiply.outer(with_midpoints(_graded(sizes, fineness)), arc)])
    reach = np.hypot(*_centres(plan).T)

    def outer(points):
        return np.hypot(*points.T) > EXTENT - NEAR

    regions = reach < radius, reach < RADIUS * bool(length)
    ground = outer, _levels(layers, fineness, length), layers
    return Quarter(plan, *regions, *ground, pressure, thickness, length), [(0, 0), (radius, 0)]


def _levels(layers, fineness, length=0.0):
    bottoms = np.cumsum([layer[0] for layer in layers]).tolist()
    leaky = max(layer[3] for layer in layers) > 100 * min(layer[3] for layer in layers)
    sizes = dict.fromkeys(bottoms[:-1], AT_SURFACE if leaky else 2) | {0: AT_SURFACE}
    return _graded(sizes | {bottoms[-1]: 20} | ({length: AT_TOE} if length else {}), fineness)


def _graded(sizes, fineness):
    return spaced({place: size / fineness**2 for place, size in sizes.items()}, GROWTH / fineness)


def _centres(plan):
    return plan.doflocs[:, plan.dofs.element_dofs[8]].T


def _square(half):
    return lambda points: points.max(axis=1) > half - NEAR


if __name__ == "__main__":
    case = {each.__name__: each for each in (terzaghi, circle, round_raft, one_pile, group)}
    for fineness in map(float, sys.argv[2:]):
        quarter, probes = case[sys.argv[1]](fineness)
        model = Poroelastic(quarter)
        print(f"fineness {fineness:g}, {sum(model.equations[1].shape):,} unknowns", flush=True)
        for years in YEARS:
            ((*settlements, load),) = model.results([years], probes)
            settled = " ".join(f"{1000 * each:8.3f}" for each in settlements)
            print(f"{years:6g} years {settled} mm {load:9.1f} kN on the quarter", flush=True)
