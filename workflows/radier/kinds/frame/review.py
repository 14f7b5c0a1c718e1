"""What an engineer should be told about a frame: totals, and likely slips."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from radier.kinds.frame.build import FrameModel
from radier.kinds.load_cases import Factors
from radier.present.style.numbers import number
from radier_solver.frame.loading import Loading
from radier_solver.frame.response import Response

TOUCHING = 1e-4  # of a member's length
LARGE_MOVEMENT = 0.05  # of the frame's size
NOTICEABLE = 1e-6  # of the greatest movement


def summary(model: FrameModel, combinations: Factors) -> Iterator[tuple[str, str]]:
    frame = model.frame
    extent = " × ".join(f"{side:.4g}" for side in np.ptp(frame.nodes, axis=0))
    yield "nodes", f"{len(frame.nodes):,} within {extent} m, {len(model.supported):,} supported"
    yield "members", f"{len(frame.ends):,}, {frame.lengths.sum():,.1f} m in all"
    for case, loading in model.cases.items():
        yield "load" if len(model.cases) == 1 else f"load case {case}", _total(loading)
    for name, loading in zip(combinations, model.combined(combinations), strict=False):
        yield f"combination {name}", _total(loading)


def _total(loading: Loading) -> str:
    x, y, z = loading.applied[:, :3].sum(axis=0).round(9) + 0.0
    moved = np.count_nonzero(loading.imposed.any(axis=1))
    forces = f"{number(0 - z)} kN down, {number(x)} kN along x, {number(y)} kN along y"
    return f"{forces}; supports moved: {moved}" if moved else forces


def unjoined_nodes(model: FrameModel) -> Iterator[str]:
    """Warnings of nodes that lie on a member but are not joined to it, which no drawing shows."""
    frame = model.frame
    starts, reach = frame.nodes[frame.ends[:, 0]], (0.5 + TOUCHING) * frame.lengths
    tree, middles = KDTree(frame.nodes), starts + frame.chords / 2
    crowded = np.flatnonzero(tree.query_ball_point(middles, reach, return_length=True) > 2)
    if not len(crowded):
        return
    near = tree.query_ball_point(middles[crowded], reach[crowded])
    members, nodes = np.repeat(crowded, list(map(len, near))), np.concatenate(list(near))
    aside = np.cross(frame.nodes[nodes] - starts[members], frame.axes[members, 0])
    touching = np.linalg.norm(aside, axis=1) < TOUCHING * frame.lengths[members]
    found = np.flatnonzero(touching & (frame.ends[members] != nodes[:, None]).all(axis=1))
    if len(found):
        node, member = list(model.nodes)[nodes[found[0]]], list(model.members)[members[found[0]]]
        yield (
            f"node {node} lies on member {member} but is not joined to it{_others(len(found))}; "
            "a member is joined only to its two nodes"
        )


def cautions(model: FrameModel, response: Response) -> Iterator[str]:
    frame, greatest = model.frame, np.abs(response.movements[:, :3]).max()
    stretch = np.abs(frame.deformations(response.movements)[:, 0])
    stretched = np.flatnonzero((frame.rigidity[:, 0] == 0) & (stretch > NOTICEABLE * greatest))
    if len(stretched):
        yield (
            f"member {list(model.members)[stretched[0]]} has no EA, so it changes length without "
            f"any force{_others(len(stretched))}; give a large EA to keep its length"
        )
    if greatest > LARGE_MOVEMENT * frame.size:
        yield (
            f"the frame moves by {greatest:.3g} m, too far for a linear analysis; check its "
            "rigidities, and that it is not nearly a mechanism"
        )


def _others(count: int) -> str:
    return f" (and {count - 1:,} more like it)" if count > 1 else ""
