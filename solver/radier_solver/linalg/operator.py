"""The flexibility operator H, as a sum of symmetric terms.

The unknowns are forces, in two named blocks: those on the raft's contact patches, and those of its
supports (piles and springs). A term may reach the supports through coordinates of its own, such as
the forces at the piles' heads. With T its transfer from those to the supports' unknowns,

    term = scale × [ PATCHES + BED      COUPLING Tᵀ           ]
                   [ T COUPLINGᵀ        T SUPPORTS Tᵀ + LOCAL ]

in m/kN. The scale stands apart so that a change of stiffness alone rebuilds no block.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property, partial
from typing import Any, NamedTuple, Self

import numpy as np
from scipy.linalg import blas

from radier_solver.arrays import Floats, Ints, Sparse
from radier_solver.workspace import Workspace


class Block(IntEnum):
    """The first three are dense. BED is sparse, and LOCAL is sparse and never joins two piles."""

    PATCHES, COUPLING, SUPPORTS, BED, LOCAL = range(5)


class Unknowns(NamedTuple):
    patch_count: int
    support_count: int

    @property
    def size(self) -> int:
        return self.patch_count + self.support_count

    def split(self, values: Floats) -> tuple[Floats, Floats]:
        """The rows on the patches, and those after them."""
        return values[: self.patch_count], values[self.patch_count :]


class Deformed(NamedTuple):
    """Columns of forces, with the deformation of each structure by its term's name."""

    forces: Floats
    deformations: Mapping[str, Floats]


class Owners(NamedTuple):
    """The pile that a change at each place is put down to; the number `piles` stands for none.

    The places are the unknowns; the patches followed by the ports; and the mesh's nodes. A patch
    that moves with no pile is read differently only as the nodes under it move.
    """

    piles: int
    unknowns: Ints
    readings: Ints
    nodes: Ints

    def total(self, owners: Ints, values: Floats) -> Floats:
        """The sum of each pile's rows, and then that of the rest."""
        totals = np.zeros((self.piles + 1, *values.shape[1:]))
        np.add.at(totals, owners, values)
        return totals

    def by_node(self, values: Floats) -> Floats:
        """`total` for rows that go node by node, as a structure's unknowns do."""
        return self.total(np.repeat(self.nodes, len(values) // len(self.nodes)), values)


@dataclass(eq=False)
class Term(ABC):
    """One part of H.

    `keys` has an entry for each block that is not zero, which holds all that the block depends on.
    `transfer_key` does the same for `transfer`. The workspace keeps the latest `keep` blocks, and
    `keep_patches` of those between patches.
    """

    name: str
    unknowns: Unknowns
    workspace: Workspace
    keys: Mapping[Block, Hashable]
    scale: float = 1.0
    keep: int = 1
    transfer_key: Hashable = None
    keep_patches: int = 1
    _blocks: dict[Block, Any] = field(default_factory=dict, init=False)

    @property
    def key(self) -> Hashable:
        """Terms with equal keys are equal."""
        return (self.name, *self.keys.items(), self.transfer_key, self.scale)

    @property
    def transfer(self) -> Sparse | None:
        """T, as (support's unknown, own coordinate); None stands for the identity."""
        return None

    @property
    def gather(self) -> Sparse | None:
        """The transpose of `transfer`."""
        return None if self.transfer is None else Sparse(self.transfer.T)

    @abstractmethod
    def build(self, block: Block) -> Floats | Sparse:
        """Compute one of the blocks in `keys`, without the scale."""

    @abstractmethod
    def variation(self, varied: Self, left: Deformed, right: Deformed, owners: Owners) -> Floats:
        """leftᵀ (varied − self) right to first order, for each pair of columns.

        Where only the piles differ, row i is the part that is due to pile i, so that one slightly
        changed model gives a derivative for every pile. One more row takes all the rest.
        """

    def block(self, block: Block) -> Any:
        """A block from the cache. It must not be written to."""
        if block not in self._blocks:
            name = f"{self.name} {block.name.lower()}"
            keep = self.keep_patches if block == Block.PATCHES else self.keep
            build = partial(self.build, block)
            self._blocks[block] = self.workspace.cached(name, self.keys[block], build, keep)
        return self._blocks[block]

    def release(self) -> None:  # noqa: B027
        """Let go of any large block that only a factorisation needs."""

    def apply(self, forces: Floats) -> Floats:
        """The movement at every unknown under these forces, which may have a second axis."""
        return self.scale * self.product(forces)

    def product(self, forces: Floats) -> Floats:
        """`apply` without the scale."""
        keys, transfer, moved = self.keys, self.transfer, np.zeros(forces.shape)
        on_patches, on_supports = self.unknowns.split(forces)
        patches, supports = self.unknowns.split(moved)
        if Block.PATCHES in keys:
            patches += _symmetric_product(self.block(Block.PATCHES), on_patches)
        if Block.BED in keys:
            patches += self.block(Block.BED) @ on_patches
        if Block.LOCAL in keys:
            supports += self.block(Block.LOCAL) @ on_supports
        if Block.SUPPORTS in keys:
            own = on_supports if (gather := self.gather) is None else gather @ on_supports
            felt = _symmetric_product(self.block(Block.SUPPORTS), own)
            if Block.COUPLING in keys:
                patches += self.block(Block.COUPLING) @ own
                felt += self.block(Block.COUPLING).T @ on_patches
            supports += felt if transfer is None else transfer @ felt
        return moved


class LocalTerm(Term):
    """A term of one sparse block, BED or LOCAL: springs, or the piles' own deformation."""

    def __init__(
        self,
        name: str,
        unknowns: Unknowns,
        workspace: Workspace,
        keys: Mapping[Block, Hashable],
        matrix: Callable[[], Sparse],
        scale: float = 1.0,
    ) -> None:
        super().__init__(name, unknowns, workspace, keys, scale)
        self._matrix = matrix

    def build(self, block: Block) -> Sparse:
        return self._matrix()

    def variation(self, varied: Self, left: Deformed, right: Deformed, owners: Owners) -> Floats:
        change = varied.apply(right.forces) - self.apply(right.forces)
        return owners.total(owners.unknowns, left.forces * change)


@dataclass(frozen=True, eq=False)
class Operator:
    """H. Solvers factorise H / `scale`, so models that differ only by that share their factors."""

    unknowns: Unknowns
    terms: tuple[Term, ...]
    scale: float

    def apply(self, forces: Floats) -> Floats:
        return np.asarray(sum(term.apply(forces) for term in self.terms))

    def terms_with(self, *blocks: Block) -> list[tuple[float, Term, Block]]:
        """Each term that has one of these blocks, after its scale relative to the operator's."""
        weighted = self._weighted
        return [(w, term, block) for block in blocks for w, term in weighted if block in term.keys]

    def key(self, *blocks: Block) -> Hashable:
        """All that these blocks of H / `scale` depend on, transfers aside."""
        return tuple((w, term.name, term.keys[b]) for w, term, b in self.terms_with(*blocks))

    @cached_property
    def _weighted(self) -> list[tuple[float, Term]]:
        # Rounded, so that rafts of one stiffness ratio share a factor on ground of any modulus.
        return [(float(f"{t.scale / self.scale:.12e}"), t) for t in self.terms if t.scale]


def _symmetric_product(matrix: Floats, right: Floats) -> Floats:
    """For one vector, only half of the matrix is read."""
    if right.ndim > 1 or not isinstance(matrix, np.ndarray) or not matrix.flags.c_contiguous:
        return np.asarray(matrix @ right)
    return np.asarray(blas.dsymv(1.0, matrix.T, right, lower=1))
