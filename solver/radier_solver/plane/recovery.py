"""Smooth stresses at the nodes, by superconvergent patch recovery (Zienkiewicz and Zhu, 1992).

    σ*(x) = p(x)ᵀ a,    with the a that minimises Σ (σ* − σ)² over the Gauss points

The polynomial p has the elements' own degree, and is fitted over the elements round each corner.
Nodes on an edge take their values from the fits just inside.
"""

from dataclasses import dataclass

import numpy as np

from radier_solver.arrays import Floats, Ints, Sparse, sparse
from radier_solver.plane.body import Body
from radier_solver.plane.shape_functions import SHAPES

DAMPING = 1e-4  # of the highest terms, where the points are too few to fix them
NEIGHBOUR, ON_EDGE = 1e-4, 1e-8  # weights of the fits that serve only when there is no better


@dataclass(frozen=True, eq=False)
class Recovery:
    """The matrices that take stresses at the Gauss points to the nodes and to elements' means.

    Gauss points are numbered block by block, and element by element within each.
    """

    fit: Sparse
    read: Sparse
    element_means: Sparse

    @classmethod
    def of(cls, body: Body) -> "Recovery":
        patches = _Patches(body)
        count = 6 if body.quadratic else 3
        total = sum(len(block.elements) * len(block.shape.rule[1]) for block in body.blocks)
        size = count * len(patches.corners)
        damping = [0, 0, 0, 1, 2, 1] if body.quadratic else [0, 1, 1]
        normal = np.tile(DAMPING * np.diag(damping), (len(patches.corners), 1, 1))
        moments, read = Sparse((size, total)), Sparse((len(body.nodes), size))
        means, first = Sparse((len(body.region), total)), 0
        for block in body.blocks:
            shape, nodes = block.shape, body.nodes[block.nodes]
            points, weights = shape.rule[0], shape.rule[1] / shape.rule[1].sum()
            numbers = first + np.arange(len(nodes) * len(weights)).reshape(len(nodes), -1)
            first += numbers.size
            means = means + sparse(weights, block.elements[:, None], numbers, means.shape)
            patch = np.searchsorted(patches.corners, block.nodes[:, : shape.corners])
            rows = count * patch[..., None, None] + np.arange(count)
            terms = patches.terms(patch, shape.values(points) @ nodes)[..., :count]
            if not body.quadratic:  # only their means are accurate, and inside those are enough
                inside = patches.trust[patch] == 1
                terms[inside] = terms[inside].mean(axis=1, keepdims=True)
            weighted = terms * weights[:, None]
            np.add.at(normal, patch, weighted.mT @ terms)
            moments = moments + sparse(weighted, rows, numbers[:, None, :, None], moments.shape)
            nearness = SHAPES[shape.corners].values(shape.nodes).T + NEIGHBOUR
            terms = patches.terms(patch, nodes)[..., :count]
            terms *= (nearness * patches.trust[patch, None])[..., None]
            read = read + sparse(terms, block.nodes[:, None, :, None], rows, read.shape)
        unknowns = np.arange(size).reshape(-1, count)
        inverse = sparse(
            np.asarray(np.linalg.inv(normal)), unknowns[..., None], unknowns[:, None], (size, size)
        )
        shares = read @ (np.arange(size) % count == 0)
        return cls(Sparse(inverse @ moments), Sparse(read / shares[:, None]), means)

    def at_nodes(self, values: Floats) -> Floats:
        return np.asarray(self.read @ (self.fit @ values))


class _Patches:
    """The elements round each corner, in axes that make them about as long as they are wide."""

    def __init__(self, body: Body) -> None:
        ends = body.sides.nodes[:, :2]
        self.corners = np.unique(ends)
        self.trust = np.where(np.isin(self.corners, ends[body.sides.outer]), ON_EDGE, 1.0)
        self.centres = body.nodes[self.corners]
        spokes = body.nodes[ends[:, 1]] - body.nodes[ends[:, 0]]
        spread = np.zeros((len(self.corners), 2, 2))
        for end in np.searchsorted(self.corners, ends).T:
            np.add.at(spread, end, spokes[:, :, None] * spokes[:, None] / 4)
        self.axes = np.linalg.inv(np.linalg.cholesky(spread)).mT

    def terms(self, patch: Ints, points: Floats) -> Floats:
        """The polynomial's terms at points (element, point, 2), as (element, corner, point,
        term)."""
        offsets = (points[:, None] - self.centres[patch, None]) @ self.axes[patch]
        x, y = offsets[..., 0], offsets[..., 1]
        return np.stack([np.ones_like(x), x, y, x * x, 2 * x * y, y * y], axis=-1)
