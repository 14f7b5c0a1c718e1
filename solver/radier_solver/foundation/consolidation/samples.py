"""The ground's term of H at each Laplace sample, on the unknowns of the drained foundation."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.foundation.assembly.assembly import Assembly
from radier_solver.foundation.assembly.terms.ground import GroundTerm
from radier_solver.foundation.assembly.terms.pile_shapes import PileShapes
from radier_solver.foundation.assembly.terms.reduced_ground import ReducedGroundTerm
from radier_solver.foundation.consolidation.creep import Creep
from radier_solver.foundation.model import Ground
from radier_solver.foundation.settings import Settings
from radier_solver.linalg.compact import Compact
from radier_solver.linalg.operator import Block
from radier_solver.linalg.reduced import Shapes
from radier_solver.workspace import Workspace

FEWER_SHAPES = 0.7  # about what share of them the lag of a large group keeps


@dataclass(frozen=True, eq=False)
class Samples:
    """With `like`, they follow those of a slightly different foundation."""

    assembly: Assembly
    creep: Creep
    like: "Samples | None" = None

    @cached_property
    def grounds(self) -> list[Ground]:
        return self.creep.grounds(self.assembly.foundation)

    def __len__(self) -> int:
        return len(self.creep.rates)

    def term(self, sample: int) -> GroundTerm:
        """If they are too large to keep, each is built afresh."""
        return self._kept[sample] if self._kept else self._term(sample, Workspace())

    @cached_property
    def drained(self) -> GroundTerm:
        """What each sample is set against. The lag is a small part of the movement that piles
        cause in each other, so in a large group it needs fewer of their shapes."""
        assembly, ground = self.assembly, self.assembly.ground
        if not self._is_large:
            return ground
        whole = GroundTerm(assembly.supports, assembly.contact, assembly.unknowns, ground.workspace)
        settings = replace(self._settings, shape_tolerance=assembly.settings.lag_shape_tolerance)
        term = ReducedGroundTerm(whole, settings, self.like.drained if self.like else None)
        term.name, term.shapes_name = "drained sample", "drained sample shapes"
        return term

    def lags(self, forces: Floats) -> Floats:
        """(sample, unknown, column): how much less each moves than the drained ground."""
        lags = np.empty((len(self), *forces.shape))
        drained = self.drained.apply(forces) if len(self) else 0.0
        for sample, lag in enumerate(lags):
            lag[:] = drained - self.term(sample).apply(forces)
        return lags

    def lag_at(self, points: Floats, held: Floats) -> Floats:
        """At these points of the surface, summed over the samples, under a column for each."""
        drained, lag = self.drained.at_points(points), np.zeros(len(points))
        for sample, each in enumerate(held.T):
            lag += (drained - self.term(sample).at_points(points)) @ each
        return lag

    @property
    def order(self) -> float:
        """About how many unknowns the supports add to each sample."""
        return self.assembly.ground.likely_order * (FEWER_SHAPES if self._is_large else 1)

    @property
    def bytes_each(self) -> float:
        patches, order = self.assembly.unknowns.patch_count, self.order
        if self._is_large and order > self.assembly.settings.most_without_limits:
            return 8 * patches**2 + 4 * order * (order / 2 + patches)
        return 8.0 * (patches**2 + order * (order + patches))

    @property
    def are_kept(self) -> bool:
        return len(self) * self.bytes_each <= self.assembly.settings.most_sample_bytes

    @property
    def _is_large(self) -> bool:
        ground, settings = self.assembly.ground, self.assembly.settings
        many = ground.likely_order > settings.most_lagging_in_full
        return isinstance(ground, ReducedGroundTerm) and many

    @property
    def _settings(self) -> Settings:
        """None is factorised, so limits are no reason to hold one in double precision."""
        settings = self.assembly.settings
        most = min(settings.most_factorised, settings.most_without_limits)
        return replace(settings, most_factorised=int(most))

    @cached_property
    def _kept(self) -> list[GroundTerm]:
        count = len(self) if self.are_kept else 0
        return [self._term(sample, self.assembly.workspace) for sample in range(count)]

    def _term(self, sample: int, workspace: Workspace) -> GroundTerm:
        assembly = self.assembly
        foundation = replace(assembly.foundation, ground=self.grounds[sample])
        supports = replace(assembly.supports, foundation=foundation)
        term = GroundTerm(supports, assembly.contact, assembly.unknowns, workspace)
        if isinstance(self.drained, ReducedGroundTerm):
            term = _WithShapesOf(self.drained, term, self._settings)
        term.name, term.keep = f"ground sample {sample}", max(assembly.ground.keep // 4, 1)
        return term


class _OwnBlocks:
    """Square blocks down a diagonal, and then zeros. Those that are one array act together."""

    def __init__(self, blocks: list[Floats]) -> None:
        starts, alike = np.cumsum([0, *map(len, blocks)]), defaultdict(list)
        for pile, block in enumerate(blocks):
            alike[id(block)].append(pile)
        firsts = (blocks[piles[0]] for piles in alike.values())
        pairs = zip(firsts, alike.values(), strict=True)
        self._groups = [(own, starts[piles, None] + np.arange(len(own))) for own, piles in pairs]

    def __matmul__(self, forces: Floats) -> Floats:
        columns = forces.reshape(len(forces), -1)
        moved = np.zeros(columns.shape)
        for block, rows in self._groups:
            moved[rows] = block @ columns[rows]
        return moved.reshape(forces.shape)


class _WithShapesOf(ReducedGroundTerm):
    """Every sample has the drained one's shapes, so that they differ by their soils alone."""

    def __init__(self, drained: ReducedGroundTerm, whole: GroundTerm, settings: Settings) -> None:
        super().__init__(whole, settings, None)
        self._drained, self.transfer_key = drained, (drained.transfer_key, self.transfer_key)
        shaped = self.keys.keys() - {Block.PATCHES}
        self.keys = {**self.keys, **{b: (self.keys[b], self.transfer_key) for b in shaped}}

    def build(self, block: Block) -> Any:
        built = _OwnBlocks(self._piles.own) if block == Block.LOCAL else super().build(block)
        return replace(built, rough=True) if isinstance(built, Compact) else built

    @cached_property
    def _shapes(self) -> tuple[PileShapes, Shapes]:
        (found, shapes), piles = self._drained._shapes, self.supports.piles

        def own_blocks() -> list[Floats]:
            kind, first = piles.kinds
            chosen = np.diag(np.isin(range(len(piles)), first))
            own = dict(self.ground.continuum.pile_flexibility(piles, chosen))
            return [own[first[each]] for each in kind]

        own = self.workspace.cached(f"{self.name} own", self.transfer_key, own_blocks, self.keep)
        return found._replace(own=own), shapes
