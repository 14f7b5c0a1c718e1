"""The ground's term of H at each Laplace sample, on the unknowns of the drained foundation."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.foundation.assembly.assembly import Assembly
from radier_solver.foundation.assembly.terms.ground import GroundTerm
from radier_solver.foundation.assembly.terms.pile_shapes import PileShapes
from radier_solver.foundation.assembly.terms.reduced_ground import ReducedGroundTerm
from radier_solver.foundation.consolidation.creep import Creep
from radier_solver.foundation.model import Ground
from radier_solver.foundation.settings import Settings
from radier_solver.linalg.operator import Block
from radier_solver.linalg.reduced import Shapes
from radier_solver.workspace import Workspace


@dataclass(frozen=True, eq=False)
class Samples:
    assembly: Assembly
    creep: Creep

    @cached_property
    def grounds(self) -> list[Ground]:
        return self.creep.grounds(self.assembly.foundation)

    def __len__(self) -> int:
        return len(self.grounds)

    def term(self, sample: int) -> GroundTerm:
        """If they are too large to keep, each is built afresh."""
        return self._kept[sample] if self._kept else self._term(sample, Workspace())

    def lags(self, forces: Floats) -> Floats:
        """(sample, unknown, column): how much less each moves than the drained ground."""
        drained, lags = self.assembly.ground.apply(forces), np.empty((len(self), *forces.shape))
        for sample, lag in enumerate(lags):
            lag[:] = drained - self.term(sample).apply(forces)
        return lags

    @cached_property
    def _kept(self) -> list[GroundTerm]:
        assembly = self.assembly
        if len(self) * bytes_of_a_sample(assembly) > assembly.settings.most_sample_bytes:
            return []
        return [self._term(sample, assembly.workspace) for sample in range(len(self))]

    def _term(self, sample: int, workspace: Workspace) -> GroundTerm:
        assembly, drained = self.assembly, self.assembly.ground
        foundation = replace(assembly.foundation, ground=self.grounds[sample])
        supports = replace(assembly.supports, foundation=foundation)
        term = GroundTerm(supports, assembly.contact, assembly.unknowns, workspace)
        if isinstance(drained, ReducedGroundTerm):
            term = _WithShapesOf(drained, term, assembly.settings)
        term.name, term.keep = f"ground sample {sample}", max(drained.keep // 4, 1)
        return term


def bytes_of_a_sample(assembly: Assembly) -> float:
    ground, patches = assembly.ground, assembly.unknowns.patch_count
    order = ground.likely_order
    if isinstance(ground, ReducedGroundTerm) and order > assembly.settings.most_without_limits:
        return 8 * patches**2 + 4 * order * (order / 2 + patches)
    return 8.0 * (patches**2 + order * (order + patches))


class _WithShapesOf(ReducedGroundTerm):
    """Every sample has the drained ground's shapes, so that they differ by their soils alone. None
    is factorised, so limits are no reason to hold one in double precision."""

    def __init__(self, drained: ReducedGroundTerm, whole: GroundTerm, settings: Settings) -> None:
        super().__init__(whole, replace(settings, most_factorised=0), None)
        self._drained, self.most_in_double = drained, settings.most_without_limits
        self.transfer_key = shared = (drained.transfer_key, self.most_in_double)
        self.keys = {
            b: key if b == Block.PATCHES else (key, shared) for b, key in self.keys.items()
        }

    @cached_property
    def _shapes(self) -> tuple[PileShapes, Shapes]:
        (found, shapes), piles = self._drained._shapes, self.supports.piles

        def own_blocks() -> list[Floats]:
            kind, first = piles.kinds
            chosen = np.diag(np.isin(range(len(piles)), first))
            own = dict(self.ground.continuum.pile_flexibility(piles, chosen))
            return [own[first[each]] for each in kind]

        key = self.keys[Block.LOCAL]
        own = self.workspace.cached(f"{self.name} own", key, own_blocks, self.keep)
        return found._replace(own=own), shapes
