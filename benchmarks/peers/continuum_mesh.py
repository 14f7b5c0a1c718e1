"""The mesh of the 3D model: curved quadrilaterals in plan, and the levels they are drawn through.

The sizes give the fewest unknowns that a search over gradings found with every result within 2 % of
converged, which favours the 3D model. A block here is a grid of points, two steps to an element.
"""

import math
from itertools import pairwise, product

import numpy as np
from skfem import MeshQuad2

HALF_WIDTH, THICKNESS = 6.0, 0.8
PITCH, RADIUS, LENGTH = 4.0, 0.3, 15.0
EXTENT, DEPTH = 126.0, 40.0

PLAN_GROWTH, DEPTH_GROWTH = 1.1, 2.3
AT_SHAFT, AT_EDGE, AT_SURFACE, AT_TOE = 0.27, 0.39, 0.12, 0.6
BORDER = 0.061  # the width of the raft's outermost row of elements
SIDE = 5  # points along each of the four sides of a pile's block
# Where an element's nodes lie in its block: corners, mid-sides, middle.
NODE_OFFSETS = ((0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1), (1, 1))


def ground_levels():
    return spaced({0.0: AT_SURFACE, LENGTH: AT_TOE, DEPTH: DEPTH}, DEPTH_GROWTH)


def plan_mesh():
    return mesh_of(_blocks())


def mesh_of(blocks):
    nodes = np.concatenate([_elements(block) for block in blocks], axis=1)
    # Where an eight-node element has its middle.
    nodes[8] = nodes[4:8].sum(axis=0) / 2 - nodes[:4].sum(axis=0) / 4
    points = nodes.reshape(-1, 2)
    keys = np.round(points + math.e * 1e-8, 7)  # shifted, so that no point lies on a tie
    _, kept, numbers = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    return MeshQuad2(np.ascontiguousarray(points[kept].T), numbers.reshape(9, -1))


def _blocks():
    """For each pile its section and the ground round it; then frames out to the boundary."""
    cell, inner = PITCH / 2, HALF_WIDTH - BORDER
    ticks = {
        at: with_midpoints(np.clip([at - cell, at, at + cell], -inner, inner))
        for at in (-PITCH, 0.0, PITCH)
    }
    angles = np.pi * np.linspace(-0.75, 1.25, 4 * SIDE - 3)
    shaft = RADIUS * np.column_stack([np.cos(angles), np.sin(angles)])
    radii = with_midpoints(spaced({RADIUS: AT_SHAFT, cell: cell}, PLAN_GROWTH))
    outward = ((radii - RADIUS) / (cell - RADIUS)).reshape(-1, 1, 1)
    for x, y in product(ticks, repeat=2):
        yield filled(shaft) + np.array([x, y])
        ring = shaft + np.array([x, y])
        yield ring + outward * (perimeter(ticks[x], ticks[y]) - ring)
    across = np.unique(list(ticks.values()))
    frames = spaced({inner: cell, HALF_WIDTH: AT_EDGE, EXTENT: EXTENT}, PLAN_GROWTH)
    yield np.multiply.outer(with_midpoints(frames) / inner, perimeter(across, across))


def _elements(block):
    """(node, element, x y)."""
    rows, columns = block.shape[0] - 2, block.shape[1] - 2
    return np.array(
        [block[i : i + rows : 2, j : j + columns : 2].reshape(-1, 2) for i, j in NODE_OFFSETS]
    )


def filled(loop):
    """The inside of a closed loop, by transfinite interpolation between its four sides."""
    side = len(loop) // 4 + 1
    low, right, high, left = (loop[k * (side - 1) :][:side] for k in range(4))
    share = np.linspace(0, 1, side)[:, None]
    ruled = low[:, None] + share * (high[::-1] - low)[:, None]
    left_gap, right_gap = left[::-1] - ruled[0], right - ruled[-1]
    return ruled + left_gap + share[:, None] * (right_gap - left_gap)


def perimeter(xs, ys):
    """Anticlockwise from the lower left corner, and back to it."""
    lower, right = [(x, ys[0]) for x in xs[:-1]], [(xs[-1], y) for y in ys[:-1]]
    upper, left = [(x, ys[-1]) for x in xs[:0:-1]], [(xs[0], y) for y in ys[::-1]]
    return np.array(lower + right + upper + left)


def with_midpoints(ticks):
    return np.sort(np.concatenate([ticks, (ticks[1:] + ticks[:-1]) / 2]))


def spaced(wanted, growth):
    """Ticks through each place in `wanted`, whose size there grows by `growth` for each metre."""
    sizes = {
        place: min(size + growth * abs(place - other) for other, size in wanted.items())
        for place in sorted(wanted)
    }
    ticks = [min(sizes)]
    for (start, first), (end, last) in pairwise(sizes.items()):
        largest = (first + last + growth * (end - start)) / 2
        rising, falling = math.log(largest / first), math.log(largest / last)
        count = max(1, math.ceil((rising + falling) / growth - 1e-9))
        for step in np.arange(1, count) * (rising + falling) / count:
            if step < rising:
                ticks.append(start + first * math.expm1(step) / growth)
            else:
                ticks.append(end - last * math.expm1(rising + falling - step) / growth)
        ticks.append(end)
    return np.array(ticks)
