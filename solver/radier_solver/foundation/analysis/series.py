"""Foundations solved one after another, where the same sets of piles meet several rafts."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.foundation.analysis.driver import Analysis
from radier_solver.foundation.assembly.assembly import Assembly
from radier_solver.linalg.common_basis import CommonBasis
from radier_solver.linalg.operator import Block

# With fewer than these, finding a common basis costs more than it saves.
PILE_SETS, RAFTS_TO_A_SET = 6, 3
MOST_PATCHES = 1200  # with more, finding it does so too


def analyses(assemblies: Iterable[Assembly]) -> Iterator[Analysis]:
    """An analysis of each in turn, with a basis in common if that is quicker.

    An assembly grows as it is solved, so none is held here once it has been given out.
    """
    waiting = deque(assemblies)
    basis = _common_basis(waiting) if waiting else None
    while waiting:
        yield Analysis(waiting.popleft(), basis)


def _common_basis(series: Sequence[Assembly]) -> CommonBasis | None:
    """It follows from the series alone, so that the last digits do not depend on earlier work."""
    first, settings = series[0], series[0].settings
    rafts = [each.raft for each in series if each.raft and each.raft.touches_ground]
    if len(rafts) < max(settings.borders_for_a_basis, len(series)):
        return None
    contacts = {each.contact and each.contact.key for each in series}
    if len({each.foundation.ground.soil for each in series}) + len(contacts) > 2:
        return None
    sets = {each.ground.keys.get(Block.COUPLING): each for each in series}
    borders = {(each.supports.key, each.operator.key(Block.PATCHES)) for each in series}
    needed = max(settings.borders_for_a_basis, RAFTS_TO_A_SET * len(sets))
    fewest = settings.patches_to_an_unknown * max(each.ground.order for each in sets.values())
    if None in sets or len(sets) < PILE_SETS or len(borders) < needed:
        return None
    if len({(e.supports.head_of[-1], bool(e.ground.shapes)) for e in sets.values()}) > 1:
        return None
    if not fewest <= first.unknowns.patch_count <= MOST_PATCHES:
        return None

    def build() -> CommonBasis:
        ordered = sorted(sets.items(), key=lambda pair: repr(pair[1].supports.key))
        return CommonBasis.of({key: _by_pile(each) for key, each in ordered})

    return first.workspace.cached("common basis", frozenset(sets), build)


def _by_pile(assembly: Assembly) -> list[Floats]:
    """The ground's block between patches and supports, in a part for each if it has no shapes."""
    block, head_of = assembly.ground.block(Block.COUPLING), assembly.supports.head_of
    return (
        [block]
        if assembly.ground.shapes
        else np.hsplit(block, np.flatnonzero(np.diff(head_of)) + 1)
    )
