"""Choosing the solver that suits an operator, from the blocks that its terms have."""

from functools import partial, reduce
from operator import add

import numpy as np

from radier_solver.arrays import Floats, Sparse
from radier_solver.linalg.bordered import BorderedSolver, DenseSystem
from radier_solver.linalg.common_basis import CommonBasis
from radier_solver.linalg.condensed import CondensedTerm
from radier_solver.linalg.halved import HalvedSystem
from radier_solver.linalg.operator import Block, Operator
from radier_solver.linalg.reduced import ReducedSystem, Reduction, Shapes
from radier_solver.linalg.system import System
from radier_solver.linalg.woodbury import SpringSystem
from radier_solver.workspace import Workspace

MOST_WHOLE = 2000  # unknowns of a factor; with more, unit gaps are quicker by halves
MOST_REDUCTIONS = 256


def factorised(
    operator: Operator,
    modes: Floats,
    workspace: Workspace,
    basis: CommonBasis | None = None,
    shapes: Shapes | None = None,
) -> System:
    """The operator's equations, ready to solve. The two reduced bases may be used together."""

    def build() -> System:
        unknowns = operator.unknowns
        local = partial(_sparse_part, operator, Block.LOCAL, unknowns.support_count)
        dense = [term for term in operator.terms if term.keys.keys() - {Block.BED, Block.LOCAL}]
        if unknowns.patch_count and len(dense) == 1 and isinstance(dense[0], CondensedTerm):
            parts = _sparse_part(operator, Block.BED, unknowns.patch_count), local()
            springs = np.concatenate([part.diagonal() for part in parts])
            if np.count_nonzero(springs) == sum(part.nnz for part in parts) == len(modes):
                return SpringSystem(springs, dense[0], modes)
        solver = BorderedSolver(operator, workspace, basis, shapes).system
        whole = (
            ReducedSystem(_reduction(operator, shapes, workspace), modes, solver)
            if shapes
            else solver(local(), modes)
        )
        factor = whole.smaller if isinstance(whole, ReducedSystem) else whole
        assert isinstance(factor, DenseSystem)
        return HalvedSystem(whole, factor) if len(factor.modes) > MOST_WHOLE else whole

    key = (*(term.key for term in operator.terms), modes.shape, modes.tobytes())
    return workspace.cached("system", key, build)


def _reduction(operator: Operator, shapes: Shapes, workspace: Workspace) -> Reduction:
    """It is small, so one can be kept for each of several stiffnesses of each set of piles."""
    first = operator.unknowns.patch_count
    terms = [term for _, term, _ in operator.terms_with(Block.LOCAL)]
    key = (shapes, first, *((term.keys[Block.LOCAL], term.scale) for term in terms))
    keep = min(max(term.keep for term in terms) ** 2, MOST_REDUCTIONS)

    def build() -> Reduction:
        return Reduction.of(shapes, [(t.scale, t.block(Block.LOCAL)) for t in terms], first)

    return workspace.cached("reduction", key, build, keep)


def _sparse_part(operator: Operator, block: Block, size: int) -> Sparse:
    terms = [term for _, term, _ in operator.terms_with(block)]
    parts = [
        term.block(block) if term.scale == 1 else term.scale * term.block(block) for term in terms
    ]
    return reduce(add, parts) if parts else Sparse((size, size))
