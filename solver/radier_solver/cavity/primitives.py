"""Meshes of simple openings, centred on the origin. Every element shrinks with `size`."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from radier_solver.arrays import Floats, steps_in
from radier_solver.cavity.elements import PLACES
from radier_solver.cavity.surface import Surface
from radier_solver.cavity.welding import check_size, welded

BOX_PARTS = ("x_min", "x_max", "y_min", "y_max", "bottom", "top")
TUNNEL_PARTS = ("wall", "face", "rear")
# Displacement goes as about the square root of the distance from an opening's sharp edge. An
# element there is small, and follows that root if its middle nodes are near the quarter points.
TUNNEL_EDGE, CAVERN_EDGE = 0.05, 0.15  # of `size`
EDGE_MIDDLE = 0.255
CORE = 0.45  # half the side of the square in the middle of a tunnel's face, over the radius

Chart = Callable[[Floats, Floats], Sequence[Floats]]


def ellipsoid(radii: Sequence[float], size: float) -> Surface:
    """An ellipsoid, meshed by projecting a cube's faces onto it.

    `size` is that of the elements on a sphere of equal volume.
    """
    count = steps_in(np.pi / 2 * float(np.cbrt(np.prod(radii))) / size)
    check_size(18 * count**2 + 2)
    cube = np.tan(np.pi / 4 * np.concatenate(list(_faces([np.linspace(-1, 1, 2 * count + 1)] * 3))))
    points = cube / np.linalg.norm(cube, axis=2, keepdims=True) * np.asarray(radii)
    inscribed = _of_parts([points])
    # Elements sag between their nodes, so the nodes stand a little proud to keep the volume.
    growth = np.cbrt(4 / 3 * np.pi * np.prod(radii) / -inscribed.volumes.sum())
    return Surface(growth * inscribed.nodes, inscribed.elements, inscribed.parts)


def cavern(sides: Sequence[float], size: float) -> Surface:
    """A box-shaped opening, whose elements are graded towards its edges."""
    reach = min(sides) / 3
    return _box([_both_ways(side, size, reach, CAVERN_EDGE) for side in sides])


def block(sides: Sequence[float], size: float) -> Surface:
    """A box-shaped body. Its elements are half as wide at its edges."""
    counts = [steps_in(side / size) for side in sides]
    check_size(max(counts))
    even = [np.linspace(-1, 1, count + 1) for count in counts]
    ends = [side / 4 * (t + np.sin(np.pi / 2 * t)) for side, t in zip(sides, even, strict=True)]
    return _box([_with_middles(lines) for lines in ends])


def tunnel(radius: float, length: float, size: float) -> Surface:
    """A cylinder along y with flat ends, whose face is at the greater y."""
    count = steps_in(np.pi / 2 * radius / size)
    along = _both_ways(length, size, radius / 3, TUNNEL_EDGE)
    depth = (1 - CORE) * radius
    rings = _graded(depth, size, radius / 3, TUNNEL_EDGE) / depth
    check_size(12 * count * (len(along) // 2 + len(rings) - 1) + 6 * count**2 + 2)
    across = np.linspace(-1, 1, 2 * count + 1)

    def wall(s: Floats, y: Floats) -> Sequence[Floats]:
        return radius * np.cos(np.pi / 4 * s), y, radius * np.sin(np.pi / 4 * s)

    def rim(s: Floats, inward: Floats) -> Sequence[Floats]:
        x, y, z = wall(s, 0 * s)
        return x + inward * (CORE * radius - x), y, z + inward * (CORE * radius * s - z)

    core = _patch(lambda x, z: (CORE * radius * x, 0 * x, CORE * radius * z), across, across)
    end = np.concatenate([core, _all_round(_patch(rim, across, rings))])
    ahead = np.array([0, length / 2, 0])
    return _of_parts([_all_round(_patch(wall, across, along)), end + ahead, end - ahead])


def turned(surface: Surface, angle: float) -> Surface:
    """The surface turned anticlockwise in plan, by an angle in radians."""
    cos, sin = np.cos(angle), np.sin(angle)
    turn = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
    return Surface(surface.nodes @ turn, surface.elements, surface.parts)


def _box(lines: Sequence[Floats]) -> Surface:
    x, y, z = (len(line) // 2 for line in lines)
    check_size(6 * (x * y + y * z + z * x) + 2)
    return _of_parts(list(_faces(lines)))


def _with_middles(ends: Floats) -> Floats:
    return np.interp(np.arange(2 * len(ends) - 1) / 2, np.arange(len(ends)), ends)


def _of_parts(parts: Sequence[Floats]) -> Surface:
    labels = np.arange(len(parts)).repeat([len(part) for part in parts])
    return welded(np.concatenate(parts), labels)


def _patch(chart: Chart, first: Floats, second: Floats) -> Floats:
    """Elements as (element, node, axis). Every other grid line runs through their middles."""
    a, b = (
        lines[np.arange(1, len(lines), 2)[:, None] + PLACES[:, axis].astype(int)]
        for axis, lines in enumerate((first, second))
    )
    return np.stack(chart(*np.broadcast_arrays(a[:, None], b[None])), axis=-1).reshape(-1, 8, 3)


def _faces(lines: Sequence[Floats]) -> Iterator[Floats]:
    for axis in range(3):
        flat = _patch(lambda a, b: (0 * a, a, b), lines[axis - 2], lines[axis - 1])
        for level in lines[axis][[0, -1]]:
            yield np.roll(flat + np.array([level, 0, 0]), axis, axis=2)


def _all_round(quarter: Floats) -> Floats:
    turn = np.array([[0, 0, 1], [0, 1, 0], [-1, 0, 0]])
    return np.concatenate([quarter @ np.linalg.matrix_power(turn, k) for k in range(4)])


def _graded(length: float, size: float, reach: float, edge: float) -> Floats:
    """Lines from an edge at 0. Spacing starts at `edge` sizes, and gains one with each `reach`."""
    distances = np.concatenate([[0], length * np.geomspace(1e-6, 1, 400)])
    middles = (distances[1:] + distances[:-1]) / 2
    spacings = size * (edge + np.minimum(middles, max(length / 4, reach)) / reach)
    counts = np.concatenate([[0], np.cumsum(np.diff(distances) / spacings)])
    check_size(int(counts[-1]))
    ends = np.interp(np.linspace(0, counts[-1], steps_in(counts[-1]) + 1), counts, distances)
    lines = _with_middles(ends)
    lines[1] = EDGE_MIDDLE * lines[2]
    return lines


def _both_ways(length: float, size: float, reach: float, edge: float) -> Floats:
    half = _graded(length / 2, size, reach, edge) - length / 2
    return np.concatenate([half, -half[-2::-1]])
