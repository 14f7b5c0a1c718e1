"""Whether a body can move without straining.

    ux = a − θ y,    uy = b + θ x

Elements that share sides can do so only as one rigid piece, with these three movements. So geometry
alone gives the answer, however far apart the stiffnesses are.
"""

import numpy as np

from radier_solver.arrays import Bools, Floats, Ints
from radier_solver.errors import MechanismError, TooLargeError
from radier_solver.plane.body import Body

MAX_PIECES = 200
FREE = 1e-7  # a lever that is shorter, beside the body, holds nothing


class LooseError(MechanismError):
    """This node can move along x (0) or y (1), as its piece slides or turns."""

    def __init__(self, node: int, direction: int, turning: bool) -> None:
        super().__init__(f"nothing holds node {node} in direction {direction}")
        self.node, self.direction, self.turning = node, direction, turning


def check_stable(body: Body, fixed: Bools) -> None:
    pieces = body.pieces(~body.sides.outer)
    count = int(pieces.max()) + 1
    if count > MAX_PIECES:
        raise TooLargeError(f"the body is in {count:,} pieces; the limit is {MAX_PIECES}")
    keys = body.sides.nodes * count + pieces[body.sides.element, None]
    centres = [b.nodes[:, -1] * count + pieces[b.elements] for b in body.blocks]
    node, piece = np.divmod(np.union1d(keys, np.concatenate(centres)), count)
    x, y = ((body.nodes - body.nodes.mean(axis=0)) / body.size)[node].T
    rigid = np.concatenate(
        [np.tile(np.eye(2), (len(node), 1, 1)), np.stack([-y, x], 1)[..., None]], 2
    )
    hinges = np.flatnonzero(np.diff(node) == 0)
    rows = [
        _placed(rigid[hinges, way], piece[hinges], count)
        - _placed(rigid[hinges + 1, way], piece[hinges + 1], count)
        for way in range(2)
    ]
    for each in range(count):
        held = np.asarray(np.linalg.qr(rigid[fixed[node] & (piece == each)[:, None]], "r"))
        rows.append(_placed(held, np.full(len(held), each), count))
    restraints = np.vstack([*rows, np.zeros((3 * count, 3 * count))])
    for ways in ([0], [1], [0, 1, 2]):  # sliding is the simpler fault to explain
        columns = (3 * np.arange(count)[:, None] + ways).ravel()
        _, strengths, modes = np.linalg.svd(restraints[:, columns], full_matrices=False)
        if strengths[-1] < FREE:
            moved = rigid[..., ways] @ modes[-1].reshape(count, -1, 1)[piece]
            freest, direction = divmod(int(np.abs(moved).argmax()), 2)
            raise LooseError(int(node[freest]), direction, len(ways) > 1)


def _placed(rows: Floats, pieces: Ints, count: int) -> Floats:
    """Rows over one piece's three movements each, as rows over those of all."""
    placed = np.zeros((len(rows), count, 3))
    placed[np.arange(len(rows)), pieces] = rows
    return placed.reshape(len(rows), 3 * count)
